"""The obligations of upper bounds, which show that outcomes are no equilibria."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from enum import Enum, auto

from ..certificate import Probe, Tagged, Upper
from ..derivation import Predicate
from ..errors import require
from ..schema import cited
from .choices import Choice, deviating, prefers
from .expressions import Numbers
from .setting import Obligation, Setting, falls
from .statements import Target
from .terms import FALSE, TRUE, Formula, all_, any_, at_least, constant, implies, not_
from .written import leaf_of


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
    def __init__(self, setting: Setting, upper: Upper, excluded: Excluded) -> None:
        self.setting = setting
        self.upper = upper
        self.excluded = excluded
        self.endless_worst = setting.game.program.endless_worst
        require(all(len(layer.bounds) == len(upper.reach) for layer in upper.layers), "WrongArity: a layer's bounds")

    def obligations(self) -> Iterator[Obligation]:
        yield from self.at_start()
        for number in range(len(self.upper.reach)):
            yield from self.at_cut(number)

    def reach(self, cut: int, state: Numbers) -> Formula:
        return self.setting.in_state(state).formula(self.upper.reach[cut].formula)

    def reached(self, predicate: Predicate, state: Numbers) -> Formula:
        return self.setting.runner.follow(predicate, state, Target(lambda post: post.defined, self.reach), safely=True)

    def says(self, layer: int, cut: int, state: Numbers, value: Value) -> Formula:
        bound = self.upper.layers[layer].bounds[cut]
        if value is Value.PROPER:
            return self.setting.in_e_state(state).formula(bound.formula)
        return self.setting.in_state(state).formula(bound.worst)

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

        target = Target(lambda post: post.holds if value is Value.PROPER else FALSE, at_cut)
        return self.setting.runner.follow(predicate, state, target, safely=False)

    def at_start(self) -> Iterator[Obligation]:
        setting, root, start = self.setting, self.setting.skeleton.root, self.setting.start

        def possible(value: Value) -> Formula:
            return self.bounds(root, start, value, len(self.upper.layers), lambda *_: TRUE)

        yield setting.obligation(Tagged("first_reach"), [], self.reached(root, start))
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
        yield setting.obligation(Tagged("reach", (k,)), shared, conclusion)

        for layer, written in enumerate(self.upper.layers):
            site = Site(layer, k, choice)
            for value in Value if self.endless_worst else [Value.PROPER]:
                tie = TRUE if value is Value.PROPER and self.endless_worst else FALSE
                hypotheses = [
                    *shared,
                    all_(menus.holds, choice.playable(m)),
                    *(self.says(earlier, k, here, value) for earlier in range(layer)),
                    self.next(site, choice.after(m), value, tie),
                    *(self.probed(site, j, probe, value) for j, probe in enumerate(written.bounds[k].probes)),
                ]
                yield setting.obligation(Tagged(value.value, (layer, k)), hypotheses, self.says(layer, k, here, value))

    def next(self, site: Site, state: Numbers, value: Value, tie: Formula) -> Formula:
        steps = self.setting.steps(self.upper.layers[site.layer].steps)
        stage = self.stage(site.layer, site.cut, self.setting.here)

        def own_layer(cut: int, there: Numbers) -> Formula:
            fallen = falls(steps, stage, self.stage(site.layer, cut, there), tie)
            return implies(fallen, self.says(site.layer, cut, there, value))

        return self.bounds(self.setting.skeleton.cuts[site.cut].next, state, value, site.layer, own_layer)

    def probed(self, site: Site, j: int, probe: Probe, value: Value) -> Formula:
        setting, game, choice = self.setting, self.setting.game, site.choice
        scope = setting.in_e_state(setting.here, choice.arbitrary, j)
        mover = None if probe.mover is None else cited(choice.movers, probe.mover, "mover")
        moves = scope.numbers(probe.moves, mover.size if mover else len(choice.arbitrary))
        offered = choice.menu(mover, moves) if mover else choice.menus(moves)
        moved = choice.after(deviating(choice.arbitrary, mover, moves) if mover else moves)
        s = setting.with_outcome(moved, tuple(leaf_of(game, "reply", j, cell) for cell in game.outcomes))
        if mover is None:
            no_better = TRUE
        elif value is Value.WORST:
            no_better = at_least(constant(game.program.careless), mover.agent) if game.program.careless else FALSE
        else:
            content = prefers(game, mover.agent, setting.here, s)
            no_better = implies(content.defined, content.holds)
        proper = all_(setting.outcome_typed(s), self.next(site, s, Value.PROPER, FALSE), no_better)
        return any_(not_(offered.holds), self.next(site, moved, Value.WORST, FALSE), proper)
