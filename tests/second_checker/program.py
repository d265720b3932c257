"""A source with its names resolved and its shapes checked.

`a -> b` is `!a || b` here, a chain of comparisons is the `&&` of its links, `-a` is `0 - a`, `a ^ k` is
`1 * a * ... * a`, and `&&` and `||` are `forall` and `exists` over a list.
"""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum

from .values import Shape, Type, Value


class Role(Enum):
    PARAM = "param"
    GHOST = "ghost"
    VAR = "var"
    OUTCOME = "outcome"


@dataclass(eq=False)
class Variable:
    name: str
    role: Role
    type: Type
    start: Expr | None = None
    pinned: Value | None = None


@dataclass(eq=False)
class Def:
    arguments: dict[str, Type]
    body: Expr


@dataclass(eq=False)
class Binder:
    name: str
    low: Expr
    high: Expr


@dataclass(eq=False)
class Items:
    """With a binder there is just one expression."""

    listed: list[Expr]
    binder: Binder | None = None


@dataclass(eq=False)
class Node:
    shape: Shape
    # What the expression reads, directly or through a `def`, whether or not evaluation gets there.
    reads: frozenset[Role]


@dataclass(eq=False)
class Literal(Node):
    value: Value


@dataclass(eq=False)
class Read(Node):
    variable: Variable


@dataclass(eq=False)
class Local(Node):
    """An argument or a binder."""

    name: str


@dataclass(eq=False)
class Not(Node):
    operand: Expr


@dataclass(eq=False)
class Abs(Node):
    operand: Expr


@dataclass(eq=False)
class Sqrt(Node):
    operand: Expr


@dataclass(eq=False)
class Arithmetic(Node):
    operator: str
    left: Expr
    right: Expr


@dataclass(eq=False)
class Comparison(Node):
    operator: str
    left: Expr
    right: Expr


@dataclass(eq=False)
class Junction(Node):
    conjunctive: bool
    items: Items
    # Written as `forall` or `exists`, which matters only to the conjuncts of a `given`.
    quantified: bool


@dataclass(eq=False)
class Fold(Node):
    """`sum`, `max` or `min`."""

    name: str
    items: Items


@dataclass(eq=False)
class Array(Node):
    items: Items


@dataclass(eq=False)
class Index(Node):
    array: Expr
    index: Expr


@dataclass(eq=False)
class Conditional(Node):
    condition: Expr
    then: Expr
    otherwise: Expr


@dataclass(eq=False)
class Call(Node):
    definition: Def
    arguments: list[Expr]


Expr = (
    Literal
    | Read
    | Local
    | Not
    | Abs
    | Sqrt
    | Arithmetic
    | Comparison
    | Junction
    | Fold
    | Array
    | Index
    | Conditional
    | Call
)


@dataclass(eq=False)
class Place:
    variable: Variable
    indices: list[Expr]
    type: Type
    # The lengths that the indices run over, where a derived game divides the variable otherwise than its type does.
    divided: tuple[int, ...] | None = None

    @property
    def lengths(self) -> tuple[int, ...]:
        return self.divided or self.variable.type.shape.lengths


@dataclass(eq=False)
class Prescription:
    """`plays value`, or `plays value when when`."""

    value: Expr
    when: Expr | None


@dataclass(eq=False)
class Move:
    place: Place
    agent: Expr
    where: Expr | None
    binder: Binder | None
    prescription: Prescription | None = None
    # A draw is the only move of its `choose`, and its agent is 1.
    is_draw: bool = False
    # The `with` of a draw.
    probability: Expr | None = None


def draw_among(moves: list[Move]) -> Move | None:
    return next((move for move in moves if move.is_draw), None)


@dataclass(eq=False)
class Clause:
    """Of an `earn` or a `discount`."""

    place: Place
    value: Expr
    binder: Binder | None = None
    # Those of the value, as it is written.
    tokens: tuple[str, ...] = ()


@dataclass(eq=False)
class Skip:
    pass


@dataclass(eq=False)
class Assign:
    place: Place
    value: Expr


@dataclass(eq=False)
class Choose:
    moves: list[Move]


@dataclass(eq=False)
class Earn:
    clauses: list[Clause]


@dataclass(eq=False)
class Discount:
    clauses: list[Clause]


@dataclass(eq=False)
class Block:
    parts: list[Statement]


@dataclass(eq=False)
class If:
    """The parts are the branches, and the last is the `else`."""

    conditions: list[Expr]
    parts: list[Statement]


@dataclass(eq=False)
class While:
    condition: Expr
    body: Statement


Statement = Skip | Assign | Choose | Earn | Discount | Block | If | While


def parts_of(statement: Statement) -> list[Statement]:
    if isinstance(statement, While):
        return [statement.body]
    return statement.parts if isinstance(statement, Block | If) else []


def numbered(statement: Statement) -> list[Statement]:
    """The statement and all within it, in the order of their numbers."""
    return [*(each for part in parts_of(statement) for each in numbered(part)), statement]


def chooses(statement: Statement) -> bool:
    return any(isinstance(each, Choose) for each in numbered(statement))


def conditions_of(statement: Statement) -> list[Expr]:
    if isinstance(statement, While):
        return [statement.condition]
    return statement.conditions if isinstance(statement, If) else []


@dataclass(eq=False)
class CompoundOrder:
    lexicographic: bool
    parts: list[Order]


Order = CompoundOrder | Expr


def numbers_of(order: Order) -> list[Expr]:
    if isinstance(order, CompoundOrder):
        return [number for part in order.parts for number in numbers_of(part)]
    return [order]


@dataclass(eq=False)
class Preference:
    order: Order
    # The value of the binder of the `prefer`, if it has one.
    bound: dict[str, Value]


@dataclass(eq=False)
class Rule:
    # Counted within its variable.
    cells: range
    value: Expr
    # The value of the rule's binder, if it has one.
    bound: dict[str, Value]


# The rules for each variable, in the order of their cells.
Strategy = dict[Variable, list[Rule]]


@dataclass(eq=False)
class Subject:
    """The strategy that a claim is about, and the agents after its `by` or `except`."""

    strategy: Strategy
    agents: list[Expr]
    excepted: bool


@dataclass(eq=False)
class Final:
    """An outcome variable of one claim, for a `final`, `expected` or `probability`, and what `post` makes it equal."""

    variable: Variable
    value: Expr


@dataclass(eq=False)
class Claim:
    name: str
    kind: str
    given: Expr | None
    formula: Expr
    finals: list[Final]
    variables_before: int
    subject: Subject | None = None
    # Whether a refutation must show that play ends.
    needs_end: bool = False


@dataclass(eq=False)
class Program:
    agents: int
    variables: list[Variable]
    assumptions: list[Expr]
    preferences: dict[int, Preference]
    endless_worst: bool
    mechanism: Statement
    post: Expr
    claims: list[Claim]
    has_totals: bool
    # The agents up to this number are careless.
    careless: int = 0
    # A part of the mechanism whose statements are numbered before all others.
    numbered_first: Statement | None = None
