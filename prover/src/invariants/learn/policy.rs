//! Small concrete games, and the ways to pick one equilibrium outcome at each of their states.

use super::fit::Data;
use super::pieces::approximate;
use crate::engines::tables::components::Components;
use crate::engines::tables::graph::{Arena, Node, Target};
use crate::engines::tables::outcomes::{Outcome, Set, WORST};
use crate::engines::tables::plan::Plan;
use crate::engines::tables::solve::{Endless, StageGame};
use crate::engines::tables::window::window;
use crate::evaluate::case::Case;
use crate::evaluate::env::{Env, Run, Stop};
use crate::evaluate::expressions::Compiler;
use crate::smt::dice::Dice;
use crate::tuning;
use mpl_cert_format::number::{Rational, Word};
use mpl_cert_format::program::{ClaimKind, Role};
use std::cmp::Ordering;
use std::collections::BTreeMap;

#[derive(Clone, Copy)]
enum TieBreak {
    Profile,
    Length,
    Agent(usize),
}

#[derive(Clone, Copy)]
pub struct Policy {
    /// Whether an outcome that the claim asks for beats all others.
    pub favours_claim: bool,
    tie_break: TieBreak,
    /// How the winner of a tie compares with the loser.
    direction: Ordering,
}

impl Policy {
    pub fn all(agents: usize) -> Vec<Policy> {
        let tie_breaks =
            [TieBreak::Length, TieBreak::Profile].into_iter().chain((0..agents.min(4)).map(TieBreak::Agent));
        let directed: Vec<_> = tie_breaks
            .flat_map(|tie_break| [Ordering::Less, Ordering::Greater].map(|direction| (tie_break, direction)))
            .collect();
        [false, true]
            .into_iter()
            .flat_map(|favours_claim| {
                directed.iter().map(move |&(tie_break, direction)| Policy { favours_claim, tie_break, direction })
            })
            .collect()
    }
}

/// The game from the start of a case, or from a state at a cut. Infinite menus and long plays are cut short.
pub struct Sample<'p> {
    arena: Arena<'p>,
    case: Case,
    root: Target,
    from_start: bool,
    /// `None` if some play is a fault.
    order: Option<Vec<Node>>,
    /// The nodes that are far enough from where the exploration was cut short.
    trusted: usize,
    /// For each outcome, whether the claim asks for it.
    wanted: Vec<bool>,
}

impl<'p> Sample<'p> {
    pub fn new(plan: &'p Plan<'p>, case: Case, state: Option<(usize, Case)>, constants: &[i64]) -> Option<Self> {
        Sample::explore(plan, case, state, constants, 1)
    }

    /// For a state that has to be learnt from: a game that was cut too short is explored much further.
    pub fn thorough(plan: &'p Plan<'p>, case: Case, state: Option<(usize, Case)>, constants: &[i64]) -> Option<Self> {
        let sample = Sample::new(plan, case.clone(), state.clone(), constants)?;
        if sample.is_cut_too_short() {
            Sample::explore(plan, case, state, constants, 32).or(Some(sample))
        } else {
            Some(sample)
        }
    }

    pub fn is_whole(&self) -> bool {
        self.order.is_none() || self.trusted == self.arena.graph.len()
    }

    /// Whether no play is seen to end, though one may beyond the explored part. That says little of the real game.
    pub fn is_cut_too_short(&self) -> bool {
        self.order.is_some()
            && self.trusted < self.arena.graph.len()
            && self.root.set(&self.values(Policy::all(0)[0])) == Set::ONLY_WORST
    }

