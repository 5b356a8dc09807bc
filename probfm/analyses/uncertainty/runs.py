"""The hazards of all draws, from a response surface or, if that fails its check, from runs."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from probfm.compute.response_surface import ResponseSurface, runs_for
from probfm.numerics.arrays import Floats

FARTHEST = 3.0  # no run has a larger score
_CHECKED = (0.025, 0.25, 0.75, 0.975)  # the draws that are run too, by their rank in the risk
_TOLERANCE = 0.1  # of a check, in ln risk
_OF_SPREAD = 0.1  # or this share of the standard deviation of ln risk, if that is more
_OF_NOISE = 6  # so many standard errors of a run are added to the tolerance
_MOST_TOLERANCE = math.log(1.5)
_DIRECT = 128  # draws that are each run, where the surface fails
_EARLY_TOLERANCE = 3  # times the tolerance: the band begins where the checks are as good


@dataclass(frozen=True)
class Propagated:
    method: str
    hazards: Floats  # (draws, populations, figures)
    scores: Floats  # at which they hold
    surface_error: float | None = None  # the largest of the checks, as a share
    first: int = 0  # the first cycle of the band
    warnings: list[str] = field(default_factory=list)


def expected_runs(dimensions: int) -> int:
    return runs_for(dimensions) + len(_CHECKED) if dimensions else 0


@dataclass(frozen=True)
class HazardModel:
    run: Callable[[Floats], Floats]  # from scores to `Hazards.figures`
    last: int  # the figure of the last cycle; those after it are judged against limits too
    noise: Callable[[], float]  # the usual relative error of the runs so far

    def _risk(self, hazards: Floats) -> Floats:
        return hazards[..., self.last].sum(axis=-1)

    def at(self, scores: Floats) -> Propagated:
        surface = ResponseSurface(scores.shape[1], self.run, lambda run: float(self._risk(run)))
        if not (surface.centre[:, self.last] > 0).all() and self._hides_risk(surface):
            return self._without_surface(scores, "the central inputs give no failure")
        hazards = surface(scores)
        risks = self._risk(hazards)
        within = np.flatnonzero(np.abs(scores).max(axis=1) <= FARTHEST)
        ranked = within[np.argsort(risks[within], kind="stable")]
        checked = ranked[(np.array(_CHECKED) * len(ranked)).astype(int)]
        simulated = np.array([self.run(scores[draw]) for draw in checked])
        errors = _log_errors(hazards[checked].sum(axis=1), simulated.sum(axis=1))
        error = float(errors[self.last :].max())
        tolerance = max(_TOLERANCE, _OF_SPREAD * np.log(risks + 1e-300).std())
        tolerance = min(tolerance, _MOST_TOLERANCE) + _OF_NOISE * min(self.noise(), _TOLERANCE)
        if error > tolerance:
            size = f"a factor of {math.exp(error):.3g}" if error < 10 else "orders of magnitude"
            return self._without_surface(scores, f"it missed a run that checked it by {size}")
        poor = errors[: self.last] > _EARLY_TOLERANCE * tolerance
        poor |= surface.centre[:, : self.last].sum(axis=0) == 0
        first = int(np.flatnonzero(poor).max(initial=-1)) + 1
        return Propagated(
            method="response_surface",
            hazards=hazards,
            scores=scores,
            surface_error=math.expm1(error),
            first=first,
        )

    def _hides_risk(self, surface: ResponseSurface) -> bool:
        """Whether a population without failures at the centre has some elsewhere."""
        is_zero = surface.centre[:, self.last] == 0
        return bool(is_zero.all() or surface.largest[is_zero, self.last].any())

    def _without_surface(self, scores: Floats, reason: str) -> Propagated:
        """Run the first draws, which are evenly spread by themselves, and repeat their results."""
        draws = scores[:_DIRECT].clip(-FARTHEST, FARTHEST)
        hazards = np.array([self.run(draw) for draw in draws])
        copies = len(scores) // _DIRECT
        warning = (
            f"No response surface is used, since {reason}. The band rests on {_DIRECT} runs, so "
            "its ends are rough, and the mean may miss rare inputs with a very high risk."
        )
        hazards, draws = (np.repeat(values, copies, axis=0) for values in (hazards, draws))
        return Propagated(method="runs", hazards=hazards, scores=draws, warnings=[warning])


def _log_errors(predicted: Floats, simulated: Floats) -> Floats:
    """The largest error in ln hazard among the checks, for each figure."""
    return np.abs(np.log(predicted + 1e-300) - np.log(simulated + 1e-300)).max(axis=0)
