"""Find the safe life to first crack and the life to dysfunction from a deck's spin tests."""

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
from probfm.lifing.dysfunction import Dysfunction, Risk
from probfm.lifing.exchange_rates import BetaFactors
from probfm.lifing.spin_tests import CONFIDENCE, RELEASED_SHARE, WEAKEST, LogMean, sigma_of
from probfm.numerics.arrays import Floats

_REJECTED = 0.05  # the p-value below which the tests contradict the assumed scatter
_DEFAULT_DEPENDENCE = 0.5


class SafeLifeAnalysis(Analysis):
    def __init__(self, deck: SafeLifeDeck, source: Source) -> None:
        self.deck = deck
        self.notes = Notes()
        self.sigma = sigma_of(deck.scatter_factor)
        self._result = Result({}, {}, self.notes)
        if deck.databank and deck.material:
            databank_life(deck.databank, deck.material, deck.fracture, source, self._result)
        summary = self._result.summary
        if deck.tests or deck.declared:
            mean = self._add_first_crack()
            if deck.dysfunction:
                self._add_dysfunction(deck.dysfunction, mean)
        else:
            summary["safe_life_cycles"] = summary["databank"]["safe_life_cycles"]
        if rates := deck.exchange_rates:
            rate = rates.initiation if "tests" in summary else rates.propagation
            summary["safe_life_hours"] = summary["safe_life_cycles"] / rate
        self.understood = {
            key: summary[key] for key in ("tests", "scatter_factor", "material") if key in summary
        }

    def result(self, run: Run) -> Result:
        return replace(self._result, notes=self.notes.copy())

    def _add_first_crack(self) -> LogMean:
        """Add the safe life to first crack, and return the distribution of the mean of ln(life).

        A declared life is replaced by the equal test results that would have given it.
        """
        deck = self.deck
        sigma = self.sigma
        summary = self._result.summary
        if declared := deck.declared:
            life = declared.life * spin_tests.safety_factor(declared.tests, sigma)
            finite = np.full(declared.tests, life)
            stopped = np.empty(0)
        else:
            finite, stopped = _lives(deck.tests)
            self._result.datasets["tests/finite"] = Dataset(finite, "cycle", "to first crack")
            self._result.datasets["tests/non_finite"] = Dataset(stopped, "cycle", "without a crack")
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
            summary["scatter_check"] = self._check_scatter(finite, stopped, sigma, "scatter_factor")
        scores = np.linspace(-4, 4, 161)
        lives = summary["mean_life_lower_cycles"] * np.exp(sigma * scores)
        self._result.datasets["lives/score"] = Dataset(scores, "1", "a standard normal variable")
        self._result.datasets["lives/first_crack"] = Dataset(
            lives, "cycle", "the life at that score, with the mean at its 95% lower bound"
        )
        return mean

    def _check_scatter(self, finite: Floats, stopped: Floats, sigma: float, key: str) -> Summary:
        chi_squared, freedom, p = spin_tests.scatter_check(finite, stopped, sigma)
        if p < _REJECTED:
            self.notes.warnings.append(
                f"The tests scatter more than {key} allows (p = {p:.2g}), so the life may be "
                "unsafe. Raise it, or find why the tests differ."
            )
        return {"chi_squared": chi_squared, "freedom": freedom, "p": p, "passed": p >= _REJECTED}

    def _distribution(self, section: DysfunctionSection, ratio: float) -> Dysfunction:
        if section.scatter_factor:
            return Dysfunction.lognormal(ratio, sigma_of(section.scatter_factor))
        sigmas = self.sigma, sigma_of(section.propagation_scatter_factor or 1)
        dependence = section.dependence
        return Dysfunction.sum_of(
            ratio, sigmas, _DEFAULT_DEPENDENCE if dependence is None else dependence
        )

    def _add_dysfunction(self, section: DysfunctionSection, mean: LogMean) -> None:
        summary = self._result.summary
        rates = self.deck.exchange_rates
        in_cycles = self._distribution(section, section.propagation_ratio)
        mean_life_lower = summary["mean_life_lower_cycles"]
        weakest = mean_life_lower * in_cycles.at_score(-WEAKEST)
        self.notes.assumptions.append(
            f"The median propagation life is {section.propagation_ratio:g} of that to first crack."
        )
        if section.propagation_scatter_factor and section.dependence is None:
            self.notes.assumptions.append("The logarithms of the two lives correlate by 0.5.")
        if section.tests:
            sigma = sigma_of(in_cycles.scatter_factor)
            finite, stopped = _lives(section.tests)
            weakest = spin_tests.safe_life(spin_tests.log_mean(finite, stopped, sigma), sigma)
            if len(finite) and len(finite) + len(stopped) > 1:
                self._check_scatter(
                    finite, stopped, sigma, "the scatter of the life to dysfunction"
                )
        life = RELEASED_SHARE * weakest
        first_crack = summary["safe_life_cycles"]
        summary["dysfunction_life_cycles"] = life
        summary["dysfunction_scatter_factor"] = in_cycles.scatter_factor
        scores = np.asarray(self._result.datasets["lives/score"].values)
        self._result.datasets["lives/dysfunction"] = Dataset(
            [mean_life_lower * in_cycles.at_score(score) for score in scores],
            "cycle",
            "the same to burst",
        )
        if life < first_crack:
            self.notes.warnings.append(
                "The two-thirds dysfunction life is less than the safe life to first crack."
            )
        if rates:
            beta = BetaFactors(initiation=rates.initiation, propagation=rates.propagation)
            hours = beta.hours_between(0.0, life, first_crack)
            # In hours, the ratio of the two median lives changes by that of the exchange rates.
            ratio = section.propagation_ratio * rates.initiation / rates.propagation
            in_hours = self._distribution(section, ratio)
            summary["dysfunction_life_hours"] = hours
            summary["dysfunction_scatter_factor_hours"] = in_hours.scatter_factor
            risk_section = self.deck.risk or RiskSection.model_validate({})
            add_risk(risk_section, Risk(mean, in_hours), rates.initiation, self._result)


def _lives(tests: Tests | None) -> tuple[Floats, Floats]:
    return np.array(tests.finite if tests else []), np.array(tests.non_finite if tests else [])
