"""Reduce the stress history at a point to the few states that matter to a crack.

The crack's plane is normal to the largest principal stress of the whole cycle, and its load at each
step is σn = n·σ·n (Amann 2017). Amann prints the length of the vector σ·n; the signed value is used
here, so that compression does not count as tension. These states guide the refinement of voxels and
the maps, and they are the whole load under `fracture.simplified`.
"""

from typing import NamedTuple

import numpy as np

from probfm.fea import polynomials
from probfm.fea.boxes import Boxes
from probfm.fea.tensors import largest_principal, normal_stress, principal_direction
from probfm.fea.vectors import vector
from probfm.material.properties import VALUE
from probfm.numerics.arrays import Flags, Floats, Ints
from probfm.numerics.compiled import quads
from probfm.numerics.compiled.jit import entry_kernel, hot_kernel, kernel
from probfm.numerics.lookup import interpolate

# The states are columns of one array, so that a kernel interpolates all of them in one loop.
MAX_STRESS = 0
STRESS_RANGE = 1
CRITICAL_RATIO = 2  # the highest σn / toughness; the step that has it is the critical step
CRITICAL_TOUGHNESS = 3  # at the critical step
MAX_TEMPERATURE = 4
CRITICAL_TEMPERATURE = 5
STATES = 6  # the number of those above
DEPTH = 6  # below the free surface; `probes.py` fills it in
PATH_LENGTH = 7  # see `_path_length`

# A duty of several kinds of start adds three columns for each: its largest stress on the crack's
# plane, its range and its hottest temperature. STRESS_RANGE is then the largest of the ranges.
FIRST_START = 8

# The steps of the largest range, and the critical one.
MAX_STEP, MIN_STEP, CRITICAL_STEP = range(3)
AT_REST = -1


@hot_kernel
def start_columns(starts: int, index: int) -> tuple[int, int, int]:
    """The columns of one kind of start's largest stress, range and hottest temperature."""
    first = FIRST_START + 3 * index
    return (
        (first, first + 1, first + 2) if starts > 1 else (MAX_STRESS, STRESS_RANGE, MAX_TEMPERATURE)
    )


class Cycle(NamedTuple):
    """The nodal fields of a load cycle, in SI units."""

    stress: Floats  # (nodes, steps, 6)
    temperature: Floats  # (nodes, steps)
    toughness: Floats  # the nominal toughness against temperature
    from_rest: Flags  # whether each kind of start also passes through zero stress
    ends: Ints  # the step before which each kind of start ends


class States(NamedTuple):
    """The critical states at points. Each array starts with the axes (boxes, points)."""

    values: Floats
    normal: Floats  # of the crack's plane
    steps: Ints


class _Shapes(NamedTuple):
    polynomials: Floats
    layers: int
    nodes: Ints  # (boxes, nodes)
    weights: Floats  # work space: the shape functions at one point


def _shapes(boxes: Boxes) -> _Shapes:
    kind = boxes.type
    layers = polynomials.layers_of(boxes.type)
    table = polynomials.by_fours(polynomials.shape_polynomials(kind, layers, len(kind.nodes)))
    nodes = np.ascontiguousarray(boxes.block.nodes[boxes.element])
    return _Shapes(table, layers, nodes, np.empty(4 * len(table)))


def critical_states(cycle: Cycle, boxes: Boxes, natural: Floats) -> States:
    """The states at natural coordinates, from tensors interpolated by the shape functions."""
    shape = natural.shape[:2]
    columns = FIRST_START + (3 * len(cycle.ends) if len(cycle.ends) > 1 else 0)
    states = States(
        np.empty((*shape, columns)), np.empty((*shape, 3)), np.empty((*shape, 3), dtype=np.int64)
    )
    history = np.empty((cycle.stress.shape[1], 7))
    cycle = cycle._replace(stress=np.ascontiguousarray(cycle.stress))
    _critical_states(cycle, _shapes(boxes), natural, history, states)
    return states


def normal_stresses(
    cycle: Cycle, boxes: Boxes, natural: Floats, normal: Floats, steps: Ints
) -> Floats:
    """n·σ·n, (boxes, points, steps), on one plane per box at some steps per box."""
    out = np.zeros((*natural.shape[:2], steps.shape[1]))
    normal = np.ascontiguousarray(normal)
    steps = np.ascontiguousarray(steps)
    _normal_stresses(cycle.stress, _shapes(boxes), natural, normal, steps, out)
    return out


@hot_kernel
def _evaluate(shapes: _Shapes, natural: Floats) -> None:
    polynomials.set_weights(shapes.polynomials, 0, shapes.layers, vector(natural), shapes.weights)


