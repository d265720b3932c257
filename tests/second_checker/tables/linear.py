"""Which expressions are known, linear or safe while some unknown cells are unset."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, field

from .. import program as p
from ..evaluator import Bound, Content, Evaluator, Stuck, Unset, calculate
from ..values import Number


@dataclass
class Linear:
    constant: Number
    # Only the cells that are left: no multiple is 0.
    multiples: dict[int, Number] = field(default_factory=dict)

    def times(self, factor: Number) -> Linear:
        multiples = {cell: multiple * factor for cell, multiple in self.multiples.items() if factor != 0}
        return Linear(self.constant * factor, multiples)

    def plus(self, other: Linear) -> Linear:
        cells = self.multiples | other.multiples
        sums = {cell: self.multiples.get(cell, 0) + other.multiples.get(cell, 0) for cell in cells}
        return Linear(self.constant + other.constant, {cell: total for cell, total in sums.items() if total != 0})


def combine(sign: str, left: Linear, right: Linear) -> Linear | None:
    if sign in ("+", "-"):
        return left.plus(right if sign == "+" else right.times(-1))
    if sign == "*" and not left.multiples:
        return right.times(left.constant)
    if sign == "*" and not right.multiples:
        return left.times(right.constant)
    if left.multiples or right.multiples or right.constant == 0:
        return None
    return Linear(calculate(sign, left.constant, right.constant))


class Partial:
    """Evaluation in which being stuck rejects nothing."""

    def __init__(self, evaluator: Evaluator, unknown: Collection[int]) -> None:
        self.evaluator = evaluator
        self.unknown = unknown

    def contents(self, expr: p.Expr, bound: Bound) -> tuple[Content, ...]:
        try:
            return self.evaluator.contents(expr, bound)
        except Stuck:
            return (Unset(None),) * expr.shape.size

    def known(self, expr: p.Expr, bound: Bound) -> Number | None:
        [content] = self.contents(expr, bound)
        return None if isinstance(content, Unset) else content

    def unknown_cell(self, content: Content) -> int | None:
        return content.cell if isinstance(content, Unset) and content.cell in self.unknown else None

    def items(self, items: p.Items, bound: Bound) -> list[tuple[p.Expr, Bound]] | None:
        """None if the range is not known."""
        try:
            return list(self.evaluator.items(items, bound))
        except Stuck:
            return None

    def worked_out(self, expr: p.Expr, bound: Bound) -> tuple[Content, ...]:
        if not isinstance(expr, p.Array):
            return self.contents(expr, bound)
        items = self.evaluator.items(expr.items, bound)
        return tuple(content for item, inner in items for content in self.worked_out(item, inner))

    def linear(self, expr: p.Expr, bound: Bound) -> Linear | None:
        if isinstance(expr, p.Arithmetic):
            left, right = self.linear(expr.left, bound), self.linear(expr.right, bound)
            return combine(expr.operator, left, right) if left and right else None
        if isinstance(expr, p.Fold) and expr.name == "sum":
            return self.linear_sum(expr.items, bound)
        [content] = self.contents(expr, bound)
        if not isinstance(content, Unset):
            return Linear(content)
        cell = self.unknown_cell(content)
        return None if cell is None else Linear(0, {cell: 1})

    def linear_sum(self, written: p.Items, bound: Bound) -> Linear | None:
        items = self.items(written, bound)
        if items is None:
            return None
        total = Linear(0)
        for item, inner in items:
            summand = self.linear(item, inner)
            if summand is None:
                return None
            total = total.plus(summand)
        return total

    def safe(self, expr: p.Expr, bound: Bound) -> bool:
        match expr:
            case p.Not() | p.Abs():
                return self.safe(expr.operand, bound)
            case p.Arithmetic(operator="/" | "div" | "mod"):
                return self.safe(expr.left, bound) and self.known(expr.right, bound) not in (None, 0)
            case p.Arithmetic() | p.Comparison():
                return self.safe(expr.left, bound) and self.safe(expr.right, bound)
            case p.Fold() | p.Junction():
                items = self.items(expr.items, bound)
                if items is None or (not items and isinstance(expr, p.Fold) and expr.name != "sum"):
                    return False
                return all(self.safe(item, inner) for item, inner in items)
        return Unset(None) not in self.contents(expr, bound)
