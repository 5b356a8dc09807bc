"""Join the component, the material and the flaws, sample them, and gather the result."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from probfm.analyses import curves
from probfm.analyses.cracks import validity
from probfm.analyses.flaw_analysis import FlawAnalysis
from probfm.analyses.inspection_notes import note_inspections
from probfm.analyses.planning.goal import Feature, Goal
from probfm.analyses.planning.planner import open_question
from probfm.analyses.preparation import resumable, shared
from probfm.analyses.volume import hard_alpha, inspected, single
from probfm.analyses.volume.allowables import allowables
from probfm.analyses.volume.crack_sites import VoxelSites
from probfm.analyses.volume.maps import risk_band
from probfm.analyses.volume.population import indication_diameter
from probfm.analyses.volume.prepared import prepared_component
from probfm.analyses.volume.remarks import note_choices, outcomes
from probfm.analyses.volume.setup import build_problem
from probfm.analyses.volume.simplification import full_over_simplified
from probfm.analyses.volume.worst_crack import add_worst_crack, worst_crack
from probfm.analyses.volume.zone_results import add_zones, sample_in_zone
from probfm.analyses.volume.zones import Zone, interaction, populations_of, zone_at, zones_of
from probfm.compute.direct import DirectSampler
from probfm.compute.engine import Engine
from probfm.compute.estimators import Cause, cumulative_risk, cycle_grid
from probfm.compute.failure_tallies import INSPECTED, failure_tallies_in
from probfm.compute.flaw_sampler import FlawSampler
from probfm.compute.pilot_run import PilotRun, run_pilot
from probfm.compute.problem import Problem
from probfm.compute.samplers import JointSampler, Sampler, ThinnedSampler
from probfm.compute.screening import quick_screen
from probfm.compute.size_grid import SizeGrid
from probfm.compute.stopping import Run
from probfm.compute.stratified import StratifiedSampler
from probfm.compute.tallies import part
from probfm.fea.voxels import Voxels
from probfm.fracture.load_bounds import LoadBounds, load_bounds
from probfm.fracture.model import LOCAL_LR
from probfm.fracture.sites import CrackModel
from probfm.inspection.schedule import Schedule
from probfm.io.deck.document import Location
from probfm.io.deck.inspection_entry import InspectionSection
from probfm.io.deck.reader import Source, fingerprint
from probfm.io.deck.volume import NEEDS_CONVERSION, VolumeDeck
from probfm.io.result import Dataset, Notes, Result
from probfm.numerics.arrays import Floats
from probfm.numerics.distributions import Distribution

_DIRECT_SAMPLES = 10**7
_DIRECT_STRIDE = 16  # an indication fails far more often than a random flaw, so it needs fewer


class VolumeAnalysis(FlawAnalysis):
    deck: VolumeDeck

    def __init__(self, deck: VolumeDeck, source: Source) -> None:
        super().__init__()
        deck = hard_alpha.with_default_target(deck)
        self.deck = deck
        self.source = source
        self.notes = Notes()
        self.is_direct = deck.sampling.method == "direct"
        self.plan = deck.sampling.plan(_DIRECT_SAMPLES if self.is_direct else None)
        self.has_target = deck.service.has_limit
        populations = populations_of(deck, source, self.notes)
        inspected.refuse_unknown_places(deck, source)
        question = open_question(deck, source, self.has_target)
        note_inspections(deck, self.notes)
        self.prepared = prepared_component(deck, source, self.notes)
        self.zones = zones = zones_of(deck, source, self.prepared, populations)
        inspected.note_coverage(deck, zones, self.notes)
        self.has_temperature = self.prepared.model.temperature is not None

        self.cycles = cycle_grid(deck.cycles)
        self.deterministic = worst_crack(deck, self.prepared, zones, source, self.notes)
        if self.deterministic:
            self.cycles = cycle_grid(deck.cycles, [self.deterministic[0]["life_cycles"] or 0])
        # The problems are those of the zones, and then those of the indications.
        self.problems = [
            self._zone_problem(index, zone.voxel_sites) for index, zone in enumerate(zones)
        ]
        self.problems += [self._indication_problem(index) for index in range(len(deck.indications))]
        screened = self.problems if self.is_direct and deck.sampling.screen else []
        self._load_bounds = {problem.stream: _shared_bounds(problem.model) for problem in screened}

        rules = zones[0].modeller.rules
        names = [zone.deck.material.name for zone in zones]
        self.understood = {
            "material": "; ".join(dict.fromkeys(filter(None, names))) or None,
            "fracture_model": deck.fracture.model,
            "assessment": next(filter(None, (zone.deck.assessment for zone in zones)), None),
            "lr": rules.lr if deck.fracture.model == "fad" and rules.lr_kind != LOCAL_LR else None,
            "volume_m3": sum(zone.modeller.component.volume for zone in zones),
            "flaws_per_component": sum(zone.flaws for zone in zones),
            "interaction_probability": interaction(zones),
            "voxels": sum(len(zone.voxels) for zone in zones),
            "crack_planes": sum(int(zone.voxel_sites.first_site[-1]) for zone in zones),
            **self.prepared.description,
            "cycles": deck.cycles,
            "method": deck.sampling.method,
            "samples": self.plan.samples,
            "precision": self.plan.precision,
            "seed": deck.sampling.seed,
            **question,
        }
        if deck.regions or len(zones) > 1:
            self.understood["regions"] = [zone.summary() for zone in zones]
        if basis := hard_alpha.basis(deck, zones, self.notes):
            self.understood["basis"] = basis
        note_choices(deck, zones, self.has_temperature, self.notes)

    def _problem(
        self, zone: Zone, voxel_sites: VoxelSites, flaws: Floats, diameter: Distribution
    ) -> Problem:
        inspections = inspected.schedule_in(zone)
        return build_problem(zone.deck, voxel_sites, flaws, diameter, self.cycles, inspections)

    def _zone_problem(self, index: int, voxel_sites: VoxelSites) -> Problem:
        zone = self.zones[index]
        problem = self._problem(zone, voxel_sites, zone.flaw_weights, zone.population.diameter)
        return problem._replace(stream=len(self.deck.indications) + index if index else 0)

    def _indication_problem(self, index: int) -> Problem:
        indication = self.deck.indications[index]
        at = ("indications", index)
        zone, voxel = self._zone_at(np.array(indication.at), (*at, "at"))
        if indication.ksr and not zone.deck.flaws.ultrasonic:
            self.source.refuse([((*at, "ksr"), NEEDS_CONVERSION)])
        diameter = indication_diameter(zone.deck, indication)
        problem = self._problem(zone, zone.modeller.as_in_deck(voxel), np.ones(1), diameter)
        return problem._replace(stream=index + 1)

    @cached_property
    def _full_over_simplified(self) -> float:
        """The ratio of lives in the full and the simplified model, in the worst zone."""
        return min(
            full_over_simplified(
                self._zone_problem(index, zone.modeller.full(zone.voxels)), zone.voxel_sites
            )
            for index, zone in enumerate(self.zones)
        )

    def _zone_at(self, point: Floats, location: Location) -> tuple[Zone, Voxels]:
        return zone_at(self.zones, self.prepared, point, self.source, location)

    def _prefix(self, index: int) -> str:
        if index >= len(self.zones):
            return f"indication_{index - len(self.zones) + 1}/"
        return f"region_{index}/" if index else ""

    def _thinned(self, index: int) -> ThinnedSampler:
        is_thinned = index >= len(self.zones) and self.is_direct
        return ThinnedSampler(self.samplers[index], _DIRECT_STRIDE if is_thinned else 1)

    def _sampler_of(self, problem: Problem) -> FlawSampler:
        sampling = self.deck.sampling
        if not self.is_direct:
            return self._importance_sampler(problem, sharp_map=sampling.is_open)
        if not sampling.screen:
            return DirectSampler.of(problem, None)
        return DirectSampler.of(problem, quick_screen(problem, self._load_bounds[problem.stream]))

    def _run_pilot(self, problem: Problem, grid: SizeGrid) -> PilotRun:
        """With many voxels it is slow, so it is saved for `--resume`."""
        key = f"pilot run {problem.stream} {fingerprint(self.deck, self.source)}"
        return resumable(key, lambda: run_pilot(problem, grid), known=[])

    def _joint_sampler(self) -> Sampler:
        return JointSampler({self._prefix(i): self._thinned(i) for i in range(len(self.samplers))})

    def _goal(self) -> Goal:
        causes = self._causes(Run(self._joint_sampler().empty_tallies()))
        return Goal(self.cycles, self.deck.service, causes, [Feature(range(len(causes)))])

    def _schedules(self, entries: list[InspectionSection]) -> list[Schedule]:
        return [
            inspected.schedule_in(
                replace(zone, deck=zone.deck.model_copy(update={"inspections": entries}))
            )
            for zone in self._zones_of_problems
        ]

    @cached_property
    def _zones_of_problems(self) -> list[Zone]:
        return self.zones + [
            self._zone_at(np.array(indication.at), ("indications", index, "at"))[0]
            for index, indication in enumerate(self.deck.indications)
        ]

    def _causes(self, run: Run) -> list[Cause]:
        return [
            Cause(
                tallies=failure_tallies_in(part(self._prefix(index), run.tallies)),
                samples=self._thinned(index).drawn(run.samples),
                count=self.zones[index].flaws if index < len(self.zones) else 1.0,
                features=0 if index < len(self.zones) else 1,
                max_weight=sampler.max_weight,
            )
            for index, sampler in enumerate(self.samplers)
        ]

    def relative_error(self, run: Run) -> float:
        return curves.relative_error(self.deck, self.cycles, self._causes(run))

    def result(self, run: Run) -> Result:
        causes = self._causes(run)
        zones = len(self.zones)
        result = curves.risk_curves(self.deck, self.cycles, causes, self.notes.copy())
        summary = result.summary
        datasets = result.datasets
        expected = sum(c.count * c.weights(INSPECTED) / c.samples for c in causes)
        summary |= self.understood | outcomes(causes, zones, result.notes)
        summary |= {
            "samples": run.samples,
            "pilot_samples": sum(
                s.pilot.crack_count for s in self.samplers if isinstance(s, StratifiedSampler)
            ),
            "expected_failing_flaws": float(np.asarray(expected)[-1]),
        }
        shares = curves.validity_shares(causes)
        fracture = self.deck.fracture
        # If any material lacks a yield strength, the result says so.
        model = max(
            (z.voxel_sites.model for z in self.zones), key=lambda m: m.material.yield_strength.max()
        )
        summary |= validity.validity(fracture, model, *shares, "the risk", result.notes)
        if fracture.simplified:
            what = "the lives of the flaws that make the risk"
            summary |= validity.judge_simplification(self._full_over_simplified, what, result.notes)
        datasets["pof/expected_failing_flaws"] = Dataset(
            expected, "1", "expected number of failed flaws per component"
        )
        add_zones(result, self.zones, causes[:zones], self.samplers[:zones], self.has_temperature)
        summary["half_of_risk_radii_m"] = risk_band(self.deck, datasets)
        if self.deck.indications:
            self._add_indications(causes, result)
        if self.deterministic:
            add_worst_crack(self.deterministic, self.cycles, result)
        if self.inspection_plan:
            self.inspection_plan.add_to(result)
        if self._allowables:
            summary |= self._allowables.summary
            datasets |= self._allowables.datasets
            result.notes.extend(self._allowables.notes)
        return result

    def _add_indications(self, causes: list[Cause], result: Result) -> None:
        groups = [causes[: len(self.zones)], *([cause] for cause in causes[len(self.zones) :])]
        risks = [cumulative_risk(group, INSPECTED) for group in groups]
        result.summary["pof_without_indications"] = float(risks[0].value[-1])
        result.summary["indications"] = [
            {"name": entry.name or str(number), "position_m": entry.at, **curves.last_pof(risk)}
            for number, (entry, risk) in enumerate(
                zip(self.deck.indications, risks[1:], strict=True), 1
            )
        ]
        for number, risk in enumerate(risks):
            what = "POF from this indication" if number else "POF from all other flaws"
            result.datasets.update(curves.curve(f"indications/{number}", self.cycles, risk, what))

    @cached_property
    def _allowables(self) -> Result | None:
        section = self.deck.deterministic
        problems = self.problems[: len(self.zones)]
        return allowables(self.zones, problems, section) if section and self.keeps_maps else None

    def replay(self, engine: Engine, number: int) -> Result:
        self._build_samplers()  # a plan of inspections would not change the sample
        number_in_zone, index = sample_in_zone(number, len(self.zones))
        zone = self.zones[index]
        summary, datasets = single.replay(self.samplers[index], zone.voxels, number_in_zone)
        known = {key: self.understood[key] for key in ("fracture_model", "seed")}
        known |= {"sample": number, "material": zone.deck.material.name}
        return Result(summary | known, datasets, self.notes)


def _shared_bounds(model: CrackModel) -> LoadBounds:
    """The cases of a study share these. The model is stored too, so that its id stays in use."""
    return shared(("load bounds", id(model)), lambda: (model, load_bounds(model)))[1]
