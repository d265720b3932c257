//! Lists the nodes of a game in which one agent moves at a time, and no parameter bears on where a move leads.

use crate::engines::symbolic::task::Task;
use crate::game::Game;
use crate::game::reads::{CellSet, Reads};
use crate::smt::model::Model;
use crate::smt::stuck::{Searched, Stuck};
use crate::smt::terms::{Formula, Id, Node as Term, TRUE};
use crate::smt::walk::cone;
use crate::tuning;
use foldhash::HashMap;
use mpl_cert_format::certificate::Predicate;
use mpl_cert_format::number::Rational;
use mpl_cert_format::program::{Role, Slot};
use mpl_check::symbolic::evaluator::State;
use std::rc::Rc;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Target {
    Node(usize),
    /// A place in [`Tree::outcomes`].
    End(usize),
}

/// The terms in the cells that still matter.
pub type Held = Vec<(Slot, Id)>;

#[derive(Default)]
pub struct Node {
    pub cut: usize,
    pub held: Held,
    pub agent: Id,
    /// The leaf that stands for an arbitrary move.
    pub any_move: Id,
    /// Ascending constants.
    pub moves: Rc<[Id]>,
    pub targets: Vec<Target>,
}

pub struct Tree {
    pub nodes: Vec<Node>,
    /// The nodes of each cut. They lead only to nodes of earlier cuts.
    pub at_cut: Vec<Vec<usize>>,
    pub outcomes: Vec<Vec<Id>>,
    pub root: Target,
}

const MENU: &str = "a menu is long, empty or not constant";

enum Stop {
    NoTree(&'static str),
    Stuck(Stuck),
}

impl<T: Into<Stuck>> From<T> for Stop {
    fn from(stuck: T) -> Self {
        Stop::Stuck(stuck.into())
    }
}

struct Lister<'l, 'p> {
    task: &'l mut Task<'p>,
    game: &'l Game<'p>,
    read_by_post: CellSet,
    /// The parameters that have one value, with that value.
    pinned: State,
    tree: Tree,
    nodes: HashMap<(usize, Held), usize>,
    ends: HashMap<Held, usize>,
    menus: HashMap<(Id, Formula), Rc<[Id]>>,
}

pub fn list<'p>(task: &mut Task<'p>, game: &Game<'p>) -> Searched<Result<Tree, &'static str>> {
    let (reads, pinned) = (Reads::new(task.program), pinned_parameters(task));
    let read_by_post = reads.of([&task.program.post]);
    let at_cut = vec![Vec::new(); game.cuts.len()];
    let tree = Tree { nodes: Vec::new(), at_cut, outcomes: Vec::new(), root: Target::End(0) };
    let (nodes, ends, menus) = Default::default();
    match (Lister { task, game, read_by_post, pinned, tree, nodes, ends, menus }).run() {
        Ok(tree) => Ok(Ok(tree)),
        Err(Stop::NoTree(why)) => Ok(Err(why)),
        Err(Stop::Stuck(stuck)) => Err(stuck),
    }
}

fn pinned_parameters(task: &mut Task) -> State {
    let (by_equations, mut pinned) = (HashMap::from_iter(task.pinned_parameters()), State::new());
    for cell in task.program.cells_of(Role::Param) {
        let leaf = task.start[&cell.slot];
        let value = by_equations.get(&leaf).copied().or_else(|| only_value(task, leaf));
        pinned.extend(value.map(|value| (cell.slot, value)));
    }
    pinned
}

fn only_value(task: &mut Task, term: Id) -> Option<Id> {
    task.smt.values(term, 1).map(|values| task.smt.constant(*values.start()))
}

impl Lister<'_, '_> {
    fn run(mut self) -> Result<Tree, Stop> {
        let mut start = self.pinned.clone();
        start.extend(self.task.var_cells.iter().map(|cell| (cell.slot, self.task.start[&cell.slot])));
        self.tree.root = self.follow(self.game.root, start)?;
        let mut next = 0;
        while next < self.tree.nodes.len() {
            if next > tuning::MOST_NODES_FOR_A_CUT * self.game.cuts.len() {
                return Err(Stop::NoTree("a cut has too many states"));
            }
            self.expand(next)?;
            next += 1;
        }
        Ok(self.tree)
    }

    /// What may be a fault is left to the general search, which tells how it comes about.
    fn require(&mut self, formula: Formula) -> Result<(), Stop> {
        if formula == TRUE || self.task.smt.decide(formula)? == TRUE {
            Ok(())
        } else {
            Err(Stop::NoTree("a fault is not ruled out"))
        }
    }

    fn expand(&mut self, number: usize) -> Result<(), Stop> {
        let Node { cut, held, .. } = &self.tree.nodes[number];
        let (point, mut state) = (&self.game.cuts[*cut], self.pinned.clone());
        state.extend(held.iter().copied());
        let evaluator = &mut self.task.smt.evaluator;
        let movers = evaluator.movers(&state, point.moves())?;
        let ([mover], &[any_move]) = (&movers.value[..], &evaluator.arbitrary_profile(&movers.value)?[..]) else {
            return Err(Stop::NoTree("several agents move at once"));
        };
        let menu = evaluator.in_menu(&state, mover, &[any_move])?;
        [movers.defined, menu.defined].into_iter().try_for_each(|formula| self.require(formula))?;
        self.task.smt.as_constant(mover.agent).ok_or(Stop::NoTree("who moves varies"))?;
        let (moves, mut targets) = (self.moves(any_move, menu.value)?, Vec::new());
        for &value in moves.iter() {
            let played = self.task.smt.evaluator.play(&state, &movers.value, &[value])?;
            targets.push(self.follow(point.next, played)?);
        }
        let node = &mut self.tree.nodes[number];
        (node.agent, node.any_move, node.moves, node.targets) = (mover.agent, any_move, moves, targets);
        Ok(())
    }

