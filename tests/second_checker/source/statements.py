"""Resolves the names in the mechanism, and checks its shapes."""

from .. import program as p
from ..errors import require
from ..values import INTEGER, REAL, TRUTH, Shape
from . import syntax
from .expressions import Scope, fitting, reading


def public(expr: p.Expr) -> p.Expr:
    return reading(expr, p.Role.PARAM, p.Role.VAR)


def operand(scope: Scope, written: syntax.Expr, shape: Shape) -> p.Expr:
    return public(fitting(scope.expr(written), shape))


def place(scope: Scope, written: syntax.Place) -> p.Place:
    variable = scope.var(written.name)
    deepest = len(variable.type.shape.lengths) - (1 if variable.type.perm else 0)
    require(len(written.indices) <= deepest, f"source: a place in `{written.name}` has too many indices")
    indices = [operand(scope, index, INTEGER) for index in written.indices]
    return p.Place(variable, indices, variable.type.element(len(indices)))


def move(scope: Scope, written: syntax.Move) -> p.Move:
    binder, inner = scope.binder(written.binder)
    if binder:
        public(binder.low)
        public(binder.high)
    where = None if written.where is None else operand(inner, written.where, TRUTH)
    return p.Move(place(inner, written.place), operand(inner, written.agent, INTEGER), where, binder)


def statement(scope: Scope, written: syntax.Statement) -> p.Statement:
    match written:
        case syntax.Skip():
            return p.Skip()
        case syntax.Assign():
            target = place(scope, written.place)
            return p.Assign(target, operand(scope, written.value, target.type.shape))
        case syntax.Choose():
            return p.Choose([move(scope, each) for each in written.moves])
        case syntax.Block():
            return p.Block([statement(scope, each) for each in written.statements])
        case syntax.If():
            conditions = [operand(scope, condition, TRUTH) for condition in written.conditions]
            return p.If(conditions, [statement(scope, branch) for branch in written.branches])
        case syntax.While():
            for keyword, hint in written.hints:
                fitting(scope.expr(hint), TRUTH if keyword == "invariant" else REAL)
            return p.While(operand(scope, written.condition, TRUTH), statement(scope, written.body))
