"""Each requirement with its result and its verdict.

Risks are added only where a circular adds them: hard alpha within a stage and over the engine, and
the slots of one stage. Upper bounds are added too, which holds however the errors are related.
"""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, replace

from probfm.analyses.certification import kinds
from probfm.analyses.certification.decks import AssessmentDeck, Part
from probfm.analyses.certification.kinds import Kind
from probfm.io.result import Summary

MEETS = "meets"
MISSES = "misses"
NOT_SHOWN = "not shown"
NOT_RUN = "not run"
NOT_ASSESSED = "not assessed"
NOT_APPLICABLE = "not applicable"
NO_TARGET = "no target"
_ACCEPTED = (MEETS, NOT_APPLICABLE, NO_TARGET)
_OWN_LIMITS = ("pof_limit", "annual_risk_limit")


@dataclass(frozen=True)
class Outcome:
    assessment: AssessmentDeck
    index: int  # among all assessments
    summary: Summary | None  # None until it has been run to its end


@dataclass(frozen=True)
class Requirement:
    """One row of the table of requirements. The names of its fields are keys of the JSON."""

    kind: str
    part: str | None
    subject: str
    paragraph: str
    requirement: str
    measure: str | None  # the unit of the value, the upper bound and the target
    verdict: str
    assessments: Sequence[int] = ()
    value: float | None = None
    upper: float | None = None
    target: float | None = None
    departures: int = 0  # rules of the circular that the decks do not follow
    remark: str | None = None


def _unjudged(
    kind: Kind, part: Part | None, subject: str, outcomes: Sequence[Outcome] = ()
) -> Requirement:
    """A requirement with its departures from the circular, but as yet with no result."""
    rules = [rule for outcome in outcomes for rule in (outcome.summary or {}).get("basis") or []]
    decks = [outcome.assessment.deck for outcome in outcomes]
    own_curves = sum(getattr(deck, "anomalies", "default") != "default" for deck in decks)
    return Requirement(
        kind=kind.key,
        part=part.name if part else None,
        subject=subject,
        paragraph=kind.paragraph,
        requirement=kind.requirement,
        measure=kind.measure,
        verdict=NOT_RUN,
        assessments=[outcome.index for outcome in outcomes],
        target=kind.target,
        remark="The anomalies are the deck's own, and need approval." if own_curves else None,
        departures=sum(rule.get("followed") is False for rule in rules) + own_curves,
    )


def _verdict(is_met: bool, is_missed: bool) -> str:
    """A requirement is met if the bound meets it, and missed if the estimate itself misses it."""
    if is_met:
        return MEETS
    return MISSES if is_missed else NOT_SHOWN


def _judged(
    row: Requirement, value: float, upper: float, deck_targets: Sequence[float] = ()
) -> Requirement:
    """Judge a risk by the circular's target, or by a deck's target if that is stricter."""
    assert row.target is not None
    target = min([row.target, *deck_targets])
    remark = None
    if target < row.target:
        remark = f"The deck's target is stricter than the circular's {row.target:g}."
    elif max(deck_targets, default=0) > target:
        remark = f"The deck's laxer target of {max(deck_targets):g} is not used."
    verdict = _verdict(is_met=upper <= target, is_missed=value > target)
    remark = " ".join(filter(None, [row.remark, remark])) or None
    return replace(row, value=value, upper=upper, target=target, verdict=verdict, remark=remark)


def _with_departure(row: Requirement, remark: str) -> Requirement:
    return replace(
        row, remark=f"{row.remark or ''} {remark}".strip(), departures=row.departures + 1
    )


def _with_both_cracks(row: Requirement, locations: Sequence[Summary]) -> Requirement:
    """The circulars for holes and for slots both ask for a surface and a corner crack."""
    for lacking in {"surface", "corner"} - {place["crack"] for place in locations}:
        row = _with_departure(row, f"No location has a {lacking} crack.")
    return row


def _summed_risk(
    kind: Kind, part: Part, stage: str | None, outcomes: Sequence[Outcome]
) -> Requirement:
    """Judge the sum of the hard alpha or the slot risks of one stage, each times its count."""
    assessments = [outcome.assessment for outcome in outcomes]
    names = " + ".join(
        f"{entry.count} × " * (entry.count > 1) + entry.name for entry in assessments
    )
    row = _unjudged(kind, part, f"{stage}: {names}" if stage else names, outcomes)
    summaries = [outcome.summary for outcome in outcomes if outcome.summary]
    if len(summaries) < len(outcomes):
        return row

    def total(key: str) -> float:
        pairs = zip(assessments, summaries, strict=True)
        return sum(assessment.count * summary[key] for assessment, summary in pairs)

    is_rate = kind is kinds.HARD_ALPHA
    risk_key = "events_per_cycle" if is_rate else "pof"
    target_key = "events_per_cycle_limit" if is_rate else "target_risk"
    if not is_rate:
        locations = [place for summary in summaries for place in summary["locations"]]
        row = _with_both_cracks(row, locations)
    elif not all(summary.get("basis") for summary in summaries):
        remark = (
            "The anomalies are the deck's own, and the target holds for the default ones alone."
        )
        row = _with_departure(row, remark)
    deck_targets = [summary[target_key] for summary in summaries]
    return _judged(row, total(risk_key), total(f"{risk_key}_upper"), deck_targets)


