//! Restates a whole proof before it gets its lemmas, so that what people read is what the checker replays.
//!
//! Each formula and each move is simplified at each location, under what holds whenever play is there. A lower bound
//! then speaks only of those states, which is enough because no move leads out of them.

use super::draft::Draft;
use super::finding::{Finding, Proof};
use crate::engines::symbolic::graph::locations::Graph;
use crate::engines::symbolic::pieces::Pieces;
use crate::engines::symbolic::task::Task;
use crate::engines::symbolic::wpre::Wpre;
use crate::evidence::writer::{Table, Writer};
use crate::smt::regions::Region;
use crate::smt::stuck::Searched;
use crate::smt::terms::{FALSE, Formula, Id, Node, TRUE};
use crate::smt::walk::cone;
use crate::tuning;
use mpl_cert_format::formulas::{Bound, Cut, Fading, SymbolicProof};
use mpl_cert_format::program::ClaimKind;
use mpl_check::symbolic::evaluator::Evaluator;
use mpl_check::symbolic::written::{self, Values};
use std::collections::BTreeMap;

struct Editor<'e, 'p> {
    task: &'e mut Task<'p>,
    graph: &'e Graph<'p>,
    old: Values,
    writer: Writer,
    /// The work that one formula at one location may take.
    share: usize,
}

impl Wpre<'_, '_> {
    /// The proof of a draft whose bounds are those of these locations.
    pub fn finish(&mut self, mut draft: Draft) -> Searched<Finding> {
        if self.task.program.has_totals {
            self.task.smt.allow(tuning::SHARES_OF_WRITING);
            self.add_totals(&mut draft)?;
        }
        let as_found = draft.into_proof(self.task, self.game);
        let restated = restated(self.task, self.graph, &as_found).ok();
        Ok(Finding::Proof(Box::new(Proof { as_found, restated })))
    }
}

fn restated<'p>(task: &mut Task<'p>, graph: &Graph<'p>, proof: &SymbolicProof) -> Searched<SymbolicProof> {
    task.smt.allow(1);
    let share = (task.smt.meter.limits.work - task.smt.meter.work) / graph.locations.len().div_ceil(4).max(1);
    let all_terms: Vec<_> = (0..proof.terms.len()).collect();
    let old = written::read(&mut task.smt.evaluator, &proof.terms, &all_terms, Evaluator::leaf)?;
    let writer = Writer::new(Table::default(), &task.smt);
    let (mut editor, mut proof) = (Editor { task, graph, old, writer, share }, proof.clone());
    if let Some(lower) = &mut proof.lower {
        lower.cuts.iter_mut().enumerate().try_for_each(|(number, cut)| editor.lower(number, cut))?;
        editor.keep(lower.steps.iter_mut().chain(&mut lower.outcome).flatten().chain(&mut lower.onward))?;
    }
    if let Some(upper) = &mut proof.upper {
        for reach in &mut upper.reach {
            let lists = reach.draws.iter_mut().chain([&mut reach.moves, &mut reach.rank]);
            editor.keep(lists.flatten().chain([&mut reach.formula]))?;
        }
        if let Some(Fading { loss, sizes, steps }) = &mut upper.fading {
            editor.keep(sizes.iter_mut().chain(steps).chain(loss))?;
        }
        for layer in &mut upper.layers {
            layer.bounds.iter_mut().enumerate().try_for_each(|(number, bound)| editor.upper(number, bound))?;
            editor.keep(layer.steps.iter_mut().chain(&mut layer.shrink))?;
        }
    }
    editor.task.smt.spend(0)?;
    Ok(SymbolicProof { terms: editor.writer.table.terms, ..proof })
}