    fn explore(
        plan: &'p Plan<'p>,
        case: Case,
        state: Option<(usize, Case)>,
        constants: &[i64],
        effort: usize,
    ) -> Option<Self> {
        let (program, mut arena) = (plan.program, Arena::new(plan, Env::new(plan.program)));
        let values = || case.0.values().chain(state.iter().flat_map(|(_, state)| state.0.values()));
        let largest = values()
            .map(|value| approximate(value).abs() as usize)
            .chain(constants.iter().map(|&constant| constant as usize))
            .max()
            .unwrap_or(0);
        let scale = values().map(|value| approximate(value).abs() as usize).max().unwrap_or(0);
        arena.env.window = window(values(), constants, scale.min(12) as i64 + 2);
        arena.env.memory.numbers.limits.work = 1 << 28;
        let enter = |arena: &mut Arena| -> Run<Vec<Word>> {
            case.enter(program, &mut arena.env)?;
            plan.flow.start(&mut arena.env)?;
            let goal = plan.outcome_cells.iter().map(|cell| arena.env.memory.words[cell.slot]).collect();
            arena.env.erase(&plan.outcome_cells);
            Ok(goal)
        };
        let goal = enter(&mut arena).ok()?;
        let mut predicate = plan.game.root;
        if let Some((cut, state)) = &state {
            for (&cell, value) in &state.0 {
                arena.env.memory.words[program.cells[cell].slot] =
                    arena.env.memory.numbers.intern(value.clone()).ok()?;
            }
            let condition = &program.statements[plan.game.cuts[*cut].statement].action.conditions()[0];
            Compiler::new(&program.defs).test(condition)(&mut arena.env).ok().filter(|&holds| holds)?;
            predicate = plan.game.predicate_of(*cut);
        }
        let root = arena.reach(predicate).ok()?;
        let most_states = (effort * (1500 + 8 * largest.min(20_000))).min(100_000);
        let (order, trusted) = match arena.explore_up_to(most_states, &drop).map_err(|stop| *stop) {
            Ok(()) => {
                let trusted = if arena.graph.explored() < arena.graph.len() {
                    arena.graph.explored().min(most_states / 8)
                } else {
                    arena.graph.len()
                };
                arena.graph.seal();
                (Some(Components::of(&arena.graph).order), trusted)
            }
            Err(Stop::Fault(..)) if state.is_some() => (None, 1),
            Err(_) => return None,
        };
        enter(&mut arena).ok()?;
        let outcomes = 0..arena.outcomes.all().end;
        let is_wanted = |outcome| {
            if plan.kind == Some(ClaimKind::Attains) {
                outcome != WORST && arena.outcomes.cells(outcome) == goal
            } else {
                arena.meets_formula(outcome).unwrap_or(false)
            }
        };
        let wanted = outcomes.map(is_wanted).collect();
        Some(Sample { arena, case, root, from_start: state.is_none(), order, trusted, wanted })
    }

    /// One of this game's states at a cut.
    pub fn some_state(&mut self, cut: usize, dice: &mut Dice) -> Option<Case> {
        let nodes: Vec<_> = (0..self.trusted as Node).filter(|&node| self.arena.graph.state(node).0 == cut).collect();
        self.arena.load(*nodes.get(dice.below(nodes.len().max(1)))?);
        let cells = &self.arena.plan.tables[cut].cells;
        let words: Vec<_> = cells.iter().map(|cell| self.arena.env.memory.words[cell.slot]).collect();
        words
            .iter()
            .all(|word| word.unset_slot().is_none())
            .then(|| Case::of(self.arena.plan.program, &self.arena.env, cells, &words))
    }

    /// The game of the same case from a state near this one, if the loop's condition holds there.
    pub fn near(&self, cut: usize, state: &Case, dice: &mut Dice, constants: &[i64]) -> Option<Self> {
        let (plan, mut state, mut numbers) = (self.arena.plan, state.clone(), self.arena.env.numbers().clone());
        for &number in plan.tables[cut].numbers.iter().filter(|&&number| plan.program.cells[number].domain.perm == 0) {
            let domain = plan.program.cells[number].domain;
            let step = if domain.high.is_some() { dice.below(5) as i64 - 2 } else { dice.below(12) as i64 - 3 };
            let moved = state.0.get(&number)? + Rational::from(step * (dice.below(2) as i64));
            if numbers.intern(moved.clone()).is_ok_and(|word| domain.contains(word, &numbers)) {
                state.0.insert(number, moved);
            }
        }
        Sample::new(plan, self.case.clone(), Some((cut, state)), constants)
            .filter(|near| !near.is_cut_too_short() || self.is_cut_too_short())
    }

