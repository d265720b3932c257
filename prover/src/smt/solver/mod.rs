//! Decides formulas of linear integer and real arithmetic, and records a refutation that the kernel can replay.
//!
//! This is clause learning over the simplex method, in exact numbers, with branching for integers.

pub mod branching;
pub mod columns;
pub mod definitions;
pub mod idle;
pub mod log;
pub mod products;
pub mod relevance;
pub mod sat;
pub mod simplex;

use super::model::Model;
use super::walk::parts;
use crate::smt::terms::{Formula, Id, Linear, Node, TRUE, Terms};
use crate::tuning;
use branching::Relaxation;
use columns::Sum;
use definitions::{Instance, axioms_of};
use log::Step;
use log::{Log, Origin};
use mpl_cert_format::formulas::Axiom;
use mpl_cert_format::number::Rational;
use mpl_check::failure::Checked;
use mpl_check::symbolic::axioms::clause_of;
use products::facts::Factorings;
use products::search::{Recipe, Verdict};
use sat::{ClauseId, Lit, Sat};
use simplex::{Amount, Simplex};
use std::collections::BTreeMap;
use std::rc::Rc;

pub enum Answer {
    Satisfiable(Model),
    /// With the assumptions that it took.
    Unsatisfiable(Vec<Formula>),
    Unknown,
    /// Products of unknowns were in the way.
    Nonlinear,
}

enum Look {
    Model(Model),
    /// A clause now rules the assignment out.
    Learnt,
    Unknown,
}

/// What an atom says of one column of the simplex.
#[derive(Clone)]
struct Atom {
    column: usize,
    /// If the atom is true and if it is false: whether the bound is an upper one, and its amount.
    bounds: [(bool, Amount); 2],
}

#[derive(Clone, Default)]
pub struct Solver {
    /// The nodes whose axioms have been added.
    defined: foldhash::HashSet<Id>,
    /// Atoms that no clause mentions, and numbers that count as variables.
    ignored: foldhash::HashSet<Id>,
    asserted: Vec<Formula>,
    /// Whether a model of the linear relaxation needs a second look.
    has_products: bool,
    factorings: Factorings,
    sat: Sat,
    log: Log,
    simplex: Simplex,
    variables: foldhash::HashMap<Id, u32>,
    /// For each propositional variable: its node, and its meaning if that is an atom.
    nodes: Vec<(Id, Option<Atom>)>,
    columns: foldhash::HashMap<Vec<(Id, Rational)>, usize>,
    sums: Vec<Sum>,
    /// How much of the trail the simplex has seen, and its own mark at each decision.
    told: usize,
    marks: Vec<usize>,
    implications: foldhash::HashMap<(Lit, Lit), ClauseId>,
    contradiction: Option<ClauseId>,
}

impl Solver {
    /// A solver that knows nothing of some nodes. Its refutations hold, but its models need not.
    pub fn ignoring(nodes: foldhash::HashSet<Id>) -> Solver {
        Solver { defined: nodes.clone(), ignored: nodes, ..Solver::default() }
    }

    pub fn assert(&mut self, terms: &mut Terms, formula: Formula) {
        self.backtrack(0);
        self.define(terms, vec![formula.node()]);
        self.asserted.push(formula);
        self.add_input(terms, &[formula], Origin::Given(formula));
    }

    /// The refutation of some inequalities by a recipe, for which linear reasoning is enough.
    pub fn following(terms: &mut Terms, inequalities: &[Formula], recipe: &Recipe) -> Checked<Option<Vec<Step>>> {
        let mut solver = Solver::default();
        inequalities.iter().for_each(|&inequality| solver.add_input(terms, &[inequality], Origin::Given(inequality)));
        recipe.axioms.iter().for_each(|&axiom| _ = solver.add_axiom(terms, axiom));
        recipe.atoms.iter().for_each(|&atom| _ = solver.literal(terms, atom));
        solver.add_axiom(terms, Axiom::Whole(TRUE));
        solver.solve(terms)?;
        Ok(solver.refutation())
    }

