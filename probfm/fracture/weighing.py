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

from probfm import quads
from probfm.arrays import Floats, Ints, Singles
from probfm.fracture import model as m
from probfm.fracture.faces import FaceTables
from probfm.fracture.geometry.catalogue import GEOMETRIES, arms
from probfm.fracture.geometry.weights import LOG_ASPECT_STEP
from probfm.fracture.model import TIPS, Crack, Section
from probfm.jit import entry_kernel, hot_kernel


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

    def padding(self) -> tuple[Floats, Ints]:
        """The matrix that adds lines below the first level, and each level's nodes among them."""
        if self.uniform:
            return np.ones((1, 1)), np.zeros((self.count, 1), dtype=np.int64)
        window = np.array(self.spacing.window)
        padded = Axis(self.spacing, self.count + window[0], self.signed)
        matrix = [np.interp(padded.lines, self.lines, one) for one in np.eye(len(self.lines))]
        own = 1 + np.arange(self.count)[:, None] + window[0] - window
        halves = [-own[:, ::-1]] * self.signed + [np.zeros_like(own[:, :1]), own]
        return np.ascontiguousarray(np.transpose(matrix)), padded.centre + np.hstack(halves)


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


def tabulate(
    tables: FaceTables,
    grid: Grid,
    stress: Floats,
    largest: Floats,
    sections: Floats,
    correction: Correction | None = None,
) -> dict[int, Ints]:
    """Add the tables of every kind of crack with the grid's origin, and return their numbers.

    `stress` is (places, x lines, y lines, fields). `largest` has each place's largest a and c, and
    `sections` its thickness and width.
    """
    (down, rows), (across, columns) = grid.x.padding(), grid.y.padding()
    centre = stress[:, None, None, grid.x.centre, grid.y.centre]
    fields = (stress - centre).transpose(0, 3, 1, 2)
    padded = np.ascontiguousarray(down @ fields @ across.T)
    numbers = {}
    for kind, geometry in GEOMETRIES.items():
        if geometry.origin != grid.origin:
            continue
        weights = _weights(kind, tuple(grid.x.nodes), tuple(grid.y.nodes))
        deep = slice(-1, None) if geometry.spans_thickness else slice(None)
        wide = slice(-1, None) if geometry.spans_width else slice(None)
        a, c = largest[:, :1] * grid.x.levels[deep], largest[:, 1:] * grid.y.levels[wide]
        out = np.empty((len(stress), a.shape[1], c.shape[1], stress.shape[3], TIPS), np.float32)
        nodes = (
            rows[deep, None, :, None] * padded.shape[3] + columns[None, wide, None, :]
        ).reshape(a.shape[1], c.shape[1], -1)
        flat, tilted = padded.reshape(*padded.shape[:2], -1), np.empty((nodes.shape[2], TIPS))
        sections = np.ascontiguousarray(sections)
        _weigh(kind, weights, flat, nodes.astype(np.uint64), a, c, sections, tilted, out)
        if correction:
            extra = correction(kind, a[:, :, None], c[:, None, :])[..., None, :] - 1
            out += extra * (out + centre[..., None])
        numbers[kind] = tables.add(out, a, c)
    return numbers


@hot_kernel
def _tilt(weights: _Weights, crack: Crack, section: Section, tilted: Floats) -> None:
    """Multiply the nearest aspect's shares by the plane that moves their mean to the arms."""
    log_aspect, middle = math.log(crack.a / crack.c), len(weights.shares) // 2
    aspect = min(max(middle + round(log_aspect / LOG_ASPECT_STEP), 0), 2 * middle)
    wanted = arms(crack, log_aspect, section)
    at = aspect * 5 * TIPS
    mean_u, mean_v = quads.load(weights.moments, at), quads.load(weights.moments, at + TIPS)
    uu, uv = quads.load(weights.moments, at + 2 * TIPS), quads.load(weights.moments, at + 3 * TIPS)
    vv = quads.load(weights.moments, at + 4 * TIPS)
    miss_u = (1.0 / crack.a) * quads.quad_of(*wanted.x) - mean_u
    miss_v = (1.0 / crack.c) * quads.quad_of(*wanted.y) - mean_v
    slope_u, slope_v = uu * miss_u + uv * miss_v, uv * miss_u + vv * miss_v
    level, at = 1.0 - slope_u * mean_u - slope_v * mean_v, aspect * len(tilted) * TIPS
    for node in range(len(tilted)):
        plane = level + weights.u[node] * slope_u + weights.v[node] * slope_v
        quads.store(tilted, TIPS * node, quads.load(weights.shares, at + TIPS * node) * plane)


@entry_kernel
def _weigh(
    kind: int,
    weights: _Weights,
    stress: Floats,
    nodes: Ints,
    a: Floats,
    c: Floats,
    sections: Floats,
    tilted: Floats,
    out: Singles,
) -> None:
    for place in range(len(stress)):
        section = Section(math.inf, sections[place, 0], math.inf, sections[place, 1])
        for row in range(a.shape[1]):
            for column in range(c.shape[1]):
                _tilt(weights, Crack(kind, a[place, row], c[place, column]), section, tilted)
                for field in range(stress.shape[1]):
                    mean = quads.quad_of(0.0, 0.0, 0.0, 0.0)
                    for node in range(len(tilted)):
                        value = stress[place, field, nodes[row, column, node]]
                        mean = mean + value * quads.load(tilted, TIPS * node)
                    for tip, own in enumerate(quads.lanes(mean)):
                        out[place, row, column, field, tip] = own
