"""Growth rates against ΔK, and the tables that give them directly."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from probfm import units
from probfm.analyses.fit import groups
from probfm.analyses.fit.columns import Columns
from probfm.analyses.fit.records import SPECIMEN_ALIASES, Grouping, Records
from probfm.analyses.fit.request import Data, GrowthRequest
from probfm.analyses.material_use import celsius
from probfm.io.result import Notes
from probfm.io.tables import headings
from probfm.io.tables.matrix import open_growth_table
from probfm.numerics.arrays import Floats

COLUMNS = ("delta_k", "rate", "stress_ratio", "temperature", "specimen")


@dataclass(frozen=True)
class Rates(Columns):
    delta_k: Floats  # in MPa√m
    rate: Floats  # in mm per cycle
    ratio: Floats
    temperature: Floats  # the nominal one, or 0 where there is none
    specimen: NDArray[np.str_]  # empty where there is none


@dataclass(frozen=True)
class Intervals(Rates):
    """The mean rate from each reading of a crack's length to the next, and the cycles between."""

    cycles: Floats


@dataclass(frozen=True)
class GrowthTests:
    records: Records
    rates: Rates
    grouping: Grouping
    ratio_is_known: bool
    intervals: Intervals | None = None

    def labels(self) -> dict[str, list[str]]:
        rates = self.rates
        labels = self.grouping.labels(rates.row)
        if "temperature" in self.grouping.conditions:
            labels["temperature"] = [groups.temperature_text(t) for t in rates.temperature]
        if "stress_ratio" in self.grouping.conditions:
            labels["stress_ratio"] = groups.ratio_labels(rates.ratio)
        return labels

    def table(self) -> list[list[str]]:
        """The rates, in a form that can be fitted again."""
        rates = self.rates
        columns = self.grouping.labels(rates.row)
        if any(rates.specimen):
            columns["specimen"] = rates.specimen.tolist()
        if rates.temperature.any():
            columns["temperature [degC]"] = [f"{celsius(t):.5g}" for t in rates.temperature]
        if self.ratio_is_known:
            columns["stress_ratio"] = [f"{ratio:.4g}" for ratio in rates.ratio]
        columns["delta_k [MPa*m^0.5]"] = [f"{k:.5e}" for k in rates.delta_k]
        columns["rate [mm/cycle]"] = [f"{rate:.5e}" for rate in rates.rate]
        return [list(columns), *map(list, zip(*columns.values(), strict=True))]


def _open(data: Data, law: str | None) -> Records:
    named = [name for name in data.options.columns if name in COLUMNS]
    required = list(
        dict.fromkeys(["delta_k", "rate", *["stress_ratio"] * (law == "walker"), *named])
    )
    options = data.options
    table = open_growth_table(data.file, data.content, COLUMNS, required, options)
    spare = [h for h in table.record().ignored_columns if not headings.is_among(h, options.ignore)]
    specimens = [h for alias in SPECIMEN_ALIASES for h in spare if headings.is_among(h, [alias])]
    if specimens and "specimen" not in table.columns:
        options = replace(options, columns={**options.columns, "specimen": specimens[0]})
        table = open_growth_table(data.file, data.content, COLUMNS, required, options)
    return Records(data, table)


def measured_rates(data: Data, request: GrowthRequest, notes: Notes) -> GrowthTests:
    records = _open(data, request.law)
    ratio = groups.ratios_of(records)
    records.refuse(ratio >= 1, "stress_ratio must be below 1; correct this row")
    rates = Rates(
        row=np.arange(len(records)),
        delta_k=records.positive("delta_k", units.INTENSITY) / 1e6,
        rate=records.positive("rate", units.LENGTH) * 1e3,
        ratio=ratio,
        temperature=groups.temperatures_of(records, notes),
        specimen=np.array(records.specimens(notes)),
    )
    return GrowthTests(
        records, rates, records.grouping(notes, groups.CONDITIONS), "stress_ratio" in records
    )
