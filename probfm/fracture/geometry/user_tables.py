"""Put a user's geometry factors for every kind of crack on one grid, for `tabulated` to read."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from probfm.fracture.model import UserTables
from probfm.numerics.lookup import two_or_more


class FactorPoint(NamedTuple):
    """The geometry factors of one crack (Amann 2017, eqs. 2.9 and 2.10).

        K_a = (Y_a σ + Y_gradient 2a dσ/dx) √(π a),  K_c = Y_c σ √(π a)

    σ is the stress at the crack's centre. Each Y includes the effect of the nearby surface.
    """

    aspect_ratio: float  # a/c
    depth_ratio: float  # a over the depth of the centre, or over the thickness
    y_a: float
    y_c: float
    y_gradient: float  # 0 if it is not known


def user_tables(
    embedded: Sequence[FactorPoint], surface: Sequence[FactorPoint], corner: Sequence[FactorPoint]
) -> UserTables:
    """Each kind has either no points, or one for each pair of its aspect and depth ratios.

    The factors are linear in ln(a/c) and in the depth ratio, so the knots of the other kinds change
    none of them.
    """
    kinds = (embedded, surface, corner)
    every_point = [point for points in kinds for point in points]
    log_aspects = two_or_more(np.log([point.aspect_ratio for point in every_point]))
    depths = two_or_more(np.array([point.depth_ratio for point in every_point]))
    factors = np.zeros((len(kinds), 3, len(log_aspects), len(depths)))
    ranges = np.zeros((len(kinds), 3))
    for kind, points in enumerate(kinds):
        if not points:
            continue
        aspect_ratios, depth_ratios, *columns = np.array(sorted(points)).T
        known_aspects = np.log(np.unique(aspect_ratios))
        known_depths = np.unique(depth_ratios)
        ranges[kind] = known_aspects[0], known_aspects[-1], known_depths[-1]
        for table, column in zip(factors[kind], columns, strict=True):
            by_aspect = column.reshape(len(known_aspects), -1)
            by_depth = np.array([np.interp(depths, known_depths, row) for row in by_aspect]).T
            table.T[:] = [np.interp(log_aspects, known_aspects, row) for row in by_depth]
    given = (bool(embedded), bool(surface), bool(corner))
    return UserTables(given, log_aspects, depths, factors, ranges)
