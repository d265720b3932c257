"""Resolves the names in strategies and in the claims about them, and checks their shapes."""

from itertools import pairwise

from .. import program as p
from ..errors import require
from ..evaluator import Evaluator
from ..program import Role
from ..values import INTEGER
from . import syntax
from .expressions import Scope, fitting, reading
from .statements import place


def strategy(scope: Scope, written_rules: list[syntax.Rule]) -> p.Strategy:
    require(scope.version >= 3, "source: format 2 has no strategies")
    found: p.Strategy = {}
    for written in written_rules:
        _, inner = scope.binder(written.binder)
        target = place(inner, written.place)
        for index in target.indices:
            reading(index)
        value = reading(fitting(inner.expr(written.value), target.type.shape), Role.PARAM, Role.GHOST, Role.VAR)
        within = Evaluator({target.variable: range(target.variable.type.shape.size)}, [])
        for bound in scope.constant_bindings(written.binder):
            found.setdefault(target.variable, []).append(p.Rule(within.place(target, bound), value, bound))
    for variable, rules in found.items():
        rules.sort(key=lambda rule: rule.cells.start)
        apart = all(one.cells.stop <= other.cells.start for one, other in pairwise(rules))
        require(apart, f"source: two rules share a cell of `{variable.name}`")
    return found


def require_rules_for_moves(strategies: dict[str, p.Strategy], mechanism: p.Statement) -> None:
    choices = [each for each in p.numbered(mechanism) if isinstance(each, p.Choose)]
    chosen = {move.place.variable for choice in choices for move in choice.moves if not move.is_draw}
    for name, rules in strategies.items():
        require(rules.keys() == chosen, f"source: `{name}` must have rules for just the variables that are chosen")


def subject(scope: Scope, strategies: dict[str, p.Strategy], written: syntax.Subject) -> p.Subject:
    require(written.strategy in strategies, f"source: `{written.strategy}` is no strategy")
    agents = [reading(fitting(scope.expr(agent), INTEGER), Role.PARAM, Role.GHOST) for agent in written.agents]
    return p.Subject(strategies[written.strategy], agents, written.excepted)
