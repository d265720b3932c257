//! Which of some watched cells a part of a program may read, going by its text. It serves the report's words alone.

use mpl_cert_format::program::{Action, Cell, Expr, Index, Items, Node, Place, Program, Slot};

/// A set with a bit for each watched cell. So that the work stays linear, all from the last bit on share that bit.
pub type Cells = u128;
const LAST_BIT: usize = Cells::BITS as usize - 1;
pub const SHARED: Cells = 1 << LAST_BIT;

pub struct Watch {
    cells: Vec<Cell>,
    by_def: Vec<Cells>,
}

/// What a statement may read before it has written it, and what it surely writes.
#[derive(Clone, Copy, Default)]
pub struct Effect {
    pub reads: Cells,
    pub writes: Cells,
}

impl Effect {
    pub fn then(self, next: Effect) -> Effect {
        Effect { reads: self.reads | next.reads & !self.writes, writes: self.writes | next.writes }
    }
}

impl Watch {
    pub fn new(program: &Program, is_watched: impl Fn(&Cell) -> bool) -> Watch {
        let mut watch = Watch { cells: program.cells.iter().copied().filter(is_watched).collect(), by_def: Vec::new() };
        for def in &program.defs {
            watch.by_def.push(watch.read_by([&def.body]));
        }
        watch
    }

    /// One cell for each bit of a set.
    pub fn members(&self, set: Cells) -> impl Iterator<Item = &Cell> {
        self.cells.iter().zip(0..=LAST_BIT).filter(move |(_, bit)| set >> bit & 1 == 1).map(|(cell, _)| cell)
    }

    pub fn at(&self, slot: Slot, width: usize) -> Cells {
        let [first, end] = [slot, slot + width].map(|slot| self.cells.partition_point(|cell| cell.slot < slot));
        (first..end).take(LAST_BIT + 1).fold(0, |set, position| set | 1 << position.min(LAST_BIT))
    }

    pub fn read_by<'e>(&self, exprs: impl IntoIterator<Item = &'e Expr>) -> Cells {
        let own = |expr: &Expr| match &expr.node {
            Node::Load(slot, indices) => self.at(*slot, reach(indices, expr.width)),
            Node::Call(def, _) => self.by_def[*def],
            _ => 0,
        };
        exprs.into_iter().fold(0, |set, expr| set | own(expr) | self.read_by(expr.parts()))
    }

    pub fn of_mechanism(&self, program: &Program) -> Effect {
        let mut effects: Vec<Effect> = Vec::new();
        for statement in &program.statements {
            let effect = match &statement.action {
                Action::Skip | Action::Accrue(..) => {
                    Effect { reads: self.read_by(statement.action.amounts()), writes: 0 }
                }
                Action::Assign(place, value) => self.writing(place, self.read_by([value])),
                Action::Block(parts) => {
                    parts.iter().fold(Effect::default(), |so_far, &part| so_far.then(effects[part]))
                }
                Action::If { conditions, branches } => Effect {
                    reads: branches.iter().fold(self.read_by(conditions), |set, &branch| set | effects[branch].reads),
                    writes: branches.iter().fold(Cells::MAX, |set, &branch| set & effects[branch].writes),
                },
                Action::While { condition, body, .. } => {
                    Effect { reads: self.read_by([condition]) | effects[*body].reads, writes: 0 }
                }
                Action::Choose(moves) => {
                    let mut all = Effect::default();
                    for items in moves {
                        for one in items.as_written() {
                            // In its own condition, what is chosen stands for the new value.
                            let menu = self.read_by(one.condition.iter().chain(one.probability()))
                                & !self.writing(&one.place, 0).writes;
                            let own = self.writing(&one.place, menu | self.read_by([&one.agent]));
                            all.reads |= own.reads;
                            match items {
                                Items::List(_) => all.writes |= own.writes,
                                Items::Each(binder, _) => all.reads |= self.read_by([&binder.low, &binder.high]),
                            }
                        }
                    }
                    all
                }
            };
            effects.push(effect);
        }
        effects.pop().unwrap_or_default()
    }

    fn writing(&self, place: &Place, reads: Cells) -> Effect {
        let writes = if place.indices.is_empty() { self.at(place.slot, place.width) & !SHARED } else { 0 };
        Effect { reads: reads | self.read_by(place.indices.iter().map(|index| &index.value)), writes }
    }
}

/// The number of cells among which some indices pick.
fn reach(indices: &[Index], width: usize) -> usize {
    indices.first().map_or(width, |index| index.length * index.stride)
}
