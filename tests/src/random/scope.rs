//! What an expression may read at each place in a program, and the bounds that follow for its value.

use super::ast::*;
use crate::oracle::Fault;

/// Stands for "unknown": it is wider than every type, so such a value is always cut down before it must fit one.
const WIDE: (i64, i64) = (-1000, 1000);

#[derive(Clone, Default)]
pub struct Scope {
    /// A name that is listed twice is drawn twice as often.
    pub names: Vec<(Name, Type)>,
    pub defs: Vec<Def>,
    /// The one fault that expressions may risk.
    pub hazard: Option<Fault>,
}

impl Scope {
    /// The parameters that the mechanism may read.
    pub fn public(program: &Program) -> Self {
        let public = program.params.iter().filter(|param| !param.ghost);
        Self::default().with(public.map(|param| (param.name, param.ty.clone())))
    }

    pub fn params(program: &Program) -> Self {
        Self::default().with(program.params.iter().map(|param| (param.name, param.ty.clone())))
    }

    pub fn with(&self, names: impl IntoIterator<Item = (Name, Type)>) -> Self {
        let mut scope = self.clone();
        scope.names.extend(names);
        scope
    }

    /// Adds the variables, and with them the definitions, which may read them.
    pub fn with_state(&self, program: &Program) -> Self {
        Self { defs: program.defs.clone(), ..self.with(program.vars.iter().map(|var| (var.name, var.ty.clone()))) }
    }

    pub fn with_outcomes(&self, program: &Program) -> Self {
        self.with(program.outcomes.iter().cycle().take(3 * program.outcomes.len()).cloned())
    }

    pub fn type_of(&self, name: Name) -> Option<&Type> {
        self.names.iter().find(|(known, _)| *known == name).map(|(_, ty)| ty)
    }

    /// Bounds on a number, or on the elements of an array of numbers.
    pub fn bounds(&self, expr: &Expr) -> (i64, i64) {
        let hull = |a: (i64, i64), b: (i64, i64)| (a.0.min(b.0), a.1.max(b.1));
        let over = |items: &[Expr], join: fn(_, _) -> _| items.iter().map(|item| self.bounds(item)).reduce(join);
        let known = match expr {
            Expr::Int(value) => Some((*value, *value)),
            Expr::Name(name) => self.type_of(name).and_then(range_of),
            Expr::Index(array, _) => Some(self.bounds(array)),
            Expr::Array(items) => over(items, hull),
            Expr::If(_, a, b) => Some(hull(self.bounds(a), self.bounds(b))),
            Expr::FoldList(Fold::Max, items) => over(items, |a, b| (a.0.max(b.0), a.1.max(b.1))),
            Expr::FoldList(Fold::Min, items) => over(items, |a, b| (a.0.min(b.0), a.1.min(b.1))),
            Expr::Arith(op, a, b) => match (op, self.bounds(a), self.bounds(b)) {
                (Arith::Add, a, b) => Some((a.0 + b.0, a.1 + b.1)),
                (Arith::Sub, a, b) => Some((a.0 - b.1, a.1 - b.0)),
                (Arith::Mod, _, (1.., high)) => Some((0, high - 1)),
                _ => None,
            },
            _ => None,
        };
        known.unwrap_or(WIDE)
    }
}

fn range_of(ty: &Type) -> Option<(i64, i64)> {
    match ty {
        Type::Range(low, high) => Some((*low, *high)),
        Type::Array(element, _) => range_of(element),
        Type::Bool | Type::Int => None,
    }
}
