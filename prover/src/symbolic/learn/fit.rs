//! Fits a piecewise-linear function to the values that a policy has at some states.

use super::pieces::{Line, TOLERANCE, find_lines};
use super::tree::{Bits, Tree, grow};
use mpl_cert_format::certificate::Literal;
use mpl_cert_format::number::{Operator, Rational};
use mpl_check::symbolic::terms::{FALSE, Id, TRUE, Terms, not};

/// Past this many features, only single ones are compared with constants.
const MOST_PAIRED: usize = 14;

pub struct Feature {
    pub term: Id,
    pub integer: bool,
}

/// States as their features, each with its outcome if it has one.
#[derive(Clone, Default)]
pub struct Data {
    points: Vec<Vec<f64>>,
    outcomes: Vec<Option<Vec<f64>>>,
    seen: foldhash::HashSet<Vec<u64>>,
}

#[derive(Clone)]
enum Question {
    AtLeast(Line, i64),
    Above(Line, i64),
    Remainder(Line, i64, i64),
}

impl Data {
    pub fn add(&mut self, point: Vec<f64>, outcome: Option<Vec<f64>>) {
        if self.seen.insert(point.iter().map(|value| value.to_bits()).collect()) {
            self.points.push(point);
            self.outcomes.push(outcome);
        }
    }

    pub fn len(&self) -> usize {
        self.points.len()
    }

    pub fn same_values(&self, other: &Data) -> bool {
        self.outcomes == other.outcomes
    }

    /// For each cell of the outcome, linear functions of which one has its value at each point.
    fn lines(&self, width: usize) -> Option<Vec<Vec<Line>>> {
        let known = || {
            self.points.iter().zip(&self.outcomes).filter_map(|(point, outcome)| Some((&point[..], outcome.as_ref()?)))
        };
        (0..width)
            .map(|cell| find_lines(&known().map(|(point, outcome)| (point, outcome[cell])).collect::<Vec<_>>()))
            .collect()
    }

    /// How many linear functions the values take.
    pub fn roughness(&self) -> usize {
        let width = self.outcomes.iter().flatten().next().map_or(0, Vec::len);
        self.lines(width).map_or(1 << 16, |lines| lines.iter().map(Vec::len).sum())
    }

    /// The condition that a state has an outcome, and a term for each cell of that outcome.
    pub fn fit(
        &self,
        features: &[Feature],
        width: usize,
        constants: &[i64],
        terms: &mut Terms,
    ) -> Option<(Literal, Vec<Id>)> {
        let lines = self.lines(width)?;
        let (questions, answers, plain) = self.questions(features, &lines, constants);
        let bits = |holds: &dyn Fn(usize) -> bool| Bits::of((0..self.len()).map(holds));
        // Remainders are used only where they make a tree smaller.
        let tree = |points: &Bits, labels: &[Bits]| {
            let simple = grow(points, labels, &answers[..plain]);
            let periodic =
                simple.as_ref().is_none_or(|tree| tree.leaves() > 3).then(|| grow(points, labels, &answers)).flatten();
            simple.into_iter().chain(periodic).min_by_key(Tree::leaves)
        };
        let known = bits(&|point| self.outcomes[point].is_some());
        let has_outcome = tree(&bits(&|_| true), &[known.clone(), bits(&|point| self.outcomes[point].is_none())])?;
        let domain = if known.count() == 0 { FALSE } else { as_formula(&has_outcome, &questions, features, terms) };
        let mut outcome = Vec::new();
        for (cell, lines) in lines.iter().enumerate() {
            let fits = |line: &Line| {
                bits(&|point| {
                    self.outcomes[point]
                        .as_ref()
                        .is_some_and(|outcome| (line.at(&self.points[point]) - outcome[cell]).abs() < TOLERANCE)
                })
            };
            let leaves: Vec<_> = lines.iter().map(|line| line.term(features, terms)).collect();
            outcome.push(if lines.is_empty() {
                terms.constant(0)
            } else {
                as_term(
                    &tree(&known, &lines.iter().map(fits).collect::<Vec<_>>())?,
                    &questions,
                    &leaves,
                    features,
                    terms,
                )
            });
        }
        Some((domain, outcome))
    }

