"""The growth rate and the margin against failure at the tips of a crack of one size."""

import math
from typing import NamedTuple

import numpy as np

from probfm.fracture import criterion, lefm
from probfm.fracture import model as m
from probfm.fracture.faces import NO_TABLE, Faces, add_face_stress
from probfm.fracture.geometry import catalogue
from probfm.fracture.model import TIPS, Crack, Rules, Section, Solution, Tips
from probfm.fracture.sites import FIRST_STRESS, CrackModel, Flaw, Workspace
from probfm.fracture.spectrum import Spectrum, tip_growth
from probfm.material.growth import Growth
from probfm.numerics.arrays import Floats
from probfm.numerics.compiled import quads
from probfm.numerics.compiled.jit import hot_kernel
from probfm.numerics.compiled.lanes import where


class CrackContext(NamedTuple):
    """All that decides the growth of one kind of crack at a flaw, apart from its size."""

    kind: int
    flaw: Flaw
    table: int  # the number of its table among the `faces`, or `NO_TABLE`
    is_linear: bool  # whether any slope is not zero
    slopes: Floats  # each field's rise towards the front face, per metre
    rules: Rules
    growth: Growth
    spectrum: Spectrum
    faces: Faces
    work: Workspace


class TipStresses(NamedTuple):
    """What the failure check and the growth need of each tip's effective stress."""

    residual: Tips
    over_toughness: Tips  # the largest stress over toughness in the mission, with overspeed


class AxisState(NamedTuple):
    """The worse of the tips that grow one semi-axis."""

    rate: float  # m per cycle of life
    utilisation: float  # reaches 1 when it fails
    collapse_ratio: float  # reaches 1 at plastic collapse under a local Lr
    k: float  # in the failure check
    delta_k: float  # of the largest cycle, after closure
    point: int  # of the mission, at which it is nearest to failure
    lr: float  # if it is local


class CrackState(NamedTuple):
    a: AxisState
    c: AxisState
    validity_ratio: float  # above 1 outside the solution's fitted range


@hot_kernel
def context_of(model: CrackModel, flaw: Flaw, kind: int, work: Workspace) -> CrackContext:
    slopes = model.sites.slopes[flaw.site, min(catalogue.ORIGIN_OF[kind], m.SURFACE)]
    is_linear = False
    for slope in slopes:
        is_linear |= slope != 0.0
    return CrackContext(
        kind=kind,
        flaw=flaw,
        table=model.sites.tables[flaw.site, kind],
        is_linear=is_linear,
        slopes=slopes,
        rules=model.rules,
        growth=model.material.growth,
        spectrum=model.spectrum,
        faces=model.faces,
        work=work,
    )


@hot_kernel
def add_linear_stress(
    rules: Rules, slopes: Floats, crack: Crack, log_aspect: float, section: Section, means: Floats
) -> None:
    """Add the effect of linear stress fields to `means`, which is (fields, tips).

    A tip's effective stress rises by slope × (x_flaw − x_centroid), where x is depth. Without
    `gradient_relief`, a rise that is negative is left out for a crack that is open to a surface.
    """
    centroid_depths = catalogue.depth_centroids(rules, crack, log_aspect, section)
    embedded = catalogue.OUTLINE_OF[crack.kind] == m.EMBEDDED
    for tip in range(TIPS):
        outwards = where(embedded, 0.0, section.depth) - centroid_depths[tip]
        for field in range(len(means)):
            rise = where(slopes[field] != 0.0, slopes[field] * outwards, 0.0)
            means[field, tip] += rise if embedded or rules.gradient_relief else max(rise, 0.0)


@hot_kernel
def set_tip_stresses(
    context: CrackContext, a: float, c: float, log_a: float, log_c: float
) -> TipStresses:
    """Fill `work.stress` with each tip's effective stress of the load, at each mission point.

    The effective stress of a field is its value at the crack's origin, plus its table's value, plus
    the effect of its slope. The flaw's stress factor scales the load, and not a residual stress.
    """
    kind = context.kind
    work = context.work
    loads = context.spectrum.loads
    means = work.means
    first = FIRST_STRESS + catalogue.ORIGIN_OF[kind] * len(work.means)
    for field in range(len(means)):
        centre = work.values[np.uint64(first + field)]
        quads.store(means, TIPS * field, quads.quad_of(centre, centre, centre, centre))
    if context.table != NO_TABLE:
        embedded = catalogue.OUTLINE_OF[kind] == m.EMBEDDED
        add_face_stress(context.faces, context.table, log_a, log_c, embedded, means)
    if context.is_linear:
        crack = Crack(kind, a, c)
        section = context.flaw.section
        add_linear_stress(context.rules, context.slopes, crack, log_a - log_c, section, means)

    residual = over_toughness = zero = quads.quad_of(0.0, 0.0, 0.0, 0.0)
    for field in range(loads.shape[1], len(means)):
        residual = residual + quads.load(means, TIPS * field)
    for point in range(len(loads)):
        stress = zero
        for field in range(loads.shape[1]):
            stress = stress + loads[point, field] * quads.load(means, TIPS * field)
        stress = context.flaw.stress_factor * stress
        quads.store(work.stress, TIPS * point, stress)
        inverse = work.points[point, criterion.INVERSE_K_IC]
        over_toughness = quads.larger(
            over_toughness, inverse * (context.rules.overspeed * stress + residual)
        )
    return TipStresses(residual=quads.lanes(residual), over_toughness=quads.lanes(over_toughness))


