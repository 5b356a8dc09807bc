"""The features and locations of a surface analysis in words."""

from probfm.io.result import Summary
from probfm.report.display import Display
from probfm.report.summaries.risk import short_pof, verdict
from probfm.report.summaries.rows import Row, counted, row_of_list


def _location(place: Summary, display: Display) -> str:
    text = f"{place['name']}: {short_pof(place)}, " if "pof" in place else f"{place['name']}: "
    text += f"peak stress {display.text(place['peak_stress_pa'], 'Pa')}"
    if "position_m" in place:
        text += f" at {display.point(place['position_m'])}"
    if place["plate_thickness_m"]:
        sides = (display.text(place[f"plate_{side}_m"], "m") for side in ("thickness", "width"))
        text += f" in a section of {' × '.join(sides)}"
    text += f", {counted(len(place['pairs']), 'rainflow cycle')} a mission"
    text += f", manufacturing credit {place['credit']}"
    text += f", counted for {counted(place['effective_features'], 'feature')}"
    if "limiting_depth_m" in place:
        text += (
            f"; anomalies fail from a depth of {display.text(place['limiting_depth_m'], 'm', 5)}"
        )
    return text


def _holes(holes: Summary, display: Display) -> str:
    text = f"{holes['name']}: {holes['count']}"
    if holes["diameter_m"] and holes["length_m"]:
        text += (
            f" of {display.text(holes['diameter_m'], 'm')} × {display.text(holes['length_m'], 'm')}"
        )
    if holes.get("dimensions", "stated") != "stated":
        text += f" ({holes['dimensions']})"
    if "frequency_factor" in holes:
        text += f", anomaly frequency factor ν = {holes['frequency_factor']:.3g}"
    text += f", manufacturing credit {holes['credit']}"
    if "pof" not in holes:
        return text
    limiting = holes["limiting_location"].removeprefix(f"{holes['name']}, ")
    return f"{text}; {short_pof(holes)} from {limiting}; {verdict(holes)}"


def rows(display: Display) -> list[Row]:
    return [
        Row(
            "feature_sets",
            "Holes",
            lambda summary: [
                _holes(holes, display)
                for holes in summary["feature_sets"]
                if holes["type"] == "hole"
            ],
        ),
        row_of_list("locations", "Location", lambda place: _location(place, display)),
        Row(
            "features",
            "Component",
            lambda summary: f"{summary['features']} features of type {summary['feature_type']}",
        ),
    ]
