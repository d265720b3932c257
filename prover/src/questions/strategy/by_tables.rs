//! Looks in a finite game for an equilibrium whose moves depend on the state alone. Without cycles or totals the search is complete.

use super::rules::{Rules, Sample, fitted};
use crate::context::Context;
use crate::engines::tables::cases::{Effort, Parts, Roots, with_lessons};
use crate::engines::tables::components::Components;
use crate::engines::tables::graph::{Arena, Node};
use crate::engines::tables::obstacle::{Obstacle, Setback};
use crate::engines::tables::outcomes::Set;
use crate::engines::tables::plan::Lessons;
use crate::engines::tables::solve::StageGame;
use crate::evaluate::env::Run;
use crate::messages::diagnostic::Diagnostic;
use crate::messages::words;
use crate::tuning;
use mpl_cert_format::number::Word;
use mpl_cert_format::program::{Program, Role, Slot, Span};
use std::collections::BTreeMap;

/// Why no strategy is printed.
pub enum Lack {
    /// In this case.
    NoEquilibrium(String),
    /// In this case, the search got no further than this choice, in this state.
    Memory(String, Span, String),
    NotFound,
}

impl Lack {
    pub fn in_words(&self) -> Diagnostic {
        let in_case = |reason: Diagnostic, case: &str| reason.note_if(!case.is_empty(), format!("in the case {case}"));
        let remedy = "a rule reads only the parameters and the state; have the mechanism keep what matters in a `var`";
        match self {
            Lack::NoEquilibrium(case) => {
                in_case(Diagnostic::warning("the game has no subgame-perfect equilibrium in pure strategies"), case)
                    .help("the claim `some true` shows why")
            }
            Lack::Memory(case, span, state) => {
                let reason = Diagnostic::warning("each equilibrium needs more memory than the state has")
                    .label(*span, "no move is stable here once all moves depend on the state alone");
                in_case(reason, case).note_if(!state.is_empty(), format!("in the state {state}")).help(remedy)
            }
            Lack::NotFound => Diagnostic::warning("no equilibrium was found whose moves depend on the state alone")
                .note("there may well be one, since this search is not complete")
                .help("pin some parameters with --set, or write the strategy that you expect and claim `equilibrium`"),
        }
    }
}

pub fn rules(program: &Program, context: &Context) -> Result<Result<Rules, Lack>, Obstacle> {
    with_lessons(program, None, Lessons { keeps_whole_state: true, ..Lessons::default() }, |plan| {
        let (parts, mut samples) = (Parts::within(plan, Effort::Moderate)?, BTreeMap::<Slot, Vec<Sample>>::new());
        let mut arena = parts.arena();
        for part in 0..parts.count {
            let roots = parts.explore(&mut arena, part, context)?;
            let picked = match program.has_totals {
                true => Ok(arena.stationary_profiles(&roots)?.ok_or(Lack::NotFound)),
                false => Picking::new(&mut arena).pick(&roots),
            };
            let picked = match picked {
                Ok(Ok(picked)) => picked,
                Ok(Err(lack)) => return Ok(Err(lack)),
                Err(stop) => return Err(arena.setback(*stop, &[])),
            };
            add_samples(&mut arena, &picked, &mut samples).map_err(|stop| arena.setback(*stop, &[]))?;
            if samples.values().map(Vec::len).sum::<usize>() > tuning::MOST_SAMPLES_OF_RULES {
                return Err(Setback::Obstacle(Obstacle::Large));
            }
        }
        let mut rules = Rules::new();
        for (slot, samples) in samples {
            let cell = program.cell_at(slot).expect("a mover writes a variable");
            let Some(text) = fitted(program, cell, &samples.iter().collect::<Vec<_>>()) else {
                return Ok(Err(Lack::NotFound));
            };
            rules
                .entry(slot - (slot - program.variables[cell.variable].slot) % cell.domain.perm.max(1))
                .or_default()
                .push(text);
        }
        Ok(Ok(rules))
    })
}

fn add_samples(arena: &mut Arena, picked: &[usize], samples: &mut BTreeMap<Slot, Vec<Sample>>) -> Run<()> {
    let plan = arena.plan;
    for (node, &profile) in (0..).zip(picked) {
        if arena.is_draw(node) {
            continue;
        }
        arena.load(node);
        let (menus, memory) = (arena.menus_at(node)?, &arena.env.memory);
        let is_known = |number: usize| plan.program.cells[number].role == Role::Var || plan.fixed.contains(&number);
        let words = plan.program.cells.iter().map(|cell| memory.words[cell.slot]).enumerate();
        let state: Vec<_> = words
            .map(|(number, word)| (is_known(number) && word.is_set()).then(|| memory.numbers.value(word)))
            .collect();
        menus.play(&mut arena.env, profile);
        for cell in menus.movers.iter().flat_map(|menu| menu.cells) {
            let value = arena.env.numbers().value(arena.env.memory.words[cell.slot]);
            samples.entry(cell.slot).or_default().push(Sample { state: state.clone(), value });
        }
    }
    Ok(())
}

/// A cell that is chosen, and the packed state before.
type Occasion = (Slot, Vec<u8>);

/// A search for one profile at each node.
struct Picking<'a, 'p> {
    arena: &'a mut Arena<'p>,
    components: Components,
    /// The outcomes at each node under the profiles picked so far. Where `post` is loose there may be several.
    sets: Vec<Set>,
    picked: Vec<usize>,
}

