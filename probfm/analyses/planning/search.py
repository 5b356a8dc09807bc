"""Find the cycles, the number or the soft time that a planned entry leaves open."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from probfm.analyses.planning.goal import Goal, Risk
from probfm.compute.flaw_sampler import FlawSampler
from probfm.compute.inspection_times import InspectionTimer, Times
from probfm.compute.kept_failures import KeptFailures
from probfm.compute.quadrature import QUADRATURE_ERROR, Quadrature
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
_WORTH_REFINING = 1.3  # a coarse plan is refined if its ratio to the limits is below this
_AS_GOOD = 1.01  # a plan with up to this many times the least risk counts as equally good
# The relative error expected of the run that checks the plan. The deck's precision is not used,
# since it may be changed on --resume and the plan must stay the same.
_CHECK_ERROR = 0.01
_SOFT_TIMES = 40
_SOFT_DIGITS = 3


class Trial(NamedTuple):
    choice: int  # the number of inspections, or the soft time
    times: Times
    risk: Risk
    pof: float


@dataclass(frozen=True)
class SearchResult:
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
        self.entry = next(entry for entry in entries if entry.is_planned)
        self.goal = goal
        self.schedules = schedules
        self.cycles = int(goal.cycles[-1])
        counts = [cause.count * max(cause.features, 1) for cause in goal.causes]
        self.kept = kept = KeptFailures(samplers, counts, workers)
        fixed = schedules([entry for entry in entries if not entry.is_planned])
        self.weights = kept.weights * kept.escape_probabilities(fixed)
        is_exact = all(isinstance(sampler, Quadrature) for sampler in samplers)
        self.check_error = QUADRATURE_ERROR if is_exact else _CHECK_ERROR

    def run(self) -> SearchResult:
        if self.entry.shop_visits:
            return self._longest_soft_time()
        count = self.entry.plan
        return self._best_cycles(count) if isinstance(count, int) else self._fewest_inspections()

    def _trial(self, choice: int, times: Times, weights: Floats) -> Trial:
        shares = self.kept.shares(weights)
        risk = float(self.goal.risk(shares))
        # The error is propagated by finite differences. The steps are small, so that the same
        # ratio stays the worst.
        moved = self.goal.risk(shares + 1e-3 * self.kept.differences(weights))
        error = 1e3 * math.sqrt(np.square(moved - risk).sum())
        pof = self.goal.pof(shares).item()
        return Trial(choice=choice, times=times, risk=Risk(risk, error), pof=pof)

    def _bound(self, trial: Trial) -> float:
        """A value that the upper confidence bound of the checking run will seldom exceed:

            R + 2 s_c + 2 √(s² + s_c²)

        R is the search's risk, s its standard error and s_c the error expected of the check.
        """
        value, error = trial.risk
        of_check = self.check_error * value
        return value + 2 * of_check + 2 * math.hypot(error, of_check)

    def _meets(self, trial: Trial) -> bool:
        return self._bound(trial) <= 1

    def _result(
        self, outcome: str, chosen: Trial, trials: list[Trial], without: Trial
    ) -> SearchResult:
        margin = 1 - chosen.risk.value / self._bound(chosen) if chosen.risk.value else 0.0
        return SearchResult(
            outcome=outcome,
            chosen=chosen,
            trials=sorted(trials),
            without=without,
            margin=margin,
            samples=self.kept.samples,
        )

    def _timer(self, most: int) -> InspectionTimer:
        single = self.schedules([self.entry.model_copy(update={"fraction": 1.0})])

        def missed_at(cycle: int) -> Floats:
            times = np.array([[cycle, np.inf]])
            return self.kept.escape_probabilities(
                [schedule._replace(times=times) for schedule in single]
            )

        return InspectionTimer(
            kept=self.kept,
            weights=self.weights,
            missed_at=missed_at,
            fraction=self.entry.fraction,
            risk=self.goal.risk,
            cycles=self.cycles,
            max_inspections=most,
        )

    def _trial_at(self, timer: InspectionTimer, times: Times) -> Trial:
        return self._trial(len(times), times, timer.weights_left(times))

    def _best_cycles(self, count: int) -> SearchResult:
        timer = self._timer(count)
        trials = []
        coarse: Times = ()
        for number in [*range(min(count, _ALL_COUNTS + 1)), count]:
            coarse = timer.coarse_plan(number, coarse)
            trials.append(
                self._trial_at(timer, timer.refine(coarse) if number == count else coarse)
            )
        return self._result(PLACED, trials[-1], trials, trials[0])

    def _fewest_inspections(self) -> SearchResult:
        most = min(MOST_TRIED, self.cycles - 1)
        timer = self._timer(most)
        trials = []
        coarse: Times = ()
        for count in range(most + 1):
            coarse = timer.coarse_plan(count, coarse)
            trial = self._trial_at(timer, coarse)
            if trial.risk.value < _WORTH_REFINING:
                trial = self._trial_at(timer, timer.refine(coarse))
            trials.append(trial)
            if self._meets(trial):
                return self._result(FOUND if count else NONE_NEEDED, trial, trials, trials[0])
        return self._result(NONE_ENOUGH, _nearly_best(trials)[0], trials, trials[0])

    def _with_soft_time(self, soft_time: int) -> Trial:
        schedules = self.schedules([self.entry.model_copy(update={"soft_time": soft_time})])
        return self._trial(soft_time, (), self.weights * self.kept.escape_probabilities(schedules))

    def _longest_soft_time(self) -> SearchResult:
        """A longer soft time need not mean more risk, so all are scanned before one is refined."""
        longest = int(min(self.entry.hard_time or math.inf, self.cycles))
        scanned = {_rounded(time) for time in np.linspace(0, longest, _SOFT_TIMES + 1)[:-1]}
        trials = [self._with_soft_time(time) for time in sorted({*scanned, longest})]
        without = trials[-1]
        meeting = [trial for trial in trials if self._meets(trial)]
        if self._meets(without):
            return self._result(NONE_NEEDED, without, trials, without)
        if not meeting:
            return self._result(NONE_ENOUGH, _nearly_best(trials)[-1], trials, without)
        chosen = meeting[-1]
        too_long = min(trial.choice for trial in trials if trial.choice > chosen.choice)
        while (middle := _rounded((chosen.choice + too_long) / 2)) > chosen.choice:
            trials.append(trial := self._with_soft_time(middle))
            if self._meets(trial):
                chosen = trial
            else:
                too_long = middle
        return self._result(FOUND, chosen, trials, without)


def _nearly_best(trials: list[Trial]) -> list[Trial]:
    least = min(trial.risk.value for trial in trials)
    return [trial for trial in trials if trial.risk.value <= _AS_GOOD * least]


def _rounded(cycles: float) -> int:
    """Round down to a whole number with three significant digits."""
    unit = int(10 ** max(len(str(int(cycles))) - _SOFT_DIGITS, 0))
    return int(cycles) // unit * unit
