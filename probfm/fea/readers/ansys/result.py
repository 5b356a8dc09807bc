"""ANSYS `.rst` and `.rth` results.

Items are numbered as in the Programmer's Reference, "Description of the Results File".
"""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from probfm.errors import InputError
from probfm.fea.readers.ansys.elements import Elements, add_elements
from probfm.fea.readers.ansys.records import Records, long_at
from probfm.fea.readers.ansys.result_geometry import Geometry, read_geometry
from probfm.fea.readers.ansys.result_sets import Corners, DataSet
from probfm.fea.readers.contents import Contents, Request, Step, nodal
from probfm.numerics.arrays import Ints

UNCONVERGED = 999_999  # the substep in which ANSYS stores the iteration at which it gave up
_HEADER = 103  # it follows the header that all of ANSYS's files have
_STATIC = 0
_TRANSIENT = 4
_OTHER_ANALYSES = {1: "buckling modes", 2: "modes", 3: "a harmonic response", 8: "a spectrum"}


@dataclass(frozen=True)
class _Header:
    nodes: int
    global_nodes: int  # of all domains of a distributed run
    analysis: int
    perturbation: bool
    sets: int
    most_sets: int
    sectors: int
    end: int
    set_index: int
    step_numbers: int
    node_order: int
    geometry: int
    harmonic_indices: int


def _header(records: Records) -> _Header:
    items = records.ints(_HEADER, 80)
    return _Header(
        nodes=int(items[2]),
        global_nodes=int(items[48]),
        analysis=int(items[7]),
        perturbation=bool(items[37] > 0),
        sets=int(items[8]),
        most_sets=int(items[3]),
        sectors=int(items[20]),
        end=long_at(items, 23, 24) or int(items[9]),
        set_index=long_at(items, 11, 41),
        step_numbers=long_at(items, 13, 43),
        node_order=long_at(items, 15, 46),
        geometry=long_at(items, 16, 47),
        harmonic_indices=long_at(items, 17, 44),
    )


def read_rst(path: Path, content: bytes, request: Request) -> Contents:
    records = Records(str(path), content)
    with records.checked():
        header = _header(records)
        if header.end > len(records.words):
            raise records.damaged()
        if header.global_nodes > header.nodes:
            raise InputError(
                f"{path}: this is one part of a distributed run, with {header.nodes:,} of its "
                f"{header.global_nodes:,} nodes; give the combined file, such as file.rst for "
                "file0.rst, or write one with COMBINE,RST or with RESCOMBINE and RESWRITE"
            )
        geometry = read_geometry(records, header.geometry)
        nodes = nodal(str(path), geometry.labels, geometry.points)
        contents = Contents(str(path), "ANSYS result", nodes, sets=dict(geometry.components))
        elements = geometry.elements
        if header.sectors > 1:
            contents.sectors = header.sectors
            elements = _base_sector(contents, geometry)
        add_elements(contents, elements, geometry.definitions, request.planar)
        if held := _not_load_steps(records, header):
            contents.no_steps = (
                f"this holds {held}, not load steps; give a static or transient result"
            )
            contents.warnings.append(f"{path} holds {held}, so only its mesh can be used.")
        else:
            contents.no_steps = "no load step has stress; solve with OUTRES,STRS,ALL"
            _add_steps(contents, records, header, geometry)
    return contents


def _not_load_steps(records: Records, header: _Header) -> str:
    if header.analysis not in (_STATIC, _TRANSIENT):
        return _OTHER_ANALYSES.get(header.analysis, "another kind of analysis")
    if header.perturbation:
        return "a linear perturbation"
    cyclic = header.sectors > 1 and header.harmonic_indices
    if cyclic and records.ints(header.harmonic_indices)[: header.sets].any():
        return "the harmonics of a load that differs from sector to sector"
    return ""


def _base_sector(contents: Contents, geometry: Geometry) -> Elements:
    """Drop the duplicate that ANSYS lays over a cyclic sector to hold the imaginary part."""
    elements = geometry.elements
    types = geometry.definitions.types
    solid = np.isin(elements.type, [number for number, known in types.items() if known.shape])
    ranked = elements[np.flatnonzero(solid)[elements.labels[solid].argsort()]]
    half, odd = divmod(len(ranked.labels), 2)
    order = geometry.labels.argsort()
    places = np.searchsorted(geometry.labels, ranked.nodes[:, :3], sorter=order)
    corners = geometry.points[order[places]]
    rounding = 1e-9 * np.ptp(geometry.points, axis=0).max()
    if odd or not half or np.abs(corners[:half] - corners[half:]).max() > rounding:
        return elements
    offset = ranked.labels[half] - ranked.labels[0]
    copy = (elements.labels > offset) & np.isin(elements.labels - offset, elements.labels)
    copy[solid] = elements.labels[solid] >= ranked.labels[half]
    contents.assumptions.append(
        f"The duplicate sector of the cyclic model {contents.file} is left out: "
        f"{copy.sum():,} elements."
    )
    return elements[~copy]


def _add_steps(contents: Contents, records: Records, header: _Header, geometry: Geometry) -> None:
    index = records.ints(header.set_index)
    substeps = records.ints(header.step_numbers)[1::3]
    node_order = records.ints(header.node_order)
    corners = Corners(geometry, contents.cells)
    killed = np.empty(0, dtype=np.int64)
    for number in range(1, header.sets + 1):
        where = f"{contents.file}: set {number}"
        if substeps[number - 1] == UNCONVERGED:
            contents.warnings.append(
                f"{where} did not converge and is left out. Check that the load was reached."
            )
            continue
        start = long_at(index, number, header.most_sets + number)
        data = DataSet(records, start, where, corners)
        if data.geometry_pointer not in (0, header.geometry):
            raise InputError(f"{where} has a new mesh; give a result without remeshing")
        contents.steps.append(Step(data.stress(), data.temperature(node_order)))
        killed = np.union1d(killed, data.killed())
    _set_apart(contents, killed)


def _set_apart(contents: Contents, killed: Ints) -> None:
    """Make killed elements a body, so that their zero stress does not lower their neighbours'."""
    dead = np.concatenate([killed[:0], *contents.bodies.values()])
    dead = dead[np.isin(dead, killed)]
    if not len(dead):
        return
    alive = {name: members[~np.isin(members, dead)] for name, members in contents.bodies.items()}
    contents.bodies = {name: members for name, members in alive.items() if len(members)} | {
        "killed": dead
    }
    contents.sets |= {"killed": dead, "alive": np.concatenate(list(alive.values()))}
    contents.warnings.append(
        f"{contents.file}: {len(dead):,} elements are killed in some step, and still count as "
        "material. To leave them out, choose the set 'alive' in fe.element_sets."
    )
