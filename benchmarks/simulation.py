"""Lifetimes per second against AvailSim4 and RePyability, on two cores against one, and memory.

    python benchmarks/simulation.py [--availsim4 ENV/bin/python] [--repyability ENV/bin/python] [--models DIR]

Each rival runs from an environment of its own, and is left out without its flag. RePyability needs numba in
its environment. DIR has a folder for each model, with system.xlsx and an expected.json with its "hours".
Rates are per CPU second on one core, after compilation and without start-up.
"""

import argparse
import json
import math
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from beamlog import load_model

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from support.diagrams import model_of
from support.simulations import quietly
from support.workbooks import write_simulation

REPOSITORY = Path(__file__).parents[1]
FCC = REPOSITORY / "examples/fcc-ee/rf.yaml"
AVAILSIM4_LIFETIMES = {"figure1": 600, "phases_holds": 300, "series_1000": 10, "fcc_z": 12, "fcc_ttbar": 6}
YEAR_H = 8760

# Stages in series, each of like parts in parallel: their number, MTBF and MTTR.
DIAGRAMS = {
    "one part and a pair": [(1, 1000, 10), (2, 500, 50)],
    "10 pairs in series": [(2, 2000, 20)] * 10,
    "100 parts in series": [(1, 20_000, 4)] * 100,
}


def rate_and_result(model, hours, seconds=1.5):
    trial = quietly(model, hours=hours, lifetimes=2000)
    lifetimes = math.ceil(seconds * trial.lifetimes / trial.simulating_s)
    started = time.process_time()
    result = quietly(model, hours=hours, lifetimes=lifetimes)
    return lifetimes / (time.process_time() - started), result


def availsim4_cpu_s(python, system, hours, lifetimes):
    blanks = dict.fromkeys(["MAX_NUMBER_OF_SIMULATION", "CONVERGENCE_MARGIN", "MAX_EXECUTION_TIME"])
    with tempfile.TemporaryDirectory() as scratch:
        settings = write_simulation(Path(scratch, "simulation.xlsx"), hours, lifetimes, **blanks)
        flags = ["--system", system, "--simulation", settings, "--output_folder", scratch]
        before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        subprocess.run([python.with_name("availsim4"), *flags], check=True, capture_output=True)
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


def against_availsim4(python, models):
    for name, lifetimes in AVAILSIM4_LIFETIMES.items():
        system = models / name / "system.xlsx"
        hours = json.loads((models / name / "expected.json").read_text())["hours"]
        short_s, long_s = (availsim4_cpu_s(python, system, hours, count) for count in (1, 1 + lifetimes))
        ours, theirs = rate_and_result(load_model(system), hours)[0], lifetimes / (long_s - short_s)
        yield name, f"{ours:,.0f}", f"{theirs:.3g}", f"{ours / theirs:,.0f}"


def against_repyability(python):
    for name, stages in DIAGRAMS.items():
        parts = {
            f"part{i}": {"mtbf_h": mtbf_h, "mttr_h": mttr_h} for i, (_, mtbf_h, mttr_h) in enumerate(stages)
        }
        groups = {f"stage{i}": {"of": f"part{i}", "count": it[0], "need": 1} for i, it in enumerate(stages)}
        members = [f"stage{i}" if stage[0] > 1 else f"part{i}" for i, stage in enumerate(stages)]
        ours, result = rate_and_result(model_of(parts, {**groups, "top": {"series": members}}), YEAR_H)
        command = [
            python,
            Path(__file__).with_name("simulation_repyability.py"),
            json.dumps([stages, YEAR_H]),
        ]
        theirs, availability = json.loads(subprocess.run(command, check=True, capture_output=True).stdout)
        both = f"{result.availability:.4f}, {availability:.4f}"
        yield name, f"{ours:,.0f}", f"{theirs:,.0f}", f"{ours / theirs:.1f}", both


def two_cores():
    pairs = {"pair": {"of": "pump", "count": 2, "need": 1}}
    small = model_of({"pump": {"mtbf_h": 500, "mttr_h": 50}}, pairs, mission_h=YEAR_H)
    for name, model, lifetimes in (
        ("a pair of pumps", small, 500_000),
        ("FCC-ee, Z", load_model(FCC), 10_000),
    ):
        one_s, two_s = (
            min(quietly(model, lifetimes=lifetimes, workers=workers).simulating_s for _ in range(5))
            for workers in (1, 2)
        )
        yield name, f"{lifetimes / one_s:,.0f}", f"{lifetimes / two_s:,.0f}", f"{one_s / two_s:.2f}"


def memory():
    """Linux starts a child's ru_maxrss at its parent's size, so the child reports its own peak."""
    script = (
        "import sys, beamlog; beamlog.simulate_model(sys.argv[1], hours=24, lifetimes=int(sys.argv[2]));"
        "print(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"
    )
    for lifetimes in (30_000, 300_000, 3_000_000):
        command = [sys.executable, "-c", script, FCC, str(lifetimes)]
        peak_kib = int(subprocess.run(command, check=True, capture_output=True).stdout)
        yield f"{lifetimes:,}", f"{peak_kib / 1024:.0f}"


def print_table(header, rows):
    print(f"| {header} |\n| --- |" + " ---: |" * header.count("|"))
    for row in rows:
        print("|", " | ".join(row), "|", flush=True)
    print()


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--availsim4", type=Path, metavar="PYTHON")
    parser.add_argument("--repyability", type=Path, metavar="PYTHON")
    parser.add_argument("--models", type=Path, default=REPOSITORY.parent / "shared/availsim4/models")
    options = parser.parse_args()
    if options.availsim4:
        rows = against_availsim4(options.availsim4, options.models)
        print_table("Lifetimes a second | beamlog | AvailSim4 | Ratio", rows)
    if options.repyability:
        rows = against_repyability(options.repyability)
        print_table("Lifetimes a second | beamlog | RePyability | Ratio | Their availabilities", rows)
    print_table("Lifetimes a second | One core | Two cores | Ratio", two_cores())
    print_table("Lifetimes | Peak memory (MiB)", memory())


if __name__ == "__main__":
    main()
