"""Which tests of a table ran to their end, and which are run-outs.

table = open_table(file, content, ["cycles", OUTCOME], ["cycles"], options)
marks = run_outs(table, "cycles")   # first, since it lets the table read '>15000'
lives = table.numbers({"cycles": None})
"""

import re

from probfm.io.tables import headings
from probfm.io.tables.lines import BOUND
from probfm.io.tables.table import Table
from probfm.units import LENGTH, measures, tidy

OUTCOME = "outcome"  # the name under which a user chooses the column

_ENDED = r"fail(?:ed|ures?)?|crack(?:ed|s)?|fractured?|br(?:oken?|eak)|burst|ruptured?|finite|bruch"
_RAN_OUT = (
    r"r[ua]n ?outs?|(?:right )?censor(?:ed|ing)?|suspen(?:ded|sion)|surviv(?:ed|or|al)|stopped"
    rf"|discontinued|intact|durchl(?:ä|ae)ufer|(?:no|not|non|un|did not|without) ?(?:{_ENDED})"
)
_DENIED = re.compile(r"\b(?:no|not|not a|un) ?(?:run ?out|censored)\b")
_RUN_OUT = re.compile(rf"\b(?:{_RAN_OUT})\b")
_FAILURE = re.compile(rf"\b(?:{_ENDED})\b")
_STATUS = re.compile(r"(?:test )?(?:status|state|result|outcome)|f or s|f s|ergebnis")
_CODES = {
    **dict.fromkeys(("ro", "r o", "dnf", "nf", "s", "susp", "r", ">"), True),
    **dict.fromkeys(("f", "exact", "event"), False),
}
_FILLER = re.compile(r"is|was|has|test|specimen|flag|indicator|status|found|detected")
_YES = ("yes", "y", "true", "1", "1.0", "x", "✓", "ja", "wahr", "oui")
_NO = ("no", "n", "false", "0", "0.0", "", "nein", "falsch", "non")

Marks = list[bool | None]


def run_outs(table: Table, name: str) -> Marks:
    """For each row, True for a run-out and False for a failure, or None if the table marks none.

    A run-out is marked by '>' before its value in the column `name` or '+' after it, by a word
    such as 'run-out' or 'suspended' in any column, or by yes and no under a heading such as
    'censored' or 'failed'. Marks that cannot be understood, or that disagree, are refused.
    """
    rows = list(table.whole_rows())
    lines = [line for line, _ in rows]
    position = table.columns[name].index
    table.allow_bounds(name)
    found: list[Marks] = [[True if BOUND.search(cells[position]) else None for _, cells in rows]]
    for index, heading in _candidates(table):
        column = [(line, "".join(cells[index:][:1])) for line, cells in rows]
        if marks := _marks_in(table, heading, column, chosen=OUTCOME in table.columns):
            table.note_read(index)
            found.append(marks)
    said = [{*marks} - {None} for marks in zip(*found, strict=True)]
    for line, marks_of_row in zip(lines, said, strict=True):
        if len(marks_of_row) > 1:
            raise table.error(line, "this test is marked as a run-out and as a failure; keep one")
    if not any(said):
        return [None] * len(rows)
    if {False} in said and set() in said:
        problem = "this test has no outcome, while others failed; mark it 'failed' or 'run-out'"
        raise table.error(lines[said.index(set())], problem)
    return [True in marks for marks in said]


def _candidates(table: Table) -> list[tuple[int, str]]:
    cells = table.heading.cells
    ignore = table.layout.options.ignore
    if OUTCOME in table.columns:
        return [(table.columns[OUTCOME].index, cells[table.columns[OUTCOME].index])]
    used = {match.index for match in table.columns.values()}
    width = max((len(row) for _, row in table.whole_rows()), default=0)
    spare = enumerate(cells + [""] * (width - len(cells)))
    return [(i, h) for i, h in spare if i not in used and not headings.is_among(h, ignore)]


def _words(text: str) -> str:
    return re.sub(r"(?:[\s_\-–‑/!:#]|(?<=\w)\?)+", " ", tidy(text).lower()).strip(" .")


def _meaning(words: str) -> set[bool]:
    """Whether the words speak of a run-out, of a failure, or of both."""
    words = _DENIED.sub("failed", words)
    found = {True: _RUN_OUT.search(words), False: _FAILURE.search(_RUN_OUT.sub("", words))}
    return {is_run_out for is_run_out, phrase in found.items() if phrase}


def _marks_in(table: Table, heading: str, column: list[tuple[int, str]], chosen: bool) -> Marks:
    """The marks of one column, or none if it is about something else."""
    title = _words(headings.names_in(heading)[-1])
    words = [_words(cell) for _, cell in column]
    if not any(words) or measures(headings.unit_in(heading), LENGTH):  # a rim has a runout too
        return []
    yes_means = _meaning_of_yes(heading, title)
    is_yes_or_no = {*words} <= {*_YES, *_NO}
    if yes_means is not None and is_yes_or_no:
        # Where others say that they did not fail, a gap is a missing answer and no run-out.
        gap = (
            None if not yes_means and any(word in _NO for word in words if word) else not yes_means
        )
        return [(word in _YES) == yes_means if word else gap for word in words]
    codes = dict(_CODES)
    if any(_meaning(word) == {False} or word == "f" for word in words):
        codes |= dict.fromkeys(("pass", "passed", "c"), True)
    meanings = [{codes[word]} if word in codes else _meaning(word) for word in words]
    is_status = chosen or yes_means is not None or bool(_STATUS.fullmatch(title))
    is_status |= is_yes_or_no and bool(_meaning(title))
    if not is_status:
        meanings = _in_remarks(words, meanings)
    elif not (chosen or any(meanings) or len({*words}) > 1):
        return []
    for (line, cell), word, meaning in zip(column, words, meanings, strict=True):
        if len(meaning) > 1 or (is_status and word and not meaning):
            dismiss = table.layout.options.wording.ignore if heading else ""
            raise table.error(
                line,
                f"cannot tell from '{cell}' under '{heading}' whether this test is a run-out; "
                "write 'failed' or 'run-out', or head a column of yes and no 'run-out'"
                + table.layout.options.wording.offer(", or give ", dismiss, value=heading),
            )
    return [next(iter(meaning), None) for meaning in meanings] if any(meanings) else []


def _meaning_of_yes(heading: str, title: str) -> bool | None:
    """Whether yes or 1 is a run-out, under a heading such as 'censored' or 'state (1 = failed)'."""
    legend = re.search(r"\b([01]) ?= ?([^,;=\d)\]]+)", heading)
    if legend and len(meaning := _meaning(_words(legend[2]))) == 1:
        return meaning.pop() == (legend[1] == "1")
    question = " ".join(word for word in title.split() if not _FILLER.fullmatch(word))
    if _RUN_OUT.fullmatch(question) or question in ("ro", "r o"):
        return True
    return False if _FAILURE.fullmatch(question) or question == "event" else None


def _in_remarks(words: list[str], meanings: list[set[bool]]) -> list[set[bool]]:
    """Under any other heading only run-outs count, and only where nothing else is said."""
    only_signs = "" in words and {*words} <= {"", "ro", "r o", "dnf", ">"}
    if only_signs or (all(meanings) and {False} in meanings):
        return meanings
    plain = re.compile(rf"(?:test )?(?:{_RAN_OUT})|r[ua]n ?out\b.*")
    return [
        set() if True not in _meaning(word) else meaning if plain.fullmatch(word) else {True, False}
        for word, meaning in zip(words, meanings, strict=True)
    ]
