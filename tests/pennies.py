"""Penny cracks in a ring under uniform stress, whose risk has a closed form."""

import math

from scipy.special import ndtr

from fea.neutral import strip, tensors, written
from support import fe_setting

STRESS = 500
VOLUME = math.pi * (0.3**2 - 0.1**2) * 0.05
GROWTH = "{law: paris, C: 1e-15, m: 2, units: {rate: mm, stress_intensity: MPa*m^0.5}}"
FLAWS = "{density: 1 /m^3, diameter: {distribution: lognormal, median: 5 mm, sigma: 0.5}, aspect_ratio: 1}"


def settings(folder):
    """Those that make such a ring of RING_FRD. Its cracks fail in the first cycle or never."""
    points, elements = strip()
    keys = written(folder, points, elements, tensors((len(points),), szz=STRESS))
    return (
        fe_setting("axisymmetric", **keys),
        "component.voxels={size: 100 mm}",
        "fracture={model: lefm, free_surface: false}",
        f"material={{toughness: {{value: 60 MPa*m^0.5}}, growth: {GROWTH}}}",
        f"flaws={FLAWS}",
        "cycles=1",
        "sampling={samples: 8192}",
    )


def critical_diameter(toughness=60, stress=STRESS):
    """Where 2 σ √(a/π) reaches the toughness."""
    return 2 * math.pi * (toughness / (2 * stress)) ** 2


def hazard(score):
    """For one flaw in a cubic metre, if the critical diameter has this normal score."""
    return VOLUME * ndtr(-score)
