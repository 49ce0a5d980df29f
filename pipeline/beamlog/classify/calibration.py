"""From the model's record on later entries to the margin that it needs before it may label."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import isotonic_regression

from beamlog.classify.evidence import Tally

Z = 1.0  # standard errors by which the record must clear the precision, since the best of many cuts is taken
MIN_TRIALS = 15
# Easy entries must not pay for careless guesses: the last ones let in may err at twice the allowed rate.
MARGINAL_ERROR_FACTOR = 2


@dataclass(frozen=True)
class Calibration:
    margins: np.ndarray  # rising
    chances: np.ndarray  # of being right at each margin
    threshold: float  # infinite where no margin is safe
    record: Tally  # at and above the threshold

    def confidence(self, margins: np.ndarray) -> np.ndarray:
        if not len(self.margins):
            return np.zeros(len(margins))
        return np.interp(margins, self.margins, self.chances)


def calibrate(
    margins: np.ndarray, is_right: np.ndarray, is_left: np.ndarray, precision: float
) -> Calibration:
    """`margins` are the leads of the best label over the second, in trials on entries not trained on.

    All trials show what a margin is worth. But the model gets only what the rules leave, which is harder,
    so the trials marked `is_left` must reach the precision by themselves too.
    """
    levels, level_of, tried = np.unique(margins, return_inverse=True, return_counts=True)
    if not len(levels):
        return Calibration(levels, levels, np.inf, Tally())
    right = np.bincount(level_of, is_right)
    fit = isotonic_regression(right / tried, weights=tried)
    right_above, tried_above, left_right, left_tried = (
        np.cumsum(np.bincount(level_of, counted)[::-1])[::-1]
        for counted in (is_right, None, is_right & is_left, is_left)
    )
    is_safe = (
        (tried_above >= MIN_TRIALS)
        & (wilson_lower_bound(right_above, tried_above) >= precision)
        & (fit.x >= 1 - MARGINAL_ERROR_FACTOR * (1 - precision))
        & (left_right >= precision * left_tried)
        & (levels > 0)
    )
    # A run of successes is not certainty: each step of the fit gets half a failure and half a success.
    step_sizes = np.repeat(fit.weights, np.diff(fit.blocks))
    chances = np.maximum.accumulate((fit.x * step_sizes + 0.5) / (step_sizes + 1))
    if not is_safe.any():
        return Calibration(levels, chances, np.inf, Tally())
    lowest = int(is_safe.argmax())
    record = Tally(int(left_right[lowest]), int(left_tried[lowest]))
    if not record.tried:
        record = Tally(int(right_above[lowest]), int(tried_above[lowest]))
    return Calibration(levels, chances, float(levels[lowest]), record)


def wilson_lower_bound(right: np.ndarray, tried: np.ndarray) -> np.ndarray:
    spread = Z * np.sqrt(right * (tried - right) / tried + Z**2 / 4)
    return (right + Z**2 / 2 - spread) / (tried + Z**2)
