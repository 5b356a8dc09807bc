"""Apply the chosen failure criterion to a tip, at every point of the mission.

The overspeed factor multiplies the stress of the load in the check, and not a residual stress:

    K = K₁ (overspeed × σ_load + σ_residual)

K₁ is the tip's K under unit uniform stress, which the code calls `unit_k`. The stresses are the
tip's weighted means over the crack's face.
"""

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

# The columns of `points`, which has a row for each point of the mission at one flaw.
(
    TEMPERATURE,
    LOAD_STRESS,  # of the load at the flaw, without residual stress and overspeed
    K_IC,
    INVERSE_K_IC,  # 1 / K_Ic, or 1 / (K_Ic f(Lr)) for a constant Lr; zero if not checked
    YIELD_STRENGTH,
    ULTIMATE_STRENGTH,
    YOUNGS_MODULUS,
) = range(7)
POINT_COLUMNS = 7


class Check(NamedTuple):
    """The outcome of the failure check at one tip."""

    utilisation: float  # K over the K at which the tip fails
    collapse_ratio: float  # Lr over the Lr of plastic collapse
    k: float  # at the point of the mission with the highest utilisation
    point: float  # the number of that point
    lr: float  # at that point, if it is local
    plastic_zone_factor: float  # Irwin's, on ΔK


class _Options(NamedTuple):
    """The few rules that the check with plasticity needs. A call copies every field."""

    model: int
    at_flaw_only: bool
    tensile_at_hottest: bool


def with_average_lr(rules: Rules, stress_over_yield: float) -> Rules:
    """The rules with their average Lr set, if they use one (Amann 2017, eq. 2.22).

        Lr = overspeed × mean(σ / σ_y)

    `stress_over_yield` is that mean, over the section or the component.
    """
    if rules.lr_kind != m.AVERAGE_LR:
        return rules
    return rules._replace(lr=rules.overspeed * float(stress_over_yield))


@hot_kernel
def constant_lr(rules: Rules, stress_factor: float, yield_factor: float) -> float:
    """The Lr of a flaw: the given one, or the average scaled by its stress and yield factors."""
    return rules.lr * where(rules.lr_kind == m.GIVEN_LR, 1.0, stress_factor / yield_factor)


@hot_kernel
def set_resistance(
    rules: Rules,
    material: Material,
    factors: Factors,
    lr: float,
    first_checked: int,
    points: Floats,
) -> bool:
    """Fill in the material's columns of `points`, given each point's temperature and stress.

    Points before `first_checked` cannot fail the crack. The result says whether the constant `lr`
    is beyond plastic collapse, at the point with the highest stress over toughness.
    """
    hottest = points[0, TEMPERATURE]
    for index in range(len(points)):
        temperature = points[index, TEMPERATURE]
        toughness = factors.toughness * interpolate(material.toughness, VALUE, temperature)
        points[index, K_IC] = toughness
        points[index, INVERSE_K_IC] = where(index >= first_checked, 1.0 / toughness, 0.0)
        hottest = max(hottest, temperature)
    worst = like(lr, -math.inf)
    limit = like(lr, math.inf)
    for index in range(0 if rules.model == m.LEFM else len(points)):
        point = points[index]
        temperature = points[max(index, first_checked), TEMPERATURE]
        _set_tensile(material, factors, hottest if rules.tensile_at_hottest else temperature, point)
        if index >= first_checked and not needs_local_stress(rules):
            stress_over_toughness = point[LOAD_STRESS] * point[INVERSE_K_IC]
            limit_here = fad.collapse_limit(point[YIELD_STRENGTH], point[ULTIMATE_STRENGTH])
            limit = where(stress_over_toughness > worst, limit_here, limit)
            worst = max(worst, stress_over_toughness)
            curve = _assessment_curve(lr, point)
            point[INVERSE_K_IC] /= curve
    return lr > limit


@hot_kernel
def _set_tensile(material: Material, factors: Factors, temperature: float, point: Floats) -> None:
    """Fill in one point's strengths and modulus."""
    strength = interpolate(material.yield_strength, VALUE, temperature)
    point[YIELD_STRENGTH] = factors.yield_strength * strength
    ultimate = interpolate(material.ultimate_strength, VALUE, temperature)
    point[ULTIMATE_STRENGTH] = factors.ultimate_strength * ultimate
    modulus = interpolate(material.youngs_modulus, VALUE, temperature)
    point[YOUNGS_MODULUS] = factors.youngs_modulus * modulus


@hot_kernel
def _assessment_curve(lr: float, point: Floats) -> float:
    """f(Lr) with the material of one point."""
    return fad.assessment_curve(
        lr, point[YIELD_STRENGTH], point[ULTIMATE_STRENGTH], point[YOUNGS_MODULUS]
    )


