//! A round of the loops on a graph: from a guess at each loop's head, what the other locations make of it.

use super::bounds::Bound;
use super::graph::locations::Graph;
use super::graph::measures::{self, Measure};
use super::pieces::Pieces;
use super::wpre::{Demand, Manner, Solved, Wanted, Wpre};
use crate::smt::model::Model;
use crate::smt::stuck::Searched;
use std::collections::BTreeMap;

/// A set of e-states for each location at the top of a loop's body.
pub type Heads = BTreeMap<usize, Pieces>;

/// An e-state at a head at which a guess fails.
pub struct Gap {
    pub head: usize,
    pub model: Model,
}

pub struct Rounds<'r, 'p> {
    pub wpre: Wpre<'r, 'p>,
    pub graph: &'r Graph<'p>,
    pub heads: Vec<usize>,
    /// Each location comes after those that it leads to, heads aside.
    pub order: Vec<usize>,
}

impl<'r, 'p> Rounds<'r, 'p> {
    pub fn new(wpre: Wpre<'r, 'p>) -> Self {
        let graph = wpre.graph;
        let is_head = |location: usize| wpre.game.cuts[graph.locations[location].cut].is_head();
        let heads = (0..graph.locations.len()).filter(|&at| is_head(at)).collect();
        let order = graph.backwards(is_head).expect("each cycle passes a head");
        Rounds { wpre, graph, heads, order }
    }

    pub fn is_head(&self, location: usize) -> bool {
        self.heads.binary_search(&location).is_ok()
    }

    /// The same set at each head.
    pub fn everywhere(&self, pieces: Pieces) -> Heads {
        self.heads.iter().map(|&head| (head, pieces.clone())).collect()
    }

    /// Sets that are given by cut, at each location of their cut.
    pub fn of_cuts(&mut self, by_cut: &BTreeMap<usize, Pieces>) -> Searched<Heads> {
        let mut heads = Heads::new();
        for head in self.heads.clone() {
            let location = &self.graph.locations[head];
            let mut pieces = self.wpre.task.pieces_in(&location.state, &by_cut[&location.cut]);
            // A loop's condition may read a cell that its body writes first. Nothing is known of that cell here.
            let dead = self.wpre.task.var_cells.iter().filter(|cell| !self.wpre.is_live(location.cut, cell.slot));
            let dead: Vec<_> = dead.map(|cell| self.wpre.task.anywhere[&cell.slot]).collect();
            for (guard, terms) in &mut pieces {
                let smt = &mut self.wpre.task.smt;
                let unread: Vec<_> = dead
                    .iter()
                    .copied()
                    .filter(|&cell| !terms.iter().any(|&term| smt.mentions(term, &[cell])))
                    .collect();
                if smt.mentions(guard.node(), &unread) {
                    *guard = smt.possible(&unread, *guard)?;
                }
            }
            heads.insert(head, self.wpre.at(head, |wpre| wpre.task.tidy_pieces(pieces))?);
        }
        Ok(heads)
    }

    pub fn suppose(&mut self, guess: &Heads) {
        let solved =
            |pieces: &Pieces| Solved { pieces: pieces.clone(), dead_ends: Some(Vec::new()), ..Solved::default() };
        self.wpre.solved = guess.iter().map(|(&head, pieces)| (head, solved(pieces))).collect();
    }

    /// Solves the other locations from a guess, and returns the equilibrium outcomes that follow at the heads.
    pub fn after(&mut self, guess: &Heads) -> Searched<Heads> {
        self.suppose(guess);
        let mut result = Heads::new();
        for number in self.order.clone() {
            if !self.is_head(number) {
                self.wpre.solve_location(number, &Demand::EVERYTHING)?;
                continue;
            }
            let location = &self.graph.locations[number];
            let body = self.wpre.at(number, |wpre| {
                let body = wpre.pieces(wpre.next(number), &location.state)?;
                wpre.task.tidy_pieces(body)
            })?;
            result.insert(number, body);
        }
        Ok(result)
    }

    /// Solves the other locations only as far as a guess and the claim need them, and looks for an e-state of the guess
    /// that a round does not keep.
    pub fn lost_in_a_round(&mut self, guess: &Heads, manner: Manner) -> Searched<Option<Gap>> {
        self.suppose(guess);
        let is_first = self.graph.first_locations();
        for number in self.order.clone() {
            if self.is_head(number) {
                let body = self.wpre.pieces(self.wpre.next(number), &self.graph.locations[number].state)?;
                match self.gap_between(number, &guess[&number], &body)? {
                    None => continue,
                    gap => return Ok(gap),
                }
            }
            let demand = match self.head_before(number) {
                Some(head) => self.demand_of(&guess[&head]),
                None if is_first[number] => self.wpre.task.demand_of_the_claim()?,
                None => Demand::EVERYTHING,
            };
            self.wpre.in_manner(manner, |wpre| wpre.solve_location(number, &demand))?;
        }
        Ok(None)
    }

