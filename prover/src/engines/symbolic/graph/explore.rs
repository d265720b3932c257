//! Finds the locations of a game by running it forwards on terms.
//!
//! At first every variable steers. One stops doing so at a cut when it gets there with other than a few constants, or
//! when the cut has too many locations.

use super::contexts::add_contexts;
use super::locations::{Edge, Graph, Location};
use crate::engines::symbolic::running::End;
use crate::engines::symbolic::task::Task;
use crate::game::derivation::Style;
use crate::game::{Cut, Game};
use crate::smt::stuck::Searched;
use crate::smt::stuck::Stuck;
use crate::smt::terms::{Formula, Id, TRUE};
use crate::tuning;
use mpl_cert_format::program::{Action, Role, Slot, Span};
use mpl_check::symbolic::evaluator::State;
use std::collections::{BTreeMap, BTreeSet};

/// How finely to split the cuts.
#[derive(Clone, Copy)]
pub struct Grain {
    pub most_locations: usize,
    /// For a cell of an infinite type, such as a counter.
    pub most_values: usize,
}

struct Arrival {
    /// The location, and how often it had been expanded by then.
    from: Option<(usize, usize)>,
    when: Formula,
    state: State,
}

/// An arrival, narrowed to one location.
struct Landing {
    arrival: usize,
    key: Vec<Id>,
    when: Formula,
}

struct Explorer<'e, 'p> {
    task: &'e mut Task<'p>,
    game: &'e Game<'p>,
    grain: Grain,
    /// The cells that are known not to steer, by cut.
    retired: &'e mut BTreeSet<(usize, Slot)>,
    graph: Graph<'p>,
    expansions: Vec<usize>,
    pending: BTreeMap<usize, Vec<Arrival>>,
}

impl Grain {
    pub const ONE_FOR_EACH_CUT: Grain = Grain { most_locations: 1, most_values: 1 };
}

/// The game, with a cut at just those loops that need one, and its locations. With no grain, as fine as is likely to pay.
pub fn map<'p>(task: &mut Task<'p>, grain: Option<Grain>) -> Searched<(Game<'p>, Graph<'p>)> {
    let statements = &task.program.statements;
    let (mut cut, mut run, mut plain_branches) = (BTreeSet::new(), Vec::new(), BTreeSet::new());
    for (number, statement) in statements.iter().enumerate() {
        match &statement.action {
            Action::While { invariants, .. }
                if statement.chooses || !invariants.is_empty() && !task.program.is_derived =>
            {
                _ = cut.insert(number)
            }
            Action::While { .. } => run.push(number),
            // No play passes two of the copies in a derived game.
            Action::If { .. } if !statement.chooses => _ = plain_branches.insert(statement.span.start),
            _ => {}
        }
    }
    let runs_branches = plain_branches.len() > tuning::MOST_SPLIT_BRANCHES;
    loop {
        let game = Game::new(task.program, &Style { cuts_loop: &|number| cut.contains(&number), runs_branches });
        let (most_locations, most_values) =
            if cut.is_empty() && !game.cuts.iter().any(Cut::is_draw) { tuning::GRAIN } else { tuning::GRAIN_OF_LOOPS };
        let span = match explore(task, &game, grain.unwrap_or(Grain { most_locations, most_values })) {
            Ok(mut graph) => {
                add_contexts(task, &mut graph, &game)?;
                for Location { stage, context, .. } in graph.locations.iter_mut().filter(|one| one.stage.draw.is_some())
                {
                    let ways = task.within(*context, |task| task.ways_of(stage))?;
                    stage.draw.iter_mut().for_each(|draw| draw.ways = Some(ways.clone()));
                }
                return Ok((game, graph));
            }
            Err(Stuck::NeedsInvariant(statement)) => statements[statement].span,
            Err(stuck) => return Err(stuck),
        };
        let Span { start, end } = span;
        let outermost = run.iter().rposition(|&inner| (start..end).contains(&statements[inner].span.start));
        cut.insert(run.remove(outermost.ok_or(Stuck::UnboundedRange(span))?));
    }
}

