"""What the cracks in the lanes go through in a mission, and how near each is to its end."""

import math
from typing import NamedTuple

import numpy as np

from probfm.fracture import criterion, lefm
from probfm.fracture import model as m
from probfm.fracture.geometry import catalogue
from probfm.fracture.model import TIPS, Crack, Rules, Section, Solution
from probfm.fracture.sites import FIRST_STRESS, CrackModel
from probfm.fracture.spectrum import AT_HOTTEST, Spectrum
from probfm.fracture.tips import add_linear_stress, axis_rates
from probfm.fracture.transition import TRANSITION, section_used, transition_progress
from probfm.fracture.vector.faces import add_face_stress
from probfm.fracture.vector.spectrum import tip_growth
from probfm.fracture.vector.workspace import Workspace
from probfm.material.growth import EXPONENT, PLATEAU, POWER, Growth
from probfm.numerics.arrays import Floats, Singles
from probfm.numerics.compiled.jit import hot_kernel, kernel
from probfm.numerics.compiled.lanes import PAIR, Lanes, like, some, spread, where

_UNIT_K, _AT_SURFACE, _RATE, _USED, _COLLAPSE = range(5)  # the rows of `Workspace.tips`
_IN_PAIRS = (0, 2, 1, 3)  # the tips in its columns: the first of a and of c, and then their twins
_REFERENCE_K = 2e7  # Pa√m


class Setting(NamedTuple):
    """All that decides the growth of the cracks, apart from their size. They are of one kind."""

    kind: int
    section: Section
    stress_factor: Lanes
    has_tables: bool  # in any lane
    is_linear: bool
    is_proportional: bool  # as `is_proportional` says
    settling: float  # about 1 + m/2 for a power law of exponent m; it only lengthens the steps
    rules: Rules
    growth: Growth
    spectrum: Spectrum
    faces: Singles
    work: Workspace


class Assessment(NamedTuple):
    """Its measures reach 1 at an event. K is squared, so that all rise about as the size does."""

    rate_a: Lanes
    rate_c: Lanes
    failure: Lanes
    progress: Lanes  # to failure or to a transition
    event: Lanes  # which that would be
    extent: Lanes  # above 1 outside the fitted range of the solution


@hot_kernel
def _set_means(setting: Setting, crack: Crack, log_a: Lanes, log_c: Lanes) -> None:
    """The stress of each field, as each tip feels it."""
    work = setting.work
    means = setting.work.means
    first = FIRST_STRESS + catalogue.ORIGINS[crack.kind] * len(means)
    for field in range(len(means)):
        for tip in range(TIPS):
            means[field, tip] = work.values[first + field]
    if setting.has_tables:
        add_face_stress(setting.faces, log_a, log_c, crack.kind == m.EMBEDDED, work)
    if setting.is_linear:
        add_linear_stress(setting.rules, work.slopes, crack, log_a - log_c, setting.section, means)


@kernel
def _set_tips(setting: Setting, pair: int, q: Lanes) -> None:
    """Fill in the rate of a pair of tips, and how near they are to fracture and to collapse."""
    rules = setting.rules
    work = setting.work
    loads = setting.spectrum.loads
    means = work.paired.means
    tips = work.paired.tips
    stress = work.paired.stress
    for field in range(len(means)):
        for own in range(PAIR):
            work.pair_means[PAIR * field + own] = work.means[field, _IN_PAIRS[PAIR * pair + own]]
    unit_k = tips[_UNIT_K, pair]
    at_surface = tips[_AT_SURFACE, pair] > 0.0
    residual = used = collapse = like(unit_k, 0.0)
    for field in range(loads.shape[1], len(means)):
        residual += means[field]
    for point in range(len(loads)):
        total = like(unit_k, 0.0)
        for field in range(loads.shape[1]):
            total += loads[point, field] * means[field]
        stress[point] = total = setting.stress_factor * total
        inverse = work.points[point, criterion.INVERSE_TOUGHNESS]
        used = max(used, inverse * (rules.overspeed * total + residual))
    used = lefm.toughness_used(unit_k, used)
    if criterion.follows_stress(rules):
        check = criterion.check_with_plasticity(rules, work.points, stress, residual, unit_k, q)
        used = check.used
        unit_k = unit_k * check.growth_factor
        collapse = where(unit_k > 0.0, check.collapse, 0.0)
    rate, running = tip_growth(
        setting.growth,
        rules.growth_temperature,
        setting.spectrum,
        work,
        residual,
        unit_k,
        tips[_AT_SURFACE, pair] > (0.0 if rules.surface_closure else 1.0),
    )
    used *= where(at_surface, 1.0 / rules.surface_toughness_factor, 1.0)
    tips[_USED, pair] = max(used, running)
    tips[_COLLAPSE, pair] = collapse
    # A stress or a K that is no number must not be lost in a comparison.
    tips[_RATE, pair] = rate + 0.0 * unit_k * (stress[0] + residual)


