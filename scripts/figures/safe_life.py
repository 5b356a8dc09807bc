"""The safe life that the example's spin tests give, and the risk of flying beyond it."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter
from scipy.special import ndtri

import probfm
from probfm.report.canvas import COLOURS, QUIET, new_figure
from probfm.shipped import shipped

SAFE_SCORE = -3.0  # 1 part in 750
SHARES = {"1 in 750": SAFE_SCORE, "5%": ndtri(0.05), "50%": 0.0, "95%": ndtri(0.95)}
TEST_ROW = 2.6  # the height at which the tests are shown


def _lives(axes: Axes, result: probfm.Result) -> None:
    summary = result.summary
    scores = result["lives/score"]
    shown = scores <= 2
    for name, label in (("first_crack", "first crack"), ("dysfunction", "dysfunction")):
        axes.plot(result[f"lives/{name}"][shown], scores[shown], label=label)
    for name, marker, label in (("finite", "x", "cracked"), ("non_finite", ">", "stopped")):
        lives = result[f"tests/{name}"]
        axes.plot(lives, np.full(len(lives), TEST_ROW), f"k{marker}", label=f"spin test, {label}")
    points = (
        (summary["mean_life_lower_cycles"], 0.0, "95% bound\non median", COLOURS[0], (-62, 4)),
        (summary["safe_life_cycles"], SAFE_SCORE, "safe\nlife", COLOURS[0], (-24, 4)),
        (summary["dysfunction_life_cycles"], SAFE_SCORE, "⅔", COLOURS[1], (-4, 7)),
    )
    for cycles, score, label, colour, offset in points:
        axes.plot(cycles, score, "o", color=colour)
        axes.annotate(label, (cycles, score), offset, textcoords="offset points", fontsize=9)
    two_thirds = summary["dysfunction_life_cycles"]
    axes.plot([two_thirds, 1.5 * two_thirds], [SAFE_SCORE] * 2, ":", color=COLOURS[1])
    axes.set(xscale="log", xlabel="reference cycles", ylabel="share of parts", ylim=(-4, 3))
    axes.set_xticks([5000, 10_000, 20_000, 40_000], ["5,000", "10,000", "20,000", "40,000"])
    axes.xaxis.set_minor_formatter(NullFormatter())
    axes.set_yticks(list(SHARES.values()), list(SHARES))
    axes.legend(loc="upper left")


def _risk(axes: Axes, result: probfm.Result) -> None:
    axes.semilogy(result["risk/hours"], result["risk/per_hour"], color=COLOURS[1])
    for key, label in (("safe_life_hours", "safe life"), ("dysfunction_life_hours", "⅔ life")):
        hours = result.summary[key]
        axes.axvline(hours, color=QUIET, linewidth=1, linestyle=":")
        axes.text(hours, 0.97, f" {label}", transform=axes.get_xaxis_transform(), va="top")
    axes.locator_params(axis="x", nbins=5)
    axes.set(xlabel="age [flying hours]", ylabel="risk of a burst [1/h]")


def draw() -> Figure:
    result = probfm.run(shipped("decks") / "safe-life.yaml")
    figure = new_figure(9.5, 3.9)
    lives_axes, risk_axes = figure.subplots(1, 2, width_ratios=(1.25, 1))
    _lives(lives_axes, result)
    _risk(risk_axes, result)
    return figure
