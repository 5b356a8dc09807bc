"""Each requirement with its result and its verdict.

Risks are added only where a circular adds them: hard alpha within a stage and over the engine, and
the slots of one stage. Upper bounds are added too, which holds however the errors are related.
"""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, replace

from probfm.analyses.certification import kinds
from probfm.analyses.certification.kinds import Kind
from probfm.analyses.certification.members import Member, Part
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
    member: Member
    index: int  # among all assessments
    summary: Summary | None  # until it has been run to its end


@dataclass(frozen=True)
class Requirement:
    kind: str
    part: str | None
    subject: str
    paragraph: str
    requirement: str
    measure: str | None
    verdict: str
    assessments: Sequence[int] = ()
    value: float | None = None
    upper: float | None = None
    target: float | None = None
    departures: int = 0  # rules of the circular that the decks do not follow
    remark: str | None = None


def _row(kind: Kind, part: Part | None, subject: str, of: Sequence[Outcome] = ()) -> Requirement:
    basis = [entry for own in of for entry in (own.summary or {}).get("basis") or []]
    own_curves = sum(getattr(own.member.deck, "anomalies", "default") != "default" for own in of)
    return Requirement(
        kind=kind.key,
        part=part.name if part else None,
        subject=subject,
        paragraph=kind.paragraph,
        requirement=kind.requirement,
        measure=kind.measure,
        verdict=NOT_RUN,
        assessments=[own.index for own in of],
        target=kind.target,
        remark="The anomalies are the deck's own, and need approval." if own_curves else None,
        departures=sum(map(_departs, basis)) + own_curves,
    )


def _departs(rule: Summary) -> bool:
    return rule.get("followed") is False


def _judged(row: Requirement, value: float, upper: float, own: Sequence[float] = ()) -> Requirement:
    """The decks' `own` targets hold only where they are stricter than the circular's."""
    assert row.target is not None
    target = min([row.target, *own])
    remark = None
    if target < row.target:
        remark = f"The deck's target is stricter than the circular's {row.target:g}."
    elif max(own, default=0) > target:
        remark = f"The deck's laxer target of {max(own):g} is not used."
    verdict = MEETS if upper <= target else MISSES if value > target else NOT_SHOWN
    remark = " ".join(filter(None, [row.remark, remark])) or None
    return replace(row, value=value, upper=upper, target=target, verdict=verdict, remark=remark)


def _departing(row: Requirement, remark: str) -> Requirement:
    return replace(
        row, remark=f"{row.remark or ''} {remark}".strip(), departures=row.departures + 1
    )


def _with_both_cracks(row: Requirement, locations: Sequence[Summary]) -> Requirement:
    """The circulars for holes and for slots both ask for a surface and a corner crack."""
    for lacking in {"surface", "corner"} - {place["crack"] for place in locations}:
        row = _departing(row, f"No location has a {lacking} crack.")
    return row


def _sum(kind: Kind, part: Part, stage: str | None, outcomes: Sequence[Outcome]) -> Requirement:
    names = (f"{o.member.count} × " * (o.member.count > 1) + o.member.name for o in outcomes)
    row = _row(kind, part, f"{stage}: " * bool(stage) + " + ".join(names), outcomes)
    counted = [(own.member.count, own.summary) for own in outcomes if own.summary]
    if len(counted) < len(outcomes):
        return row
    is_rate = kind is kinds.HARD_ALPHA
    key, limit = (
        ("events_per_cycle", "events_per_cycle_limit") if is_rate else ("pof", "target_risk")
    )
    value, upper = (sum(n * own[name] for n, own in counted) for name in (key, f"{key}_upper"))
    if not is_rate:
        row = _with_both_cracks(row, [place for _, own in counted for place in own["locations"]])
    elif not all(own.get("basis") for _, own in counted):
        remark = (
            "The anomalies are the deck's own, and the target holds for the default ones alone."
        )
        row = _departing(row, remark)
    return _judged(row, value, upper, [own[limit] for _, own in counted])


