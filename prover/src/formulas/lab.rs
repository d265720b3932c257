//! The workbench for one claim: its terms, what every case meets, and the questions that can be put to the solver.

use super::arithmetic::model::Model;
use super::arithmetic::solver::{Answer, Solver};
use super::arithmetic::substitution::Substitution;
use super::arithmetic::walk::cone;
use crate::context::Context;
use crate::evaluate::case::Case;
use crate::evaluate::survey::{game_expressions, literals};
use crate::formulas::arithmetic::terms::{FALSE, Formula, Id, Node, TRUE, Terms, not};
use mpl_cert_format::formulas::Leaf;
use mpl_cert_format::number::Rational;
use mpl_cert_format::program::{Action, Cell, Claim, ClaimKind, Program, Role};
use mpl_cert_format::program::{Slot, Span};
use mpl_check::failure::Failure;
use mpl_check::symbolic::case;
use mpl_check::symbolic::evaluator::Evaluator;
use mpl_check::symbolic::evaluator::State;

/// A loop without a choice that may still go on after this many rounds is not unrolled.
const MOST_ROUNDS: usize = 4096;

/// Why a line of search ends without an answer.
#[derive(Debug)]
pub enum Stuck {
    /// A limit, or a construct that formulas cannot express.
    Failure(Box<Failure>),
    /// A product or quotient of unknowns matters.
    Nonlinear,
    /// An equation has come up that has only irrational solutions.
    Irrational,
    TooHard,
    /// Bounds were found, but no lemma for one of their obligations.
    Unproved,
    /// This expression may be a fault, though perhaps only where the language does not look at it.
    MayFault(Span),
    /// A loop in this statement does not unroll.
    NeedsInvariant(usize),
    /// A range in this statement has no constant bounds.
    UnboundedRange(usize),
}

impl Stuck {
    pub fn none_if_too_hard<T>(self) -> Searched<Option<T>> {
        if matches!(self, Stuck::TooHard | Stuck::Nonlinear | Stuck::Irrational) { Ok(None) } else { Err(self) }
    }
}

impl From<Box<Failure>> for Stuck {
    fn from(failure: Box<Failure>) -> Self {
        Stuck::Failure(failure)
    }
}

pub type Searched<T> = Result<T, Stuck>;

pub struct Lab<'p> {
    pub program: &'p Program,
    pub claim: &'p Claim,
    pub context: &'p Context,
    pub terms: Terms<'p>,
    splitting: Substitution,
    /// The variables of a case, by slot: the parameters, the start state, and the outcome to be attained.
    pub start: State,
    /// The variables of an arbitrary e-state, by slot.
    pub anywhere: State,
    pub outcome_cells: Vec<Cell>,
    pub outcome: Vec<Id>,
    pub var_cells: Vec<Cell>,
    /// The outcome to be attained: the terms to which the claim pins it, or else its variables.
    pub goal: Vec<Id>,
    /// What every obligation may assume.
    pub background: Formula,
    /// The same, less what an `attains` formula says of the outcome.
    pub covered: Formula,
    /// That the claim's conditions or the start values are a fault.
    pub start_fault: Formula,
    base: Solver,
    /// Some models of the background, which often answer a question at no cost.
    examples: Vec<Model>,
    decided: foldhash::HashMap<Formula, Formula>,
    /// The variables of a case have the lowest numbers, up to this one.
    last_of_the_case: Id,
    /// The one case that is being looked at, if the search is for a refutation.
    pub pinned: Option<&'p Case>,
    /// The percentage of its usual share of the work that each method gets.
    pub effort: usize,
    /// The statement of the choice that is being solved, or at which the last method stopped.
    pub solving: Option<usize>,
}

/// What a lab assumed before it entered a narrower context.
pub struct Outer {
    background: Formula,
    base: Solver,
    examples: Vec<Model>,
    decided: foldhash::HashMap<Formula, Formula>,
}

