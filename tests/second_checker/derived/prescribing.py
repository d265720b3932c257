"""`agent`, `concerned`, `offset` and `S` of docs/strategies.md, and the prescriptions that are made of them."""

from collections.abc import Callable
from dataclasses import replace
from math import prod

from .. import program as p
from ..source.expressions import (
    NOTHING,
    arithmetic,
    call,
    comparison,
    conjunction,
    indexed,
    integer,
    negation,
    reads,
)
from ..values import INTEGER, Shape, Type
from .writing import TRUE, disjunction, rewritten

ARGUMENT = p.Local(INTEGER, NOTHING, "argument")
FAULT = indexed(p.Array(Shape(INTEGER.kind, (1,)), NOTHING, p.Items([integer(0)])), integer(0))

# The condition under which a move is prescribed, given its agent.
When = Callable[[p.Expr], p.Expr]


def over(low: int, high: int, body: p.Expr) -> p.Def:
    return p.Def({ARGUMENT.name: Type(INTEGER, low, high)}, body)


def flat_value(rule: p.Rule) -> p.Expr:
    """A call hides the rule's binder from all else, and keeps an index after it apart from the value's own."""
    definition = p.Def(dict.fromkeys(rule.bound, Type(INTEGER)), rule.value)
    arguments: list[p.Expr] = [p.Literal(INTEGER, NOTHING, value) for value in rule.bound.values()]
    return p.Call(Shape(rule.value.shape.kind, (len(rule.cells),)), rule.value.reads, definition, arguments)


def cell_by_cell(variable: p.Variable, rules: list[p.Rule]) -> p.Def:
    """`rule_x`."""
    scalar = Shape(variable.type.shape.kind)
    body = FAULT
    for rule in reversed(rules):
        low, high = integer(rule.cells[0]), integer(rule.cells[-1])
        if len(rule.cells) == 1:
            covers, value = comparison("==", ARGUMENT, low), flat_value(rule)
        else:
            covers = conjunction([comparison("<=", low, ARGUMENT), comparison("<=", ARGUMENT, high)])
            value = indexed(flat_value(rule), arithmetic("+", arithmetic("-", ARGUMENT, low), integer(1)))
        body = p.Conditional(scalar, reads([value, body]), covers, value, body)
    return over(0, variable.type.shape.size - 1, body)


def offset(place: p.Place) -> p.Expr:
    total: p.Expr = integer(0)
    for depth, index in enumerate(place.indices, 1):
        step = integer(prod(place.lengths[depth:]))
        total = arithmetic("+", total, arithmetic("*", arithmetic("-", index, integer(1)), step))
    return total


class Prescriber:
    def __init__(self, agents: int, subject: p.Subject) -> None:
        self.agent = over(1, agents, ARGUMENT)
        named = disjunction([comparison("==", ARGUMENT, call(self.agent, [each])) for each in subject.agents])
        known = [comparison("==", call(self.agent, [each]), each) for each in subject.agents]
        meant = negation(named) if subject.excepted else named if subject.agents else TRUE
        self.concerns = over(1, agents, conjunction([*known, meant]))
        self.rules = {variable: cell_by_cell(variable, rules) for variable, rules in subject.strategy.items()}

    def concerned(self, agent: p.Expr) -> p.Expr:
        return call(self.concerns, [agent])

    def played(self, place: p.Place) -> p.Expr:
        """`S(place)`."""
        rule, shape = self.rules[place.variable], place.type.shape
        cells = [call(rule, [arithmetic("+", offset(place), integer(k))]) for k in range(shape.size)]
        return p.Array(shape, reads(cells), p.Items(cells))

    def choice(self, choice: p.Choose, when: When | None) -> p.Statement:
        if p.draw_among(choice.moves):
            return choice
        moves = []
        for move in choice.moves:
            agent = call(self.agent, [move.agent])
            prescription = p.Prescription(self.played(move.place), when(agent) if when else None)
            moves.append(replace(move, agent=agent, prescription=prescription))
        return p.Choose(moves)

    def each_choice(self, statement: p.Statement, when: When | None) -> p.Statement:
        return rewritten(statement, lambda each: self.choice(each, when) if isinstance(each, p.Choose) else each)
