"""The kernels that integrate the stress over cracks' faces, with each tip's weight function.

The weights are first corrected by a linear factor, so that a linear stress gives the geometry's
reference solution exactly. `probfm.fracture.face_tabulation` prepares the weights.
"""

import math
from typing import NamedTuple

import numpy as np

from probfm.fracture.geometry.catalogue import centroids
from probfm.fracture.geometry.weights import LOG_ASPECT_STEP
from probfm.fracture.model import TIPS, Crack, Section
from probfm.fracture.sites import THICKNESS, WIDTH
from probfm.numerics.arrays import Floats, Ints, Singles
from probfm.numerics.compiled import quads
from probfm.numerics.compiled.jit import entry_kernel, fused_kernel, hot_kernel
from probfm.numerics.compiled.quads import Quad

FIELDS_AT_ONCE = 8

# The moments of a tip's weights: the means of u and v, and the inverse of their covariance.
_MEAN_U, _MEAN_V, _INVERSE_UU, _INVERSE_UV, _INVERSE_VV = range(5)
_MOMENTS = 5


class Padding(NamedTuple):
    """An axis with lines added below its first level, where the stress is taken to be linear."""

    lower: Ints  # for each line, the original lines on either side
    upper: Ints
    weight: Floats  # of the upper one
    nodes: Ints  # (levels, nodes): the lines that are the nodes of each level


class NodeWeights(NamedTuple):
    """A geometry's weight functions, at the nodes of one crack."""

    u: Floats  # of each node
    v: Floats
    shares: Floats  # (aspects, nodes, tips)
    moments: Floats  # (aspects, moments, tips)


class Scratch(NamedTuple):
    """The work space of `integrate_faces`."""

    down: Padding
    across: Padding
    padded: Floats  # the stress at one place less that at its centre, flat
    width: int  # of one point in that
    means: Floats  # of some fields at each tip


class _LinearCorrection(NamedTuple):
    """Each tip's factor on its weights, level + slope_u u + slope_v v."""

    aspect: int  # the row of the weights that it corrects
    level: Quad
    slope_u: Quad
    slope_v: Quad


@fused_kernel
def _pad_stress(stress: Floats, centres: Floats, place: int, space: Scratch) -> None:
    """Fill `space.padded` with one place's stress less that at its origin, on the padded lines."""
    _, rows, columns, width = stress.shape
    down = space.down
    across = space.across
    for field in range(0, width, 4):
        at = field
        centre = quads.load(centres, place * width + field)
        for row in range(len(down.lower)):
            low = (place * rows + down.lower[row]) * columns * width + field
            high = (place * rows + down.upper[row]) * columns * width + field
            v = down.weight[row]
            for column in range(len(across.lower)):
                left = across.lower[column] * width
                right = across.upper[column] * width
                near = quads.load(stress, low + left)
                far = quads.load(stress, high + left)
                u = across.weight[column]
                if u != 0.0:
                    near = near + u * (quads.load(stress, low + right) - near)
                    far = far + u * (quads.load(stress, high + right) - far)
                quads.store(space.padded, at, (near - centre) + v * (far - near))
                at += space.width


@hot_kernel
def _linear_correction(weights: NodeWeights, crack: Crack, section: Section) -> _LinearCorrection:
    """The factor on the weights that moves each tip's centroid to the geometry's own.

        factor = 1 + g · (p − p̄),    g = C⁻¹ (p_target − p̄)

    p = (u, v) is a node, and p̄ and C are its mean and covariance under the weights of the nearest
    tabulated aspect. The corrected weights still sum to 1.
    """
    log_aspect = math.log(crack.a / crack.c)
    middle = len(weights.shares) // 2
    aspect = min(max(middle + round(log_aspect / LOG_ASPECT_STEP), 0), 2 * middle)
    target = centroids(crack.kind, crack.a, crack.c, log_aspect, section)
    at = aspect * _MOMENTS * TIPS
    mean_u = quads.load(weights.moments, at + _MEAN_U * TIPS)
    mean_v = quads.load(weights.moments, at + _MEAN_V * TIPS)
    uu = quads.load(weights.moments, at + _INVERSE_UU * TIPS)
    uv = quads.load(weights.moments, at + _INVERSE_UV * TIPS)
    vv = quads.load(weights.moments, at + _INVERSE_VV * TIPS)
    shift_u = (1.0 / crack.a) * quads.quad_of(*target.x) - mean_u
    shift_v = (1.0 / crack.c) * quads.quad_of(*target.y) - mean_v
    slope_u = uu * shift_u + uv * shift_v
    slope_v = uv * shift_u + vv * shift_v
    return _LinearCorrection(
        aspect=aspect,
        level=1.0 - slope_u * mean_u - slope_v * mean_v,
        slope_u=slope_u,
        slope_v=slope_v,
    )


@fused_kernel
def _set_means(
    weights: NodeWeights,
    correction: _LinearCorrection,
    stress: Floats,
    nodes: Ints,
    means: Floats,
) -> None:
    """Fill `means` with Σ weight × stress at each tip, for `FIELDS_AT_ONCE` fields.

    The fields follow each node's index in `stress`. The eight sums are written out so that they
    stay in registers.
    """
    aspect, level, slope_u, slope_v = correction
    m0 = m1 = m2 = m3 = m4 = m5 = m6 = m7 = quads.quad_of(0.0, 0.0, 0.0, 0.0)
    for node in range(len(nodes)):
        factor = level + weights.u[node] * slope_u + weights.v[node] * slope_v
        shares = quads.load(weights.shares, (aspect * len(nodes) + node) * TIPS) * factor
        at = max(nodes[node], 0)  # spares the tests for negative indices
        s0 = stress[at]
        s1 = stress[at + 1]
        s2 = stress[at + 2]
        s3 = stress[at + 3]
        s4 = stress[at + 4]
        s5 = stress[at + 5]
        s6 = stress[at + 6]
        s7 = stress[at + 7]
        m0 = m0 + s0 * shares
        m1 = m1 + s1 * shares
        m2 = m2 + s2 * shares
        m3 = m3 + s3 * shares
        m4 = m4 + s4 * shares
        m5 = m5 + s5 * shares
        m6 = m6 + s6 * shares
        m7 = m7 + s7 * shares
    for field, mean in enumerate((m0, m1, m2, m3, m4, m5, m6, m7)):
        quads.store(means, field * TIPS, mean)


@entry_kernel
def integrate_faces(
    kind: int,
    weights: NodeWeights,
    stress: Floats,
    centres: Floats,
    fields: int,
    nodes: Ints,
    a: Floats,
    c: Floats,
    sections: Floats,
    space: Scratch,
    out: Singles,
) -> None:
    """Fill `out`, which is (places, a, c, fields, tips) made flat, for one kind of crack."""
    at = 0
    for place in range(len(stress)):
        section = Section(
            depth=math.inf,
            thickness=sections[place, THICKNESS],
            side=math.inf,
            width=sections[place, WIDTH],
        )
        _pad_stress(stress, centres, place, space)
        for row in range(a.shape[1]):
            for column in range(c.shape[1]):
                correction = _linear_correction(
                    weights, Crack(kind, a[place, row], c[place, column]), section
                )
                for field in range(0, fields, FIELDS_AT_ONCE):
                    _set_means(
                        weights,
                        correction,
                        space.padded[field:],
                        nodes[row, column],
                        space.means,
                    )
                    for index in range(TIPS * min(fields - field, FIELDS_AT_ONCE)):
                        out[np.uint64(at)] = space.means[index]
                        at += 1
