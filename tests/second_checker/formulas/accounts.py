"""Accounts on terms. After its cells, a state holds what each outcome cell has earned, and then each factor."""

from .. import program as p
from ..errors import require
from ..game import Game
from .expressions import Numbers, Symbolic
from .sizes import within_size
from .terms import ONE, TRUE, ZERO, Formula, above, all_, at_least, if_


def first_accounts(game: Game) -> Numbers:
    """A game without totals keeps none."""
    count = len(game.outcomes) if game.program.has_totals else 0
    return (ZERO,) * count + (ONE,) * count


def earned_in(game: Game, state: Numbers) -> Numbers:
    return state[len(game.cells) :][: len(game.outcomes)]


def factors_in(game: Game, state: Numbers) -> Numbers:
    return state[len(game.cells) + len(game.outcomes) :]


def worth_in(game: Game, state: Numbers) -> Numbers:
    accounts = zip(game.outcomes, earned_in(game, state), factors_in(game, state), strict=True)
    return tuple(earned + factor * state[cell] for cell, earned, factor in accounts)


def booked(game: Game, statement: p.Earn | p.Discount, state: Numbers, has_loss: bool) -> tuple[Numbers, Formula]:
    """The state after the statement, and its `D`."""
    here = Symbolic(game, state)
    earned = dict(zip(game.outcomes, earned_in(game, state), strict=True))
    factors = dict(zip(game.outcomes, factors_in(game, state), strict=True))
    demands = []
    for clause in statement.clauses:
        bindings = here.bindings(clause.binder, {})
        demands.append(bindings.defined)
        for bound, present in bindings.each:
            require(present is TRUE, "OutOfReach: the items of a clause vary")
            offsets, value = here.place(clause.place, bound), here.value(clause.value, bound)
            demands += [offsets.defined, value.defined]
            if isinstance(statement, p.Earn):
                if has_loss:
                    demands.append(within_size(value.cells))
                for offset, c in offsets.each.items():
                    for cell, amount in enumerate(value.cells, offset):
                        earned[cell] = if_(c, earned[cell] + factors[cell] * amount, earned[cell])
            else:
                [d] = value.cells
                demands += [above(d, ZERO), at_least(ONE, d)]
                for offset, c in offsets.each.items():
                    for cell in range(offset, offset + clause.place.type.shape.size):
                        factors[cell] = if_(c, factors[cell] * d, factors[cell])
    return (*state[: len(game.cells)], *earned.values(), *factors.values()), all_(*demands)
