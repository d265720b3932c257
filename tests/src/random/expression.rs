//! Draws well-typed expressions, which cannot fault unless their scope has a hazard.

use quickcheck::Gen;

use super::ast::*;
use super::dice::Dice;
use super::scope::Scope;
use crate::oracle::Fault;

impl Scope {
    /// Whether to leave out a safeguard against this fault.
    pub fn risks(&self, g: &mut Gen, fault: Fault) -> bool {
        self.hazard == Some(fault) && g.percent(50)
    }

    pub fn value(&self, g: &mut Gen, ty: &Type, depth: usize) -> Expr {
        match ty {
            Type::Bool => self.condition(g, depth),
            Type::Int => self.number(g, depth),
            Type::Range(..) if self.risks(g, Fault::OutsideType) => self.number(g, depth),
            Type::Range(low, high) => self.number_in(g, *low, *high, depth),
            Type::Array(element, length) => Expr::Array((0..*length).map(|_| self.value(g, element, 0)).collect()),
        }
    }

    pub fn number_in(&self, g: &mut Gen, low: i64, high: i64, depth: usize) -> Expr {
        let number = self.number(g, depth);
        let (least, most) = self.bounds(&number);
        if least == most {
            Expr::Int(g.between(low, high))
        } else if low <= least && most <= high {
            number
        } else if most - least <= high - low {
            number.plus(low - least)
        } else if g.percent(60) {
            number.arith(Arith::Mod, Expr::Int(high - low + 1)).plus(low)
        } else {
            Expr::FoldList(Fold::Max, vec![Expr::Int(low), Expr::FoldList(Fold::Min, vec![number, Expr::Int(high)])])
        }
    }

    pub fn index(&self, g: &mut Gen, length: i64) -> Expr {
        if self.risks(g, Fault::IndexOutOfRange) {
            self.number(g, 0)
        } else if g.percent(55) {
            Expr::Int(g.between(1, length))
        } else {
            self.number_in(g, 1, length, 0)
        }
    }

    pub fn number(&self, g: &mut Gen, depth: usize) -> Expr {
        let Some(depth) = depth.checked_sub(1) else {
            let read = if g.percent(80) { self.read_number(g) } else { None };
            return read.unwrap_or_else(|| Expr::Int(g.between(-1, 3)));
        };
        let part = |g: &mut Gen| self.number(g, depth);
        match g.below(24) {
            0..6 => part(g).arith(g.pick(&[Arith::Add, Arith::Add, Arith::Sub, Arith::Sub, Arith::Mul]), part(g)),
            6..8 => self.division(g, depth),
            8 => Expr::Neg(part(g).into()),
            9 => Expr::Abs(part(g).arith(Arith::Sub, part(g)).into()),
            10..12 => Expr::FoldList(g.pick(&[Fold::Sum, Fold::Max, Fold::Min]), vec![part(g), part(g)]),
            12..14 => self.condition(g, depth).then_else(part(g), part(g)),
            14 => {
                let fold = g.pick(&[Fold::Sum, Fold::Max, Fold::Min]);
                self.fold(g, fold, &Type::Int)
            }
            15..20 if !self.defs.is_empty() => {
                let def = g.pick(&self.defs);
                Expr::Call(def.name, def.args.iter().map(|(_, ty)| self.value(g, ty, 0)).collect())
            }
            _ => part(g),
        }
    }

    pub fn condition(&self, g: &mut Gen, depth: usize) -> Expr {
        let Some(depth) = depth.checked_sub(1) else { return self.test(g) };
        let part = |g: &mut Gen| self.condition(g, depth);
        match g.below(20) {
            0..5 => part(g).logic(g.pick(&[Logic::And, Logic::And, Logic::Or, Logic::Or, Logic::Implies]), part(g)),
            5 => part(g).negated(),
            6..9 => self.number(g, depth + 1).compare(g.pick(&Relation::ALL), self.number(g, 0)),
            // The chain ends in a constant, as the language does not say whether a chain stops early.
            9 => {
                let relation = g.pick(&[Relation::Le, Relation::Ge]);
                let rest = vec![(relation, self.number(g, 0)), (g.pick(&Relation::ALL), Expr::Int(g.between(0, 2)))];
                Expr::Compare(self.number(g, 0).into(), rest)
            }
            10 => {
                let fold = g.pick(&[Fold::Forall, Fold::Exists]);
                if g.percent(70) {
                    self.fold(g, fold, &Type::Bool)
                } else {
                    Expr::FoldList(fold, vec![part(g), part(g)])
                }
            }
            _ => part(g),
        }
    }

