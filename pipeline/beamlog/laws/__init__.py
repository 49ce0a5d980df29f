"""Probability laws of lives and durations, as models and fits write them."""

from beamlog.laws.families import (
    LAWS,
    Exponential,
    ExponentiatedWeibull,
    Fixed,
    Hyperexponential,
    Law,
    Lognormal,
    Normal,
    OnDemand,
    Weibull,
    make_law,
)

__all__ = [
    "LAWS",
    "Exponential",
    "ExponentiatedWeibull",
    "Fixed",
    "Hyperexponential",
    "Law",
    "Lognormal",
    "Normal",
    "OnDemand",
    "Weibull",
    "make_law",
]
