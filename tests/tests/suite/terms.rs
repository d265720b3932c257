//! Seeded properties of the checker's terms and axioms, on random lists of written terms.

use mpl_cert_format::formulas::{Axiom, Leaf, Term};
use mpl_cert_format::number::{Operator, Rational};
use mpl_cert_format::program::Program;
use mpl_check::symbolic::axioms::clause_of;
use mpl_check::symbolic::evaluator::Evaluator;
use mpl_check::symbolic::terms::{Formula, Id, Linear, Node, Terms};
use mpl_check::symbolic::written::{Values, read};
use mpl_tests::forge::valuation::{Valuation, definitions};
use mpl_tests::random::Dice;
use quickcheck::Gen;

const SEEDS: u64 = 400;
const TYPES: [(&str, &[&str]); 6] = [
    ("real", &["0", "1", "-1", "1/2", "-7/3", "2"]),
    ("real", &["0", "1", "-1/2", "1/3", "5/2"]),
    ("int", &["0", "1", "-1", "2", "-5"]),
    ("nat", &["0", "1", "2", "7"]),
    ("-2..3", &["-2", "-1", "0", "1", "3"]),
    ("bool", &["0", "1"]),
];

fn program() -> Program {
    let cells: String = TYPES.iter().enumerate().map(|(at, (ty, _))| format!("param p{at}: {ty};")).collect();
    let source = format!("agents 1; {cells} prefer 1 by 0; mechanism m {{}} post true;");
    mpl_check::parse(&source, &[], &Default::default()).expect("it parses")
}

fn rational(text: &str) -> Rational {
    text.parse().expect("it is a number")
}

/// The leaves come first.
struct Written {
    terms: Vec<Term>,
    numbers: Vec<usize>,
    formulas: Vec<usize>,
}

impl Written {
    fn random(g: &mut Gen) -> Written {
        let mut terms: Vec<_> = (0..TYPES.len()).map(|cell| Term::Leaf(Leaf::Cell(cell))).collect();
        let (mut numbers, mut formulas) = ((0..terms.len()).collect::<Vec<_>>(), vec![terms.len()]);
        terms.push(Term::NonNegative(g.pick(&numbers)));
        let numeral = |g: &mut Gen| g.pick(&["0", "1", "-1", "2", "-3", "1/2", "-2/3", "4"]).to_owned();
        for _ in 0..24 {
            let (number, formula) = (g.pick(&numbers), g.pick(&formulas));
            let term = match g.below(13) {
                0..4 => Term::Sum(numeral(g), (0..g.below(4)).map(|_| (numeral(g), g.pick(&numbers))).collect()),
                4 => Term::Product(vec![number, g.pick(&numbers)]),
                5 => Term::Reciprocal(number),
                6 => Term::Floor(number),
                7 => Term::If(formula, number, g.pick(&numbers)),
                8 | 9 => Term::NonNegative(number),
                10 => Term::Atom(number),
                11 => Term::Not(formula),
                _ => Term::All((0..g.below(4)).map(|_| g.pick(&formulas)).collect()),
            };
            let is_formula = matches!(term, Term::NonNegative(_) | Term::Atom(_) | Term::Not(_) | Term::All(_));
            if is_formula { &mut formulas } else { &mut numbers }.push(terms.len());
            terms.push(term);
        }
        Written { terms, numbers, formulas }
    }

    fn read(&self, evaluator: &mut Evaluator, roots: &[usize]) -> Values {
        read(evaluator, &self.terms, roots, Evaluator::leaf).expect("it is well-formed")
    }

    fn read_all(&self, evaluator: &mut Evaluator) -> Values {
        self.read(evaluator, &(0..self.terms.len()).collect::<Vec<_>>())
    }

    /// What each term means as it is written, with 0 and 1 for truth values.
    fn meanings(&self, cells: &[Rational]) -> Vec<Rational> {
        let mut values = cells.to_vec();
        for term in &self.terms[cells.len()..] {
            let at = |place: &usize| values[*place].clone();
            values.push(match term {
                Term::Leaf(_) => unreachable!("the leaves come first"),
                Term::Sum(constant, parts) => {
                    parts.iter().fold(rational(constant), |sum, (multiple, part)| sum + rational(multiple) * at(part))
                }
                Term::Product(parts) | Term::All(parts) => parts.iter().map(at).fold(Rational::ONE, |a, b| a * b),
                Term::Root(_) => unreachable!("random terms have no roots"),
                Term::Reciprocal(inner) if at(inner).is_zero() => Rational::ZERO,
                Term::Reciprocal(inner) => Rational::ONE / at(inner),
                Term::Floor(inner) => at(inner).floor().into(),
                Term::If(test, then, otherwise) => at(if at(test).is_one() { then } else { otherwise }),
                Term::NonNegative(inner) | Term::Atom(inner) => u8::from(at(inner) >= Rational::ZERO).into(),
                Term::Not(inner) => Rational::ONE - at(inner),
            });
        }
        values
    }
}

