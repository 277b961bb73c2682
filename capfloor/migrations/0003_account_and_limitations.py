from typing import Any

import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import web.db
from capfloor.periods.format_1 import format_1_pricing


def describe_format_1(apps: Any, _: Any) -> None:
    """Marks the readings so far as format 1, and copies each filed period's price beside it."""
    for name in ("OutageLog", "Upload"):
        apps.get_model("capfloor", name).objects.update(format=1)
    periods = apps.get_model("capfloor", "FiledPeriod").objects
    for pk in periods.values_list("pk", flat=True):
        availability_pct, record = periods.values_list("availability_pct", "record").get(pk=pk)
        adjustment_pct, is_met = format_1_pricing(availability_pct, record["incentive"])
        periods.filter(pk=pk).update(
            cap_adjustment_pct=adjustment_pct,
            floor_condition_met=is_met,
            cap=record["money"]["cap"],
            currency=record["money"]["currency"],
        )


class Migration(migrations.Migration):
    dependencies = [
        ("capfloor", "0002_upload_as_read"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddField(
            model_name="annotation",
            name="is_limitation",
            field=models.BooleanField(null=True),
        ),
        migrations.AddField(
            model_name="filedperiod",
            name="cap",
            field=models.FloatField(null=True),
        ),
        migrations.AddField(
            model_name="filedperiod",
            name="cap_adjustment_pct",
            field=models.FloatField(null=True),
        ),
        migrations.AddField(
            model_name="filedperiod",
            name="currency",
            field=models.CharField(blank=True, max_length=20),
        ),
        migrations.AddField(
            model_name="filedperiod",
            name="floor_condition_met",
            field=models.BooleanField(null=True),
        ),
        migrations.AddField(
            model_name="outagelog",
            name="format",
            field=models.PositiveSmallIntegerField(default=2),
        ),
        migrations.AddField(
            model_name="terms",
            name="ids",
            field=models.CharField(default="auto", max_length=10),
        ),
        migrations.AddField(
            model_name="terms",
            name="matching",
            field=web.db.DocumentField(default=dict),
        ),
        migrations.AddField(
            model_name="terms",
            name="rule_changes",
            field=web.db.DocumentField(null=True),
        ),
        migrations.AddField(
            model_name="upload",
            name="content",
            field=models.BinaryField(default=b""),
        ),
        migrations.AddField(
            model_name="upload",
            name="format",
            field=models.PositiveSmallIntegerField(default=2),
        ),
        migrations.AddField(
            model_name="upload",
            name="given_zone",
            field=models.CharField(default="UTC", max_length=60),
        ),
        migrations.AddField(
            model_name="upload",
            name="matching",
            field=web.db.DocumentField(default=dict),
        ),
        migrations.AddField(
            model_name="upload",
            name="problems",
            field=web.db.DocumentField(default=list),
        ),
        migrations.AddField(
            model_name="upload",
            name="survey",
            field=web.db.DocumentField(null=True),
        ),
        migrations.CreateModel(
            name="LimitationRefusal",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("outage_key", models.CharField(max_length=20)),
                ("reason", models.TextField()),
                ("decided_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "decided_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "period",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="refusals",
                        to="capfloor.filedperiod",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
                "constraints": [
                    models.UniqueConstraint(
                        fields=("period", "outage_key"), name="one_refusal_a_limitation"
                    )
                ],
            },
        ),
        migrations.RunPython(describe_format_1, migrations.RunPython.noop),
    ]
