"""Works out expressions and runs statements on numbers, in a state in which some cells may be unset."""

import operator
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from . import program as p
from .errors import Limit, Rejected
from .values import Number, Value, rational_root


class Stuck(Rejected):
    """An evaluation gives no value. That rejects the evidence, unless a rule catches it."""


class Fault(Stuck):
    pass


@dataclass(frozen=True)
class Unset:
    """What an unset cell holds, and so what a copy of it is. With no cell, it stands for a stuck expression."""

    cell: int | None


Content = Number | Unset
State = list[Content]
Bound = Mapping[str, tuple[Content, ...]]


@dataclass(frozen=True)
class Account:
    earned: Number = 0
    factor: Number = 1


# By the outcome cell. One that is left out has its first account.
Accounts = dict[int, Account]

ORDERS: dict[str, Callable[[Value, Value], bool]] = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


def calculate(sign: str, left: Number, right: Number) -> Number:
    match sign:
        case "+":
            return left + right
        case "-":
            return left - right
        case "*":
            return left * right
    if right == 0:
        raise Fault("Fault: a division by zero")
    if sign == "/":
        return Fraction(left) / right
    remainder = left % max(right, -right)
    return remainder if sign == "mod" else (left - remainder) // right


def square_root(number: Number) -> Number:
    if number < 0:
        raise Fault("Fault: the square root of a negative number")
    root = rational_root(number)
    if root is None:
        raise Limit(f"stopped: the square root of {number} is irrational")
    return root


def read(contents: Sequence[Content]) -> Value:
    numbers = []
    for content in contents:
        if isinstance(content, Unset):
            raise Stuck(f"Stuck: cell {content.cell} is read while it is unset")
        numbers.append(content)
    return tuple(numbers)


