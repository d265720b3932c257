//! The equilibrium plays that lead to an outcome of a finite game: the first few, and how many there are.

use super::cases::Roots;
use super::graph::{Arena, Node, Target};
use super::outcomes::{Outcome, Set};
use super::solve::StageGame;
use super::walk::Path;
use crate::evaluate::env::Run;
use crate::evaluate::places;
use crate::messages::words::Choice;
use dashu_int::UBig;
use foldhash::{HashMap, HashSet};
use std::rc::Rc;

/// Where play can go round a cycle, the search for plays that end turns back at most so often.
const MOST_DEAD_ENDS: usize = 1 << 16;

#[derive(Clone, Debug)]
pub struct Plays {
    pub shown: Vec<Vec<Choice>>,
    /// `None` if play can go round a cycle, so that there is no end of them.
    pub more: Option<UBig>,
}

pub struct Finder<'f> {
    sets: &'f [Set],
    /// For each node that was visited, the equilibrium profiles by their outcomes.
    profiles: HashMap<Node, HashMap<Outcome, Rc<[usize]>>>,
    /// `None` while the plays are being counted, and if there is no end of them.
    counts: HashMap<(Node, Outcome), Option<UBig>>,
}

impl<'f> Finder<'f> {
    pub fn new(sets: &'f [Set]) -> Self {
        Finder { sets, profiles: HashMap::default(), counts: HashMap::default() }
    }

    pub fn plays(
        &mut self,
        arena: &mut Arena,
        roots: &Roots,
        case: usize,
        outcome: Outcome,
        most: usize,
    ) -> Run<Plays> {
        let paths = self.paths(arena, roots.targets[case], outcome, most);
        let more = self.count(arena, roots.targets[case], outcome).map(|count| count - paths.len());
        let shown = paths.iter().map(|path| arena.choices_on(roots, case, path)).collect::<Run<_>>()?;
        Ok(Plays { shown, more })
    }

    fn profiles(&mut self, arena: &Arena, node: Node, outcome: Outcome) -> Rc<[usize]> {
        let by_outcome = self.profiles.entry(node).or_insert_with(|| {
            let (mut stage, mut found) = (StageGame::default(), HashMap::<Outcome, Vec<usize>>::default());
            if stage.prepare(arena, node, self.sets) {
                stage.equilibria(arena, node, self.sets, |profile, outcome| {
                    found.entry(outcome).or_default().push(profile)
                });
            }
            found.into_iter().map(|(outcome, profiles)| (outcome, profiles.into())).collect()
        });
        by_outcome.get(&outcome).cloned().unwrap_or_default()
    }

    /// The first plays that end and meet no state twice.
    fn paths(&mut self, arena: &Arena, root: Target, outcome: Outcome, most: usize) -> Vec<Path> {
        let Some(root) = root.node() else { return vec![Path::new(); most.min(1)] };
        let (mut found, mut dead_ends) = (Vec::new(), 0);
        // Each node on the way, with how many of its equilibrium profiles have been taken.
        let (mut way, mut on_the_way) = (vec![(root, 0)], HashSet::from_iter([root]));
        while let Some((node, taken)) = way.pop().filter(|_| found.len() < most && dead_ends < MOST_DEAD_ENDS) {
            let Some(&profile) = self.profiles(arena, node, outcome).get(taken) else {
                on_the_way.remove(&node);
                continue;
            };
            way.push((node, taken + 1));
            match arena.graph.edges(node)[profile].node() {
                None => found
                    .push(way.iter().map(|&(node, taken)| (node, self.profiles[&node][&outcome][taken - 1])).collect()),
                Some(next) if on_the_way.insert(next) => way.push((next, 0)),
                Some(_) => dead_ends += 1,
            }
        }
        found
    }

    fn count(&mut self, arena: &Arena, root: Target, outcome: Outcome) -> Option<UBig> {
        // A node comes up twice: to be opened, and again once all that it leads to is counted.
        let mut pending = Vec::from_iter(root.node().map(|node| (node, false)));
        while let Some((node, is_open)) = pending.pop() {
            let profiles = self.profiles(arena, node, outcome);
            let targets = profiles.iter().map(|&profile| arena.graph.edges(node)[profile]);
            if is_open {
                let count = targets.map(|target| self.counted(target, outcome)).sum();
                self.counts.insert((node, outcome), count);
            } else if let std::collections::hash_map::Entry::Vacant(entry) = self.counts.entry((node, outcome)) {
                entry.insert(None);
                pending.push((node, true));
                pending.extend(targets.filter_map(Target::node).map(|next| (next, false)));
            }
        }
        self.counted(root, outcome)
    }

    fn counted(&self, target: Target, outcome: Outcome) -> Option<UBig> {
        target.node().map_or(Some(UBig::ONE), |node| self.counts[&(node, outcome)].clone())
    }
}

impl Arena<'_> {
    fn choices_on(&mut self, roots: &Roots, case: usize, path: &Path) -> Run<Vec<Choice>> {
        let (plan, program, mut choices) = (self.plan, self.plan.program, Vec::new());
        self.env.restart_work();
        self.restart(&roots.cells, roots.values(case))?;
        plan.flow.run(&mut self.env, plan.game.root)?;
        for &(node, profile) in path {
            let menus = self.menus_at(node)?;
            menus.play(&mut self.env, profile);
            let places = menus.movers.iter().map(|menu| menu.cells);
            let moves: Vec<_> = places
                .map(|cells| (places::name(program, cells).0, places::shown(program, &self.env.memory, cells)))
                .collect();
            choices.extend((!moves.is_empty()).then_some(Choice(moves)));
            plan.flow.run(&mut self.env, plan.game.cuts[self.graph.state(node).0].next)?;
        }
        Ok(choices)
    }
}
