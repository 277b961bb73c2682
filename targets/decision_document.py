"""A decision as a Word document, made from its record for one audience."""

from dataclasses import astuple
from datetime import date
from enum import StrEnum

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.timezone import localdate

from accounts.models import User
from linktarget.engine.assessment_types import Assessment
from linktarget.engine.confidential import public_assessment
from linktarget.engine.rulings import OUTCOME_LABELS, Outcome, key_of
from linktarget.engine.sensitivities import SENSITIVITIES
from linktarget.formats.filenames import safe_file_name
from linktarget.formats.word import WordDocument
from targets.consultation.lookup import decided_responses, differences
from targets.models import Decision, Submission
from targets.reasons import confidential_departures
from targets.record import CaseRecord
from targets.terms import describe_start, describe_terms
from web.responses import download
from web.templatetags.ui import fixed, number, signed

_METHOD = (
    "The target is the base case of the method in GHD for Ofgem (2016), Calculating Target "
    "Availability Figures for HVDC Interconnectors – Update. Each item's unavailability is its "
    "failure rate, times its mean time to repair, times the share of capacity that is lost. "
    "Availability is 100% less the sum of those, and less planned maintenance."
)
_WITHHELD = "Withheld, since the justification is confidential."


class Reader(StrEnum):
    REGULATOR = "regulator"
    # Reads its own confidential text, but no confidential response.
    DEVELOPER = "developer"
    # Reads the design and the reasons only where each is published, and nothing confidential.
    PUBLIC = "public"


def decision_download(decision: Decision, reader: Reader) -> HttpResponse:
    name = f"{decision.submission} decision{' (public)' if reader is Reader.PUBLIC else ''}"
    return download(_Writer(decision, reader).write(), safe_file_name(name, ".docx"))


def document_for(user: User, submission: Submission, *, is_public: bool) -> HttpResponse:
    """Return the copy that one of the two sides may read, or the public form."""
    own = Reader.REGULATOR if user.organisation.is_regulator else Reader.DEVELOPER
    decision = get_object_or_404(Decision, submission=submission)
    return decision_download(decision, Reader.PUBLIC if is_public else own)


def _day(day: date) -> str:
    return f"{day.day} {day:%B %Y}"


