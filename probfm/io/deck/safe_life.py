"""The deck of `analysis: safe_life`."""

from collections.abc import Iterator
from typing import Annotated, Self

from pydantic import Field, model_validator

from probfm.io.deck import values as v
from probfm.io.deck.common import Deck, MaterialOrPath, defaults
from probfm.io.deck.fracture import FractureSection, fracture_conflicts
from probfm.io.deck.lifing import ExchangeRates, Hours, Life, ScatterFactor, StressCycle
from probfm.io.deck.section import Problem, Raw, Section, exactly_one
from probfm.io.deck.tabular import MarkedLives, Tabular

_Lives = Annotated[list[Life], Tabular("cycles", may_be_empty=True, of_tests=True)]
_Age = Annotated[v.Time, v.not_negative]


class Tests(Section):
    finite: _Lives = Field(
        [],
        description="the reference cycles of each test that ran until the part cracked (or "
        "burst); a file may also hold tests that it marks as run-outs",
    )
    non_finite: _Lives = Field(
        [],
        description="the reference cycles of each run-out, which is a test that was stopped "
        "before that",
    )

    def problems(self) -> Iterator[Problem]:
        if not 0 < len(self.finite) + len(self.non_finite) <= 1000:
            yield (), "needs from 1 to 1,000 results, as in {finite: [10000], non_finite: [8000]}"
        if isinstance(stopped := self.non_finite, MarkedLives):
            remedy = "give the file as finite alone, and mark its run-outs in a column 'result'"
            if isinstance(self.finite, MarkedLives) and self.finite.origin == stopped.origin:
                problem = "is the same table as finite, so each test would count twice"
                yield ("non_finite",), f"{problem}; {remedy}"
            elif False in stopped.marks:
                yield ("non_finite",), f"has tests that it does not mark as run-outs; {remedy}"

    @model_validator(mode="after")
    def _with_run_outs_as_non_finite(self) -> Self:
        if not isinstance(self.finite, MarkedLives):
            return self
        tests = list(zip(self.finite, self.finite.marks, strict=True))
        finite = [life for life, is_run_out in tests if not is_run_out]
        stopped = [life for life, is_run_out in tests if is_run_out]
        return self.model_copy(update={"finite": finite, "non_finite": stopped + self.non_finite})


class Declared(Section):
    life: Life = Field(
        description="the safe cyclic life that has already been declared, in reference cycles"
    )
    tests: Annotated[v.Whole, v.between(1, 1000)] = Field(
        description="the number of finite test results on which that life is based"
    )


class DysfunctionSection(Section):
    propagation_ratio: Annotated[v.Number, v.between(1e-3, 1e3)] = Field(
        description="the median crack growth life divided by the median life to first crack, "
        "both in cycles"
    )
    scatter_factor: ScatterFactor | None = Field(
        None,
        description="the total life at +3σ over that at −3σ, if the total life is taken as "
        "lognormal; give this or 'propagation_scatter_factor'",
    )
    propagation_scatter_factor: ScatterFactor | None = Field(
        None,
        description="the crack growth life at +3σ over that at −3σ; the two lognormal lives are "
        "then added exactly",
    )
    dependence: Annotated[v.Number, v.between(0, 1)] | None = Field(
        None,
        description="the correlation between the logarithms of the life to first crack and the "
        "crack growth life; by default 0.5",
    )
    tests: Tests | None = Field(
        None,
        description="spin tests that were run to burst, from which the two-thirds dysfunction "
        "life is found",
    )

    @classmethod
    def conflicts(cls, raw: Raw) -> Iterator[Problem]:
        yield from exactly_one(raw, "scatter_factor", "propagation_scatter_factor")
        if "dependence" in raw and "scatter_factor" in raw:
            yield ("dependence",), "has no effect with scatter_factor; remove it"


class FleetRow(Section):
    name: v.Text | None = Field(None, description="a label for this group of parts")
    parts: Annotated[v.Whole, v.between(1, 1e7)] = Field(
        1, description="the number of parts in this group"
    )
    age: _Age = Field(description="the time that each of these parts has flown, such as '3000 h'")
    yearly: _Age = Field(description="the time that each of these parts flies in a year")


