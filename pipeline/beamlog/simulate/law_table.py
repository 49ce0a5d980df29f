"""Laws as rows of the kernel's tables."""

import math
from typing import Any

from beamlog import laws
from beamlog.simulate.kernel import layout


class LawTable:
    """Collects the distinct laws of a model."""

    def __init__(self, hours: float) -> None:
        self.hours = hours
        self.rows: list[dict[str, Any]] = []
        self.terms: list[dict[str, Any]] = []
        self._indices: dict[laws.Law, int] = {}

    def index(self, law: laws.Law) -> int:
        if law not in self._indices:
            self._indices[law] = len(self.rows)
            self.rows.append(self._row(law))
        return self._indices[law]

    def _row(self, law: laws.Law) -> dict[str, Any]:
        if not is_random(law):
            return {"family": layout.FIXED, "location": law.expected_h()}
        if isinstance(law, laws.OnDemand):
            return {"family": layout.ON_DEMAND, "scale": law.probability}
        # Only a duration that is clearly too long may be skipped, whatever the rounding.
        return {**self._parameters(law), "outlives": float(law.survival(self.hours * (1 + 1e-9)))}

    def _parameters(self, law: laws.Law) -> dict[str, Any]:
        match law:
            case laws.Exponential():
                return {"family": layout.EXPONENTIAL, "location": law.location_h, "scale": law.mean_h}
            case laws.Weibull() | laws.ExponentiatedWeibull():
                row = {"location": law.location_h, "scale": law.scale_h, "shape": law.shape}
                if isinstance(law, laws.Weibull):
                    return {"family": layout.WEIBULL, **row}
                return {"family": layout.EXPONENTIATED_WEIBULL, "exponent": law.exponent, **row}
            case laws.Lognormal():
                return {"family": layout.LOGNORMAL, "scale": law.median_h, "shape": law.sigma}
            case laws.Normal():
                cut_hazard = -math.log1p(-law.negative_share())
                return {
                    "family": layout.NORMAL,
                    "location": law.mean_h,
                    "scale": law.sd_h,
                    "cut_hazard": cut_hazard,
                }
            case laws.Hyperexponential():
                first = len(self.terms)
                pairs = zip(law.shares(), law.means_h, strict=True)
                self.terms += [{"weight": weight, "rate": 1 / mean_h} for weight, mean_h in pairs]
                return {"family": layout.HYPEREXPONENTIAL, "first_term": first, "term_stop": len(self.terms)}
        raise TypeError(f"the kernel has no {law.law} law")


def is_random(law: laws.Law) -> bool:
    if isinstance(law, laws.Exponential):
        return 0 < law.mean_h < math.inf
    return not isinstance(law, laws.Fixed)


def typical_h(law: laws.Law) -> float:
    """The mean, for rough estimates of effort. The median stands in where the mean takes an integral."""
    return float(law.quantile(0.5)) if isinstance(law, laws.ExponentiatedWeibull) else law.expected_h()
