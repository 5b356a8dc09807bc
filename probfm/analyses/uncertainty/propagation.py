"""Carry the uncertain inputs through to the POF, with as few runs as will do."""

from dataclasses import replace

import numpy as np
from scipy.special import ndtri

from probfm.analyses.decisions.trials import Changes, Outcome, Trial, Trials, Variants
from probfm.analyses.uncertainty import band
from probfm.analyses.uncertainty.hazards import Hazards, hazards_of, owners_of
from probfm.analyses.uncertainty.inputs import ANOMALIES, Scaling, Shaping, inputs_of
from probfm.analyses.uncertainty.runs import FARTHEST, Runs, Shaped, expected_runs
from probfm.io.deck.common import RiskDeck
from probfm.io.result import Notes, Result, Summary
from probfm.numerics.arrays import Floats, Ints

_DRAWS = 14  # as a power of 2
_MOST_POINTS = 50  # of the band
_MOST_SCORES = 12  # that need runs
_EFFORT = 2  # of each run, over a quick one
_LINEAR = 0.05  # up to this POF, the chance of an anomaly scales a feature's hazard
_NOISY = 0.1  # the relative error of a run from which the band suffers


class Propagation:
    def __init__(self, deck: RiskDeck, variants: Variants) -> None:
        source = variants.source
        self.owners = owners_of(variants.as_written)
        found = [
            own
            for index, entry in enumerate(deck.uncertainty or [])
            for own in inputs_of(entry, deck, source, ("uncertainty", index))
        ]
        self.shaping = [own for own in found if isinstance(own, Shaping)]
        self.scaling = [own for own in found if isinstance(own, Scaling)]
        self.width = sum(own.width for own in self.shaping)
        self.runs = 1 + expected_runs(self.width)
        self.understood = [own.name for own in found]
        if self.width > _MOST_SCORES:
            problem = (
                f"has {self.width} numbers that need runs; keep the {_MOST_SCORES} that matter"
            )
            source.refuse([(("uncertainty",), problem)])
        if self.shaping and "planning" in variants.as_written.understood:
            problem = "would get a new plan of inspections for each value, which flatters the band"
            source.refuse([(self.shaping[0].origin, f"{problem}; put the planned cycles in 'at'")])
        for own in self.shaping:  # the deck must be valid as far out as it may be run
            for scores in FARTHEST * np.vstack([np.eye(own.width), -np.eye(own.width)]):
                variants.deck(own.changes(scores), own.origin)

    def _changes(self, scores: Floats) -> Changes:
        parts = zip(self.shaping, self._columns(), strict=False)
        return {k: x for own, columns in parts for k, x in own.changes(scores[columns]).items()}

    def _columns(self) -> list[slice]:
        """Those of each input's scores: first the inputs that need runs."""
        widths = [own.width for own in self.shaping] + [1] * len(self.scaling)
        return [slice(end - n, end) for n, end in zip(widths, np.cumsum(widths), strict=True)]

    def with_band(self, result: Result, main: Trial, trials: Trials) -> Result:
        """`result` is that of the `main` run, whose changes all the others have too."""
        cycles = np.asarray(result.datasets["pof/cycles"].values)
        nominal = hazards_of(result, self.owners, cycles)
        points = _thinned(cycles)
        scores = _draws(self.width + len(self.scaling))
        errors: list[float] = []

        def measured(own: Result) -> Outcome:
            figures = hazards_of(own, self.owners, cycles).figures(points)
            error = own.summary["std_error"] / (own.summary["pof"] or np.inf)
            return {"figures": figures.tolist(), "error": error}

        def run(at: Floats) -> Floats:
            trial = Trial(main.changes | self._changes(at), ("uncertainty",), _EFFORT)
            outcome = trials.outcome(trial, measured, show=False)
            errors.append(outcome["error"])
            return np.array(outcome["figures"])

        def noise() -> float:
            return float(np.median(errors))

        if self.shaping:
            shaped = Runs(run, len(points) - 1, noise).at(scores[:, : self.width])
            scores[:, : self.width] = shaped.scores
        else:
            shaped = Shaped("scaling", nominal.figures(points)[None], scores[:, :0])
        figures = shaped.hazards * self._factors(scores)[:, :, None]
        risks = -np.expm1(-figures.sum(axis=1))
        pof = risks[:, : len(points)]
        features = risks[:, len(points) + 1 :]
        summary, datasets = band.band(cycles[points[shaped.first :]], pof[:, shaped.first :])
        annual = _worst_year(nominal, figures[:, :, len(points)])
        meets = band.meets_limits(result.summary, pof[:, -1], annual, features)
        summary |= {
            "chance_of_meeting": float(meets.mean()) if "meets_target" in result.summary else None,
            "inputs": self._shares(pof[:, -1], scores),
            "method": shaped.method,
            "runs": len(errors),
            "surface_error": shaped.surface_error,
            "sampling_error": noise() if errors else None,
        }
        notes = result.notes.copy()
        self._note(summary, shaped, notes)
        return replace(
            result,
            summary=result.summary | {"uncertainty": summary},
            datasets=result.datasets | datasets,
            notes=notes,
        )

    def _factors(self, scores: Floats) -> Floats:
        """On the number of flaws, for each draw and each population."""
        populations = list(dict.fromkeys(self.owners))
        factors = np.ones((len(scores), len(populations)))
        for own, column in zip(self.scaling, scores[:, self.width :].T, strict=True):
            if own.owner in populations:  # regions may leave the deck's own flaws no room
                factors[:, populations.index(own.owner)] *= own.factors(column)
        return factors

    def _shares(self, pof: Floats, scores: Floats) -> list[Summary]:
        inputs: list[Shaping | Scaling] = [*self.shaping, *self.scaling]
        rows: list[Summary] = [
            {
                "name": own.name,
                "basis": own.basis,
                "variance_share": band.variance_share(pof, scores[:, columns]),
            }
            for own, columns in zip(inputs, self._columns(), strict=True)
        ]
        return sorted(rows, key=lambda row: -row["variance_share"])

    def _note(self, summary: Summary, shaped: Shaped, notes: Notes) -> None:
        notes.assumptions.append(
            "The band covers only the entries of uncertainty, which are independent of each other."
        )
        notes.warnings.extend(shaped.warnings)
        if (summary["sampling_error"] or 0) > _NOISY:
            notes.warnings.append(
                f"The runs behind the band have errors of about {summary['sampling_error']:.0%}, "
                "which blur it. Raise sampling.samples, or use the default method."
            )
        if summary["pof_upper"] > _LINEAR and any(own.owner == ANOMALIES for own in self.scaling):
            notes.warnings.append(
                "The band scales the risk with the anomalies as if they were a Poisson process. "
                f"For a chance per feature, that understates a POF above {_LINEAR:g}."
            )
        if not summary["pof_upper"]:
            notes.warnings.append("No sample failed, so the band says nothing of a smaller risk.")


def _thinned(cycles: Ints) -> Ints:
    """The places of some that are about evenly spaced, with the last."""
    wanted = np.linspace(0, cycles[-1], _MOST_POINTS + 1)[1:]
    return np.unique(np.searchsorted(cycles, wanted))


def _draws(width: int) -> Floats:
    """Evenly spread normal scores, the same in every run."""
    from scipy.stats import qmc

    uniforms = qmc.Sobol(width, seed=0).random_base2(_DRAWS)
    return ndtri(uniforms.clip(2.0**-31))


def _worst_year(nominal: Hazards, peaks: Floats) -> Floats:
    """Its risk in each draw. Each population's years are those of the main run, with a new peak.

    A population without failures in the main run is taken to have its peak in every year.
    """
    own_peaks = nominal.annual.max(axis=1, keepdims=True)
    shapes = np.divide(
        nominal.annual, own_peaks, out=np.ones_like(nominal.annual), where=own_peaks > 0
    )
    return -np.expm1(-(peaks @ shapes).max(axis=1))
