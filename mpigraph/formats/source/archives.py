"""zip and tar archives: finds the one graph among a readme and its other companions."""

import io
import re
import shlex
import tarfile
import zipfile
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import PurePosixPath
from typing import Any

from mpigraph.columns.table import some_of
from mpigraph.core.host.files import COMPRESSIONS
from mpigraph.errors import InputError, file_error
from mpigraph.formats.catalog import TABLE_ENDINGS, extension, format_ending_in
from mpigraph.formats.source.stream import Source
from mpigraph.formats.text.preview import Text

_PAPERS = re.compile(
    r"(.*[-_.])?read_?me([-_.].*)?|meta\..*|.*\.(html?|md|pdf|bib|cff|png|jpe?g)", re.I
).fullmatch
# A file of such a name is a paper too, unless it is a table, as `patent_citation.csv` is.
_LIKE_PAPERS = re.compile(r"(.*[-_.])?(licen[cs]e|copying|citing|citation|cite)([-_.].*)?", re.I).fullmatch
_GLANCE = 4096  # bytes that tell a table from prose
# What collections put beside a graph to describe its vertices.
_ASIDES = re.compile(
    r"ent\..*|(.*[-_.])?(nodes?|vertices|features?|target|(node|graph)_?(labels|attrs|idx|names?)|labels|types"
    r"|coords?|metadata)(\.\w+)*",
    re.I,
).fullmatch


def enter_zip(source: Source, stack: ExitStack) -> None:
    if source.is_packed:  # a zip file is read from its end, and all over
        source.stream = io.BytesIO(source.read())
    source.is_packed = True
    try:
        archive = stack.enter_context(zipfile.ZipFile(source.stream))
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        raise file_error(source.name, "this zip archive is damaged or cut short") from None
    members = {_plain(it.filename): it for it in archive.infolist() if not it.is_dir()}
    if "xl/workbook.xml" in members:
        source.kind = "xlsx"
        source.check_size(sum(it.file_size for it in members.values()))
        return
    if any(it.lower().endswith(".shp") for it in ([source.member] if source.member else members)):
        source.kind = "geo"  # a Shapefile needs the members beside it
        source.stream.seek(0)
        return
    if "content.xml" in members and "mimetype" in members:
        raise file_error(source.name, "this is an OpenDocument file; save it as .xlsx or CSV")
    try:
        member = members[_choose(source, list(members), lambda path: archive.open(members[path]))]
        source.check_size(member.file_size)
        source.stream = stack.enter_context(archive.open(member))
    except InputError:
        raise
    except (RuntimeError, ValueError) as error:
        cause = "it is encrypted" if any(it.flag_bits & 1 for it in members.values()) else error
        raise file_error(source.name, f"cannot unpack it: {cause}") from None


def enter_tar(source: Source, stack: ExitStack) -> None:
    source.is_packed = True
    archive = stack.enter_context(tarfile.open(fileobj=source.stream, mode="r:"))
    members = {}
    for member in archive:
        if member.isfile():
            members[_plain(member.name)] = member
        if _plain(member.name) == source.member:
            break
        if source.member is None:
            source.check_size(member.size)  # now, since stepping over a member unpacks it
    member = members[_choose(source, list(members), lambda path: archive.extractfile(members[path]))]
    source.check_size(member.size)
    source.stream = archive.extractfile(member)


def _plain(path: str) -> str:
    return re.sub(r"^(\.{0,2}/)+", "", path.replace("\\", "/"))


def _choose(source: Source, paths: list[str], open_member: Callable[[str], Any]) -> str:
    """The member to read. `source` takes its name."""
    paths = [path for path in paths if not re.search(r"(^|/)(\.|__MACOSX/)", path)]
    asked, source.member = source.member, None
    if asked is not None:
        asked = _plain(str(asked))
        found = [path for path in paths if path == asked] or [it for it in paths if it.endswith(f"/{asked}")]
        cause = f"{'several members are' if found else 'no member is'} named {asked!r}"
    else:
        data = [path for path in paths if not _is_paper(path, open_member)]
        found = [it for it in data if all(_accompanies(other, it) for other in data if other != it)]
        cause = "it has several members that may be the graph" if data else "it has no graph file"
        if len(found) == 1 and (others := [path for path in data if path != found[0]]):
            source.notes.append(f"the archive also holds {_listed(others)}; --member picks another")
    if len(found) != 1:
        raise file_error(source.name, f"{cause}; pass --member with one of: {_listed(paths) or 'none'}")
    source.name = f"{source.name}/{found[0]}"
    if (log := f"{found[0]}-wal") in paths:
        with open_member(log) as file:
            if file.read(1):
                raise file_error(source.name, f"its latest rows are in {log}; unpack both, and read it there")
    return found[0]


def _is_paper(path: str, open_member: Callable[[str], Any]) -> bool:
    name = PurePosixPath(path).name
    if _PAPERS(name) or not _LIKE_PAPERS(name):
        return bool(_PAPERS(name))
    if (
        extension(name) in TABLE_ENDINGS
        or format_ending_in(extension(name))
        or name.endswith(tuple(COMPRESSIONS))
    ):
        return False
    with open_member(path) as file:
        text = Text(name, file.read(_GLANCE))
    rows = text.sample(text.separator())
    widths = {len(row.cells) for row in rows[1:-1] or rows[1:]}
    return len(widths) != 1 or widths == {1}


def _accompanies(other_path: str, graph_path: str) -> bool:
    other, graph = PurePosixPath(other_path), PurePosixPath(graph_path)
    if graph.suffix == ".mtx" and graph.stem == graph.parent.name:  # SuiteSparse
        return other.name.startswith(f"{graph.stem}_")
    if _is_named_as_graph(other):
        return False
    is_description = _is_named_as_graph(graph) and other.name == f"{graph.stem}.txt"
    return is_description or (
        bool(_ASIDES(other.name)) and (_is_named_as_graph(graph) or not _ASIDES(graph.name))
    )


def _is_named_as_graph(path: PurePosixPath) -> bool:
    has_its_ending = format_ending_in(extension(path)) not in (None, "json", "xlsx", "parquet", "npy", "mat")
    return has_its_ending or path.name.startswith("out.") or "edges" in path.name.lower()


def _listed(paths: list[str]) -> str:
    return some_of([shlex.quote(path) for path in paths])
