//! A round of the loops on a graph: from a guess at each loop's head, what the other locations make of it.

use crate::derivation::Skeleton;
use crate::formulas::arithmetic::model::Model;
use crate::formulas::arithmetic::terms::{Formula, TRUE};
use crate::formulas::bounds::upper::Bound;
use crate::formulas::findings::Findings;
use crate::formulas::graph::locations::Graph;
use crate::formulas::graph::measures::{self, Link, Measure};
use crate::formulas::lab::{Lab, Pieces, Searched, Stuck};
use crate::formulas::wpre::predicates::{Demand, Solved, Wpre};
use crate::formulas::writer::Writer;
use mpl_cert_format::formulas::Lower;
use mpl_check::symbolic::lower::deviations_must_end;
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
    pub fn new(lab: &'r mut Lab<'p>, skeleton: &'r Skeleton, graph: &'r Graph<'p>) -> Searched<Self> {
        let wpre = Wpre::on(lab, skeleton, graph);
        let is_head = |location: usize| wpre.is_loop(graph.locations[location].cut);
        let (heads, order) = ((0..graph.locations.len()).filter(|&at| is_head(at)).collect(), graph.backwards(is_head));
        Ok(Rounds { wpre, graph, heads, order: order.ok_or(Stuck::TooHard)? })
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
            let pieces = self.wpre.lab.pieces_in(&location.state, &by_cut[&location.cut]);
            heads.insert(head, self.within(head, |wpre| wpre.lab.tidy_pieces(pieces))?);
        }
        Ok(heads)
    }

    pub fn within<T>(&mut self, location: usize, work: impl FnOnce(&mut Wpre<'r, 'p>) -> Searched<T>) -> Searched<T> {
        let outer = self.wpre.lab.enter(self.graph.locations[location].context);
        let result = work(&mut self.wpre);
        self.wpre.lab.leave(outer);
        result
    }

    pub fn suppose(&mut self, guess: &Heads) {
        let solved = |pieces: &Pieces| Solved { pieces: pieces.clone(), barren: Some(Vec::new()), ..Solved::default() };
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
            let body = self.within(number, |wpre| {
                let body = wpre.pieces(wpre.skeleton.cuts[location.cut].next, &location.state, &Demand::EVERYTHING)?;
                wpre.lab.tidy_pieces(body)
            })?;
            result.insert(number, body);
        }
        Ok(result)
    }

    /// An e-state that is in the one set at a head and not in the other.
    pub fn gap(&mut self, inner: &Heads, outer: &Heads) -> Searched<Option<Gap>> {
        for (&head, pieces) in inner {
            let (lab, location) = (&mut *self.wpre.lab, &self.graph.locations[head]);
            let beside = [location.context, lab.in_pieces(pieces), !lab.in_pieces(&outer[&head])];
            let beside = lab.all(beside);
            if let Some(model) = lab.small_model(beside)? {
                return Ok(Some(self.gap_at(head, model)));
            }
        }
        Ok(None)
    }

    fn gap_at(&self, head: usize, mut model: Model) -> Gap {
        for (slot, &term) in &self.graph.locations[head].state {
            let value = self.wpre.lab.value(&mut model, term);
            model.set(self.wpre.lab.anywhere[slot], value);
        }
        Gap { head, model }
    }

    pub fn note(&mut self, guess: &Heads, gap: &mut Gap, findings: &mut Findings) {
        findings.failed_guess(&mut self.wpre, self.graph.locations[gap.head].cut, &guess[&gap.head], &mut gap.model);
    }

    /// The bounds of all locations, once [`Rounds::after`] has solved them; the heads get those of `heads`.
    pub fn bounds(&mut self, heads: &Heads) -> Searched<Vec<Bound>> {
        let bound = |number: usize| match heads.get(&number) {
            Some(pieces) => Ok(Bound { formula: self.wpre.lab.in_pieces(pieces), probes: Vec::new() }),
            None => self.wpre.exact_bound(self.graph, number),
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
            let (location, opened) = (&graph.locations[number], self.head_before(number));
            let next = self.wpre.skeleton.cuts[location.cut].next;
            let Some(pieces) = guess.get(&opened.unwrap_or(number)) else {
                self.wpre.solve_location(number, &Demand::EVERYTHING)?;
                bounds[number] = self.wpre.exact_bound(graph, number)?;
                continue;
            };
            let formula = self.wpre.lab.in_pieces(pieces);
            self.wpre.solved.entry(number).or_default().pieces = pieces.clone();
            match self.within(number, |wpre| wpre.probes_for(&location.stage, next, formula))? {
                Ok(probes) => bounds[number] = Bound { formula, probes },
                Err(model) => return Ok(Err(self.gap_at(opened.unwrap_or(number), model))),
            }
        }
        Ok(Ok(bounds))
    }

    /// The head that alone leads to a location with a large menu, at once and always.
    fn head_before(&mut self, location: usize) -> Option<usize> {
        let (graph, skeleton) = (self.graph, self.wpre.skeleton);
        let sources: Vec<_> = graph.links().filter(|&(_, to)| to == location).map(|(from, _)| from).collect();
        let &[head] = &sources[..] else { return None };
        let is_at_once =
            skeleton.cuts[graph.locations[head].cut].next == skeleton.predicate_of(graph.locations[location].cut);
        let is_large = self.wpre.lab.listed_menus(&graph.locations[location].stage).is_none();
        (self.is_head(head)
            && !self.is_head(location)
            && graph.locations[head].edges.len() == 1
            && is_at_once
            && is_large)
            .then_some(head)
    }

    /// A stage that falls on every edge except those into a head.
    pub fn stage_within_a_round(&mut self) -> Measure {
        let links: Vec<_> = self.graph.links().filter(|&(_, to)| !self.is_head(to)).collect();
        let terms = &mut self.wpre.lab.terms;
        let tuples = measures::heights(self.graph.locations.len(), &links)
            .into_iter()
            .map(|height| vec![terms.constant(height)]);
        Measure { tuples: tuples.collect(), steps: vec![terms.constant(1)] }
    }

    /// The lower bounds from a guess that [`Rounds::after`] has kept, if they give the claim and end where they must.
    pub fn lower(&mut self, writer: &mut Writer) -> Searched<Result<Lower, Shortfall>> {
        let outcome = match self.wpre.attained()? {
            Ok(outcome) => outcome,
            Err(model) => return Ok(Err(Shortfall::Claim(model))),
        };
        let (graph, program) = (self.graph, self.wpre.lab.program);
        let mut measure = measures::of_all_play(self.wpre.lab, graph)?;
        if measure.is_none() && !deviations_must_end(program) {
            let played: Vec<_> = (0..graph.locations.len()).map(|location| self.is_played(location)).collect();
            let links = measures::links(self.wpre.lab, graph, &|location| played[location]);
            measure = self.by_pieces(&links)?;
        }
        if measure.is_none() && (program.endless_worst || deviations_must_end(program)) {
            return Ok(Err(Shortfall::Ending));
        }
        self.wpre.lower_by_locations(writer, graph, &outcome, measure.as_ref()).map(Ok)
    }

    /// A measure that tells a location's pieces apart: an offer may be refused, but then the next one is taken.
    fn by_pieces(&mut self, links: &[Link]) -> Searched<Option<Measure>> {
        let (lab, mut nodes, mut known, mut at_location) = (&mut *self.wpre.lab, Vec::new(), Vec::new(), Vec::new());
        for (solved, location) in self.wpre.solved.values().zip(&self.graph.locations) {
            let (first, mut in_none_before) = (nodes.len(), TRUE);
            for piece in &solved.pieces {
                let is_in = lab.in_piece(piece);
                nodes.push(lab.all([in_none_before, is_in]));
                known.push(&location.state);
                in_none_before = lab.all([in_none_before, !is_in]);
            }
            at_location.push(first..nodes.len());
        }
        let mut finer = Vec::new();
        for link in links {
            for (from, to) in
                at_location[link.from].clone().flat_map(|from| at_location[link.to].clone().map(move |to| (from, to)))
            {
                let when = [link.when, nodes[from], lab.formula_in(&link.state, nodes[to])];
                let when = lab.all(when);
                finer.extend(lab.model(when)?.map(|_| Link { from, to, when, state: link.state.clone() }));
            }
        }
        let Some(Measure { steps, tuples }) = measures::along(lab, &known, finer)? else { return Ok(None) };
        let tuple = |own: std::ops::Range<usize>| {
            lab.first_of(&own.map(|node| (nodes[node], tuples[node].clone())).collect::<Vec<_>>(), steps.len())
        };
        Ok(Some(Measure { tuples: at_location.into_iter().map(tuple).collect(), steps }))
    }

    /// That the e-state is in a location's lower bound, and that the profile is its witness.
    fn is_played(&mut self, location: usize) -> Formula {
        let (solved, lab) = (&self.wpre.solved[&location], &mut *self.wpre.lab);
        let conditions = [lab.in_pieces(&solved.pieces), lab.same(&solved.profile, &solved.moves)];
        lab.all(conditions)
    }
}

/// Why true invariants are no proof.
pub enum Shortfall {
    /// They do not give the claim in this case.
    Claim(Model),
    Ending,
}
