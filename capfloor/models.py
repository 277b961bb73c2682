"""Django finds the app's models here. Each is defined in its topic's folder."""

from capfloor.logs.models import Answer, Demand, Flows, OutageLog, Reading, RowCorrection, Upload
from capfloor.outturn.models import Annotation
from capfloor.periods.models import Claim, ClaimDecision, Closure, FiledPeriod, Outcome
from capfloor.terms.models import LinkRegime, PriceSeries, Terms

__all__ = [
    "Annotation",
    "Answer",
    "Claim",
    "ClaimDecision",
    "Closure",
    "Demand",
    "FiledPeriod",
    "Flows",
    "LinkRegime",
    "OutageLog",
    "Outcome",
    "PriceSeries",
    "Reading",
    "RowCorrection",
    "Terms",
    "Upload",
]
