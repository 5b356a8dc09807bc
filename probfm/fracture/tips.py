"""What the tips of a crack of one size go through in a mission: their growth and their margin."""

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


class Setting(NamedTuple):
    """All that decides the growth of one kind of crack at a flaw, apart from its size."""

    kind: int
    flaw: Flaw
    table: int
    is_linear: bool  # whether any slope is not zero
    slopes: Floats
    rules: Rules
    growth: Growth
    spectrum: Spectrum
    faces: Faces
    work: Workspace


class Felt(NamedTuple):
    """Measures of the stress that each tip feels over the mission."""

    residual: Tips
    over_toughness: Tips  # at its worst, with overspeed


class AxisState(NamedTuple):
    """The worse of the tips that grow one semi-axis."""

    rate: float
    used: float  # reaches 1 when it fails
    collapse: float  # reaches 1 at plastic collapse under a local Lr
    k: float  # in the failure check
    k_range: float  # the largest, after closure
    point: int  # of the mission, at which it is nearest to failure
    lr: float  # if it is local


class State(NamedTuple):
    a: AxisState
    c: AxisState
    extent: float  # above 1 outside the solution's fitted range


@hot_kernel
def setting_of(model: CrackModel, flaw: Flaw, kind: int, work: Workspace) -> Setting:
    slopes = model.sites.slopes[flaw.site, min(kind, m.SURFACE)]
    is_linear = False
    for slope in slopes:
        is_linear |= slope != 0.0
    return Setting(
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
    arms = catalogue.depth_arms(rules, crack, log_aspect, section)
    embedded = crack.kind == m.EMBEDDED
    for tip in range(TIPS):
        outwards = where(embedded, 0.0, section.depth) - arms[tip]
        for field in range(len(means)):
            rise = where(slopes[field] != 0.0, slopes[field] * outwards, 0.0)
            means[field, tip] += rise if embedded or rules.gradient_relief else max(rise, 0.0)


@hot_kernel
def set_tip_stresses(setting: Setting, a: float, c: float, log_a: float, log_c: float) -> Felt:
    """Fill the workspace with the load that each tip feels at each point of the mission."""
    kind = setting.kind
    work = setting.work
    loads = setting.spectrum.loads
    means = work.means
    first = FIRST_STRESS + catalogue.ORIGINS[kind] * len(work.means)
    for field in range(len(means)):
        centre = work.values[np.uint64(first + field)]
        quads.store(means, TIPS * field, quads.quad_of(centre, centre, centre, centre))
    if setting.table != NO_TABLE:
        add_face_stress(setting.faces, setting.table, log_a, log_c, kind == m.EMBEDDED, means)
    if setting.is_linear:
        crack = Crack(kind, a, c)
        section = setting.flaw.section
        add_linear_stress(setting.rules, setting.slopes, crack, log_a - log_c, section, means)

    residual = used = zero = quads.quad_of(0.0, 0.0, 0.0, 0.0)
    for field in range(loads.shape[1], len(means)):
        residual = residual + quads.load(means, TIPS * field)
    for point in range(len(loads)):
        stress = zero
        for field in range(loads.shape[1]):
            stress = stress + loads[point, field] * quads.load(means, TIPS * field)
        stress = setting.flaw.stress_factor * stress
        quads.store(work.stress, TIPS * point, stress)
        inverse = work.points[point, criterion.INVERSE_TOUGHNESS]
        used = quads.larger(used, inverse * (setting.rules.overspeed * stress + residual))
    return Felt(residual=quads.lanes(residual), over_toughness=quads.lanes(used))


@hot_kernel
def _axis_state(
    setting: Setting, solution: Solution, felt: Felt, first: int, in_detail: bool
) -> AxisState:
    rules = setting.rules
    work = setting.work
    at_surface = catalogue.is_at_surface(setting.kind, first)
    worst = criterion.Check(-math.inf, 0.0, 0.0, 0.0, 0.0, 1.0)
    rate = running = k_range = collapse = 0.0
    for twin in range(2 if solution.tips[first + 1] > 0.0 else 1):
        residual = felt.residual[first + 1] if twin else felt.residual[first]
        unit_k = solution.tips[first + 1] if twin else solution.tips[first]
        ratio = felt.over_toughness[first + 1] if twin else felt.over_toughness[first]
        stress = work.stress[:, first + twin]
        check = criterion.Check(lefm.toughness_used(unit_k, ratio), 0.0, 0.0, 0.0, 0.0, 1.0)
        if in_detail or criterion.follows_stress(rules):
            check = criterion.check(rules, work.points, stress, residual, unit_k, solution.q)
        worst = check if check.used > worst.used else worst
        collapse = max(collapse, check.collapse)
        own = tip_growth(
            setting.growth,
            rules.growth_temperature,
            setting.spectrum,
            work.counting,
            work.temperature,
            stress,
            residual,
            unit_k * check.growth_factor,
            at_surface and rules.surface_closure,
        )
        rate = max(rate, own.rate)
        running = max(running, own.running)
        k_range = max(k_range, own.largest_range)
    return AxisState(
        rate=setting.flaw.growth_factor * rate,
        used=max(
            worst.used / rules.surface_toughness_factor if at_surface else worst.used, running
        ),
        collapse=collapse,
        k=worst.k,
        k_range=k_range,
        point=int(worst.point),
        lr=worst.lr,
    )


@hot_kernel
def state_of(
    setting: Setting, a: float, c: float, log_a: float, log_c: float, in_detail: bool
) -> State:
    """Each semi-axis grows at the rate of its faster tip, so the crack's centre stays in place.

    The K and the point of the failure check are found only `in_detail`.
    """
    crack = Crack(setting.kind, a, c)
    solution = catalogue.solution(setting.rules, crack, log_a - log_c, setting.flaw.section)
    felt = set_tip_stresses(setting, a, c, log_a, log_c)
    return State(
        a=_axis_state(setting, solution, felt, 0, in_detail),
        c=_axis_state(setting, solution, felt, 2, in_detail),
        extent=solution.extent,
    )


@hot_kernel
def axis_rates(rules: Rules, crack: Crack, rate_a: float, rate_c: float) -> tuple[float, float]:
    """da/dN and dc/dN. A fixed shape keeps up with whichever tip grows it faster."""
    kind, a, c = crack
    if kind >= m.THROUGH:
        rate = max(rate_a, rate_c)
        return where(kind == m.FRONT_EDGE, rate, 0.0), where(kind == m.FRONT_EDGE, 0.0, rate)
    if rules.fixed_shape:
        faster = max(rate_a / a, rate_c / c)
        return faster * a, faster * c
    return rate_a, rate_c
