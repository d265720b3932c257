"""The game in which a judge compares following a strategy with leaving it."""

from dataclasses import replace
from functools import partial

from .. import program as p
from ..source.expressions import (
    arithmetic,
    comparison,
    conjunction,
    indexed,
    integer,
    junction,
    negation,
    read,
    reads,
    reads_of_items,
)
from ..values import INTEGER, REAL, TRUTH, Shape, Type
from .judges import judges_of
from .prescribing import Prescriber, offset
from .writing import BOOL, TRUE, choose, disjunction, equals, new_var, only_if, rewritten, whole

BEFORE, TRYING, FOLLOWING, LEFT = range(4)


def against(flag: p.Variable) -> p.Expr:
    """`0 - flag`, which no source can write of a truth value."""
    return arithmetic("-", integer(0), replace(read(flag), shape=INTEGER))


def moves(clause: p.Move, agent: int) -> p.Expr:
    return junction(False, p.Items([equals(clause.agent, agent)], clause.binder), quantified=True)


def place_number(clause: p.Move, agent: int) -> p.Expr:
    """Which of its variable's places the agent moves for, from 1."""
    is_own, first_cell = equals(clause.agent, agent), offset(clause.place)
    items = p.Items(
        [p.Conditional(INTEGER, reads([is_own, first_cell]), is_own, first_cell, integer(0))], clause.binder
    )
    total = p.Fold(INTEGER, reads_of_items(items), "sum", items)
    return arithmetic("+", arithmetic("div", total, integer(clause.place.type.shape.size)), integer(1))


