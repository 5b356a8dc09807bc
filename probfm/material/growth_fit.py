"""The Paris and Walker laws as linear models, for fitting them to measured growth rates.

    ln da/dN = ln C + m ln ΔK + m (γ − 1) ln(1 − R)

The Paris law lacks the last term. The coefficients β are ln C, m and m (γ − 1), with one set for
each temperature. C is in the units of the rates and of ΔK.
"""

from dataclasses import dataclass

import numpy as np

from probfm.numerics.arrays import Floats, Ints

Constants = dict[str, float]  # C, m and for Walker's law gamma, by their keys in a deck


@dataclass(frozen=True)
class PowerLawModel:
    is_walker: bool
    temperatures: Floats  # the nominal ones of the tests

    def terms(self, delta_k: Floats, ratio: Floats) -> Floats:
        """The factors on the coefficients of one temperature, with a row for each point."""
        terms = [np.ones(len(delta_k)), np.log(delta_k)]
        if self.is_walker:
            terms.append(np.log(1 - ratio))
        return np.column_stack(terms)

    def design(self, delta_k: Floats, ratio: Floats, temperature: Floats) -> Floats:
        """The matrix that gives ln da/dN of each point when it is multiplied by β."""
        terms = self.terms(delta_k, ratio)
        return np.hstack([terms * (temperature == own)[:, None] for own in self.temperatures])

    def constants(self, beta: Floats) -> list[Constants]:
        """The constants of the law at each temperature."""
        rows = []
        for log_c, m, *on_ratio in beta.reshape(len(self.temperatures), -1).tolist():
            row = {"C": float(np.exp(log_c)), "m": m}
            if self.is_walker:
                row["gamma"] = 1 + on_ratio[0] / m
            rows.append(row)
        return rows


def relative_sensitivities(constants: Constants) -> Floats:
    """The derivatives of ln C, ln m and ln γ by the coefficients of one temperature.

        d ln m = dβ_1 / m,  d ln γ = [(1 − γ) dβ_1 + dβ_2] / (m γ)

    They turn the covariance of β into that of the constants' relative errors.
    """
    m = constants["m"]
    slopes = np.diag([1, 1 / m, 0.0][: len(constants)])
    if gamma := constants.get("gamma"):
        slopes[2, 1:] = (1 - gamma) / (m * gamma), 1 / (m * gamma)
    return slopes


def least_squares_residuals(design: Floats, y: Floats) -> Floats:
    return y - design @ np.linalg.lstsq(design, y)[0]


def least_squares_covariance(design: Floats, y: Floats) -> Floats:
    """The covariance of β if the errors of all N points are independent.

        covariance = s² (DᵀD)⁻¹,  s² = Σ residual² / (N − p)

    D is the design, which has p columns.
    """
    points, coefficients = design.shape
    variance = np.square(least_squares_residuals(design, y)).sum() / (points - coefficients)
    return variance * np.linalg.inv(design.T @ design)


def log_life_ratios(specimen: Ints, cycles: Floats, measured: Floats, predicted: Floats) -> Floats:
    """The logarithm of each specimen's life by a law over its measured life.

        N_law / N = Σ ΔN (da/dN)_measured / (da/dN)_predicted / Σ ΔN

    The sums are over the intervals between the specimen's readings, each of ΔN `cycles`.
    """
    by_law = np.bincount(specimen, cycles * measured / predicted)
    return np.log(by_law / np.bincount(specimen, cycles))
