"""`beamlog availsim4` against AvailSim4 as whole processes, from the workbooks to the result with SUMMARY.

    python benchmarks/availsim4_process.py PATH/TO/bin/availsim4 [--seconds 300] [--models redundant ...]

Each job is sized from a short trial so that AvailSim4 takes about `--seconds`, and both programs then run
the same workbooks on one core. beamlog's compiled code is in its cache by then. Times are CPU seconds.
"""

import argparse
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from support.workbooks import Result, mode, parts, write_simulation, write_system

BEAMLOG = [sys.executable, "-m", "beamlog", "availsim4"]
BLANKS = dict.fromkeys(["MAX_NUMBER_OF_SIMULATION", "CONVERGENCE_MARGIN", "MAX_EXECUTION_TIME"])
POWERED = "SET_UP, FILL, ADJUST, PHYSICS, BURN_OFF"


def fcc(main_ring, injector, spare_share):
    """The model of examples/fcc-ee."""
    short = mode("EXP|2476", "EXP|0.22", fails_in=POWERED)
    long = mode("EXP|3594", "WEIBULL|1.94, 1.35, 1.75", fails_in=POWERED, repair_in="DOWN")
    return parts(SHORT=short, LONG=long) | {
        "ARCHITECTURE": f"""RF|COMPOUND|1|MAIN, INJECTOR|AND
            MAIN|COMPOUND|1|MAIN_CAVITY|{int(main_ring * spare_share)}TF
            INJECTOR|COMPOUND|1|INJECTOR_CAVITY|{int(injector * spare_share)}TF
            MAIN_CAVITY|COMPOUND|{main_ring}|SHORT, LONG|AND
            INJECTOR_CAVITY|COMPOUND|{injector}|SHORT, LONG|AND
            SHORT|BASIC|1
            LONG|BASIC|1""",
        "PHASES": """SET_UP|FIX|0.1667|FILL|TRUE
            FILL|FIX|0.0833|ADJUST|FALSE
            ADJUST|FIX|0.1667|PHYSICS|FALSE
            PHYSICS|FIX|1e9|SET_UP|FALSE
            BURN_OFF|FIX|1|DOWN|FALSE
            DOWN|FIX|1e9|SET_UP|FALSE""",
        "PHASE_JUMP": """RF|FAILED, UNDER_REPAIR|SET_UP, FILL, ADJUST|DOWN
            MAIN|FAILED, UNDER_REPAIR|PHYSICS, BURN_OFF|DOWN
            INJECTOR|FAILED, UNDER_REPAIR|PHYSICS|BURN_OFF
            INJECTOR|RUNNING, DEGRADED|BURN_OFF|PHYSICS
            RF|RUNNING|DOWN|SET_UP""",
    }


# The sheets, the hours of a lifetime, and the lifetimes of the trial.
MODELS = {
    "redundant": (
        parts(A=mode("EXP|1000", "EXP|10"), B=mode("EXP|500", "EXP|50"))
        | {"ARCHITECTURE": "SYS|COMPOUND|1|A, PAIR|AND\nPAIR|COMPOUND|1|B|1OO2\nA|BASIC|1\nB|BASIC|2"},
        8760,
        600,
    ),
    "series_1000": (
        parts(A=mode("EXP|100000", "EXP|4")) | {"ARCHITECTURE": "SYS|COMPOUND|1|A|AND\nA|BASIC|1000"},
        8760,
        10,
    ),
    "fcc_z": (fcc(112, 24, 0), 240, 6),
    "fcc_ttbar": (fcc(752, 600, 0.1), 400, 2),
}


def run(command, system, hours, lifetimes):
    """The CPU seconds, and the availability."""
    simulation = write_simulation(system.with_name("simulation.xlsx"), hours, lifetimes, **BLANKS)
    output = Path(tempfile.mkdtemp(dir=system.parent))
    flags = ["--system", system, "--simulation", simulation, "--output_folder", output]
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run([*command, *flags], check=True, capture_output=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    seconds = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    return seconds, Result(next(output.glob("*.xlsx"))).availability


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("availsim4")
    parser.add_argument("--seconds", type=float, default=300)
    parser.add_argument("--models", nargs="+", choices=MODELS, default=["redundant"])
    options = parser.parse_args()
    print(
        "| Model | Lifetimes | AvailSim4 (s) | beamlog (s) | Ratio | AvailSim4's availability | beamlog's |"
    )
    print("| --- | ---: | ---: | ---: | ---: | ---: | ---: |")
    for name in options.models:
        sheets, hours, trial = MODELS[name]
        with tempfile.TemporaryDirectory() as scratch:
            system = write_system(Path(scratch, "system.xlsx"), **sheets)
            one_s, trial_s = (run([options.availsim4], system, hours, count)[0] for count in (1, 1 + trial))
            lifetimes = max(1 + round((options.seconds - one_s) / (trial_s - one_s) * trial), 1)
            run(BEAMLOG, system, hours, 1)
            their_s, theirs = run([options.availsim4], system, hours, lifetimes)
            our_s, ours = run(BEAMLOG, system, hours, lifetimes)
        times = f"{their_s:.0f} | {our_s:.1f} | {their_s / our_s:.0f}"
        print(f"| {name} | {lifetimes:,} | {times} | {theirs:.5f} | {ours:.5f} |")


if __name__ == "__main__":
    main()
