"""Whether a source has totals, and what that makes of its outcome variables and its `post`."""

from collections.abc import Container, Iterator

from .. import program as p
from ..errors import require
from ..values import REAL, Kind, Shape, Type
from . import syntax
from .expressions import Scope, comparison, conjunction, indexed, integer, read

CHANCE = "chance"


def is_draw(move: syntax.Move, known: Container[str]) -> bool:
    is_bound = move.binder is not None and move.binder.name == CHANCE
    return move.agent == syntax.Name(CHANCE) and CHANCE not in known and not is_bound


def names_of(declaration: syntax.Declaration) -> list[str]:
    match declaration:
        case syntax.Agents(list() as names) | syntax.Variables(names=names):
            return names
        case syntax.Enum(name, values):
            return [name, *values]
        case syntax.Const(name) | syntax.Def(name):
            return [name]
    return []


def uses_totals(statement: syntax.Statement, known: Container[str]) -> bool:
    match statement:
        case syntax.Choose(moves):
            return any(is_draw(move, known) for move in moves)
        case syntax.Block(parts):
            return any(uses_totals(part, known) for part in parts)
        case syntax.If(_, branches):
            return any(uses_totals(branch, known) for branch in branches)
        case syntax.While():
            return uses_totals(statement.body, known)
    return isinstance(statement, syntax.Earn | syntax.Discount)


def has_totals(file: list[syntax.Declaration]) -> bool:
    """This is told before any name is resolved, since the shapes of the outcome variables depend on it."""
    known: set[str] = set()
    for declaration in file:
        if isinstance(declaration, syntax.Mechanism):
            return uses_totals(declaration.body, known)
        known.update(names_of(declaration))
    return False


def real_type(scope: Scope, written: syntax.Type) -> Type:
    """The type of an outcome variable that is declared with this one."""
    declared = scope.type(written)
    while isinstance(written, syntax.ArrayType):
        written = written.element
    is_enum = isinstance(written, syntax.Name) and written.name in scope.names
    is_number = not is_enum and not declared.perm and declared.shape.kind is not Kind.TRUTH
    require(is_number, "source: with totals, an outcome is a number")
    return Type(Shape(Kind.REAL, declared.shape.lengths))


def cells_of(expr: p.Expr) -> Iterator[p.Expr]:
    if not expr.shape.lengths:
        yield expr
        return
    for index in range(1, expr.shape.lengths[0] + 1):
        yield from cells_of(indexed(expr, integer(index)))


def within(cell: p.Expr, declared: Type) -> Iterator[p.Expr]:
    if declared.low is not None:
        yield comparison("<=", integer(declared.low), cell)
    if declared.high is not None:
        yield comparison("<=", cell, integer(declared.high))
    if declared.integral:
        # No source can write `div` of a real.
        yield comparison("==", p.Arithmetic(REAL, cell.reads, "div", cell, integer(1)), cell)


def post_with_totals(post: p.Expr | None, outcomes: dict[p.Variable, Type]) -> p.Expr:
    cells = [(cell, declared) for variable, declared in outcomes.items() for cell in cells_of(read(variable))]
    if post is None:
        return conjunction([comparison("==", cell, integer(0)) for cell, _ in cells])
    return conjunction([post, *(each for cell, declared in cells for each in within(cell, declared))])
