//! Makes a program quicker to evaluate.
//!
//! Each rewrite does now what evaluation would do each time, and only if that reads no variable and is no fault. So
//! every expression keeps its value, its faults and the cells that it reads. A cell is constant if it is set.
//!
//! No rewrite bears on whether evidence is valid, so the two sizes below are no part of the format. The evaluator, the
//! listing and the term builder all take a binder over a constant range just as they take the list that it stands for.

use super::{Parsed, past_limit};
use crate::budget::Reservation;
use crate::limits::Limit;
use crate::number::{Operator, Word};
use crate::program::{Action, Clause, Expr, Index, Items, Memory, Move, Node, Odds, Place, Program, Slot, Span};
use std::mem::take;

/// A binder over a constant range is written out as a list if that takes no more nodes than this...
const NODES_OF_ONE_LIST: usize = 8000;
/// ...and as long as all lists together have taken no more than this.
const NODES_OF_ALL_LISTS: usize = 256 * NODES_OF_ONE_LIST;

pub fn program(program: &mut Program) -> Parsed<()> {
    let room = std::sync::Arc::get_mut(&mut program.room).expect("the program has not been copied yet");
    let mut simplifier = Simplifier { memory: &mut program.memory, room, nodes: 0, nodes_in_lists: 0 };
    simplifier.all(program.defs.iter_mut().map(|def| &mut def.body))?;
    simplifier.all(&mut program.assumptions)?;
    simplifier.all(program.variables.iter_mut().flat_map(|variable| &mut variable.start))?;
    simplifier.all(program.preferences.iter_mut().flat_map(|preference| &mut preference.keys))?;
    for statement in &mut program.statements {
        simplifier.action(&mut statement.action)?;
    }
    simplifier.expr(&mut program.post)?;
    simplifier
        .all(program.strategies.iter_mut().flat_map(|strategy| &mut strategy.rules).map(|rule| &mut rule.value))?;
    for claim in &mut program.claims {
        simplifier.all(claim.about.iter_mut().flat_map(|about| &mut about.agents))?;
        for given in [&mut claim.given, &mut claim.given_at_start] {
            simplifier.all(&mut *given)?;
            *given = take(given).into_iter().flat_map(Expr::into_conjuncts).collect();
        }
        simplifier.expr(&mut claim.formula)?;
        simplifier.all(claim.finals.iter_mut().map(|value| &mut value.value))?;
    }
    program.size = simplifier.nodes + program.statements.len() + program.cells.len();
    Ok(())
}

struct Simplifier<'p> {
    memory: &'p mut Memory,
    room: &'p mut Reservation,
    /// The nodes visited so far.
    nodes: usize,
    nodes_in_lists: usize,
}

