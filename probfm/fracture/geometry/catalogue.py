"""The table of crack geometries, and the kernels that pick a geometry by a crack's kind.

A new geometry is a module with a `Geometry`. Import it here, and add it at the end of `GEOMETRIES`.
"""

from collections.abc import Callable
from typing import TypeVar

import numpy as np

from probfm.fracture import model as m
from probfm.fracture.geometry import corner, embedded, surface, tabulated, through
from probfm.fracture.model import Crack, Rules, Section, Solution
from probfm.numerics.compiled.jit import hot_kernel, kernel
from probfm.numerics.compiled.lanes import where

# A crack's kind is its place in this table. `probfm.fracture.model` names the first six places.
GEOMETRIES = (
    embedded.GEOMETRY,
    surface.GEOMETRY,
    corner.GEOMETRY,
    through.CENTRE_GEOMETRY,
    through.SIDE_EDGE_GEOMETRY,
    through.FRONT_EDGE_GEOMETRY,
)

# Columns of that table, which kernels can index by kind.
TYPE_NAMES = tuple(geometry.name for geometry in GEOMETRIES)
OUTLINE_OF = np.array([geometry.outline for geometry in GEOMETRIES])
ORIGIN_OF = np.array([geometry.origin for geometry in GEOMETRIES])
AREA_FACTORS = np.array([geometry.area_factor for geometry in GEOMETRIES])
TIPS_AT_SURFACE = np.array([geometry.tips_at_surface for geometry in GEOMETRIES])

# The values of `crack.type` in a deck. A crack cannot start as a through crack from an edge.
INITIAL_TYPES = tuple(geometry.name for geometry in GEOMETRIES if geometry.outline <= m.THROUGH)


def outline_named(name: object) -> int | None:
    """The outline of the geometry with that name, or None if there is none."""
    return next((geometry.outline for geometry in GEOMETRIES if geometry.name == name), None)


Value = TypeVar("Value")
GeometryKernel = Callable[[float, float, float, Section], Value]
Dispatch = Callable[[int, float, float, float, Section], Value]


def _branch(
    kind: int, chosen: GeometryKernel[Value], otherwise: Dispatch[Value] | None, inline: bool
) -> Dispatch[Value]:
    """A kernel that calls `chosen` for one kind of crack, and leaves the rest to `otherwise`."""

    def last(_: int, a: float, c: float, log_aspect: float, section: Section) -> Value:
        return chosen(a, c, log_aspect, section)

    def either(crack_kind: int, a: float, c: float, log_aspect: float, section: Section) -> Value:
        if crack_kind == kind:
            return chosen(a, c, log_aspect, section)
        return otherwise(crack_kind, a, c, log_aspect, section)  # type: ignore[misc]

    branch: Dispatch[Value] = either if otherwise else last
    # Cached machine code is linked by name, so no two branches may share one.
    branch.__qualname__ = f"{chosen.__name__}_of_kind_{kind}"
    return kernel(branch, inline=inline)


def _dispatch(kernels: list[GeometryKernel[Value]], inlined: list[bool]) -> Dispatch[Value]:
    """Chain one kernel for each kind into `if kind == 0: ... elif kind == 1: ...`.

    The kinds that are `inlined` come first, and are copied into the caller. All the others share
    one compiled function.
    """
    order = sorted(range(len(kernels)), key=lambda kind: not inlined[kind])
    first_shared = next(kind for kind in order if not inlined[kind])
    chain = None
    for kind in reversed(order):
        chain = _branch(kind, kernels[kind], chain, inline=kind != first_shared)
    assert chain
    return chain


_solution_by_kind = _dispatch(
    [geometry.solution for geometry in GEOMETRIES], [geometry.inlined for geometry in GEOMETRIES]
)
centroids = _dispatch([geometry.centroids for geometry in GEOMETRIES], [False] * len(GEOMETRIES))


@hot_kernel
def solution(rules: Rules, crack: Crack, log_aspect: float, section: Section) -> Solution:
    """K per unit of uniform stress, from the user's table if there is one for this kind.

    `log_aspect` is ln(a/c), which every caller has worked out already.
    """
    if tabulated.is_given(rules.user_tables, crack.kind):
        return tabulated.solution(rules.user_tables, crack, log_aspect, section)
    return _solution_by_kind(crack.kind, crack.a, crack.c, log_aspect, section)


@hot_kernel
def depth_centroids(rules: Rules, crack: Crack, log_aspect: float, section: Section) -> m.Tips:
    """The x of each tip's centroid, unless the simplified model or a user's table replaces it."""
    if crack.kind == m.SURFACE and rules.substitute_plate:
        return surface.bending_centroids(crack.a, log_aspect, section)
    x = centroids(crack.kind, crack.a, crack.c, log_aspect, section).x
    if crack.kind == m.EMBEDDED and rules.user_tables.given[m.EMBEDDED]:
        along_a = tabulated.gradient_centroid(rules.user_tables, crack, log_aspect, section)
        along_a = where(along_a > 0.0, along_a, x[m.SECOND_A_TIP])
        return -along_a, along_a, x[m.C_TIP], x[m.SECOND_C_TIP]
    return x
