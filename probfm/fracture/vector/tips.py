"""The growth rates of the cracks in the lanes, and how near each is to failure or a transition."""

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
from probfm.fracture.transition import TRANSITION, breakthrough_ratio, transition_progress
from probfm.fracture.vector.faces import add_face_stress
from probfm.fracture.vector.spectrum import tip_growth
from probfm.fracture.vector.workspace import Workspace
from probfm.material.growth import EXPONENT, PLATEAU, POWER, Growth
from probfm.numerics.arrays import Floats, Singles
from probfm.numerics.compiled.jit import hot_kernel, kernel
from probfm.numerics.compiled.lanes import PAIR, Lanes, like, some, spread, where

_UNIT_K, _AT_SURFACE, _RATE, _UTILISATION, _COLLAPSE = range(5)  # the rows of `Workspace.tips`
# The tips in its columns. A pair is a tip of a and a tip of c.
_IN_PAIRS = (m.A_TIP, m.C_TIP, m.SECOND_A_TIP, m.SECOND_C_TIP)
_A_COLUMN, _C_COLUMN, _SECOND_A_COLUMN, _SECOND_C_COLUMN = range(4)
_REFERENCE_K = 2e7  # Pa√m


class LaneContext(NamedTuple):
    """All that decides the growth of the cracks, apart from their size. They are of one kind."""

    kind: int
    section: Section
    stress_factor: Lanes
    has_tables: bool  # in any lane
    is_linear: bool
    is_proportional: bool  # as `is_proportional` says
    # About 1 + m/2, for a power law of exponent m. A poor value costs steps, and not accuracy.
    shape_decay_rate: float
    rules: Rules
    growth: Growth
    spectrum: Spectrum
    faces: Singles
    work: Workspace


class Assessment(NamedTuple):
    """The rates, and measures that reach 1 at an event.

    Ratios of K are squared, so that all the measures rise about in proportion to the crack's size.
    """

    rate_a: Lanes
    rate_c: Lanes
    failure: Lanes  # the progress to failure alone
    progress: Lanes  # to failure or to a transition
    event: Lanes  # the nearest event
    validity_ratio: Lanes  # above 1 outside the fitted range of the solution


@hot_kernel
def _set_means(context: LaneContext, crack: Crack, log_a: Lanes, log_c: Lanes) -> None:
    """Fill `work.means` with each field's effective stress at each tip."""
    work = context.work
    means = context.work.means
    first = FIRST_STRESS + catalogue.ORIGIN_OF[crack.kind] * len(means)
    for field in range(len(means)):
        for tip in range(TIPS):
            means[field, tip] = work.values[first + field]
    if context.has_tables:
        embedded = catalogue.OUTLINE_OF[crack.kind] == m.EMBEDDED
        add_face_stress(context.faces, log_a, log_c, embedded, work)
    if context.is_linear:
        add_linear_stress(context.rules, work.slopes, crack, log_a - log_c, context.section, means)


@kernel
def _set_tips(context: LaneContext, pair: int, q: Lanes) -> None:
    """Fill in the rate of a pair of tips, and how near they are to fracture and to collapse."""
    rules = context.rules
    work = context.work
    loads = context.spectrum.loads
    means = work.paired.means
    tips = work.paired.tips
    stress = work.paired.stress
    for field in range(len(means)):
        for member in range(PAIR):
            tip = _IN_PAIRS[PAIR * pair + member]
            work.pair_means[PAIR * field + member] = work.means[field, tip]
    unit_k = tips[_UNIT_K, pair]
    at_surface = tips[_AT_SURFACE, pair] > 0.0
    residual = utilisation = collapse = like(unit_k, 0.0)
    for field in range(loads.shape[1], len(means)):
        residual += means[field]
    for point in range(len(loads)):
        total = like(unit_k, 0.0)
        for field in range(loads.shape[1]):
            total += loads[point, field] * means[field]
        stress[point] = total = context.stress_factor * total
        inverse = work.points[point, criterion.INVERSE_K_IC]
        utilisation = max(utilisation, inverse * (rules.overspeed * total + residual))
    utilisation = lefm.utilisation(unit_k, utilisation)
    if criterion.needs_local_stress(rules):
        check = criterion.check_with_plasticity(rules, work.points, stress, residual, unit_k, q)
        utilisation = check.utilisation
        unit_k = unit_k * check.plastic_zone_factor
        collapse = where(unit_k > 0.0, check.collapse_ratio, 0.0)
    rate, instability = tip_growth(
        context.growth,
        rules.growth_temperature,
        context.spectrum,
        work,
        residual,
        unit_k,
        tips[_AT_SURFACE, pair] > (0.0 if rules.surface_closure else 1.0),
    )
    utilisation *= where(at_surface, 1.0 / rules.surface_toughness_factor, 1.0)
    tips[_UTILISATION, pair] = max(utilisation, instability)
    tips[_COLLAPSE, pair] = collapse
    # Adding zero times them carries a NaN in the stress or K into the rate, where it is noticed.
    tips[_RATE, pair] = rate + 0.0 * unit_k * (stress[0] + residual)


@hot_kernel
def _has_second_tips(solution: Solution, means: Floats) -> bool:
    """Whether the second tip of either axis exists and differs from the first, in any lane."""
    for tip in (m.SECOND_A_TIP, m.SECOND_C_TIP):
        differs = solution.tips[tip] != solution.tips[tip - 1]
        for field in range(len(means)):
            differs = differs | (means[field, tip] != means[field, tip - 1])
        if some(differs & (solution.tips[tip] != 0.0)):
            return True
    return False


