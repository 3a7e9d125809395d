"""Labels that are valid, but perhaps not what the file's author meant."""

import re
import unicodedata

from mpigraph.core.csr import Array
from mpigraph.formats.text.full_scan import Rows
from mpigraph.formats.text.preview import Row, is_whole

_MOST_LABELS = 100_000  # that are compared with each other
_NO_VALUE = r"nan|n/?a|null|none|-?inf(inity)?|#[a-z/0]+[!?]?|\?"
_ODD_INTEGER = r"[0-9]{1,3}([,\s'][0-9]{3})+|[1-9][0-9]{0,2}\.(?!000)[0-9]{3}|[０-９]+"


def label_notes(
    rows: Rows, labels: Array, sample: list[Row], ends: tuple[int, ...], forced: bool
) -> list[str]:
    """Unless the format is `forced`, this refuses what can only be a damaged id among numbered vertices."""
    notes = []
    if rows.glued_comment_line and (labels.dtype == object or rows.layout.separator != " "):
        notes.append(
            f"line {rows.glued_comment_line} is read as a comment; quote labels that start with # or %"
        )
    if labels.dtype != object or rows.first_name is None:
        return notes
    cells = [row.cells[end] for row in sample for end in ends if end < len(row.cells)]
    if 2 * sum(bool(is_whole(cell)) for cell in cells) >= len(cells):
        if not forced:
            _refuse_damaged_ids(rows, labels)
        line, field = rows.first_name
        notes.append(f"labels are read as text, because line {line} has {field!r}")
    seen: dict[str, str] = {}
    for label in labels[:_MOST_LABELS].tolist():
        twin = seen.setdefault(unicodedata.normalize("NFKC", label).casefold().strip(". "), label)
        if twin != label:
            return [*notes, f"{twin!r} and {label!r} are different vertices"]
    return notes


def _refuse_damaged_ids(rows: Rows, labels: Array) -> None:
    names = [label for label in labels.tolist() if not is_whole(label)]
    damaged = re.compile(f"{_NO_VALUE}|{_ODD_INTEGER}", re.IGNORECASE)
    if names and all(map(damaged.fullmatch, names)):
        cause = f"{names[0]!r} stands among numbered vertices, but is no plain integer"
        raise rows.text.error(
            f"{cause}; correct it, or name the --format to keep it as text", rows.line_of_name(names[0])
        )
