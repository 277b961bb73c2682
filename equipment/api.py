from datetime import datetime
from typing import Any

from django.db.models import QuerySet
from django.http import Http404, HttpRequest
from ninja import Router, Schema
from ninja.pagination import paginate

from equipment.catalogue import find_dataset, published
from equipment.models import Dataset
from web.api import Pages, answers

router = Router(tags=["Datasets"], auth=None)


class DatasetOut(Schema):
    key: str
    title: str
    is_default: bool
    published_at: datetime


@router.get("/datasets", response=answers(list[DatasetOut]))
@paginate(Pages)
def list_datasets(request: HttpRequest) -> QuerySet[Dataset]:
    """The published datasets, the newest first."""
    return published()


@router.get("/datasets/{key}", response=answers(dict[str, Any]))
def get_dataset(request: HttpRequest, key: str) -> dict[str, Any]:
    """Every value with its status and source, in the shape of a dataset file."""
    if dataset := find_dataset(key):
        return dataset.document()
    raise Http404
