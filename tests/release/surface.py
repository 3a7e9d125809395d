"""Describes the public surface as JSON. Run it as a module to pin a release, in tests/data."""

import inspect
import json
from importlib import import_module
from unittest.mock import patch

import mpigraph
from mpigraph.__main__ import COMMANDS

# Special methods that are machinery, not something that a program calls.
MACHINERY = {"__reduce__", "__getstate__", "__setstate__", "__setattr__", "__delattr__", "__post_init__"}
# Classes that only the library makes.
NOT_CONSTRUCTED = {"Communities", "Graph", "Nearest", "ShortestPathTree"}


def parameters_of(function):
    return [
        {"name": it.name, "kind": it.kind.name}
        | ({} if it.default is it.empty else {"default": repr(it.default)})
        for it in inspect.signature(function).parameters.values()
    ]


def members_of(cls):
    members = dict.fromkeys(inspect.get_annotations(cls))
    for name in vars(cls):
        value = getattr(cls, name)
        is_routine = callable(value)
        is_special = name.startswith("__") and is_routine and name not in MACHINERY
        if (is_special or name[0] != "_") and not (name == "__init__" and cls.__name__ in NOT_CONSTRUCTED):
            members[name] = parameters_of(value) if is_routine else None
    return {name: member for name, member in members.items() if name[:2] == "__" or name[0] != "_"}


def described(public):
    if not isinstance(public, type):
        return {"parameters": parameters_of(public)}
    bases = [base.__name__ for base in public.__mro__[1:]]
    return {"bases": bases, "members": members_of(public)}


def parser_of(command):
    module = import_module(f"mpigraph.{command}.__main__")
    with patch.object(module, "run_command") as run_command:
        module.main([])
    return run_command.call_args.args[0]


def arguments_of(command):
    positionals, flags = [], {}
    for action in parser_of(command)._actions:
        facts = {
            "nargs": action.nargs,
            "const": action.const,
            "default": repr(action.default),
            "required": action.required,
            "choices": action.choices and list(action.choices),
        }
        flags |= dict.fromkeys(action.option_strings, facts)
        if not action.option_strings:
            positionals.append(facts)
    return {"positionals": positionals, "flags": flags}


def surface():
    return {
        "names": {name: described(getattr(mpigraph, name)) for name in sorted(mpigraph.__all__)},
        "backend": {
            name: described(getattr(backend, name))
            for backend in [import_module("mpigraph.nxbackend")]
            for name in backend.__all__
        },
        "commands": {command: arguments_of(command) for command in COMMANDS},
    }


if __name__ == "__main__":
    print(json.dumps(surface(), separators=(",", ":")).replace('},"', '},\n"').replace('],"', '],\n"'))