impl Simplifier<'_> {
    fn action(&mut self, action: &mut Action) -> Parsed<()> {
        match action {
            Action::Skip | Action::Block(_) => Ok(()),
            Action::Assign(place, value) => {
                self.place(place)?;
                self.expr(value)
            }
            Action::If { conditions, .. } => self.all(conditions),
            Action::While { condition, invariants, measures, .. } => {
                self.all(std::iter::once(condition).chain(invariants).chain(measures))
            }
            Action::Choose(clauses) => clauses.iter_mut().try_for_each(|clause| {
                let written = clause.clone();
                self.items(clause, Self::one_move)?;
                // A derived game is built from the place of each clause, even of one that has no move.
                if clause.as_written().is_empty() {
                    *clause = written;
                }
                Ok(())
            }),
            Action::Accrue(_, clauses) => clauses.iter_mut().try_for_each(|items| self.items(items, Self::clause)),
        }
    }

    fn clause(&mut self, Clause { place, value }: &mut Clause) -> Parsed<()> {
        self.place(place)?;
        self.expr(value)
    }

    fn one_move(&mut self, Move { place, agent, condition, odds, .. }: &mut Move) -> Parsed<()> {
        if let Some(Odds::With(probability)) = odds {
            self.expr(probability)?;
        }
        self.place(place)?;
        self.expr(agent)?;
        self.all(condition)
    }

    fn place(&mut self, place: &mut Place) -> Parsed<()> {
        self.indices(&mut place.indices)?;
        place.slot += take_constant_indices(&mut place.indices);
        Ok(())
    }

    fn indices(&mut self, indices: &mut [Index]) -> Parsed<()> {
        self.all(indices.iter_mut().map(|index| &mut index.value))
    }

    fn all<'e>(&mut self, exprs: impl IntoIterator<Item = &'e mut Expr>) -> Parsed<()> {
        exprs.into_iter().try_for_each(|expr| self.expr(expr))
    }

    fn expr(&mut self, expr: &mut Expr) -> Parsed<()> {
        let first_free_slot = self.memory.words.len();
        self.nodes += 1;
        self.parts(&mut expr.node)?;
        let Expr { node, width, span } = take(expr);
        let node = self.rewrite(node, width, span, first_free_slot);
        *expr = Expr::new(node.map_err(|limit| past_limit(span, limit, &self.memory.numbers.limits))?, width, span);
        Ok(())
    }

    fn parts(&mut self, node: &mut Node) -> Parsed<()> {
        match node {
            Node::Number(_) => Ok(()),
            Node::Load(_, indices) => self.indices(indices),
            Node::Element(array, indices) => {
                self.expr(array)?;
                self.indices(indices)
            }
            Node::Array(items) | Node::Fold(_, items) => self.items(items, Self::expr),
            Node::Not(inner) | Node::Abs(inner) | Node::Root(inner) => self.expr(inner),
            Node::Arithmetic(first, rest) => {
                self.expr(first)?;
                self.all(rest.iter_mut().map(|(_, operand)| operand))
            }
            Node::Compare(_, left, right) => self.all([&mut **left, &mut **right]),
            Node::If(arms, otherwise) => {
                self.all(arms.iter_mut().flat_map(|(condition, value)| [condition, value]))?;
                self.expr(otherwise)
            }
            Node::Call(_, arguments) => self.all(arguments),
        }
    }

    /// Simplifies the items, and writes out a binder over a short constant range.
    fn items<T: Clone>(&mut self, items: &mut Items<T>, simplify: fn(&mut Self, &mut T) -> Parsed<()>) -> Parsed<()> {
        let (binder, item) = match items {
            Items::List(list) => return list.iter_mut().try_for_each(|item| simplify(self, item)),
            Items::Each(binder, item) => (binder, item),
        };
        self.all([&mut binder.low, &mut binder.high])?;
        let nodes_before = self.nodes;
        simplify(self, item)?;
        let (Some(low), Some(high)) = (small_integer(&binder.low), small_integer(&binder.high)) else { return Ok(()) };
        let count = usize::try_from(high - low).map_or(0, |steps| steps + 1);
        let nodes = count.saturating_mul(self.nodes - nodes_before);
        if nodes > NODES_OF_ONE_LIST || self.nodes_in_lists > NODES_OF_ALL_LISTS {
            return Ok(());
        }
        self.nodes_in_lists += nodes;
        let reserved = self.room.grow_by(2 * nodes * size_of::<Expr>());
        reserved.map_err(|limit| past_limit(binder.low.span, limit, &self.memory.numbers.limits))?;
        let mut list = Vec::with_capacity(count);
        for value in (low..=high).filter_map(Word::from_integer) {
            let mut copy = T::clone(item);
            self.memory.words[binder.slot] = value;
            simplify(self, &mut copy)?;
            list.push(copy);
        }
        self.memory.words[binder.slot] = Word::unset(binder.slot);
        *items = Items::List(list);
        Ok(())
    }

    /// Rewrites a node whose parts are done. The memory from `first_free_slot` on holds only tables of those parts.
    fn rewrite(&mut self, node: Node, width: usize, span: Span, first_free_slot: Slot) -> Result<Node, Limit> {
        match node {
            Node::Load(slot, indices) => Ok(self.load(slot, indices, width)),
            Node::Element(array, indices) => Ok(match array.node {
                Node::Load(slot, outer) => self.load(slot, outer.into_iter().chain(indices).collect(), width),
                _ => Node::Element(array, indices),
            }),
            Node::Arithmetic(first, rest) => self.arithmetic(*first, rest, span),
            Node::Array(Items::List(items)) if items.iter().all(|item| self.constant_cells(item).is_some()) => {
                self.table(&items, width, first_free_slot)
            }
            other => Ok(other),
        }
    }

    /// A load of one constant cell is a number.
    fn load(&self, slot: Slot, mut indices: Vec<Index>, width: usize) -> Node {
        let slot = slot + take_constant_indices(&mut indices);
        let word = self.memory.words[slot];
        let is_number = width == 1 && indices.is_empty() && word.unset_slot().is_none();
        if is_number { Node::Number(word) } else { Node::Load(slot, indices) }
    }

    /// Works out the numbers with which a chain starts.
    fn arithmetic(&mut self, mut first: Expr, mut rest: Vec<(Operator, Expr)>, span: Span) -> Result<Node, Limit> {
        let (numbers, mut done) = (&mut self.memory.numbers, 0);
        while let (Node::Number(left), Some((operator, operand))) = (&mut first.node, rest.get(done))
            && let Node::Number(right) = operand.node
            && !(operator.divides() && right == Word::ZERO)
        {
            *left = numbers.apply(*operator, *left, right)?;
            if numbers.effort() > numbers.limits.work {
                return Err(Limit::Work);
            }
            done += 1;
        }
        rest.drain(..done);
        // `a / 2 * x` becomes `(a / 2) * x`. The order of the steps stays; it lets the prover see that this is linear in `x`.
        if let Some(last_division) = rest.iter().rposition(|(operator, _)| operator.divides())
            && last_division + 1 < rest.len()
        {
            let factors = rest.split_off(last_division + 1);
            let quotient = Expr::new(Node::Arithmetic(Box::new(first), rest), 1, span);
            return Ok(Node::Arithmetic(Box::new(quotient), factors));
        }
        Ok(if rest.is_empty() { first.node } else { Node::Arithmetic(Box::new(first), rest) })
    }

    fn constant_cells<'e>(&'e self, expr: &'e Expr) -> Option<&'e [Word]> {
        match &expr.node {
            Node::Number(word) => Some(std::slice::from_ref(word)),
            // The cells of one load are all set or all unset.
            Node::Load(slot, indices) if indices.is_empty() && self.memory.words[*slot].unset_slot().is_none() => {
                Some(&self.memory.words[*slot..][..expr.width])
            }
            _ => None,
        }
    }

    /// Moves an array of constants into the memory, in place of its rows, so that it is indexed there.
    fn table(&mut self, items: &[Expr], width: usize, slot: Slot) -> Result<Node, Limit> {
        let limits = self.memory.numbers.limits;
        self.memory.work += width;
        if self.memory.work > limits.work {
            return Err(Limit::Work);
        }
        if slot + width > limits.cells.min(u32::MAX as usize) {
            return Err(Limit::Cells);
        }
        // The memory's list may be half empty, and the words are copied once on their way there.
        self.room.grow_by(3 * width * size_of::<Word>())?;
        let words: Vec<Word> = items.iter().filter_map(|item| self.constant_cells(item)).flatten().copied().collect();
        self.memory.words.truncate(slot);
        self.memory.words.extend(words);
        Ok(Node::Load(slot, Vec::new()))
    }
}

fn small_integer(expr: &Expr) -> Option<i64> {
    if let Node::Number(word) = expr.node { word.small() } else { None }
}

/// Removes the leading indices that are numbers within their range, and gives the offset that they make.
fn take_constant_indices(indices: &mut Vec<Index>) -> usize {
    let offset_of = |index: &Index| match index.value.node {
        Node::Number(word) => word.position(index.length).map(|position| position * index.stride),
        _ => None,
    };
    let offsets: Vec<_> = indices.iter().map_while(offset_of).collect();
    indices.drain(..offsets.len());
    offsets.iter().sum()
}
