"""The orders that a source with totals may have: linear, and adding up only what is discounted alike."""

from collections.abc import Iterable
from enum import Enum

from .. import program as p
from ..errors import Rejected, require


class Uneven(Enum):
    VALUE = "uneven"


# Each `discount` that names a variable, with the tokens of its factor, clause by clause.
Schedule = tuple[tuple[p.Discount, tuple[str, ...]], ...] | Uneven


def is_constant(expr: p.Expr) -> bool:
    return p.Role.OUTCOME not in expr.reads


def has_constant_range(items: p.Items) -> bool:
    return items.binder is None or (is_constant(items.binder.low) and is_constant(items.binder.high))


class Schedules:
    def __init__(self, mechanism: p.Statement) -> None:
        self.discounts = [each for each in p.numbered(mechanism) if isinstance(each, p.Discount)]

    def of_variable(self, variable: p.Variable) -> Schedule:
        named = [(each, clause) for each in self.discounts for clause in each.clauses]
        named = [(each, clause) for each, clause in named if clause.place.variable is variable]
        if any(clause.binder or clause.place.indices for _, clause in named):
            return Uneven.VALUE
        return tuple((each, clause.tokens) for each, clause in named)

    def of_sum(self, parts: list[p.Expr]) -> Schedule | None:
        """None if the parts are linear but their sum is not."""
        first, *others = [self.of(part) for part in parts if not is_constant(part)]
        return first if all(other == first and other is not Uneven.VALUE for other in others) else None

    def of_either(self, parts: list[p.Expr]) -> Schedule:
        schedule = self.of_sum(parts)
        return Uneven.VALUE if schedule is None else schedule

    def of(self, expr: p.Expr) -> Schedule:
        """Of an expression that is not constant. It is rejected unless it is linear."""
        schedule: Schedule | None = None
        match expr:
            case p.Read():
                schedule = self.of_variable(expr.variable)
            case p.Index() if is_constant(expr.index):
                schedule = self.of(expr.array)
            case p.Arithmetic(operator="+" | "-"):
                schedule = self.of_sum([expr.left, expr.right])
            case p.Arithmetic(operator="*" | "/") if is_constant(expr.right):
                schedule = self.of(expr.left)
            case p.Arithmetic(operator="*") if is_constant(expr.left):
                schedule = self.of(expr.right)
            case p.Fold(name="sum", items=items) if has_constant_range(items):
                # Under a binder the item counts as several.
                schedule = self.of_sum(items.listed * (2 if items.binder else 1))
            case p.Conditional() if is_constant(expr.condition):
                schedule = self.of_either([expr.then, expr.otherwise])
            case p.Array() if has_constant_range(expr.items):
                schedule = self.of_either(expr.items.listed)
            case p.Call() if all(map(is_constant, expr.arguments)):
                schedule = self.of(expr.definition.body)
        if schedule is None:
            raise Rejected("source: with totals, an order must be linear in outcomes that are discounted alike")
        return schedule

    def check(self, order: p.Order) -> None:
        if isinstance(order, p.CompoundOrder):
            require(order.lexicographic or len(order.parts) == 1, "source: with totals, an order has no `all`")
            for part in order.parts:
                self.check(part)
        elif not is_constant(order):
            self.of(order)


def require_linear(preferences: Iterable[p.Preference], mechanism: p.Statement) -> None:
    schedules = Schedules(mechanism)
    for preference in preferences:
        schedules.check(preference.order)
