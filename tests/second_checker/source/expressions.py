"""Resolves the names in expressions and types, and checks their shapes."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import reduce

from .. import program as p
from ..errors import Limit, Rejected, require
from ..evaluator import Evaluator
from ..values import INTEGER, REAL, TRUTH, Shape, Type, Value
from . import syntax
from .parser import COMPARISONS

MAX_CELLS = 2**22
MAX_DEGREE = 256
NOTHING: frozenset[p.Role] = frozenset()
BUILT_IN_TYPES = {"bool": Type(TRUTH, 0, 1), "nat": Type(INTEGER, 0), "int": Type(INTEGER), "real": Type(REAL)}

# A `Type` is an enum, and a `Literal` a constant.
Meaning = Type | p.Literal | p.Variable | p.Def | p.Local


def integer(number: int) -> p.Literal:
    return p.Literal(INTEGER, NOTHING, (number,))


def reads(parts: Iterable[p.Expr]) -> frozenset[p.Role]:
    return NOTHING.union(*(part.reads for part in parts))


def reads_of_items(items: p.Items) -> frozenset[p.Role]:
    return reads([*items.listed, *([items.binder.low, items.binder.high] if items.binder else [])])


def read(variable: p.Variable) -> p.Read:
    return p.Read(variable.type.shape, frozenset({variable.role}), variable)


def fitting(expr: p.Expr, shape: Shape) -> p.Expr:
    require(expr.shape.join(shape) == shape, f"source: expected {shape}, found {expr.shape}")
    return expr


def reading(expr: p.Expr, *roles: p.Role) -> p.Expr:
    forbidden = sorted(role.value for role in expr.reads.difference(roles))
    require(not forbidden, f"source: an expression reads {' and '.join(forbidden)} where it may not")
    return expr


def joined(parts: Iterable[p.Expr]) -> Shape:
    return reduce(Shape.join, (part.shape for part in parts))


def negation(operand: p.Expr) -> p.Expr:
    return p.Not(TRUTH, operand.reads, fitting(operand, TRUTH))


def junction(conjunctive: bool, items: p.Items, quantified: bool = False) -> p.Expr:
    for item in items.listed:
        fitting(item, TRUTH)
    return p.Junction(TRUTH, reads_of_items(items), conjunctive, items, quantified)


def conjunction(conjuncts: list[p.Expr]) -> p.Expr:
    return junction(True, p.Items(conjuncts))


def comparison(operator: str, left: p.Expr, right: p.Expr) -> p.Expr:
    shape = left.shape.join(right.shape)
    require(operator in ("==", "!=") or shape in (INTEGER, REAL), f"source: `{operator}` needs numbers")
    return p.Comparison(TRUTH, reads([left, right]), operator, left, right)


def arithmetic(operator: str, left: p.Expr, right: p.Expr) -> p.Expr:
    needed = INTEGER if operator in ("div", "mod") else REAL
    shape = joined([fitting(left, needed), fitting(right, needed)])
    return p.Arithmetic(REAL if operator == "/" else shape, reads([left, right]), operator, left, right)


def conditional(condition: p.Expr, then: p.Expr, otherwise: p.Expr) -> p.Expr:
    parts = [fitting(condition, TRUTH), then, otherwise]
    return p.Conditional(joined([then, otherwise]), reads(parts), *parts)


def power(base: p.Expr, exponent: int) -> p.Expr:
    fitting(base, REAL)
    require(exponent >= 0, "source: an exponent is negative")
    if exponent > MAX_DEGREE:
        raise Limit(f"stopped: an exponent is above {MAX_DEGREE}")
    if exponent == 0:
        return conditional(p.Literal(TRUTH, NOTHING, (1,)), integer(1), base)
    result: p.Expr = integer(1)
    for _ in range(exponent):
        result = arithmetic("*", result, base)
    return result


def chain(operators: list[str], operands: list[p.Expr]) -> p.Expr:
    if operators[0] == "->":
        return junction(False, p.Items([*map(negation, operands[:-1]), operands[-1]]))
    if operators[0] in ("&&", "||"):
        return junction(operators[0] == "&&", p.Items(operands))
    if operators[0] in COMPARISONS:
        links = list(map(comparison, operators, operands, operands[1:]))
        return links[0] if len(links) == 1 else conjunction(links)
    result = operands[0]
    for operator, operand in zip(operators, operands[1:], strict=True):
        result = arithmetic(operator, result, operand)
    return result


def indexed(array: p.Expr, index: p.Expr) -> p.Expr:
    require(bool(array.shape.lengths), "source: only an array has an index")
    shape = Shape(array.shape.kind, array.shape.lengths[1:])
    return p.Index(shape, reads([array, index]), array, fitting(index, INTEGER))


def array_of(element: Shape, length: int) -> Shape:
    require(length >= 1, "source: an array is empty")
    if element.size * length > MAX_CELLS:
        raise Limit(f"stopped: an array has more than {MAX_CELLS} cells")
    return Shape(element.kind, (length, *element.lengths))


def call(definition: p.Def, arguments: list[p.Expr]) -> p.Expr:
    require(len(arguments) == len(definition.arguments), "source: a call has the wrong number of arguments")
    for argument, type_ in zip(arguments, definition.arguments.values(), strict=True):
        fitting(argument, type_.shape)
    return p.Call(definition.body.shape, reads([definition.body, *arguments]), definition, arguments)


def worked_out(expr: p.Expr, bound: dict[str, Value]) -> Value:
    return Evaluator({}, []).value(reading(expr), bound)


@dataclass(frozen=True)
class Scope:
    """The names that are known at one place."""

    # Of the certificate's format.
    version: int
    has_totals: bool
    names: dict[str, Meaning] = field(default_factory=dict)
    # Within a constant expression, the arguments and binders that are declared outside it.
    outside: frozenset[str] = frozenset()
    # Within a claim's formula, its own variables so far, each under what tells it from the others.
    finals: dict[Hashable, p.Final] | None = None
    # The binders that are declared around this place, outermost first.
    binders: tuple[syntax.Binder, ...] = ()

    def declare(self, name: str, meaning: Meaning) -> Scope:
        require(name not in self.names, f"source: `{name}` is declared twice")
        return replace(self, names={**self.names, name: meaning})

    def with_local(self, name: str, shape: Shape) -> Scope:
        return self.declare(name, p.Local(shape, NOTHING, name))

    def variable(self, name: str, role: p.Role) -> p.Variable:
        variable = self.names.get(name)
        if not isinstance(variable, p.Variable) or variable.role is not role:
            raise Rejected(f"source: `{name}` is no {role.value}")
        return variable

    def constant(self, written: syntax.Expr) -> p.Literal:
        outside = frozenset(name for name, meaning in self.names.items() if isinstance(meaning, p.Local))
        expr = replace(self, outside=outside).expr(written)
        return p.Literal(expr.shape, NOTHING, worked_out(expr, {}))

    def constant_integer(self, written: syntax.Expr) -> int:
        constant = self.constant(written)
        fitting(constant, INTEGER)
        return int(constant.value[0])

    def constant_bindings(self, written: syntax.Binder | None) -> list[dict[str, Value]]:
        """One for each `prefer` or rule that a declaration with this binder stands for."""
        if written is None:
            return [{}]
        low, high = self.constant_integer(written.low), self.constant_integer(written.high)
        return [{written.name: (value,)} for value in range(low, high + 1)]

    def type(self, written: syntax.Type) -> Type:
        match written:
            case syntax.ArrayType():
                element = self.type(written.element)
                return replace(element, shape=array_of(element.shape, self.constant_integer(written.length)))
            case syntax.RangeType():
                low, high = self.constant_integer(written.low), self.constant_integer(written.high)
                require(low <= high, f"source: the range {low}..{high} is empty")
                return Type(INTEGER, low, high)
            case syntax.PermType():
                require("perm" not in self.names, "source: `perm` names something else")
                length = self.constant_integer(written.length)
                return Type(array_of(INTEGER, length), 1, length, perm=True)
            case syntax.Name(name):
                meaning = self.names.get(name, BUILT_IN_TYPES.get(name))
                if not isinstance(meaning, Type):
                    raise Rejected(f"source: `{name}` is no type")
                return meaning

    def binder(self, written: syntax.Binder | None) -> tuple[p.Binder | None, Scope]:
        """Also gives the scope under the binder."""
        if written is None:
            return None, self
        low, high = fitting(self.expr(written.low), INTEGER), fitting(self.expr(written.high), INTEGER)
        inner = replace(self.with_local(written.name, INTEGER), binders=(*self.binders, written))
        return p.Binder(written.name, low, high), inner

    def items(self, written: syntax.Items) -> p.Items:
        binder, inner = self.binder(written.binder)
        return p.Items([inner.expr(item) for item in written.listed], binder)

    def expr(self, written: syntax.Expr) -> p.Expr:
        match written:
            case syntax.Constant("true" | "false" as text):
                return p.Literal(TRUTH, NOTHING, (int(text == "true"),))
            case syntax.Constant(text):
                return p.Literal(REAL, NOTHING, (Fraction(text),)) if "." in text else integer(int(text))
            case syntax.Name(name):
                return self.name(name)
            case syntax.Apply("expected" | "probability" as name) if not isinstance(self.names.get(name), p.Def):
                return self.expected(written)
            case syntax.Apply(name, items):
                return self.apply(name, items)
            case syntax.Array(items):
                return self.array(items)
            case syntax.Index(array, index):
                return indexed(self.expr(array), self.expr(index))
            case syntax.Prefix("!", operand):
                return negation(self.expr(operand))
            case syntax.Prefix(_, operand):
                return arithmetic("-", integer(0), self.expr(operand))
            case syntax.Power(base, exponent):
                require(self.version >= 3, "source: format 2 has no `^`")
                return power(self.expr(base), self.constant_integer(exponent))
            case syntax.Chain(operands, operators):
                return chain(operators, [self.expr(operand) for operand in operands])
            case syntax.Conditional():
                return conditional(*map(self.expr, (written.condition, written.then, written.otherwise)))

    def name(self, name: str) -> p.Expr:
        require(name not in self.outside, f"source: `{name}` is not constant")
        meaning = self.names.get(name)
        match meaning:
            case p.Literal() | p.Local():
                return meaning
            case p.Variable():
                return read(meaning)
            case p.Def():
                return call(meaning, [])
        raise Rejected(f"source: `{name}` names no value")

    def array(self, written: syntax.Items) -> p.Expr:
        length = len(written.listed)
        if written.binder:
            length = self.constant_integer(written.binder.high) - self.constant_integer(written.binder.low) + 1
        items = self.items(written)
        return p.Array(array_of(joined(items.listed), length), reads_of_items(items), items)

    def apply(self, name: str, written: syntax.Items) -> p.Expr:
        definition = self.names.get(name)
        if isinstance(definition, p.Def):
            require(written.binder is None, f"source: `{name}` takes a list")
            return call(definition, self.items(written).listed)
        if name in ("forall", "exists"):
            return junction(name == "forall", self.items(written), quantified=True)
        if name in ("sum", "max", "min"):
            items = self.items(written)
            return p.Fold(joined(fitting(item, REAL) for item in items.listed), reads_of_items(items), name, items)
        require(name in ("abs", "sqrt", "final"), f"source: `{name}` is no function")
        require(written.binder is None and len(written.listed) == 1, f"source: `{name}` takes one argument")
        if name == "final":
            return self.final(written.listed[0])
        operand = fitting(self.expr(written.listed[0]), REAL)
        if name == "sqrt":
            require(self.version >= 3, "source: format 2 has no `sqrt`")
            return p.Sqrt(REAL, operand.reads, operand)
        return p.Abs(operand.shape, operand.reads, operand)

    def final(self, written: syntax.Expr) -> p.Expr:
        if isinstance(written, syntax.Index):
            array = self.final(written.array)
            return indexed(array, reading(self.expr(written.index), p.Role.PARAM, p.Role.GHOST, p.Role.OUTCOME))
        if self.finals is None or not isinstance(written, syntax.Name):
            raise Rejected("source: `final` takes a var, and stands only in a claim's formula")
        require(not self.has_totals, "source: a game with totals has no `final`")
        var = self.variable(written.name, p.Role.VAR)
        final = p.Final(p.Variable(f"final({var.name})", p.Role.OUTCOME, var.type), read(var))
        return read(self.finals.setdefault(var, final).variable)

    def expected(self, written: syntax.Apply) -> p.Expr:
        """`expected` or `probability`."""
        name, items = written.name, written.items
        require(self.version >= 3, f"source: format 2 has no `{name}`")
        require(items.binder is None and len(items.listed) == 1, f"source: `{name}` takes one argument")
        if self.finals is None:
            raise Rejected(f"source: `{name}` stands only in a claim's formula")
        argument = reading(replace(self, finals=None).expr(items.listed[0]), p.Role.PARAM, p.Role.GHOST, p.Role.VAR)
        value = fitting(argument, REAL) if name == "expected" else conditional(argument, integer(1), integer(0))

        named = [binder for binder in self.binders if binder.name in written.tokens]
        ranges = [(each.name, self.constant_integer(each.low), self.constant_integer(each.high)) for each in named]
        for k, low, high in reversed(ranges):
            over = p.Items([value], p.Binder(k, integer(low), integer(high)))
            value = p.Array(array_of(value.shape, high - low + 1), value.reads, over)
        type_ = Type(Shape(REAL.kind, value.shape.lengths))
        final = p.Final(p.Variable(f"{name}({' '.join(written.tokens)})", p.Role.OUTCOME, type_), value)
        result: p.Expr = read(self.finals.setdefault((name, written.tokens, *ranges), final).variable)
        for k, low, _ in ranges:
            result = indexed(result, chain(["-", "+"], [self.name(k), integer(low), integer(1)]))
        return result
