"""Join the locations of each feature into its risk, and judge that against the target."""

from collections.abc import Iterator

import numpy as np

from probfm.analyses import curves
from probfm.analyses.cracks import options, validity
from probfm.analyses.interface import Analysis
from probfm.analyses.planning.goal import Feature, Goal
from probfm.analyses.planning.planner import Planned, open_question, planned
from probfm.analyses.surface.anomalies import anomaly_depth
from probfm.analyses.surface.basis import basis
from probfm.analyses.surface.feature_set import PreparedSet, note_hole_rules, prepare_set
from probfm.analyses.surface.limiting import limiting_crack
from probfm.analyses.surface.location import Prepared
from probfm.analyses.surface.models import SurfaceModels
from probfm.analyses.surface.worst import worst_index
from probfm.compute import inputs
from probfm.compute.direct import DirectSampler
from probfm.compute.engine import Engine
from probfm.compute.estimators import Cause, cumulative_risk, cycle_grid
from probfm.compute.flaw_sampler import FlawSampler
from probfm.compute.problem import Problem, quantile_tables
from probfm.compute.quadrature import NODES, QUADRATURE_ERROR, Quadrature
from probfm.compute.samplers import Sampler, Together
from probfm.compute.scores import INSPECTED, UNINSPECTED, scores_in
from probfm.compute.size_ladder import size_ladder
from probfm.compute.stopping import Run
from probfm.compute.stratified import StratifiedSampler
from probfm.compute.survey import survey
from probfm.compute.tallies import Tallies, part
from probfm.inspection.schedule import Schedule, schedule
from probfm.io.deck.inspection_entry import InspectionSection
from probfm.io.deck.reader import Source
from probfm.io.deck.scatter import distribution_of
from probfm.io.deck.surface import SurfaceDeck
from probfm.io.result import Dataset, Notes, Result, Summary

_DIRECT_SAMPLES = 10**5


