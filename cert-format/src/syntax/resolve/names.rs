//! What names mean, and who may read them.

use super::Resolver;
use super::types::{Shape, Typed};
use crate::limits::Limit;
use crate::number::Word;
use crate::program::{Final, Kind, Node, Slot, Span};
use crate::syntax::tree::{Class, Name};
use crate::syntax::{Parsed, error};

pub const EVERYTHING: &[Class] = &[Class::Param, Class::Ghost, Class::Var, Class::Outcome];

#[derive(Clone)]
pub enum Meaning {
    Value(Value),
    Def(usize),
    Enum(usize),
}

#[derive(Clone)]
pub struct Value {
    pub origin: Origin,
    pub slot: Slot,
    pub shape: Shape,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Origin {
    Const,
    /// With its number among the program's variables.
    Variable(Class, usize),
    /// A parameter that `--set` has pinned. It may be read only where it could be without that.
    Pinned(Class),
    /// An argument or a binder.
    Local,
}

/// What a call needs to know of a `def`.
pub struct Signature<'s> {
    pub result: Shape,
    pub reads: Vec<Read<'s>>,
    /// The deepest nesting in its body, and in the bodies of those that it calls.
    pub depth: usize,
}

#[derive(Clone, Copy)]
pub struct Read<'s> {
    pub class: Class,
    pub name: &'s str,
    pub span: Span,
}

/// A place in the source where an expression stands: what it may read, and what it has read so far.
pub struct Scope<'s> {
    pub place: &'static str,
    pub may_read: &'static [Class],
    /// Locals at lower slots belong to an enclosing expression, and may not be read.
    first_local: Slot,
    /// The first read of each class.
    pub reads: Vec<Read<'s>>,
    /// The deepest nesting that a call reaches.
    pub depth: usize,
    /// By how they are written. It is `None` where `final` may not stand.
    pub finals: Option<std::collections::BTreeMap<(Vec<&'s str>, String), Final>>,
}

impl<'s> Scope<'s> {
    pub fn note(&mut self, read: Read<'s>) -> Parsed<()> {
        if !self.may_read.contains(&read.class) {
            let what = match read.class {
                Class::Param => "the parameter",
                Class::Ghost => "the ghost parameter",
                Class::Var => "the variable",
                Class::Outcome => "the outcome variable",
            };
            return error(read.span, format!("{} may not read {what} `{}`", self.place, read.name));
        }
        if self.reads.iter().all(|earlier| earlier.class != read.class) {
            self.reads.push(read);
        }
        Ok(())
    }

    /// A part of this scope's expression that may read less, but sees the same locals.
    pub fn narrowed(&self, place: &'static str, may_read: &'static [Class]) -> Scope<'s> {
        Scope { place, may_read, first_local: self.first_local, reads: Vec::new(), depth: 0, finals: None }
    }
}

impl<'s> Resolver<'s> {
    pub(super) fn scope(&self, place: &'static str, may_read: &'static [Class]) -> Scope<'s> {
        let first_local = self.program.memory.words.len();
        Scope { place, may_read, first_local, reads: Vec::new(), depth: 0, finals: None }
    }

    pub(super) fn declare(&mut self, name: Name<'s>, meaning: Meaning) -> Parsed<()> {
        if self.names.insert(name.text, meaning).is_some() {
            let message = format!("`{}` is declared already; names are never shadowed, so pick another", name.text);
            return error(name.span, message);
        }
        Ok(())
    }

    /// Declares a name for new cells, which are unset.
    pub(super) fn declare_cells(&mut self, name: Name<'s>, origin: Origin, shape: Shape) -> Parsed<Slot> {
        let slot = self.allocate(shape.width(), name.span)?;
        self.count_nodes(shape.size_in_nodes(), name.span)?;
        self.declare(name, Meaning::Value(Value { origin, slot, shape }))?;
        Ok(slot)
    }

    /// Declares a name for new cells that keep these values.
    pub(super) fn declare_fixed(
        &mut self,
        name: Name<'s>,
        origin: Origin,
        shape: Shape,
        words: &[Word],
    ) -> Parsed<Slot> {
        let slot = self.declare_cells(name, origin, shape)?;
        self.program.memory.words[slot..].copy_from_slice(words);
        Ok(slot)
    }

    pub(super) fn declare_local(&mut self, name: Name<'s>, shape: Shape) -> Parsed<Slot> {
        let slot = self.declare_cells(name, Origin::Local, shape)?;
        self.locals.push(slot..self.program.memory.words.len());
        Ok(slot)
    }

    pub(super) fn declare_binder(&mut self, name: Name<'s>) -> Parsed<Slot> {
        self.declare_local(name, Shape::scalar(Kind::Int))
    }

    /// Ends the scope of an argument or a binder.
    pub(super) fn forget(&mut self, name: Name) {
        self.names.remove(name.text);
    }

    pub(super) fn allocate(&mut self, width: usize, span: Span) -> Parsed<Slot> {
        let slot = self.program.memory.words.len();
        if slot + width > self.limits.cells.min(u32::MAX as usize) {
            return self.past(span, Limit::Cells);
        }
        self.reserve(width * size_of::<Word>(), span)?;
        self.program.memory.words.extend((slot..slot + width).map(Word::unset));
        Ok(slot)
    }

    pub(super) fn meaning(&self, name: Name) -> Parsed<Meaning> {
        match self.names.get(name.text) {
            Some(meaning) => Ok(meaning.clone()),
            None => self.unknown(name.span, format!("`{}` is not declared", name.text)),
        }
    }

    pub(super) fn def_named(&self, name: Name) -> Option<usize> {
        if let Some(Meaning::Def(def)) = self.names.get(name.text) { Some(*def) } else { None }
    }

    /// The number of the variable with this name, if it names one of this class.
    pub(super) fn variable_named(&self, name: Name, wanted: Class) -> Parsed<Option<usize>> {
        Ok(match self.meaning(name)? {
            Meaning::Value(Value { origin: Origin::Variable(class, number), .. }) if class == wanted => Some(number),
            _ => None,
        })
    }

    pub(super) fn unknown<T>(&self, span: Span, message: String) -> Parsed<T> {
        error(span, message).map_err(|mut error| {
            error.known_names = self.names.keys().map(|name| name.to_string()).collect();
            error
        })
    }

    /// A name that no `(` follows.
    pub(super) fn named(&mut self, scope: &mut Scope<'s>, name: Name<'s>, span: Span) -> Parsed<Typed> {
        let Value { origin, slot, shape } = match self.meaning(name)? {
            Meaning::Value(value) => value,
            Meaning::Def(def) => return self.call_def(scope, name, def, &[], span),
            Meaning::Enum(_) => return error(name.span, format!("`{}` is a type, not a value", name.text)),
        };
        match origin {
            Origin::Variable(class, _) | Origin::Pinned(class) => {
                scope.note(Read { class, name: name.text, span: name.span })?;
            }
            Origin::Local if slot < scope.first_local => {
                return error(name.span, format!("{} may not read `{}`, which varies", scope.place, name.text));
            }
            Origin::Local | Origin::Const => {}
        }
        let is_number = matches!(origin, Origin::Const | Origin::Pinned(_)) && shape.lengths.is_empty();
        let node = if is_number { Node::Number(self.program.memory.words[slot]) } else { Node::Load(slot, Vec::new()) };
        Ok(Typed::new(node, shape, span))
    }
}