class RiskSection(Section):
    at_cycles: Annotated[list[Life], v.one_or_more] = Field(
        [],
        description="the ages at which to report the risk per flying hour, in reference cycles "
        "at the initiation exchange rate",
    )
    levels: Annotated[list[v.Probability], v.one_or_more] = Field(
        [],
        description="the risks per flying hour for which to report the age at which they are "
        "reached",
    )
    fleet: Annotated[list[FleetRow], Tabular()] | None = Field(
        None, description="the parts in service, for the probability of a burst in each coming year"
    )
    years: Annotated[v.Whole, v.between(1, 100)] = Field(
        5, description="the number of years for which to forecast the fleet's risk"
    )
    retire_at: Hours | None = Field(
        None, description="the flying time at which a part is replaced by a new one"
    )


class Feature(StressCycle):
    gradient: v.Gradient = Field(
        0.0,
        description="the rate at which 'max_stress' rises towards the surface, such as '5 MPa/mm'",
    )
    aspect_ratio: v.AspectRatio = Field(
        1.0, description="the initial ratio a/c of the surface crack's depth to its half-length"
    )
    thickness: v.Length | None = Field(
        None,
        description="the thickness of the cross-section in which the crack grows, in place of "
        "'fracture.plate'",
    )
    width: v.Length | None = Field(None, description="the full width of that cross-section")

    @classmethod
    def conflicts(cls, raw: Raw) -> Iterator[Problem]:
        if ("thickness" in raw) != ("width" in raw):
            yield ("width",), "and thickness go together; give both or neither"


class DatabankTest(Feature):
    name: v.Text | None = Field(None, description="a label for this test")
    cycles: Life = Field(description="the number of cycles that the test ran")
    final_depth: v.Length | None = Field(
        None,
        description="the crack's depth at the end of the test; leave it out if the test ended in "
        "fracture",
    )


class Databank(Section):
    tests: Annotated[
        list[DatabankTest],
        Tabular(),
        v.must(lambda rows: 5 <= len(rows) <= 5000, "needs from 5 to 5,000 tests"),
    ] = Field(description="fatigue tests of any specimens or features of this material")
    part: Feature = Field(description="the feature whose safe life is wanted")


class SafeLifeDeck(Deck):
    tests: Tests | None = Field(None, description="the results of spin tests to first crack")
    declared: Declared | None = Field(
        None, description="a safe life that is already declared, in place of 'tests'"
    )
    scatter_factor: ScatterFactor = Field(
        6.0, description="the life to first crack at +3σ divided by that at −3σ"
    )
    dysfunction: DysfunctionSection | None = Field(
        None, description="the life to burst, which adds crack growth to the life to first crack"
    )
    exchange_rates: ExchangeRates | None = Field(
        None, description="the reference cycles that are used per flying hour"
    )
    risk: RiskSection | None = Field(
        None, description="the ages, risk levels and fleet for which to report the risk of a burst"
    )
    databank: Databank | None = Field(
        None,
        description="a safe life from the equivalent initial flaw sizes of a databank of tests",
    )
    material: MaterialOrPath | None = Field(
        None, description="the material of the databank, or the path of a YAML file that has it"
    )
    fracture: FractureSection = defaults(FractureSection, "the fracture model for the databank")

    @classmethod
    def conflicts(cls, raw: Raw) -> Iterator[Problem]:
        yield from fracture_conflicts(raw)
        if "databank" not in raw or raw.keys() & {"tests", "declared", "dysfunction", "risk"}:
            yield from exactly_one(raw, "tests", "declared")
        for key, needs in (
            ("risk", "dysfunction"),
            ("risk", "exchange_rates"),
            ("databank", "material"),
            ("material", "databank"),
        ):
            if key in raw and needs not in raw:
                yield (needs,), f"is missing; '{key}' needs it"
