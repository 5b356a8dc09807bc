"""The default anomaly and ultrasonic POD curves of FAA AC 33.70-3, for hard alpha in titanium."""

import csv
import math
from pathlib import Path

import numpy as np

from probfm.inspection.schedule import AREA, Pod
from probfm.numerics.arrays import Floats
from probfm.numerics.distributions import Curve

COMPONENT_TARGET = 1e-9  # the design target risk in events per flight cycle (4.6.3.2)

# The figure from which each curve was read. AC 33.70-3 has them as Figures E-2 to E-4.
ULTRASONIC_PODS = {
    "ut_1fbh": "Figure A5-2 of AC 33.14-1",
    "ut_2fbh": "Figure A5-3 of AC 33.14-1",
    "ut_3fbh": "Figure A5-4 of AC 33.14-1",
    "ut_3fbh_half": "Figure A5-4 of AC 33.14-1",
}

_SQUARE_MIL = 25.4e-6**2
_MILLION_POUNDS = 453_592.37  # kg
_EXTRAPOLATED_TO = 10.0  # times the last diameter


def _rows(name: str) -> list[dict[str, str]]:
    lines = (Path(__file__).parent / "tables" / name).read_text(encoding="utf-8").splitlines()
    return list(csv.DictReader(line for line in lines if not line.startswith("#")))


def _column(rows: list[dict[str, str]], name: str) -> Floats:
    return np.array([float(row[name]) for row in rows])


def default_curve(billet: int, forging: int) -> tuple[float, Curve]:
    """The number of anomalies per kg, and the distribution of their diameters (Table C-2).

    `billet` and `forging` are the numbers of the flat-bottom holes to which the two ultrasonic
    inspections are calibrated. A diameter is that of a circle with the anomaly's area.
    """
    rows = _rows("hard-alpha.csv")
    diameters = np.sqrt(4 / math.pi * _SQUARE_MIL * _column(rows, "area_sq_mils"))
    counts = _column(rows, f"billet_{billet}_forging_{forging}")
    return float(counts[0]) / _MILLION_POUNDS, Curve(diameters, counts / counts[0])


def extrapolated(curve: Curve) -> Curve:
    """The curve with its last segment extended, as a straight line on log-log axes (A.2.1)."""
    sizes = curve.sizes
    shares = curve.shares
    slope = math.log(shares[-1] / shares[-2]) / math.log(sizes[-1] / sizes[-2])
    last_share = max(shares[-1] * _EXTRAPOLATED_TO**slope, shares[-1] * 1e-30)
    last_size = sizes[-1] * (last_share / shares[-1]) ** (1 / slope)
    return Curve(np.append(sizes, last_size), np.append(shares, last_share))


def ultrasonic_pod(name: str) -> Pod:
    rows = [row for row in _rows("ultrasonic-pod.csv") if row["curve"] == name]
    return Pod(AREA, _SQUARE_MIL * _column(rows, "area_sq_mils"), _column(rows, "pod"))