fn random_valuation(g: &mut Gen, evaluator: &Evaluator) -> (Vec<Rational>, Valuation) {
    let cells: Vec<_> = TYPES.iter().map(|(_, values)| rational(g.pick(values))).collect();
    let valuation = Valuation::new(evaluator, |leaf, _| {
        let Leaf::Cell(cell) = leaf else { panic!("{leaf:?} is no cell") };
        cells[cell].clone()
    });
    (cells, valuation)
}

fn for_seeds(mut property: impl FnMut(&mut Gen, &Written, Evaluator)) {
    let program = program();
    for seed in 0..SEEDS {
        let g = &mut Gen::from_size_and_seed(10, seed);
        let written = Written::random(g);
        property(g, &written, Evaluator::new(&program, 0).expect("there is room"));
    }
}

#[test]
fn each_constructor_keeps_the_value_and_gives_a_true_range() {
    for_seeds(|g, written, mut evaluator| {
        let values = written.read_all(&mut evaluator);
        for _ in 0..8 {
            let (cells, valuation) = random_valuation(g, &evaluator);
            for (place, meaning) in written.meanings(&cells).into_iter().enumerate() {
                let value = match values.number(place) {
                    Ok(number) => valuation.number(number),
                    Err(_) => u8::from(valuation.truth(values.formula(place).expect("it is a formula"))).into(),
                };
                assert_eq!(value, meaning, "term {place} of {:?} at {cells:?}", written.terms);
            }
        }
    });
}

/// Memory is counted by what is left in a node, so parts that cancel or repeat may leave no room behind.
#[test]
fn a_node_keeps_no_spare_room() {
    for_seeds(|_, written, mut evaluator| {
        written.read_all(&mut evaluator);
        for node in evaluator.terms.nodes() {
            match node {
                Node::Sum(sum) | Node::Atom(sum) => assert_eq!(sum.parts.capacity(), sum.parts.len()),
                Node::All(parts) => assert_eq!(parts.capacity(), parts.len()),
                _ => {}
            }
        }
    });
}

#[test]
fn a_remainder_is_not_negative_and_below_the_divisor() {
    for_seeds(|g, written, mut evaluator| {
        let values = written.read_all(&mut evaluator);
        let [a, b] = [(); 2].map(|()| values.number(g.pick(&written.numbers)).expect("it is a number"));
        let results = [Operator::Div, Operator::Mod].map(|operator| evaluator.terms.apply(operator, a, b).unwrap());
        let valuation = random_valuation(g, &evaluator).1;
        let [a, b, quotient, rest] = [a, b, results[0], results[1]].map(|term| valuation.number(term));
        let is_small = rest >= Rational::ZERO && (rest < b || rest < -b.clone());
        assert!(b.is_zero() || quotient.is_int() && is_small && a == b * quotient + rest, "{:?}", written.terms);
    });
}

#[test]
fn a_comparison_is_that_of_the_difference_with_zero() {
    for_seeds(|g, written, mut evaluator| {
        let (values, terms) = (written.read_all(&mut evaluator), &mut evaluator.terms);
        for _ in 0..40 {
            let [a, b] = [(); 2].map(|()| values.number(g.pick(&written.numbers)).expect("it is a number"));
            let difference = terms.difference(a, b).unwrap();
            let expected = terms.non_negative(terms.as_linear(difference)).unwrap();
            assert_eq!(terms.at_least(a, b).unwrap(), expected, "{:?}", written.terms);
        }
    });
}

