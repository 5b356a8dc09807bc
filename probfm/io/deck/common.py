"""The keys that several analyses share."""

import math
from collections.abc import Iterator
from typing import Annotated, Any, NamedTuple

from pydantic import Field, ValidationInfo, ValidatorFunctionWrapHandler, WrapValidator

from probfm.compute.stopping import Plan
from probfm.io.deck import values as v
from probfm.io.deck.decisions import Solve, Uncertain, conflicts_of
from probfm.io.deck.document import Location
from probfm.io.deck.inspection_entry import InspectionSection
from probfm.io.deck.material import MaterialSection
from probfm.io.deck.section import Problem, Raw, Section

DECK_FORMAT = 1

_MOST_SAMPLES = 10**8  # if the deck gives a precision and no number of samples
_MOST_BY_DEFAULT = 10**7  # if it gives neither
_USUAL_PRECISION = 0.01
_VOLUME_ONLY = "is for 'analysis: volume'; here every location is inspected, so remove it"


class Variation(Section):
    name: v.Text = Field(description="the name of this case in the result")
    set: Annotated[dict[str, Any], v.Kind("mapping")] = Field(
        description="the keys to change, each written as for --set, with their new values"
    )


class Sweep(Section):
    key: v.Text = Field(
        description="the key to vary, written as for --set, for example component.ring.speed"
    )
    values: Annotated[list[Any], v.Kind("list")] = Field(
        description="the values to give that key; each makes one case"
    )


class Case(NamedTuple):
    """One run of a study."""

    name: str
    origin: Location  # where it stands within the `study` section
    changes: dict[str, Any]  # the new value of each dotted key


class Study(Section):
    variations: list[Variation] = Field(
        [], description="named cases, each of which changes some keys of the deck"
    )
    sweep: Sweep | None = Field(
        None, description="a series of cases in which one key takes several values"
    )

    def problems(self) -> Iterator[Problem]:
        names = [case.name for case in self.cases()]
        if not 0 < len(names) <= 100:
            yield (), "needs from 1 to 100 variations or sweep values"
        if len({*names}) < len(names):
            yield (), "has two cases of the same name; rename or remove one"

    def cases(self) -> list[Case]:
        cases = [
            Case(variation.name, ("variations", index), variation.set)
            for index, variation in enumerate(self.variations)
        ]
        if sweep := self.sweep:
            cases += [
                Case(f"{sweep.key} = {value}", ("sweep", "values", index), {sweep.key: value})
                for index, value in enumerate(sweep.values)
            ]
        return cases


class Deck(Section):
    format: Annotated[
        v.Whole,
        v.must(lambda n: n == DECK_FORMAT, f"must be {DECK_FORMAT}; a newer one needs an upgrade"),
    ] = Field(description=f"the version of the deck format: {DECK_FORMAT}")
    analysis: v.Text = Field(
        description="the kind of analysis, which decides what other keys the deck may have"
    )
    title: v.Text = Field("", description="a title that is shown with the result")
    assumptions: list[v.Text] = Field(
        [],
        description="notes on which inputs are assumed or fitted; they are shown with every result",
    )


def _from_its_folder(value: Any, read: ValidatorFunctionWrapHandler, info: ValidationInfo) -> Any:
    """Paths in a material's own file are relative to that file."""
    context = info.context or {}
    folder = context["folder"]
    context["folder"] = context.get("material_folders", {}).get(id(value), folder)
    try:
        return read(value)
    finally:
        context["folder"] = folder


MaterialOrPath = Annotated[
    MaterialSection, WrapValidator(_from_its_folder), v.Kind("section or path")
]


class MaterialDeck(Deck):
    material: MaterialOrPath = Field(
        description="the toughness and the crack growth law, or the path of a YAML file that has "
        "them"
    )
    study: Study | None = Field(
        None, description="variations of the deck, which are run beside it and compared with it"
    )


