"""From the stress on a grid over a crack's plane to the tables of `probfm.fracture.faces`.

The grid's lines crowd towards the crack's centre by the same ratios as the table's levels, so every
size of crack sees the same pattern of nodes and has the same weights. These are then tilted, so
that a linear stress gives each geometry's reference solution exactly.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from probfm.fracture import model as m
from probfm.fracture.faces import FaceTables
from probfm.fracture.geometry.catalogue import GEOMETRIES, arms
from probfm.fracture.geometry.weights import LOG_ASPECT_STEP
from probfm.fracture.model import TIPS, Crack, Section
from probfm.numerics.arrays import Floats, Ints, Singles
from probfm.numerics.compiled import quads
from probfm.numerics.compiled.jit import entry_kernel, fused_kernel, hot_kernel
from probfm.numerics.compiled.quads import Quad

_AT_ONCE = 8  # fields


class Spacing(NamedTuple):
    """How finely one axis is divided."""

    per_doubling: int
    window: tuple[int, ...]  # the levels, counted down from a crack's own, at which it feels stress
    most_doublings: int

    def levels(self, largest: Floats, smallest: Floats, least_doublings: int = 2) -> Ints:
        doublings = np.ceil(np.log2(largest / smallest) - 1e-6)
        doublings = doublings.clip(least_doublings, self.most_doublings).astype(np.int64)
        return 1 + self.per_doubling * doublings


# For each origin, the spacings along x and y. One crack can afford more than a million can.
Resolution = dict[int, tuple[Spacing, Spacing]]

_IN_BULK = Spacing(1, (2, 1, 0), 8)
_INTO_SURFACE = Spacing(2, (20, 16, 14, 12, 10, 8, 6, 4, 3, 2, 1, 0), 14)
_ALONG_SURFACE = Spacing(2, (6, 4, 2, 1, 0), 14)
_FINE_X = Spacing(6, (*range(78, 24, -2), *range(24, -1, -1)), 22)
_FINE_Y = Spacing(3, (18, 15, 12, *range(10, -1, -1)), 22)

SAMPLING: Resolution = {
    m.EMBEDDED: (_IN_BULK, _IN_BULK),
    m.SURFACE: (_INTO_SURFACE, _ALONG_SURFACE),
    m.CORNER: (_INTO_SURFACE, Spacing(1, (8, 6, 5, 4, 3, 2, 1, 0), 14)),
}
SINGLE: Resolution = {
    m.EMBEDDED: (_FINE_X._replace(window=(30, 24, *range(18, -1, -1))), _FINE_Y),
    m.SURFACE: (_FINE_X, _FINE_Y),
    m.CORNER: (_FINE_X, _FINE_Y._replace(window=(*range(36, 12, -2), *range(12, -1, -1)))),
}


@dataclass(frozen=True)
class Axis:
    """The lines of a grid along x or y, as shares of the largest semi-axis."""

    spacing: Spacing
    count: int  # of levels
    signed: bool  # whether the crack lies on both sides of its centre
    uniform: bool = False  # whether the stress is the same all along, so that one line will do

    @property
    def levels(self) -> Floats:
        return 2.0 ** (np.arange(1 - self.count, 1) / self.spacing.per_doubling)

    @property
    def lines(self) -> Floats:
        return self._mirrored(self.levels)

    @property
    def centre(self) -> int:
        return self.count if self.signed and not self.uniform else 0

    @property
    def nodes(self) -> Floats:
        """Those of one crack, as shares of its semi-axis."""
        return self._mirrored(2.0 ** -(np.array(self.spacing.window) / self.spacing.per_doubling))

    def _mirrored(self, sizes: Floats) -> Floats:
        if self.uniform:
            return np.zeros(1)
        return np.concatenate([-sizes[::-1] if self.signed else [], [0.0], sizes])


class _Padding(NamedTuple):
    """An axis with lines added below its first level, where the stress is taken to be linear."""

    lower: Ints  # for each line, the original lines on either side
    upper: Ints
    weight: Floats  # of the upper one
    nodes: Ints  # (levels, nodes): the lines at which each level feels the stress


@cache
def _padding(axis: Axis) -> _Padding:
    if axis.uniform:
        only = np.zeros(1, dtype=np.int64)
        return _Padding(only, only, np.zeros(1), np.zeros((axis.count, 1), dtype=np.int64))
    window = np.array(axis.spacing.window)
    lines = axis.lines
    padded = Axis(axis.spacing, axis.count + int(window[0]), axis.signed)
    lower = (np.searchsorted(lines, padded.lines, side="right") - 1).clip(0, len(lines) - 2)
    weight = (padded.lines - lines[lower]) / np.diff(lines)[lower]
    own = 1 + np.arange(axis.count)[:, None] + window[0] - window
    halves = [-own[:, ::-1]] * axis.signed + [np.zeros_like(own[:, :1]), own]
    return _Padding(lower, lower + 1, weight, padded.centre + np.hstack(halves))


class Grid(NamedTuple):
    """The pattern of points around the centre of an embedded, surface or corner crack."""

    origin: int
    x: Axis
    y: Axis

    @classmethod
    def of(
        cls, origin: int, resolution: Resolution, counts: tuple[int, int], profile: bool = False
    ) -> "Grid":
        """In a `profile`, the stress varies with depth alone."""
        x, y = resolution[origin]
        across = Axis(y, counts[1], signed=origin != m.CORNER, uniform=profile)
        return cls(origin, Axis(x, counts[0], signed=origin == m.EMBEDDED), across)


class _Weights(NamedTuple):
    u: Floats  # of each node
    v: Floats
    shares: Floats  # (aspects, nodes, tips)
    moments: Floats  # (aspects, 5, tips): the means of u and v, and the inverse of their covariance


@cache
def _weights(kind: int, u: tuple[float, ...], v: tuple[float, ...]) -> _Weights:
    shares = GEOMETRIES[kind].weights(np.array(u), np.array(v))
    shares = shares.reshape(*shares.shape[:2], -1).transpose(1, 2, 0)
    nodes = np.array(np.meshgrid(u, v, indexing="ij")).reshape(2, -1)
    mean = np.einsum("ant,kn->atk", shares, nodes)
    square = np.einsum("ant,kn,ln->atkl", shares, nodes, nodes)
    inverse = np.linalg.pinv(square - mean[..., None] * mean[..., None, :], hermitian=True)
    moments = np.concatenate([mean, inverse[..., [0, 0, 1], [0, 1, 1]]], axis=2).swapaxes(1, 2)
    return _Weights(nodes[0], nodes[1], np.ascontiguousarray(shares), np.ascontiguousarray(moments))


# A factor on each tip's K that the section does not account for, from the kind of crack, a and c.
Correction = Callable[[int, Floats, Floats], Floats]


class Weighed(NamedTuple):
    """The tables of one kind of crack, as `FaceTables.add` takes them."""

    values: Singles
    a: Floats
    c: Floats


def _levels(grid: Grid) -> dict[int, tuple[slice, slice]]:
    """The kinds of crack with the grid's origin, and the levels of a and c that each has."""
    last = slice(-1, None)
    every = slice(None)
    return {
        kind: (last if shape.spans_thickness else every, last if shape.spans_width else every)
        for kind, shape in GEOMETRIES.items()
        if shape.origin == grid.origin
    }