class Dominance:
    def __init__(self, source: p.Program, prescriber: Prescriber, obviously: bool, stoppable: bool) -> None:
        self.source = source
        self.prescriber = prescriber
        self.obviously = obviously
        self.judges = dict(enumerate(judges_of(source), 1))
        self.stoppable = stoppable
        self.stopper = source.agents + len(self.judges) + 1

        self.judge = new_var("judge", Type(INTEGER, 1, len(self.judges)))
        self.stage = new_var("stage", Type(INTEGER, BEFORE, LEFT))
        self.leaves = p.Variable("leaves", p.Role.OUTCOME, Type(REAL) if source.has_totals else BOOL)
        self.stopped = new_var("stopped", BOOL)
        self.cut_short = p.Variable("cut_short", p.Role.OUTCOME, BOOL)
        self.variables = [self.judge, self.stage, self.leaves]
        if self.stoppable:
            self.variables += [self.stopped, self.cut_short]
        # Each trial adds its variables as it is written.
        self.mechanism = self.whole_mechanism()

    def program(self) -> p.Program:
        added = self.added_preferences()
        return replace(
            self.source,
            agents=self.source.agents + len(added),
            variables=[*self.source.variables, *self.variables],
            preferences={**self.source.preferences, **added},
            endless_worst=self.source.endless_worst or self.stoppable,
            mechanism=self.mechanism,
            post=self.post(),
        )

    def formula(self) -> p.Expr:
        return comparison(">", read(self.leaves), integer(0)) if self.source.has_totals else read(self.leaves)

    def added_preferences(self) -> dict[int, p.Preference]:
        added = {}
        for j, judge in self.judges.items():
            order = p.CompoundOrder(True, [*judge.numbers, against(self.leaves)])
            added[self.source.agents + j] = p.Preference(order, self.source.preferences[judge.agent].bound)
        if self.stoppable:
            added[self.stopper] = p.Preference(against(self.cut_short), {})
        return added

    def post(self) -> p.Expr:
        post, stopped = self.source.post, read(self.stopped)
        if self.source.has_totals:
            return conjunction([post, equals(read(self.leaves), 0)])
        left = comparison("==", read(self.leaves), self.at(LEFT))
        if not self.stoppable:
            return conjunction([post, left])
        unless_stopped = p.Conditional(TRUTH, reads([stopped, post]), stopped, TRUE, post)
        return conjunction([unless_stopped, comparison("==", read(self.cut_short), stopped), left])

    def at(self, stage: int) -> p.Expr:
        return equals(read(self.stage), stage)

    def whole_mechanism(self) -> p.Statement:
        picked = [equals(read(self.judge), j) for j in self.judges]
        concerned = [self.prescriber.concerned(integer(judge.agent)) for judge in self.judges.values()]
        menu = disjunction([conjunction([*pair]) for pair in zip(picked, concerned, strict=True)])
        copies = [rewritten(self.source.mechanism, partial(self.copied, j)) for j in self.judges]
        return p.Block([choose(self.judge, 1, menu), p.If(picked[:-1], copies)])

    def copied(self, j: int, statement: p.Statement) -> p.Statement:
        """What stands in `COPY(j)` for a statement whose parts are copied already."""
        going_on = negation(read(self.stopped))
        match statement:
            case p.Choose([move]) if move.is_draw:
                return p.Choose([replace(move, is_draw=False, probability=None)]) if self.obviously else statement
            case p.Choose():
                return self.in_place_of(statement, j)
            case p.Discount(clauses):
                first = next((each for each in self.source.variables if each.role is p.Role.OUTCOME), None)
                copies = [replace(each, place=whole(self.leaves)) for each in clauses if each.place.variable is first]
                return p.Discount([*clauses, *copies])
            case p.Block(parts) if self.stoppable:
                return p.Block([only_if(going_on, p.Block([part])) for part in parts])
            case p.While(condition, body) if self.stoppable:
                return p.While(conjunction([going_on, condition]), body)
        return statement

    def prescribed(self, choice: p.Choose, j: int, condition: p.Expr) -> p.Statement:
        return self.prescriber.choice(choice, lambda a: conjunction([condition, equals(a, self.judges[j].agent)]))

    def in_place_of(self, choice: p.Choose, j: int) -> p.Statement:
        moving = [moves(clause, self.judges[j].agent) for clause in choice.moves]
        may_try = choose(self.stage, 1, comparison("<=", read(self.stage), integer(TRYING)))
        as_usual = p.Block([self.prescribed(choice, j, negation(self.at(LEFT)))])
        trials = [self.trial(choice, clause, j) for clause in choice.moves]
        return p.Block(
            [
                only_if(conjunction([self.at(BEFORE), disjunction(moving)]), p.Block([may_try])),
                p.If([negation(self.at(TRYING)), *moving[:-1]], [as_usual, *trials]),
            ]
        )

    def trial(self, choice: p.Choose, clause: p.Move, j: int) -> p.Statement:
        x, type_ = clause.place.variable, clause.place.type
        places = x.type.shape.size // type_.shape.size
        place, rule = new_var("place", Type(INTEGER, 1, places)), new_var("rule", type_)
        self.variables += [place, rule]
        number = place_number(clause, self.judges[j].agent)
        index = read(place) if p.Role.VAR in number.reads else number
        own = p.Place(x, [index], type_, divided=(places, *type_.shape.lengths))
        own_value = indexed(replace(read(x), shape=Shape(type_.shape.kind, own.lengths)), index)

        judge = self.source.agents + j
        before: list[p.Statement] = []
        after: list[p.Statement] = []
        if self.obviously:
            before.append(choose(self.stage, judge, disjunction([self.at(FOLLOWING), self.at(LEFT)])))
        else:
            after.append(choose(self.stage, judge, comparison("<=", integer(FOLLOWING), read(self.stage))))
            after.append(only_if(self.at(FOLLOWING), p.Block([p.Assign(own, read(rule))])))
        follows = p.Block([p.Assign(whole(self.stage), integer(FOLLOWING))])
        counted = only_if(self.at(LEFT), p.Block([p.Earn([p.Clause(whole(self.leaves), integer(1))])]))
        return p.Block(
            [
                p.Assign(whole(place), number),
                p.Assign(whole(rule), self.prescriber.played(own)),
                *before,
                self.prescribed(choice, j, self.at(FOLLOWING)),
                p.If([comparison("==", own_value, read(rule))], [follows, p.Block(after)]),
                *([choose(self.stopped, self.stopper)] if self.stoppable else []),
                *([counted] if self.source.has_totals else []),
            ]
        )
