"""The obligations of lower bounds, which show that outcomes are equilibria."""

from collections.abc import Iterator
from enum import Enum, auto

from ..certificate import Lower, Reach, Tagged
from ..derivation import Predicate
from ..errors import Rejected, require
from .choices import Choice, deviating, prefers
from .expressions import Numbers
from .setting import Obligation, Setting, falls
from .statements import Target
from .terms import FALSE, TRUE, Formula, all_, constant, equal, implies, not_
from .ways import Way, mean, only_way, ways_of_draw


class Shown(Enum):
    EACH_THAT_MEETS = auto()
    ONE_THAT_MEETS = auto()
    ONE_THAT_BREAKS = auto()
    ANY_ONE = auto()


class LowerBounds:
    def __init__(self, setting: Setting, lower: Lower, shown: Shown, reach: list[Reach]) -> None:
        """`reach` is that of the upper bounds, and matters only with totals."""
        self.setting = setting
        self.lower = lower
        self.shown = shown
        self.reach = reach
        self.has_totals = setting.game.program.has_totals
        # With totals, no condition on endless play applies.
        game, has_loops = setting.game, setting.skeleton.has_loops and not self.has_totals
        require(all(len(cut.ranks) == len(lower.steps) for cut in lower.cuts), "WrongArity: the ranks of a cut")
        ends = bool(lower.steps) or not has_loops
        require(ends or not game.program.endless_worst, "EndlessPlay")
        # Only a claim `no` needs an end, and lower bounds can only refute that.
        require(ends or not game.claim.needs_end, "EndlessRefutation")
        infinite = any(game.cells[cell].type.high is None for cell in game.outcomes)
        self.deviations_ranked = has_loops and infinite and not game.program.endless_worst
        require(not self.deviations_ranked or len(lower.steps) == game.program.agents, "EndlessDeviation")

    def obligations(self) -> Iterator[Obligation]:
        yield from self.at_start()
        for number in range(len(self.lower.cuts)):
            yield from self.at_cut(number)

    def rank(self, cut: int, rank: int, state: Numbers) -> Numbers:
        steps = self.setting.steps(self.lower.steps[rank])
        return self.setting.in_e_state(state).numbers(self.lower.cuts[cut].ranks[rank], len(steps))

    def holds(self, predicate: Predicate, state: Numbers, falling: list[tuple[int, Numbers, Formula]]) -> Formula:
        """`falling` lists ranks, each with its number, its value in `here`, and the condition under which it falls."""

        def at_cut(cut: int, there: Numbers) -> Formula:
            fallen = [
                implies(c, falls(self.setting.steps(self.lower.steps[r]), a, self.rank(cut, r, there), FALSE))
                for r, a, c in falling
            ]
            return all_(self.setting.in_e_state(there).formula(self.lower.cuts[cut].formula), *fallen)

        def at_post(there: Numbers) -> Formula:
            post = self.setting.runner.post(there)
            return all_(post.defined, post.holds)

        return self.setting.runner.follow(predicate, state, Target(at_post, at_cut), safely=True)

    def keeps(self, outcome: Numbers, predicate: Predicate, ways: list[Way], onward: list[Numbers]) -> Formula:
        require(len(onward) == len(ways), "WrongArity: `onward` needs one outcome for each way")

        def goes_on(there: Numbers) -> Formula:
            return all_(self.setting.bounded(self.setting.outcome(there)), self.holds(predicate, there, []))

        return mean(self.setting, outcome, predicate, ways, onward, goes_on)

    def from_root(self, state: Numbers) -> Formula:
        setting, root = self.setting, self.setting.skeleton.root
        if not self.has_totals:
            return self.holds(root, state, [])
        onward = setting.in_case().numbers(self.lower.onward, len(setting.game.outcomes))
        return self.keeps(setting.outcome(state), root, only_way(setting.start), [onward])

    def from_cut(self, k: int, ways: list[Way]) -> Formula:
        setting, scope = self.setting, self.setting.in_e_state(self.setting.here)
        onward = [scope.numbers(each, len(setting.game.outcomes)) for each in self.lower.cuts[k].onward]
        return self.keeps(setting.outcome(setting.here), setting.skeleton.cuts[k].next, ways, onward)

    def at_start(self) -> Iterator[Obligation]:
        setting = self.setting
        if self.shown is Shown.EACH_THAT_MEETS:
            claimed = setting.claimed(setting.start)
            attained = implies(claimed.holds, self.from_root(setting.start))
            yield setting.obligation(Tagged("start"), [], all_(claimed.defined, attained))
            if self.lower.outcome is not None:
                yield setting.obligation(Tagged("inhabited"), [], self.as_claimed(self.start_with_outcome()))
        else:
            state = self.start_with_outcome()
            yield setting.obligation(Tagged("start"), [], all_(self.as_claimed(state), self.from_root(state)))

    def start_with_outcome(self) -> Numbers:
        if self.lower.outcome is None:
            raise Rejected("WrongArity: no outcome is shown")
        outcome = self.setting.in_case().numbers(self.lower.outcome, len(self.setting.game.outcomes))
        return self.setting.with_outcome(self.setting.start, outcome)

    def as_claimed(self, state: Numbers) -> Formula:
        typed = self.setting.outcome_typed(state)
        if self.shown is Shown.ANY_ONE:
            return typed
        claimed = self.setting.claimed(state)
        return all_(
            typed, claimed.defined, not_(claimed.holds) if self.shown is Shown.ONE_THAT_BREAKS else claimed.holds
        )

    def at_cut(self, k: int) -> Iterator[Obligation]:
        setting, game, here = self.setting, self.setting.game, self.setting.here
        cut, next_ = self.lower.cuts[k], setting.skeleton.cuts[k].next
        choice = Choice(game, setting.skeleton.cuts[k].moves, here)
        shared = [setting.here_typed, setting.in_e_state(here).formula(cut.formula)]
        if self.shown is Shown.EACH_THAT_MEETS:
            shared.append(setting.claimed(setting.start).holds)
        if self.has_totals:
            shared.append(setting.in_state(here).formula(self.reach[k].formula))
        if choice.draw:
            require(not cut.moves and not cut.outcomes, "WrongArity: a draw has moves or outcomes")
            conclusion = self.from_cut(k, ways_of_draw(setting, choice, self.reach[k]))
            yield setting.obligation(Tagged("played", (k,)), [*shared, TRUE], conclusion)
            return

        require(len(cut.outcomes) == (len(choice.movers) + 1 if choice.movers else 0), "WrongArity: the outcomes")
        m = choice.arbitrary
        w = setting.in_e_state(here).numbers(cut.moves, len(m))
        ranks = [self.rank(k, r, here) for r in range(len(self.lower.steps))]

        def after(profile: Numbers, written: list[int]) -> Numbers:
            outcome = setting.in_e_state(here, profile).numbers(written, len(game.outcomes))
            return setting.with_outcome(choice.after(profile), outcome)

        def possible(state: Numbers) -> Formula:
            return all_(setting.outcome_typed(state), setting.bounded(setting.outcome(state)))

        if self.has_totals:
            played = self.from_cut(k, only_way(choice.after(w)))
        else:
            played = self.holds(next_, choice.after(w), [(r, rank, TRUE) for r, rank in enumerate(ranks)])
        conclusion = all_(choice.defined, choice.menus(m).defined, choice.menus(w).holds, choice.playable(w), played)
        yield setting.obligation(Tagged("played", (k,)), [*shared, TRUE], conclusion)

        for i, mover in enumerate(choice.movers):
            s = after(deviating(w, mover, m[mover.part]), cut.outcomes[i])
            content = prefers(game, mover.agent, here, setting.as_worth(next_, s))
            falling = [(r, rank, equal(mover.agent, constant(r + 1))) for r, rank in enumerate(ranks)]
            threatened = self.holds(next_, s, falling if self.deviations_ranked else [])
            conclusion = all_(possible(s), content.defined, content.holds, threatened)
            offered = choice.menu(mover, m[mover.part]).holds
            yield setting.obligation(Tagged("deviation", (k, i)), [*shared, offered], conclusion)

        if choice.movers:
            s = after(m, cut.outcomes[-1])
            conclusion = all_(possible(s), self.holds(next_, s, []))
            yield setting.obligation(Tagged("profile", (k,)), [*shared, choice.menus(m).holds], conclusion)
