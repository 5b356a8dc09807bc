"""Settle a deck's planned entry before the run, and set the plan beside what the run finds."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from probfm.analyses.planning import search
from probfm.analyses.planning.goal import Figure, Goal
from probfm.analyses.planning.search import Found, Schedules, Search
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
_USELESS = 0.99  # of the risk is left
_NO_LIMIT = "add a limit to service for the plan to meet"


def open_question(deck: RiskDeck, source: Source, has_limits: bool) -> Summary:
    """What the deck leaves to a plan, for its summary. Refuses one that cannot be searched for."""
    planned = [(index, own) for index, own in enumerate(deck.inspections) if own.is_planned]
    if not planned:
        return {}
    index, entry = planned[0]
    others = planned[1:]
    problems: list[Problem] = [
        (("inspections", own), "is a second entry to plan; give it at, every or a soft_time")
        for own, _ in others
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
class Planned:
    deck: RiskDeck
    goal: Goal
    found: Found
    samplers: list[FlawSampler]  # the run's, with the plan among their inspections

    def add_to(self, result: Result) -> None:
        summary = result.summary
        found = self.found
        chosen = self.found.chosen
        checked = self.goal.in_result(result)
        is_soft = _is_soft(self.deck)
        summary["planned_cycles"] = list(chosen.times)
        summary["planned_soft_time"] = chosen.choice if is_soft else None
        summary["inspection_cycles"] = sorted({*summary["inspection_cycles"], *chosen.times})
        summary["planning"] = summary["planning"] | {
            "outcome": found.outcome,
            "search_value": chosen.risk.value,
            "search_std_error": chosen.risk.std_error,
            "search_samples": found.samples,
            "checked_value": checked.value,
            "checked_std_error": checked.std_error,
            "margin": None if found.outcome == search.PLACED else found.margin,
        }
        result.datasets.update(self._datasets())
        result.notes.assumptions.append(self._in_words())
        result.notes.warnings.extend(self._doubts(checked, summary.get("meets_target", True)))

    def _in_words(self) -> str:
        """This also tells the plan of each case of a study."""
        chosen = self.found.chosen
        if _is_soft(self.deck):
            return f"The soft time is the planned one of {chosen.choice:,} cycles."
        if not chosen.times:
            return "The plan adds no inspection."
        return f"The planned inspections are made at cycles {list(chosen.times)}."

    def _datasets(self) -> dict[str, Dataset]:
        trials = self.found.trials
        units, what = ("cycle", "soft times") if _is_soft(self.deck) else ("1", "inspection counts")
        risk = "worst ratio to the limits" if self.goal.has_limits else "last POF"
        datasets = {
            "cycles": Dataset(
                np.array(self.found.chosen.times, dtype=np.int64), "cycle", "those of the plan"
            ),
            "choice": Dataset([own.choice for own in trials], units, f"the {what} that were tried"),
            "value": Dataset([own.risk.value for own in trials], "1", f"the search's {risk}"),
            "std_error": Dataset([own.risk.std_error for own in trials], "1", "its standard error"),
            "pof": Dataset([own.pof for own in trials], "1", "the search's last POF"),
        }
        return {f"planning/{name}": dataset for name, dataset in datasets.items()}

    def _doubts(self, checked: Figure, meets_target: bool) -> list[str]:
        found = self.found
        chosen = self.found.chosen
        doubts = []
        error = math.hypot(
            chosen.risk.std_error, checked.std_error, QUADRATURE_ERROR * checked.value
        )
        if abs(chosen.risk.value - checked.value) > _DISAGREEMENT * error:
            doubts.append(
                f"The search for the plan found {chosen.risk.value:.3g} and the check on fresh "
                f"samples {checked.value:.3g}, which differ by more than their errors. The result "
                "is the check's, and a better plan may exist."
            )
        if found.outcome == search.NONE_ENOUGH:
            tried = f"plan of up to {found.trials[-1].choice} inspections"
            doubts.append(
                f"No {'soft time' if _is_soft(self.deck) else tried} meets the limits with the "
                f"search's margin of {found.margin:.1%}. The result is that of about the best. "
                "Try a better POD, a wider coverage or a larger share of the fleet."
            )
        elif found.outcome != search.PLACED and not meets_target:
            doubts.append(
                "The search expected its plan to meet the limits, but the check does not show it. "
                "Draw more samples, or inspect more often than planned."
            )
        if chosen.times and chosen.risk.value > _USELESS * found.without.risk.value:
            doubts.append(
                "The planned inspections lower the risk by under 1%, so their cycles mean little. "
                "Check their POD and what they cover."
            )
        elif self._has_close_pair():
            doubts.append(
                "A planned inspection comes almost at the same cycle as another. It helps only if "
                "it misses cracks independently of that one, which a repeated method seldom does."
            )
        if chosen.times and chosen.times[0] < _CLOSE * self.deck.cycles:
            doubts.append(
                f"The plan inspects as early as cycle {chosen.times[0]:,}, which is almost an "
                "inspection at manufacture. That earns no credit (AC 33.70-5, F.3.2)."
            )
        return doubts

    def _has_close_pair(self) -> bool:
        deck = self.deck
        planned = self.found.chosen.times
        every = [*planned, *(x for own in deck.inspections for x in own.build(deck.cycles).times)]
        gaps = np.abs(np.subtract.outer(planned, every))
        return bool((gaps < _CLOSE * deck.cycles).sum() > len(planned))


def _is_soft(deck: RiskDeck) -> bool:
    return any(own.is_planned and own.shop_visits for own in deck.inspections)


def _settled(entry: InspectionSection, found: Found) -> InspectionSection:
    if entry.shop_visits:
        return entry.model_copy(update={"soft_time": found.chosen.choice})
    return entry.model_copy(update={"at": list(found.chosen.times)})


def planned(
    deck: RiskDeck,
    goal: Goal,
    aimed: Sequence[FlawSampler],
    samplers: Sequence[FlawSampler],
    schedules: Schedules,
    workers: int,
) -> Planned:
    """The search draws from `aimed`, and the run from `samplers`. They may be the same."""
    with stage("planning the inspections"):
        found = Search(deck.inspections, goal, aimed, schedules, workers).run()
    entries = [_settled(own, found) if own.is_planned else own for own in deck.inspections]
    settled = [
        replace(sampler, problem=sampler.problem._replace(inspections=schedule))
        for sampler, schedule in zip(samplers, schedules(entries), strict=True)
    ]
    return Planned(deck, goal, found, settled)
