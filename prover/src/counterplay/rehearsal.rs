//! Plays the source's game in one case, move by move, with a strategy at hand.

use super::lines::{Ending, Line, Profile};
use crate::engines::tables::graph::Arena;
use crate::engines::tables::outcomes::{Outcome, WORST};
use crate::engines::tables::plan::Plan;
use crate::evaluate::case::Case;
use crate::evaluate::env::Env;
use crate::evaluate::menus::{Menu, Menus, Seat};
use crate::evaluate::places;
use crate::game::Game;
use crate::messages::words::{self, agent_name};
use mpl_cert_format::number::{Rational, Word};
use mpl_cert_format::program::{Program, Role, Span};
use mpl_cert_format::strategies::Property;

/// Play by the strategy is followed for so many choices.
const MOST_CHOICES: usize = 1 << 12;

pub struct Rehearsal<'p> {
    pub arena: Arena<'p>,
    /// The choice that comes next, unless play has ended.
    cut: Option<usize>,
}

/// A moment to which a rehearsal can go back.
#[derive(Clone, PartialEq)]
pub struct Moment(Option<usize>, Vec<Word>);

/// A choice that has been made.
pub struct Turn {
    pub span: Span,
    pub state: String,
    pub moves: Vec<Made>,
}

pub struct Made {
    /// From 0.
    pub agent: usize,
    pub name: String,
    pub place: String,
    pub value: String,
    pub is_the_strategys: bool,
}

/// How a play comes out.
pub struct Close {
    pub is_endless: bool,
    /// Those that it may have. It is `None` if they cannot be told.
    pub outcomes: Option<Vec<Outcome>>,
}

/// Starts a rehearsal of the strategy of a claim. The case may be one of the claim's derived game.
pub fn rehearse<T>(
    source: &Program,
    claim: usize,
    case: &Case,
    with: impl FnOnce(&mut Rehearsal) -> Option<T>,
) -> Option<T> {
    // This derived game is the source's, with the strategy's move beside each menu.
    let mut program = Program { endless_worst: false, ..source.clone() };
    program.claims[claim].about.as_mut()?.property = Property::Equilibrium;
    let program = program.for_claim(claim);
    let plan = Plan::on(&program, None, Game::plain(&program), &Default::default());
    let mut rehearsal = Rehearsal { arena: Arena::new(&plan, Env::new(&program)), cut: None };
    let mut case = case.clone();
    case.0.retain(|&cell, _| program.cells.get(cell).is_some_and(|cell| cell.role != Role::Outcome));
    case.enter(&program, &mut rehearsal.arena.env).and_then(|()| plan.flow.start(&mut rehearsal.arena.env)).ok()?;
    rehearsal.run(plan.game.root)?;
    with(&mut rehearsal)
}

impl<'p> Rehearsal<'p> {
    /// Runs to the next choice at which someone moves.
    fn run(&mut self, mut predicate: usize) -> Option<()> {
        for _ in 0..MOST_CHOICES {
            self.cut = self.arena.plan.flow.run(&mut self.arena.env, predicate).ok()?;
            let Some(cut) = self.cut else { return Some(()) };
            if !self.seats()?.is_empty() {
                return Some(());
            }
            predicate = self.arena.plan.game.cuts[cut].next;
        }
        None
    }

