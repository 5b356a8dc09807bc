"""Python's way to the crack model: one crack's whole path, or the lives of many cracks."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from probfm.fracture import criterion
from probfm.fracture import model as m
from probfm.fracture.dense_output import CYCLES, KIND, TRACE_COLUMNS, A, C
from probfm.fracture.geometry.catalogue import ORIGIN_OF, OUTLINE_OF
from probfm.fracture.life import grow
from probfm.fracture.model import Crack, Life
from probfm.fracture.sites import (
    FIRST_STRESS,
    CrackModel,
    Flaw,
    Place,
    Workspace,
    flaw_at,
    is_above_yield,
    workspace,
)
from probfm.fracture.tips import CrackState, axis_rates, context_of, state_of
from probfm.material.properties import Factors
from probfm.numerics.arrays import Floats, Ints
from probfm.numerics.compiled.jit import entry_kernel, hot_kernel

_MOST_ROWS = 50_000

# The columns of a crack's result.
_CYCLES, _OUTCOME, _EXTRAPOLATED, _ABOVE_YIELD, _ROWS = range(5)
_RESULT_COLUMNS = 5

# The columns of its state at each row of its trace.
_K_A, _K_C, _DELTA_K_A, _DELTA_K_C, _RATE, _UTILISATION, _POINT, _LR = range(8)
_STATE_COLUMNS = 8

NOMINAL = Factors(1.0, 1.0, 1.0, 1.0, 1.0)
ONLY_SITE = Place(0)


class Scatter(NamedTuple):
    """One value of each random factor."""

    material: Factors = NOMINAL
    stress: float = 1.0


@dataclass(frozen=True)
class History:
    """One crack's path, with arrays in SI units that have a row for each size.

    A transition has two rows at the same cycle, one before it and one after.
    """

    outcome: int
    extrapolated: float  # the share of the cycles outside a solution's fitted range
    above_yield: bool
    kind: Ints
    cycles: Floats
    a: Floats
    c: Floats
    k_a: Floats  # in the failure check
    k_c: Floats
    delta_k_a: Floats  # of the largest cycle, after closure
    delta_k_c: Floats
    rate: Floats  # of the semi-axis that grows faster
    utilisation: Floats  # K over the K of failure
    stress: Floats  # at the crack's first centre, at each point of the mission
    # The row of `criterion`'s columns for the mission point that is nearest to failure at the end.
    critical_point: Floats
    lr: float
    site: int
    section: m.Section  # around the flaw, at the start

    @property
    def life(self) -> float | None:
        return None if self.outcome == m.SURVIVED else float(self.cycles[-1])

    @property
    def greatest_depth(self) -> float:
        """The depth below the front face that the crack reaches."""
        embedded = OUTLINE_OF[self.kind] == m.EMBEDDED
        return float(np.where(embedded, self.section.depth + self.a, self.a).max())

    @property
    def last(self) -> Crack:
        return Crack(int(self.kind[-1]), float(self.a[-1]), float(self.c[-1]))


class Lives(NamedTuple):
    cycles: Floats  # infinite for a survivor
    outcome: Ints


def history(
    model: CrackModel, crack: Crack, horizon: float, scatter: Scatter, place: Place = ONLY_SITE
) -> History:
    """Grow one crack until it fails or has seen `horizon` cycles, and record its path."""
    trace = np.empty((_MOST_ROWS, TRACE_COLUMNS))
    states = np.empty((_MOST_ROWS, _STATE_COLUMNS))
    work = workspace(model)
    result = np.empty((1, _RESULT_COLUMNS))
    cracks = np.array([crack], dtype=float)
    places = np.array([place], dtype=float)
    flaw = _grow_each(model, cracks, places, scatter, horizon, work, trace, states, result)
    rows = int(result[0, _ROWS])
    path = trace[:rows].T.copy()
    state = states[:rows].T.copy()
    fields = len(work.means)
    loads = model.spectrum.loads
    at_origin = work.values[FIRST_STRESS + ORIGIN_OF[crack.kind] * fields :][:fields]
    return History(
        outcome=int(result[0, _OUTCOME]),
        extrapolated=float(result[0, _EXTRAPOLATED]),
        above_yield=bool(result[0, _ABOVE_YIELD]),
        kind=path[KIND].astype(np.int64),
        cycles=path[CYCLES],
        a=path[A],
        c=path[C],
        k_a=state[_K_A],
        k_c=state[_K_C],
        delta_k_a=state[_DELTA_K_A],
        delta_k_c=state[_DELTA_K_C],
        rate=state[_RATE],
        utilisation=state[_UTILISATION],
        stress=scatter.stress * loads @ at_origin[: loads.shape[1]]
        + at_origin[loads.shape[1] :].sum(),
        critical_point=work.points[int(state[_POINT, -1])],
        lr=float(state[_LR, -1]) if model.rules.lr_kind == m.LOCAL_LR else flaw.lr,
        site=place.site,
        section=flaw.section,
    )


def lives(
    model: CrackModel, cracks: Floats, places: Floats, horizon: float, scatter: Scatter
) -> Lives:
    """Grow many cracks, one after another.

    `cracks` and `places` have the fields of `Crack` and `Place` in each row, or one row for all.
    """
    count = max(len(np.atleast_2d(rows)) for rows in (cracks, places))
    cracks = np.array(np.broadcast_to(cracks, (count, len(Crack._fields))), dtype=float, order="C")
    places = np.array(np.broadcast_to(places, (count, len(Place._fields))), dtype=float, order="C")
    results = np.empty((count, _RESULT_COLUMNS))
    no_trace = np.empty((0, TRACE_COLUMNS))
    _grow_each(
        model, cracks, places, scatter, horizon, workspace(model), no_trace, no_trace, results
    )
    outcome = results[:, _OUTCOME].astype(np.int64)
    return Lives(np.where(outcome == m.SURVIVED, np.inf, results[:, _CYCLES]), outcome)


def limiting_size(
    model: CrackModel,
    shape: Crack,
    places: Floats,
    cycles: float,
    scatter: Scatter,
    halvings: int,
    between: tuple[Floats | float, Floats | float] = (1e-6, 1.0),
) -> Floats:
    """At each place, the least a (m) at which a crack of that kind and a/c fails within the cycles.

    It is found by `halvings` bisections of ln a within `between`.
    """
    low, high = (np.zeros(len(places)) + end for end in between)
    for _ in range(halvings):
        middle = np.sqrt(low * high)
        cracks = np.column_stack([0 * middle + shape.kind, middle, middle * shape.c / shape.a])
        survives = lives(model, cracks, places, cycles, scatter).outcome == m.SURVIVED
        low = np.where(survives, middle, low)
        high = np.where(survives, high, middle)
    return high


@hot_kernel
def _write_state(state: CrackState, rates: tuple[float, float], row: Floats) -> None:
    worse = state.a if state.a.utilisation >= state.c.utilisation else state.c
    row[_K_A] = state.a.k
    row[_K_C] = state.c.k
    row[_DELTA_K_A] = state.a.delta_k
    row[_DELTA_K_C] = state.c.delta_k
    row[_RATE] = max(rates)
    row[_UTILISATION] = worse.utilisation
    row[_POINT] = worse.point
    row[_LR] = worse.lr


@hot_kernel
def _write_result(life: Life, above_yield: bool, row: Floats) -> None:
    row[_CYCLES] = life.cycles
    row[_OUTCOME] = life.outcome
    row[_EXTRAPOLATED] = life.extrapolated
    row[_ABOVE_YIELD] = above_yield
    row[_ROWS] = life.rows


@entry_kernel
def _grow_each(
    model: CrackModel,
    cracks: Floats,
    places: Floats,
    scatter: Scatter,
    horizon: float,
    work: Workspace,
    trace: Floats,
    states: Floats,
    results: Floats,
) -> Flaw:
    """Grow each crack in turn. The trace, its states and the workspace end as those of the last."""
    index = 0
    while True:
        site, u, v, w = places[index]
        kind, a, c = cracks[index]
        place = Place(site=int(site), u=u, v=v, w=w)
        crack = Crack(kind=int(kind), a=a, c=c)
        flaw = flaw_at(model, place, scatter.stress, scatter.material, work)
        life = grow(model, flaw, work, crack, horizon, trace)
        first_origin = ORIGIN_OF[crack.kind]
        last_origin = ORIGIN_OF[life.crack.kind]
        _write_result(
            life, is_above_yield(model, flaw, first_origin, last_origin, work), results[index]
        )
        for row in range(life.rows):
            a = trace[row, A]
            c = trace[row, C]
            context = context_of(model, flaw, int(trace[row, KIND]), work)
            state = state_of(context, a, c, math.log(a), math.log(c), True)
            rates = axis_rates(model.rules, Crack(context.kind, a, c), state.a.rate, state.c.rate)
            _write_state(state, rates, states[row])
        index += 1
        if index == len(cracks):
            return flaw


def effective_toughness(path: History, model: CrackModel) -> float:
    """The K at which the crack fails, in Pa√m: K_Ic, or K_Ic f(Lr) under the FAD."""
    point = path.critical_point
    if model.rules.model != m.FAD:
        return float(point[criterion.K_IC])
    return float(point[criterion.K_IC]) * criterion.allowable_kr(path.lr, point)
