"""Prints groups of requirements from pyproject.toml: `build`, `base` or the name of an extra."""

import sys
import tomllib
from pathlib import Path

if __name__ == "__main__":
    project = tomllib.loads((Path(__file__).parent.parent / "pyproject.toml").read_text(encoding="utf-8"))
    groups = {
        "build": project["build-system"]["requires"],
        "base": project["project"]["dependencies"],
        **project["project"]["optional-dependencies"],
    }
    for name in sys.argv[1:]:
        print(*groups[name], sep="\n")
