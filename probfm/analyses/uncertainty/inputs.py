"""The entries of `uncertainty`, each as a function of independent standard normal scores."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np
from pydantic import ValidationError
from scipy.special import ndtr

from probfm import units
from probfm.analyses.decisions.keys import Number, number_at, value_at
from probfm.analyses.decisions.trials import Changes
from probfm.io.deck import values as v
from probfm.io.deck.common import Deck
from probfm.io.deck.decisions import Uncertain
from probfm.io.deck.document import Location
from probfm.io.deck.reader import Source
from probfm.io.deck.scatter import Random, Scatters, distribution_of, is_random
from probfm.io.deck.section import Section
from probfm.numerics.arrays import Floats
from probfm.numerics.distributions import Distribution, Gamma

_FEWEST_SIZES = 5
_NORMAL_KURTOSIS = 3.0
# The keys in a `flaws` section that only scale the number of flaws, with the exponent of each.
_SCALING = {
    "density": 1,
    "ultrasonic.density": 1,
    "ultrasonic.database.volume": -1,
}
ANOMALIES = "anomalies"


@dataclass(frozen=True)
class ScalingInput:
    """An input that only multiplies the number of some flaws, and so needs no run."""

    name: str
    basis: str  # where its distribution comes from
    population: str  # the key of those flaws
    factors: Callable[[Floats], Floats]  # from its scores


@dataclass(frozen=True)
class SimulatedInput:
    """An input whose effect can be found only by running the deck with other values."""

    name: str
    basis: str
    dimensions: int  # how many scores it takes
    changes: Callable[[Floats], Changes]  # to the deck, for one value of each score
    origin: Location


def inputs_of(
    entry: Uncertain, deck: Deck, source: Source, at: Location
) -> list[ScalingInput | SimulatedInput]:
    if not (entry.value is not None or entry.factor or entry.count or entry.factors):
        return _of_database(entry.key, deck, source, at)
    if (entry.factor or entry.count) and _is_curve(entry.key, deck):
        return [_of_curve(entry)]
    numbers = [number_at(deck, key, source, (*at, "key")) for key in entry.keys]
    for number in numbers:
        _check(number, entry, source, at)
    if entry.factors:
        return [_correlated(entry, numbers, at)]
    distribution, basis = _factor(entry)
    number = numbers[0]
    unit = number.value
    if entry.value is not None:
        distribution = _typed_distribution(entry.value, number, source, (*at, "value"))
        unit = 1.0

    def values(scores: Floats) -> Floats:
        return unit * _quantiles(distribution, scores)

    if scaled := _scaled_by(number):
        population, power = scaled
        return [
            ScalingInput(
                entry.key, basis, population, lambda z: (values(z) / number.value) ** power
            )
        ]
    return [
        SimulatedInput(entry.key, basis, 1, lambda z: {entry.key: number.text(values(z)[0])}, at)
    ]


def _factor(entry: Uncertain) -> tuple[Distribution, str]:
    """The distribution of the entry's factor, and the text that says where it comes from."""
    if entry.count:
        return _rate_factor(entry.count), f"a count of {entry.count}"
    return distribution_of(entry.factor or 1.0), "as given"


def _is_curve(key: str, deck: Deck) -> bool:
    return (key == ANOMALIES or key.endswith("flaws.exceedance")) and bool(value_at(deck, key))


def _of_curve(entry: Uncertain) -> ScalingInput:
    """A factor on an exceedance curve, which multiplies the number of flaws of every size."""
    factor, basis = _factor(entry)
    population = entry.key.removesuffix(".exceedance")
    return ScalingInput(entry.key, basis, population, lambda z: _quantiles(factor, z))


def _check(number: Number, entry: Uncertain, source: Source, at: Location) -> None:
    is_limit = number.key.startswith("service.") and number.key.endswith("_limit")
    if is_limit or number.key in ("cycles", "target_risk"):
        problem = f"{number.key} says what is asked, and cannot be uncertain; vary it in a study"
        source.refuse([((*at, "key"), problem)])
    if entry.value is None and not number.value:
        source.refuse([(at, f"{number.key} is 0, which no factor changes; give 'value'")])


def _scaled_by(number: Number) -> tuple[str, int] | None:
    """If the key only scales a number of flaws: their population, and the key's exponent."""
    if number.key == "anomalies.equation.exceedance":
        return ANOMALIES, 1
    before, flaws, rest = number.key.partition("flaws.")
    return (before + flaws[:-1], _SCALING[rest]) if rest in _SCALING else None


