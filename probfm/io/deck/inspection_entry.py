"""An entry of the `inspections` section: when it inspects, where, and with what POD."""

import math
from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise
from typing import Annotated, Literal

import numpy as np
from pydantic import BeforeValidator, Field, PlainValidator

from probfm.inspection import schedule
from probfm.inspection.coverage import FACINGS, Coverage
from probfm.inspection.hard_alpha import ULTRASONIC_PODS
from probfm.inspection.schedule import Inspection, Pod
from probfm.io.deck import values as v
from probfm.io.deck.inspection import AnyPod, pod_of
from probfm.io.deck.scatter import RandomNumber, distribution_of
from probfm.io.deck.section import Problem, Raw, Section, exactly_one, nested
from probfm.numerics.distributions import median

_MOST_INSPECTIONS = 10_000
_MOST_PLANNED = 50
_WHEN_KEYS = ("at", "every", "shop_visits")
_PLACE_KEYS = ("regions", "radius", "axial", "facing", "dead_zone", "max_depth")

_Time = Annotated[
    v.Number,
    v.must(
        lambda cycles: cycles > 0,
        "must be after cycle 0: an inspection at manufacture earns no credit (AC 33.70-5, F.3.2)",
    ),
]


def _not_random(value: object) -> object:
    if nested(value, "distribution"):
        raise ValueError("takes fixed cycles; give a random one as shop_visits, with 'once: true'")
    return value


def _count_or_auto(value: object) -> int | str:
    text = str(value).strip().lower()
    if text in ("auto", "true", "yes"):
        return "auto"
    with suppress(ValueError):
        if (count := v.number(value)) in range(1, _MOST_PLANNED + 1):
            return int(count)
    raise ValueError(f"must be auto, or a number of inspections from 1 to {_MOST_PLANNED}")


_Plan = Annotated[int | str, PlainValidator(_count_or_auto), v.Kind("whole number or auto")]
_Facing = Literal["inward", "outward", "axial_minus", "axial_plus", "hoop"]
_not_empty = v.must(len, "is empty; name one or more, or remove the key")


