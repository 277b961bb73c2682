"""Queries whose SQL is written once, for the few that nearly every request makes.

Django takes several times longer to write a small query than to run it. No result is kept here, so
every call reads the database as it then is.
"""

from collections.abc import Callable, Hashable, Iterator
from copy import copy
from functools import lru_cache, wraps
from itertools import count
from typing import Any, ParamSpec, TypeVar

from django.db import connections
from django.db.models import QuerySet

_Arguments = ParamSpec("_Arguments")
_Row = TypeVar("_Row")

# Stand-ins count up from here. No query has such a number of its own, and any id column takes it.
_FIRST_STAND_IN = 2_000_000_000


def prepared(build: Callable[_Arguments, QuerySet[Any, _Row]]) -> Callable[_Arguments, list[_Row]]:
    """Turn a function that builds a query set into one that returns its rows.

    Positional arguments are values to compare with: integers, text, or lists of integers. `build`
    is given stand-ins for them, so it may do nothing else with them. Keyword arguments reach it as
    they are, and may change the query's shape.
    """

    @lru_cache(maxsize=128)
    def written(shapes: tuple[type | int, ...], **options: Hashable) -> "_Written":
        return _Written(build, shapes, options)

    @wraps(build)
    def rows(*values: Any, **options: Any) -> list[_Row]:
        shapes: tuple[Any, ...] = tuple(
            len(each) if isinstance(each, list) else type(each) for each in values
        )
        # Nothing is in an empty list, and no column holds a number that large.
        if 0 in shapes or any(isinstance(each, int) and abs(each) >= 2**63 for each in values):
            return []
        return written(shapes, **options).rows(values)

    return rows


def _flat(values: tuple[Any, ...]) -> Iterator[Any]:
    for value in values:
        yield from value if isinstance(value, list) else [value]


class _Written:
    def __init__(
        self,
        build: Callable[..., QuerySet[Any, Any]],
        shapes: tuple[type | int, ...],
        options: dict[str, Hashable],
    ) -> None:
        numbers = count(_FIRST_STAND_IN)
        stand_ins = tuple(
            [next(numbers) for _ in range(shape)]
            if isinstance(shape, int)
            else shape(next(numbers))
            for shape in shapes
        )
        self.stand_ins = list(_flat(stand_ins))
        self.queryset = build(*stand_ins, **options)
        self.compiler = self.queryset.query.chain().get_compiler(self.queryset.db)
        self.sql, self.parameters = self.compiler.as_sql()

    def rows(self, values: tuple[Any, ...]) -> list[Any]:
        given = dict(zip(self.stand_ins, _flat(values), strict=True))
        parameters = tuple(given.get(each, each) for each in self.parameters)
        # Threads share this object, so each call has a compiler and a query set of its own.
        compiler, queryset = copy(self.compiler), self.queryset.all()
        compiler.connection = connections[queryset.db]
        vars(compiler)["as_sql"] = lambda: (self.sql, parameters)
        vars(queryset.query)["get_compiler"] = lambda *_, **__: compiler
        return list(queryset)
