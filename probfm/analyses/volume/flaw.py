"""One flaw's size and material, from its random inputs.

`tails` holds a draw of each input, as `probfm.quantiles` describes.
"""

from probfm.analyses.volume import problem as p
from probfm.analyses.volume.problem import Problem
from probfm.arrays import Floats
from probfm.fracture.criterion import constant_lr
from probfm.fracture.model import EMBEDDED, Crack
from probfm.fracture.screen import Conditions
from probfm.fracture.sites import Place, section_at
from probfm.inspection.flaws import semi_axes
from probfm.jit import hot_kernel
from probfm.material.properties import Factors
from probfm.quantiles import correlated, draw


@hot_kernel
def value_of(problem: Problem, tails: Floats, which: int) -> float:
    return draw(problem.quantiles[which], tails[which])


@hot_kernel
def crack_of(problem: Problem, tails: Floats) -> Crack:
    a, c = semi_axes(value_of(problem, tails, p.DIAMETER), value_of(problem, tails, p.ASPECT))
    return Crack(EMBEDDED, a, c)


@hot_kernel
def conditions_at(problem: Problem, place: Place, tails: Floats) -> Conditions:
    stress, strength = value_of(problem, tails, p.STRESS), value_of(problem, tails, p.YIELD)
    aspect = value_of(problem, tails, p.ASPECT)
    return Conditions(
        site=place.site,
        section=section_at(problem.model.sites, place),
        stress_factor=stress,
        toughness_factor=value_of(problem, tails, p.TOUGHNESS),
        yield_factor=strength,
        growth_factor=value_of(problem, tails, p.GROWTH),
        lr=constant_lr(problem.model.rules, stress, strength),
        elongation=max(aspect, 1.0 / aspect),
    )


@hot_kernel
def factors_of(problem: Problem, tails: Floats) -> Factors:
    tables, (ultimate, modulus) = problem.quantiles, problem.correlations
    return Factors(
        value_of(problem, tails, p.TOUGHNESS),
        value_of(problem, tails, p.GROWTH),
        value_of(problem, tails, p.YIELD),
        correlated(tables[p.ULTIMATE], tails[p.ULTIMATE], tails[p.YIELD], ultimate),
        correlated(tables[p.MODULUS], tails[p.MODULUS], tails[p.YIELD], modulus),
    )
