//! The derivation as a proof outline: the program, with its predicates between the lines and each rule named.

use super::cuts::{cuts_in_order, excerpt};
use crate::engines::tables::plan::Plan;
use mpl_cert_format::certificate::{Derivation, Predicate, Rule};
use mpl_cert_format::program::{Action, Expr, Program};

const MOST_LINES: usize = 400;

pub struct Line {
    pub depth: usize,
    pub text: String,
    /// For a line of the program, the rule and the step; a predicate has none.
    pub rule: Option<String>,
}

struct Outline<'o> {
    program: &'o Program,
    source: &'o str,
    derivation: &'o Derivation,
    names: foldhash::HashMap<usize, String>,
    defined: foldhash::HashSet<usize>,
    lines: Vec<Line>,
}

/// The names of cuts start with `letter`.
pub fn lines(plan: &Plan, source: &str, letter: char) -> Vec<Line> {
    let (program, derivation) = (plan.program, &plan.game.derivation);
    let names =
        cuts_in_order(plan).into_iter().zip(1..).map(|(cut, number)| (cut, format!("{letter}{number}"))).collect();
    let mut outline = Outline { program, source, derivation, names, defined: Default::default(), lines: Vec::new() };
    let last = derivation.steps.len() - 1;
    outline.code(0, format!("mechanism {} {{", program.name), Some(last));
    outline.block(last, 1);
    outline.code(0, "}".into(), None);
    if outline.lines.len() > MOST_LINES {
        outline.lines.truncate(MOST_LINES);
        outline.code(0, format!("... the derivation goes on; it has {} steps in all", last + 1), None);
    }
    outline.lines
}

impl Outline<'_> {
    fn name(&self, predicate: usize) -> String {
        match self.derivation.predicates[predicate] {
            Predicate::Post => "post".into(),
            Predicate::Cut(cut) => self.names[&cut].clone(),
            _ => format!("P{predicate}"),
        }
    }

    fn text(&self, expr: &Expr) -> String {
        excerpt(self.source, expr.span)
    }

    /// A predicate is defined where it first stands.
    fn predicate(&mut self, depth: usize, predicate: usize) {
        let definition = match &self.derivation.predicates[predicate] {
            _ if !self.defined.insert(predicate) => String::new(),
            Predicate::Post | Predicate::Cut(_) => String::new(),
            Predicate::After(statement, next) => match &self.program.statements[*statement].action {
                Action::Assign(place, value) => {
                    format!(" = {}[{} := {}]", self.name(*next), excerpt(self.source, place.span), self.text(value))
                }
                _ => format!(" = {} after the next statement", self.name(*next)),
            },
            Predicate::Split(statement, next) => {
                let conditions = self.program.statements[*statement].action.conditions();
                let arms =
                    conditions.iter().zip(next).take(8).map(|(condition, &next)| {
                        format!("if {} then {} else ", self.text(condition), self.name(next))
                    });
                format!(
                    " = {}{}",
                    arms.collect::<String>(),
                    if conditions.len() > 8 { "...".into() } else { self.name(next[conditions.len()]) }
                )
            }
        };
        self.lines.push(Line { depth, text: format!("{{ {}{definition} }}", self.name(predicate)), rule: None });
    }

    fn code(&mut self, depth: usize, text: String, step: Option<usize>) {
        let rule = step.map_or(String::new(), |step| {
            format!("{:?}, step {step}", self.derivation.steps[step].rule).to_lowercase()
        });
        self.lines.push(Line { depth, text, rule: Some(rule) });
    }

    /// A step with its pre- and postcondition.
    fn block(&mut self, step: usize, depth: usize) {
        self.predicate(depth, self.derivation.steps[step].pre);
        self.body(step, depth);
    }

    /// A step, whose precondition has just been shown, and its postcondition.
    fn body(&mut self, mut number: usize, depth: usize) {
        while self.derivation.steps[number].rule == Rule::Consequence && self.lines.len() <= MOST_LINES {
            self.code(depth, "implies".into(), Some(number));
            number = self.derivation.steps[number].premises[0];
            self.predicate(depth, self.derivation.steps[number].pre);
        }
        let step = &self.derivation.steps[number];
        let statement = &self.program.statements[step.statement];
        match step.rule {
            _ if self.lines.len() > MOST_LINES => return,
            Rule::Composition => return step.premises.iter().for_each(|&premise| self.body(premise, depth)),
            Rule::If | Rule::While => {
                let (conditions, word) =
                    (statement.action.conditions(), if step.rule == Rule::If { "if" } else { "while" });
                for (branch, &premise) in step.premises.iter().enumerate() {
                    match conditions.get(branch) {
                        Some(first) if branch == 0 => {
                            self.code(depth, format!("{word} {} {{", self.text(first)), Some(number))
                        }
                        Some(later) => self.code(depth, format!("}} else if {} {{", self.text(later)), None),
                        None if self.derivation.steps[premise].premises.is_empty() => continue,
                        None => self.code(depth, "} else {".into(), None),
                    }
                    self.block(premise, depth + 1);
                }
                self.code(depth, "}".into(), None);
            }
            _ => self.code(depth, excerpt(self.source, statement.span), Some(number)),
        }
        self.predicate(depth, step.post);
    }
}
