"""Find the direct samples that cannot fail, so that they need not be grown.

The screen has two stages. The first compares a flaw's size with the harmless size of its voxel,
which is tabulated for several levels of ever more adverse inputs. Most samples end there, before
their place has been drawn. The second applies the bounding crack of `probfm.fracture.screen` with
the flaw's own place and inputs.
"""

import math
from typing import NamedTuple

import numpy as np

from probfm.compute import inputs as i
from probfm.compute.choice import Choices, choose
from probfm.compute.direct_draws import SHARED_BITS_SHIFT, draw_flaw, first_words
from probfm.compute.problem import Problem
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

# A sample's level is how many of these exceed the smallest adverse tail probability of its inputs.
_LEVELS = (0.25, 2.0**-4, 2.0**-8, 2.0**-14)
_LEVEL_WORDS = tuple(np.uint64(tail * 2.0**64) for tail in _LEVELS)
# The yield strength matters less, so every level allows for this tail of it.
_YIELD_TAIL = _LEVELS[2]
_YIELD_TAIL_WORD = np.uint64(_YIELD_TAIL * 2.0**64)

# The bounds allow for these inputs, or do not depend on them.
_BOUNDED_INPUTS = {
    i.TOUGHNESS,
    i.GROWTH,
    i.YIELD_SCATTER,
    i.ULTIMATE_SCATTER,
    i.MODULUS_SCATTER,
    i.STRESS,
    i.NUCLEATION,
    i.ASPECT,
    i.SIZE,
}

_SAMPLE, _VOXEL = range(2)  # the rows of a list of candidates
_TOP_BIT = np.uint64(1 << 63)
_ALL_ONES = np.uint64(2**64 - 1)
_CHUNK = 1 << 16
_PREFETCH_AHEAD = 4


class QuickScreen(NamedTuple):
    bounds: Screen
    harmless: Singles  # (voxels, levels): no flaw fails whose longer semi-axis is less
    constant: Words  # for each input, all ones if it does not vary and else 0
    longest_semi_axis: float  # the most that it can be, over the diameter


def quick_screen(problem: Problem, loads: LoadBounds) -> QuickScreen | None:
    """None if the problem uses an input that the bounds do not allow for. All is then grown."""
    for which, entry in enumerate(i.INPUTS):
        if which not in _BOUNDED_INPUTS and (problem.quantiles[which] != entry.default).any():
            return None
    model = problem.model
    aspects = problem.quantiles[i.ASPECT]
    bounds = Screen(shape_bounds(model.rules), loads)
    least_aspect, most_aspect = aspects[:, 0]
    elongation = max(1 / least_aspect, most_aspect, 1.0)
    harmless = np.zeros((len(model.sites.corners), len(_LEVELS) + 1), dtype=np.float32)
    _find_harmless(problem, bounds, elongation, harmless)
    return QuickScreen(
        bounds=bounds,
        harmless=np.minimum.reduceat(harmless, problem.first_site[:-1]),
        constant=np.where([varies(table) for table in problem.quantiles], np.uint64(0), _ALL_ONES),
        longest_semi_axis=0.5 * math.sqrt(elongation),
    )


@entry_kernel
def _find_harmless(problem: Problem, bounds: Screen, elongation: float, harmless: Singles) -> None:
    """The harmless size at the worst place of each site, with every factor at a level's tail."""
    rules = problem.model.rules
    tables = problem.quantiles
    for site in range(len(harmless)):
        for level, tail in enumerate(_LEVELS):
            stress = draw(tables[i.STRESS], tail)
            strength = draw(tables[i.YIELD_SCATTER], -min(tail, _YIELD_TAIL))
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
    problem: Problem,
    choices: Choices,
    screen: QuickScreen,
    start: int,
    stop: int,
    voxel_counts: Ints,
) -> Ints:
    """The numbers of the samples that may fail. The others are added to `voxel_counts`."""
    candidates = np.empty((2, _CHUNK), dtype=np.int64)
    limits = np.empty(_CHUNK)
    draws = np.empty(3 + len(i.INPUTS))
    numbers = []
    random = (problem.seed, problem.stream)
    sizes = problem.quantiles[i.SIZE]
    for first in range(start, max(stop, start + 1), _CHUNK):
        end = min(first + _CHUNK, stop)
        count = _first_stage(
            random, sizes, choices, screen, first, end, voxel_counts, candidates, limits
        )
        count = _second_stage(
            problem, screen.bounds, candidates, limits[:count], voxel_counts, draws
        )
        numbers.append(candidates[_SAMPLE, :count].copy())
    return np.concatenate(numbers)


