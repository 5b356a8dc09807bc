"""Samples with run-outs: tests that were stopped before they failed.

Each sample lies along the last axis, ascending, with a failure before a run-out of the same value.
"""

import numpy as np

from probfm.numerics.arrays import Flags, Floats


def in_order(values: Floats, run_out: Flags) -> tuple[Floats, Flags]:
    order = np.lexsort((run_out, values))
    return np.take_along_axis(values, order, -1), np.take_along_axis(run_out, order, -1)


def failed_share(run_out: Flags) -> Floats:
    """The estimate of the distribution function just after each value (Kaplan and Meier 1958).

        F_i = 1 − Π (1 − 1 / n_j)

    The product is over the failures j up to value i, and n_j tests were still running before each.
    """
    at_risk = np.arange(run_out.shape[-1], 0, -1)
    return 1 - np.cumprod(1 - ~run_out / at_risk, axis=-1)


def plotting_positions(run_out: Flags) -> Floats:
    """The middle of each step of `failed_share`, which is (i − ½) / n without run-outs."""
    after = failed_share(run_out)
    return after - np.diff(after, prepend=0.0) / 2


def drawn_stops(
    values: Floats, run_out: Flags, samples: int, random: np.random.Generator
) -> Floats:
    """Where each test would be stopped if the whole series were repeated.

    A run-out keeps its own stop. A failure draws one of the later stops, by their Kaplan-Meier
    estimate: the conditional bootstrap of Davison and Hinkley (1997).
    """
    stopped = failed_share(~run_out)
    drawn = stopped + (1 - stopped) * random.random((samples, len(values)))
    stops = np.append(values, np.inf)[np.searchsorted(stopped, drawn, side="right")]
    return np.where(run_out, values, stops)


def distances(below: Floats, above: Floats, run_out: Flags) -> Floats:
    """The Kolmogorov-Smirnov and Anderson-Darling statistics, as far as the tests went.

    `below` is the fitted distribution function u at each value, and `above` is 1 − u. With c for
    Kaplan and Meier's estimate, they are max |c − u| and n ∫ (c − u)² / (u (1 − u)) du. Without
    run-outs these are the usual statistics.
    """
    after = failed_share(run_out)
    before = after - np.diff(after, prepend=0.0)
    ks = np.maximum(np.abs(after - below), np.abs(before - below)).max(axis=-1)
    log_below, log_above = (np.log(np.maximum(x, 1e-300)) for x in (below, above))
    pieces = before**2 * np.diff(log_below, prepend=0.0)
    pieces -= (1 - before) ** 2 * np.diff(log_above, prepend=0.0)
    tail = np.where(run_out[..., -1], 0.0, -log_below[..., -1] - above[..., -1])
    integral = pieces.sum(axis=-1) - below[..., -1] + tail
    return np.array([ks, run_out.shape[-1] * integral])