class _Writer:
    def __init__(self, decision: Decision, reader: Reader) -> None:
        self.decision, self.submission, self.reader = decision, decision.submission, reader
        self.is_public = reader is Reader.PUBLIC
        self.shows_design = decision.is_published or not self.is_public
        self.shows_reasons = decision.are_reasons_published or not self.is_public
        self.case: CaseRecord | None = decision.case.record if decision.case else None
        self.design = self.submission.design()
        self.filed: Assessment = self.submission.record["assessment"]
        if self.is_public:
            self.filed = public_assessment(self.filed, self.design)
        self.page = WordDocument(f"Decision on the availability target of {self.submission.name}")

    def write(self) -> bytes:
        self._decision()
        self._link()
        self._method()
        if self.shows_design:
            self._sensitivities()
            self._departures()
            self._bridge()
        self._consultation()
        self._terms()
        self._record()
        return self.page.content()

    def _decision(self) -> None:
        decision, submission, page = self.decision, self.submission, self.page
        forms = {
            Reader.REGULATOR: "The regulator's copy, which may hold confidential text",
            Reader.DEVELOPER: "The developer's copy, which may hold confidential text",
            Reader.PUBLIC: "Public version",
        }
        page.subtitle(f"{_day(localdate(decision.decided_at))}. {forms[self.reader]}.")
        if submission.organisation.is_fictional:
            page.text("This decision is fictional.")
        page.heading("Decision")
        if decision.is_approval:
            basis = " It rests on the regulator's own case." if self.case else ""
            page.text(
                f"The target availability is approved at {fixed(decision.target_pct)}%.{basis}"
            )
        else:
            page.text("The submission is rejected. It sets no target.")
        if self.shows_design:
            page.text(f"The design as it was filed gives {fixed(submission.target_pct)}%.")
        page.heading("Reasons")
        page.text(decision.reasons if self.shows_reasons else "The reasons are not published.")
        if decision.figure_reason and self.shows_reasons:
            page.text(f"Why the target is not the calculated one: {decision.figure_reason}")

    def _link(self) -> None:
        design, submission = self.design, self.submission
        rows = [
            ("Link", submission.name),
            ("Developer", submission.record["organisation"]),
            ("Stage", submission.get_stage_display()),
        ]
        if self.shows_design:
            rating = f"{number(design.capacity)} {'MW' if design.capacity_mw else 'MVA'}"
            rows += [("Rating", rating), ("Arrangement", design.chosen_arrangement.name)]
            ends = filter(None, map(str, (design.stations.a, design.stations.b)))
            rows += [("Stations", " to ".join(ends)), ("Equipment data", design.dataset.title)]
        self.page.heading("The link")
        self.page.facts([row for row in rows if row[1]])

    def _method(self) -> None:
        self.page.heading("Method")
        self.page.text(_METHOD)
        if not self.shows_design:
            self.page.text("The design and its figures are not published.")
        elif self.design.network:
            self.page.text(
                "The link is a network. Each item's available capacity comes from the greatest "
                "flow with it out, which extends GHD's method. The first transfer sets the target."
            )

    def _sensitivities(self) -> None:
        results = [self.filed, *([self.case["assessment"]] if self.case else [])]
        rows = [["Base case", *(fixed(each["availability_pct"]) for each in results)]]
        rows += [
            [SENSITIVITIES[key].label, *(fixed(each["sensitivities_pct"][key]) for each in results)]
            for key in self.filed["sensitivities_pct"]
        ]
        headers = ["Sensitivity", "As filed (%)", "In the case (%)"][: len(results) + 1]
        self.page.heading("Sensitivities")
        self.page.table("Availability in each sensitivity case", headers, rows, figures_from=1)

    def _departures(self) -> None:
        page = self.page
        page.heading("Departures from the standard data")
        if not self.filed["departures"]:
            page.text("The filed design has none.")
        rulings = {each["key"]: each for each in self.case["rulings"]} if self.case else {}
        withheld = confidential_departures(self.submission) if self.is_public else set()
        is_as_filed = self.decision.target_pct == self.submission.target_pct
        for departure in self.filed["departures"]:
            mark = " (confidential)" if "public_summary" in departure else ""
            rows = [
                ("As filed", "\n".join(departure["details"])),
                ("Effect on the target", f"{signed(departure['effect_points'], 4)} points"),
                (f"The developer's justification{mark}", departure["justification"]),
            ]
            if ruling := rulings.get(key := key_of(tuple(departure["path"]))):
                outcome = Outcome(ruling["outcome"])
                values = ruling["in_case"] if outcome is Outcome.OTHER else []
                rows.append(("Outcome", "\n".join([OUTCOME_LABELS[outcome], *values])))
                if ruling["reason"] and self.shows_reasons:
                    rows.append(("Reason", _WITHHELD if key in withheld else ruling["reason"]))
            else:
                rows.append(("Outcome", "Accepted" if is_as_filed else "Not ruled on by itself"))
            page.heading(departure["subject"], level=2)
            page.facts(rows)

    def _bridge(self) -> None:
        if (case := self.case) is None:
            return
        self.page.heading("From the filed target to the regulator's case")
        headers = ["Step", "Effect (points)", "Availability (%)"]
        rows = [["As filed", "", fixed(self.filed["availability_pct"], 4), ""]]
        for step in case["bridge"]:
            effect, level = signed(step["effect_points"], 4), fixed(step["availability_pct"], 4)
            rows.append([step["label"], effect, level, signed(step["cap_change"], 3)])
        if has_money := case["cap"] is not None and not self.is_public:
            headers.append(f"Cap a year ({case['currency']})" if case["currency"] else "Cap a year")
        rows = [row[: len(headers)] for row in rows]
        self.page.table("Each change, in order", headers, rows, figures_from=1)
        if has_money:
            self.page.text(
                f"The last column is the change in a cap of {number(case['cap'])}, in a year in "
                "which the link achieves its filed target."
            )
        if case["other_reasons"] and self.shows_reasons:
            self.page.text(case["other_reasons"])

    def _consultation(self) -> None:
        if (position := self.submission.positions.first()) is None:
            return
        page = self.page
        page.heading("Consultation")
        page.text(
            f"On {_day(localdate(position.published_at))} the regulator published its minded-to "
            f"position: a target of {fixed(position.target_pct)}%. The closing date for responses "
            f"was {_day(position.closes_on)}."
        )
        if changes := [astuple(each) for each in differences(position, self.decision)]:
            page.table("What changed", ["Subject", "Proposed", "Decided"], changes)
        else:
            page.text("The decision is as it was proposed.")
        responses = decided_responses(self.decision)
        secret = sum(each["is_confidential"] for each in responses)
        page.text(f"Responses received: {len(responses)}, of which confidential: {secret}.")
        for each in responses if self.shows_reasons else []:
            if self.reader is Reader.REGULATOR or not each["is_confidential"]:
                mark = " (confidential)" if each["is_confidential"] else ""
                page.heading(f"{each['respondent']}{mark}", level=2)
                page.text(each["text"], style="Quote")
                page.text(f"The regulator's answer: {each['answer'] or 'none was given.'}")

    def _terms(self) -> None:
        if self.decision.is_approval:
            terms = self.decision.incentive
            self.page.heading("Terms")
            self.page.facts(
                [
                    ("Target", f"{fixed(terms.target_pct)}%"),
                    ("Applies", describe_start(self.decision.applies_from)),
                    ("Terms", describe_terms(terms.rule, terms.band_pct, terms.minimum_pct)),
                ]
            )

    def _record(self) -> None:
        rows = [("SHA-256 of the submission", self.submission.record_hash)]
        if self.decision.case:
            rows.append(("SHA-256 of the regulator's case", self.decision.case.record_hash))
        if self.shows_design:
            rows.insert(
                0, ("Decided by", self.decision.decided_by.name_at(self.decision.decided_at))
            )
        self.page.heading("The record")
        self.page.facts(rows)
        self.page.text("This document can be edited. The record that these hashes cover prevails.")
