"""The forms that add logs, outages and demand."""

from collections.abc import Sequence
from datetime import datetime, tzinfo
from typing import Any

from django import forms

from capfloor.outturn.presenting import OutageRow
from capfloor.terms.forms import DayField, ZoneField
from linktarget.engine.outturn.checks import PASTED
from linktarget.engine.outturn.corrections import Correction
from linktarget.engine.outturn.records import Basis, Record
from linktarget.engine.outturn.versions import Ids
from linktarget.formats.logs.log import tidy_text
from linktarget.formats.tables.times import read_instant
from web.forms import NumberField, long_text, read_upload, set_choices


class IdsForm(forms.Form):
    ids = forms.ChoiceField(
        label="When two records have the same id",
        widget=forms.RadioSelect,
        choices=[
            (Ids.AUTO.value, "Let their revisions and times decide, and tell me where in doubt"),
            (Ids.SHARED.value, "They are one outage, in whichever logs they stand"),
            (Ids.PER_FILE.value, "They are one outage only if they stand in the same log"),
        ],
    )


class LogForm(forms.Form):
    file = forms.FileField(
        label="File",
        required=False,
        help_text="Your own spreadsheet (CSV or Excel), Elexon REMIT messages (CSV or JSON), "
        "ENTSO-E outages (XML, a zip of them, or a table), "
        "or Nord Pool's or RTE's messages (JSON).",
    )
    pasted = long_text(
        "Or paste rows, with their header",
        required=False,
        max_length=2_000_000,
        strip=False,
        help_text="A start, an end or duration, a type, and the capacity left or lost. If we do "
        "not know a header or a word, you will be asked what it means.",
    )
    time_zone = ZoneField("For times in a spreadsheet that state none.")
    match = forms.BooleanField(label="Let me match its columns myself", required=False)

    def clean(self) -> None:
        has_paste = bool(self.cleaned_data.get("pasted", "").strip())
        if not self.errors and bool(self.cleaned_data["file"]) == has_paste:
            self.add_error("file", "Choose a file or paste rows, but not both.")

    def name_and_content(self) -> tuple[str, bytes]:
        if file := self.cleaned_data["file"]:
            return tidy_text(file.name), read_upload(file)
        return PASTED, self.cleaned_data["pasted"].encode()


class AssetsForm(forms.Form):
    assets = forms.MultipleChoiceField(
        label="Which assets are this link?",
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text="A link often has one for each pole or direction. Tick them all.",
    )

    def __init__(self, data: Any, assets: Sequence[str], **options: Any) -> None:
        super().__init__(data, **options)
        set_choices(self, assets=[(asset, asset) for asset in assets])


class OutageForm(forms.Form):
    start = forms.CharField(label="Start", max_length=100)
    end = forms.CharField(
        label="End",
        max_length=100,
        required=False,
        help_text="Leave it empty while the outage goes on.",
    )
    type = forms.ChoiceField(
        label="Type",
        choices=[
            ("forced", "Forced"),
            ("planned", "Planned"),
            ("limitation", "Limitation: the link was sound, but was held back"),
        ],
        widget=forms.RadioSelect,
    )
    available_mw = NumberField(label="Capacity still available (MW)", unit="MW")
    description = forms.CharField(label="Description (optional)", max_length=200, required=False)

    def __init__(self, data: Any, zone: tzinfo) -> None:
        super().__init__(data)
        self.zone = zone
        self.fields[
            "start"
        ].help_text = f"Such as 2024-03-05 14:30, or 05/03/2024 14:30, in {zone}."

    def clean(self) -> None:
        for name in ("start", "end"):
            if text := self.cleaned_data.get(name):
                try:
                    self.cleaned_data[name] = read_instant(text, self.zone)
                except ValueError as error:
                    self.add_error(name, str(error))

    def outage(self) -> Record:
        given = self.cleaned_data
        step = given["start"], None if given["end"] == "" else given["end"], given["available_mw"]
        description = tidy_text(given["description"])
        return Record(
            (step,),
            Basis.AVAILABLE_MW,
            given["type"] == "forced",
            description=description,
            limitation=given["type"] == "limitation",
        )


class CorrectionForm(OutageForm):
    """It shows the row as any `earlier` correction left it, and gives what differs from the log."""

    description = None  # type: ignore[assignment]
    is_left_out = forms.BooleanField(label="It does not count", required=False)
    reason = long_text("Reason", max_length=2000, help_text="The regulator will see it.")

    def __init__(self, data: Any, row: OutageRow, earlier: Correction | None) -> None:
        super().__init__(data, row.zone)
        self.row, self.earlier = row, earlier or Correction(row.record.key, "")
        shown = (
            self.earlier._replace(counts=True).applied_to(row.record, row.rating_mw) or row.record
        )
        self.initial = self._values(shown) | {
            "reason": self.earlier.reason,
            "is_left_out": not self.earlier.counts,
        }
        for name in ("start", "type", "available_mw"):
            self.fields[name].required = not (data and data.get("is_left_out"))

    def _values(self, record: Record) -> dict[str, Any]:
        def typed(instant: int | None) -> str:
            return f"{datetime.fromtimestamp(instant, self.zone):%Y-%m-%d %H:%M}" if instant else ""

        return {
            "start": typed(record.start),
            "end": typed(record.end),
            "type": record.type.split()[0].lower(),
            "available_mw": record.lowest_available_mw(self.row.rating_mw),
        }

    def clean(self) -> None:
        """A time that was not touched stays as it is, even one that came twice."""
        for name in ("start", "end"):
            if self.cleaned_data.get(name) == self._values(self.row.record)[name]:
                self.cleaned_data[name] = None
            elif self.cleaned_data.get(name) == "" and not self.cleaned_data["is_left_out"]:
                self.add_error(name, "The row has an end. Give it, or the right one.")
        super().clean()

    def correction(self) -> Correction:
        given, logged = self.cleaned_data, self._values(self.row.record)
        if given["is_left_out"]:
            return Correction(self.row.record.key, given["reason"], counts=False)
        changes = {name: given[name] for name in logged if given[name] != logged[name]}
        return Correction(self.row.record.key, given["reason"], **changes)


class DemandForm(forms.Form):
    file = forms.FileField(
        label="File",
        help_text="CSV or XLSX: MW by timestamp, by date and period, or as one hourly column.",
    )
    column = forms.CharField(
        label="Column (optional)",
        max_length=200,
        required=False,
        help_text="Its header, if there are several.",
    )
    first_day = DayField(
        label="First day (optional)", required=False, help_text="If the series has no dates."
    )
