"""The tables of docs/verification.md and docs/calibration.md are what probfm computes."""

from dataclasses import replace

import pytest

from verification.catalogue import CALIBRATION, ENTRIES, VERIFICATION
from verification.pages import differing_lines, read_blocks, write_block
from verification.table import KNOWN_MISS, UNEXPECTED, Comparison, worst

ROW = "| 15° sector | 3.725e-4 | 12,960 | −0.1% | 3% |"
EXACT = Comparison(case="of {count}", source="", reference=100, value=100, tolerance=0.01)


@pytest.mark.parametrize("entry", ENTRIES, ids=lambda entry: entry.name)
def test_the_table_is_current_and_its_rows_hold(entry):
    computed = entry.text()
    assert not [line for line in computed.splitlines() if UNEXPECTED in line]
    shown = read_blocks(entry.page)[entry.name]
    remedy = f"python scripts/verification_tables.py {entry.name}"
    assert not differing_lines(shown, computed), remedy


@pytest.mark.parametrize("page", [VERIFICATION, CALIBRATION], ids=lambda page: page.name)
def test_the_page_has_every_table_and_none_that_is_typed(page):
    blocks = read_blocks(page)
    assert sorted(blocks) == sorted(entry.name for entry in ENTRIES if entry.page == page)
    written = sum(block.count("|") for block in blocks.values())
    assert page.read_text("utf-8").count("|") == written


@pytest.mark.parametrize(
    ("old", "new", "differs"),
    [
        ("3.725e-4", "3.726e-4", False),
        ("12,960", "12,959", False),
        ("−0.1%", "0.0%", False),
        ("3.725e-4", "3.727e-4", True),
        ("3.725e-4", "3.725e-5", True),
        ("12,960", "13,960", True),
        ("−0.1%", "+0.1%", True),
        ("15°", "14°", True),
        ("3% |", f"3%, {KNOWN_MISS} |", True),
        (ROW, f"{ROW}\n{ROW}", True),
    ],
)
def test_only_a_numbers_last_digit_may_drift(old, new, differs):
    assert bool(differing_lines(ROW, ROW.replace(old, new))) == differs


@pytest.mark.parametrize(
    ("change", "cell"),
    [
        ({"value": 100.9}, "1%"),
        ({"value": 98.9}, f"1%, {UNEXPECTED}"),
        ({"value": float("nan")}, f"1%, {UNEXPECTED}"),
        ({"value": 102.9, "std_error": 0.5}, "3.0%"),
        ({"value": 102, "known_miss": True}, f"1%, {KNOWN_MISS}"),
        ({"known_miss": True}, f"1%, {UNEXPECTED}"),
    ],
)
def test_a_row_is_judged_by_its_allowed_difference(change, cell):
    assert replace(EXACT, **change).cells()[-1] == cell


@pytest.mark.parametrize("value", [97, float("nan")])
def test_the_worst_of_several_is_shown(value):
    cells = worst(replace(EXACT, value=x) for x in (100.5, value, 100)).cells()
    assert cells[0] == "of 3" and UNEXPECTED in cells[-1]


def test_writing_a_table_leaves_the_rest_of_the_page(tmp_path):
    page = tmp_path / "page.md"
    rest = "\nProse.\n<!-- table: two -->\nkept\n<!-- end -->\n"
    page.write_text("<!-- table: one -->\nold\n<!-- end -->" + rest)
    write_block(page, "one", ROW)
    assert page.read_text("utf-8") == f"<!-- table: one -->\n\n{ROW}\n\n<!-- end -->{rest}"
