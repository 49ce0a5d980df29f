"""Open a model for simulation, with the study's rates in place of `from_log`."""

from pathlib import Path

from beamlog.errors import warn
from beamlog.model import Model, load_model
from beamlog.stages.design_log import resolve


def open_for_simulation(path: Path, study_dir: Path) -> Model:
    resolved = resolve(load_model(path), study_dir)
    model = resolved.model
    if resolved.logged:
        warn(
            f"{model.source}: the standard errors are those of the simulation alone. For the uncertainty of "
            "the logged rates, see the intervals of `beamlog rbd`."
        )
    if resolved.is_synthetic and "synthetic" not in model.name.lower():
        return model.model_copy(update={"name": f"{model.name} (rates from synthetic data)"})
    return model
