//! Makes one small edit to a program. The mechanism may fault afterwards; the formulas still cannot.

use quickcheck::Gen;

use super::ast::*;
use super::dice::Dice;
use super::{claims, payoffs};

impl Program {
    /// A different, well-typed program with the same declarations, statement structure and claim names.
    pub fn mutated(&self, g: &mut Gen) -> Self {
        loop {
            let mut mutant = self.clone();
            mutant.edit(g);
            if mutant != *self {
                return mutant;
            }
        }
    }

    fn edit(&mut self, g: &mut Gen) {
        let (agents, pinned) = (self.agents(), self.int_outcomes());
        let mut sites = Sites { found: Vec::new(), pinned: &pinned };
        match g.below(20) {
            0..6 => sites.block(&mut self.mechanism),
            6..10 => sites.expr(&mut self.post),
            10..12 => {
                self.assume.iter_mut().for_each(|assume| sites.expr(assume));
                for claim in &mut self.claims {
                    claim.given.iter_mut().chain([&mut claim.formula]).for_each(|formula| sites.expr(formula));
                }
            }
            12..14 => self.prefer.iter_mut().for_each(|order| sites.order(order)),
            14..16 => {
                let agent = g.between(1, agents);
                self.prefer[agent as usize - 1] = payoffs::order(g, self, agent);
            }
            16 => self.endless = if self.endless == Endless::Any { Endless::Worst } else { Endless::Any },
            _ if self.claims.is_empty() => {}
            _ => {
                let (at, kind) = (g.below(self.claims.len()), g.pick(&ClaimKind::ALL));
                let needs_pins = kind == ClaimKind::Attains && !pinned.is_empty();
                if needs_pins || kind == self.claims[at].kind {
                    self.claims[at].formula = claims::blind_formula(g, self, kind);
                }
                self.claims[at].kind = kind;
            }
        }
        if !sites.found.is_empty() {
            sites.found.swap_remove(g.below(sites.found.len())).edit(g, agents);
        }
    }
}

enum Site<'a> {
    Int(&'a mut i64),
    Bool(&'a mut bool),
    Agent(&'a mut Expr),
    Arith(&'a mut Arith),
    Logic(&'a mut Logic),
    Relation(&'a mut Relation),
}

impl Site<'_> {
    fn edit(self, g: &mut Gen, agents: i64) {
        match self {
            Self::Int(value) => *value += g.pick(&[-1, 1]),
            Self::Bool(value) => *value = !*value,
            Self::Agent(agent) => *agent = Expr::Int(g.between(1, agents)),
            Self::Arith(op) => *op = g.pick(&[Arith::Add, Arith::Sub, Arith::Mul]),
            Self::Logic(op) => *op = g.pick(&[Logic::And, Logic::Or, Logic::Implies]),
            Self::Relation(relation) => *relation = g.pick(&Relation::ALL),
        }
    }
}

/// Collects what may be edited. That leaves out whatever keeps a formula from faulting (indices, divisors, arguments,
/// ranges) and whatever pins an `int` outcome.
struct Sites<'a> {
    found: Vec<Site<'a>>,
    pinned: &'a [Name],
}

impl<'a> Sites<'a> {
    fn block(&mut self, block: &'a mut [Stmt]) {
        for stmt in block {
            match stmt {
                Stmt::Skip => {}
                Stmt::Assign(_, value) => self.expr(value),
                Stmt::If(guard, then, otherwise) => {
                    self.expr(guard);
                    self.block(then);
                    self.block(otherwise);
                }
                Stmt::While(guard, body) => {
                    self.expr(guard);
                    self.block(body);
                }
                Stmt::Choose(moves) => {
                    for Move { agent, filter, .. } in moves {
                        self.found.push(Site::Agent(agent));
                        filter.iter_mut().for_each(|filter| self.expr(filter));
                    }
                }
            }
        }
    }

    fn order(&mut self, order: &'a mut Order) {
        match order {
            Order::Number(number) => self.expr(number),
            Order::Lex(parts) | Order::All(parts) => parts.iter_mut().for_each(|part| self.order(part)),
        }
    }

    fn expr(&mut self, expr: &'a mut Expr) {
        let pins = expr.mentions(self.pinned);
        match expr {
            Expr::Int(value) => self.found.push(Site::Int(value)),
            Expr::Bool(value) => self.found.push(Site::Bool(value)),
            Expr::Name(_) | Expr::Call(..) => {}
            Expr::Neg(a) | Expr::Abs(a) | Expr::Not(a) => self.expr(a),
            Expr::Arith(Arith::Div | Arith::Mod, a, _) | Expr::Index(a, _) | Expr::FoldRange(_, a, _) => self.expr(a),
            Expr::Arith(op, a, b) => {
                self.found.push(Site::Arith(op));
                self.expr(a);
                self.expr(b);
            }
            Expr::Logic(op, a, b) => {
                // The guards of implications that pin must go on covering every state.
                if !(pins && *op == Logic::Implies) {
                    self.expr(a);
                }
                self.found.extend((!pins).then_some(Site::Logic(op)));
                self.expr(b);
            }
            Expr::Compare(first, rest) => {
                self.expr(first);
                for (relation, next) in rest {
                    let keep = pins || matches!(next, Expr::Array(_));
                    self.found.extend((!keep).then_some(Site::Relation(relation)));
                    self.expr(next);
                }
            }
            Expr::If(a, b, c) => [a, b, c].into_iter().for_each(|part| self.expr(part)),
            Expr::Array(items) | Expr::FoldList(_, items) => items.iter_mut().for_each(|item| self.expr(item)),
        }
    }
}
