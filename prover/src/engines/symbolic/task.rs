//! A claim about a game, in terms: the variables of a case and of an arbitrary state, and what every case meets.

use crate::context::Context;
use crate::evaluate::case::Case;
use crate::smt::model::Model;
use crate::smt::session::Smt;
use crate::smt::stuck::Searched;
use crate::smt::substitution::Substitution;
use crate::smt::terms::{FALSE, Formula, Id, Node};
use crate::tuning;
use mpl_cert_format::formulas::Leaf;
use mpl_cert_format::number::Rational;
use mpl_cert_format::program::{Action, Cell, Claim, ClaimKind, Kind, Program, Role, Slot};
use mpl_check::symbolic::case;
use mpl_check::symbolic::evaluator::{Evaluator, State};

/// What a search is about.
#[derive(Clone, Copy)]
pub struct Problem<'p> {
    pub program: &'p Program,
    pub claim: &'p Claim,
    /// The one case that is looked at, if the search is for a refutation.
    pub pinned: Option<&'p Case>,
    pub context: &'p Context,
}

impl<'p> Problem<'p> {
    pub fn new(program: &'p Program, claim: &'p Claim, context: &'p Context) -> Self {
        Problem { program, claim, pinned: None, context }
    }
}

pub struct Task<'p> {
    pub smt: Smt<'p>,
    pub program: &'p Program,
    pub claim: &'p Claim,
    pub context: &'p Context,
    /// The variables of a case, by slot: the parameters, the start state, and the outcome to be attained.
    pub start: State,
    /// The variables of an arbitrary e-state, by slot.
    pub anywhere: State,
    pub outcome_cells: Vec<Cell>,
    pub outcome: Vec<Id>,
    pub var_cells: Vec<Cell>,
    /// The outcome to be attained: the terms to which the claim pins it, or else its variables.
    pub goal: Vec<Id>,
    /// What every case meets, less what an `attains` formula says of the outcome.
    pub covered: Formula,
    /// That the claim's conditions or the start values are a fault.
    pub start_fault: Formula,
    pub is_pinned: bool,
    /// The variables of a case have the lowest numbers, up to this one.
    last_of_the_case: Id,
}

impl<'p> Task<'p> {
    pub fn new(Problem { program, claim, pinned, context }: Problem<'p>) -> Searched<Self> {
        let mut evaluator = Evaluator::new(program, 0)?;
        for (&number, value) in pinned.iter().flat_map(|case| &case.0) {
            let leaf = if program.cells[number].role == Role::Param { Leaf::Cell(number) } else { Leaf::Start(number) };
            evaluator.leaves.insert(leaf, evaluator.terms.constant(value.clone())?);
        }
        let statements = program.statements.iter().enumerate();
        let runs = statements.filter(|(_, one)| !one.chooses && matches!(one.action, Action::While { .. }));
        evaluator.rounds = runs.map(|(number, _)| (number, tuning::MOST_ROUNDS_RUN)).collect();
        let case::Case { start, outcome_cells, typed, covered, typed_anywhere } =
            case::Case::new(&mut evaluator, claim)?;
        let leaves = evaluator.read_all(&State::new(), &program.cells)?;
        let anywhere: State = program.cells.iter().map(|cell| cell.slot).zip(leaves).collect();
        let [outcome, goal] =
            [&anywhere, &start].map(|state| outcome_cells.iter().map(|cell| state[&cell.slot]).collect());
        let is_leaf = |term: &Id| matches!(evaluator.terms.node(*term), Node::Unknown(_));
        let last_of_the_case = start.values().copied().filter(is_leaf).max().unwrap_or(0);
        // A writer knows only the leaves that there are when it is made.
        if program.has_totals {
            evaluator.leaf(Leaf::Slack)?;
        }
        let mut smt = Smt::new(evaluator, context);
        let start = start.into_iter().map(|(slot, term)| (slot, smt.plain_term(term))).collect();
        let (holds, mut defined) = (smt.plain(covered.value), smt.plain(covered.defined));
        let mut task = Task {
            covered: smt.all([typed, holds]),
            smt,
            program,
            claim,
            context,
            start,
            anywhere,
            outcome_cells,
            outcome,
            goal,
            last_of_the_case,
            var_cells: program.cells_of(Role::Var),
            start_fault: FALSE,
            is_pinned: pinned.is_some(),
        };
        if program.has_totals && pinned.is_none() {
            let parameters = program.cells_of(Role::Param).into_iter().map(|cell| task.start[&cell.slot]);
            task.smt.parameters = parameters.filter(|&term| matches!(task.smt.node(term), Node::Unknown(_))).collect();
        }
        let mut background = vec![task.covered, typed_anywhere];
        if claim.kind == ClaimKind::Attains {
            let meets = task.truth(&task.start.clone(), [&claim.formula])?;
            let meets_defined = task.smt.any([!holds, meets.defined]);
            defined = task.smt.all([defined, meets_defined]);
            background.push(meets.value);
        }
        task.start_fault = task.smt.all([typed, !defined]);
        let background = task.smt.all(background);
        task.smt.assume(background);
        task.smt.splitting = Substitution::splitting_products(task.pinned_parameters());
        task.smt.settle_background()?;
        if claim.kind == ClaimKind::Attains && pinned.is_none() {
            let formula = task.meets_formula(&task.goal.clone())?;
            if let Ok([(_, terms)]) = task.smt.solve_for(&task.goal, formula).as_deref() {
                task.goal = terms.clone();
            }
        }
        Ok(task)
    }