    /// Adds the axioms of each node under these that has none yet.
    fn define(&mut self, terms: &mut Terms, mut pending: Vec<Id>) {
        while let Some(id) = pending.pop() {
            terms.add_work(64);
            if self.defined.insert(id) {
                self.has_products |= matches!(terms.node(id), Node::Product(_));
                pending.extend(parts(terms.node(id)));
                for axiom in axioms_of(terms, id) {
                    pending.extend(self.add_axiom(terms, axiom).into_iter().map(Formula::node));
                }
            }
        }
    }

    fn add_axiom(&mut self, terms: &mut Terms, axiom: Instance) -> Vec<Formula> {
        let clause = clause_of(&mut terms.evaluator.terms, axiom).map(Some);
        let clause = terms.or_placeholder(clause).unwrap_or(vec![TRUE]);
        let is_ignored = clause.iter().any(|formula| self.ignored.contains(&formula.node()));
        if !is_ignored && (!clause.contains(&TRUE) || clause.len() == 1) {
            self.add_input(terms, &clause, Origin::Axiom(axiom));
        }
        clause
    }

    fn add_input(&mut self, terms: &mut Terms, clause: &[Formula], origin: Origin) {
        let literals = clause.iter().map(|&formula| self.literal(terms, formula)).collect();
        let clause = self.add(literals, origin);
        terms.add_work(256);
        if !self.sat.attach_at_root(clause) && self.contradiction.is_none() {
            self.contradiction = Some(self.log.refute(&mut self.sat, clause));
        }
    }

    fn add(&mut self, literals: Vec<Lit>, origin: Origin) -> ClauseId {
        self.log.origins.push(origin);
        self.sat.store(literals)
    }

    fn literal(&mut self, terms: &Terms, literal: Formula) -> Lit {
        let node = literal.node();
        let variable = self.variables.get(&node).copied().unwrap_or_else(|| {
            let variable = self.sat.new_variable();
            let atom = if let Node::Atom(linear) = terms.node(node) { Some(self.atom(terms, linear)) } else { None };
            atom.iter().for_each(|atom| self.sums[atom.column].atoms.push(variable));
            self.nodes.push((node, atom));
            self.variables.insert(node, variable);
            variable
        });
        2 * variable + u32::from(literal.is_negated())
    }

    fn atom(&mut self, terms: &Terms, Linear { constant, parts }: &Linear) -> Atom {
        let upper = parts[0].1 < Rational::ZERO;
        let signed = |value: &Rational| if upper { -value } else { value.clone() };
        let column = self.column(terms, parts.iter().map(|(part, multiple)| (*part, signed(multiple))).collect());
        let (edge, outward) = (-signed(constant), signed(&Rational::NEG_ONE));
        let beyond = if self.sums[column].integer {
            Amount(&edge + outward, Rational::ZERO)
        } else {
            Amount(edge.clone(), outward)
        };
        Atom { column, bounds: [(upper, Amount(edge, Rational::ZERO)), (!upper, beyond)] }
    }

    fn column(&mut self, terms: &Terms, sum: Vec<(Id, Rational)>) -> usize {
        if let Some(&column) = self.columns.get(&sum) {
            return column;
        }
        let parts = sum
            .iter()
            .filter(|_| sum.len() > 1)
            .map(|(part, multiple)| (self.column(terms, vec![(*part, Rational::ONE)]), multiple.clone()));
        let parts: Vec<_> = parts.collect();
        let column = self.simplex.add_column(&parts);
        let integer = sum.iter().all(|(part, _)| terms.range(*part).integer);
        self.sums.push(Sum { parts: sum.clone(), integer, atoms: Vec::new() });
        self.columns.insert(sum, column);
        column
    }

    fn backtrack(&mut self, level: usize) {
        if level < self.marks.len() {
            self.simplex.retract(self.marks[level]);
            self.marks.truncate(level);
            self.sat.backtrack(level);
            self.told = self.told.min(self.sat.trail.len());
        }
    }

    pub fn solve(&mut self, terms: &mut Terms) -> Checked<Answer> {
        self.solve_assuming(terms, &[])
    }

