"""Users' stress intensity tables, in the form of Amann 2017, eqs. 2.9 and 2.10."""

from collections.abc import Iterator
from typing import Annotated

import numpy as np
from pydantic import Field

from probfm.fracture.model import UserTables
from probfm.io.deck import values as v
from probfm.io.deck.section import Problem, Section
from probfm.io.deck.tabular import Tabular, uniform
from probfm.numerics.arrays import Floats
from probfm.numerics.lookup import two_or_more

_Factor = Annotated[v.Number, v.between(0.001, 100)]


class SolutionRow(Section):
    aspect_ratio: v.AspectRatio = Field(description="a/c")
    depth_ratio: Annotated[v.Number, v.between(0, 1)] = Field(
        0.0, description="a over the centre's depth or, at the surface, over the plate's thickness"
    )
    y_a: _Factor = Field(description="K / (σ √(π a)) at the a tip")
    y_c: _Factor = Field(description="the same at the c tip")
    y_gradient: _Factor | None = Field(None, description="K / (2a dσ/dx √(π a)) at the a tip")
    f_a: _Factor = Field(1.0, description="a factor on y_a for the nearby surface")
    f_c: _Factor = Field(1.0, description="the same on y_c")
    f_gradient: _Factor = Field(1.0, description="the same on y_gradient")


_Rows = Annotated[list[SolutionRow], Tabular(), uniform]


class SolutionsSection(Section):
    embedded: _Rows | None = Field(None, description="the factors of an embedded crack")
    surface: _Rows | None = Field(None, description="those of a surface crack")
    corner: _Rows | None = Field(None, description="those of a corner crack")

    def problems(self) -> Iterator[Problem]:
        if not any(rows for _, rows in self):
            yield (), "needs embedded, surface or corner"
        for name, rows in self:
            places = {(row.aspect_ratio, row.depth_ratio) for row in rows or []}
            whole = len({a for a, _ in places}) * len({d for _, d in places})
            if rows and not len(rows) == len(places) == whole:
                yield (name,), "needs exactly one row for each pair of aspect_ratio and depth_ratio"
            if rows and name != "embedded" and rows[0].y_gradient:
                yield (name,), "y_gradient is for embedded cracks only; remove it"

    def build(self) -> UserTables:
        tables = [_table(rows or []) for _, rows in self]
        aspects, depths = (two_or_more(np.concatenate(tables)[:, column]) for column in (0, 1))
        factors = np.zeros((3, 3, len(aspects), len(depths)))
        ranges = np.zeros((3, 3))
        for kind, table in enumerate(tables):
            own_aspects = np.unique(table[:, 0])
            own_depths = np.unique(table[:, 1])
            if not len(table):
                continue
            ranges[kind] = own_aspects[0], own_aspects[-1], own_depths[-1]
            for which in range(3):
                grid = table[:, 2 + which].reshape(len(own_aspects), -1)
                grid = np.array([np.interp(depths, own_depths, row) for row in grid])
                factors[kind, which].T[:] = [np.interp(aspects, own_aspects, c) for c in grid.T]
        given = (bool(self.embedded), bool(self.surface), bool(self.corner))
        return UserTables(given, aspects, depths, factors, ranges)


def _table(rows: list[SolutionRow]) -> Floats:
    values = sorted(
        (
            np.log(r.aspect_ratio),
            r.depth_ratio,
            r.y_a * r.f_a,
            r.y_c * r.f_c,
            (r.y_gradient or 0.0) * r.f_gradient,
        )
        for r in rows
    )
    return np.array(values).reshape(-1, 5)
