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
    """The share of the flaws that are larger than each size, from rows in order of size."""
    sizes, counts = np.array([(row.size, row.exceedance.value) for row in rows]).T
    return Curve(sizes.copy(), counts / counts[0])


class ExceedanceRow(Section):
    area: v.Area | None = Field(None, description="the flaw's area; give this or 'diameter'")
    diameter: v.Length | None = Field(
        None, description="the diameter of a circle with the same area as the flaw"
    )
    exceedance: Annotated[v.Amount, v.OneOf((units.PER_VOLUME, units.PER_MASS))] = Field(
        description="the number of flaws larger than this size, per volume or mass, such as '0.1 "
        "/m^3' or '2 per million lb'"
    )

    @classmethod
    def conflicts(cls, raw: Raw) -> Iterator[Problem]:
        return exactly_one(raw, "area", "diameter")

    @property
    def size(self) -> float:
        """The diameter, whichever way the row gives the size."""
        return self.diameter or math.sqrt(4 * (self.area or 0) / math.pi)


_BILLET = "3 for a billet over 10 in across, or 2 for one of 5 to 10 in"
_FORGING = "3, 2 or 1"
_HOLE = "the number of the flat-bottom hole that calibrates"


class Exceedance(Section):
    table: Annotated[list[ExceedanceRow], Tabular(), never_rising] | None = Field(
        None, description="your own exceedance curve; give this or 'default'"
    )
    default: Literal["hard_alpha"] | None = Field(
        None,
        description="one of the FAA's curves for hard alpha in titanium (AC 33.70-3), chosen by "
        "'billet' and 'forging'",
    )
    billet: Annotated[v.Whole, v.must(lambda n: n in (2, 3), f"must be {_BILLET}")] | None = Field(
        None, description=f"{_HOLE} the billet's inspection: {_BILLET}"
    )
    forging: Annotated[v.Whole, v.must(lambda n: 1 <= n <= 3, f"must be {_FORGING}")] | None = (
        Field(None, description=f"{_HOLE} the forging's inspection: {_FORGING}")
    )
    extrapolate: bool | None = Field(
        None,
        description="whether to continue the table beyond its largest size, with its last slope; "
        "by default false",
    )
    material_density: v.Density | None = Field(
        None,
        description="the mass density, for a curve that counts flaws per mass; by default that "
        "of 'component.ring'",
    )

    @classmethod
    def conflicts(cls, raw: Raw) -> Iterator[Problem]:
        yield from exactly_one(raw, "table", "default")
        for key, choices in (("billet", _BILLET), ("forging", _FORGING)):
            if "default" in raw and key not in raw:
                yield (key,), f"is missing; give {_HOLE} the {key}'s inspection: {choices}"
            elif "default" not in raw and key in raw:
                yield (key,), "chooses among the default curves; remove it"
        if "default" in raw and "extrapolate" in raw:
            yield (
                ("extrapolate",),
                "has no effect: a default curve is always extrapolated; remove it",
            )

    def problems(self) -> Iterator[Problem]:
        counts = [row.exceedance.value for row in self.table or []]
        if self.extrapolate and (len(counts) < 2 or counts[-1] == counts[-2]):
            yield ("extrapolate",), "needs a table that falls between its last two rows"


class Threshold(Section):
    threshold: v.Length = Field(description="the KSR above which a flaw is detected")


def _pod_section(value: Any) -> type[Section]:
    return Threshold if isinstance(value, Threshold) or nested(value, "threshold") else PodTable


UltrasonicPod = Annotated[
    float | Threshold | PodTable,
    v.Either(number=Chance, section=Threshold | PodTable, pick=_pod_section),
]


class Database(Section):
    ksr: Annotated[list[v.Length], Tabular("ksr")] = Field(
        description="the KSR of every indication that was found"
    )
    volume: v.Volume = Field(description="the total volume of the forgings that were inspected")


class AcceptanceSection(Section):
    pod: UltrasonicPod = Field(description="the POD of the acceptance inspection")
    limit: v.Length | None = Field(None, description="the KSR above which a forging is scrapped")
    noise_threshold: v.Length | None = Field(
        None,
        description="the smallest KSR that the scan of this particular component would have shown",
    )
    correlated: bool = Field(
        True,
        description="whether a flaw has the same conversion factor in the acceptance inspection "
        "as in the database's inspections",
    )