@hot_kernel
def _worse_of_each_axis(tips: Floats, row: int) -> tuple[Lanes, Lanes]:
    """The larger of a row's values at the two tips of a, and at the two tips of c."""
    of_a = max(tips[row, _A_COLUMN], tips[row, _SECOND_A_COLUMN])
    of_c = max(tips[row, _C_COLUMN], tips[row, _SECOND_C_COLUMN])
    return of_a, of_c


def is_proportional(model: CrackModel) -> bool:
    """Whether one field scales all stress, and one power of K gives all growth.

    Every tip then has the same stress history, times a factor. Its cycles are counted once for a
    flaw, and not for each size and tip.
    """
    growth = model.material.growth
    rules = model.rules
    one_law = rules.growth_temperature == AT_HOTTEST and len(model.spectrum.ends) == 1
    one_power = one_law or np.ptp(growth.constants[:, EXPONENT]) == 0
    one_power = one_power and growth.kind == POWER and not growth.constants[:, PLATEAU].any()
    one_field = model.sites.field_count == 1 == model.spectrum.loads.shape[1]
    return bool(one_field and one_power and not criterion.needs_local_stress(rules))


@hot_kernel
def count_proportional(context: LaneContext) -> None:
    """Find the rate and the utilisation at ±`_REFERENCE_K`, for a model that `is_proportional`.

    The first tips' columns get the values for the positive K, and the second tips' for the
    negative.
    """
    work = context.work
    for column, tip in enumerate(_IN_PAIRS):
        work.means[0, tip] = -_REFERENCE_K if tip % 2 else _REFERENCE_K
        work.tips[_UNIT_K, column] = 1.0
        at_surface = catalogue.TIPS_AT_SURFACE[context.kind, tip]
        work.tips[_AT_SURFACE, column] = 1.0 if at_surface else 0.0
    for pair in range(TIPS // PAIR):
        _set_tips(context, pair, spread(1.0))


@hot_kernel
def _scale_from_reference(
    context: LaneContext, solution: Solution, first_tip: int
) -> tuple[Lanes, Lanes]:
    """The rate and the utilisation of an axis, from those that `count_proportional` found.

        rate = rate_ref (K / K_ref)^m,    utilisation = utilisation_ref K / K_ref

    m is the exponent of the power law. A tip whose K is negative uses the values for −K_ref.
    """
    tips = context.work.tips
    means = context.work.means
    power = context.work.laws[0, EXPONENT * PAIR]
    one = solution.tips[first_tip] * means[0, first_tip] * (1 / _REFERENCE_K)
    other = solution.tips[first_tip + 1] * means[0, first_tip + 1] * (1 / _REFERENCE_K)
    rate = utilisation = 0.0 * (one + other)  # zero, or else the NaN that must not be lost
    for sign in range(2 if some(min(one, other) < 0.0) else 1):
        k = max(-one, -other) if sign else max(one, other)
        column = first_tip // 2 + 2 * sign
        scaled_rate = tips[_RATE, column] * math.exp(power * math.log(max(k, 1e-30)))
        rate = where(k > 0.0, max(scaled_rate, rate), rate)
        utilisation = max(utilisation, k * tips[_UTILISATION, column])
    return rate, utilisation


@hot_kernel
def assess(context: LaneContext, crack: Crack, log_a: Lanes, log_c: Lanes) -> Assessment:
    rules = context.rules
    section = context.section
    tips = context.work.tips
    solution = catalogue.solution(rules, crack, log_a - log_c, section)
    _set_means(context, crack, log_a, log_c)
    if context.is_proportional:
        rate_a, utilisation_a = _scale_from_reference(context, solution, m.A_TIP)
        rate_c, utilisation_c = _scale_from_reference(context, solution, m.C_TIP)
        utilisation = max(utilisation_a, utilisation_c)
        collapse = spread(0.0)
    else:
        for column, tip in enumerate(_IN_PAIRS):
            tips[_UNIT_K, column] = solution.tips[tip]
            tips[_AT_SURFACE, column] = 1.0 if catalogue.TIPS_AT_SURFACE[crack.kind, tip] else 0.0
            tips[_RATE, column] = tips[_UTILISATION, column] = tips[_COLLAPSE, column] = 0.0
        for pair in range((TIPS if _has_second_tips(solution, context.work.means) else 2) // PAIR):
            _set_tips(context, pair, solution.q)
        rate_a, rate_c = _worse_of_each_axis(tips, _RATE)
        utilisation = max(*_worse_of_each_axis(tips, _UTILISATION))
        collapse = max(*_worse_of_each_axis(tips, _COLLAPSE))
    rate_a, rate_c = axis_rates(rules, crack, rate_a, rate_c)

    progress = transition_progress(rules, crack, section)
    event = spread(TRANSITION)
    failure = spread(0.0)
    for measure, outcome in (
        (breakthrough_ratio(rules, crack, section), m.BREAKTHROUGH),
        (utilisation * utilisation, m.TOUGHNESS_REACHED),
        (collapse * collapse, m.COLLAPSE),
    ):
        event = where(measure >= min(progress, 1.0), outcome, event)
        progress = max(progress, measure)
        failure = max(failure, measure)
    return Assessment(
        rate_a=rate_a,
        rate_c=rate_c,
        failure=failure,
        progress=progress,
        event=event,
        validity_ratio=solution.validity_ratio,
    )
