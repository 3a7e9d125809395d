"""A program written against a release keeps working: what was public then is here now, and unchanged."""

import json
from copy import deepcopy

import pytest

from tests.release.surface import surface
from tests.support import STORED

POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")


def parameter_breaks(old, new):
    by_name = {it["name"]: it for it in new}
    for place, it in enumerate(old):
        if by_name.pop(it["name"], None) != it or (it["kind"] in POSITIONAL and new[place] != it):
            yield f"parameter {it['name']}"
    for name, it in by_name.items():
        if "default" not in it and not it["kind"].startswith("VAR_"):
            yield f"new required parameter {name}"


def name_breaks(old, new):
    if new is None or old.keys() != new.keys():
        yield "gone"
    elif "parameters" in old:
        yield from parameter_breaks(old["parameters"], new["parameters"])
    else:
        yield from (f"base {base}" for base in old["bases"] if base not in new["bases"])
        for name, member in old["members"].items():
            if name not in new["members"] or (member is None) != (new["members"][name] is None):
                yield f"member {name}"
            elif member is not None:
                yield from (f"{name}: {fault}" for fault in parameter_breaks(member, new["members"][name]))


def accepts_as_much(old, new):
    if new is None or {**old, "choices": None} != {**new, "choices": None}:
        return False
    return new["choices"] is None or (old["choices"] and set(old["choices"]) <= set(new["choices"]))


def command_breaks(old, new):
    if new is None or len(old["positionals"]) != len(new["positionals"]):
        yield "gone, or other positionals"
        return
    if not all(map(accepts_as_much, old["positionals"], new["positionals"])):
        yield "positionals"
    yield from (flag for flag, it in old["flags"].items() if not accepts_as_much(it, new["flags"].get(flag)))
    yield from (flag for flag, it in new["flags"].items() if it["required"] and flag not in old["flags"])


def breaks(old, new):
    checks = {"names": name_breaks, "backend": name_breaks, "commands": command_breaks}
    return [
        f"{name}: {fault}"
        for part, check in checks.items()
        for name, it in old[part].items()
        for fault in check(it, new[part].get(name))
    ]


@pytest.fixture(scope="module")
def today():
    return json.loads(json.dumps(surface()))


@pytest.mark.parametrize("pinned", sorted(STORED.glob("surface-*.json")), ids=lambda path: path.stem)
def test_what_was_released_stays(pinned, today):
    assert breaks(json.loads(pinned.read_text()), today) == []


@pytest.mark.parametrize(
    "change",
    [
        lambda it: it["names"].pop("lex_m"),
        lambda it: it["names"]["betweenness"]["parameters"][1].update(default="True"),
        lambda it: it["names"]["write"]["parameters"].reverse(),
        lambda it: it["names"]["read"]["parameters"].append({"name": "more", "kind": "KEYWORD_ONLY"}),
        lambda it: it["names"]["Graph"]["members"].pop("labels"),
        lambda it: it["names"]["HashGraph"]["members"]["add_edge"].pop(),
        lambda it: it["names"]["InputError"]["bases"].remove("ValueError"),
        lambda it: it["commands"]["brandes"]["flags"].pop("--top"),
        lambda it: it["commands"]["info"]["flags"]["--duplicates"]["choices"].pop(),
        lambda it: it["commands"]["sssp"]["positionals"].pop(),
    ],
)
def test_a_break_is_noticed(change, today):
    changed = deepcopy(today)
    change(changed)
    assert breaks(today, changed)
