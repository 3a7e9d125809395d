"""`mpigraph generate KIND OUT ...`."""

from collections.abc import Sequence

from mpigraph.cli.command import run_command
from mpigraph.cli.graph_output import add_graph_output, check_graph_output, write_graph
from mpigraph.cli.job import Job
from mpigraph.cli.options import Parser, natural, positive
from mpigraph.core.arguments import seed_or_random
from mpigraph.errors import InputError
from mpigraph.generate import kinds

_FLAGS = {  # the first is required
    "uniform": ("size", "density", "edges"),
    "rmat": ("size", "edges"),
    "preferential": ("size", "degree"),
    "grid": ("rows", "columns"),
    "chordal": ("size", "clique"),
}
_DESCRIPTION = """Make a graph on the vertices 0, 1, ... The same seed gives the same graph.

kinds:
  uniform       --size N, --density D or --edges M: exactly that many edges, every such graph equally likely
  rmat          --size N [--edges M]: skewed degrees; repeats and loops among the M draws are dropped
  preferential  --size N [--degree K]: each new vertex links to K others, by their degree
  grid          --rows R [--columns C]
  chordal       --size N [--clique K]: connected, with a largest clique of K vertices"""


def generate(job: Job) -> None:
    args, flags = job.args, _FLAGS[job.args.kind]
    given = {
        name: value for names in _FLAGS.values() for name in names if (value := vars(args)[name]) is not None
    }
    if strays := [name for name in given if name not in flags]:
        raise InputError(f"{args.kind} takes --{', --'.join(flags)}, but not --{strays[0]}")
    if flags[0] not in given:
        raise InputError(f"{args.kind} needs --{flags[0]}")
    check_graph_output(job)
    weights, seed = args.weights and kinds.weight_range(args.weights), seed_or_random(args.seed)
    with job.clock.phase("compute"):
        drawn = getattr(kinds, args.kind)(seed, args.directed, **given)
        graph = kinds.built(drawn, args.directed, weights, seed)
    job.vertices, job.edges, job.result = graph.num_vertices, graph.num_edges, {"seed": seed}
    job.say(f"{args.kind} graph, seed {seed}")
    write_graph(job, graph, own_labels=False)


def main(argv: Sequence[str] | None = None) -> None:
    example = "mpigraph generate uniform in.txt --size 1000 --density 0.01 --weights 1 100 --seed 7"
    parser = Parser("generate", _DESCRIPTION, example)
    parser.add_argument("kind", metavar="KIND", choices=_FLAGS, help=", ".join(_FLAGS))
    add_graph_output(parser)
    parser.add_argument("--size", type=positive, metavar="N", help="the number of vertices")
    parser.add_argument("--density", type=float, metavar="D", help="the share of all pairs, from 0 to 1")
    parser.add_argument(
        "--edges", type=natural, metavar="M", help="the number of edges (default for rmat: 16 N)"
    )
    parser.add_argument("--degree", type=positive, metavar="K", help="links of a new vertex (default: 3)")
    parser.add_argument("--rows", type=positive, metavar="R", help="the grid's height")
    parser.add_argument("--columns", type=positive, metavar="C", help="the grid's width (default: R)")
    parser.add_argument(
        "--clique", type=positive, metavar="K", help="the size of the largest clique (default: 5)"
    )
    parser.add_argument("--directed", action="store_true", help="arcs instead of edges")
    parser.add_argument(
        "--weights",
        nargs=2,
        metavar=("LO", "HI"),
        help="uniform from LO to HI inclusive, with as many decimals as they show (default: no weights)",
    )
    parser.add_argument(
        "--seed", type=natural, metavar="S", help="the random seed (default: a new one, which is printed)"
    )
    run_command(parser, generate, argv)


if __name__ == "__main__":
    main()
