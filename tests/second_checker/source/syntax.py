"""A source as it is written, before its names are resolved."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass
class Constant:
    """A number, `true` or `false`."""

    text: str


@dataclass
class Name:
    name: str


@dataclass
class Binder:
    name: str
    low: Expr
    high: Expr


@dataclass
class Items:
    """With a binder there is just one expression."""

    listed: list[Expr]
    binder: Binder | None


@dataclass
class Apply:
    name: str
    items: Items
    # Those between its brackets.
    tokens: tuple[str, ...]


@dataclass
class Array:
    items: Items


@dataclass
class Index:
    array: Expr
    index: Expr


@dataclass
class Prefix:
    operator: str
    operand: Expr


@dataclass
class Power:
    base: Expr
    exponent: Expr


@dataclass
class Chain:
    """Operands with operators of one level between them."""

    operands: list[Expr]
    operators: list[str]


@dataclass
class Conditional:
    condition: Expr
    then: Expr
    otherwise: Expr


Expr = Constant | Name | Apply | Array | Index | Prefix | Power | Chain | Conditional


@dataclass
class ArrayType:
    element: Type
    length: Expr


@dataclass
class RangeType:
    low: Expr
    high: Expr


@dataclass
class PermType:
    length: Expr


Type = ArrayType | RangeType | PermType | Name


@dataclass
class Place:
    name: str
    indices: list[Expr]


@dataclass
class Move:
    place: Place
    agent: Expr
    where: Expr | None
    probability: Expr | None
    binder: Binder | None


@dataclass
class Clause:
    """Of an `earn` or a `discount`. `p -= e` is `p += -e` here, and `discount by e` has no place."""

    place: Place | None
    value: Expr
    # Those of the value.
    tokens: tuple[str, ...]
    binder: Binder | None


@dataclass
class Skip:
    pass


@dataclass
class Assign:
    place: Place
    value: Expr


@dataclass
class Choose:
    moves: list[Move]


@dataclass
class Earn:
    clauses: list[Clause]


@dataclass
class Discount:
    clauses: list[Clause]


@dataclass
class Block:
    statements: list[Statement]


@dataclass
class If:
    """The last branch is the `else`, which is empty if it is not written."""

    conditions: list[Expr]
    branches: list[Block]


@dataclass
class While:
    condition: Expr
    hints: list[tuple[str, Expr]]
    body: Block


Statement = Skip | Assign | Choose | Earn | Discount | Block | If | While


@dataclass
class Agents:
    agents: list[str] | Expr


@dataclass
class Const:
    name: str
    value: Expr


@dataclass
class Enum:
    name: str
    values: list[str]


@dataclass
class Variables:
    keyword: str
    names: list[str]
    type: Type
    start: Expr | None


@dataclass
class Assume:
    condition: Expr


@dataclass
class Def:
    name: str
    arguments: list[tuple[str, Type]]
    body: Expr


@dataclass
class Prefer:
    agent: Expr
    order: Expr
    binder: Binder | None


@dataclass
class Endless:
    worst: bool


@dataclass
class Mechanism:
    body: Block


@dataclass
class Post:
    condition: Expr


@dataclass
class Rule:
    place: Place
    value: Expr
    binder: Binder | None


@dataclass
class Strategy:
    name: str
    rules: list[Rule]


@dataclass
class Subject:
    """The strategy that a claim is about, and the agents after its `by` or `except`."""

    strategy: str
    agents: list[Expr]
    excepted: bool = False


@dataclass
class Claim:
    """The kind is the first word of the assertion. Where that has no formula, the formula is `true`."""

    name: str
    given: Expr | None
    kind: str
    formula: Expr
    subject: Subject | None = None


Declaration = Agents | Const | Enum | Variables | Assume | Def | Prefer | Endless | Mechanism | Post | Strategy | Claim
