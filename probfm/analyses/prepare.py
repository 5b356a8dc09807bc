"""Build the analysis that a deck asks for."""

from contextvars import ContextVar
from importlib import import_module

from probfm.analyses.interface import Analysis
from probfm.analyses.study import StudyAnalysis
from probfm.io.deck.common import Deck, MaterialDeck, RiskDeck
from probfm.io.deck.doubts import doubts_in
from probfm.io.deck.reader import Source

# The module and class of each. Only the one that a deck needs is imported, for a quicker start.
_ANALYSES = {
    "volume": ("volume.analysis", "VolumeAnalysis"),
    "crack": ("crack", "CrackAnalysis"),
    "surface": ("surface.analysis", "SurfaceAnalysis"),
    "residual_life": ("residual_life.analysis", "ResidualLifeAnalysis"),
    "part": ("certification.analysis", "Certification"),
    "engine": ("certification.analysis", "Certification"),
    "safe_life": ("safe_life.analysis", "SafeLifeAnalysis"),
    "retirement": ("retirement.analysis", "RetirementAnalysis"),
    "usage": ("usage.analysis", "UsageAnalysis"),
}
_is_nested = ContextVar("is_nested", default=False)  # whether one deck is preparing another


def prepare(deck: Deck, source: Source) -> Analysis:
    """Read the deck's files, and do all the work that may still find bad input."""
    if isinstance(deck, RiskDeck) and deck.solve and _is_nested.get():
        problem = "would have the part judged at another value than its own"
        source.refuse([(("solve",), f"{problem}; add 'set: {{solve: null}}' to this assessment")])
    with source.tables.listening():
        if isinstance(deck, MaterialDeck) and deck.study:
            analysis: Analysis = StudyAnalysis(deck, deck.study, source, _prepare_one)
        elif isinstance(deck, RiskDeck) and (deck.solve or deck.uncertainty):
            decisions = import_module("probfm.analyses.decisions.analysis")
            analysis = decisions.Decisions(deck, source, _prepare_one)
        else:
            analysis = _prepare_one(deck, source)
    analysis.notes.warnings[:0] = source.tables.warnings()
    return analysis


def _prepare_one(deck: Deck, source: Source) -> Analysis:
    module, name = _ANALYSES[deck.analysis]
    analysis_class = getattr(import_module(f"probfm.analyses.{module}"), name)
    token = _is_nested.set(True)
    try:
        analysis: Analysis = analysis_class(deck, source)
    finally:
        _is_nested.reset(token)
    analysis.notes.assumptions[:0] = deck.assumptions
    analysis.notes.warnings[:0] = doubts_in(deck)
    return analysis
