"""The obligations of upper bounds, which show that outcomes are no equilibria."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from enum import Enum, auto
from functools import partial

from ..certificate import Probe, Tagged, Upper
from ..derivation import Predicate
from ..errors import require
from ..schema import cited
from .choices import Choice, deviating, prefers
from .expressions import Numbers
from .fading import Fades
from .setting import Obligation, Setting, falls
from .statements import Target
from .terms import FALSE, TRUE, ZERO, Formula, Number, above, all_, any_, at_least, constant, implies, not_
from .ways import Way, covers_draw, mean, only_way, ways_of_draw
from .written import SLACK, leaf_of


class Excluded(Enum):
    THOSE_THAT_MEET = auto()
    THOSE_THAT_BREAK_AND_WORST = auto()


class Value(Enum):
    """Each has the name of its obligations."""

    PROPER = "bound"
    WORST = "worst"


@dataclass
class Site:
    """The bound of one layer at one cut."""

    layer: int
    cut: int
    choice: Choice


class UpperBounds:
    def __init__(self, setting: Setting, upper: Upper, excluded: Excluded | None) -> None:
        """Only with totals may nothing be excluded."""
        self.setting = setting
        self.upper = upper
        self.excluded = excluded
        self.endless_worst = setting.game.program.endless_worst
        self.has_totals = setting.game.program.has_totals
        require(all(len(layer.bounds) == len(upper.reach) for layer in upper.layers), "WrongArity: a layer's bounds")

    def obligations(self) -> Iterator[Obligation]:
        yield from self.at_start()
        for number in range(len(self.upper.reach)):
            yield from self.at_cut(number)

    def reach(self, cut: int, state: Numbers) -> Formula:
        return self.setting.in_state(state).formula(self.upper.reach[cut].formula)

    def reached(self, predicate: Predicate, state: Numbers) -> Formula:
        runner = self.setting.runner
        target = Target(lambda there: runner.post(there).defined, self.reach)
        return runner.follow(predicate, state, target, safely=True)

    def formula(self, layer: int, cut: int, state: Numbers, value: Value, slack: Number) -> Formula:
        written = self.upper.layers[layer]
        if value is Value.WORST:
            return self.setting.in_state(state).formula(written.bounds[cut].worst)
        scope = self.setting.in_e_state(state, slack=None if written.shrink is None else slack)
        return scope.formula(written.bounds[cut].formula)

    def gaps(self, layer: int, cut: int, state: Numbers) -> Numbers:
        written = self.upper.layers[layer].bounds[cut].gaps
        return self.setting.in_e_state(state).numbers(written, len(written))

    def says(self, layer: int, cut: int, state: Numbers, value: Value) -> Formula:
        """What a layer says once it has been shown."""
        closed = [at_least(ZERO, gap) for gap in self.gaps(layer, cut, state)]
        return all_(self.formula(layer, cut, state, value, ZERO), *closed)

    def stage(self, layer: int, cut: int, state: Numbers) -> Numbers:
        written = self.upper.layers[layer]
        return self.setting.in_state(state).numbers(written.bounds[cut].stage, len(written.steps))

    def bounds(
        self, predicate: Predicate, state: Numbers, value: Value, layers: int, more: Callable[[int, Numbers], Formula]
    ) -> Formula:
        """What the first `layers` layers say where the predicate leads, with one `more` member at a cut."""
        if value is Value.WORST and not self.endless_worst:
            return FALSE

        def at_cut(cut: int, there: Numbers) -> Formula:
            return all_(*(self.says(layer, cut, there, value) for layer in range(layers)), more(cut, there))

        runner = self.setting.runner
        target = Target(lambda there: runner.post(there).holds if value is Value.PROPER else FALSE, at_cut)
        return runner.follow(predicate, state, target, safely=False)

    def reply(self, j: int) -> Numbers:
        return tuple(leaf_of(self.setting.game, "reply", j, cell) for cell in self.setting.game.outcomes)

    def follows(
        self, state: Numbers, predicate: Predicate, ways: list[Way], j: int, goes_on: Callable[[Numbers], Formula]
    ) -> Formula:
        """That the outcome of the state comes of these ways. Without totals there is one, which keeps the outcome."""
        if not self.has_totals:
            return goes_on(ways[0].state)
        replies = [self.reply(j + i) for i in range(len(ways))]
        return mean(self.setting, self.setting.outcome(state), predicate, ways, replies, goes_on)

    def at_start(self) -> Iterator[Obligation]:
        setting, root, start = self.setting, self.setting.skeleton.root, self.setting.start

        def possible(value: Value) -> Formula:
            layers = len(self.upper.layers)
            bounded = partial(self.bounds, root, value=value, layers=layers, more=lambda *_: TRUE)
            return self.follows(start, root, only_way(start), 0, bounded) if value is Value.PROPER else bounded(start)

        yield setting.obligation(Tagged("first_reach"), [], self.reached(root, start))
        if self.excluded is None:
            return
        claimed = setting.claimed(start)
        wanted = not_(claimed.holds) if self.excluded is Excluded.THOSE_THAT_MEET else claimed.holds
        yield setting.obligation(Tagged("excluded"), [possible(Value.PROPER)], all_(claimed.defined, wanted))
        if self.excluded is Excluded.THOSE_THAT_BREAK_AND_WORST:
            yield setting.obligation(Tagged("worst_excluded"), [possible(Value.WORST)], FALSE)

    def at_cut(self, k: int) -> Iterator[Obligation]:
        setting, here, cut = self.setting, self.setting.here, self.setting.skeleton.cuts[k]
        choice = Choice(setting.game, cut.moves, here)
        m = choice.arbitrary
        w = setting.in_state(here).numbers(self.upper.reach[k].moves, len(m))
        shared = [setting.here_typed, self.reach(k, here)]
        menus = choice.menus(m)
        onward = implies(menus.holds, self.reached(cut.next, choice.after(m)))
        conclusion = all_(choice.defined, menus.defined, choice.menus(w).holds, choice.playable(w), onward)
        ways = only_way(choice.after(m))
        if choice.draw:
            ways = ways_of_draw(setting, choice, self.upper.reach[k])
            conclusion = all_(conclusion, covers_draw(choice, ways))
        yield setting.obligation(Tagged("reach", (k,)), shared, conclusion)
        if self.upper.fading:
            gaps = [gap for layer in range(len(self.upper.layers)) for gap in self.gaps(layer, k, here)]
            fades = Fades(setting, self.upper.fading, self.upper.reach, k)
            yield setting.obligation(Tagged("fade", (k,)), shared, fades.conclusion(choice, ways, gaps))

        for layer, written in enumerate(self.upper.layers):
            site, probes = Site(layer, k, choice), written.bounds[k].probes
            require(not choice.draw or not probes, "WrongArity: a draw has probes")
            for value in Value if self.endless_worst else [Value.PROPER]:
                tie = TRUE if value is Value.PROPER and self.endless_worst else FALSE
                hypotheses = [
                    *shared,
                    all_(menus.holds, choice.playable(m)),
                    *(self.says(earlier, k, here, value) for earlier in range(layer)),
                    self.follows(here, cut.next, ways, len(probes), partial(self.next, site, value=value, tie=tie)),
                    *(self.probed(site, j, probe, value) for j, probe in enumerate(probes)),
                    *([] if written.shrink is None else [at_least(SLACK, ZERO)]),
                ]
                yield setting.obligation(Tagged(value.value, (layer, k)), hypotheses, self.shown(site, value))

    def shown(self, site: Site, value: Value) -> Formula:
        """The conclusion of a bound."""
        here, written = self.setting.here, self.upper.layers[site.layer].shrink
        formula = self.formula(site.layer, site.cut, here, value, SLACK)
        if written is None:
            return formula
        shrink = self.setting.in_case(SLACK).number(written)
        gaps = self.gaps(site.layer, site.cut, here)
        narrower = [all_(above(shrink, ZERO), at_least(SLACK - shrink, gap)) for gap in gaps]
        return all_(formula, *(implies(above(SLACK, ZERO), each) for each in narrower))

    def next(self, site: Site, state: Numbers, value: Value, tie: Formula) -> Formula:
        steps = self.setting.steps(self.upper.layers[site.layer].steps)
        stage = self.stage(site.layer, site.cut, self.setting.here)

        def own_layer(cut: int, there: Numbers) -> Formula:
            fallen = falls(steps, stage, self.stage(site.layer, cut, there), tie)
            within = [at_least(SLACK, gap) for gap in self.gaps(site.layer, cut, there)]
            return all_(implies(fallen, self.formula(site.layer, cut, there, value, SLACK)), *within)

        return self.bounds(self.setting.skeleton.cuts[site.cut].next, state, value, site.layer, own_layer)

    def probed(self, site: Site, j: int, probe: Probe, value: Value) -> Formula:
        setting, game, choice = self.setting, self.setting.game, site.choice
        slack = None if self.upper.layers[site.layer].shrink is None else SLACK
        scope = setting.in_e_state(setting.here, choice.arbitrary, j, slack)
        mover = None if probe.mover is None else cited(choice.movers, probe.mover, "mover")
        moves = scope.numbers(probe.moves, mover.size if mover else len(choice.arbitrary))
        offered = choice.menu(mover, moves) if mover else choice.menus(moves)
        moved = choice.after(deviating(choice.arbitrary, mover, moves) if mover else moves)
        s = setting.with_outcome(moved, self.reply(j))
        if mover is None:
            no_better = TRUE
        elif value is Value.WORST:
            no_better = at_least(constant(game.program.careless), mover.agent) if game.program.careless else FALSE
        else:
            content = prefers(
                game, mover.agent, setting.here, setting.as_worth(setting.skeleton.cuts[site.cut].next, s)
            )
            no_better = implies(content.defined, content.holds)
        proper = all_(setting.outcome_typed(s), self.next(site, s, Value.PROPER, FALSE), no_better)
        return any_(not_(offered.holds), self.next(site, moved, Value.WORST, FALSE), proper)
