"""The five examples of AC 33.70-3, appendix B, under each change that might explain their gap.

`python scripts/verification_tables.py hard-alpha-causes` writes the table into the manual. The
cracks of a model are grown once, and each example's inspection is then applied to them.
"""

import itertools
import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from probfm.analyses.volume.analysis import VolumeAnalysis
from probfm.analyses.volume.setup import build_problem
from probfm.analyses.volume.zones import zone_at
from probfm.compute.engine import Engine
from probfm.compute.escapes import Paths, escapes
from probfm.compute.quadrature import NODES, Quadrature
from probfm.inspection.schedule import Inspection, schedule
from probfm.io.deck.inspection import constant_pod
from probfm.io.deck.reader import read_deck, varied
from probfm.io.deck.volume import VolumeDeck
from probfm.numerics.arrays import Floats
from probfm.shipped import shipped

DECK = shipped("testcases") / "titanium-ring-opportunities.yaml"
# The events per cycle that the circular prints, without inspection and for each example.
PRINTED_UNINSPECTED = 1.9e-9
PRINTED = np.array([1.3e-9, 9.9e-10, 1.2e-9, 8.3e-10, 1.0e-9])

_LIFE = 20_000
_CHUNK = 2048
_NODE_STEP, _LAST_NODE = 10, 12_000  # down to a chance of 6e-6, beyond the end of the curve
_DRAWS = 64  # of the time of inspection, for each node

# The zones are rebuilt from the volumes of Table A-2, for half of the ring. Lengths are in metres.
_BORE = 0.3
_RIM = 0.425
_MIDDLE = 0.05
_SKIN = 0.5e-3
_LAYER = 3e-3
_FACE_VOLUMES = np.array([16.1, 20.1, 24.2, 29.2, 34.9, 18.8])  # zones 7 to 2, in cm³
_BORE_LAYERS = (0.301, 0.302, 0.3045, 0.3063)  # the outer radii of zones 15.2e to 15.2b
_INSIDE = 1e-5  # how far within a zone a crack on its border is put


class Cracks(NamedTuple):
    paths: Paths
    rates: Floats  # the events per cycle that each life stands for


class Risk(NamedTuple):
    uninspected: float  # events per cycle
    remaining_shares: Floats  # of those events, under each inspection


class Zone(NamedTuple):
    """A rectangle of the ring's section, between two radii and two distances from the side face."""

    inner: float
    outer: float
    near: float
    far: float


def ring(*settings: str) -> VolumeAnalysis:
    deck, source = read_deck(DECK, settings)
    assert isinstance(deck, VolumeDeck)
    return VolumeAnalysis(deck, source)


def examples() -> list[Inspection]:
    """The inspection of each of the five examples."""
    deck, source = read_deck(DECK, [])
    assert isinstance(deck, VolumeDeck) and deck.study
    decks = [deck, *(varied(source, at, changes)[0] for _, at, changes in deck.study.cases())]
    return [case.inspections[0].build(_LIFE) for case in decks if isinstance(case, VolumeDeck)]


def sampled(analysis: VolumeAnalysis, samples: int) -> Iterator[Cracks]:
    """The cracks that probfm's own sampler draws and grows, in batches."""
    analysis.sampler(Engine())
    scale = analysis.zones[0].flaws / samples / _LIFE
    for first in range(0, samples, _CHUNK):
        batch = analysis.samplers[0].simulate(np.arange(first, min(first + _CHUNK, samples)))
        failures = batch.failures
        weights = failures.weights * failures.scales[:, None] * np.isfinite(failures.lives)
        yield Cracks(batch.paths, scale * weights)


def zones() -> Iterator[Zone]:
    shares = np.append(0, _FACE_VOLUMES.cumsum()) / _FACE_VOLUMES.sum()
    borders = np.sqrt(_BORE**2 + (_RIM**2 - _BORE**2) * shares).clip(_BORE + _SKIN, _RIM - _SKIN)
    for inner in (_BORE, _RIM - _SKIN):
        yield Zone(inner, inner + _SKIN, 0.0, _SKIN)
        yield Zone(inner, inner + _SKIN, _SKIN, _MIDDLE)
    for band, (inner, outer) in enumerate(itertools.pairwise(borders)):
        yield Zone(inner, outer, 0.0, _SKIN)
        has_layer = band < 4
        if has_layer:
            yield Zone(inner, outer, _SKIN, _LAYER)
        for radii in itertools.pairwise([inner, *(_BORE_LAYERS if band == 0 else ()), outer]):
            yield Zone(*radii, _LAYER if has_layer else _SKIN, _MIDDLE)


