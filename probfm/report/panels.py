"""Which figures a result has, and in what order."""

from collections.abc import Callable, Iterator, Sequence
from itertools import islice

from probfm.report.figures import cracks, decisions, flaws, lifing, risk
from probfm.report.figures.panel import Panel, View
from probfm.report.maps import surface_lives, volume_maps

_Overlay = Callable[[Sequence[View]], Iterator[Panel]]


def _single(draw: Callable[[View], Iterator[Panel]]) -> _Overlay:
    """Wrap a figure that can show only one result, so that a comparison leaves it out."""
    return lambda views: draw(views[0]) if len(views) == 1 else iter(())


_DRAWINGS: list[_Overlay] = [
    _single(decisions.solution),
    risk.pof,
    _single(decisions.uncertainty),
    lifing.lives,
    lifing.risk_per_hour,
    _single(risk.study),
    _single(risk.sources),
    risk.rates,
    _single(volume_maps.maps),
    _single(surface_lives.surface_lives),
    _single(risk.drivers),
    _single(lifing.fleet),
    _single(lifing.accounts),
    cracks.history,
    _single(cracks.assessment_diagram),
    _single(cracks.locations),
    _single(flaws.exceedance),
    _single(risk.convergence),
]


def panels(views: Sequence[View]) -> Iterator[Panel]:
    """Several results share the figures that can overlay. Draw and save within `styled()`."""
    for draw in _DRAWINGS:
        yield from draw(views)


def exported_panels(view: View) -> Iterator[Panel]:
    """Those of the report, and any that it leaves out because they repeat another."""
    yield from panels([view])
    yield from volume_maps.omitted_maps(view)


def main_panels(view: View) -> Iterator[Panel]:
    """The few figures that stand for one assessment in the report of a part or an engine."""
    yield from risk.pof([view])
    yield from islice(volume_maps.maps(view), 1)
    yield from surface_lives.surface_lives(view)
    yield from cracks.history([view])
    if risks := [place["pof"] for place in view.summary.get("locations", [])]:
        worst = f"-{risks.index(max(risks))}"
        yield from (panel for panel in cracks.locations(view) if panel.name.endswith(worst))
