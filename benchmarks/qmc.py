"""The variance of `--method qmc` against `mc`, for equal lifetimes and for equal time.

    python benchmarks/qmc.py [--lifetimes 32768] [--seeds 3] [--models DIR]

DIR has a folder for each model, with system.xlsx and an expected.json that gives its "hours". A gain is the
variance of mc over that of qmc, each the squared standard error averaged over seeds. Above 1, qmc wins.
"""

import argparse
import json
import statistics
import sys
import time
from pathlib import Path

from beamlog import load_model

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from support.diagrams import model_of
from support.simulations import quietly

MODELS = ("figure1", "laws", "phases_holds", "rare_blind", "shared_mru", "series_1000", "fcc_z", "fcc_ttbar")
FEWER_LIFETIMES = {"fcc_ttbar": 4}  # times fewer, for the slow ones


def models(folder):
    for name in MODELS if folder.is_dir() else ():
        hours = json.loads((folder / name / "expected.json").read_text())["hours"]
        yield name, load_model(folder / name / "system.xlsx"), hours
    tube = {"failure": {"law": "weibull", "scale_h": 9000, "shape": 3}}
    blocks = {"tubes": {"of": "tube", "count": 3, "need": 2}}
    yield "2 of 3 tubes that wear out", model_of({"tube": tube}, blocks), 8760
    yield "one pump, 3 failures", model_of({"pump": {"mtbf_h": 3000, "mttr_h": 100}}), 8760


def measure(model, hours, method, lifetimes, seeds):
    """The variances of the availability and of the failures, and the CPU seconds of a run."""
    quietly(model, hours=hours, method=method, lifetimes=1)  # compiles and imports
    started = time.process_time()
    results = [
        quietly(model, hours=hours, method=method, lifetimes=lifetimes, seed=it) for it in range(seeds)
    ]
    return (
        statistics.mean(result.availability_se**2 for result in results),
        statistics.mean(result.failures_se**2 for result in results),
        (time.process_time() - started) / seeds,
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--lifetimes", type=int, default=2**15)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--models", type=Path, default=Path(__file__).parents[2] / "shared/availsim4/models")
    options = parser.parse_args()
    print(
        "| Model | Gain at equal lifetimes: availability | failures | Time of qmc / mc "
        "| Gain at equal time: availability | failures |\n| --- |" + " ---: |" * 5
    )
    for name, model, hours in models(options.models):
        lifetimes = options.lifetimes // FEWER_LIFETIMES.get(name, 1)
        plain, sobol = (measure(model, hours, method, lifetimes, options.seeds) for method in ("mc", "qmc"))
        gains, cost = [plain[0] / sobol[0], plain[1] / sobol[1]], sobol[2] / plain[2]
        figures = [*gains, cost, *(gain / cost for gain in gains)]
        print(f"| {name} |", " | ".join(f"{float(f'{it:.2g}'):g}" for it in figures), "|", flush=True)


if __name__ == "__main__":
    main()
