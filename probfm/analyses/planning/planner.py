"""Plan the inspections that a deck leaves open, and compare the plan with the run's check."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from probfm.analyses.planning import search
from probfm.analyses.planning.goal import Goal, Risk
from probfm.analyses.planning.search import Schedules, Search, SearchResult
from probfm.analyses.preparation import stage
from probfm.compute.flaw_sampler import FlawSampler
from probfm.compute.quadrature import QUADRATURE_ERROR
from probfm.io.deck.common import RiskDeck
from probfm.io.deck.inspection_entry import InspectionSection
from probfm.io.deck.reader import Source
from probfm.io.deck.section import Problem
from probfm.io.result import Dataset, Result, Summary

_DISAGREEMENT = 3.0  # standard errors
_CLOSE = 0.01  # of the cycles, between two inspections or before the first
_USELESS = 0.99  # inspections that leave more than this share of the risk get a warning
_NO_LIMIT = "add a limit to service for the plan to meet"


def open_question(deck: RiskDeck, source: Source, has_limits: bool) -> Summary:
    """What the deck leaves to a plan, for its summary. Refuses one that cannot be searched for."""
    planned = [index for index, entry in enumerate(deck.inspections) if entry.is_planned]
    if not planned:
        return {}
    index, *others = planned
    entry = deck.inspections[index]
    problems: list[Problem] = [
        (("inspections", other), "is a second entry to plan; give it at, every or a soft_time")
        for other in others
    ]
    question = "cycles" if isinstance(entry.plan, int) else "number"
    if entry.shop_visits:
        question = "soft_time"
    if question != "cycles" and not has_limits:
        remedy = "a soft_time in place of plan" if entry.shop_visits else "plan a number"
        problems.append((("inspections", index), f"give {remedy}, or {_NO_LIMIT}"))
    source.refuse(problems)
    objective = "limit_ratio" if has_limits else "pof"
    return {"planning": {"entry": index, "question": question, "objective": objective}}


@dataclass(frozen=True)
class InspectionPlan:
    deck: RiskDeck
    goal: Goal
    searched: SearchResult

    @property
    def entries(self) -> list[InspectionSection]:
        """The deck's inspections, with the planned cycles or soft time filled in."""
        return [
            _filled_in(entry, self.searched) if entry.is_planned else entry
            for entry in self.deck.inspections
        ]

    def add_to(self, result: Result) -> None:
        summary = result.summary
        searched = self.searched
        chosen = self.searched.chosen
        checked = self.goal.in_result(result)
        is_soft = _plans_soft_time(self.deck)
        summary["planned_cycles"] = list(chosen.times)
        summary["planned_soft_time"] = chosen.choice if is_soft else None
        summary["inspection_cycles"] = sorted({*summary["inspection_cycles"], *chosen.times})
        summary["planning"] = summary["planning"] | {
            "outcome": searched.outcome,
            "search_value": chosen.risk.value,
            "search_std_error": chosen.risk.std_error,
            "search_samples": searched.samples,
            "checked_value": checked.value,
            "checked_std_error": checked.std_error,
            "margin": None if searched.outcome == search.PLACED else searched.margin,
        }
        result.datasets.update(self._datasets())
        result.notes.assumptions.append(self._description())
        result.notes.warnings.extend(self._warnings(checked, summary.get("meets_target", True)))

    def _description(self) -> str:
        """The plan in a sentence. In a study, this is how each case reports its own."""
        chosen = self.searched.chosen
        if _plans_soft_time(self.deck):
            return f"The soft time is the planned one of {chosen.choice:,} cycles."
        if not chosen.times:
            return "The plan adds no inspection."
        return f"The planned inspections are made at cycles {list(chosen.times)}."

    def _datasets(self) -> dict[str, Dataset]:
        trials = self.searched.trials
        units, what = (
            ("cycle", "soft times") if _plans_soft_time(self.deck) else ("1", "inspection counts")
        )
        risk = "worst ratio to the limits" if self.goal.has_limits else "last POF"
        datasets = {
            "cycles": Dataset(
                np.array(self.searched.chosen.times, dtype=np.int64), "cycle", "those of the plan"
            ),
            "choice": Dataset(
                [trial.choice for trial in trials], units, f"the {what} that were tried"
            ),
            "value": Dataset([trial.risk.value for trial in trials], "1", f"the search's {risk}"),
            "std_error": Dataset(
                [trial.risk.std_error for trial in trials], "1", "its standard error"
            ),
            "pof": Dataset([trial.pof for trial in trials], "1", "the search's last POF"),
        }
        return {f"planning/{name}": dataset for name, dataset in datasets.items()}

    def _warnings(self, checked: Risk, meets_target: bool) -> list[str]:
        searched = self.searched
        chosen = self.searched.chosen
        warnings = []
        error = math.hypot(
            chosen.risk.std_error, checked.std_error, QUADRATURE_ERROR * checked.value
        )
        if abs(chosen.risk.value - checked.value) > _DISAGREEMENT * error:
            warnings.append(
                f"The search for the plan found {chosen.risk.value:.3g} and the check on fresh "
                f"samples {checked.value:.3g}, which differ by more than their errors. The result "
                "is the check's, and a better plan may exist."
            )
        if searched.outcome == search.NONE_ENOUGH:
            tried = f"plan of up to {searched.trials[-1].choice} inspections"
            if _plans_soft_time(self.deck):
                tried = "soft time"
            warnings.append(
                f"No {tried} meets the limits with the "
                f"search's margin of {searched.margin:.1%}. The result is that of about the best. "
                "Try a better POD, a wider coverage or a larger share of the fleet."
            )
        elif searched.outcome != search.PLACED and not meets_target:
            warnings.append(
                "The search expected its plan to meet the limits, but the check does not show it. "
                "Draw more samples, or inspect more often than planned."
            )
        if chosen.times and chosen.risk.value > _USELESS * searched.without.risk.value:
            warnings.append(
                "The planned inspections lower the risk by under 1%, so their cycles mean little. "
                "Check their POD and what they cover."
            )
        elif self._has_close_pair():
            warnings.append(
                "A planned inspection comes almost at the same cycle as another. It helps only if "
                "it misses cracks independently of that one, which a repeated method seldom does."
            )
        if chosen.times and chosen.times[0] < _CLOSE * self.deck.cycles:
            warnings.append(
                f"The plan inspects as early as cycle {chosen.times[0]:,}, which is almost an "
                "inspection at manufacture. That earns no credit (AC 33.70-5, F.3.2)."
            )
        return warnings

    def _has_close_pair(self) -> bool:
        deck = self.deck
        planned = self.searched.chosen.times
        every = [
            *planned,
            *(x for entry in deck.inspections for x in entry.build(deck.cycles).times),
        ]
        gaps = np.abs(np.subtract.outer(planned, every))
        return bool((gaps < _CLOSE * deck.cycles).sum() > len(planned))


def _plans_soft_time(deck: RiskDeck) -> bool:
    return any(entry.is_planned and entry.shop_visits for entry in deck.inspections)


def _filled_in(entry: InspectionSection, searched: SearchResult) -> InspectionSection:
    if entry.shop_visits:
        return entry.model_copy(update={"soft_time": searched.chosen.choice})
    return entry.model_copy(update={"at": list(searched.chosen.times)})


def plan_inspections(
    deck: RiskDeck, goal: Goal, samplers: Sequence[FlawSampler], schedules: Schedules, workers: int
) -> InspectionPlan:
    with stage("planning the inspections"):
        searched = Search(deck.inspections, goal, samplers, schedules, workers).run()
    return InspectionPlan(deck=deck, goal=goal, searched=searched)