class Evaluator:
    def __init__(self, cells_of: Mapping[p.Variable, range], state: State) -> None:
        self.cells_of = cells_of
        self.state = state
        self.accounts: Accounts = {}

    def value(self, expr: p.Expr, bound: Bound) -> Value:
        return read(self.contents(expr, bound))

    def number(self, expr: p.Expr, bound: Bound) -> Number:
        return read(self.contents(expr, bound))[0]

    def holds(self, expr: p.Expr, bound: Bound) -> bool:
        return self.number(expr, bound) == 1

    def now(self, content: Content) -> Content:
        """A copy of a cell has the value that the cell has been given since."""
        return self.state[content.cell] if isinstance(content, Unset) and content.cell is not None else content

    def contents(self, expr: p.Expr, bound: Bound) -> tuple[Content, ...]:
        """The cells of an expression, as values or as copies."""
        match expr:
            case p.Read(variable=variable):
                if variable.pinned is not None:
                    return variable.pinned
                cells = self.cells_of[variable]
                return tuple(self.state[cells.start : cells.stop])
            case p.Literal():
                return expr.value
            case p.Local():
                return tuple(map(self.now, bound[expr.name]))
            case p.Comparison():
                return (int(ORDERS[expr.operator](self.value(expr.left, bound), self.value(expr.right, bound))),)
            case p.Arithmetic():
                return (calculate(expr.operator, self.number(expr.left, bound), self.number(expr.right, bound)),)
            case p.Index():
                array, size = self.contents(expr.array, bound), expr.shape.size
                first = self.position(expr.index, expr.array.shape.lengths[0], bound) * size
                return array[first : first + size]
            case p.Junction():
                for item, inner in self.items(expr.items, bound):
                    if self.holds(item, inner) != expr.conjunctive:
                        return (int(not expr.conjunctive),)
                return (int(expr.conjunctive),)
            case p.Conditional():
                return self.contents(expr.then if self.holds(expr.condition, bound) else expr.otherwise, bound)
            case p.Not():
                return (int(not self.holds(expr.operand, bound)),)
            case p.Call():
                return self.contents(expr.definition.body, self.arguments(expr, bound))
            case p.Fold():
                return (self.fold(expr, bound),)
            case p.Array():
                items = [self.contents(item, inner) for item, inner in self.items(expr.items, bound)]
                return tuple(content for item in items for content in item)
            case p.Abs():
                number = self.number(expr.operand, bound)
                return (max(number, -number),)
            case p.Sqrt():
                return (square_root(self.number(expr.operand, bound)),)

    def position(self, index: p.Expr, length: int, bound: Bound) -> int:
        number = int(self.number(index, bound))
        if not 1 <= number <= length:
            raise Fault(f"Fault: the index {number} is out of range")
        return number - 1

    def bindings(self, binder: p.Binder | None, bound: Bound) -> Iterator[Bound]:
        """The range is worked out at once, and the bindings are made as they are needed."""
        if binder is None:
            return iter([bound])
        low, high = int(self.number(binder.low, bound)), int(self.number(binder.high, bound))
        return ({**bound, binder.name: (value,)} for value in range(low, high + 1))

    def items(self, items: p.Items, bound: Bound) -> Iterator[tuple[p.Expr, Bound]]:
        return ((item, inner) for inner in self.bindings(items.binder, bound) for item in items.listed)

    def fold(self, fold: p.Fold, bound: Bound) -> Number:
        numbers = [self.number(item, inner) for item, inner in self.items(fold.items, bound)]
        if fold.name == "sum":
            return sum(numbers)
        if not numbers:
            raise Fault(f"Fault: `{fold.name}` of nothing")
        return max(numbers) if fold.name == "max" else min(numbers)

    def arguments(self, call: p.Call, bound: Bound) -> Bound:
        values = {}
        for (name, type_), argument in zip(call.definition.arguments.items(), call.arguments, strict=True):
            values[name] = self.value(argument, bound)
            if not type_.has(values[name]):
                raise Fault(f"Fault: the argument `{name}` is outside its type")
        return values

    def place(self, place: p.Place, bound: Bound) -> range:
        cells = self.cells_of[place.variable]
        for index, length in zip(place.indices, place.lengths, strict=False):
            size = len(cells) // length
            cells = cells[self.position(index, length, bound) * size :][:size]
        return cells

    def assign(self, place: p.Place, expr: p.Expr) -> None:
        cells = self.place(place, {})
        value = self.value(expr, {})
        if not place.type.has(value):
            raise Fault(f"Fault: a value for `{place.variable.name}` is outside its type")
        self.state[cells.start : cells.stop] = value

    def earn(self, clause: p.Clause, bound: Bound) -> None:
        for cell, amount in zip(self.place(clause.place, bound), self.value(clause.value, bound), strict=True):
            old = self.accounts.get(cell, Account())
            self.accounts[cell] = Account(old.earned + old.factor * amount, old.factor)

    def discount(self, clause: p.Clause, bound: Bound) -> None:
        cells, factor = self.place(clause.place, bound), self.number(clause.value, bound)
        if not 0 < factor <= 1:
            raise Fault(f"Fault: a discount by {factor}")
        for cell in cells:
            old = self.accounts.get(cell, Account())
            self.accounts[cell] = Account(old.earned, old.factor * factor)

    def branch(self, conditions: list[p.Expr]) -> int:
        """The place of the first condition that holds, or else their number."""
        return next((i for i, condition in enumerate(conditions) if self.holds(condition, {})), len(conditions))

    def run(self, statement: p.Statement) -> None:
        match statement:
            case p.Assign():
                self.assign(statement.place, statement.value)
            case p.Earn() | p.Discount():
                book = self.earn if isinstance(statement, p.Earn) else self.discount
                for clause in statement.clauses:
                    for bound in self.bindings(clause.binder, {}):
                        book(clause, bound)
            case p.Block():
                for part in statement.parts:
                    self.run(part)
            case p.If():
                self.run(statement.parts[self.branch(statement.conditions)])
            case p.While():
                while self.holds(statement.condition, {}):
                    self.run(statement.body)
            case p.Choose():
                raise AssertionError("a derivation runs no `choose`")
