"""Reports, from the results that are kept as format 1, in a real browser."""

import csv
import shutil
from pathlib import Path

import meshio
import pytest
from playwright.sync_api import sync_playwright

import probfm as library
from probfm.analyses.interface import carry_out
from probfm.analyses.running import Job
from probfm.cli.deck_report import report_path, write_report
from probfm.compute.engine import Engine
from probfm.report.display import SI
from rotors import COARSE_ROTOR, write, write_decks
from support import COARSE, CRACK, DATA, FORMAT_1, RING, RING_SURFACES, ROOT, fe_setting

FIGURES = {
    "volume": "pof study-curves study-ratios sources hazard annual-risk map-risk"
    " map-stress drivers crack fad flaws convergence",
    "surface": "pof sources hazard mission-0 crack-0 mission-1 crack-1 flaws convergence",
    "crack": "crack fad",
    "safe_life": "lives risk-per-hour fleet databank",
    "retirement": "policies cost crack",
    "usage": "account-0 account-1",
}
ANSWERS = {
    "crack": ("life_cycles", 16670),
    "safe_life": ("safe_life_cycles", 5370),
    "usage": ("flights", 8),
}
HOSTILE = "=1+1 <img src=x onerror=alert(1)> </svg> $x^$ & 転子 --> _"
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]

FAULTS = """() => {
  const faults = [], root = document.documentElement;
  if (root.scrollWidth > root.clientWidth) faults.push("the page is wider than the window");
  for (const svg of document.querySelectorAll("figure > svg")) {
    const box = svg.getBoundingClientRect(), name = svg.parentNode.id;
    for (const text of svg.querySelectorAll("tspan, text:not(:has(tspan))")) {
      const r = text.getBoundingClientRect();
      if (r.left < box.left - 1 || r.right > box.right + 1 || r.top < box.top - 1 || r.bottom > box.bottom + 1)
        faults.push(`${name} clips ${text.textContent}`);
    }
    for (const axes of svg.querySelectorAll("g[id^=axes_]")) {
      const drawn = [...axes.querySelectorAll(":scope > image, :scope > g > [clip-path]")];
      if (!drawn.some(part => part.getBBox().width + part.getBBox().height > 0))
        faults.push(`${name} has an empty panel`);
    }
  }
  return faults;
}"""


@pytest.fixture(scope="module")
def browser():
    if not shutil.which("chromium"):
        pytest.skip("chromium is not on the path")
    with sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)


@pytest.fixture
def opened(browser, probfm):
    """Report on results, and check the page as a browser shows it."""

    def open_page(*arguments):
        done = probfm("report", *arguments, "-o", "page.html")
        assert done.exit_code == 0, done.output
        path, page, requests = Path("page.html").absolute(), browser.new_page(), []
        page.on("request", lambda request: requests.append(request.url))
        page.on("console", lambda message: requests.append(message.text))  # a load that was blocked
        page.goto(path.as_uri())
        assert [url for url in requests if not url.startswith("data:")] == [path.as_uri()]
        assert path.stat().st_size < 5e6
        for media, width in (("screen", 900), ("print", 660)):
            page.emulate_media(media=media)
            page.set_viewport_size({"width": width, "height": 900})
            assert page.evaluate(FAULTS) == []
        return page

    return open_page


def figures(page):
    return page.eval_on_selector_all("figure", "all => all.map(figure => figure.id)")


@pytest.mark.parametrize("analysis", FIGURES)
def test_format_1_opens_and_reports(probfm, analysis):
    result = library.open_result(FORMAT_1 / f"{analysis}.h5")
    assert (result.attributes["format_version"], result.attributes["analysis"]) == (1, analysis)
    if analysis in ANSWERS:
        assert result.summary[ANSWERS[analysis][0]] == pytest.approx(ANSWERS[analysis][1], abs=1)
    assert probfm("report", result.path).exit_code == probfm("export", result.path).exit_code == 0
    assert result.texts["input/sha256"][0] in Path(f"{analysis}.html").read_text()


def test_accounts_of_format_1_carry_on(tmp_path):
    accounts = shutil.copy(FORMAT_1 / "accounts.db", tmp_path)
    found = library.run(ROOT / "decks" / "usage.yaml", settings={"accounts": accounts}).summary
    before = library.open_result(FORMAT_1 / "usage.h5").summary
    assert (found["new_flights"], found["areas"][1]["used_cycles"]) == (
        0,
        before["areas"][1]["used_cycles"],
    )


@pytest.mark.parametrize("analysis", FIGURES)
def test_each_report_is_whole(opened, analysis):
    assert figures(opened(FORMAT_1 / f"{analysis}.h5")) == FIGURES[analysis].split()


def test_the_check_sees_a_clipped_label_and_an_empty_panel(opened):
    page = opened(FORMAT_1 / "crack.h5")
    page.evaluate("document.querySelector('#fad text').setAttribute('x', -500)")
    page.evaluate("document.querySelectorAll('#crack [clip-path]').forEach(part => part.remove())")
    assert {fault[:9] for fault in page.evaluate(FAULTS)} == {"crack has", "fad clips"}


