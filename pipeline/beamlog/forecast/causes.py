"""The forecast's model: causes of downtime in series, each failing and being repaired on its own."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from beamlog.fit.samples import Floats
from beamlog.laws import Exponential, Hyperexponential, Lognormal, Weibull

FittedLaw = Exponential | Hyperexponential | Weibull | Lognormal
MACHINE, TRIPS = "(machine)", "(trips)"  # in brackets, since a log may have systems of these names
LARGEST_VARIANCE = 1  # that of a mean which rests on one exponential duration


@dataclass(frozen=True)
class Cause:
    name: str  # `System`, `System/component`, MACHINE or TRIPS
    system: str | None
    uptime: FittedLaw
    repair: FittedLaw
    rate_evidence: float  # how many failures the mean uptime rests on
    repair_evidence: float
    is_trip: bool = False

    @property
    def rate_per_h(self) -> float:
        return 1 / self.uptime.expected_h()

    @property
    def odds(self) -> float:
        """Hours down per hour up."""
        return self.repair.expected_h() / self.uptime.expected_h()

    @property
    def rate_variance(self) -> float:
        """How uncertain the failure rate is, as a relative variance."""
        return min(relative_variance(self.uptime) / self.rate_evidence, LARGEST_VARIANCE)

    @property
    def repair_variance(self) -> float:
        """How uncertain the mean repair time is."""
        return min(relative_variance(self.repair) / self.repair_evidence, LARGEST_VARIANCE)

    def scaled(self, rate: float = 1, repair: float = 1) -> "Cause":
        return replace(self, uptime=stretched(self.uptime, 1 / rate), repair=stretched(self.repair, repair))

    def thinned(self, share: float) -> "Cause":
        """The cause if only this share of its failures counted."""
        return replace(
            self.scaled(rate=share),
            rate_evidence=self.rate_evidence * share,
            repair_evidence=self.repair_evidence * share,
        )


def cause_names(groups: pd.DataFrame) -> pd.Series:
    return groups["system"].fillna(MACHINE) + ("/" + groups["component"]).fillna("")


def steady_availability(causes: Sequence[Cause]) -> float:
    return math.prod(1 / (1 + cause.odds) for cause in causes)


def failure_rate_per_h(causes: Sequence[Cause]) -> float:
    """The machine's, per hour that it is up."""
    return sum(cause.rate_per_h for cause in causes if not cause.is_trip)


def stretched(law: FittedLaw, factor: float) -> FittedLaw:
    """The law of durations that are so many times as long."""
    match law:
        case Exponential():
            return Exponential(mean_h=law.mean_h * factor)
        case Hyperexponential():
            return Hyperexponential(weights=law.weights, means_h=tuple(h * factor for h in law.means_h))
        case Weibull():
            return Weibull(scale_h=law.scale_h * factor, shape=law.shape)
        case Lognormal():
            return Lognormal(median_h=law.median_h * factor, sigma=law.sigma)


def relative_variance(law: FittedLaw) -> float:
    """The variance over the square of the mean."""
    match law:
        case Exponential():
            return 1
        case Hyperexponential():
            return 2 * float(law.shares() @ np.square(law.means_h)) / law.expected_h() ** 2 - 1
        case Weibull():
            return math.expm1(math.lgamma(1 + 2 / law.shape) - 2 * math.lgamma(1 + 1 / law.shape))
        case Lognormal():
            return math.expm1(law.sigma**2)


def draw(law: FittedLaw, random: np.random.Generator, size: tuple[int, int]) -> Floats:
    match law:
        case Exponential():
            return random.exponential(law.mean_h, size)
        case Hyperexponential():
            return random.exponential(random.choice(law.means_h, size, p=law.shares()))
        case Weibull():
            return law.scale_h * random.weibull(law.shape, size)
        case Lognormal():
            return law.median_h * random.lognormal(0, law.sigma, size)


def draw_remainder(law: FittedLaw, random: np.random.Generator, size: int) -> Floats:
    """What is left of a duration that is under way at a random moment, which favours the long ones."""
    match law:
        case Exponential():
            whole_h = random.gamma(2, law.mean_h, size)
        case Hyperexponential():
            time_shares = law.shares() * law.means_h / law.expected_h()
            whole_h = random.gamma(2, random.choice(law.means_h, size, p=time_shares))
        case Weibull():
            whole_h = law.scale_h * random.gamma(1 + 1 / law.shape, 1, size) ** (1 / law.shape)
        case Lognormal():
            whole_h = law.median_h * random.lognormal(law.sigma**2, law.sigma, size)
    return whole_h * random.random(size)