    /// A condition on one name, which most often can come out either way.
    fn test(&self, g: &mut Gen) -> Expr {
        if self.names.is_empty() {
            return Expr::Bool(g.percent(50));
        }
        let (name, ty) = g.pick(&self.names);
        self.test_of(g, Expr::Name(name), &ty)
    }

    pub fn test_of(&self, g: &mut Gen, subject: Expr, ty: &Type) -> Expr {
        match ty {
            Type::Bool if g.percent(50) => subject,
            Type::Bool => subject.negated(),
            Type::Array(..) if g.percent(20) => {
                subject.compare(g.pick(&[Relation::Eq, Relation::Ne]), Self::default().value(g, ty, 0))
            }
            Type::Array(element, length) => {
                let subject = subject.at(self.index(g, *length));
                self.test_of(g, subject, element)
            }
            Type::Int => subject.compare(g.pick(&Relation::ALL), self.number(g, 0)),
            Type::Range(low, high) => {
                let relation = g.pick(&Relation::ALL);
                let constant = Expr::Int(match relation {
                    Relation::Eq | Relation::Ne => g.between(*low, *high),
                    Relation::Lt | Relation::Ge => g.between(low + 1, *high),
                    Relation::Le | Relation::Gt => g.between(*low, high - 1),
                });
                let other = if g.percent(35) { self.read_number(g) } else { None };
                let other = other.filter(|other| *other != subject);
                subject.compare(relation, other.unwrap_or(constant))
            }
        }
    }

    fn read_number(&self, g: &mut Gen) -> Option<Expr> {
        let (name, ty) = g.choose(&self.names)?;
        Some(match ty {
            Type::Bool => Expr::Name(name).then_else(Expr::Int(1), Expr::Int(0)),
            Type::Array(_, length) => Expr::Name(name).at(self.index(g, *length)),
            Type::Int | Type::Range(..) => Expr::Name(name),
        })
    }

    fn division(&self, g: &mut Gen, depth: usize) -> Expr {
        let (dividend, op) = (self.number(g, depth), g.pick(&[Arith::Div, Arith::Mod]));
        if self.hazard == Some(Fault::DivisionByZero) {
            let divisor = self.number(g, 0);
            let quotient = dividend.arith(op, divisor.clone());
            // The guard is enough only because `if` stops early.
            return if g.percent(60) {
                quotient
            } else {
                divisor.equals(Expr::Int(0)).then_else(Expr::Int(0), quotient)
            };
        }
        let divisor = if g.percent(70) { Expr::Int(g.pick(&[2, 2, 3, -2])) } else { self.number_in(g, 1, 3, 0) };
        dividend.arith(op, divisor)
    }

    /// The body is too shallow to hold another fold, so `k` is never shadowed.
    fn fold(&self, g: &mut Gen, fold: Fold, ty: &Type) -> Expr {
        let may_be_empty = !matches!(fold, Fold::Max | Fold::Min);
        let high = self.number_in(g, if may_be_empty { 0 } else { 1 }, 2, 0);
        let inner = self.with([("k", Type::Range(1, 2))]);
        let body = match ty {
            Type::Bool => inner.number(g, 0).compare(g.pick(&Relation::ALL), Expr::Name("k")),
            _ => inner.number(g, 0).arith(g.pick(&[Arith::Add, Arith::Sub, Arith::Mul]), Expr::Name("k")),
        };
        Expr::FoldRange(fold, body.into(), Binder { name: "k", low: Expr::Int(1), high }.into())
    }
}
