"""Join the locations of a feature into the component's risk, and judge it against the target."""

import numpy as np

from probfm.analyses import curves
from probfm.analyses.cracks import options, validity
from probfm.analyses.interface import Analysis
from probfm.analyses.surface.limiting import limiting_crack
from probfm.analyses.surface.location import LocationReader
from probfm.compute import inputs
from probfm.compute.campaign import Run
from probfm.compute.direct import DirectSampler
from probfm.compute.engine import Engine
from probfm.compute.estimators import Cause, cumulative_risk, cycle_grid
from probfm.compute.flaw_sampler import FlawSampler
from probfm.compute.problem import Problem, quantile_tables
from probfm.compute.quadrature import NODES, QUADRATURE_ERROR, Quadrature
from probfm.compute.samplers import Sampler, Together
from probfm.compute.scores import INSPECTED, UNINSPECTED, scores_in
from probfm.compute.size_ladder import size_ladder
from probfm.compute.stratified import StratifiedSampler
from probfm.compute.survey import survey
from probfm.compute.tallies import Tallies, part
from probfm.distributions import Distribution, Exponential
from probfm.inspection import credits
from probfm.inspection.default_curves import DEFAULT_ANOMALY_CHANCE, DEFAULT_ANOMALY_DEPTH
from probfm.io.deck.flaws import exceedance_curve
from probfm.io.deck.reader import Source
from probfm.io.deck.scatter import distribution_of
from probfm.io.deck.surface import SurfaceDeck
from probfm.io.result import Dataset, Notes, Result, Summary

_DIRECT_SAMPLES = 10**5


