"""Reconstruct the stress in the blade slot of AC 33.70-5, whose geometry is not available.

    python scripts/slot_stress.py    fits it and writes testcases/tables/slot-*.csv

The stress has a part in speed squared and a part in the radial temperature difference, and falls
with depth as it does beside a hole. Two numbers are fitted, to Table A-8's uninspected means only:
the radius of that hole, and the peak stress at the edge.
"""

import tempfile
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from scipy.optimize import brentq

from probfm.analyses.calibration import SLOT_MEANS
from probfm.analyses.interface import carry_out
from probfm.analyses.running import Job
from probfm.compute.engine import Engine
from probfm.shipped import shipped

# Table A-1: time in s, temperature of the bore and the slot in °F, and speed in rpm.
TIME, BORE, SLOT, SPEED = np.array(
    [
        (0, 42.8, 42.8, 0),
        (18, 42.8, 42.8, 2708.8),
        (60, 64.4, 120.2, 9029.5),
        (608, 73.4, 208.2, 9211.1),
        (642, 446.0, 1112.0, 9504.1),
        (1689, 975.2, 1050.8, 12512.6),
        (2008, 1014.8, 987.8, 12182.3),
        (4127, 807.8, 892.2, 12158.6),
        (14127, 807.8, 892.2, 12046.4),
        (14517, 807.8, 426.7, 12042.0),
        (15947, 334.4, 392.0, 0),
    ]
).T
DEPTHS = np.array([0, 0.01, 0.02, 0.04, 0.07, 0.1, 0.15, 0.2, 0.3, 0.5, 0.8, 1.2, 2, 3.5, 6.38])


@dataclass(frozen=True)
class Slot:
    """Stresses are in ksi and lengths in inches."""

    peak: float = 174.55  # the middle of A.4.3's range
    thermal: float = 0.3  # its share of the peak: about the least that gives Table A-7's pairs
    hole: bool = True  # or else an exponential decay, to the same third of the peak
    radius: float = 1.0
    edge_peak: float = 140.0
    settings: tuple[str, ...] = ()

    def table(self, place: str) -> str:
        top = (BORE - SLOT).argmax()
        history = (1 - self.thermal) * (SPEED / SPEED[top]) ** 2
        history += self.thermal * (BORE - SLOT) / (BORE - SLOT)[top]
        near = self.radius / (self.radius + DEPTHS)
        rise = (
            0.5 * near**2 + 1.5 * near**4 if self.hole else 2 * np.exp(-3.5 * DEPTHS / self.radius)
        )
        stress = (
            (self.peak if place == "surface" else self.edge_peak) * np.outer(history, 1 + rise) / 3
        )
        lines = [
            "# Reconstructed by scripts/slot_stress.py: not the stress of the FAA's geometry.",
            f"# Fitted: radius {self.radius:.3f} in, edge peak {self.edge_peak:.1f} ksi.",
            "time [s],temperature [degF],depth [in],stress [ksi]",
        ]
        for (point, index), value in np.ndenumerate(stress):
            lines.append(f"{TIME[point]:g},{SLOT[point]:g},{DEPTHS[index]:g},{value:.2f}")
        return "\n".join(lines) + "\n"

    def risks(self, place: str) -> tuple[float, float]:
        """The POF at the surface or the edge, without inspection and with it."""
        with tempfile.TemporaryDirectory() as folder:
            table = Path(folder) / "mission.csv"
            table.write_text(self.table(place))
            deck = shipped("testcases") / f"slot-{place}.yaml"
            job = Job.of(deck, [f"locations.0.mission={table}", *self.settings])
        summary = carry_out(job.analysis, Engine()).summary
        return summary["pof_uninspected"], summary["pof"]

    def fitted(self) -> "Slot":
        """Fit the radius and the edge's peak stress to the circular's uninspected mean risks.

        If no value in its range gives the mean, the nearer end of the range is taken.
        """
        slot = self
        for place, key, low, high, digits in (
            ("surface", "radius", 0.03, 10, 3),
            ("edge", "edge_peak", 90, 200, 1),
        ):

            def miss(value: float, slot: Slot = slot, place: str = place, key: str = key) -> float:
                changed = replace(slot, **{key: value})  # type: ignore[arg-type]
                return changed.risks(place)[0] / SLOT_MEANS[place][0] - 1

            if miss(low) > 0 or miss(high) < 0:
                value = low if miss(low) > 0 else high
            else:
                value = brentq(miss, low, high, xtol=0.5 * 10**-digits)
            slot = replace(slot, **{key: round(value, digits)})  # type: ignore[arg-type]
        return slot


def main() -> None:
    slot = Slot().fitted()
    for place in SLOT_MEANS:
        (shipped("testcases") / "tables" / f"slot-{place}.csv").write_text(slot.table(place))


if __name__ == "__main__":
    main()
