"""Completes the reference's tables of arguments, so that a docstring need not repeat the common ones.

A docstring may say "The other arguments are those of `f`". Each argument that it does not describe itself
then gets the description that f has. An argument that has none either way fails the build.
"""

import re
from typing import Any

import griffe

_BORROWS = re.compile(r"\s*The\s+other\s+arguments\s+are\s+those\s+of\s+`(\w+)`\.")


class SharedArguments(griffe.Extension):
    def on_package(self, *, pkg: Any, **_: Any) -> None:
        names = [name for name, home in pkg.imports.items() if re.match(r"mpigraph\.[a-z]", home)]
        public = {name: pkg[name].final_target for name in names}
        classes = [it.members for it in public.values() if it.is_class]
        for scope in (public, *classes):
            for name, member in scope.items():
                if member.is_function and not name.startswith("_"):
                    _complete(member, scope)


def _complete(function: Any, scope: dict[str, Any]) -> None:
    if function.docstring is None:
        raise ValueError(f"{function.path} has no docstring")
    described, sections = _described(function, scope), function.docstring.parsed
    if _BORROWS.search(function.docstring.value):
        sections[0].value = _BORROWS.sub("", sections[0].value)
    rows = []
    for it in function.parameters:
        if it.name in described:
            rows.append(griffe.DocstringParameter(it.name, description=described[it.name]))
        elif it.name not in ("self", "cls"):
            raise ValueError(f"the docstring of {function.path} does not describe `{it.name}`")
    sections[:] = [it for it in sections if it.kind.value != "parameters"]
    if rows:
        sections.insert(1, griffe.DocstringSectionParameters(rows))


def _described(function: Any, scope: Any) -> dict[str, str]:
    borrows = _BORROWS.search(function.docstring.value)
    borrowed = _described(scope[borrows[1]], scope) if borrows else {}
    tables = [it.value for it in function.docstring.parsed if it.kind.value == "parameters"]
    return borrowed | {row.name.lstrip("*"): row.description for table in tables for row in table}
