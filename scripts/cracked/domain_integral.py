"""Mode I K along the front, from the domain form of the J-integral with crack-face pressure.

J gives only the square of K. Its bilinear form between a solution and one that opens the whole
front gives their product, and so K with its sign.
"""

from dataclasses import dataclass

import numpy as np

from cracked.calculix import POISSON, YOUNG
from cracked.elements import SOLIDS, Floats
from cracked.focused import RINGS, CrackedMesh
from cracked.mesh import Stress, gradients


@dataclass(frozen=True)
class Solution:
    displacement: Floats
    pressure: Stress  # on the crack's faces


def intensity(
    model: CrackedMesh, solution: Solution, opening: Solution, domain: float = RINGS[-1]
) -> Floats:
    """K in MPa√m at each division of the front, as a mean over the elements on either side.

    `opening` has a positive K everywhere, and may be `solution` itself. The virtual advance falls
    to zero at the ring `domain`.
    """
    plateau = np.clip((domain - model.ring) / (domain - RINGS[1]), 0, 1)
    advance = plateau[:, None] * model.crack.normal(model.angle)
    hats = np.eye(len(model.divisions))
    share = np.array([np.interp(model.angle, model.divisions, hat) for hat in hats])
    length, _ = hat_moments(model)

    def product(first: Solution) -> Floats:
        force = _driving_force(model, first, opening) + _driving_force(model, opening, first)
        return share @ (force * advance).sum(axis=1) / length * YOUNG / (1 - POISSON**2)

    return product(solution) / np.sqrt(1000 * product(opening))


def hat_moments(model: CrackedMesh) -> tuple[Floats, Floats]:
    """The area that a unit advance of each division sweeps, and the angle of its centroid."""
    angle = np.linspace(model.divisions[0], model.divisions[-1], 20001)
    hats = [np.interp(angle, model.divisions, hat) for hat in np.eye(len(model.divisions))]
    swept = np.array(hats) * model.crack.speed(angle)
    area = np.asarray(np.trapezoid(swept, angle))
    return area, np.trapezoid(swept * angle, angle) / area


def _driving_force(model: CrackedMesh, first: Solution, second: Solution) -> Floats:
    """The energy released in the meshed side per unit virtual shift of each node in x and y."""
    mesh = model.mesh
    in_tube = model.ring < 1
    force = np.zeros((len(mesh.points), 2))
    for block in mesh.blocks:
        nodes = block[in_tube[block].any(axis=1)]
        volume, slopes = gradients(SOLIDS[block.shape[1]], mesh.points[nodes])
        own, other = (
            np.einsum("eni,epnk->epik", solution.displacement[nodes], slopes)
            for solution in (first, second)
        )
        stress = _hooke(own)
        energy = np.einsum("epij,epij->ep", stress, other) / 2
        eshelby = np.einsum("epij,epik->epjk", stress, other) - energy[..., None, None] * np.eye(3)
        np.add.at(force, nodes, np.einsum("ep,epjk,epnj->enk", volume, eshelby[..., :2], slopes))
    for shape, nodes in mesh.faces_within(model.crack_face):
        plan = mesh.points[nodes, :2]
        area, slopes = gradients(shape, plan)
        load = area * first.pressure(*np.einsum("pn,enk->kep", shape.values, plan))
        tilt = np.einsum("en,epnk->epk", second.displacement[nodes, 2], slopes)
        np.add.at(force, nodes, -np.einsum("ep,epk,pn->enk", load, tilt, shape.values))
    return force


def _hooke(gradient: Floats) -> Floats:
    dilation = np.einsum("...ii", gradient)[..., None, None] * np.eye(3)
    strain = (gradient + gradient.swapaxes(-1, -2)) / 2
    return YOUNG / (1 + POISSON) * (strain + POISSON / (1 - 2 * POISSON) * dilation)