@hot_kernel
def _has_twins(solution: Solution, means: Floats) -> bool:
    """The second tip of an axis may not exist, or be just like the first."""
    for tip in (1, 3):
        differs = solution.tips[tip] != solution.tips[tip - 1]
        for field in range(len(means)):
            differs = differs | (means[field, tip] != means[field, tip - 1])
        if some(differs & (solution.tips[tip] != 0.0)):
            return True
    return False


@hot_kernel
def _worse(tips: Floats, row: int) -> tuple[Lanes, Lanes]:
    """Of the tips of a, and of those of c."""
    return max(tips[row, 0], tips[row, 2]), max(tips[row, 1], tips[row, 3])


def is_proportional(model: CrackModel) -> bool:
    """Whether one field scales all stress, and one power of K gives all growth.

    Every tip then feels the same mission, times a factor. Its cycles are counted once for a flaw,
    and not for each size and tip.
    """
    growth = model.material.growth
    rules = model.rules
    one_law = rules.growth_temperature == AT_HOTTEST and len(model.spectrum.ends) == 1
    one_power = one_law or np.ptp(growth.constants[:, EXPONENT]) == 0
    one_power = one_power and growth.kind == POWER and not growth.constants[:, PLATEAU].any()
    one_field = model.sites.slopes.shape[2] == 1 == model.spectrum.loads.shape[1]
    return bool(one_field and one_power and not criterion.follows_stress(rules))


@hot_kernel
def count_proportional(setting: Setting) -> None:
    """Fill the tips' rows for a reference K, which the twins have with the other sign."""
    work = setting.work
    for column, tip in enumerate(_IN_PAIRS):
        work.means[0, tip] = -_REFERENCE_K if tip % 2 else _REFERENCE_K
        work.tips[_UNIT_K, column] = 1.0
        work.tips[_AT_SURFACE, column] = 1.0 if catalogue.is_at_surface(setting.kind, tip) else 0.0
    for pair in range(TIPS // PAIR):
        _set_tips(setting, pair, spread(1.0))


@hot_kernel
def _scaled(setting: Setting, solution: Solution, first: int) -> tuple[Lanes, Lanes]:
    """The rate of an axis and the toughness that it uses, from those of `count_proportional`."""
    tips = setting.work.tips
    means = setting.work.means
    power = setting.work.laws[0, EXPONENT * PAIR]
    one = solution.tips[first] * means[0, first] * (1 / _REFERENCE_K)
    other = solution.tips[first + 1] * means[0, first + 1] * (1 / _REFERENCE_K)
    rate = used = 0.0 * (one + other)  # which keeps what is no number
    for sign in range(2 if some(min(one, other) < 0.0) else 1):
        k = max(-one, -other) if sign else max(one, other)
        own = tips[_RATE, first // 2 + 2 * sign] * math.exp(power * math.log(max(k, 1e-30)))
        rate = where(k > 0.0, max(own, rate), rate)
        used = max(used, k * tips[_USED, first // 2 + 2 * sign])
    return rate, used


@hot_kernel
def assess(setting: Setting, crack: Crack, log_a: Lanes, log_c: Lanes) -> Assessment:
    rules = setting.rules
    section = setting.section
    tips = setting.work.tips
    solution = catalogue.solution(rules, crack, log_a - log_c, section)
    _set_means(setting, crack, log_a, log_c)
    if setting.is_proportional:
        rate_a, used_a = _scaled(setting, solution, 0)
        rate_c, used_c = _scaled(setting, solution, 2)
        used = max(used_a, used_c)
        collapse = spread(0.0)
    else:
        for column, tip in enumerate(_IN_PAIRS):
            tips[_UNIT_K, column] = solution.tips[tip]
            tips[_AT_SURFACE, column] = 1.0 if catalogue.is_at_surface(crack.kind, tip) else 0.0
            tips[_RATE, column] = tips[_USED, column] = tips[_COLLAPSE, column] = 0.0
        for pair in range((TIPS if _has_twins(solution, setting.work.means) else 2) // PAIR):
            _set_tips(setting, pair, solution.q)
        rate_a, rate_c = _worse(tips, _RATE)
        used = max(*_worse(tips, _USED))
        collapse = max(*_worse(tips, _COLLAPSE))
    rate_a, rate_c = axis_rates(rules, crack, rate_a, rate_c)

    progress = transition_progress(rules, crack, section)
    event = spread(TRANSITION)
    failure = spread(0.0)
    for measure, outcome in (
        (section_used(rules, crack, section), m.BREAKTHROUGH),
        (used * used, m.TOUGHNESS),
        (collapse * collapse, m.COLLAPSE),
    ):
        event = where(measure >= min(progress, 1.0), outcome, event)
        progress = max(progress, measure)
        failure = max(failure, measure)
    return Assessment(rate_a, rate_c, failure, progress, event, solution.extent)
