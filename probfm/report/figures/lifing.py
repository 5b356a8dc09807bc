"""The lives, risks and accounts of a fleet."""

from collections.abc import Iterator, Sequence

import numpy as np
from matplotlib.ticker import MaxNLocator
from scipy.special import ndtr

from probfm.report.canvas import COLOURS, LIMIT, QUIET, new_figure
from probfm.report.figures.panel import (
    MOST_PLACES,
    Panel,
    View,
    add_legend,
    chart,
    finish_chart,
    limit_line,
    positive,
    views_with,
)
from probfm.report.summaries.fleet import POLICIES

_AGE = "age [flying hours]"
_RISK = "risk of a burst [per flying hour]"
_ESTIMATED = 3  # the status of a flight whose usage comes from its length alone
_TESTS = (("finite", "x", "test that cracked"), ("non_finite", ">", "test stopped uncracked"))
_REGIMES = {"initiation": "before a crack forms", "propagation": "once it has a crack"}
_MOST_POINTS = 500  # more are drawn as one image, which keeps the file small


def lives(views: Sequence[View]) -> Iterator[Panel]:
    if not (views := views_with(views, "lives/score")):
        return
    figure, axes = chart("life [reference cycles]", "fraction of parts with a shorter life", "y")
    for view in views:
        share = ndtr(view["lives/score"])
        label = view.label("life to first crack")
        (line,) = axes.plot(view["lives/first_crack"], share, label=label)
        safe = view.summary["safe_life_cycles"]
        label = view.label(f"safe life, {safe:,.0f} cycles", only=False)
        axes.plot(safe, ndtr(-3), "o", color=line.get_color(), label=label)
    if len(views) == 1:
        if "lives/dysfunction" in view:
            axes.plot(view["lives/dysfunction"], share, label="life to burst")
        for kind, marker, label in _TESTS:
            if f"tests/{kind}" in view and len(tests := view[f"tests/{kind}"]):
                axes.plot(tests, 0 * tests + 1.3, marker, color="black", label=label)
    axes.set_xlim(left=0)
    finish_chart(axes)
    caption = (
        "The curves take the mean life at its 95% lower confidence bound. The safe life is the age "
        "by which 1 part in 750 has a crack. Any spin tests are marked along the top."
    )
    yield Panel("lives", "Distribution of lives", caption, figure)


def risk_per_hour(views: Sequence[View]) -> Iterator[Panel]:
    if relevant := views_with(views, "risk/per_hour"):
        figure, axes = chart(_AGE, _RISK, "y")
        for view in relevant:
            axes.plot(
                view["risk/hours"],
                positive(view["risk/per_hour"]),
                label=view.label("risk of one part"),
            )
            safe = view.summary["safe_life_hours"], view.summary["risk_per_hour"]
            axes.plot(*safe, "o", color="black", label="safe life")
            for row in (row for row in view.summary["risks"] if row["hours"]):
                axes.plot(
                    row["hours"],
                    row["risk_per_hour"],
                    "x",
                    color=LIMIT,
                    label="ages and risks named in the deck",
                )
        finish_chart(axes, decades=10)
        caption = (
            "The curve is the chance that a part which is still whole bursts in its next flying "
            "hour. It allows for the uncertainty that comes from having few tests."
        )
        yield Panel("risk-per-hour", "Risk per flying hour", caption, figure)
    if relevant := views_with(views, "policies/risk/risk"):
        figure, axes = chart(_AGE, _RISK, "y")
        for view in relevant:
            for name, words in POLICIES.items():
                hours = view[f"policies/{name}/hours"]
                risk = view[f"policies/{name}/risk"]
                label = view.label(words, only=False)
                layer = 2 + (name == "safe_life")
                axes.plot(
                    hours, positive(risk), marker="o", markevery=[-1], zorder=layer, label=label
                )
        for limit in {view.summary["risk_limit"] for view in relevant}:
            limit_line(axes, limit, f"limit, {limit:g}")
        finish_chart(axes, limit / 1e3, decades=5)
        caption = (
            "The risk rises with age and drops at each inspection, which removes cracked parts. At "
            "the dot the remaining parts are retired."
        )
        yield Panel("policies", "Risk per flying hour under each policy", caption, figure)


