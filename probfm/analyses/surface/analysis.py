"""Join the locations of each feature into its risk, and judge that against the target."""

from collections.abc import Iterator

import numpy as np

from probfm.analyses import curves
from probfm.analyses.cracks import options, validity
from probfm.analyses.flaw_analysis import FlawAnalysis
from probfm.analyses.planning.goal import Feature, Goal
from probfm.analyses.planning.planner import open_question
from probfm.analyses.surface.anomalies import anomaly_depth
from probfm.analyses.surface.basis import basis
from probfm.analyses.surface.feature_set import PreparedSet, note_hole_rules, prepare_set
from probfm.analyses.surface.limiting import limiting_crack
from probfm.analyses.surface.location import PreparedLocation
from probfm.analyses.surface.models import SurfaceModels
from probfm.analyses.surface.worst import worst_index
from probfm.compute.direct import DirectSampler
from probfm.compute.engine import Engine
from probfm.compute.estimators import Cause, cumulative_risk, cycle_grid, pof_of
from probfm.compute.failure_tallies import INSPECTED, UNINSPECTED, failure_tallies_in
from probfm.compute.flaw_sampler import FlawSampler
from probfm.compute.problem import Problem, quantile_tables
from probfm.compute.quadrature import NODES, QUADRATURE_ERROR, Quadrature
from probfm.compute.samplers import JointSampler, Sampler
from probfm.compute.stopping import Run
from probfm.compute.tallies import Tallies, part
from probfm.inspection.schedule import Schedule, schedule
from probfm.io.deck.inspection_entry import InspectionSection
from probfm.io.deck.random_inputs import surface_distributions
from probfm.io.deck.reader import Source
from probfm.io.deck.surface import SurfaceDeck
from probfm.io.result import Dataset, Notes, Result, Summary

_DIRECT_SAMPLES = 10**5


