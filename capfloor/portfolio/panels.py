"""What this app shows on the pages of others."""

from django.http import HttpRequest
from django.template.loader import render_to_string

from accounts.access import can
from accounts.models import Role, User
from capfloor.periods.models import FiledPeriod, Outcome, Publication
from capfloor.portfolio.evidence import CONFIDENCE_PCT, outturn_evidence
from capfloor.portfolio.register import published_periods, published_years
from equipment.models import Dataset
from manual.parts import url_of
from web.responses import ROWS_PER_PAGE
from web.slots import fills


@fills("register")
def _confirmed_years(request: HttpRequest, search: str) -> str:
    periods = published_periods(search)
    years = published_years(periods[:ROWS_PER_PAGE])
    context = {"years": years, "count": periods.count(), "search": search}
    return render_to_string("portfolio/_register.html", context)


@fills("rates")
def _evidence(request: HttpRequest, dataset: Dataset) -> str:
    if not (isinstance(request.user, User) and can(request.user, Role.STEWARD)):
        return ""
    context = vars(outturn_evidence(request.user)) | {
        "dataset": dataset,
        "confidence_pct": CONFIDENCE_PCT,
        "method_url": url_of("regulators/portfolio.md#outturn-against-the-datasets"),
    }
    return render_to_string("portfolio/_evidence.html", context)


@fills("period")
def _publication(request: HttpRequest, filed: FiledPeriod) -> str:
    if not hasattr(filed, "closure") or filed.closure.outcome != Outcome.CONFIRMED:
        return ""
    context = {
        "filed": filed,
        "years": published_years([filed]),
        "publication": Publication.objects.filter(period=filed).first(),
        "can_publish": can(request.user, Role.APPROVER, filed),
    }
    return render_to_string("portfolio/_publication.html", context, request)
