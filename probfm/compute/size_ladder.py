"""A flaw's size in cells, with the chance of failure in each, given a guess at the limiting size.

The guess is a logarithm ℓ with a blur b: a flaw of size d fails with the chance Φ((ln d − ℓ) / b).
The cells are even steps of the size's normal score, so any distribution will do, with jumps or not.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from probfm.fracture.model import LONGEST
from probfm.numerics.arrays import Floats, Ints
from probfm.numerics.compiled.jit import entry_kernel
from probfm.numerics.lookup import last_at_or_below
from probfm.numerics.quantiles import draw_many, upper_tails

_EDGES = np.concatenate([[-3.0, -2.5, -2.0, -1.5, -1.0], np.arange(-0.5, 9.01, 0.125)])
_LARGER = np.concatenate([[1.0], ndtr(-_EDGES), [0.0]])  # the chance of a flaw beyond each edge
_CHANCES = -np.diff(_LARGER)
_SCORES = np.append(_EDGES - 0.06, _EDGES[-1])
_WIDTHS = np.diff(_EDGES, prepend=-4.0, append=9.1)

_BLURS = 0.02 * 1.5 ** np.arange(13)
_GUESSES = 128  # for each blur
_SMALLEST = 1e-7  # metres

# This share of the draws is spread widely about the others, in case the guess is wrong.
_WIDE_SHARE = 0.15
_WIDE_SCALE = 0.5


class Outlook(NamedTuple):
    """The chance of failure, and the mean and variance among the failures of the blur's score."""

    chance: Floats
    score: Floats
    variance: Floats


class Aim(NamedTuple):
    """A guess at the limiting size, and another from which a share of sizes is drawn."""

    guess: Floats
    blur: Floats
    other: Floats
    other_blur: Floats
    other_share: Floats


class SizeLadder(NamedTuple):
    """The tables have a row for each blur and guess."""

    smallest: float  # the logarithms of the sizes at its ends
    largest: float
    outlooks: Floats  # (3, rows), with the chance as its logarithm
    cumulative: Floats  # (rows + 1, edges): of the cells to be drawn, and last of the true ones

    def _positions(self, guess: Floats, level: Ints) -> Floats:
        first, last = _ends(self.smallest, self.largest, _BLURS[level])
        return level * _GUESSES + ((guess - first) / (last - first)).clip(0, 1 - 1e-9) * (
            _GUESSES - 1
        )

    def outlook(self, guess: Floats, blur: Floats) -> Outlook:
        levels = _levels(blur)
        found = np.zeros((3, *guess.shape))
        lower = levels.astype(np.int64)
        for level, weight in ((lower, lower + 1 - levels), (lower + 1, levels - lower)):
            position = self._positions(guess, level)
            row = position.astype(np.int64)
            for own, table in zip(found, self.outlooks, strict=True):
                below = table[row]
                own += weight * (below + (position - row) * (table[row + 1] - below))
        return Outlook(np.exp(found[0]), found[1], found[2])

    def _rows(self, guess: Floats, blur: Floats) -> Ints:
        levels = np.rint(_levels(blur)).astype(np.int64)
        return np.rint(self._positions(guess, levels)).astype(np.int64)

    def draw(self, aim: Aim, uniforms: Floats, plain: Ints) -> tuple[Floats, Floats]:
        """The tails of the sizes, and the density of aimed ones there over the true density.

        The `plain` samples are drawn as flaws occur.
        """
        first = self._rows(aim.guess, aim.blur)
        second = self._rows(aim.other, aim.other_blur)
        takes_other = uniforms < aim.other_share
        rows = np.stack([np.where(takes_other, second, first), first, second])
        within = np.where(takes_other, aim.other_share, 1 - aim.other_share)
        own = (uniforms - aim.other_share * ~takes_other) / within
        rows[0, plain], own[plain] = len(self.cumulative) - 1, uniforms[plain]
        found = np.empty((3, len(uniforms)))
        _draw(self.cumulative, rows, own, found)
        return upper_tails(found[0]), found[1] + aim.other_share * (found[2] - found[1])


def _levels(blur: Floats) -> Floats:
    steps = np.log(np.maximum(blur, _BLURS[0]) / _BLURS[0]) / np.log(_BLURS[1] / _BLURS[0])
    return np.minimum(steps, len(_BLURS) - 1 - 1e-9)


def _ends(smallest: float, largest: float, blur: Floats) -> tuple[Floats, Floats]:
    return smallest - 3 * blur, largest + 9 * blur


def size_ladder(quantiles: Floats) -> SizeLadder:
    sizes = np.log(draw_many(quantiles, upper_tails(ndtr(-_SCORES))).clip(_SMALLEST, LONGEST))
    guesses = np.linspace(*_ends(sizes[0], sizes[-1], _BLURS), _GUESSES).T
    needed = ((guesses[..., None] - sizes) / _BLURS[:, None, None]).reshape(-1, len(sizes))
    needed = needed.clip(-9, 20)
    failing = _CHANCES * ndtr(-needed)
    density = _CHANCES * np.exp(-0.5 * needed**2)
    chance = failing.sum(axis=1)
    score, square = (
        own.sum(axis=1) / chance / np.sqrt(2 * np.pi) for own in (density, density * needed)
    )

    failing /= chance[:, None]
    away = np.exp(-np.abs(_SCORES - (failing * _SCORES).sum(axis=1, keepdims=True)) / _WIDE_SCALE)
    wide = _WIDTHS * away / (1 + away) ** 2
    aimed = failing + _WIDE_SHARE * (wide / wide.sum(axis=1, keepdims=True) - failing)
    cumulative = np.pad(np.vstack([aimed, _CHANCES]).cumsum(axis=1), ((0, 0), (1, 0)))
    outlooks = np.stack([np.log(chance), score, 1 + square - score**2])
    return SizeLadder(sizes[0], sizes[-1], outlooks, cumulative / cumulative[:, -1:])


@entry_kernel
def _draw(cumulative: Floats, rows: Ints, uniforms: Floats, out: Floats) -> None:
    """Draw by the first of each sample's `rows`, and find the density there by each other one."""
    for index in range(len(uniforms)):
        drawn = cumulative[rows[0, index]]
        uniform = uniforms[index]
        cell = last_at_or_below(drawn[:-1], uniform)
        within = (uniform - drawn[cell]) / (drawn[cell + 1] - drawn[cell])
        out[0, index] = _LARGER[cell] - within * _CHANCES[cell]
        for which in range(1, len(rows)):
            aimed = cumulative[rows[which, index]]
            out[which, index] = (aimed[cell + 1] - aimed[cell]) / _CHANCES[cell]
