"""Stress and temperature at nodes (2414 and 55) or at the nodes of each element (2414 and 57)."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from probfm.errors import InputError, suggestion
from probfm.fea.readers.contents import Contents, Nodal, Request, Step, tensors
from probfm.fea.readers.grids.kinds import KINDS
from probfm.fea.readers.universal.datasets import Dataset, integers, reals, whole
from probfm.fea.readers.universal.elements import Elements
from probfm.numerics.arrays import Floats, Ints

RESULTS = (2414, 55, 57)

_AT_NODES = 1
_IN_ELEMENTS = 3
_STRESS = 2
_TEMPERATURE = 5
_LOAD_STEPS = (0, 1, 4, 9)  # the analyses unknown, static, transient and non-linear static
_COMPLEX = (5, 6)
_ORDERS = {
    6: ("xx", "xy", "yy", "xz", "yz", "zz"),
    9: ("xx", "yx", "zx", "xy", "yy", "zy", "xz", "yz", "zz"),
}


@dataclass
class Model:
    """What results need to know of the mesh, which may come from another file."""

    elements: Sequence[Elements] = field(default_factory=list)
    is_upright: bool = False  # whether it was turned from the plane y = 0 into z = 0


@dataclass(frozen=True)
class Result:
    dataset: Dataset
    heading: int  # how many lines come before the values
    names: Sequence[str]
    location: int
    quantity: int
    width: int
    is_mode: bool
    step: tuple[float, ...]  # the load case, the number of the time step, and the time


def read_heading(dataset: Dataset) -> Result:
    if dataset.number == 2414:
        lines, _ = dataset.split(13)
        names = [lines[1], *lines[3:8]]
        location = int(lines[2])
        kinds = lines[8]
        numbers = np.pad(integers(lines[9]), (0, 8))
        step = (numbers[4], numbers[6], reals(lines[11])[0])
    else:
        whole_numbers, real_numbers = integers(dataset.split(7)[0][6])[:2]
        first_real = 6 + -(-(whole_numbers + 2) // 8)
        lines, _ = dataset.split(first_real + -(-real_numbers // 6))
        names = lines[:5]
        kinds = lines[5]
        location = _AT_NODES if dataset.number == 55 else _IN_ELEMENTS
        numbers = np.pad(integers(lines[6]), (0, 2))
        step = (numbers[2], numbers[3], reals(lines[first_real])[0])
    _, analysis, _, quantity, data_type, width = integers(kinds).tolist()
    return Result(
        dataset,
        heading=len(lines),
        names=[name.strip() for name in names if name.strip() not in ("", "NONE")],
        location=location,
        quantity=quantity,
        width=width,
        is_mode=analysis not in _LOAD_STEPS or data_type in _COMPLEX,
        step=step,
    )


def add_steps(
    contents: Contents, results: Sequence[Result], model: Model, request: Request
) -> None:
    file = contents.file
    stresses = _chosen(file, results, request.stress_field, _STRESS)
    stresses = [result for result in stresses if request.stress_field or result.width in _ORDERS]
    if modes := sum(result.is_mode for result in stresses):
        contents.assumptions.append(
            f"{file}: {modes} results are modes or frequency responses, and are left out."
        )
    contents.no_steps = (
        "no static or transient result has a stress tensor at nodes, or at nodes on elements; "
        "export it so, as stress for whole elements hides the peaks"
    )
    temperatures = _usable(_chosen(file, results, request.temperature_field, _TEMPERATURE))
    stresses = _usable(stresses)
    for stress in stresses:
        temperature = next((result for result in temperatures if result.step == stress.step), None)
        temperatures = [result for result in temperatures if result is not temperature]
        contents.steps.append(
            Step(
                _nodal(stress, model, request),
                _nodal(temperature, model, None) if temperature else None,
            )
        )
    contents.steps += [Step(None, _nodal(temperature, model, None)) for temperature in temperatures]


def _chosen(file: str, results: Sequence[Result], name: str | None, quantity: int) -> list[Result]:
    chosen = [
        result
        for result in results
        if (name in result.names if name else result.quantity == quantity)
    ]
    if name and not chosen:
        known = dict.fromkeys(result.names[0] for result in results if result.names)
        raise InputError(f"{file}: no result is called '{name}'; {suggestion(name, known)}")
    return chosen


def _usable(results: Sequence[Result]) -> list[Result]:
    """Drop the modes. Where a step has both, prefer element-nodal values to nodal averages."""
    results = [result for result in results if not result.is_mode]
    unaveraged = {result.step for result in results if result.location == _IN_ELEMENTS}
    return [
        result
        for result in results
        if result.location == (_IN_ELEMENTS if result.step in unaveraged else _AT_NODES)
    ]


def _nodal(result: Result, model: Model, stress: Request | None) -> Nodal:
    """`stress` is the request if this is a stress, and None for a temperature."""
    dataset = result.dataset
    named = stress.tensor_order if stress else None
    order = (named or _ORDERS.get(result.width, ())) if stress else ()

    def rows() -> tuple[Ints, Floats, Ints]:
        with dataset.reading():
            numbers = reals(dataset.split(result.heading)[1])
            if result.location == _IN_ELEMENTS:
                return _in_elements(dataset.where, numbers, result.width, model)
            table = numbers.reshape(-1, 1 + result.width)
            return whole(table[:, 0]), table[:, 1:], np.empty(0, dtype=np.int64)

    def load() -> tuple[Ints, Floats]:
        nodes, values, _ = rows()
        if not stress:
            return nodes, values
        if len(order) != result.width:
            raise InputError(
                f"{dataset.where}: cannot tell the {result.width} components of this result; name "
                "them in fe.tensor_order, or choose another in fe.fields.stress"
            )
        values = tensors(values, order)
        if model.is_upright:  # y was z, and z was -y
            values = values[:, [0, 2, 1, 5, 4, 3]] * [1, 1, 1, 1, -1, -1]
        return nodes, values

    return Nodal(
        dataset.where,
        load,
        sparse=True,
        elements=(lambda: rows()[2]) if result.location == _IN_ELEMENTS else None,
        assumed_order=order if len(order) == 6 and not named and not model.is_upright else (),
    )


def _in_elements(
    where: str, numbers: Floats, width: int, model: Model
) -> tuple[Ints, Floats, Ints]:
    """The node, the values and the element of each row. Some writers give only the corners."""
    if not model.elements:
        raise InputError(
            f"{where}: this result is at the nodes of elements that the file lacks; export the "
            "mesh with it, or name the mesh's universal file in fe.mesh"
        )
    records = []
    place = 0
    while place < len(numbers):
        label, expansion, count, size = map(int, numbers[place : place + 4])
        if expansion not in (1, 2) or min(count, size) < 1:
            raise ValueError(f"the record of element {label} is damaged")
        stride = size if expansion == 1 else 0  # with 2, one record stands for all nodes
        records.append((label, count, size, stride, place + 4))
        place += 4 + size + stride * (count - 1)
    if place > len(numbers):
        raise ValueError("it ends within an element")
    labels, counts, sizes, strides, starts = np.array(records, dtype=np.int64).reshape(-1, 5).T
    nodes = [labels[:0]]
    values = [np.empty((0, width))]
    owners = [labels[:0]]
    for group in model.elements:
        if not group.type:
            continue
        name, columns = group.type
        by_label = np.argsort(group.labels)
        in_group = np.isin(labels, group.labels) & (sizes == width)
        for count in np.unique(counts[in_group]):
            if count not in (len(columns), KINDS[name].corners):
                raise ValueError(f"an element of type {name} has values at {count} nodes")
            chosen = np.flatnonzero(in_group & (counts == count))
            rows = by_label[np.searchsorted(group.labels, labels[chosen], sorter=by_label)]
            firsts = starts[chosen, None] + strides[chosen, None] * np.arange(count)
            nodes.append(group.nodes[rows][:, sorted(columns[:count])].ravel())
            values.append(numbers[firsts.reshape(-1, 1) + np.arange(width)])
            owners.append(np.repeat(labels[chosen], count))
    return np.concatenate(nodes), np.vstack(values), np.concatenate(owners)
