"""The lives of many flaws, through all their transitions.

A crack only ever becomes one of a later kind. All cracks of the first kind are therefore grown to
their next event, then all of the second, and so on, and the lanes always hold cracks of one kind.
"""

import math
from typing import NamedTuple

import numpy as np

from probfm.fracture import criterion, trace
from probfm.fracture import model as m
from probfm.fracture.faces import LEVELS_C, NO_TABLE, START
from probfm.fracture.geometry.catalogue import ORIGINS
from probfm.fracture.model import Crack, Section
from probfm.fracture.sites import (
    FIRST_STRESS,
    CrackModel,
    Place,
    section_at,
    set_points,
    stress_over_yield,
)
from probfm.fracture.transition import TRANSITION, at_start, settled
from probfm.fracture.vector.integrator import SMOOTH, WITH_KINKS, Accuracy, Trace, advance
from probfm.fracture.vector.spectrum import set_laws
from probfm.fracture.vector.tips import Setting, count_proportional, is_proportional
from probfm.fracture.vector.workspace import (
    CORNERS,
    Memory,
    Workspace,
    gather_rows,
    memory_for,
    workspace_in,
)
from probfm.material.growth import usual_exponent
from probfm.material.properties import VALUE, Factors
from probfm.numerics.arrays import Floats, Ints, Singles
from probfm.numerics.compiled.jit import entry_kernel, hot_kernel
from probfm.numerics.compiled.lanes import WIDTH, Lanes, run_of, some, spread, transpose, where

# The columns of a flaw. Growth scatter only scales a life, and so is left to the caller.
SITE, U, V, W, A, C, HORIZON, STRESS, TOUGHNESS, YIELD, ULTIMATE, MODULUS = range(12)
FLAW_COLUMNS = 12

# The columns of its fate.
(
    CYCLES,  # infinite for a survivor
    OUTCOME,
    EXTRAPOLATED,  # the share of the cycles outside a solution's fitted range
    ABOVE_YIELD,
    FIRST_SLOPE,  # the cycles per unit of ln size at the start
    MARGIN,  # by how much ln size grew, or would have to grow, for it to fail; jumps do not count
    _KIND,
    _A,
    _C,
    _SECTION,
) = range(10)
DEPTH, SIDE = (_SECTION + Section._fields.index(name) for name in ("depth", "side"))
_FATE_COLUMNS = _SECTION + len(Section._fields)

_GROWING = -2
_FAR_BEYOND = -20.0  # the margin in a collapse, which needs no crack


class Fates(NamedTuple):
    table: Floats  # a row for each flaw
    steps: Singles  # (flaws, steps, columns), as `probfm.fracture.trace` describes, or empty
    counts: Ints  # of each flaw's steps


class _Method(NamedTuple):
    accuracy: Accuracy
    proportional: bool


def _method_for(model: CrackModel, accuracy: Accuracy | None) -> _Method:
    """A threshold, a plateau or a table makes kinks in the rate, as do several stress fields."""
    proportional = is_proportional(model)
    smooth = proportional and not any(model.rules.user_tables.given)
    return _Method(accuracy or (SMOOTH if smooth else WITH_KINKS), proportional)


def grow_flaws(
    model: CrackModel,
    kind: int,
    flaws: Floats,
    traced: bool = False,
    accuracy: Accuracy | None = None,
) -> Fates:
    """Grow flaws that start as one kind of crack. No fate depends on the other flaws."""
    fates = Fates(
        np.zeros((len(flaws), _FATE_COLUMNS)),
        np.empty((len(flaws) * traced, trace.MOST_STEPS, trace.COLUMNS), dtype=np.float32),
        np.zeros(len(flaws), dtype=np.int64),
    )
    chosen = np.zeros((2, WIDTH), dtype=np.int64)
    _grow(model, kind, flaws, _method_for(model, accuracy), fates, memory_for(model), chosen)
    return fates


@hot_kernel
def _set_crack(fate: Floats, crack: Crack) -> None:
    fate[OUTCOME] = _GROWING
    fate[_KIND] = crack.kind
    fate[_A] = crack.a
    fate[_C] = crack.c


@hot_kernel
def _on_face(corners: Floats, start: int, u: float, v: float) -> Lanes:
    step = corners.shape[2]
    near = run_of(corners, start)
    far = run_of(corners, start + 2 * step)
    near += u * (run_of(corners, start + step) - near)
    far += u * (run_of(corners, start + 3 * step) - far)
    return near + v * (far - near)