class InspectionSection(Section):
    at: Annotated[list[_Time], v.one_or_more, BeforeValidator(_not_random)] | None = Field(
        None,
        description="the cycles at which to inspect; give this, 'every', 'shop_visits' or 'plan'",
    )
    every: _Time | None = Field(
        None, description="the fixed interval between inspections, in cycles"
    )
    shop_visits: RandomNumber | None = Field(
        None, description="the cycles between shop visits, at which the part can be inspected"
    )
    plan: _Plan | None = Field(
        None,
        description="the number of inspections that probfm is to schedule for the least risk; "
        "'auto' finds the fewest that meet the limits or, with 'shop_visits', the longest "
        "'soft_time' that does",
    )
    soft_time: _Time | None = Field(
        None,
        description="the part is inspected at a shop visit only if this many cycles have passed "
        "since its last inspection",
    )
    hard_time: Annotated[_Time, v.above("soft_time", or_equal=True)] | None = Field(
        None,
        description="the part is inspected this many cycles after its last inspection, even "
        "without a shop visit",
    )
    piece_part: RandomNumber | None = Field(
        None,
        description="the cycles between visits at which the part is fully disassembled; it is "
        "then inspected whatever the 'soft_time'",
    )
    once: bool | None = Field(
        None,
        description="whether a part gets only the first inspection that its shop visits bring; "
        "by default false",
    )
    fraction: Annotated[v.Number, v.between(0, 1)] = Field(
        1.0, description="the fraction of the fleet that gets these inspections"
    )
    pod: AnyPod = Field(
        description="the probability of detection: the name of a built-in curve, a constant, or "
        "{table: …}"
    )
    surface_only: bool | None = Field(
        None,
        description="whether the inspection finds only cracks that are open to a surface; by "
        "default true for the fpi (penetrant) and eci (eddy current) curves, and otherwise false",
    )
    corner_length: Literal["longer", "sum"] = Field(
        "longer",
        description="the length of a corner crack at which the POD is read: the longer of its "
        "lengths on the two faces, or their sum",
    )
    regions: Annotated[list[v.Text], v.one_or_more, _not_empty] | None = Field(
        None,
        description="the names of the regions that are inspected; 'rest' is what lies in no region",
    )
    radius: v.Interval | None = Field(
        None, description="the inner and outer radius of what is inspected, as [low, high]"
    )
    axial: v.Interval | None = Field(
        None, description="the range of the axial coordinate that is inspected, as [low, high]"
    )
    facing: Annotated[list[_Facing], v.one_or_more, _not_empty] | None = Field(
        None,
        description="the directions in which the inspected surfaces face; a bore faces inward "
        "and a rim outward",
    )
    dead_zone: Annotated[v.Coordinate, v.not_negative] | None = Field(
        None, description="the depth below the surface within which no crack is detected"
    )
    max_depth: Annotated[v.Length, v.above("dead_zone")] | None = Field(
        None, description="the depth beyond which no crack is detected"
    )

    @classmethod
    def conflicts(cls, raw: Raw) -> Iterator[Problem]:
        says_when = any(key in raw for key in _WHEN_KEYS)
        yield from exactly_one(raw, *(_WHEN_KEYS if says_when else (*_WHEN_KEYS, "plan")))
        for key in ("at", "every", "soft_time"):
            if key in raw and "plan" in raw:
                yield (key,), "is for the plan to find; remove it or plan, or give it its own entry"
        for key in ("soft_time", "hard_time", "piece_part", "once"):
            if key in raw and "shop_visits" not in raw:
                yield (key,), "has no effect without shop_visits; remove it"

    def problems(self) -> Iterator[Problem]:
        if any(later <= earlier for earlier, later in pairwise(self.at or [])):
            yield ("at",), "must rise, with no cycle twice"
        if self.shop_visits and isinstance(self.plan, int):
            yield ("plan",), "takes no number with shop_visits; auto finds the longest soft time"
        for key in ("dead_zone", "max_depth"):
            if getattr(self, key) and self.is_surface_only:
                yield (key,), "is for embedded cracks, and this inspection sees none; remove it"

    def problems_within(self, cycles: int) -> Iterator[Problem]:
        """The problems that show only against the service life in cycles."""
        intervals = (self.every, self.hard_time, self.shop_visits, self.piece_part)
        shortest = min(median(distribution_of(interval or math.inf)) for interval in intervals)
        if cycles / shortest > _MOST_INSPECTIONS:
            yield (), f"makes over {_MOST_INSPECTIONS:,} inspections or visits; check the interval"
        if isinstance(self.plan, int) and self.plan >= cycles:
            yield ("plan",), f"must be less than cycles, which is {cycles}"

    @property
    def is_planned(self) -> bool:
        """Whether probfm is to choose the cycles of these inspections."""
        return bool(self.plan)

    @property
    def digitised_pod(self) -> str | None:
        """The name of its POD curve, if that was read off a figure."""
        return self.pod if isinstance(self.pod, str) and self.pod in ULTRASONIC_PODS else None

    @property
    def is_surface_only(self) -> bool:
        is_surface_method = isinstance(self.pod, str) and not self.digitised_pod
        return is_surface_method if self.surface_only is None else self.surface_only

    @property
    def place_keys(self) -> list[str]:
        """The given keys that limit the inspection to a part of the component."""
        return [key for key in _PLACE_KEYS if getattr(self, key) is not None]

    @property
    def coverage(self) -> Coverage:
        least_radius, most_radius = self.radius or (-math.inf, math.inf)
        least_axial, most_axial = self.axial or (-math.inf, math.inf)
        return Coverage(
            least_radius=least_radius,
            most_radius=most_radius,
            least_axial=least_axial,
            most_axial=most_axial,
            dead_zone=self.dead_zone or 0.0,
            max_depth=self.max_depth or math.inf,
            facings=sum({1 << FACINGS.index(way) for way in self.facing or FACINGS}),
        )

    def build(self, cycles: int) -> Inspection:
        """The entry in the form that the samplers take, for a life of so many cycles."""
        pod = pod_of(self.pod)
        if pod.measure == schedule.LENGTH and self.corner_length == "sum":
            pod = Pod(schedule.BOTH_LEGS, pod.sizes, pod.values)
        times = np.arange(self.every, cycles, self.every).tolist() if self.every else self.at
        return Inspection(
            pod=pod,
            surface_only=self.is_surface_only,
            fraction=self.fraction,
            times=times or [],
            visits=distribution_of(self.shop_visits) if self.shop_visits else None,
            soft_time=self.soft_time or 0.0,
            hard_time=self.hard_time or math.inf,
            piece_part=distribution_of(self.piece_part) if self.piece_part else None,
            once=bool(self.once),
            coverage=self.coverage,
        )
