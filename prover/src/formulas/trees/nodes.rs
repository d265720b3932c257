//! Lists the nodes of a game in which one agent moves at a time, and no parameter bears on where a move leads.

use crate::derivation::Skeleton;
use crate::evaluate::reads::{CellSet, Reads};
use crate::formulas::arithmetic::model::Model;
use crate::formulas::arithmetic::terms::{Formula, Id, Node as Term, TRUE};
use crate::formulas::arithmetic::walk::cone;
use crate::formulas::lab::{Lab, Searched, Stuck};
use foldhash::HashMap;
use mpl_cert_format::certificate::Predicate;
use mpl_cert_format::number::Rational;
use mpl_cert_format::program::{Role, Slot};
use mpl_check::symbolic::evaluator::State;
use std::rc::Rc;

const MOST_MOVES: usize = 1024;
/// On average. Beyond this, a cut is better served by a formula than by a list of its states.
const MOST_NODES_FOR_A_CUT: usize = 128;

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

enum Stop {
    NoTree,
    Stuck(Stuck),
}

impl<T: Into<Stuck>> From<T> for Stop {
    fn from(stuck: T) -> Self {
        Stop::Stuck(stuck.into())
    }
}

struct Lister<'l, 'p> {
    lab: &'l mut Lab<'p>,
    skeleton: &'l Skeleton,
    live: Vec<CellSet>,
    read_by_post: CellSet,
    /// The parameters that have one value, with that value.
    pinned: State,
    tree: Tree,
    nodes: HashMap<(usize, Held), usize>,
    ends: HashMap<Held, usize>,
    menus: HashMap<(Id, Formula), Rc<[Id]>>,
}

pub fn list(lab: &mut Lab, skeleton: &Skeleton) -> Searched<Option<Tree>> {
    let (reads, pinned) = (Reads::new(lab.program), pinned_parameters(lab));
    let (live, read_by_post) = (reads.live_at_cuts(skeleton), reads.of([&lab.program.post]));
    let at_cut = vec![Vec::new(); skeleton.cuts.len()];
    let tree = Tree { nodes: Vec::new(), at_cut, outcomes: Vec::new(), root: Target::End(0) };
    let (nodes, ends, menus) = Default::default();
    match (Lister { lab, skeleton, live, read_by_post, pinned, tree, nodes, ends, menus }).run() {
        Ok(tree) => Ok(Some(tree)),
        Err(Stop::NoTree) => Ok(None),
        Err(Stop::Stuck(stuck)) => Err(stuck),
    }
}

fn pinned_parameters(lab: &mut Lab) -> State {
    let (by_equations, mut pinned) = (HashMap::from_iter(lab.pinned_parameters()), State::new());
    for cell in lab.program.cells_of(Role::Param) {
        let leaf = lab.start[&cell.slot];
        let value = by_equations.get(&leaf).copied().or_else(|| only_value(lab, leaf));
        pinned.extend(value.map(|value| (cell.slot, value)));
    }
    pinned
}

fn only_value(lab: &mut Lab, term: Id) -> Option<Id> {
    lab.terms.values(term, 1).map(|values| lab.terms.constant(*values.start()))
}

impl Lister<'_, '_> {
    fn run(mut self) -> Result<Tree, Stop> {
        let mut start = self.pinned.clone();
        start.extend(self.lab.var_cells.iter().map(|cell| (cell.slot, self.lab.start[&cell.slot])));
        self.tree.root = self.follow(self.skeleton.root, start)?;
        let mut next = 0;
        while next < self.tree.nodes.len() {
            if next > MOST_NODES_FOR_A_CUT * self.skeleton.cuts.len() {
                return Err(Stop::NoTree);
            }
            self.expand(next)?;
            next += 1;
        }
        Ok(self.tree)
    }

    /// What may be a fault is left to the general search, which tells how it comes about.
    fn require(&mut self, formula: Formula) -> Result<(), Stop> {
        if formula == TRUE || self.lab.decide(formula)? == TRUE { Ok(()) } else { Err(Stop::NoTree) }
    }

