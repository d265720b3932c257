"""The movers at a record, their profiles, and what each agent prefers."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

from .. import program as p
from ..derivation import Justification
from ..errors import require
from ..evaluator import Bound, State
from ..game import Game, with_cells
from ..values import Number, Value
from .draws import mean, probabilities
from .listing import Listing
from .packed import Member, Worst
from .part import Part

Profile = tuple[Value, ...]
Scores = dict[p.Expr, Number]


@dataclass
class Mover:
    agent: int
    cells: range
    menu: list[Value]
    # The one value of the menu that may be played, if there is such a prescription.
    prescribed: Value | None


def prescribed_value(game: Game, move: p.Move, bound: Bound, cells: range, state: State) -> Value | None:
    """None unless a prescription applies."""
    prescription, before = move.prescription, game.at(state)
    if prescription is None or (prescription.when and not before.holds(prescription.when, bound)):
        return None
    value = before.value(prescription.value, bound)
    require(move.place.type.has(value), "Fault: a strategy's move is outside its type")
    offered = move.where is None or game.at(with_cells(state, cells, value)).holds(move.where, bound)
    require(offered, "Fault: a strategy's move is not in the menu")
    return value


def movers_of(game: Game, moves: list[p.Move], state: State) -> list[Mover]:
    evaluator = game.at(state)
    movers: list[Mover] = []
    for move in moves:
        for bound in evaluator.bindings(move.binder, {}):
            cells = evaluator.place(move.place, bound)
            agent = int(evaluator.number(move.agent, bound))
            require(1 <= agent <= game.program.agents, f"Fault: there is no agent {agent}")
            for other in movers:
                require(other.agent != agent and set(cells).isdisjoint(other.cells), "Fault: two moves clash")
            prescribed = prescribed_value(game, move, bound, cells, state)
            if prescribed is not None and move.prescription and move.prescription.when:
                menu = [prescribed]
            else:
                menu = Listing(game, [move.where] if move.where else [], bound, cells, strict=True).values(state)
            require(bool(menu), "Fault: a menu is empty")
            movers.append(Mover(agent, cells, menu, prescribed))
    return movers


def at_least_as_good(order: p.Order, one: Scores, other: Scores) -> bool:
    if not isinstance(order, p.CompoundOrder):
        return one[order] >= other[order]
    for part in order.parts:
        if not at_least_as_good(part, one, other):
            return False
        if order.lexicographic and not at_least_as_good(part, other, one):
            return True
    return True


class Choice:
    """What is at stake in the state of one record. A draw has no mover and one profile."""

    def __init__(self, part: Part, cut: Justification, state: State) -> None:
        self.game = part.game
        self.state = state
        self.movers = movers_of(self.game, cut.moves, state)
        self.profiles: list[Profile] = list(product(*(mover.menu for mover in self.movers)))
        cells = [cell for mover in self.movers for cell in mover.cells]
        states = [with_cells(state, cells, sum(profile, ())) for profile in self.profiles]
        # The entry after each way.
        self.ways = [part.look_up(cut.next, each) for each in states]
        draw = p.draw_among(cut.moves)
        self.probabilities = probabilities(self.game, draw, states) if draw else None
        if self.probabilities is None:
            self.after = dict(zip(self.profiles, self.ways, strict=True))
        else:
            self.movers, self.profiles = [], [()]
            self.after = {(): mean(self.game, self.probabilities, self.ways)}

    def may_be_played(self, profile: Profile) -> bool:
        return all(mover.prescribed in (None, value) for mover, value in zip(self.movers, profile, strict=True))

    def deviations(self, profile: Profile) -> Iterator[tuple[int, Profile]]:
        """Each deviation, with the agent that makes it."""
        for place, mover in enumerate(self.movers):
            for value in mover.menu:
                if value != profile[place]:
                    yield mover.agent, (*profile[:place], value, *profile[place + 1 :])

    def scores(self, agent: int, outcome: Value) -> Scores:
        preference = self.game.program.preferences[agent]
        evaluator = self.game.at(with_cells(self.state, self.game.outcomes, outcome))
        return {number: evaluator.number(number, preference.bound) for number in p.numbers_of(preference.order)}

    def deters(self, members: list[Member], agent: int, played: Member) -> bool:
        """Evaluates the order at every member, so that it is stuck if it is at any."""
        outcomes = [member for member in members if not isinstance(member, Worst)]
        if agent <= self.game.program.careless or len(outcomes) < len(members):
            return True
        threats = [self.scores(agent, outcome) for outcome in outcomes]
        if isinstance(played, Worst):
            return False
        order, scores = self.game.program.preferences[agent].order, self.scores(agent, played)
        return any(at_least_as_good(order, scores, threat) for threat in threats)
