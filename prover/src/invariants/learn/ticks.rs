//! A clock that moves in steps cannot stop at every value, so what matters is a parameter's nearest tick.
//! Where a claim divides by a parameter, what matters is a counter's remainder.

use super::pieces::TOLERANCE;
use super::pieces::approximate;
use crate::game::survey::{divisors_in_claims, steps};
use crate::smt::terms::{Id, Terms};
use crate::tuning;
use mpl_cert_format::number::{Operator, Rational};
use mpl_cert_format::program::{Kind, Node, Program, Role};

/// A further feature, of two others.
#[derive(Clone)]
pub struct Tick {
    pub clock: usize,
    parameter: usize,
    rule: Rule,
}

#[derive(Clone)]
enum Rule {
    /// The last value that the clock shows, going by this step, before it passes the parameter.
    Before(Rational),
    /// The remainder by the parameter plus this: of the clock, or of its distance to another feature.
    Remainder(Rational, Option<usize>),
}

impl Tick {
    /// `features` are the numbers of cells.
    pub fn all(program: &Program, features: &[usize]) -> Vec<Tick> {
        let (mut ticks, cells) = (Vec::new(), || features.iter().map(|&number| &program.cells[number]).enumerate());
        for (slot, shift) in divisors_in_claims(program) {
            let Some((parameter, _)) = cells().find(|(_, cell)| cell.slot == slot) else { continue };
            let counters = cells().filter(|(_, cell)| {
                cell.role == Role::Var && cell.domain.kind == Kind::Int && cell.domain.high.is_none()
            });
            let ends = cells()
                .filter(|&(end, cell)| cell.role == Role::Param && cell.domain.kind == Kind::Int && end != parameter);
            let ends: Vec<_> = ends.map(|(end, _)| Some(end)).collect();
            for (clock, cell) in counters {
                let counts_up = program.variables[cell.variable]
                    .start
                    .as_ref()
                    .is_some_and(|start| matches!(start.node, Node::Number(_)));
                let ends = if counts_up { &ends[..] } else { &[None] };
                ticks.extend(ends.iter().map(|&end| Tick {
                    clock,
                    parameter,
                    rule: Rule::Remainder(shift.clone(), end),
                }));
            }
        }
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
                ticks.extend(steps.into_iter().map(|step| Tick { clock, parameter, rule: Rule::Before(step) }));
            }
        }
        ticks.truncate(tuning::MOST_TICKS);
        ticks
    }

    pub fn at(&self, point: &[f64]) -> f64 {
        let (clock, parameter) = (point[self.clock], point[self.parameter]);
        match &self.rule {
            Rule::Before(step) => {
                clock + approximate(step) * ((parameter - clock) / approximate(step) + TOLERANCE).floor()
            }
            Rule::Remainder(shift, _) if parameter + approximate(shift) == 0.0 => clock,
            Rule::Remainder(shift, end) => {
                end.map_or(clock, |end| point[end] - clock).rem_euclid(parameter + approximate(shift))
            }
        }
    }

    pub fn term(&self, features: &[Id], terms: &mut Terms) -> Id {
        let (clock, parameter) = (features[self.clock], features[self.parameter]);
        match &self.rule {
            Rule::Before(step) => {
                let steps =
                    terms.sum(Rational::ZERO, [(parameter, Rational::ONE / step), (clock, Rational::NEG_ONE / step)]);
                let steps = terms.floor(steps);
                terms.sum(Rational::ZERO, [(clock, Rational::ONE), (steps, step.clone())])
            }
            Rule::Remainder(shift, end) => {
                let distance = end.map_or(clock, |end| terms.difference(features[end], clock));
                let divisor = terms.sum(shift.clone(), [(parameter, Rational::ONE)]);
                terms.apply(Operator::Mod, distance, divisor)
            }
        }
    }
}
