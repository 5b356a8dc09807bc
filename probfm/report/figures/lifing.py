"""The lives, risks and accounts of a fleet."""

from collections.abc import Iterator, Sequence

import numpy as np
from matplotlib.ticker import MaxNLocator
from scipy.special import ndtr

from probfm.report.canvas import COLOURS, LIMIT, QUIET, new_figure
from probfm.report.figures.panel import (
    Panel,
    View,
    add_legend,
    chart,
    finish,
    having,
    limit_line,
    positive,
)
from probfm.report.fleet_summary import POLICIES

_AGE = "age [flying hours]"
_RISK = "risk [1/h]"
_MOST_POINTS = 500  # beyond which they are drawn as a picture


def lives(views: Sequence[View]) -> Iterator[Panel]:
    if not (views := having(views, "lives/score")):
        return
    figure, axes = chart("reference cycles", "share of parts", "y")
    for view in views:
        share = ndtr(view["lives/score"])
        label = view.label("with a first crack")
        (line,) = axes.plot(view["lives/first_crack"], share, label=label)
        safe = view.summary["safe_life_cycles"]
        label = view.label(f"safe life, {safe:,.0f}", only=False)
        axes.plot(safe, ndtr(-3), "o", color=line.get_color(), label=label)
    if len(views) == 1:
        if "lives/dysfunction" in view:
            axes.plot(view["lives/dysfunction"], share, label="burst")
        for kind, marker in (("finite", "x"), ("non_finite", ">")):
            if f"tests/{kind}" in view and len(tests := view[f"tests/{kind}"]):
                label = f"{kind.replace('_', '-')} test"
                axes.plot(tests, 0 * tests + 1.3, marker, color="black", label=label)
    axes.set_xlim(left=0)
    finish(axes)
    caption = "The mean life is at its 95% lower bound. The safe life is that of 1 part in 750."
    yield Panel("lives", "Distribution of lives", caption, figure)


def risk_per_hour(views: Sequence[View]) -> Iterator[Panel]:
    if own := having(views, "risk/per_hour"):
        figure, axes = chart(_AGE, _RISK, "y")
        for view in own:
            axes.plot(view["risk/hours"], positive(view["risk/per_hour"]), label=view.label("risk"))
            safe = view.summary["safe_life_hours"], view.summary["risk_per_hour"]
            axes.plot(*safe, "o", color="black", label="safe life")
            for row in (row for row in view.summary["risks"] if row["hours"]):
                axes.plot(row["hours"], row["risk_per_hour"], "x", color=LIMIT, label="asked for")
        finish(axes, decades=10)
        caption = "For one part, with the sampling error of the tests included."
        yield Panel("risk-per-hour", "Risk per flying hour", caption, figure)
    if own := having(views, "policies/risk/risk"):
        figure, axes = chart(_AGE, _RISK, "y")
        for view in own:
            for name, words in POLICIES.items():
                hours = view[f"policies/{name}/hours"]
                risk = view[f"policies/{name}/risk"]
                label = view.label(words, only=False)
                layer = 2 + (name == "safe_life")
                axes.plot(
                    hours, positive(risk), marker="o", markevery=[-1], zorder=layer, label=label
                )
        for limit in {view.summary["risk_limit"] for view in own}:
            limit_line(axes, limit, f"limit, {limit:g}")
        finish(axes, limit / 1e3, decades=5)
        caption = "Each drop is an inspection. At the dot the parts that are left retire."
        yield Panel("policies", "Risk per flying hour under each policy", caption, figure)


def fleet(view: View) -> Iterator[Panel]:
    if "risk/yearly" in view and view["risk/yearly"].any():
        figure, axes = chart("year from now", "risk of a burst in the fleet [1/year]")
        axes.bar(1 + np.arange(len(view["risk/yearly"])), view["risk/yearly"])
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
        yield Panel("fleet", "The fleet's yearly risk", "All parts together.", figure)
    if "policies/risk/cost" in view:
        figure, axes = chart("age at retirement [flying hours]", "cost of a part [1/h]")
        for row in view.summary["policies"]:
            ages, cost = (view[f"policies/{row['name']}/{key}"] for key in ("retirement", "cost"))
            chosen = [len(row["inspection_hours"])]
            axes.plot(ages, cost, marker="o", markevery=chosen, label=POLICIES[row["name"]])
        axes.set_ylim(0, 2.5 * max(view[f"policies/{name}/cost"].min() for name in POLICIES))
        finish(axes)
        caption = "Parts, inspections and bursts per flying hour. Past the dot no interval pays."
        yield Panel("cost", "Cost against the age at retirement", caption, figure)
    if "databank/depth" in view:
        figure, axes = chart(view.axis("initial depth", "databank/depth"), "share deeper", "y")
        axes.plot(view["databank/fit_depth"], view["databank/fit_exceedance"], label="fitted")
        axes.plot(view["databank/depth"], view["databank/rank"], "o", markersize=4, label="tests")
        design = view.display.values(view.summary["databank"]["design_flaw_m"], "m")
        axes.plot(design, 1 / 750, "s", color=LIMIT, label="design flaw")
        finish(axes)
        caption = "The design flaw is that of 1 part in 750, with 95% confidence."
        yield Panel("databank", "Equivalent initial flaws", caption, figure)


def accounts(view: View) -> Iterator[Panel]:
    if not view.summary.get("flights"):
        return
    for index, area in enumerate(view.summary.get("areas", [])[:12]):
        figure = new_figure(height=3.5)
        hours = view["flights/hours"]
        total, each = figure.subplots(1, 2)
        used = view[f"areas/{index}/used"]
        flown = hours.cumsum()
        total.plot(flown, used, "o-", markevery=[-1], color="black", label="used")
        limit_line(total, area["released_cycles"], "released life")
        if area["propagation_cycles"] is not None:
            total.axhline(area["initiation_cycles"], color=QUIET, ls=":", label="first crack")
        total.set(xlabel="flying hours in the account", ylabel="reference cycles", ylim=(0, None))
        estimated = view["flights/status"] == 3
        dense = len(hours) > _MOST_POINTS
        for regime, colour in zip(("initiation", "propagation"), COLOURS, strict=False):
            if f"areas/{index}/{regime}" in view:
                damage = view[f"areas/{index}/{regime}"]
                look = {"rasterized": dense}
                each.plot(hours, damage, ".", color=colour, label=f"in {regime}", **look)
                if estimated.any():
                    points = hours[estimated], damage[estimated]
                    each.plot(*points, "x", color=LIMIT, label="by exchange rate", **look)
        each.set(xlabel="length of a flight [h]", ylabel="its reference cycles")
        each.set(xlim=(0, 1.1 * hours.max()), ylim=(0, 1.1 * each.dataLim.y1 or 1))
        add_legend(total, each)
        caption = "The account so far, and what each flight would cost in either regime."
        yield Panel(f"account-{index}", f"Life used at {area['name']}", caption, figure)
