"""Split an axisymmetric model into the solids that hold flaws: its rings, and each kind of plate.

A plate is a zone of plane-stress elements, such as a blade or the ligament between two holes. It is
extruded into half of a solid plate, from its middle plane z = 0 to its face. The rest of the
section is extruded with it, so that a crack in a ligament can grow on into the disk.
"""

from dataclasses import dataclass, replace

import numpy as np

from probfm.fea.elements import TYPES
from probfm.fea.model import Block, FeModel, Plates
from probfm.fea.symmetry import mirror
from probfm.numerics.arrays import Floats, Ints

_SOLIDS = {"tri3": "wedge6", "tri6": "wedge15", "quad4": "brick8", "quad8": "brick20"}
_LEVELS = np.array([0.0, 1.0, 0.5])  # of the half thickness: the middle plane, the face, between


@dataclass(frozen=True)
class Part:
    name: str | None  # that of the plates
    model: FeModel
    motions: list[Floats]  # that copy the mesh into the whole part
    count: int  # of such parts in the component

    @property
    def is_plate(self) -> bool:
        return self.name is not None


def parts_of(model: FeModel, motions: list[Floats]) -> list[Part]:
    """Return the model without its plates, and then each kind of plate as a solid.

    In the first, the faces to which plates are joined count as free surfaces.
    """
    if not model.plates:
        return [Part(None, model, motions, 1)]
    parts = [Part(None, replace(model, plates=()).trimmed(), motions, 1)]
    for plates in model.plates:
        solid = _extruded(model, plates)
        parts.append(Part(plates.name, solid, [*motions, mirror((0, 0, 1), 0.0)], plates.count))
    return parts


def _extruded(model: FeModel, plates: Plates) -> FeModel:
    rows = len(model.points)
    solid = model.at_rows(np.tile(np.arange(rows), len(_LEVELS)))
    thickness = np.where(plates.thickness > 0, plates.thickness, plates.thickness.max())
    solid.points[:, 2] = np.outer(_LEVELS, thickness / 2).ravel()
    nodes = np.arange(rows) if model.node_of_row is None else model.node_of_row
    node_of_row = (nodes * len(_LEVELS) + np.arange(len(_LEVELS))[:, None]).ravel()
    of_plates = {id(block) for block in plates.blocks}
    blocks = [_solid(block, model.points, id(block) not in of_plates) for block in model.all_blocks]
    blocks.sort(key=lambda block: block.surrounds)
    return replace(solid, blocks=tuple(blocks), plates=(), node_of_row=node_of_row).trimmed()


def _solid(block: Block, points: Floats, surrounds: bool) -> Block:
    count = len(block.type.vertices)
    nodes = block.nodes.copy()
    x, y = points[nodes[:, :count], :2].transpose(2, 0, 1)
    clockwise = (x * np.roll(y, -1, axis=1) - y * np.roll(x, -1, axis=1)).sum(axis=1) < 0
    turned = [0, *range(count - 1, 0, -1), *range(2 * count - 1, count - 1, -1)]
    nodes[clockwise] = nodes[clockwise][:, turned[: nodes.shape[1]]]
    corners = nodes[:, :count]
    middles = nodes[:, count:]
    level = len(points)
    layers = [corners, corners + level]
    if middles.size:
        layers += [middles, middles + level, corners + 2 * level]
    return Block(TYPES[_SOLIDS[block.type.name]], np.hstack(layers), block.labels, surrounds)


def joint_area(model: FeModel) -> float:
    """Return the area over which the plates of one copy of the mesh are joined to the disk."""
    if not model.plates or model.node_of_row is None:
        return 0.0
    nodes = model.node_of_row
    area = 0.0

    def edges(blocks: tuple[Block, ...]) -> tuple[Ints, Ints]:
        rows = np.concatenate([b.nodes[:, b.type.faces[:, :2]].reshape(-1, 2) for b in blocks])
        return rows, np.sort(nodes[rows], axis=1) @ [nodes.max() + 1, 1]

    for plates in model.plates:
        rows, keys = edges(plates.blocks)
        first, second = rows[np.isin(keys, edges(model.blocks)[1])].T
        lengths = np.linalg.norm(model.points[first] - model.points[second], axis=1)
        area += plates.count * float(lengths @ plates.thickness[first])
    return area