class SurfaceAnalysis(Analysis):
    has_target = True

    def __init__(self, deck: SurfaceDeck, source: Source) -> None:
        self.deck, self.notes = deck, Notes()
        usual = "integration" if deck.only_size_is_random else "importance"
        self.method = usual if deck.sampling.method == "auto" else deck.sampling.method
        self.integrates = self.method == "integration"
        plan = deck.sampling.plan(_DIRECT_SAMPLES if self.method == "direct" else None)
        self.plan = None if self.integrates else plan
        self.cycles, (self.count, self.depth) = (
            cycle_grid(deck.cycles),
            _anomalies(deck, self.notes),
        )
        inspections = curves.inspection_schedule(deck, self.notes)
        self.locations = [
            LocationReader(deck, i, source, self.notes).prepare()
            for i in range(len(deck.locations))
        ]
        self.problems: list[Problem] = []
        self.samplers: list[FlawSampler] = []
        for index, (place, prepared) in enumerate(zip(deck.locations, self.locations, strict=True)):
            distributions = {
                inputs.STRESS: distribution_of(place.stress_scale),
                inputs.ASPECT: distribution_of(place.aspect_ratio),
                inputs.SIZE: self.depth,
            }
            problem = Problem(
                seed=deck.sampling.seed,
                stream=index,
                cycles=self.cycles,
                model=prepared.model,
                kind=prepared.shape.kind,
                first_site=np.arange(2),
                tilt=np.zeros((1, 3), dtype=np.float32),
                shares=np.ones(1),
                quantiles=quantile_tables(prepared.model, deck.material.scatter(), distributions),
                correlations=deck.material.correlations(),
                inspections=inspections,
            )
            self.problems.append(problem)
        self.understood = {
            "material": deck.material.name,
            "fracture_model": deck.fracture.model,
            "features": deck.feature.count,
            "feature_type": deck.feature.type,
            "cycles": deck.cycles,
            "method": self.method,
            "samples": self.plan.samples if self.plan else NODES,
            "seed": deck.sampling.seed,
            "target_risk": deck.target_risk,
            "locations": [self._describe(index) for index in range(len(self.problems))],
        }
        self._note_choices()

    def _describe(self, index: int) -> Summary:
        place, count = self.deck.locations[index], self.deck.feature.count
        edge = place.crack == "corner"
        return {
            "name": place.name or f"location {index + 1}",
            "crack": place.crack,
            "credit": credits.total_credit(place.credits, edge),
            "effective_features": credits.effective_slots(count, place.credits, edge),
            **self.locations[index].summary,
        }

    def _note_choices(self) -> None:
        deck, assumed = self.deck, self.notes.assumptions
        options.note_surface_tips(deck.fracture, self.notes)
        options.note_fracture_model(deck.fracture, self.notes)
        options.note_unused(deck.fracture, self.notes, *options.FOR_EMBEDDED, *options.FOR_VOLUME)
        if deck.fracture.simplified:
            assumed.append(
                "Simplified: the stress varies with depth alone, and a crack lies in the middle of "
                "the plate's width and fails at its boundary."
            )
        if len(deck.locations) > 1:
            assumed.append("Each location has anomalies of its own, so their risks add.")
        if deck.inspections and any(place.crack == "corner" for place in deck.locations):
            both = {entry.corner_length for entry in deck.inspections} == {"sum"}
            seen = (
                "sum of its two lengths" if both else "longer length, unless corner_length is sum"
            )
            assumed.append(f"The POD of a corner crack goes by the {seen}.")
        self.notes.assumptions[:] = dict.fromkeys(assumed)

    def _sampler(self, problem: Problem) -> FlawSampler:
        if self.method == "direct":
            return DirectSampler.of(problem, None)
        if self.integrates:
            return Quadrature(problem)
        ladder = size_ladder(problem.quantiles[inputs.SIZE])
        return StratifiedSampler.of(problem, ladder, survey(problem, ladder))

    def sampler(self, engine: Engine) -> Sampler:
        self.samplers = self.samplers or [self._sampler(problem) for problem in self.problems]
        return Together({f"location_{i}/": sampler for i, sampler in enumerate(self.samplers)})

    def _causes(self, tallies: Tallies, samples: int) -> list[Cause]:
        """Equation A-4. Anomalies per area are a Poisson process in its place."""
        causes = []
        for index, place in enumerate(self.deck.locations):
            known = self.understood["locations"][index]
            count, places = self.count / known["credit"], known["effective_features"]
            if place.area:
                count, places = count * place.area * places, 0
            scores = scores_in(part(f"location_{index}/", tallies))
            error = QUADRATURE_ERROR if self.integrates else None
            causes.append(
                Cause(scores, samples, count, places, self.samplers[index].heaviest, error)
            )
        return causes

    def relative_error(self, run: Run) -> float:
        return curves.relative_error(self.deck, self.cycles, self._causes(run.tallies, run.samples))

    def result(self, run: Run) -> Result:
        tallies, samples = run.tallies, run.samples
        if self.integrates:
            engine = Engine()
            tallies, samples = engine.run(self.sampler(engine), 0, NODES)
        causes = self._causes(tallies, samples)
        result = curves.risk_curves(self.deck, self.cycles, causes, self.notes.copy())
        summary = result.summary
        summary |= self.understood | {"samples": samples}
        summary["meets_target"] = summary.get("meets_target", True) and (
            summary["pof_upper"] <= self.deck.target_risk
        )
        model, shares = self.locations[0].model, curves.validity_shares(causes)
        summary |= validity.validity(self.deck.fracture, model, *shares, "the risk", result.notes)
        summary["locations"] = [self._location(i, cause, result) for i, cause in enumerate(causes)]
        sizes = np.geomspace(
            self.depth.below(np.zeros(1))[0], self.depth.above(np.array([1e-4]))[0], 200
        )
        units = "1/m^2" if self.deck.locations[0].area else "1"
        result.datasets["flaws/depth"] = Dataset(sizes, "m", "an anomaly's depth")
        result.datasets["flaws/exceedance"] = Dataset(
            self.count * self.depth.exceedance(sizes), units, "deeper anomalies per feature or area"
        )
        return result

    def _location(self, index: int, cause: Cause, result: Result) -> Summary:
        pof, known = cumulative_risk([cause], INSPECTED), self.understood["locations"][index]
        prepared, name = self.locations[index], f"locations.{index}"
        summary, datasets = limiting_crack(self.deck, prepared, name, result.notes)
        datasets |= self.locations[index].datasets
        datasets |= curves.curve("pof", self.cycles, pof, "POF of the component from this location")
        result.datasets.update({f"locations/{index}/{name}": d for name, d in datasets.items()})
        share = cause.weights(INSPECTED)[-1] / cause.samples
        area = self.deck.locations[index].area
        bare = float(cumulative_risk([cause], UNINSPECTED).value[-1])
        return (
            known
            | curves.last_pof(pof)
            | summary
            | {
                "pof_uninspected": bare if self.deck.inspections else None,
                "pof_one_feature": float(
                    -np.expm1(-self.count * area * share) if area else self.count * share
                ),
            }
        )


def _anomalies(deck: SurfaceDeck, notes: Notes) -> tuple[float, Distribution]:
    """Their chance per feature or number per area, and their depth."""
    section = deck.anomalies
    if isinstance(section, str):
        if deck.feature.type != "slot":
            notes.warnings.append("The default anomaly curve is calibrated for blade slots only.")
        return DEFAULT_ANOMALY_CHANCE, DEFAULT_ANOMALY_DEPTH
    if section.equation:
        return section.total.value, Exponential(section.equation.smallest, section.equation.decay)
    notes.assumptions.append(
        "Anomalies beyond the end of the exceedance curve have its last depth."
    )
    return section.total.value, exceedance_curve(section.table or [])
