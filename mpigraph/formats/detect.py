"""Judges a text's format by its shape, and by its name only where two readings are both valid."""

import re
from collections import Counter

from mpigraph.columns.table import is_number, is_whole
from mpigraph.formats.catalog import extension, format_ending_in
from mpigraph.formats.lines.matrix import is_matrix
from mpigraph.formats.signatures import announced_format
from mpigraph.formats.text.preview import Row, Text

_METIS_NAMES = (".graph", ".metis", ".mgraph", ".chaco")
_OPEN_STREET_MAP = re.compile(rb"\0\0\0.\n\tOSMHeader|\s*(<[?!][^>]*>\s*)*<osm[\s>]", re.DOTALL)
_BARE_GEOJSON = re.compile(
    rb'\s*\{\s*("crs"\s*:\s*\{[^{}]*\{[^{}]*\}[^{}]*\}\s*,\s*)?'
    rb'("type"\s*:\s*"(GeometryCollection|(Multi)?LineString)"|"geometries"\s*:\s*\[)'
)


def candidates(text: Text, has_columns: bool = False) -> tuple[list[str], str]:
    """The formats to try in turn, and the one whose complaint counts if none fits."""
    if _OPEN_STREET_MAP.match(text.data, text.start):
        cure = "convert it, as with `ogr2ogr -where 'highway IS NOT NULL' streets.gpkg FILE lines`"
        raise text.error(f"OpenStreetMap's own formats, .osm and .osm.pbf, are not read; {cure}")
    if _BARE_GEOJSON.match(text.data, text.start):
        return ["geo"], "geo"
    if announced := announced_format(text):
        return [announced], announced
    separator = text.separator()
    rows = text.sample(separator)
    if not rows or has_columns:
        return ["edgelist"], "edgelist"
    if shaped := _by_shape(text, rows, separator):
        return [shaped], shaped
    if text.has_header:
        return ["edgelist"], "edgelist"
    likely = "counted" if _is_counted(rows, separator) else "edgelist"
    if separator == " ":
        return _with_metis(text, rows, likely)
    if likely == "edgelist" and (verdict := _with_adjacency(text, rows, separator)):
        return verdict
    return [likely], likely


def _by_shape(text: Text, rows: list[Row], separator: str) -> str | None:
    widths = {len(row.cells) for row in rows}
    if (named := format_ending_in(extension(text.name))) in ("sif", "adjlist"):
        return named
    if is_matrix(text, rows):
        return "matrix"
    if len(widths) > 2 and len(rows) > 2 and (separator == " " or not _may_alternate_weights(rows)):
        from mpigraph.formats.lines.adjlist import is_adjlist

        if extension(text.name) not in _METIS_NAMES and is_adjlist(text, separator):
            return "adjlist"
    return None


def _may_alternate_weights(rows: list[Row]) -> bool:
    """As an adjacency CSV does: `id;dest;weight;dest;weight`."""
    return all(len(row.cells) % 2 and all(map(is_number, row.cells[2::2])) for row in rows[1:])


def _is_counted(rows: list[Row], separator: str) -> bool:
    counts, widths = rows[0].counts(), [len(row.cells) for row in rows[1:]]
    if len(counts) == 4 and counts[3] <= 1:
        if counts[1] == 0 and not any(is_whole(row.cells[0]) for row in rows[1:2]):
            return counts[2] < max(counts[0], 1)
        return widths[0] in (2, 3) if widths else counts[2] < counts[0]
    if len(counts) == 1 and separator == ";":
        return False  # a vertex without edges, in an adjacency CSV
    return (
        len(counts) in (1, 2)
        and counts[0] > 0
        and widths[:1] == [3]
        and all(map(is_whole, rows[1].cells[:2]))
    )


def _with_metis(text: Text, rows: list[Row], likely: str) -> tuple[list[str], str]:
    """METIS goes first where the other reading is doubtful: its counts and symmetry are no accident."""
    counts = rows[0].counts()
    if not 2 <= len(counts) <= 4 or not 0 < len(rows) <= counts[0] + 1:
        return [likely], likely
    named = extension(text.name) in _METIS_NAMES
    widths = Counter(len(row.cells) for row in rows[1:])
    usual = 3 if likely == "counted" else len(counts)
    odd_share = 1 - widths[usual] / max(len(rows) - 1, 1)
    if len(rows) == 1 and not named:
        return [likely], likely
    if not named and odd_share == 0:
        return [likely, "metis"], likely
    suspect = named or len(widths) > 2 or len(rows) == counts[0] + 1 > 5
    blamed = suspect and odd_share > 0.3 and not (likely == "counted" and len(counts) == 4 and not named)
    return ["metis", likely], "metis" if blamed else likely


def _with_adjacency(text: Text, rows: list[Row], separator: str) -> tuple[list[str], str] | None:
    """Rows of three fields mean the same in both formats; bare ids and further pairs decide."""
    from mpigraph.formats.lines.adjacency import is_adjacency_header

    headed = is_adjacency_header(rows[0].cells)
    if not headed and len(rows[0].cells) > 1 and not any(map(is_number, rows[0].cells)):
        return None  # a header, or an edge without a weight
    rows = rows[headed:]
    widths = Counter(len(row.cells) for row in rows)
    fitting = [len(row.cells) % 2 and all(map(is_number, row.cells[2::2])) for row in rows]
    if 2 * sum(map(bool, fitting)) < len(rows) or not rows:
        return None
    if any(all(map(str.isalpha, row.cells)) for row in rows[1:] if len(row.cells) > 1):
        return None  # a header below a title
    further_pairs = any(width >= 5 and width % 2 for width in widths)
    if not further_pairs and (1 not in widths or separator != ";"):
        return (["edgelist", "adjacency"], "edgelist") if separator == ";" and all(fitting) else None
    if len(widths) == 1 and further_pairs and not headed:
        numbered = all(is_whole(row.cells[0]) for row in rows)
        if numbered != all(is_whole(cell) for row in rows for cell in row.cells[3::2]):
            return None  # the fourth column holds no vertices
        if len({row.cells[0] for row in rows}) < len(rows) and separator != ";":
            return None
        if len({row.cells[0] for row in rows}) < len(rows) or separator != ";":
            cause = "this may be an adjacency CSV or an edge list with further columns"
            raise text.error(f"{cause}; pass --format adjacency or --format edgelist", rows[0].line)
    return ["adjacency"], "adjacency"