    /// The parameters that an equation of the background gives a constant, with those constants.
    pub fn pinned_parameters(&mut self) -> Vec<(Id, Id)> {
        let (covered, mut pinned) = (self.covered, Vec::new());
        let conjuncts = self.smt.conjuncts(&covered).to_vec();
        for inequality in conjuncts.iter().filter_map(|&conjunct| self.smt.as_inequality(conjunct)).collect::<Vec<_>>()
        {
            if let [(variable, multiple)] = &inequality.sum.parts[..] {
                let value = self.smt.constant(-&inequality.sum.constant / multiple);
                let equal = self.smt.equal(*variable, value);
                if matches!(self.smt.node(*variable), Node::Unknown(_))
                    && self.smt.conjuncts(&equal).iter().all(|half| conjuncts.contains(half))
                {
                    pinned.push((*variable, value));
                }
            }
        }
        pinned
    }

    pub fn has_reals(&self, role: Role) -> bool {
        self.program.cells.iter().any(|cell| cell.role == role && cell.domain.kind == Kind::Real)
    }

    /// The term in a cell of a state, which may leave the cell out.
    pub fn held(&self, state: &State, slot: Slot) -> Id {
        state.get(&slot).copied().unwrap_or_else(|| self.anywhere[&slot])
    }

    /// Whether a node reads no variables but those of the case, and these.
    pub fn reads_only(&self, node: Id, variables: &[Id]) -> bool {
        self.smt.unknowns_in(node).iter().all(|unknown| {
            *unknown <= self.last_of_the_case
                || variables.contains(unknown)
                || self.smt.abbreviations.contains_key(unknown)
        })
    }

    /// Whether a variable belongs to the case.
    pub fn case_variables(&self) -> impl Fn(Id) -> bool + use<> {
        let (last, abbreviations) = (self.last_of_the_case, self.smt.abbreviations.clone());
        move |variable| variable <= last || abbreviations.contains_key(&variable)
    }

    /// Whether a term is the same throughout a play.
    pub fn is_of_the_case(&self, node: Id) -> bool {
        self.smt.as_constant(node).is_some() || self.reads_only(node, &[])
    }

    /// Puts the terms of a state for the variables of the arbitrary one.
    pub fn moving_to(&mut self, state: &State) -> Substitution {
        let is_var = |slot: &Slot| self.var_cells.binary_search_by_key(slot, |cell| cell.slot).is_ok();
        let pairs = state.iter().filter(|(slot, _)| is_var(slot)).map(|(slot, &term)| (self.anywhere[slot], term));
        Substitution::new(&mut self.smt, pairs)
    }

    /// A formula about the arbitrary state, at a state of terms.
    pub fn formula_in(&mut self, state: &State, formula: Formula) -> Formula {
        let mut moved = self.moving_to(state);
        self.smt.in_formula(&mut moved, formula)
    }