impl<'p> Lab<'p> {
    pub fn new(
        program: &'p Program,
        claim: &'p Claim,
        pinned: Option<&'p Case>,
        context: &'p Context,
    ) -> Searched<Self> {
        let mut evaluator = Evaluator::new(program, 0)?;
        for (&number, value) in pinned.iter().flat_map(|case| &case.0) {
            let leaf = if program.cells[number].role == Role::Param { Leaf::Cell(number) } else { Leaf::Start(number) };
            evaluator.leaves.insert(leaf, evaluator.terms.constant(value.clone())?);
        }
        let is_run = |number: &usize| {
            let statement = &program.statements[*number];
            !statement.chooses && matches!(statement.action, Action::While { .. })
        };
        evaluator.rounds = (0..program.statements.len()).filter(is_run).map(|number| (number, MOST_ROUNDS)).collect();
        let case::Case { start, outcome_cells, typed, covered, typed_anywhere } =
            case::Case::new(&mut evaluator, claim)?;
        let leaves = evaluator.read_all(&State::new(), &program.cells)?;
        let anywhere: State = program.cells.iter().map(|cell| cell.slot).zip(leaves).collect();
        let outcome = outcome_cells.iter().map(|cell| anywhere[&cell.slot]).collect();
        let goal = outcome_cells.iter().map(|cell| start[&cell.slot]).collect();
        let is_leaf = |term: &Id| matches!(evaluator.terms.node(*term), Node::Unknown(_));
        let last_of_the_case = start.values().copied().filter(is_leaf).max().unwrap_or(0);
        let (base, examples, decided) = Default::default();
        let mut lab = Lab {
            program,
            claim,
            context,
            terms: Terms::new(evaluator),
            splitting: Substitution::splitting_products([]),
            start: State::new(),
            anywhere,
            outcome_cells,
            outcome,
            var_cells: program.cells_of(Role::Var),
            goal,
            background: TRUE,
            covered: TRUE,
            start_fault: FALSE,
            base,
            examples,
            decided,
            last_of_the_case,
            pinned,
            effort: 100,
            solving: None,
        };
        lab.start = start.into_iter().map(|(slot, term)| (slot, lab.plain_term(term))).collect();
        let (covered, mut defined) = (lab.plain(covered.value), lab.plain(covered.defined));
        lab.covered = lab.all([typed, covered]);
        let mut background = vec![lab.covered, typed_anywhere];
        if claim.kind == ClaimKind::Attains {
            let meets = lab.truth(&lab.start.clone(), [&claim.formula])?;
            let meets_defined = lab.any([!covered, meets.defined]);
            defined = lab.all([defined, meets_defined]);
            background.push(meets.value);
        }
        lab.start_fault = lab.all([typed, !defined]);
        let background = lab.all(background);
        lab.assume(background);
        lab.splitting = Substitution::splitting_products(lab.pinned_parameters());
        lab.base.solve(&mut lab.terms)?;
        if claim.kind == ClaimKind::Attains && pinned.is_none() {
            let formula = lab.meets_formula(&lab.goal.clone())?;
            if let Ok([(_, terms)]) = lab.solve_for(&lab.goal.clone(), formula).as_deref() {
                lab.goal = terms.clone();
            }
        }
        Ok(lab)
    }

    pub fn with_effort(mut self, effort: usize) -> Self {
        self.effort = effort;
        self.allow(8);
        self
    }

    /// The parameters that an equation of the background gives a constant, with those constants.
    pub fn pinned_parameters(&mut self) -> Vec<(Id, Id)> {
        let (covered, mut pinned) = (self.covered, Vec::new());
        let conjuncts = self.terms.conjuncts(&covered).to_vec();
        for inequality in
            conjuncts.iter().filter_map(|&conjunct| self.terms.as_inequality(conjunct)).collect::<Vec<_>>()
        {
            if let [(variable, multiple)] = &inequality.sum.parts[..] {
                let value = self.terms.constant(-&inequality.sum.constant / multiple);
                let equal = self.terms.equal(*variable, value);
                if matches!(self.terms.node(*variable), Node::Unknown(_))
                    && self.terms.conjuncts(&equal).iter().all(|half| conjuncts.contains(half))
                {
                    pinned.push((*variable, value));
                }
            }
        }
        pinned
    }

