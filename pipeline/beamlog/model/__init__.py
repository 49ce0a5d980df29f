"""The system model: parts, blocks and how they are operated."""

from beamlog.model.blocks import Block, Member
from beamlog.model.checks import simulation_features
from beamlog.model.files import check_model, dump_model, load_model, model_from_data, model_to_data
from beamlog.model.operations import Inspection, Jump, Phase, Snapshot, Spares, Trigger, Unit
from beamlog.model.parts import Mode, Part, PhaseChange
from beamlog.model.system import Model, dotted
from beamlog.model.tree import Node, expand

__all__ = [
    "Block",
    "Inspection",
    "Jump",
    "Member",
    "Mode",
    "Model",
    "Node",
    "Part",
    "Phase",
    "PhaseChange",
    "Snapshot",
    "Spares",
    "Trigger",
    "Unit",
    "check_model",
    "dotted",
    "dump_model",
    "expand",
    "load_model",
    "model_from_data",
    "model_to_data",
    "simulation_features",
]
