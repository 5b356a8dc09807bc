"""The FE model of an analysis, for `probfm check` to list and to draw."""

from typing import NamedTuple

from probfm.analyses.decisions.analysis import Decisions
from probfm.analyses.interface import Analysis
from probfm.analyses.residual_life.analysis import ResidualLifeAnalysis
from probfm.analyses.study import StudyAnalysis
from probfm.analyses.surface.analysis import SurfaceAnalysis
from probfm.analyses.volume.analysis import VolumeAnalysis
from probfm.fea.model import FeModel
from probfm.fea.surface import FreeSurface


class CheckedModel(NamedTuple):
    model: FeModel
    surface: FreeSurface


def model_of(analysis: Analysis) -> CheckedModel | None:
    """Return the analysis's FE model, or the first of several, or None if it has none."""
    if isinstance(analysis, StudyAnalysis):
        return model_of(analysis.cases[0])
    if isinstance(analysis, Decisions):
        return model_of(analysis.variants.as_written)
    if isinstance(analysis, VolumeAnalysis):
        return CheckedModel(analysis.prepared.model, analysis.zones[0].modeller.component.surface)
    if isinstance(analysis, ResidualLifeAnalysis) and analysis.surface:
        return CheckedModel(analysis.surface.model, analysis.surface.field.surface)
    if isinstance(analysis, SurfaceAnalysis):
        for read in analysis.models.read.values():
            return CheckedModel(read.mesh, read.places.surface)
    return None
