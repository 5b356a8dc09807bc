"""The allowable flaws of a forging in words."""

import math

from probfm.io.result import Summary
from probfm.report.display import Display
from probfm.report.summaries.rows import Row


def _rounded_down(metres: float, display: Display) -> str:
    """A length to three digits. It is rounded down, since a limit must not be rounded up."""
    value = float(display.values(metres, "m"))
    step = 10.0 ** (math.floor(math.log10(value)) - 2) if value else 1.0
    return f"{math.floor(value / step) * step:.3g} {display.name('m')}"


def _band(band: Summary, several: bool, display: Display) -> str:
    where = [band["region"]] * several
    if band["inner_radius_m"] is not None:
        ends = (display.text(band[f"{end}_radius_m"], "m", 4) for end in ("inner", "outer"))
        where.append(f"radius {' to '.join(ends)}")
    size = "any flaw"
    if band["diameter_m"] is not None:
        size = f"true diameter {_rounded_down(band['diameter_m'], display)}"
    if band["ksr_m"] is not None:
        size = f"KSR {_rounded_down(band['ksr_m'], display)}, {size}"
    return f"{', '.join(where) or 'throughout'}: {size}"


def rows(display: Display) -> list[Row]:
    def bands(summary: Summary) -> list[str]:
        several = len({band["region"] for band in summary["allowables"]}) > 1
        return [_band(band, several, display) for band in summary["allowables"]]

    return [Row("allowables", "Allowable flaw", bands)]
