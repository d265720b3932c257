//! Terms as expressions of the program, so that a question can put its own claims to the scheduler.

use crate::engines::symbolic::task::Task;
use crate::smt::regions::Region;
use crate::smt::terms::{Formula, Id, Linear, Node as Term};
use mpl_cert_format::number::{Operator, Rational, Word};
use mpl_cert_format::program::{Claim, Comparison, Expr, Fold, Items, Node, Role, Span};

const EQUAL: Comparison = Comparison { less: false, equal: true, greater: false };

fn scalar(node: Node) -> Expr {
    Expr::new(node, 1, Span::default())
}

fn fold(fold: Fold, items: impl IntoIterator<Item = Option<Expr>>) -> Option<Expr> {
    Some(scalar(Node::Fold(fold, Items::List(items.into_iter().collect::<Option<_>>()?))))
}

fn apply(left: Expr, operator: Operator, right: Expr) -> Expr {
    scalar(Node::Arithmetic(Box::new(left), vec![(operator, right)]))
}

fn constant(value: &Rational) -> Option<Expr> {
    let whole = |part: Option<i64>| Some(scalar(Node::Number(Word::from_integer(part?)?)));
    let numerator = whole(value.numerator().try_into().ok())?;
    Some(if value.is_int() {
        numerator
    } else {
        apply(numerator, Operator::Divide, whole(value.denominator().try_into().ok())?)
    })
}

pub fn negated(formula: Expr) -> Expr {
    scalar(Node::Not(Box::new(formula)))
}

/// Each of these is `None` for a term with a huge constant, or with a variable that has no cell.
impl Task<'_> {
    /// A claim in fewer cases.
    pub fn restricted(&self, mut claim: Claim, region: Formula) -> Option<Claim> {
        for &conjunct in self.smt.conjuncts(&region) {
            let unknowns = self.smt.unknowns_in(conjunct.node());
            let needs_start =
                self.program.cells_of(Role::Var).iter().any(|cell| unknowns.contains(&self.start[&cell.slot]));
            (if needs_start { &mut claim.given_at_start } else { &mut claim.given }).push(self.condition(conjunct)?);
        }
        Some(claim)
    }

    /// That the outcome is in one of some pieces.
    pub fn membership(&self, pieces: &[Region]) -> Option<Expr> {
        let in_piece = |(guard, terms): &Region| {
            let given = self.outcome.iter().zip(terms).filter(|(cell, term)| cell != term);
            let equations = given.map(|(&cell, &term)| self.comparison(EQUAL, cell, term));
            fold(Fold::Forall, equations.chain([self.condition(*guard)]))
        };
        fold(Fold::Exists, pieces.iter().map(in_piece))
    }

    fn comparison(&self, comparison: Comparison, left: Id, right: Id) -> Option<Expr> {
        Some(scalar(Node::Compare(comparison, Box::new(self.expression(left)?), Box::new(self.expression(right)?))))
    }

    fn condition(&self, formula: Formula) -> Option<Expr> {
        let plain = self.expression(formula.node())?;
        Some(if formula.is_negated() { negated(plain) } else { plain })
    }

    fn summed(&self, sum: &Linear) -> Option<Expr> {
        let part = |(part, multiple): &(Id, Rational)| {
            Some(apply(constant(multiple)?, Operator::Multiply, self.expression(*part)?))
        };
        fold(Fold::Sum, sum.parts.iter().map(part).chain([constant(&sum.constant)]))
    }

    fn expression(&self, term: Id) -> Option<Expr> {
        let [zero, one] = [Word::ZERO, Word::ONE].map(|word| scalar(Node::Number(word)));
        Some(match self.smt.node(term) {
            Term::Unknown(_) => {
                let holder = self.start.iter().chain(&self.anywhere).find(|(_, held)| **held == term);
                scalar(Node::Load(*holder?.0, Vec::new()))
            }
            Term::Sum(sum) => self.summed(sum)?,
            Term::Product(factors) => factors
                .iter()
                .try_fold(one, |product, &factor| Some(apply(product, Operator::Multiply, self.expression(factor)?)))?,
            Term::Reciprocal(divisor) => apply(one, Operator::Divide, self.expression(*divisor)?),
            Term::Root(inner) => scalar(Node::Root(Box::new(self.expression(*inner)?))),
            Term::Floor(inner) => apply(self.expression(*inner)?, Operator::Div, one),
            Term::If(condition, then, otherwise) => {
                let arm = (self.condition(*condition)?, self.expression(*then)?);
                scalar(Node::If(vec![arm], Box::new(self.expression(*otherwise)?)))
            }
            Term::Atom(sum) => scalar(Node::Compare(
                Comparison { greater: true, ..EQUAL },
                Box::new(self.summed(sum)?),
                Box::new(zero),
            )),
            Term::All(parts) => fold(Fold::Forall, parts.iter().map(|&part| self.condition(part)))?,
        })
    }
}
