"""Cracks that Python asks for: one crack's whole path, or the lives of many."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from probfm.fracture import criterion
from probfm.fracture import model as m
from probfm.fracture.geometry.catalogue import ORIGINS
from probfm.fracture.integrator import CYCLES, KIND, TRACE_COLUMNS, A, C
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
from probfm.fracture.tips import State, axis_rates, setting_of, state_of
from probfm.material.properties import Factors
from probfm.numerics.arrays import Floats, Ints
from probfm.numerics.compiled.jit import entry_kernel, hot_kernel

_MOST_ROWS = 50_000
_CYCLES, _OUTCOME, _EXTRAPOLATED, _ABOVE_YIELD, _ROWS = range(5)
_STATES = ("k_a", "k_c", "range_a", "range_c", "rate", "used", "point", "lr")

NOMINAL = Factors(1.0, 1.0, 1.0, 1.0, 1.0)
ONLY_SITE = Place(0)


class Scatter(NamedTuple):
    """One value of each random factor."""

    material: Factors = NOMINAL
    stress: float = 1.0


@dataclass(frozen=True)
class History:
    """A transition has two rows at the same cycle, before and after."""

    outcome: int
    extrapolated: float  # the share of the cycles outside a solution's fitted range
    above_yield: bool
    kind: Ints
    cycles: Floats
    a: Floats
    c: Floats
    k_a: Floats  # in the failure check
    k_c: Floats
    range_a: Floats  # of the largest cycle, after closure
    range_c: Floats
    rate: Floats  # of the semi-axis that grows faster
    used: Floats  # the share of the toughness
    stress: Floats  # at the crack's first centre, at each point of the mission
    critical: (
        Floats  # the columns of `criterion` at the point that is nearest to failure at the end
    )
    lr: float
    site: int
    depth: float  # of the flaw

    @property
    def life(self) -> float | None:
        return None if self.outcome == m.SURVIVED else float(self.cycles[-1])

    @property
    def last(self) -> Crack:
        return Crack(int(self.kind[-1]), float(self.a[-1]), float(self.c[-1]))


class Lives(NamedTuple):
    cycles: Floats  # infinite for a survivor
    outcome: Ints


def history(
    model: CrackModel, crack: Crack, horizon: float, scatter: Scatter, place: Place = ONLY_SITE
) -> History:
    trace = np.empty((_MOST_ROWS, TRACE_COLUMNS))
    states = np.empty((_MOST_ROWS, len(_STATES)))
    work = workspace(model)
    fate = np.empty((1, 5))
    cracks = np.array([crack], dtype=float)
    places = np.array([place], dtype=float)
    flaw = _grow_each(model, cracks, places, scatter, horizon, work, trace, states, fate)
    rows = int(fate[0, _ROWS])
    path = trace[:rows].T.copy()
    columns = dict(zip(_STATES, states[:rows].T.copy(), strict=True))
    point = int(columns.pop("point")[-1])
    lr = float(columns.pop("lr")[-1])
    fields = len(work.means)
    loads = model.spectrum.loads
    own = work.values[FIRST_STRESS + ORIGINS[crack.kind] * fields :][:fields]
    return History(
        outcome=int(fate[0, _OUTCOME]),
        extrapolated=float(fate[0, _EXTRAPOLATED]),
        above_yield=bool(fate[0, _ABOVE_YIELD]),
        kind=path[KIND].astype(np.int64),
        cycles=path[CYCLES],
        a=path[A],
        c=path[C],
        **columns,
        stress=scatter.stress * loads @ own[: loads.shape[1]] + own[loads.shape[1] :].sum(),
        critical=work.points[point],
        lr=lr if model.rules.lr_kind == m.LOCAL_LR else flaw.lr,
        site=place.site,
        depth=flaw.section.depth,
    )


def lives(
    model: CrackModel, cracks: Floats, places: Floats, horizon: float, scatter: Scatter
) -> Lives:
    """`cracks` and `places` have the fields of `Crack` and `Place` in each row, or one for all."""
    count = max(len(np.atleast_2d(rows)) for rows in (cracks, places))
    cracks = np.array(np.broadcast_to(cracks, (count, 3)), dtype=float, order="C")
    places = np.array(np.broadcast_to(places, (count, 4)), dtype=float, order="C")
    fates = np.empty((count, 5))
    nothing = np.empty((0, TRACE_COLUMNS))
    _grow_each(model, cracks, places, scatter, horizon, workspace(model), nothing, nothing, fates)
    outcome = fates[:, _OUTCOME].astype(np.int64)
    return Lives(np.where(outcome == m.SURVIVED, np.inf, fates[:, _CYCLES]), outcome)


def limiting_size(
    model: CrackModel,
    shape: Crack,
    places: Floats,
    cycles: float,
    scatter: Scatter,
    halvings: int,
    between: tuple[Floats | float, Floats | float] = (1e-6, 1.0),
) -> Floats:
    """At each place, the a from which a crack of that kind and shape fails within the cycles."""
    low, high = (np.zeros(len(places)) + end for end in between)
    for _ in range(halvings):
        middle = np.sqrt(low * high)
        cracks = np.column_stack([0 * middle + shape.kind, middle, middle * shape.c / shape.a])
        survives = lives(model, cracks, places, cycles, scatter).outcome == m.SURVIVED
        low = np.where(survives, middle, low)
        high = np.where(survives, high, middle)
    return high


@hot_kernel
def _put_state(state: State, rates: tuple[float, float], row: Floats) -> None:
    worse = state.a if state.a.used >= state.c.used else state.c
    sizes = (state.a.k, state.c.k, state.a.k_range, state.c.k_range, max(rates))
    for column, value in enumerate((*sizes, worse.used, float(worse.point), worse.lr)):
        row[column] = value


@hot_kernel
def _put_fate(life: Life, above_yield: bool, row: Floats) -> None:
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
    fates: Floats,
) -> Flaw:
    """The trace, its states and the workspace are left as those of the last flaw."""
    index = 0
    while True:
        place = Place(int(places[index, 0]), places[index, 1], places[index, 2], places[index, 3])
        crack = Crack(int(cracks[index, 0]), cracks[index, 1], cracks[index, 2])
        flaw = flaw_at(model, place, scatter.stress, scatter.material, work)
        life = grow(model, flaw, work, crack, horizon, trace)
        origins = ORIGINS[crack.kind], ORIGINS[life.crack.kind]
        _put_fate(life, is_above_yield(model, flaw, origins[0], origins[1], work), fates[index])
        for row in range(life.rows):
            a = trace[row, A]
            c = trace[row, C]
            setting = setting_of(model, flaw, int(trace[row, KIND]), work)
            state = state_of(setting, a, c, math.log(a), math.log(c), True)
            rates = axis_rates(model.rules, Crack(setting.kind, a, c), state.a.rate, state.c.rate)
            _put_state(state, rates, states[row])
        index += 1
        if index == len(cracks):
            return flaw


def effective_toughness(path: History, model: CrackModel) -> float:
    """The K at which the crack fails, after the assessment diagram has lowered it."""
    point = path.critical
    if model.rules.model != m.FAD:
        return float(point[criterion.TOUGHNESS])
    return float(point[criterion.TOUGHNESS]) * criterion.safe_share(path.lr, point)