    /// Adds to the background, before any question is asked.
    pub fn assume(&mut self, formula: Formula) {
        self.background = self.all([self.background, formula]);
        self.base.assert(&mut self.terms, formula);
    }

    /// Assumes more, until [`Lab::leave`].
    pub fn enter(&mut self, context: Formula) -> Option<Outer> {
        if context == TRUE {
            return None;
        }
        let (examples, decided) = (std::mem::take(&mut self.examples), std::mem::take(&mut self.decided));
        let outer = Outer { background: self.background, base: self.base.clone(), examples, decided };
        self.assume(context);
        Some(outer)
    }

    pub fn leave(&mut self, outer: Option<Outer>) {
        if let Some(Outer { background, base, examples, decided }) = outer {
            (self.background, self.base, self.examples, self.decided) = (background, base, examples, decided);
        }
    }

    /// The term in a cell of a state, which may leave the cell out.
    pub fn held(&self, state: &State, slot: Slot) -> Id {
        state.get(&slot).copied().unwrap_or_else(|| self.anywhere[&slot])
    }

    pub fn unknowns_in(&self, node: Id) -> Vec<Id> {
        let mut found = cone(&self.terms, [node], |_| true);
        found.retain(|&id| matches!(self.terms.node(id), Node::Unknown(_)));
        found
    }

    pub fn nodes_in(&self, terms: &[Id]) -> usize {
        cone(&self.terms, terms.iter().copied(), |_| true).len()
    }

    /// Whether a node reads no variables but those of the case, and these.
    pub fn reads_only(&self, node: Id, variables: &[Id]) -> bool {
        self.unknowns_in(node).iter().all(|unknown| *unknown <= self.last_of_the_case || variables.contains(unknown))
    }

    /// Whether a term is the same throughout a play.
    pub fn is_of_the_case(&self, node: Id) -> bool {
        self.terms.as_constant(node).is_some() || self.reads_only(node, &[])
    }

    /// The numbers that the game mentions, ascending.
    pub fn literals(&self) -> Vec<Rational> {
        let words = literals(game_expressions(self.program)).into_iter();
        let values: std::collections::BTreeSet<_> = words.map(|word| self.program.memory.numbers.value(word)).collect();
        values.into_iter().collect()
    }

    /// A formula in which each product that is linear in truth is split into cases.
    pub fn plain(&mut self, formula: Formula) -> Formula {
        self.splitting.formula(&mut self.terms, formula)
    }

    pub fn plain_term(&mut self, term: Id) -> Id {
        self.splitting.term(&mut self.terms, term)
    }

    /// Gives the next line of search a share of the limit on work, in sixteenths.
    pub fn allow(&mut self, sixteenths: usize) {
        let share = self.program.memory.numbers.limits.work / 1600 * sixteenths * self.effort;
        self.terms.allow(share);
    }

    pub fn all(&mut self, literals: impl IntoIterator<Item = Formula>) -> Formula {
        self.terms.all(literals)
    }

    pub fn any(&mut self, literals: impl IntoIterator<Item = Formula>) -> Formula {
        self.terms.any(literals)
    }

    /// New variables with the ranges of these.
    pub fn like(&mut self, variables: &[Id]) -> Vec<Id> {
        variables.iter().map(|&variable| self.terms.unknown(self.terms.range(variable).clone())).collect()
    }

    pub fn same(&mut self, left: &[Id], right: &[Id]) -> Formula {
        let equations: Vec<_> = left.iter().zip(right).map(|(&left, &right)| self.terms.equal(left, right)).collect();
        self.all(equations)
    }

