"""The cracked mesh: a tube focused on the front, within layers extruded from the section."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from cracked.elements import Flags, Floats, extrude, with_midsides
from cracked.geometry import Body, Crack
from cracked.mesh import Mesh, join, spaced
from cracked.triangles import triangles

# The tube's outline, ahead of the front and above the crack plane, and its rings within that.
OUTLINE = np.array([[2, 2, 2, 1, 0, -1, -2, -2, -2], [0, 1, 2, 2, 2, 2, 2, 1, 0]]).T / 2
RINGS = (0.08, 0.22, 0.5, 1.0)


@dataclass(frozen=True)
class CrackedMesh:
    """A mesh of the body above the crack plane, and of its half beyond the centre if `mirrored`."""

    mesh: Mesh
    crack: Crack
    mirrored: bool
    divisions: Floats  # the parametric angles between the front's elements
    angle: Floats  # each node's parametric angle, within the tube
    ring: Floats  # 0 on the front, rising to 1 on the tube's wall and beyond

    @property
    def crack_face(self) -> Flags:
        return self.mesh.on(2, 0) & (self.crack.level(self.mesh.points) < 1 + 1e-7)

    def supports(self) -> Flags:
        """The axes along which each node is fixed, by symmetry or against rigid motion alone."""
        mesh = self.mesh
        held = np.zeros(mesh.points.shape, dtype=bool)
        held[:, 1] = mesh.on(1, self.crack.y) & self.mirrored
        held[:, 2] = mesh.on(2, 0) & (self.crack.level(mesh.points) > 1 - 1e-7)
        ligament = np.flatnonzero(held[:, 2])
        first, last = ligament[np.argsort(mesh.points[ligament, 0])[[0, -1]]]
        held[first, 0] = True
        held[[first, last], 1] |= not self.mirrored
        return held


def cracked_mesh(body: Body, crack: Crack, mirrored: bool, refinement: float) -> CrackedMesh:
    """Element sizes are in inverse proportion to `refinement`."""
    angles = _divisions(crack, mirrored, refinement)
    tube = _tube(body, crack) / refinement
    low = crack.y if mirrored else 0.0
    corners = np.array(
        [[0, low], [body.thickness, low], [body.thickness, body.width], [0, body.width]]
    )
    above = body.levels(tube, 0.85 / refinement, crack)
    levels = np.concatenate([[0, tube / 2], above])

    def on_section(ahead: Floats, angle: Floats) -> Floats:
        return crack.point(angle, tube * ahead)

    # Both parts of the tube, and the strip above it, are laid out as (ahead, height, angle).
    webs = [extrude(polygons, angles) for polygons in _web()]
    strip = extrude(rectangles(np.linspace(-1, 1, 5), above / tube), angles)
    solids = [
        np.dstack([on_section(part[..., 0], part[..., 2]), tube * part[..., 1]])
        for part in (*webs, strip)
    ]
    solids.append(extrude(triangles(crack, angles, tube, corners, 0.6 / refinement), levels))
    mesh, numbers = join([body.place(part, crack) for part in solids])

    angle = np.zeros(len(mesh.points))
    ring = np.ones(len(mesh.points))
    for web, nodes in zip(webs, numbers, strict=False):
        angle[nodes], ring[nodes] = web[..., 2], np.abs(web[..., :2]).max(axis=2)
    return CrackedMesh(mesh, crack, mirrored, angles, angle, ring)


def rectangles(first: Floats, second: Floats) -> Floats:
    """The eight-node cells of a tensor grid."""
    corners = [
        [[p, r], [q, r], [q, s], [p, s]] for p, q in pairwise(first) for r, s in pairwise(second)
    ]
    return with_midsides(np.array(corners))


def _web() -> tuple[Floats, Floats]:
    """The tube's cross-section: quarter-point triangles at the front, then rings of quads."""
    rays = list(pairwise(OUTLINE))
    tip = with_midsides(RINGS[0] * np.array([[0 * p, p, q] for p, q in rays]))
    tip[:, [3, 5]] /= 2
    quads = [[r * p, s * p, s * q, r * q] for r, s in pairwise(RINGS) for p, q in rays]
    return tip, with_midsides(np.array(quads))


def _tube(body: Body, crack: Crack) -> float:
    """The tube's half width, which must fit in the front's tightest curve and in the ligaments."""
    minor, major = sorted([crack.a, crack.c])
    gaps = [crack.x - crack.a, crack.y - crack.c]
    gaps += [body.thickness - crack.x - crack.a, body.width - crack.y - crack.c]
    return min(0.15 * minor, 0.35 * minor**2 / major, *(0.35 * gap for gap in gaps if gap > 0))


def _divisions(crack: Crack, mirrored: bool, refinement: float) -> Floats:
    """Steps of 7.5° along a circle, less along a slender ellipse and 1.2° at a free surface."""
    quadrants = {"embedded": (0, 90, 180), "surface": (0, 90), "corner": (0, 90)}[crack.kind]
    if not mirrored and crack.kind == "embedded":
        raise ValueError("An embedded crack must be mirrored.")
    if not mirrored and crack.kind == "surface":
        quadrants = (-90, 0, 90)
    ends = {"embedded": [math.inf], "surface": [-90.0, 90.0], "corner": [0.0, 90.0]}
    free = np.array(ends[crack.kind])
    minor, major = sorted([crack.a, crack.c])
    found = [np.array([float(quadrants[0])])]
    for start, end in pairwise(quadrants):
        along = np.linspace(start, end, 901)
        inside = np.abs(along[:, None] - free).min(axis=1)
        speed = crack.speed(np.radians(along))
        longest = np.minimum(7.5 * np.sqrt(speed / major), np.degrees(0.25 * minor / speed))
        found.append(spaced(along, np.minimum(1.2 + 0.3 * inside, longest) / refinement)[1:])
    return np.radians(np.concatenate(found))