@hot_kernel
def _interpolate_history(cycle: Cycle, nodes: Ints, weights: Floats, history: Floats) -> None:
    """Fill each step's row with the six stresses and the temperature."""
    for step in range(len(history)):
        first = last = quads.quad_of(0.0, 0.0, 0.0, 0.0)  # components 0 to 3, and 2 to 5
        temperature = 0.0
        for index in range(len(nodes)):
            node = nodes[index]
            weight = weights[index]
            at = 6 * (node * len(history) + step)
            first = first + weight * quads.load(cycle.stress, at)
            last = last + weight * quads.load(cycle.stress, at + 2)
            temperature += weight * cycle.temperature[np.uint64(node), step]
        quads.store(history, 7 * step + 2, last)
        quads.store(history, 7 * step, first)
        history[step, 6] = temperature


@kernel
def _path_length(history: Floats, from_rest: bool) -> float:
    """Return half the length of the path of the stress tensor, ½ Σ ‖Δσ‖, in the Frobenius norm.

    Every cycle on any plane adds to this length, so it shows minor cycles that the largest range
    hides.
    """
    total = 0.0
    last = len(history) - 1
    for step in range(len(history)):
        square = 0.0
        before = 0.0 if from_rest and step == 0 else 1.0
        for column in range(6):
            change = history[step, column] - before * history[step - 1 if step else last, column]
            square += change * change * (1.0 if column < 3 else 2.0)
        total += np.sqrt(square)
    return 0.5 * total


@kernel
def _reduce(cycle: Cycle, history: Floats, values: Floats, direction: Floats, steps: Ints) -> None:
    """Find the crack's plane from one point's history, and fill in that point's states."""
    largest = -np.inf
    peak_step = 0
    for step in range(len(history)):
        principal = largest_principal(history[step], largest)
        if principal > largest:
            largest = principal
            peak_step = step
    normal = principal_direction(history[peak_step], largest)
    direction[0], direction[1], direction[2] = normal
    values[MAX_STRESS] = normal_stress(history[peak_step], normal)

    values[CRITICAL_RATIO] = values[MAX_TEMPERATURE] = values[STRESS_RANGE] = -np.inf
    values[PATH_LENGTH] = _path_length(history, cycle.from_rest[0])
    for start in range(len(cycle.ends)):
        top = -np.inf
        hottest = -np.inf
        top_step = 0
        least = 0.0 if cycle.from_rest[start] else np.inf
        least_step = AT_REST
        for step in range(cycle.ends[start - 1] if start else 0, cycle.ends[start]):
            stress = normal_stress(history[step], normal)
            temperature = history[step, 6]
            toughness = interpolate(cycle.toughness, VALUE, temperature)
            hottest = max(hottest, temperature)
            if stress > top:
                top = stress
                top_step = step
            if stress < least:
                least = stress
                least_step = step
            if stress / toughness > values[CRITICAL_RATIO]:
                values[CRITICAL_RATIO] = stress / toughness
                steps[CRITICAL_STEP] = step
                values[CRITICAL_TOUGHNESS] = toughness
                values[CRITICAL_TEMPERATURE] = temperature
        span = max(top - least, 0.0)
        values[MAX_TEMPERATURE] = max(values[MAX_TEMPERATURE], hottest)
        if span > values[STRESS_RANGE]:
            values[STRESS_RANGE] = span
            steps[MAX_STEP] = top_step
            steps[MIN_STEP] = least_step
        if len(cycle.ends) > 1:
            column = FIRST_START + 3 * start
            values[column] = top
            values[column + 1] = span
            values[column + 2] = hottest


@entry_kernel
def _critical_states(
    cycle: Cycle, shapes: _Shapes, natural: Floats, history: Floats, out: States
) -> None:
    for box in range(natural.shape[0]):
        for at in range(natural.shape[1]):
            _evaluate(shapes, natural[box, at])
            _interpolate_history(cycle, shapes.nodes[box], shapes.weights, history)
            _reduce(cycle, history, out.values[box, at], out.normal[box, at], out.steps[box, at])


@entry_kernel
def _normal_stresses(
    stress: Floats, shapes: _Shapes, natural: Floats, normal: Floats, steps: Ints, out: Floats
) -> None:
    for box in range(natural.shape[0]):
        for at in range(natural.shape[1]):
            _evaluate(shapes, natural[box, at])
            for which in range(steps.shape[1]):
                if steps[box, which] == AT_REST:
                    continue
                for index in range(shapes.nodes.shape[1]):
                    tensor = stress[shapes.nodes[box, index], steps[box, which]]
                    nodal = normal_stress(tensor, vector(normal[box]))
                    out[box, at, which] += shapes.weights[index] * nodal


def step_peaks(stress: Floats) -> Floats:
    """The largest principal stress of every node and step."""
    peaks = np.empty(stress.shape[:2])
    _step_peaks(stress, peaks)
    return peaks


@entry_kernel
def _step_peaks(stress: Floats, peaks: Floats) -> None:
    for node in range(stress.shape[0]):
        for step in range(stress.shape[1]):
            peaks[node, step] = largest_principal(stress[node, step], -np.inf)