    /// Cell by cell, the terms of the first case that holds.
    pub fn first_of(&mut self, cases: &[(Formula, Vec<Id>)], width: usize) -> Vec<Id> {
        (0..width)
            .map(|at| self.terms.first_of(&cases.iter().map(|(holds, terms)| (*holds, terms[at])).collect::<Vec<_>>()))
            .collect()
    }

    pub fn substitution(&mut self, old: &[Id], new: &[Id]) -> Substitution {
        Substitution::new(&mut self.terms, old.iter().copied().zip(new.iter().copied()))
    }

    pub fn in_formula(&mut self, substitution: &mut Substitution, formula: Formula) -> Formula {
        substitution.formula(&mut self.terms, formula)
    }

    pub fn in_terms(&mut self, substitution: &mut Substitution, terms: &[Id]) -> Vec<Id> {
        terms.iter().map(|&term| substitution.term(&mut self.terms, term)).collect()
    }

    pub fn replace(&mut self, formula: Formula, old: &[Id], new: &[Id]) -> Formula {
        let mut substitution = self.substitution(old, new);
        self.in_formula(&mut substitution, formula)
    }

    /// Puts the terms of a state for the variables of the arbitrary one.
    pub fn moving_to(&mut self, state: &State) -> Substitution {
        let is_var = |slot: &Slot| self.var_cells.binary_search_by_key(slot, |cell| cell.slot).is_ok();
        let pairs = state.iter().filter(|(slot, _)| is_var(slot)).map(|(slot, &term)| (self.anywhere[slot], term));
        Substitution::new(&mut self.terms, pairs)
    }

    /// A formula about the arbitrary state, at a state of terms.
    pub fn formula_in(&mut self, state: &State, formula: Formula) -> Formula {
        let mut moved = self.moving_to(state);
        self.in_formula(&mut moved, formula)
    }

    pub fn term_in(&mut self, state: &State, term: Id) -> Id {
        let mut moved = self.moving_to(state);
        moved.term(&mut self.terms, term)
    }

    pub fn mentions(&mut self, node: Id, variables: &[Id]) -> bool {
        !self.terms.dependents([node], variables).is_empty()
    }

    /// A solver that knows the background and a formula.
    pub fn solver(&mut self, formula: Formula) -> Solver {
        let mut solver = self.base.clone();
        self.terms.add_work(20_000);
        solver.assert(&mut self.terms, formula);
        solver
    }

    pub fn next_model(&mut self, solver: &mut Solver) -> Searched<Option<Model>> {
        self.context.add_query();
        match solver.solve(&mut self.terms)? {
            Answer::Satisfiable(values) => Ok(Some(Model::new(values))),
            Answer::Unsatisfiable(_) => Ok(None),
            Answer::Unknown => Err(Stuck::TooHard),
            Answer::Nonlinear { irrational: true } => Err(Stuck::Irrational),
            Answer::Nonlinear { irrational: false } => Err(Stuck::Nonlinear),
        }
    }

    /// A model of the background and a formula.
    pub fn model(&mut self, formula: Formula) -> Searched<Option<Model>> {
        if formula == FALSE {
            return Ok(None);
        }
        let mut solver = self.solver(formula);
        self.next_model(&mut solver)
    }

    /// A model of a formula, whatever the background says.
    pub fn model_alone(&mut self, formula: Formula) -> Searched<Option<Model>> {
        let mut solver = Solver::default();
        solver.assert(&mut self.terms, formula);
        self.next_model(&mut solver)
    }

    /// Whether a formula has a model. Those that were found before are tried first.
    pub fn is_possible(&mut self, formula: Formula, models: &mut Vec<Model>) -> Searched<bool> {
        if models.iter_mut().any(|model| self.holds(model, formula)) {
            return Ok(true);
        }
        Ok(self.model(formula)?.map(|model| models.push(model)).is_some())
    }