impl<'a, 'p> Picking<'a, 'p> {
    fn new(arena: &'a mut Arena<'p>) -> Self {
        let (components, nodes) = (Components::of(&arena.graph), arena.graph.len());
        Picking { arena, components, sets: vec![Set::EMPTY; nodes], picked: vec![0; nodes] }
    }

    fn pick(mut self, roots: &Roots) -> Run<Result<Vec<usize>, Lack>> {
        let (endless, is_exact) = self.arena.endless()?;
        let whole = self.arena.solve(&self.components, endless, false)?;
        for case in 0..roots.targets.len() {
            self.arena.restart(&roots.cells, roots.values(case))?;
            if roots.targets[case].set(&whole.sets) == Set::EMPTY && (is_exact || self.components.cycles.is_empty()) {
                return Ok(Err(Lack::NoEquilibrium(words::case(self.arena.plan.program, &self.arena.case()))));
            }
        }
        let found = if self.components.cycles.is_empty() { self.by_backtracking()? } else { self.by_improving() };
        Ok(found.map(|()| self.picked))
    }

    /// The profiles that are stable at a node, each with its outcomes there.
    fn options(&mut self, node: Node) -> Vec<(usize, Set)> {
        let (mut stage, mut found) = (StageGame::default(), BTreeMap::<usize, Vec<_>>::new());
        if stage.prepare(self.arena, node, &self.sets) {
            stage.equilibria(self.arena, node, &self.sets, |profile, outcome| {
                found.entry(profile).or_default().push(outcome)
            });
        }
        let Arena { outcomes, env, .. } = &mut *self.arena;
        found.into_iter().map(|(profile, mut members)| (profile, outcomes.set(&mut members, env.numbers()))).collect()
    }

    /// What a profile makes of each cell that is chosen, with the state before.
    fn moves(&mut self, node: Node, profile: usize) -> Run<Vec<(Occasion, Word)>> {
        self.arena.load(node);
        let (menus, state) = (self.arena.menus_at(node)?, self.arena.graph.state(node).1.to_vec());
        menus.play(&mut self.arena.env, profile);
        let cells = menus.movers.iter().flat_map(|menu| menu.cells);
        Ok(cells.map(|cell| ((cell.slot, state.clone()), self.arena.env.memory.words[cell.slot])).collect())
    }

    /// One rule serves all the choices of a variable, so two of them in the same state must get the same move.
    fn by_backtracking(&mut self) -> Run<Result<(), Lack>> {
        let order: Vec<_> = self.components.iter().map(|(members, _)| members[0]).collect();
        let (mut ruled, mut deepest) = (foldhash::HashMap::default(), 0);
        // For each node so far: the options that are left, and the keys that its pick added.
        let (mut trail, mut left) = (Vec::<(Vec<(usize, Set)>, Vec<_>)>::new(), None);
        for _ in 0..2 * order.len() + tuning::MOST_STEPS_BACK {
            let Some(&node) = order.get(trail.len()) else { return Ok(Ok(())) };
            let mut options: Vec<_> = left.take().unwrap_or_else(|| self.options(node).into_iter().rev().collect());
            deepest = deepest.max(trail.len());
            let Some((profile, set)) = options.pop() else {
                let Some((earlier, added)) = trail.pop() else { return Ok(Err(self.lack_of_memory(order[deepest]))) };
                added.iter().for_each(|key| _ = ruled.remove(key));
                left = Some(earlier);
                continue;
            };
            let mut moves = self.moves(node, profile)?;
            if moves.iter().any(|(key, value)| ruled.get(key).is_some_and(|known| known != value)) {
                left = Some(options);
                continue;
            }
            moves.retain(|(key, value)| ruled.insert(key.clone(), *value).is_none());
            (self.sets[node as usize], self.picked[node as usize]) = (set, profile);
            trail.push((options, moves.into_iter().map(|(key, _)| key).collect()));
        }
        Ok(Err(Lack::NotFound))
    }

    fn lack_of_memory(&mut self, node: Node) -> Lack {
        self.arena.load(node);
        let (program, memory) = (self.arena.plan.program, &self.arena.env.memory);
        let [case, state] =
            [Role::Param, Role::Var].map(|role| words::variables(program, memory, |variable| variable.role == role));
        Lack::Memory(case, self.arena.span_of(node), state)
    }

    /// Starts as if no play ended, and replaces each profile that is not stable, until none changes.
    fn by_improving(&mut self) -> Result<(), Lack> {
        let order: Vec<_> = self.components.iter().flat_map(|(members, _)| members.to_vec()).collect();
        self.sets.fill(Set::ONLY_WORST);
        for _ in 0..tuning::MOST_SWEEPS {
            let mut is_settled = true;
            for &node in &order {
                let (options, at) = (self.options(node), node as usize);
                let kept = options.iter().find(|(profile, _)| *profile == self.picked[at]);
                let Some(&option) = kept.or(options.first()) else {
                    is_settled = false;
                    continue;
                };
                is_settled &= option == (self.picked[at], self.sets[at]);
                (self.picked[at], self.sets[at]) = option;
            }
            if is_settled {
                return Ok(());
            }
        }
        Err(Lack::NotFound)
    }
}