def _holes(part: Part, outcome: Outcome) -> Iterator[Requirement]:
    row = _row(kinds.HOLES, part, outcome.member.name, [outcome])
    summary = outcome.summary
    if summary is None:
        yield row
        return
    features = summary["feature_sets"]
    for feature in features:
        subject = f"{row.subject}: {feature['name']}" if len(features) > 1 else row.subject
        places = [place for place in summary["locations"] if place["feature"] == feature["name"]]
        own = _with_both_cracks(replace(row, subject=subject), places)
        yield _judged(own, feature["pof"], feature["pof_upper"], [summary["target_risk"]])


def _surface_crack(part: Part, outcome: Outcome) -> Requirement:
    row = _row(kinds.SURFACE_CRACK, part, outcome.member.name, [outcome])
    summary = outcome.summary
    if summary is None:
        return row
    life = summary["residual_life_cycles"]
    target = summary["required_cycles"]
    missed = MISSES if life is not None and life < target else NOT_SHOWN
    exempt = dict.fromkeys(own["name"] for own in summary["worst_cracks"] if own["exempt"])
    remarks = [f"Exempt: {', '.join(exempt)}."] * bool(exempt)
    remarks += ["Only the deck's locations are checked."] * ("surface_places" not in summary)
    verdict = MEETS if summary["meets_target"] else missed
    return replace(
        row, value=life, target=target, verdict=verdict, remark=" ".join(remarks) or None
    )


def _own_limits(part: Part, outcome: Outcome) -> Iterator[Requirement]:
    """Of a deck that no circular judges, or that sets limits beside the circular's."""
    row = _row(kinds.OTHER, part, outcome.member.name, [outcome])
    summary = outcome.summary
    row = replace(row, departures=0, remark=None)
    if outcome.member.kind is not kinds.OTHER:
        limits = [key for key in _OWN_LIMITS if summary and key in summary]
        if summary and limits:
            meets = all(summary[f"{key}_cycles_lower"] is None for key in limits)
            missed = any(summary[f"{key}_cycles"] is not None for key in limits)
            verdict = MEETS if meets else MISSES if missed else NOT_SHOWN
            yield replace(row, verdict=verdict, remark=f"service.{' and '.join(limits)}")
    elif summary is None:
        yield row
    else:
        verdict = {True: MEETS, False: MISSES, None: NO_TARGET}[summary.get("meets_target")]
        figures = {"value": summary["pof"], "upper": summary["pof_upper"]}
        target = summary.get("pof_limit", summary.get("target_risk"))
        yield replace(row, measure="events_per_life", verdict=verdict, target=target, **figures)


def of_part(part: Part, outcomes: Sequence[Outcome]) -> Iterator[Requirement]:
    for kind in kinds.REQUIRED:
        own = [outcome for outcome in outcomes if outcome.member.kind is kind]
        if not own:
            reason = part.not_applicable.get(kind.key)
            remark = reason or "Name a deck, or give a reason in the part's not_applicable."
            verdict = NOT_APPLICABLE if reason else NOT_ASSESSED
            yield replace(
                _row(kind, part, kind.key.replace("_", " ")), verdict=verdict, remark=remark
            )
        elif kind is kinds.SURFACE_CRACK:
            yield from (_surface_crack(part, outcome) for outcome in own)
        elif kind is kinds.HOLES:
            yield from (row for outcome in own for row in _holes(part, outcome))
        else:
            for stage in dict.fromkeys(outcome.member.stage for outcome in own):
                yield _sum(kind, part, stage, [o for o in own if o.member.stage == stage])
    yield from (row for outcome in outcomes for row in _own_limits(part, outcome))


def of_engine(parts: Sequence[Part], rows: Sequence[Requirement]) -> Requirement:
    """AC 33.70-3, 4.3.7.2: the sum of the components' event rates, each over its own life."""
    counts = {part.name: part.count for part in parts}
    own = [
        row for row in rows if row.kind == kinds.HARD_ALPHA.key and row.verdict != NOT_APPLICABLE
    ]
    row = replace(
        _row(kinds.ENGINE, None, "the engine"),
        assessments=[index for each in own for index in each.assessments],
        departures=sum(each.departures for each in own),
    )
    if not own:
        return replace(row, verdict=NOT_APPLICABLE, remark="Hard alpha applies to no part.")
    value = sum(counts[each.part or ""] * (each.value or 0.0) for each in own)
    upper = sum(counts[each.part or ""] * (each.upper or 0.0) for each in own)
    row = _judged(row, value, upper)
    lacking = [each for each in own if each.value is None]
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
