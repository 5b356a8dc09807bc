"""The `fracture.solutions` section: a user's tables of stress intensity factors."""

from collections.abc import Iterator
from typing import Annotated

from pydantic import Field

from probfm.fracture.geometry.user_tables import FactorPoint, user_tables
from probfm.fracture.model import UserTables
from probfm.io.deck import values as v
from probfm.io.deck.section import Problem, Section
from probfm.io.deck.tabular import Tabular, uniform

_Factor = Annotated[v.Number, v.between(0.001, 100)]


class SolutionRow(Section):
    aspect_ratio: v.AspectRatio = Field(description="the ratio a/c of the crack's semi-axes")
    depth_ratio: Annotated[v.Number, v.between(0, 1)] = Field(
        0.0,
        description="the ratio of a to the depth of an embedded crack's centre, or to the plate's "
        "thickness for other cracks",
    )
    y_a: _Factor = Field(
        description="the geometry factor K / (σ √(π a)) at the tip of the semi-axis a"
    )
    y_c: _Factor = Field(
        description="the geometry factor K / (σ √(π a)) at the tip of the semi-axis c"
    )
    y_gradient: _Factor | None = Field(
        None,
        description="the geometry factor of a gradient, K / (2a dσ/dx √(π a)), at the tip of a",
    )
    f_a: _Factor = Field(1.0, description="a factor on 'y_a' for the effect of a nearby surface")
    f_c: _Factor = Field(1.0, description="a factor on 'y_c' for the effect of a nearby surface")
    f_gradient: _Factor = Field(
        1.0, description="a factor on 'y_gradient' for the effect of a nearby surface"
    )


_Rows = Annotated[list[SolutionRow], Tabular(), uniform]


class SolutionsSection(Section):
    embedded: _Rows | None = Field(
        None, description="the table of geometry factors of an embedded crack"
    )
    surface: _Rows | None = Field(
        None, description="the table of geometry factors of a surface crack"
    )
    corner: _Rows | None = Field(
        None, description="the table of geometry factors of a corner crack"
    )

    def problems(self) -> Iterator[Problem]:
        if not any(rows for _, rows in self):
            yield (), "needs embedded, surface or corner"
        for name, rows in self:
            pairs = {(row.aspect_ratio, row.depth_ratio) for row in rows or []}
            grid_size = len({a for a, _ in pairs}) * len({d for _, d in pairs})
            if rows and not len(rows) == len(pairs) == grid_size:
                yield (name,), "needs exactly one row for each pair of aspect_ratio and depth_ratio"
            if rows and name != "embedded" and rows[0].y_gradient:
                yield (name,), "y_gradient is for embedded cracks only; remove it"

    def build(self) -> UserTables:
        return user_tables(
            embedded=_points(self.embedded),
            surface=_points(self.surface),
            corner=_points(self.corner),
        )


def _points(rows: list[SolutionRow] | None) -> list[FactorPoint]:
    return [
        FactorPoint(
            aspect_ratio=row.aspect_ratio,
            depth_ratio=row.depth_ratio,
            y_a=row.y_a * row.f_a,
            y_c=row.y_c * row.f_c,
            y_gradient=(row.y_gradient or 0.0) * row.f_gradient,
        )
        for row in rows or []
    ]
