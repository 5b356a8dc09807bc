"""The manual agrees with the code, and its examples run."""

import json
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

import deck_reference
import draw_figures
import probfm as library
from probfm.report.display import SI
from probfm.report.summary import summary_rows
from public_names import public_names
from support import DATA, ROOT, SHIPPED, small

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def text_of(name):
    return (ROOT / "docs" / name).read_text()


def test_the_deck_reference_is_current():
    assert text_of("deck-reference.md") == deck_reference.page(), "make docs"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", page.read_text()):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", path.read_text().lower())
            assert anchor in [re.sub(r"[^\w -]", "", h).replace(" ", "-") for h in headings]


def test_the_manual_builds_as_a_site_with_equations_and_a_search(tmp_path):
    build = [sys.executable, "-m", "mkdocs", "build", "--quiet", "--site-dir", tmp_path / "site"]
    subprocess.run(build, cwd=ROOT, check=True)  # it is strict about links, anchors and the menu
    index = json.loads((tmp_path / "site/search/search_index.json").read_text())
    indexed = {entry["location"].split("#")[0] for entry in index["docs"]}
    assert indexed == {f"{page.stem}.html".replace("README", "index") for page in PAGES}
    for page in PAGES[1:]:
        built = (tmp_path / "site" / f"{page.stem}.html").read_text()
        equations = re.findall(r"<math .*?</math>", built, re.DOTALL)
        assert len(equations) == page.read_text().count("```math"), page.name
        assert not [text for text in equations if "\\" in text], "a LaTeX command is not known"


def test_every_figure_is_shown_and_has_a_script():
    shown = {
        name for page in PAGES for name in re.findall(r"figures/([\w-]+)\.png", page.read_text())
    }
    assert shown == {figure.stem for figure in ROOT.glob("docs/figures/*")}
    assert shown == {*draw_figures.NAMES, "virkler"}  # scripts/virkler.py needs data from elsewhere


def general(path):
    """A dataset's path as the page on the format gives it."""
    path = re.sub(r"^assessments/\d+/", "", path)
    path = re.sub(r"^study/\d+/(?=pof|history)|(?<=^tallies/)(?:\w+_\d+/)+", "", path)
    path = re.sub(r"(?<=^policies/)\w+", "P", re.sub(r"/\d+/", "/N/", path))
    return "/" + path


def test_every_shipped_deck_runs_and_together_they_have_the_released_and_documented_names(probfm):
    results = []
    for deck in SHIPPED:
        done = probfm("run", deck, *(f"--set={setting}" for setting in small(deck)))
        assert done.exit_code == 0, done.stderr
        results.append(library.open_result(f"{deck.stem}.h5"))
        assert summary_rows(results[-1].summary, SI)
    released = (DATA / "released-names.txt").read_text().splitlines()
    assert not sorted({*released} - public_names(results)), "a released name has gone"
    found = {general(name) for result in results for name in [*result.datasets, *result.texts]}
    page, documented = text_of("results.md"), set()
    for groups, names in re.findall(r"(?m)^\| (`/[^|]*) \| ([^|]*) \|", page):
        each = [re.findall("`(.*?)`", cell) for cell in (groups, names)]
        documented |= {f"{group.rstrip('/')}/{name}" for group in each[0] for name in each[1]}
    assert {name for name in found if not name.startswith("/failures/scores/")} == documented
    attributes = re.findall(r"`(\w+)`", " ".join(re.findall(r"(?m)^\| (`\w[^|]*)", page)))
    assert {name for result in results for name in result.attributes} == {*attributes}


def test_the_tutorial_and_the_python_example(probfm):
    page = text_of("tutorial.md")
    said = ""
    Path("mine.yaml").write_text(re.search(r"```yaml\n(.*?)```", page, re.DOTALL)[1])
    for block in re.findall(r"```sh\n(.*?)```", page, re.DOTALL):
        for line in block.replace("\\\n", "").splitlines():
            done = probfm(*shlex.split(line)[1:])
            assert done.exit_code == 0, (line, done.output)
            said += done.stdout
    for quoted in (
        "452.73 MPa",
        "MISSES the annual risk limit",
        "1 inspection",
        "meets the annual risk limit",
        "true diameter 2.76 mm",
    ):
        assert quoted in " ".join(page.split())
        assert quoted in said
    assert library.open_result("mine.h5").summary["meets_target"] is not None
    assert Path("inspected-export/maps.vtu").exists()
    exec(re.search(r"```python\n(.*?)```", text_of("commands.md"), re.DOTALL)[1], names := {})
    assert names["again"].summary == names["result"].summary
    assert names["result"]["pof/cycles"][-1] == 5000


def test_the_public_names_are_those_of_the_page():
    table = text_of("commands.md").split("| name | is |")[1].split("\n\n")[0]
    assert sorted(re.findall(r"(?m)^\| `(\w+)", table)) == sorted(library.__all__)
    assert all(getattr(library, name) for name in library.__all__)
