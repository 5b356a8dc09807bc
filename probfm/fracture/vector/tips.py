"""What the tips of the cracks in the lanes go through in a mission, and how near each is to its end."""

import math
from typing import NamedTuple

from probfm.arrays import Singles
from probfm.fracture import criterion, lefm
from probfm.fracture import model as m
from probfm.fracture.geometry import catalogue
from probfm.fracture.model import TIPS, Crack, Rules, Section, Solution
from probfm.fracture.sites import FIRST_STRESS
from probfm.fracture.spectrum import Spectrum
from probfm.fracture.tips import add_linear_stress, axis_rates
from probfm.fracture.transition import TRANSITION, section_used, transition_progress
from probfm.fracture.vector.faces import set_face_stress
from probfm.fracture.vector.spectrum import tip_growth
from probfm.fracture.vector.workspace import Workspace
from probfm.jit import hot_kernel
from probfm.lanes import Lanes, some, spread, where
from probfm.material.growth import Growth


class Setting(NamedTuple):
    """All that decides the growth of the cracks, apart from their size. They are of one kind."""

    kind: int
    section: Section
    stress_factor: Lanes
    has_tables: bool  # in any lane
    is_linear: bool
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
    work, means = setting.work, setting.work.means
    first = FIRST_STRESS + catalogue.ORIGINS[crack.kind] * len(means)
    if setting.has_tables:
        set_face_stress(setting.faces, log_a, log_c, crack.kind == m.EMBEDDED, work)
    for field in range(len(means)):
        for tip in range(TIPS):
            own = where(setting.has_tables, means[field, tip], 0.0)
            means[field, tip] = own + work.values[first + field]
    if setting.is_linear:
        add_linear_stress(setting.rules, work.slopes, crack, log_a - log_c, setting.section, means)


@hot_kernel
def _set_stresses(setting: Setting) -> None:
    work, loads, means = setting.work, setting.spectrum.loads, setting.work.means
    for point in range(len(loads)):
        first = second = third = fourth = spread(0.0)
        for field in range(loads.shape[1]):
            load = spread(loads[point, field])
            first, second = first + load * means[field, 0], second + load * means[field, 1]
            third, fourth = third + load * means[field, 2], fourth + load * means[field, 3]
        work.stress[0, point] = setting.stress_factor * first
        work.stress[1, point] = setting.stress_factor * second
        work.stress[2, point] = setting.stress_factor * third
        work.stress[3, point] = setting.stress_factor * fourth


@hot_kernel
def _is_needed(solution: Solution, work: Workspace, tip: int) -> bool:
    """The second tip of an axis may not exist, or be just like the first."""
    if tip % 2 == 0:
        return True
    differs = solution.tips[tip] != solution.tips[tip - 1]
    for field in range(len(work.means)):
        differs = differs | (work.means[field, tip] != work.means[field, tip - 1])
    return some(differs & (solution.tips[tip] > 0.0))


@hot_kernel
def _tip_state(setting: Setting, solution: Solution, tip: int) -> tuple[Lanes, Lanes, Lanes]:
    """Its rate of growth, and the measures that reach 1 at fracture and at plastic collapse."""
    rules, work, unit_k = setting.rules, setting.work, solution.tips[tip]
    stress, at_surface = work.stress[tip], catalogue.is_at_surface(setting.kind, tip)
    residual = used = collapse = spread(0.0)
    for field in range(setting.spectrum.loads.shape[1], len(work.means)):
        residual += work.means[field, tip]
    if criterion.follows_stress(rules):
        check = criterion.check_with_plasticity(
            rules, work.points, stress, residual, unit_k, solution.q
        )
        used, collapse, unit_k = check.used, check.collapse, unit_k * check.growth_factor
    else:
        for point in range(len(stress)):
            inverse = work.points[point, criterion.INVERSE_TOUGHNESS]
            used = max(used, inverse * (rules.overspeed * stress[point] + residual))
        used = lefm.toughness_used(unit_k, used)
    rate, running = tip_growth(
        setting.growth,
        rules.growth_temperature,
        setting.spectrum,
        work,
        stress,
        residual,
        unit_k,
        at_surface and rules.surface_closure,
    )
    used *= 1.0 / rules.surface_toughness_factor if at_surface else 1.0
    # A stress or a K that is no number must not be lost in a comparison.
    return rate + 0.0 * unit_k * (stress[0] + residual), max(used, running), collapse


@hot_kernel
def assess(setting: Setting, log_a: Lanes, log_c: Lanes) -> Assessment:
    rules, section = setting.rules, setting.section
    crack = Crack(setting.kind, math.exp(log_a), math.exp(log_c))
    _set_means(setting, crack, log_a, log_c)
    solution = catalogue.solution(rules, crack, log_a - log_c, section)
    _set_stresses(setting)
    rate_a = rate_c = used = collapse = spread(0.0)
    for tip in range(TIPS):
        if _is_needed(solution, setting.work, tip):
            rate, own_used, own_collapse = _tip_state(setting, solution, tip)
            rate_a = where(tip < 2, max(rate, rate_a), rate_a)
            rate_c = where(tip < 2, rate_c, max(rate, rate_c))
            used, collapse = max(used, own_used), max(collapse, own_collapse)
    rate_a, rate_c = axis_rates(rules, crack, rate_a, rate_c)

    progress, event = transition_progress(rules, crack, section), spread(TRANSITION)
    failure = spread(0.0)
    for measure, outcome in (
        (section_used(rules, crack, section), m.BREAKTHROUGH),
        (used * used, m.TOUGHNESS),
        (collapse * collapse, m.COLLAPSE),
    ):
        event = where(measure >= min(progress, 1.0), outcome, event)
        progress, failure = max(progress, measure), max(failure, measure)
    return Assessment(rate_a, rate_c, failure, progress, event, solution.extent)
