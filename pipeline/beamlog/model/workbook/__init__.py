"""AvailSim4's workbooks, read into the shared model."""

from beamlog.model.workbook.architecture import logic_advice
from beamlog.model.workbook.system import load_workbook_model

__all__ = ["load_workbook_model", "logic_advice"]
