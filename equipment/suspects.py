"""The changes that are so large that they are more likely slips."""

from linktarget.engine.dataset import REPAIR_SPLIT, Dataset, EquipmentEntry
from linktarget.engine.differences import Difference, dataset_differences, is_suspect_change
from linktarget.engine.formulae import split_mttr_days
from linktarget.engine.numbers import show_number
from linktarget.engine.units import HOURS_PER_DAY


def mttr_days(entry: EquipmentEntry) -> float | None:
    """Whichever way the entry gives it. One that is built from components has none."""
    values = {name: figure.value for name, figure in entry.quantities().items()}
    if "mttr_hours" in values:
        return values["mttr_hours"] / HOURS_PER_DAY
    if "on_site_share_pct" in values:
        share_pct, on_site, workshop = (values[name] for name in REPAIR_SPLIT)
        return split_mttr_days(
            on_site_share_pct=share_pct, on_site_days=on_site, workshop_days=workshop
        )
    return values.get("mttr_days")


def suspect_changes(old: Dataset, new: Dataset) -> list[Difference]:
    """Includes an MTTR that has moved between hours and days, where a slip is likeliest."""
    suspects = [found for found in dataset_differences(old, new) if found.is_suspect]
    for key, entry in new.equipment.items():
        was = old.equipment.get(key, entry)
        before, after = mttr_days(was), mttr_days(entry)
        is_restated = was.quantities().keys() != entry.quantities().keys()
        if is_restated and before and after is not None and is_suspect_change(before, after):
            shown = (show_number(days, digits=6) for days in (before, after))
            path = ("equipment", key, "mttr_days")
            suspects.append(
                Difference(path, f"{entry.name}: MTTR", next(shown), next(shown), "days")
            )
    return suspects
