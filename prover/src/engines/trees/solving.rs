//! The equilibrium outcomes of each subgame. Equal subgames are solved once.
//!
//! A move's *threat* is the equilibrium outcome after it that the mover likes least. An outcome after some move is an
//! equilibrium outcome of the node exactly if the mover likes it at least as much as the best threat.

use super::cases::{Cases, Facts, Scope};
use super::nodes::{Target, Tree};
use crate::engines::symbolic::task::Task;
use crate::smt::stuck::Searched;
use crate::smt::terms::{Formula, Id};
use foldhash::HashMap;
use mpl_check::symbolic::evaluator::State;
use std::collections::hash_map::Entry;
use std::hash::Hash;
use std::rc::Rc;

/// A place in [`Solver::outcomes`].
pub type Outcome = usize;
/// A place in [`Solver::solutions`].
pub type Solution = usize;

/// Distinct values, by number.
pub struct Numbered<T> {
    values: Vec<Rc<T>>,
    numbers: HashMap<Rc<T>, usize>,
}

impl<T: Eq + Hash> Numbered<T> {
    fn new() -> Self {
        Numbered { values: Vec::new(), numbers: HashMap::default() }
    }

    fn number(&mut self, value: T) -> usize {
        *self.numbers.entry(Rc::new(value)).or_insert_with_key(|value| {
            self.values.push(value.clone());
            self.values.len() - 1
        })
    }
}

impl<T> std::ops::Index<usize> for Numbered<T> {
    type Output = T;

    fn index(&self, number: usize) -> &T {
        &self.values[number]
    }
}

/// What is known of a node. Moves are given by their positions.
pub struct Subgame {
    pub solution: Solution,
    /// The solution after each move.
    pub after: Vec<Solution>,
    /// Moves that between them lead to all its outcomes.
    pub played: Vec<usize>,
    /// The move with the best threat.
    pub safest: Cases<usize>,
}

pub struct Solutions {
    pub nodes: Vec<Option<Rc<Subgame>>>,
    pub root: Solution,
}

pub struct Solver<'s, 'p> {
    pub task: &'s mut Task<'p>,
    pub facts: Facts,
    pub outcomes: Numbered<Vec<Id>>,
    /// Each is a set of outcomes, ascending.
    pub solutions: Numbered<Cases<Vec<Outcome>>>,
    preferences: Preferences,
    threats: HashMap<(Id, Solution), Rc<Cases<Outcome>>>,
}

/// By an agent and two outcomes, that it likes the first at least as much.
#[derive(Default)]
struct Preferences(HashMap<(Id, Outcome, Outcome), Formula>);

impl Preferences {
    fn holds(
        &mut self,
        region: &mut Scope,
        outcomes: &Numbered<Vec<Id>>,
        (agent, first, second): (Id, Outcome, Outcome),
    ) -> Searched<bool> {
        if first == second {
            return Ok(true);
        }
        if let Entry::Vacant(entry) = self.0.entry((agent, first, second)) {
            let [one, other] =
                [first, second].map(|outcome| region.task.with_outcome(&State::new(), &outcomes[outcome]));
            entry.insert(region.task.smt.evaluator.prefers(agent, &one, &other)?.value);
        }
        region.holds(self.0[&(agent, first, second)])
    }
}

impl<'s, 'p> Solver<'s, 'p> {
    pub fn new(task: &'s mut Task<'p>) -> Self {
        let (facts, preferences, threats) = Default::default();
        Solver { task, facts, outcomes: Numbered::new(), solutions: Numbered::new(), preferences, threats }
    }