def values_per_place(grid: Grid, fields: int) -> int:
    rows = range(grid.x.count)
    columns = range(grid.y.count)
    cracks = sum(len(rows[deep]) * len(columns[wide]) for deep, wide in _levels(grid).values())
    return cracks * fields * TIPS


def tabulate(
    tables: FaceTables,
    grid: Grid,
    stress: Floats,
    largest: Floats,
    sections: Floats,
    correction: Correction | None = None,
) -> dict[int, Ints]:
    """Add the tables that `weigh` makes of any number of fields, and return their numbers."""
    fields = stress.shape[3]
    in_fours = np.zeros((*stress.shape[:3], fields + -fields % 4))
    in_fours[..., :fields] = stress
    room = np.empty(len(stress) * values_per_place(grid, fields), np.float32)
    found = weigh(grid, in_fours, fields, largest, sections, correction, room)
    return {kind: tables.add(*weighed) for kind, weighed in found.items()}


def weigh(
    grid: Grid,
    stress: Floats,
    fields: int,
    largest: Floats,
    sections: Floats,
    correction: Correction | None,
    room: Singles,
) -> dict[int, Weighed]:
    """The tables of every kind of crack with the grid's origin, one after another in `room`.

    `stress` is (places, x lines, y lines, fields), with spare fields up to a multiple of four.
    `largest` has each place's largest a and c, and `sections` its thickness and width.
    """
    down = _padding(grid.x)
    across = _padding(grid.y)
    centres = np.ascontiguousarray(stress[:, grid.x.centre, grid.y.centre])
    padded = np.zeros((len(down.lower), len(across.lower), fields + -fields % _AT_ONCE))
    sections = np.ascontiguousarray(sections)
    found = {}
    for kind, (deep, wide) in _levels(grid).items():
        weights = _weights(kind, tuple(grid.x.nodes), tuple(grid.y.nodes))
        a = largest[:, :1] * grid.x.levels[deep]
        c = largest[:, 1:] * grid.y.levels[wide]
        shape = (len(stress), a.shape[1], c.shape[1], fields, TIPS)
        out = room[: math.prod(shape)].reshape(shape)
        room = room[math.prod(shape) :]
        nodes = down.nodes[deep, None, :, None] * padded.shape[1] + across.nodes[None, wide, None]
        nodes = nodes.reshape(*shape[1:3], -1) * padded.shape[2]
        space = _Space(down, across, padded.ravel(), padded.shape[2], np.empty(_AT_ONCE * TIPS))
        _weigh(kind, weights, stress, centres, fields, nodes, a, c, sections, space, out.ravel())
        if correction:
            extra = correction(kind, a[:, :, None], c[:, None, :])[..., None, :] - 1
            out += extra * (out + centres[:, None, None, :fields, None])
        found[kind] = Weighed(out, a, c)
    return found


