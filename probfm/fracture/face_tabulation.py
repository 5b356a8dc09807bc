"""Turn the stress on a `probfm.fracture.face_grid` into the tables of `probfm.fracture.faces`.

The sums themselves are in `probfm.fracture.face_integrals`.
"""

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from probfm.fracture.face_grid import Axis, Grid
from probfm.fracture.face_integrals import (
    FIELDS_AT_ONCE,
    NodeWeights,
    Padding,
    Scratch,
    integrate_faces,
)
from probfm.fracture.faces import FaceTables
from probfm.fracture.geometry.catalogue import GEOMETRIES
from probfm.fracture.geometry.interface import Correction
from probfm.fracture.model import TIPS
from probfm.numerics.arrays import Floats, Ints, Singles


@cache
def _padding(axis: Axis) -> Padding:
    if axis.uniform:
        only = np.zeros(1, dtype=np.int64)
        return Padding(
            lower=only,
            upper=only,
            weight=np.zeros(1),
            nodes=np.zeros((axis.count, 1), dtype=np.int64),
        )
    window = np.array(axis.spacing.window)
    lines = axis.lines
    padded = Axis(axis.spacing, axis.count + int(window[0]), axis.signed)
    lower = (np.searchsorted(lines, padded.lines, side="right") - 1).clip(0, len(lines) - 2)
    weight = (padded.lines - lines[lower]) / np.diff(lines)[lower]
    positive = 1 + np.arange(axis.count)[:, None] + window[0] - window
    halves = [-positive[:, ::-1]] * axis.signed + [np.zeros_like(positive[:, :1]), positive]
    return Padding(
        lower=lower, upper=lower + 1, weight=weight, nodes=padded.centre + np.hstack(halves)
    )


@cache
def _weights(kind: int, u: tuple[float, ...], v: tuple[float, ...]) -> NodeWeights:
    """A geometry's weights at the nodes u and v, with the moments that their correction needs."""
    shares = GEOMETRIES[kind].weights(np.array(u), np.array(v))
    shares = shares.reshape(*shares.shape[:2], -1).transpose(1, 2, 0)
    nodes = np.array(np.meshgrid(u, v, indexing="ij")).reshape(2, -1)
    mean = np.einsum("ant,kn->atk", shares, nodes)
    square = np.einsum("ant,kn,ln->atkl", shares, nodes, nodes)
    inverse = np.linalg.pinv(square - mean[..., None] * mean[..., None, :], hermitian=True)
    moments = np.concatenate([mean, inverse[..., [0, 0, 1], [0, 1, 1]]], axis=2).swapaxes(1, 2)
    return NodeWeights(
        u=nodes[0],
        v=nodes[1],
        shares=np.ascontiguousarray(shares),
        moments=np.ascontiguousarray(moments),
    )


class KindTables(NamedTuple):
    """The tables of one kind of crack, as `FaceTables.add` takes them."""

    values: Singles
    a: Floats
    c: Floats


def _levels(grid: Grid) -> dict[int, tuple[slice, slice]]:
    """The kinds of crack with the grid's origin, and the levels of a and c that each has."""
    last = slice(-1, None)
    every = slice(None)
    return {
        kind: (last if geometry.spans_thickness else every, last if geometry.spans_width else every)
        for kind, geometry in enumerate(GEOMETRIES)
        if geometry.origin == grid.origin
    }


def values_per_place(grid: Grid, fields: int) -> int:
    """The number of values in all the tables of one place."""
    rows = range(grid.x.count)
    columns = range(grid.y.count)
    cracks = sum(
        len(rows[a_levels]) * len(columns[c_levels])
        for a_levels, c_levels in _levels(grid).values()
    )
    return cracks * fields * TIPS


def tabulate(
    tables: FaceTables,
    grid: Grid,
    stress: Floats,
    largest: Floats,
    sections: Floats,
    correction: Correction | None = None,
) -> dict[int, Ints]:
    """Add the tables that `fill_tables` makes of any number of fields, and return their numbers."""
    fields = stress.shape[3]
    in_fours = np.zeros((*stress.shape[:3], fields + -fields % 4))
    in_fours[..., :fields] = stress
    storage = np.empty(len(stress) * values_per_place(grid, fields), np.float32)
    by_kind = fill_tables(grid, in_fours, fields, largest, sections, correction, storage)
    return {kind: tables.add(*kind_tables) for kind, kind_tables in by_kind.items()}


def fill_tables(
    grid: Grid,
    stress: Floats,
    fields: int,
    largest: Floats,
    sections: Floats,
    correction: Correction | None,
    storage: Singles,
) -> dict[int, KindTables]:
    """The tables of every kind of crack with the grid's origin, one after another in `storage`.

    `stress` is (places, x lines, y lines, fields), with spare fields up to a multiple of four.
    `largest` has each place's largest a and c, and `sections` its thickness and width.
    """
    down = _padding(grid.x)
    across = _padding(grid.y)
    centres = np.ascontiguousarray(stress[:, grid.x.centre, grid.y.centre])
    padded = np.zeros((len(down.lower), len(across.lower), fields + -fields % FIELDS_AT_ONCE))
    sections = np.ascontiguousarray(sections)
    by_kind = {}
    for kind, (a_levels, c_levels) in _levels(grid).items():
        weights = _weights(kind, tuple(grid.x.nodes), tuple(grid.y.nodes))
        a = largest[:, :1] * grid.x.levels[a_levels]
        c = largest[:, 1:] * grid.y.levels[c_levels]
        shape = (len(stress), a.shape[1], c.shape[1], fields, TIPS)
        out = storage[: math.prod(shape)].reshape(shape)
        storage = storage[math.prod(shape) :]
        # The index in `padded` of each node of each crack.
        row_starts = down.nodes[a_levels, None, :, None] * padded.shape[1]
        nodes = row_starts + across.nodes[None, c_levels, None]
        nodes = nodes.reshape(*shape[1:3], -1) * padded.shape[2]
        space = Scratch(
            down=down,
            across=across,
            padded=padded.ravel(),
            width=padded.shape[2],
            means=np.empty(FIELDS_AT_ONCE * TIPS),
        )
        integrate_faces(
            kind, weights, stress, centres, fields, nodes, a, c, sections, space, out.ravel()
        )
        if correction:
            extra = correction(kind, a[:, :, None], c[:, None, :])[..., None, :] - 1
            out += extra * (out + centres[:, None, None, :fields, None])
        by_kind[kind] = KindTables(out, a, c)
    return by_kind
