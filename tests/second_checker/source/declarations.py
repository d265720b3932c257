"""Reads the declarations of a source in turn, with its settings."""

from collections.abc import Hashable
from dataclasses import replace
from typing import TypeVar

from .. import program as p
from ..errors import require
from ..program import Role
from ..values import INTEGER, REAL, TRUTH, Type
from . import syntax
from .expressions import Scope, fitting, integer, reading, worked_out
from .linearity import require_linear
from .parser import parse_file, parse_setting
from .statements import statement
from .strategies import require_rules_for_moves, strategy, subject
from .totals import has_totals, post_with_totals, real_type

T = TypeVar("T")


def read_program(source: str, settings: dict[str, str], version: int) -> p.Program:
    file = parse_file(source)
    scope = Scope(version, has_totals(file))
    require(version >= 3 or not scope.has_totals, "source: format 2 has no totals")
    declarations = Declarations(settings, scope)
    for declaration in file:
        declarations.add(declaration)
    return declarations.program()


def only(found: list[T], keyword: str) -> T:
    require(len(found) == 1, f"source: there must be just one `{keyword}`")
    return found[0]


def order(scope: Scope, written: syntax.Expr) -> p.Order:
    if isinstance(written, syntax.Apply) and written.name in ("lex", "all"):
        if not isinstance(scope.names.get(written.name), p.Def):
            require(written.items.binder is None, f"source: `{written.name}` takes a list")
            return p.CompoundOrder(written.name == "lex", [order(scope, part) for part in written.items.listed])
    return reading(fitting(scope.expr(written), REAL), Role.PARAM, Role.GHOST, Role.OUTCOME)


