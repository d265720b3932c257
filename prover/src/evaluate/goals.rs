//! Compiles formulas for a search, with negations pushed down to the comparisons.

use super::expressions::{Cells, Compiler, Many, Test, Value};
use mpl_cert_format::number::{Operator, Word};
use mpl_cert_format::program::{Comparison, Domain, Expr, Fold, Items, Node, Slot, Span};
use std::cell::RefCell;
use std::sync::Arc;

/// Formulas that must all hold, ready both to be tested and to be solved.
pub struct Goal {
    pub(super) formula: Formula,
    pub(super) tests: Vec<Test>,
}

pub enum Formula {
    /// Each conjunct, and whether it may be a fault.
    All(Many<(Formula, bool)>),
    Any(Many<Formula>),
    /// With the difference of the sides, if that may bound an unknown cell.
    Scalars(Comparison, Operand, Operand, Option<Box<Sum>>),
    Arrays {
        equal: bool,
        width: usize,
        sides: [Operand; 2],
    },
    If(Vec<(Test, Formula)>, Box<Formula>),
    Call {
        arguments: Vec<(Operand, Domain, Span)>,
        parameters: Vec<(Slot, usize)>,
        body: Arc<Formula>,
    },
}

/// A side of a comparison, which may be, or hold, an unknown cell.
pub enum Operand {
    Value(Value),
    Cells(Cells, usize),
    Array(Many<Operand>, usize),
}

/// The body of each `def` that has been compiled, as it stands or negated.
type Bodies = RefCell<foldhash::HashMap<(usize, bool), Arc<Formula>>>;

impl Compiler<'_> {
    pub fn goal<'e>(&self, conjuncts: impl IntoIterator<Item = &'e Expr>) -> Goal {
        let bodies = &Bodies::default();
        let compile = |conjunct| ((self.formula(conjunct, true, bodies), may_fault(conjunct)), self.test(conjunct));
        let (formulas, tests) = conjuncts.into_iter().map(compile).unzip();
        Goal { formula: Formula::All(Many::List(formulas)), tests }
    }

    fn formula(&self, expr: &Expr, positive: bool, bodies: &Bodies) -> Formula {
        match &expr.node {
            Node::Not(inner) => self.formula(inner, !positive, bodies),
            Node::Fold(fold, items) if (*fold == Fold::Forall) == positive => {
                Formula::All(self.many(items, |item| (self.formula(item, positive, bodies), may_fault(item))))
            }
            Node::Fold(_, items) => Formula::Any(self.many(items, |item| self.formula(item, positive, bodies))),
            Node::Compare(comparison, left, right) if left.width == 1 => Formula::Scalars(
                comparison.when(positive),
                self.operand(left),
                self.operand(right),
                self.difference(left, right),
            ),
            Node::Compare(comparison, left, right) => Formula::Arrays {
                equal: comparison.equal == positive,
                width: left.width,
                sides: [self.operand(left), self.operand(right)],
            },
            Node::If(arms, otherwise) => {
                let arms =
                    arms.iter().map(|(condition, arm)| (self.test(condition), self.formula(arm, positive, bodies)));
                Formula::If(arms.collect(), Box::new(self.formula(otherwise, positive, bodies)))
            }
            &Node::Call(def, ref arguments) => {
                let known = bodies.borrow().get(&(def, positive)).cloned();
                let body = known.unwrap_or_else(|| Arc::new(self.formula(&self.defs[def].body, positive, bodies)));
                bodies.borrow_mut().insert((def, positive), body.clone());
                let typed = arguments.iter().zip(&self.defs[def].parameters);
                let arguments =
                    typed.map(|(argument, (_, ty))| (self.operand(argument), ty.domain, argument.span)).collect();
                Formula::Call { arguments, parameters: self.parameters(def), body }
            }
            _ => {
                let differs = Comparison { less: true, equal: false, greater: true };
                Formula::Scalars(differs.when(positive), self.operand(expr), self.operand(&Expr::default()), None)
            }
        }
    }

    pub(super) fn operand(&self, expr: &Expr) -> Operand {
        match &expr.node {
            Node::Array(items) => Operand::Array(self.many(items, |item| self.operand(item)), expr.width),
            Node::Load(_, indices) if indices.is_empty() && expr.width == 1 => Operand::Value(self.value(expr)),
            Node::Load(..) | Node::Element(..) | Node::If(..) | Node::Call(..) => {
                Operand::Cells(self.cells(expr), expr.width)
            }
            _ => Operand::Value(self.value(expr)),
        }
    }
}

pub enum Sum {
    Leaf(Operand),
    Chain(Box<Sum>, Vec<(Operator, Sum)>),
    Total(Many<Sum>),
}

impl Compiler<'_> {
    /// The difference of two sides, unless neither is a sum.
    pub(super) fn difference(&self, left: &Expr, right: &Expr) -> Option<Box<Sum>> {
        let is_sum = |side: &Expr| matches!(side.node, Node::Arithmetic(..) | Node::Fold(Fold::Sum, _));
        (is_sum(left) || is_sum(right))
            .then(|| Box::new(Sum::Chain(Box::new(self.sum(left)), vec![(Operator::Subtract, self.sum(right))])))
    }

    fn sum(&self, expr: &Expr) -> Sum {
        match &expr.node {
            Node::Arithmetic(first, rest) if rest.iter().all(|(operator, _)| !operator.divides()) => Sum::Chain(
                Box::new(self.sum(first)),
                rest.iter().map(|(operator, operand)| (*operator, self.sum(operand))).collect(),
            ),
            Node::Fold(Fold::Sum, items) => Sum::Total(self.many(items, |item| self.sum(item))),
            _ => Sum::Leaf(self.operand(expr)),
        }
    }
}

/// False only if no values of the variables make this a fault.
fn may_fault(expr: &Expr) -> bool {
    match &expr.node {
        Node::Number(_) => false,
        Node::Load(_, indices) => !indices.is_empty(),
        Node::Not(inner) | Node::Abs(inner) => may_fault(inner),
        Node::Compare(_, left, right) => may_fault(left) || may_fault(right),
        Node::Arithmetic(first, rest) => {
            let nonzero = |operand: &Expr| matches!(operand.node, Node::Number(word) if word != Word::ZERO);
            may_fault(first) || rest.iter().any(|(op, operand)| may_fault(operand) || op.divides() && !nonzero(operand))
        }
        Node::Fold(_, Items::List(items)) => items.is_empty() || items.iter().any(may_fault),
        _ => true,
    }
}