def at_centre(zone: Zone) -> list[float]:
    return [(zone.inner + zone.outer) / 2, (zone.near + zone.far) / 2]


def at_highest_stress(zone: Zone) -> list[float]:
    """The zone's inner radius, in mid-thickness if the zone reaches that far."""
    return [zone.inner + _INSIDE, _MIDDLE if zone.far == _MIDDLE else zone.near + _INSIDE]


def at_shortest_life(zone: Zone) -> list[float]:
    return [zone.inner + _INSIDE, zone.near + _INSIDE]


def cracks_in_zones(
    analysis: VolumeAnalysis, place: Callable[[Zone], list[float]]
) -> Iterator[Cracks]:
    """All the anomalies of a zone lie at one place in it (A.3.1.3)."""
    for zone in zones():
        point = np.array(place(zone))
        whole, voxel = zone_at(analysis.zones, analysis.prepared, point, analysis.source, ())
        flaws = whole.population
        voxel_sites = whole.modeller.as_in_deck(voxel)
        plan = schedule(examples()[:1])
        problem = build_problem(
            whole.deck, voxel_sites, np.ones(1), flaws.diameter, analysis.cycles, plan
        )
        batch = Quadrature(problem).simulate(np.arange(_NODE_STEP // 2, _LAST_NODE, _NODE_STEP))
        volume = 2 * math.pi * (zone.outer**2 - zone.inner**2) * (zone.far - zone.near)
        weights = batch.failures.weights * np.isfinite(batch.failures.lives) * _NODE_STEP / NODES
        for draw in range(_DRAWS):
            paths = batch.paths._replace(keys=batch.paths.keys + draw * NODES)
            yield Cracks(paths, flaws.density * volume * weights / _DRAWS / _LIFE)


def never_bursting(cracks: Iterator[Cracks]) -> Iterator[Cracks]:
    """The cracks, changed so that each waits at its critical size until the end of the life."""
    for paths, rates in cracks:
        yield Cracks(paths._replace(lives=np.where(rates > 0, float(_LIFE), np.inf)), rates)


def twice_as_sensitive(entry: Inspection) -> Inspection:
    return replace(entry, pod=replace(entry.pod, sizes=entry.pod.sizes / 2))


def perfect(entry: Inspection) -> Inspection:
    return replace(entry, pod=constant_pod(1.0))


def judged(cracks: Iterator[Cracks], inspections: list[Inspection]) -> Risk:
    """The risk of these cracks without inspection, and under each of the inspections alone."""
    schedules = [schedule([inspection]) for inspection in inspections]
    total = 0.0
    remaining = np.zeros(len(schedules))
    for paths, rates in cracks:
        total += rates.sum()
        remaining += [(rates * escapes(one, paths)).sum() for one in schedules]
    return Risk(uninspected=total, remaining_shares=remaining / total)


def risks_by_model(samples: int = 1 << 17) -> Iterator[tuple[str, Risk]]:
    """The circular's risks and probfm's, and then probfm's with one change at a time."""
    inspections = examples()
    shipped_ring = ring()
    yield "the circular", Risk(PRINTED_UNINSPECTED, PRINTED / PRINTED_UNINSPECTED)
    yield "probfm", judged(sampled(shipped_ring, samples), inspections)
    for name, place in (
        ("the circular's zones, with all cracks at each zone's centre", at_centre),
        ("the same at its highest stress, in mid-thickness if it reaches that", at_highest_stress),
        ("the same at its highest stress and least depth", at_shortest_life),
    ):
        yield name, judged(cracks_in_zones(shipped_ring, place), inspections)
    for name, setting in (
        ("the `constant_area` transition", "fracture.transition=constant_area"),
        ("cracks that stay circular, by `shape: fixed`", "fracture.shape=fixed"),
        ("the exceedance curve extrapolated", "flaws.exceedance.extrapolate=true"),
    ):
        yield name, judged(sampled(ring(setting), samples), inspections)
    for name, change in (
        ("the POD of a crack of twice the area", twice_as_sensitive),
        ("a POD of 1 for every crack", perfect),
    ):
        yield name, judged(sampled(shipped_ring, samples), list(map(change, inspections)))
    waiting = never_bursting(sampled(shipped_ring, samples))
    yield "credit even for a crack that has already burst", judged(waiting, inspections)
