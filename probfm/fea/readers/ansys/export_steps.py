"""Join ANSYS Mechanical's exports, a file for each component, into load steps."""

from dataclasses import dataclass, field, replace

import numpy as np

from probfm.errors import InputError
from probfm.fea.readers.ansys.export import Column, Export
from probfm.fea.readers.ansys.export_names import TEMPERATURE, Meaning, meanings
from probfm.fea.readers.ansys.export_nodes import share_nodes
from probfm.fea.readers.contents import COMPONENTS, Contents, Nodal, Step
from probfm.numerics.arrays import Floats, Ints


@dataclass(frozen=True)
class _Result:
    contents: Contents
    export: Export
    column: Column
    meaning: Meaning


@dataclass
class _Scope:
    """The results that were exported for the same nodes, such as those of one body."""

    nodes: Ints
    elements: Ints | None
    results: dict[str, list[_Result]] = field(default_factory=dict)  # by quantity, then by step

    def values(self, quantity: str, step: int) -> Floats:
        if quantity not in self.results:
            return np.full(len(self.nodes), np.nan)
        result = self.results[quantity][step]
        return result.column.values[_order(result.export)]


def join_exports(files: list[Contents]) -> None:
    exports = [
        (contents, contents.format_data)
        for contents in files
        if isinstance(contents.format_data, Export)
    ]
    if not exports:
        return
    request = exports[-1][1].request
    columns = [(file, export, column) for file, export in exports for column in export.results]
    found = meanings([column for _, _, column in columns], request)
    results = [_Result(*column, meaning) for column, meaning in zip(columns, found, strict=True)]
    stresses = [result for result in results if result.meaning.quantity in COMPONENTS]
    temperatures = [result for result in results if result.meaning.quantity == TEMPERATURE]
    unused = [result for result in results if not result.meaning.quantity]
    for result in stresses + temperatures:
        key = "stress" if result.meaning.quantity in COMPONENTS else "temperature"
        result.column.check_unit(key, request)

    scopes = _scopes(stresses)
    needed = COMPONENTS[: 4 if request.planar else 6]
    may_be_stress = any(result.meaning.choices for result in unused)
    if unused and not scopes and (not temperatures or may_be_stress):
        raise _lacking(unused[0], needed, unused, "")
    for scope in scopes:
        if absent := tuple(name for name in needed if name not in scope.results):
            first = next(iter(scope.results.values()))[0]
            raise _lacking(first, absent, unused, " at its nodes" * (len(scopes) > 1))
    _add_steps(scopes, _scopes(temperatures))
    _note(exports[0][0], stresses, scopes, unused)
    share_nodes([contents for contents, _ in exports], files)


def _order(export: Export) -> Ints:
    """Return an order of rows that is the same for all exports of one scope.

    If nodes repeat without element numbers, only the file's order tells them apart, so it is kept.
    """
    if export.elements is not None:
        return np.lexsort((export.nodes, export.elements))
    repeats = len(np.unique(export.nodes)) < len(export.nodes)
    return np.arange(len(export.nodes)) if repeats else export.nodes.argsort()


def _scopes(results: list[_Result]) -> list[_Scope]:
    scopes: dict[bytes, _Scope] = {}
    for result in results:
        export = result.export
        order = _order(result.export)
        elements = None if export.elements is None else export.elements[order]
        key = export.nodes[order].tobytes() + (b"" if elements is None else elements.tobytes())
        scope = scopes.setdefault(key, _Scope(export.nodes[order], elements))
        scope.results.setdefault(result.meaning.quantity, []).append(result)
    for scope in scopes.values():  # names such as sx_2 and sy_2 belong together, in any order
        first = [step.meaning.rest for step in next(iter(scope.results.values()))]
        for steps in scope.results.values():
            if len({*first}) == len(first) and {*first} == {step.meaning.rest for step in steps}:
                steps.sort(key=lambda step: first.index(step.meaning.rest))
    return list(scopes.values())


