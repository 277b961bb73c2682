from django.db import migrations


class Migration(migrations.Migration):
    """Renames the model alone. Its table keeps its name."""

    dependencies = [("equipment", "0001_initial")]

    operations = [
        migrations.AlterModelTable(name="entry", table="equipment_entry"),
        migrations.RenameModel(old_name="Entry", new_name="EquipmentRow"),
        migrations.AlterModelOptions(
            name="equipmentrow",
            options={"default_related_name": "entry_set", "ordering": ["position"]},
        ),
    ]
