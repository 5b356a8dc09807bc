"""A disk with plane-stress blades against its solid twin."""

import math
from collections.abc import Iterator

from verification.running import DATA, DECKS, Summary, summary_of
from verification.table import Comparison, Table, comparison_table

_BLADED = DECKS / "disk-blades.yaml"
_TWIN = {
    "component.fe.file": DATA / "bladed_twin.frd",
    "component.fe.geometry": "solid",
    "component.fe.plane_stress": None,
    "component.fe.sectors": 48,
    "component.fe.axis": "y",
    "component.fe.symmetry_planes": [{"normal": "y"}, {"normal": "z"}],
}
_DISK_UP_TO, _BLADES_FROM = 260, 322  # radii in mm, on either side of the rim
_COMMON = {
    "regions": [
        {"name": "disk", "radius": ["0 mm", f"{_DISK_UP_TO} mm"]},
        {"name": "tips", "radius": [f"{_BLADES_FROM} mm", "1 m"]},
    ],
    "sampling": {"samples": 3e4},
    "component.voxels": {"size": "3 mm", "tolerance": 0.01},
}
_PARTS = {
    "disk": f"the disk up to a radius of {_DISK_UP_TO} mm",
    "rest": "the rim and the blades' roots",
    "tips": f"the blades beyond {_BLADES_FROM} mm",
}
_LOW_STRESS = 0.39  # a factor on the stress at which only the largest flaws fail


def table() -> Table:
    return comparison_table([*_twins(1), *_twins(_LOW_STRESS)])


def _risk_of(summary: Summary, part: str) -> tuple[float, float]:
    """The POF and its standard error. The blades of a region are listed apart from it."""
    names = (part, "blades" if part == "rest" else f"{part}, blades")
    zones = [zone for zone in summary["regions"] if zone["name"] in names]
    pof = 1 - math.prod(1 - zone["pof"] for zone in zones)
    return pof, math.hypot(*(zone["std_error"] for zone in zones))


def _twins(stress_scale: float) -> Iterator[Comparison]:
    common = _COMMON | {"component.stress_scatter": stress_scale}
    flat, solid = summary_of(_BLADED, common), summary_of(_BLADED, common | _TWIN)
    if stress_scale == 1:
        for key, name in (("volume_m3", "volume in m³"), ("free_surface_m2", "free surface in m²")):
            yield Comparison(
                case=name,
                source="solid twin",
                reference=solid[key],
                value=flat[key],
                tolerance=1e-3,
                style="#.4g",
            )
    for part, name in _PARTS.items():
        (value, error), (twin, twins_error) = _risk_of(flat, part), _risk_of(solid, part)
        yield Comparison(
            case=f"POF of {name}"
            + (f", at {stress_scale:.0%} stress" if stress_scale != 1 else ""),
            source="solid twin",
            reference=twin,
            value=value,
            tolerance=0.05,
            # At the full stress, the sampling error is too small to need an allowance.
            std_error=0 if stress_scale == 1 else math.hypot(error, twins_error),
            style=".2e",
        )
