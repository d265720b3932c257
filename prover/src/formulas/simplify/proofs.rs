//! Restates a whole proof before it gets its lemmas, so that what people read is what the checker replays.
//!
//! Each formula and each move is simplified at each location, under what holds whenever play is there. A lower bound
//! then speaks only of those states, which is enough because no move leads out of them.

use crate::formulas::arithmetic::terms::{FALSE, Formula, Id, TRUE};
use crate::formulas::graph::locations::Graph;
use crate::formulas::lab::{Lab, Pieces, Searched};
use crate::formulas::writer::{Table, Writer};
use mpl_cert_format::formulas::{Bound, Cut, SymbolicProof};
use mpl_cert_format::program::ClaimKind;
use mpl_check::symbolic::evaluator::Evaluator;
use mpl_check::symbolic::written::{self, Values};
use std::collections::BTreeMap;

/// A set with more comparisons than this is called "the claimed outcome", if that is what it is.
const LONGEST_SPELT_OUT: usize = 16;
/// A set that falls into more pieces than this is left as it is.
const MOST_PIECES: usize = 24;

struct Editor<'e, 'p> {
    lab: &'e mut Lab<'p>,
    graph: &'e Graph<'p>,
    old: Values,
    writer: Writer,
    /// The work that one formula at one location may take.
    share: usize,
}

/// The same proof in plainer terms. `graph` must be the one of its upper bounds, if it has any.
pub fn restated<'p>(lab: &mut Lab<'p>, graph: &Graph<'p>, proof: &SymbolicProof) -> Searched<SymbolicProof> {
    lab.allow(1);
    let share = (lab.terms.meter.limits.work - lab.terms.meter.work) / graph.locations.len().div_ceil(4).max(1);
    let all_terms: Vec<_> = (0..proof.terms.len()).collect();
    let old = written::read(&mut lab.terms.evaluator, &proof.terms, &all_terms, Evaluator::leaf)?;
    let writer = Writer::new(Table::default(), &lab.terms);
    let (mut editor, mut proof) = (Editor { lab, graph, old, writer, share }, proof.clone());
    if let Some(lower) = &mut proof.lower {
        lower.cuts.iter_mut().enumerate().try_for_each(|(number, cut)| editor.lower(number, cut))?;
        editor.keep(lower.steps.iter_mut().chain(&mut lower.outcome).flatten())?;
    }
    if let Some(upper) = &mut proof.upper {
        for reach in &mut upper.reach {
            editor.keep(reach.moves.iter_mut().chain([&mut reach.formula]))?;
        }
        for layer in &mut upper.layers {
            layer.bounds.iter_mut().enumerate().try_for_each(|(number, bound)| editor.upper(number, bound))?;
            editor.keep(&mut layer.steps)?;
        }
    }
    editor.lab.terms.spend(0)?;
    Ok(SymbolicProof { terms: editor.writer.table.terms, ..proof })
}

impl<'p> Editor<'_, 'p> {
    /// Copies terms as they are.
    fn keep<'t>(&mut self, places: impl IntoIterator<Item = &'t mut usize>) -> Searched<()> {
        for place in places {
            *place = match self.old.number(*place) {
                Ok(number) => self.writer.term(&mut self.lab.terms, number),
                Err(_) => self.writer.formula(&mut self.lab.terms, self.old.formula(*place)?),
            };
        }
        Ok(())
    }

    /// What `simplify` finds at a location, unless it is too hard.
    fn at<T>(&mut self, location: usize, simplify: impl FnOnce(&mut Lab<'p>) -> Searched<T>) -> Searched<Option<T>> {
        self.lab.terms.spend(0)?;
        self.lab.terms.allow(self.share);
        let found = self.lab.within(self.graph.locations[location].context, simplify);
        let found = found.ok().filter(|_| !self.lab.terms.is_spent());
        self.lab.allow(1);
        Ok(found)
    }

    fn lower(&mut self, number: usize, cut: &mut Cut) -> Searched<()> {
        let (graph, formula) = (self.graph, self.old.formula(cut.formula)?);
        let moves = cut.moves.iter().map(|&place| self.old.number(place)).collect::<Result<Vec<_>, _>>()?;
        let mut found = BTreeMap::new();
        for &location in &graph.at_cut[number] {
            let mut known = self.lab.moving_to(&graph.locations[location].state);
            let (formula, moves) = (self.lab.in_formula(&mut known, formula), self.lab.in_terms(&mut known, &moves));
            let simpler = self.at(location, |lab| {
                let pieces = lab.plain_pieces(formula)?;
                Ok((lab.in_pieces(&pieces), lab.plain_moves(&pieces, &moves)?))
            })?;
            found.insert(location, simpler.unwrap_or((formula, moves)));
        }
        let formula = graph.formula(self.lab, number, |lab, location| {
            let is_at = graph.is_at(lab, location);
            lab.all([is_at, found[&location].0])
        });
        let moves = graph.numbers(self.lab, number, moves.len(), |location| found[&location].1.clone());
        cut.formula = self.writer.formula(&mut self.lab.terms, formula);
        cut.moves = self.writer.list(&mut self.lab.terms, &moves);
        self.keep(cut.ranks.iter_mut().chain(&mut cut.outcomes).flatten())
    }

    fn upper(&mut self, number: usize, bound: &mut Bound) -> Searched<()> {
        let (graph, formula, mut found) = (self.graph, self.old.formula(bound.formula)?, BTreeMap::new());
        for &location in &graph.at_cut[number] {
            let formula = self.lab.formula_in(&graph.locations[location].state, formula);
            let simpler = self.at(location, |lab| lab.plain_pieces(formula).map(|pieces| lab.in_pieces(&pieces)))?;
            found.insert(location, simpler.unwrap_or(formula));
        }
        let formula = graph.formula(self.lab, number, |_, location| found[&location]);
        bound.formula = self.writer.formula(&mut self.lab.terms, formula);
        let probes = bound.probes.iter_mut().flat_map(|probe| &mut probe.moves);
        self.keep(bound.stage.iter_mut().chain(probes).chain([&mut bound.worst]))
    }
}

