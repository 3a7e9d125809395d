"""OUT as a graph file, for the commands that write one."""

from pathlib import Path

from mpigraph.cli.job import Job
from mpigraph.cli.options import Parser
from mpigraph.core.host.files import check_writable
from mpigraph.errors import file_error
from mpigraph.formats.catalog import TABLE_ENDINGS, WRITTEN_FORMATS, check_ending
from mpigraph.formats.writing import mapping_beside, output_format, save
from mpigraph.graph import Graph


def add_graph_output(parser: Parser) -> None:
    parser.add_argument(
        "output",
        metavar="OUT",
        help="the graph; - is standard output, and a final .gz, .bz2 or .xz compresses it",
    )
    parser.add_argument(
        "--to",
        metavar="FORMAT",
        help=f"{', '.join(WRITTEN_FORMATS)}; counted is `n m root undirected` "
        "(default: by OUT's ending, .mpg .mtx .graph .gr .col .adj or .graphml, else edgelist)",
    )


def check_graph_output(job: Job, mapping: str | None = None) -> None:
    args = job.args
    output_format(args.output, args.to)
    if mapping is not None:
        check_writable(mapping)
        check_ending(mapping, TABLE_ENDINGS)
    if place := mapping or mapping_beside(args.output):
        others = (getattr(args, "input", None), args.output, args.report)
        if Path(place).resolve() in [Path(other).resolve() for other in others if other]:
            raise file_error(
                place, "this job uses the file twice; name another for the labels with --mapping"
            )


def write_graph(job: Job, graph: Graph, mapping: str | None = None, own_labels: bool = True) -> None:
    with job.clock.phase("write"):
        saved = save(graph, job.args.output, job.args.to, mapping, own_labels)
    job.say(saved.summary)
    for note in saved.notes:
        job.note(note)
    job.result = {**job.result, "format": output_format(job.args.output, job.args.to), "notes": saved.notes}
