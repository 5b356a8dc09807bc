"""Keep the residual stress of peening out of a result, or warn of it.

AC 33.70-2 and AC 33.70-5 were calibrated without peening, and allow no credit for it.
"""

from dataclasses import replace

import numpy as np

from probfm.fea.model import FeModel
from probfm.fea.tensors import as_matrices, as_vectors
from probfm.fracture.mission import Mission
from probfm.io.result import Notes

PARAGRAPHS = {"hole": "AC 33.70-2, chapter 2, 2.c(1)(a)", "slot": "AC 33.70-5, 3.2.3.1"}

_DEEPEST_LAYER = 1e-3  # metres; shot peening reaches about a quarter of this
_NOTABLE = 0.03  # of the highest stress
_ROUNDING = 1e-4  # of the highest stress


def without_compression(model: FeModel, notes: Notes) -> FeModel:
    """The model with only the tensile principal values of its residual stress."""
    if model.residual is None:
        return model
    values, axes = np.linalg.eigh(as_matrices(model.residual))
    compression = as_vectors(axes * values.clip(max=0)[:, None] @ axes.swapaxes(1, 2))
    if -values.min() > _ROUNDING * np.abs(model.stress).max():
        notes.warnings.append(
            f"{model.name}: the compression in fe.residual, of up to {-values.min() / 1e6:.4g} "
            f"MPa, is left out, since a hole gets no credit for peening ({PARAGRAPHS['hole']}). "
            "Its tension is kept."
        )
    stress = model.stress - compression[:, None]
    return replace(model, stress=stress, residual=model.residual - compression)


def compressed_layer(mission: Mission) -> float:
    """By how much the stress near the surface is below that beneath it, all through the mission.

    A load's stress falls with the depth below a notch, so a layer that stays lower is taken for a
    residual stress. It is 0 if there is none of note.
    """
    depths = np.append(mission.depths[mission.depths < _DEEPEST_LAYER], _DEEPEST_LAYER)
    stress = mission.at(depths)
    stress = stress[stress.any(axis=1) | ~stress.any()]  # a state of rest may be typed as zeros
    rise = stress - np.minimum.accumulate(stress, axis=1)
    lasting = float(rise.min(axis=0).max())
    return lasting if lasting > _NOTABLE * np.abs(stress).max() else 0.0


def note_layer(layer: float, kind: str, name: str, notes: Notes) -> None:
    if layer and kind in PARAGRAPHS:
        notes.warnings.append(
            f"At {name} the stress is {layer / 1e6:.4g} MPa lower at the surface than beneath it, "
            f"all through the mission, as after peening. A {kind} gets no credit for that "
            f"({PARAGRAPHS[kind]}), but this result includes it. Give the stress without it."
        )
