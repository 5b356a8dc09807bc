"""Write the synthetic flights and databank tests of the examples in decks/.

python scripts/synthetic_records.py
"""

import math
from pathlib import Path

import numpy as np

from probfm.numerics.arrays import Floats

DECKS = Path(__file__).parent.parent / "decks"
_STEP = 10  # seconds


def flight(seed: int) -> Floats:
    """Time, the two speeds and the cooling air: start, take-off, manoeuvres and landing."""
    random = np.random.default_rng(seed)
    levels = [0, 9000, random.normal(15000, 120), *random.uniform(9500, 14900, 14), 9000, 0]
    holds = [10, 200, 150, *random.uniform(60, 240, 14), 200, 10]
    corners = np.cumsum([(30, hold) for hold in holds]) - 30
    time = np.arange(0, corners[-1], _STEP)
    high = np.interp(time, corners, np.repeat(levels, 2))
    low = np.interp(high, [0, 9000, 16000], [0, 4000, 12000])
    noise = 1 + 0.002 * random.standard_normal((3, len(time)))
    air = 15 + 500 * (high / 15000) ** 2
    return np.column_stack([time, *(np.array([high, low, air]) * noise)])


def flight_text(values: Floats) -> str:
    rows = (",".join("" if np.isnan(x) else f"{x:.0f}" for x in row) for row in values)
    heading = "time [s],hp_speed [rpm],lp_speed [rpm],cooling_air [degC]"
    return "\n".join(["# A synthetic flight, not a recording.", heading, *rows, ""])


def databank_text(count: int = 30) -> str:
    """Semicircular cracks with Y = 0.7 under the example alloy's Paris law, in closed form."""
    random = np.random.default_rng(1)
    rows = []
    for number in range(1, count + 1):
        start = 1 / (12e3 + 25e3 * random.weibull(2.5))
        end = random.choice([1e-3, 2e-3, 3e-3])
        stress = random.choice([850, 950, 1050])
        cycles = 2 * (start**-0.5 - end**-0.5) / (4e-12 * (0.7 * stress * math.sqrt(math.pi)) ** 3)
        rows.append(f"T{number},0,{stress},{cycles:.0f},{end * 1e3:g}")
    heading = "name,min_stress [MPa],max_stress [MPa],cycles,final_depth [mm]"
    return "\n".join(["# Synthetic tests, not measurements.", heading, *rows, ""])


def main() -> None:
    flights = [flight(seed) for seed in range(8)]
    flights[2][60, 1] = 30000  # a spike, to be interpolated
    flights[4][100:130, 1] = np.nan  # a lost speed, to be substituted
    flights[6][80:, 3] = np.nan  # a lost temperature, for which there is no substitute
    for number, values in enumerate(flights, start=1):
        (DECKS / "flights" / f"synthetic-{number}.csv").write_text(flight_text(values))
    (DECKS / "tables" / "databank.csv").write_text(databank_text())


if __name__ == "__main__":
    main()
