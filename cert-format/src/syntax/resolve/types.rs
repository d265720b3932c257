//! Types as they are written, the shapes of expressions, and constant expressions.

use super::Resolver;
use super::names::Meaning;
use crate::limits::Limit;
use crate::number::Word;
use crate::program::{Domain, Expr, Kind, Node, Span, Type};
use crate::syntax::{Parsed, error, tree};

/// What the static checks know of a value. Ranges are checked when the mechanism runs.
#[derive(Clone)]
pub struct Shape {
    pub kind: Kind,
    pub lengths: Vec<usize>,
}

impl Shape {
    pub fn scalar(kind: Kind) -> Shape {
        Shape { kind, lengths: Vec::new() }
    }

    pub fn of(ty: &Type) -> Shape {
        Shape { kind: ty.domain.kind, lengths: ty.lengths.clone() }
    }

    pub fn width(&self) -> usize {
        self.lengths.iter().product()
    }

    /// How many nodes of the program take as much memory as a copy of this shape.
    pub fn size_in_nodes(&self) -> usize {
        self.lengths.len() / 8
    }

    /// The shape that holds both this one and that of the expression at `span`.
    pub fn join(&self, other: &Shape, span: Span) -> Parsed<Shape> {
        if self.lengths != other.lengths || (self.kind == Kind::Bool) != (other.kind == Kind::Bool) {
            return self.refuse(other, span);
        }
        Ok(Shape { kind: self.kind.max(other.kind), lengths: self.lengths.clone() })
    }

    fn refuse<T>(&self, found: &Shape, span: Span) -> Parsed<T> {
        error(span, format!("expected {}, found {}", self.in_words("a number"), found.in_words("a real")))
    }

    fn in_words(&self, real: &str) -> String {
        let arrays: String = self.lengths.iter().map(|length| format!("an array of {length}, each ")).collect();
        match self.kind {
            Kind::Bool => arrays + "a truth value",
            Kind::Int => arrays + "an integer",
            Kind::Real => arrays + real,
        }
    }
}

pub struct Typed {
    pub expr: Expr,
    pub shape: Shape,
}

impl Typed {
    pub fn new(node: Node, shape: Shape, span: Span) -> Typed {
        Typed { expr: Expr::new(node, shape.width(), span), shape }
    }

    pub fn scalar(node: Node, kind: Kind, span: Span) -> Typed {
        Typed::new(node, Shape::scalar(kind), span)
    }

    /// The expression, if it may stand where that shape is wanted. An integer may stand for a real.
    pub fn fit(self, wanted: &Shape) -> Parsed<Expr> {
        let joined = wanted.join(&self.shape, self.expr.span)?;
        if joined.kind == wanted.kind { Ok(self.expr) } else { wanted.refuse(&self.shape, self.expr.span) }
    }
}

fn scalar_type(kind: Kind, low: Option<Word>, high: Option<Word>) -> Type {
    Type { lengths: Vec::new(), domain: Domain { kind, low, high, perm: 0 }, enumeration: None }
}

fn one_up_to(count: usize) -> Type {
    scalar_type(Kind::Int, Some(Word::ONE), Some(Word::from_count(count)))
}

/// An `enum` with one of these names hides the built-in.
pub const BUILT_IN_TYPES: [&str; 4] = ["bool", "nat", "int", "real"];

fn built_in_type(name: &str) -> Option<Type> {
    match name {
        "bool" => Some(scalar_type(Kind::Bool, Some(Word::ZERO), Some(Word::ONE))),
        "nat" => Some(scalar_type(Kind::Int, Some(Word::ZERO), None)),
        "int" => Some(scalar_type(Kind::Int, None, None)),
        "real" => Some(scalar_type(Kind::Real, None, None)),
        _ => None,
    }
}

impl<'s> Resolver<'s> {
    pub(super) fn ty(&mut self, written: &tree::Type<'s>) -> Parsed<Type> {
        match written {
            tree::Type::Named(name) => self.named_type(*name),
            tree::Type::Perm(name, _) if self.names.contains_key(name.text) => {
                error(name.span, "`perm` is declared in this file, so it is not a type here")
            }
            tree::Type::Perm(_, length) => {
                let length = self.count(length)?;
                let domain = Domain { perm: length, ..one_up_to(length).domain };
                Ok(Type { lengths: vec![length], domain, enumeration: None })
            }
            tree::Type::Range(low, high) => {
                let span = low.span.through(high.span);
                let (low, high) = (self.constant_integer(low)?, self.constant_integer(high)?);
                if self.program.memory.numbers.compare(low, high).is_gt() {
                    return error(span, "this range is empty; a type needs a value");
                }
                Ok(scalar_type(Kind::Int, Some(low), Some(high)))
            }
            tree::Type::Array(element, length) => {
                let (element, count) = (self.ty(element)?, self.count(length)?);
                let lengths = self.array_of(count, Shape::of(&element), length.span)?.lengths;
                Ok(Type { lengths, ..element })
            }
        }
    }

    fn named_type(&self, name: tree::Name) -> Parsed<Type> {
        if let Some(ty) = built_in_type(name.text).filter(|_| !self.names.contains_key(name.text)) {
            return Ok(ty);
        }
        match self.meaning(name)? {
            Meaning::Enum(number) => {
                Ok(Type { enumeration: Some(number), ..one_up_to(self.program.enums[number].len()) })
            }
            _ => error(name.span, format!("`{0}` is a value, not a type; a range is written `1..{0}`", name.text)),
        }
    }

    pub(super) fn array_of(&self, length: usize, mut element: Shape, span: Span) -> Parsed<Shape> {
        if length.saturating_mul(element.width()) > self.limits.cells {
            return self.past(span, Limit::Cells);
        }
        element.lengths.insert(0, length);
        if element.lengths.len() > self.limits.nesting { self.past(span, Limit::Nesting) } else { Ok(element) }
    }

    /// A constant that counts agents or elements.
    pub(super) fn count(&mut self, written: &tree::Expr<'s>) -> Parsed<usize> {
        let count = self.constant_integer(written)?;
        self.checked_count(count, written.span)
    }

    pub(super) fn checked_count(&self, count: Word, span: Span) -> Parsed<usize> {
        if self.program.memory.numbers.compare(count, Word::ONE).is_lt() {
            return error(span, "there must be at least one");
        }
        match count.position(self.limits.cells) {
            Some(position) => Ok(position + 1),
            None => self.past(span, Limit::Cells),
        }
    }

    pub(super) fn constant_integer(&mut self, written: &tree::Expr<'s>) -> Parsed<Word> {
        let expr = self.scalar(&mut self.scope("a type or a constant", &[]), written, Kind::Int)?;
        Ok(self.constant_value(&expr)?[0])
    }

    pub(super) fn constant_value(&mut self, expr: &Expr) -> Parsed<Vec<Word>> {
        match expr.node {
            Node::Number(word) => Ok(vec![word]),
            _ => (self.evaluate)(&self.program.defs, &mut self.program.memory, expr),
        }
    }
}
