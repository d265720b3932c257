//! Unfolds the game of one case along the play that matters, and a little way off it.

use super::guide::Guide;
use super::labels::{Label, Legend, NO_OUTCOME, payoffs};
use crate::engines::tables::graph::Arena;
use crate::engines::tables::outcomes::Outcome;
use crate::evaluate::case::Case;
use crate::evaluate::menus::Menus;
use crate::evaluate::places;
use crate::messages::conclusion::Focus;
use crate::messages::words;
use mpl_cert_format::number::Word;
use mpl_cert_format::program::{Cell, Memory, Program, Role};
use mpl_cert_format::text::line_of;
use std::collections::VecDeque;

const MOST_ON_PATH: usize = 60;
const MOST_OFF_PATH: usize = 8;
const MOST_VALUES: usize = 6;
const MOST_SILENT_STEPS: usize = 1 << 16;
/// Each discount may make the numbers longer.
const MOST_SILENT_STEPS_WITH_TOTALS: usize = 1 << 8;
/// A payoff table is searched for further equilibria if no menu is longer than this.
const MOST_COMPARED: usize = 64;

pub struct GameView {
    pub case: String,
    pub legend: Legend,
    /// The outcome of the equilibrium that is shown; a refutation may have none.
    pub outcome: Option<String>,
    /// What that outcome pays each agent, unless its values say so.
    pub payoffs: Option<String>,
    pub theme: Theme,
    /// A proved `no` claim has no outcome to show either. It shows where an outcome that meets its formula fails.
    pub is_refuted: bool,
    /// Whether outcomes are expected totals, each from its own position on.
    pub has_totals: bool,
    /// The first is the start. There is none if nobody ever moves.
    pub positions: Vec<Position>,
}

/// What the label of a move off the play gives.
#[derive(Clone, Copy, PartialEq)]
pub enum Theme {
    AllEquilibria,
    OneEquilibrium,
    /// What comes of a named strategy, or of the moves that are drawn.
    Strategy,
}

pub struct Position {
    pub line: usize,
    pub state: String,
    pub movers: Vec<MoverView>,
    pub branches: Vec<Branch>,
    pub on_path: bool,
    /// What the mechanism changes after the main branch.
    pub effect: String,
    /// The subgame here has no equilibrium.
    pub at_fault: bool,
    /// The agent who leaves a strategy here, if others move differently too on that branch.
    pub leaver: Option<String>,
    /// Chance is the mover, and each value stands with its probability.
    pub is_draw: bool,
}

