"""The `solve` and `uncertainty` sections."""

from collections.abc import Iterator
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from probfm.io.deck import values as v
from probfm.io.deck.scatter import Scatter, is_random
from probfm.io.deck.section import Problem, Raw, Section, exactly_one

SECTIONS = ("solve", "uncertainty")
DATABASE = "ultrasonic.database"  # how the key of an indication database ends

_FIXED = ("format", "analysis", "study", "sampling", *SECTIONS)
_ROUNDING = 1e-4  # how far below zero an eigenvalue of typed correlations may lie
_CONSTANT = "must be a distribution, such as {distribution: lognormal, sigma: 0.3}"

_Key = Annotated[
    v.Text,
    v.must(lambda key: key.partition(".")[0] not in _FIXED, "is not an input of the model"),
    v.must(lambda key: all(key.split(".")) and " " not in key, "must be like flaws.density"),
]
_Factor = Annotated[Scatter, v.must(is_random, _CONSTANT)]


class Solve(Section):
    key: _Key = Field(
        description="the key of the number to solve for, written as for --set, for example "
        "component.ring.speed"
    )
    between: Annotated[list[v.Text], v.must(lambda ends: len(ends) == 2, "must be [low, high]")] = (
        Field(description="the range to search, with units, as [low, high]")
    )


class Uncertain(Section):
    key: _Key = Field(
        description="the key of the uncertain input, written as for --set; it may name a number, "
        "an exceedance curve, a section (with 'factors') or an ultrasonic database (which needs "
        "no other key)"
    )
    value: Annotated[dict[str, Any], v.Kind("distribution")] | None = Field(
        None,
        description="the distribution of the input's true value, with units; give this, "
        "'factor', 'count' or 'factors'",
    )
    factor: _Factor | None = Field(
        None, description="the distribution of a factor on the deck's value"
    )
    count: Annotated[v.Whole, v.between(1, 1e5)] | None = Field(
        None,
        description="for a flaw density or an exceedance curve, the number of flaws found from "
        "which it was estimated",
    )
    factors: Annotated[dict[str, _Factor], v.must(len, "needs a key or more")] | None = Field(
        None,
        description="distributions of factors on several keys of the section, as 'probfm fit' "
        "prints them",
    )
    correlation: Annotated[
        list[list[Annotated[v.Number, v.between(-1, 1)]]] | None, v.Kind("matrix")
    ] = Field(
        None,
        description="the correlation matrix of those factors, in their order, after each is "
        "transformed to a standard normal variable",
    )

    @classmethod
    def conflicts(cls, raw: Raw) -> Iterator[Problem]:
        kinds = ("value", "factor", "count", "factors")
        if any(kind in raw for kind in kinds) or not str(raw.get("key")).endswith(DATABASE):
            yield from exactly_one(raw, *kinds)
        if "correlation" in raw and "factors" not in raw:
            yield ("correlation",), "goes with 'factors'; list the correlated keys there"

    def problems(self) -> Iterator[Problem]:
        rows = self.correlation
        size = len(self.factors or {})
        if rows is None:
            return
        if [len(row) for row in rows] != [size] * size:
            yield ("correlation",), f"needs {size} rows of {size} numbers, as there are factors"
        elif (np.array(rows) != np.transpose(rows)).any() or (np.diagonal(rows) != 1).any():
            yield ("correlation",), "must be symmetric, with 1 on its diagonal"
        elif np.linalg.eigvalsh(rows).min() < -_ROUNDING:
            yield ("correlation",), "holds correlations that contradict each other; check them"

    @property
    def keys(self) -> list[str]:
        """The dotted keys that this entry varies."""
        return [f"{self.key}.{name}" for name in self.factors] if self.factors else [self.key]


def conflicts_of(
    solve: Solve | None, entries: list[Uncertain], has_study: bool
) -> Iterator[Problem]:
    """The conflicts between `solve`, the entries of `uncertainty` and a study.

    No key may be varied twice, and a study goes with neither of the others.
    """
    for name, section in zip(SECTIONS, (solve, entries), strict=True):
        if section and has_study:
            yield (name,), "cannot go with 'study'; remove one, such as with --set study=null"
    taken = [solve.key] if solve else []
    for index, entry in enumerate(entries):
        for key in entry.keys:
            for other in taken:
                if f"{key}.".startswith(f"{other}.") or other.startswith(f"{key}."):
                    problem = f"varies {other}, which solve or an earlier entry does; keep one"
                    yield ("uncertainty", index, "key"), problem
            taken.append(key)
