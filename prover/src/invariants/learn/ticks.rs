//! A clock that moves in steps cannot stop at every value, so what matters is a parameter's nearest tick.

use super::pieces::TOLERANCE;
use super::pieces::approximate;
use crate::game::survey::steps;
use crate::smt::terms::{Id, Terms};
use crate::tuning;
use mpl_cert_format::number::{Operator, Rational};
use mpl_cert_format::program::{Kind, Program, Role};

/// A further feature: the last value that a clock shows, going by `step`, before it passes a parameter.
#[derive(Clone)]
pub struct Tick {
    pub clock: usize,
    parameter: usize,
    step: Rational,
}

impl Tick {
    /// `features` are the numbers of cells.
    pub fn all(program: &Program, features: &[usize]) -> Vec<Tick> {
        let (mut ticks, cells) = (Vec::new(), || features.iter().map(|&number| &program.cells[number]).enumerate());
        for (slot, step) in steps(program) {
            let Some((clock, clock_cell)) = cells().find(|(_, cell)| cell.slot == slot) else { continue };
            for (parameter, cell) in
                cells().filter(|(_, cell)| cell.role == Role::Param && cell.domain.kind != Kind::Bool)
            {
                let steps = match (cell.domain.kind.max(clock_cell.domain.kind), step.is_one()) {
                    (Kind::Real, _) => vec![step.clone(), -step.clone()],
                    // Among integers, the tick on the other side is a constant away.
                    (_, false) => vec![step.clone()],
                    (_, true) => Vec::new(),
                };
                ticks.extend(steps.into_iter().map(|step| Tick { clock, parameter, step }));
            }
        }
        ticks.truncate(tuning::MOST_TICKS);
        ticks
    }

    pub fn at(&self, point: &[f64]) -> f64 {
        let step = approximate(&self.step);
        point[self.clock] + step * ((point[self.parameter] - point[self.clock]) / step + TOLERANCE).floor()
    }

    pub fn term(&self, features: &[Id], terms: &mut Terms) -> Id {
        let distance = terms.apply(Operator::Subtract, features[self.parameter], features[self.clock]);
        let steps = terms.sum(Rational::ZERO, [(distance, Rational::ONE / &self.step)]);
        let steps = terms.floor(steps);
        terms.sum(Rational::ZERO, [(features[self.clock], Rational::ONE), (steps, self.step.clone())])
    }
}
