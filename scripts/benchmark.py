"""Measure probfm's speed, as ratios within one run. Keep the machine idle.

    make bench                                       everything
    python scripts/benchmark.py direct importance    some parts

docs/performance.md holds the figures.
"""

import sys

from benchmarks import missions, reading, sampling, usage

PARTS = {
    "direct": sampling.direct,
    "growth": sampling.growth,
    "importance": sampling.importance,
    "ranks": sampling.ranks,
    "start": sampling.start,
    "reading": reading.large_model,
    "missions": missions.long_mission,
    "usage": usage.flights,
}

if __name__ == "__main__":
    for name in sys.argv[1:] or PARTS:
        print(f"\n{name}")
        PARTS[name]()
