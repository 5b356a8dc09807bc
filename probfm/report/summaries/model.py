"""What was analysed, in words: the component, its mesh, the fracture model and the tables."""

from probfm.io.result import Summary
from probfm.report.display import Display
from probfm.report.summaries.rows import Row, counted, row_of_list

_MOST_COLUMNS = 12
_MOST_SETS = 30
_ZERO_CELSIUS = 273.15
_FRACTURE_MODELS = {
    "lefm": "linear elastic fracture mechanics (LEFM)",
    "irwin": "LEFM with Irwin's plastic-zone correction",
    "fad": "failure assessment diagram (FAD)",
}
_SCANS = {
    "design": "the flaws are those of any forging that is accepted",
    "clean_scan": "the flaws are those that this forging's scan could have missed",
}


def _component(summary: Summary, display: Display) -> str:
    volume = display.text(summary["volume_m3"], "m^3", 6)
    area = display.text(summary["free_surface_m2"], "m^2", 4)
    return f"{volume} with {summary['flaws_per_component']:.4g} flaws expected, free surface {area}"


def _mesh(summary: Summary) -> str:
    text = ", ".join(f"{count:,} {name} elements" for name, count in summary["elements"].items())
    if summary.get("fe_format"):
        text += f" from {summary['fe_format']}"
    if summary["mesh_copies"] > 1:
        text += f", {summary['mesh_copies']} copies in the component"
    text += f", {counted(summary['load_steps'], 'load step')}"
    if "voxels" in summary:
        text += f", {summary['voxels']:,} voxels"
    return text


def _peak_stress(entry: Summary, display: Display) -> str:
    stress = display.text(entry["peak_stress_pa"], "Pa")
    return f"{stress} at {display.point(entry['peak_stress_at_m'])}"


def _element_sets(sets: list[Summary], display: Display) -> list[str]:
    lines = [
        f"{entry['name']}: {entry['elements']:,} elements, "
        f"{display.text(entry['volume_m3'], 'm^3', 5)}, peak {_peak_stress(entry, display)}"
        for entry in sets[:_MOST_SETS]
    ]
    if len(sets) > _MOST_SETS:
        lines.append(f"and {len(sets) - _MOST_SETS:,} more, which --json lists")
    return lines


def _bounds(summary: Summary, display: Display) -> str:
    return " to ".join(map(display.point, summary["bounds_m"]))


def _temperatures(summary: Summary, display: Display) -> str:
    ends = summary["temperature_range_degc"]
    return " to ".join(display.text(celsius + _ZERO_CELSIUS, "K") for celsius in ends)


def _validity(summary: Summary) -> str:
    quantity = "risk" if "pof" in summary else "life"
    above_yield = summary["above_yield_share"]
    text = (
        f"{summary['extrapolated_share']:.0%} of the {quantity} is from cracks outside the "
        "fitted range of the K solutions"
    )
    return text if above_yield is None else f"{text}, and {above_yield:.0%} from stress above yield"


def _fracture_model(summary: Summary) -> str:
    return _FRACTURE_MODELS[summary["fracture_model"]]


def _load_ratio(summary: Summary) -> str:
    return f"{summary['lr']:.4g} (stress / yield strength)"


def _table(entry: Summary) -> str:
    text = f"{entry['file']}: {counted(entry['rows'], 'row')} read"
    if entry["files"] > 1:
        text += f" from {entry['files']:,} files"
    if entry["lines_skipped"]:
        text += f", {counted(entry['lines_skipped'], 'line')} of titles or comments skipped"
    if ignored := entry["columns_ignored"]:
        text += f"; columns ignored: {', '.join(ignored[:_MOST_COLUMNS])}"
        if len(ignored) > _MOST_COLUMNS:
            text += f" and {len(ignored) - _MOST_COLUMNS} more"
    return text


def rows(display: Display) -> list[Row]:
    return [
        Row("volume_m3", "Component", lambda summary: _component(summary, display)),
        Row("assessment", "Ultrasonic scan", lambda summary: _SCANS[summary["assessment"]]),
        Row("elements", "Mesh", _mesh),
        Row("bodies", "Body", lambda summary: _element_sets(summary["bodies"], display)),
        Row("sets", "Element set", lambda summary: _element_sets(summary["sets"], display)),
        Row("bounds_m", "Bounds", lambda summary: _bounds(summary, display)),
        Row("peak_stress_pa", "Peak stress", lambda summary: _peak_stress(summary, display)),
        Row("temperature_range_degc", "Temperature", lambda entry: _temperatures(entry, display)),
        Row("extrapolated_share", "Validity", _validity),
        Row("fracture_model", "Fracture model", _fracture_model),
        Row("lr", "Load ratio Lr", _load_ratio),
        Row("material", "Material", lambda summary: summary["material"]),
        row_of_list("tables", "Table", _table),
    ]
