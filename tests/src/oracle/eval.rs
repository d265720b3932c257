//! Evaluates expressions. An ill-typed one is a bug in the test, and panics.

use super::value::{Bindings, Value};
use crate::random::ast::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    OutsideType,
    IndexOutOfRange,
    DivisionByZero,
    EmptyMenu,
    UnknownAgent,
    AgentTwice,
    PlaceTwice,
    MaxOfNothing,
}

/// A chain of bindings, the innermost first.
#[derive(Clone, Copy)]
pub struct Env<'a> {
    defs: &'a [Def],
    bindings: &'a [(Name, Value)],
    outer: Option<&'a Env<'a>>,
}

impl<'a> Env<'a> {
    pub fn new(program: &'a Program, bindings: &'a [(Name, Value)]) -> Self {
        Self { defs: &program.defs, bindings, outer: None }
    }

    pub fn with(&'a self, bindings: &'a [(Name, Value)]) -> Self {
        Self { defs: self.defs, bindings, outer: Some(self) }
    }

    /// For a formula outside the mechanism, which must not fault.
    pub fn holds(&self, formula: &Expr) -> bool {
        self.truth(formula).unwrap_or_else(|fault| panic!("{fault:?} outside the mechanism, in {formula}"))
    }

    pub fn truth(&self, expr: &Expr) -> Result<bool, Fault> {
        match self.value(expr)? {
            Value::Bool(value) => Ok(value),
            _ => panic!("ill-typed program: {expr} is not a condition"),
        }
    }

    pub fn number(&self, expr: &Expr) -> Result<i64, Fault> {
        match self.value(expr)? {
            Value::Int(value) => Ok(value),
            _ => panic!("ill-typed program: {expr} is not a number"),
        }
    }

    pub fn value(&self, expr: &Expr) -> Result<Value, Fault> {
        Ok(match expr {
            Expr::Int(value) => Value::Int(*value),
            Expr::Bool(value) => Value::Bool(*value),
            Expr::Name(name) => self.lookup(name).clone(),
            Expr::Neg(a) => Value::Int(-self.number(a)?),
            Expr::Abs(a) => Value::Int(self.number(a)?.abs()),
            Expr::Not(a) => Value::Bool(!self.truth(a)?),
            Expr::Arith(op, a, b) => Value::Int(arith(*op, self.number(a)?, self.number(b)?)?),
            Expr::Logic(Logic::And, a, b) => Value::Bool(self.truth(a)? && self.truth(b)?),
            Expr::Logic(Logic::Or, a, b) => Value::Bool(self.truth(a)? || self.truth(b)?),
            Expr::Logic(Logic::Implies, a, b) => Value::Bool(!self.truth(a)? || self.truth(b)?),
            Expr::Compare(first, rest) => Value::Bool(self.chain(first, rest)?),
            Expr::If(guard, then, otherwise) => self.value(if self.truth(guard)? { then } else { otherwise })?,
            Expr::Array(items) => Value::Array(items.iter().map(|item| self.value(item)).collect::<Result<_, _>>()?),
            Expr::Index(array, index) => {
                let Value::Array(mut items) = self.value(array)? else { panic!("ill-typed program: {expr}") };
                items.swap_remove(self.position(index, items.len())?)
            }
            Expr::Call(name, args) => self.call(name, args)?,
            Expr::FoldList(op, items) => fold(*op, items.iter().map(|item| self.value(item)))?,
            Expr::FoldRange(op, body, binder) => {
                fold(*op, self.instances(binder)?.iter().map(|bound| self.with(bound).value(body)))?
            }
        })
    }

    /// Where an index, which counts from 1, points in a vector.
    pub fn position(&self, index: &Expr, length: usize) -> Result<usize, Fault> {
        usize::try_from(self.number(index)? - 1).ok().filter(|at| *at < length).ok_or(Fault::IndexOutOfRange)
    }

    pub fn instances(&self, Binder { name, low, high }: &Binder) -> Result<Vec<Bindings>, Fault> {
        Ok((self.number(low)?..=self.number(high)?).map(|value| vec![(*name, Value::Int(value))]).collect())
    }

    fn lookup(&self, name: Name) -> &Value {
        match self.bindings.iter().find(|(known, _)| *known == name) {
            Some((_, value)) => value,
            None => self.outer.unwrap_or_else(|| panic!("{name} may not be read here")).lookup(name),
        }
    }

    fn chain(&self, first: &Expr, rest: &[(Relation, Expr)]) -> Result<bool, Fault> {
        let mut left = self.value(first)?;
        for (relation, next) in rest {
            let right = self.value(next)?;
            if !related(*relation, &left, &right) {
                return Ok(false);
            }
            left = right;
        }
        Ok(true)
    }

    fn call(&self, name: Name, args: &[Expr]) -> Result<Value, Fault> {
        let def = self.defs.iter().find(|def| def.name == name).expect("a declared def");
        let mut bindings = Bindings::new();
        for ((name, ty), arg) in def.args.iter().zip(args) {
            bindings.push((name, self.value_in(arg, ty)?));
        }
        self.with(&bindings).value(&def.body)
    }

    pub fn value_in(&self, expr: &Expr, ty: &Type) -> Result<Value, Fault> {
        Some(self.value(expr)?).filter(|value| value.has_type(ty)).ok_or(Fault::OutsideType)
    }
}

fn arith(op: Arith, a: i64, b: i64) -> Result<i64, Fault> {
    match op {
        Arith::Add => Ok(a + b),
        Arith::Sub => Ok(a - b),
        Arith::Mul => Ok(a * b),
        Arith::Div => a.checked_div_euclid(b).ok_or(Fault::DivisionByZero),
        Arith::Mod => a.checked_rem_euclid(b).ok_or(Fault::DivisionByZero),
    }
}

fn related(relation: Relation, left: &Value, right: &Value) -> bool {
    match (relation, left, right) {
        (Relation::Eq, ..) => left == right,
        (Relation::Ne, ..) => left != right,
        (Relation::Lt, Value::Int(a), Value::Int(b)) => a < b,
        (Relation::Le, Value::Int(a), Value::Int(b)) => a <= b,
        (Relation::Gt, Value::Int(a), Value::Int(b)) => a > b,
        (Relation::Ge, Value::Int(a), Value::Int(b)) => a >= b,
        _ => panic!("ill-typed program: {left} {relation} {right}"),
    }
}

fn fold(op: Fold, items: impl Iterator<Item = Result<Value, Fault>>) -> Result<Value, Fault> {
    let mut numbers = Vec::new();
    for item in items {
        match (op, item?) {
            (Fold::Forall, decisive @ Value::Bool(false)) | (Fold::Exists, decisive @ Value::Bool(true)) => {
                return Ok(decisive);
            }
            (Fold::Forall | Fold::Exists, Value::Bool(_)) => {}
            (Fold::Sum | Fold::Max | Fold::Min, Value::Int(number)) => numbers.push(number),
            (_, item) => panic!("ill-typed program: {op} of {item}"),
        }
    }
    Ok(match op {
        Fold::Forall => Value::Bool(true),
        Fold::Exists => Value::Bool(false),
        Fold::Sum => Value::Int(numbers.into_iter().sum()),
        Fold::Max => Value::Int(numbers.into_iter().max().ok_or(Fault::MaxOfNothing)?),
        Fold::Min => Value::Int(numbers.into_iter().min().ok_or(Fault::MaxOfNothing)?),
    })
}
