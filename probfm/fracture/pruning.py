"""Drop the points of a long mission that can neither end a cycle nor burst a crack."""

import numpy as np

from probfm.fracture.faces import NO_TABLE, table_values
from probfm.fracture.geometry.catalogue import ORIGINS
from probfm.fracture.sites import FIRST_STRESS, CrackModel
from probfm.material.properties import property_at
from probfm.numerics.arrays import Floats

_CRACKS = 60  # of each kind, whose histories stand for all
_NEARLY_CRITICAL = 0.95


def _felt(model: CrackModel) -> Floats:
    """The stress of each field at the tips of cracks of all kinds and sizes."""
    fields = model.sites.slopes.shape[2]
    centres = model.sites.corners[0, 0, FIRST_STRESS:][: 3 * fields].reshape(3, fields)
    felt = [centres]
    for kind, table in enumerate(model.sites.tables[0]):
        if table != NO_TABLE:
            values = table_values(model.faces, table, fields)
            values = values[np.linspace(0, len(values) - 1, _CRACKS).astype(int)]
            felt.append(centres[ORIGINS[kind]] + values.swapaxes(1, 2).reshape(-1, fields))
    return np.concatenate(felt)


def pruned(model: CrackModel) -> CrackModel:
    """The model has one site and one mission.

    A point goes if the stress passes through it without turning for every crack, and it is neither
    the hottest nor near the worst against the toughness or the yield strength.
    """
    spectrum = model.spectrum
    material = model.material
    felt = _felt(model)
    count = spectrum.loads.shape[1]
    temperature = (
        spectrum.temperatures @ model.sites.corners[0, 0, -spectrum.temperatures.shape[1] :]
    )
    limits = [
        property_at(table, temperature) for table in (material.toughness, material.yield_strength)
    ]
    kept = np.arange(len(temperature)) == temperature.argmax()
    for crack in felt:
        stress = spectrum.loads @ crack[:count]
        rise = stress - np.roll(stress, 1)
        kept |= rise * np.roll(rise, -1) <= 0
        for limit in limits:
            used = (model.rules.overspeed * stress + crack[count:].sum()) / limit
            kept |= (used > _NEARLY_CRITICAL * used.max()) & (np.ptp(limit.clip(max=1e99)) > 0)
    shorter = spectrum._replace(
        loads=spectrum.loads[kept],
        temperatures=spectrum.temperatures[kept],
        ends=np.array([kept.sum()]),
    )
    return model._replace(spectrum=shorter)
