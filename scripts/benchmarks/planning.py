"""What planning inspections costs, in plain runs of the example disk."""

import resource

from benchmarks.measure import DISK, command, row

_POD = "{table: [{diameter: 3 mm, pod: 0}, {diameter: 10 mm, pod: 0.9}]}"
_REPEATS = 2


def _seconds(*settings: str) -> tuple[float, float]:
    """The wall and processor time of a whole run."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    wall = command("run", DISK, *settings)["wall"]
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return wall, after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def three_inspections() -> None:
    plan = f"inspections={{plan: 3, pod: {_POD}}}"
    command("run", DISK, plan, "sampling.samples=100")  # so that no timed run compiles
    plain, planned = zip(*((_seconds(), _seconds(plan)) for _ in range(_REPEATS)), strict=True)
    for index, clock in enumerate(("wall", "processor")):
        alone, with_plan = (min(seconds[index] for seconds in runs) for runs in (plain, planned))
        row(f"the disk, {clock} time of a plain run", alone, "s")
        row("  with three planned inspections, over that", with_plan / alone, most=3)