    /// The assumptions hold for this question alone.
    pub fn solve_assuming(&mut self, terms: &mut Terms, assumptions: &[Formula]) -> Checked<Answer> {
        self.backtrack(0);
        self.define(terms, assumptions.iter().map(|assumption| assumption.node()).collect());
        let assumed: Vec<_> = assumptions.iter().map(|&assumption| self.literal(terms, assumption)).collect();
        let (mut branches, mut conflicts, mut restart_at) = (0, 0, 100);
        while self.contradiction.is_none() {
            terms.add_work(std::mem::take(&mut self.simplex.work) + std::mem::take(&mut self.sat.work));
            terms.spend(1)?;
            if let Some(conflict) = self.propagate() {
                self.learn(conflict);
                conflicts += 1;
                if conflicts == restart_at {
                    restart_at += restart_at / 2;
                    self.backtrack(0);
                }
            } else if let Some(&literal) = assumed.iter().find(|&&literal| self.sat.value(literal) != Some(true)) {
                if self.sat.value(literal) == Some(false) {
                    let core = self.sat.decisions_behind(literal).into_iter().chain([literal]);
                    return Ok(Answer::Unsatisfiable(core.map(|literal| self.original(literal)).collect()));
                }
                self.marks.push(self.simplex.mark());
                self.sat.decide(literal);
            } else if let Some((variable, saved)) = self.sat.pick() {
                // An atom takes the side that the simplex is on already, which costs no pivot.
                let holds = self.nodes[variable as usize]
                    .1
                    .as_ref()
                    .map(|atom| self.simplex.meets(atom.column, &atom.bounds[0]));
                self.marks.push(self.simplex.mark());
                self.sat.decide(2 * variable + u32::from(!holds.unwrap_or(saved)));
            } else if let Some(linear) = (Relaxation { sums: &self.sums, simplex: &self.simplex }).branch(branches) {
                branches += 1;
                if branches > tuning::MOST_INTEGER_BRANCHES {
                    return Ok(Answer::Unknown);
                }
                // Products count as variables here, and branching on those may never end.
                if self.has_products && branches % tuning::BRANCHES_BEFORE_PRODUCTS == 0 {
                    match self.look_at_products(terms, assumptions) {
                        Look::Model(model) if self.is_a_model(terms, assumptions, model.clone()) => {
                            return Ok(Answer::Satisfiable(model));
                        }
                        Look::Learnt => continue,
                        _ => {}
                    }
                }
                let atom = terms.atom(linear);
                self.literal(terms, atom);
                terms.add_work(self.sums.len() * (200 + self.sums.len()));
            } else {
                match self.look_at_products(terms, assumptions) {
                    Look::Model(model) => return Ok(Answer::Satisfiable(model)),
                    Look::Unknown => return terms.spend(0).map(|()| Answer::Nonlinear),
                    Look::Learnt => {}
                }
            }
        }
        Ok(Answer::Unsatisfiable(Vec::new()))
    }

    fn is_a_model(&self, terms: &Terms, assumptions: &[Formula], mut model: Model) -> bool {
        self.asserted.iter().chain(assumptions).all(|&formula| model.holds(terms, formula))
    }

    /// Decides the inequalities of the present assignment, in which a product has been a variable of its own so far.
    fn look_at_products(&mut self, terms: &mut Terms, assumptions: &[Formula]) -> Look {
        let columns = self.simplex.values().into_iter().zip(&self.sums).filter(|(_, sum)| sum.parts.len() == 1);
        let values =
            columns.map(|(value, sum)| (sum.parts[0].0, if sum.integer { value.floor().into() } else { value }));
        let verdict = match values.collect() {
            values if self.has_products => self.with_true_products(terms, assumptions, values),
            values => Verdict::Model(values, false),
        };
        match verdict {
            Verdict::Model(values, is_approximate) => {
                let mut model =
                    Model::new(values.into_iter().filter(|(id, _)| matches!(terms.node(*id), Node::Unknown(_))));
                model.is_approximate = is_approximate;
                Look::Model(model)
            }
            Verdict::Unknown => Look::Unknown,
            Verdict::Refuted(core, recipe) => {
                let literals = core.iter().map(|&formula| self.literal(terms, !formula)).collect();
                let conflict = self.add(literals, Origin::Products(Rc::new(recipe)));
                self.learn(conflict);
                Look::Learnt
            }
        }
    }

