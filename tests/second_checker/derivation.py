"""The Hoare rules, as "The derivation" in docs/tables.md has them. What remains of a derivation is its cuts."""

from __future__ import annotations

from dataclasses import dataclass

from . import program as p
from .certificate import Derivation, Step, Tagged
from .errors import Rejected, require
from .game import Game
from .schema import cited

# Predicates are equal only if they are the same entry of the certificate.


@dataclass(eq=False)
class Post:
    pass


@dataclass(eq=False)
class Cut:
    number: int


@dataclass(eq=False)
class After:
    statement: p.Statement
    then: Predicate


@dataclass(eq=False)
class Split:
    statement: p.Statement
    branches: list[Predicate]


Predicate = Post | Cut | After | Split


@dataclass
class Triple:
    pre: Predicate
    statement: p.Statement
    post: Predicate


@dataclass
class Justification:
    """The moves that are made at a cut, and the predicate after them."""

    moves: list[p.Move]
    next: Predicate


@dataclass
class Skeleton:
    root: Predicate
    cuts: list[Justification]
    has_loops: bool


APPLIES_TO = {
    "skip": p.Skip,
    "assignment": p.Assign,
    "run": object,
    "choice": p.Choose,
    "composition": p.Block,
    "if": p.If,
    "while": p.While,
    "consequence": object,
}


def check_derivation(game: Game, derivation: Derivation, cuts: int) -> Skeleton:
    predicates: list[Predicate] = []
    for written in derivation.predicates:
        predicates.append(read_predicate(game, written, predicates, cuts))

    triples: list[Triple] = []
    justified: dict[int, Justification] = {}
    for step in derivation.steps:
        pre, post = cited(predicates, step.pre, "predicate"), cited(predicates, step.post, "predicate")
        triple = Triple(pre, cited(game.statements, step.statement, "statement"), post)
        premises = [cited(triples, premise, "step") for premise in step.premises]
        check_step(step, triple, premises)
        if step.rule in ("choice", "consequence"):
            assert isinstance(pre, Cut)
            require(pre.number not in justified, f"CutUnjustified: cut {pre.number} is justified twice")
            justified[pre.number] = justification(triple, premises)
        triples.append(triple)

    require(len(justified) == cuts, "CutUnjustified: a cut is justified by no step")
    last = triples[-1]
    require(last.statement is game.program.mechanism and isinstance(last.post, Post), "WrongConclusion")
    has_loops = any(step.rule == "while" for step in derivation.steps)
    return Skeleton(last.pre, [justified[number] for number in range(cuts)], has_loops)


def read_predicate(game: Game, written: Tagged, earlier: list[Predicate], cuts: int) -> Predicate:
    match written:
        case Tagged("cut", (number,)):
            require(number < cuts, f"Dangling: there is no cut {number}")
            return Cut(number)
        case Tagged("after", (number, then)):
            statement = cited(game.statements, number, "statement")
            require(not p.chooses(statement), f"Dangling: statement {number} holds a `choose`")
            return After(statement, cited(earlier, then, "predicate"))
        case Tagged("split", (number, branches)):
            statement = cited(game.statements, number, "statement")
            require(len(branches) == len(p.conditions_of(statement)) + 1, "Dangling: a split has the wrong length")
            return Split(statement, [cited(earlier, branch, "predicate") for branch in branches])
    return Post()


def check_step(step: Step, triple: Triple, premises: list[Triple]) -> None:
    require(isinstance(triple.statement, APPLIES_TO[step.rule]), f"WrongRule: {step.rule} at {step.statement}")
    about: list[p.Statement] = []
    if step.rule in ("composition", "if", "while"):
        about = p.parts_of(triple.statement)
    elif step.rule == "consequence":
        about = [triple.statement]
    require([premise.statement for premise in premises] == about, f"WrongPremises: {step.rule} at {step.statement}")
    require(predicates_fit(step.rule, triple, premises), f"WrongPredicates: {step.rule} at {step.statement}")


def predicates_fit(rule: str, triple: Triple, premises: list[Triple]) -> bool:
    pre, statement, post = triple.pre, triple.statement, triple.post
    pres, posts = [premise.pre for premise in premises], [premise.post for premise in premises]
    match rule:
        case "skip":
            return pre is post
        case "assignment" | "run":
            return isinstance(pre, After) and pre.statement is statement and pre.then is post
        case "choice":
            return isinstance(pre, Cut)
        case "composition":
            return [pre, *posts] == [*pres, post]
        case "if":
            splits = isinstance(pre, Split) and pre.statement is statement and pre.branches == pres
            return splits and all(each is post for each in posts)
        case "while":
            splits = isinstance(pre, Split) and pre.statement is statement and pre.branches == [*pres, post]
            return splits and posts == [pre]
        case "consequence":
            return isinstance(pre, Cut) and posts == [post]
    raise Rejected(f"Malformed: there is no rule {rule}")


def justification(triple: Triple, premises: list[Triple]) -> Justification:
    if premises:
        return Justification([], premises[0].pre)
    assert isinstance(triple.statement, p.Choose)
    return Justification(triple.statement.moves, triple.post)
