"""The options of `probfm fit`. The numerical packages are imported only once it runs."""

from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from probfm.cli.options import AsJson, output_option


def _option(panel: str, text: str, metavar: str | None = None) -> Any:
    return typer.Option(help=text, metavar=metavar, rich_help_panel=panel)


_TABLE = "Reading the table"
_LENGTHS = "Crack length against cycles"
_POD = "POD curves"
_Several = list[str] | None
_Axis = Literal["log", "linear"] | None


def fit(
    data: Annotated[Path, typer.Argument(metavar="TABLE", help="A text or xlsx table of tests.")],
    distribution: Annotated[
        Literal["lognormal", "weibull", "gamma", "normal"] | None,
        typer.Option(help="Fit only this distribution. Without it, all four are compared."),
    ] = None,
    growth: Annotated[
        Literal["paris", "walker"] | None,
        typer.Option(
            help="Fit this crack growth law, with its scatter, to growth rates or crack lengths."
        ),
    ] = None,
    pod: Annotated[
        bool,
        typer.Option(
            "--pod",
            help="Fit a probability of detection (POD) curve to hits and misses, or to signals.",
        ),
    ] = False,
    output: Annotated[
        Path | None, output_option("TABLE's name with -fit.png, in the current folder")
    ] = None,
    csv: Annotated[
        Path | None, typer.Option(help="Also write the POD curve or the growth rates to this file.")
    ] = None,
    as_json: AsJson = False,
    column: Annotated[
        _Several,
        _option(
            _TABLE,
            "The heading of the column to fit. With NAME=, your heading for the column that "
            "probfm calls NAME. May be repeated.",
            "[NAME=]HEADING",
        ),
    ] = None,
    unit: Annotated[
        _Several, _option(_TABLE, "The unit of a column whose heading has none.", "NAME=UNIT")
    ] = None,
    group: Annotated[
        _Several, _option(_TABLE, "Make a separate fit for each value in this column.", "HEADING")
    ] = None,
    ignore: Annotated[_Several, _option(_TABLE, "Do not read this column.", "HEADING")] = None,
    sheet: Annotated[
        str | None, _option(_TABLE, "The sheet to read, if the table is a workbook.")
    ] = None,
    decimal: Annotated[
        Literal["point", "comma"] | None,
        _option(_TABLE, "The decimal mark, if probfm cannot tell it."),
    ] = None,
    geometry: Annotated[
        Literal["mt", "ct"] | None,
        _option(_LENGTHS, "The ASTM E647 specimen: middle tension (mt) or compact tension (ct)."),
    ] = None,
    method: Annotated[
        Literal["polynomial", "secant"] | None,
        _option(
            _LENGTHS,
            "Take each growth rate from a parabola through seven readings (polynomial), "
            "or from two readings (secant). Default: polynomial.",
        ),
    ] = None,
    width: Annotated[
        str | None, _option(_LENGTHS, "The specimen's width W, such as '50 mm'.")
    ] = None,
    thickness: Annotated[
        str | None, _option(_LENGTHS, "The specimen's thickness B. It is needed if you give loads.")
    ] = None,
    max_load: Annotated[
        str | None, _option(_LENGTHS, "The maximum load of the cycle, such as '12 kN'.")
    ] = None,
    min_load: Annotated[str | None, _option(_LENGTHS, "The minimum load of the cycle.")] = None,
    load_range: Annotated[
        str | None, _option(_LENGTHS, "The maximum minus the minimum load.")
    ] = None,
    max_stress: Annotated[
        str | None,
        _option(_LENGTHS, "The maximum gross stress of an mt specimen, in place of loads."),
    ] = None,
    min_stress: Annotated[str | None, _option(_LENGTHS, "The minimum gross stress.")] = None,
    stress_range: Annotated[
        str | None, _option(_LENGTHS, "The maximum minus the minimum gross stress.")
    ] = None,
    stress_ratio: Annotated[
        str | None, _option(_LENGTHS, "The stress ratio R, the minimum over the maximum load.")
    ] = None,
    yield_strength: Annotated[
        str | None,
        _option(_LENGTHS, "The yield strength. Rates at which the ligament yields are left out."),
    ] = None,
    link: Annotated[
        Literal["logit", "probit"] | None,
        _option(_POD, "The form of the curve for hits and misses. Default: logit."),
    ] = None,
    threshold: Annotated[
        float | None, _option(_POD, "The signal at which a flaw counts as detected.")
    ] = None,
    noise_floor: Annotated[
        float | None, _option(_POD, "The smallest signal that the instrument can measure.")
    ] = None,
    saturation: Annotated[
        float | None, _option(_POD, "The largest signal that the instrument can measure.")
    ] = None,
    size_axis: Annotated[
        _Axis, _option(_POD, "The scale of flaw size in the model. Default: log.")
    ] = None,
    signal_axis: Annotated[
        _Axis,
        _option(_POD, "The scale of the signal in the model. Default: log, or linear for dB."),
    ] = None,
    lower_bound: Annotated[
        bool,
        typer.Option(
            "--lower-bound",
            help="Write the curve's 95% lower bound in place of its best estimate.",
            rich_help_panel=_POD,
        ),
    ] = False,
) -> None:
    """Fit a distribution, a growth law or a POD curve to test data."""
    from probfm.analyses.fit.request import GrowthRequest, PodRequest, Request, TableRequest
    from probfm.cli import fit

    conditions = {
        "width": width,
        "thickness": thickness,
        "max_load": max_load,
        "min_load": min_load,
        "load_range": load_range,
        "max_stress": max_stress,
        "min_stress": min_stress,
        "stress_range": stress_range,
        "stress_ratio": stress_ratio,
        "yield_strength": yield_strength,
    }
    request = Request(
        table=TableRequest(
            path=data,
            columns=column or [],
            units=unit or [],
            groups=group or [],
            ignore=ignore or [],
            sheet=sheet,
            decimal=decimal,
        ),
        family=distribution,
        growth=GrowthRequest(
            law=growth,
            geometry=geometry,
            method=method,
            conditions={name: text for name, text in conditions.items() if text is not None},
        ),
        pod=PodRequest(
            wanted=pod,
            link=link,
            size_axis=size_axis,
            signal_axis=signal_axis,
            threshold=threshold,
            noise_floor=noise_floor,
            saturation=saturation,
            lower_bound=lower_bound,
        ),
    )
    raise typer.Exit(fit.fit(request, output, csv, as_json))
