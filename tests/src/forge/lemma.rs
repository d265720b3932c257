//! Writes a lemma for the kernel step by step, whether or not the steps are right.

use super::Forgery;
use super::trees::{Tree, cell, number};
use super::valuation::{axioms_about, leaf_of};
use mpl_cert_format::certificate::{Certificate, Derivation, Evidence, Predicate, Rule, Step, VERSION};
use mpl_cert_format::formulas::{Axiom, Goal, Inference, Lower, SymbolicProof, Term, Translation};
use mpl_check::symbolic::axioms::{Clause, clause_of};
use mpl_check::symbolic::evaluator::Evaluator;
use mpl_check::symbolic::goals::goals;
use mpl_check::symbolic::terms::{FALSE, Formula, Id, Linear, Node};
use mpl_check::symbolic::written::{Values, read};
use std::convert::Infallible;

pub struct Lemma<'p> {
    evaluator: Evaluator<'p>,
    /// What `assume` says, until the first resolution cites it. So the inferences before that keep small numbers.
    assumed: Option<Formula>,
    clauses: Vec<Clause>,
    pub terms: Vec<Term>,
    pub inferences: Vec<Inference>,
}

impl Forgery {
    /// A proof, by one lemma, of a claim that holds only if no parameters meet these declarations' `assume`.
    pub fn contradiction(declarations: &str, write: impl FnOnce(&mut Lemma)) -> Forgery {
        let source =
            format!("agents 1; {declarations} prefer 1 by 0; mechanism m {{}} post false; claim c: some true;");
        let step = Step { pre: 0, post: 0, rule: Rule::Composition, premises: vec![], statement: 0 };
        let derivation = Derivation { steps: vec![step], predicates: vec![Predicate::Post] };
        let lower = Some(Lower { outcome: Some(Vec::new()), ..Lower::default() });
        let bare = SymbolicProof { lower, derivation, ..SymbolicProof::default() };
        let forgery = Forgery {
            certificate: Certificate {
                stops: vec![],
                claims: vec![],
                exists: vec![],
                source,
                version: VERSION,
                settings: vec![],
            },
        };
        let program = forgery.program();
        let rules = goals(&program, &program.claims[0], &bare, 0).expect("it has obligations").rules;
        let (assumed, (clauses, terms, inferences)) = (Some(rules.case.covered.value), Default::default());
        let mut lemma = Lemma { evaluator: rules.evaluator, assumed, clauses, terms, inferences };
        write(&mut lemma);
        let proof = SymbolicProof { terms: lemma.terms, lemmas: vec![(Goal::Start, lemma.inferences)], ..bare.clone() };
        forgery.edit(|certificate| certificate.claims.push((0, Evidence::Symbolic(proof))))
    }
}