impl<'p> Editor<'_, 'p> {
    /// Copies terms as they are.
    fn keep<'t>(&mut self, places: impl IntoIterator<Item = &'t mut usize>) -> Searched<()> {
        for place in places {
            *place = match self.old.number(*place) {
                Ok(number) => self.writer.term(&mut self.task.smt, number),
                Err(_) => self.writer.formula(&mut self.task.smt, self.old.formula(*place)?),
            };
        }
        Ok(())
    }

    /// What `simplify` finds at a location, unless it is too hard.
    fn at<T>(&mut self, location: usize, simplify: impl FnOnce(&mut Task<'p>) -> Searched<T>) -> Searched<Option<T>> {
        self.task.smt.spend(0)?;
        self.task.smt.terms.allow(self.share);
        let found = self.task.within(self.graph.locations[location].context, simplify);
        let found = found.ok().filter(|_| !self.task.smt.is_spent());
        self.task.smt.allow(1);
        Ok(found)
    }

    fn lower(&mut self, number: usize, cut: &mut Cut) -> Searched<()> {
        let (graph, formula) = (self.graph, self.old.formula(cut.formula)?);
        let moves = cut.moves.iter().map(|&place| self.old.number(place)).collect::<Result<Vec<_>, _>>()?;
        let mut found = BTreeMap::new();
        for &location in &graph.at_cut[number] {
            let mut known = self.task.moving_to(&graph.locations[location].state);
            let (formula, moves) =
                (self.task.smt.in_formula(&mut known, formula), self.task.smt.in_terms(&mut known, &moves));
            let simpler = self.at(location, |task| {
                let pieces = task.plain_pieces(formula)?;
                Ok((task.in_pieces(&pieces), task.plain_moves(&pieces, &moves)?))
            })?;
            found.insert(location, simpler.unwrap_or((formula, moves)));
        }
        let formula = graph.formula(self.task, number, |task, location| {
            let is_at = graph.is_at(task, location);
            task.smt.all([is_at, found[&location].0])
        });
        let moves = graph.numbers(self.task, number, moves.len(), |location| found[&location].1.clone());
        cut.formula = self.writer.formula(&mut self.task.smt, formula);
        cut.moves = self.writer.list(&mut self.task.smt, &moves);
        self.keep(cut.ranks.iter_mut().chain(&mut cut.outcomes).chain(&mut cut.onward).flatten())
    }

    fn upper(&mut self, number: usize, bound: &mut Bound) -> Searched<()> {
        let (graph, formula, mut found) = (self.graph, self.old.formula(bound.formula)?, BTreeMap::new());
        for &location in &graph.at_cut[number] {
            let formula = self.task.formula_in(&graph.locations[location].state, formula);
            let simpler = self.at(location, |task| task.plain_pieces(formula).map(|pieces| task.in_pieces(&pieces)))?;
            found.insert(location, simpler.unwrap_or(formula));
        }
        let formula = graph.formula(self.task, number, |_, location| found[&location]);
        bound.formula = self.writer.formula(&mut self.task.smt, formula);
        let probes = bound.probes.iter_mut().flat_map(|probe| &mut probe.moves);
        self.keep(bound.stage.iter_mut().chain(probes).chain(&mut bound.gaps).chain([&mut bound.worst]))
    }
}

