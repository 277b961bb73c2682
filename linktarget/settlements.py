"""`settle`: what a link and consumers owe each other under the cap and floor."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from linktarget.designs import FilePath, as_path, workbook_path
from linktarget.engine.settlement.regime import Regime
from linktarget.engine.settlement.results import SettledPeriod, SettledYear, Settlement
from linktarget.engine.settlement.settling import settle_regime
from linktarget.formats.design_file import check_format
from linktarget.formats.document import DOCUMENT_LIMIT_BYTES, Document, plain_data, read_document
from linktarget.formats.report import Report
from linktarget.formats.settlement.report import settlement_report
from linktarget.formats.text import read_file, write_file
from linktarget.results import ReportedResult, frame_of

if TYPE_CHECKING:
    from pandas import DataFrame


class SettlementResult(ReportedResult[Settlement]):
    """The cap and floor of each year, and what each assessment period settles to.

    Money is in the regime's own unit. A negative amount is paid to consumers.

    Attributes
    ----------
    conclusion : str
        Who owes whom how much, for the latest period that is not a forecast.
    years : list of dict
        Each has `from` and `to` (its first and last days), `is_forecast`, `availability_pct`,
        `cap_adjustment_pct`, `floor_condition_met` (None before the floor starts), `cap_level`
        and `floor_level`.
    periods : list of dict
        Each has `is_complete`, `excess`, `shortfall`, `adjustment` and `gb_amount`.

    Examples
    --------
    >>> import linktarget as lt
    >>> lt.settle(lt.example("regime")).to_frame().shape[0]
    7
    """

    name: str
    years: list[SettledYear]
    periods: list[SettledPeriod]

    def __init__(self, regime: Regime) -> None:
        self._regime, settlement = regime, settle_regime(regime)
        super().__init__(settlement, settlement["warnings"])

    @property
    def conclusion(self) -> str:
        return self.report().conclusion

    def report(self) -> Report:
        return settlement_report(self._regime, self._data)

    def to_frame(self) -> "DataFrame":
        """Return a row for each year, with its period's figures to the end of that year."""
        years = ({**year, **year["period_so_far"]} for year in self._data["years"])
        return frame_of(years, without=["period_so_far"])

    def to_excel(self, path: FilePath) -> Path:
        """Write a workbook of live formulas, with the years across, and return its path."""
        from linktarget.formats.settlement.workbook import write_settlement_workbook

        path, report = workbook_path(path), self.report()
        notes = [f"As written: {report.conclusion}", *report.warnings, *report.notes]
        write_file(path, write_settlement_workbook(self._regime, self._data, notes))
        return path


def settle(regime: FilePath | Mapping[str, Any]) -> SettlementResult:
    """Settle a link's cap and floor, year by year and period by period, as Ofgem does.

    Parameters
    ----------
    regime : path or dict
        A .yaml or .json regime file, or a dict with its keys: the terms, and each year's price
        index, revenue (in any one unit) and outage (MWh). The manual's "Settlement" lists them.

    Returns
    -------
    SettlementResult

    Examples
    --------
    >>> import linktarget as lt
    >>> result = lt.settle(lt.example("regime"))
    >>> [period["is_complete"] for period in result.periods]
    [True, False]
    """
    if isinstance(regime, Mapping):
        document = Document(plain_data(regime), "")
    else:
        path = as_path(regime, "a regime file's path or a dict")
        document = read_document(read_file(path, DOCUMENT_LIMIT_BYTES), str(path))
    with document.locating_errors():
        check_format(document.data)
        return SettlementResult(Regime.read(document.data))
