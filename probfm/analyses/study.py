"""A deck and its variations, on common random numbers (Amann 2017, appendix B).

All cases draw the same sample numbers, so their errors partly cancel in a ratio. The error of a
ratio is therefore found by the jackknife, leaving out the same group of samples from both cases.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from probfm.analyses.interface import Analysis
from probfm.analyses.preparation import sharing, stage
from probfm.compute.confidence import jackknife_error
from probfm.compute.engine import Engine
from probfm.compute.samplers import JointSampler, Sampler
from probfm.compute.stopping import Run
from probfm.compute.tallies import part
from probfm.io.deck.common import Deck, Study
from probfm.io.deck.reader import Source, varied
from probfm.io.result import Dataset, Notes, Result, Summary
from probfm.numerics.arrays import Floats

_SHARED_SECTIONS = ("format", "analysis", "study", "sampling")
_RATIO = ("value", "std_error")
_KEYS_OF_EACH_CASE = (
    "pof",
    "std_error",
    "pof_upper",
    "cycles",
    "life_cycles",
    "volume_m3",
    "deterministic",
    "events_per_cycle",
    "meets_target",
    "planned_cycles",
    "planned_soft_time",
)


class StudyAnalysis(Analysis):
    def __init__(
        self, deck: Deck, study: Study, source: Source, prepare: Callable[[Deck, Source], Analysis]
    ) -> None:
        source.refuse(
            [
                (("study", *origin), f"cannot vary '{key}', which all cases share")
                for _, origin, changes in study.cases()
                for key in changes
                if key.partition(".")[0] in _SHARED_SECTIONS
            ]
        )
        with stage("checking the cases"):
            decks = [varied(source, ("study", *at), changes) for _, at, changes in study.cases()]
        self.names = ["baseline", *(name for name, _, _ in study.cases())]
        self.cases: list[Analysis] = []
        with sharing():
            for index, case in enumerate([(deck, source), *decks]):
                with stage(self._label(index)):
                    self.cases.append(prepare(*case))
        for other in self.cases[1:]:
            other.keeps_maps = False
        self.plan = next((case.plan for case in self.cases if case.plan), None)
        self.has_target = self.cases[0].has_target
        self.understood = self.cases[0].understood | {"cases": self.names}
        self.notes = self._merged_notes([case.notes for case in self.cases])

    def check(self) -> None:
        self.cases[0].check()
        self.understood |= self.cases[0].understood

    def _label(self, index: int) -> str:
        return f"case {index} of {len(self.names) - 1}" if index else "the baseline"

    def _merged_notes(self, each: list[Notes]) -> Notes:
        """The baseline's notes, and under each case's name those that only it has."""
        notes = each[0].copy()
        for name, of_case in zip(self.names[1:], each[1:], strict=True):
            for kind, lines in vars(of_case).items():
                common = getattr(each[0], kind)
                getattr(notes, kind).extend(f"{name}: {x}" for x in lines if x not in common)
        return notes

    @staticmethod
    def _prefix(index: int) -> str:
        return f"case_{index}/" if index else ""

    def _runs(self, run: Run) -> list[tuple[Analysis, Run]]:
        tallies = (part(self._prefix(index), run.tallies) for index in range(len(self.cases)))
        return [
            (case, replace(run, tallies=t)) for case, t in zip(self.cases, tallies, strict=True)
        ]

    def sampler(self, engine: Engine) -> Sampler:
        parts = {}
        for index, case in enumerate(self.cases):
            if case.plan:
                with stage(f"the sampler of {self._label(index)}"):
                    parts[self._prefix(index)] = case.sampler(engine)
        return JointSampler(parts)

    def relative_error(self, run: Run) -> float:
        return max(case.relative_error(case_run) for case, case_run in self._runs(run) if case.plan)

    def result(self, run: Run) -> Result:
        results = [case.result(case_run) for case, case_run in self._runs(run)]
        baseline = results[0]
        datasets = dict(results[0].datasets)
        rows: list[Summary] = []
        for index, (name, result) in enumerate(zip(self.names, results, strict=True)):
            row = {"name": name} | {
                k: result.summary[k] for k in _KEYS_OF_EACH_CASE if k in result.summary
            }
            curves = {
                n: d for n, d in result.datasets.items() if n.startswith(("pof/", "history/"))
            }
            if "pof" in row:
                curves |= _ratio(result, baseline)
                value, error = (np.asarray(curves[f"ratio/{n}"].values)[-1] for n in _RATIO)
                row |= {"ratio": _finite(value), "ratio_std_error": _finite(error)}
                row["ratio_cycles"] = int(np.asarray(curves["ratio/cycles"].values)[-1])
            else:
                lives = row["life_cycles"], baseline.summary["life_cycles"]
                row["ratio"] = lives[0] / lives[1] if lives[0] is not None and lives[1] else None
            rows.append(row)
            if index:
                datasets |= {f"study/{index}/{path}": data for path, data in curves.items()}
        notes = self._merged_notes([result.notes for result in results])
        return Result(baseline.summary | {"study": rows}, datasets, notes)


def _finite(value: float) -> float | None:
    return float(value) if np.isfinite(value) else None


def _ratio(case: Result, baseline: Result) -> dict[str, Dataset]:
    """The POF of a case over the baseline's. Row 0 is the estimate, and the rest replicates."""

    def curve(result: Result, name: str) -> Floats:
        return np.asarray(result.datasets[f"pof/{name}"].values)

    cycles, *where = np.intersect1d(
        curve(case, "cycles"), curve(baseline, "cycles"), return_indices=True
    )
    of_case, of_baseline = (
        np.vstack([curve(r, "value"), r.replicates])[:, at]  # type: ignore[list-item]
        for r, at in zip((case, baseline), where, strict=True)
    )
    ratios = np.divide(
        of_case,
        of_baseline,
        out=np.full_like(of_case, np.nan),
        where=(of_baseline > 0) & (of_case[0] > 0),
    )
    error = jackknife_error(ratios[1:])
    return {
        "ratio/cycles": Dataset(cycles, "cycle", "the cycles that both curves have"),
        "ratio/value": Dataset(ratios[0], "1", "POF over the baseline's; NaN where one is 0"),
        "ratio/std_error": Dataset(error, "1", "its standard error, by the jackknife"),
    }
