"""The directions from which the search for a crack's plane starts."""

import numpy as np

from probfm.fea.critical import step_peaks
from probfm.fea.tensors import as_matrices
from probfm.numerics.arrays import Floats


def trial_normals(stress: Floats, toughness: Floats) -> Floats:
    """Return nine unit normals at each place, from tensors (places, steps, 6) and the toughness.

    They are the principal directions of three tensors: the stress at the step with the highest
    ratio of stress to toughness, the largest change from that step, and the sum of the squared
    changes from each step to the next.
    """
    places = np.arange(len(stress))
    worst = stress[places, (step_peaks(stress) / toughness).argmax(axis=1)]
    change = stress - worst[:, None]
    largest = change[places, (change**2 @ [1, 1, 1, 2, 2, 2]).argmax(axis=1)]
    steps = as_matrices(stress - np.roll(stress, 1, axis=1)).reshape(len(stress), -1, 3)
    tensors = [as_matrices(worst), as_matrices(largest), steps.swapaxes(1, 2) @ steps]
    vectors = np.linalg.eigh(np.stack(tensors, axis=1))[1][..., ::-1]
    return vectors.swapaxes(2, 3).reshape(-1, 9, 3)
