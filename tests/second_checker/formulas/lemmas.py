"""Replays a lemma: clauses that lead from the negation of an obligation to the empty clause."""

from dataclasses import dataclass
from fractions import Fraction

from ..certificate import Tagged
from ..errors import Rejected, require
from ..schema import cited
from . import terms
from .setting import Obligation
from .terms import FALSE, ONE, ZERO, Formula, Number, all_, atom, conjuncts, not_
from .written import Written

Clause = frozenset[Formula]


@dataclass
class Inequality:
    sum: Number
    strict: bool


def inequality(f: Formula, condition: str) -> Inequality:
    if isinstance(f, terms.Atom):
        return Inequality(f.sum, strict=False)
    if isinstance(f, terms.Negation) and isinstance(f.of, terms.Atom):
        return Inequality(-f.of.sum, strict=True)
    raise Rejected(f"{condition}: a formula is no inequality")


def replay(obligation: Obligation, inferences: list[Tagged], written: Written) -> None:
    given = {*obligation.hypotheses, not_(obligation.conclusion)}
    clauses: list[Clause] = []
    for inference in inferences:
        match inference:
            case Tagged("given", (f,)):
                require(written.formula(f) in given, f"NotGiven: term {f}")
                clause = [written.formula(f)]
            case Tagged("axiom", (axiom,)):
                clause = clause_of(axiom, written)
            case Tagged("farkas", (multiples,)):
                clause = farkas([(multiplier, written.formula(f)) for multiplier, f in multiples])
            case _:
                formulas, numbers = inference.fields
                clause = [written.formula(f) for f in formulas]
                resolve(clause, [cited(clauses, number, "clause") for number in numbers])
        clauses.append(frozenset(clause) - {FALSE})
    require(not clauses[-1], "LemmaUnfinished")


def farkas(multiples: list[tuple[Fraction, Formula]]) -> list[Formula]:
    require(all(multiplier > 0 for multiplier, _ in multiples), "MultiplierNotPositive")
    inequalities = [(multiplier, inequality(f, "WrongSort")) for multiplier, f in multiples]
    total = terms.combination((multiplier, each.sum) for multiplier, each in inequalities)
    strict = any(each.strict for _, each in inequalities)
    require(not total.multiples and (total.constant <= 0 if strict else total.constant < 0), "NoContradiction")
    return [not_(f) for _, f in multiples]


def resolve(clause: list[Formula], premises: list[Clause]) -> None:
    failing = set(clause)
    for premise in premises[:-1]:
        left = premise - failing
        require(len(left) == 1, "NotForced: a cited clause forces nothing")
        failing.update(map(not_, left))
    require(premises[-1] <= failing, "NotForced: there is no conflict")


def low(t: Number, a: Number) -> Formula:
    return atom(t - a)


def high(t: Number, a: Number) -> Formula:
    return atom(a - t)


SIDES = {"low": low, "high": high}


def factor_of(t: Number) -> terms.Factor | None:
    factor = t.only_factor
    return factor if factor is not None and t is terms.of_factor(factor) else None


def clause_of(axiom: Tagged, written: Written) -> list[Formula]:
    number, formula = written.number, written.formula
    match axiom:
        case Tagged("part", (f, g)) if formula(g) in conjuncts(formula(f)):
            return [not_(formula(f)), formula(g)]
        case Tagged("whole", (f,)):
            return [formula(f), *map(not_, conjuncts(formula(f)))]
        case Tagged("branch", (t, c, side)) if isinstance(factor := factor_of(number(t)), terms.If):
            if (arm := dict(factor.arms).get(formula(c))) is not None:
                return [not_(formula(c)), SIDES[side](number(t), arm)]
        case Tagged("floor", (t, side)) if isinstance(factor := factor_of(number(t)), terms.Floor):
            return [not_(high(number(t), factor.of - ONE)) if side == "low" else high(number(t), factor.of)]
        case Tagged("range", (t, side)):
            if (end := number(t).range.low if side == "low" else number(t).range.high) is not None:
                return [SIDES[side](number(t), terms.constant(end))]
        case Tagged("reciprocal", (t, side)) if isinstance(factor := factor_of(number(t)), terms.Reciprocal):
            return [all_(low(factor.of, ZERO), high(factor.of, ZERO)), SIDES[side](factor.of * number(t), ONE)]
        case Tagged("root", (t, side)) if isinstance(factor := factor_of(number(t)), terms.Root):
            return [not_(low(factor.of, ZERO)), SIDES[side](number(t) * number(t), factor.of)]
        case Tagged("product", (f, g)):
            first, second = inequality(formula(f), "WrongAxiom"), inequality(formula(g), "WrongAxiom")
            product = first.sum * second.sum
            sign = not_(high(product, ZERO)) if first.strict and second.strict else low(product, ZERO)
            return [not_(formula(f)), not_(formula(g)), sign]
        case Tagged("square", (a,)):
            return [low(number(a) * number(a), ZERO)]
        case Tagged("scale", (a, b)):
            return [not_(low(number(a), ZERO)), not_(high(number(a), ZERO)), low(number(a) * number(b), ZERO)]
    raise Rejected(f"WrongAxiom: {axiom.tag} {list(axiom.fields)}")