@hot_kernel
def _set_values(corners: Floats, flaws: Floats, chosen: Ints, work: Workspace) -> None:
    """Interpolate the columns of each site's corners. Bit k of a corner's number is its axis k."""
    count, columns = corners.shape[1:]
    for first in range(FIRST_STRESS, columns, WIDTH):
        for lane in range(WIDTH):
            flaw = flaws[chosen[lane]]
            site = flaw[SITE]
            u = flaw[U]
            v = flaw[V]
            w = flaw[W]
            start = int(site) * count * columns + first
            value = run_of(corners, start) if count == 1 else _on_face(corners, start, u, v)
            if count == 8:
                value += w * (_on_face(corners, start + 4 * columns, u, v) - value)
            work.block[lane] = value
        transpose(work.block, work.values, first)


@hot_kernel
def _set_stress_fields(
    model: CrackModel, kind: int, flaws: Floats, chosen: Ints, rows: Ints, work: Workspace
) -> tuple[bool, bool]:
    """Fetch each lane's table and slopes, and return whether any lane has either."""
    sites = model.sites
    has_tables = False
    is_linear = False
    for lane in range(WIDTH):
        table = sites.tables[int(flaws[chosen[lane], SITE]), kind]
        rows[lane] = max(table, 0)
        has_tables = has_tables or table != NO_TABLE
        work.numbers[0, lane] = table
    if has_tables:
        gather_rows(model.faces.layout, rows, work.block, work.layout)
        work.layout[LEVELS_C] = where(work.spare[0] == NO_TABLE, 0.0, work.layout[LEVELS_C])
        for lane in range(WIDTH):
            work.starts[CORNERS, lane] = model.faces.layout[rows[lane], START]
    for field in range(len(work.means)):
        for lane in range(WIDTH):
            site = int(flaws[chosen[lane], SITE])
            work.numbers[0, lane] = sites.slopes[site, min(kind, m.SURFACE), field]
        work.slopes[field] = work.spare[0]
        is_linear |= some(work.spare[0] != 0.0)
    return has_tables, is_linear


@hot_kernel
def _above_yield(
    model: CrackModel, kinds: tuple[int, int], factor: Lanes, work: Workspace
) -> Lanes:
    """1 where the elastic stress passes yield at the centre of either kind of crack, or else 0."""
    strength = model.material.yield_strength
    largest = spread(0.0)
    if strength[0, VALUE] == math.inf:
        return largest
    for kind in kinds:
        fields = work.values[FIRST_STRESS + ORIGINS[kind] * len(work.means) :][: len(work.means)]
        own = stress_over_yield(
            model.spectrum, strength, model.rules.overspeed * factor, fields, work.points
        )
        largest = max(largest, own)
    return where(largest > 1.0, 1.0, 0.0)