    /// Questions that tell the points apart, simplest first, with their answers, and how many ask for no remainder.
    fn questions(
        &self,
        features: &[Feature],
        lines: &[Vec<Line>],
        constants: &[i64],
    ) -> (Vec<Question>, Vec<Bits>, usize) {
        let count = features.len();
        let varies = |&feature: &usize| self.points.iter().any(|point| point[feature] != self.points[0][feature]);
        let varying: Vec<_> = (0..count).filter(varies).collect();
        let mut forms: Vec<_> = varying.iter().map(|&feature| Line::of(count, &[(feature, 1.0)])).collect();
        for sign in [-1.0, 1.0].into_iter().filter(|_| varying.len() <= MOST_PAIRED) {
            for (position, &first) in varying.iter().enumerate() {
                forms
                    .extend(varying[..position].iter().map(|&second| Line::of(count, &[(first, 1.0), (second, sign)])));
            }
        }
        let small_forms = forms.len();
        for own in lines {
            for (position, first) in own.iter().enumerate() {
                forms.extend(own[..position].iter().map(|second| first.minus(second)).chain([first.clone()]));
            }
        }
        let mut thresholds = vec![0, 1, -1, 2, -2, 3, -3];
        thresholds.extend(
            constants
                .iter()
                .rev()
                .take(12)
                .flat_map(|&constant| [constant, constant + 1, constant - 1, -constant, 1 - constant]),
        );
        let mut moduli: Vec<_> = (2..=6)
            .chain(
                constants
                    .iter()
                    .flat_map(|&constant| [constant, constant + 1])
                    .filter(|modulus| (7..=13).contains(modulus)),
            )
            .collect();
        moduli.dedup();

        let (mut questions, mut answers, mut seen) = (Vec::new(), Vec::new(), foldhash::HashSet::default());
        let mut ask = |question: Question, answer: Bits| {
            if (1..self.len()).contains(&answer.count()) && seen.insert(answer.clone()) {
                questions.push(question);
                answers.push(answer);
            }
            questions.len()
        };
        let values: Vec<Vec<f64>> =
            forms.iter().map(|form| self.points.iter().map(|point| form.at(point)).collect()).collect();
        let mut plain = 0;
        for &threshold in &thresholds {
            for (form, values) in forms.iter().zip(&values) {
                let edge = threshold as f64;
                plain = ask(
                    Question::AtLeast(form.clone(), threshold),
                    Bits::of(values.iter().map(|&value| value > edge - TOLERANCE)),
                );
                if !form.is_integer(features) {
                    plain = ask(
                        Question::Above(form.clone(), threshold),
                        Bits::of(values.iter().map(|&value| value > edge + TOLERANCE)),
                    );
                }
            }
        }
        for modulus in moduli {
            for (form, values) in forms[..small_forms].iter().zip(&values).filter(|(form, _)| form.is_integer(features))
            {
                let remainders: Vec<_> = values.iter().map(|&value| (value as i64).rem_euclid(modulus)).collect();
                for remainder in 0..modulus {
                    ask(
                        Question::Remainder(form.clone(), modulus, remainder),
                        Bits::of(remainders.iter().map(|&own| own == remainder)),
                    );
                }
            }
        }
        (questions, answers, plain)
    }
}

impl Question {
    fn formula(&self, features: &[Feature], terms: &mut Terms) -> Literal {
        let (Question::AtLeast(form, number) | Question::Above(form, number) | Question::Remainder(form, number, _)) =
            self;
        let (form, number) = (form.term(features, terms), terms.constant(*number));
        match self {
            Question::AtLeast(..) => terms.at_least(form, number),
            Question::Above(..) => not(terms.at_least(number, form)),
            Question::Remainder(_, _, remainder) => {
                let (left, right) =
                    (terms.apply(Operator::Mod, form, number), terms.constant(Rational::from(*remainder)));
                terms.equal(left, right)
            }
        }
    }
}

fn as_term(tree: &Tree, questions: &[Question], leaves: &[Id], features: &[Feature], terms: &mut Terms) -> Id {
    match tree {
        Tree::Leaf(label) => leaves[*label],
        Tree::Ask(question, branches) => {
            let [yes, no] = [0, 1].map(|side| as_term(&branches[side], questions, leaves, features, terms));
            let condition = questions[*question].formula(features, terms);
            terms.select(condition, yes, no)
        }
    }
}

/// That a tree leads to its first label.
fn as_formula(tree: &Tree, questions: &[Question], features: &[Feature], terms: &mut Terms) -> Literal {
    match tree {
        Tree::Leaf(label) => {
            if *label == 0 {
                TRUE
            } else {
                FALSE
            }
        }
        Tree::Ask(question, branches) => {
            let [yes, no] = [0, 1].map(|side| as_formula(&branches[side], questions, features, terms));
            let condition = questions[*question].formula(features, terms);
            let sides = [terms.all([condition, yes]), terms.all([not(condition), no])];
            terms.any(sides)
        }
    }
}
