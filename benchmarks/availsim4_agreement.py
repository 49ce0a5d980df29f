"""Compare result workbooks with AvailSim4's on random models whose laws are all fixed.

    python benchmarks/availsim4_agreement.py PATH/TO/bin/availsim4 [--models 60] [--first 0] [--keep DIR]

AvailSim4 is run as a separate program, from an environment of its own. The models keep clear of its defects,
so each sheet must be equal. Times are whole numbers in half of them, which makes many events simultaneous.
"""

import argparse
import contextlib
import io
import math
import random
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

from beamlog.cli import main as beamlog

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from support.workbooks import read_workbook, write_simulation, write_system

# Features that would meet a defect together are kept in separate families.
FAMILIES = ("plain", "holds", "inspections", "units", "failure changes", "repair changes", "jumps")
DIAGNOSTICS = "SUMMARY, LAST_TIMELINE, COMPONENT_TREE_SIMPLE, CONNECTIVITY_MATRIX"
COMPARED = (
    "RESULTS",
    "RESULTS_LAST_TIMELINE",
    "RESULTS_COMPONENT_TREE_SIMPLE",
    "RESULTS_CONNECTIVITY_MATRIX",
    "ARCHITECTURE",
    "FAILURE_MODES",
    "FAILURE_MODE_ASSIGNMENTS",
    "INSPECTIONS",
    "PHASES",
)
HOURS = 150


class RandomModel:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self.family = FAMILIES[seed % len(FAMILIES)]
        self.step = 1 if seed // len(FAMILIES) % 2 else 1 / 1024  # exact in binary, so that sums are too
        may_lack_phases = self.family not in ("holds", "jumps")
        count = 0 if may_lack_phases and self.chance(0.3) else self.random.randint(2, 4)
        self.phases = [f"P{number}" for number in range(count)]
        self.components = {}
        self.component("TOP", depth=0)
        self.basics = [name for name, row in self.components.items() if row[1] == "BASIC"]
        self.destination = self.random.choice(self.phases or ["NONE"])

    def chance(self, probability):
        return self.random.random() < probability

    def time(self, low, high):
        return self.random.randint(int(low / self.step), int(high / self.step)) * self.step

    def some_phases(self, probability):
        if not self.phases or not self.chance(probability):
            return ""
        return ", ".join(self.random.sample(self.phases, self.random.randint(1, len(self.phases) - 1)))

    def component(self, name, depth):
        copies = self.random.choice([1, 1, 2]) if depth else 1
        row = self.components[name] = [name, "BASIC", copies, "", "", "", ""]
        if depth == 0 or (depth < 3 and self.chance(0.35)):
            children = [f"{name}{letter}" for letter in "ABC"[: self.random.randint(1, 3)]]
            size = sum(self.component(child, depth + 1) for child in children)
            if self.family != "units" and self.chance(0.3):
                size += self.components["S"][2] if "S" in self.components else self.component("S", 3)
                children.append("S(TOP)")
            need = self.random.randint(1, size)
            logic = self.random.choice(["AND", f"{need}OO{size}", f"{need}RC", f"{size - need}TF"])
            row[1], row[3], row[4] = "COMPOUND", ", ".join(children), logic
        return copies

    def mode(self, name):
        family = self.family
        is_blind = family != "repair changes" and self.chance(
            0.35 if family in ("inspections", "units") else 0.1
        )
        holds = [self.some_phases(0.6) if family in ("holds", "jumps") else "" for _ in range(2)]
        inspection = self.random.choice(["", "I0", "I1"]) if family == "inspections" else ""
        # D18: a failure must not fall on the start of its inspection.
        life = self.time(8, 60) + (2**-12 if inspection else 0)
        trigger = {"failure changes": "AFTER_FAILURE", "repair changes": "AFTER_REPAIR"}.get(family, "")
        trigger = trigger if self.chance(0.6) else ""
        # D15: equal-ranking changes must agree on where they lead.
        destination = self.destination if trigger and self.chance(0.4) else ""
        kind = "BLIND" if is_blind else "DETECTABLE"
        laws = ["FIX", life, "FIX", self.time(1, 9)]
        return [f"F{name}", *laws, kind, *holds, inspection, self.some_phases(0.4), trigger, destination]

    def unit(self):
        """D18: one trigger and one status, so that replacements never overlap."""
        single = [name for name in self.components if self.copies(name) == 1]
        trigger = self.random.choice(single)
        self.components[trigger][6] = "U"
        for name in self.basics:
            self.components[name][5] = "U" if self.chance(0.6) else ""
        scope = trigger[: self.random.randint(3, len(trigger))]
        return ["U", "FIX", self.time(1, 6), scope, self.random.choice(["FAILED", "FAILED", "BLIND_FAILED"])]

    def copies(self, name):
        return math.prod(self.components[name[:length]][2] for length in range(3, len(name) + 1))

    def jump(self):
        """D14: one rule on one copy, from one phase."""
        single = [name for name in self.components if name != "S" and self.copies(name) == 1]
        status = self.random.choice(["FAILED", "UNDER_REPAIR", "DEGRADED", "HELD"])
        return [self.random.choice(single), status, *self.random.sample(self.phases, 2)]

    def sheets(self):
        following = self.phases[1:] + self.phases[:1]
        rows = {
            "FAILURE_MODES": [self.mode(name) for name in self.basics],
            "FAILURE_MODE_ASSIGNMENTS": [[name, f"F{name}"] for name in self.basics],
            "INSPECTIONS": [[name, self.time(15, 50), self.time(1, 4)] for name in ("I0", "I1")],
            "PHASES": [
                [name, "FIX", self.time(2, 20), after, name == "P0", self.random.choice(self.phases)]
                for name, after in zip(self.phases, following, strict=True)
            ],
            "MRU": [self.unit()] if self.family == "units" else [],
            "PHASE_JUMP": [self.jump()] if self.family == "jumps" else [],
            "ARCHITECTURE": list(self.components.values()),
        }
        return {name: "\n".join("|".join(map(str, row)) for row in lines) for name, lines in rows.items()}