    fn expand(&mut self, number: usize) -> Result<(), Stop> {
        let Node { cut, held, .. } = &self.tree.nodes[number];
        let (point, mut state) = (self.skeleton.cuts[*cut], self.pinned.clone());
        state.extend(held.iter().copied());
        let evaluator = &mut self.lab.terms.evaluator;
        let movers = evaluator.movers(&state, point.moves(evaluator.program))?;
        let ([mover], &[any_move]) = (&movers.value[..], &evaluator.arbitrary_profile(&movers.value)?[..]) else {
            return Err(Stop::NoTree);
        };
        let menu = evaluator.in_menu(&state, mover, &[any_move])?;
        [movers.defined, menu.defined].into_iter().try_for_each(|formula| self.require(formula))?;
        self.lab.terms.as_constant(mover.agent).ok_or(Stop::NoTree)?;
        let (moves, mut targets) = (self.moves(any_move, menu.value)?, Vec::new());
        for &value in moves.iter() {
            let played = self.lab.terms.evaluator.play(&state, &movers.value, &[value])?;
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
        let terms = &mut self.lab.terms;
        let all = terms.values(any_move, u32::MAX as usize).ok_or(Stop::NoTree)?;
        let mut starts = vec![*all.start(), *all.end() + 1];
        for id in cone(terms, [menu.node()], |_| true) {
            match terms.node(id) {
                Term::Atom(sum) if sum.parts == [(any_move, Rational::ONE)] => {
                    starts.push(i64::try_from(-sum.constant.floor()).map_err(|_| Stop::NoTree)?)
                }
                Term::All(_) => {}
                _ if id == any_move => {}
                _ => return Err(Stop::NoTree),
            }
        }
        starts.sort_unstable();
        starts.dedup();
        let is_offered = |run: &&[i64]| Model::new([(any_move, run[0].into())]).holds(terms, menu);
        let values = starts.windows(2).filter(is_offered).flat_map(|run| run[0]..run[1]);
        let values: Vec<_> = values.take(MOST_MOVES + 1).collect();
        if !(1..=MOST_MOVES).contains(&values.len()) {
            return Err(Stop::NoTree);
        }
        let moves: Rc<[Id]> = values.into_iter().map(|value| terms.constant(value)).collect();
        self.menus.insert((any_move, menu), moves.clone());
        Ok(moves)
    }

    fn follow(&mut self, mut predicate: usize, mut state: State) -> Result<Target, Stop> {
        loop {
            let evaluator = &mut self.lab.terms.evaluator;
            let (defined, next) = match &self.skeleton.derivation.predicates[predicate] {
                Predicate::Post => return self.end(state).map(Target::End),
                Predicate::Cut(cut) => return Ok(Target::Node(self.node(*cut, &state))),
                Predicate::After(statement, next) => (evaluator.run(&mut state, *statement)?.defined, *next),
                Predicate::Split(statement, next) => {
                    let conditions = evaluator.program.statements[*statement].action.conditions();
                    let [taken] = &evaluator.branches(&state, conditions)?[..] else { return Err(Stop::NoTree) };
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
                && self.lab.terms.evaluator.cell_number(*slot).is_some_and(|number| live.contains(number))
        };
        state.iter().filter(|(slot, _)| matters(slot)).map(|(&slot, &term)| (slot, term)).collect()
    }

    fn node(&mut self, cut: usize, state: &State) -> usize {
        let held = self.held(state, &self.live[cut]);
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
        let allowed = self.lab.terms.evaluator.truth(&state, &self.lab.program.post)?;
        self.require(allowed.defined)?;
        let outcome = self.only_outcome(allowed.value).ok_or(Stop::NoTree)?;
        let typed = self.lab.typed_outcome(&outcome);
        self.require(typed)?;
        self.tree.outcomes.push(outcome);
        self.ends.insert(held, self.tree.outcomes.len() - 1);
        Ok(self.tree.outcomes.len() - 1)
    }

    /// The outcome that a formula allows, if it is one equation for each cell and says nothing else.
    fn only_outcome(&mut self, allowed: Formula) -> Option<Vec<Id>> {
        let (lab, mut found) = (&mut *self.lab, HashMap::default());
        let cells = lab.outcome.clone();
        for conjunct in lab.terms.conjuncts(&allowed).to_vec() {
            let sum = lab.terms.as_inequality(conjunct)?.sum;
            let (own, rest): (Vec<_>, Vec<_>) = sum.parts.into_iter().partition(|(part, _)| cells.contains(part));
            let [(cell, multiple)] = &own[..] else { return None };
            if !found.contains_key(cell) {
                let rest = rest.into_iter().map(|(part, factor)| (part, -factor / multiple));
                found.insert(*cell, lab.terms.sum(-sum.constant / multiple, rest));
            }
        }
        let term = |cell: &Id| found.get(cell).copied().or_else(|| only_value(lab, *cell));
        let outcome = cells.iter().map(term).collect::<Option<Vec<_>>>()?;
        let is_explicit = !outcome.iter().any(|&term| lab.mentions(term, &cells));
        (is_explicit && lab.same(&cells, &outcome) == allowed).then_some(outcome)
    }
}
