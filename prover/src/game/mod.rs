//! A mechanism in the form that all engines read: the places at which someone moves, and the ways between them.
//!
//! A *cut* is such a place. The way on from it is a predicate of the derivation: a chain of statements to run and
//! branches to take, which ends at the next cut or at `post`.

pub mod derivation;
pub mod reads;
pub mod survey;

use derivation::{Skeleton, Style, derive, skeleton_of};
use mpl_cert_format::certificate::{Derivation, Predicate};
use mpl_cert_format::program::{Action, Expr, Items, Move, Order, Program, draw_of};
use reads::{CellSet, Reads};

/// Who moves at a cut.
#[derive(Clone, Copy)]
pub enum Turn<'p> {
    Agents(&'p [Items<Move>]),
    /// Nobody: this is the top of a loop's body.
    Head {
        condition: &'p Expr,
        invariants: &'p [Expr],
        measures: &'p [Expr],
    },
}

#[derive(Clone)]
pub struct Cut<'p> {
    /// The `choose` or the `while`.
    pub statement: usize,
    pub turn: Turn<'p>,
    /// The predicate that follows the moves.
    pub next: usize,
    /// The cells that some play from here may read before it writes them.
    pub live: CellSet,
}

impl<'p> Cut<'p> {
    pub fn moves(&self) -> &'p [Items<Move>] {
        match self.turn {
            Turn::Agents(moves) => moves,
            Turn::Head { .. } => &[],
        }
    }

    pub fn invariants(&self) -> &'p [Expr] {
        match self.turn {
            Turn::Agents(_) => &[],
            Turn::Head { invariants, .. } => invariants,
        }
    }

    pub fn is_draw(&self) -> bool {
        draw_of(self.moves()).is_some()
    }

    pub fn is_head(&self) -> bool {
        matches!(self.turn, Turn::Head { .. })
    }
}

#[derive(Clone)]
pub struct Game<'p> {
    pub derivation: Derivation,
    pub cuts: Vec<Cut<'p>>,
    /// The predicate at the start, and the cells that matter there.
    pub root: usize,
    pub live_at_start: CellSet,
}

impl<'p> Game<'p> {
    pub fn new(program: &'p Program, style: &Style) -> Self {
        Game::of(program, derive(program, style))
    }

    /// With a cut at each choice, and at no loop that can do without.
    pub fn plain(program: &'p Program) -> Self {
        Game::new(program, &Style { cuts_loop: &|_| false, runs_branches: false })
    }

    /// The game of a derivation that the checker has accepted.
    pub fn of_derivation(program: &'p Program, derivation: &Derivation) -> Self {
        Game::of(program, skeleton_of(program, derivation))
    }

    fn of(program: &'p Program, skeleton: Skeleton) -> Self {
        let (live, live_at_start) = Reads::new(program).live(&skeleton);
        let turn = |statement: usize| match &program.statements[statement].action {
            Action::Choose(moves) => Turn::Agents(moves),
            // What a hint says of the source's equilibria, it does not say of a derived game's.
            Action::While { condition, measures, .. } if program.is_derived => {
                Turn::Head { condition, invariants: &[], measures }
            }
            Action::While { condition, invariants, measures, .. } => Turn::Head { condition, invariants, measures },
            _ => Turn::Agents(&[]),
        };
        let cuts = skeleton.cuts.iter().zip(live);
        let cuts =
            cuts.map(|(cut, live)| Cut { statement: cut.statement, turn: turn(cut.statement), next: cut.next, live });
        Game { cuts: cuts.collect(), derivation: skeleton.derivation, root: skeleton.root, live_at_start }
    }

    pub fn predicate_of(&self, cut: usize) -> usize {
        let is_it = |predicate: &Predicate| *predicate == Predicate::Cut(cut);
        self.derivation.predicates.iter().position(is_it).expect("each cut is a predicate")
    }

    pub fn has_hints(&self) -> bool {
        self.cuts.iter().any(|cut| !cut.invariants().is_empty())
    }

    /// The cuts at the heads of loops.
    pub fn loops(&self) -> Vec<usize> {
        (0..self.cuts.len()).filter(|&cut| self.cuts[cut].is_head()).collect()
    }
}

/// Whether an order compares any two outcomes.
pub fn is_total(order: &Order) -> bool {
    match order {
        Order::Key(_) => true,
        Order::Lex(parts) => parts.iter().all(is_total),
        Order::All(parts) => matches!(&parts[..], [only] if is_total(only)),
    }
}
