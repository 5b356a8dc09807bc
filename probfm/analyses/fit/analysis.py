"""Choose the kind of fit, and refuse options that do not belong to it."""

import re
from collections.abc import Sequence
from dataclasses import asdict, replace

from probfm.analyses.fit import pod_records, rates, readings, values
from probfm.analyses.fit.growth import fit_growth
from probfm.analyses.fit.pod import fit_pod
from probfm.analyses.fit.request import Data, Request, flag
from probfm.errors import InputError, closest, suggestion
from probfm.io.fit_result import FitResult
from probfm.io.tables.options import FLAGS, Options
from probfm.text import read_bytes

_WORDING = replace(FLAGS, ignore="--ignore 'VALUE'")


def fit_table(request: Request) -> FitResult:
    _refuse_idle_options(request)
    if request.pod.wanted:
        return fit_pod(_data(request, pod_records.COLUMNS), request.pod)
    if not request.growth.law:
        return values.fit_values(_data(request, values.COLUMNS), request.family)
    data = _data(request, readings.COLUMNS if request.growth.geometry else rates.COLUMNS)
    result = fit_growth(data, request.growth, request.family)
    if "value" in data.options.columns:
        result.notes.warnings.append(
            "--column has no effect here without NAME= before the heading."
        )
    return result


def _refuse_idle_options(request: Request) -> None:
    growth = request.growth
    pod = request.pod
    if pod.wanted and (growth.law or request.family):
        raise InputError("--pod goes with neither --growth nor --distribution; leave one out")
    for name, value in asdict(pod).items():
        if not pod.wanted and value is not None and value is not False:
            raise InputError(f"{flag(name)} is for POD curves; give --pod too")
    if growth.geometry and not growth.law:
        raise InputError(
            "--geometry is for growth laws; give --growth paris or --growth walker too"
        )
    for_lengths = [*growth.conditions, *["method"] * bool(growth.method)]
    if for_lengths and not growth.geometry:
        name = for_lengths[0]
        raise InputError(f"{flag(name)} is for crack lengths; give --growth and --geometry too")


def _data(request: Request, names: Sequence[str]) -> Data:
    table = request.table
    options = Options(
        sheet=table.sheet,
        columns=_by_name("--column", table.columns, names),
        units=_by_name("--unit", table.units, names),
        decimal=table.decimal,
        ignore=tuple(table.ignore),
        wording=_WORDING,
    )
    if "value" in options.units and "value" not in names:
        raise InputError(f"--unit needs NAME=UNIT here, with one of: {', '.join(names)}")
    if "value" in options.columns and request.pod.wanted:
        raise InputError(f"--column needs NAME=HEADING here, with one of: {', '.join(names)}")
    return Data(str(table.path), read_bytes(table.path), options, table.groups)


def _by_name(option: str, typed: Sequence[str], names: Sequence[str]) -> dict[str, str]:
    """Parse options of the form NAME=TEXT.

    One without a known name is about the column of values, whose heading may itself hold '='.
    """
    by_name = {}
    for text in typed:
        name, sign, rest = (part.strip() for part in text.partition("="))
        name = re.sub("[ -]", "_", name.lower())
        if sign and name not in names and ("value" not in names or closest(name, names, 0.8)):
            raise InputError(f"{option} {text}: this fit has no {name}; {suggestion(name, names)}")
        name, rest = (name, rest) if sign and name in names else ("value", text)
        if name in by_name:
            raise InputError(f"{option} is given twice for {name}; keep one")
        by_name[name] = rest
    return by_name
