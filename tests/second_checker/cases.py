"""The one case that a refutation, a counterexample or an example names."""

from .certificate import Case
from .errors import require
from .evaluator import State
from .game import Game, with_cells


def start_of_case(game: Game, case: Case) -> State:
    """Checks that the claim covers the case. Gives its start state, which for `attains` holds the outcome."""
    attains = game.claim.kind == "attains"
    needed = {*game.parameters, *(game.outcomes if attains else [])}
    require(case.keys() <= needed.union(game.free_starts), "Dangling: a case names a cell that it may not")
    state = list(game.blank)
    for cell, number in case.items():
        require(game.admits(state, cell, number), f"Malformed: the case gives cell {cell} a value outside its type")
        state[cell] = number
    require(needed <= case.keys(), "CaseNotCovered: the case leaves out a cell")

    require(all(game.at(state).holds(each, {}) for each in game.on_parameters), "CaseNotCovered: the parameters")
    state = game.started(state)
    require(all(game.at(state).holds(each, {}) for each in game.on_start), "CaseNotCovered: the start")
    require(not attains or game.at(state).holds(game.claim.formula, {}), "CaseNotCovered: the outcome")
    return state


def without_outcome(game: Game, state: State) -> State:
    return with_cells(state, game.outcomes, [game.blank[cell] for cell in game.outcomes])
