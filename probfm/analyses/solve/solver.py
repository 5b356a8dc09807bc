"""Run the search that a deck's `solve` asks for, and add its solution to the result."""

from dataclasses import replace

import numpy as np
from scipy.special import ndtri

from probfm.analyses.decisions.keys import number_at
from probfm.analyses.decisions.limits import margins
from probfm.analyses.decisions.trials import Outcome, Trial, Trials, Variants
from probfm.analyses.solve.points import Point, is_monotonic
from probfm.analyses.solve.scale import Scale
from probfm.analyses.solve.search import Root, Search, Solution
from probfm.compute.confidence import CONFIDENCE
from probfm.io.deck.decisions import Solve
from probfm.io.result import Dataset, Notes, Result, Summary


class Solver:
    runs = 8  # the usual number, for the progress bar

    def __init__(self, section: Solve, variants: Variants) -> None:
        source = variants.source
        self.key = section.key
        if not variants.as_written.has_target:
            source.refuse([(("solve",), "needs a limit to meet, such as service.pof_limit")])
        ends = {}
        for index, text in enumerate(section.between):
            deck, _ = variants.deck({self.key: text}, ("solve", "between", index))
            number = number_at(deck, self.key, source, ("solve", "key"))
            ends[number.value] = text
        if len(ends) < 2:
            source.refuse([(("solve", "between"), "needs two different values")])
        self._typed = ends
        unit = number.unit_of(section.between[-1])
        self.scale = Scale(low=min(ends), high=max(ends), is_whole=number.is_whole, unit=unit)
        self.understood = {
            "key": self.key,
            "between": sorted(ends),
            "unit": number.dimension.si if number.dimension else "1",
            "typed_unit": {"name": unit.text, "size": unit.size, "zero": unit.zero},
        }

    def _trial(self, value: float, full: bool) -> Trial:
        text = self._typed.get(value) or self.scale.text(value)
        return Trial({self.key: text}, ("solve",), effort=0 if full else 1)

    def solved(self, trials: Trials) -> tuple[Trial, Result]:
        """Search for the solution, and return its run with the solution added to the result."""
        is_exact = trials.variants.as_written.plan is None

        def run(value: float, full: bool) -> Point:
            full = full or is_exact
            outcome = trials.outcome(self._trial(value, full), _outcome_of, show=True)
            return Point(value=value, position=self.scale.position(value), is_full=full, **outcome)

        solution = Search(self.scale, run).find()
        trial = self._trial(solution.final.value, full=True)
        result = trials.result(trial)
        summary = self.unfinished(trial) | self._summary(solution)
        notes = result.notes.copy()
        self._note(solution, summary, notes)
        return trial, replace(
            result,
            summary=result.summary | {"solution": summary},
            datasets=result.datasets | _datasets(solution.points, str(self.understood["unit"])),
            notes=notes,
        )

    def unfinished(self, trial: Trial) -> Summary:
        """The summary before a solution is known. `trial` is the run that the result holds."""
        run_at = f"{self.key}={trial.changes[self.key]}"
        return self.understood | {"status": "unfinished", "value": None, "run_at": run_at}

    def _summary(self, solution: Solution) -> Summary:
        root = solution.root
        final = solution.final
        common = {
            "governed_by": (root.nearest if root else final).limit,
            "monotonic": is_monotonic(solution.points),
            "runs": len(solution.points),
        }
        if not root:
            return common | {"status": "none_meets" if final.exceeds else "all_meet"}
        return common | {
            "status": "solved",
            "value": root.value,
            "std_error": root.std_error,
            **self._bounds(root),
            "meets": "above" if root.safe_side > 0 else "below",
            "safe_value": final.value if final.meets else None,
        }

    @staticmethod
    def _bounds(root: Root) -> Summary:
        margin = float(ndtri((1 + CONFIDENCE) / 2)) * root.std_error
        return {"lower": root.value - margin, "upper": root.value + margin}

    def _note(self, solution: Solution, summary: Summary, notes: Notes) -> None:
        root = solution.root
        count = len(solution.points)
        notes.assumptions.append(
            f"{self.key} was run at {count} values. The risk is taken not to turn between them."
        )
        if not summary["monotonic"]:
            other = (
                "The limits may be crossed elsewhere too" if root else "A crossing may be missed"
            )
            notes.warnings.append(
                f"The risk both rises and falls with {self.key}. {other}: see /solution, and "
                "solve within a narrower range."
            )
        if root and root.is_jump:
            notes.warnings.append(
                f"The risk leaps over the limit at this {self.key}. The value is on the safe side "
                "of the leap, and its error is the distance to the other."
            )
        if root and not solution.final.meets:
            notes.warnings.append(
                f"No run near the solution has shown the limits to be met, as the upper bound "
                f"misses them. Raise sampling.samples, or widen the range of {self.key}."
            )


def _outcome_of(result: Result) -> Outcome:
    each = margins(result)
    governing = max(each, key=lambda margin: margin.log_ratio)
    return {
        "pof": result.summary["pof"],
        "meets": result.summary["meets_target"],
        "limit": governing.name,
        "log_ratio": governing.log_ratio,
        "error": governing.error,
        "upper": max(margin.upper for margin in each),
    }


def _datasets(points: list[Point], unit: str) -> dict[str, Dataset]:
    ratios = np.exp([point.log_ratio for point in points])
    errors = ratios * [point.error for point in points]
    full = np.array([point.is_full for point in points], dtype=np.int8)
    return {
        "solution/value": Dataset([float(p.value) for p in points], unit, "the key, in each run"),
        "solution/pof": Dataset([p.pof for p in points], "1", "the POF at the last cycle"),
        "solution/risk_over_limit": Dataset(ratios, "1", "the largest of any limit"),
        "solution/std_error": Dataset(errors, "1", "its standard error"),
        "solution/full": Dataset(full, "1", "1 for the deck's own sampling, 0 for a quick run"),
    }
