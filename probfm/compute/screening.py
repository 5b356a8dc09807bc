"""Find the direct samples that cannot fail, so that they need not be grown.

A few harmless sizes per voxel, for ever more adverse materials, spare most samples even the drawing
of their place. Those that pass meet the bound of `probfm.fracture.screen` again, with their own
place and material.
"""

import math
from typing import NamedTuple

import numpy as np

from probfm.compute import inputs as i
from probfm.compute.choice import Choices, choose
from probfm.compute.problem import Problem
from probfm.compute.words import LENT, draw_flaw, voxel_words
from probfm.fea.voxels import tilted
from probfm.fracture.criterion import constant_lr
from probfm.fracture.load_bounds import LoadBounds
from probfm.fracture.model import EMBEDDED, Crack
from probfm.fracture.screen import Conditions, Screen, harmless_size, is_harmless, shape_bounds
from probfm.fracture.sites import Place, section_at, section_range
from probfm.numerics.arrays import Floats, Ints, Singles, Words
from probfm.numerics.compiled.jit import entry_kernel, hot_kernel
from probfm.numerics.compiled.prefetch import prefetch
from probfm.numerics.quantiles import draw, tail_of, varies

# A sample's level is the number of these that the most adverse of its factors' tails lies below.
_LEVELS = (0.25, 2.0**-4, 2.0**-8, 2.0**-14)
_LEVEL_WORDS = tuple(np.uint64(tail * 2.0**64) for tail in _LEVELS)
# The yield strength matters less, so every level allows for this tail of it.
_WEAK = _LEVELS[2]
_WEAK_WORD = np.uint64(_WEAK * 2.0**64)

_UPPER = np.uint64(1 << 63)
_NEITHER = np.uint64(2**64 - 1)
_CHUNK = 1 << 16
_AHEAD = 4


class QuickScreen(NamedTuple):
    bounds: Screen
    harmless: Singles  # (voxels, levels): no flaw fails whose longer semi-axis is less
    constant: Words  # for each input, all ones if it does not vary and else 0
    slenderest: float  # the most that a longer semi-axis is of a diameter


def quick_screen(problem: Problem, loads: LoadBounds) -> QuickScreen:
    model = problem.model
    aspects = problem.quantiles[i.ASPECT]
    bounds = Screen(shape_bounds(model.rules), loads)
    elongation = max(1 / aspects[0, 0], aspects[1, 0], 1.0)
    harmless = np.zeros((len(model.sites.corners), len(_LEVELS) + 1), dtype=np.float32)
    _find_harmless(problem, bounds, elongation, harmless)
    return QuickScreen(
        bounds,
        np.minimum.reduceat(harmless, problem.first_site[:-1]),
        np.where([varies(table) for table in problem.quantiles], np.uint64(0), _NEITHER),
        0.5 * math.sqrt(elongation),
    )


@entry_kernel
def _find_harmless(problem: Problem, bounds: Screen, elongation: float, harmless: Singles) -> None:
    """At the worst place of each site, with every factor at a level's tail of its bad side."""
    rules = problem.model.rules
    tables = problem.quantiles
    for site in range(len(harmless)):
        for level, tail in enumerate(_LEVELS):
            stress = draw(tables[i.STRESS], tail)
            strength = draw(tables[i.YIELD], -min(tail, _WEAK))
            worst = Conditions(
                site=site,
                section=section_range(problem.model.sites, site)[0],
                stress_factor=stress,
                toughness_factor=draw(tables[i.TOUGHNESS], -tail),
                yield_factor=strength,
                growth_factor=draw(tables[i.GROWTH], tail),
                lr=constant_lr(rules, stress, strength),
                elongation=elongation,
            )
            harmless[site, level] = harmless_size(rules, bounds, worst, float(problem.cycles[-1]))


def unscreened(
    problem: Problem, choices: Choices, screen: QuickScreen, start: int, stop: int, counts: Ints
) -> Ints:
    """The numbers of the samples that may fail. The others are counted by voxel."""
    listed = np.empty((2, _CHUNK), dtype=np.int64)
    limits = np.empty(_CHUNK)
    draws = np.empty(3 + len(i.INPUTS))
    found = []
    random = (problem.seed, problem.stream)
    sizes = problem.quantiles[i.SIZE]
    for first in range(start, max(stop, start + 1), _CHUNK):
        end = min(first + _CHUNK, stop)
        count = _shortlist(random, sizes, choices, screen, first, end, counts, listed, limits)
        count = _check(problem, screen.bounds, listed, limits[:count], counts, draws)
        found.append(listed[0, :count].copy())
    return np.concatenate(found)


