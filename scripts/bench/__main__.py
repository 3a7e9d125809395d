"""Runs each comparison beside its peer, checks the values, and writes a page for each topic."""

import argparse
import os
import platform
import re
import tempfile
from importlib import import_module
from pathlib import Path

from mpigraph.core.host.vectors import vector_path
from scripts.bench import overview
from scripts.bench.harness import Bench

TOPICS = [
    "brandes",
    "roads",
    "regions",
    "worlds",
    "kinds",
    "closeness",
    "distances",
    "routes",
    "streets",
    "lines",
    "communities",
    "scaling",
    "options",
    "special",
    "formats",
    "sssp",
    "montecarlo",
    "ordering",
    "paths",
    "projection",
]


def hardware() -> str:
    details = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", details.read_text()) if details.exists() else None
    name = model[1] if model else platform.machine()
    return f"{name}, {os.cpu_count()} cores, vector path {vector_path()}, Python {platform.python_version()}"


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m scripts.bench", description=__doc__)
    parser.add_argument("topics", nargs="*", metavar="TOPIC", help=f"of {', '.join(TOPICS)} (default: all)")
    parser.add_argument("--data", type=Path, help="a folder of downloaded graphs (default: generated ones)")
    parser.add_argument("--out", type=Path, default=Path("build/bench"), help="default: %(default)s")
    args = parser.parse_args()
    if unknown := set(args.topics) - set(TOPICS):
        parser.error(f"unknown topic {unknown.pop()}")
    if args.data and not args.data.is_dir():
        parser.error(f"{args.data} is not a folder")
    args.out.mkdir(parents=True, exist_ok=True)
    for topic in args.topics or TOPICS:
        module = import_module(f"scripts.bench.{topic}")
        with tempfile.TemporaryDirectory() as scratch:
            bench = Bench(args.data and args.data.resolve(), Path(scratch), args.out)
            module.run(bench)
        command = f"make bench TOPICS={topic}" + (" DATA=FOLDER" if args.data else "")
        title = str(module.__doc__).splitlines()[0].rstrip(".")
        head = [f"# {title}", "", f"Written by `{command}` on {hardware()}.", ""]
        (args.out / f"{topic}.md").write_text("\n".join(head + bench.lines), encoding="utf-8")
    overview.draw(args.out)


if __name__ == "__main__":
    main()
