"""A program as one claim sees it: with its final values, and with numbers for cells and statements."""

from collections.abc import Iterable
from dataclasses import dataclass

from . import program as p
from .evaluator import Content, Evaluator, State, Unset
from .source.expressions import comparison, conjunction, read
from .values import Number, Type


@dataclass(frozen=True)
class Cell:
    variable: p.Variable
    # The cells of its `perm`, if it is in one.
    perm: range

    @property
    def type(self) -> Type:
        return self.variable.type


def opened(expr: p.Expr) -> list[p.Expr]:
    if isinstance(expr, p.Junction) and expr.conjunctive and not expr.quantified:
        return [operand for item in expr.items.listed for operand in opened(item)]
    return [expr]


def conjuncts(given: p.Expr) -> list[p.Expr]:
    if isinstance(given, p.Junction) and given.conjunctive and given.quantified and given.items.binder is None:
        return given.items.listed
    return opened(given)


class Game:
    def __init__(self, program: p.Program, claim: p.Claim) -> None:
        self.program = program
        self.claim = claim
        first = p.numbered(program.numbered_first) if program.numbered_first else []
        self.statements = list(dict.fromkeys([*first, *p.numbered(program.mechanism)]))

        equations = [comparison("==", read(final.variable), final.value) for final in claim.finals]
        self.post = conjunction([program.post, *equations]) if equations else program.post

        self.cells: list[Cell] = []
        self.cells_of: dict[p.Variable, range] = {}
        before, after = program.variables[: claim.variables_before], program.variables[claim.variables_before :]
        for variable in [*before, *(final.variable for final in claim.finals), *after]:
            if variable.pinned is None:
                self.add_cells(variable)
        self.parameters = self.cells_with(p.Role.PARAM, p.Role.GHOST)
        self.vars = self.cells_with(p.Role.VAR)
        self.free_starts = [cell for cell in self.vars if self.cells[cell].variable.start is None]
        self.outcomes = self.cells_with(p.Role.OUTCOME)
        self.blank: State = [Unset(cell) for cell in range(len(self.cells))]

        given = conjuncts(claim.given) if claim.given else []
        early = next((i for i, conjunct in enumerate(given) if p.Role.VAR in conjunct.reads), len(given))
        self.on_parameters = [*program.assumptions, *given[:early]]
        self.on_start = given[early:]

    def add_cells(self, variable: p.Variable) -> None:
        cells = range(len(self.cells), len(self.cells) + variable.type.shape.size)
        perm_of = {offset: cells[perm.start : perm.stop] for perm in variable.type.perms() for offset in perm}
        self.cells_of[variable] = cells
        self.cells += [Cell(variable, perm_of.get(offset, range(0))) for offset in range(len(cells))]

    def cells_with(self, *roles: p.Role) -> list[int]:
        return [number for number, cell in enumerate(self.cells) if cell.variable.role in roles]

    def at(self, state: State) -> Evaluator:
        return Evaluator(self.cells_of, state)

    def admits(self, state: State, cell: int, number: Number) -> bool:
        """Whether the number is within the type of an unset cell, given the rest of its `perm`."""
        return self.cells[cell].type.has_cell(number) and all(state[other] != number for other in self.cells[cell].perm)

    def started(self, state: State) -> State:
        """The state with the start values that the source gives."""
        evaluator = self.at(list(state))
        for variable in self.cells_of:
            if variable.start is not None:
                evaluator.assign(p.Place(variable, [], variable.type), variable.start)
        return evaluator.state


def with_cells(state: State, cells: Iterable[int], contents: Iterable[Content]) -> State:
    changed = list(state)
    for cell, content in zip(cells, contents, strict=True):
        changed[cell] = content
    return changed
