"""From coordinates to true metres on the ground."""

from typing import Any

import numpy as np

from mpigraph.core.csr import Array
from mpigraph.errors import InputError

_MOST_DISTORTION = 0.005  # of a projection whose own lengths are kept, so that a regular grid keeps its ties
_SEGMENTS_TRIED = 1000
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
        self.is_on_earth = self.crs is not None and (self.crs.is_geographic or self.crs.is_projected)
        self._metres = self.crs.axis_info[0].unit_conversion_factor if self.crs and self.crs.axis_info else 1

    @property
    def wkt(self) -> str | None:
        return None if self.crs is None else str(self.crs.to_wkt())

    def lengths(self, starts: Array, ends: Array) -> Array:
        """Of straight segments."""
        flat: Array = np.hypot(*(ends - starts).T) * self._metres
        if not self.is_on_earth:
            return flat
        if self.crs.is_projected:
            tried = np.flatnonzero(flat > _SHORTEST_TRIED)
            tried = tried[:: len(tried) // _SEGMENTS_TRIED + 1]
            if np.allclose(flat[tried], self._geodesics(starts[tried], ends[tried]), _MOST_DISTORTION, 0):
                return flat
        return self._geodesics(starts, ends)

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
        if crs is None or self.crs is None or self.crs.equals(crs):
            return points
        return np.column_stack(_moved(crs, self.crs, points))

    def _geodesics(self, starts: Array, ends: Array) -> Array:
        lengths = self.crs.get_geod().inv(*self._degrees(starts), *self._degrees(ends))[2]
        return np.array(lengths, np.float64)

    def _degrees(self, points: Array) -> Array:
        base = self.crs.geodetic_crs
        scale = np.degrees(base.axis_info[0].unit_conversion_factor)
        degrees: Array = np.array(_moved(self.crs, base, points)).reshape(2, -1) * scale
        if not (np.isfinite(degrees).all() and (np.abs(degrees[1]) <= 90 + 1e-9).all()):
            cause = f"some coordinates lie outside their coordinate system, {self.crs.name}"
            raise InputError(f"{cause}; set the right one, and give x (or longitude) before y")
        return degrees


def _moved(source: Any, target: Any, points: Array) -> Any:
    transformer = geo_library("pyproj").Transformer.from_crs(source, target, always_xy=True)
    return transformer.transform(*(points.T.tolist() if len(points) == 1 else points.T))
