"""The life of one crack, through all its transitions, in double precision."""

import math

from probfm.fracture import model as m
from probfm.fracture.dense_output import KIND, record
from probfm.fracture.faces import NO_TABLE
from probfm.fracture.integrator import Assessment, integrator
from probfm.fracture.model import Crack, Life
from probfm.fracture.sites import CrackModel, Flaw, Workspace
from probfm.fracture.spectrum import AT_HOTTEST
from probfm.fracture.tips import CrackContext, axis_rates, context_of, state_of
from probfm.fracture.transition import (
    TRANSITION,
    after_transitions,
    at_start,
    breakthrough_ratio,
    transition_progress,
)
from probfm.material.growth import EXPONENT, PLATEAU, POWER
from probfm.numerics.arrays import Floats
from probfm.numerics.compiled.jit import hot_kernel, kernel


@hot_kernel
def _assess(context: CrackContext, a: float, c: float, log_a: float, log_c: float) -> Assessment:
    """The growth rates, and the nearest event.

    If several events are due, collapse comes before fracture, and fracture before breakthrough.
    """
    state = state_of(context, a, c, log_a, log_c, False)
    crack = Crack(context.kind, a, c)
    rate_a, rate_c = axis_rates(context.rules, crack, state.a.rate, state.c.rate)
    progress = transition_progress(context.rules, crack, context.flaw.section)
    event = TRANSITION
    for measure, outcome in (
        (breakthrough_ratio(context.rules, crack, context.flaw.section), m.BREAKTHROUGH),
        (max(state.a.utilisation, state.c.utilisation), m.TOUGHNESS_REACHED),
        (max(state.a.collapse_ratio, state.c.collapse_ratio), m.COLLAPSE),
    ):
        if measure >= min(progress, 1.0):
            progress = max(measure, progress)
            event = outcome
    return Assessment(
        rate_a=rate_a,
        rate_c=rate_c,
        progress=progress,
        event=event,
        validity_ratio=state.validity_ratio,
    )


@kernel
def _assess_out_of_line(
    context: CrackContext, a: float, c: float, log_a: float, log_c: float
) -> Assessment:
    """One compiled copy of `_assess` for all the rarer uses."""
    return _assess(context, a, c, log_a, log_c)


_advance = integrator(_assess, _assess_out_of_line)


@hot_kernel
def _is_self_similar(context: CrackContext) -> bool:
    """Whether K stays proportional to √a, and the growth rate to a power of K."""
    rules = context.rules
    section = context.flaw.section
    infinite_body = min(section.thickness, section.side, section.width) == math.inf
    infinite_body = infinite_body and (context.kind != m.EMBEDDED or section.depth == math.inf)
    uniform = context.table == NO_TABLE and not context.is_linear
    one_law = len(context.spectrum.ends) == 1 and rules.growth_temperature == AT_HOTTEST
    plateau = context.work.counting.laws[context.work.counting.hottest[0], PLATEAU]
    power = one_law and context.growth.kind == POWER and plateau == 0.0
    built_in_ellipse = context.kind <= m.CORNER
    return rules.fixed_shape and built_in_ellipse and infinite_body and uniform and power


@hot_kernel
def _closed_form(context: CrackContext, crack: Crack, horizon: float) -> Life:
    """The life of a self-similar crack under a power law of exponent m, with no integration.

        N = a₀ / (da/dN)₀ × ((a / a₀)^p − 1) / p,    p = 1 − m/2

    K rises with √a, so the crack fails at a / a₀ = 1 / (its first utilisation)². The cycles are NaN
    if anything but the toughness ends the life, and the caller then integrates.
    """
    initial = _assess_out_of_line(context, crack.a, crack.c, math.log(crack.a), math.log(crack.c))
    extrapolated = 1.0 if initial.validity_ratio > 1.0 else 0.0
    if initial.progress >= 1.0:
        return Life(
            cycles=0.0, outcome=initial.event, crack=crack, extrapolated=extrapolated, rows=0
        )
    if initial.event != m.TOUGHNESS_REACHED or initial.rate_a == 0.0:
        return Life(
            cycles=math.nan, outcome=m.SURVIVED, crack=crack, extrapolated=extrapolated, rows=0
        )
    power = 1.0 - 0.5 * context.work.counting.laws[context.work.counting.hottest[0], EXPONENT]
    power = power if abs(power) > 1e-12 else 1e-12
    log_growth = -2.0 * math.log(initial.progress)
    outcome = m.TOUGHNESS_REACHED
    if log_growth > math.log(m.LONGEST / max(crack.a, crack.c)):
        return Life(
            cycles=math.nan, outcome=m.SURVIVED, crack=crack, extrapolated=extrapolated, rows=0
        )
    cycles = crack.a / initial.rate_a * math.expm1(power * log_growth) / power
    if cycles > horizon:
        cycles = horizon
        outcome = m.SURVIVED
        log_growth = math.log1p(power * horizon * initial.rate_a / crack.a) / power
    scale = math.exp(log_growth)
    return Life(
        cycles=cycles,
        outcome=outcome,
        crack=Crack(crack.kind, scale * crack.a, scale * crack.c),
        extrapolated=extrapolated,
        rows=0,
    )


@hot_kernel
def _set_kind(trace: Floats, first: int, end: int, kind: int) -> None:
    """Write the kind of crack into the trace's rows from `first` up to `end`."""
    for row in range(min(first, end - 1) if end else 0, end):
        trace[row, KIND] = kind


@kernel
def grow(
    model: CrackModel, flaw: Flaw, work: Workspace, crack: Crack, horizon: float, trace: Floats
) -> Life:
    """Grow a crack until it fails or has seen `horizon` cycles. `trace` may have no rows."""
    rules = model.rules
    cycles = 0.0
    extrapolated = 0.0
    rows = 0
    crack = at_start(rules, crack, flaw.section)
    while True:
        first = rows
        context = context_of(model, flaw, crack.kind, work)
        rows = record(trace, rows, cycles, crack.a, crack.c)
        if flaw.collapsed:
            _set_kind(trace, first, rows, crack.kind)
            return Life(cycles=0.0, outcome=m.COLLAPSE, crack=crack, extrapolated=0.0, rows=rows)
        if len(trace) == 0 and _is_self_similar(context):
            life = _closed_form(context, crack, horizon)
            if not math.isnan(life.cycles):
                return life
        stop = _advance(context, crack.a, crack.c, cycles, horizon, rules.tolerance, trace, rows)
        crack = Crack(crack.kind, stop.a, stop.c)
        cycles = stop.cycles
        rows = stop.rows
        extrapolated += stop.extrapolated
        _set_kind(trace, first, rows, crack.kind)
        if not stop.at_event or stop.event != TRANSITION:
            outside_at_end = 1.0 if stop.validity_ratio > 1.0 else 0.0
            share = extrapolated / cycles if cycles > 0.0 else outside_at_end
            return Life(
                cycles=cycles,
                outcome=stop.event if stop.at_event else m.SURVIVED,
                crack=crack,
                extrapolated=share,
                rows=rows,
            )
        crack = after_transitions(rules, crack, flaw.section, True)
