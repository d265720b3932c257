"""The tables of one part, and look-ups in them."""

from dataclasses import dataclass, field, replace

from .. import program as p
from ..derivation import After, Cut, Post, Predicate, Split
from ..errors import require
from ..evaluator import Account, Content, Evaluator, State
from ..game import Game
from .listing import Listing
from .packed import Entry, Member, Row, Table, Worst


def worth(entry: Entry, accounts: list[Account]) -> Entry:
    """The entry with each outcome as what it is worth. Factors are positive, so the order stays."""

    def here(outcome: Member) -> Member:
        assert not isinstance(outcome, Worst)
        return tuple(each.earned + each.factor * number for each, number in zip(accounts, outcome, strict=True))

    rows = {here(outcome): row for outcome, row in entry.rows.items()}
    bounds = {stage: [*map(here, bound)] for stage, bound in entry.bounds.items()}
    return replace(entry, rows=rows, bounds=bounds, factors=tuple(each.factor for each in accounts))


@dataclass
class Part:
    game: Game
    # The fixed cells have their values, and all others are unset.
    fixed: State
    columns: list[list[int]]
    tables: list[Table]
    posts: dict[tuple[Content, ...], Entry] = field(default_factory=dict)

    def look_up(self, predicate: Predicate, state: State) -> Entry:
        evaluator = self.game.at(list(state))
        entry = self.follow(predicate, evaluator)
        if not self.game.program.has_totals:
            return entry
        return worth(entry, [evaluator.accounts.get(cell, Account()) for cell in self.game.outcomes])

    def follow(self, predicate: Predicate, evaluator: Evaluator) -> Entry:
        state = evaluator.state
        match predicate:
            case After(statement, then):
                evaluator.run(statement)
                return self.follow(then, evaluator)
            case Split(statement, branches):
                return self.follow(branches[evaluator.branch(p.conditions_of(statement))], evaluator)
            case Cut(number):
                key = tuple(state[cell] for cell in self.columns[number])
                require(key in self.tables[number], f"StateLeftOut: in table {number}")
                return self.tables[number][key]
            case Post():
                if tuple(state) not in self.posts:
                    self.posts[tuple(state)] = self.post(state)
                return self.posts[tuple(state)]

    def post(self, state: State) -> Entry:
        listing = Listing(self.game, [self.game.post], {}, self.game.outcomes, strict=False)
        outcomes: list[Member] = [*listing.values(state)]
        return Entry({outcome: Row(witness=0, rank=1) for outcome in outcomes}, {0: outcomes})
