"""The tables of one part, and look-ups in them."""

from dataclasses import dataclass, field

from .. import program as p
from ..derivation import After, Cut, Post, Predicate, Split
from ..errors import require
from ..evaluator import Content, State
from ..game import Game
from .listing import Listing
from .packed import Entry, Member, Row, Table


@dataclass
class Part:
    game: Game
    # The fixed cells have their values, and all others are unset.
    fixed: State
    columns: list[list[int]]
    tables: list[Table]
    posts: dict[tuple[Content, ...], Entry] = field(default_factory=dict)

    def look_up(self, predicate: Predicate, state: State) -> Entry:
        match predicate:
            case After(statement, then):
                evaluator = self.game.at(list(state))
                evaluator.run(statement)
                return self.look_up(then, evaluator.state)
            case Split(statement, branches):
                return self.look_up(branches[self.game.at(state).branch(p.conditions_of(statement))], state)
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
