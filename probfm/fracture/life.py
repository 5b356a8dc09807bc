"""The life of a crack, through all its transitions."""

import math

from probfm.fracture import model as m
from probfm.fracture.faces import NO_TABLE
from probfm.fracture.integrator import KIND, Assessment, integrator, record
from probfm.fracture.model import Crack, Life
from probfm.fracture.sites import CrackModel, Flaw, Workspace
from probfm.fracture.spectrum import AT_HOTTEST
from probfm.fracture.tips import Setting, axis_rates, setting_of, state_of
from probfm.fracture.transition import (
    TRANSITION,
    at_start,
    section_used,
    settled,
    transition_progress,
)
from probfm.material.growth import EXPONENT, PLATEAU, POWER
from probfm.numerics.arrays import Floats
from probfm.numerics.compiled.jit import hot_kernel, kernel


@hot_kernel
def _assess(setting: Setting, a: float, c: float, log_a: float, log_c: float) -> Assessment:
    state = state_of(setting, a, c, log_a, log_c, False)
    crack = Crack(setting.kind, a, c)
    rate_a, rate_c = axis_rates(setting.rules, crack, state.a.rate, state.c.rate)
    progress = transition_progress(setting.rules, crack, setting.flaw.section)
    event = TRANSITION
    for measure, outcome in (
        (section_used(setting.rules, crack, setting.flaw.section), m.BREAKTHROUGH),
        (max(state.a.used, state.c.used), m.TOUGHNESS),
        (max(state.a.collapse, state.c.collapse), m.COLLAPSE),
    ):
        if measure >= min(progress, 1.0):
            progress = max(measure, progress)
            event = outcome
    return Assessment(rate_a, rate_c, progress, event, state.extent)


@kernel
def _assess_apart(setting: Setting, a: float, c: float, log_a: float, log_c: float) -> Assessment:
    """One copy of the code for all the rarer uses."""
    return _assess(setting, a, c, log_a, log_c)


_advance = integrator(_assess, _assess_apart)


@hot_kernel
def _is_self_similar(setting: Setting) -> bool:
    """Whether K keeps in step with √a, and the rate with a power of K."""
    rules = setting.rules
    section = setting.flaw.section
    alone = min(section.thickness, section.side, section.width) == math.inf
    alone = alone and (setting.kind != m.EMBEDDED or section.depth == math.inf)
    uniform = setting.table == NO_TABLE and not setting.is_linear
    one_law = len(setting.spectrum.ends) == 1 and rules.growth_temperature == AT_HOTTEST
    plateau = setting.work.counting.laws[setting.work.counting.hottest[0], PLATEAU]
    power = one_law and setting.growth.kind == POWER and plateau == 0.0
    return rules.fixed_shape and setting.kind < m.THROUGH and alone and uniform and power


@hot_kernel
def _closed_form(setting: Setting, crack: Crack, horizon: float) -> Life:
    """N = a₀ / (da/dN)₀ × ((a / a₀)^p − 1) / p, with p = 1 − m/2."""
    now = _assess_apart(setting, crack.a, crack.c, math.log(crack.a), math.log(crack.c))
    outside = 1.0 if now.extent > 1.0 else 0.0
    if now.progress >= 1.0:
        return Life(0.0, now.event, crack, outside, 0)
    if now.event != m.TOUGHNESS or now.rate_a == 0.0:
        return Life(math.nan, m.SURVIVED, crack, outside, 0)
    power = 1.0 - 0.5 * setting.work.counting.laws[setting.work.counting.hottest[0], EXPONENT]
    power = power if abs(power) > 1e-12 else 1e-12
    log_growth = -2.0 * math.log(now.progress)
    outcome = m.TOUGHNESS
    if log_growth > math.log(m.LONGEST / max(crack.a, crack.c)):
        return Life(math.nan, m.SURVIVED, crack, outside, 0)
    cycles = crack.a / now.rate_a * math.expm1(power * log_growth) / power
    if cycles > horizon:
        cycles = horizon
        outcome = m.SURVIVED
        log_growth = math.log1p(power * horizon * now.rate_a / crack.a) / power
    scale = math.exp(log_growth)
    return Life(cycles, outcome, Crack(crack.kind, scale * crack.a, scale * crack.c), outside, 0)


@hot_kernel
def _label(trace: Floats, first: int, end: int, kind: int) -> None:
    for row in range(min(first, end - 1) if end else 0, end):
        trace[row, KIND] = kind


@kernel
def grow(
    model: CrackModel, flaw: Flaw, work: Workspace, crack: Crack, horizon: float, trace: Floats
) -> Life:
    """Grow a crack until it fails or has seen `horizon` cycles. `trace` may have no rows."""
    rules = model.rules
    cycles = 0.0
    outside = 0.0
    rows = 0
    crack = at_start(rules, crack, flaw.section)
    while True:
        first = rows
        setting = setting_of(model, flaw, crack.kind, work)
        rows = record(trace, rows, cycles, crack.a, crack.c)
        if flaw.collapsed:
            _label(trace, first, rows, crack.kind)
            return Life(0.0, m.COLLAPSE, crack, 0.0, rows)
        if len(trace) == 0 and _is_self_similar(setting):
            life = _closed_form(setting, crack, horizon)
            if not math.isnan(life.cycles):
                return life
        stop = _advance(setting, crack.a, crack.c, cycles, horizon, rules.tolerance, trace, rows)
        crack = Crack(crack.kind, stop.a, stop.c)
        cycles = stop.cycles
        rows = stop.rows
        outside += stop.extrapolated
        _label(trace, first, rows, crack.kind)
        if not stop.at_event or stop.event != TRANSITION:
            share = outside / cycles if cycles > 0.0 else 1.0 if stop.extent > 1.0 else 0.0
            return Life(cycles, stop.event if stop.at_event else m.SURVIVED, crack, share, rows)
        crack = settled(rules, crack, flaw.section, True)
