"""The risk per hour of the example's bolt hole under the three policies of retirement."""

from matplotlib.figure import Figure

import probfm
from probfm.report.canvas import COLOURS, LIMIT, new_figure
from probfm.shipped import shipped

POLICIES = {
    "safe_life": "retired at the safe life",
    "fixed": "fixed intervals",
    "risk": "intervals set by the risk",
}


def draw() -> Figure:
    result = probfm.run(shipped("decks") / "retirement.yaml")
    limit = result.summary["risk_limit"]
    policies = {policy["name"]: policy for policy in result.summary["policies"]}
    figure = new_figure(8.5, 4.8)
    panels = figure.subplots(len(POLICIES), 1, sharex=True, sharey=True)
    for axes, colour, (name, label) in zip(panels, COLOURS, POLICIES.items(), strict=False):
        hours = result[f"policies/{name}/hours"]
        axes.semilogy(hours, result[f"policies/{name}/risk"], color=colour, linewidth=1.2)
        axes.axhline(limit, color=LIMIT, linestyle="--", linewidth=1)
        axes.set_title(label, loc="left", fontsize=10)
        axes.set(ylim=(limit / 1e5, limit * 1e2), yticks=[limit / 1e4, limit / 1e2, limit])
        axes.minorticks_off()
        axes.plot(hours[-1], result[f"policies/{name}/risk"][-1], "o", color=colour)
        inspections = policies[name]["inspection_hours"]
        axes.plot(inspections, [limit / 4e4] * len(inspections), "k^", markersize=5)
    panels[1].set_ylabel("risk of a burst [1/h]")
    panels[-1].set_xlabel("age [flying hours]")
    return figure
