//! Builds terms for arbitrary parameters with the checker's symbolic evaluator, and works them out at given values.

use mpl_cert_format::formulas::Leaf;
use mpl_cert_format::program::{Action, Program};
use mpl_check::failure::Checked;
use mpl_check::symbolic::axioms::Clause;
use mpl_check::symbolic::evaluator::{Evaluator, State};
use mpl_check::symbolic::terms::Formula;
use mpl_tests::forge::valuation::{Valuation, definitions};

const ROUNDS: usize = 12;

/// The first claim's formula after a run of the mechanism. A `choose` only has its movers and menus worked out.
pub struct Run<'p> {
    evaluator: Evaluator<'p>,
    clauses: Vec<Clause>,
    holds: Formula,
    defined: Formula,
    ends: Formula,
}

impl<'p> Run<'p> {
    pub fn new(program: &'p Program) -> Checked<Self> {
        let (mut evaluator, mut state) = (Evaluator::new(program, 0)?, State::new());
        evaluator.rounds = (0..program.statements.len()).map(|statement| (statement, ROUNDS)).collect();
        let Some(Action::Block(parts)) = program.statements.last().map(|last| &last.action) else { panic!("no block") };
        let (mut defined, mut ends) = (Vec::new(), Vec::new());
        for &part in parts {
            if let Action::Choose(moves) = &program.statements[part].action {
                let movers = evaluator.movers(&state, moves)?;
                let profile = evaluator.arbitrary_profile(&movers.value)?;
                defined.extend([movers.defined, evaluator.in_menus(&state, &movers.value, &profile)?.defined]);
            } else {
                let run = evaluator.run(&mut state, part)?;
                defined.push(run.defined);
                ends.push(run.ends);
            }
        }
        let truth = evaluator.truth(&state, &program.claims[0].formula)?;
        defined.push(truth.defined);
        let (defined, ends) = (evaluator.terms.all(defined)?, evaluator.terms.all(ends)?);
        Ok(Run { clauses: definitions(&mut evaluator.terms), evaluator, holds: truth.value, defined, ends })
    }

    /// The truth of the formula, or `None` for a fault. It asserts that every range and every clause is true.
    pub fn at(&self, parameters: &[&str]) -> Option<bool> {
        let valuation = Valuation::new(&self.evaluator, |leaf, range| {
            let given = if let Leaf::Cell(cell) = leaf { parameters.get(cell) } else { None };
            let given = given.map(|text| text.parse().expect("a number"));
            given.or(range.low.clone()).unwrap_or_default()
        });
        for clause in &self.clauses {
            assert!(valuation.satisfies(clause), "the clause {clause:?} is false");
        }
        assert!(valuation.truth(self.ends) || !valuation.truth(self.defined), "a loop needs more rounds");
        valuation.truth(self.defined).then(|| valuation.truth(self.holds))
    }
}
