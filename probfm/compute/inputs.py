"""The one table of a flaw's random inputs.

The table drives the reading of their distributions from a deck, every sampler, and the list of
failed samples in a result. A new input needs its key in the deck's schema, one entry at the end of
this table, and its effect on the crack in `probfm.compute.flaws`.
"""

from typing import NamedTuple

# The side of its distribution on which an input makes a flaw fail sooner.
LOW = -1
EITHER = 0
HIGH = 1


class RandomInput(NamedTuple):
    name: str  # of its normal scores in a result, and of its bar in the report
    adverse_side: int
    default: float  # its value where a deck does not give it
    # Which of a direct sample's random 64-bit words it takes, as 4 × purpose + position (see
    # `probfm.numerics.streams`). This fixes the results for a seed: add, but never renumber.
    word: int
    # Its key in each kind of deck. "location" stands for a location of a surface deck.
    volume_key: str | None = None
    surface_key: str | None = None
    dataset: str | None = None  # under /failures, if a result also lists its values
    units: str = "1"
    affects_lefm: bool = True  # if not, it is not drawn under linear elastic fracture mechanics


INPUTS: list[RandomInput] = []


def _register(entry: RandomInput) -> int:
    """Add an input, and return its row in every array that has one for each input."""
    INPUTS.append(entry)
    return len(INPUTS) - 1


def _tensile_scatter(name: str, adverse_side: int, word: int) -> RandomInput:
    key = f"material.tensile.{name}.scatter"
    return RandomInput(
        name=name,
        adverse_side=adverse_side,
        default=1.0,
        word=word,
        volume_key=key,
        surface_key=key,
        affects_lefm=False,
    )


# The first six are factors on the nominal values.
TOUGHNESS = _register(
    RandomInput(
        name="toughness",
        adverse_side=LOW,
        default=1.0,
        word=2,
        volume_key="material.toughness.scatter",
        surface_key="material.toughness.scatter",
        dataset="toughness_factor",
    )
)
GROWTH = _register(
    RandomInput(
        name="growth",
        adverse_side=HIGH,
        default=1.0,
        word=3,
        volume_key="material.growth.scatter",
        surface_key="material.growth.scatter",
        dataset="growth_factor",
    )
)
YIELD_SCATTER = _register(_tensile_scatter("yield_strength", adverse_side=LOW, word=8))
ULTIMATE_SCATTER = _register(_tensile_scatter("ultimate_strength", adverse_side=EITHER, word=9))
MODULUS_SCATTER = _register(_tensile_scatter("youngs_modulus", adverse_side=EITHER, word=10))
STRESS = _register(
    RandomInput(
        name="stress",
        adverse_side=HIGH,
        default=1.0,
        word=11,
        volume_key="component.stress_scatter",
        surface_key="location.stress_scale",
    )
)
# The cycles until a flaw has become a crack.
NUCLEATION = _register(
    RandomInput(
        name="nucleation", adverse_side=LOW, default=0.0, word=12, volume_key="flaws.nucleation"
    )
)
ASPECT = _register(
    RandomInput(
        name="aspect_ratio",
        adverse_side=EITHER,
        default=1.0,
        word=7,
        volume_key="flaws.aspect_ratio",
        surface_key="location.aspect_ratio",
        dataset="aspect_ratio",
    )
)
# An embedded flaw's diameter, or a surface anomaly's depth. Its distribution is derived from
# several keys, so each analysis supplies it.
SIZE = _register(
    RandomInput(
        name="diameter", adverse_side=HIGH, default=0.0, word=1, dataset="diameter", units="m"
    )
)

VOXEL_WORD = 0
PLACE_WORD = 4  # the first of the three that give the place within the voxel
