//! The syntax tree. Round brackets leave nothing in it but a wider span.

use crate::number::Operator;
use crate::program::{Accrual, ClaimKind, Comparison, Span};
use crate::strategies::Property;

pub struct File<'s> {
    pub declarations: Vec<Declaration<'s>>,
    pub end: Span,
}

#[derive(Clone, Copy)]
pub struct Name<'s> {
    pub text: &'s str,
    pub span: Span,
    /// How deeply it is nested. If it names a `def`, the body is nested that much deeper.
    pub depth: usize,
}

pub struct Declaration<'s> {
    pub keyword: Name<'s>,
    pub form: DeclarationForm<'s>,
    /// Without the `;`.
    pub span: Span,
}

pub enum DeclarationForm<'s> {
    AgentCount(Expr<'s>),
    AgentNames(Vec<Name<'s>>),
    Const(Name<'s>, Expr<'s>),
    Enum(Name<'s>, Vec<Name<'s>>),
    Variables(Variables<'s>),
    Assume(Expr<'s>),
    Def(Def<'s>),
    Prefer(Prefer<'s>),
    Endless { worst: bool },
    Mechanism(Name<'s>, Block<'s>),
    Post(Expr<'s>),
    Strategy(Name<'s>, Vec<Rule<'s>>),
    Claim(Claim<'s>),
}

/// The kinds of variable. Each place in a source may read only some.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Class {
    Param,
    Ghost,
    Var,
    Outcome,
}

pub struct Variables<'s> {
    pub class: Class,
    pub names: Vec<Name<'s>>,
    pub ty: Type<'s>,
    pub start: Option<Expr<'s>>,
}

pub struct Def<'s> {
    pub name: Name<'s>,
    pub parameters: Vec<(Name<'s>, Type<'s>)>,
    pub body: Expr<'s>,
    /// The deepest nesting in the body.
    pub depth: usize,
}

pub struct Prefer<'s> {
    pub agent: Expr<'s>,
    /// `lex(...)` and `all(...)` look like calls, and are calls if a `def` has that name.
    pub order: Expr<'s>,
    pub binder: Option<Binder<'s>>,
}

pub struct Rule<'s> {
    pub place: Place<'s>,
    pub value: Expr<'s>,
    pub binder: Option<Binder<'s>>,
}

pub struct Claim<'s> {
    pub name: Name<'s>,
    pub given: Option<Expr<'s>>,
    pub kind: ClaimKind,
    pub about: Option<About<'s>>,
    /// If none is written, it is `true`, and spans all that the claim says.
    pub formula: Expr<'s>,
}

pub struct About<'s> {
    pub strategy: Name<'s>,
    pub property: Property,
    pub agents: Vec<Expr<'s>>,
    pub excepted: bool,
}

pub enum Type<'s> {
    Named(Name<'s>),
    Perm(Name<'s>, Expr<'s>),
    Range(Expr<'s>, Expr<'s>),
    Array(Box<Type<'s>>, Expr<'s>),
}

pub struct Block<'s> {
    pub statements: Vec<Statement<'s>>,
    pub span: Span,
}

pub struct Statement<'s> {
    pub form: StatementForm<'s>,
    pub span: Span,
}

pub enum StatementForm<'s> {
    Skip,
    Assign(Place<'s>, Expr<'s>),
    /// A missing `else` is an empty block.
    If(Vec<(Expr<'s>, Block<'s>)>, Block<'s>),
    While(Expr<'s>, Vec<Hint<'s>>, Block<'s>),
    Choose(Vec<Move<'s>>),
    Accrue(Accrual, Vec<Clause<'s>>),
    /// `discount by`, which names no place.
    DiscountAll(Expr<'s>),
}

/// In `earn u -= e`, the value is `-e`.
pub struct Clause<'s> {
    pub place: Place<'s>,
    pub value: Expr<'s>,
    pub binder: Option<Binder<'s>>,
}

pub enum Hint<'s> {
    Invariant(Expr<'s>),
    Decreases(Expr<'s>),
}

pub struct Move<'s> {
    pub place: Place<'s>,
    pub agent: Expr<'s>,
    pub condition: Option<Expr<'s>>,
    pub probability: Option<Expr<'s>>,
    pub binder: Option<Binder<'s>>,
}

pub struct Place<'s> {
    pub name: Name<'s>,
    pub subscripts: Vec<Subscript<'s>>,
}

pub struct Subscript<'s> {
    pub value: Expr<'s>,
    /// With the square brackets.
    pub span: Span,
}

pub struct Binder<'s> {
    pub name: Name<'s>,
    pub low: Expr<'s>,
    pub high: Expr<'s>,
}

pub enum Items<'s> {
    List(Vec<Expr<'s>>),
    Each(Box<Expr<'s>>, Box<Binder<'s>>),
}

pub struct Expr<'s> {
    pub form: Form<'s>,
    pub span: Span,
}

/// A chain of operators of one level is one node, so its length costs no stack.
pub enum Form<'s> {
    Implies(Vec<Expr<'s>>),
    Or(Vec<Expr<'s>>),
    And(Vec<Expr<'s>>),
    Not(Box<Expr<'s>>),
    Compare(Box<Expr<'s>>, Vec<(Comparison, Expr<'s>)>),
    Arithmetic(Level, Box<Expr<'s>>, Vec<(Operator, Expr<'s>)>),
    Negate(Box<Expr<'s>>),
    Power(Box<Expr<'s>>, Box<Expr<'s>>),
    Index(Box<Expr<'s>>, Vec<Subscript<'s>>),
    Truth(bool),
    Number(&'s str),
    Name(Name<'s>),
    Call(Name<'s>, Items<'s>),
    Array(Items<'s>),
    If(Vec<(Expr<'s>, Expr<'s>)>, Box<Expr<'s>>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Level {
    Sum,
    Product,
}
