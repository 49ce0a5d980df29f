"""Tune the branching of `--method rare` from the model and a pilot run. `kernel.branching` has the method."""

import math
from dataclasses import replace

import numpy as np

from beamlog.errors import UserError
from beamlog.laws import OnDemand
from beamlog.model import Mode
from beamlog.simulate.codes import NONE
from beamlog.simulate.draft import blank_table
from beamlog.simulate.job import Job, chunk_size
from beamlog.simulate.kernel import layout
from beamlog.simulate.law_table import typical_h
from beamlog.simulate.machine import Machine, TooMuchWork
from beamlog.simulate.plan import Plan

_LEVELS = 64
_MOST_PIVOTS = 8  # shared nodes that are weighed exactly; each doubles the cost of a step
_PILOT_START = 2**62  # the pilot's lifetimes are none of the run's
_PILOT_ROUNDS = 60
_PILOT_STEPS = 3e7  # node visits in one round
_ENOUGH_HITS = 30
_EVENTS_PER_ARRIVAL = 20
_SHORTEST_EXPOSURE = 1e-9  # as a share of the mission


def calibrate(job: Job) -> Job:
    """Choose importances with which each level of danger is reached about equally often."""
    plan = job.plan
    if job.logic:
        raise UserError(
            f"{plan.model.source}: --method rare cannot see into custom logic to steer towards failure. "
            "Use --method mc, or write the logic with series, parallel and need."
        )
    order = _bottom_up(plan)
    risks, shared = _risks(plan, order)
    doubts = ()
    if shared > _MOST_PIVOTS:
        doubts = (
            f"--method rare follows {_MOST_PIVOTS} shared parts or blocks exactly, and this model has {shared}. "
            "It may miss failures that come through the others: compare with `beamlog rbd`.",
        )
    job = replace(
        job,
        tables={"risks": risks, "bottom_up": np.array(order, dtype=np.int64)},
        settings={
            "pivots": min(shared, _MOST_PIVOTS),
            "stack_limit": 2 * _LEVELS + 2,
            "work_limit": math.inf,
        },
        doubts=doubts,
    )
    importances, events = _pilot(job)
    size = chunk_size(plan, events * _step_cost(job) / 10)
    return replace(_with_importances(job, importances), chunk_size=size)


def _step_cost(job: Job) -> float:
    """The node visits of one assessment of the danger."""
    nodes = job.plan.tables["nodes"]
    return (
        float((2 + nodes["size"] * (nodes["size"] - nodes["need"] + 1) / 8).sum())
        * 2 ** job.settings["pivots"]
    )


def _with_importances(job: Job, importances: np.ndarray) -> Job:
    levels = blank_table("levels", _LEVELS)
    levels["importance"] = importances
    return replace(job, tables=job.tables | {"levels": levels})


def _pilot(job: Job) -> tuple[np.ndarray, float]:
    """The importance of each level, and the events that a lifetime then takes."""
    events = 10 + job.plan.expected_events
    target = max(events / _EVENTS_PER_ARRIVAL, 1)  # arrivals at each level in a lifetime
    lifetimes = int(np.clip(_PILOT_STEPS / (10 * events * _step_cost(job)), 30, 1000))
    job = replace(job, settings=job.settings | {"work_limit": 1e6 + 1e4 * events})
    importances = trusted = np.ones(_LEVELS)
    for round_number in range(_PILOT_ROUNDS):
        machine = Machine(_with_importances(job, importances))
        first = _PILOT_START + round_number * lifetimes
        try:
            slabs = machine.slabs(range(first, first + lifetimes))
            events = sum(machine.run(*slab)[:, layout.EVENTS].sum() for slab in slabs) / lifetimes
        except TooMuchWork:
            importances = np.sqrt(importances * trusted)
            continue
        levels = machine.tables["levels"]
        is_seen = levels["hits"] >= _ENOUGH_HITS
        measured = target * lifetimes / np.where(is_seen, levels["arrivals"], np.inf)
        trusted = np.maximum.accumulate(np.maximum(measured, 1))
        if is_seen[-1]:
            break
        # A level with few hits is reached at most this often, so raising it by as much cannot flood it.
        raised = importances * target * lifetimes / (levels["hits"] + 3)
        importances = np.maximum.accumulate(np.where(is_seen, trusted, np.clip(raised, 1, 1e250)))
        importances[0] = 1
    return trusted, events


def _bottom_up(plan: Plan) -> list[int]:
    """The nodes, each after all its children."""
    parents_left = [len(node.parents) for node in plan.nodes]
    order = [0]
    for index in order:
        for child in plan.nodes[index].children:
            parents_left[child] -= 1
            if parents_left[child] == 0:
                order.append(child)
    return order[::-1]


def _risks(plan: Plan, order: list[int]) -> tuple[np.ndarray, int]:
    """Also returns the number of shared nodes."""
    risks = blank_table("risks", len(plan.nodes))
    risks["pivot"] = NONE
    chances: dict[tuple[str, str], float] = {}
    shared = 0
    for index in reversed(order):
        node = plan.nodes[index]
        risks["module"][index] = risks["module"][node.parents[0]] if node.parents else index
        if len(node.parents) > 1:
            if shared < _MOST_PIVOTS:
                risks["module"][index], risks["pivot"][index] = index, shared
            shared += 1
        if node.mode is not None:
            if (node.name, node.mode) not in chances:
                mode = plan.model.parts[node.name].failure_modes(node.name)[node.mode]
                chances[node.name, node.mode] = _chance_of_being_down(plan, mode)
            risks["healthy"][index] = chances[node.name, node.mode]
    return risks, shared


def _chance_of_being_down(plan: Plan, mode: Mode) -> float:
    """Roughly: the failures expected in a mission, times the share of it for which each one lasts."""
    life, hours = mode.failure_law, plan.hours
    if life is None or mode.fails_in == ():
        return 0.0
    if isinstance(life, OnDemand):
        return min(life.probability, 0.5)
    is_repaired = mode.repair_law and not mode.blind and mode.repair_in != ()
    lasts_h = min(typical_h(mode.repair_law), hours) if mode.repair_law and is_repaired else hours
    renewed_h = min(plan.model.inspections[mode.inspection].period_h, hours) if mode.inspection else hours
    failures = float(life.cdf(renewed_h))
    if failures > 0.5 and typical_h(life) > 0:
        failures = max(failures, renewed_h / typical_h(life))
    return min(failures * np.clip(lasts_h / renewed_h, _SHORTEST_EXPOSURE, 1), 0.5)
