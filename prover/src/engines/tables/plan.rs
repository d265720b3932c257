//! A mechanism compiled for the finite engine: its cuts, the cells that matter at each, and the code between them.

use crate::evaluate::expressions::{Compiler, Value};
use crate::evaluate::goals::Goal;
use crate::evaluate::menus::Choice;
use crate::evaluate::statements::Flow;
use crate::game::reads::{CellSet, Reads};
use crate::game::{Game, derivation::Style};
use mpl_cert_format::packing::Layout;
use mpl_cert_format::program::{Cell, Claim, ClaimKind, Program, Role};
use std::collections::BTreeSet;

/// What running the mechanism has shown that the plan must provide for.
#[derive(Clone, Default)]
pub struct Lessons {
    /// The cells whose arbitrary start values are read.
    pub starts: BTreeSet<usize>,
    /// The loops without a choice that need a table.
    pub tabled_loops: BTreeSet<usize>,
    /// Whether states are to be told apart by cells that nothing will read, as a strategy's rules may.
    pub keeps_whole_state: bool,
}

pub struct Table {
    pub numbers: Vec<usize>,
    pub cells: Vec<Cell>,
    pub layout: Layout,
    pub choice: Choice,
}

pub struct Plan<'p> {
    pub program: &'p Program,
    pub kind: Option<ClaimKind>,
    pub game: Game<'p>,
    pub flow: Flow,
    pub tables: Vec<Table>,
    /// The parameters that the game reads after its start. Cases that agree on these share one graph.
    pub fixed: Vec<usize>,
    pub starts: Vec<usize>,
    pub var_cells: Vec<Cell>,
    pub outcome_cells: Vec<Cell>,
    pub outcome_layout: Layout,
    /// For each agent, the keys of its order.
    pub keys: Vec<Vec<Value>>,
    pub post: Goal,
    pub given: Goal,
    pub given_at_start: Goal,
    pub formula: Goal,
}

pub fn layout_of(cells: &[Cell]) -> Layout {
    Layout::new(cells.iter().map(|cell| (cell.slot, cell.domain)))
}

impl<'p> Plan<'p> {
    pub fn new(program: &'p Program, claim: Option<&'p Claim>, lessons: &Lessons) -> Self {
        let style = Style { cuts_loop: &|statement| lessons.tabled_loops.contains(&statement), runs_branches: false };
        let mut game = Game::new(program, &style);
        for cut in game.cuts.iter_mut().filter(|_| lessons.keeps_whole_state) {
            cut.live.mark(0..program.cells.len(), true);
        }
        Plan::on(program, claim, game, &lessons.starts)
    }

    pub fn on(program: &'p Program, claim: Option<&'p Claim>, game: Game<'p>, starts: &BTreeSet<usize>) -> Self {
        let (compiler, reads) = (Compiler::new(&program.defs), Reads::new(program));
        let with_role = |role| (0..program.cells.len()).filter(move |&cell| program.cells[cell].role == role);
        let mut read_later = reads.of_preferences();
        let mut tables = Vec::new();
        for cut in &game.cuts {
            let live = &cut.live;
            read_later.add(live);
            let numbers: Vec<_> = with_role(Role::Var).filter(|&cell| live.contains(cell)).collect();
            let cells: Vec<_> = numbers.iter().map(|&cell| program.cells[cell]).collect();
            tables.push(Table {
                layout: layout_of(&cells),
                numbers,
                cells,
                choice: Choice::new(&compiler, program, cut.moves()),
            });
        }
        let outcome_cells = program.cells_of(Role::Outcome);
        Plan {
            program,
            kind: claim.map(|claim| claim.kind),
            flow: Flow::new(&compiler, program, &game.derivation.predicates),
            game,
            tables,
            fixed: with_role(Role::Param).filter(|&cell| read_later.contains(cell)).collect(),
            starts: starts.iter().copied().collect(),
            var_cells: program.cells_of(Role::Var),
            outcome_layout: Layout::new(outcome_cells.iter().map(|cell| cell.domain).enumerate()),
            outcome_cells,
            keys: program
                .preferences
                .iter()
                .map(|preference| preference.keys.iter().map(|key| compiler.value(key)).collect())
                .collect(),
            post: compiler.goal([&program.post]),
            given: compiler.goal(program.assumptions.iter().chain(claim.iter().flat_map(|claim| &claim.given))),
            given_at_start: compiler.goal(claim.iter().flat_map(|claim| &claim.given_at_start)),
            formula: compiler.goal(claim.map(|claim| &claim.formula)),
        }
    }

    pub fn cells(&self, numbers: &[usize]) -> Vec<Cell> {
        numbers.iter().map(|&number| self.program.cells[number]).collect()
    }

    pub fn live_at_start(&self) -> CellSet {
        self.game.live_at_start.clone()
    }

    pub fn has_finite_outcomes(&self) -> bool {
        self.outcome_cells.iter().all(|cell| cell.domain.high.is_some())
    }

    pub fn columns(&self) -> Vec<Vec<usize>> {
        self.tables.iter().map(|table| table.numbers.clone()).collect()
    }
}
