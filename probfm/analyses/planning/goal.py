"""What a plan minimises: the worst ratio to the deck's limits, or else the last POF."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from probfm.compute.estimators import Cause, pof_of, trailing_window
from probfm.io.deck.common import Service
from probfm.io.result import Result
from probfm.numerics.arrays import Floats, Ints


class Feature(NamedTuple):
    """Populations of flaws that are judged together."""

    populations: Sequence[int]
    worst_only: bool = False  # as for a hole; otherwise their risks add


class Risk(NamedTuple):
    """The worst ratio of a risk to its limit or, without limits, the last POF."""

    value: float
    std_error: float


@dataclass(frozen=True)
class Goal:
    cycles: Ints
    service: Service
    causes: Sequence[Cause]  # of each population, for its count of flaws; no tally is read
    features: Sequence[Feature]
    target: float | None = None  # for the last POF of each feature

    @property
    def has_limits(self) -> bool:
        return bool(self.service.has_limit or self.target)

    @property
    def _pof_limit(self) -> float | None:
        by_rate = (self.service.events_per_cycle_limit or 0.0) * float(self.cycles[-1])
        return min(filter(None, (self.service.pof_limit, by_rate)), default=None)

    def _hazards(self, shares: Floats) -> list[Floats]:
        return [cause.hazard(shares[..., index, :]) for index, cause in enumerate(self.causes)]

    def _by_feature(self, hazards: list[Floats]) -> Floats:
        combined = []
        for feature in self.features:
            curves = np.array([hazards[index] for index in feature.populations])
            combined.append(curves.max(axis=0) if feature.worst_only else curves.sum(axis=0))
        return np.array(combined)

    def pof(self, shares: Floats) -> Floats:
        """The POF at the last cycle, with a last axis of length 1.

        `shares` is (..., populations, points): the share of each population's flaws that have
        failed by each point of the curve.
        """
        return pof_of(self._by_feature(self._hazards(shares[..., -1:])).sum(axis=0))

    def _ratios(self, shares: Floats) -> Floats:
        """Each risk that has a limit, divided by that limit, along the last axis."""
        service = self.service
        ratios = []
        if self._pof_limit:
            ratios.append(self.pof(shares) / self._pof_limit)
        if service.annual_risk_limit and service.starts_per_year:
            year = trailing_window(self.cycles, service.starts_per_year)
            hazards = self._by_feature([year(hazard) for hazard in self._hazards(shares)]).sum(
                axis=0
            )
            ratios.append(pof_of(hazards) / service.annual_risk_limit)
        if self.target:
            hazards = self._by_feature(self._hazards(shares[..., -1:]))
            ratios.extend(pof_of(hazards) / self.target)
        return np.concatenate(ratios or [self.pof(shares)], axis=-1).clip(min=0)

    def risk(self, shares: Floats, norm: float = math.inf) -> Floats:
        """The largest ratio r of a risk to its limit or, for a finite `norm` p, (Σ r^p)^(1/p)."""
        ratios = self._ratios(shares)
        worst = ratios.max(axis=-1)
        if norm == math.inf:
            return np.asarray(worst)
        relative = ratios / np.maximum(worst, 1e-300)[..., None]
        return np.asarray(worst * (relative**norm).sum(axis=-1) ** (1 / norm))

    def in_result(self, result: Result) -> Risk:
        """The quantity that `risk` gives, with its standard error, read from a run's result."""
        summary = result.summary
        service = self.service
        risks = []
        if self._pof_limit or not self.has_limits:
            risks.append((summary["pof"], summary["std_error"], self._pof_limit or 1.0))
        if service.annual_risk_limit:
            annual, errors = (
                np.asarray(result.datasets[f"annual_risk/{name}"].values)
                for name in ("value", "std_error")
            )
            risks.append((annual.max(), errors[annual.argmax()], service.annual_risk_limit))
        if self.target:
            risks += [(x["pof"], x["std_error"], self.target) for x in summary["feature_sets"]]
        return max(Risk(float(x / limit), float(error / limit)) for x, error, limit in risks)