@hot_kernel
def _grow_lanes(
    model: CrackModel,
    kinds: tuple[int, int],
    flaws: Floats,
    method: _Method,
    fates: Fates,
    work: Workspace,
    chosen: Ints,
    count: int,
) -> None:
    """Grow the first `count` flaws of `chosen[0]`, whose first and present `kinds` are given."""
    rules = model.rules
    spectrum = model.spectrum
    kind = kinds[1]
    own = work.spare
    has_tables, is_linear = _set_stress_fields(model, kind, flaws, chosen[0], chosen[1], work)
    _set_values(model.sites.corners, flaws, chosen[0], work)
    gather_rows(flaws, chosen[0], work.block, own)
    stress = own[STRESS]
    horizon = own[HORIZON]
    factors = Factors(own[TOUGHNESS], spread(1.0), own[YIELD], own[ULTIMATE], own[MODULUS])
    set_points(spectrum, len(work.means), stress, work.values, work.points)
    set_laws(model.material.growth, spectrum, work)
    lr = criterion.constant_lr(rules, stress, factors.yield_strength)
    collapsed = criterion.set_resistance(
        rules, model.material, factors, lr, spectrum.first_checked, work.points
    )

    gather_rows(fates.table, chosen[0], work.block, own)
    log_a = math.log(own[_A])
    log_c = math.log(own[_C])
    cycles = own[CYCLES]
    setting = Setting(
        kind=kind,
        section=Section(own[_SECTION], own[_SECTION + 1], own[_SECTION + 2], own[_SECTION + 3]),
        stress_factor=stress,
        has_tables=has_tables,
        is_linear=is_linear,
        is_proportional=method.proportional,
        settling=1.0 + 0.5 * usual_exponent(model.material.growth),
        rules=rules,
        growth=model.material.growth,
        spectrum=spectrum,
        faces=model.faces.values,
        work=work,
    )
    if method.proportional:
        count_proportional(setting)
    for lane in range(WIDTH):
        work.numbers[0, lane] = lane
    size = 0.5 * (log_a + log_c)
    steps = Trace(fates.steps, fates.counts, chosen[0])
    horizon = where(collapsed, 0.0, horizon)
    stop = advance(
        setting, size, log_a - log_c, cycles, horizon, own[0] < count, method.accuracy, steps
    )

    changes = stop.at_event & (stop.event == TRANSITION)
    margin = stop.size - size - where(changes, 0.0, math.log(max(stop.failure, 1e-9)))
    own[CYCLES] = stop.cycles
    own[FIRST_SLOPE] = stop.start.cycles_slope
    own[OUTCOME] = where(collapsed, m.COLLAPSE, where(stop.at_event, stop.event, m.SURVIVED))
    own[MARGIN] = where(collapsed, _FAR_BEYOND, margin)
    own[_A], own[_C] = (
        math.exp(stop.size + 0.5 * stop.shape),
        math.exp(stop.size - 0.5 * stop.shape),
    )
    at_once = where(stop.start.extent > 1.0, 1.0, 0.0)
    own[EXTRAPOLATED] = where(stop.cycles > 0.0, stop.extrapolated, where(changes, 0.0, at_once))
    own[ABOVE_YIELD] = _above_yield(model, kinds, stress, work)


@hot_kernel
def _settle(model: CrackModel, fate: Floats, found: Singles) -> None:
    """Add what a lane has `found` to a flaw's fate."""
    fate[CYCLES], fate[OUTCOME], fate[ABOVE_YIELD] = (
        found[CYCLES],
        found[OUTCOME],
        found[ABOVE_YIELD],
    )
    fate[EXTRAPOLATED] += found[EXTRAPOLATED]
    fate[MARGIN] += found[MARGIN]
    fate[FIRST_SLOPE] = fate[FIRST_SLOPE] or found[FIRST_SLOPE]
    if fate[OUTCOME] == TRANSITION:
        section = Section(
            fate[_SECTION], fate[_SECTION + 1], fate[_SECTION + 2], fate[_SECTION + 3]
        )
        crack = Crack(int(fate[_KIND]), np.float64(found[_A]), np.float64(found[_C]))
        _set_crack(fate, settled(model.rules, crack, section, True))
    elif fate[OUTCOME] == m.SURVIVED:
        fate[CYCLES] = math.inf
    elif fate[CYCLES] > 0.0:
        fate[EXTRAPOLATED] /= fate[CYCLES]


@entry_kernel
def _grow(
    model: CrackModel,
    first_kind: int,
    flaws: Floats,
    method: _Method,
    fates: Fates,
    memory: Memory,
    chosen: Ints,
) -> None:
    work = workspace_in(memory)
    table = fates.table
    for index in range(len(flaws)):
        flaw = flaws[index]
        section = section_at(model.sites, Place(int(flaw[SITE]), flaw[U], flaw[V], flaw[W]))
        for column in range(len(section)):
            table[index, _SECTION + column] = section[column]
        _set_crack(
            table[index], at_start(model.rules, Crack(first_kind, flaw[A], flaw[C]), section)
        )
    for kind in range(first_kind, len(m.KINDS)):
        index = 0
        while index < len(flaws):
            count = 0
            while count < WIDTH and index < len(flaws):
                chosen[0, count] = index
                count += int(table[index, OUTCOME] == _GROWING and table[index, _KIND] == kind)
                index += 1
            if count:
                for lane in range(count, WIDTH):
                    chosen[0, lane] = chosen[0, 0]
                _grow_lanes(model, (first_kind, kind), flaws, method, fates, work, chosen, count)
            for lane in range(count):
                _settle(model, table[chosen[0, lane]], work.numbers[:, lane])
