"""Works out the formulas that the workbook uses, so that each can be stored with its value.

A formula is Excel's, without its "=", and with `{key}` for a cell of the same row. It reaches
other tables through defined names alone, so its text holds no address that an inserted row moves.
"""

import operator
import re
from collections.abc import Callable, Iterator
from functools import cache
from math import fsum, prod
from typing import Any, Protocol

from linktarget.engine.formulae import round_target_pct

# An empty cell is None.
Value = str | float | None

_TOKEN = re.compile(r'"[^"]*"|\{\w+\}|[A-Za-z]\w*\(?|[0-9.]+|<>|\S')
_NAME = re.compile(r'"[^"]*"|\{\w+\}|([A-Za-z]\w*)\b(?!\()')
_LOOK_UP = re.compile(r"MATCH\(1,INDEX\(1\*\((\w+)=([^()]+)\),0\),0\)")


class Scope(Protocol):
    """What a formula can see from its cell."""

    def cell(self, key: str) -> Value: ...

    def named(self, name: str) -> Value | list[Value]: ...


_Node = Callable[[Scope], Any]


def evaluate(formula: str, scope: Scope) -> str | float:
    """The formula's value as seen from this cell. An empty result is 0, as in Excel."""
    value: Value = _compile(formula)(scope)
    return 0 if value is None else value


def rename(formula: str, new_name: Callable[[str], str]) -> str:
    """The formula with each defined name replaced."""
    return _NAME.sub(lambda match: new_name(match[1]) if match[1] else match[0], formula)


def _equal(left: Value, right: Value) -> bool:
    if left is None or right is None:
        return not (left or right)
    if isinstance(left, str) and isinstance(right, str):
        return left.lower() == right.lower()
    return left == right


def _arithmetic(apply: Callable[[Any, Any], Any]) -> Callable[[Any, Any], Any]:
    return lambda left, right: apply(0 if left is None else left, 0 if right is None else right)


_OPERATORS_BY_PRECEDENCE: tuple[dict[str, Callable[[Any, Any], Any]], ...] = (
    {"=": _equal, "<>": lambda left, right: not _equal(left, right), "<": operator.lt},
    {"&": lambda left, right: f"{left or ''}{right or ''}"},
    {"+": _arithmetic(operator.add), "-": _arithmetic(operator.sub)},
    {"*": _arithmetic(operator.mul), "/": _arithmetic(operator.truediv)},
)


def _is_number(value: Value) -> bool:
    return isinstance(value, int | float)


def _sum_product(*ranges: list[Any]) -> float:
    return fsum(prod(row) for row in zip(*ranges, strict=True) if all(map(_is_number, row)))


def _match(wanted: Value, cells: list[Value], _: int) -> int:
    return next(place for place, cell in enumerate(cells, start=1) if _equal(wanted, cell))


_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "ABS": abs,
    "AND": lambda *tests: all(tests),
    "CHOOSE": lambda number, *choices: choices[number - 1],
    "COUNT": lambda cells: sum(map(_is_number, cells)),
    "INDEX": lambda cells, number: cells[number - 1] if number else cells,
    "ISNUMBER": _is_number,
    "MATCH": _match,
    "OR": lambda *tests: any(tests),
    "ROUND": lambda share, _: round_target_pct(100 * share) / 100,  # Only the target is rounded.
    "SUM": _sum_product,
    "SUMPRODUCT": _sum_product,
}


def _binary(apply: Callable[[Any, Any], Any], left: _Node, right: _Node) -> _Node:
    def node(scope: Scope) -> Any:
        first, second = left(scope), right(scope)
        if isinstance(first, list):
            return [apply(cell, second) for cell in first]
        if isinstance(second, list):
            return [apply(first, cell) for cell in second]
        return apply(first, second)

    return node


class _Parser:
    def __init__(self, formula: str) -> None:
        self.tokens = [*_TOKEN.findall(formula), ""][::-1]

    def expression(self, level: int = 0) -> _Node:
        if level == len(_OPERATORS_BY_PRECEDENCE):
            return self._operand()
        node = self.expression(level + 1)
        while apply := _OPERATORS_BY_PRECEDENCE[level].get(self.tokens[-1]):
            self.tokens.pop()
            node = _binary(apply, node, self.expression(level + 1))
        return node

    def _arguments(self) -> Iterator[_Node]:
        while self.tokens[-1] != ")":
            yield self.expression()
            if self.tokens[-1] == ",":
                self.tokens.pop()
        self.tokens.pop()

    def _operand(self) -> _Node:
        token = self.tokens.pop()
        if token.startswith('"'):
            return lambda _: token[1:-1]
        if token.startswith("{"):
            return lambda scope: scope.cell(token[1:-1])
        if token.isdigit():
            return lambda _: int(token)
        if token[0].isdigit():
            return lambda _: float(token)
        if not token.endswith("("):
            return lambda scope: scope.named(token)
        arguments = list(self._arguments())
        if token == "(":
            return arguments[0]
        if token == "IF(":
            test, then, otherwise = arguments
            return lambda scope: (then if test(scope) else otherwise)(scope)
        # Looked up when called: NA() stands only where a valid design never leads.
        return lambda scope: _FUNCTIONS[token[:-1]](*(argument(scope) for argument in arguments))


@cache
def _compile(formula: str) -> _Node:
    # MATCH has no wildcards here, so a look-up need not compare the name with every row.
    return _Parser(_LOOK_UP.sub(r"MATCH(\2,\1,0)", formula)).expression()
