"""The grammar, with one method for each of its rules."""

from collections.abc import Callable
from typing import NoReturn, TypeVar

from ..errors import Rejected
from . import syntax
from .tokens import RESERVED, Token, tokens

T = TypeVar("T")
COMPARISONS = ("==", "!=", "<", "<=", ">", ">=")


def parse_file(source: str) -> list[syntax.Declaration]:
    parser = Parser(source)
    declarations = []
    while parser.next.kind != "end":
        declarations.append(parser.declaration())
    return declarations


def parse_setting(source: str) -> syntax.Expr:
    parser = Parser(source)
    value = parser.expr()
    if parser.next.kind != "end":
        parser.fail("the end of the setting")
    return value


class Parser:
    def __init__(self, source: str) -> None:
        self.tokens = tokens(source)
        self.position = 0

    @property
    def next(self) -> Token:
        return self.tokens[self.position]

    def fail(self, expected: str) -> NoReturn:
        raise Rejected(f"source, line {self.next.line}: expected {expected}, found {self.next.text!r}")

    def take(self) -> str:
        self.position += 1
        return self.tokens[self.position - 1].text

    def accept(self, text: str) -> bool:
        return self.next.text == text and bool(self.take())

    def expect(self, *texts: str) -> str:
        return self.take() if self.next.text in texts else self.fail(" or ".join(texts))

    def word(self) -> str:
        return self.take() if self.next.kind == "word" else self.fail("a word")

    def name(self) -> str:
        return self.fail("a name") if self.next.text in RESERVED else self.word()

    def commas(self, rule: Callable[[], T]) -> list[T]:
        found = [rule()]
        while self.accept(","):
            found.append(rule())
        return found

    def before(self, rule: Callable[[], T], closing: str) -> T:
        found = rule()
        self.expect(closing)
        return found

    def with_tokens(self, rule: Callable[[], T]) -> tuple[T, tuple[str, ...]]:
        start = self.position
        return rule(), tuple(token.text for token in self.tokens[start : self.position])

    def names(self) -> list[str]:
        return self.commas(self.name)

    def declaration(self) -> syntax.Declaration:
        if self.accept("enum"):
            enum = syntax.Enum(self.before(self.name, "{"), self.before(self.names, "}"))
            self.accept(";")
            return enum
        if self.accept("mechanism"):
            self.word()
            return syntax.Mechanism(self.block())
        if self.accept("strategy"):
            return self.strategy()
        return self.before(self.simple_declaration, ";")

    def simple_declaration(self) -> syntax.Declaration:
        if self.accept("agents"):
            return syntax.Agents(self.before(self.names, "}") if self.accept("{") else self.expr())
        if self.accept("const"):
            return syntax.Const(self.before(self.name, "="), self.expr())
        if self.next.text in ("param", "ghost", "outcome", "var"):
            keyword = self.take()
            if keyword == "ghost":
                self.expect("param")
            names, type_ = self.before(self.names, ":"), self.type()
            return syntax.Variables(
                keyword, names, type_, self.expr() if keyword == "var" and self.accept("=") else None
            )
        if self.accept("assume"):
            return syntax.Assume(self.expr())
        if self.accept("def"):
            name = self.name()
            arguments = self.before(lambda: self.commas(self.argument), ")") if self.accept("(") else []
            self.expect("=")
            return syntax.Def(name, arguments, self.expr())
        if self.accept("prefer"):
            return syntax.Prefer(self.before(self.expr, "by"), self.expr(), self.binder())
        if self.accept("endless"):
            return syntax.Endless(self.expect("any", "worst") == "worst")
        if self.accept("post"):
            return syntax.Post(self.expr())
        if self.accept("claim"):
            return self.claim()
        self.fail("a declaration")

    def strategy(self) -> syntax.Strategy:
        strategy = syntax.Strategy(self.before(self.word, "{"), [])
        while not self.accept("}"):
            strategy.rules.append(syntax.Rule(self.before(self.place, "="), self.expr(), self.before(self.binder, ";")))
        self.accept(";")
        return strategy

    def claim(self) -> syntax.Claim:
        name = self.before(self.word, ":")
        given = self.expr() if self.accept("given") else None
        kind = self.expect("attains", "some", "every", "no", "equilibrium", "obviously", "dominant", "playing")
        if kind in ("attains", "some", "every", "no"):
            return syntax.Claim(name, given, kind, self.expr())
        if kind == "obviously":
            self.expect("dominant")
        subject = syntax.Subject(self.word(), [])
        subject.excepted = kind == "playing" and self.accept("except")
        if subject.excepted or (kind != "equilibrium" and self.accept("by")):
            subject.agents = self.commas(self.expr)
        if kind != "playing":
            return syntax.Claim(name, given, kind, syntax.Constant("true"), subject)
        self.expect("yields")
        return syntax.Claim(name, given, kind, self.expr(), subject)

    def argument(self) -> tuple[str, syntax.Type]:
        return self.before(self.name, ":"), self.type()

    def type(self) -> syntax.Type:
        if self.accept("["):
            return syntax.ArrayType(self.before(self.type, ";"), self.before(self.expr, "]"))
        start = self.position
        low = self.sum()
        if self.accept(".."):
            return syntax.RangeType(low, self.sum())
        self.position = start
        name = self.name()
        if name == "perm" and self.accept("("):
            return syntax.PermType(self.before(self.expr, ")"))
        return syntax.Name(name)

    def block(self) -> syntax.Block:
        self.expect("{")
        statements = []
        while not self.accept("}"):
            statements.append(self.statement())
        return syntax.Block(statements)

    def statement(self) -> syntax.Statement:
        if self.accept("if"):
            return self.if_statement()
        if self.accept("while"):
            condition = self.expr()
            hints = []
            while self.next.text in ("invariant", "decreases"):
                hints.append((self.take(), self.expr()))
            return syntax.While(condition, hints, self.block())
        if self.accept("choose"):
            return syntax.Choose(self.before(lambda: self.commas(self.move), ";"))
        if self.next.text == "skip" and self.tokens[self.position + 1].text == ";":
            self.position += 2
            return syntax.Skip()
        if self.next.text in ("earn", "discount") and self.tokens[self.position + 1].kind == "word":
            return self.before(self.earn if self.take() == "earn" else self.discount, ";")
        if self.next.text == "for":
            self.fail("a statement")
        return syntax.Assign(self.before(self.place, ":="), self.before(self.expr, ";"))

    def if_statement(self) -> syntax.If:
        conditions, branches = [self.expr()], [self.block()]
        while self.accept("else"):
            if not self.accept("if"):
                return syntax.If(conditions, [*branches, self.block()])
            conditions.append(self.expr())
            branches.append(self.block())
        return syntax.If(conditions, [*branches, syntax.Block([])])

    def move(self) -> syntax.Move:
        place, agent = self.before(self.place, "by"), self.expr()
        parts: dict[str, syntax.Expr] = {}
        while self.next.text in ("where", "with") and self.next.text not in parts:
            keyword = self.take()
            parts[keyword] = self.expr()
        return syntax.Move(place, agent, parts.get("where"), parts.get("with"), self.binder())

    def earn(self) -> syntax.Statement:
        return syntax.Earn(self.commas(self.earning))

    def earning(self) -> syntax.Clause:
        place, sign = self.place(), self.before(lambda: self.expect("+", "-"), "=")
        value, written = self.with_tokens(self.expr)
        return syntax.Clause(place, syntax.Prefix("-", value) if sign == "-" else value, written, self.binder())

    def discount(self) -> syntax.Statement:
        if self.accept("by"):
            return syntax.Discount([syntax.Clause(None, *self.with_tokens(self.expr), None)])
        return syntax.Discount(self.commas(self.discounted))

    def discounted(self) -> syntax.Clause:
        return syntax.Clause(self.before(self.place, "by"), *self.with_tokens(self.expr), self.binder())

    def place(self) -> syntax.Place:
        place = syntax.Place(self.name(), [])
        while self.accept("["):
            place.indices.append(self.before(self.expr, "]"))
        return place

    def chain(self, rule: Callable[[], syntax.Expr], *operators: str) -> syntax.Expr:
        chain = syntax.Chain([rule()], [])
        while self.next.text in operators:
            chain.operators.append(self.take())
            chain.operands.append(rule())
        return chain if chain.operators else chain.operands[0]

    def expr(self) -> syntax.Expr:
        return self.chain(self.disjunction, "->")

    def disjunction(self) -> syntax.Expr:
        return self.chain(self.conjunction, "||")

    def conjunction(self) -> syntax.Expr:
        return self.chain(self.negation, "&&")

    def negation(self) -> syntax.Expr:
        return syntax.Prefix("!", self.negation()) if self.accept("!") else self.chain(self.sum, *COMPARISONS)

    def sum(self) -> syntax.Expr:
        return self.chain(self.product, "+", "-")

    def product(self) -> syntax.Expr:
        return self.chain(self.unary, "*", "/", "div", "mod")

    def unary(self) -> syntax.Expr:
        if self.accept("-"):
            return syntax.Prefix("-", self.unary())
        found = self.atom()
        while self.accept("["):
            found = syntax.Index(found, self.before(self.expr, "]"))
        return syntax.Power(found, self.unary()) if self.accept("^") else found

    def atom(self) -> syntax.Expr:
        if self.next.kind == "number" or self.next.text in ("true", "false"):
            return syntax.Constant(self.take())
        if self.accept("("):
            return self.before(self.expr, ")")
        if self.accept("["):
            return syntax.Array(self.before(self.items, "]"))
        if self.accept("if"):
            return syntax.Conditional(self.before(self.expr, "then"), self.before(self.expr, "else"), self.expr())
        name = self.name()
        if self.accept("("):
            return syntax.Apply(name, *self.before(lambda: self.with_tokens(self.items), ")"))
        return syntax.Name(name)

    def items(self) -> syntax.Items:
        listed = self.commas(self.expr)
        return syntax.Items(listed, self.binder() if len(listed) == 1 else None)

    def binder(self) -> syntax.Binder | None:
        if not self.accept("for"):
            return None
        return syntax.Binder(self.before(self.name, "in"), self.before(self.sum, ".."), self.sum())
