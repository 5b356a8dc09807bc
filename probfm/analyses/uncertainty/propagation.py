"""Propagate the uncertain inputs to the POF, with as few runs as possible."""

from dataclasses import replace

import numpy as np
from scipy.special import ndtri

from probfm.analyses.decisions.trials import Changes, Outcome, Trial, Trials, Variants
from probfm.analyses.uncertainty import band
from probfm.analyses.uncertainty.hazards import Hazards, hazards_of, population_keys_of
from probfm.analyses.uncertainty.inputs import ANOMALIES, ScalingInput, SimulatedInput, inputs_of
from probfm.analyses.uncertainty.runs import FARTHEST, HazardModel, Propagated, expected_runs
from probfm.compute.estimators import pof_of
from probfm.io.deck.common import RiskDeck
from probfm.io.result import Notes, Result, Summary
from probfm.numerics.arrays import Floats, Ints

_DRAWS = 14  # there are 2 to this power
_MOST_POINTS = 50  # of the band
_MOST_SCORES = 12  # that need runs
_EFFORT = 2  # each run has this many times the samples of a quick one
_LINEAR = 0.05  # up to this POF, the chance of an anomaly scales a feature's hazard
_NOISY = 0.1  # the relative error of a run from which the band suffers


class Propagation:
    def __init__(self, deck: RiskDeck, variants: Variants) -> None:
        source = variants.source
        self.population_keys = population_keys_of(variants.as_written)
        inputs = [
            item
            for index, entry in enumerate(deck.uncertainty or [])
            for item in inputs_of(entry, deck, source, ("uncertainty", index))
        ]
        self.simulated = [item for item in inputs if isinstance(item, SimulatedInput)]
        self.scaling = [item for item in inputs if isinstance(item, ScalingInput)]
        self.dimensions = sum(item.dimensions for item in self.simulated)
        self.runs = 1 + expected_runs(self.dimensions)
        self.understood = [item.name for item in inputs]
        if self.dimensions > _MOST_SCORES:
            problem = (
                f"has {self.dimensions} numbers that need runs; keep the {_MOST_SCORES} that matter"
            )
            source.refuse([(("uncertainty",), problem)])
        if self.simulated and "planning" in variants.as_written.understood:
            problem = "would get a new plan of inspections for each value, which flatters the band"
            source.refuse(
                [(self.simulated[0].origin, f"{problem}; put the planned cycles in 'at'")]
            )
        for item in self.simulated:  # the deck must be valid as far out as it may be run
            for scores in FARTHEST * np.vstack([np.eye(item.dimensions), -np.eye(item.dimensions)]):
                variants.deck(item.changes(scores), item.origin)

    def _changes(self, scores: Floats) -> Changes:
        changes: Changes = {}
        for item, columns in zip(self.simulated, self._columns(), strict=False):
            changes |= item.changes(scores[columns])
        return changes

    def _columns(self) -> list[slice]:
        """The columns of each input's scores. The simulated inputs come first."""
        sizes = [item.dimensions for item in self.simulated] + [1] * len(self.scaling)
        return [slice(end - n, end) for n, end in zip(sizes, np.cumsum(sizes), strict=True)]

    def with_band(self, result: Result, main: Trial, trials: Trials) -> Result:
        """Add the band to the `result` of the `main` trial, whose changes every run shares."""
        cycles = np.asarray(result.datasets["pof/cycles"].values)
        nominal = hazards_of(result, self.population_keys, cycles)
        points = _band_points(cycles)
        scores = _draws(self.dimensions + len(self.scaling))
        errors: list[float] = []

        def measured(run: Result) -> Outcome:
            figures = hazards_of(run, self.population_keys, cycles).figures(points)
            error = run.summary["std_error"] / (run.summary["pof"] or np.inf)
            return {"figures": figures.tolist(), "error": error}

        def run(at: Floats) -> Floats:
            trial = Trial(main.changes | self._changes(at), ("uncertainty",), _EFFORT)
            outcome = trials.outcome(trial, measured, show=False)
            errors.append(outcome["error"])
            return np.array(outcome["figures"])

        def noise() -> float:
            return float(np.median(errors))

        if self.simulated:
            propagated = HazardModel(run, len(points) - 1, noise).at(scores[:, : self.dimensions])
            scores[:, : self.dimensions] = propagated.scores
        else:
            propagated = Propagated("scaling", nominal.figures(points)[None], scores[:, :0])
        figures = propagated.hazards * self._factors(scores)[:, :, None]
        risks = pof_of(figures.sum(axis=1))
        pof = risks[:, : len(points)]
        features = risks[:, len(points) + 1 :]
        summary, datasets = band.band(
            cycles[points[propagated.first :]], pof[:, propagated.first :]
        )
        annual = _worst_year(nominal, figures[:, :, len(points)])
        meets = band.meets_limits(result.summary, pof[:, -1], annual, features)
        summary |= {
            "chance_of_meeting": float(meets.mean()) if "meets_target" in result.summary else None,
            "inputs": self._sobol_indices(pof[:, -1], scores),
            "method": propagated.method,
            "runs": len(errors),
            "surface_error": propagated.surface_error,
            "sampling_error": noise() if errors else None,
        }
        notes = result.notes.copy()
        self._note(summary, propagated, notes)
        return replace(
            result,
            summary=result.summary | {"uncertainty": summary},
            datasets=result.datasets | datasets,
            notes=notes,
        )

    def _factors(self, scores: Floats) -> Floats:
        """The factor on the number of flaws, for each draw and each population."""
        populations = list(dict.fromkeys(self.population_keys))
        factors = np.ones((len(scores), len(populations)))
        for item, column in zip(self.scaling, scores[:, self.dimensions :].T, strict=True):
            if item.population in populations:  # regions may leave the deck's own flaws no room
                factors[:, populations.index(item.population)] *= item.factors(column)
        return factors

    def _sobol_indices(self, pof: Floats, scores: Floats) -> list[Summary]:
        inputs: list[SimulatedInput | ScalingInput] = [*self.simulated, *self.scaling]
        rows: list[Summary] = [
            {
                "name": item.name,
                "basis": item.basis,
                "variance_share": band.sobol_index(pof, scores[:, columns]),
            }
            for item, columns in zip(inputs, self._columns(), strict=True)
        ]
        return sorted(rows, key=lambda row: -row["variance_share"])

    def _note(self, summary: Summary, propagated: Propagated, notes: Notes) -> None:
        notes.assumptions.append(
            "The band covers only the entries of uncertainty, which are independent of each other."
        )
        notes.warnings.extend(propagated.warnings)
        if (summary["sampling_error"] or 0) > _NOISY:
            notes.warnings.append(
                f"The runs behind the band have errors of about {summary['sampling_error']:.0%}, "
                "which blur it. Raise sampling.samples, or use the default method."
            )
        if summary["pof_upper"] > _LINEAR and any(
            item.population == ANOMALIES for item in self.scaling
        ):
            notes.warnings.append(
                "The band scales the risk with the anomalies as if they were a Poisson process. "
                f"For a chance per feature, that understates a POF above {_LINEAR:g}."
            )
        if not summary["pof_upper"]:
            notes.warnings.append("No sample failed, so the band says nothing of a smaller risk.")


def _band_points(cycles: Ints) -> Ints:
    """The indices of some evenly spaced cycles, which include the last."""
    wanted = np.linspace(0, cycles[-1], _MOST_POINTS + 1)[1:]
    return np.unique(np.searchsorted(cycles, wanted))


def _draws(dimensions: int) -> Floats:
    """Normal scores from a scrambled Sobol sequence, the same in every run."""
    from scipy.stats import qmc

    uniforms = qmc.Sobol(dimensions, seed=0).random_base2(_DRAWS)
    return ndtri(uniforms.clip(2.0**-31))


def _worst_year(nominal: Hazards, peaks: Floats) -> Floats:
    """The highest annual risk of each draw.

    Each population's annual hazard has the shape of the main run's, scaled to its peak in the draw.
    A population without failures in the main run is taken to have its peak in every year.
    """
    nominal_peaks = nominal.annual.max(axis=1, keepdims=True)
    shapes = np.divide(
        nominal.annual, nominal_peaks, out=np.ones_like(nominal.annual), where=nominal_peaks > 0
    )
    return pof_of((peaks @ shapes).max(axis=1))
