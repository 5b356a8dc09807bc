"""Draw flaws and find out whether and when each fails (Amann 2017, figure 4.2)."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from probfm.analyses.volume import draws
from probfm.analyses.volume import problem as p
from probfm.analyses.volume.draws import Deal, Shortlist
from probfm.analyses.volume.flaw import conditions_at, crack_of, factors_of, value_of
from probfm.analyses.volume.problem import Problem
from probfm.arrays import Floats, Ints
from probfm.compute import importance
from probfm.compute.importance import PLAIN, Anchor, Proposal
from probfm.compute.scores import Scores, empty_scores, score_failure, score_validity, scores_in
from probfm.compute.tallies import Tallies, add, empty_sums
from probfm.fracture.geometry.catalogue import ORIGINS
from probfm.fracture.integrator import TRACE_COLUMNS
from probfm.fracture.life import grow
from probfm.fracture.model import EMBEDDED, OUTCOMES, SURVIVED
from probfm.fracture.screen import is_harmless
from probfm.fracture.sites import Place, Workspace, flaw_at, is_above_yield, workspace
from probfm.inspection.schedule import TRACE_ROWS, escape_chance
from probfm.jit import entry_kernel, hot_kernel, kernel
from probfm.prefetch import prefetch

# The columns of a sample's record. Its tails follow.
LIFE, OUTCOME, WEIGHT, ESCAPE, VOXEL, SITE, U, V, W, TAILS = range(10)

_CHUNK = 1024
_AHEAD = 2
_PROPOSED = -1  # in place of a voxel that is still to be drawn

DIRECT = importance.proposal_of(np.zeros(len(p.INPUTS), dtype=bool))


class Counts(NamedTuple):
    outcomes: Ints  # of the flaws that were grown
    voxel_samples: Ints
    voxel_failures: Ints
    voxel_weight_sums: Ints  # with inspection; empty where every weight is 1
    voxel_square_sums: Ints
    pilot_sums: Ints


class _Fate(NamedTuple):
    """How a flaw ends, on the plane with its shortest life."""

    site: int
    cycles: float
    outcome: int
    escape: float  # the chance that no inspection prevents it
    extrapolated: float
    above_yield: bool


_SURVIVOR = _Fate(-1, np.inf, SURVIVED, 1.0, 0.0, False)


class _Work(NamedTuple):
    """One thread's space for a chunk of samples."""

    numbers: Ints
    shortlist: Shortlist
    tails: Floats
    scores: Floats
    anchors: Floats
    crack: Workspace
    trace: Floats


@dataclass(frozen=True)
class FlawSampler:
    problem: Problem
    deal: Deal
    proposal: Proposal = DIRECT

    @property
    def batch(self) -> int:
        return 1 << 18 if self.deal.screened and not self.proposal.active.any() else 1 << 14

    def empty_tallies(self) -> Tallies:
        voxels, pilot = len(self.problem.tilt), self.proposal.power > 0
        weighted = self.proposal.active.any() or len(self.problem.inspections.options)
        counts = Counts(
            np.zeros(len(OUTCOMES), dtype=np.int64),
            np.zeros(voxels, dtype=np.int64),
            np.zeros(voxels, dtype=np.int64),
            empty_sums(voxels if weighted and not pilot else 0),
            empty_sums(voxels if weighted and not pilot else 0),
            importance.empty_histograms(len(p.INPUTS) if pilot else 0),
        )
        return empty_scores(len(self.problem.cycles)) | counts._asdict()

    def sample(self, start: int, stop: int, tallies: Tallies) -> None:
        self._sample(start, stop, np.empty(0, dtype=np.int64), tallies, np.empty((1, 0)))

    def records(self, samples: Ints) -> Floats:
        """A row for each sample. A survivor's life is inf. The rest is NaN if it was screened."""
        records = np.full((len(samples), TAILS + len(p.INPUTS)), np.nan)
        records[:, LIFE] = np.inf
        self._sample(0, len(samples), samples.astype(np.int64), self.empty_tallies(), records)
        return records

    def _sample(
        self, start: int, stop: int, chosen: Ints, tallies: Tallies, records: Floats
    ) -> None:
        problem = self.problem
        numbers, indices, voxels = np.empty((3, _CHUNK), dtype=np.int64)
        work = _Work(
            numbers,
            Shortlist(indices, voxels, np.empty(_CHUNK)),
            np.empty(len(p.INPUTS)),
            np.empty(len(p.INPUTS)),
            np.zeros(PLAIN),
            workspace(problem.model),
            np.empty((TRACE_ROWS if len(problem.inspections.options) else 0, TRACE_COLUMNS)),
        )
        counts, scores = Counts(*(tallies[name] for name in Counts._fields)), scores_in(tallies)
        _sample(
            problem, self.deal, self.proposal, start, stop, chosen, scores, counts, work, records
        )


