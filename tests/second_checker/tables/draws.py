"""The probabilities of a draw, and the rows after it."""

from fractions import Fraction

from .. import program as p
from ..errors import require
from ..evaluator import State
from ..game import Game
from ..values import Number, Value
from .packed import Entry, Member, Row, Worst


def probabilities(game: Game, draw: p.Move, states: list[State]) -> list[Number]:
    """Each state has one value of the menu in its place."""
    if draw.probability is None:
        return [Fraction(1, len(states))] * len(states)
    found = [game.at(state).number(draw.probability, {}) for state in states]
    require(min(found) >= 0 and sum(found) == 1, "Fault: a probability is negative, or their sum is not 1")
    return found


def mean(game: Game, weights: list[Number], ways: list[Entry]) -> Entry:
    """The entry after the one profile of a draw. Its rows stand as its bound, which only a mark lets be used."""
    sums: set[Value] = {(0,) * len(game.outcomes)}
    for weight, way in zip(weights, ways, strict=True):
        rows = [row for row in way.rows if not isinstance(row, Worst)]
        sums = {tuple(a + weight * b for a, b in zip(total, row, strict=True)) for total in sums for row in rows}
    outcomes: list[Member] = [*sorted(sums)]
    return Entry({outcome: Row(witness=0, rank=0) for outcome in outcomes}, {0: outcomes})
