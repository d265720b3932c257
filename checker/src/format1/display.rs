//! Restates an accepted certificate in the types of format 2, less its lemmas, so that `mpl-prove` can show it.
//! No verdict depends on this.

use super::evidence as old;
use mpl_cert_format::certificate::{Certificate, Evidence};
use mpl_cert_format::formulas::{Cut, Leaf, Lower, SymbolicProof, Term};
use mpl_cert_format::number::Operator;

pub fn for_display(certificate: Certificate<old::SymbolicProof>) -> Certificate {
    let Certificate { claims, source, version, settings, .. } = certificate;
    let restate = |evidence| match evidence {
        Evidence::Finite(proof) => Evidence::Finite(proof),
        Evidence::Refutation(refutation) => Evidence::Refutation(refutation),
        Evidence::Symbolic(proof) => Evidence::Symbolic(restated(proof)),
    };
    let claims = claims.into_iter().map(|(claim, evidence)| (claim, restate(evidence))).collect();
    Certificate { stops: Vec::new(), claims, exists: Vec::new(), source, version, settings }
}

fn restated(old::SymbolicProof { cuts, terms, example, outcome, derivation, .. }: old::SymbolicProof) -> SymbolicProof {
    let mut writer = Writer::default();
    for term in &terms {
        let place = writer.restate(term);
        writer.places.push(place);
    }
    let list = |terms: &Vec<usize>| terms.iter().map(|&term| writer.place(term)).collect::<Vec<_>>();
    let cut = |cut: &old::Cut| Cut {
        moves: list(&cut.moves),
        ranks: cut.ranks.iter().map(list).collect(),
        formula: writer.place(cut.formula),
        outcomes: cut.outcomes.iter().map(list).collect(),
        onward: Vec::new(),
    };
    let outcome = (!outcome.is_empty()).then(|| list(&outcome));
    let lower = Lower { cuts: cuts.iter().map(cut).collect(), outcome, ..Lower::default() };
    SymbolicProof { lower: Some(lower), terms: writer.terms, example, derivation, ..SymbolicProof::default() }
}

#[derive(Default)]
struct Writer {
    terms: Vec<Term>,
    /// For each old term so far, the place of the new one.
    places: Vec<usize>,
}

impl Writer {
    /// Format 1 does not check a term that nothing cites, so such a term may cite anything.
    fn place(&self, old: usize) -> usize {
        self.places.get(old).copied().unwrap_or(0)
    }

    fn add(&mut self, term: Term) -> usize {
        self.terms.push(term);
        self.terms.len() - 1
    }

    fn restate(&mut self, term: &old::Term) -> usize {
        let new = match term {
            old::Term::Cell(cell) => Term::Leaf(Leaf::Cell(*cell)),
            old::Term::Start(cell) => Term::Leaf(Leaf::Start(*cell)),
            old::Term::Move(place) => Term::Leaf(Leaf::Move(*place, 0)),
            old::Term::Sum(constant, parts) => {
                Term::Sum(constant.clone(), parts.iter().map(|(by, part)| (by.clone(), self.place(*part))).collect())
            }
            old::Term::Apply(operator, left, right) => {
                return self.apply(*operator, self.place(*left), self.place(*right));
            }
            old::Term::Floor(inner) => Term::Floor(self.place(*inner)),
            old::Term::If(test, then, otherwise) => {
                Term::If(self.place(*test), self.place(*then), self.place(*otherwise))
            }
            old::Term::NonNegative(inner) => Term::NonNegative(self.place(*inner)),
            old::Term::Not(inner) => Term::Not(self.place(*inner)),
            old::Term::All(parts) => Term::All(parts.iter().map(|&part| self.place(part)).collect()),
        };
        self.add(new)
    }

    fn negated(&mut self, term: usize) -> usize {
        self.add(Term::Sum("0".into(), vec![("-1".into(), term)]))
    }

    fn apply(&mut self, operator: Operator, left: usize, right: usize) -> usize {
        let plus = |sign: &str, right| Term::Sum("0".into(), vec![("1".into(), left), (sign.into(), right)]);
        let term = match operator {
            Operator::Add => plus("1", right),
            Operator::Subtract => plus("-1", right),
            Operator::Multiply => Term::Product(vec![left, right]),
            Operator::Divide => Term::Product(vec![left, self.add(Term::Reciprocal(right))]),
            Operator::Div => {
                let exact = self.apply(Operator::Divide, left, right);
                let negated = self.negated(exact);
                let (down, negated_down) = (self.add(Term::Floor(exact)), self.add(Term::Floor(negated)));
                Term::If(self.add(Term::NonNegative(right)), down, self.negated(negated_down))
            }
            Operator::Mod => {
                let quotient = self.apply(Operator::Div, left, right);
                plus("-1", self.apply(Operator::Multiply, right, quotient))
            }
        };
        self.add(term)
    }
}