    pub fn solve(&mut self, tree: &Tree) -> Searched<Solutions> {
        let ends = tree.outcomes.iter().map(|outcome| self.at_the_end(outcome)).collect::<Searched<Vec<_>>>()?;
        let (mut nodes, mut known) = (vec![None::<Rc<Subgame>>; tree.nodes.len()], HashMap::default());
        let solution = |nodes: &[Option<Rc<Subgame>>], target: &Target| match *target {
            Target::End(end) => ends[end],
            Target::Node(node) => nodes[node].as_ref().expect("its cut comes earlier").solution,
        };
        for &number in tree.at_cut.iter().flatten() {
            let node = &tree.nodes[number];
            let key = (node.agent, node.targets.iter().map(|target| solution(&nodes, target)).collect::<Vec<_>>());
            if !known.contains_key(&key) {
                known.insert(key.clone(), Rc::new(self.choose(node.agent, key.1.clone())?));
            }
            nodes[number] = Some(known[&key].clone());
        }
        Ok(Solutions { root: solution(&nodes, &tree.root), nodes })
    }

    /// A cell with few values is told by cases, so that outcomes that are equal look so.
    fn at_the_end(&mut self, outcome: &[Id]) -> Searched<Solution> {
        let plain = |region: &mut Scope, term: Id| {
            for value in region.task.smt.few_values(term).into_iter().flatten() {
                let value = region.task.smt.constant(value);
                let equal = region.task.smt.equal(term, value);
                if region.holds(equal)? {
                    return Ok(value);
                }
            }
            Ok(term)
        };
        let cases = self.facts.by_cases(self.task, |region| {
            Ok(vec![self.outcomes.number(outcome.iter().map(|&term| plain(region, term)).collect::<Searched<_>>()?)])
        })?;
        Ok(self.solutions.number(cases))
    }

    pub fn threat(&mut self, agent: Id, solution: Solution) -> Searched<Rc<Cases<Outcome>>> {
        if !self.threats.contains_key(&(agent, solution)) {
            let threat = self.facts.by_cases(self.task, |region| {
                let set = self.solutions[solution].within(region)?;
                set.iter().try_fold(set[0], |worst, &other| {
                    Ok(if self.preferences.holds(region, &self.outcomes, (agent, other, worst))? {
                        worst
                    } else {
                        other
                    })
                })
            })?;
            self.threats.insert((agent, solution), Rc::new(threat));
        }
        Ok(self.threats[&(agent, solution)].clone())
    }

    fn choose(&mut self, agent: Id, after: Vec<Solution>) -> Searched<Subgame> {
        let threats = after.iter().map(|&solution| self.threat(agent, solution)).collect::<Searched<Vec<_>>>()?;
        let mut prefers =
            |region: &mut Scope, first, second| self.preferences.holds(region, &self.outcomes, (agent, first, second));
        let safest = self.facts.by_cases(self.task, |region| {
            let mut best = 0;
            for position in 1..threats.len() {
                let (known, other) = (*threats[best].within(region)?, *threats[position].within(region)?);
                best = if prefers(region, known, other)? { best } else { position };
            }
            Ok(best)
        })?;
        let (mut gives_some, mut gives_all) = (vec![false; after.len()], vec![true; after.len()]);
        let cases = self.facts.by_cases(self.task, |region| {
            let (floor, mut kept) = (*threats[*safest.within(region)?].within(region)?, Vec::new());
            let mut counts = vec![0; after.len()];
            for (position, &solution) in after.iter().enumerate() {
                for &outcome in self.solutions[solution].within(region)? {
                    if prefers(region, outcome, floor)? {
                        counts[position] += 1;
                        gives_some[position] |= !kept.contains(&outcome);
                        kept.push(outcome);
                    }
                }
            }
            kept.sort_unstable();
            kept.dedup();
            gives_all.iter_mut().zip(counts).for_each(|(gives_all, count)| *gives_all &= count == kept.len());
            Ok(kept)
        })?;
        let played = match gives_all.iter().position(|&gives_all| gives_all) {
            Some(position) => vec![position],
            None => (0..after.len()).filter(|&position| gives_some[position]).collect(),
        };
        Ok(Subgame { solution: self.solutions.number(cases), after, played, safest })
    }
}
