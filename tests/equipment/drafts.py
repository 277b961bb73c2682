"""Drafts at each point of their life."""

from equipment import actions
from equipment.catalogue import published
from equipment.storage import fingerprint, read_content

MIND = ("equipment", "hvdc-subsea-mind")


def draft_of(people, key="update-2030", source="ghd-2016", **options):
    source = published().get(key=source)
    return actions.create_draft(
        actor=people.steward, source=source, key=key, title="2030 update", **options
    )


def edit(people, draft, path, confirmed="", **changes):
    """A number replaces a figure's value, and anything else a plain field."""
    content = read_content(draft)
    document = actions.part_of(content, path).document()
    for name, value in changes.items():
        is_figure = isinstance(document.get(name), dict)
        document[name] = document[name] | {"value": value} if is_figure else value
    seen = actions.part_hash(content, path)
    actions.save_part(
        actor=people.steward,
        draft=draft,
        path=path,
        document=document,
        seen=seen,
        confirmed=confirmed,
    )


def publish(people, draft, **options):
    given = {
        "reviewed": fingerprint(read_content(draft)),
        "title": draft.title,
        "note": "New data.",
    }
    return actions.publish_draft(actor=people.steward, draft=draft, **given | options)


def published_update(people):
    draft = draft_of(people)
    edit(people, draft, MIND, external_failures_per_km_year=0.0001)
    return publish(people, draft)