impl Lemma<'_> {
    fn read(&mut self, tree: Tree) -> (Values, usize) {
        let mut terms = Vec::new();
        let root = tree.append_to(&mut terms);
        (read(&mut self.evaluator, &terms, &[root], Evaluator::leaf).expect("it is well-formed"), root)
    }

    fn number(&mut self, tree: Tree) -> Id {
        let (values, root) = self.read(tree);
        values.number(root).expect("it is a number")
    }

    pub fn formula(&mut self, tree: Tree) -> Formula {
        let (values, root) = self.read(tree);
        values.formula(root).expect("it is a formula")
    }

    /// The atom that these multiples of the parameters, plus a constant, are not negative.
    pub fn atom(&mut self, multiples: &[i64], constant: i64) -> Formula {
        let parts = multiples.iter().enumerate().map(|(at, multiple)| number(multiple) * cell(at));
        self.formula(parts.fold(number(constant), |sum, part| sum + part).atom())
    }

    /// Adds an inference, and the clause that it is meant to give.
    fn infer(&mut self, inference: Inference, mut clause: Clause) {
        clause.retain(|&formula| formula != FALSE);
        self.inferences.push(inference);
        self.clauses.push(clause);
    }

    pub fn given(&mut self, formula: Formula) {
        let inference = Inference::Given(self.write_formula(formula));
        self.infer(inference, vec![formula]);
    }

    /// An axiom that does not apply is taken to give the empty clause.
    fn axiom(&mut self, axiom: Axiom<Id, Formula>) {
        let clause = clause_of(&mut self.evaluator.terms, axiom).unwrap_or_default();
        let Ok(written) = axiom.translate(self);
        self.infer(Inference::Axiom(written), clause);
    }

    pub fn axiom_about(&mut self, axiom: Axiom<Tree, Tree>) {
        let Ok(axiom) = axiom.translate(self);
        self.axiom(axiom);
    }

    pub fn farkas(&mut self, multiples: &[(&str, Formula)]) {
        let written = multiples.iter().map(|&(multiplier, formula)| (multiplier.into(), self.write_formula(formula)));
        let inference = Inference::Farkas(written.collect());
        self.infer(inference, multiples.iter().map(|&(_, formula)| !formula).collect());
    }

    /// Claims a clause, and cites the clauses that force a formula once it fails, up to the first that fails too.
    pub fn resolve(&mut self, clause: &[Formula]) {
        self.propagate(clause, None);
    }

    /// Claims the empty clause, as if a clause with two open formulas forced the one that is `guess`.
    pub fn resolve_guessing(&mut self, guess: Formula) {
        self.propagate(&[], Some(guess));
    }

    /// Cites the axioms of each conjunction within a formula.
    fn take_apart(&mut self, formula: Formula) {
        let Node::All(parts) = self.evaluator.terms.node(formula.node()).clone() else { return };
        axioms_about(&self.evaluator.terms, formula.node()).into_iter().for_each(|axiom| self.axiom(axiom));
        parts.into_iter().for_each(|part| self.take_apart(part));
    }

    fn propagate(&mut self, clause: &[Formula], guess: Option<Formula>) {
        if let Some(assumed) = self.assumed.take() {
            self.given(assumed);
            self.take_apart(assumed);
        }
        let (mut failing, mut cited) = (clause.to_vec(), Vec::new());
        loop {
            let open =
                |clause: &Clause| -> Clause { clause.iter().copied().filter(|one| !failing.contains(one)).collect() };
            // `Some(None)` is a clause that fails.
            let news = |open: Clause| match open[..] {
                [] => Some(None),
                [forced] if guess != Some(!forced) && !failing.contains(&!forced) => Some(Some(forced)),
                [_, _] => guess.filter(|guess| open.contains(guess) && !failing.contains(&!*guess)).map(Some),
                _ => None,
            };
            let mut numbered = self.clauses.iter().map(open).enumerate();
            let Some((number, forced)) = numbered.find_map(|(number, open)| Some((number, news(open)?))) else { break };
            cited.push(number);
            let Some(forced) = forced else { break };
            failing.push(!forced);
        }
        let written = clause.iter().map(|&formula| self.write_formula(formula)).collect();
        self.infer(Inference::Resolve(written, cited), clause.to_vec());
    }

    fn add(&mut self, term: Term) -> usize {
        self.terms.push(term);
        self.terms.len() - 1
    }

    fn write_formula(&mut self, formula: Formula) -> usize {
        let place = self.write(formula.node());
        if formula.is_negated() { self.add(Term::Not(place)) } else { place }
    }

    fn write_sum(&mut self, Linear { constant, parts }: Linear) -> usize {
        let parts = parts.into_iter().map(|(part, multiple)| (multiple.to_string(), self.write(part))).collect();
        self.add(Term::Sum(constant.to_string(), parts))
    }

    fn write(&mut self, id: Id) -> usize {
        let term = match self.evaluator.terms.node(id).clone() {
            Node::Unknown(_) => Term::Leaf(leaf_of(&self.evaluator, id)),
            Node::Sum(linear) => return self.write_sum(linear),
            Node::Product(factors) => Term::Product(factors.into_iter().map(|factor| self.write(factor)).collect()),
            Node::Root(inner) => Term::Root(self.write(inner)),
            Node::Reciprocal(inner) => Term::Reciprocal(self.write(inner)),
            Node::Floor(inner) => Term::Floor(self.write(inner)),
            Node::If(test, then, otherwise) => {
                Term::If(self.write_formula(test), self.write(then), self.write(otherwise))
            }
            Node::Atom(linear) => Term::Atom(self.write_sum(linear)),
            Node::All(parts) => Term::All(parts.into_iter().map(|part| self.write_formula(part)).collect()),
        };
        self.add(term)
    }
}

impl Translation<Id, Formula> for Lemma<'_> {
    type Number = usize;
    type Formula = usize;
    type Error = Infallible;

    fn number(&mut self, number: Id) -> Result<usize, Infallible> {
        Ok(self.write(number))
    }

    fn formula(&mut self, formula: Formula) -> Result<usize, Infallible> {
        Ok(self.write_formula(formula))
    }
}

impl Translation<Tree, Tree> for Lemma<'_> {
    type Number = Id;
    type Formula = Formula;
    type Error = Infallible;

    fn number(&mut self, tree: Tree) -> Result<Id, Infallible> {
        Ok(Lemma::number(self, tree))
    }

    fn formula(&mut self, tree: Tree) -> Result<Formula, Infallible> {
        Ok(Lemma::formula(self, tree))
    }
}
