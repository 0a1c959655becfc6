from audits.models.audit import OPEN, STANDING, Audit, State
from audits.models.findings import Correction, Finding
from audits.models.selection import Indicators, Sample

__all__ = ["OPEN", "STANDING", "Audit", "Correction", "Finding", "Indicators", "Sample", "State"]