@hot_kernel
def _elastic_check(utilisation: float) -> criterion.Check:
    """A check that has no plasticity, and does not say at which point it was made."""
    return criterion.Check(
        utilisation=utilisation,
        collapse_ratio=0.0,
        k=0.0,
        point=0.0,
        lr=0.0,
        plastic_zone_factor=1.0,
    )


@hot_kernel
def _axis_state(
    context: CrackContext,
    solution: Solution,
    stresses: TipStresses,
    first_tip: int,
    in_detail: bool,
) -> AxisState:
    """The state of the semi-axis whose tips are `first_tip` and the one after it."""
    rules = context.rules
    work = context.work
    at_surface = catalogue.TIPS_AT_SURFACE[context.kind, first_tip]
    worst = _elastic_check(-math.inf)
    rate = instability = delta_k = collapse_ratio = 0.0
    for second in range(2 if solution.tips[first_tip + 1] > 0.0 else 1):
        residual = stresses.residual[first_tip + 1] if second else stresses.residual[first_tip]
        unit_k = solution.tips[first_tip + 1] if second else solution.tips[first_tip]
        over_toughness = (
            stresses.over_toughness[first_tip + 1] if second else stresses.over_toughness[first_tip]
        )
        stress = work.stress[:, first_tip + second]
        check = _elastic_check(lefm.utilisation(unit_k, over_toughness))
        if in_detail or criterion.needs_local_stress(rules):
            check = criterion.check(rules, work.points, stress, residual, unit_k, solution.q)
        worst = check if check.utilisation > worst.utilisation else worst
        collapse_ratio = max(collapse_ratio, check.collapse_ratio)
        growth = tip_growth(
            context.growth,
            rules.growth_temperature,
            context.spectrum,
            work.counting,
            work.temperature,
            stress,
            residual,
            unit_k * check.plastic_zone_factor,
            at_surface and rules.surface_closure,
        )
        rate = max(rate, growth.rate)
        instability = max(instability, growth.instability)
        delta_k = max(delta_k, growth.largest_range)
    return AxisState(
        rate=context.flaw.growth_factor * rate,
        utilisation=max(
            worst.utilisation / rules.surface_toughness_factor if at_surface else worst.utilisation,
            instability,
        ),
        collapse_ratio=collapse_ratio,
        k=worst.k,
        delta_k=delta_k,
        point=int(worst.point),
        lr=worst.lr,
    )


@hot_kernel
def state_of(
    context: CrackContext, a: float, c: float, log_a: float, log_c: float, in_detail: bool
) -> CrackState:
    """The state of both semi-axes of a crack.

    Each semi-axis grows at the rate of its faster tip, so the crack's centre stays in place. The K
    and the point of the failure check are found only `in_detail`.
    """
    crack = Crack(context.kind, a, c)
    solution = catalogue.solution(context.rules, crack, log_a - log_c, context.flaw.section)
    stresses = set_tip_stresses(context, a, c, log_a, log_c)
    return CrackState(
        a=_axis_state(context, solution, stresses, m.A_TIP, in_detail),
        c=_axis_state(context, solution, stresses, m.C_TIP, in_detail),
        validity_ratio=solution.validity_ratio,
    )


@hot_kernel
def axis_rates(rules: Rules, crack: Crack, rate_a: float, rate_c: float) -> tuple[float, float]:
    """da/dN and dc/dN, from the rates at the tips.

    A through crack grows along one axis only, at the rate of its fastest tip. A crack of fixed
    shape grows both semi-axes at the larger of the two relative rates, (da/dN) / a and (dc/dN) / c.
    """
    outline = catalogue.OUTLINE_OF[crack.kind]
    a = crack.a
    c = crack.c
    if outline >= m.THROUGH:
        rate = max(rate_a, rate_c)
        return where(outline == m.FRONT_EDGE, rate, 0.0), where(outline == m.FRONT_EDGE, 0.0, rate)
    if rules.fixed_shape:
        faster = max(rate_a / a, rate_c / c)
        return faster * a, faster * c
    return rate_a, rate_c