class Ultrasonic(Section):
    database: Database | None = Field(
        None,
        description="the indications that were found in earlier forgings; give this, or "
        "'density' and 'ksr'",
    )
    density: v.PerVolume | None = Field(None, description="the number of indications per volume")
    ksr: RandomLength | None = Field(None, description="the distribution of the indications' KSR")
    conversion: RandomNumber = Field(
        description="the conversion factor, which is a flaw's true diameter divided by its KSR"
    )
    database_pod: UltrasonicPod = Field(
        description="the POD of the inspections that found these indications; give 1 if they "
        "missed no flaw"
    )
    pod_floor: v.Probability | None = Field(
        None,
        description="a lower limit on 'database_pod', which keeps the inferred number of small "
        "flaws finite",
    )
    smallest: v.Length | None = Field(
        None, description="the true diameter below which flaws are left out"
    )
    acceptance: AcceptanceSection | None = Field(
        None, description="the ultrasonic inspection that each forging must pass before it is used"
    )
    assessment: Literal["design", "clean_scan"] | None = Field(
        None,
        description="what is assessed: any forging that will be accepted (design), or one whose "
        "scan is known (clean_scan); by default 'design', or 'clean_scan' if the deck has "
        "'indications'",
    )

    @classmethod
    def conflicts(cls, raw: Raw) -> Iterator[Problem]:
        for key in ("density", "ksr"):
            yield from exactly_one(raw, "database", key)

    def problems(self) -> Iterator[Problem]:
        if isinstance(self.database_pod, Threshold) and not (self.pod_floor or self.smallest):
            problem = "falls to 0 for small flaws, whose number then has no bound"
            yield ("database_pod",), f"{problem}; give pod_floor or smallest beside it"
        acceptance_pod = self.acceptance.pod if self.acceptance else None
        for key, pod in (("database_pod", self.database_pod), ("acceptance", acceptance_pod)):
            if isinstance(pod, PodTable) and pod.measure in ("length", "depth"):
                yield (key,), "needs its POD by the true diameter or area"


class RadialRow(Section):
    radius: Annotated[v.Coordinate, v.not_negative] | None = Field(
        None, description="the distance from the axis of rotation; give this or 'relative_radius'"
    )
    relative_radius: Annotated[v.Number, v.between(0, 0.5)] | None = Field(
        None, description="the radius divided by 'outer_diameter', from 0 to 0.5"
    )
    factor: Annotated[v.Number, v.not_negative] = Field(
        description="the factor on the flaw density at this radius"
    )

    @classmethod
    def conflicts(cls, raw: Raw) -> Iterator[Problem]:
        return exactly_one(raw, "radius", "relative_radius")


class Radial(Section):
    table: Annotated[list[RadialRow], Tabular(), uniform] = Field(
        description="the factor on the flaw density against the radius"
    )
    outer_diameter: v.Length | None = Field(
        None,
        description="the forging's outer diameter; if it is given, the factors are scaled to a "
        "mean of 1 over the forging",
    )

    def problems(self) -> Iterator[Problem]:
        if self.table[0].radius is None and not self.outer_diameter:
            yield ("outer_diameter",), "is missing; a relative_radius needs it"
        elif len({radius for radius, _ in self.points()}) < len(self.table):
            yield ("table",), "gives one radius twice; keep one row"

    def points(self) -> list[tuple[float, float]]:
        """Each radius in metres with its factor, from the axis outwards."""
        scale = self.outer_diameter or 0
        return sorted((r.radius or (r.relative_radius or 0) * scale, r.factor) for r in self.table)


class Interaction(Section):
    critical_diameter: v.Length = Field(
        description="the diameter to which every flaw is assumed to grow"
    )
    spacing: Annotated[v.Number, v.between(0, 100)] = Field(
        1.7, description="the gap between two cracks below which they interact, in crack radii"
    )


_ASPECT = "the ratio a/c of a flaw's semi-axes, where a points at the nearest surface"


class Flaws(Section):
    density: v.PerVolume | None = Field(
        None, description="the number of flaws per volume, such as '0.1 /m^3'"
    )
    diameter: RandomLength | None = Field(
        None, description="the flaws' size, as the diameter of a circle with the same area"
    )
    exceedance: Exceedance | None = Field(
        None,
        description="the number of flaws larger than each size, in place of 'density' and "
        "'diameter'",
    )
    ultrasonic: Ultrasonic | None = Field(
        None,
        description="ultrasonic indications from which the flaws are inferred, in place of "
        "'density' and 'diameter'",
    )
    aspect_ratio: RandomAspect = Field(
        1.0,
        description=f"{_ASPECT}; it is required unless the flaws come from 'exceedance.default'",
    )
    radial: Radial | None = Field(
        None, description="how the flaw density varies with the distance from the axis of rotation"
    )
    nucleation: RandomNumber | None = Field(
        None,
        description="the number of cycles before a flaw starts to act as a crack; by default it "
        "does so at once",
    )
    interaction: Interaction | None = Field(
        None, description="a check of the probability that two flaws lie close enough to interact"
    )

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
    name: v.Text | None = Field(None, description="a label for this indication")
    at: v.Point = Field(
        description="the indication's position in the mesh's coordinates, such as [0.2 m, 50 mm]"
    )
    ksr: v.Length | None = Field(None, description="the indication's KSR; give this or 'diameter'")
    diameter: RandomLength | None = Field(None, description="the flaw's true diameter")

    @classmethod
    def conflicts(cls, raw: Raw) -> Iterator[Problem]:
        return exactly_one(raw, "ksr", "diameter")
