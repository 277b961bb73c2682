"""What a published dataset would do to a company's own projects. No one else is shown this."""

from collections import defaultdict
from collections.abc import Iterator

from django.db.models import QuerySet
from django.urls import reverse

from accounts.models import Organisation, Role, User
from accounts.notifications import notify, people_with
from equipment.actions import ON_PUBLICATION
from equipment.catalogue import content_of
from equipment.models import Dataset
from projects.models import Project
from targets.impact.jobs import DesignReader, Effect, effect_on
from targets.standing import standings_of

_MOST_NAMED = 5
_NO_CHANGE_POINTS = 1e-9


class ProjectEffect(Effect):
    project: int
    # Whether the dataset's cap and floor terms, which an approval takes by default, differ.
    changes_terms: bool


def _effects(projects: QuerySet[Project], dataset: Dataset) -> Iterator[tuple[int, ProjectEffect]]:
    """Each with its organisation's id. An assessment's input is the whole design, in one row."""
    content, reader = content_of(dataset), DesignReader()
    live = projects.filter(is_archived=False, head__isnull=False).exclude(dataset=dataset)
    rows = live.values_list("organisation", "pk", "head__assessment__input")
    for organisation, pk, given in rows.iterator(chunk_size=100):
        design = reader.read(given["design"])
        old, new = (
            [getattr(term, "value", term) for _, term in each.cap_and_floor]
            for each in (design.published_dataset, content)
        )
        effect = effect_on(design, content)
        yield organisation, ProjectEffect(**effect, project=pk, changes_terms=old != new)


def _size(effect: ProjectEffect) -> float:
    return abs(effect.get("change_points", float("inf")))


def own_effects(user: User, dataset: Dataset) -> list[ProjectEffect]:
    """For each of the company's projects that is on another dataset, the largest change first."""
    owned = Project.objects.filter(scope__owner=user.organisation_id)
    effects = [effect for _, effect in _effects(owned, dataset)]
    links = standings_of(effect["project"] for effect in effects)
    for effect in effects:
        link = links[effect["project"]]
        approval = link.in_force or link.upcoming
        effect["approved_pct"] = approval.target_pct if approval else None
    return sorted(effects, key=_size, reverse=True)


def _in_words(effect: ProjectEffect) -> str:
    if "problem" in effect:
        return f"{effect['name']} could not move to it"
    figures = f"would stay at {effect['old_pct']:.2f}%"
    if _size(effect) > _NO_CHANGE_POINTS:
        points = f"{effect['change_points']:+.{2 if _size(effect) >= 0.005 else 4}f} points"
        figures = f"would go from {effect['old_pct']:.2f}% to {effect['new_pct']:.2f}% ({points})"
    terms = ", with other cap and floor terms" if effect["changes_terms"] else ""
    return f"{effect['name']} {figures}{terms}"


def _tell_companies(dataset: Dataset) -> None:
    affected: defaultdict[int, list[ProjectEffect]] = defaultdict(list)
    for organisation, effect in _effects(Project.objects.all(), dataset):
        if _size(effect) > _NO_CHANGE_POINTS or effect["changes_terms"]:
            affected[organisation].append(effect)
    for company in Organisation.objects.filter(pk__in=affected):
        effects = sorted(affected[company.pk], key=_size, reverse=True)
        named = [_in_words(effect) for effect in effects[:_MOST_NAMED]]
        if others := len(effects) - len(named):
            named.append(f"and it affects {others} more")
        news = (
            f"The dataset {dataset} is published. Calculated on it, {'; '.join(named)}. "
            "No project has moved, and no approved target has changed."
        )
        notify(
            people_with(Role.DEVELOPER, company), news, reverse("impact:own", args=[dataset.key])
        )


ON_PUBLICATION.append(_tell_companies)
