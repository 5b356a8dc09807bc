"""What `volume` and `surface` share: a sampler for each population of flaws, and planning."""

from abc import abstractmethod

from probfm.analyses.interface import Analysis
from probfm.analyses.planning.goal import Goal
from probfm.analyses.planning.planner import InspectionPlan, plan_inspections
from probfm.compute.engine import Engine
from probfm.compute.flaw_sampler import FlawSampler
from probfm.compute.inputs import SIZE
from probfm.compute.pilot_run import PilotRun, run_pilot
from probfm.compute.problem import Problem
from probfm.compute.samplers import Sampler
from probfm.compute.size_grid import SizeGrid, size_grid
from probfm.compute.stratified import StratifiedSampler
from probfm.inspection.schedule import Schedule
from probfm.io.deck.common import RiskDeck
from probfm.io.deck.inspection_entry import InspectionSection


class FlawAnalysis(Analysis):
    deck: RiskDeck
    problems: list[Problem]  # one for each population of flaws
    is_direct: bool  # whether the run samples directly

    def __init__(self) -> None:
        # Both are slow to make and `probfm check` needs neither, so they wait for `sampler`.
        self.samplers: list[FlawSampler] = []
        self.inspection_plan: InspectionPlan | None = None

    @abstractmethod
    def _sampler_of(self, problem: Problem) -> FlawSampler:
        """The sampler of the deck's method."""

    @abstractmethod
    def _joint_sampler(self) -> Sampler:
        """All of `samplers` as one, with a prefix on the tallies of each."""

    @abstractmethod
    def _goal(self) -> Goal:
        """What a plan of inspections is to minimise."""

    @abstractmethod
    def _schedules(self, entries: list[InspectionSection]) -> list[Schedule]:
        """The schedule of each problem, if the deck had these inspections."""

    def _run_pilot(self, problem: Problem, grid: SizeGrid) -> PilotRun:
        return run_pilot(problem, grid)

    def _importance_sampler(self, problem: Problem, sharp_map: bool = False) -> FlawSampler:
        grid = size_grid(problem.quantiles[SIZE])
        return StratifiedSampler.of(problem, grid, self._run_pilot(problem, grid), sharp_map)

    def _build_samplers(self) -> None:
        if not self.samplers:
            self.samplers = [self._sampler_of(problem) for problem in self.problems]

    def sampler(self, engine: Engine) -> Sampler:
        self._build_samplers()
        if "planning" in self.understood and not self.inspection_plan:
            # The search needs many failures, of which direct sampling finds too few.
            for_search = self.samplers
            if self.is_direct:
                for_search = [self._importance_sampler(problem) for problem in self.problems]
            self.inspection_plan = plan_inspections(
                self.deck, self._goal(), for_search, self._schedules, engine.workers
            )
            schedules = self._schedules(self.inspection_plan.entries)
            self.samplers = [
                sampler.with_inspections(schedule)
                for sampler, schedule in zip(self.samplers, schedules, strict=True)
            ]
        return self._joint_sampler()
