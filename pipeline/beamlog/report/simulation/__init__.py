"""The PDFs of a simulation and of a sweep."""

from beamlog.report.simulation.single import write_simulation_pdf
from beamlog.report.simulation.sweep import write_sweep_pdf

__all__ = ["write_simulation_pdf", "write_sweep_pdf"]
