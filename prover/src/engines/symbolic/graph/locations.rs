//! A graph of locations, and how a state or a certificate finds its way in it.

use crate::engines::symbolic::running::Stage;
use crate::engines::symbolic::task::Task;
use crate::smt::terms::{FALSE, Formula, Id, Terms};
use mpl_cert_format::program::Slot;
use mpl_check::symbolic::evaluator::State;
use petgraph::graph::{DiGraph, NodeIndex};

pub struct Location<'p> {
    pub cut: usize,
    /// The constants in the cut's steering cells.
    pub key: Vec<Id>,
    /// The cells that matter here and always hold the same term of the case. The steering cells are among them.
    pub state: State,
    /// What holds of the other cells whenever play is here.
    pub context: Formula,
    pub stage: Stage<'p>,
    pub edges: Vec<Edge>,
    /// That the way to the next cut is no fault, after the stage's profile.
    pub sound: Formula,
}

#[derive(Clone)]
pub struct Edge {
    /// That the profile is in the menus and leads this way.
    pub when: Formula,
    pub state: State,
    /// The next location, unless play ends.
    pub to: Option<usize>,
}

#[derive(Default)]
pub struct Graph<'p> {
    pub locations: Vec<Location<'p>>,
    /// For each cut, the cells whose values tell its locations apart.
    pub steering: Vec<Vec<Slot>>,
    pub at_cut: Vec<Vec<usize>>,
    pub index: foldhash::HashMap<(usize, Vec<Id>), usize>,
    /// The ways from the start, and that they are no fault.
    pub entries: Vec<Edge>,
    pub sound_start: Formula,
}

/// The strongly connected components of some nodes, each after all that it leads to.
pub fn components(nodes: usize, edges: impl IntoIterator<Item = (usize, usize)>) -> Vec<Vec<usize>> {
    let mut graph = DiGraph::<(), ()>::with_capacity(nodes, nodes);
    (0..nodes).for_each(|_| _ = graph.add_node(()));
    graph.extend_with_edges(edges.into_iter().map(|(from, to)| (from as u32, to as u32)));
    let components = petgraph::algo::kosaraju_scc(&graph);
    components.into_iter().map(|component| component.into_iter().map(NodeIndex::index).collect()).collect()
}

impl Graph<'_> {
    pub fn links(&self) -> impl Iterator<Item = (usize, usize)> {
        let own = |(from, location): (usize, &Location)| {
            location.edges.iter().filter_map(|edge| Some((from, edge.to?))).collect::<Vec<_>>()
        };
        self.locations.iter().enumerate().flat_map(own)
    }

    /// The locations, each after all that it leads to without entering one of `heads`. `None` if a cycle is left.
    pub fn backwards(&self, is_head: impl Fn(usize) -> bool) -> Option<Vec<usize>> {
        let links = || self.links().filter(|&(_, to)| !is_head(to));
        let order = components(self.locations.len(), links()).concat();
        let mut position = vec![0; order.len()];
        order.iter().enumerate().for_each(|(at, &location)| position[location] = at);
        links().all(|(from, to)| position[to] < position[from]).then_some(order)
    }

    /// Whether only the start leads to each location. Nothing needs more of those than the claim does.
    pub fn first_locations(&self) -> Vec<bool> {
        let mut is_first = vec![true; self.locations.len()];
        self.links().for_each(|(_, to)| is_first[to] = false);
        is_first
    }

    /// The locations of a cut at which a state may be, each with when it is.
    pub fn locate(&self, task: &mut Task, cut: usize, state: &State) -> Vec<(Formula, usize)> {
        let held: Vec<_> = self.steering[cut].iter().map(|&slot| task.held(state, slot)).collect();
        if held.iter().all(|&term| task.smt.as_constant(term).is_some()) {
            return Vec::from_iter(self.index.get(&(cut, held)).map(|&location| (!FALSE, location)));
        }
        let mut found = Vec::new();
        for &location in &self.at_cut[cut] {
            let key = &self.locations[location].key;
            let differs = |(term, value): (&Id, &Id)| term != value && task.smt.as_constant(*term).is_some();
            if !held.iter().zip(key).any(differs) {
                found.push((task.smt.same(&held, key), location));
            }
        }
        found.retain(|(when, _)| *when != FALSE);
        found
    }

    /// That the arbitrary state is one in which play can be at a location.
    pub fn is_at(&self, task: &mut Task, location: usize) -> Formula {
        let Location { state, context, .. } = &self.locations[location];
        let (cells, values): (Vec<_>, Vec<_>) = state.iter().map(|(slot, &term)| (task.anywhere[slot], term)).unzip();
        let same = task.smt.same(&cells, &values);
        task.smt.all([same, *context])
    }

    /// One term for all the locations of a cut, which the steering cells pick among. `None` if play never gets there.
    pub fn by_location<T: Copy>(
        &self,
        task: &mut Task,
        cut: usize,
        value: &mut dyn FnMut(&mut Task, usize) -> T,
        join: fn(&mut Terms, Formula, T, T) -> T,
    ) -> Option<T> {
        (!self.at_cut[cut].is_empty()).then(|| self.decide_among(task, cut, self.at_cut[cut].clone(), value, join))
    }

    fn decide_among<T: Copy>(
        &self,
        task: &mut Task,
        cut: usize,
        mut among: Vec<usize>,
        value: &mut dyn FnMut(&mut Task, usize) -> T,
        join: fn(&mut Terms, Formula, T, T) -> T,
    ) -> T {
        let key = |location: usize, at: usize| self.locations[location].key[at];
        let differs = |&at: &usize| among.iter().any(|&other| key(other, at) != key(among[0], at));
        // A counter tells most apart, so it comes first.
        let spread = |&at: &usize| among.iter().map(|&other| key(other, at)).collect::<foldhash::HashSet<_>>().len();
        let Some(at) = (0..self.steering[cut].len()).filter(differs).rev().max_by_key(spread) else {
            return value(task, among[0]);
        };
        among.sort_by_cached_key(|&location| task.smt.as_constant(key(location, at)).cloned());
        let boundaries: Vec<_> = (1..among.len()).filter(|&i| key(among[i - 1], at) != key(among[i], at)).collect();
        let high = among.split_off(boundaries[boundaries.len() / 2]);
        let is_high = task.smt.at_least(task.anywhere[&self.steering[cut][at]], key(high[0], at));
        let (low, high) =
            (self.decide_among(task, cut, among, value, join), self.decide_among(task, cut, high, value, join));
        join(&mut task.smt, is_high, high, low)
    }

    pub fn formula(&self, task: &mut Task, cut: usize, mut value: impl FnMut(&mut Task, usize) -> Formula) -> Formula {
        self.by_location(task, cut, &mut value, |terms, when, high, low| terms.branch(when, high, low)).unwrap_or(FALSE)
    }

    /// As [`Graph::formula`], for a tuple of numbers.
    pub fn numbers(&self, task: &mut Task, cut: usize, width: usize, values: impl Fn(usize) -> Vec<Id>) -> Vec<Id> {
        let all: foldhash::HashMap<_, _> =
            self.at_cut[cut].iter().map(|&location| (location, values(location))).collect();
        let number = |at: usize| {
            let select = |terms: &mut Terms, when, high, low| terms.select(when, high, low);
            self.by_location(task, cut, &mut |_, location| all[&location][at], select)
                .unwrap_or_else(|| task.smt.constant(0))
        };
        (0..width).map(number).collect()
    }
}
