"""What a plan is to make least: the worst ratio to the deck's limits, or else the last POF."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from probfm.compute.estimators import Cause, since
from probfm.io.deck.common import Service
from probfm.io.result import Result
from probfm.numerics.arrays import Floats, Ints


class Feature(NamedTuple):
    """Populations of flaws that are judged together."""

    populations: Sequence[int]
    worst_only: bool = False  # as for a hole; otherwise their risks add


class Figure(NamedTuple):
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
        each = [(np.array([hazards[n] for n in own.populations]), own) for own in self.features]
        return np.array([x.max(axis=0) if own.worst_only else x.sum(axis=0) for x, own in each])

    def pof(self, shares: Floats) -> Floats:
        """At the last cycle, with a last axis of one. `shares` is (..., populations, points)."""
        return -np.expm1(-self._by_feature(self._hazards(shares[..., -1:])).sum(axis=0))

    def _ratios(self, shares: Floats) -> Floats:
        """Along the last axis, each risk that has a limit over that limit."""
        service = self.service
        ratios = []
        if self._pof_limit:
            ratios.append(self.pof(shares) / self._pof_limit)
        if service.annual_risk_limit and service.starts_per_year:
            year = since(self.cycles, service.starts_per_year)
            hazards = self._by_feature([year(own) for own in self._hazards(shares)]).sum(axis=0)
            ratios.append(-np.expm1(-hazards) / service.annual_risk_limit)
        if self.target:
            hazards = self._by_feature(self._hazards(shares[..., -1:]))
            ratios.extend(-np.expm1(-hazards) / self.target)
        return np.concatenate(ratios or [self.pof(shares)], axis=-1).clip(min=0)

    def risk(self, shares: Floats, sharpness: float = math.inf) -> Floats:
        """The worst ratio, or the p-norm of them all with `sharpness` as its p."""
        ratios = self._ratios(shares)
        worst = ratios.max(axis=-1)
        if sharpness == math.inf:
            return np.asarray(worst)
        relative = ratios / np.maximum(worst, 1e-300)[..., None]
        return np.asarray(worst * (relative**sharpness).sum(axis=-1) ** (1 / sharpness))

    def in_result(self, result: Result) -> Figure:
        """The same risk, as a run has found it."""
        summary = result.summary
        service = self.service
        found = []
        if self._pof_limit or not self.has_limits:
            found.append((summary["pof"], summary["std_error"], self._pof_limit or 1.0))
        if service.annual_risk_limit:
            annual, errors = (
                np.asarray(result.datasets[f"annual_risk/{name}"].values)
                for name in ("value", "std_error")
            )
            found.append((annual.max(), errors[annual.argmax()], service.annual_risk_limit))
        if self.target:
            found += [(x["pof"], x["std_error"], self.target) for x in summary["feature_sets"]]
        return max(Figure(float(x / limit), float(error / limit)) for x, error, limit in found)
