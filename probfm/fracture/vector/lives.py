"""The lives of many flaws, through all their transitions.

A crack only ever becomes one of a later outline. All cracks of the first kind are therefore grown
to their next event, then all of the second, and so on. The lanes always hold cracks of one kind.
"""

import math
from typing import NamedTuple

import numpy as np

from probfm.fracture import criterion, trace
from probfm.fracture import model as m
from probfm.fracture.geometry.catalogue import ORIGIN_OF, OUTLINE_OF
from probfm.fracture.model import Crack, Section
from probfm.fracture.sites import (
    FIRST_STRESS,
    CrackModel,
    Place,
    section_at,
    set_points,
    stress_over_yield,
)
from probfm.fracture.transition import TRANSITION, after_transitions, at_start
from probfm.fracture.vector import flaw_columns, result_columns
from probfm.fracture.vector.integrator import SMOOTH, WITH_KINKS, Accuracy, Trace, advance
from probfm.fracture.vector.result_columns import (
    ABOVE_YIELD,
    CYCLES,
    EXTRAPOLATED,
    FIRST_SLOPE,
    KIND,
    MARGIN,
    OUTCOME,
)
from probfm.fracture.vector.sites import set_stress_fields, set_values
from probfm.fracture.vector.spectrum import set_laws
from probfm.fracture.vector.tips import LaneContext, count_proportional, is_proportional
from probfm.fracture.vector.workspace import (
    SCRATCH,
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
from probfm.numerics.compiled.lanes import WIDTH, Lanes, spread, where

# The rows of `chosen`: the flaw in each lane, and the number of its table of face stresses.
_FLAWS, _TABLES = range(2)

_GROWING = -2  # the outcome of a crack that is still to be grown
_COLLAPSE_MARGIN = -20.0  # the margin in a collapse, which needs no crack


class GrowthResults(NamedTuple):
    table: Floats  # a row of `result_columns` for each flaw
    steps: Singles  # (flaws, steps, columns), as `probfm.fracture.trace` describes, or empty
    counts: Ints  # of each flaw's steps


class _Method(NamedTuple):
    accuracy: Accuracy
    proportional: bool


def _method_for(model: CrackModel, accuracy: Accuracy | None) -> _Method:
    """Choose the tolerances.

    A threshold, a plateau, a table or several fields put kinks in the growth rate.
    """
    proportional = is_proportional(model)
    smooth = proportional and not any(model.rules.user_tables.given)
    return _Method(accuracy or (SMOOTH if smooth else WITH_KINKS), proportional)


def grow_flaws(
    model: CrackModel,
    kind: int,
    flaws: Floats,
    traced: bool = False,
    accuracy: Accuracy | None = None,
) -> GrowthResults:
    """Grow flaws that start as one kind of crack. No result depends on the other flaws.

    `flaws` has a row of `flaw_columns` for each. Their steps are kept only if `traced`.
    """
    results = GrowthResults(
        table=np.zeros((len(flaws), result_columns.COUNT)),
        steps=np.empty((len(flaws) * traced, trace.MOST_STEPS, trace.COLUMNS), dtype=np.float32),
        counts=np.zeros(len(flaws), dtype=np.int64),
    )
    chosen = np.zeros((2, WIDTH), dtype=np.int64)
    _grow(model, kind, flaws, _method_for(model, accuracy), results, memory_for(model), chosen)
    return results


@hot_kernel
def _set_crack(result: Floats, crack: Crack) -> None:
    result[OUTCOME] = _GROWING
    result[KIND] = crack.kind
    result[result_columns.A] = crack.a
    result[result_columns.C] = crack.c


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
        fields = work.values[FIRST_STRESS + ORIGIN_OF[kind] * len(work.means) :][: len(work.means)]
        over_yield = stress_over_yield(
            model.spectrum, strength, model.rules.overspeed * factor, fields, work.points
        )
        largest = max(largest, over_yield)
    return where(largest > 1.0, 1.0, 0.0)


@hot_kernel
def _grow_lanes(
    model: CrackModel,
    first_kind: int,
    kind: int,
    flaws: Floats,
    method: _Method,
    results: GrowthResults,
    work: Workspace,
    chosen: Ints,
    count: int,
) -> None:
    """Grow `count` chosen flaws to their next event, and leave the results in `work.spare`.

    They started as `first_kind`, and are of `kind` at present. The rows of `work.spare` hold first
    the columns of the flaws, then those of their results.
    """
    rules = model.rules
    spectrum = model.spectrum
    spare = work.spare
    has_tables, is_linear = set_stress_fields(
        model, kind, flaws, chosen[_FLAWS], chosen[_TABLES], work
    )
    set_values(model.sites.corners, flaws, chosen[_FLAWS], work)
    gather_rows(flaws, chosen[_FLAWS], work.block, spare)
    stress = spare[flaw_columns.STRESS_FACTOR]
    horizon = spare[flaw_columns.HORIZON]
    factors = Factors(
        toughness=spare[flaw_columns.TOUGHNESS_FACTOR],
        growth=spread(1.0),
        yield_strength=spare[flaw_columns.YIELD_FACTOR],
        ultimate_strength=spare[flaw_columns.ULTIMATE_FACTOR],
        youngs_modulus=spare[flaw_columns.MODULUS_FACTOR],
    )
    set_points(spectrum, len(work.means), stress, work.values, work.points)
    set_laws(model.material.growth, spectrum, work)
    lr = criterion.constant_lr(rules, stress, factors.yield_strength)
    collapsed = criterion.set_resistance(
        rules, model.material, factors, lr, spectrum.first_checked, work.points
    )

    gather_rows(results.table, chosen[_FLAWS], work.block, spare)
    log_a = math.log(spare[result_columns.A])
    log_c = math.log(spare[result_columns.C])
    cycles = spare[CYCLES]
    context = LaneContext(
        kind=kind,
        section=Section(
            depth=spare[result_columns.DEPTH],
            thickness=spare[result_columns.THICKNESS],
            side=spare[result_columns.SIDE],
            width=spare[result_columns.WIDTH],
        ),
        stress_factor=stress,
        has_tables=has_tables,
        is_linear=is_linear,
        is_proportional=method.proportional,
        shape_decay_rate=1.0 + 0.5 * usual_exponent(model.material.growth),
        rules=rules,
        growth=model.material.growth,
        spectrum=spectrum,
        faces=model.faces.values,
        work=work,
    )
    if method.proportional:
        count_proportional(context)
    for lane in range(WIDTH):
        work.spare_by_lane[SCRATCH, lane] = lane
    size = 0.5 * (log_a + log_c)
    steps = Trace(results.steps, results.counts, chosen[_FLAWS])
    horizon = where(collapsed, 0.0, horizon)
    occupied = spare[SCRATCH] < count
    stop = advance(context, size, log_a - log_c, cycles, horizon, occupied, method.accuracy, steps)

    changes = stop.at_event & (stop.event == TRANSITION)
    margin = stop.size - size - where(changes, 0.0, math.log(max(stop.failure, 1e-9)))
    spare[CYCLES] = stop.cycles
    spare[FIRST_SLOPE] = stop.start.cycles_slope
    spare[OUTCOME] = where(collapsed, m.COLLAPSE, where(stop.at_event, stop.event, m.SURVIVED))
    spare[MARGIN] = where(collapsed, _COLLAPSE_MARGIN, margin)
    spare[result_columns.A] = math.exp(stop.size + 0.5 * stop.shape)
    spare[result_columns.C] = math.exp(stop.size - 0.5 * stop.shape)
    outside_at_start = where(stop.start.validity_ratio > 1.0, 1.0, 0.0)
    without_growth = where(changes, 0.0, outside_at_start)
    spare[EXTRAPOLATED] = where(stop.cycles > 0.0, stop.extrapolated, without_growth)
    spare[ABOVE_YIELD] = _above_yield(model, (first_kind, kind), stress, work)


@hot_kernel
def _update_result(model: CrackModel, result: Floats, lane_result: Singles) -> None:
    """Add one lane's result to its flaw's, and make the transition that may have ended it."""
    # A crack that has grown and then fails in a transition would not have failed at a smaller size,
    # however far its new K exceeds the toughness.
    least_margin = 0.0 if result[CYCLES] > 0.0 else -math.inf
    result[CYCLES] = lane_result[CYCLES]
    result[OUTCOME] = lane_result[OUTCOME]
    result[ABOVE_YIELD] = lane_result[ABOVE_YIELD]
    result[EXTRAPOLATED] += lane_result[EXTRAPOLATED]
    result[MARGIN] += max(lane_result[MARGIN], least_margin)
    result[FIRST_SLOPE] = result[FIRST_SLOPE] or lane_result[FIRST_SLOPE]
    if result[OUTCOME] == TRANSITION:
        section = Section(
            depth=result[result_columns.DEPTH],
            thickness=result[result_columns.THICKNESS],
            side=result[result_columns.SIDE],
            width=result[result_columns.WIDTH],
        )
        crack = Crack(
            int(result[KIND]),
            np.float64(lane_result[result_columns.A]),
            np.float64(lane_result[result_columns.C]),
        )
        _set_crack(result, after_transitions(model.rules, crack, section, True))
    elif result[OUTCOME] == m.SURVIVED:
        result[CYCLES] = math.inf
    elif result[CYCLES] > 0.0:
        result[EXTRAPOLATED] /= result[CYCLES]


@entry_kernel
def _grow(
    model: CrackModel,
    first_kind: int,
    flaws: Floats,
    method: _Method,
    results: GrowthResults,
    memory: Memory,
    chosen: Ints,
) -> None:
    work = workspace_in(memory)
    table = results.table
    for index in range(len(flaws)):
        flaw = flaws[index]
        place = Place(
            site=int(flaw[flaw_columns.SITE]),
            u=flaw[flaw_columns.U],
            v=flaw[flaw_columns.V],
            w=flaw[flaw_columns.W],
        )
        section = section_at(model.sites, place)
        table[index, result_columns.DEPTH] = section.depth
        table[index, result_columns.THICKNESS] = section.thickness
        table[index, result_columns.SIDE] = section.side
        table[index, result_columns.WIDTH] = section.width
        crack = Crack(first_kind, flaw[flaw_columns.A], flaw[flaw_columns.C])
        _set_crack(table[index], at_start(model.rules, crack, section))
    first_outline = OUTLINE_OF[first_kind]
    for outline in range(first_outline, m.OUTLINE_COUNT):
        kind = first_kind if outline == first_outline else outline
        index = 0
        while index < len(flaws):
            count = 0
            while count < WIDTH and index < len(flaws):
                chosen[_FLAWS, count] = index
                count += int(table[index, OUTCOME] == _GROWING and table[index, KIND] == kind)
                index += 1
            if count:
                for lane in range(count, WIDTH):
                    chosen[_FLAWS, lane] = chosen[_FLAWS, 0]
                _grow_lanes(model, first_kind, kind, flaws, method, results, work, chosen, count)
            for lane in range(count):
                _update_result(model, table[chosen[_FLAWS, lane]], work.spare_by_lane[:, lane])
