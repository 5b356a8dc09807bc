"""Compile the kernel that grows sampled flaws, which takes longer than all others together.

Its argument types depend on no deck. Run as a program, this module puts it into the cache, and
gives up as soon as its standard input is closed.
"""

import gc
import os
import threading

import numpy as np

from probfm.fracture.model import EMBEDDED, Rules, Section
from probfm.fracture.single_site import SingleSite, spectrum_of_mission
from probfm.fracture.vector import flaw_columns, lives
from probfm.material.growth import CONSTANTS, POWER, Growth
from probfm.material.properties import Material
from probfm.numerics.compiled.jit import awaits_cache


def is_missing() -> bool:
    """Whether a run would have to compile it, and could load it from the cache instead."""
    return awaits_cache(lives._grow)


def load() -> None:
    """Grow no flaws, in a model of which only the types matter."""
    rules = Rules(*(kind() for kind in Rules.__annotations__.values()))
    table = np.ones((1, 2))
    material = Material(table, Growth(POWER, np.ones((1, CONSTANTS))), table, table, table)
    spectrum = spectrum_of_mission(np.ones((1, 1)), np.ones(1))
    model = SingleSite(Section(), fields=1).model(rules, material, spectrum)
    lives.grow_flaws(model, EMBEDDED, np.empty((0, flaw_columns.COUNT)))


def _end_with_input() -> None:
    os.read(0, 1)
    os._exit(1)


if __name__ == "__main__":
    threading.Thread(target=_end_with_input, daemon=True).start()
    gc.disable()  # nearly all that the compiler makes stays in use
    load()
    os._exit(0)  # the parent is waiting, and freeing the compiler's objects is slow
