//! Which cells an expression may read, and which cells still matter at each cut.

use crate::game::derivation::{Skeleton, Style, cited, derive};
use mpl_cert_format::certificate::Predicate;
use mpl_cert_format::program::{Action, Expr, Index, Items, Move, Node, Place, Program};

/// A set of cells, by number.
#[derive(Clone, PartialEq)]
pub struct CellSet(Vec<u64>);

impl CellSet {
    pub fn contains(&self, cell: usize) -> bool {
        self.0[cell / 64] >> (cell % 64) & 1 == 1
    }

    pub fn mark(&mut self, cells: std::ops::Range<usize>, present: bool) {
        for cell in cells {
            self.0[cell / 64] = self.0[cell / 64] & !(1 << (cell % 64)) | u64::from(present) << (cell % 64);
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = usize> {
        let words = self.0.iter().enumerate().filter(|(_, word)| **word != 0);
        words.flat_map(|(at, word)| (0..64).filter(move |bit| word >> bit & 1 == 1).map(move |bit| 64 * at + bit))
    }

    pub fn add(&mut self, other: &CellSet) {
        self.0.iter_mut().zip(&other.0).for_each(|(own, other)| *own |= other);
    }
}

pub struct Reads<'p> {
    program: &'p Program,
    of_defs: Vec<CellSet>,
}

impl<'p> Reads<'p> {
    pub fn new(program: &'p Program) -> Self {
        let mut reads = Reads { program, of_defs: Vec::new() };
        for def in &program.defs {
            reads.of_defs.push(reads.of([&def.body]));
        }
        reads
    }

    pub fn of<'e>(&self, exprs: impl IntoIterator<Item = &'e Expr>) -> CellSet {
        let mut set = CellSet(vec![0; self.program.cells.len().div_ceil(64)]);
        exprs.into_iter().for_each(|expr| self.expr(expr, &mut set));
        set
    }

    pub fn of_preferences(&self) -> CellSet {
        self.of(self.program.preferences.iter().flat_map(|preference| &preference.keys))
    }

    /// The numbers of the cells within some slots.
    fn cells(&self, slot: usize, width: usize) -> std::ops::Range<usize> {
        let number = |slot| self.program.cells.partition_point(|cell| cell.slot < slot);
        number(slot)..number(slot + width)
    }

    fn indices(&self, indices: &[Index], set: &mut CellSet) {
        indices.iter().for_each(|index| self.expr(&index.value, set));
    }

    fn items<T>(&self, items: &Items<T>, set: &mut CellSet, mut visit: impl FnMut(&T, &mut CellSet)) {
        match items {
            Items::List(items) => items.iter().for_each(|item| visit(item, set)),
            Items::Each(binder, item) => {
                self.expr(&binder.low, set);
                self.expr(&binder.high, set);
                visit(item, set);
            }
        }
    }

    fn expr(&self, expr: &Expr, set: &mut CellSet) {
        match &expr.node {
            Node::Number(_) => {}
            Node::Load(slot, indices) => {
                set.mark(
                    self.cells(*slot, indices.first().map_or(expr.width, |index| index.length * index.stride)),
                    true,
                );
                self.indices(indices, set);
            }
            Node::Element(array, indices) => {
                self.expr(array, set);
                self.indices(indices, set);
            }
            Node::Array(items) | Node::Fold(_, items) => self.items(items, set, |item, set| self.expr(item, set)),
            Node::Not(inner) | Node::Abs(inner) | Node::Root(inner) => self.expr(inner, set),
            Node::Arithmetic(first, rest) => {
                rest.iter().map(|(_, operand)| operand).chain([&**first]).for_each(|part| self.expr(part, set))
            }
            Node::Compare(_, left, right) => [left, right].into_iter().for_each(|side| self.expr(side, set)),
            Node::If(arms, otherwise) => {
                arms.iter()
                    .flat_map(|(condition, arm)| [condition, arm])
                    .chain([&**otherwise])
                    .for_each(|part| self.expr(part, set));
            }
            Node::Call(def, arguments) => {
                set.add(&self.of_defs[*def]);
                arguments.iter().for_each(|argument| self.expr(argument, set));
            }
        }
    }

    /// A write through a computed index may miss any given cell, so it hides none.
    fn hide(&self, place: &Place, live: &mut CellSet) {
        if place.indices.is_empty() {
            live.mark(self.cells(place.slot, place.width), false);
        }
    }

    /// Turns the cells that matter after a statement into those that matter before it.
    fn before(&self, statement: usize, live: &mut CellSet) {
        let action = &self.program.statements[statement].action;
        match action {
            Action::Skip => {}
            Action::Accrue(..) => live.add(&self.of(action.amounts())),
            Action::Assign(place, value) => {
                self.hide(place, live);
                self.indices(&place.indices, live);
                self.expr(value, live);
            }
            Action::Block(parts) => parts.iter().rev().for_each(|&part| self.before(part, live)),
            Action::If { branches, .. } => {
                let after = std::mem::replace(live, self.of([]));
                for &branch in branches {
                    let mut own = after.clone();
                    self.before(branch, &mut own);
                    live.add(&own);
                }
            }
            Action::While { body, .. } => {
                let mut own = self.of([]);
                self.before(*body, &mut own);
                live.add(&own);
            }
            Action::Choose(moves) => self.before_choice(moves, live),
        }
        action.conditions().iter().for_each(|condition| self.expr(condition, live));
    }

    fn before_choice(&self, moves: &[Items<Move>], live: &mut CellSet) {
        for items in moves {
            if let Items::List(moves) = items {
                moves.iter().for_each(|one| self.hide(&one.place, live));
            }
        }
        for items in moves {
            self.items(items, live, |one, live| {
                let mut own = self.of(one.condition.iter().chain(one.probability()));
                self.hide(&one.place, &mut own);
                live.add(&own);
                self.indices(&one.place.indices, live);
                self.expr(&one.agent, live);
                if let Some(rule) = &one.prescription {
                    live.add(&self.of(rule.binds.iter().chain([&rule.value])));
                }
            });
        }
    }

    /// The cells that some play of the whole mechanism may read before it writes them.
    pub fn of_mechanism(&self) -> CellSet {
        self.live(&derive(self.program, &Style { cuts_loop: &|_| false, runs_branches: true })).1
    }

    /// The same for each cut, and for the start.
    pub(super) fn live(&self, skeleton: &Skeleton) -> (Vec<CellSet>, CellSet) {
        let predicates = &skeleton.derivation.predicates;
        let mut live = vec![self.of([]); predicates.len()];
        let mut at_cuts = vec![self.of([]); skeleton.cuts.len()];
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for (number, predicate) in predicates.iter().enumerate() {
                let mut set = self.of([]);
                cited(predicate).iter().for_each(|&next| set.add(&live[next]));
                match *predicate {
                    Predicate::Post => self.expr(&self.program.post, &mut set),
                    Predicate::After(statement, _) => self.before(statement, &mut set),
                    Predicate::Split(statement, _) => {
                        set.add(&self.of(self.program.statements[statement].action.conditions()))
                    }
                    Predicate::Cut(cut) => {
                        set.add(&live[skeleton.cuts[cut].next]);
                        if let Action::Choose(moves) = &self.program.statements[skeleton.cuts[cut].statement].action {
                            self.before_choice(moves, &mut set);
                        }
                        at_cuts[cut] = set.clone();
                    }
                }
                changed |= set != live[number];
                live[number] = set;
            }
        }
        (at_cuts, live.swap_remove(skeleton.root))
    }
}
