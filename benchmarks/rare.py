"""Hold `--method rare` to exact figures: its speed against plain sampling, and the coverage of its intervals.

    python benchmarks/rare.py [--seeds 100] [--precision 0.05]

Each seed is a whole run, with its own pilot, that stops at the precision. An interval is the estimate plus or
minus 1.96 standard errors, so 95 % of them should hold the exact figure.
"""

import argparse
import statistics
import sys
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from support.rare_cases import CASES
from support.simulations import quietly

PLAIN_LIFETIMES = 100_000


def plain_lifetime_s(model):
    return quietly(model, lifetimes=PLAIN_LIFETIMES).simulating_s / PLAIN_LIFETIMES


def measure(case, seeds, precision):
    model, exact = case()
    key = "p_failure" if "p_failure" in exact else "failures"
    quietly(model, method="rare", lifetimes=1)  # compiles
    started = time.perf_counter()
    results = [quietly(model, method="rare", precision=precision, seed=seed) for seed in range(seeds)]
    run_s = (time.perf_counter() - started) / seeds
    ratios = [getattr(result, key) / exact[key] for result in results]

    def covered(name):
        if name not in exact:
            return ""
        hits = sum(abs(getattr(it, name) - exact[name]) <= 1.96 * getattr(it, f"{name}_se") for it in results)
        return f"{100 * hits / seeds:.0f} %"

    # Plain sampling needs 1 / (p e²) lifetimes for a relative error e.
    plain_s = plain_lifetime_s(model) / (exact[key] * statistics.variance(ratios))
    return [
        case.__name__.replace("_", " "),
        f"{exact[key]:.2g}",
        f"{statistics.mean(ratios):.3f} ± {statistics.stdev(ratios) / seeds**0.5:.3f}",
        covered(key),
        covered("unavailability"),
        f"{run_s:.2g}",
        f"{float(f'{plain_s / run_s:.1g}'):,.0f}",
    ]


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--seeds", type=int, default=100)
    parser.add_argument("--precision", type=float, default=0.05)
    options = parser.parse_args()
    print(
        "| Case | Exact chance of failure | Mean estimate / exact | Covered | Unavailability covered "
        "| Seconds a run, one core | Times faster than mc |\n| --- |" + " ---: |" * 6
    )
    for case in CASES:
        print("|", " | ".join(measure(case, options.seeds, options.precision)), "|", flush=True)


if __name__ == "__main__":
    main()
