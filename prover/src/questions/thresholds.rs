//! Says a condition as textbooks do: as a bound on a discount factor or a probability.

use crate::engines::symbolic::task::Task;
use crate::messages::notation::printer::{Binding, Printer};
use crate::simplify::shortening::text;
use crate::smt::polynomials::polynomial::Polynomial;
use crate::smt::terms::{Formula, Id, Node, TRUE};

/// The text of a condition. In a game with totals, each of its comparisons is solved for a fraction, if it can be.
pub fn with_thresholds(task: &mut Task, condition: Formula) -> String {
    let (mut thresholds, mut others) = (Vec::new(), task.smt.conjuncts(&condition).to_vec());
    if task.program.has_totals {
        others.retain(|&comparison| threshold(task, comparison).map(|found| thresholds.push(found)).is_none());
    }
    if thresholds.is_empty() {
        return text(task, condition);
    }
    let rest = task.smt.all(others);
    let has_alternatives = rest.is_negated() && matches!(task.smt.node(rest.node()), Node::All(_));
    thresholds.extend(
        (rest != TRUE).then(|| text(task, rest)).map(|rest| if has_alternatives { format!("({rest})") } else { rest }),
    );
    thresholds.join(" && ")
}

fn threshold(task: &mut Task, comparison: Formula) -> Option<String> {
    let inequality = task.smt.as_inequality(comparison)?;
    let polynomial = Polynomial::of_sum(&task.smt, &inequality.sum);
    let real = &task.program.variables[task.outcome_cells.first()?.variable].ty;
    for fraction in polynomial.variables() {
        let [rest, slope] = &polynomial.coefficients(fraction)[..] else { continue };
        if slope.as_constant().is_some() || !is_a_fraction(task, fraction) {
            continue;
        }
        for (sign, relation) in [(1, '>'), (-1, '<')] {
            let (top, bottom) = (rest.scaled(&(-sign).into()), slope.scaled(&sign.into()));
            let is_positive = bottom.positive(&mut task.smt, true);
            if task.smt.decide(is_positive).ok()? == TRUE {
                let [top, bottom] = [top, bottom].map(|side| side.term(&mut task.smt));
                let mut printer = Printer::new(&mut task.smt).for_a_claim();
                let [name, top, bottom] =
                    [fraction, top, bottom].map(|term| printer.value(term, real).within(Binding::Atom));
                return Some(format!("{name} {relation}{} {top} / {bottom}", if inequality.strict { "" } else { "=" }));
            }
        }
    }
    None
}

/// Whether it is a real parameter that lies between 0 and 1.
fn is_a_fraction(task: &mut Task, variable: Id) -> bool {
    let smt = &mut task.smt;
    let (zero, one) = (smt.constant(0), smt.constant(1));
    let bounds = [smt.at_least(variable, zero), smt.at_least(one, variable)];
    let is_between = smt.all(bounds);
    matches!(smt.node(variable), Node::Unknown(_))
        && !smt.range(variable).integer
        && matches!(smt.decide(is_between), Ok(TRUE))
}
