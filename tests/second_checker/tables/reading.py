"""Reads a formula while some of its unknown cells are unset, to find the values at which it may be true."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from enum import IntEnum
from fractions import Fraction
from math import ceil, floor

from .. import program as p
from ..evaluator import ORDERS, Bound, Content, State, Stuck, Unset
from ..game import Game
from ..values import Number
from .linear import Linear, Partial

OPPOSITE = {"==": "!=", "!=": "==", "<": ">=", "<=": ">", ">": "<=", ">=": "<"}


class Status(IntEnum):
    FAILS = 0
    UNSAFE = 1
    OPEN = 2
    HOLDS = 3


@dataclass
class Cover:
    """Pairs of a cell and a value, grouped so that a long range need not be written out."""

    groups: list[tuple[int, Sequence[Number]]]
    size: int


@dataclass
class Supposed:
    status: Status
    cover: Cover | None


def settled(holds: bool) -> Status:
    return Status.HOLDS if holds else Status.FAILS


class Reading:
    """One reading. It binds cells in its own copy of the state."""

    def __init__(self, game: Game, state: State, unknown: Collection[int], strict: bool) -> None:
        self.game = game
        self.state = list(state)
        self.unknown = unknown
        self.strict = strict
        self.unreadable = Status.UNSAFE if strict else Status.OPEN
        self.partial = Partial(game.at(self.state), unknown)
        self.bindings: dict[int, Number] = {}
        self.lower_ends: dict[int, list[int]] = {}
        self.upper_ends: dict[int, list[int]] = {}
        self.joint_covers: list[Cover] = []

    def smallest_cover(self) -> Cover | None:
        for cell, number in self.bindings.items():
            return Cover([(cell, [number])], 1)
        covers = list(self.joint_covers)
        for cell in self.unknown:
            type_ = self.game.cells[cell].type
            lows = [end for end in [type_.low, *self.lower_ends.get(cell, [])] if end is not None]
            highs = [end for end in [type_.high, *self.upper_ends.get(cell, [])] if end is not None]
            if isinstance(self.state[cell], Unset) and lows and highs:
                low, high = max(lows), min(highs)
                covers.append(Cover([(cell, range(low, high + 1))], max(0, high + 1 - low)))
        return min(covers, key=lambda cover: cover.size, default=None)

    def formula(self, expr: p.Expr, bound: Bound, positive: bool) -> Status:
        """Reads the formula, or with `positive` false its negation."""
        match expr:
            case p.Not():
                return self.formula(expr.operand, bound, not positive)
            case p.Junction():
                items = self.partial.items(expr.items, bound)
                if items is None:
                    return self.unreadable
                if expr.conjunctive == positive:
                    return self.conjunction(items, positive)
                return self.disjunction(items, positive)
            case p.Conditional():
                return self.conditional(expr, bound, positive)
            case p.Call():
                return self.call(expr, bound, positive)
            case p.Comparison():
                sign = expr.operator if positive else OPPOSITE[expr.operator]
                if expr.left.shape.lengths:
                    return self.arrays(sign, expr.left, expr.right, bound)
                return self.scalars(sign, expr.left, expr.right, bound)
        return self.scalars("==", expr, p.Literal(expr.shape, frozenset(), (int(positive),)), bound)

    def conjunction(self, items: list[tuple[p.Expr, Bound]], positive: bool) -> Status:
        least = Status.HOLDS
        for item, bound in items:
            least = min(least, self.formula(item, bound, positive))
            if least <= Status.UNSAFE:
                break
        return least

    def suppose(self, expr: p.Expr, bound: Bound, positive: bool) -> Supposed:
        inner = Reading(self.game, self.state, self.unknown, self.strict)
        status = inner.formula(expr, bound, positive)
        return Supposed(min(status, Status.OPEN) if inner.bindings else status, inner.smallest_cover())

    def note_joint_cover(self, alive: list[Supposed]) -> None:
        covers = [each.cover for each in alive if each.cover is not None]
        if len(covers) == len(alive):
            groups = [group for cover in covers for group in cover.groups]
            self.joint_covers.append(Cover(groups, sum(cover.size for cover in covers)))

    def disjunction(self, items: list[tuple[p.Expr, Bound]], positive: bool) -> Status:
        alive: list[Supposed] = []
        for number, (item, bound) in enumerate(items, 1):
            if number == len(items) and not alive:
                return self.formula(item, bound, positive)
            supposed = self.suppose(item, bound, positive)
            if supposed.status is Status.HOLDS:
                return self.unreadable if any(each.status is self.unreadable for each in alive) else Status.HOLDS
            if supposed.status is not Status.FAILS:
                alive.append(supposed)
        if not alive:
            return Status.FAILS
        self.note_joint_cover(alive)
        return min(Status.OPEN, *(each.status for each in alive))

    def conditional(self, expr: p.Conditional, bound: Bound, positive: bool) -> Status:
        condition = self.partial.known(expr.condition, bound)
        if condition is not None:
            return self.formula(expr.then if condition else expr.otherwise, bound, positive)
        if self.strict:
            return Status.UNSAFE
        arms = [self.suppose(arm, bound, positive) for arm in (expr.then, expr.otherwise)]
        alive = [arm for arm in arms if arm.status is not Status.FAILS]
        if not alive:
            return Status.FAILS
        self.note_joint_cover(alive)
        return Status.OPEN

    def call(self, call: p.Call, bound: Bound, positive: bool) -> Status:
        try:
            arguments = self.partial.evaluator.arguments(call, bound)
        except Stuck:
            if self.strict:
                return Status.UNSAFE
            worked_out = [self.partial.worked_out(argument, bound) for argument in call.arguments]
            arguments = dict(zip(call.definition.arguments, worked_out, strict=True))
            return min(Status.OPEN, self.formula(call.definition.body, arguments, positive))
        return self.formula(call.definition.body, arguments, positive)

    def equate(self, left: Content, right: Content) -> Status | None:
        """Compares two known values, or binds an unknown cell to one. None for any other pair."""
        if not isinstance(left, Unset) and not isinstance(right, Unset):
            return settled(left == right)
        for target, number in ((left, right), (right, left)):
            cell = self.partial.unknown_cell(target)
            if cell is not None and not isinstance(number, Unset):
                if not self.game.admits(self.state, cell, number):
                    return Status.FAILS
                self.state[cell] = self.bindings[cell] = number
                return Status.HOLDS
        return None

    def arrays(self, sign: str, left: p.Expr, right: p.Expr, bound: Bound) -> Status:
        lefts, rights = self.partial.worked_out(left, bound), self.partial.worked_out(right, bound)
        if self.strict and Unset(None) in lefts + rights:
            return Status.UNSAFE
        pairs = list(zip(lefts, rights, strict=True))
        if sign == "==":
            now = self.partial.evaluator.now
            statuses = [self.equate(now(a), now(b)) for a, b in pairs]
            return min(Status.OPEN if status is None else status for status in statuses)
        known = [a == b for a, b in pairs if not isinstance(a, Unset) and not isinstance(b, Unset)]
        if not all(known):
            return Status.HOLDS
        return Status.FAILS if len(known) == len(pairs) else Status.OPEN

    def scalars(self, sign: str, left: p.Expr, right: p.Expr, bound: Bound) -> Status:
        if sign == "==":
            status = self.equate(self.partial.contents(left, bound)[0], self.partial.contents(right, bound)[0])
            if status is not None:
                return status
        # Known values are linear too.
        a, b = self.partial.linear(left, bound), self.partial.linear(right, bound)
        if a is None or b is None:
            safe = self.partial.safe(left, bound) and self.partial.safe(right, bound)
            return Status.OPEN if safe else self.unreadable
        difference = a.plus(b.times(-1))
        if not difference.multiples:
            return settled(ORDERS[sign]((difference.constant,), (0,)))
        if sign in ("<", "<=", "=="):
            self.note_ends(difference)
        if sign in (">", ">=", "=="):
            self.note_ends(difference.times(-1))
        return Status.OPEN

    def note_ends(self, at_most_zero: Linear) -> None:
        least: dict[int, Number] = {}
        for cell, multiple in at_most_zero.multiples.items():
            type_ = self.game.cells[cell].type
            if (end := type_.low if multiple > 0 else type_.high) is not None:
                least[cell] = multiple * end
        for cell, multiple in at_most_zero.multiples.items():
            others = [other for other in at_most_zero.multiples if other != cell]
            if self.game.cells[cell].type.integral and all(other in least for other in others):
                limit = -Fraction(at_most_zero.constant + sum(least[other] for other in others)) / multiple
                if multiple > 0:
                    self.upper_ends.setdefault(cell, []).append(floor(limit))
                else:
                    self.lower_ends.setdefault(cell, []).append(ceil(limit))
