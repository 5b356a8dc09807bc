"""How usage monitoring scales with the number of flights."""

import tempfile
from pathlib import Path

from benchmarks.measure import ROOT, command, row
from synthetic_records import flight, flight_text


def flights() -> None:
    runs = []
    deck = ROOT / "decks" / "usage.yaml"
    command("check", deck)  # so that no timed run compiles
    with tempfile.TemporaryDirectory() as folder:
        for count in (10, 1_000, 10_000):
            logs = Path(folder) / str(count)
            logs.mkdir()
            for number in range(count):
                (logs / f"{number}.csv").write_text(flight_text(flight(number)))
            settings = f"flights.files={logs}/*.csv", f"accounts={logs}/accounts"
            runs.append(command("run", deck, *settings))
    start, fewer, more = runs
    for run in (fewer, more):
        each = (run["wall"] - start["wall"]) / (run["flights"] - start["flights"])
        run["each"] = each
        row(f"{run['flights']:,} flights, {run['megabytes']:.0f} MB: per flight", 1e3 * each, "ms")
    row("  time per flight, the larger over the smaller", more["each"] / fewer["each"], most=1.3)
    row("  peak memory, the same", more["megabytes"] / fewer["megabytes"], most=1.1)
