"""Solve one cracked body, and read K at the crack's tips.

K has a boundary layer where the front meets a free surface. The value given for such a tip is on
the straight line through K at parametric angles of 5° and 10° from the surface.
"""

from dataclasses import dataclass

import numpy as np
from scipy.interpolate import CubicSpline

from cracked import calculix
from cracked.domain_integral import Solution, hat_moments, intensity
from cracked.elements import Floats
from cracked.focused import RINGS, cracked_mesh
from cracked.geometry import Body, Crack
from cracked.mesh import Stress

INSIDE = 5.0  # degrees

# Each tip's parametric angle, and the way into the body where the tip is on a free surface.
TIPS = {
    "embedded": {"a": (180, 0), "a_far": (0, 0), "c": (-90, 0), "c_far": (90, 0)},
    "surface": {"a": (0, 0), "c": (-90, 1), "c_far": (90, -1)},
    "corner": {"a": (0, 1), "c": (90, -1)},
}


@dataclass(frozen=True)
class Case:
    """`stress` is that of the uncracked body. `mirrored` says it is symmetric about the crack."""

    name: str
    description: str
    body: Body
    crack: Crack
    stress: Stress
    mirrored: bool = True


@dataclass(frozen=True)
class Front:
    """K in MPa√m against the parametric angle in degrees."""

    case: Case
    nodes: int
    angle: Floats
    k: Floats
    k_inner: Floats  # from a domain half as wide

    def at(self, angle: float) -> float:
        return float(CubicSpline(self.angle, self.k)(abs(angle) if self.case.mirrored else angle))

    def tips(self) -> dict[str, float]:
        return {
            tip: 2 * self.at(angle + way * INSIDE) - self.at(angle + 2 * way * INSIDE)
            for tip, (angle, way) in TIPS[self.case.crack.kind].items()
        }


def uniform(value: float) -> Stress:
    return lambda x, y: np.full(np.broadcast(x, y).shape, value)


def solve(case: Case, refinement: float = 1.0, remote: float | None = None) -> Front:
    """Load the crack's faces with the uncracked stress, or else the body's ends with `remote`."""
    model = cracked_mesh(case.body, case.crack, case.mirrored, refinement)
    mesh = model.mesh
    face = model.crack_face
    if remote is None:
        pressures = [case.stress]
        loads = [mesh.forces(face, case.stress)]
    else:
        ends = mesh.on(2, case.body.height)
        pressures = [uniform(0.0)]
        loads = [mesh.forces(ends, uniform(remote))]
    if case.stress(*mesh.points[face, :2].T).min() < 0:  # K may be negative
        pressures.append(uniform(1.0))
        loads.append(mesh.forces(face, pressures[-1]))
    solved = calculix.displacements(mesh, model.supports(), loads)
    pair = Solution(solved[0], pressures[0]), Solution(solved[-1], pressures[-1])

    _, angle = hat_moments(model)
    if case.mirrored:  # a mean that ends on the mirror plane is centred on it
        angle[0] = 0
        if case.crack.kind == "embedded":
            angle[-1] = np.pi
    k = intensity(model, *pair)
    k_inner = intensity(model, *pair, RINGS[-2])
    return Front(case, len(mesh.points), np.degrees(angle), k, k_inner)
