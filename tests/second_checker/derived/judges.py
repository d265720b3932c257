"""The judges of a claim of dominance, whose total orders together make up each agent's order."""

from dataclasses import dataclass

from .. import program as p

# A number of an order is told by its position, which is the way down to it: a constant is one node wherever it stands.
Position = tuple[int, ...]


@dataclass
class Judge:
    agent: int
    # What it compares, the most important first.
    numbers: list[p.Expr]


def numbers_in(order: p.Order, at: Position, first: Position | None) -> dict[Position, p.Expr]:
    """From the left, but each `all` starts with the part that holds the number at `first`."""
    if not isinstance(order, p.CompoundOrder):
        return {at: order}
    parts = [((*at, place), part) for place, part in enumerate(order.parts)]
    if first is not None and not order.lexicographic:
        parts.sort(key=lambda part: part[0] != first[: len(at) + 1])
    return {position: number for inner, part in parts for position, number in numbers_in(part, inner, first).items()}


def judges_of(program: p.Program) -> list[Judge]:
    judges = []
    for agent in range(1, program.agents + 1):
        order = program.preferences[agent].order
        lists = [numbers_in(order, (), first) for first in numbers_in(order, (), None)]
        distinct = {tuple(numbers): [*numbers.values()] for numbers in lists}
        judges += [Judge(agent, numbers) for numbers in distinct.values()]
    return judges