pub struct MoverView {
    pub agent: String,
    pub place: String,
    pub values: Vec<String>,
    /// What is left out of `values`.
    pub rest: Option<String>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Mark {
    Plain,
    /// The equilibrium move of its subgame.
    Played,
    /// Another cell of a payoff table from which neither agent gains by deviating.
    Stable,
    /// A move on the way to where the claim fails.
    Leads,
    /// The deviation that pays, or the move to a state with no outcome.
    Breaks,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Next {
    End,
    Position(usize),
    /// Play returns to a position that it has been at.
    Again(usize),
    Folded,
}

pub struct Branch {
    /// For each mover, a place in its `values`.
    pub picks: Vec<usize>,
    /// What it leads to.
    pub label: Label,
    pub mark: Mark,
    pub next: Next,
}

/// A state at a choice, and the outcome that is promised there.
#[derive(Clone, PartialEq)]
struct Point {
    cut: usize,
    state: Vec<Word>,
    outcome: Option<Outcome>,
}

struct Unfolding<'u, 'c> {
    guide: Guide<'c>,
    source: &'u str,
    focus: Option<&'u Focus>,
    /// What the outcome after each value of the present draw is worth.
    after_draw: Vec<Outcome>,
}

pub fn view(
    mut guide: Guide,
    source: &str,
    pinned: &Case,
    focus: Option<&Focus>,
    is_refuted: bool,
) -> Option<GameView> {
    let (plan, program) = (guide.arena.plan, guide.arena.plan.program);
    let (mut shown_case, read) = (guide.case.clone(), plan.live_at_start());
    shown_case.0.retain(|&cell, _| {
        !guide.is_symbolic()
            || program.cells[cell].role != Role::Var
            || pinned.0.contains_key(&cell)
            || read.contains(cell)
    });
    let outcome = guide.begin(pinned, is_refuted);
    let mut view = GameView {
        case: words::case(program, &shown_case),
        legend: Legend::of(program),
        payoffs: outcome.and_then(|outcome| payoffs_by_name(&guide.arena, outcome)),
        outcome: outcome.map(|outcome| guide.arena.describe_outcome(outcome)),
        theme: if outcome.is_none() { Theme::AllEquilibria } else { Theme::OneEquilibrium },
        is_refuted,
        has_totals: program.has_totals,
        positions: Vec::new(),
    };
    outcome.map(drop).or(focus.map(drop))?;
    let mut unfolding = Unfolding { guide, source, focus, after_draw: Vec::new() };
    let reached = unfolding.guide.run(plan.game.root)?;
    let first = unfolding.next_choice(reached, outcome);
    // Each entry has its parent's place, and its depth if it is on the play.
    let mut queue: VecDeque<_> = first.map(|point| (point, None::<(usize, usize)>, Some(0))).into_iter().collect();
    let (mut path, mut off_path) = (Vec::new(), 0);
    while let Some((point, parent, depth)) = queue.pop_front() {
        let (number, again) =
            (view.positions.len(), depth.and_then(|_| path.iter().position(|earlier| *earlier == point)));
        let next = match (again, depth) {
            (Some(earlier), _) => Next::Again(earlier),
            (_, Some(depth)) if depth >= MOST_ON_PATH => Next::Folded,
            (_, None) if off_path >= MOST_OFF_PATH => Next::Folded,
            _ => Next::Position(number),
        };
        parent.inspect(|&(position, branch)| view.positions[position].branches[branch].next = next);
        if next != Next::Position(number) {
            continue;
        }
        let (position, successors) = unfolding.position(&point, depth)?;
        for (branch, successor) in successors.into_iter().enumerate() {
            let continues = matches!(position.branches[branch].mark, Mark::Played | Mark::Leads);
            match (successor, depth.filter(|_| continues)) {
                (Some(successor), Some(depth)) => {
                    queue.push_front((successor, Some((number, branch)), Some(depth + 1)))
                }
                (Some(successor), None) => queue.push_back((successor, Some((number, branch)), None)),
                (None, _) => {}
            }
        }
        if depth.is_some() {
            path.push(point)
        } else {
            off_path += 1
        }
        view.positions.push(position);
    }
    Some(view)
}

pub fn payoffs_by_name(arena: &Arena, outcome: Outcome) -> Option<String> {
    let program = arena.plan.program;
    let each = payoffs(arena, outcome)?.into_iter().enumerate();
    let each = each.map(|(agent, payoff)| format!("{payoff} to {}", words::agent_name(program, agent)));
    Some(words::some_of(program.agents, each))
}

/// Some cells with their values.
pub fn assignments(program: &Program, memory: &Memory, cells: &[Cell]) -> String {
    words::some_of(cells.len(), cells.iter().map(|&cell| places::with_value(program, memory, &[cell])))
}

/// All profiles of menus with these lengths; or with more than two movers, the main one and the deviations from it.
pub fn profiles_shown(lengths: &[usize], main: &[usize]) -> Vec<Vec<usize>> {
    let strays = |picks: &[usize]| picks.iter().zip(main).filter(|(pick, main)| pick != main).count();
    lengths.iter().fold(vec![Vec::new()], |profiles, &length| {
        let longer = profiles.iter().flat_map(|picks| (0..length).map(move |pick| [&picks[..], &[pick]].concat()));
        longer.filter(|picks| lengths.len() <= 2 || strays(picks) <= 1).collect()
    })
}

/// The places in each menu of the values of a profile.
fn digits(menus: &Menus, mut profile: usize) -> Vec<usize> {
    let mut digits = vec![0; menus.movers.len()];
    for (digit, mover) in digits.iter_mut().zip(&menus.movers).rev() {
        (*digit, profile) = (profile % mover.size, profile / mover.size);
    }
    digits
}

impl Unfolding<'_, '_> {
    /// Goes on past the cuts at which nobody moves.
    fn next_choice(&mut self, mut cut: Option<usize>, mut outcome: Option<Outcome>) -> Option<Point> {
        for _ in
            0..if self.guide.arena.plan.program.has_totals { MOST_SILENT_STEPS_WITH_TOTALS } else { MOST_SILENT_STEPS }
        {
            outcome = outcome.and_then(|worth| self.guide.later(worth));
            if !self.guide.choice(cut?, outcome)?.0.movers.is_empty() {
                return Some(Point { cut: cut?, state: self.guide.save(), outcome });
            }
            cut = self.guide.run(self.guide.arena.plan.game.cuts[cut?].next)?;
        }
        None
    }

    fn position(&mut self, point: &Point, depth: Option<usize>) -> Option<(Position, Vec<Option<Point>>)> {
        let (plan, program) = (self.guide.arena.plan, self.guide.arena.plan.program);
        self.guide.restore(&point.state);
        let (menus, witness) = self.guide.choice(point.cut, point.outcome)?;
        let live = &plan.tables[point.cut].cells;
        let state = words::variables(program, &self.guide.arena.env.memory, |variable| {
            live.iter().any(|cell| program.variables[cell.variable].slot == variable.slot)
        });
        if let Some(promised) = point.outcome.filter(|_| menus.is_draw()) {
            self.after_draw = self.guide.after_draw(point.cut, &point.state, &menus, promised)?;
        }
        let focus = self.focus.filter(|_| point.outcome.is_none()).zip(depth);
        let leading = focus.and_then(|(focus, depth)| focus.path.get(depth).copied());
        let breaking =
            focus.and_then(|(focus, depth)| focus.breaking.filter(|(at, _)| *at == depth).map(|(_, profile)| profile));
        let marked = [(breaking, Mark::Breaks), (witness, Mark::Played), (leading, Mark::Leads)];
        let marked: Vec<_> = marked
            .into_iter()
            .filter_map(|(profile, mark)| {
                Some((digits(&menus, profile.filter(|&profile| profile < menus.profiles())?), mark))
            })
            .collect();
        let main = marked.last().map_or(vec![0; menus.movers.len()], |(digits, _)| digits.clone());

        let (mut movers, mut shown) = (Vec::new(), Vec::new());
        for (at, menu) in menus.movers.iter().enumerate() {
            let mut places: Vec<_> = (0..menu.size).collect();
            places
                .sort_by_key(|&place| (marked.iter().all(|(digits, _)| digits[at] != place), place.abs_diff(main[at])));
            places.truncate(if menu.size <= 9 && menus.movers.len() == 1 {
                9
            } else if menus.movers.len() > 2 {
                3
            } else {
                MOST_VALUES
            });
            places.sort_unstable();
            let env = &mut self.guide.arena.env;
            let text = |&place: &usize| {
                env.write(menu.cells, menus.value(menu, place));
                let odds = menus.odds.get(place).map_or(String::new(), |&odds| format!(" (odds {})", env.show(odds)));
                places::shown(program, &env.memory, menu.cells) + &odds
            };
            let rest = if menu.partial {
                Some("other values".into())
            } else {
                (places.len() < menu.size).then(|| words::count((menu.size - places.len()) as u64, "more value"))
            };
            movers.push(MoverView {
                agent: if menus.is_draw() { "chance".into() } else { words::agent_name(program, menu.agent) },
                place: places::name(program, menu.cells).0,
                values: places.iter().map(text).collect(),
                rest,
            });
            shown.push(places);
        }
        let main_picks: Vec<_> =
            shown.iter().zip(&main).map(|(places, main)| places.partition_point(|own| own < main)).collect();
        let (mut branches, mut successors, mut effect) = (Vec::new(), Vec::new(), String::new());
        for picks in profiles_shown(&shown.iter().map(Vec::len).collect::<Vec<_>>(), &main_picks) {
            let places: Vec<_> = picks.iter().zip(&shown).map(|(&pick, places)| places[pick]).collect();
            let mark = marked.iter().find(|(digits, _)| *digits == places).map_or(Mark::Plain, |(_, mark)| *mark);
            let (outcomes, cut) = self.follow(point, &menus, &places, &main)?;
            if places == main {
                effect = self.effect(point, &menus);
            }
            let label = Label::of(&mut self.guide.arena, &outcomes);
            successors.push(self.next_choice(cut, point.outcome.and(outcomes.first().copied())));
            branches.push(Branch { picks, label, mark, next: Next::End });
        }
        // A witness shows that every profile has an outcome. Without one, all must be in sight.
        let has_outcomes = witness.is_some()
            || branches.len() == menus.profiles() && branches.iter().all(|branch| branch.label.named != NO_OUTCOME);
        let is_searchable = menus.movers.iter().all(|menu| !menu.partial && menu.size <= MOST_COMPARED);
        for branch in branches.iter_mut().filter(|_| movers.len() == 2 && is_searchable && has_outcomes) {
            let places: Vec<_> = branch.picks.iter().zip(&shown).map(|(&pick, places)| places[pick]).collect();
            if branch.mark == Mark::Plain && self.is_stable(point, &menus, &places, &main) == Some(true) {
                branch.mark = Mark::Stable;
            }
        }
        let at_fault = focus
            .is_some_and(|(focus, depth)| focus.breaking.is_none() && focus.is_subgame && depth == focus.path.len());
        let line = line_of(self.source, program.statements[plan.game.cuts[point.cut].statement].span.range().start);
        Some((
            Position {
                line,
                state,
                movers,
                branches,
                on_path: depth.is_some(),
                effect,
                at_fault,
                leaver: None,
                is_draw: menus.is_draw(),
            },
            successors,
        ))
    }

    /// Whether no mover gains by leaving a profile, going by the outcomes with which the profiles are labelled.
    fn is_stable(&mut self, point: &Point, menus: &Menus, places: &[usize], main: &[usize]) -> Option<bool> {
        let mut kept = self.follow(point, menus, places, main)?.0;
        for (at, mover) in menus.movers.iter().enumerate() {
            let mut other = places.to_vec();
            for place in (0..mover.size).filter(|&place| place != places[at]) {
                other[at] = place;
                let (threats, arena) = (self.follow(point, menus, &other, main)?.0, &self.guide.arena);
                let deters = |own, &threat| arena.outcomes.at_least(mover.agent, own, threat, arena.env.numbers());
                kept.retain(|&own| threats.iter().any(|threat| deters(own, threat)));
                if kept.is_empty() {
                    return Some(false);
                }
            }
        }
        Some(!kept.is_empty())
    }

    /// Plays a profile, and gives the outcomes that it leads to and the next cut.
    fn follow(
        &mut self,
        point: &Point,
        menus: &Menus,
        places: &[usize],
        main: &[usize],
    ) -> Option<(Vec<Outcome>, Option<usize>)> {
        let deviators: Vec<_> = (0..places.len()).filter(|&at| places[at] != main[at]).collect();
        let guide = &mut self.guide;
        guide.restore(&point.state);
        let values: Vec<_> = menus.movers.iter().zip(places).map(|(mover, &place)| menus.value(mover, place)).collect();
        let answer = if let [only] = deviators[..] { only } else { places.len() };
        let kept = match point.outcome {
            Some(_) if menus.is_draw() => Some(self.after_draw[places[0]]),
            promised => promised.filter(|_| deviators.is_empty()),
        };
        let promised = point.outcome.filter(|_| kept.is_none());
        let named = promised.and_then(|outcome| guide.named_outcome(point.cut, answer, outcome, &values.concat()));
        menus.movers.iter().zip(values).for_each(|(mover, value)| guide.arena.env.write(mover.cells, value));
        let cut = guide.run(guide.arena.plan.game.cuts[point.cut].next)?;
        let worth = |guide: &mut Guide, outcomes: Vec<Outcome>| -> Option<Vec<_>> {
            outcomes.into_iter().map(|outcome| guide.worth(outcome)).collect()
        };
        let outcomes = match (kept.or_else(|| guide.worth(named?)), point.outcome) {
            (Some(outcome), _) => vec![outcome],
            (None, Some(promised)) => {
                let known = guide.outcomes_at(cut)?;
                let (known, arena) = (worth(guide, known)?, &guide.arena);
                let deters = |&threat: &Outcome| {
                    menus
                        .movers
                        .get(answer)
                        .is_none_or(|mover| arena.outcomes.at_least(mover.agent, promised, threat, arena.env.numbers()))
                };
                vec![known.into_iter().find(deters)?]
            }
            (None, None) => {
                let all = match cut {
                    Some(cut) => guide.arena.sorted(guide.record(cut)?.bound?),
                    None => guide.outcomes_at(None)?,
                };
                worth(guide, all)?
            }
        };
        Some((outcomes, cut))
    }

    /// The variables that have changed since a point, other than by the moves made there.
    fn effect(&self, point: &Point, menus: &Menus) -> String {
        let (program, memory) = (self.guide.arena.plan.program, &self.guide.arena.env.memory);
        let is_chosen = |cell: &Cell| menus.movers.iter().flat_map(|menu| menu.cells).any(|own| own.slot == cell.slot);
        let has_changed = |&(cell, before): &(&Cell, &Word)| {
            let now = memory.words[cell.slot];
            cell.role == Role::Var && now.is_set() && now != *before && !is_chosen(cell)
        };
        let changed: Vec<_> =
            program.cells.iter().zip(&point.state).filter(has_changed).map(|(cell, _)| *cell).collect();
        assignments(program, memory, &changed)
    }
}

impl GameView {
    pub fn title(&self) -> &'static str {
        match (&self.outcome, self.is_refuted) {
            (_, false) if self.theme == Theme::Strategy => "The strategy's play",
            (_, true) if self.theme == Theme::Strategy => "Where the claim fails",
            (Some(_), _) if self.positions.iter().any(|position| position.is_draw) => "One play of the equilibrium",
            (Some(_), _) => "The equilibrium play",
            (None, true) => "Where the claim fails",
            (None, false) => "Why no equilibrium meets the formula",
        }
    }

    /// The positions of the play that matters, in order.
    pub fn path(&self) -> impl Iterator<Item = &Position> {
        self.positions.iter().take_while(|position| position.on_path)
    }
}

impl Position {
    pub fn remark(&self, branch: &Branch) -> Option<String> {
        match (branch.mark, &self.leaver) {
            (Mark::Breaks, Some(leaver)) => Some(format!("so leaving may end better for {leaver} than following may")),
            (Mark::Breaks, None) if branch.label.named == NO_OUTCOME => Some("no pure equilibrium follows".into()),
            (Mark::Breaks, None) => Some("this deviation pays".into()),
            (Mark::Stable, _) => Some("an equilibrium of this subgame too".into()),
            _ => None,
        }
    }

    /// The branch along which the play goes on.
    pub fn main_branch(&self) -> Option<&Branch> {
        self.branches.iter().find(|branch| matches!(branch.mark, Mark::Played | Mark::Leads))
    }

    /// What some of the movers choose on a branch.
    pub fn moves(&self, branch: &Branch, wanted: impl Fn(usize) -> bool) -> String {
        let verb = if self.is_draw { "draws" } else { "chooses" };
        let moves = self.movers.iter().zip(&branch.picks).enumerate().filter(|(at, _)| wanted(*at));
        moves
            .map(|(_, (mover, &pick))| format!("{} {verb} {} = {}", mover.agent, mover.place, mover.values[pick]))
            .collect::<Vec<_>>()
            .join(", ")
    }
}
