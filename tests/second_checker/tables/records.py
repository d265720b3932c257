"""Checks the rows and the bounds of each record."""

from ..derivation import Skeleton
from ..errors import Rejected, require
from ..evaluator import Stuck
from ..game import Game, with_cells
from .fading import check_fading, check_mark
from .listing import Listing
from .packed import Entry, Mark, Member, Row, Worst
from .part import Part
from .profiles import Choice, Profile


def check_records(part: Part, skeleton: Skeleton) -> None:
    for cut, columns, table in zip(skeleton.cuts, part.columns, part.tables, strict=True):
        for state, entry in table.items():
            choice = Choice(part, cut, with_cells(part.fixed, columns, state))
            for played, row in entry.rows.items():
                check_row(choice, played, row)
            if part.game.program.has_totals:
                check_totals(choice, entry)
            else:
                for stage, bound in entry.bounds.items():
                    check_bound(choice, stage, bound)


def check_totals(choice: Choice, entry: Entry) -> None:
    check_fading(choice, entry)
    if entry.mark is not Mark.SOME:
        check_mark(choice, entry)
        # The rows after each profile are its bound of stage 0, and so the earlier bound.
        check_bound(choice, 1, list(entry.rows))


def check_row(choice: Choice, played: Member, row: Row) -> None:
    require(all(entry.rows for entry in choice.after.values()), "ProfileWithoutOutcome")
    require(row.witness < len(choice.profiles), "WitnessOutsideMenu")
    witness = choice.profiles[row.witness]
    require(choice.may_be_played(witness), "WitnessNotPrescribed")
    require(played in choice.after[witness].rows, "WitnessMissesOutcome")
    if not isinstance(played, Worst):
        # An order must not be stuck here, even that of a mover with no deviation.
        for mover in choice.movers:
            choice.scores(mover.agent, played)
    for agent, deviation in choice.deviations(witness):
        require(choice.deters(list(choice.after[deviation].rows), agent, played), "DeviationPays")
    require(row.rank == 0 or 0 < choice.after[witness].rows[played].rank < row.rank, "RankDoesNotFall")
    require(row.rank != 0 or played is Worst.VALUE or not choice.game.program.endless_worst, "EndlessPlay")


def check_bound(choice: Choice, stage: int, bound: list[Member]) -> None:
    if any(entry.bound_up_to(stage - 1) == [] for entry in choice.after.values()):
        return
    for profile in filter(choice.may_be_played, choice.profiles):
        for candidate in candidates(choice.game, choice.after[profile], stage):
            require(candidate in bound or is_blocked(choice, profile, candidate, stage), "BoundTooSmall")


def candidates(game: Game, entry: Entry, stage: int) -> list[Member]:
    earlier = entry.bound_up_to(stage - 1)
    if not game.program.endless_worst:
        return every_outcome(game) if earlier is None else earlier
    current = entry.bound_up_to(stage)
    if current is None:
        raise Rejected("CircularBound: a profile leads to no bound")
    outcomes: list[Member] = [member for member in current if member is not Worst.VALUE]
    return [Worst.VALUE, *outcomes] if earlier is None or Worst.VALUE in earlier else outcomes


def every_outcome(game: Game) -> list[Member]:
    require(all(game.cells[cell].type.high is not None for cell in game.outcomes), "CircularBound: no earlier bound")
    return [*Listing(game, [], {}, game.outcomes, strict=False).values(game.blank)]


def is_blocked(choice: Choice, profile: Profile, candidate: Member, stage: int) -> bool:
    for agent, deviation in choice.deviations(profile):
        earlier = choice.after[deviation].bound_up_to(stage - 1)
        try:
            if earlier is not None and not choice.deters(earlier, agent, candidate):
                return True
        except Stuck:
            continue
    return False
