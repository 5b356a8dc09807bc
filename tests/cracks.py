"""Small decks and FE results for tests of the crack model. Units are mm, MPa and °C."""

import json
from itertools import product

import numpy as np

from support import CRACK, RING_FRD, SLOT, run

PARIS = {
    "law": "paris",
    "C": 1e-8,
    "m": 3,
    "units": {"rate": "mm", "stress_intensity": "MPa*m^0.5"},
}
MATERIAL = {"toughness": {"value": "80 MPa*m^0.5"}, "growth": PARIS}
BORE = 100.0


def settings(**keys):
    return [f"{key}={json.dumps(value, default=str)}" for key, value in keys.items()]


def plate(thickness, width):
    return {"thickness": f"{thickness} mm", "width": f"{width} mm"}


def mission(stress, depths=(0,), temperatures=None):
    """The rows of a mission table. `stress` is (points, depths), or one value for each point."""
    stress = np.broadcast_to(np.reshape(stress, (len(stress), -1)), (len(stress), len(depths)))
    return [
        {"point": point + 1, "depth": f"{depth} mm", "stress": f"{stress[point, index]} MPa"}
        | ({"temperature": f"{temperatures[point]} degC"} if temperatures else {})
        for point in range(len(stress))
        for index, depth in enumerate(depths)
    ]


def crack_run(crack, load, **keys):
    return run(CRACK, *settings(**{"material": MATERIAL, "crack": crack, "load": load} | keys))


def slot_run(location, **keys):
    keys = {
        "material": MATERIAL,
        "locations": [location],
        "inspections": None,
        "fracture": None,
    } | keys
    return run(SLOT, *settings(**keys))


def write_ring(folder, depths, heights, stress, temperatures=None):
    """An axisymmetric grid of linear elements, and its deck's `fe` section.

    `stress(depth, height)` gives the hoop stress at each step, or rows of radial, axial, hoop and
    shear stress. The depth is measured from the bore.
    """
    nodes = list(product(depths, heights))
    lines = ["node,step,x,y,sxx,syy,szz,sxy,temperature"]
    for number, (depth, height) in enumerate(nodes, 1):
        for step, value in enumerate(stress(depth, height)):
            tensor = value if np.ndim(value) else (0, 0, value, 0)
            temperature = temperatures[step] if temperatures else 20
            lines.append(
                ",".join(map(str, (number, step + 1, BORE + depth, height, *tensor, temperature)))
            )
    (folder / "stress.csv").write_text("\n".join(lines) + "\n")
    count = len(heights)
    lines = ["element,n1,n2,n3,n4"]
    for number, (i, j) in enumerate(product(range(len(depths) - 1), range(count - 1)), 1):
        first = i * count + j + 1
        lines.append(f"{number},{first},{first + count},{first + count + 1},{first + 1}")
    (folder / "elements.csv").write_text("\n".join(lines) + "\n")
    return {
        "file": folder / "stress.csv",
        "mesh": folder / "elements.csv",
        "geometry": "axisymmetric",
        "units": {"length": "mm", "stress": "MPa", "temperature": "degC"},
        "from_rest": False,
    }


def volume_settings(fe, **keys):
    usual = {
        "component": {"fe": fe, "voxels": {"size": "50 mm", "tolerance": 0.05}},
        "material": MATERIAL,
        "fracture": None,
        "sampling": {"samples": 10, "method": "direct"},
    }
    return settings(**usual | keys)


def deterministic(fe, crack, depth, height, **keys):
    """The summary of one crack in `analysis: volume`."""
    keys["deterministic"] = {"crack": crack, "at": [f"{BORE + depth} mm", f"{height} mm"]}
    return run(RING_FRD, *volume_settings(fe, **keys)).summary["deterministic"]
