"""The movers of a choice on terms, their menus, and what each agent prefers."""

from dataclasses import dataclass
from itertools import combinations, product

from .. import program as p
from ..errors import require
from ..game import Game
from .expressions import Bound, Condition, Numbers, Offsets, Symbolic, counted_from_one, possible, stored, turn, typed
from .terms import FALSE, TRUE, Formula, Number, all_, any_, at_least, constant, equal, implies, not_
from .written import leaf_of

Scores = dict[p.Expr, Number]


@dataclass
class Prescribed:
    """A prescription in the state before the choice. Without a `when`, it leaves the menu as it is."""

    when: Formula | None
    # None if `when` is false.
    value: Numbers | None
    defined: Formula

    def follows(self, move: Numbers) -> Formula:
        return TRUE if self.value is None else all_(*map(equal, move, self.value))


def prescribed(before: Symbolic, prescription: p.Prescription | None, bound: Bound) -> Prescribed:
    if prescription is None:
        return Prescribed(FALSE, None, TRUE)
    if prescription.when is None:
        value = before.value(prescription.value, bound)
        return Prescribed(None, value.cells, value.defined)
    when = before.condition(prescription.when, bound)
    if when.holds is FALSE:
        return Prescribed(FALSE, None, when.defined)
    value = before.value(prescription.value, bound)
    return Prescribed(when.holds, value.cells, all_(when.defined, implies(when.holds, value.defined)))


@dataclass
class Mover:
    move: p.Move
    bound: Bound
    agent: Number
    offsets: Offsets
    # Its places in a profile.
    part: slice
    prescribed: Prescribed

    @property
    def size(self) -> int:
        return self.move.place.type.shape.size


def apart(one: Mover, other: Mover) -> Formula:
    pairs = product(one.offsets.each.items(), other.offsets.each.items())
    clashes = [all_(c, d) for (a, c), (b, d) in pairs if a < b + other.size and b < a + one.size]
    return all_(not_(equal(one.agent, other.agent)), *map(not_, clashes))


class Choice:
    """The moves at a cut, in the state before them."""

    def __init__(self, game: Game, moves: list[p.Move], state: Numbers) -> None:
        self.game = game
        self.state = state
        self.draw = p.draw_among(moves)
        self.movers: list[Mover] = []
        # The profile `m` of `move` leaves.
        self.arbitrary: Numbers = ()
        before = Symbolic(game, state)
        demands = []
        for move in moves:
            bindings = before.bindings(move.binder, {})
            demands.append(bindings.defined)
            for bound, present in bindings.each:
                require(present is TRUE, "OutOfReach: the movers of a choice vary")
                offsets, agent = before.place(move.place, bound), before.value(move.agent, bound)
                demands += [offsets.defined, agent.defined, counted_from_one(game.program.agents, agent.cells[0])]
                places = range(len(self.arbitrary), len(self.arbitrary) + move.place.type.shape.size)
                first_cell = game.cells_of[move.place.variable].start
                self.arbitrary += tuple(leaf_of(game, "move", place, first_cell) for place in places)
                plays = prescribed(before, move.prescription, bound)
                demands.append(plays.defined)
                self.movers.append(Mover(move, bound, agent.cells[0], offsets, slice(places.start, places.stop), plays))
        demands += [apart(one, other) for one, other in combinations(self.movers, 2)]
        self.defined = all_(*demands)

    def menu(self, mover: Mover, value: Numbers) -> Condition:
        when = mover.prescribed.when
        obeys = TRUE if when is None else implies(when, mover.prescribed.follows(value))
        operands = [Condition(all_(typed(mover.move.place.type, value), obeys), TRUE)]
        if mover.move.where and operands[0].holds is not FALSE:
            moved = Symbolic(self.game, stored(self.state, mover.offsets, value))
            operands.append(moved.condition(mover.move.where, mover.bound))
        return turn(operands)

    def menus(self, profile: Numbers) -> Condition:
        menus = [self.menu(mover, profile[mover.part]) for mover in self.movers]
        return Condition(all_(*(menu.holds for menu in menus)), all_(*(menu.defined for menu in menus)))

    def playable(self, profile: Numbers) -> Formula:
        bound = (mover for mover in self.movers if mover.prescribed.when is None)
        return all_(*(mover.prescribed.follows(profile[mover.part]) for mover in bound))

    def after(self, profile: Numbers) -> Numbers:
        state = self.state
        for mover in self.movers:
            state = stored(state, mover.offsets, profile[mover.part])
        return state


def deviating(profile: Numbers, mover: Mover, value: Numbers) -> Numbers:
    return (*profile[: mover.part.start], *value, *profile[mover.part.stop :])


def good(order: p.Order, s: Scores, t: Scores) -> Formula:
    if not isinstance(order, p.CompoundOrder):
        return at_least(s[order], t[order])
    rest = TRUE
    for part in reversed(order.parts):
        rest = all_(good(part, s, t), any_(not_(good(part, t, s)), rest) if order.lexicographic else rest)
    return rest


def prefers(game: Game, agent: Number, s: Numbers, t: Numbers) -> Condition:
    alternatives, demands = [], []
    for k in possible(game.program.agents, agent):
        preference, is_k = game.program.preferences[k], equal(agent, constant(k))
        bound = {name: tuple(map(constant, value)) for name, value in preference.bound.items()}
        numbers = p.numbers_of(preference.order)
        values = [{number: Symbolic(game, state).value(number, bound) for number in numbers} for state in (s, t)]
        in_s, in_t = ({number: value.cells[0] for number, value in each.items()} for each in values)
        alternatives.append(all_(is_k, good(preference.order, in_s, in_t)))
        demands.append(implies(is_k, all_(*(value.defined for each in values for value in each.values()))))
    return Condition(any_(*alternatives), all_(*demands))
