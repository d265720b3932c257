"""Lists the values of some unknown cells at which formulas are true."""

from collections.abc import Sequence
from dataclasses import dataclass

from .. import program as p
from ..errors import Rejected, require
from ..evaluator import Bound, Content, Fault, State, Stuck, Unset, read
from ..game import Game, with_cells
from ..values import Value
from .reading import Reading, Status


@dataclass
class Listing:
    game: Game
    formulas: list[p.Expr]
    bound: Bound
    unknown: Sequence[int]
    strict: bool

    def values(self, state: State) -> list[Value]:
        start = with_cells(state, self.unknown, map(Unset, self.unknown))
        try:
            self.evaluate(start)
        except Fault:
            raise
        except Stuck:
            pass

        found: list[Value] = []
        seen: set[tuple[Content, ...]] = set()
        waiting = [start]
        while waiting:
            state = waiting.pop()
            contents = tuple(state[cell] for cell in self.unknown)
            if contents in seen:
                continue
            seen.add(contents)
            if any(isinstance(content, Unset) for content in contents):
                waiting += self.narrowed(state)
            elif self.is_listed(state):
                found.append(read(contents))
        return sorted(found)

    def evaluate(self, state: State) -> bool:
        return all(self.game.at(state).holds(formula, self.bound) for formula in self.formulas)

    def read(self, state: State) -> tuple[Status, Reading]:
        reading = Reading(self.game, state, self.unknown, self.strict)
        return reading.conjunction([(formula, self.bound) for formula in self.formulas], True), reading

    def is_listed(self, state: State) -> bool:
        try:
            return self.evaluate(state)
        except Stuck as stuck:
            status, _ = self.read(state)
            require(status in (Status.HOLDS, Status.FAILS), str(stuck))
            return status is Status.HOLDS

    def narrowed(self, state: State) -> list[State]:
        """States with more cells set, among which lies each value that the reading does not rule out."""
        status, reading = self.read(state)
        if status is Status.FAILS:
            return []
        if reading.bindings:
            return [reading.state]
        cover = reading.smallest_cover()
        if cover is None:
            raise Rejected("Infinite: a cell has infinitely many values here")
        pairs = ((cell, number) for cell, numbers in cover.groups for number in numbers)
        return [with_cells(state, [cell], [number]) for cell, number in pairs if self.game.admits(state, cell, number)]