impl Lab<'_> {
    /// A set of e-states as few pieces with short guards and terms.
    fn plain_pieces(&mut self, set: Formula) -> Searched<Pieces> {
        let outcome = self.outcome.clone();
        if set == FALSE {
            return Ok(Pieces::new());
        }
        if self.claim.kind == ClaimKind::Attains && self.size(set) > LONGEST_SPELT_OUT {
            let claimed: Vec<_> = self.outcome_cells.iter().map(|cell| self.start[&cell.slot]).collect();
            let is_claimed = self.same(&outcome, &claimed);
            let another = self.all([set, !is_claimed]);
            if self.pinned.is_none() && self.model(another)?.is_none() {
                let guard = self.replace(set, &outcome, &claimed);
                return Ok(vec![(self.simplified(guard)?, claimed)]);
            }
        }
        let solver = self.solver(set);
        let pieces = self.cover(solver, &outcome, set, true)?;
        let pieces = self.merged(pieces);
        if pieces.len() > MOST_PIECES {
            return Ok(vec![(self.simplified(set)?, outcome)]);
        }
        let mut pieces = self.tidy_pieces(pieces)?;
        for at in 0..pieces.len() {
            let (guard, terms) = pieces.remove(at);
            let guard = self.guard_beside(&pieces, guard, &terms)?;
            pieces.insert(at, (guard, self.simplified_numbers(guard, &terms)?));
        }
        Ok(pieces)
    }

    /// A shorter guard for a piece, which may leave out what other pieces have.
    fn guard_beside(&mut self, others: &Pieces, guard: Formula, terms: &[Id]) -> Searched<Formula> {
        if others.is_empty() || self.size(guard) < 2 {
            return Ok(guard);
        }
        let in_others = self.in_pieces(others);
        let in_others = self.replace(in_others, &self.outcome.clone(), terms);
        let is_needed = self.all([guard, !in_others]);
        let shorter = self.cubes_between(is_needed, guard)?.map(|cubes| self.of_cubes(&cubes));
        Ok(shorter.filter(|&shorter| self.size(shorter) < self.size(guard)).unwrap_or(guard))
    }

    /// The same moves within some pieces. They read the outcome only if the state does not decide them.
    fn plain_moves(&mut self, pieces: &Pieces, moves: &[Id]) -> Searched<Vec<Id>> {
        if moves.iter().all(|&term| self.terms.as_constant(term).is_some()) || pieces.is_empty() {
            return Ok(moves.to_vec());
        }
        let (mut by_state, mut by_outcome) = (Vec::new(), Vec::new());
        for piece in pieces {
            let mut known = self.substitution(&self.outcome.clone(), &piece.1);
            let own = self.in_terms(&mut known, moves);
            by_state.push((piece.0, own.clone()));
            by_outcome.push((self.in_piece(piece), own));
        }
        let (inside, by_state) = (self.in_pieces(pieces), self.first_of(&by_state, moves.len()));
        let agree = self.same(&by_state, moves);
        let differ = self.all([inside, !agree]);
        let moves = if self.model(differ)?.is_none() { by_state } else { self.first_of(&by_outcome, moves.len()) };
        self.simplified_numbers(inside, &moves)
    }

    fn simplified_numbers(&mut self, context: Formula, numbers: &[Id]) -> Searched<Vec<Id>> {
        let context = if self.comparisons_in(numbers) == 0 { TRUE } else { context };
        self.within(context, |lab| numbers.iter().map(|&number| lab.simplified_number(number)).collect())
    }
}
