"""The hazards of all draws: from a response surface that passes its check, or else from runs."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from probfm.analyses.uncertainty.response import Response, runs_for
from probfm.numerics.arrays import Floats

FARTHEST = 3.0  # no run has a larger score
_CHECKED = (0.025, 0.25, 0.75, 0.975)  # the draws that are run too, by their rank in the risk
_TOLERANCE, _OF_SPREAD = 0.1, 0.1  # in ln risk, or of its standard deviation if that is more
_OF_NOISE = 6  # standard errors of a run are allowed beside that
_MOST_TOLERANCE = math.log(1.5)
_DIRECT = 128  # draws that are each run, where the surface fails
_EARLY_TOLERANCE = 3  # times the tolerance: the band begins where the checks are as good


@dataclass(frozen=True)
class Shaped:
    method: str
    hazards: Floats  # (draws, populations, figures)
    scores: Floats  # at which they hold
    surface_error: float | None = None  # the largest of the checks, as a share
    first: int = 0  # the first cycle of the band
    warnings: list[str] = field(default_factory=list)


def expected_runs(width: int) -> int:
    return runs_for(width) + len(_CHECKED) if width else 0


@dataclass(frozen=True)
class Runs:
    run: Callable[[Floats], Floats]  # from scores to `Hazards.figures`
    last: int  # the figure of the last cycle; those after it are judged against limits too
    noise: Callable[[], float]  # the usual relative error of the runs so far

    def _risk(self, hazards: Floats) -> Floats:
        return hazards[..., self.last].sum(axis=-1)

    def at(self, scores: Floats) -> Shaped:
        surface = Response(scores.shape[1], self.run, lambda own: float(self._risk(own)))
        if not (surface.centre[:, self.last] > 0).all() and self._hides_risk(surface):
            return self._each_run(scores, "the central inputs give no failure")
        hazards = surface(scores)
        risks = self._risk(hazards)
        within = np.flatnonzero(np.abs(scores).max(axis=1) <= FARTHEST)
        ranked = within[np.argsort(risks[within], kind="stable")]
        checked = ranked[(np.array(_CHECKED) * len(ranked)).astype(int)]
        found = np.array([self.run(scores[draw]) for draw in checked])
        errors = _log_errors(hazards[checked].sum(axis=1), found.sum(axis=1))
        error = float(errors[self.last :].max())
        tolerance = max(_TOLERANCE, _OF_SPREAD * np.log(risks + 1e-300).std())
        tolerance = min(tolerance, _MOST_TOLERANCE) + _OF_NOISE * min(self.noise(), _TOLERANCE)
        if error > tolerance:
            size = f"a factor of {math.exp(error):.3g}" if error < 10 else "orders of magnitude"
            return self._each_run(scores, f"it missed a run that checked it by {size}")
        poor = errors[: self.last] > _EARLY_TOLERANCE * tolerance
        poor |= surface.centre[:, : self.last].sum(axis=0) == 0
        first = int(np.flatnonzero(poor).max(initial=-1)) + 1
        return Shaped("response_surface", hazards, scores, math.expm1(error), first)

    def _hides_risk(self, surface: Response) -> bool:
        """Whether a population without failures at the centre has some elsewhere."""
        silent = surface.centre[:, self.last] == 0
        return bool(silent.all() or surface.largest[silent, self.last].any())

    def _each_run(self, scores: Floats, reason: str) -> Shaped:
        """The first draws are evenly spread by themselves. Each stands for many of the others."""
        own = scores[:_DIRECT].clip(-FARTHEST, FARTHEST)
        hazards = np.array([self.run(draw) for draw in own])
        copies = len(scores) // _DIRECT
        warning = (
            f"No response surface is used, since {reason}. The band rests on {_DIRECT} runs, so "
            "its ends are rough, and the mean may miss rare inputs with a very high risk."
        )
        hazards, own = (np.repeat(values, copies, axis=0) for values in (hazards, own))
        return Shaped("runs", hazards, own, warnings=[warning])


def _log_errors(predicted: Floats, found: Floats) -> Floats:
    """The largest of the checks, for each figure."""
    return np.abs(np.log(predicted + 1e-300) - np.log(found + 1e-300)).max(axis=0)