    pub fn term_in(&mut self, state: &State, term: Id) -> Id {
        let mut moved = self.moving_to(state);
        moved.term(&mut self.smt, term)
    }

    /// Like [`Task::model`], but with whole numbers that are as small as is easily done.
    pub fn small_model(&mut self, formula: Formula) -> Searched<Option<Model>> {
        let Some(mut best) = self.smt.model(formula)? else { return Ok(None) };
        let read = self.smt.unknowns_in(formula.node());
        let mut variables = self.free_variables();
        variables.retain(|&variable| read.binary_search(&variable).is_ok() || self.is_of_the_case(variable));
        let size = |task: &Task, model: &mut Model| {
            variables
                .iter()
                .map(|&variable| task.smt.value(model, variable))
                .map(|value| value.clone().max(-value))
                .max()
        };
        let largest = size(self, &mut best).unwrap_or_default();
        let is_whole = variables.iter().all(|&variable| self.smt.value(&mut best, variable).is_int());
        let bounds = [1, 2, 4, 8, 16, 64, 1024, 1 << 16].map(Rational::from).into_iter();
        for bound in bounds.take_while(|bound| *bound < largest || !is_whole && *bound <= Rational::from(16)) {
            let mut conditions = vec![formula];
            for &variable in &variables {
                let range = self.smt.range(variable).clone();
                let centre = Model::default().value(&self.smt, variable);
                let [low, high] = [&centre - &bound, &centre + &bound].map(|end| self.smt.constant(end));
                let whole = if range.integer || variables.len() > 24 { variable } else { self.smt.floor(variable) };
                conditions.extend([
                    self.smt.at_least(variable, low),
                    self.smt.at_least(high, variable),
                    self.smt.at_least(whole, variable),
                ]);
            }
            let bounded = self.smt.all(conditions);
            match self.smt.model(bounded) {
                Ok(Some(model)) => return Ok(Some(model)),
                Ok(None) => {}
                Err(stuck) if stuck.is_too_hard() => {}
                Err(stuck) => return Err(stuck),
            }
        }
        Ok(Some(best))
    }

    /// The variables of the parameters, of the arbitrary start values, and of the arbitrary state.
    fn free_variables(&self) -> Vec<Id> {
        let of_state = self.var_cells.iter().map(|cell| self.anywhere[&cell.slot]);
        self.case_cells()
            .into_iter()
            .filter(|(_, cell)| cell.role != Role::Outcome)
            .map(|(_, cell)| self.start[&cell.slot])
            .chain(of_state)
            .filter(|&variable| self.smt.as_constant(variable).is_none())
            .collect()
    }

    /// The cells, with their numbers, to which a case of this claim gives values.
    pub fn case_cells(&self) -> Vec<(usize, Cell)> {
        let attains = self.claim.kind == ClaimKind::Attains;
        let in_case = |cell: &Cell| {
            if cell.role == Role::Outcome { attains } else { self.program.variables[cell.variable].start.is_none() }
        };
        self.program.cells.iter().copied().enumerate().filter(|(_, cell)| in_case(cell)).collect()
    }

    /// Whether the checker can see that the claim covers a model's case. It evaluates no irrational root.
    pub fn is_an_exact_case(&self, model: &mut Model) -> bool {
        let case = self.case_cells().into_iter().map(|(_, cell)| self.start[&cell.slot]);
        // The background also speaks of the arbitrary state, in which a `perm` needs values of its own.
        let variables = case.chain(self.var_cells.iter().map(|cell| self.anywhere[&cell.slot]));
        let mut alone = Model::new(variables.map(|variable| (variable, self.smt.value(model, variable))));
        self.start.values().for_each(|&term| _ = self.smt.value(&mut alone, term));
        self.smt.holds(&mut alone, self.smt.background) && !alone.is_approximate
    }

    pub fn case_of(&self, model: &mut Model) -> Case {
        Case(
            self.case_cells()
                .into_iter()
                .map(|(number, cell)| (number, self.smt.value(model, self.start[&cell.slot])))
                .collect(),
        )
    }

    /// Does some work under a further assumption.
    pub fn within<T>(&mut self, context: Formula, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.smt.enter(context);
        let done = work(self);
        self.smt.leave(outer);
        done
    }
}