def test_a_solid_in_us_units(probfm, opened):
    fe = fe_setting(file=DATA / "ring_tet10.frd", sectors=24, axis="z")
    probfm(
        "run",
        RING_SURFACES,
        "-o",
        "solid.h5",
        "--set",
        fe,
        "--set=sampling={samples: 2e4}",
        "--set=component.voxels={size: 80 mm, tolerance: 0.1}",
    )
    page = opened("solid.h5", "--units", "US")
    assert page.text_content("#map-stress").count("[in]") == 8  # 2 sections and their close-ups
    assert "ksi" in page.inner_text("table")
    assert "MPa" not in page.inner_text("table") + page.text_content("#map-stress")


def test_results_overlay(opened):
    page = opened(*(FORMAT_1 / f"{name}.h5" for name in FIGURES))
    assert all(name in page.text_content("#pof") for name in ("volume", "surface"))


def test_no_failures_show_as_a_bound(probfm, opened):
    probfm(
        "run",
        RING,
        "-o",
        "none.h5",
        f"--set={COARSE}",
        "--set=cycles=1",
        "--set=sampling.samples=100",
        "--set=service.pof_limit=1e-9",
    )
    page = opened("none.h5")
    assert "below" in page.inner_text(".answer")
    assert "NOT SHOWN" in page.inner_text(".verdict")
    assert figures(page) == ["pof", "map-stress", "flaws"]


def test_users_text_stays_text(opened):
    study = {
        "variations": [
            {"name": name, "set": {"load.max_stress": "500 MPa"}} for name in (HOSTILE, 200 * "W")
        ]
    }
    library.run(
        CRACK, "odd.h5", settings={"title": HOSTILE, "assumptions": [HOSTILE], "study": study}
    )
    page = opened("odd.h5")
    assert (page.inner_text("h1"), page.locator("img, script").count()) == (HOSTILE, 0)
    assert HOSTILE[:30] in page.text_content("#crack")


def test_the_example_disk_goes_from_its_fe_result_to_its_report(probfm, opened):
    assert probfm("init", "rotor").exit_code == 0
    settings = (f"--set={setting}" for setting in [*COARSE_ROTOR, "report=false"])
    assert probfm("run", "rotor.yaml", "--fail-on-miss", *settings).exit_code == 0
    page = opened("rotor.h5")
    assert page.inner_text(".verdict") == "Verdict: meets 4 of 4 requirements"
    paragraphs = page.locator(".requirements td:first-child b").all_inner_texts()
    assert [text[:10] for text in paragraphs] == [f"AC 33.70-{n}" for n in (1, 2, 3, 5)]
    assert {"assessment-0-map-life", "assessment-1-pof", "assessment-2-map-risk"} < {*figures(page)}
    result, text = library.open_result("rotor.h5"), Path("page.html").read_text()
    assert len(result.texts["input/sha256"]) == len([*Path("rotor").iterdir()]) + 1
    assert all(checksum in text for checksum in result.texts["input/sha256"])
    shown = page.inner_text("body")
    for index in range(4):
        notes = result.assessment(index).notes
        assert all(line in shown for line in notes.assumptions + notes.warnings)

    assert probfm("export", "rotor.h5").exit_code == 0
    with Path("rotor-export/requirements.csv").open(encoding="utf-8-sig") as stream:
        assert [row["verdict"] for row in csv.DictReader(stream)] == 4 * ["meets"]
    lives = meshio.read("rotor-export/assessments-0-surface.vtu").cell_data["life"][0]
    shortest = result.summary["requirements"][0]["value"]
    assert lives.min() == pytest.approx(shortest, rel=0.02)


def test_an_engines_report_shows_what_is_missing_and_keeps_users_text(opened, tmp_path):
    write_decks(tmp_path)
    entries = [{"deck": "life.yaml", "name": HOSTILE, "set": {"assumptions": [HOSTILE]}}]
    keys = {"cycles": 20000, "assessments": entries, "not_applicable": {"holes": HOSTILE}}
    write(tmp_path, "part", analysis="part", **keys)
    parts = [{"deck": "part.yaml", "name": HOSTILE, "count": 2}]
    job, output = Job.of(write(tmp_path, "engine", analysis="engine", parts=parts)), Path("e.h5")
    job.write(output, carry_out(job.analysis, Engine()))
    assert write_report(report_path(job, output), output, SI) == {"report": "e.html"}
    page = opened(output)
    assert Path("e.html").read_text() == Path("page.html").read_text()
    assert page.locator("img, script").count() == 0
    assert page.inner_text(".verdict") == "Verdict: NOT SHOWN: of 5 requirements, 3 not assessed"
    assert f"not applicable. {HOSTILE}" in page.inner_text("#not-assessed + ul")


def test_what_is_no_result_is_refused(probfm):
    whole = (FORMAT_1 / "crack.h5").read_bytes()
    Path("cut.h5").write_bytes(whole[:9000])
    Path("whole.h5").write_bytes(whole)
    for arguments in (["cut.h5"], [CRACK], ["absent.h5"], ["whole.h5", "-o", "whole.h5"]):
        assert probfm("report", *arguments).exit_code == probfm("export", *arguments).exit_code == 2
    assert sorted(path.name for path in Path().iterdir()) == ["cut.h5", "whole.h5"]
    assert Path("whole.h5").read_bytes() == whole
