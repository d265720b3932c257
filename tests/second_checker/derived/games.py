"""The game and the ordinary claim that the evidence for a claim is about."""

from dataclasses import replace

from .. import program as p
from ..game import Game
from ..source.expressions import comparison, conjunction, integer, negation, read, reads
from ..values import TRUTH
from .dominance import Dominance
from .prescribing import Prescriber
from .writing import BOOL, TRUE, choose, first_value, new_var, only_if

INDIFFERENT = p.Preference(integer(0), {})


def game_of(source: p.Program, claim: p.Claim, stoppable: bool) -> Game:
    if claim.subject is None:
        return Game(source, claim)
    prescriber = Prescriber(source.agents, claim.subject)
    if claim.kind == "equilibrium":
        program = replace(source, mechanism=prescriber.each_choice(source.mechanism, None))
        loops = any(isinstance(each, p.While) for each in p.numbered(source.mechanism))
        return Game(with_way_out(program) if loops and source.endless_worst else program, some_true(claim))
    if claim.kind == "playing":
        program = replace(source, mechanism=prescriber.each_choice(source.mechanism, prescriber.concerned))
        return Game(careless(program, source.agents), replace(claim, kind="every", subject=None))
    dominance = Dominance(source, prescriber, obviously=claim.kind == "obviously", stoppable=stoppable)
    program = careless(dominance.program(), source.agents)
    needs_end = not program.endless_worst and not program.has_totals
    return Game(program, replace(claim, kind="no", formula=dominance.formula(), subject=None, needs_end=needs_end))


def game_beside(source: p.Program, claim: p.Claim) -> Game:
    """What a proof under `exists` is about."""
    return Game(careless(source, source.agents) if claim.subject else source, some_true(claim))


def some_true(claim: p.Claim) -> p.Claim:
    return replace(claim, kind="some", formula=TRUE, finals=[], subject=None)


def careless(program: p.Program, agents: int) -> p.Program:
    preferences = {**program.preferences, **dict.fromkeys(range(1, agents + 1), INDIFFERENT)}
    return replace(program, preferences=preferences, careless=agents)


def with_way_out(program: p.Program) -> p.Program:
    """One more agent may stop the game before it starts, so that an equilibrium without end still has an outcome."""
    stopped, stopper = new_var("stopped", BOOL), program.agents + 1
    outcomes = [each for each in program.variables if each.role is p.Role.OUTCOME]
    firsts = conjunction([*(comparison("==", read(each), first_value(each.type)) for each in outcomes), TRUE])
    parts = [read(stopped), firsts, program.post]
    return replace(
        program,
        agents=stopper,
        variables=[*program.variables, stopped],
        preferences={**program.preferences, stopper: INDIFFERENT},
        mechanism=p.Block([choose(stopped, stopper), only_if(negation(read(stopped)), program.mechanism)]),
        post=p.Conditional(TRUTH, reads(parts), *parts),
        numbered_first=program.mechanism,
    )
