"""The obligation `fade` of a cut: that play ends from there, or fades."""

from ..certificate import Fading, Reach
from .accounts import earned_in, factors_in
from .choices import Choice
from .expressions import Numbers
from .setting import Setting, falls
from .statements import Target
from .terms import FALSE, ONE, TRUE, ZERO, Formula, Number, above, all_, any_, at_least, implies
from .ways import Way


class Fades:
    def __init__(self, setting: Setting, fading: Fading, reach: list[Reach], cut: int) -> None:
        self.setting = setting
        self.reach = reach
        self.next = setting.skeleton.cuts[cut].next
        self.steps = setting.steps(fading.steps)
        self.rank_here = self.rank(cut, setting.here)

    def rank(self, cut: int, state: Numbers) -> Numbers:
        return self.setting.in_state(state).numbers(self.reach[cut].rank, len(self.steps))

    def sinks(self, state: Numbers) -> Formula:
        game, loss = self.setting.game, self.setting.loss

        def at_cut(cut: int, there: Numbers) -> Formula:
            fallen = falls(self.steps, self.rank_here, self.rank(cut, there), FALSE)
            if loss is None:
                return fallen
            return any_(fallen, all_(*(at_least(ONE - loss, factor) for factor in factors_in(game, there))))

        return self.setting.runner.follow(self.next, state, Target(lambda _: TRUE, at_cut), safely=False)

    def tame(self, state: Numbers) -> Formula:
        setting = self.setting

        def earnings(there: Numbers) -> Formula:
            return setting.bounded(earned_in(setting.game, there))

        def at_post(there: Numbers) -> Formula:
            given = implies(setting.runner.post(there).holds, setting.bounded(setting.outcome(there)))
            return all_(earnings(there), given)

        return setting.runner.follow(self.next, state, Target(at_post, lambda _, there: earnings(there)), safely=False)

    def conclusion(self, choice: Choice, ways: list[Way], gaps: list[Number]) -> Formula:
        setting, loss = self.setting, self.setting.loss
        offered, moved = choice.menus(choice.arbitrary).holds, choice.after(choice.arbitrary)
        if loss is None:
            return implies(offered, self.sinks(moved))
        if choice.draw:
            likely = [at_least(way.weight, loss) if choice.draw.probability else TRUE for way in ways]
            sinks = any_(*(all_(way.present, self.sinks(way.state), c) for way, c in zip(ways, likely, strict=True)))
        else:
            sinks = implies(offered, self.sinks(moved))
        return all_(
            sinks,
            above(loss, ZERO),
            setting.bounded(self.rank_here),
            implies(offered, self.tame(moved)),
            implies(setting.bounded(setting.outcome(setting.here)), setting.bounded(gaps)),
        )
