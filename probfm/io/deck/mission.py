"""A mission as a table of the stress against depth, for `analysis: crack` and `surface`."""

from collections.abc import Iterator
from typing import Annotated

from pydantic import Field

from probfm.io.deck import values as v
from probfm.io.deck.section import Problem, Raw, Section
from probfm.io.deck.tabular import Tabular, uniform


class MissionRow(Section):
    time: v.Time | None = Field(
        None, description="the time of this point of the mission; give this or 'point'"
    )
    point: v.Whole | None = Field(None, description="the number of this point of the mission")
    temperature: v.Temperature | None = Field(
        None, description="the temperature at this point of the mission"
    )
    depth: Annotated[v.Coordinate, v.not_negative] = Field(
        0.0, description="the distance below the surface; leave it out for a uniform stress"
    )
    stress: v.Stress = Field(description="the elastic stress normal to the crack")

    @classmethod
    def conflicts(cls, raw: Raw) -> Iterator[Problem]:
        if "time" not in raw and "point" not in raw:
            yield (
                ("time",),
                "is missing; give the time of the mission point, or its number as point",
            )


MissionTable = Annotated[list[MissionRow], Tabular(), uniform]
