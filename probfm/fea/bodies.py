"""The volume and the peak stress of each body and set of a model."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from probfm.fea.boxes import element_boxes
from probfm.fea.model import Block, FeModel
from probfm.numerics.arrays import Floats, Ints
from probfm.numerics.threads import even_slices

_CHUNK = 8192  # boxes at a time


class SetSummary(NamedTuple):
    name: str
    elements: int
    volume: float  # of one copy of the mesh
    peak: float
    peak_at: Floats


def measure_sets(model: FeModel, sets: Mapping[str, Ints], peaks: Floats) -> list[SetSummary]:
    """Summarise each set that holds elements of the model. `peaks` is each row's highest stress."""
    blocks = model.all_blocks
    summaries = []
    labels = np.concatenate([block.labels for block in blocks])
    worst_rows = np.concatenate(
        [b.nodes[np.arange(len(b.nodes)), peaks[b.nodes].argmax(axis=1)] for b in blocks]
    )
    volumes = [_volumes(block, model.points, None) for block in model.blocks]
    for plates in model.plates:
        thickness = plates.count * plates.thickness
        volumes += [_volumes(block, model.points, thickness) for block in plates.blocks]
    volume = np.concatenate(volumes)
    for name, members in sets.items():
        in_set = np.flatnonzero(np.isin(labels, members))
        if len(in_set):
            row = worst_rows[in_set][peaks[worst_rows[in_set]].argmax()]
            summary = SetSummary(
                name=name,
                elements=len(in_set),
                volume=float(volume[in_set].sum()),
                peak=float(peaks[row]),
                peak_at=model.points[row],
            )
            summaries.append(summary)
    return summaries


def _volumes(block: Block, points: Floats, thickness: Floats | None) -> Floats:
    """Return each element's volume. A 2D element is a ring, or a plate if it has a thickness."""
    boxes = element_boxes(block, points)
    volumes = []
    for rows in even_slices(len(boxes), _CHUNK):
        volumes.append(np.abs(boxes[rows].measure(thickness is None)[0]))
    volume = np.concatenate(volumes).reshape(len(block.nodes), -1).sum(axis=1)
    return volume if thickness is None else volume * thickness[block.nodes[:, 0]]
