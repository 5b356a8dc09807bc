"""Find the cycles, the number or the soft time that a planned entry leaves open."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from probfm.analyses.planning.goal import Figure, Goal
from probfm.compute.flaw_sampler import FlawSampler
from probfm.compute.kept_failures import KeptFailures
from probfm.compute.quadrature import QUADRATURE_ERROR, Quadrature
from probfm.compute.timing import Times, Timing
from probfm.inspection.schedule import Schedule
from probfm.io.deck.inspection_entry import InspectionSection
from probfm.numerics.arrays import Floats

Schedules = Callable[[list[InspectionSection]], list[Schedule]]  # one for each population

# How a search ends.
PLACED = "placed"
FOUND = "found"
NONE_NEEDED = "none_needed"
NONE_ENOUGH = "none_enough"

MOST_TRIED = 20  # inspections, where their number is open
_ALL_COUNTS = 8  # up to this number, the risk of each smaller one is found as well
_WORTH_REFINING = 1.3  # a rough plan's ratio to the limits
_AS_GOOD = 1.01
# The error expected of the check. The deck's own may change on --resume, and a plan may not.
_CHECK_ERROR = 0.01
_SOFT_TIMES = 40
_SOFT_DIGITS = 3


class Trial(NamedTuple):
    choice: int  # the number of inspections, or the soft time
    times: Times
    risk: Figure
    pof: float


@dataclass(frozen=True)
class Found:
    outcome: str
    chosen: Trial
    trials: list[Trial]  # by rising choice
    without: Trial  # with none of the inspections that the plan adds
    margin: float  # the share of the limits that the chosen plan had to leave free
    samples: int


class Search:
    def __init__(
        self,
        entries: Sequence[InspectionSection],
        goal: Goal,
        samplers: Sequence[FlawSampler],
        schedules: Schedules,
        workers: int,
    ) -> None:
        self.entry = next(own for own in entries if own.is_planned)
        self.goal = goal
        self.schedules = schedules
        self.cycles = int(goal.cycles[-1])
        counts = [cause.count * max(cause.places, 1) for cause in goal.causes]
        self.kept = kept = KeptFailures(samplers, counts, workers)
        fixed = schedules([own for own in entries if not own.is_planned])
        self.weights = kept.weights * kept.escapes(fixed)
        is_exact = all(isinstance(own, Quadrature) for own in samplers)
        self.check_error = QUADRATURE_ERROR if is_exact else _CHECK_ERROR

    def run(self) -> Found:
        if self.entry.shop_visits:
            return self._longest_soft_time()
        count = self.entry.plan
        return self._placed(count) if isinstance(count, int) else self._fewest()

    def _trial(self, choice: int, times: Times, weights: Floats) -> Trial:
        shares = self.kept.shares(weights)
        risk = float(self.goal.risk(shares))
        # Small steps keep to the ratio that is worst, as the error of a run does.
        moved = self.goal.risk(shares + 1e-3 * self.kept.differences(weights))
        error = 1e3 * math.sqrt(np.square(moved - risk).sum())
        return Trial(choice, times, Figure(risk, error), self.goal.pof(shares).item())

    def _bound(self, trial: Trial) -> float:
        """What the check's upper bound, two of its errors above its value, will seldom exceed."""
        value, error = trial.risk
        of_check = self.check_error * value
        return value + 2 * of_check + 2 * math.hypot(error, of_check)

    def _meets(self, trial: Trial) -> bool:
        return self._bound(trial) <= 1

    def _found(self, outcome: str, chosen: Trial, trials: list[Trial], without: Trial) -> Found:
        margin = 1 - chosen.risk.value / self._bound(chosen) if chosen.risk.value else 0.0
        return Found(outcome, chosen, sorted(trials), without, margin, self.kept.samples)

    def _timing(self, most: int) -> Timing:
        single = self.schedules([self.entry.model_copy(update={"fraction": 1.0})])

        def missed_at(cycle: int) -> Floats:
            times = np.array([[cycle, np.inf]])
            return self.kept.escapes([own._replace(times=times) for own in single])

        return Timing(
            kept=self.kept,
            weights=self.weights,
            missed_at=missed_at,
            fraction=self.entry.fraction,
            risk=self.goal.risk,
            cycles=self.cycles,
            least_span=most,
        )

    def _timed(self, timing: Timing, times: Times) -> Trial:
        return self._trial(len(times), times, timing.weights_left(times))

    def _placed(self, count: int) -> Found:
        timing = self._timing(count)
        trials = []
        rough: Times = ()
        for own in [*range(min(count, _ALL_COUNTS + 1)), count]:
            rough = timing.rough(own, rough)
            trials.append(self._timed(timing, timing.refined(rough) if own == count else rough))
        return self._found(PLACED, trials[-1], trials, trials[0])

    def _fewest(self) -> Found:
        most = min(MOST_TRIED, self.cycles - 1)
        timing = self._timing(most)
        trials = []
        rough: Times = ()
        for count in range(most + 1):
            rough = timing.rough(count, rough)
            trial = self._timed(timing, rough)
            if trial.risk.value < _WORTH_REFINING:
                trial = self._timed(timing, timing.refined(rough))
            trials.append(trial)
            if self._meets(trial):
                return self._found(FOUND if count else NONE_NEEDED, trial, trials, trials[0])
        return self._found(NONE_ENOUGH, _nearly_best(trials)[0], trials, trials[0])

    def _with_soft_time(self, soft_time: int) -> Trial:
        schedules = self.schedules([self.entry.model_copy(update={"soft_time": soft_time})])
        return self._trial(soft_time, (), self.weights * self.kept.escapes(schedules))

    def _longest_soft_time(self) -> Found:
        """A longer soft time need not mean more risk, so all are scanned before one is refined."""
        longest = int(min(self.entry.hard_time or math.inf, self.cycles))
        scanned = {_rounded(own) for own in np.linspace(0, longest, _SOFT_TIMES + 1)[:-1]}
        trials = [self._with_soft_time(own) for own in sorted({*scanned, longest})]
        without = trials[-1]
        meeting = [own for own in trials if self._meets(own)]
        if self._meets(without):
            return self._found(NONE_NEEDED, without, trials, without)
        if not meeting:
            return self._found(NONE_ENOUGH, _nearly_best(trials)[-1], trials, without)
        chosen = meeting[-1]
        too_long = min(own.choice for own in trials if own.choice > chosen.choice)
        while (middle := _rounded((chosen.choice + too_long) / 2)) > chosen.choice:
            trials.append(trial := self._with_soft_time(middle))
            if self._meets(trial):
                chosen = trial
            else:
                too_long = middle
        return self._found(FOUND, chosen, trials, without)


def _nearly_best(trials: list[Trial]) -> list[Trial]:
    least = min(own.risk.value for own in trials)
    return [own for own in trials if own.risk.value <= _AS_GOOD * least]


def _rounded(cycles: float) -> int:
    """Down, to a whole number of a few digits."""
    unit = int(10 ** max(len(str(int(cycles))) - _SOFT_DIGITS, 0))
    return int(cycles) // unit * unit
