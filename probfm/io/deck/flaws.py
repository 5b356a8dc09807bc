"""The `flaws` and `indications` sections."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import AfterValidator, Field

from probfm import units
from probfm.io.deck import values as v
from probfm.io.deck.inspection import Chance, PodTable
from probfm.io.deck.scatter import RandomAspect, RandomLength, RandomNumber
from probfm.io.deck.section import Problem, Raw, Section, exactly_one, nested
from probfm.io.deck.tabular import Tabular, uniform
from probfm.numerics.distributions import Curve


def _never_rising(rows: list[Any]) -> list[Any]:
    rows = sorted(rows, key=lambda row: row.size)
    if len({row.exceedance.dimension for row in rows}) > 1:
        raise ValueError("must count every row's exceedance per the same kind of amount")
    for first, second in pairwise(rows):
        if second.size == first.size or second.exceedance.value > first.exceedance.value:
            raise ValueError(
                "an exceedance curve must not rise with size, nor give a size twice, but it does "
                f"at {second.size * 1e3:.4g} mm; give the number that are larger than each size"
            )
    return rows


never_rising = AfterValidator(_never_rising)


def exceedance_curve(rows: list[Any]) -> Curve:
    sizes, counts = np.array([(row.size, row.exceedance.value) for row in rows]).T
    return Curve(sizes.copy(), counts / counts[0])


class ExceedanceRow(Section):
    area: v.Area | None = Field(None, description="a flaw's area")
    diameter: v.Length | None = Field(None, description="the diameter of the circle of that area")
    exceedance: Annotated[v.Amount, v.OneOf((units.PER_VOLUME, units.PER_MASS))] = Field(
        description="the number of larger flaws, such as '0.1 /m^3' or '2 per million lb'"
    )

    @classmethod
    def conflicts(cls, raw: Raw) -> Iterator[Problem]:
        return exactly_one(raw, "area", "diameter")

    @property
    def size(self) -> float:
        return self.diameter or math.sqrt(4 * (self.area or 0) / math.pi)


_BILLET = "3 for a billet over 10 in across, or 2 for one of 5 to 10 in"
_FORGING = "3, 2 or 1"
_HOLE = "the number of the flat-bottom hole"


class Exceedance(Section):
    table: Annotated[list[ExceedanceRow], Tabular(), never_rising] | None = Field(
        None, description="the exceedance curve"
    )
    default: Literal["hard_alpha"] | None = Field(
        None, description="or else a curve of AC 33.70-3, Table C-2, for titanium"
    )
    billet: Annotated[v.Whole, v.must(lambda n: n in (2, 3), f"must be {_BILLET}")] | None = Field(
        None, description=f"{_HOLE} of the billet's inspection: {_BILLET}"
    )
    forging: Annotated[v.Whole, v.must(lambda n: 1 <= n <= 3, f"must be {_FORGING}")] | None = (
        Field(None, description=f"that of the forging's inspection: {_FORGING}")
    )
    extrapolate: bool | None = Field(
        None, description="whether a table goes on beyond its last size, as a default curve does"
    )
    material_density: v.Density | None = Field(
        None, description="for a curve per mass; by default the ring's"
    )

    @classmethod
    def conflicts(cls, raw: Raw) -> Iterator[Problem]:
        yield from exactly_one(raw, "table", "default")
        for key, choices in (("billet", _BILLET), ("forging", _FORGING)):
            if "default" in raw and key not in raw:
                yield (key,), f"is missing; give {_HOLE} of the {key}'s inspection: {choices}"
            elif "default" not in raw and key in raw:
                yield (key,), "chooses among the default curves; remove it"
        if "default" in raw and "extrapolate" in raw:
            yield ("extrapolate",), "is for a table, since a default curve always is; remove it"

    def problems(self) -> Iterator[Problem]:
        counts = [row.exceedance.value for row in self.table or []]
        if self.extrapolate and (len(counts) < 2 or counts[-1] == counts[-2]):
            yield ("extrapolate",), "needs a table that falls between its last two rows"


class Threshold(Section):
    threshold: v.Length = Field(description="the KSR above which a flaw is seen")


def _pod_section(value: Any) -> type[Section]:
    return Threshold if isinstance(value, Threshold) or nested(value, "threshold") else PodTable


UltrasonicPod = Annotated[
    float | Threshold | PodTable,
    v.Either(number=Chance, section=Threshold | PodTable, pick=_pod_section),
]


class Database(Section):
    ksr: Annotated[list[v.Length], Tabular("ksr")] = Field(description="every indication's KSR")
    volume: v.Volume = Field(description="the volume of all the forgings that were inspected")


class AcceptanceSection(Section):
    pod: UltrasonicPod = Field(description="the POD of the acceptance inspection")
    limit: v.Length | None = Field(None, description="the KSR above which a forging is scrapped")
    noise_threshold: v.Length | None = Field(
        None, description="the least KSR that the scan of this component would show"
    )
    correlated: bool = Field(
        True, description="whether a flaw has the same conversion factor as in the database"
    )


class Ultrasonic(Section):
    database: Database | None = Field(None, description="the indications found in production")
    density: v.PerVolume | None = Field(None, description="or else their number per volume")
    ksr: RandomLength | None = Field(None, description="and the distribution of their KSR")
    conversion: RandomNumber = Field(description="the true diameter over the KSR")
    database_pod: UltrasonicPod = Field(
        description="the POD of the inspections that found them; 1 if none was missed"
    )
    pod_floor: v.Probability | None = Field(None, description="the least value of that POD")
    smallest: v.Length | None = Field(None, description="the true diameter below which none count")
    acceptance: AcceptanceSection | None = Field(None, description="the inspection of each forging")
    assessment: Literal["design", "clean_scan"] | None = Field(
        None, description="by default design, or clean_scan if there are indications"
    )

    @classmethod
    def conflicts(cls, raw: Raw) -> Iterator[Problem]:
        for key in ("density", "ksr"):
            yield from exactly_one(raw, "database", key)

    def problems(self) -> Iterator[Problem]:
        if isinstance(self.database_pod, Threshold) and not (self.pod_floor or self.smallest):
            problem = "falls to 0 for small flaws, whose number then has no bound"
            yield ("database_pod",), f"{problem}; give pod_floor or smallest beside it"
        for key, pod in (("database_pod", self.database_pod), ("acceptance", self.acceptance)):
            table = getattr(pod, "pod", pod)
            if (
                isinstance(table, PodTable)
                and {"length", "depth"} & table.table[0].model_fields_set
            ):
                yield (key,), "needs its POD by the true diameter or area"


class RadialRow(Section):
    radius: Annotated[v.Coordinate, v.not_negative] | None = Field(None, description="the radius")
    relative_radius: Annotated[v.Number, v.between(0, 0.5)] | None = Field(
        None, description="the radius over outer_diameter"
    )
    factor: Annotated[v.Number, v.not_negative] = Field(description="on the density there")

    @classmethod
    def conflicts(cls, raw: Raw) -> Iterator[Problem]:
        return exactly_one(raw, "radius", "relative_radius")


class Radial(Section):
    table: Annotated[list[RadialRow], Tabular(), uniform] = Field(description="the factors")
    outer_diameter: v.Length | None = Field(
        None, description="of the forging; the factors are scaled to a mean of 1 within it"
    )

    def problems(self) -> Iterator[Problem]:
        if self.table[0].radius is None and not self.outer_diameter:
            yield ("outer_diameter",), "is missing; a relative_radius needs it"
        elif len({radius for radius, _ in self.points()}) < len(self.table):
            yield ("table",), "gives one radius twice; keep one row"

    def points(self) -> list[tuple[float, float]]:
        scale = self.outer_diameter or 0
        return sorted((r.radius or (r.relative_radius or 0) * scale, r.factor) for r in self.table)


class Interaction(Section):
    critical_diameter: v.Length = Field(description="the size to which every flaw is taken to grow")
    spacing: Annotated[v.Number, v.between(0, 100)] = Field(
        1.7, description="the gap, in crack radii, below which two cracks interact"
    )


_ASPECT = "a/c, where a points at the nearest surface"


class Flaws(Section):
    density: v.PerVolume | None = Field(
        None, description="the number of flaws per volume, such as '0.1 /m^3'"
    )
    diameter: RandomLength | None = Field(
        None, description="the diameter of the circle of equal area"
    )
    exceedance: Exceedance | None = Field(None, description="a curve in place of those two")
    ultrasonic: Ultrasonic | None = Field(None, description="indications in place of those two")
    aspect_ratio: RandomAspect = Field(
        1.0, description=f"{_ASPECT}; only a default curve may go without it"
    )
    radial: Radial | None = Field(None, description="how the density varies with the radius")
    nucleation: RandomNumber | None = Field(None, description="the cycles until a flaw is a crack")
    interaction: Interaction | None = Field(None, description="asks how likely flaws are to meet")

    @classmethod
    def conflicts(cls, raw: Raw) -> Iterator[Problem]:
        for key in ("density", "diameter"):
            yield from exactly_one(raw, key, "exceedance", "ultrasonic")
        if "aspect_ratio" not in raw and not nested(raw, "exceedance", "default"):
            yield ("aspect_ratio",), f"is missing; give {_ASPECT}"

    @property
    def is_hard_alpha(self) -> bool:
        return bool(self.exceedance and self.exceedance.default)


class Indication(Section):
    name: v.Text | None = Field(None, description="a label")
    at: v.Point = Field(description="its place in the mesh's coordinates, such as [0.2 m, 50 mm]")
    ksr: v.Length | None = Field(None, description="its KSR")
    diameter: RandomLength | None = Field(None, description="or else its true diameter")

    @classmethod
    def conflicts(cls, raw: Raw) -> Iterator[Problem]:
        return exactly_one(raw, "ksr", "diameter")
