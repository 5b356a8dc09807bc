"""Signs that a stress field does not fit its mesh: loaded free faces, and an unresolved peak."""

from typing import NamedTuple

import numpy as np

from probfm.fea.boundary import Boundary
from probfm.fea.model import FeModel
from probfm.fea.tensors import as_matrices
from probfm.fea.vectors import dots, lengths
from probfm.numerics.arrays import Floats

_LOADED = 0.3  # of the largest stress at a face; linear elements leave up to about 0.2
_FRICTION = 0.5
_RADIAL = 0.95  # a cosine
_RISK_EXPONENT = 4  # the power of the stress by which faces are weighted, as the risk is
_UNIFORM = 1e-3
_PLATEAU = 0.99  # of the peak: an element that is above this throughout shows a plateau
# In CalculiX models of a spherical cavity and a rotating ring, every mesh that missed the peak by
# more than 5% had a steeper fall than these. The second is for elements of constant strain.
_STEEPEST = 0.35
_STEEPEST_IF_CONSTANT = 0.1


class LoadedFaces(NamedTuple):
    across_cuts: float  # the share of the area that carries the largest principal stress
    pulled: float  # the weighted share that carries tension or shear


def loaded_faces(
    model: FeModel, faces: Boundary, step: int, peaks: Floats, axis: int | None
) -> LoadedFaces:
    """Measure how much of the free surface carries a traction t = σ·n, which a free face cannot.

    Such a face is probably a cut whose symmetry the deck does not declare. Pressure and its
    friction do not count, as at a shrink fit. Nor do faces under elements that are left out, or a
    face that looks away from the `axis` of rotation: that is a rim, which blades pull. `peaks` is
    the largest principal stress of each row at this step.
    """
    stress = model.stress[:, step]
    tractions = (as_matrices(stress[faces.corners]) @ faces.normal[:, None, :, None])[..., 0]
    normal = dots(tractions, faces.normal[:, None])
    at_corners = peaks[faces.corners]
    largest = at_corners.mean(axis=1).clip(min=0)
    free = faces.area.copy()
    if model.loaded_rows is not None:
        free[model.loaded_rows[faces.corners].all(axis=1)] = 0.0
    is_cut = (
        (normal.mean(axis=1) > 0.95 * largest) & (largest > 0.5 * np.median(peaks)) & (largest > 0)
    )

    if axis is not None:
        outward = faces.centre * (np.arange(3) != axis)
        free[dots(faces.normal, outward) > _RADIAL * lengths(outward)] = 0.0

    # One corner may be loaded by a sharp edge beside the face, so all of them must be.
    shear = lengths(tractions - normal[..., None] * faces.normal[:, None])
    shear += _FRICTION * normal.clip(max=0)
    is_pulled = np.hypot(normal.clip(min=0), shear.clip(min=0)).min(axis=1) > _LOADED * largest
    # A uniform stress is that of a test piece, which can only be loaded by its faces.
    is_pulled &= np.ptp(stress, axis=0).max() > _UNIFORM * np.abs(stress).max()
    weights = (largest / (largest.max() or 1)) ** _RISK_EXPONENT
    return LoadedFaces(
        across_cuts=float(free[is_cut].sum() / faces.area.sum()),
        pulled=float((free * weights)[is_pulled].sum() / (faces.area @ weights or 1)),
    )


def unresolved_fall(model: FeModel, peaks: Floats) -> float | None:
    """Return the share by which the peak stress falls across one element, if the mesh is too
    coarse.

    Return None if the mesh resolves the peak. `peaks` is the largest principal stress of each row,
    at the step with the highest stress.
    """
    row = int(peaks.argmax())
    falls = []
    for block in model.all_blocks if peaks[row] > 0 else ():
        at_peak = block.nodes[(block.nodes == row).any(axis=1)]
        if (peaks[at_peak] > _PLATEAU * peaks[row]).all(axis=1).any():
            return None
        fall = 1 - float(peaks[at_peak].min(initial=peaks[row])) / peaks[row]
        steepest = _STEEPEST_IF_CONSTANT if block.type.name in ("tri3", "tet4") else _STEEPEST
        falls += [fall] * int(fall > steepest)
    return max(falls, default=None)