class _Space(NamedTuple):
    down: _Padding
    across: _Padding
    padded: Floats  # the stress at one place less that at its centre, flat
    width: int  # of one point in that
    means: Floats  # of some fields at each tip


@fused_kernel
def _pad(stress: Floats, centres: Floats, place: int, space: _Space) -> None:
    _, rows, columns, width = stress.shape
    down = space.down
    across = space.across
    for field in range(0, width, 4):
        at = field
        centre = quads.load(centres, place * width + field)
        for row in range(len(down.lower)):
            low = (place * rows + down.lower[row]) * columns * width + field
            high = (place * rows + down.upper[row]) * columns * width + field
            v = down.weight[row]
            for column in range(len(across.lower)):
                left = across.lower[column] * width
                right = across.upper[column] * width
                near = quads.load(stress, low + left)
                far = quads.load(stress, high + left)
                u = across.weight[column]
                if u != 0.0:
                    near = near + u * (quads.load(stress, low + right) - near)
                    far = far + u * (quads.load(stress, high + right) - far)
                quads.store(space.padded, at, (near - centre) + v * (far - near))
                at += space.width


@hot_kernel
def _tilt(weights: _Weights, crack: Crack, section: Section) -> tuple[int, Quad, Quad, Quad]:
    """The nearest aspect, and the plane over u and v that moves its shares' mean to the arms."""
    log_aspect = math.log(crack.a / crack.c)
    middle = len(weights.shares) // 2
    aspect = min(max(middle + round(log_aspect / LOG_ASPECT_STEP), 0), 2 * middle)
    wanted = arms(crack, log_aspect, section)
    at = aspect * 5 * TIPS
    mean_u = quads.load(weights.moments, at)
    mean_v = quads.load(weights.moments, at + TIPS)
    uu = quads.load(weights.moments, at + 2 * TIPS)
    uv = quads.load(weights.moments, at + 3 * TIPS)
    vv = quads.load(weights.moments, at + 4 * TIPS)
    miss_u = (1.0 / crack.a) * quads.quad_of(*wanted.x) - mean_u
    miss_v = (1.0 / crack.c) * quads.quad_of(*wanted.y) - mean_v
    slope_u = uu * miss_u + uv * miss_v
    slope_v = uv * miss_u + vv * miss_v
    return aspect, 1.0 - slope_u * mean_u - slope_v * mean_v, slope_u, slope_v


@fused_kernel
def _set_means(
    weights: _Weights,
    tilt: tuple[int, Quad, Quad, Quad],
    stress: Floats,
    nodes: Ints,
    means: Floats,
) -> None:
    """Weigh the `_AT_ONCE` fields that follow each node's index in `stress`."""
    aspect, level, slope_u, slope_v = tilt
    m0 = m1 = m2 = m3 = m4 = m5 = m6 = m7 = quads.quad_of(0.0, 0.0, 0.0, 0.0)
    for node in range(len(nodes)):
        plane = level + weights.u[node] * slope_u + weights.v[node] * slope_v
        shares = quads.load(weights.shares, (aspect * len(nodes) + node) * TIPS) * plane
        at = max(nodes[node], 0)  # spares the tests for negative indices
        s0 = stress[at]
        s1 = stress[at + 1]
        s2 = stress[at + 2]
        s3 = stress[at + 3]
        s4 = stress[at + 4]
        s5 = stress[at + 5]
        s6 = stress[at + 6]
        s7 = stress[at + 7]
        m0 = m0 + s0 * shares
        m1 = m1 + s1 * shares
        m2 = m2 + s2 * shares
        m3 = m3 + s3 * shares
        m4 = m4 + s4 * shares
        m5 = m5 + s5 * shares
        m6 = m6 + s6 * shares
        m7 = m7 + s7 * shares
    for field, mean in enumerate((m0, m1, m2, m3, m4, m5, m6, m7)):
        quads.store(means, field * TIPS, mean)


@entry_kernel
def _weigh(
    kind: int,
    weights: _Weights,
    stress: Floats,
    centres: Floats,
    fields: int,
    nodes: Ints,
    a: Floats,
    c: Floats,
    sections: Floats,
    space: _Space,
    out: Singles,
) -> None:
    at = 0
    for place in range(len(stress)):
        section = Section(math.inf, sections[place, 0], math.inf, sections[place, 1])
        _pad(stress, centres, place, space)
        for row in range(a.shape[1]):
            for column in range(c.shape[1]):
                tilt = _tilt(weights, Crack(kind, a[place, row], c[place, column]), section)
                for field in range(0, fields, _AT_ONCE):
                    _set_means(weights, tilt, space.padded[field:], nodes[row, column], space.means)
                    for index in range(TIPS * min(fields - field, _AT_ONCE)):
                        out[np.uint64(at)] = space.means[index]
                        at += 1
