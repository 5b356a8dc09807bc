"""Where a deck's `regions` lie, and how errors and notes name them."""

import math
from collections.abc import Iterator
from contextlib import contextmanager

from probfm.fea.mesh import members_of
from probfm.fea.model import FeModel
from probfm.fea.regions import Extent, OverlapError, Regions
from probfm.io.deck.reader import Source
from probfm.io.deck.values import AXES
from probfm.io.deck.volume import REST, VolumeDeck
from probfm.io.result import Notes


def rotation_axis(deck: VolumeDeck) -> int:
    """The index of the axis of rotation, which is y unless the deck names another."""
    fe = deck.component.fe
    return AXES.index(fe.axis if fe and fe.axis else "y")


def regions_of(deck: VolumeDeck, model: FeModel) -> Regions:
    extents = []
    for region in deck.regions or []:
        sets = region.element_sets
        low, high = region.radius or (0.0, math.inf)
        elements = members_of(model.name, model.sets, sets, "element_sets") if sets else None
        extents.append(Extent(elements, (low, high)))
    return Regions(tuple(extents), rotation_axis(deck))


def region_name(deck: VolumeDeck, index: int) -> str:
    return [*(region.name for region in deck.regions or []), REST][index]


@contextmanager
def overlaps_refused(deck: VolumeDeck, source: Source) -> Iterator[None]:
    try:
        yield
    except OverlapError as overlap:
        other = region_name(deck, overlap.first)
        problem = f"overlaps '{other}' in element {overlap.element}; give each place one region"
        source.refuse([(("regions", overlap.second), problem)])


def region_source(deck: VolumeDeck, source: Source, index: int) -> Source:
    """A source that reports errors in `deck.in_region(index)` at the region's own keys."""
    for region in (deck.regions or [])[index : index + 1]:
        keys = tuple(key for key in ("material", "flaws") if getattr(region, key) is not None)
        return source.within(("regions", index), keys)
    return source


@contextmanager
def noted(deck: VolumeDeck, index: int, key: str, notes: Notes) -> Iterator[Notes]:
    """Collect notes on a region's material or flaws, and name the region if it sets that key."""
    yield (collected := Notes())
    is_own = any(getattr(r, key) is not None for r in (deck.regions or [])[index : index + 1])
    prefix = f"Region {region_name(deck, index)}: " * is_own
    for kind, lines in vars(collected).items():
        known = getattr(notes, kind)
        known.extend(prefix + line for line in lines if prefix + line not in known)