@hot_kernel
def _level_of(tail: np.uint64) -> int:
    """`tail` is a probability times 2^64."""
    first, second, third, fourth = _LEVEL_WORDS
    return int(tail < first) + int(tail < second) + int(tail < third) + int(tail < fourth)


@entry_kernel
def _first_stage(
    random: tuple[int, int],
    diameters: Floats,
    choices: Choices,
    screen: QuickScreen,
    start: int,
    stop: int,
    voxel_counts: Ints,
    candidates: Ints,
    limits: Floats,
) -> int:
    """Count all samples by voxel, and list those that are not below their harmless size.

    Returns how many there are. `limits` gets their harmless sizes. Every sample is written to the
    list and only a candidate is kept, which saves a branch.
    """
    constant = screen.constant
    passed = 0
    for sample in range(start, stop):
        voxel_word, size_word, toughness_word, growth_word = first_words(random, sample)
        voxel = choose(choices, voxel_word)
        voxel_counts[voxel] += 1
        # Up to one half, a word is its input's lower tail probability times 2^64. With the top bit
        # flipped it is the upper one.
        worst = min(
            toughness_word | constant[i.TOUGHNESS], (growth_word ^ _TOP_BIT) | constant[i.GROWTH]
        )
        strength = toughness_word << SHARED_BITS_SHIFT
        stress = growth_word << SHARED_BITS_SHIFT
        strength = (
            strength | constant[i.YIELD_SCATTER] if strength < _YIELD_TAIL_WORD else _ALL_ONES
        )
        worst = min(worst, strength, (stress ^ _TOP_BIT) | constant[i.STRESS])
        harmless = screen.harmless[voxel, _level_of(worst)]
        candidates[_SAMPLE, passed] = sample
        candidates[_VOXEL, passed] = voxel
        limits[passed] = harmless
        passed += int(screen.longest_semi_axis * draw(diameters, tail_of(size_word)) >= harmless)
    return passed


@hot_kernel
def _prefetch_site(problem: Problem, bounds: Screen, site: int) -> None:
    """Voxels are visited at random, so waiting for memory would take half of a flaw's time."""
    prefetch(problem.model.sites.corners, site, 5)
    prefetch(problem.model.sites.sections, site, 1)
    prefetch(bounds.loads.integrals, site, 4)
    prefetch(bounds.loads.stresses, site, 4)


@entry_kernel
def _second_stage(
    problem: Problem,
    bounds: Screen,
    candidates: Ints,
    limits: Floats,
    voxel_counts: Ints,
    draws: Floats,
) -> int:
    """Keep the candidates that may fail on some crack plane, and return how many there are.

    They are taken off `voxel_counts`, since they are counted when they have been grown.
    """
    rules = problem.model.rules
    tables = problem.quantiles
    uniforms = draws[:3]
    tails = draws[3:]
    kept = 0
    for entry in range(len(limits)):
        sample = candidates[_SAMPLE, entry]
        voxel = candidates[_VOXEL, entry]
        ahead = candidates[_VOXEL, min(entry + _PREFETCH_AHEAD, len(limits) - 1)]
        _prefetch_site(problem, bounds, problem.first_site[ahead])
        draw_flaw((problem.seed, problem.stream), tables, sample, uniforms, tails)
        aspect = draw(tables[i.ASPECT], tails[i.ASPECT])
        a = 0.5 * draw(tables[i.SIZE], tails[i.SIZE]) * math.sqrt(aspect)
        if max(a, a / aspect) < limits[entry]:
            continue
        for axis in range(3):
            uniforms[axis] = tilted(uniforms[axis], np.float64(problem.tilt[voxel, axis]))
        stress = draw(tables[i.STRESS], tails[i.STRESS])
        strength = draw(tables[i.YIELD_SCATTER], tails[i.YIELD_SCATTER])
        cycles_left = max(problem.cycles[-1] - draw(tables[i.NUCLEATION], tails[i.NUCLEATION]), 0.0)
        for site in range(problem.first_site[voxel], problem.first_site[voxel + 1]):
            place = Place(site, uniforms[0], uniforms[1], uniforms[2])
            conditions = Conditions(
                site=site,
                section=section_at(problem.model.sites, place),
                stress_factor=stress,
                toughness_factor=draw(tables[i.TOUGHNESS], tails[i.TOUGHNESS]),
                yield_factor=strength,
                growth_factor=draw(tables[i.GROWTH], tails[i.GROWTH]),
                lr=constant_lr(rules, stress, strength),
                elongation=max(aspect, 1.0 / aspect),
            )
            if not is_harmless(
                rules, bounds, conditions, Crack(EMBEDDED, a, a / aspect), cycles_left
            ):
                candidates[_SAMPLE, kept] = sample
                kept = kept + 1
                voxel_counts[voxel] -= 1
                break
    return kept