impl Task<'_> {
    /// A set of e-states as few pieces with short guards and terms.
    fn plain_pieces(&mut self, set: Formula) -> Searched<Pieces> {
        let outcome = self.outcome.clone();
        if set == FALSE {
            return Ok(Pieces::new());
        }
        if self.claim.kind == ClaimKind::Attains && self.smt.size(set) > tuning::LONGEST_SPELT_OUT {
            let claimed: Vec<_> = self.outcome_cells.iter().map(|cell| self.start[&cell.slot]).collect();
            let is_claimed = self.smt.same(&outcome, &claimed);
            let another = self.smt.all([set, !is_claimed]);
            if !self.is_pinned && self.smt.model(another)?.is_none() {
                let guard = self.smt.replace(set, &outcome, &claimed);
                return Ok(vec![(self.smt.simplified(guard)?, claimed)]);
            }
        }
        let solver = self.smt.solver(set);
        let pieces = self.smt.cover(solver, &outcome, set, true)?;
        let pieces = self.smt.merged(pieces);
        if pieces.len() > tuning::MOST_PIECES_RESTATED {
            return Ok(vec![(self.smt.simplified(set)?, outcome)]);
        }
        let mut split = Pieces::new();
        for piece in pieces {
            split.extend(self.without_ifs(&piece)?.unwrap_or(vec![piece]));
        }
        let pieces = self.smt.merged(split);
        let mut pieces = self.tidy_pieces(pieces)?;
        for at in 0..pieces.len() {
            let (guard, terms) = pieces.remove(at);
            let guard = self.guard_beside(&pieces, guard, &terms)?;
            pieces.insert(at, (guard, self.simplified_numbers(guard, &terms)?));
        }
        Ok(pieces)
    }

    /// A piece whose terms have many comparisons, as a few pieces whose terms have none.
    fn without_ifs(&mut self, piece: &Region) -> Searched<Option<Pieces>> {
        let comparisons = piece.1.iter().map(|&term| self.smt.comparisons_in(&[term])).sum::<usize>();
        let (mut pending, mut done) = (vec![piece.clone()], Pieces::new());
        while let Some((guard, terms)) = pending.pop() {
            if done.len() >= comparisons {
                return Ok(None);
            }
            let ifs = cone(&self.smt, terms.iter().copied(), |_| true).into_iter().rev();
            let mut ifs = ifs.map(|id| (id, self.smt.node(id).clone()));
            let Some((outermost, Node::If(condition, then, otherwise))) =
                ifs.find(|(_, node)| matches!(node, Node::If(..)))
            else {
                done.push((guard, terms));
                continue;
            };
            for (taken, branch) in [(condition, then), (!condition, otherwise)] {
                let (guard, mut taking) =
                    (self.smt.all([guard, taken]), self.smt.substitution(&[outermost], &[branch]));
                if self.smt.model(guard)?.is_some() {
                    pending.push((guard, self.smt.in_terms(&mut taking, &terms)));
                }
            }
        }
        Ok(Some(done))
    }

    /// A shorter guard for a piece, which may leave out what other pieces have.
    fn guard_beside(&mut self, others: &Pieces, guard: Formula, terms: &[Id]) -> Searched<Formula> {
        if others.is_empty() || self.smt.size(guard) < 2 {
            return Ok(guard);
        }
        let in_others = self.in_pieces(others);
        let in_others = self.smt.replace(in_others, &self.outcome.clone(), terms);
        let is_needed = self.smt.all([guard, !in_others]);
        let shorter = self.smt.cubes_between(is_needed, guard)?.map(|cubes| self.smt.of_cubes(&cubes));
        Ok(shorter.filter(|&shorter| self.smt.size(shorter) < self.smt.size(guard)).unwrap_or(guard))
    }

    /// The same moves within some pieces. They read the outcome only if the state does not decide them.
    fn plain_moves(&mut self, pieces: &Pieces, moves: &[Id]) -> Searched<Vec<Id>> {
        if moves.iter().all(|&term| self.smt.as_constant(term).is_some()) || pieces.is_empty() {
            return Ok(moves.to_vec());
        }
        let (mut by_state, mut by_outcome) = (Vec::new(), Vec::new());
        for piece in pieces {
            let mut known = self.smt.substitution(&self.outcome.clone(), &piece.1);
            let own = self.smt.in_terms(&mut known, moves);
            by_state.push((piece.0, own.clone()));
            by_outcome.push((self.in_piece(piece), own));
        }
        let (inside, by_state) = (self.in_pieces(pieces), self.smt.first_terms(&by_state, moves.len()));
        let agree = self.smt.same(&by_state, moves);
        let differ = self.smt.all([inside, !agree]);
        let moves =
            if self.smt.model(differ)?.is_none() { by_state } else { self.smt.first_terms(&by_outcome, moves.len()) };
        self.simplified_numbers(inside, &moves)
    }

    fn simplified_numbers(&mut self, context: Formula, numbers: &[Id]) -> Searched<Vec<Id>> {
        let context = if self.smt.comparisons_in(numbers) == 0 { TRUE } else { context };
        self.within(context, |task| numbers.iter().map(|&number| task.smt.simplified_number(number)).collect())
    }
}
