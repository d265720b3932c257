//! Works out the checker's terms at given values of their leaves, without the checker's help.

use mpl_cert_format::formulas::{Axiom, Leaf, Side};
use mpl_cert_format::number::Rational;
use mpl_check::symbolic::axioms::{Clause, clause_of};
use mpl_check::symbolic::evaluator::Evaluator;
use mpl_check::symbolic::ranges::Range;
use mpl_check::symbolic::terms::{Formula, Id, Linear, Node, Terms};

/// The value of each node. A formula's is 0 or 1.
pub struct Valuation(Vec<Rational>);

impl Valuation {
    /// It asserts that the range of each node is true.
    pub fn new(evaluator: &Evaluator, mut leaf: impl FnMut(Leaf, &Range) -> Rational) -> Valuation {
        let mut valuation = Valuation(Vec::new());
        for (id, node) in (0..).zip(evaluator.terms.nodes()) {
            let range = evaluator.terms.range(id);
            let value = match node {
                Node::Unknown(_) => leaf(leaf_of(evaluator, id), range),
                other => valuation.of_node(other),
            };
            let within = range.low.iter().all(|low| *low <= value) && range.high.iter().all(|high| value <= *high);
            let measured = if let Node::Atom(linear) = node { &valuation.sum(linear) } else { &value };
            assert!(within && (measured.is_int() || !range.integer), "{node:?} is {value}, outside {range:?}");
            valuation.0.push(value);
        }
        valuation
    }

    pub fn number(&self, term: Id) -> Rational {
        self.0[term as usize].clone()
    }

    pub fn truth(&self, formula: Formula) -> bool {
        self.number(formula.node()).is_zero() == formula.is_negated()
    }

    pub fn satisfies(&self, clause: &Clause) -> bool {
        clause.iter().any(|&formula| self.truth(formula))
    }

    fn sum(&self, Linear { constant, parts }: &Linear) -> Rational {
        parts.iter().fold(constant.clone(), |sum, (part, multiple)| sum + multiple * self.number(*part))
    }

    fn of_node(&self, node: &Node) -> Rational {
        match node {
            Node::Unknown(_) => unreachable!("it has no definition"),
            Node::Sum(linear) => self.sum(linear),
            Node::Product(factors) => factors.iter().fold(Rational::ONE, |product, &one| product * self.number(one)),
            Node::Reciprocal(inner) if self.number(*inner).is_zero() => Rational::ZERO,
            Node::Reciprocal(inner) => Rational::ONE / self.number(*inner),
            Node::Root(_) => unreachable!("random terms have no roots"),
            Node::Floor(inner) => self.number(*inner).floor().into(),
            Node::If(condition, then, otherwise) => {
                self.number(if self.truth(*condition) { *then } else { *otherwise })
            }
            Node::Atom(linear) => u8::from(self.sum(linear) >= Rational::ZERO).into(),
            Node::All(parts) => u8::from(parts.iter().all(|&part| self.truth(part))).into(),
        }
    }
}

pub fn leaf_of(evaluator: &Evaluator, unknown: Id) -> Leaf {
    *evaluator.leaves.iter().find(|(_, id)| **id == unknown).expect("each unknown is a leaf").0
}

/// The clauses of the axioms that say what each node so far means.
pub fn definitions(terms: &mut Terms) -> Vec<Clause> {
    let axioms: Vec<_> = (0..terms.nodes().len() as Id).flat_map(|id| axioms_about(terms, id)).collect();
    axioms.into_iter().map(|axiom| clause_of(terms, axiom).expect("it applies")).collect()
}

pub fn axioms_about(terms: &Terms, id: Id) -> Vec<Axiom<Id, Formula>> {
    let (sides, range) = ([Side::Low, Side::High], terms.range(id));
    let mut axioms = match *terms.node(id) {
        Node::All(ref parts) => {
            let whole = Formula::of(id);
            parts.iter().map(|&part| Axiom::Part(whole, part)).chain([Axiom::Whole(whole)]).collect()
        }
        Node::If(test, ..) => [test, !test].map(|taken| sides.map(|side| Axiom::Branch(id, taken, side))).concat(),
        Node::Floor(_) => sides.map(|side| Axiom::Floor(id, side)).into(),
        Node::Reciprocal(_) => sides.map(|side| Axiom::Reciprocal(id, side)).into(),
        _ => Vec::new(),
    };
    axioms.extend(range.low.is_some().then_some(Axiom::Range(id, Side::Low)));
    axioms.extend(range.high.is_some().then_some(Axiom::Range(id, Side::High)));
    axioms
}