    /// The values that meet a menu. Its truth changes only at its atoms, so a large type is not walked through.
    fn moves(&mut self, any_move: Id, menu: Formula) -> Result<Rc<[Id]>, Stop> {
        if let Some(moves) = self.menus.get(&(any_move, menu)) {
            return Ok(moves.clone());
        }
        let terms = &mut self.task.smt;
        let all = terms.values(any_move, u32::MAX as usize).ok_or(Stop::NoTree(MENU))?;
        let (mut starts, mut is_plain) = (vec![*all.start(), *all.end() + 1], true);
        for id in cone(terms, [menu.node()], |_| true) {
            match terms.node(id) {
                Term::Atom(sum) if sum.parts == [(any_move, Rational::ONE)] => {
                    starts.push(i64::try_from(-sum.constant.floor()).map_err(|_| Stop::NoTree(MENU))?)
                }
                Term::All(_) => {}
                _ if id == any_move => {}
                Term::Unknown(_) => return Err(Stop::NoTree(MENU)),
                _ => is_plain = false,
            }
        }
        if !is_plain {
            starts.extend(terms.values(any_move, tuning::MOST_MOVES_IN_A_TREE).ok_or(Stop::NoTree(MENU))?);
        }
        starts.sort_unstable();
        starts.dedup();
        let is_offered = |run: &&[i64]| Model::new([(any_move, run[0].into())]).holds(terms, menu);
        let values = starts.windows(2).filter(is_offered).flat_map(|run| run[0]..run[1]);
        let values: Vec<_> = values.take(tuning::MOST_MOVES_IN_A_TREE + 1).collect();
        if !(1..=tuning::MOST_MOVES_IN_A_TREE).contains(&values.len()) {
            return Err(Stop::NoTree(MENU));
        }
        let moves: Rc<[Id]> = values.into_iter().map(|value| terms.constant(value)).collect();
        self.menus.insert((any_move, menu), moves.clone());
        Ok(moves)
    }

    fn follow(&mut self, mut predicate: usize, mut state: State) -> Result<Target, Stop> {
        loop {
            let evaluator = &mut self.task.smt.evaluator;
            let (defined, next) = match &self.game.derivation.predicates[predicate] {
                Predicate::Post => return self.end(state).map(Target::End),
                Predicate::Cut(cut) => return Ok(Target::Node(self.node(*cut, &state))),
                Predicate::After(statement, next) => (evaluator.run(&mut state, *statement)?.defined, *next),
                Predicate::Split(statement, next) => {
                    let conditions = evaluator.program.statements[*statement].action.conditions();
                    let [taken] = &evaluator.branches(&state, conditions)?[..] else {
                        return Err(Stop::NoTree("a branch depends on a parameter"));
                    };
                    (taken.condition.defined, next[taken.position])
                }
            };
            self.require(defined)?;
            predicate = next;
        }
    }

    fn held(&self, state: &State, live: &CellSet) -> Held {
        let matters = |slot: &Slot| {
            !self.pinned.contains_key(slot)
                && self.task.smt.evaluator.cell_number(*slot).is_some_and(|number| live.contains(number))
        };
        state.iter().filter(|(slot, _)| matters(slot)).map(|(&slot, &term)| (slot, term)).collect()
    }

    fn node(&mut self, cut: usize, state: &State) -> usize {
        let held = self.held(state, &self.game.cuts[cut].live);
        *self.nodes.entry((cut, held)).or_insert_with_key(|(_, held)| {
            self.tree.at_cut[cut].push(self.tree.nodes.len());
            self.tree.nodes.push(Node { cut, held: held.clone(), ..Node::default() });
            self.tree.nodes.len() - 1
        })
    }

    fn end(&mut self, state: State) -> Result<usize, Stop> {
        let held = self.held(&state, &self.read_by_post);
        if let Some(&known) = self.ends.get(&held) {
            return Ok(known);
        }
        let allowed = self.task.smt.evaluator.truth(&state, &self.task.program.post)?;
        self.require(allowed.defined)?;
        let outcome =
            self.only_outcome(allowed.value).ok_or(Stop::NoTree("`post` does not give one term for each cell"))?;
        let typed = self.task.typed_outcome(&outcome);
        self.require(typed)?;
        self.tree.outcomes.push(outcome);
        self.ends.insert(held, self.tree.outcomes.len() - 1);
        Ok(self.tree.outcomes.len() - 1)
    }

    /// The outcome that a formula allows, if it is one equation for each cell and says nothing else.
    fn only_outcome(&mut self, allowed: Formula) -> Option<Vec<Id>> {
        let (task, mut found) = (&mut *self.task, HashMap::default());
        let cells = task.outcome.clone();
        for conjunct in task.smt.conjuncts(&allowed).to_vec() {
            let sum = task.smt.as_inequality(conjunct)?.sum;
            let (own, rest): (Vec<_>, Vec<_>) = sum.parts.into_iter().partition(|(part, _)| cells.contains(part));
            let [(cell, multiple)] = &own[..] else { return None };
            if !found.contains_key(cell) {
                let rest = rest.into_iter().map(|(part, factor)| (part, -factor / multiple));
                found.insert(*cell, task.smt.sum(-sum.constant / multiple, rest));
            }
        }
        let term = |cell: &Id| found.get(cell).copied().or_else(|| only_value(task, *cell));
        let outcome = cells.iter().map(term).collect::<Option<Vec<_>>>()?;
        let is_explicit = !outcome.iter().any(|&term| task.smt.mentions(term, &cells));
        (is_explicit && task.smt.same(&cells, &outcome) == allowed).then_some(outcome)
    }
}