class SurfaceAnalysis(Analysis):
    has_target = True

    def __init__(self, deck: SurfaceDeck, source: Source) -> None:
        self.deck = deck
        self.notes = Notes()
        usual = "integration" if deck.only_size_is_random else "importance"
        self.method = usual if deck.sampling.method == "auto" else deck.sampling.method
        self.integrates = self.method == "integration"
        plan = deck.sampling.plan(_DIRECT_SAMPLES if self.method == "direct" else None)
        self.plan = None if self.integrates else plan
        self.cycles = cycle_grid(deck.cycles)
        self.depth = anomaly_depth(deck, self.notes)
        question = open_question(deck, source, has_limits=True)
        self.inspections = curves.inspection_schedule(deck, self.notes)
        self.models = models = SurfaceModels(deck, source, self.notes)
        self.sets = [prepare_set(kind, models) for kind in deck.feature_sets]
        self.locations = [location for own in self.sets for location in own.locations]
        self.exposures = [exposure for own in self.sets for exposure in own.exposures]
        self.problems = [self._problem(*numbered) for numbered in enumerate(self.locations)]
        self.samplers: list[FlawSampler] = []
        self._planned: Planned | None = None
        sets = [own.summary for own in self.sets]
        locations = [
            place.summary | {"credit": exposure.credit, "effective_features": exposure.features}
            for place, exposure in zip(self.locations, self.exposures, strict=True)
        ]
        self.understood = {
            "material": deck.material.name,
            "fracture_model": deck.fracture.model,
            "features": sum(own["count"] for own in sets),
            "feature_type": sets[0]["type"],
            "cycles": deck.cycles,
            "method": self.method,
            "samples": self.plan.samples if self.plan else NODES,
            "seed": deck.sampling.seed,
            "target_risk": deck.target_risk,
            "feature_sets": sets,
            "locations": locations,
            "basis": basis(deck, sets, locations),
            **question,
        }
        self._note_choices()

    def _problem(self, index: int, location: Prepared) -> Problem:
        material = self.deck.material
        distributions = {
            inputs.STRESS: distribution_of(location.place.stress_scale),
            inputs.ASPECT: distribution_of(location.place.aspect_ratio),
            inputs.SIZE: self.depth,
        }
        return Problem(
            seed=self.deck.sampling.seed,
            stream=index,
            cycles=self.cycles,
            model=location.model,
            kind=location.shape.kind,
            first_site=np.arange(2),
            tilt=np.zeros((1, 3), dtype=np.float32),
            shares=np.ones(1),
            quantiles=quantile_tables(location.model, material.scatter(), distributions),
            correlations=material.correlations(),
            inspections=self.inspections,
        )

    def _note_choices(self) -> None:
        deck = self.deck
        assumed = self.notes.assumptions
        options.note_surface_tips(deck.fracture, self.notes)
        options.note_fracture_model(deck.fracture, self.notes)
        options.note_unused(deck.fracture, self.notes, *options.FOR_EMBEDDED, *options.FOR_VOLUME)
        if deck.fracture.simplified:
            assumed.append(
                "Simplified: the stress varies with depth alone, and a crack lies in the middle of "
                "the plate's width and fails at its boundary."
            )
        if self.sets[0].kind.is_hole:
            note_hole_rules(deck, self.sets, self.notes)
        elif len(self.locations) > 1:
            assumed.append("Each location has anomalies of its own, so their risks add.")
        if deck.inspections and any(own.place.crack == "corner" for own in self.locations):
            both = {entry.corner_length for entry in deck.inspections} == {"sum"}
            seen = (
                "sum of its two lengths" if both else "longer length, unless corner_length is sum"
            )
            assumed.append(f"The POD of a corner crack goes by the {seen}.")
        self.notes.assumptions[:] = dict.fromkeys(assumed)
        self.notes.warnings[:] = dict.fromkeys(self.notes.warnings)

    def _sampler(self, problem: Problem) -> FlawSampler:
        if self.method == "direct":
            return DirectSampler.of(problem, None)
        if self.integrates:
            return Quadrature(problem)
        return self._aimed(problem)

    def _aimed(self, problem: Problem) -> FlawSampler:
        ladder = size_ladder(problem.quantiles[inputs.SIZE])
        return StratifiedSampler.of(problem, ladder, survey(problem, ladder))

    def _together(self) -> Sampler:
        self.samplers = self.samplers or [self._sampler(problem) for problem in self.problems]
        return Together({f"location_{i}/": sampler for i, sampler in enumerate(self.samplers)})

    def sampler(self, engine: Engine) -> Sampler:
        if "planning" in self.understood and not self._planned:
            self._planned = self._plan_inspections(engine.workers)
            self.samplers = self._planned.samplers
        return self._together()

    def _plan_inspections(self, workers: int) -> Planned:
        deck = self.deck
        causes = self._causes(self._together().empty_tallies(), 0)
        numbers = iter(range(len(causes)))
        features = [
            Feature([next(numbers) for _ in own.locations], worst_only=own.kind.is_hole)
            for own in self.sets
        ]
        goal = Goal(self.cycles, deck.service, causes, features, deck.target_risk)
        is_direct = self.method == "direct"
        aimed = [self._aimed(own) for own in self.problems] if is_direct else self.samplers

        def schedules(entries: list[InspectionSection]) -> list[Schedule]:
            return [schedule([entry.build(deck.cycles) for entry in entries])] * len(causes)

        return planned(deck, goal, aimed, self.samplers, schedules, workers)

    def _causes(self, tallies: Tallies, samples: int) -> list[Cause]:
        """AC 33.70-5, equation A-4, at each location. Anomalies per area are a Poisson process."""
        causes = []
        error = QUADRATURE_ERROR if self.integrates else None
        for index, exposure in enumerate(self.exposures):
            count = exposure.expected / exposure.credit
            places = exposure.features
            if exposure.per_area:
                count = count * places
                places = 0
            scores = scores_in(part(f"location_{index}/", tallies))
            causes.append(
                Cause(scores, samples, count, places, self.samplers[index].heaviest, error)
            )
        return causes

    def _by_set(self, causes: list[Cause]) -> Iterator[tuple[PreparedSet, list[Cause]]]:
        remaining = iter(causes)
        return ((own, [next(remaining) for _ in own.locations]) for own in self.sets)

    def relative_error(self, run: Run) -> float:
        """Each kind of feature has a verdict of its own, and so must be precise on its own."""
        each = [own.joined(c) for own, c in self._by_set(self._causes(run.tallies, run.samples))]
        return max(curves.relative_error(self.deck, self.cycles, causes) for causes in each)

    def result(self, run: Run) -> Result:
        tallies = run.tallies
        samples = run.samples
        if self.integrates:
            engine = Engine()
            tallies, samples = engine.run(self.sampler(engine), 0, NODES)
        causes = self._causes(tallies, samples)
        added = [cause for own, its in self._by_set(causes) for cause in own.joined(its)]
        result = curves.risk_curves(self.deck, self.cycles, added, self.notes.copy())
        summary = result.summary
        summary |= self.understood | {"samples": samples}
        summary["feature_sets"] = [self._judged(*pair) for pair in self._by_set(causes)]
        summary["meets_target"] = summary.get("meets_target", True) and all(
            own["meets_target"] for own in summary["feature_sets"]
        )
        model = self.locations[0].model
        shares = curves.validity_shares(added)
        summary |= validity.validity(self.deck.fracture, model, *shares, "the risk", result.notes)
        summary["locations"] = [self._location(i, cause, result) for i, cause in enumerate(causes)]
        result.notes.warnings[:] = dict.fromkeys(result.notes.warnings)
        result.datasets.update(self._anomaly_curve())
        if self._planned:
            self._planned.add_to(result)
        return result

    def _risk(self, causes: list[Cause]) -> Summary:
        bare = float(cumulative_risk(causes, UNINSPECTED).value[-1])
        uninspected = {"pof_uninspected": bare if self.deck.inspections else None}
        return curves.last_pof(cumulative_risk(causes, INSPECTED)) | uninspected

    def _judged(self, own: PreparedSet, causes: list[Cause]) -> Summary:
        summary = own.summary | self._risk(own.joined(causes))
        target = self.deck.target_risk
        if own.kind.is_hole:
            summary["limiting_location"] = own.locations[worst_index(causes)].summary["name"]
        return summary | {"target_risk": target, "meets_target": summary["pof_upper"] <= target}

    def _location(self, index: int, cause: Cause, result: Result) -> Summary:
        prepared = self.locations[index]
        exposure = self.exposures[index]
        summary, datasets = limiting_crack(self.deck, prepared, result.notes)
        pof = cumulative_risk([cause], INSPECTED)
        datasets |= prepared.datasets
        datasets |= curves.curve("pof", self.cycles, pof, "POF of the component from this location")
        result.datasets.update({f"locations/{index}/{name}": d for name, d in datasets.items()})
        failing = exposure.expected * cause.weights(INSPECTED)[-1] / cause.samples
        summary["pof_one_feature"] = float(-np.expm1(-failing) if exposure.per_area else failing)
        return self.understood["locations"][index] | self._risk([cause]) | summary

    def _anomaly_curve(self) -> dict[str, Dataset]:
        """Of several kinds of hole, that of the one with the most anomalies."""
        section = self.deck.anomalies
        depth = self.depth
        most = max(exposure.expected for exposure in self.exposures)
        total = most if isinstance(section, str) else section.total.value
        sizes = np.geomspace(depth.below(np.zeros(1))[0], depth.above(np.array([1e-4]))[0], 200)
        units = "1/m^2" if self.deck.per_area else "1"
        what = "deeper anomalies per feature or area"
        return {
            "flaws/depth": Dataset(sizes, "m", "an anomaly's depth"),
            "flaws/exceedance": Dataset(total * depth.exceedance(sizes), units, what),
        }