class Declarations:
    def __init__(self, settings: dict[str, str], scope: Scope) -> None:
        self.unused_settings = dict(settings)
        self.scope = scope
        self.agents: list[int] = []
        self.variables: list[p.Variable] = []
        # Each outcome variable, with the type that it is declared with.
        self.outcomes: dict[p.Variable, Type] = {}
        self.assumptions: list[p.Expr] = []
        self.preferences: dict[int, p.Preference] = {}
        self.endless_worst: list[bool] = []
        self.mechanisms: list[tuple[Scope, syntax.Block]] = []
        self.posts: list[p.Expr] = []
        self.strategies: dict[str, p.Strategy] = {}
        self.claims: list[p.Claim] = []

    def program(self) -> p.Program:
        require(not self.unused_settings, f"source: no const or parameter is named {list(self.unused_settings)}")
        agents = only(self.agents, "agents")
        require(agents >= 1, "source: there is no agent")
        one_each = len(self.preferences) == agents and all(1 <= agent <= agents for agent in self.preferences)
        require(one_each, "source: there must be a `prefer` for each agent, and no other")
        mechanism = statement(*only(self.mechanisms, "mechanism"), list(self.outcomes))
        require_rules_for_moves(self.strategies, mechanism)
        if self.scope.has_totals:
            require_linear(self.preferences.values(), mechanism)
        return p.Program(
            agents=agents,
            variables=self.variables,
            assumptions=self.assumptions,
            preferences=self.preferences,
            endless_worst=only(self.endless_worst or [False], "endless") and not self.scope.has_totals,
            mechanism=mechanism,
            post=self.post(mechanism),
            claims=self.claims,
            has_totals=self.scope.has_totals,
        )

    def post(self, mechanism: p.Statement) -> p.Expr:
        if not self.posts and any(isinstance(each, p.Earn) for each in p.numbered(mechanism)):
            return post_with_totals(None, self.outcomes)
        post = only(self.posts, "post")
        return post_with_totals(post, self.outcomes) if self.scope.has_totals else post

    def add(self, written: syntax.Declaration) -> None:
        match written:
            case syntax.Agents(list() as names):
                self.agents.append(len(names))
                self.count_off(names)
            case syntax.Agents(count):
                assert not isinstance(count, list)
                self.agents.append(self.scope.constant_integer(count))
            case syntax.Const(name, value):
                reading(self.scope.expr(value))
                self.scope = self.scope.declare(name, self.setting(name) or self.scope.constant(value))
            case syntax.Enum(name, values):
                self.scope = self.scope.declare(name, Type(INTEGER, 1, len(values)))
                self.count_off(values)
            case syntax.Variables():
                self.add_variables(written)
            case syntax.Assume(condition):
                self.assumptions.append(self.condition(condition, Role.PARAM, Role.GHOST))
            case syntax.Def():
                self.add_def(written)
            case syntax.Prefer():
                self.add_preferences(written)
            case syntax.Endless(worst):
                self.endless_worst.append(worst)
            case syntax.Mechanism(body):
                self.mechanisms.append((self.scope, body))
            case syntax.Post(condition):
                self.posts.append(self.condition(condition, *Role))
            case syntax.Strategy(name, rules):
                require(name not in self.strategies, f"source: two strategies are `{name}`")
                self.strategies[name] = strategy(self.scope, rules)
            case syntax.Claim():
                self.add_claim(written)

    def condition(self, written: syntax.Expr, *roles: Role) -> p.Expr:
        return reading(fitting(self.scope.expr(written), TRUTH), *roles)

    def count_off(self, names: list[str]) -> None:
        for number, name in enumerate(names, 1):
            self.scope = self.scope.declare(name, integer(number))

    def setting(self, name: str) -> p.Literal | None:
        text = self.unused_settings.pop(name, None)
        return None if text is None else self.scope.constant(parse_setting(text))

    def add_variables(self, written: syntax.Variables) -> None:
        role, declared = Role(written.keyword), self.scope.type(written.type)
        type_ = real_type(self.scope, written.type) if role is Role.OUTCOME and self.scope.has_totals else declared
        start = reading(fitting(self.scope.expr(written.start), type_.shape), Role.PARAM) if written.start else None
        for name in written.names:
            variable = p.Variable(name, role, type_, start)
            if role in (Role.PARAM, Role.GHOST) and (setting := self.setting(name)):
                fitting(setting, type_.shape)
                require(type_.has(setting.value), f"source: the setting of `{name}` is outside its type")
                variable.pinned = setting.value
            if role is Role.OUTCOME:
                self.outcomes[variable] = declared
            self.variables.append(variable)
            self.scope = self.scope.declare(name, variable)

    def add_def(self, written: syntax.Def) -> None:
        inner, arguments = self.scope, {}
        for name, written_type in written.arguments:
            arguments[name] = inner.type(written_type)
            inner = inner.with_local(name, arguments[name].shape)
        self.scope = self.scope.declare(written.name, p.Def(arguments, inner.expr(written.body)))

    def add_preferences(self, written: syntax.Prefer) -> None:
        _, inner = self.scope.binder(written.binder)
        agent = reading(fitting(inner.expr(written.agent), INTEGER))
        resolved = order(inner, written.order)
        for bound in self.scope.constant_bindings(written.binder):
            number = int(worked_out(agent, bound)[0])
            require(number not in self.preferences, f"source: agent {number} has a second `prefer`")
            self.preferences[number] = p.Preference(resolved, bound)

    def add_claim(self, written: syntax.Claim) -> None:
        require(all(claim.name != written.name for claim in self.claims), f"source: two claims are `{written.name}`")
        given = self.condition(written.given, Role.PARAM, Role.GHOST, Role.VAR) if written.given else None
        finals: dict[Hashable, p.Final] = {}
        formula = fitting(replace(self.scope, finals=finals).expr(written.formula), TRUTH)
        about = subject(self.scope, self.strategies, written.subject) if written.subject else None
        own = list(finals.values())
        self.claims.append(p.Claim(written.name, written.kind, given, formula, own, len(self.variables), about))
