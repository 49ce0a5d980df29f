"""RePyability's side of simulation.py, which runs it in RePyability's own environment."""

import json
import sys
import time

from repyability import RepairableRBD
from surpyval import Exponential

LIFETIMES = 20_000


def diagram(stages):
    edges, parts, previous = [], {}, ["in"]
    for number, (count, mtbf_h, mttr_h) in enumerate(stages):
        names = [f"{number}.{copy}" for copy in range(count)]
        life, repair = (Exponential.from_params([1 / mean_h]) for mean_h in (mtbf_h, mttr_h))
        parts |= {name: {"reliability": life, "repairability": repair} for name in names}
        edges += [(source, name) for source in previous for name in names]
        previous = names
    return RepairableRBD([*edges, *((source, "out") for source in previous)], parts)


def main():
    stages, hours = json.loads(sys.argv[1])
    system = diagram(stages)
    # Its quickest plain simulation: compiled, with no curve over time and no exact solution beside it.
    options = {
        "seed": 0,
        "engine": "numba",
        "curve_points": 1,
        "control_variate": False,
        "conditional": False,
    }
    system.availability(hours, mc_samples=1000, **options)
    started = time.process_time()
    result = system.availability(hours, mc_samples=LIFETIMES, **options)
    rate = LIFETIMES / (time.process_time() - started)
    print(json.dumps([rate, float(result.system_uptime) / (LIFETIMES * hours)]))


if __name__ == "__main__":
    main()
