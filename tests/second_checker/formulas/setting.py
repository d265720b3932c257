"""What all obligations of one claim share: the start state, the state `here`, and the case."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from ..certificate import SymbolicProof, Tagged
from ..derivation import Predicate, Skeleton
from ..game import Game
from ..program import Role, Variable
from ..schema import cited
from ..source.expressions import conjunction
from .accounts import first_accounts
from .expressions import Condition, Numbers, Symbolic, turn, typed
from .sizes import within_size
from .statements import Runner
from .terms import TRUE, ZERO, Formula, Number, above, all_, any_, at_least, constant
from .written import SIZE, SLACK, Scope, Written, leaf_of


@dataclass
class Obligation:
    name: Tagged
    hypotheses: list[Formula]
    conclusion: Formula


def falls(steps: Numbers, a: Numbers, b: Numbers, tie: Formula) -> Formula:
    result = tie
    for step, before, after in reversed(list(zip(steps, a, b, strict=True))):
        strictly = all_(above(step, ZERO), at_least(before - after, step), at_least(before, ZERO))
        result = any_(strictly, all_(at_least(before, after), result))
    return result


class Setting:
    def __init__(self, game: Game, proof: SymbolicProof, skeleton: Skeleton) -> None:
        self.game = game
        self.entries = proof.terms
        self.skeleton = skeleton
        fading = proof.upper.fading if proof.upper else None
        self.runner = Runner(game, proof.rounds, fading is not None and fading.loss is not None)

        constants = {cell: constant(number) for cell, number in (proof.counterexample or {}).items()}
        here = [leaf_of(game, "cell", cell) for cell in range(len(game.cells))]
        start = [constants.get(cell) or leaf_of(game, "start", cell) for cell in range(len(game.cells))]
        for cell in game.parameters:
            start[cell] = here[cell] = constants.get(cell, here[cell])
        self.here: Numbers = (*here, *first_accounts(game))
        for variable, cells in game.cells_of.items():
            if variable.start is not None:
                start[cells.start : cells.stop] = Symbolic(game, self.here).value(variable.start, {}).cells
        self.start: Numbers = (*start, *first_accounts(game))

        self.start_typed = self.typed(self.start, (each for each in game.cells_of if each.start is None))
        self.here_typed = self.typed(self.here, game.cells_of)
        self.covered = turn(self.conditions_of_case())

        self.loss = None if fading is None or fading.loss is None else self.in_case().number(fading.loss)
        self.sizes = [at_least(SIZE, size) for size in self.steps(fading.sizes)] if fading else []

    def conditions_of_case(self) -> Iterator[Condition]:
        start = Symbolic(self.game, self.start)
        yield start.condition(conjunction(self.game.on_parameters), {})
        for variable in self.game.cells_of:
            if variable.start is not None:
                value = start.value(variable.start, {})
                yield Condition(TRUE, all_(value.defined, typed(variable.type, value.cells)))
        yield start.condition(conjunction(self.game.on_start), {})

    def case(self) -> Obligation:
        return Obligation(Tagged("case"), [self.start_typed], self.covered.defined)

    def obligation(self, name: Tagged, hypotheses: list[Formula], conclusion: Formula) -> Obligation:
        return Obligation(name, [self.start_typed, self.covered.holds, *self.sizes, *hypotheses], conclusion)

    def typed(self, state: Numbers, variables: Iterable[Variable]) -> Formula:
        return all_(*(typed(each.type, [state[cell] for cell in self.game.cells_of[each]]) for each in variables))

    def outcome_typed(self, state: Numbers) -> Formula:
        return self.typed(state, (each for each in self.game.cells_of if each.role is Role.OUTCOME))

    def outcome(self, state: Numbers) -> Numbers:
        return tuple(state[cell] for cell in self.game.outcomes)

    def as_worth(self, predicate: Predicate, state: Numbers) -> Numbers:
        """A state whose outcome an agent compares with that of `here`."""
        if not self.game.program.has_totals:
            return state
        return self.with_outcome(self.here, self.runner.worth(predicate, state))

    def bounded(self, numbers: Iterable[Number]) -> Formula:
        return TRUE if self.loss is None else within_size(numbers)

    def with_outcome(self, state: Numbers, outcome: Numbers) -> Numbers:
        changed = dict(zip(self.game.outcomes, outcome, strict=True))
        return tuple(changed.get(cell, number) for cell, number in enumerate(state))

    def claimed(self, state: Numbers) -> Condition:
        return Symbolic(self.game, state).condition(self.game.claim.formula, {})

    def steps(self, written: list[int]) -> Numbers:
        return self.in_case().numbers(written, len(written))

    def in_case(self, slack: Number | None = None) -> Written:
        return Written(self.entries, Scope(self.game, self.start, slack=slack))

    def in_state(self, state: Numbers) -> Written:
        return Written(self.entries, Scope(self.game, self.start, state))

    def in_e_state(
        self, state: Numbers, profile: Numbers = (), probes_before: int = 0, slack: Number | None = None
    ) -> Written:
        return Written(self.entries, Scope(self.game, self.start, state, True, profile, probes_before, slack))

    def in_lemmas(self) -> Written:
        def scope(leaf: Tagged) -> Number:
            if leaf.tag in ("slack", "size"):
                return SLACK if leaf.tag == "slack" else SIZE
            if leaf.tag in ("start", "cell"):
                state = self.start if leaf.tag == "start" else self.here
                return cited(list(state[: len(self.game.cells)]), leaf.fields[0], "cell")
            return leaf_of(self.game, leaf.tag, *leaf.fields)

        return Written(self.entries, scope)