def is_same(ours, theirs):
    numbers = all(isinstance(value, int | float) for value in (ours, theirs))
    return math.isclose(ours, theirs, abs_tol=1e-9) if numbers else ours == theirs


def first_difference(ours, theirs):
    for sheet in COMPARED:
        for number, (our_row, their_row) in enumerate(zip(ours[sheet], theirs[sheet], strict=False), start=1):
            if len(our_row) != len(their_row) or not all(map(is_same, our_row, their_row)):
                return f"{sheet}, row {number}:\n  beamlog   {our_row}\n  AvailSim4 {their_row}"
        if len(ours[sheet]) != len(theirs[sheet]):
            return f"{sheet}: {len(ours[sheet])} rows against AvailSim4's {len(theirs[sheet])}"
    return None


def compare(model, folder, program):
    folder.mkdir(parents=True, exist_ok=True)
    blanks = dict.fromkeys(["MAX_NUMBER_OF_SIMULATION", "CONVERGENCE_MARGIN", "MAX_EXECUTION_TIME"])
    system = write_system(folder / "system.xlsx", **model.sheets())
    simulation = write_simulation(folder / "simulation.xlsx", HOURS, DIAGNOSTICS=DIAGNOSTICS, **blanks)
    flags = ["--system", str(system), "--simulation", str(simulation), "--output_folder"]
    if not list(folder.glob("theirs/*.xlsx")):
        subprocess.run([program, *flags, folder / "theirs"], check=True, capture_output=True, timeout=120)
    messages = io.StringIO()
    with contextlib.redirect_stdout(messages), contextlib.redirect_stderr(messages):
        try:
            beamlog(["availsim4", *flags, str(folder / "ours")])
        except SystemExit as stop:
            if stop.code:
                return messages.getvalue()
    ours, theirs = (read_workbook(max(folder.glob(f"{name}/*.xlsx"))) for name in ("ours", "theirs"))
    return first_difference(ours, theirs)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("availsim4")
    parser.add_argument("--models", type=int, default=70)
    parser.add_argument("--first", type=int, default=0, help="the seed of the first model")
    parser.add_argument("--keep", type=Path, help="keep the workbooks here, and reuse AvailSim4's results")
    options = parser.parse_args()
    tried, equal = Counter(), Counter()
    with tempfile.TemporaryDirectory() as scratch:
        for seed in range(options.first, options.first + options.models):
            model = RandomModel(seed)
            difference = compare(model, (options.keep or Path(scratch)) / str(seed), options.availsim4)
            tried[model.family] += 1
            equal[model.family] += difference is None
            if difference:
                print(f"model {seed} ({model.family}), {difference}", file=sys.stderr)
    print("| Models with | Tried | Equal |\n| --- | ---: | ---: |")
    for family in tried:
        print(f"| {family} | {tried[family]} | {equal[family]} |")
    return tried.total() != equal.total()


if __name__ == "__main__":
    sys.exit(main())
