"""Apply the chosen failure criterion to a tip, at every point of the mission."""

import math
from typing import NamedTuple

from probfm.fracture import fad, irwin, lefm
from probfm.fracture import model as m
from probfm.fracture.model import Rules
from probfm.material.properties import VALUE, Factors, Material
from probfm.numerics.arrays import Floats
from probfm.numerics.compiled.jit import hot_kernel, kernel
from probfm.numerics.compiled.lanes import like, some, where
from probfm.numerics.lookup import interpolate

# What a flaw meets at each point of the mission, as columns.
(
    TEMPERATURE,
    STRESS,  # of the load at the flaw, without residual stress and overspeed
    TOUGHNESS,
    INVERSE_TOUGHNESS,  # as a constant Lr lowers it; zero at a point that is not checked
    YIELD,
    ULTIMATE,
    MODULUS,
) = range(7)
POINT_COLUMNS = 7


class Check(NamedTuple):
    """The outcome of the failure check at one tip."""

    used: float  # reaches 1 when the tip fails
    collapse: float  # reaches 1 at plastic collapse
    k: float  # at the point of the mission that uses most of the toughness
    point: float
    lr: float
    growth_factor: float  # of the plastic zone, on ΔK


@hot_kernel
def constant_lr(rules: Rules, stress_factor: float, yield_factor: float) -> float:
    return rules.lr * where(rules.lr_kind == m.GIVEN_LR, 1.0, stress_factor / yield_factor)


@hot_kernel
def set_resistance(
    rules: Rules, material: Material, factors: Factors, lr: float, first: int, points: Floats
) -> bool:
    """Fill in the material, given each point's temperature and stress.

    Only the points from `first` are checked. The result says whether a constant Lr is beyond
    plastic collapse.
    """
    hottest = points[0, TEMPERATURE]
    for index in range(len(points)):
        temperature = points[index, TEMPERATURE]
        toughness = factors.toughness * interpolate(material.toughness, VALUE, temperature)
        points[index, TOUGHNESS] = toughness
        points[index, INVERSE_TOUGHNESS] = where(index >= first, 1.0 / toughness, 0.0)
        hottest = max(hottest, temperature)
    worst = like(lr, -math.inf)
    limit = like(lr, math.inf)
    for index in range(0 if rules.model == m.LEFM else len(points)):
        point = points[index]
        temperature = points[max(index, first), TEMPERATURE]
        _set_tensile(material, factors, hottest if rules.tensile_at_hottest else temperature, point)
        if index >= first and not follows_stress(rules):
            own = point[STRESS] * point[INVERSE_TOUGHNESS]
            limit = where(own > worst, fad.collapse_limit(point[YIELD], point[ULTIMATE]), limit)
            worst = max(worst, own)
            curve = fad.assessment_curve(lr, point[YIELD], point[ULTIMATE], point[MODULUS])
            point[INVERSE_TOUGHNESS] /= curve
    return lr > limit


@hot_kernel
def _set_tensile(material: Material, factors: Factors, temperature: float, point: Floats) -> None:
    point[YIELD] = factors.yield_strength * interpolate(material.yield_strength, VALUE, temperature)
    ultimate = interpolate(material.ultimate_strength, VALUE, temperature)
    point[ULTIMATE] = factors.ultimate_strength * ultimate
    point[MODULUS] = factors.youngs_modulus * interpolate(
        material.youngs_modulus, VALUE, temperature
    )


@hot_kernel
def follows_stress(rules: Rules) -> bool:
    """Whether the criterion needs more than K and a fixed toughness at each point."""
    return rules.model == m.IRWIN or (rules.model == m.FAD and rules.lr_kind == m.LOCAL_LR)


@hot_kernel
def check(
    rules: Rules, points: Floats, stress: Floats, residual: float, unit_k: float, q: float
) -> Check:
    """`stress` is the load's, and `residual` the residual stress, as the tip feels them."""
    if follows_stress(rules):
        return check_with_plasticity(rules, points, stress, residual, unit_k, q)
    used = -math.inf
    critical = len(points) - 1
    for index in range(len(points)):
        inverse = points[index, INVERSE_TOUGHNESS]
        own = lefm.toughness_used(unit_k * (rules.overspeed * stress[index] + residual), inverse)
        if own > used and inverse > 0.0:
            used = own
            critical = index
    k = unit_k * (rules.overspeed * stress[critical] + residual)
    return Check(used, 0.0, k, float(critical), 0.0, 1.0)


@hot_kernel
def check_with_plasticity(
    rules: Rules, points: Floats, stress: Floats, residual: float, unit_k: float, q: float
) -> Check:
    options = (rules.model, rules.substitute_plate, rules.tensile_at_hottest)
    return _check_with_plasticity(options, rules.overspeed, points, stress, residual, unit_k, q)


@kernel
def _check_with_plasticity(
    options: tuple[int, bool, bool],
    overspeed: float,
    points: Floats,
    stress: Floats,
    residual: float,
    unit_k: float,
    q: float,
) -> Check:
    """Plasticity goes by the stress at the flaw, or by that on the crack's face if it is larger."""
    model, at_flaw_only, at_hottest = options
    face = 0.0 if at_flaw_only else 1.0
    peak = highest = collapse = worst_k = worst_point = worst_lr = like(unit_k, 0.0)
    for index in range(len(points)):
        load = max(points[index, STRESS], face * stress[index])
        peak = max(peak, load)
        highest = max(highest, load / points[index, YIELD])
    worst = like(unit_k, -math.inf)
    for index in range(len(points)):
        point = points[index]
        if not some(point[INVERSE_TOUGHNESS] > 0.0):
            continue
        load = peak if at_hottest and model == m.FAD else max(point[STRESS], face * stress[index])
        lr = overspeed * load / point[YIELD]
        k = unit_k * (overspeed * stress[index] + residual)
        inverse = point[INVERSE_TOUGHNESS]
        if model == m.IRWIN:
            k *= irwin.plastic_zone_factor(lr, q)
        else:
            inverse /= fad.assessment_curve(lr, point[YIELD], point[ULTIMATE], point[MODULUS])
            collapse = max(collapse, lr / fad.collapse_limit(point[YIELD], point[ULTIMATE]))
        used = lefm.toughness_used(k, inverse)
        worse = used > worst
        worst = max(worst, used)
        worst_k = where(worse, k, worst_k)
        worst_lr = where(worse, lr, worst_lr)
        worst_point = where(worse, index, worst_point)
    growth = where(model == m.IRWIN, irwin.plastic_zone_factor(highest, q), 1.0)
    return Check(worst, collapse, worst_k, worst_point, worst_lr, growth)


def safe_share(lr: float, point: Floats) -> float:
    """f(Lr) with the material of a point, or zero beyond plastic collapse."""
    if lr > fad.collapse_limit(point[YIELD], point[ULTIMATE]):
        return 0.0
    return float(fad.assessment_curve(lr, point[YIELD], point[ULTIMATE], point[MODULUS]))
