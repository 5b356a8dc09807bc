"""Stress intensities, against published tables and an exact weight function."""

import math
from collections.abc import Iterator

import numpy as np
from scipy.integrate import dblquad

import probfm
from cracked_errors import TIP_NAMES, stress_intensities
from probfm.fracture.geometry.hole import bowie
from verification.lives import DECK
from verification.plain.equations import elliptic_integral
from verification.plain.growth import PENNY, Floats
from verification.table import Comparison, Table, comparison_table, worst

# Raju and Newman's FE factors K E(k) / (σ √(π a)), by a/c and then by a/t (Amann 2017, Table 2.1).
_DEPTH_SHARES = (0.2, 0.4, 0.6)
_RAJU_NEWMAN = {
    0.2: {"c": (0.617, 0.724, 0.899), "a": (1.173, 1.359, 1.642)},
    0.4: {"c": (0.767, 0.896, 1.080), "a": (1.138, 1.225, 1.370)},
    0.6: {"c": (0.916, 1.015, 1.172), "a": (1.110, 1.145, 1.230)},
    1.0: {"c": (1.174, 1.229, 1.355), "a": (1.049, 1.062, 1.107)},
}
# Bowie's factors K / (σ √(π a)), by the number of cracks and the biaxiality, and then by a/r.
_LENGTHS_OVER_RADIUS = (0, 0.2, 0.5, 1, 2)
_BOWIE = {
    (1, 0): (3.39, 2.30, 1.73, 1.37, 1.06),
    (1, 1): (2.26, 1.82, 1.49, 1.22, 1.01),
    (2, 0): (3.39, 2.41, 1.83, 1.45, 1.21),
    (2, 1): (2.26, 1.83, 1.57, 1.38, 1.20),
}


def table() -> Table:
    rows = [worst(_surface_cracks()), worst(_cracks_at_a_hole()), worst(_penny_under_a_bump())]
    return comparison_table(rows, "K without dimension")


def _surface_cracks() -> Iterator[Comparison]:
    """Newman and Raju state 5% for their equations."""
    a, stress = 1e-3, 100e6
    for aspect, tips in _RAJU_NEWMAN.items():
        base = stress * math.sqrt(math.pi * a) / elliptic_integral(aspect, 1)
        for index, share in enumerate(_DEPTH_SHARES):
            settings = {
                "crack": {"type": "surface", "a": f"{a} m", "aspect_ratio": aspect},
                "load.max_stress": f"{stress} Pa",
                "fracture.plate": {"thickness": f"{a / share} m", "width": "10 m"},
                "fracture.surface_toughness_factor": 1,
            }
            result = probfm.run(DECK, settings=settings)
            for tip, published in tips.items():
                yield Comparison(
                    case=f"worst of {{count}} tips of surface cracks, a/t ≤ {_DEPTH_SHARES[-1]}",
                    source="Raju and Newman's FE models, as given by Amann (2017)",
                    reference=published[index],
                    value=result[f"history/k_{tip}"][0] / base,
                    tolerance=0.05,
                    style=".3f",
                )


def _cracks_at_a_hole() -> Iterator[Comparison]:
    longest = _LENGTHS_OVER_RADIUS[-1]
    for (cracks, biaxiality), published in _BOWIE.items():
        factors = bowie(np.array(_LENGTHS_OVER_RADIUS), biaxiality, cracks)
        for reference, value in zip(published, factors, strict=True):
            yield Comparison(
                case=f"worst of {{count}} through cracks at a hole, up to {longest} radii long",
                source="Bowie's table, in Paris and Sih (1965)",
                reference=reference,
                value=value,
                tolerance=0.05,
                style=".2f",
            )


def bump(x: Floats | float, y: Floats | float) -> Floats:
    """A stress that is symmetric about neither axis of a circular crack of radius 1."""
    return 1 + np.exp(-((x - 0.6) ** 2) - (y + 0.9) ** 2)


def galins_mean(tip_x: float, tip_y: float) -> float:
    """The mean of the bump with Galin's weight √(1 − ρ²) / l², where l is the way to the tip."""

    def along_ray(share: float, angle: float) -> float:  # about the tip, which lifts the pole
        chord = 2 * math.cos(angle)
        inward, across = (chord * share**2 * part(angle) for part in (math.cos, math.sin))
        x, y = tip_x * (1 - inward) - tip_y * across, tip_y * (1 - inward) + tip_x * across
        return 2 * chord * math.sqrt(1 - share**2) * float(bump(x, y))

    return dblquad(along_ray, -math.pi / 2, math.pi / 2, 0, 1)[0] / (2 * math.pi)


def _penny_under_a_bump() -> Iterator[Comparison]:
    centre = 1000.0  # mm, far from all surfaces
    offsets = np.concatenate([[-centre], np.linspace(-2, 2, 401), [centre]])
    k = stress_intensities(
        {
            "name": "bump",
            "kind": "embedded",
            "a_mm": 1,
            "c_mm": 1,
            "centre_x_mm": centre,
            "centre_y_mm": centre,
            "thickness_mm": 2 * centre,
            "width_mm": 2 * centre,
            "hole_radius_mm": None,
            "x_mm": centre + offsets,
            "y_mm": centre + offsets,
            "stress_mpa": bump(offsets[:, None], offsets),
        }
    )
    for tip, place in zip(TIP_NAMES, ((-1, 0), (1, 0), (0, -1), (0, 1)), strict=True):
        yield Comparison(
            case="worst of {count} tips of a circular crack, under a peak of stress off its axes",
            source="Galin's exact weight function, by quadrature",
            reference=galins_mean(*place),
            value=k[tip] / (PENNY * math.sqrt(1e-3)),
            tolerance=2e-3,
            style=".4f",
        )