    /// One outcome for each node, by backward induction. A way back or past the explored part counts as endless.
    fn values(&self, policy: Policy) -> Vec<Set> {
        let (arena, numbers) = (&self.arena, self.arena.env.numbers());
        let Some(order) = &self.order else { return vec![Set::EMPTY; arena.graph.len()] };
        let (mut values, mut lengths, mut stage) =
            (vec![Set::ONLY_WORST; order.len()], vec![0; order.len()], StageGame::default());
        for &node in order.iter().filter(|&&node| !arena.graph.edges(node).is_empty()) {
            let mut best: Option<(Outcome, usize)> = None;
            if stage.prepare(arena, node, &values) {
                stage.equilibria(arena, node, &values, |profile, outcome| {
                    let length = arena.graph.edges(node)[profile].node().map_or(0, |next| lengths[next as usize]) + 1;
                    let beats = |(other, other_length): (Outcome, usize)| {
                        let standing = |outcome: Outcome| {
                            (outcome != WORST, policy.favours_claim && self.wanted[outcome as usize])
                        };
                        let at_least = |agent, a, b| arena.outcomes.at_least(agent, a, b, numbers);
                        let tie = match policy.tie_break {
                            TieBreak::Profile => Ordering::Greater,
                            TieBreak::Length => length.cmp(&other_length),
                            TieBreak::Agent(agent) => {
                                at_least(agent, outcome, other).cmp(&at_least(agent, other, outcome))
                            }
                        };
                        standing(outcome).cmp(&standing(other)).then((tie == policy.direction).cmp(&false)).is_gt()
                    };
                    if best.is_none_or(beats) {
                        best = Some((outcome, length));
                    }
                });
            }
            (values[node as usize], lengths[node as usize]) =
                best.map_or((Set::EMPTY, 0), |(outcome, length)| (Set(outcome), length));
        }
        values
    }

    /// The case, if the whole game was explored and none of its equilibrium outcomes is one that the claim asks for.
    pub fn failing_case(&mut self) -> Option<&Case> {
        let components =
            (self.from_start && self.trusted == self.arena.graph.len()).then(|| Components::of(&self.arena.graph))?;
        let solution =
            self.arena.solve(&components, Endless::Never, false).ok().filter(|_| components.cycles.is_empty())?;
        let is_wanted = |&outcome: &Outcome| self.wanted[outcome as usize];
        (!self.arena.outcomes.members(&self.root.set(&solution.sets)).iter().any(is_wanted)).then_some(&self.case)
    }

    /// Adds the policy's values at the loops' cuts to the data, and says whether they give the claim.
    pub fn record(&mut self, policy: Policy, data: &mut BTreeMap<usize, (Vec<usize>, Data)>) -> bool {
        let (values, program) = (self.values(policy), self.arena.plan.program);
        for (&cut, (cells, data)) in data {
            let nodes: Vec<_> =
                (0..self.trusted as Node).filter(|&node| self.arena.graph.state(node).0 == cut).collect();
            let step = nodes.len() / tuning::RECORDED_STATES + 1;
            for (position, &node) in nodes.iter().enumerate() {
                if position >= tuning::RECORDED_STATES
                    && position + tuning::RECORDED_STATES < nodes.len()
                    && position % step != 0
                {
                    continue;
                }
                self.arena.load(node);
                let of_word = |word: Word| {
                    if word.unset_slot().is_some() { 0.0 } else { approximate(&self.arena.env.numbers().value(word)) }
                };
                let feature = |number: &usize| match program.cells[*number] {
                    cell if cell.role == Role::Var => of_word(self.arena.env.memory.words[cell.slot]),
                    _ => approximate(&self.case.0[number]),
                };
                let outcome = values[node as usize].only_member().filter(|&outcome| outcome != WORST);
                data.add(
                    cells.iter().map(feature).collect(),
                    outcome.map(|outcome| self.arena.outcomes.cells(outcome).iter().copied().map(of_word).collect()),
                );
            }
        }
        let is_every = self.arena.plan.kind == Some(ClaimKind::Every);
        !self.from_start
            || is_every
            || self.arena.outcomes.members(&self.root.set(&values)).iter().any(|&outcome| self.wanted[outcome as usize])
    }
}