class Sampling(Section):
    samples: Annotated[v.Whole, v.between(1, 1e18)] | None = Field(
        None,
        description="the number of samples to draw, or with 'precision' the most that may be drawn",
    )
    precision: Annotated[v.Number, v.between(1e-5, 0.5)] | None = Field(
        None,
        description="the relative standard error of the POF at which to stop; by default 0.01 if "
        "'samples' is left out too, except in direct sampling",
    )
    max_time: Annotated[v.Time, v.positive] | None = Field(
        None, description="the wall-clock time after which to stop sampling, such as '30 min'"
    )
    checkpoint: Annotated[v.Time, v.positive] = Field(
        60.0, description="the wall-clock time between saves of the partial result"
    )
    seed: Annotated[v.Whole, v.between(0, 2**63 - 1)] = Field(
        1, description="the seed of the random numbers; the same seed gives the same result"
    )

    @property
    def is_open(self) -> bool:
        """Whether the deck leaves it to the method when to stop."""
        return not (self.samples or self.precision)

    def plan(self, direct_samples: int | None) -> Plan:
        """When the sampling stops.

        `direct_samples` is the number that direct sampling draws if the deck says nothing. It is
        None for the other methods, which then stop at the usual precision.
        """
        samples = self.samples or _MOST_SAMPLES
        precision = self.precision
        if self.is_open:
            samples = direct_samples or _MOST_BY_DEFAULT
            precision = None if direct_samples else _USUAL_PRECISION
        return Plan(samples, precision, self.max_time or math.inf, self.checkpoint)


# These may differ between a run and its continuation.
STOPPING_KEYS = ("samples", "precision", "max_time", "checkpoint")


class Service(Section):
    starts_per_year: Annotated[v.Number, v.between(0.01, 1e9)] | None = Field(
        None,
        description="the number of cycles in a year of service, from which the annual risk is "
        "found",
    )
    pof_limit: v.Probability | None = Field(
        None, description="the highest allowed POF at the last cycle"
    )
    annual_risk_limit: v.Probability | None = Field(
        None, description="the highest allowed risk of fracture in any one year"
    )
    events_per_cycle_limit: v.Probability | None = Field(
        None,
        description="the highest allowed value of the last POF divided by 'cycles'; by default "
        "1e-9 if the flaws come from a default hard alpha curve",
    )

    @property
    def has_limit(self) -> bool:
        return bool(self.pof_limit or self.annual_risk_limit or self.events_per_cycle_limit)

    @classmethod
    def conflicts(cls, raw: Raw) -> Iterator[Problem]:
        if "annual_risk_limit" in raw and "starts_per_year" not in raw:
            yield ("starts_per_year",), "is missing; an annual risk limit needs it"


def defaults(section: type[Section], description: str) -> Any:
    """A field that is a section with all its defaults, unless it is given."""
    return Field(default_factory=lambda: section.model_validate({}), description=description)


class RiskDeck(MaterialDeck):
    """What the analyses that give a POF curve have in common."""

    cycles: v.Cycles = Field(
        description="the service life in cycles (starts or flights), up to which the POF is "
        "computed"
    )
    inspections: Annotated[list[InspectionSection], v.one_or_more] = Field(
        [], description="the inspections in service, with one entry for each method or schedule"
    )
    service: Service = defaults(
        Service, "the cycles per year, and the limits by which the risk is judged"
    )
    solve: Solve | None = Field(
        None,
        description="a search for the value of one key at which the risk just meets its limits",
    )
    uncertainty: Annotated[list[Uncertain], v.one_or_more] | None = Field(
        None,
        description="the inputs whose true values are not known exactly; they give a confidence "
        "band on the POF",
    )

    def problems(self) -> Iterator[Problem]:
        yield from conflicts_of(self.solve, self.uncertainty or [], has_study=bool(self.study))
        for index, inspection in enumerate(self.inspections):
            for location, problem in inspection.problems_within(self.cycles):
                yield ("inspections", index, *location), problem
            if self.analysis != "volume":
                for key in inspection.place_keys:
                    yield ("inspections", index, key), _VOLUME_ONLY


Quantile = Annotated[v.Number, v.between(1e-9, 1 - 1e-9)]
