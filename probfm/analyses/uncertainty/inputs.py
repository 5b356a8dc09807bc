"""The entries of `uncertainty`, each as a function of independent standard normal scores."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np
from pydantic import ValidationError
from scipy.special import ndtr

from probfm import units
from probfm.analyses.decisions.keys import Number, number_at, resolved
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
# How these keys within a `flaws` section end, with the power of each in the number of flaws.
_SCALING = {
    "density": 1,
    "ultrasonic.density": 1,
    "ultrasonic.database.volume": -1,
}
ANOMALIES = "anomalies"


@dataclass(frozen=True)
class Scaling:
    """An input that only multiplies the number of some flaws, and so needs no run."""

    name: str
    basis: str  # where its distribution comes from
    owner: str  # the key of those flaws
    factors: Callable[[Floats], Floats]  # from its scores


@dataclass(frozen=True)
class Shaping:
    """One that has to be run."""

    name: str
    basis: str
    width: int  # how many scores it takes
    changes: Callable[[Floats], Changes]  # from one of each
    origin: Location


def inputs_of(
    entry: Uncertain, deck: Deck, source: Source, at: Location
) -> list[Scaling | Shaping]:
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
        owner, power = scaled
        return [Scaling(entry.key, basis, owner, lambda z: (values(z) / number.value) ** power)]
    return [Shaping(entry.key, basis, 1, lambda z: {entry.key: number.text(values(z)[0])}, at)]


def _factor(entry: Uncertain) -> tuple[Distribution, str]:
    """With what it rests on."""
    if entry.count:
        return _poisson(entry.count), f"a count of {entry.count}"
    return distribution_of(entry.factor or 1.0), "as given"


def _is_curve(key: str, deck: Deck) -> bool:
    return (key == ANOMALIES or key.endswith("flaws.exceedance")) and bool(resolved(deck, key))


def _of_curve(entry: Uncertain) -> Scaling:
    """A factor on an exceedance curve is one on the number of flaws of every size."""
    factor, basis = _factor(entry)
    owner = entry.key.removesuffix(".exceedance")
    return Scaling(entry.key, basis, owner, lambda z: _quantiles(factor, z))


def _check(number: Number, entry: Uncertain, source: Source, at: Location) -> None:
    is_limit = number.key.startswith("service.") and number.key.endswith("_limit")
    if is_limit or number.key in ("cycles", "target_risk"):
        problem = f"{number.key} says what is asked, and cannot be uncertain; vary it in a study"
        source.refuse([((*at, "key"), problem)])
    if entry.value is None and not number.value:
        source.refuse([(at, f"{number.key} is 0, which no factor changes; give 'value'")])


def _scaled_by(number: Number) -> tuple[str, int] | None:
    """The flaws whose number alone a key changes, and its power in that number."""
    if number.key == "anomalies.equation.exceedance":
        return ANOMALIES, 1
    before, flaws, rest = number.key.partition("flaws.")
    return (before + flaws[:-1], _SCALING[rest]) if rest in _SCALING else None


def _quantiles(distribution: Distribution, scores: Floats) -> Floats:
    tails = ndtr(-np.abs(scores))
    return np.where(scores < 0, distribution.below(tails), distribution.above(tails))


def _poisson(count: int) -> Distribution:
    """The true rate over the counted one, by Jeffreys's prior."""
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


def _mixing(correlation: Floats) -> Floats:
    """The matrix that gives independent scores this correlation: its symmetric root."""
    variances, axes = np.linalg.eigh(correlation)
    return (axes * np.sqrt(variances.clip(min=0))) @ axes.T


def _correlated(entry: Uncertain, numbers: list[Number], at: Location) -> Shaping:
    factors = [distribution_of(own) for own in (entry.factors or {}).values()]
    mixing = _mixing(np.array(entry.correlation or np.eye(len(numbers))))

    def changes(scores: Floats) -> Changes:
        return {
            number.key: number.text(number.value * _quantiles(factor, np.array([score]))[0])
            for number, factor, score in zip(numbers, factors, mixing @ scores, strict=True)
        }

    return Shaping(entry.key, "as given", len(numbers), changes, at)


def _of_database(key: str, deck: Deck, source: Source, at: Location) -> list[Scaling | Shaping]:
    """The number of indications, and the mean and the spread of ln KSR.

    The errors of the last two, and their correlation, are those that a bootstrap tends to. They
    are never less than for lognormal sizes. Unlike a bootstrap's, the sizes may exceed the largest.
    """
    texts = resolved(deck, f"{key}.ksr")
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
    mixing = _mixing(np.array([[1, correlation], [correlation, 1]]))

    def changes(scores: Floats) -> Changes:
        shift, log_stretch = errors * (mixing @ scores)
        sizes = np.exp(logs.mean() + shift + np.exp(log_stretch) * offsets)
        return {f"{key}.ksr": [f"{size!r} m" for size in sizes.tolist()]}

    owner = key.removesuffix(".ultrasonic.database")
    basis = f"{count} indications"
    return [
        Scaling(f"{key}: number", basis, owner, lambda z: _quantiles(_poisson(count), z)),
        Shaping(f"{key}: sizes", basis, 2, changes, at),
    ]
