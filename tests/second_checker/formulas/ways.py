"""The ways on from the start, a choice or a draw, and the mean of what their outcomes are worth."""

from collections.abc import Callable
from dataclasses import dataclass

from ..certificate import Reach
from ..derivation import Predicate
from .choices import Choice
from .expressions import Numbers, Symbolic, compare
from .setting import Setting
from .terms import ONE, TRUE, ZERO, Formula, Number, all_, any_, at_least, equal, if_, implies, not_


@dataclass
class Way:
    state: Numbers
    present: Formula = TRUE
    weight: Number = ONE
    # At a draw, the value that is drawn, and `D` of the `with`.
    value: Numbers = ()
    defined: Formula = TRUE


def only_way(state: Numbers) -> list[Way]:
    return [Way(state)]


def ways_of_draw(setting: Setting, choice: Choice, reach: Reach) -> list[Way]:
    [mover] = choice.movers
    ways: list[Way] = []
    for written in reach.draws:
        value = setting.in_state(setting.here).numbers(written, mover.size)
        new = [not_(compare("==", earlier.value, value)) for earlier in ways]
        way = Way(choice.after(value), all_(choice.menu(mover, value).holds, *new), value=value)
        if mover.move.probability:
            probability = Symbolic(setting.game, way.state).value(mover.move.probability, {})
            [way.weight], way.defined = probability.cells, probability.defined
        ways.append(way)
    return ways


def covers_draw(choice: Choice, ways: list[Way]) -> Formula:
    """That the ways are the whole menu, and that a `with` gives probabilities."""
    m = choice.arbitrary
    listed = implies(choice.menus(m).holds, any_(*(compare("==", m, way.value) for way in ways)))
    if choice.movers[0].move.probability is None:
        return listed
    signs = [implies(way.present, all_(way.defined, at_least(way.weight, ZERO))) for way in ways]
    return all_(listed, *signs, equal(sum((if_(way.present, way.weight, ZERO) for way in ways), ZERO), ONE))


def mean(
    setting: Setting,
    outcome: Numbers,
    predicate: Predicate,
    ways: list[Way],
    onward: list[Numbers],
    goes_on: Callable[[Numbers], Formula],
) -> Formula:
    """`mean` of docs/totals.md, and that `goes_on` holds of each present way's state, with its outcome in `onward`."""
    totals, demands = [ZERO] * len(outcome), []
    for way, there in zip(ways, onward, strict=True):
        state = setting.with_outcome(way.state, there)
        for cell, worth in enumerate(setting.runner.worth(predicate, state)):
            totals[cell] += if_(way.present, way.weight * (worth - outcome[cell]), ZERO)
        demands.append(implies(way.present, goes_on(state)))
    return all_(*(equal(total, ZERO) for total in totals), *demands)
