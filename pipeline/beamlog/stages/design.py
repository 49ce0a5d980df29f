"""Block-diagram studies of model files."""

import os
from pathlib import Path

from beamlog.model import Model, load_model
from beamlog.rbd.evaluation import evaluate
from beamlog.rbd.results import Evaluation
from beamlog.stages.design_log import Resolved, resolve

Location = str | os.PathLike[str]


def open_model(model: Model | Location, study: Location) -> Resolved:
    return resolve(model if isinstance(model, Model) else load_model(Path(model)), study)


def evaluate_model(model: Model | Location, study: Location = ".") -> Evaluation:
    """Solve a model, or a model file, exactly. Its `from_log` parts take their figures from the study.

    The result's attributes are the keys of `beamlog rbd --format json`.
    """
    resolved = open_model(model, study)
    return evaluate(resolved.model, resolved.logged, resolved.confidence)