    /// Like [`Lab::model`], but with whole numbers that are as small as is easily done.
    pub fn small_model(&mut self, formula: Formula) -> Searched<Option<Model>> {
        let Some(mut best) = self.model(formula)? else { return Ok(None) };
        let read = self.unknowns_in(formula.node());
        let mut variables = self.free_variables();
        variables.retain(|&variable| read.binary_search(&variable).is_ok() || self.is_of_the_case(variable));
        let size = |lab: &Lab, model: &mut Model| {
            variables.iter().map(|&variable| lab.value(model, variable)).map(|value| value.clone().max(-value)).max()
        };
        let largest = size(self, &mut best).unwrap_or_default();
        let is_whole = variables.iter().all(|&variable| self.value(&mut best, variable).is_int());
        let bounds = [1, 2, 4, 8, 16, 64, 1024, 1 << 16].map(Rational::from).into_iter();
        for bound in bounds.take_while(|bound| *bound < largest || !is_whole && *bound <= Rational::from(16)) {
            let mut conditions = vec![formula];
            for &variable in &variables {
                let range = self.terms.range(variable).clone();
                let centre = Model::default().value(&self.terms, variable);
                let [low, high] = [&centre - &bound, &centre + &bound].map(|end| self.terms.constant(end));
                let whole = if range.integer || variables.len() > 24 { variable } else { self.terms.floor(variable) };
                conditions.extend([
                    self.terms.at_least(variable, low),
                    self.terms.at_least(high, variable),
                    self.terms.at_least(whole, variable),
                ]);
            }
            let bounded = self.all(conditions);
            match self.model(bounded) {
                Ok(Some(model)) => return Ok(Some(model)),
                Ok(None) | Err(Stuck::TooHard | Stuck::Nonlinear | Stuck::Irrational) => {}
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
            .filter(|&variable| self.terms.as_constant(variable).is_none())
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

    pub fn case_of(&self, model: &mut Model) -> Case {
        Case(
            self.case_cells()
                .into_iter()
                .map(|(number, cell)| (number, self.value(model, self.start[&cell.slot])))
                .collect(),
        )
    }

    pub fn value(&self, model: &mut Model, term: Id) -> Rational {
        model.value(&self.terms, term)
    }

    /// The values of some terms in a model, as terms.
    pub fn constants(&mut self, model: &mut Model, terms: &[Id]) -> Vec<Id> {
        terms
            .iter()
            .map(|&term| {
                let value = self.value(model, term);
                self.terms.constant(value)
            })
            .collect()
    }

    pub fn holds(&self, model: &mut Model, formula: Formula) -> bool {
        model.holds(&self.terms, formula)
    }

    /// `TRUE` or `FALSE` if the background decides a formula, and otherwise the formula.
    pub fn decide(&mut self, formula: Formula) -> Searched<Formula> {
        const MOST_EXAMPLES: usize = 24;
        if let Some(&known) = self.decided.get(&formula).or(Some(&formula).filter(|_| formula.node() == 0)) {
            return Ok(known);
        }
        let mut result = formula;
        for (side, otherwise) in [(formula, FALSE), (not(formula), TRUE)] {
            let terms = &self.terms;
            if self.examples.iter_mut().rev().any(|model| model.holds(terms, side)) {
                continue;
            }
            match self.model(side) {
                Ok(None) => {
                    result = otherwise;
                    break;
                }
                Ok(Some(model)) => self.examples.push(model),
                Err(Stuck::TooHard | Stuck::Nonlinear | Stuck::Irrational) => {}
                Err(stuck) => return Err(stuck),
            }
        }
        self.examples.drain(..self.examples.len().saturating_sub(MOST_EXAMPLES));
        self.decided.insert(formula, result);
        Ok(result)
    }
}

/// Where the condition holds, the terms are values of the variables that meet the formula.
pub type Region = (Formula, Vec<Id>);

/// A predicate is a union of pieces: where a guard holds, the outcome is given by terms. A cell that no term gives
/// has its own variable for a term, and the guard may restrict it.
pub type Pieces = Vec<Region>;