    fn demand_of(&mut self, pieces: &Pieces) -> Demand {
        match &pieces[..] {
            [(guard, outcome)] if self.wpre.task.free_cells(outcome).is_empty() => {
                Demand { context: *guard, outcome: Wanted::Exactly(outcome.clone()) }
            }
            _ => Demand { context: self.wpre.task.in_pieces(pieces), outcome: Wanted::All },
        }
    }

    /// An e-state that is in the one set at a head and not in the other.
    pub fn gap(&mut self, inner: &Heads, outer: &Heads) -> Searched<Option<Gap>> {
        let mut gaps = inner.iter().map(|(&head, pieces)| self.gap_between(head, pieces, &outer[&head]));
        gaps.find_map(Result::transpose).transpose()
    }

    fn gap_between(&mut self, head: usize, inner: &Pieces, outer: &Pieces) -> Searched<Option<Gap>> {
        let task = &mut *self.wpre.task;
        let beside = [self.graph.locations[head].context, task.in_pieces(inner), !task.in_pieces(outer)];
        let beside = task.smt.all(beside);
        Ok(task.small_model(beside)?.map(|model| self.gap_at(head, model)))
    }

    fn gap_at(&self, head: usize, mut model: Model) -> Gap {
        for (slot, &term) in &self.graph.locations[head].state {
            let value = self.wpre.task.smt.value(&mut model, term);
            model.set(self.wpre.task.anywhere[slot], value);
        }
        Gap { head, model }
    }

    /// The bounds of all locations, once [`Rounds::after`] has solved them; the heads get those of `heads`.
    pub fn bounds(&mut self, heads: &Heads) -> Searched<Vec<Bound>> {
        let bound = |number: usize| match heads.get(&number) {
            Some(pieces) => {
                Ok(Bound { formula: self.wpre.task.in_pieces(pieces), probes: Vec::new(), allows_worst: false })
            }
            None => self.wpre.exact_bound(number),
        };
        (0..self.graph.locations.len()).map(bound).collect()
    }

    /// Upper bounds for all locations, if a round does not lead out of a guess. The choice that opens a round is only
    /// probed against the guess, which is cheaper than solving it.
    pub fn kept_by_a_round(&mut self, guess: &Heads) -> Searched<Result<Vec<Bound>, Gap>> {
        let (graph, mut bounds) = (self.graph, Vec::new());
        self.suppose(guess);
        bounds.resize(graph.locations.len(), Bound::default());
        for number in self.order.clone() {
            let (location, next) = (&graph.locations[number], self.wpre.next(number));
            let opened = self.head_before(number).filter(|&head| graph.locations[head].edges.len() == 1);
            let opened = opened.filter(|_| self.wpre.task.listed_menus(&location.stage).is_none());
            let Some(pieces) = guess.get(&opened.unwrap_or(number)) else {
                self.wpre.solve_location(number, &Demand::EVERYTHING)?;
                bounds[number] = self.wpre.exact_bound(number)?;
                continue;
            };
            let formula = self.wpre.task.in_pieces(pieces);
            self.wpre.solved.entry(number).or_default().pieces = pieces.clone();
            match self.wpre.at(number, |wpre| wpre.probes_for(&location.stage, next, formula))? {
                Ok(probes) => bounds[number] = Bound { formula, probes, allows_worst: false },
                Err(model) => return Ok(Err(self.gap_at(opened.unwrap_or(number), model))),
            }
        }
        Ok(Ok(bounds))
    }

    /// The head that alone leads to a choice, and at once.
    fn head_before(&self, location: usize) -> Option<usize> {
        let mut sources = self.graph.links().filter(|&(_, to)| to == location).map(|(from, _)| from);
        let head = sources.next().filter(|&head| sources.all(|other| other == head))?;
        let is_at_once = self.wpre.next(head) == self.wpre.game.predicate_of(self.graph.locations[location].cut);
        (self.is_head(head) && !self.is_head(location) && is_at_once).then_some(head)
    }

    /// A stage that falls on every edge except those into a head.
    pub fn stage_within_a_round(&mut self) -> Measure {
        let links: Vec<_> = self.graph.links().filter(|&(_, to)| !self.is_head(to)).collect();
        let terms = &mut self.wpre.task.smt;
        let tuples = measures::heights(self.graph.locations.len(), &links)
            .into_iter()
            .map(|height| vec![terms.constant(height)]);
        Measure { tuples: tuples.collect(), steps: vec![terms.constant(1)] }
    }
}
