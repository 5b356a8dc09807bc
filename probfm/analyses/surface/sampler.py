"""Grow the anomalies of one location, at random or at the nodes of a quadrature.

The nodes are evenly spaced in the logarithm of the chance of a deeper anomaly. Nothing assumes
that a deeper anomaly fails sooner.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from probfm.arrays import Floats, Ints
from probfm.compute.scores import Scores, empty_scores, score_failure, score_validity, scores_in
from probfm.compute.tallies import Tallies
from probfm.fracture.geometry.catalogue import ORIGINS
from probfm.fracture.integrator import TRACE_COLUMNS
from probfm.fracture.life import grow
from probfm.fracture.model import OUTCOMES, SURVIVED, Crack
from probfm.fracture.sites import CrackModel, Place, Workspace, flaw_at, is_above_yield, workspace
from probfm.inspection.schedule import TRACE_ROWS, Schedule, escape_chance
from probfm.jit import entry_kernel
from probfm.material.properties import Factors
from probfm.quantiles import correlated, draw, tail_of
from probfm.streams import random_words

# The rows of `quantiles`.
DEPTH, ASPECT, STRESS, TOUGHNESS, GROWTH, YIELD, ULTIMATE, MODULUS = range(8)

_SPACING = 0.001
NODES = 42_000  # down to a chance of 6e-19
QUADRATURE_ERROR = _SPACING / 2  # relative, where the nodes step from survival to failure


class Problem(NamedTuple):
    seed: int
    purpose: int  # each location has random numbers of its own
    integrates: bool
    cycles: Ints
    model: CrackModel
    kind: int
    quantiles: Floats
    correlations: tuple[float, float]  # of the ultimate strength and the modulus with the yield
    inspections: Schedule


@dataclass(frozen=True)
class AnomalySampler:
    problem: Problem
    batch: int = 1 << 11

    def empty_tallies(self) -> Tallies:
        outcomes = np.zeros(len(OUTCOMES), dtype=np.int64)
        return empty_scores(len(self.problem.cycles)) | {"outcomes": outcomes}

    def sample(self, start: int, stop: int, tallies: Tallies) -> None:
        problem = self.problem
        trace = np.empty((TRACE_ROWS if len(problem.inspections.options) else 0, TRACE_COLUMNS))
        scores, work = scores_in(tallies), workspace(problem.model)
        _sample(problem, start, stop, scores, tallies["outcomes"], work, trace)


@entry_kernel
def _sample(
    problem: Problem,
    start: int,
    stop: int,
    scores: Scores,
    outcomes: Ints,
    work: Workspace,
    trace: Floats,
) -> None:
    model, (ultimate, modulus) = problem.model, problem.correlations
    tables, last = problem.quantiles, float(problem.cycles[-1])
    for sample in range(start, stop):
        words = random_words(problem.seed, sample, problem.purpose)
        tail, weight = tail_of(words[0]), 1.0
        if problem.integrates:
            deeper = math.exp(-_SPACING * (sample + 0.5))
            tail = deeper if deeper <= 0.5 else deeper - 1.0
            weight = NODES * 2.0 * math.sinh(_SPACING / 2) * deeper
        a = draw(tables[DEPTH], tail)
        more = random_words(problem.seed, sample, problem.purpose + 1)
        strength = tail_of(more[1])
        factors = Factors(
            draw(tables[TOUGHNESS], tail_of(words[3])),
            draw(tables[GROWTH], tail_of(words[2])),
            draw(tables[YIELD], strength),
            correlated(tables[ULTIMATE], tail_of(more[2]), strength, ultimate),
            correlated(tables[MODULUS], tail_of(more[3]), strength, modulus),
        )
        stress = draw(tables[STRESS], tail_of(words[1]))
        flaw = flaw_at(model, Place(0, 0.5, 0.5, 0.5), stress, factors, work)
        crack = Crack(problem.kind, a, a / draw(tables[ASPECT], tail_of(more[0])))
        life = grow(model, flaw, work, crack, last, trace)
        if life.outcome != SURVIVED:
            escape = escape_chance(problem.inspections, trace, life, 0.0, problem.seed, sample)
            score_failure(scores, problem.cycles, sample, life.cycles, weight, escape)
            yields = is_above_yield(model, flaw, problem.kind, ORIGINS[life.crack.kind], work)
            score_validity(scores, weight * escape, life.extrapolated, yields)
        outcomes[life.outcome] += 1
