"""The HTML report: one file with no script, which loads nothing."""

import re
from collections.abc import Iterable, Sequence
from importlib.resources import files
from typing import Any

import jinja2
from markupsafe import Markup, escape

from probfm.io.stored import StoredResult
from probfm.report import certification_page
from probfm.report.canvas import encoded, styled
from probfm.report.display import Display
from probfm.report.figures.panel import Panel, View
from probfm.report.panels import main_panels, panels
from probfm.report.summary import summary_rows
from probfm.version import __version__

_MOST_FILES = 100
_MOST_TEXT = 100_000


def _shortened(text: str) -> str:
    rest = "\n… The result file holds the rest."
    return text if len(text) <= _MOST_TEXT else text[:_MOST_TEXT] + rest


def _with_whole_numbers(text: str) -> Markup:
    """Escape a text, and keep the browser from breaking a line within a number such as 2e-05."""
    return Markup(re.sub(r"\d[\d.]*e-\d+", r'<span class="number">\g<0></span>', escape(text)))


def _template_values(view: View) -> dict[str, Any]:
    result = view.result
    rows = summary_rows(result.summary, view.display)
    texts = result.texts
    verdict = rows.pop(0)[1] if rows and rows[0][0] == "Verdict" else None
    checksums = list(zip(texts["input/files"], texts["input/sha256"], strict=True))
    most_files = len(checksums) if "assessments" in result.summary else _MOST_FILES
    return result.attributes | {
        "name": view.name,
        "file": result.path.name,
        "verdict": verdict,
        "has_pof": "pof" in result.summary,
        "passed": result.summary.get("meets_target"),
        "answer": rows[0] if rows else None,
        "rows": rows[1:],
        "basis": result.summary.get("basis"),
        "notes": result.notes,
        "deck": _shortened(texts["input/deck"]),
        "resolved": _shortened(texts["input/resolved_deck"]),
        "overrides": texts["input/overrides"],
        "checksums": checksums[:most_files],
        "more_files": max(len(checksums) - most_files, 0),
    }


def _as_svg(panels_to_draw: Iterable[Panel]) -> list[tuple[Panel, Markup]]:
    figures = []
    with styled():
        for panel in panels_to_draw:
            svg = encoded(panel.figure, "svg").decode()  # matplotlib escapes the text in it
            figures.append((panel, Markup(svg[svg.index("<svg") :])))
    return figures


def _certification(view: View) -> dict[str, Any]:
    assessments = [
        _template_values(assessment)
        | certification_page.heading_of(view, index)
        | {"figures": _as_svg(main_panels(assessment))}
        for index, assessment in enumerate(certification_page.assessment_views(view))
    ]
    return certification_page.contents(view) | {"assessments": assessments}


def page(results: Sequence[StoredResult], display: Display) -> str:
    stems = [result.path.stem for result in results]
    names = stems if len({*stems}) == len(stems) else [f"{n}: {s}" for n, s in enumerate(stems, 1)]
    views = [
        View(result, display, name if len(results) > 1 else "")
        for result, name in zip(results, names, strict=True)
    ]
    if len(views) == 1 and "assessments" in views[0].summary:
        template = "certification.html"
        contents = _certification(views[0])
    else:
        template = "page.html"
        contents = {"figures": _as_svg(panels(views))}
    environment = jinja2.Environment(
        loader=jinja2.FunctionLoader(lambda name: (files(__package__) / name).read_text("utf-8")),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
    )
    environment.filters["with_whole_numbers"] = _with_whole_numbers
    return environment.get_template(template).render(
        results=list(map(_template_values, views)), version=__version__, **contents
    )