    /// `None` once play has ended.
    pub fn seats(&mut self) -> Option<Vec<Seat<'p>>> {
        let plan = self.arena.plan;
        plan.tables[self.cut?].choice.seats(plan.program, &mut self.arena.env).ok()
    }

    /// For each mover, the strategy's move and some others in its menu.
    pub fn some_moves(&mut self, by_strategy: &Profile) -> Option<Vec<Vec<Profile>>> {
        let (plan, mut menus, centre) = (self.arena.plan, Menus::default(), self.words(by_strategy)?);
        plan.tables[self.cut?].choice.menus_around(plan.program, &mut self.arena.env, &centre, &mut menus).ok()?;
        let own = |menu: &Menu| (0..menu.size).map(|at| self.numbers(menus.value(menu, at))).collect();
        Some(menus.movers.iter().map(own).collect())
    }

    fn words(&mut self, numbers: &[Rational]) -> Option<Vec<Word>> {
        numbers.iter().map(|number| self.arena.env.memory.numbers.intern(number.clone()).ok()).collect()
    }

    pub fn numbers(&self, words: &[Word]) -> Vec<Rational> {
        words.iter().map(|&word| self.arena.env.numbers().value(word)).collect()
    }

    pub fn moment(&self) -> Moment {
        Moment(self.cut, self.arena.plan.var_cells.iter().map(|cell| self.arena.env.memory.words[cell.slot]).collect())
    }

    pub fn go_back(&mut self, Moment(cut, state): &Moment) {
        self.cut = *cut;
        self.arena.env.write(&self.arena.plan.var_cells, state);
    }

    pub fn by_strategy(&mut self) -> Option<Profile> {
        let rules = self.seats()?.into_iter().map(|seat| seat.rule).collect::<Option<Vec<_>>>()?;
        Some(self.numbers(&rules.concat()))
    }

    /// A profile with the strategy's move in place of an agent's.
    pub fn with_following(&mut self, profile: &Profile, agent: usize) -> Option<Profile> {
        let (mut rest, mut changed) = (&profile[..], Profile::new());
        for Seat { agent: mover, cells, rule } in self.seats()? {
            let own = rest.split_off(..cells.len())?;
            changed.extend(if mover == agent { self.numbers(&rule?) } else { own.to_vec() });
        }
        Some(changed)
    }

    pub fn play(&mut self, profile: &Profile) -> Option<Turn> {
        let (plan, cut, seats, cells) = (self.arena.plan, self.cut?, self.seats()?, self.words(profile)?);
        let (program, env, mut rest) = (plan.program, &mut self.arena.env, &cells[..]);
        let is_live = |slot| plan.tables[cut].cells.iter().any(|cell| program.variables[cell.variable].slot == slot);
        let (state, mut moves) =
            (words::variables(program, &env.memory, |variable| is_live(variable.slot)), Vec::new());
        for Seat { agent, cells, rule } in seats {
            let own = rest.split_off(..cells.len())?;
            env.write(cells, own);
            moves.push(Made {
                agent,
                name: agent_name(program, agent),
                place: places::name(program, cells).0,
                value: places::shown(program, &env.memory, cells),
                is_the_strategys: rule.is_some_and(|rule| rule == own),
            });
        }
        // A loop with no choice may be what never ends.
        if self.run(plan.game.cuts[cut].next).is_none() {
            self.cut = Some(cut);
        }
        Some(Turn { span: program.statements[plan.game.cuts[cut].statement].span, state, moves })
    }

    /// Plays some profiles, and then on as the line says.
    pub fn play_out(&mut self, Line { profiles, ending }: &Line) -> Option<(Vec<Turn>, Close)> {
        let mut turns = profiles.iter().map(|profile| self.play(profile)).collect::<Option<Vec<_>>>()?;
        let close = match ending {
            Ending::Outcome(cells) => Close { is_endless: false, outcomes: Some(vec![self.outcome(cells)?]) },
            Ending::Endless(None) => Close { is_endless: true, outcomes: Some(vec![WORST]) },
            Ending::Endless(Some(cells)) => Close { is_endless: true, outcomes: Some(vec![self.outcome(cells)?]) },
            Ending::NoOutcome => Close { is_endless: false, outcomes: Some(Vec::new()) },
            Ending::ByStrategy => self.follow(&mut turns)?,
        };
        Some((turns, close))
    }

    fn follow(&mut self, turns: &mut Vec<Turn>) -> Option<Close> {
        let mut passed = foldhash::HashSet::default();
        while self.cut.is_some() {
            let Moment(cut, state) = self.moment();
            if !passed.insert((cut, state)) {
                return Some(Close { is_endless: true, outcomes: Some(vec![WORST]) });
            } else if passed.len() > MOST_CHOICES {
                return Some(Close { is_endless: false, outcomes: None });
            }
            let profile = self.by_strategy()?;
            turns.push(self.play(&profile)?);
        }
        let allowed = self.arena.allowed_by_post().ok();
        Some(Close { is_endless: false, outcomes: allowed.map(|set| self.arena.sorted(set)) })
    }

    fn outcome(&mut self, cells: &[Rational]) -> Option<Outcome> {
        let (plan, cells) = (self.arena.plan, self.words(cells)?);
        self.arena.outcomes.intern(plan, &mut self.arena.env, cells.get(..plan.outcome_cells.len())?).ok()
    }

    pub fn describe(&mut self, Close { is_endless, outcomes }: &Close) -> String {
        let Some(outcomes) = outcomes else { return "an outcome that cannot be listed".into() };
        let each: Vec<_> = outcomes.iter().map(|&outcome| self.arena.describe_outcome(outcome)).collect();
        match &outcomes[..] {
            [] => "no outcome that `post` allows".into(),
            [only] if *is_endless && *only != WORST => format!("endless play that is given {}", each[0]),
            [_] => each.concat(),
            _ => format!("one of {}", words::some_of(each.len(), each.into_iter())),
        }
    }
}
