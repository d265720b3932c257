"""Short ways to write the parts of a derived game."""

from collections.abc import Callable

from .. import program as p
from ..source.expressions import NOTHING, comparison, integer, junction
from ..values import TRUTH, Type

BOOL = Type(TRUTH, 0, 1)
TRUE = p.Literal(TRUTH, NOTHING, (1,))


def first_value(type_: Type) -> p.Literal:
    cells = [type_.low or 0] * type_.shape.size
    for perm in type_.perms():
        cells[perm.start : perm.stop] = range(1, len(perm) + 1)
    return p.Literal(type_.shape, NOTHING, tuple(cells))


def new_var(name: str, type_: Type) -> p.Variable:
    return p.Variable(name, p.Role.VAR, type_, first_value(type_))


def equals(expr: p.Expr, number: int) -> p.Expr:
    return comparison("==", expr, integer(number))


def disjunction(alternatives: list[p.Expr]) -> p.Expr:
    return junction(False, p.Items(alternatives))


def whole(variable: p.Variable) -> p.Place:
    return p.Place(variable, [], variable.type)


def choose(variable: p.Variable, agent: int, where: p.Expr | None = None) -> p.Statement:
    return p.Choose([p.Move(whole(variable), integer(agent), where, None)])


def only_if(condition: p.Expr, block: p.Statement) -> p.Statement:
    return p.If([condition], [block, p.Block([])])


def rewritten(statement: p.Statement, change: Callable[[p.Statement], p.Statement]) -> p.Statement:
    """A copy that shares no statement with the original. Each statement is changed after its parts."""
    match statement:
        case p.Skip():
            return change(p.Skip())
        case p.Assign(place, value):
            return change(p.Assign(place, value))
        case p.Choose(moves):
            return change(p.Choose(moves))
        case p.Earn(clauses):
            return change(p.Earn(clauses))
        case p.Discount(clauses):
            return change(p.Discount(clauses))
        case p.Block(parts):
            return change(p.Block([rewritten(part, change) for part in parts]))
        case p.If(conditions, parts):
            return change(p.If(conditions, [rewritten(part, change) for part in parts]))
        case p.While(condition, body):
            return change(p.While(condition, rewritten(body, change)))
