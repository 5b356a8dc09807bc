"""The default anomaly and POD curves of FAA AC 33.70-5 for slots, and AC 33.70-2 for holes."""

import math

import numpy as np

from probfm.inspection.schedule import LENGTH, Pod
from probfm.numerics.distributions import Exponential

_MIL = 25.4e-6  # m

# The chance that a slot has an anomaly deeper than x inches is (AC 33.70-5, B.1.3)
#     F(x) = 1.97e-6 × 1.0635 exp(−61.546 x), which is 1.97e-6 at the smallest depth of 1 mil.
DEFAULT_ANOMALY_CHANCE = 1.97e-6
DEFAULT_ANOMALY_DEPTH = Exponential(_MIL, 0.061546 / _MIL)

# The anomalies deeper than x inches on a square inch of a hole number (AC 33.70-2, eq. A2-1)
#     F(x) = ν × 5.42e-6 exp(−61.546 x)
# Its table starts at 1 mil, and its appendix 1 asks to extend that. Here it starts at 1 µm.
_DECAY = 0.061546 / _MIL
_SMALLEST = 1e-6
HOLE_ANOMALY_DEPTH = Exponential(_SMALLEST, _DECAY)
_HOLE_ANOMALIES_PER_AREA = 5.42e-6 / (1000 * _MIL) ** 2 * math.exp(-_DECAY * _SMALLEST)
FULL_SLENDERNESS = 1.3  # the length over the diameter from which ν = 1

# The POD curves of AC 33.70-5 for fluorescent penetrant (FPI) and eddy current (ECI) inspection,
# against the crack's length in mils. The tables are headed "Percent POD" but hold fractions.
_PODS = (
    1e-9, 1e-9, 0.01, 0.02, 0.03, 0.04, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4,
    0.5, 0.6, 0.7, 0.75, 0.8, 0.85, 0.9, 0.95, 0.96, 0.97, 0.98, 0.99,
)  # fmt: skip
_LENGTHS = {
    "fpi_directed": (  # Table D-1
        1.595769, 24.00028, 24.00553, 26.93207, 28.97132, 30.60642, 32.00434, 37.30716, 41.37288,
        44.91788, 48.20028, 51.35204, 57.57499, 64.07147, 71.30106, 79.94166, 85.16879, 91.39258,
        99.22348, 110.0367, 128.2688, 134.1273, 141.6973, 152.4264, 171.0088,
    ),
    "fpi_full_field": (  # Table D-2
        1.595769, 35.09967, 35.10289, 39.38237, 42.36435, 44.75531, 46.79948, 54.55360, 60.49880,
        65.68272, 70.48261, 75.09107, 84.19100, 93.69081, 104.2626, 116.8975, 124.5410, 133.6419,
        145.0930, 160.9054, 187.5657, 196.1323, 207.2019, 222.8907, 250.0637,
    ),
    "eci_half_threshold": (  # Table D-3
        1.595769, 17.86264, 17.86855, 19.16002, 20.02744, 20.70572, 21.27437, 23.34793, 24.85996,
        26.13121, 27.27351, 28.34183, 30.37831, 32.41384, 34.58577, 37.07089, 38.52298, 40.20698,
        42.26301, 45.00000, 49.38604, 50.74237, 52.46087, 54.83590, 58.79925,
    ),
    "eci_threshold": (  # Table D-4
        1.595769, 25.81005, 25.81012, 27.67559, 28.92853, 29.90826, 30.72965, 33.72479, 35.90884,
        37.74508, 39.39507, 40.93820, 43.87978, 46.81999, 49.95722, 53.54684, 55.64431, 58.07675,
        61.04656, 65.00001, 71.33540, 73.29453, 75.77682, 79.20741, 84.93224,
    ),
}  # fmt: skip

DEFAULT_PODS = {
    name: Pod(LENGTH, _MIL * np.array(lengths), np.array(_PODS))
    for name, lengths in _LENGTHS.items()
}


def hole_frequency_factor(diameter: float, length: float) -> float:
    """The factor ν by which a short hole has fewer anomalies on each unit of area.

        ν = 0.04 exp(10.7296 (L/D − 1)) for 1 ≤ L/D ≤ 1.3

    L is the hole's length and D its diameter. ν is 0.04 below that range, and 1 above it
    (AC 33.70-2, eq. A2-2).
    """
    slenderness = min(max(length / diameter, 1.0), FULL_SLENDERNESS)
    return min(0.04 * math.exp(10.7296 * (slenderness - 1)), 1.0)


def hole_anomaly_chance(diameter: float, length: float) -> float:
    """The chance that one hole has an anomaly, which is F(1 µm) times the hole's area π D L."""
    area = math.pi * diameter * length
    return hole_frequency_factor(diameter, length) * _HOLE_ANOMALIES_PER_AREA * area
