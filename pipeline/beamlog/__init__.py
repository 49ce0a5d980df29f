"""Availability, MTBF and MTTR from an accelerator's operator log, and predictions from them.

The names in `__all__` are the Python API. Everything in the packages below may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from beamlog.errors import BeamlogWarning, UserError
from beamlog.version import __version__

if TYPE_CHECKING:
    from beamlog.model import load_model
    from beamlog.stages.design import evaluate_model
    from beamlog.stages.simulate import simulate_model
    from beamlog.stages.study import Study, open_study

__all__ = [
    "BeamlogWarning",
    "Study",
    "UserError",
    "__version__",
    "evaluate_model",
    "load_model",
    "open_study",
    "simulate_model",
]

# Imported on first use, so that the command line starts quickly.
_MODULES = {
    "Study": "stages.study",
    "open_study": "stages.study",
    "load_model": "model",
    "evaluate_model": "stages.design",
    "simulate_model": "stages.simulate",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module 'beamlog' has no attribute '{name}'")
    return getattr(import_module(f"beamlog.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