@entry_kernel
def _sample(
    problem: Problem,
    deal: Deal,
    proposal: Proposal,
    start: int,
    stop: int,
    chosen: Ints,
    scores: Scores,
    counts: Counts,
    work: _Work,
    records: Floats,
) -> None:
    """Take the samples with the numbers from `start` to `stop`, or at those places in `chosen`."""
    proposed, listed = False, work.shortlist
    for active in proposal.active:
        proposed |= active
    for first in range(start, stop, _CHUNK):
        numbers = work.numbers[: min(stop - first, _CHUNK)]
        for index in range(len(numbers)):
            numbers[index] = chosen[first + index] if len(chosen) else first + index
        passed, diameters = len(numbers), problem.quantiles[p.DIAMETER]
        if not proposed:
            passed = draws.shortlist(
                problem.seed, diameters, deal, numbers, counts.voxel_samples, listed
            )
        for entry in range(passed):
            if not proposed and entry + _AHEAD < passed:
                _prefetch_voxel(problem, counts, listed.voxels[entry + _AHEAD])
            index = entry if proposed else listed.indices[entry]
            sample, voxel = numbers[index], _PROPOSED if proposed else listed.voxels[entry]
            drawn = draws.draw_first(problem.seed, sample, work.tails)
            crack = crack_of(problem, work.tails)
            if proposed or max(crack.a, crack.c) >= listed.harmless[entry]:
                row = records[first + index if len(chosen) else 0]
                _follow(problem, deal, proposal, sample, voxel, drawn, scores, counts, work, row)


@hot_kernel
def _prefetch_voxel(problem: Problem, counts: Counts, voxel: int) -> None:
    """Voxels are visited at random, so waiting for memory would take half of a flaw's time."""
    site = problem.first_site[voxel]
    prefetch(problem.model.sites.corners, site, 5)
    prefetch(problem.model.sites.sections, site, 1)
    prefetch(problem.screen.loads.lines, site, 4)
    prefetch(problem.screen.loads.stresses, site, 4)
    prefetch(problem.tilt, voxel, 1)
    prefetch(counts.voxel_failures, voxel, 1)


@hot_kernel
def _follow(
    problem: Problem,
    deal: Deal,
    proposal: Proposal,
    sample: int,
    voxel: int,
    drawn: draws.Drawn,
    scores: Scores,
    counts: Counts,
    work: _Work,
    record: Floats,
) -> None:
    """Draw the rest of a flaw's inputs, find its shortest life on any plane, and tally it."""
    tails, model, horizon, proposed = work.tails, problem.model, PLAIN, voxel == _PROPOSED
    draws.draw_rest(problem, sample, drawn, tails)
    if proposed:
        voxel, horizon = draws.propose_flaw(
            problem.seed, deal, proposal, sample, tails, work.scores
        )
        counts.voxel_samples[voxel] += 1
    place = draws.place_in(problem, voxel, drawn.uniforms)
    end_site = problem.first_site[voxel + 1]
    last, surveyed = float(problem.cycles[-1]), work.anchors
    if proposed:
        surveyed = deal.survey.over_true[voxel]
    anchor = Anchor(work.anchors, 0, surveyed)
    if proposal.active[p.DIAMETER]:
        context = draws.set_anchors(problem, deal, place, end_site, tails, work.anchors)
        anchor = Anchor(work.anchors, context, surveyed)
        if horizon != PLAIN:
            draws.propose_diameter(proposal, horizon, anchor, tails, work.scores)

    crack, delay = crack_of(problem, tails), value_of(problem, tails, p.NUCLEATION)
    left, fate, grown = max(last - delay, 0.0), _SURVIVOR, False
    for site in range(place.site, end_site):
        here = Place(site, place.u, place.v, place.w)
        worst = conditions_at(problem, here, tails)
        if deal.screened and is_harmless(model.rules, problem.screen, worst, crack, left):
            continue
        flaw = flaw_at(model, here, worst.stress_factor, factors_of(problem, tails), work.crack)
        life, grown = grow(model, flaw, work.crack, crack, left, work.trace), True
        if life.outcome != SURVIVED and delay <= last and delay + life.cycles < fate.cycles:
            fate = _Fate(
                site,
                delay + life.cycles,
                life.outcome,
                escape_chance(problem.inspections, work.trace, life, delay, problem.seed, sample),
                life.extrapolated,
                is_above_yield(model, flaw, EMBEDDED, ORIGINS[life.crack.kind], work.crack),
            )
    if not grown:
        return

    weight = importance.weight_of(proposal, work.scores, anchor) if proposed else 1.0
    counts.outcomes[fate.outcome] += 1
    if fate.outcome != SURVIVED:
        score_failure(scores, problem.cycles, sample, fate.cycles, weight, fate.escape)
        score_validity(scores, weight * fate.escape, fate.extrapolated, fate.above_yield)
        weights = (weight * fate.escape, weight)
        _count_failure(counts, proposal, work.scores, anchor, voxel, (fate.cycles, last), weights)
    if len(record):
        found = (fate.cycles, float(fate.outcome), weight, fate.escape, float(voxel))
        _record(record, found, Place(max(fate.site, place.site), place.u, place.v, place.w), tails)


@hot_kernel
def _count_failure(
    counts: Counts,
    proposal: Proposal,
    scores: Floats,
    anchor: Anchor,
    voxel: int,
    lives: tuple[float, float],
    weights: tuple[float, float],
) -> None:
    counts.voxel_failures[voxel] += 1
    if proposal.power > 0.0:
        importance.learn(proposal, counts.pilot_sums, scores, anchor, lives, weights)
    elif len(counts.voxel_weight_sums):
        add(counts.voxel_weight_sums[voxel], weights[0])
        add(counts.voxel_square_sums[voxel], weights[0] ** 2)


@kernel
def _record(row: Floats, fate: tuple[float, ...], place: Place, tails: Floats) -> None:
    for column, value in enumerate(fate):
        row[column] = value
    row[SITE], row[U], row[V], row[W] = place.site, place.u, place.v, place.w
    for which, tail in enumerate(tails):
        row[TAILS + which] = tail
