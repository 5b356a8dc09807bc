"""What `probfm fit` finds."""

from dataclasses import dataclass, field

from probfm.io.result import Notes, Summary
from probfm.material.fitting import Fit
from probfm.numerics.arrays import Flags, Floats

Labels = dict[str, str]  # what a group's rows have in common, by the name of the column


def named(labels: Labels) -> str:
    return ", ".join(f"{name} = {label}" for name, label in labels.items())


@dataclass(frozen=True)
class Candidate:
    """One family of distributions, fitted."""

    fit: Fit
    goodness: dict[str, float]
    fragment: str
    parameters: Summary


@dataclass(frozen=True)
class GrowthPoints:
    """In mm and MPa√m."""

    delta_k: Floats
    rate: Floats
    fitted: Floats
    curves: list[str]  # the temperature and R of each point's curve


@dataclass(frozen=True)
class PodPoints:
    """The inspections, and the curve that was fitted to them."""

    label: str  # the measure of size, with its unit
    logarithmic: bool
    sizes: Floats
    found: Flags
    curve_sizes: Floats
    pod: Floats
    lower_pod: Floats
    signals: "Signals | None" = None


@dataclass(frozen=True)
class Signals:
    logarithmic: bool
    values: Floats
    censored: Flags
    line: Floats  # at the sizes of the curve
    threshold: float


@dataclass(frozen=True)
class Group:
    """The fit to rows that belong together."""

    labels: Labels
    values: int
    fragment: str
    figures: Summary = field(default_factory=dict)
    candidates: list[Candidate] = field(default_factory=list)  # the likeliest first
    what: str = ""  # the quantity whose distribution they are
    growth: GrowthPoints | None = None
    pod: PodPoints | None = None


@dataclass(frozen=True)
class FitResult:
    groups: list[Group]
    fragment: str  # YAML to paste into a deck; `---` separates that of several groups
    read: Summary  # which rows and columns of the table were used
    notes: Notes
    table: list[list[str]] | None = None  # the rates or the POD curve, with their headings
