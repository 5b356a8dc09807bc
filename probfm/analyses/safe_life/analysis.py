"""Safe lives from spin tests."""

import math
from dataclasses import replace

import numpy as np

from probfm.analyses.interface import Analysis
from probfm.analyses.safe_life.databank import databank_life
from probfm.analyses.safe_life.risk import add_risk
from probfm.compute.stopping import Run
from probfm.io.deck.reader import Source
from probfm.io.deck.safe_life import DysfunctionSection, RiskSection, SafeLifeDeck, Tests
from probfm.io.result import Dataset, Notes, Result, Summary
from probfm.lifing import spin_tests
from probfm.lifing.damage import RELEASED_SHARE
from probfm.lifing.dysfunction import Dysfunction, Risk
from probfm.lifing.spin_tests import CONFIDENCE, WEAKEST, LogMean, sigma_of
from probfm.numerics.arrays import Floats

_REJECTED = 0.05
_USUAL_DEPENDENCE = 0.5


class SafeLifeAnalysis(Analysis):
    def __init__(self, deck: SafeLifeDeck, source: Source) -> None:
        self.deck = deck
        self.notes = Notes()
        self.sigma = sigma_of(deck.scatter_factor)
        self.found = Result({}, {}, self.notes)
        if deck.databank and deck.material:
            databank_life(deck.databank, deck.material, deck.fracture, source, self.found)
        summary = self.found.summary
        if deck.tests or deck.declared:
            mean = self._first_crack()
            if deck.dysfunction:
                self._dysfunction(deck.dysfunction, mean)
        else:
            summary["safe_life_cycles"] = summary["databank"]["safe_life_cycles"]
        if rates := deck.exchange_rates:
            rate = rates.initiation if "tests" in summary else rates.propagation
            summary["safe_life_hours"] = summary["safe_life_cycles"] / rate
        self.understood = {
            key: summary[key] for key in ("tests", "scatter_factor", "material") if key in summary
        }

    def result(self, run: Run) -> Result:
        return replace(self.found, notes=self.notes.copy())

    def _first_crack(self) -> LogMean:
        deck = self.deck
        sigma = self.sigma
        summary = self.found.summary
        if declared := deck.declared:
            life = declared.life * spin_tests.safety_factor(declared.tests, sigma)
            finite = np.full(declared.tests, life)
            stopped = np.empty(0)
        else:
            finite, stopped = _lives(deck.tests)
            self.found.datasets["tests/finite"] = Dataset(finite, "cycle", "to first crack")
            self.found.datasets["tests/non_finite"] = Dataset(stopped, "cycle", "without a crack")
        mean = spin_tests.log_mean(finite, stopped, sigma)
        summary |= {
            "safe_life_cycles": spin_tests.safe_life(mean, sigma),
            "mean_life_lower_cycles": math.exp(mean.quantile(1 - CONFIDENCE)),
            "tests": {"finite": len(finite), "non_finite": len(stopped)},
            "scatter_factor": deck.scatter_factor,
        }
        self.notes.assumptions.append(
            f"The life to first crack is lognormal, with scatter factor {deck.scatter_factor:g}."
        )
        if deck.tests and len(finite) and len(finite) + len(stopped) > 1:
            summary["scatter_check"] = self._check(finite, stopped, sigma, "scatter_factor")
        scores = np.linspace(-4, 4, 161)
        lives = summary["mean_life_lower_cycles"] * np.exp(sigma * scores)
        self.found.datasets["lives/score"] = Dataset(scores, "1", "a standard normal variable")
        self.found.datasets["lives/first_crack"] = Dataset(
            lives, "cycle", "the life at that score, with the mean at its 95% lower bound"
        )
        return mean

    def _check(self, finite: Floats, stopped: Floats, sigma: float, key: str) -> Summary:
        statistic, p = spin_tests.scatter_check(finite, stopped, sigma)
        if p < _REJECTED:
            self.notes.warnings.append(
                f"The tests scatter more than {key} allows (p = {p:.2g}), so the life may be "
                "unsafe. Raise it, or find why the tests differ."
            )
        freedom = len(finite) + len(stopped) - 1
        return {"chi_squared": statistic, "freedom": freedom, "p": p, "passed": p >= _REJECTED}

    def _distribution(self, section: DysfunctionSection, ratio: float) -> Dysfunction:
        if section.scatter_factor:
            return Dysfunction.lognormal(ratio, sigma_of(section.scatter_factor))
        sigmas = self.sigma, sigma_of(section.propagation_scatter_factor or 1)
        given = section.dependence
        return Dysfunction.sum_of(ratio, sigmas, _USUAL_DEPENDENCE if given is None else given)

    def _dysfunction(self, section: DysfunctionSection, mean: LogMean) -> None:
        summary = self.found.summary
        rates = self.deck.exchange_rates
        in_cycles = self._distribution(section, section.propagation_ratio)
        lower = summary["mean_life_lower_cycles"]
        weakest = lower * in_cycles.at_score(-WEAKEST)
        self.notes.assumptions.append(
            f"The median propagation life is {section.propagation_ratio:g} of that to first crack."
        )
        if section.propagation_scatter_factor and section.dependence is None:
            self.notes.assumptions.append("The logarithms of the two lives correlate by 0.5.")
        if section.tests:
            sigma = sigma_of(in_cycles.scatter_factor)
            lives = _lives(section.tests)
            weakest = spin_tests.safe_life(spin_tests.log_mean(*lives, sigma), sigma)
            if len(lives[0]) and sum(map(len, lives)) > 1:
                self._check(*lives, sigma, "the scatter of the life to dysfunction")
        life = RELEASED_SHARE * weakest
        first = summary["safe_life_cycles"]
        summary["dysfunction_life_cycles"] = life
        summary["dysfunction_scatter_factor"] = in_cycles.scatter_factor
        scores = np.asarray(self.found.datasets["lives/score"].values)
        self.found.datasets["lives/dysfunction"] = Dataset(
            [lower * in_cycles.at_score(score) for score in scores], "cycle", "the same to burst"
        )
        if life < first:
            self.notes.warnings.append(
                "The two-thirds dysfunction life is less than the safe life to first crack."
            )
        if rates:
            hours = min(life, first) / rates.initiation + max(life - first, 0) / rates.propagation
            ratio = section.propagation_ratio * rates.initiation / rates.propagation
            in_hours = self._distribution(section, ratio)
            summary["dysfunction_life_hours"] = hours
            summary["dysfunction_scatter_factor_hours"] = in_hours.scatter_factor
            asked = self.deck.risk or RiskSection.model_validate({})
            add_risk(asked, Risk(mean, in_hours), rates.initiation, self.found)


def _lives(tests: Tests | None) -> tuple[Floats, Floats]:
    return np.array(tests.finite if tests else []), np.array(tests.non_finite if tests else [])
