"""The POD of an inspection: a default curve, a constant or a table."""

from collections.abc import Iterator
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from probfm.inspection import schedule
from probfm.inspection.default_curves import DEFAULT_PODS
from probfm.inspection.hard_alpha import ULTRASONIC_PODS, ultrasonic_pod
from probfm.inspection.schedule import MEASURES, Pod
from probfm.io.deck import values as v
from probfm.io.deck.doubts import Doubtful
from probfm.io.deck.section import Problem, Raw, Section, exactly_one
from probfm.io.deck.tabular import Tabular, uniform

_READING_ERROR = 0.005  # of a POD that was taken from a graph
_ROWS_OF_A_STEP = 4
_FIT_A_CURVE = "'probfm fit --pod' makes a curve from the results of a trial"

Chance = Annotated[
    v.Number,
    v.must(
        lambda p: 0 <= p <= 1,
        "a POD must be from 0 to 1; give fractions, or head the column 'pod [%]'",
    ),
]
_Size = Annotated[v.Coordinate, v.not_negative]


class PodRow(Section):
    length: _Size | None = Field(
        None,
        description="the crack's length along the surface; give this, 'depth', 'area' or "
        "'diameter'",
    )
    depth: _Size | None = Field(None, description="the crack's depth")
    area: v.Area | None = Field(None, description="the crack's area")
    diameter: _Size | None = Field(
        None, description="the diameter of a circle with the same area as the crack"
    )
    pod: Chance = Field(
        description="the probability of detecting a crack of this size, from 0 to 1"
    )

    @classmethod
    def conflicts(cls, raw: Raw) -> Iterator[Problem]:
        return exactly_one(raw, "length", "depth", "area", "diameter")


class PodTable(Doubtful):
    table: Annotated[list[PodRow], Tabular(), uniform] = Field(
        description="the POD against one measure of the crack's size"
    )

    def problems(self) -> Iterator[Problem]:
        if (np.diff(self.build().sizes) == 0).any():
            remedy = f"for a step, make the sizes differ slightly. {_FIT_A_CURVE}"
            yield ("table",), f"gives one size twice; {remedy}"

    def doubts(self) -> Iterator[str]:
        pods = self.build().values
        falls = (np.maximum.accumulate(pods) - pods).max() > _READING_ERROR
        if {*pods} == {0, 1} and (falls or len(pods) > _ROWS_OF_A_STEP):
            yield (
                "the POD is only ever 0 or 1, which looks like the hits and misses of a trial, "
                f"and is used as a curve. {_FIT_A_CURVE}."
            )
        elif falls:
            yield f"the POD falls as the size grows. Check the table. {_FIT_A_CURVE}."

    @property
    def measure(self) -> str:
        """The key by which the rows give the crack's size."""
        return next(name for name in MEASURES if name in self.table[0].model_fields_set)

    def build(self) -> Pod:
        points = sorted((getattr(row, self.measure), row.pod) for row in self.table)
        sizes, pods = np.array(points).T
        return Pod(MEASURES.index(self.measure), sizes.copy(), pods.copy())


def constant_pod(chance: float) -> Pod:
    return Pod(schedule.DIAMETER, np.zeros(1), np.array([chance]))


_Name = Literal["fpi_directed", "fpi_full_field", "eci_half_threshold", "eci_threshold"]
PodChoice = Annotated[str | float | PodTable, v.Either(word=_Name, number=Chance, section=PodTable)]
_AnyName = Literal[_Name, "ut_1fbh", "ut_2fbh", "ut_3fbh", "ut_3fbh_half"]
AnyPod = Annotated[str | float | PodTable, v.Either(word=_AnyName, number=Chance, section=PodTable)]


def pod_of(choice: str | float | PodTable) -> Pod:
    if isinstance(choice, str):
        return ultrasonic_pod(choice) if choice in ULTRASONIC_PODS else DEFAULT_PODS[choice]
    return choice.build() if isinstance(choice, PodTable) else constant_pod(choice)
