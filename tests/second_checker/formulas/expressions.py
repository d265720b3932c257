"""Expressions on terms: `V`, `B` and `D` of docs/formulas.md."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations, product
from math import ceil, floor, prod
from typing import TypeVar

from .. import program as p
from ..errors import Rejected, require
from ..game import Game
from ..values import INTEGER, Type
from . import terms
from .terms import (
    FALSE,
    ONE,
    TRUE,
    ZERO,
    Formula,
    Number,
    above,
    all_,
    any_,
    at_least,
    constant,
    equal,
    if_,
    implies,
    not_,
)

T = TypeVar("T")
Numbers = tuple[Number, ...]
Bound = Mapping[str, Numbers]


@dataclass
class Valued:
    cells: Numbers
    defined: Formula


@dataclass
class Condition:
    holds: Formula
    defined: Formula


@dataclass
class Bindings:
    """Each binding, with the formula under which it is present, and `D(range)`."""

    each: list[tuple[Bound, Formula]]
    defined: Formula


@dataclass
class Offsets:
    each: dict[int, Formula]
    defined: Formula


def typed(type_: Type, cells: Sequence[Number]) -> Formula:
    require(not type_.integral or all(cell.range.integer for cell in cells), "NotAnInteger")
    demands = []
    if type_.low is not None:
        demands += [at_least(cell, constant(type_.low)) for cell in cells]
    if type_.high is not None:
        demands += [at_least(constant(type_.high), cell) for cell in cells]
    for perm in type_.perms():
        demands += [not_(equal(cells[i], cells[j])) for i, j in combinations(perm, 2)]
    return all_(*demands)


def counted_from_one(last: int, number: Number) -> Formula:
    return typed(Type(INTEGER, 1, last), [number])


def possible(last: int, number: Number) -> list[int]:
    return [k for k in range(1, last + 1) if number.range.includes(k)]


def turn(operands: Iterable[Condition]) -> Condition:
    looked_at = []
    for operand in operands:
        looked_at.append(operand)
        if operand.holds is FALSE:
            break
    defined = TRUE
    for operand in reversed(looked_at):
        defined = all_(operand.defined, implies(operand.holds, defined))
    return Condition(all_(*(operand.holds for operand in looked_at)), defined)


def taken(c: Condition, then: Formula, otherwise: Formula) -> Formula:
    return terms.branch(c.holds, then, otherwise)


def surely(c: Condition, then: Formula, otherwise: Formula) -> Formula:
    return all_(c.defined, taken(c, then, otherwise))


def picked(c: Condition, then: Numbers, otherwise: Numbers) -> Numbers:
    return tuple(if_(c.holds, a, b) for a, b in zip(then, otherwise, strict=True))


def merge_values(c: Condition, then: Valued, otherwise: Valued) -> Valued:
    return Valued(picked(c, then.cells, otherwise.cells), surely(c, then.defined, otherwise.defined))


def merge_conditions(c: Condition, then: Condition, otherwise: Condition) -> Condition:
    return Condition(taken(c, then.holds, otherwise.holds), surely(c, then.defined, otherwise.defined))


def compare(sign: str, left: Numbers, right: Numbers) -> Formula:
    match sign:
        case "==":
            return all_(*map(equal, left, right))
        case "!=":
            return not_(compare("==", left, right))
        case ">=":
            return at_least(left[0], right[0])
        case "<=":
            return at_least(right[0], left[0])
        case ">":
            return above(left[0], right[0])
    return above(right[0], left[0])


def calculate(sign: str, a: Number, b: Number) -> Number:
    match sign:
        case "+":
            return a + b
        case "-":
            return a - b
        case "*":
            return a * b
        case "/":
            return a * terms.reciprocal(b)
        case "div":
            return terms.div(a, b)
    return a - b * terms.div(a, b)


class Symbolic:
    """The expressions of a game in one state, which gives each cell a number."""

    def __init__(self, game: Game, state: Numbers) -> None:
        self.game = game
        self.state = state

    def chain(
        self, conditions: list[p.Expr], bound: Bound, look: Callable[[int], T], merge: Callable[[Condition, T, T], T]
    ) -> T:
        """Merges what `look` gives for each branch of a chain of conditions, from the last branch back."""

        def rest(place: int) -> T:
            if place == len(conditions):
                return look(place)
            c = self.condition(conditions[place], bound)
            if c.holds is FALSE and c.defined is TRUE:
                return rest(place + 1)
            then = look(place)
            return merge(c, then, then if c.holds is TRUE else rest(place + 1))

        return rest(0)

    def bindings(self, binder: p.Binder | None, bound: Bound) -> Bindings:
        if binder is None:
            return Bindings([(bound, TRUE)], TRUE)
        low, high = self.value(binder.low, bound), self.value(binder.high, bound)
        [a], [b] = low.cells, high.cells
        if a.range.low is None or b.range.high is None:
            raise Rejected("OutOfReach: the range of a binder has no end")
        values = map(constant, range(ceil(a.range.low), floor(b.range.high) + 1))
        each: list[tuple[Bound, Formula]]
        each = [({**bound, binder.name: (k,)}, all_(at_least(k, a), at_least(b, k))) for k in values]
        return Bindings(each, all_(low.defined, high.defined))

    def condition(self, expr: p.Expr, bound: Bound) -> Condition:
        match expr:
            case p.Not():
                operand = self.condition(expr.operand, bound)
                return Condition(not_(operand.holds), operand.defined)
            case p.Comparison():
                left, right = self.value(expr.left, bound), self.value(expr.right, bound)
                return Condition(compare(expr.operator, left.cells, right.cells), all_(left.defined, right.defined))
            case p.Junction():
                turned = turn(self.operands(expr, bound, TRUE))
                return turned if expr.conjunctive else Condition(not_(turned.holds), turned.defined)
            case p.Conditional():
                arms = [expr.then, expr.otherwise]
                return self.chain([expr.condition], bound, lambda i: self.condition(arms[i], bound), merge_conditions)
            case p.Call():
                arguments, defined = self.arguments(expr, bound)
                body = self.condition(expr.definition.body, arguments)
                return Condition(body.holds, all_(defined, body.defined))
        value = self.value(expr, bound)
        return Condition(at_least(value.cells[0], ONE), value.defined)

    def operands(self, junction: p.Junction, bound: Bound, under: Formula) -> Iterator[Condition]:
        bindings = self.bindings(junction.items.binder, bound)
        yield Condition(TRUE, implies(under, bindings.defined))
        for (inner, present), item in product(bindings.each, junction.items.listed):
            guard = all_(under, present)
            if isinstance(item, p.Junction) and item.conjunctive == junction.conjunctive:
                yield from self.operands(item, inner, guard)
            else:
                operand = self.condition(item, inner)
                holds = operand.holds if junction.conjunctive else not_(operand.holds)
                yield Condition(implies(guard, holds), implies(guard, operand.defined))

    def value(self, expr: p.Expr, bound: Bound) -> Valued:
        match expr:
            case p.Literal():
                return Valued(tuple(map(constant, expr.value)), TRUE)
            case p.Read(variable=variable):
                if variable.pinned is not None:
                    return Valued(tuple(map(constant, variable.pinned)), TRUE)
                return Valued(tuple(self.state[cell] for cell in self.game.cells_of[variable]), TRUE)
            case p.Local():
                return Valued(bound[expr.name], TRUE)
            case p.Arithmetic():
                left, right = self.value(expr.left, bound), self.value(expr.right, bound)
                [a], [b] = left.cells, right.cells
                divisible = TRUE if expr.operator in ("+", "-", "*") else not_(equal(b, ZERO))
                return Valued((calculate(expr.operator, a, b),), all_(left.defined, right.defined, divisible))
            case p.Abs():
                operand = self.value(expr.operand, bound)
                [a] = operand.cells
                return Valued((if_(at_least(a, ZERO), a, -a),), operand.defined)
            case p.Sqrt():
                operand = self.value(expr.operand, bound)
                [a] = operand.cells
                return Valued((terms.root(a),), all_(operand.defined, at_least(a, ZERO)))
            case p.Not() | p.Comparison() | p.Junction():
                condition = self.condition(expr, bound)
                return Valued((if_(condition.holds, ONE, ZERO),), condition.defined)
            case p.Conditional():
                arms = [expr.then, expr.otherwise]
                return self.chain([expr.condition], bound, lambda i: self.value(arms[i], bound), merge_values)
            case p.Array():
                bindings = self.bindings(expr.items.binder, bound)
                items = [self.value(item, inner) for (inner, _), item in product(bindings.each, expr.items.listed)]
                cells = tuple(cell for item in items for cell in item.cells)
                return Valued(cells, all_(*(item.defined for item in items)))
            case p.Index():
                return self.element(expr, bound)
            case p.Fold():
                return self.fold(expr, bound)
            case p.Call():
                arguments, defined = self.arguments(expr, bound)
                body = self.value(expr.definition.body, arguments)
                return Valued(body.cells, all_(defined, body.defined))

    def arguments(self, call: p.Call, bound: Bound) -> tuple[Bound, Formula]:
        values, demands = {}, []
        for (name, type_), argument in zip(call.definition.arguments.items(), call.arguments, strict=True):
            value = self.value(argument, bound)
            values[name] = value.cells
            demands += [value.defined, typed(type_, value.cells)]
        return values, all_(*demands)

    def fold(self, fold: p.Fold, bound: Bound) -> Valued:
        bindings = self.bindings(fold.items.binder, bound)
        result, found, demands = ZERO, FALSE, [bindings.defined]
        for (inner, present), item in product(bindings.each, fold.items.listed):
            value = self.value(item, inner)
            [x] = value.cells
            demands.append(implies(present, value.defined))
            if fold.name == "sum":
                result += if_(present, x, ZERO)
            else:
                better = above(x, result) if fold.name == "max" else above(result, x)
                result = if_(all_(present, implies(found, better)), x, result)
                found = any_(found, present)
        return Valued((result,), all_(*demands, TRUE if fold.name == "sum" else found))

    def element(self, expr: p.Index, bound: Bound) -> Valued:
        array: p.Expr = expr
        indices: list[p.Expr] = []
        while isinstance(array, p.Index):
            indices.insert(0, array.index)
            array = array.array
        whole, offsets = self.value(array, bound), self.offsets(array.shape.lengths, indices, bound)
        cells = tuple(
            terms.first([(c, whole.cells[offset + cell]) for offset, c in offsets.each.items()])
            for cell in range(expr.shape.size)
        )
        return Valued(cells, all_(whole.defined, offsets.defined))

    def offsets(self, lengths: tuple[int, ...], indices: list[p.Expr], bound: Bound) -> Offsets:
        each: dict[int, list[Formula]] = {0: []}
        demands = []
        for depth, written in enumerate(indices):
            index = self.value(written, bound)
            [i], stride = index.cells, prod(lengths[depth + 1 :])
            demands += [index.defined, counted_from_one(lengths[depth], i)]
            each = {
                offset + (k - 1) * stride: [*equations, equal(i, constant(k))]
                for offset, equations in each.items()
                for k in possible(lengths[depth], i)
            }
        return Offsets({offset: all_(*equations) for offset, equations in each.items()}, all_(*demands))

    def place(self, place: p.Place, bound: Bound) -> Offsets:
        """The offsets of a place, counted from the start of the state."""
        offsets = self.offsets(place.lengths, place.indices, bound)
        start = self.game.cells_of[place.variable].start
        return Offsets({start + offset: c for offset, c in offsets.each.items()}, offsets.defined)


def stored(state: Numbers, offsets: Offsets, value: Sequence[Number]) -> Numbers:
    cells = list(state)
    for offset, c in offsets.each.items():
        for cell, new in enumerate(value, offset):
            cells[cell] = if_(c, new, cells[cell])
    return tuple(cells)
