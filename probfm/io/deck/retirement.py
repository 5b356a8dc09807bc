"""The deck of `analysis: retirement`."""

from collections.abc import Iterator
from functools import partial
from typing import Annotated, Literal

from pydantic import Field

from probfm.io.deck import values as v
from probfm.io.deck.common import MaterialDeck, defaults
from probfm.io.deck.fracture import FleetFracture, at_surface_conflicts
from probfm.io.deck.inspection import PodChoice
from probfm.io.deck.lifing import ExchangeRates, Hours, Life, StressCycle
from probfm.io.deck.scatter import Empirical, RandomNumber, is_random
from probfm.io.deck.section import Problem, Raw, Section, exactly_one
from probfm.io.deck.tabular import Tabular
from probfm.io.tables.table import open_table

_Cost = Annotated[v.Number, v.between(0, 1e15)]
# A column 'Cycle' may number the rows. A block that needs its cycles is refused without them.
_Blocks = Tabular(opener=partial(open_table, harmless=("cycles",)))


class HoleSection(Section):
    radius: v.Length | None = Field(None, description="the hole's radius")
    thickness: v.Length = Field(description="the part's thickness, which is the length of the hole")
    correction: Literal["bowie", "none"] = Field(
        "bowie",
        description="whether Bowie's solution adds the hole's stress concentration to the nominal "
        "stress; use 'none' if the loads already include it",
    )
    cracks: Annotated[v.Whole, v.between(1, 2)] = Field(
        1, description="the number of cracks: 1, or 2 on opposite sides of the hole"
    )
    through_at: Annotated[v.Number, v.between(0.01, 1)] = Field(
        0.75,
        description="the crack becomes a through crack when its length reaches this fraction of "
        "'thickness'",
    )

    @classmethod
    def conflicts(cls, raw: Raw) -> Iterator[Problem]:
        if (raw.get("correction") == "none") == ("radius" in raw):
            yield ("radius",), "must be given unless the hole has 'correction: none', and only then"


class HoleCrack(Section):
    length: v.Length = Field(description="the crack's initial length 2c along the hole")
    aspect_ratio: v.AspectRatio = Field(
        description="the crack's initial ratio a/c, which is twice its depth over its length"
    )


class LoadBlock(StressCycle):
    cycles: Life | None = Field(
        None,
        description="the number of cycles in this block; a last block without it lasts until "
        "failure",
    )
    biaxiality: Annotated[v.Number, v.between(-1, 1.5)] = Field(
        0.0,
        description="the nominal stress parallel to the crack over that normal to it, for "
        "example radial over hoop stress",
    )


class InspectionPlan(Section):
    detectable_length: v.Length | None = Field(
        None,
        description="the shortest crack that an inspection finds; by default the value of "
        "'crack.length'",
    )
    interval: Life | None = Field(None, description="the number of cycles between inspections")
    share: Annotated[v.Number, v.between(0.01, 1)] | None = Field(
        None,
        description="the interval as a fraction of the life from 'detectable_length' to failure, "
        "in place of 'interval'; by default 0.5",
    )

    @classmethod
    def conflicts(cls, raw: Raw) -> Iterator[Problem]:
        if "interval" in raw:
            yield from exactly_one(raw, "interval", "share")


class CostSection(Section):
    part: Annotated[_Cost, v.positive] = Field(
        description="the cost of a new part, in any currency"
    )
    inspection: _Cost = Field(description="the cost of one inspection of one part")
    failure: _Cost = Field(description="the cost of a burst, apart from the lost part")


class FleetSection(Section):
    initiation: RandomNumber = Field(
        description="the distribution of the cycles until a part has a crack of 'crack.length'"
    )
    dependence: Annotated[v.Number, v.between(0, 0.99)] = Field(
        0.0,
        description="the correlation between a part's life to first crack and its crack growth "
        "life",
    )
    exchange_rates: ExchangeRates = Field(description="the cycles that are used per flying hour")
    pod: PodChoice = Field(
        description="the probability of detection: the name of a built-in curve, a constant, or "
        "{table: …}"
    )
    risk_limit: v.Probability = Field(
        description="the highest allowed risk of a burst, per flying hour of one part"
    )
    parts: Annotated[v.Whole, v.between(1, 1e7)] = Field(
        description="the number of parts in service"
    )
    service: Hours = Field(
        description="the flying time of each part's engine over which failures and costs are "
        "totalled, such as '6000 h'"
    )
    costs: CostSection | None = Field(
        None, description="the costs, which decide at what age further inspections stop paying"
    )
    safe_life: Life | None = Field(
        None,
        description="the cycles at which the safe-life policy retires every part; by default "
        "those at which 1 part in 750 has a crack",
    )
    first_inspection: Hours | None = Field(
        None,
        description="the flying time at the first inspection of the fixed-interval policy; by "
        "default one interval",
    )
    shortest_interval: Hours = Field(
        36000.0,
        description="the shortest practical flying time between inspections; the risk-based "
        "policy retires a part that needs a shorter one",
    )
    retire_at: Hours | None = Field(
        None, description="the flying time at which every part is retired, even if it has no crack"
    )

    def problems(self) -> Iterator[Problem]:
        if not is_random(self.initiation) or isinstance(self.initiation, Empirical):
            yield ("initiation",), "must be a smooth distribution; get one from 'probfm fit'"


class RetirementDeck(MaterialDeck):
    hole: HoleSection = Field(description="the bolt hole")
    crack: HoleCrack = Field(description="the initial crack in the bore of the hole")
    loads: Annotated[list[LoadBlock], _Blocks] = Field(
        description="blocks of cycles of the nominal stress normal to the crack"
    )
    repeat: bool = Field(
        False,
        description="whether the blocks are a mix that repeats until failure; otherwise each is "
        "applied once, in order",
    )
    fracture: FleetFracture = defaults(FleetFracture, "the fracture model and its options")
    inspection: InspectionPlan = defaults(
        InspectionPlan, "the detectable crack length and the inspection interval"
    )
    compare: Annotated[dict[str, Life], v.Kind("mapping to cycles")] = Field(
        {},
        description="other lives to show beside the result, each with a name, such as {spin "
        "test: 12000}",
    )
    fleet: FleetSection | None = Field(
        None,
        description="a fleet of such parts, on which three inspection and retirement policies "
        "are compared",
    )

    @classmethod
    def conflicts(cls, raw: Raw) -> Iterator[Problem]:
        return at_surface_conflicts(raw)

    def problems(self) -> Iterator[Problem]:
        if len(self.loads) > 1000:
            yield ("loads",), "has over 1,000 blocks; merge some"
        for index, block in enumerate(self.loads):
            if block.cycles is None and (self.repeat or index < len(self.loads) - 1):
                problem = "is missing; only the last block may lack it, and not with 'repeat'"
                yield ("loads", index, "cycles"), problem
        if len({block.temperature is None for block in self.loads}) > 1:
            yield ("loads",), "needs a temperature in every block or in none"
