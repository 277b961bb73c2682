"""Keeping price indices, a link's regime and its revenue, and filing an assessment period."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import UTC
from statistics import fmean

from django.urls import reverse

from accounts.access import new_scope, require
from accounts.audit import action, record
from accounts.models import Audience, Role, User
from accounts.notifications import notify, people_with
from capfloor.periods.actions import freeze
from capfloor.periods.models import FiledPeriod, PeriodKind
from capfloor.settlement.books import Books
from capfloor.terms.access import require_keeper
from capfloor.terms.models import LinkRegime, PriceSeries
from linktarget import engine
from linktarget.engine.errors import InputError, Problem
from linktarget.engine.outturn.periods import Period
from linktarget.engine.schema import Schema
from linktarget.engine.settlement.regime import REGIME_YEARS, RegimeTerms, Signed
from linktarget.engine.settlement.settling import settle_regime
from linktarget.engine.typed_numbers import convert_money
from linktarget.formats.canonical import record_hash
from projects.models import Project
from web.errors import ConflictError
from web.writes import Digest, Facts, require_seen


class Revenue(Schema):
    """What the developer states for one year, in that year's prices."""

    revenue: Signed
    within_period_adjustment: Signed = 0
    pass_through: Signed = 0


def price_facts() -> Facts:
    series = {f"The series {each}": Digest.of(each.values) for each in PriceSeries.objects.all()}
    return {"The number of series": len(series), **series}


@action
def set_prices(*, actor: User, name: str, values: Mapping[str, float | None]) -> int:
    """Add or replace these periods of a series, and return how many changed. None removes one."""
    require_keeper(actor)
    require_seen(price_facts)
    series = PriceSeries.objects.filter(name__iexact=name).first() or PriceSeries(name=name)
    changed = {key: value for key, value in values.items() if series.values.get(key) != value}
    if changed:
        before = {key: series.values.get(key) for key in changed}
        merged = sorted((series.values | changed).items())
        series.values = {key: value for key, value in merged if value is not None}
        series.save()
        scope = new_scope(None, Audience.REGULATOR)
        record(actor, "prices.set", series, scope, before=before, after=changed)
    return len(changed)


@action
def set_regime(
    *,
    actor: User,
    project: Project,
    terms: RegimeTerms,
    currency: str,
    index: PriceSeries,
    foreign_index: PriceSeries | None = None,
    exchange_rate: PriceSeries | None = None,
) -> bool:
    """Set a link's terms and the series that index them, and return whether anything changed."""
    require_keeper(actor)
    books = Books.seen_by(actor, project.pk)
    require_seen(books.facts)
    for key, series in (("foreign_index", foreign_index), ("exchange_rate", exchange_rate)):
        if (series is None) != (terms.base_foreign_index is None):
            message = "A link that is indexed in two countries needs both series and both bases."
            raise InputError(Problem(f"{message} Give all four, or none.", (key,)))
    row = books.row or LinkRegime(project=project, terms={})
    if books.terms and any(map(books.is_filed, books.terms.calendar())):
        for key in ("regime_start", "first_year_end", "assessment_years"):
            if getattr(terms, key) != getattr(books.terms, key):
                message = f"A period is filed, so this must stay {getattr(books.terms, key)}."
                raise InputError(Problem(message, (key,)))
    if row.revenues and not _is_same_unit(row.currency, currency):
        message = f"The revenue is entered in {row.currency}. Give the levels in that too."
        raise InputError(Problem(message, ("currency",)))
    before = _described(row) if row.pk else None
    row.terms, row.currency = terms.document(), currency
    row.index, row.foreign_index, row.exchange_rate = index, foreign_index, exchange_rate
    if before == _described(row):
        return False
    if row.pk is None:
        row.scope = new_scope(project.organisation, Audience.REGULATOR)
    row.save()
    record(actor, "regime.set", books.name, row.scope, before=before, after=_described(row))
    text = f"The regulator has set the regime of {books.name}. Check each year’s revenue."
    developers = people_with(Role.DEVELOPER, project.organisation)
    notify(developers, text, reverse("capfloor:settlement", args=[project.pk]))
    return True


def _is_same_unit(unit: str, other: str) -> bool:
    with suppress(ValueError):
        return convert_money(1, unit, other) == 1
    return False


def _described(row: LinkRegime) -> dict[str, object]:
    series = filter(None, (row.index, row.foreign_index, row.exchange_rate))
    return {**row.terms, "currency": row.currency, "series": [each.name for each in series]}


@action
def set_revenues(*, actor: User, project: Project, revenues: Sequence[Revenue]) -> bool:
    """Set every year's revenue, from the first, and return whether anything changed."""
    require(actor, Role.DEVELOPER, project)
    books = Books(project)
    if books.row is None or books.terms is None:
        raise ConflictError("The regulator has not entered this link’s regime yet.")
    require_seen(books.facts)
    if len(revenues) > REGIME_YEARS:
        raise InputError(f"A regime has {REGIME_YEARS} years. Remove any after the last.")
    before, after = books.row.revenues, [each.document() for each in revenues]
    for at, year in enumerate(books.terms.calendar()):
        if books.is_filed(year) and before[at : at + 1] != after[at : at + 1]:
            raise ConflictError(f"Year {year.number} is in a filed period, so it cannot change.")
    if before != after:
        books.row.revenues = after
        books.row.save()
        was, now = {"years": before}, {"years": after}
        record(actor, "revenue.set", books.name, books.row.scope, before=was, after=now)
    return bool(before != after)


def file_settlement(*, actor: User, project: Project, number: int) -> FiledPeriod:
    """Freeze the assessment period with this number, from 1, for the regulator to decide."""
    require(actor, Role.DEVELOPER, project)
    books = Books(project)
    worked = books.worked
    require_seen(worked.facts)
    state = next((each for each in books.periods() if each.period["number"] == number), None)
    if state is None or state.obstacle:
        why = state.obstacle if state else "None of its years has a revenue."
        raise ConflictError(f"Period {number} cannot be filed yet. {why}")
    first, last = state.period["first_year"], state.period["last_year"]
    regime = worked.regime.model_copy(update={"years": worked.regime.years[:last]})
    settlement = settle_regime(regime)
    calendar, years = regime.calendar(), settlement["years"][first - 1 :]
    period = Period.of_days(calendar[first - 1].first_day, calendar[last - 1].last_day, UTC)
    sources = [s | {"years": [n for n in s["years"] if first <= n <= last]} for s in worked.sources]
    document = {
        "format": 1,
        "kind": PeriodKind.SETTLEMENT.value,
        "name": regime.name,
        "period": {"start": period.start, "end": period.end, "zone": "UTC"},
        "gb_amount": state.period["gb_amount"],
        "currency": worked.currency,
        "regime": regime.document(),
        "settlement": settlement,
        "sources": [source for source in sources if source["years"]],
        "engine_version": engine.__version__,
    }
    filed = FiledPeriod(
        kind=PeriodKind.SETTLEMENT.value,
        project=project,
        organisation=project.organisation,
        name=regime.name,
        start=period.start,
        end=period.end,
        time_zone="UTC",
        availability_pct=fmean(year["availability_pct"] for year in years),
        target_pct=fmean(year["target_pct"] for year in years),
        gb_amount=state.period["gb_amount"],
        currency=worked.currency,
        record=document,
        record_hash=record_hash(document),
        filed_by=actor,
    )
    freeze(actor, filed, {})
    return filed
