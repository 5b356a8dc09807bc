"""The cracks for which K is tabulated."""

from dataclasses import replace

import numpy as np

from cracked.front import Case, uniform
from cracked.geometry import Block, Crack, HoledPlate
from cracked.mesh import Stress

BLOCK = Block(thickness=40, width=120, height=120)
PLATE = HoledPlate(radius=6, ligament=54, gauge=20)
SMALL_HOLE = HoledPlate(radius=3, ligament=36, gauge=14)
REMOTE = 200.0  # MPa on the plate's ends
PEAK = 500.0  # MPa in the block


def hole_cases(ligament: Stress) -> list[Case]:
    """`ligament` is the uncracked stress against the distances from the bore and from a face."""
    plate = f"in a square plate under a remote {REMOTE:g} MPa"
    bore = [
        Case(
            f"bore-a{a:g}-c{c:g}",
            f"A single surface crack midway along the bore of a hole {plate}.",
            PLATE,
            Crack("surface", a, c, y=PLATE.gauge / 2),
            ligament,
        )
        for a, c in [(0.6, 0.6), (0.6, 1.2), (1.5, 1.5), (2.4, 1.2), (3, 6), (4.8, 4.8), (4.8, 2.4)]
    ]
    corner = [
        Case(
            f"hole-corner-a{a:g}-c{c:g}",
            f"A single corner crack at a hole {plate}.",
            PLATE,
            Crack("corner", a, c),
            ligament,
            mirrored=False,
        )
        for a, c in [(1.5, 3), (2, 2), (3, 1.5)]
    ]
    face = [
        Case(
            f"hole-face-a{a:g}-c{c:g}",
            f"A single surface crack on the face, ending {y - c:g} mm from a hole {plate}.",
            replace(PLATE, radial=1),
            Crack("surface", a, c, y=y),
            lambda x, y: ligament(y, x),
            mirrored=False,
        )
        for a, c, y in [(1.5, 1.5, 3), (1.5, 3, 4)]
    ]
    return [*bore, *corner, *face]


def small_hole_cases(ligament: Stress) -> list[Case]:
    """These were solved after the model's rule for curved bores was fixed, to test that rule."""
    cracks = [
        *(
            Crack("surface", a, c, y=SMALL_HOLE.gauge / 2)
            for a, c in [(0.5, 2), (1, 1.4), (3.6, 3)]
        ),
        *(Crack("corner", a, c) for a, c in [(0.8, 0.8), (2.4, 3)]),
    ]
    return [
        Case(
            f"small-hole-{crack.kind}-a{crack.a:g}-c{crack.c:g}",
            f"A single {crack.kind} crack at a smaller hole, under a remote {REMOTE:g} MPa.",
            SMALL_HOLE,
            crack,
            ligament,
            mirrored=crack.kind == "surface",
        )
        for crack in cracks
    ]


def embedded_cases() -> list[Case]:
    return [
        Case(
            f"embedded-a{a:g}-c{c:g}-depth{depth:g}",
            f"An embedded crack centred {depth:g} mm below the surface of a block in tension.",
            BLOCK,
            Crack("embedded", a, c, depth, BLOCK.width / 2),
            uniform(PEAK),
        )
        for a, c in [(2, 2), (2, 5)]
        for depth in (4, 2.5)
    ]


def gradient_cases() -> list[Case]:
    middle = BLOCK.width / 2
    decaying = [
        Case(
            f"decay-a2-c{c:g}",
            "A surface crack in a block under a stress that falls as exp(-3x/a).",
            BLOCK,
            Crack("surface", 2, c, y=middle),
            lambda x, y: PEAK * np.exp(-1.5 * x) + 0 * y,
        )
        for c in (8, 2)
    ]
    return [
        *decaying,
        Case(
            "two-way-a2-c4",
            "A surface crack in a block under a stress that falls with depth from a peak that is"
            " off the crack's centre.",
            BLOCK,
            Crack("surface", 2, 4, y=middle),
            lambda x, y: PEAK * np.exp(-x / 2) / (1 + ((y - middle + 2) / 4) ** 2),
            mirrored=False,
        ),
        Case(
            "skin-a2-c2.5",
            "A surface crack in a block in tension whose skin is compressed to a depth of 0.2 a.",
            BLOCK,
            Crack("surface", 2, 2.5, y=middle),
            lambda x, y: PEAK * (1 - 2 * 0.5 ** ((x / 0.4) ** 2)) + 0 * y,
        ),
        Case(
            "corner-two-way-a2-c3",
            "A corner crack in a block under a stress that falls as exp(-1.5x/a - y/c).",
            BLOCK,
            Crack("corner", 2, 3),
            lambda x, y: PEAK * np.exp(-0.75 * x - y / 3),
            mirrored=False,
        ),
    ]
