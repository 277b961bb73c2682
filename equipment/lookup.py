"""Finds the datasets that a visitor may see."""

from django.db.models import QuerySet

from accounts.access import Visitor, get_visible, require, visible
from accounts.models import Role
from equipment.models import Dataset


def _rows() -> QuerySet[Dataset]:
    return Dataset.objects.select_related("based_on").defer("snapshot", "based_on__snapshot")


def visible_datasets(visitor: Visitor) -> QuerySet[Dataset]:
    return visible(visitor, _rows())


def get_dataset(visitor: Visitor, key: str) -> Dataset:
    return get_visible(visitor, _rows(), key=key.replace("\0", ""))


def get_as_steward(visitor: Visitor, key: str) -> Dataset:
    dataset = get_dataset(visitor, key)
    require(visitor, Role.STEWARD)
    return dataset
