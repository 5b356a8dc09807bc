"""Which points are at the same place."""

import numpy as np

from probfm.numerics.arrays import Floats, Ints, Words

_ROUNDING = 2e-6  # of the largest coordinate; text often has six digits


def tolerance(points: Floats) -> float:
    return _ROUNDING * float(np.abs(points).max(initial=0)) or 1.0


def hashed(numbers: Ints) -> Words:
    """Hash numbers by SplitMix64, so that sums of hashes agree only for the same numbers."""
    words = numbers.astype(np.uint64) + np.uint64(0x9E3779B97F4A7C15)
    words = (words ^ (words >> 30)) * np.uint64(0xBF58476D1CE4E5B9)
    words = (words ^ (words >> 27)) * np.uint64(0x94D049BB133111EB)
    return np.asarray(words ^ (words >> 31), dtype=np.uint64)


def classes(*columns: Ints) -> Ints:
    """A number from 0 for each row, the same for rows that agree in all columns."""
    keys = np.zeros(len(columns[0]), dtype=np.int64)
    for column in columns:
        keys = hashed(keys + column).view(np.int64)
    return np.unique(keys, return_inverse=True)[1]


def places_of(points: Floats) -> Ints:
    """A number for each point, the same for those that coincide."""
    from scipy.sparse import coo_array  # slow to import
    from scipy.sparse.csgraph import connected_components
    from scipy.spatial import cKDTree

    reach = tolerance(points)
    copies = classes(*np.rint(points / (reach / 16)).astype(np.int64).T)
    distinct = np.empty((copies.max() + 1, 3))
    distinct[copies] = points
    pairs = cKDTree(distinct, balanced_tree=False).query_pairs(reach, output_type="ndarray")
    links = coo_array((np.ones(len(pairs)), tuple(pairs.T)), shape=(len(distinct),) * 2)
    return connected_components(links, directed=False)[1][copies].astype(np.int64)


def found_among(points: Floats, others: Floats) -> Ints:
    """The row of `others` at which each point lies, or -1."""
    from scipy.spatial import cKDTree  # slow to import

    points = np.nan_to_num(points, posinf=0, neginf=0)
    others = np.nan_to_num(others, posinf=0, neginf=0)
    tree = cKDTree(others, balanced_tree=False)
    rows = tree.query(points, distance_upper_bound=tolerance(others))[1]
    return np.where(rows < len(others), rows, -1)
