"""Kaplan-Meier curves with their bands, thinned to the points that a plot can show."""

import numpy as np
import pandas as pd

from beamlog.fit.kaplan_meier import Steps
from beamlog.fit.samples import Flags, Floats, Samples

MOST_POINTS = 60


def curve_points(steps: Steps, is_headline: Flags, confidence: float) -> pd.DataFrame:
    """Rows of `curves`, indexed by sample.

    lifelines draws the headline curves. Its fixed cost per curve is too high for the thousands of
    others, which keep the values in `steps`.
    """
    samples = steps.samples
    values = np.stack([steps.survival, *steps.band(confidence)])
    for number in np.flatnonzero(is_headline & (samples.total(samples.ended) > 0)):
        rows = slice(samples.starts[number], samples.starts[number + 1])
        values[:, rows] = _by_lifelines(samples, rows, confidence)
    shown = _shown_rows(steps)
    points = dict(zip(["survival", "survival_low", "survival_high"], values[:, shown], strict=True))
    points |= {"duration_h": samples.hours[shown], "at_risk": steps.at_risk[shown].astype(int)}
    return pd.DataFrame(points, index=samples.sample[shown])


def _by_lifelines(samples: Samples, rows: slice, confidence: float) -> Floats:
    from lifelines import KaplanMeierFitter  # slow to import, and a forecast has no use for it

    hours = samples.hours[rows]
    fitter = KaplanMeierFitter(alpha=1 - confidence)
    fitter.fit(hours, ~samples.is_censored[rows], weights=samples.count[rows])
    table = np.hstack([fitter.survival_function_.to_numpy(), fitter.confidence_interval_.to_numpy()])
    return table[np.searchsorted(fitter.timeline, hours)].T


def _shown_rows(steps: Steps) -> np.ndarray:
    """Every step of a short curve. Of a long one, steps evenly spaced on a linear and on a log axis."""
    is_step = ~steps.samples.is_censored
    ends, survival = steps.samples.rows(is_step), steps.survival[is_step]
    hazard = -np.log(np.where(survival > 0, survival, 1))
    deepest = ends.spread(np.maximum(ends.reduce(np.maximum, hazard, 0), 1))
    cell = np.floor((1 - survival + hazard / deepest) / 2 * (MOST_POINTS - 3))
    is_first, is_last = np.diff(ends.sample, prepend=-1) > 0, np.diff(ends.sample, append=ends.size) > 0
    is_short = ends.spread(np.diff(ends.starts) <= MOST_POINTS)
    return np.flatnonzero(is_step)[is_short | is_first | is_last | (np.diff(cell, prepend=-1) > 0)]
