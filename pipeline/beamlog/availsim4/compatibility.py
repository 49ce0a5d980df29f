"""Where a model needs a word or a touch so that the results can be set beside AvailSim4's."""

from beamlog.laws import Normal, OnDemand
from beamlog.model import Model, Part, Phase
from beamlog.model.workbook.cells import NONE, clean
from beamlog.model.workbook.system import System

NOTABLE_NEGATIVE_SHARE = 0.01


def model_to_run(system: System) -> Model:
    """AvailSim4 gives a model without phases one called NONE, which a failure can enter again.

    It describes that as a `specific failure` if NEXT_PHASE_IF_FAILURE says NONE, else as a `default failure`.
    """
    model = system.model
    if model.phases or not any(mode.phase_change for _, mode in model.modes()):
        return model
    rows, parts = system.book.named("FAILURE_MODES"), {}
    for name, part in model.parts.items():
        [(mode_name, mode)] = part.failure_modes(name).items()
        if mode.phase_change and clean(rows[mode_name].text("NEXT_PHASE_IF_FAILURE")) == NONE:
            mode = mode.model_copy(update={"phase_change": mode.phase_change.model_copy(update={"to": NONE})})
        parts[name] = Part(modes={mode_name: mode})
    return model.model_copy(update={"parts": parts, "phases": {NONE: Phase(on_failure=NONE)}})


def warn_of_corrections(system: System) -> None:
    """The corrections that move a model's figures most, so that nobody takes the difference for noise."""
    rows = system.book.named("FAILURE_MODES")
    for name, mode in {str(place[-1]): mode for place, mode in system.model.modes()}.items():
        if isinstance(mode.failure, OnDemand):
            rows[name].doubt(
                "FAILURE_LAW",
                "the demand is tried once at each entry into its phases. AvailSim4 tries it again after "
                "every event in the system, and so finds more failures.",
            )
        for column, law in (("FAILURE_PARAMETERS", mode.failure), ("REPAIR_PARAMETERS", mode.repair)):
            if isinstance(law, Normal) and law.negative_share() > NOTABLE_NEGATIVE_SHARE:
                rows[name].doubt(
                    column, f"the normal law is cut off at zero, so its mean is {law.expected_h():.4g}."
                )
