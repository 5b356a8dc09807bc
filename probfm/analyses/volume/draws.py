"""Draw a sample's inputs, directly or from an importance proposal."""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from probfm.analyses.volume import problem as p
from probfm.analyses.volume.flaw import conditions_at
from probfm.analyses.volume.problem import Problem
from probfm.analyses.volume.screening import WEAK_WORD, level_of, most_elongation, voxel_sizes
from probfm.analyses.volume.survey import Survey, no_survey, survey
from probfm.arrays import Floats, Ints, Singles, Words
from probfm.compute import importance
from probfm.compute.choice import Choices, choose, weighted_choices
from probfm.compute.importance import PLAIN, Anchor, Proposal
from probfm.distributions import Distribution
from probfm.fea.voxels import tilted
from probfm.fracture.screen import likely_loads, likely_size
from probfm.fracture.sites import Place
from probfm.jit import hot_kernel, kernel
from probfm.quantiles import MEDIAN, SMALLEST_TAIL, draw, score_of, tail_at, tail_of, varies
from probfm.streams import random_words, uniform
from probfm.tables import last_at_or_below

# The purposes of a sample's random words. These fix the results for a seed: add, never renumber.
_FLAW = 0  # voxel, diameter, toughness, growth
_PLACE = 1  # three coordinates within the voxel, aspect ratio
_TENSILE = 2  # yield strength, ultimate strength, Young's modulus, stress
_REST = 3  # nucleation, the proposal's horizon, whether its place is surveyed and where in its rank

# The quick screen needs only the top 16 bits of the yield strength and the stress. They are the
# last 16 of the toughness and the growth, which tell only in tails beyond 2^-48.
_LENT = np.uint64(48)
_UPPER, _NEITHER = np.uint64(1 << 63), np.uint64(2**64 - 1)

_ANCHORS = np.arange(-2, 8, 1 / 32)  # the scores of the diameter from which a proposal counts
_CONTEXTS = np.array([0, 0.03, 0.07, 0.15, 0.3, 0.55, 0.9, 1.5])


class Deal(NamedTuple):
    """How flaws are dealt to voxels, and which of them need not be grown."""

    screened: bool
    harmless: Singles
    constant: Words  # for each input, all ones if it does not vary and else 0
    slenderest: float  # the most that a longer semi-axis is of a diameter
    choices: Choices
    ranked: Ints  # the voxels, the most dangerous first
    ranked_shares: Floats  # of the flaws, in the voxels before each of those
    anchors: Floats  # the diameters at `_ANCHORS`
    survey: Survey


def build_deal(
    problem: Problem, flaws: Floats, diameter: Distribution, screened: bool, proposed: bool
) -> Deal:
    """`flaws` goes with their number in each voxel. `proposed` is for importance sampling."""
    harmless, likely = voxel_sizes(problem)
    constant = np.where([varies(table) for table in problem.quantiles], np.uint64(0), _NEITHER)
    slenderest = 0.5 * math.sqrt(most_elongation(problem))
    ranked = likely.argsort(kind="stable")
    ranked = ranked[flaws[ranked] > 0]
    before = np.append(0, flaws[ranked].cumsum()[:-1]) / flaws.sum()
    anchors = diameter.above(ndtr(-_ANCHORS))
    return Deal(
        screened,
        harmless,
        constant,
        slenderest,
        weighted_choices(flaws),
        ranked,
        before,
        anchors,
        survey(problem, flaws, ranked, diameter) if proposed else no_survey(),
    )


class Shortlist(NamedTuple):
    """The samples of a chunk that the quick screen lets through."""

    indices: Ints
    voxels: Ints
    harmless: Floats


@kernel
def shortlist(
    seed: int, diameters: Floats, deal: Deal, numbers: Ints, counts: Ints, out: Shortlist
) -> int:
    """Draw only what the quick screen needs, with no branch on it. Return how many pass."""
    constant, passed = deal.constant, 0
    for index, sample in enumerate(numbers):
        words = random_words(seed, sample, _FLAW)
        voxel = choose(deal.choices, words[0])
        counts[voxel] += 1
        # A word is its own lower tail, and its upper one with the top bit flipped.
        worst = min(words[2] | constant[p.TOUGHNESS], (words[3] ^ _UPPER) | constant[p.GROWTH])
        strength, stress = words[2] << _LENT, words[3] << _LENT
        strength = strength | constant[p.YIELD] if strength < WEAK_WORD else _NEITHER
        worst = min(worst, strength, (stress ^ _UPPER) | constant[p.STRESS])
        harmless = deal.harmless[voxel, level_of(worst)] if deal.screened else 0.0
        out.indices[passed], out.voxels[passed], out.harmless[passed] = index, voxel, harmless
        passed += int(deal.slenderest * draw(diameters, tail_of(words[1])) >= harmless)
    return passed


class Drawn(NamedTuple):
    uniforms: tuple[float, float, float]  # for the place within a voxel
    lenders: tuple[np.uint64, np.uint64]