fn explore<'p>(task: &mut Task<'p>, game: &Game<'p>, grain: Grain) -> Searched<Graph<'p>> {
    let mut retired = BTreeSet::new();
    loop {
        let cuts = game.cuts.len();
        let graph = Graph { steering: vec![Vec::new(); cuts], at_cut: vec![Vec::new(); cuts], ..Graph::default() };
        let (expansions, pending) = Default::default();
        let explorer = Explorer { task, game, grain, retired: &mut retired, graph, expansions, pending };
        if let Some(graph) = explorer.run()? {
            return Ok(graph);
        }
    }
}

impl<'p> Explorer<'_, 'p> {
    /// `None` if a cell has been retired that told existing locations apart.
    fn run(mut self) -> Searched<Option<Graph<'p>>> {
        let start = self.task.start.clone();
        self.graph.sound_start = self.leave(None, self.game.root, &start, TRUE)?;
        // A cut has a higher number than those that follow it, so without a loop each is visited once.
        while let Some((cut, mut arrivals)) = self.pending.pop_last() {
            arrivals.retain(|arrival| arrival.from.is_none_or(|(from, count)| self.expansions[from] == count));
            let is_first = self.graph.at_cut[cut].is_empty();
            if let (true, Some(first)) = (is_first, arrivals.first()) {
                let slots = self.live_slots(cut, &first.state);
                self.graph.steering[cut] = slots.filter(|&slot| !self.retired.contains(&(cut, slot))).collect();
            }
            let landings = loop {
                match self.landings(cut, &arrivals)? {
                    Ok(landings) => break landings,
                    Err(slots) => {
                        self.graph.steering[cut].retain(|slot| !slots.contains(slot));
                        self.retired.extend(slots.into_iter().map(|slot| (cut, slot)));
                        if !is_first {
                            return Ok(None);
                        }
                    }
                }
            };
            let mut changed = BTreeSet::new();
            for landing in landings {
                changed.extend(self.land(cut, &arrivals[landing.arrival], landing)?);
            }
            changed.into_iter().try_for_each(|location| self.expand(location))?;
        }
        Ok(Some(self.graph))
    }

    fn live_slots(&self, cut: usize, state: &State) -> impl Iterator<Item = Slot> + use<> {
        let is_live = |slot: &Slot| {
            let number = self.task.smt.evaluator.cell_number(*slot);
            number.is_some_and(|number| {
                self.task.program.cells[number].role == Role::Var && self.game.cuts[cut].live.contains(number)
            })
        };
        state.keys().copied().filter(is_live).collect::<Vec<_>>().into_iter()
    }

    /// Follows a predicate to the next cuts, and returns the condition that this is no fault.
    fn leave(&mut self, from: Option<usize>, predicate: usize, state: &State, given: Formula) -> Searched<Formula> {
        let (paths, sound) = self.task.paths(self.game, predicate, state)?;
        for path in paths {
            let when = self.task.smt.all([given, path.taken]);
            if let End::Cut(cut) = path.end {
                let from = from.map(|from| (from, self.expansions[from]));
                self.pending.entry(cut).or_default().push(Arrival { from, when, state: path.state });
            } else {
                self.edges_of(from).push(Edge { when, state: path.state, to: None });
            }
        }
        Ok(sound)
    }

    fn edges_of(&mut self, from: Option<usize>) -> &mut Vec<Edge> {
        from.map_or(&mut self.graph.entries, |from| &mut self.graph.locations[from].edges)
    }

    /// Where some arrivals land, or else the cells that must stop steering.
    fn landings(&mut self, cut: usize, arrivals: &[Arrival]) -> Searched<Result<Vec<Landing>, Vec<Slot>>> {
        let steering = self.graph.steering[cut].clone();
        let has_few_values = |slot: &Slot| {
            let few = |arrival: &Arrival| arrival.state.get(slot).and_then(|&term| self.task.smt.few_values(term));
            arrivals.iter().all(|arrival| few(arrival).is_some())
        };
        let varied: Vec<_> = steering.iter().copied().filter(|slot| !has_few_values(slot)).collect();
        if !varied.is_empty() {
            return Ok(Err(varied));
        }
        let (mut landings, mut new_keys) = (Vec::new(), BTreeSet::new());
        let known = self.graph.at_cut[cut].len();
        'arrivals: for (number, arrival) in arrivals.iter().enumerate() {
            let held: Vec<_> = steering.iter().map(|slot| arrival.state[slot]).collect();
            let mut solver = self.task.smt.solver(arrival.when);
            while let Some(mut model) = self.task.smt.next_model(&mut solver)? {
                let key = self.task.smt.constants(&mut model, &held);
                let here = self.task.smt.same(&held, &key);
                solver.assert(&mut self.task.smt, !here);
                new_keys.extend((!self.graph.index.contains_key(&(cut, key.clone()))).then(|| key.clone()));
                landings.push(Landing { arrival: number, key, when: self.task.smt.all([arrival.when, here]) });
                if known + new_keys.len() > self.grain.most_locations {
                    break 'arrivals;
                }
            }
        }
        let keys =
            || self.graph.at_cut[cut].iter().map(|&location| &self.graph.locations[location].key).chain(&new_keys);
        let count = |at: usize| keys().map(|key| key[at]).collect::<foldhash::HashSet<_>>().len();
        let is_infinite = |at: usize| self.task.smt.range(self.task.anywhere[&steering[at]]).high.is_none();
        let too_many: Vec<_> = if known + new_keys.len() > self.grain.most_locations {
            Vec::from_iter((0..steering.len()).max_by_key(|&at| (is_infinite(at) && count(at) > 1, count(at))))
        } else {
            (0..steering.len()).filter(|&at| is_infinite(at) && count(at) > self.grain.most_values).collect()
        };
        Ok(if too_many.is_empty() { Ok(landings) } else { Err(too_many.into_iter().map(|at| steering[at]).collect()) })
    }

    /// Adds an edge. Returns its location, if that is new or less is known there than before.
    fn land(&mut self, cut: usize, arrival: &Arrival, Landing { key, when, .. }: Landing) -> Searched<Option<usize>> {
        let mut state = arrival.state.clone();
        state.extend(self.graph.steering[cut].iter().copied().zip(key.iter().copied()));
        let (to, changed) = match self.graph.index.get(&(cut, key.clone())) {
            Some(&to) => {
                let known = &mut self.graph.locations[to].state;
                let before = known.len();
                known.retain(|slot, term| state.get(slot) == Some(term));
                (to, known.len() < before)
            }
            None => {
                let live = self.live_slots(cut, &state);
                let known = live.map(|slot| (slot, state[&slot])).filter(|&(_, term)| self.task.is_of_the_case(term));
                let (to, state) = (self.graph.locations.len(), known.collect());
                let (stage, edges) = Default::default();
                self.graph.index.insert((cut, key.clone()), to);
                self.graph.at_cut[cut].push(to);
                self.graph.locations.push(Location { cut, key, state, context: TRUE, stage, edges, sound: TRUE });
                self.expansions.push(0);
                (to, true)
            }
        };
        self.edges_of(arrival.from.map(|(from, _)| from)).push(Edge { when, state, to: Some(to) });
        Ok(changed.then_some(to))
    }

    fn expand(&mut self, number: usize) -> Searched<()> {
        self.expansions[number] += 1;
        let location = &mut self.graph.locations[number];
        let point = &self.game.cuts[location.cut];
        location.edges.clear();
        let stage = self.task.stage(&location.state, point.moves())?;
        let sound = self.leave(Some(number), point.next, &stage.played, stage.in_menus)?;
        let location = &mut self.graph.locations[number];
        (location.stage, location.sound) = (stage, sound);
        Ok(())
    }
}
