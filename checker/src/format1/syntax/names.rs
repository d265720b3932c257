//! What names mean, who may read them, and the binders that bring them in.

use super::types::{Shape, Typed};
use super::{Parsed, Parser, error};
use mpl_cert_format::limits::Limit;
use mpl_cert_format::number::Word;
use mpl_cert_format::program::{Binder, Items, Kind, Node, Slot, Span};

/// A binder over a constant range is written out as a list, up to this many tokens. Evaluation is faster so.
/// Lemmas depend on what is written out, so neither the layout nor a limit has a say in it.
const UNROLLED_TOKENS: usize = 4000;

#[derive(Clone, Copy, PartialEq)]
pub enum Class {
    Param,
    Ghost,
    Var,
    Outcome,
    Const,
    /// An argument or a binder.
    Local,
}

pub const EVERYTHING: &[Class] = &[Class::Param, Class::Ghost, Class::Var, Class::Outcome];

#[derive(Clone)]
pub enum Meaning {
    /// `known` says that the cells have their values already.
    Value {
        class: Class,
        slot: Slot,
        shape: Shape,
        known: bool,
    },
    Def(usize),
    Enum(usize),
}

pub struct DefResult<'s> {
    pub shape: Shape,
    pub reads: [Option<(&'s str, Span)>; 4],
    pub depth: usize,
}

/// The place in the source whose expression is being read.
#[derive(Clone, Copy, Default)]
pub struct Context<'s> {
    place: &'static str,
    may_read: &'static [Class],
    /// Locals at lower slots belong to an enclosing expression.
    first_local: Slot,
    /// For each class in [`EVERYTHING`], the first name that was read.
    pub reads: [Option<(&'s str, Span)>; 4],
}

impl<'s> Parser<'s> {
    pub(super) fn within<T>(
        &mut self,
        place: &'static str,
        may_read: &'static [Class],
        parse: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<T> {
        let inner = Context { place, may_read, first_local: self.program.memory.words.len(), reads: [None; 4] };
        let outer = std::mem::replace(&mut self.context, inner);
        let parsed = parse(self);
        self.context = outer;
        parsed
    }

    pub(super) fn note_read(&mut self, class: Class, name: &'s str, span: Span) -> Parsed<()> {
        if !self.context.may_read.contains(&class) {
            let what = ["the parameter", "the ghost parameter", "the variable", "the outcome variable"][class as usize];
            return error(span, format!("{} may not read {what} `{name}`", self.context.place));
        }
        self.context.reads[class as usize].get_or_insert((name, span));
        Ok(())
    }

    pub(super) fn declare(&mut self, (name, span): (&'s str, Span), meaning: Meaning) -> Parsed<()> {
        match self.names.insert(name, meaning) {
            Some(_) => error(span, format!("`{name}` is declared already; names are never shadowed, so pick another")),
            None => Ok(()),
        }
    }

    /// Declares a name for fresh cells, which are unset unless `words` gives their values.
    pub(super) fn allot(
        &mut self,
        name: (&'s str, Span),
        class: Class,
        shape: Shape,
        words: Option<&[Word]>,
    ) -> Parsed<Slot> {
        let slot = self.allocate(shape.width(), words)?;
        self.tokens_read += shape.tokens();
        self.declare(name, Meaning::Value { class, slot, shape, known: words.is_some() })?;
        Ok(slot)
    }

    pub(super) fn allocate(&mut self, width: usize, words: Option<&[Word]>) -> Parsed<Slot> {
        let slot = self.program.memory.words.len();
        if slot + width > self.limits.cells.min(u32::MAX as usize) {
            return self.past(Limit::Cells);
        }
        self.reserve(width * size_of::<Word>())?;
        self.program.memory.words.extend((0..width).map(|at| words.map_or(Word::unset(slot + at), |words| words[at])));
        Ok(slot)
    }

    pub(super) fn meaning(&self, (name, span): (&str, Span)) -> Parsed<Meaning> {
        self.names.get(name).cloned().map_or_else(|| self.unknown(span, format!("`{name}` is not declared")), Ok)
    }

    pub(super) fn unknown<T>(&self, span: Span, message: String) -> Parsed<T> {
        error(span, message).map_err(|mut error| {
            error.known_names = self.names.keys().map(|name| name.to_string()).collect();
            error
        })
    }

    pub(super) fn named_value(&mut self, (name, span): (&'s str, Span)) -> Parsed<Typed> {
        let Meaning::Value { class, slot, shape, known } = self.meaning((name, span))? else {
            return error(span, format!("`{name}` is a type, not a value"));
        };
        match class {
            Class::Local if slot < self.context.first_local => {
                return error(span, format!("{} may not read `{name}`, which varies", self.context.place));
            }
            Class::Const | Class::Local => {}
            _ => self.note_read(class, name, span)?,
        }
        Ok(self.load(slot, shape, known, span))
    }

    /// The cells at a slot; a known scalar becomes a plain number.
    pub(super) fn load(&self, slot: Slot, shape: Shape, known: bool, span: Span) -> Typed {
        let number = known && shape.lengths.is_empty();
        let node = if number { Node::Number(self.program.memory.words[slot]) } else { Node::Load(slot, Vec::new()) };
        Typed { known, ..Typed::new(node, shape, span) }
    }

    /// Reads an item, with the binder after it if there is one. The first result is the item as it is written.
    pub(super) fn bound<T, U>(
        &mut self,
        constant_range: bool,
        always_unroll: bool,
        item: impl Fn(&mut Self) -> Parsed<(U, T)>,
    ) -> Parsed<(U, Items<T>)> {
        let start = self.cursor;
        let Some(binder_start) = self.binder_ahead()? else {
            return item(self).map(|(info, item)| (info, Items::List(vec![item])));
        };
        self.cursor = binder_start.next();
        let name = self.name()?;
        self.expect("in")?;
        let (low, high) = self.nested(|parser| parser.range(constant_range))?;
        let end = self.cursor;
        let read_with = |parser: &mut Self, value: Option<&[Word]>| {
            let slot = parser.allot(name, Class::Local, Shape::scalar(Kind::Int), value)?;
            parser.cursor = start;
            let parsed = item(parser)?;
            if parser.cursor.span != binder_start.span {
                return parser.expected("`for`");
            }
            parser.names.remove(name.0);
            parser.cursor = end;
            Ok((slot, parsed))
        };
        let tokens_before = self.tokens_read;
        let (slot, (info, body)) = read_with(self, None)?;
        if let (Node::Number(first), Node::Number(last)) = (&low.node, &high.node)
            && let (Some(first), Some(last)) = (first.small(), last.small())
        {
            let tokens =
                usize::try_from(last - first).map_or(0, |n| n + 1).saturating_mul(self.tokens_read - tokens_before);
            if always_unroll || tokens <= UNROLLED_TOKENS && self.tokens_read < 256 * UNROLLED_TOKENS {
                let items =
                    (first..=last).filter_map(Word::from_integer).map(|value| Ok(read_with(self, Some(&[value]))?.1.1));
                return Ok((info, Items::List(items.collect::<Parsed<_>>()?)));
            }
        }
        Ok((info, Items::Each(Box::new(Binder { slot, low, high }), Box::new(body))))
    }
}
