"""What the height and the mark of a record demand, in a game with totals."""

from .. import program as p
from ..errors import require
from .packed import Entry, Mark, Worst
from .profiles import Choice


def sinks(record: Entry, way: Entry) -> bool:
    """The entry of `post` has no height."""
    assert record.height is not None
    return way.height is None or way.height < record.height


def check_fading(choice: Choice, record: Entry) -> None:
    fades = [sinks(record, way) or all(factor < 1 for factor in way.factors) for way in choice.ways]
    if choice.probabilities is None:
        require(all(fades), "DoesNotFade")
    else:
        require(
            any(each and weight > 0 for each, weight in zip(fades, choice.probabilities, strict=True)), "DoesNotFade"
        )


def check_mark(choice: Choice, record: Entry) -> None:
    """For a record whose mark says that its rows are all equilibrium outcomes."""
    require(all(way.mark in (None, record.mark) for way in choice.ways), "CircularBound: a way leads to another mark")
    if record.mark is Mark.ALL_AS_PLAY_ENDS:
        require(all(sinks(record, way) for way in choice.ways), "CircularBound: a way does not sink")
    else:
        check_opposed(choice, record)


def check_opposed(choice: Choice, record: Entry) -> None:
    program = choice.game.program
    require(all(len(entry.rows) == 1 for entry in [record, *choice.ways]), "NotOpposed: there is not just one row")
    if program.careless == program.agents:
        return
    plain = all(len(p.numbers_of(preference.order)) == 1 for preference in program.preferences.values())
    require(program.agents <= 2 and program.careless == 0 and plain, "NotOpposed: the agents or their orders")
    if program.agents == 2:
        rows = [row for entry in choice.after.values() for row in entry.rows if not isinstance(row, Worst)]
        sums = {sum(score for agent in (1, 2) for score in choice.scores(agent, row).values()) for row in rows}
        require(len(sums) == 1, "NotOpposed: the sum of the orders varies")
