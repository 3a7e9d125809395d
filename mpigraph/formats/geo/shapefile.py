"""Writes Shapefiles, with their short names of columns and their several files."""

import os
import re
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack
from itertools import count
from pathlib import Path

from mpigraph.core.host.files import check_room, whole_file
from mpigraph.errors import file_error
from mpigraph.formats.geo.cells import Field, without_bytes
from mpigraph.formats.geo.gdal import NO_DATE, ROW_NUMBERS, changes, layer_kind, write_layer
from mpigraph.formats.geo.geojson import with_stored_values
from mpigraph.formats.geo.layer import GeometryKind, geometry_kinds
from mpigraph.formats.geo.writer import FeatureWriter

_LONGEST_NAME = 10  # bytes
_RADIUS = re.compile(r"_(\d[\d.e+-]*|inf)$").search
_WRITTEN = (".shx", ".dbf", ".prj", ".cpg")
# Those, and the indexes that other programs add. Styles and metadata are the user's own work, and stay.
_IS_COMPANION = re.compile(
    r"\.(sh[px]|dbf|prj|cpg|qpj|qix|sb[nx]|fb[nx]|ai[nh]|[im]xs|idm|ind|\w+\.atx)", re.I
)


class ShapefileWriter(FeatureWriter):
    title = "Shapefile"

    def companions(self) -> list[Path]:
        target = Path(self.path)
        names = [it for it in os.listdir(target.parent) if it.startswith(target.stem)]  # noqa: PTH208
        found = [target.with_name(it) for it in names if _IS_COMPANION.fullmatch(it, len(target.stem))]
        for other in found:
            if other.suffix.lower() == ".shp" and not (target.exists() and other.samefile(target)):
                raise file_error(self.path, f"cannot write: it would share its companions with {other}")
        return sorted(
            {*map(target.with_suffix, _WRITTEN), *(it for it in found if it.suffix.lower() != ".shp")}
        )

    def _prepare(self) -> None:
        self.features = with_stored_values(self.features, self.notes, self.warnings)
        self._columns = self._with_short_names(self._fitted_columns(_fitted))
        self._kind = self._layer_kind()
        with tempfile.TemporaryDirectory() as folder:
            drafts = self._drafts(Path(folder), self._zero_scores())
            self.warnings += changes(drafts[".shp"], self._columns, self.title)
            size = sum(it.stat().st_size for it in drafts.values())
        check_room(self.path, size, "the Shapefile", "name a file on another disk")

    def _layer_kind(self) -> str:
        kinds = geometry_kinds(self.features)
        names = sorted({it.name if "Point" in it.name else it.name.removeprefix("Multi") for it in kinds})
        name, *others = sorted(names, key=lambda it: it != "LineString") or ["LineString"]
        if others or name == "GeometryCollection":
            cause = (
                f"a Shapefile has one kind of geometry, and there is a {[*others, name][0]} among the rest"
            )
            raise file_error(self.path, f"cannot write: {cause}; write a .gpkg file")
        if len({it[1:] for it in kinds}) > 1:
            self.warnings.append("in a Shapefile, all the lines get a Z or M coordinate if some have one")
        has_z, has_m = any(it.has_z for it in kinds), any(it.has_m for it in kinds)
        return layer_kind({GeometryKind(name, has_z, has_m)})

    def _with_short_names(self, columns: list[Field]) -> list[Field]:
        """Names the scores too. A name that fits keeps its column, even if an earlier one is cut to it."""
        wanted = [*(it.name for it in columns), *self._scores]
        names, taken = list(wanted), set()
        for place in sorted(range(len(wanted)), key=lambda it: _first_choice(wanted[it]) != wanted[it]):
            choices = _short_names(wanted[place], is_score=place >= len(columns))
            names[place] = next(it for it in choices if it.lower() not in taken)
            taken.add(names[place].lower())
        for place, (old, new) in enumerate(zip(wanted, names, strict=True)):
            if new != old:
                which = "column" if place < len(columns) else "the new column"
                self.warnings.append(f"in a Shapefile, {which} {old!r} is named {new!r}")
        self._score_names = names[len(columns) :]
        return [column._replace(name=name) for column, name in zip(columns, names, strict=False)]

    def _drafts(self, folder: Path, scores: list[Field]) -> dict[str, Path]:
        """By ending."""
        options = {"driver": "ESRI Shapefile", "layer_options": {"DBF_DATE_LAST_UPDATE": NO_DATE}}
        write_layer(folder / "draft.shp", self.features, [*self._columns, *scores], self._kind, **options)
        return {it.suffix: it for it in folder.iterdir()}

    def _write(self, scores: list[Field]) -> None:
        """No file is replaced until all are on the disk, and the main one is replaced last."""
        target = Path(self.path)
        with tempfile.TemporaryDirectory() as folder, ExitStack() as stack:
            drafts = self._drafts(Path(folder), scores)
            places = {target: drafts.pop(".shp")} | {
                target.with_suffix(end): it for end, it in drafts.items()
            }
            for place, draft in places.items():
                file = stack.enter_context(whole_file(place))
                with draft.open("rb") as source:
                    shutil.copyfileobj(source, file)
                file.flush()
                if place.is_file():
                    os.fsync(file.fileno())
            for stale in set(self.companions()) - set(places):
                stale.unlink(missing_ok=True)


def _fitted(given: Field) -> tuple[Field, str | None]:
    column, became = without_bytes(given)
    if column.is_times or column.is_json:
        return Field(column.name, column.cells), became or "text"
    if column.cells.type == "float32":  # or its digits would be compared with those of a double
        return Field(column.name, column.cells.cast("float64")), became
    return column, became


def _first_choice(name: str) -> str:
    return next(_short_names(name, is_score=False))


def _short_names(name: str, is_score: bool) -> Iterator[str]:
    """A score's name is cut before its radius, as in `closen_400`, unless the radius leaves no room."""
    radius = found[0] if is_score and (found := _RADIUS(name)) else ""
    stem = re.sub(r"[:\0]|\s$", "_", name.removesuffix(radius)) or "column"
    stem = stem.lower() if stem == ROW_NUMBERS else stem
    for number in count(1):
        ending = radius if number == 1 else f"{number}{radius}" if radius else f"_{number}"
        if len(ending) >= _LONGEST_NAME:
            ending = f"_{number}"
        yield stem.encode()[: _LONGEST_NAME - len(ending)].decode(errors="ignore").rstrip() + ending
