"""Prints the seconds that another solver's solving call takes, or exits with 3 if it is not installed."""

import importlib
import itertools
import sys
import time
from collections.abc import Callable

BIDS = 41
VALUES = (30, 20, 10)


def open_spiel() -> Callable[[], bool]:
    game = importlib.import_module("pyspiel").load_game("tic_tac_toe")
    algorithm = importlib.import_module("open_spiel.python.algorithms.value_iteration")
    start = str(game.new_initial_state())
    return lambda: bool(algorithm.value_iteration(game, -1, 0.01)[start] == 0)


def open_spiel_pig() -> Callable[[], bool]:
    game = importlib.import_module("pyspiel").load_game("pig", {"winscore": 20})
    algorithm = importlib.import_module("open_spiel.python.algorithms.value_iteration")
    start = str(game.new_initial_state())
    return lambda: bool(algorithm.value_iteration(game, -1, 0.001, cyclic_game=True)[start] > 0)


def gambit() -> Callable[[], bool]:
    pygambit, numpy = importlib.import_module("pygambit"), importlib.import_module("numpy")
    payoffs = numpy.zeros((len(VALUES),) + (BIDS,) * len(VALUES), dtype=int)
    for bids in itertools.product(range(BIDS), repeat=len(VALUES)):
        winner = bids.index(max(bids))
        payoffs[(winner, *bids)] = VALUES[winner] - sorted(bids)[-2]
    game = pygambit.Game.from_arrays(*payoffs)
    return lambda: len(pygambit.nash.enumpure_solve(game).equilibria) > 0


def main() -> int:
    try:
        solve = {"open_spiel": open_spiel, "open_spiel_pig": open_spiel_pig, "gambit": gambit}[sys.argv[1]]()
    except ImportError:
        return 3
    started = time.perf_counter()
    right = solve()
    print(time.perf_counter() - started)
    return 0 if right else 1


if __name__ == "__main__":
    sys.exit(main())
