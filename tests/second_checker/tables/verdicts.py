"""What a proof and a refutation by tables must show at the start."""

from collections.abc import Iterable, Iterator

from ..cases import start_of_case, without_outcome
from ..certificate import FiniteProof, Refutation
from ..derivation import check_derivation
from ..errors import require
from ..evaluator import Content, State, read
from ..game import Game, with_cells
from ..schema import require_rising
from .listing import Listing
from .packed import Entry, Member, Unpacker, Worst
from .part import Part
from .records import check_records


def require_cells(cells: list[int], allowed: Iterable[int], what: str) -> None:
    require_rising(cells, what)
    require(set(cells) <= set(allowed), f"Dangling: {what} hold a cell that they may not")


def meeting(game: Game, start: State, members: Iterable[Member]) -> Iterator[bool]:
    """Whether each member meets the claim's formula, worked out only as far as it is asked for."""
    for member in members:
        if isinstance(member, Worst):
            yield False
        else:
            yield game.at(with_cells(start, game.outcomes, member)).holds(game.claim.formula, {})


def check_proof(game: Game, proof: FiniteProof) -> None:
    skeleton = check_derivation(game, proof.derivation, len(proof.columns))
    require_cells(proof.fixed, game.parameters, "the fixed cells")
    require_cells(proof.starts, game.free_starts, "the starts")
    for columns in proof.columns:
        require_cells(columns, {*game.vars, *game.parameters}.difference(proof.fixed), "the columns")

    listed = Listing(game, game.on_parameters, {}, game.parameters, strict=True).values(game.blank)
    states_in: dict[tuple[Content, ...], list[State]] = {}
    for value in listed:
        state = with_cells(game.blank, game.parameters, value)
        states_in.setdefault(tuple(state[cell] for cell in proof.fixed), []).append(state)

    unpackers = [Unpacker(game, packed) for packed in proof.parts]
    keys = [unpacker.cells(proof.fixed) for unpacker in unpackers]
    require(all(key in states_in for key in keys), "UnusedPart: no parameter value lies in a part")
    require_rising(keys, "the parts")
    written = dict(zip(keys, unpackers, strict=True))

    for key, states in states_in.items():
        tables = written[key].tables(proof.columns) if key in written else [{} for _ in proof.columns]
        part = Part(game, with_cells(game.blank, proof.fixed, key), proof.columns, tables)
        check_records(part, skeleton)
        for state in map(game.started, states):
            for value in Listing(game, game.on_start, {}, proof.starts, strict=True).values(state):
                start = with_cells(state, proof.starts, value)
                check_demand(game, start, part.look_up(skeleton.root, start))


def check_demand(game: Game, start: State, entry: Entry) -> None:
    bound = entry.last_bound()
    match game.claim.kind:
        case "attains":
            outcomes = Listing(game, [game.claim.formula], {}, game.outcomes, strict=False).values(start)
            require(all(outcome in entry.rows for outcome in outcomes), "OutcomeNotAttained")
        case "some":
            require(any(meeting(game, start, entry.rows)), "NoOutcomeMeetsFormula")
        case "every":
            require(bool(entry.rows), "NoEquilibriumShown")
            require(bound is not None and all(meeting(game, start, bound)), "BoundBreaksFormula")
        case _:
            require(bound is not None and not any(meeting(game, start, bound)), "BoundMeetsFormula")


def check_refutation(game: Game, refutation: Refutation) -> None:
    skeleton = check_derivation(game, refutation.derivation, len(refutation.columns))
    for columns in refutation.columns:
        require_cells(columns, game.vars, "the columns")
    case = start_of_case(game, refutation.case)
    fixed = with_cells(game.blank, game.parameters, [case[cell] for cell in game.parameters])
    part = Part(game, fixed, refutation.columns, Unpacker(game, refutation.records).tables(refutation.columns))
    check_records(part, skeleton)
    require(refutes(game, case, part.look_up(skeleton.root, without_outcome(game, case))), "NotRefuted")
    ranks = (row.rank for table in part.tables for entry in table.values() for row in entry.rows.values())
    require(not game.claim.needs_end or 0 not in ranks, "EndlessRefutation")


def refutes(game: Game, case: State, entry: Entry) -> bool:
    bound = entry.last_bound()
    match game.claim.kind:
        case "attains":
            return bound is not None and read([case[cell] for cell in game.outcomes]) not in bound
        case "some":
            return bound is not None and not any(meeting(game, case, bound))
        case "every":
            return bound == [] or not all(meeting(game, case, entry.rows))
        case _:
            return any(meeting(game, case, entry.rows))
