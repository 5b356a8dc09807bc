"""Write the many steps of a mission as sums of a few fields."""

from collections.abc import Iterator

import numpy as np

from probfm.numerics.arrays import Floats

TOLERANCE = 2e-4  # of the largest value
_CHUNK = 1 << 21  # values at a time
_FIRST_SKETCH = 64  # vectors


def few_fields(values: Floats, tolerance: float = TOLERANCE) -> tuple[Floats, Floats]:
    """Factor `values`, (places, steps), into fields (places, k) and their factors (steps, k).

    This is a truncated singular value decomposition, with the least k that gives every value within
    the tolerance. A step that is zero everywhere has factors of exactly zero.
    """
    largest = max(float(values.max()), -float(values.min()))
    for vectors in _leading_vectors(values):
        count = _needed(values, vectors, tolerance * largest)
        if count < vectors.shape[1]:
            break
    factors = np.ascontiguousarray(vectors[:, :count] * np.reshape(values.any(axis=0), (-1, 1)))
    return values @ factors, factors


def _leading_vectors(values: Floats) -> Iterator[Floats]:
    """Yield ever more of the right singular vectors, and at last all of them.

    A full decomposition costs the cube of the number of steps. The leading vectors are found sooner
    in the span of a few random combinations of the places' histories (a randomised range finder).
    """
    size = _FIRST_SKETCH
    random = np.random.default_rng(0)
    while 4 * size < min(values.shape):
        mixtures = values @ random.standard_normal((values.shape[1], size))
        basis = np.linalg.qr(values.T @ mixtures)[0]
        yield basis @ _all_vectors(values @ basis)[:, : size // 2]
        size *= 4
    yield _all_vectors(values)


def _all_vectors(values: Floats) -> Floats:
    if values.shape[1] > values.shape[0]:
        return np.linalg.svd(values, full_matrices=False)[2].T
    return np.linalg.eigh(values.T @ values)[1][:, ::-1]


def _needed(values: Floats, vectors: Floats, error: float) -> int:
    """How many of the vectors give every value within the error, or else their number."""
    count = 1
    rows = max(_CHUNK // values.shape[1], 1)
    for start in range(0, len(values), rows):
        part = values[start : start + rows]
        rest = part - part @ vectors[:, :count] @ vectors[:, :count].T
        while count < vectors.shape[1] and np.abs(rest).max() > error:
            rest -= np.outer(rest @ vectors[:, count], vectors[:, count])
            count += 1
    return count