def _holes(part: Part, outcome: Outcome) -> Iterator[Requirement]:
    """Each hole feature is judged alone, since AC 33.70-2 does not add their risks."""
    row = _unjudged(kinds.HOLES, part, outcome.assessment.name, [outcome])
    summary = outcome.summary
    if summary is None:
        yield row
        return
    features = summary["feature_sets"]
    for feature in features:
        subject = f"{row.subject}: {feature['name']}" if len(features) > 1 else row.subject
        places = [place for place in summary["locations"] if place["feature"] == feature["name"]]
        feature_row = _with_both_cracks(replace(row, subject=subject), places)
        yield _judged(feature_row, feature["pof"], feature["pof_upper"], [summary["target_risk"]])


def _surface_crack(part: Part, outcome: Outcome) -> Requirement:
    row = _unjudged(kinds.SURFACE_CRACK, part, outcome.assessment.name, [outcome])
    summary = outcome.summary
    if summary is None:
        return row
    life = summary["residual_life_cycles"]
    target = summary["required_cycles"]
    exempt = dict.fromkeys(crack["name"] for crack in summary["worst_cracks"] if crack["exempt"])
    remarks = [f"Exempt: {', '.join(exempt)}."] * bool(exempt)
    remarks += ["Only the deck's locations are checked."] * ("surface_places" not in summary)
    verdict = _verdict(is_met=summary["meets_target"], is_missed=life is not None and life < target)
    return replace(
        row, value=life, target=target, verdict=verdict, remark=" ".join(remarks) or None
    )


def _own_limits(part: Part, outcome: Outcome) -> Iterator[Requirement]:
    """Judge the limits that a deck sets itself, in place of a circular's target or beside it."""
    row = _unjudged(kinds.OTHER, part, outcome.assessment.name, [outcome])
    summary = outcome.summary
    row = replace(row, departures=0, remark=None)
    if outcome.assessment.kind is not kinds.OTHER:
        limits = [key for key in _OWN_LIMITS if summary and key in summary]
        if summary and limits:
            verdict = _verdict(
                is_met=all(summary[f"{key}_cycles_lower"] is None for key in limits),
                is_missed=any(summary[f"{key}_cycles"] is not None for key in limits),
            )
            yield replace(row, verdict=verdict, remark=f"service.{' and '.join(limits)}")
    elif summary is None:
        yield row
    else:
        verdict = {True: MEETS, False: MISSES, None: NO_TARGET}[summary.get("meets_target")]
        figures = {"value": summary["pof"], "upper": summary["pof_upper"]}
        target = summary.get("pof_limit", summary.get("target_risk"))
        yield replace(row, measure="events_per_life", verdict=verdict, target=target, **figures)


def of_part(part: Part, outcomes: Sequence[Outcome]) -> Iterator[Requirement]:
    """The requirements of a part. A kind of assessment that it lacks has a row too."""
    for kind in kinds.REQUIRED:
        of_kind = [outcome for outcome in outcomes if outcome.assessment.kind is kind]
        if not of_kind:
            reason = part.not_applicable.get(kind.key)
            remark = reason or "Name a deck, or give a reason in the part's not_applicable."
            verdict = NOT_APPLICABLE if reason else NOT_ASSESSED
            yield replace(
                _unjudged(kind, part, kind.key.replace("_", " ")), verdict=verdict, remark=remark
            )
        elif kind is kinds.SURFACE_CRACK:
            yield from (_surface_crack(part, outcome) for outcome in of_kind)
        elif kind is kinds.HOLES:
            yield from (row for outcome in of_kind for row in _holes(part, outcome))
        else:
            for stage in dict.fromkeys(outcome.assessment.stage for outcome in of_kind):
                of_stage = [outcome for outcome in of_kind if outcome.assessment.stage == stage]
                yield _summed_risk(kind, part, stage, of_stage)
    yield from (row for outcome in outcomes for row in _own_limits(part, outcome))


def of_engine(parts: Sequence[Part], rows: Sequence[Requirement]) -> Requirement:
    """Judge the sum of the parts' hard alpha event rates (AC 33.70-3, 4.3.7.2).

    Each rate is taken over its part's own life. A sum that lacks a part can miss the target, but
    can never meet it.
    """
    counts = {part.name: part.count for part in parts}
    terms = [
        row for row in rows if row.kind == kinds.HARD_ALPHA.key and row.verdict != NOT_APPLICABLE
    ]
    row = replace(
        _unjudged(kinds.ENGINE, None, "the engine"),
        assessments=[index for term in terms for index in term.assessments],
        departures=sum(term.departures for term in terms),
    )
    if not terms:
        return replace(row, verdict=NOT_APPLICABLE, remark="Hard alpha applies to no part.")
    value = sum(counts[term.part or ""] * (term.value or 0.0) for term in terms)
    upper = sum(counts[term.part or ""] * (term.upper or 0.0) for term in terms)
    row = _judged(row, value, upper)
    lacking = [term for term in terms if term.value is None]
    if not lacking:
        return row
    remark = f"The sum lacks {', '.join(dict.fromkeys(str(each.part) for each in lacking))}."
    return replace(
        row, verdict=MISSES if row.verdict == MISSES else lacking[0].verdict, remark=remark
    )


def summary_of(rows: Sequence[Requirement]) -> Summary:
    listed = [asdict(row) | {"assessments": list(row.assessments)} for row in rows]
    return {"meets_target": all(row.verdict in _ACCEPTED for row in rows), "requirements": listed}


def part_meets(part: Part, rows: Sequence[Requirement]) -> bool:
    return all(row.verdict in _ACCEPTED for row in rows if row.part == part.name)
