"""Terms in normal form, and their constructors. Each normal form exists once, so terms are the same if identical."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, TypeVar
from weakref import WeakValueDictionary

from ..values import Number as Rational
from ..values import rational_root

T = TypeVar("T")
EXISTING: WeakValueDictionary[Hashable, Any] = WeakValueDictionary()


def unique(kind: Callable[..., T], *fields: Hashable) -> T:
    term: T | None = EXISTING.get((kind, fields))
    if term is None:
        term = EXISTING[kind, fields] = kind(*fields)
    return term


@dataclass(frozen=True)
class Range:
    integer: bool
    low: Rational | None = None
    high: Rational | None = None

    def includes(self, number: int) -> bool:
        return (self.low is None or self.low <= number) and (self.high is None or number <= self.high)


@dataclass(eq=False)
class Leaf:
    name: Hashable
    range: Range


@dataclass(eq=False)
class Reciprocal:
    of: Number
    range = Range(integer=False)


@dataclass(eq=False)
class Root:
    of: Number
    range = Range(integer=False, low=0)


@dataclass(eq=False)
class Floor:
    of: Number

    @cached_property
    def range(self) -> Range:
        low, high = self.of.range.low, self.of.range.high
        return Range(True, None if low is None else math.floor(low), None if high is None else math.floor(high))


@dataclass(eq=False)
class If:
    """A formula and its negation, each with the value under it."""

    arms: frozenset[tuple[Formula, Number]]

    @cached_property
    def range(self) -> Range:
        a, b = (value.range for _, value in self.arms)
        low = None if a.low is None or b.low is None else min(a.low, b.low)
        high = None if a.high is None or b.high is None else max(a.high, b.high)
        return Range(a.integer and b.integer, low, high)


Factor = Leaf | Reciprocal | Root | Floor | If
# A multiset: its factors are sorted by their identities.
Monomial = tuple[Factor, ...]


def range_of(monomial: Monomial) -> Range:
    if len(monomial) == 1:
        return monomial[0].range
    integer = all(factor.range.integer for factor in monomial)
    products: set[Rational] = {1}
    for factor in monomial:
        if factor.range.low is None or factor.range.high is None:
            return Range(integer)
        ends = factor.range.low, factor.range.high
        products = {product * end for product in (min(products), max(products)) for end in ends}
    return Range(integer, min(products), max(products))


@dataclass(eq=False)
class Number:
    constant: Rational
    multiples: frozenset[tuple[Monomial, Rational]]

    @cached_property
    def range(self) -> Range:
        integer = self.constant.denominator == 1
        low: Rational | None = self.constant
        high: Rational | None = self.constant
        for monomial, multiple in self.multiples:
            part = range_of(monomial)
            least, greatest = (part.low, part.high) if multiple > 0 else (part.high, part.low)
            integer = integer and part.integer and multiple.denominator == 1
            low = None if low is None or least is None else low + multiple * least
            high = None if high is None or greatest is None else high + multiple * greatest
        return Range(integer, low, high)

    @property
    def summands(self) -> list[tuple[Monomial, Rational]]:
        return [((), self.constant), *self.multiples]

    @property
    def only_factor(self) -> Factor | None:
        """The factor `f`, if this is `k + m * f`."""
        monomials = [monomial for monomial, _ in self.multiples]
        return monomials[0][0] if len(monomials) == 1 and len(monomials[0]) == 1 else None

    def __add__(self, other: Number) -> Number:
        return polynomial(self.summands + other.summands)

    def __sub__(self, other: Number) -> Number:
        return combination([(1, self), (-1, other)])

    def __neg__(self) -> Number:
        return combination([(-1, self)])

    def __mul__(self, other: Number) -> Number:
        return polynomial((tuple(sorted(a + b, key=id)), m * n) for a, m in self.summands for b, n in other.summands)


def polynomial(summands: Iterable[tuple[Monomial, Rational]]) -> Number:
    collected: dict[Monomial, Rational] = {}
    for monomial, multiple in summands:
        collected[monomial] = collected.get(monomial, 0) + multiple
    # Python's integers are much faster than its fractions.
    simplest = {key: int(total) if total.denominator == 1 else total for key, total in collected.items() if total != 0}
    return unique(Number, simplest.pop((), 0), frozenset(simplest.items()))


def combination(multiples: Iterable[tuple[Rational, Number]]) -> Number:
    return polynomial((monomial, m * n) for m, number in multiples for monomial, n in number.summands)


def constant(value: Rational) -> Number:
    return polynomial([((), value)])


def of_factor(factor: Factor) -> Number:
    return polynomial([((factor,), 1)])


ZERO, ONE = constant(0), constant(1)


def leaf(name: Hashable, range_: Range) -> Number:
    return of_factor(unique(Leaf, name, range_))


def reciprocal(a: Number) -> Number:
    if a.multiples:
        return of_factor(unique(Reciprocal, a))
    return ZERO if a is ZERO else constant(1 / Fraction(a.constant))


def root(a: Number) -> Number:
    value = None if a.multiples else rational_root(a.constant)
    return of_factor(unique(Root, a)) if value is None else constant(value)


def floor(a: Number) -> Number:
    if a.range.integer:
        return a
    return of_factor(unique(Floor, a)) if a.multiples else constant(math.floor(a.constant))


def if_(c: Formula, a: Number, b: Number) -> Number:
    if c is TRUE or a is b:
        return a
    return b if c is FALSE else of_factor(unique(If, frozenset({(c, a), (not_(c), b)})))


@dataclass(eq=False)
class Atom:
    """Says that the sum is at least 0."""

    sum: Number

    @cached_property
    def opposite(self) -> Atom:
        """The negation of an integer atom."""
        return unique(Atom, -self.sum - ONE)


@dataclass(eq=False)
class Conjunction:
    members: frozenset[Formula]


@dataclass(eq=False)
class Negation:
    """Of a conjunction, or of an atom that is no integer atom."""

    of: Atom | Conjunction


Formula = Atom | Conjunction | Negation


def not_(f: Formula) -> Formula:
    if isinstance(f, Negation):
        return f.of
    if isinstance(f, Atom) and f.sum.range.integer:
        return f.opposite
    return unique(Negation, f)


TRUE: Formula = unique(Conjunction, frozenset())
FALSE: Formula = not_(TRUE)


def atom(p: Number) -> Formula:
    if not p.multiples:
        return TRUE if p.constant >= 0 else FALSE
    denominator = math.lcm(*(multiple.denominator for _, multiple in p.multiples))
    numerator = math.gcd(*(multiple.numerator for _, multiple in p.multiples))
    scaled = p if denominator == numerator else combination([(Fraction(denominator, numerator), p)])
    if all(range_of(monomial).integer for monomial, _ in scaled.multiples):
        scaled = polynomial([((), math.floor(scaled.constant)), *scaled.multiples])
    return unique(Atom, scaled)


def non_negative(p: Number) -> Formula:
    factor = p.only_factor
    if isinstance(factor, If) and not any(value.multiples for _, value in factor.arms):
        [(_, multiple)] = p.multiples
        enough = [c for c, value in factor.arms if p.constant + multiple * value.constant >= 0]
        if len(enough) == 1:
            return enough[0]
        return TRUE if enough else FALSE
    if p.range.low is not None and p.range.low >= 0:
        return TRUE
    if p.range.high is not None and p.range.high < 0:
        return FALSE
    return atom(p)


def conjuncts(f: Formula) -> frozenset[Formula]:
    return f.members if isinstance(f, Conjunction) else frozenset({f})


def all_(*formulas: Formula) -> Formula:
    members = frozenset(member for f in formulas for member in conjuncts(f))
    if any(conjuncts(not_(member)) <= members for member in members):
        return FALSE
    return next(iter(members)) if len(members) == 1 else unique(Conjunction, members)


def at_least(a: Number, b: Number) -> Formula:
    return non_negative(a - b)


def above(a: Number, b: Number) -> Formula:
    return not_(at_least(b, a))


def equal(a: Number, b: Number) -> Formula:
    return all_(at_least(a, b), at_least(b, a))


def any_(*formulas: Formula) -> Formula:
    return not_(all_(*map(not_, formulas)))


def implies(f: Formula, g: Formula) -> Formula:
    return any_(not_(f), g)


def branch(c: Formula, f: Formula, g: Formula) -> Formula:
    return f if f is g else any_(all_(c, f), all_(not_(c), g))


def first(cases: list[tuple[Formula, Number]]) -> Number:
    result = cases[-1][1] if cases else ZERO
    for c, a in reversed(cases[:-1]):
        result = if_(c, a, result)
    return result


def div(a: Number, b: Number) -> Number:
    quotient = a * reciprocal(b)
    return if_(at_least(b, ZERO), floor(quotient), -floor(-quotient))