def _quantiles(distribution: Distribution, scores: Floats) -> Floats:
    tails = ndtr(-np.abs(scores))
    return np.where(scores < 0, distribution.below(tails), distribution.above(tails))


def _rate_factor(count: int) -> Distribution:
    """The true rate of a Poisson process over the counted one, after a count of n.

    With Jeffreys's prior this has a gamma distribution, with the shape n + ½ and the scale 1/n.
    """
    return Gamma(count + 0.5, 1 / count)


def _typed_distribution(
    typed: dict[str, Any], number: Number, source: Source, at: Location
) -> Distribution:
    dimension = number.dimension
    quantity = Annotated[float, v.Measures(dimension), v.positive] if dimension else v.Positive
    context = {"folder": source.path.parent, "read": source.read, "record": source.record}
    kind: Any = Annotated[Random, Scatters(quantity, "value")]
    family: Section | float = 1.0
    try:
        family = v.adapter(kind).validate_python(typed, context=context)
    except ValidationError as error:
        texts = ((d["loc"], d["msg"].removeprefix("Value error, ")) for d in error.errors())
        source.refuse([((*at, *inner), text) for inner, text in texts])
    if dimension == units.TEMPERATURE and number.unit_of(typed.get("std", "1 K")).zero:
        source.refuse([((*at, "std"), "is a difference of temperatures; give it in K")])
    if not is_random(family):  # type: ignore[arg-type]
        source.refuse([(at, "has no spread; widen it, or remove the entry")])
    return distribution_of(family)  # type: ignore[arg-type]


def _matrix_root(correlation: Floats) -> Floats:
    """The symmetric square root A of a correlation matrix C. For independent z, A z has that C."""
    variances, axes = np.linalg.eigh(correlation)
    return (axes * np.sqrt(variances.clip(min=0))) @ axes.T


def _correlated(entry: Uncertain, numbers: list[Number], at: Location) -> SimulatedInput:
    factors = [distribution_of(factor) for factor in (entry.factors or {}).values()]
    root = _matrix_root(np.array(entry.correlation or np.eye(len(numbers))))

    def changes(scores: Floats) -> Changes:
        return {
            number.key: number.text(number.value * _quantiles(factor, np.array([score]))[0])
            for number, factor, score in zip(numbers, factors, root @ scores, strict=True)
        }

    return SimulatedInput(entry.key, "as given", len(numbers), changes, at)


def _of_database(
    key: str, deck: Deck, source: Source, at: Location
) -> list[ScalingInput | SimulatedInput]:
    """The uncertainty of a database of n indications: their number, and their sizes.

    Let ln KSR have the standard deviation s, the skewness γ and the kurtosis κ. Its mean then has
    the standard error s / √n, and ln s has √((κ − 1) / (n − 1)) / 2. The two have the correlation
    γ / √(κ − 1). These are the large-sample values, to which a bootstrap tends. κ is taken as at
    least 3, as for lognormal sizes. Unlike a bootstrap's, the sizes may exceed the largest one.
    """
    texts = value_at(deck, f"{key}.ksr")
    if not texts:
        source.refuse([((*at, "key"), "the deck has no indication database there; check the key")])
    logs = np.log([units.parse_quantity(text, units.LENGTH) for text in texts])
    count = len(texts)
    if count < _FEWEST_SIZES or np.ptp(logs) == 0:
        problem = (
            f"needs {_FEWEST_SIZES} indications or more, of several sizes, to judge their sizes"
        )
        source.refuse([((*at, "key"), f"{problem}; give a density with its 'count' instead")])
    offsets = logs - logs.mean()
    skewness = np.mean(offsets**3) / offsets.std() ** 3
    kurtosis = max(np.mean(offsets**4) / offsets.std() ** 4, _NORMAL_KURTOSIS)
    errors = np.array([offsets.std(ddof=1), np.sqrt(kurtosis - 1) / 2]) / np.sqrt(
        [count, count - 1]
    )
    correlation = skewness / np.sqrt(kurtosis - 1)
    root = _matrix_root(np.array([[1, correlation], [correlation, 1]]))

    def changes(scores: Floats) -> Changes:
        shift, log_stretch = errors * (root @ scores)
        sizes = np.exp(logs.mean() + shift + np.exp(log_stretch) * offsets)
        return {f"{key}.ksr": [f"{size!r} m" for size in sizes.tolist()]}

    population = key.removesuffix(".ultrasonic.database")
    basis = f"{count} indications"
    return [
        ScalingInput(
            f"{key}: number", basis, population, lambda z: _quantiles(_rate_factor(count), z)
        ),
        SimulatedInput(f"{key}: sizes", basis, 2, changes, at),
    ]
