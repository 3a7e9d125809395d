"""From coordinates to true metres on the ground."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from copy import copy
from typing import Any

import numpy as np

from mpigraph.core.csr import Array
from mpigraph.core.host.resources import usable_cores
from mpigraph.errors import Guess, InputError

_MOST_DISTORTION = 0.005  # of a projection whose own lengths are kept, so that a regular grid keeps its ties
_SEGMENTS_TRIED = 1000
_SEGMENTS_A_THREAD = 50_000
_SHORTEST_TRIED = 0.01  # metres


def geo_library(name: str) -> Any:
    from importlib import import_module

    try:
        return import_module(name)
    except ImportError:
        raise InputError(f"lines need the `geo` extra: pip install {name.partition('.')[0]}") from None


class Ground:
    """A coordinate system. Without one, or with one that is not tied to the earth, it is a plane."""

    def __init__(self, crs: Any) -> None:
        self.crs: Any = None if crs is None else geo_library("pyproj").CRS.from_user_input(crs)
        if self.crs is not None and self.crs.name.lower().startswith("undefined"):  # as R's sf writes none
            self.crs = None
        self.is_on_earth = self.crs is not None and (self.crs.is_geographic or self.crs.is_projected)
        units = [axis.unit_conversion_factor or 1 for axis in (self.crs.axis_info if self.crs else ())] or [1]
        self._metres = units[0]
        self.metres_of_height = (
            units[2] if len(units) > 2 else 1 if self.is_on_earth and self.crs.is_geographic else units[0]
        )

    @property
    def wkt(self) -> str | None:
        return None if self.crs is None else str(self.crs.to_wkt())

    def lengths(self, starts: Array, ends: Array) -> Array:
        """Of straight segments."""
        if self.is_on_earth and self.crs.is_geographic:
            return self._geodesics(starts, ends)
        flat: Array = np.hypot(*(ends - starts).T) * self._metres
        if not self.is_on_earth:
            return flat
        return flat if self._is_true_to_scale(starts, ends, flat) else self._geodesics(starts, ends)

    def chords(self, points: Array, segments: Array) -> Array:
        """Nearly the `lengths` from these points to the next ones, and quicker."""
        positions = self.positions(points)
        ways = positions[segments + 1] - positions[segments]
        return np.asarray(np.sqrt(np.einsum("ij,ij->i", ways, ways)))

    def around(self, points: Array) -> "Ground":
        """A plane, if the projection is true to scale near these points."""
        tried = points[:: len(points) // _SEGMENTS_TRIED + 1, :2]
        if not self.is_on_earth or not np.isfinite(tried).all():
            return self
        starts, ends = tried.repeat(2, axis=0), (tried[:, np.newaxis] + np.eye(2)).reshape(-1, 2)
        if not self._is_true_to_scale(starts, ends, np.full(len(starts), self._metres)):
            return self
        plane = copy(self)
        plane.is_on_earth = False
        return plane

    def remark_on_units(self, points: Array) -> str | None:
        """For lengths that are taken from these points."""
        if self.crs is not None or not len(points):
            return None
        remark = "the lines have no coordinate system, so their lengths are in the units of their coordinates"
        is_small = (np.abs(points[:, :2]) <= (180, 90)).all() and np.ptp(points[:, :2], axis=0).max() < 1
        if is_small and np.abs(points[:, :2]).max() > 1:
            return Guess(f"{remark}; if those are degrees, set the system EPSG:4326")
        return remark

    def positions(self, points: Array) -> Array:
        """Points in space, between which a short straight line is as long as the way on the ground."""
        if not self.is_on_earth:
            return np.asarray(points * self._metres)
        longitude, latitude = np.radians(self._degrees(points))
        shape = self.crs.get_geod()
        radius = shape.a / np.sqrt(1 - shape.es * np.sin(latitude) ** 2)
        across, up = radius * np.cos(latitude), radius * (1 - shape.es) * np.sin(latitude)
        return np.column_stack([across * np.cos(longitude), across * np.sin(longitude), up])

    def taken_from(self, crs: Any, points: Array) -> Array:
        """Points of another coordinate system in this one."""
        if Ground(crs).crs is None or self.crs is None or self.crs.equals(crs):
            return points
        return np.column_stack(_moved(crs, self.crs, points))

    def _is_true_to_scale(self, starts: Array, ends: Array, flat: Array) -> bool:
        if not self.crs.is_projected:
            return False
        tried = np.flatnonzero(flat > _SHORTEST_TRIED)
        tried = tried[:: len(tried) // _SEGMENTS_TRIED + 1]
        return np.allclose(flat[tried], self._geodesics(starts[tried], ends[tried]), _MOST_DISTORTION, 0)

    def _geodesics(self, starts: Array, ends: Array) -> Array:
        ends_in_degrees = np.concatenate([self._degrees(starts), self._degrees(ends)])
        solve = self.crs.get_geod().inv
        parts = np.array_split(
            ends_in_degrees, min(len(starts) // _SEGMENTS_A_THREAD + 1, usable_cores()), axis=1
        )
        if len(parts) > 1:
            with suppress(RuntimeError), ThreadPoolExecutor(len(parts)) as threads:  # if they can be started
                return np.concatenate(
                    [lengths for *_, lengths in threads.map(lambda part: solve(*part), parts)]
                )
        return np.array(solve(*ends_in_degrees)[2], np.float64)

    def _degrees(self, points: Array) -> Array:
        base = self.crs.geodetic_crs
        scale = np.degrees(base.axis_info[0].unit_conversion_factor)
        angles = (
            points.T if self.crs.equals(base) else np.array(_moved(self.crs, base, points)).reshape(2, -1)
        )
        degrees: Array = np.multiply(angles, scale, order="C")
        if not (np.isfinite(degrees).all() and np.abs(degrees[1]).max(initial=0) <= 90 + 1e-9):
            cause = f"some coordinates lie outside their coordinate system, {self.crs.name}"
            raise InputError(f"{cause}; set the right one, and give x (or longitude) before y")
        return degrees


def _moved(source: Any, target: Any, points: Array) -> Any:
    transformer = geo_library("pyproj").Transformer.from_crs(source, target, always_xy=True)
    return transformer.transform(*(points.T.tolist() if len(points) == 1 else points.T))