@hot_kernel
def _level_of(tail: np.uint64) -> int:
    """`tail` is a probability times 2^64."""
    first, second, third, fourth = _LEVEL_WORDS
    return int(tail < first) + int(tail < second) + int(tail < third) + int(tail < fourth)


@entry_kernel
def _shortlist(
    random: tuple[int, int],
    diameters: Floats,
    choices: Choices,
    screen: QuickScreen,
    start: int,
    stop: int,
    counts: Ints,
    listed: Ints,
    limits: Floats,
) -> int:
    """List the number, voxel and harmless size of those that pass, with no branch on it."""
    constant = screen.constant
    passed = 0
    for sample in range(start, stop):
        words = voxel_words(random, sample)
        voxel = choose(choices, words[0])
        counts[voxel] += 1
        # A word is its own lower tail, and its upper one with the top bit flipped.
        worst = min(words[2] | constant[i.TOUGHNESS], (words[3] ^ _UPPER) | constant[i.GROWTH])
        strength = words[2] << LENT
        stress = words[3] << LENT
        strength = strength | constant[i.YIELD] if strength < _WEAK_WORD else _NEITHER
        worst = min(worst, strength, (stress ^ _UPPER) | constant[i.STRESS])
        harmless = screen.harmless[voxel, _level_of(worst)]
        listed[0, passed] = sample
        listed[1, passed] = voxel
        limits[passed] = harmless
        passed += int(screen.slenderest * draw(diameters, tail_of(words[1])) >= harmless)
    return passed


@hot_kernel
def _prefetch_site(problem: Problem, bounds: Screen, site: int) -> None:
    """Voxels are visited at random, so waiting for memory would take half of a flaw's time."""
    prefetch(problem.model.sites.corners, site, 5)
    prefetch(problem.model.sites.sections, site, 1)
    prefetch(bounds.loads.lines, site, 4)
    prefetch(bounds.loads.stresses, site, 4)


@entry_kernel
def _check(
    problem: Problem, bounds: Screen, listed: Ints, limits: Floats, counts: Ints, draws: Floats
) -> int:
    """Keep the listed samples that may fail on some plane, and take those off the counts."""
    rules = problem.model.rules
    tables = problem.quantiles
    uniforms = draws[:3]
    tails = draws[3:]
    kept = 0
    for entry in range(len(limits)):
        sample = listed[0, entry]
        voxel = listed[1, entry]
        ahead = listed[1, min(entry + _AHEAD, len(limits) - 1)]
        _prefetch_site(problem, bounds, problem.first_site[ahead])
        draw_flaw((problem.seed, problem.stream), tables, sample, uniforms, tails)
        aspect = draw(tables[i.ASPECT], tails[i.ASPECT])
        a = 0.5 * draw(tables[i.SIZE], tails[i.SIZE]) * math.sqrt(aspect)
        if max(a, a / aspect) < limits[entry]:
            continue
        for axis in range(3):
            uniforms[axis] = tilted(uniforms[axis], np.float64(problem.tilt[voxel, axis]))
        stress = draw(tables[i.STRESS], tails[i.STRESS])
        strength = draw(tables[i.YIELD], tails[i.YIELD])
        left = max(problem.cycles[-1] - draw(tables[i.NUCLEATION], tails[i.NUCLEATION]), 0.0)
        for site in range(problem.first_site[voxel], problem.first_site[voxel + 1]):
            place = Place(site, uniforms[0], uniforms[1], uniforms[2])
            own = Conditions(
                site=site,
                section=section_at(problem.model.sites, place),
                stress_factor=stress,
                toughness_factor=draw(tables[i.TOUGHNESS], tails[i.TOUGHNESS]),
                yield_factor=strength,
                growth_factor=draw(tables[i.GROWTH], tails[i.GROWTH]),
                lr=constant_lr(rules, stress, strength),
                elongation=max(aspect, 1.0 / aspect),
            )
            if not is_harmless(rules, bounds, own, Crack(EMBEDDED, a, a / aspect), left):
                listed[0, kept] = sample
                kept = kept + 1
                counts[voxel] -= 1
                break
    return kept