@hot_kernel
def draw_first(seed: int, sample: int, tails: Floats) -> Drawn:
    """Draw the flaw and its chief factors."""
    words = random_words(seed, sample, _FLAW)
    tails[p.PLACE], tails[p.DIAMETER] = tail_of(words[0]), tail_of(words[1])
    tails[p.TOUGHNESS], tails[p.GROWTH] = tail_of(words[2]), tail_of(words[3])
    u, v, w, aspect = random_words(seed, sample, _PLACE)
    tails[p.ASPECT] = tail_of(aspect)
    return Drawn((uniform(u), uniform(v), uniform(w)), (words[2], words[3]))


@hot_kernel
def draw_rest(problem: Problem, sample: int, drawn: Drawn, tails: Floats) -> None:
    tables, lenders = problem.quantiles, drawn.lenders
    tails[p.YIELD] = tails[p.ULTIMATE] = tails[p.MODULUS] = tails[p.STRESS] = MEDIAN
    tails[p.NUCLEATION] = MEDIAN
    tensile = False
    for which in range(p.YIELD, p.STRESS + 1):
        tensile |= tables[which, 0, 0] != tables[which, 1, 0]
    if tensile:
        words, kept = random_words(problem.seed, sample, _TENSILE), np.uint64(64) - _LENT
        tails[p.YIELD] = tail_of(lenders[0] << _LENT | words[0] >> kept)
        tails[p.ULTIMATE], tails[p.MODULUS] = tail_of(words[1]), tail_of(words[2])
        tails[p.STRESS] = tail_of(lenders[1] << _LENT | words[3] >> kept)
    if tables[p.NUCLEATION, 0, 0] != tables[p.NUCLEATION, 1, 0]:
        tails[p.NUCLEATION] = tail_of(random_words(problem.seed, sample, _REST)[0])


@hot_kernel
def place_in(problem: Problem, voxel: int, uniforms: tuple[float, float, float]) -> Place:
    """At the voxel's first site."""
    tilt = problem.tilt[voxel]
    u, v = tilted(uniforms[0], float(tilt[0])), tilted(uniforms[1], float(tilt[1]))
    return Place(problem.first_site[voxel], u, v, tilted(uniforms[2], float(tilt[2])))


@hot_kernel
def _below(tail: float) -> float:
    return -tail if tail < 0.0 else 1.0 - tail


@kernel
def propose_flaw(
    seed: int, deal: Deal, proposal: Proposal, sample: int, tails: Floats, scores: Floats
) -> tuple[int, int]:
    """Move the tails that were drawn. Return the voxel and horizon.

    The diameter is left to `propose_diameter`.
    """
    words, place = random_words(seed, sample, _REST), _below(tails[p.PLACE])
    horizon = importance.pick_horizon(uniform(words[1]))
    for which in range(len(tails)):
        if horizon == PLAIN or not proposal.active[which] or which == p.DIAMETER:
            scores[which] = score_of(tails[which])
        else:
            cumulative = proposal.cumulative[horizon, which]
            scores[which] = importance.propose(cumulative, _below(tails[which]))
            tails[which] = tail_at(scores[which])
    if horizon != PLAIN and proposal.active[p.PLACE] and uniform(words[2]) < importance.SURVEYED:
        rank, shares = last_at_or_below(deal.survey.before[horizon], place), deal.ranked_shares
        end = shares[rank + 1] if rank + 1 < len(shares) else 1.0
        below = shares[rank] + uniform(words[3]) * (end - shares[rank])
        tail = max(min(below, 1.0 - below), SMALLEST_TAIL)
        tails[p.PLACE] = -tail if below < 0.5 else tail
        scores[p.PLACE] = score_of(tails[p.PLACE])
        return deal.ranked[rank], horizon
    return deal.ranked[last_at_or_below(deal.ranked_shares, _below(tails[p.PLACE]))], horizon


@hot_kernel
def set_anchors(
    problem: Problem, deal: Deal, place: Place, end_site: int, tails: Floats, scores: Floats
) -> int:
    """Fill the scores of the diameters that are likely to just fail by each horizon, on any plane.

    Return the context: its depth over its final size, which says whether it meets the surface.
    """
    screen, last, nearness = problem.screen, float(problem.cycles[-1]), math.inf
    for site in range(place.site, end_site):
        worst = conditions_at(problem, Place(site, place.u, place.v, place.w), tails)
        loads = likely_loads(problem.model.rules, screen, worst)
        nearness = worst.section.depth / loads[0] if site == place.site else nearness
        for horizon in range(PLAIN):
            size = likely_size(screen, worst, loads, importance.horizon_cycles(horizon, last))
            score = _ANCHORS[last_at_or_below(deal.anchors, 2.0 * size)]
            scores[horizon] = score if site == place.site else min(score, scores[horizon])
    return last_at_or_below(_CONTEXTS, nearness)


@hot_kernel
def propose_diameter(
    proposal: Proposal, horizon: int, anchor: Anchor, tails: Floats, scores: Floats
) -> None:
    cumulative = proposal.cumulative[horizon, p.DIAMETER + anchor.context]
    score = anchor.scores[horizon] + importance.propose(cumulative, _below(tails[p.DIAMETER]))
    scores[p.DIAMETER], tails[p.DIAMETER] = score, tail_at(score)
