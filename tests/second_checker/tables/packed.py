"""The packed bytes of tables, as docs/certificate.cddl gives them."""

from dataclasses import dataclass
from enum import Enum

from ..errors import require
from ..evaluator import Content, Unset
from ..game import Game
from ..schema import exact, require_rising
from ..values import Number, Type, Value

SMALL = range(-(2**62), 2**62)


class Worst(Enum):
    VALUE = "the worst value"


Member = Value | Worst


@dataclass
class Row:
    witness: int
    rank: int


class Mark(Enum):
    """What the rows of a record are, in a game with totals."""

    SOME = 0
    ALL_AS_PLAY_ENDS = 1
    ALL_AS_OPPOSED = 2


@dataclass
class Entry:
    """Rows, stages and the members of each bound are in rising order."""

    rows: dict[Member, Row]
    bounds: dict[int, list[Member]]
    # Only a record of a game with totals has these two.
    height: int | None = None
    mark: Mark | None = None
    # Of each outcome cell, on the way by which the entry was looked up in such a game.
    factors: Value = ()

    def bound_up_to(self, stage: int) -> list[Member] | None:
        return next((bound for at, bound in reversed(self.bounds.items()) if at <= stage), None)

    def last_bound(self) -> list[Member] | None:
        return next(reversed(self.bounds.values()), None)


Table = dict[tuple[Content, ...], Entry]


def codes_of(type_: Type) -> range | None:
    """The values of a type whose cells are packed as codes of bits."""
    if type_.low is None or type_.high is None or type_.high - type_.low >= 2**24:
        return None
    return range(type_.low, type_.high + 1) if type_.low in SMALL and type_.high in SMALL else None


class Unpacker:
    def __init__(self, game: Game, data: bytes) -> None:
        self.game = game
        self.data = data
        self.position = 0

    def take(self, length: int) -> bytes:
        self.position += length
        require(self.position <= len(self.data), "Malformed: the packed bytes end too soon")
        return self.data[self.position - length : self.position]

    def count(self) -> int:
        total = shift = 0
        while True:
            [byte] = self.take(1)
            total |= (byte & 0x7F) << shift
            require(total < 2**64 and shift < 64 and (byte != 0 or shift == 0), "Malformed: a count is too long")
            if byte < 0x80:
                return total
            shift += 7

    def number(self) -> Number | None:
        count = self.count()
        if count == 0:
            return None
        if count == 1:
            number = exact(self.take(self.count()).decode("latin-1"))
            require(number.denominator != 1 or int(number) not in SMALL, "Malformed: a small integer is spelt out")
            return number
        integer = (count - 2) // 2 if count % 2 == 0 else (1 - count) // 2
        require(integer in SMALL, "Malformed: a large integer is not spelt out")
        return integer

    def cells(self, cells: list[int]) -> tuple[Content, ...]:
        coded = {cell: codes for cell in cells if (codes := codes_of(self.game.cells[cell].type))}
        width = sum(len(codes).bit_length() for codes in coded.values())
        bits = int.from_bytes(self.take((width + 7) // 8), "little")
        found: dict[int, Number | None] = {}
        for cell, codes in coded.items():
            bits, code = divmod(bits, 2 ** len(codes).bit_length())
            found[cell] = None if code == 0 else codes.start + code - 1
        require(bits == 0, "Malformed: a byte is not filled up with zeros")
        found |= {cell: self.number() for cell in cells if cell not in coded}
        for cell, number in found.items():
            require(number is None or self.game.cells[cell].type.has_cell(number), "Malformed: outside its type")
        return tuple(Unset(cell) if (number := found[cell]) is None else number for cell in cells)

    def outcome(self) -> Value:
        state = list(self.game.blank)
        outcome = []
        for cell, content in zip(self.game.outcomes, self.cells(self.game.outcomes), strict=True):
            require(not isinstance(content, Unset), "Malformed: a cell of an outcome is unset")
            assert not isinstance(content, Unset)
            require(self.game.admits(state, cell, content), "Malformed: an outcome repeats a value in a perm")
            state[cell] = content
            outcome.append(content)
        return tuple(outcome)

    def set(self) -> list[Member]:
        size, worst = divmod(self.count(), 2)
        require(not worst or self.game.program.endless_worst, "WorstNotAllowed")
        outcomes: list[Value] = []
        for _ in range(size):
            outcomes.append(self.outcome())
            require_rising(outcomes[-2:], "the outcomes of a set")
        return [Worst.VALUE, *outcomes] if worst else [*outcomes]

    def entry(self) -> Entry:
        rows = {member: Row(witness=self.count(), rank=self.count()) for member in self.set()}
        bounds = [(self.count(), self.set()) for _ in range(self.count())]
        require_rising([0, *(stage for stage, _ in bounds)], "the stages of an entry")
        return Entry(rows, dict(bounds))

    def entry_with_totals(self) -> Entry:
        """Its rows have the rank 0, which says nothing, and its bound has the stage 0, like that of `post`."""
        height, mark = self.count(), self.count()
        require(mark < len(Mark), f"Malformed: there is no mark {mark}")
        rows = {member: Row(witness=self.count(), rank=0) for member in self.set()}
        return Entry(rows, {} if Mark(mark) is Mark.SOME else {0: list(rows)}, height, Mark(mark))

    def table(self, columns: list[int]) -> Table:
        table: Table = {}
        for _ in range(self.count()):
            state = self.cells(columns)
            require(state not in table, "Unordered: two records have the same state")
            table[state] = self.entry_with_totals() if self.game.program.has_totals else self.entry()
        return table

    def tables(self, columns: list[list[int]]) -> list[Table]:
        tables = [self.table(each) for each in columns]
        require(self.position == len(self.data), "Malformed: bytes are left after the tables")
        return tables
