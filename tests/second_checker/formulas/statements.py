"""Runs statements on terms, and follows predicates to the cuts that they lead to."""

from collections.abc import Callable
from dataclasses import dataclass

from .. import program as p
from ..derivation import After, Cut, Post, Predicate, Split
from ..game import Game
from .accounts import booked, worth_in
from .expressions import Condition, Numbers, Symbolic, picked, stored, surely, taken, typed
from .terms import FALSE, TRUE, Formula, all_, not_


@dataclass
class Run:
    state: Numbers
    defined: Formula = TRUE
    ends: Formula = TRUE

    def then(self, next_: "Run") -> "Run":
        return Run(next_.state, all_(self.defined, next_.defined), all_(self.ends, next_.ends))


@dataclass
class Target:
    """`X` of docs/formulas.md: a formula of the state at `post`, and one at each cut."""

    at_post: Callable[[Numbers], Formula]
    at_cut: Callable[[int, Numbers], Formula]


def merge_runs(c: Condition, then: Run, otherwise: Run) -> Run:
    state = picked(c, then.state, otherwise.state)
    return Run(state, surely(c, then.defined, otherwise.defined), taken(c, then.ends, otherwise.ends))


class Runner:
    def __init__(self, game: Game, rounds: dict[int, int], has_loss: bool) -> None:
        self.game = game
        self.has_loss = has_loss
        self.rounds = {statement: rounds.get(number, 0) for number, statement in enumerate(game.statements)}

    def run(self, statement: p.Statement, state: Numbers) -> Run:
        here = Symbolic(self.game, state)
        match statement:
            case p.Skip():
                return Run(state)
            case p.Assign(place, expr):
                offsets, value = here.place(place, {}), here.value(expr, {})
                defined = all_(offsets.defined, value.defined, typed(place.type, value.cells))
                return Run(stored(state, offsets, value.cells), defined)
            case p.Earn() | p.Discount():
                return Run(*booked(self.game, statement, state, self.has_loss))
            case p.Block(parts):
                run = Run(state)
                for part in parts:
                    run = run.then(self.run(part, run.state))
                return run
            case p.If(conditions, parts):
                return here.chain(conditions, {}, lambda i: self.run(parts[i], state), merge_runs)
            case p.While():
                return self.loop(statement, state, self.rounds[statement])
            case p.Choose():
                raise AssertionError("a derivation runs no `choose`")

    def loop(self, loop: p.While, state: Numbers, rounds: int) -> Run:
        c = Symbolic(self.game, state).condition(loop.condition, {})
        if rounds == 0 or c.holds is FALSE:
            return Run(state, c.defined, not_(c.holds))
        body = self.run(loop.body, state)
        return merge_runs(c, body.then(self.loop(loop, body.state, rounds - 1)), Run(state))

    def post(self, state: Numbers) -> Condition:
        return Symbolic(self.game, state).condition(self.game.post, {})

    def worth(self, predicate: Predicate, state: Numbers) -> Numbers:
        match predicate:
            case Post() | Cut():
                return worth_in(self.game, state)
            case After(statement, then):
                return self.worth(then, self.run(statement, state).state)
            case Split(statement, branches):
                here = Symbolic(self.game, state)
                return here.chain(p.conditions_of(statement), {}, lambda i: self.worth(branches[i], state), picked)

    def follow(self, predicate: Predicate, state: Numbers, target: Target, *, safely: bool) -> Formula:
        match predicate:
            case Post():
                return target.at_post(state)
            case Cut(number):
                return target.at_cut(number, state)
            case After(statement, then):
                run = self.run(statement, state)
                there = self.follow(then, run.state, target, safely=safely)
                return all_(run.defined, run.ends, there) if safely else there
            case Split(statement, branches):
                return Symbolic(self.game, state).chain(
                    p.conditions_of(statement),
                    {},
                    lambda i: self.follow(branches[i], state, target, safely=safely),
                    surely if safely else taken,
                )
