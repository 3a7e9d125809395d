"""`mpigraph COMMAND ...` hands over to `python -m mpigraph.COMMAND ...`."""

import sys
from importlib import import_module

from mpigraph import __version__

COMMANDS = {
    "brandes": "betweenness centrality of vertices or edges",
    "closeness": "closeness, harmonic centrality, eccentricity and the diameter",
    "distances": "distances between many vertices: a matrix, pairs, or the nearest",
    "communities": "Girvan and Newman's communities",
    "sssp": "shortest paths from one source",
    "montecarlo": "path statistics of random graphs",
    "ordering": "elimination orderings, fill and chordality",
    "paths": "all, the shortest or the longest path between two vertices",
    "maxsum": "the largest sum through a matrix",
    "convert": "write a graph in another format",
    "generate": "make a random or regular graph",
    "info": "describe a graph",
}
USAGE = "\n".join(
    [
        "usage: mpigraph COMMAND ...   (or: mpiexec -n P mpigraph COMMAND ...)\n\ncommands:",
        *(f"  {name:<13}{purpose}" for name, purpose in COMMANDS.items()),
        "\nexample:\n  mpigraph brandes in.txt out.txt\n\n`mpigraph COMMAND --help` describes a command.",
    ]
)


def main() -> None:
    word = sys.argv[1] if len(sys.argv) > 1 else ""
    if word in COMMANDS:
        import_module(f"mpigraph.{word}.__main__").main(sys.argv[2:])
    elif word in ("-h", "--help"):
        print(USAGE)
    elif word == "--version":
        print(f"mpigraph {__version__}")
    else:
        cause = f"unknown command {word!r}" + "; flags go after the command" * word.startswith("-")
        print(f"mpigraph: error: {cause}\n\n{USAGE}" if word else USAGE, file=sys.stderr)
        sys.exit(2)


if __name__ == "__main__":
    main()
