//! Types as they are written, the shapes of expressions, and constant expressions.

use super::names::Meaning;
use super::{Parsed, Parser, error};
use mpl_cert_format::limits::Limit;
use mpl_cert_format::number::Word;
use mpl_cert_format::program::{Domain, Expr, Kind, Node, Span, Type};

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

    /// How many tokens take as much memory as a copy of this shape.
    pub fn tokens(&self) -> usize {
        self.lengths.len() / 8
    }

    /// The shape that holds both this one and `other`.
    pub fn join(&self, other: &Shape, span: Span) -> Parsed<Shape> {
        if self.lengths != other.lengths || (self.kind == Kind::Bool) != (other.kind == Kind::Bool) {
            return self.refuse(other, span);
        }
        Ok(Shape { kind: self.kind.max(other.kind), lengths: self.lengths.clone() })
    }

    fn refuse<T>(&self, found: &Shape, span: Span) -> Parsed<T> {
        let describe = |shape: &Shape, real| {
            let arrays = shape.lengths.iter().map(|length| format!("an array of {length}, each "));
            arrays.collect::<String>() + ["a truth value", "an integer", real][shape.kind as usize]
        };
        error(span, format!("expected {}, found {}", describe(self, "a number"), describe(found, "a real")))
    }
}

pub struct Typed {
    pub expr: Expr,
    pub shape: Shape,
    /// It is a number, or a load of cells that have their values already.
    pub known: bool,
}

impl Typed {
    pub fn new(node: Node, shape: Shape, span: Span) -> Typed {
        Typed { known: matches!(node, Node::Number(_)), expr: Expr::new(node, shape.width(), span), shape }
    }

    pub fn fit(self, wanted: &Shape) -> Parsed<Expr> {
        if wanted.join(&self.shape, self.expr.span)?.kind == wanted.kind {
            Ok(self.expr)
        } else {
            wanted.refuse(&self.shape, self.expr.span)
        }
    }

    pub fn scalar(self, kind: Kind) -> Parsed<Expr> {
        self.fit(&Shape::scalar(kind))
    }
}

impl Parser<'_> {
    pub(super) fn ty(&mut self) -> Parsed<Type> {
        let plain = |kind, low, high| Type {
            lengths: Vec::new(),
            domain: Domain { kind, low, high, perm: 0 },
            enumeration: None,
        };
        let up_to = |count| plain(Kind::Int, Some(Word::ONE), Some(Word::from_count(count)));
        let first = self.cursor.span;
        let ty = match (self.cursor.token, self.names.get(self.cursor.token)) {
            (_, Some(&Meaning::Enum(number))) => {
                Type { enumeration: Some(number), ..up_to(self.program.enums[number].len()) }
            }
            ("bool", None) => plain(Kind::Bool, Some(Word::ZERO), Some(Word::ONE)),
            ("nat", None) => plain(Kind::Int, Some(Word::ZERO), None),
            ("int", None) => plain(Kind::Int, None, None),
            ("real", None) => plain(Kind::Real, None, None),
            ("perm", None) => {
                self.advance()?;
                let length = self.between("(", ")", Self::count)?;
                return Ok(Type {
                    lengths: vec![length],
                    domain: Domain { perm: length, ..up_to(length).domain },
                    enumeration: None,
                });
            }
            ("[", _) => {
                self.advance()?;
                let mut ty = self.nested(Self::ty)?;
                let length = self.between(";", "]", Self::count)?;
                ty.lengths = self.array_of(length, Shape::of(&ty))?.lengths;
                return Ok(ty);
            }
            _ => {
                let low = self.constant_integer(Self::sum)?;
                self.expect("..")?;
                let high = self.constant_integer(Self::sum)?;
                if self.program.memory.numbers.compare(low, high).is_gt() {
                    return error(self.since(first), "this range is empty; a type needs a value");
                }
                return Ok(plain(Kind::Int, Some(low), Some(high)));
            }
        };
        self.advance()?;
        Ok(ty)
    }

    pub(super) fn array_of(&self, length: usize, mut element: Shape) -> Parsed<Shape> {
        if length.saturating_mul(element.width()) > self.limits.cells {
            return self.past(Limit::Cells);
        }
        element.lengths.insert(0, length);
        if element.lengths.len() > self.limits.nesting { self.past(Limit::Nesting) } else { Ok(element) }
    }

    pub(super) fn range(&mut self, constant: bool) -> Parsed<(Expr, Expr)> {
        let end = |parser: &mut Self| match (constant, parser.cursor.span) {
            (true, span) => Ok(Expr::new(Node::Number(parser.constant_integer(Self::sum)?), 1, span)),
            (false, _) => parser.sum()?.scalar(Kind::Int),
        };
        let low = end(self)?;
        self.expect("..")?;
        Ok((low, end(self)?))
    }

    /// A constant that counts agents or elements.
    pub(super) fn count(&mut self) -> Parsed<usize> {
        let first = self.cursor.span;
        let count = self.constant_integer(Self::expr)?;
        self.checked_count(count, self.since(first))
    }

    pub(super) fn checked_count(&self, count: Word, span: Span) -> Parsed<usize> {
        if self.program.memory.numbers.compare(count, Word::ONE).is_lt() {
            return error(span, "there must be at least one");
        }
        count.position(self.limits.cells).map_or_else(|| self.past(Limit::Cells), |position| Ok(position + 1))
    }

    pub(super) fn constant_integer(&mut self, parse: fn(&mut Self) -> Parsed<Typed>) -> Parsed<Word> {
        let expr = self.within("a type or a constant", &[], parse)?.scalar(Kind::Int)?;
        Ok(self.constant_value(&expr)?[0])
    }

    pub(super) fn constant_value(&mut self, expr: &Expr) -> Parsed<Vec<Word>> {
        match expr.node {
            Node::Number(word) => Ok(vec![word]),
            _ => (self.evaluate)(&self.program.defs, &mut self.program.memory, expr),
        }
    }
}
