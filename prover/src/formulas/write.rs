//! Turns what the search found into a certificate's terms, and has every obligation refuted.

use super::arithmetic::model::cone;
use super::arithmetic::solver::{Answer, Solver};
use super::lab::{Lab, Searched, Stuck};
use super::loops::ranking::Ranking;
use super::wpre::predicates::{Solved, Wpre};
use mpl_cert_format::certificate::{Cut, Literal, SymbolicProof, Term};
use mpl_cert_format::program::{Claim, Program, Role};
use mpl_check::failure::Checked;
use mpl_check::symbolic::obligations;
use mpl_check::symbolic::terms::{Id, Linear, Node, Terms};

#[derive(Default)]
struct Writer {
    terms: Vec<Term>,
    positions: foldhash::HashMap<Term, usize>,
    written: foldhash::HashMap<Id, usize>,
    variables: foldhash::HashMap<Id, Term>,
}

impl Writer {
    fn add(&mut self, term: Term) -> usize {
        *self.positions.entry(term).or_insert_with_key(|term| {
            self.terms.push(term.clone());
            self.terms.len() - 1
        })
    }

    fn formula(&mut self, terms: &Terms, literal: Literal) -> usize {
        let positive = self.term(terms, literal / 2);
        if literal.is_multiple_of(2) { positive } else { self.add(Term::Not(positive)) }
    }

    fn list(&mut self, terms: &Terms, list: &[Id]) -> Vec<usize> {
        list.iter().map(|&term| self.term(terms, term)).collect()
    }

    fn sum(&self, Linear { constant, parts }: &Linear) -> Term {
        Term::Sum(
            constant.to_string(),
            parts.iter().map(|(part, multiple)| (multiple.to_string(), self.written[part])).collect(),
        )
    }

    fn term(&mut self, terms: &Terms, root: Id) -> usize {
        for id in cone(terms, [root], |id| !self.written.contains_key(&id)) {
            let term = match &terms.nodes[id as usize] {
                Node::Variable(_) => self.variables[&id].clone(),
                Node::Sum(linear) => self.sum(linear),
                Node::Atom(linear) => Term::NonNegative(self.add(self.sum(linear))),
                Node::Floor(inner) => Term::Floor(self.written[inner]),
                Node::If(condition, then, otherwise) => {
                    Term::If(self.formula(terms, *condition), self.written[then], self.written[otherwise])
                }
                Node::Opaque(operator, left, right) => Term::Apply(*operator, self.written[left], self.written[right]),
                Node::All(literals) => {
                    Term::All(literals.iter().map(|&literal| self.formula(terms, literal)).collect())
                }
            };
            let position = self.add(term);
            self.written.insert(id, position);
        }
        self.written[&root]
    }

    fn name_cells(&mut self, lab: &Lab) {
        for (number, cell) in lab.program.cells.iter().enumerate() {
            if cell.role != Role::Param && lab.program.variables[cell.variable].start.is_none() {
                self.variables.insert(lab.start[&cell.slot], Term::Start(number));
            }
            self.variables.insert(lab.anywhere[&cell.slot], Term::Cell(number));
        }
    }
}

impl Wpre<'_, '_> {
    /// The proof, less its lemmas and its example. `outcome` is what a `some` claim attains.
    pub fn write(&mut self, outcome: &[Id], rankings: &mut [Ranking]) -> Searched<SymbolicProof> {
        let (mut writer, mut cuts) = (Writer::default(), Vec::new());
        writer.name_cells(self.lab);
        for (cut, Solved { pieces, profile, moves, outcomes, .. }) in self.solved.clone() {
            let ranks = rankings.iter_mut().map(|ranking| self.rank(cut, ranking)).collect::<Searched<Vec<_>>>()?;
            let formula = self.lab.in_pieces(&pieces);
            let terms = &self.lab.evaluator.terms;
            writer.variables.extend(profile.iter().enumerate().map(|(at, &variable)| (variable, Term::Move(at))));
            let (formula, moves) = (writer.formula(terms, formula), writer.list(terms, &moves));
            let ranks = ranks.iter().map(|rank| writer.list(terms, rank)).collect();
            cuts.push(Cut {
                formula,
                moves,
                ranks,
                outcomes: outcomes.iter().map(|outcome| writer.list(terms, outcome)).collect(),
            });
        }
        let outcome = writer.list(&self.lab.evaluator.terms, outcome);
        Ok(SymbolicProof {
            cuts,
            terms: writer.terms,
            lemmas: Vec::new(),
            example: None,
            outcome,
            derivation: self.skeleton.derivation.clone(),
        })
    }

    pub fn fill_unreached(&mut self) -> Searched<()> {
        for cut in 0..self.skeleton.cuts.len() {
            if !self.solved.contains_key(&cut) {
                let unreached = self.unreached(cut)?;
                self.solved.insert(cut, unreached);
            }
        }
        Ok(())
    }

    /// A cut that no play reaches holds nowhere, so any terms will do.
    fn unreached(&mut self, cut: usize) -> Searched<Solved> {
        let (stage, zero) = (self.stage(cut, &self.lab.anywhere.clone())?, self.lab.terms().constant(0));
        let answers = if stage.movers.is_empty() { 0 } else { stage.movers.len() + 1 };
        Ok(Solved {
            moves: vec![zero; stage.profile.len()],
            profile: stage.profile,
            outcomes: vec![vec![zero; self.lab.outcome.len()]; answers],
            ..Solved::default()
        })
    }
}

/// Gives a proof its lemmas; an obligation that is not refuted gets an empty one. Returns whether play is shown to
/// end, or `None` if a lemma is missing.
pub fn add_lemmas(program: &Program, claim: &Claim, proof: &mut SymbolicProof) -> Result<Option<bool>, Stuck> {
    let mut lemmas = Vec::new();
    let mut refute = |terms: &mut Terms, counterexample| -> Checked<()> {
        let mut solver = Solver::default();
        solver.assert(terms, counterexample);
        let refuted = matches!(solver.solve(terms)?, Answer::Unsatisfiable);
        lemmas.push(refuted.then(|| solver.refutation()).flatten().unwrap_or_default());
        Ok(())
    };
    let ends = obligations::for_each(program, claim, proof, &mut 0, &mut refute);
    proof.lemmas = lemmas;
    Ok(Some(ends?).filter(|_| proof.lemmas.iter().all(|lemma| !lemma.is_empty())))
}
