"""Reads the terms that the evidence writes down."""

from collections.abc import Callable
from dataclasses import dataclass

from ..certificate import Tagged
from ..errors import Rejected, require
from ..game import Game
from ..program import Role
from ..schema import cited
from . import terms
from .expressions import Numbers
from .terms import Formula, Number, Range

SLACK, SIZE = (terms.leaf(name, Range(integer=False)) for name in ("slack", "size"))


def leaf_of(game: Game, tag: str, *fields: int) -> Number:
    """A leaf, which has the type of the cell that it names last."""
    type_ = cited(game.cells, fields[-1], "cell").type
    return terms.leaf((tag, fields), Range(type_.integral, type_.low, type_.high))


@dataclass
class Scope:
    """What the leaves give. With only `start`, this is the scope *case*."""

    game: Game
    start: Numbers
    state: Numbers | None = None
    with_outcome: bool = False
    profile: Numbers = ()
    probes_before: int = 0
    slack: Number | None = None

    def __call__(self, leaf: Tagged) -> Number:
        role = cited(self.game.cells, leaf.fields[-1], "cell").variable.role if leaf.fields else None
        match leaf:
            case Tagged("slack") if self.slack is not None:
                return self.slack
            case Tagged("start", (cell,)):
                return self.start[int(cell)]
            case Tagged("cell", (cell,)) if role in (Role.PARAM, Role.GHOST):
                return self.start[int(cell)]
            case Tagged("cell", (cell,)) if self.state is not None and (role is Role.VAR or self.with_outcome):
                return self.state[int(cell)]
            case Tagged("move", (place, _)) if place < len(self.profile):
                return self.profile[int(place)]
            case Tagged("reply", (probe, cell)) if probe < self.probes_before:
                return leaf_of(self.game, "reply", probe, cell)
        raise Rejected(f"LeafOutOfScope: {leaf.tag} {list(leaf.fields)}")


class Written:
    """The entries of `terms`, as they are read in one scope."""

    def __init__(self, entries: list[Tagged], scope: Callable[[Tagged], Number]) -> None:
        self.entries = entries
        self.scope = scope
        self.read: dict[int, Number | Formula] = {}

    def term(self, entry: int) -> Number | Formula:
        if entry not in self.read:
            self.read[entry] = self.construct(cited(self.entries, entry, "term"), entry)
        return self.read[entry]

    def number(self, entry: int) -> Number:
        term = self.term(entry)
        if not isinstance(term, Number):
            raise Rejected(f"WrongSort: term {entry} is no number")
        return term

    def formula(self, entry: int) -> Formula:
        term = self.term(entry)
        if isinstance(term, Number):
            raise Rejected(f"WrongSort: term {entry} is no formula")
        return term

    def numbers(self, entries: list[int], length: int) -> Numbers:
        require(len(entries) == length, f"WrongArity: expected {length} terms, found {len(entries)}")
        return tuple(map(self.number, entries))

    def construct(self, written: Tagged, entry: int) -> Number | Formula:
        def earlier(other: int) -> int:
            require(other < entry, f"NotEarlier: term {entry} cites term {other}")
            return other

        def number(other: int) -> Number:
            return self.number(earlier(other))

        def formula(other: int) -> Formula:
            return self.formula(earlier(other))

        match written:
            case Tagged("leaf", (leaf,)):
                return self.scope(leaf)
            case Tagged("sum", (constant, multiples)):
                return terms.combination([(constant, terms.ONE), *((m, number(a)) for m, a in multiples)])
            case Tagged("product", (factors,)):
                product = terms.ONE
                for factor in factors:
                    product *= number(factor)
                return product
            case Tagged("reciprocal", (a,)):
                return terms.reciprocal(number(a))
            case Tagged("root", (a,)):
                return terms.root(number(a))
            case Tagged("floor", (a,)):
                return terms.floor(number(a))
            case Tagged("if", (c, a, b)):
                return terms.if_(formula(c), number(a), number(b))
            case Tagged("non_negative", (a,)):
                return terms.non_negative(number(a))
            case Tagged("atom", (a,)):
                return terms.atom(number(a))
            case Tagged("not", (f,)):
                return terms.not_(formula(f))
            case Tagged("all", (members,)):
                return terms.all_(*map(formula, members))
        raise AssertionError(f"the schema has no term {written.tag}")
