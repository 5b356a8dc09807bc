"""Let the regions of an element-nodal report stand for the sections that its mesh lacks."""

import numpy as np

from probfm.fea.model import LABEL_BITS, LABEL_MASK
from probfm.fea.readers.contents import Contents


def regions_as_bodies(files: list[Contents]) -> None:
    mesh = next((contents for contents in files if contents.cells), None)
    steps = (step for file in files if file.format.startswith("Abaqus") for step in file.steps)
    stress = next((step.stress for step in steps if step.stress), None)
    if not mesh or mesh.bodies or not stress or not stress.elements or not stress.regions:
        return
    elements = stress.elements()
    regions = stress.regions()
    if not any((cells.labels >> LABEL_BITS).any() for cells in mesh.cells):
        elements = elements & LABEL_MASK  # Abaqus names an instance even where the input has none
    for number, name in enumerate(stress.region_sets):
        if name:
            mesh.bodies[name] = np.unique(elements[regions == number])
