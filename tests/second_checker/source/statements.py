"""Resolves the names in the mechanism, and checks its shapes."""

from .. import program as p
from ..errors import require
from ..values import INTEGER, REAL, TRUTH, Shape
from . import syntax
from .expressions import Scope, fitting, integer, reading
from .totals import is_draw


def public(expr: p.Expr) -> p.Expr:
    return reading(expr, p.Role.PARAM, p.Role.VAR)


def operand(scope: Scope, written: syntax.Expr, shape: Shape) -> p.Expr:
    return public(fitting(scope.expr(written), shape))


def with_ghosts(expr: p.Expr) -> p.Expr:
    return reading(expr, p.Role.PARAM, p.Role.GHOST, p.Role.VAR)


def place(scope: Scope, written: syntax.Place) -> p.Place:
    variable = scope.variable(written.name, p.Role.VAR)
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
    target = place(inner, written.place)
    if not is_draw(written, scope.names):
        require(written.probability is None, "source: only a draw has a `with`")
        return p.Move(target, operand(inner, written.agent, INTEGER), where, binder)
    require(binder is None, "source: a draw has a binder")
    require(where is not None or target.type.high is not None, "source: a draw needs a finite type or a `where`")
    probability = None if written.probability is None else with_ghosts(fitting(scope.expr(written.probability), REAL))
    return p.Move(target, integer(1), where, None, is_draw=True, probability=probability)


def clause(scope: Scope, written: syntax.Clause, earns: bool) -> p.Clause:
    assert written.place is not None
    binder, inner = scope.binder(written.binder)
    if binder:
        with_ghosts(binder.low)
        with_ghosts(binder.high)
    variable = inner.variable(written.place.name, p.Role.OUTCOME)
    indices = [with_ghosts(fitting(inner.expr(index), INTEGER)) for index in written.place.indices]
    require(len(indices) <= len(variable.type.shape.lengths), f"source: `{variable.name}` has too many indices")
    target = p.Place(variable, indices, variable.type.element(len(indices)))
    value = with_ghosts(fitting(inner.expr(written.value), target.type.shape if earns else REAL))
    return p.Clause(target, value, binder, written.tokens)


def discount(scope: Scope, written: syntax.Discount, outcomes: list[p.Variable]) -> p.Discount:
    first = written.clauses[0]
    if first.place is not None:
        return p.Discount([clause(scope, each, earns=False) for each in written.clauses])
    factor = with_ghosts(fitting(scope.expr(first.value), REAL))
    return p.Discount([p.Clause(p.Place(each, [], each.type), factor, None, first.tokens) for each in outcomes])


def statement(scope: Scope, written: syntax.Statement, outcomes: list[p.Variable]) -> p.Statement:
    """The outcomes are all that the file declares, even after the mechanism."""
    match written:
        case syntax.Skip():
            return p.Skip()
        case syntax.Assign():
            target = place(scope, written.place)
            return p.Assign(target, operand(scope, written.value, target.type.shape))
        case syntax.Choose():
            moves = [move(scope, each) for each in written.moves]
            require(len(moves) == 1 or not p.draw_among(moves), "source: chance moves alone")
            return p.Choose(moves)
        case syntax.Earn():
            return p.Earn([clause(scope, each, earns=True) for each in written.clauses])
        case syntax.Discount():
            return discount(scope, written, outcomes)
        case syntax.Block():
            return p.Block([statement(scope, each, outcomes) for each in written.statements])
        case syntax.If():
            conditions = [operand(scope, condition, TRUTH) for condition in written.conditions]
            return p.If(conditions, [statement(scope, branch, outcomes) for branch in written.branches])
        case syntax.While():
            for keyword, hint in written.hints:
                fitting(scope.expr(hint), TRUTH if keyword == "invariant" else REAL)
            return p.While(operand(scope, written.condition, TRUTH), statement(scope, written.body, outcomes))
