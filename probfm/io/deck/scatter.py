"""Values that may scatter: a constant, or a `{distribution: …}`."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated, Any, Generic, Literal, TypeVar

import numpy as np
from annotated_types import GroupedMetadata
from pydantic import Field, PlainSerializer, PlainValidator, ValidationInfo
from scipy.special import ndtr

from probfm.errors import closest, suggestion
from probfm.io.deck import values as v
from probfm.io.deck.section import Problem, Section, problems_error
from probfm.io.deck.tabular import Tabular
from probfm.numerics import distributions as d

Quantity = TypeVar("Quantity", bound=float)

_KIND = "the kind of distribution"


class Family(Section, Generic[Quantity]):
    min: Quantity | None = Field(
        None, description="the value below which the distribution is truncated"
    )
    max: Annotated[Quantity, v.above("min")] | None = Field(
        None, description="the value above which the distribution is truncated"
    )
    cutoff: Annotated[v.Number, v.between(0.1, 10)] | None = Field(
        None,
        description="a number of standard deviations; each tail loses the probability that a "
        "normal distribution has beyond it",
    )

    def untruncated(self) -> d.Distribution:
        raise NotImplementedError

    def cut_tails(self, cutoff: float) -> tuple[float, float]:
        """The probabilities that `cutoff` removes below and above: Φ(−cutoff) each."""
        return float(ndtr(-cutoff)), float(ndtr(-cutoff))

    def build(self) -> d.Distribution:
        untruncated = self.untruncated()
        below, above = self.cut_tails(self.cutoff) if self.cutoff else (0.0, 0.0)
        lower = max(
            1 - d.exceedance(untruncated, self.min * (1 - 1e-12)) if self.min else 0.0, below
        )
        upper = max(d.exceedance(untruncated, self.max) if self.max else 0.0, above)
        return d.Truncated(untruncated, lower, upper) if lower or upper else untruncated

    def problems(self) -> Iterator[Problem]:
        built = self.build()
        if isinstance(built, d.Truncated) and built.kept < 0.01:
            yield (), "min and max leave less than 1% of the distribution; check them"


class Lognormal(Family[Quantity], Generic[Quantity]):
    distribution: Literal["lognormal"] = Field(description=_KIND)
    median: Quantity = Field(description="the median of the distribution")
    sigma: Annotated[v.Number, v.between(0, 5)] = Field(
        description="the standard deviation of the natural logarithm"
    )

    def untruncated(self) -> d.Distribution:
        return d.Lognormal(self.median, self.sigma) if self.sigma else d.Constant(self.median)


class Normal(Family[Quantity], Generic[Quantity]):
    distribution: Literal["normal"] = Field(description=_KIND)
    mean: Quantity = Field(description="the mean of the distribution")
    std: Quantity = Field(description="the standard deviation")

    def untruncated(self) -> d.Distribution:
        return d.Normal(self.mean, self.std)

    def cut_tails(self, cutoff: float) -> tuple[float, float]:
        """The probabilities that `cutoff` removes from a normal distribution truncated at zero."""
        tail = float(ndtr(-cutoff))
        below_zero = float(ndtr(-self.mean / self.std))
        return max(tail - below_zero, 0) / (1 - below_zero), tail / (1 - below_zero)


class Uniform(Family[Quantity], Generic[Quantity]):
    distribution: Literal["uniform"] = Field(description=_KIND)
    low: Quantity = Field(description="the smallest value")
    high: Annotated[Quantity, v.above("low", or_equal=True)] = Field(
        description="the largest value"
    )

    def untruncated(self) -> d.Distribution:
        return d.Uniform(self.low, self.high) if self.high > self.low else d.Constant(self.low)


class Weibull(Family[Quantity], Generic[Quantity]):
    distribution: Literal["weibull"] = Field(description=_KIND)
    shape: Annotated[v.Number, v.between(0.2, 1000)] = Field(description="the shape parameter")
    scale: Quantity = Field(description="the scale parameter, below which 63.2% of the values fall")

    def untruncated(self) -> d.Distribution:
        return d.Weibull(self.shape, self.scale)


class Gamma(Family[Quantity], Generic[Quantity]):
    distribution: Literal["gamma"] = Field(description=_KIND)
    shape: Annotated[v.Number, v.between(0.2, 1e6)] = Field(description="the shape parameter")
    scale: Quantity = Field(
        description="the scale parameter, which is the mean divided by the shape"
    )

    def untruncated(self) -> d.Distribution:
        return d.Gamma(self.shape, self.scale)


class Empirical(Family[Quantity], Generic[Quantity]):
    distribution: Literal["empirical"] = Field(description=_KIND)
    values: Annotated[list[Quantity], Tabular("value")] = Field(
        description="the measured values from which to draw"
    )

    def untruncated(self) -> d.Distribution:
        return d.Empirical(np.sort(self.values))


class Residuals(Family[Quantity], Generic[Quantity]):
    distribution: Literal["residuals"] = Field(description=_KIND)
    values: Annotated[list[Annotated[v.Number, v.between(-0.999, 1000)]], Tabular("value")] = Field(
        description="the relative residuals of a fit, each being measured / predicted − 1"
    )

    def untruncated(self) -> d.Distribution:
        return d.Empirical(1 + np.sort(self.values))


FAMILIES: dict[str, Any] = {
    kind.__name__.lower(): kind
    for kind in (Lognormal, Normal, Uniform, Weibull, Gamma, Empirical, Residuals)
}
_CENTRES = {"lognormal": "median", "normal": "mean"}

Random = float | Family[Any]


@dataclass(frozen=True)
class Scatters(GroupedMetadata):
    """Marks a value that is a constant of the given type, or a distribution of it."""

    quantity: Any
    words: str
    centred_on_one: bool = False

    def __iter__(self) -> Iterator[object]:
        yield PlainValidator(self._read)
        yield PlainSerializer(self._write)
        yield v.Kind(f"random {self.words}")

    @property
    def families(self) -> dict[str, Any]:
        return {n: k for n, k in FAMILIES.items() if self.centred_on_one or k is not Residuals}

    def _read(self, value: Any, info: ValidationInfo) -> Random:
        if not isinstance(value, dict):
            return v.adapter(self.quantity).validate_python(value)
        key = closest("distribution", value)
        kinds = self.families
        if key is None:
            raise ValueError(f"needs the key 'distribution', with one of: {', '.join(kinds)}")
        name = str(value[key])
        if name not in kinds:
            raise problems_error([((key,), f"is not a choice here; {suggestion(name, kinds)}")])
        if self.centred_on_one and name in _CENTRES:
            value = {_CENTRES[name]: "1", **value}
        return kinds[name][self.quantity].model_validate(value, context=info.context)

    def _write(self, value: Random) -> Any:
        if isinstance(value, Section):
            return value.model_dump(exclude_none=True)
        return v.adapter(self.quantity).dump_python(value)


Scatter = Annotated[Random, Scatters(v.Factor, "factor", centred_on_one=True)]
RandomNumber = Annotated[Random, Scatters(v.Positive, "number")]
RandomLength = Annotated[Random, Scatters(v.Length, "length")]
RandomAspect = Annotated[Random, Scatters(v.AspectRatio, "number")]


def distribution_of(value: Random) -> d.Distribution:
    return value.build() if isinstance(value, Section) else d.Constant(value)


def is_random(value: Random) -> bool:
    return not isinstance(distribution_of(value), d.Constant)
