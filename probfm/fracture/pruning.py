"""Shorten a long mission, by dropping the points that can neither end a cycle nor fail a crack."""

import numpy as np

from probfm.fracture.faces import NO_TABLE, table_values
from probfm.fracture.geometry.catalogue import ORIGIN_OF
from probfm.fracture.sites import FIRST_STRESS, ORIGINS, CrackModel
from probfm.material.properties import property_at
from probfm.numerics.arrays import Floats

_CRACKS = 60  # the number of each kind's tabulated cracks whose histories are examined
_NEARLY_CRITICAL = 0.95


def _effective_stresses(model: CrackModel) -> Floats:
    """Rows of each field's effective stress, at the tips of cracks of all kinds and sizes."""
    fields = model.sites.field_count
    at_origins = model.sites.corners[0, 0, FIRST_STRESS:][: ORIGINS * fields].reshape(
        ORIGINS, fields
    )
    stresses = [at_origins]
    for kind, table in enumerate(model.sites.tables[0]):
        if table != NO_TABLE:
            values = table_values(model.faces, table, fields)
            values = values[np.linspace(0, len(values) - 1, _CRACKS).astype(int)]
            stresses.append(at_origins[ORIGIN_OF[kind]] + values.swapaxes(1, 2).reshape(-1, fields))
    return np.concatenate(stresses)


def pruned(model: CrackModel) -> CrackModel:
    """The model with a shorter mission. It must have one site and one mission.

    A point is kept if it is the hottest, or a peak or a valley for any crack. It is also kept if
    its stress over toughness, or over yield strength, is within 5% of the worst and that property
    varies.
    """
    spectrum = model.spectrum
    material = model.material
    stresses = _effective_stresses(model)
    count = spectrum.loads.shape[1]
    temperature_fields = model.sites.corners[0, 0, -spectrum.temperatures.shape[1] :]
    temperature = spectrum.temperatures @ temperature_fields
    limits = [
        property_at(table, temperature) for table in (material.toughness, material.yield_strength)
    ]
    kept = np.arange(len(temperature)) == temperature.argmax()
    for crack in stresses:
        stress = spectrum.loads @ crack[:count]
        rise = stress - np.roll(stress, 1)
        kept |= rise * np.roll(rise, -1) <= 0
        for limit in limits:
            utilisation = (model.rules.overspeed * stress + crack[count:].sum()) / limit
            varies = np.ptp(limit.clip(max=1e99)) > 0
            kept |= (utilisation > _NEARLY_CRITICAL * utilisation.max()) & varies
    shorter = spectrum._replace(
        loads=spectrum.loads[kept],
        temperatures=spectrum.temperatures[kept],
        ends=np.array([kept.sum()]),
    )
    return model._replace(spectrum=shorter)
