"""Undo a solver's averaging at the nodes that two bodies share, as far as that can be done."""

import numpy as np

from probfm.fea.critical import step_peaks
from probfm.fea.mesh import PLANE_STRESS, Mesh
from probfm.fea.tensors import as_matrices, as_vectors
from probfm.numerics.arrays import Flags, Floats, Ints

_HOOP = 2
_NOTABLE = 0.01


def extrapolate_to_joints(mesh: Mesh, stress: Floats, averaged: Flags) -> bool:
    """Raise `stress`, (rows, steps, 6), at the `averaged` rows. Return whether any was raised.

    On an edge that leads away from a joint, the mid-side node and the far corner lie within one
    body and have its stress. They give the stress at the joint, which is used only if it exceeds
    the average:

        σ_joint = 2 σ_middle − σ_far
    """
    middle, *ends = mesh.middles.T
    total = np.zeros_like(stress[averaged])
    count = np.zeros(averaged.sum())
    rows = np.flatnonzero(averaged)
    place = np.cumsum(averaged) - 1
    for near, far in (ends, ends[::-1]):
        leads = averaged[near] & ~averaged[middle] & ~averaged[far]
        np.add.at(total, place[near[leads]], 2 * stress[middle[leads]] - stress[far[leads]])
        np.add.at(count, place[near[leads]], 1)
    extrapolated = total / np.maximum(count, 1)[:, None, None]
    before, after = (step_peaks(values).max(axis=1) for values in (stress[rows], extrapolated))
    higher = (count > 0) & (after > before + _NOTABLE * np.abs(before))
    stress[rows[higher]] = extrapolated[higher]
    raised = np.isin(mesh.middles[:, 1:], rows[higher]).any(axis=1) & averaged[middle]
    middle, first, second = mesh.middles[raised].T
    stress[middle] = (stress[first] + stress[second]) / 2
    return bool(higher.any())


def undo_averaging_at_plates(mesh: Mesh, stress: Floats, averaged: Flags) -> bool:
    """Correct `stress` where plane-stress and axisymmetric elements meet. Return whether it did.

    The solver gives such a node the mean over its elements. Two facts recover each side's values:
    the plates have no hoop stress, and the force across the joint is the same on both sides, so
    that traction × 2πr in the disk equals traction × thickness in the plates. The stress along the
    joint stays the mean.
    """
    is_plate = mesh.elements.behaviours == PLANE_STRESS
    in_plate = mesh.rows_of(is_plate)
    node = mesh.node_of_row
    plates, rings = (
        np.bincount(node, mesh.elements_at(kind))[node] for kind in (is_plate, ~is_plate)
    )
    joint = averaged & (plates > 0) & (rings > 0)
    gain = (plates + rings) / np.maximum(rings, 1)
    if not joint.any() or not _looks_averaged(mesh, stress, joint & ~in_plate, gain, ~is_plate):
        return False
    middle, first, second = mesh.middles.T
    is_mean = np.isclose(stress[middle], (stress[first] + stress[second]) / 2, 1e-12, 0)
    derived = mesh.middles[is_mean.all(axis=(1, 2)) & ~joint[middle]]

    stress[joint, :, _HOOP] *= np.where(in_plate, 0.0, gain)[joint, None]
    thickness, normal = _joint_geometry(mesh, is_plate, joint)
    known = np.flatnonzero(joint & (thickness[node] > 0) & (mesh.points[:, 0] > 0))
    filled = thickness[node[known]] / (2 * np.pi * mesh.points[known, 0])
    of_plate = (plates + rings)[known] / (rings[known] * filled + plates[known])
    factor = np.where(in_plate[known], of_plate, of_plate * filled)
    stress[known] += (factor - 1)[:, None, None] * _traction_part(
        stress[known], normal[node[known]]
    )

    middle, first, second = derived.T
    stress[middle] = (stress[first] + stress[second]) / 2
    return True


def _looks_averaged(mesh: Mesh, stress: Floats, rows: Flags, gain: Floats, rings: Flags) -> bool:
    """Whether the correction brings the hoop stress closer to that of the corners next to it."""
    hoop = np.abs(stress[..., _HOOP]).max(axis=1)
    raw = 0.0
    corrected = 0.0
    for block in mesh.blocks_of(rings):
        corners = block.nodes[:, : len(block.type.vertices)]
        for row, beside in ((corners, np.roll(corners, way, axis=1)) for way in (1, -1)):
            row, beside = (nodes[rows[row] & ~rows[beside]] for nodes in (row, beside))
            raw += np.nansum(np.abs(hoop[row] - hoop[beside]))
            corrected += np.nansum(np.abs(gain[row] * hoop[row] - hoop[beside]))
    return corrected <= raw


def _joint_geometry(mesh: Mesh, is_plate: Flags, joint: Flags) -> tuple[Floats, Floats]:
    """At each node: the plates' thickness, or NaN, and the joint's normal, or zero."""
    thickness = np.full(len(mesh.labels), np.nan)
    normal = np.zeros((len(mesh.labels), 3))
    for block, of_elements in mesh.by_block(np.where(is_plate, mesh.elements.thickness, np.nan)):
        known = ~np.isnan(of_elements)
        corners = len(block.type.vertices)
        rows = block.nodes[known]
        thickness[mesh.node_of_row[rows]] = of_elements[known, None]
        centre = mesh.points[rows[:, :corners]].mean(axis=1)
        for edge in range(corners):
            places = [edge, (edge + 1) % corners, edge + corners][: 2 + (rows.shape[1] > corners)]
            on_joint = joint[rows[:, places]].all(axis=1)
            edge_rows: Ints = rows[on_joint][:, places]
            start = mesh.points[edge_rows[:, 0]]
            end = mesh.points[edge_rows[:, 1]]
            across = np.cross(end - start, [0.0, 0.0, 1.0])
            across *= np.sign((across * (start - centre[on_joint])).sum(axis=1))[:, None]
            np.add.at(normal, mesh.node_of_row[edge_rows], across[:, None])
    return thickness, normal / np.maximum(np.linalg.norm(normal, axis=1, keepdims=True), 1e-300)


def _traction_part(stress: Floats, normal: Floats) -> Floats:
    """The part of each tensor that acts across the plane of its normal: σ − P σ P."""
    along = (np.eye(3) - normal[:, :, None] * normal[:, None])[:, None]
    return stress - as_vectors(along @ as_matrices(stress) @ along)