#[test]
fn the_clause_of_each_axiom_is_true() {
    let mut products = 0;
    for_seeds(|g, written, mut evaluator| {
        let values = written.read_all(&mut evaluator);
        let mut clauses = definitions(&mut evaluator.terms);
        for _ in 0..4 {
            let [a, b] = [(); 2].map(|()| values.number(g.pick(&written.numbers)).expect("it is a number"));
            let [f, h] = [(); 2].map(|()| values.formula(g.pick(&written.formulas)).unwrap().negated_if(g.percent(50)));
            products += usize::from(clause_of(&mut evaluator.terms, Axiom::Product(f, h)).is_ok());
            let axioms =
                [Axiom::Part(f, h), Axiom::Whole(f), Axiom::Product(f, h), Axiom::Square(a), Axiom::Scale(a, b)];
            clauses.extend(axioms.into_iter().filter_map(|axiom| clause_of(&mut evaluator.terms, axiom).ok()));
        }
        for _ in 0..6 {
            let (cells, valuation) = random_valuation(g, &evaluator);
            assert!(clauses.iter().all(|clause| valuation.satisfies(clause)), "{:?} at {cells:?}", written.terms);
        }
    });
    assert!(products > 200, "only {products} products");
}

/// Spells normal forms without the numbers of their nodes, which alone may depend on the order of work.
struct Speller<'e, 'p>(&'e Evaluator<'p>);

impl Speller<'_, '_> {
    fn terms(&self) -> &Terms {
        &self.0.terms
    }

    fn set(members: impl Iterator<Item = String>) -> String {
        let mut members: Vec<_> = members.collect();
        members.sort();
        format!("({})", members.join(", "))
    }

    fn sum(&self, Linear { constant, parts }: &Linear) -> String {
        let parts = parts.iter().map(|(part, multiple)| format!("{multiple} {}", self.number(*part)));
        format!("{constant} + {}", Self::set(parts))
    }

    fn number(&self, id: Id) -> String {
        match self.terms().node(id) {
            Node::Unknown(_) => format!("{:?}", mpl_tests::forge::valuation::leaf_of(self.0, id)),
            Node::Sum(linear) => self.sum(linear),
            Node::Product(factors) => format!("product{}", Self::set(factors.iter().map(|&one| self.number(one)))),
            Node::Root(inner) => format!("root({})", self.number(*inner)),
            Node::Reciprocal(inner) => format!("reciprocal({})", self.number(*inner)),
            Node::Floor(inner) => format!("floor({})", self.number(*inner)),
            &Node::If(test, then, otherwise) => {
                let branch = |(test, value)| format!("{} gives {}", self.formula(test), self.number(value));
                Self::set([(test, then), (!test, otherwise)].into_iter().map(branch))
            }
            other => panic!("{other:?} is no number"),
        }
    }

    fn formula(&self, formula: Formula) -> String {
        match (self.terms().as_inequality(formula), self.terms().node(formula.node())) {
            (Some(inequality), _) => {
                format!("{} {} 0", self.sum(&inequality.sum), if inequality.strict { ">" } else { ">=" })
            }
            (None, Node::All(parts)) => {
                format!(
                    "{}{}",
                    if formula.is_negated() { "!" } else { "" },
                    Self::set(parts.iter().map(|&part| self.formula(part)))
                )
            }
            (None, other) => panic!("{other:?} is no formula"),
        }
    }

    fn all(&self, written: &Written, values: &Values) -> Vec<String> {
        let numbers = written.numbers.iter().map(|&place| values.number(place).expect("it is a number"));
        let formulas = written.formulas.iter().map(|&place| values.formula(place).expect("it is a formula"));
        let with_range = |number| format!("{} in {:?}", self.number(number), self.terms().range(number));
        numbers.map(with_range).chain(formulas.map(|formula| self.formula(formula))).collect()
    }
}

#[test]
fn normal_forms_do_not_depend_on_the_order_of_work() {
    for_seeds(|g, written, mut in_order| {
        let mut shuffled = Evaluator::new(in_order.program, 0).expect("there is room");
        for _ in 0..written.terms.len() {
            written.read(&mut shuffled, &[g.below(written.terms.len())]);
        }
        let (first, second) = (written.read_all(&mut in_order), written.read_all(&mut shuffled));
        assert_eq!(Speller(&in_order).all(written, &first), Speller(&shuffled).all(written, &second));

        // Within one store, what is spelt alike is one node.
        let mut spelt = std::collections::BTreeSet::new();
        for (id, node) in (0..).zip(shuffled.terms.nodes()) {
            let speller = Speller(&shuffled);
            let spellings = match node {
                Node::Atom(_) | Node::All(_) => {
                    [Formula::of(id), !Formula::of(id)].map(|one| speller.formula(one)).into()
                }
                _ => vec![speller.number(id)],
            };
            spellings.into_iter().for_each(|one| assert!(spelt.insert(one), "{node:?} in {:?}", written.terms));
        }
    });
}