class SurfaceAnalysis(FlawAnalysis):
    deck: SurfaceDeck
    has_target = True

    def __init__(self, deck: SurfaceDeck, source: Source) -> None:
        super().__init__()
        self.deck = deck
        self.notes = Notes()
        automatic = "integration" if deck.only_size_is_random else "importance"
        self.method = automatic if deck.sampling.method == "auto" else deck.sampling.method
        self.integrates = self.method == "integration"
        self.is_direct = self.method == "direct"
        plan = deck.sampling.plan(_DIRECT_SAMPLES if self.is_direct else None)
        self.plan = None if self.integrates else plan
        self.cycles = cycle_grid(deck.cycles)
        self.depth = anomaly_depth(deck, self.notes)
        question = open_question(deck, source, has_limits=True)
        self.inspections = curves.inspection_schedule(deck, self.notes)
        self.models = models = SurfaceModels(deck, source, self.notes)
        self.sets = [prepare_set(feature_set, models) for feature_set in deck.feature_sets]
        self.locations = [
            location for feature_set in self.sets for location in feature_set.locations
        ]
        self.exposures = [
            exposure for feature_set in self.sets for exposure in feature_set.exposures
        ]
        self.problems = [self._problem(*numbered) for numbered in enumerate(self.locations)]
        sets = [feature_set.summary for feature_set in self.sets]
        locations = [
            place.summary | {"credit": exposure.credit, "effective_features": exposure.features}
            for place, exposure in zip(self.locations, self.exposures, strict=True)
        ]
        self.understood = {
            "material": deck.material.name,
            "fracture_model": deck.fracture.model,
            "features": sum(feature_set["count"] for feature_set in sets),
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

    def _problem(self, index: int, location: PreparedLocation) -> Problem:
        distributions = surface_distributions(self.deck, location.place)
        return Problem(
            seed=self.deck.sampling.seed,
            stream=index,
            cycles=self.cycles,
            model=location.model,
            kind=location.shape.kind,
            first_site=np.arange(2),
            tilt=np.zeros((1, 3), dtype=np.float32),
            shares=np.ones(1),
            quantiles=quantile_tables(location.model, distributions, self.depth),
            correlations=self.deck.material.correlations(),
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
        if self.sets[0].in_deck.is_hole:
            note_hole_rules(deck, self.sets, self.notes)
        elif len(self.locations) > 1:
            assumed.append("Each location has anomalies of its own, so their risks add.")
        if deck.inspections and any(
            location.place.crack == "corner" for location in self.locations
        ):
            both = {entry.corner_length for entry in deck.inspections} == {"sum"}
            seen = (
                "sum of its two lengths" if both else "longer length, unless corner_length is sum"
            )
            assumed.append(f"The POD of a corner crack goes by the {seen}.")
        self.notes.assumptions[:] = dict.fromkeys(assumed)
        self.notes.warnings[:] = dict.fromkeys(self.notes.warnings)

    def _sampler_of(self, problem: Problem) -> FlawSampler:
        if self.is_direct:
            return DirectSampler.of(problem, None)
        if self.integrates:
            return Quadrature(problem)
        return self._importance_sampler(problem)

    def _joint_sampler(self) -> Sampler:
        return JointSampler({f"location_{i}/": sampler for i, sampler in enumerate(self.samplers)})

    def _goal(self) -> Goal:
        causes = self._causes(self._joint_sampler().empty_tallies(), 0)
        numbers = iter(range(len(causes)))
        features = [
            Feature(
                [next(numbers) for _ in feature_set.locations],
                worst_only=feature_set.in_deck.is_hole,
            )
            for feature_set in self.sets
        ]
        return Goal(self.cycles, self.deck.service, causes, features, self.deck.target_risk)

    def _schedules(self, entries: list[InspectionSection]) -> list[Schedule]:
        return [schedule([entry.build(self.deck.cycles) for entry in entries])] * len(self.problems)

    def _causes(self, tallies: Tallies, samples: int) -> list[Cause]:
        """The cause of failure at each location, with its anomalies divided by its credit.

        Anomalies per area are a Poisson process over all features. Otherwise each feature has one
        with some probability, and `Cause.hazard` combines the features.
        """
        causes = []
        for index, exposure in enumerate(self.exposures):
            per_feature = exposure.expected / exposure.credit
            cause = Cause(
                tallies=failure_tallies_in(part(f"location_{index}/", tallies)),
                samples=samples,
                count=per_feature * exposure.features if exposure.per_area else per_feature,
                features=0 if exposure.per_area else exposure.features,
                max_weight=self.samplers[index].max_weight,
                quadrature_error=QUADRATURE_ERROR if self.integrates else None,
            )
            causes.append(cause)
        return causes

    def _by_set(self, causes: list[Cause]) -> Iterator[tuple[PreparedSet, list[Cause]]]:
        remaining = iter(causes)
        return (
            (feature_set, [next(remaining) for _ in feature_set.locations])
            for feature_set in self.sets
        )

    def relative_error(self, run: Run) -> float:
        """The largest relative error of any kind of feature, since each has its own verdict."""
        each = [
            feature_set.additive_causes(of_set)
            for feature_set, of_set in self._by_set(self._causes(run.tallies, run.samples))
        ]
        return max(curves.relative_error(self.deck, self.cycles, causes) for causes in each)

    def result(self, run: Run) -> Result:
        tallies = run.tallies
        samples = run.samples
        if self.integrates:
            engine = Engine()
            tallies, samples = engine.run(self.sampler(engine), 0, NODES)
        causes = self._causes(tallies, samples)
        added = [
            cause
            for feature_set, of_set in self._by_set(causes)
            for cause in feature_set.additive_causes(of_set)
        ]
        result = curves.risk_curves(self.deck, self.cycles, added, self.notes.copy())
        summary = result.summary
        summary |= self.understood | {"samples": samples}
        summary["feature_sets"] = [self._verdict(*pair) for pair in self._by_set(causes)]
        summary["meets_target"] = summary.get("meets_target", True) and all(
            feature_set["meets_target"] for feature_set in summary["feature_sets"]
        )
        model = self.locations[0].model
        shares = curves.validity_shares(added)
        summary |= validity.validity(self.deck.fracture, model, *shares, "the risk", result.notes)
        summary["locations"] = [self._location(i, cause, result) for i, cause in enumerate(causes)]
        result.notes.warnings[:] = dict.fromkeys(result.notes.warnings)
        result.datasets.update(self._anomaly_curve())
        if self.inspection_plan:
            self.inspection_plan.add_to(result)
        return result

    def _risk(self, causes: list[Cause]) -> Summary:
        without_inspection = float(cumulative_risk(causes, UNINSPECTED).value[-1])
        uninspected = {"pof_uninspected": without_inspection if self.deck.inspections else None}
        return curves.last_pof(cumulative_risk(causes, INSPECTED)) | uninspected

    def _verdict(self, feature_set: PreparedSet, causes: list[Cause]) -> Summary:
        summary = feature_set.summary | self._risk(feature_set.additive_causes(causes))
        target = self.deck.target_risk
        if feature_set.in_deck.is_hole:
            summary["limiting_location"] = feature_set.locations[worst_index(causes)].summary[
                "name"
            ]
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
        summary["pof_one_feature"] = float(pof_of(failing) if exposure.per_area else failing)
        return self.understood["locations"][index] | self._risk([cause]) | summary

    def _anomaly_curve(self) -> dict[str, Dataset]:
        """The anomalies' exceedance curve. Among several kinds of hole, the highest is shown."""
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
