from django.apps.registry import Apps
from django.db import migrations

import web.db


def give_item_ids(apps: Apps, _: object) -> None:
    """An option named its items. Each is the row that last had that name."""
    rows = apps.get_model("projects", "ItemRow").objects.order_by("-revision__number", "position")
    for option in apps.get_model("options", "Option").objects.all():
        for change in option.changes.get("items", []):
            row = rows.filter(revision__project=option.project_id, name=change["name"]).first()
            option.item_ids.append(row.revision.row_ids["items"][row.position] if row else "")
        option.save()


class Migration(migrations.Migration):
    dependencies = [
        ("options", "0002_option_currency"),
        ("projects", "0004_row_ids"),
    ]

    operations = [
        migrations.AddField(
            model_name="option",
            name="item_ids",
            field=web.db.DocumentField(default=list),
        ),
        migrations.RunPython(give_item_ids, migrations.RunPython.noop),
    ]
