"""Shapes and types. A value is the flat tuple of its cells, with the last index running fastest."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import Enum
from fractions import Fraction
from math import isqrt, prod

from .errors import require

Number = int | Fraction
Value = tuple[Number, ...]


def rational_root(number: Number) -> Number | None:
    """None unless the number is the square of a rational."""
    if number < 0:
        return None
    root = Fraction(isqrt(number.numerator), isqrt(number.denominator))
    return root if root * root == number else None


class Kind(Enum):
    TRUTH = "truth value"
    INTEGER = "integer"
    REAL = "real"


@dataclass(frozen=True)
class Shape:
    kind: Kind
    lengths: tuple[int, ...] = ()

    @property
    def size(self) -> int:
        return prod(self.lengths)

    def join(self, other: Shape) -> Shape:
        alike = self.lengths == other.lengths and (self.kind is Kind.TRUTH) == (other.kind is Kind.TRUTH)
        require(alike, f"source: {self} and {other} do not join")
        return other if other.kind is Kind.REAL else self

    def __str__(self) -> str:
        return self.kind.value + "".join(f"[{length}]" for length in self.lengths)


TRUTH, INTEGER, REAL = Shape(Kind.TRUTH), Shape(Kind.INTEGER), Shape(Kind.REAL)


@dataclass(frozen=True)
class Type:
    """The ends are those of each cell. With `perm`, the innermost arrays repeat no value."""

    shape: Shape
    low: int | None = None
    high: int | None = None
    perm: bool = False

    @property
    def integral(self) -> bool:
        return self.shape.kind is not Kind.REAL

    def element(self, depth: int) -> Type:
        return replace(self, shape=Shape(self.shape.kind, self.shape.lengths[depth:]))

    def perms(self) -> list[range]:
        """The offsets of the cells of each `perm` within a value."""
        if not self.perm:
            return []
        length = self.shape.lengths[-1]
        return [range(first, first + length) for first in range(0, self.shape.size, length)]

    def has_cell(self, number: Number) -> bool:
        within = (self.low is None or self.low <= number) and (self.high is None or number <= self.high)
        return within and (number.denominator == 1 or not self.integral)

    def has(self, value: Sequence[Number]) -> bool:
        distinct = all(len({value[offset] for offset in perm}) == len(perm) for perm in self.perms())
        return distinct and all(self.has_cell(number) for number in value)