@hot_kernel
def needs_local_stress(rules: Rules) -> bool:
    """Whether the criterion depends on the stress at the crack, and not on K alone."""
    return rules.model == m.IRWIN or (rules.model == m.FAD and rules.lr_kind == m.LOCAL_LR)


@hot_kernel
def check(
    rules: Rules, points: Floats, stress: Floats, residual: float, unit_k: float, q: float
) -> Check:
    """The failure check of one tip. `stress` has the load's stress at each point, in Pa.

    Under LEFM, and under the FAD with a constant Lr, the utilisation is the largest K ×
    `INVERSE_K_IC`.
    """
    if needs_local_stress(rules):
        return check_with_plasticity(rules, points, stress, residual, unit_k, q)
    utilisation = -math.inf
    critical = len(points) - 1
    for index in range(len(points)):
        inverse = points[index, INVERSE_K_IC]
        candidate = lefm.utilisation(unit_k * (rules.overspeed * stress[index] + residual), inverse)
        if candidate > utilisation and inverse > 0.0:
            utilisation = candidate
            critical = index
    k = unit_k * (rules.overspeed * stress[critical] + residual)
    return Check(
        utilisation=utilisation,
        collapse_ratio=0.0,
        k=k,
        point=float(critical),
        lr=0.0,
        plastic_zone_factor=1.0,
    )


@hot_kernel
def check_with_plasticity(
    rules: Rules, points: Floats, stress: Floats, residual: float, unit_k: float, q: float
) -> Check:
    """The failure check under Irwin's criterion, or under the FAD with a local Lr."""
    options = _Options(rules.model, rules.substitute_plate, rules.tensile_at_hottest)
    return _check_with_plasticity(options, rules.overspeed, points, stress, residual, unit_k, q)


@kernel
def _check_with_plasticity(
    options: _Options,
    overspeed: float,
    points: Floats,
    stress: Floats,
    residual: float,
    unit_k: float,
    q: float,
) -> Check:
    """At each point Lr = overspeed × σ / σ_y, and the utilisation is

        Irwin:  K × `irwin.plastic_zone_factor`(Lr) / K_Ic
        FAD:    K / (K_Ic f(Lr))

    σ is the load's stress at the flaw, or its mean over the crack's face if that is larger. Under
    the FAD with `tensile_at_hottest`, it is the largest of the whole mission.
    """
    model = options.model
    at_hottest = options.tensile_at_hottest
    face_share = 0.0 if options.at_flaw_only else 1.0
    peak_load = largest_lr = collapse_ratio = worst_k = worst_point = worst_lr = like(unit_k, 0.0)
    for index in range(len(points)):
        load = max(points[index, LOAD_STRESS], face_share * stress[index])
        peak_load = max(peak_load, load)
        largest_lr = max(largest_lr, load / points[index, YIELD_STRENGTH])
    worst = like(unit_k, -math.inf)
    for index in range(len(points)):
        point = points[index]
        if not some(point[INVERSE_K_IC] > 0.0):
            continue
        if at_hottest and model == m.FAD:
            load = peak_load
        else:
            load = max(point[LOAD_STRESS], face_share * stress[index])
        lr = overspeed * load / point[YIELD_STRENGTH]
        k = unit_k * (overspeed * stress[index] + residual)
        inverse = point[INVERSE_K_IC]
        if model == m.IRWIN:
            k *= irwin.plastic_zone_factor(lr, q)
        else:
            inverse /= _assessment_curve(lr, point)
            limit = fad.collapse_limit(point[YIELD_STRENGTH], point[ULTIMATE_STRENGTH])
            collapse_ratio = max(collapse_ratio, lr / limit)
        utilisation = lefm.utilisation(k, inverse)
        worse = utilisation > worst
        worst = max(worst, utilisation)
        worst_k = where(worse, k, worst_k)
        worst_lr = where(worse, lr, worst_lr)
        worst_point = where(worse, index, worst_point)
    on_growth = where(model == m.IRWIN, irwin.plastic_zone_factor(largest_lr, q), 1.0)
    return Check(
        utilisation=worst,
        collapse_ratio=collapse_ratio,
        k=worst_k,
        point=worst_point,
        lr=worst_lr,
        plastic_zone_factor=on_growth,
    )


def allowable_kr(lr: float, point: Floats) -> float:
    """f(Lr) with the material of a point, or zero beyond plastic collapse."""
    if lr > fad.collapse_limit(point[YIELD_STRENGTH], point[ULTIMATE_STRENGTH]):
        return 0.0
    return float(_assessment_curve(lr, point))
