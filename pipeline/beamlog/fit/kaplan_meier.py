"""The product-limit estimate of many samples at once. The tests hold it equal to lifelines'."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from beamlog.fit.samples import Floats, Samples

ROUNDING = 1e-9  # a curve that falls to exactly 0.2 must not miss it in the last digit


@dataclass(frozen=True)
class Steps:
    """One value per row of `samples`. A censored row repeats the step before it."""

    samples: Samples
    at_risk: Floats
    survival: Floats

    def survival_before(self) -> Floats:
        is_first = np.diff(self.samples.sample, prepend=-1) > 0
        return np.where(is_first, 1.0, np.roll(self.survival, 1))

    def band(self, confidence: float) -> tuple[Floats, Floats]:
        """Greenwood's bounds on the scale of log(−log survival), which keeps them between 0 and 1."""
        ended, left = self.samples.ended, self.at_risk - self.samples.ended
        variance = self.samples.running_total(ended / (self.at_risk * np.where(left > 0, left, np.inf)))
        is_inside = (self.survival > 0) & (self.survival < 1)
        hazard = -np.log(np.where(is_inside, self.survival, 0.5))
        power = np.exp(ndtri((1 + confidence) / 2) * np.sqrt(np.maximum(variance, 0)) / hazard)
        return self.survival**power, self.survival ** (1 / power)

    def length_at(self, share: float) -> Floats:
        """Per sample, the length that this share of durations do not exceed; NaN if the curve stops short."""
        reached_h = np.where(self.survival <= 1 - share + ROUNDING, self.samples.hours, np.nan)
        return self.samples.reduce(np.fmin, reached_h, np.nan)

    def survival_at(self, hours: float) -> Floats:
        """Per sample, the chance of lasting longer; NaN if the curve stops short, above zero."""
        samples = self.samples
        chance = samples.reduce(np.minimum, np.where(samples.hours <= hours, self.survival, 1.0), np.nan)
        return np.where(
            (samples.reduce(np.maximum, samples.hours, 0) >= hours) | (chance == 0), chance, np.nan
        )


def kaplan_meier(samples: Samples) -> Steps:
    at_risk = (
        samples.spread(samples.total(samples.count)) - samples.running_total(samples.count) + samples.count
    )
    is_last = samples.ended == at_risk
    log_survival = samples.running_total(np.log1p(-np.where(is_last, 0, samples.ended / at_risk)))
    return Steps(samples, at_risk, np.where(is_last, 0.0, np.exp(log_survival)))
