"""Turn polygons into pixels, so that the size of a picture does not grow with the mesh."""

from typing import NamedTuple

import numpy as np

from probfm.numerics.arrays import Floats, Ints

EMPTY = -1  # in a pixel that no polygon covers

_CHUNK = 5000  # polygons at a time, which bounds the memory


class Window(NamedTuple):
    """The rectangle that a picture shows."""

    centre: Floats
    size: Floats  # its width and its height

    @property
    def low(self) -> Floats:
        return self.centre - self.size / 2

    @property
    def high(self) -> Floats:
        return self.centre + self.size / 2


class Raster(NamedTuple):
    """Images whose first row is at the bottom of the window."""

    polygon: Ints  # the number of the nearest polygon, or EMPTY
    depth: Floats  # its distance from the viewer; infinite where there is none


class _Spans(NamedTuple):
    """Runs of pixels. Each is the part of one row of the image that one polygon covers."""

    polygon: Ints
    first_pixel: Ints  # in the flattened image
    length: Ints
    first_depth: Floats
    depth_step: Floats  # from one pixel to the next


def rasterise(polygons: Floats, depths: Floats, window: Window, columns: int) -> Raster:
    """Find the nearest polygon at the centre of each pixel, by the z-buffer method.

    `polygons` has the shape (polygons, corners, 2), and `depths` gives each corner's distance from
    the viewer. The polygons must be convex, and may repeat a corner.
    """
    rows = max(round(columns * window.size[1] / window.size[0]), 1)
    # In these coordinates the centres of the pixels lie at whole numbers.
    x, y = (
        (polygons[..., axis].T - window.low[axis]) * (count / window.size[axis]) - 0.5
        for axis, count in enumerate((columns, rows))
    )
    in_view = np.flatnonzero(_covers_a_centre(x, columns) & _covers_a_centre(y, rows))
    nearest = np.full(rows * columns, EMPTY)
    least_depth = np.full(rows * columns, np.inf)
    for start in range(0, len(in_view), _CHUNK):
        chunk = in_view[start : start + _CHUNK]
        spans = _spans(x[:, chunk], y[:, chunk], depths[chunk].T, rows, columns)
        span, offset = _counted_out(spans.length)
        pixel = spans.first_pixel[span] + offset
        depth = spans.first_depth[span] + offset * spans.depth_step[span]
        np.minimum.at(least_depth, pixel, depth)
        is_nearest = depth == least_depth[pixel]
        nearest[pixel[is_nearest]] = chunk[spans.polygon[span[is_nearest]]]
    return Raster(nearest.reshape(rows, columns), least_depth.reshape(rows, columns))


def _next_pixel(coordinate: Floats, count: int) -> Ints:
    return np.ceil(coordinate.clip(0, count)).astype(np.int64)


def _covers_a_centre(coordinates: Floats, count: int) -> np.ndarray:
    return _next_pixel(coordinates.max(axis=0), count) > _next_pixel(coordinates.min(axis=0), count)


def _counted_out(counts: Ints) -> tuple[Ints, Ints]:
    """For counts of 2 and 3, give the owners 0 0 1 1 1 and the offsets 0 1 0 1 2."""
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner]


def _spans(x: Floats, y: Floats, depths: Floats, rows: int, columns: int) -> _Spans:
    """Cut polygons, whose arrays have the shape (corners, polygons), along the rows of pixels."""
    first_row = _next_pixel(y.min(axis=0), rows)
    polygon, offset = _counted_out(_next_pixel(y.max(axis=0), rows) - first_row)
    row = first_row[polygon] + offset
    x, y, depths = x[:, polygon], y[:, polygon], depths[:, polygon]
    next_x, next_y, next_depths = (np.roll(values, 1, axis=0) for values in (x, y, depths))
    is_crossed = (y <= row) != (next_y <= row)
    share = (row - y) / np.where(is_crossed, next_y - y, 1)
    crossing_x = x + share * (next_x - x)
    crossing_depth = depths + share * (next_depths - depths)
    each = np.arange(len(row))
    left = np.where(is_crossed, crossing_x, np.inf).argmin(axis=0), each
    right = np.where(is_crossed, crossing_x, -np.inf).argmax(axis=0), each
    first_column = _next_pixel(crossing_x[left], columns)
    width = np.maximum(crossing_x[right] - crossing_x[left], 1e-9)
    depth_step = (crossing_depth[right] - crossing_depth[left]) / width
    return _Spans(
        polygon=polygon,
        first_pixel=row * columns + first_column,
        length=_next_pixel(crossing_x[right], columns) - first_column,
        first_depth=crossing_depth[left] + (first_column - crossing_x[left]) * depth_step,
        depth_step=depth_step,
    )
