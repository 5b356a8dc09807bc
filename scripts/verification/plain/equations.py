"""Published equations for the stress intensity, written as printed and with no tables.

Newman and Raju (1984) give K = σ √(π a) F / E(k), where a and c are the half axes of the crack and
E(k) is the elliptic integral of the second kind.
"""

import math

from scipy.special import ellipe, ellipk

DEEPEST, SIDE = math.pi / 2, 0.0  # the angles φ of the a tip and of the c tip


def elliptic_integral(a: float, c: float) -> float:
    return ellipe(1 - (min(a, c) / max(a, c)) ** 2)


def angular(a: float, c: float, phi: float) -> float:
    if a <= c:
        return ((a / c * math.cos(phi)) ** 2 + math.sin(phi) ** 2) ** 0.25
    return ((c / a * math.sin(phi)) ** 2 + math.cos(phi) ** 2) ** 0.25


def secant(c: float, half_width: float, through: float) -> float:
    angle = math.pi * c / (2 * half_width) * math.sqrt(min(through, 1))
    return math.cos(min(angle, 0.4 * math.pi)) ** -0.5


def embedded_factor(a: float, c: float, depth: float, phi: float) -> float:
    """Newman and Raju's F_e without its width correction."""
    x, r = min(a / depth, 1), a / c
    m1 = 1 if r <= 1 else math.sqrt(c / a)
    m = m1 + 0.05 / (0.11 + r**1.5) * x**2 + 0.29 / (0.23 + r**1.5) * x**4
    g = 1 - x**4 * math.sqrt(2.6 - 2 * x) / (1 + 4 * r) * abs(math.cos(phi))
    return m * g * angular(a, c, phi)


def linear_over_uniform(a: float, c: float) -> float:
    """K at the a tip under the stress y / a, over K under unit stress (Shah and Kobayashi)."""
    k2 = 1 - (min(a, c) / max(a, c)) ** 2
    if k2 < 1e-6:
        return 2 / 3
    e, k = ellipe(k2), ellipk(k2)
    if a < c:
        return k2 * e / ((1 + k2) * e - (1 - k2) * k)
    return k2 * e / ((2 * k2 - 1) * e + (1 - k2) * k)


def surface_factor(a: float, c: float, thickness: float, phi: float) -> float:
    """Newman and Raju's F_s without its width correction."""
    x = min(a / thickness, 1)
    if a <= c:
        r = a / c
        m1, m2 = 1.13 - 0.09 * r, -0.54 + 0.89 / (0.2 + r)
        m3 = 0.5 - 1 / (0.65 + r) + 14 * (1 - r) ** 24
        g = 1 + (0.1 + 0.35 * x**2) * (1 - math.sin(phi)) ** 2
    else:
        r = c / a
        m1, m2, m3 = math.sqrt(r) * (1 + 0.04 * r), 0.2 * r**4, -0.11 * r**4
        g = 1 + (0.1 + 0.35 * r * x**2) * (1 - math.sin(phi)) ** 2
    return (m1 + m2 * x**2 + m3 * x**4) * g * angular(a, c, phi)


def surface_bending(a: float, c: float, thickness: float, phi: float) -> float:
    """Newman and Raju's H_s, at either end of the front."""
    x = min(a / thickness, 1)
    if a <= c:
        r = a / c
        h1 = 1 - 0.34 * x - 0.11 * r * x
        h2 = 1 + (-1.22 - 0.12 * r) * x + (0.55 - 1.05 * r**0.75 + 0.47 * r**1.5) * x**2
    else:
        r = c / a
        h1 = 1 + (-0.04 - 0.41 * r) * x + (0.55 - 1.93 * r**0.75 + 1.38 * r**1.5) * x**2
        h2 = 1 + (-2.11 + 0.77 * r) * x + (0.55 - 0.72 * r**0.75 + 0.14 * r**1.5) * x**2
    return h2 if phi == DEEPEST else h1


def sintap(lr: float, strength: float, ultimate: float, modulus: float) -> float:
    """The curve f(Lr) of the failure assessment diagram (SINTAP 1999)."""
    mu, n = min(0.001 * modulus / strength, 0.6), 0.3 * (1 - strength / ultimate)
    if lr <= 1:
        return (1 + lr**2 / 2) ** -0.5 * (0.3 + 0.7 * math.exp(-mu * lr**6))
    if lr <= (strength + ultimate) / (2 * strength):
        return 1.5**-0.5 * (0.3 + 0.7 * math.exp(-mu)) * lr ** ((n - 1) / (2 * n))
    return 0.0


def corner_factors(
    a: float, c: float, thickness: float, width: float, phi: float
) -> tuple[float, float]:
    """Newman and Raju's F_c and H_c, at either end of the front."""
    x, s, k = a / thickness, math.sin(phi), math.cos(phi)
    r, y = (a / c, x) if a <= c else (c / a, c / thickness)
    if a <= c:
        m = (1.08 - 0.03 * r, -0.44 + 1.06 / (0.3 + r), -0.5 + 0.25 * r + 14.8 * (1 - r) ** 15)
    else:
        m = (math.sqrt(r) * (1.08 - 0.03 * r), 0.375 * r**2, -0.25 * r**2)
    g = (1 + (0.08 + 0.4 * y**2) * (1 - s) ** 3) * (1 + (0.08 + 0.15 * y**2) * (1 - k) ** 3)
    n = c / width * math.sqrt(x)
    fw = 1 - 0.2 * n + 9.4 * n**2 - 19.4 * n**3 + 27.1 * n**4
    bending = surface_bending(a, c, thickness, phi) + 0.09 * x**2 * (phi == DEEPEST)
    return (m[0] + m[1] * x**2 + m[2] * x**4) * g * angular(a, c, phi) * fw, bending


def bore_factor(a: float, c: float, radius: float, half_thickness: float, phi: float) -> float:
    """Newman and Raju's F_sh for one surface crack in the bore of a hole in a wide plate.

    As in their paper, a lies along the bore and c is the depth, so φ = π/2 is at the bore.
    """
    x, r, cosine = a / half_thickness, a / c, math.cos(phi)
    m1 = 1 if r <= 1 else math.sqrt(c / a)
    m = m1 + 0.05 / (0.11 + r**1.5) * x**2 + 0.29 / (0.23 + r**1.5) * x**4
    g1 = 1 - x**4 * math.sqrt(2.6 - 2 * x) / (1 + 4 * r) * cosine
    n = 1 / (1 + c / radius * math.cos(0.9 * phi))
    g2 = (1 + 0.358 * n + 1.425 * n**2 - 1.578 * n**3 + 2.156 * n**4) / (1 + 0.08 * n**2)
    g3 = 1 + 0.1 * (1 - cosine) ** 2 * (1 - x) ** 10
    area = a * c / (half_thickness * radius)
    one_crack = math.sqrt((4 / math.pi + area / 2) / (4 / math.pi + area))
    return m * g1 * g2 * g3 * angular(a, c, phi) * one_crack