    fn with_true_products(
        &self,
        terms: &mut Terms,
        assumptions: &[Formula],
        values: BTreeMap<Id, Rational>,
    ) -> Verdict {
        let holds = |formula: Formula| {
            let literal =
                self.variables.get(&formula.node()).map(|variable| 2 * variable + u32::from(formula.is_negated()));
            literal.is_some_and(|literal| self.sat.value(literal) == Some(true))
        };
        let roots = [&self.asserted, assumptions].concat();
        let inequalities = relevance::nonlinear_inequalities(terms, roots, &self.ignored, holds);
        products::search::decide(terms, &self.factorings, &inequalities, &values)
    }

    /// Propagates clauses and bounds until nothing follows, or until a clause fails.
    fn propagate(&mut self) -> Option<ClauseId> {
        loop {
            if let Some(conflict) = self.sat.propagate() {
                return Some(conflict);
            }
            let Some(&literal) = self.sat.trail.get(self.told) else {
                return self.simplex.check().err().map(|multiples| self.lemma(multiples));
            };
            self.told += 1;
            let Some(Atom { column, bounds }) = &self.nodes[literal as usize / 2].1 else { continue };
            let (column, (upper, amount)) = (*column, bounds[literal as usize % 2].clone());
            match self.simplex.bound(column, upper, &amount, literal) {
                Err(other) => return Some(self.lemma(vec![(Rational::ONE, literal), (Rational::ONE, other)])),
                Ok(true) => self.imply_weaker(column, upper, &amount, literal),
                Ok(false) => {}
            }
        }
    }

    /// A bound decides the column's other atoms that lie beyond it.
    fn imply_weaker(&mut self, column: usize, upper: bool, amount: &Amount, reason: Lit) {
        for position in 0..self.sums[column].atoms.len() {
            let variable = self.sums[column].atoms[position];
            let (Some(atom), None) = (&self.nodes[variable as usize].1, self.sat.value(2 * variable)) else { continue };
            let clashes = |(other_upper, other): &(bool, Amount)| {
                *other_upper != upper && if upper { other > amount } else { other < amount }
            };
            let Some(side) = atom.bounds.iter().position(clashes) else { continue };
            let impossible = 2 * variable + side as u32;
            let clause = self.implications.get(&(reason, impossible)).copied();
            let clause =
                clause.unwrap_or_else(|| self.lemma(vec![(Rational::ONE, impossible), (Rational::ONE, reason)]));
            self.implications.insert((reason, impossible), clause);
            self.sat.assign(impossible ^ 1, Some(clause));
        }
    }

    fn lemma(&mut self, multiples: Vec<(Rational, Lit)>) -> ClauseId {
        self.add(multiples.iter().map(|(_, literal)| literal ^ 1).collect(), Origin::Farkas(multiples))
    }

    fn learn(&mut self, conflict: ClauseId) {
        let level = self.sat.highest_level(conflict);
        if level == 0 {
            self.contradiction = Some(self.log.refute(&mut self.sat, conflict));
            return;
        }
        self.backtrack(level);
        let (literals, back_to, chain) = self.sat.analyse(conflict);
        let learnt = self.add(literals, Origin::Resolved(chain));
        self.backtrack(back_to);
        self.sat.attach_asserting(learnt);
    }

    /// The refutation, once the formulas that were asserted are found unsatisfiable.
    pub fn refutation(&self) -> Option<Vec<Step>> {
        Some(self.log.write(&self.sat, self.contradiction?, |literal| self.original(literal)))
    }

    fn original(&self, literal: Lit) -> Formula {
        Formula::of(self.nodes[literal as usize / 2].0).negated_if(literal % 2 == 1)
    }
}