def fleet(view: View) -> Iterator[Panel]:
    if "risk/yearly" in view and view["risk/yearly"].any():
        figure, axes = chart("time from now [years]", "risk of a burst in the fleet [per year]")
        axes.bar(1 + np.arange(len(view["risk/yearly"])), view["risk/yearly"])
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
        caption = "Each bar is the chance that any part in the fleet bursts in that year."
        yield Panel("fleet", "The fleet's yearly risk", caption, figure)
    if "policies/risk/cost" in view:
        figure, axes = chart(
            "age at retirement [flying hours]", "cost [deck's currency per flying hour]"
        )
        for row in view.summary["policies"]:
            ages, cost = (view[f"policies/{row['name']}/{key}"] for key in ("retirement", "cost"))
            chosen = [len(row["inspection_hours"])]
            axes.plot(ages, cost, marker="o", markevery=chosen, label=POLICIES[row["name"]])
        axes.set_ylim(0, 2.5 * max(view[f"policies/{name}/cost"].min() for name in POLICIES))
        finish_chart(axes)
        caption = (
            "The cost covers new parts, inspections and bursts, for one part in service. Each "
            "policy retires its parts at the dot."
        )
        yield Panel("cost", "Cost against the age at retirement", caption, figure)
    if "databank/depth" in view:
        figure, axes = chart(
            view.axis("initial flaw depth", "databank/depth"),
            "fraction of parts with a deeper flaw",
            "y",
        )
        axes.plot(
            view["databank/fit_depth"], view["databank/fit_exceedance"], label="fitted distribution"
        )
        axes.plot(view["databank/depth"], view["databank/rank"], "o", markersize=4, label="tests")
        design = view.display.values(view.summary["databank"]["design_flaw_m"], "m")
        axes.plot(design, 1 / 750, "s", color=LIMIT, label="design flaw")
        finish_chart(axes)
        caption = (
            "Each point is the initial flaw that would give one test's life. With 95% confidence, "
            "only 1 part in 750 has a flaw deeper than the design flaw."
        )
        yield Panel("databank", "Equivalent initial flaws", caption, figure)


def accounts(view: View) -> Iterator[Panel]:
    if not view.summary.get("flights"):
        return
    for index, area in enumerate(view.summary.get("areas", [])[:MOST_PLACES]):
        figure = new_figure(height=3.5)
        hours = view["flights/hours"]
        total, per_flight = figure.subplots(1, 2)
        used = view[f"areas/{index}/used"]
        flown = hours.cumsum()
        total.plot(flown, used, "o-", markevery=[-1], color="black", label="life used")
        limit_line(total, area["released_cycles"], "released life")
        if area["propagation_cycles"] is not None:
            total.axhline(
                area["initiation_cycles"], color=QUIET, ls=":", label="life to first crack"
            )
        total.set(
            xlabel="recorded flying time [h]", ylabel="life used [reference cycles]", ylim=(0, None)
        )
        estimated = view["flights/status"] == _ESTIMATED
        dense = len(hours) > _MOST_POINTS
        for regime, colour in zip(_REGIMES, COLOURS, strict=False):
            if f"areas/{index}/{regime}" in view:
                damage = view[f"areas/{index}/{regime}"]
                look = {"rasterized": dense}
                per_flight.plot(hours, damage, ".", color=colour, label=_REGIMES[regime], **look)
                if estimated.any():
                    points = hours[estimated], damage[estimated]
                    per_flight.plot(
                        *points,
                        "x",
                        color=LIMIT,
                        label="estimated from the flight's length",
                        **look,
                    )
        per_flight.set(xlabel="length of a flight [h]", ylabel="life used by it [reference cycles]")
        per_flight.set(xlim=(0, 1.1 * hours.max()), ylim=(0, 1.1 * per_flight.dataLim.y1 or 1))
        add_legend(total, per_flight)
        caption = (
            "The left chart is the life used so far, against the life that is released for "
            "service. In the right chart each point is a flight and the life that it uses."
        )
        yield Panel(f"account-{index}", f"Life used at {area['name']}", caption, figure)
