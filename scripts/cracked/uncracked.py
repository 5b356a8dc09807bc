"""The stress on a ligament of the uncracked plate under remote tension."""

import math
from dataclasses import replace

import numpy as np
from scipy.interpolate import RectBivariateSpline
from scipy.spatial import KDTree

from cracked import calculix
from cracked.elements import extrude
from cracked.focused import rectangles
from cracked.front import uniform
from cracked.geometry import HoledPlate
from cracked.mesh import Stress, graded, join


def ligament_stress(plate: HoledPlate, remote: float, refinement: float = 1.0) -> Stress:
    """The stress against the distance from the bore and the distance from a face."""
    plate, size = replace(plate, radial=0), plate.radius / refinement
    x = graded(0, plate.ligament, 0.02 * size, 0.16 / refinement)
    y = graded(0, plate.gauge / 2, 0.02 * size, 0.35 / refinement)
    angles = np.linspace(0, math.pi / 2, 2 * round(7 * refinement) + 1)
    mesh, _ = join([plate.wrap(extrude(rectangles(x, y), angles), 1.0)])
    load = mesh.forces(mesh.on(2, plate.height), uniform(remote))
    planes = mesh.on(0, -plate.radius), mesh.on(1, plate.gauge / 2), mesh.on(2, 0)
    stress = calculix.normal_stress(mesh, np.column_stack(planes), load)

    _, nodes = KDTree(mesh.points).query(np.stack(np.broadcast_arrays(x[:, None], y, 0), axis=2))
    whole = np.concatenate([y, plate.gauge - y[-2::-1]])
    return RectBivariateSpline(x, whole, np.hstack([stress[nodes], stress[nodes][:, -2::-1]])).ev
