"""Write the many steps of a mission as sums of a few fields."""

import numpy as np

from probfm.arrays import Floats

TOLERANCE = 2e-4  # of the largest value
_CHUNK = 1 << 21  # values at a time


def few_fields(values: Floats, tolerance: float = TOLERANCE) -> tuple[Floats, Floats]:
    """From (places, steps), the fields (places, fields) and their factors (steps, fields).

    These are the leading singular vectors, as few as give every value within the tolerance. A step
    that is zero everywhere has factors of exactly zero.
    """
    largest = max(float(values.max()), -float(values.min()))
    if values.shape[1] > values.shape[0]:
        vectors = np.linalg.svd(values, full_matrices=False)[2].T
    else:
        vectors = np.linalg.eigh(values.T @ values)[1][:, ::-1]
    count, rows = 1, max(_CHUNK // values.shape[1], 1)
    for start in range(0, len(values), rows):
        part = values[start : start + rows]
        rest = part - part @ vectors[:, :count] @ vectors[:, :count].T
        while count < vectors.shape[1] and np.abs(rest).max() > tolerance * largest:
            rest -= np.outer(rest @ vectors[:, count], vectors[:, count])
            count += 1
    factors = np.ascontiguousarray(vectors[:, :count] * np.reshape(values.any(axis=0), (-1, 1)))
    return values @ factors, factors