def _lacking(
    result: _Result, absent: tuple[str, ...], unused: list[_Result], where: str
) -> InputError:
    remedy = "export each as a Normal Stress or a Shear Stress, and list all the files in fe.file"
    if unnamed := [other for other in unused if other.meaning.choices]:
        result = unnamed[0]
        remedy += (
            f". '{result.column.heading}' does not say which component it is, so name the files "
            "as in sx.txt and sxy.txt, or give their order in fe.tensor_order"
        )
    return InputError(
        f"{result.contents.file}: this is an ANSYS Mechanical export of "
        f"'{result.column.heading}', and the stress lacks the components {', '.join(absent)}"
        f"{where}; {remedy}"
    )


def _steps_in(scopes: list[_Scope]) -> list[_Result]:
    """The first result of each step. The nth file of each quantity belongs to the nth step."""
    series = [steps for scope in scopes for steps in scope.results.values()]
    for steps in (steps for steps in series if len(steps) != len(series[0])):
        counts = [
            f"{len(series_of_one)} of {series_of_one[0].meaning.quantity}"
            for series_of_one in (series[0], steps)
        ]
        raise InputError(
            f"{steps[-1].contents.file}: the exports are {' but '.join(counts)}; give each "
            "component once for each step"
        )
    return series[0] if series else []


def _add_steps(stress: list[_Scope], temperature: list[_Scope]) -> None:
    with_stress = _steps_in(stress)
    with_temperature = _steps_in(temperature)
    if with_stress and len(with_temperature) not in (0, 1, len(with_stress)):
        raise InputError(
            f"{with_temperature[0].contents.file}: {len(with_temperature)} steps have "
            f"temperatures and {len(with_stress)} have stress; give as many, or one for all"
        )
    temperatures = [
        _field(temperature, (TEMPERATURE,), step) for step in range(len(with_temperature))
    ]
    for step, first in enumerate(with_stress or with_temperature):
        load_step = Step(_field(stress, COMPONENTS, step) if with_stress else None)
        load_step.temperature = (
            temperatures[step % len(with_temperature)] if with_temperature else None
        )
        first.contents.steps.append(load_step)


def _field(scopes: list[_Scope], quantities: tuple[str, ...], step: int) -> Nodal:
    where = next(iter(scopes[0].results.values()))[step].contents.file
    nodes = np.concatenate([scope.nodes for scope in scopes])

    def load() -> tuple[Ints, Floats]:
        parts = [
            np.column_stack([scope.values(name, step) for name in quantities]) for scope in scopes
        ]
        return nodes, np.concatenate(parts)

    values = Nodal(where, load, repeats=True, sparse=True)
    by_element = [scope.elements for scope in scopes if scope.elements is not None]
    if len(by_element) == len(scopes):
        return replace(values, elements=lambda: np.concatenate(by_element))
    if by_element:
        raise InputError(f"{where}: only some exports are averaged; export all in one way")
    if len(np.unique(nodes)) == len(nodes) or quantities == (TEMPERATURE,):
        return values
    # Mechanical averages within each body, and lists one after another by rising node numbers.
    starts = [np.diff(scope.nodes, prepend=scope.nodes[0]) <= 0 for scope in scopes]
    regions = np.concatenate(starts).cumsum() - 1
    if np.bincount(regions).min() < 3:  # no body, so the rows are in another order
        return values
    return replace(values, regions=lambda: regions, region_sets=[""] * (regions[-1] + 1))


def _note(
    first: Contents, stresses: list[_Result], scopes: list[_Scope], unused: list[_Result]
) -> None:
    if stresses:
        first.assumptions.append(
            "ANSYS Mechanical's exports do not name their coordinate system. It is taken as the "
            "global Cartesian one, unless fe.stress_system says otherwise."
        )
    for step in range(len(_steps_in(scopes))):
        results = [steps[step] for scope in scopes for steps in scope.results.values()]
        if sources := " and ".join(sorted({result.meaning.by for result in results} - {""})):
            pairs = ", ".join(
                f"{result.meaning.quantity} is {result.column.path.name}" for result in results
            )
            first.assumptions.append(f"By {sources}, in step {step + 1} of the exports {pairs}.")
    used = [result.contents for result in stresses]
    for result in (
        result for result in unused if not any(result.contents is other for other in used)
    ):
        result.contents.warnings.append(
            f"{result.contents.file}: '{result.column.heading}' is not known as a stress "
            "component or a temperature, and is left out."
        )
