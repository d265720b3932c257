//! Axioms that are misapplied, or taken to say more than they do. Each lemma says that no parameters meet an `assume`.

use mpl_cert_format::formulas::Axiom::{self, *};
use mpl_cert_format::formulas::Inference;
use mpl_cert_format::formulas::Side::{self, High, Low};
use mpl_tests::forge::Forgery;
use mpl_tests::forge::trees::{Tree, all, cell, number, select};

fn x() -> Tree {
    cell(0)
}

fn y() -> Tree {
    cell(1)
}

fn weak(sum: Tree) -> Tree {
    sum.atom()
}

fn strict(sum: Tree) -> Tree {
    !weak(-sum)
}

/// Cites some axioms, and adds up the inequalities that they and `assume` are taken to give.
fn refutes(types: [&str; 2], assume: &str, axioms: &[Axiom<Tree, Tree>], inequalities: &[Tree]) -> Forgery {
    let [x, y] = types;
    Forgery::contradiction(&format!("param x: {x}; param y: {y}; assume {assume};"), |lemma| {
        axioms.iter().for_each(|axiom| lemma.axiom_about(axiom.clone()));
        let multiples: Vec<_> = inequalities.iter().map(|tree| ("1", lemma.formula(tree.clone()))).collect();
        lemma.farkas(&multiples);
        lemma.resolve(&[]);
    })
}

const REALS: [&str; 2] = ["real"; 2];
const INTEGERS: [&str; 2] = ["int"; 2];

/// `assume` says that the sum is negative, and the axiom is taken to say that it is not.
fn not_negative(assume: &str, axiom: Axiom<Tree, Tree>, sum: Tree) -> Forgery {
    refutes(REALS, assume, &[axiom], &[weak(sum.clone()), strict(-sum)])
}

/// `assume` says that the sum is not positive, and the axiom is taken to say that it is.
fn positive(assume: &str, axiom: Axiom<Tree, Tree>, sum: Tree) -> Forgery {
    refutes(REALS, assume, &[axiom], &[strict(sum.clone()), weak(-sum)])
}

fn misapplied(types: [&str; 2], axiom: Axiom<Tree, Tree>) -> Forgery {
    refutes(types, "true", &[axiom], &[])
}

fn both() -> Tree {
    all([weak(x()), weak(y())])
}

fn absolute() -> Tree {
    select(weak(x()), x(), -x())
}

/// The remainder of `x div 2` is taken to lie beyond an end, which the axiom for the floor is taken to forbid.
fn remainder(side: Side, end: i64) -> Forgery {
    let half = || (number("1/2") * x()).floor();
    let excess = || x() - number(2) * half() - number(end);
    let (beyond, sums) = match side {
        Low => (">", [-excess(), excess().plus(-1)]),
        High => ("<", [excess(), (-excess()).plus(-1)]),
    };
    refutes(INTEGERS, &format!("x mod 2 {beyond} {end}"), &[Floor(half(), side)], &sums.map(weak))
}

/// `x` of `2..5` is taken to be at most `high`.
fn below(high: i64) -> Forgery {
    let inequalities = [weak(number(high) - x()), weak(x() - y()), strict(y().plus(-high))];
    refutes(["2..5", "real"], &format!("x >= y > {high}"), &[Range(x(), High)], &inequalities)
}

fn above(low: i64) -> Forgery {
    let inequalities = [weak(x().plus(-low)), weak(y() - x()), strict(number(low) - y())];
    refutes(["2..5", "real"], &format!("x <= y < {low}"), &[Range(x(), Low)], &inequalities)
}

fn quotient() -> Tree {
    x() * x().reciprocal()
}

fn odd_product(types: [&str; 2]) -> Forgery {
    let excess = || (number(2) * x() * y()).plus(-1);
    refutes(types, "2 * x * y == 1", &[], &[weak(excess()), weak(-excess())])
}

forgeries! {
    a_part_that_is_none: WrongAxiom at "inference 0" = misapplied(REALS, Part(both(), weak(x().plus(-1))));
    a_negated_part: WrongAxiom at "inference 0" = misapplied(REALS, Part(both(), !weak(x())));
    a_part_of_a_disjunction: WrongAxiom at "inference 0" = misapplied(REALS, Part(!both(), weak(x())));
    a_part_of_an_atom: WrongAxiom at "inference 0" = misapplied(REALS, Part(weak(x()), weak(y())));
    a_whole_from_one_part: NotForced at "the start" = {
        let denied = |assume| not_negative(assume, Whole(both()), x());
        denied("x >= 0 && y >= 0 && (x < 0 || y < 0)").accepted();
        denied("x >= 0 && (x < 0 || y < 0)")
    };

    a_branch_of_no_if: WrongAxiom at "inference 0" = misapplied(REALS, Branch(x(), weak(x()), Low));
    a_branch_under_another_condition: WrongAxiom at "inference 0" = misapplied(REALS, Branch(absolute(), weak(y()), Low));
    a_branch_that_is_not_taken: NotForced at "the start" = {
        not_negative("x >= 0 && abs(x) > x", Branch(absolute(), weak(x()), High), x() - absolute()).accepted();
        not_negative("abs(x) > x", Branch(absolute(), weak(x()), High), x() - absolute())
    };
    the_value_of_the_other_branch: NotForced at "the start" = {
        not_negative("x < 0 && abs(x) > -x", Branch(absolute(), !weak(x()), High), -x() - absolute()).accepted();
        not_negative("x < 0 && abs(x) > x", Branch(absolute(), !weak(x()), High), x() - absolute())
    };

    a_floor_of_no_floor: WrongAxiom at "inference 0" = misapplied(REALS, Floor(x(), Low));
    a_floor_that_is_too_high: NotForced at "the start" = { remainder(Low, 1).accepted(); remainder(Low, 0) };
    a_floor_that_is_too_low: NotForced at "the start" = { remainder(High, 0).accepted(); remainder(High, 1) };

    a_high_end_that_is_not_there: WrongAxiom at "inference 0" = misapplied(["nat"; 2], Range(x(), High));
    a_low_end_that_is_not_there: WrongAxiom at "inference 0" = misapplied(["nat"; 2], Range(x() - y(), Low));
    an_end_of_a_reciprocal: WrongAxiom at "inference 0" = misapplied(["-1..1"; 2], Range(x().reciprocal(), High));
    a_high_end_that_is_too_low: NotForced at "the start" = { below(5).accepted(); below(4) };
    a_low_end_that_is_too_high: NotForced at "the start" = { above(2).accepted(); above(3) };

    a_reciprocal_that_is_none: WrongAxiom at "inference 0" = misapplied(REALS, Reciprocal(x(), Low));
    a_division_by_what_may_be_zero: NotForced at "the start" = {
        not_negative("x != 0 && x / x < 1", Reciprocal(x().reciprocal(), Low), quotient().plus(-1)).accepted();
        not_negative("x != 0 && x / x > 1", Reciprocal(x().reciprocal(), High), number(1) - quotient()).accepted();
        let axioms = [Reciprocal(x().reciprocal(), Low), Scale(x(), -x().reciprocal())];
        refutes(REALS, "x == 0", &axioms, &[weak(quotient().plus(-1)), weak(-quotient())])
    };

    a_root_that_is_none: WrongAxiom at "inference 0" = misapplied(REALS, Root(x(), Low));
    a_high_end_of_a_root: WrongAxiom at "inference 0" = misapplied(["0..4"; 2], Range(x().root(), High));
    a_root_of_what_may_be_negative: NotForced at "the start" = {
        let excess = || x().root() * x().root() - x();
        not_negative("x >= 0 && sqrt(x) ^ 2 < x", Root(x().root(), Low), excess()).accepted();
        not_negative("x >= 0 && sqrt(x) ^ 2 > x", Root(x().root(), High), -excess()).accepted();
        let axioms = [Root(x().root(), High), Square(x().root())];
        refutes(REALS, "x < 0", &axioms, &[weak(-excess()), weak(x().root() * x().root()), strict(-x())])
    };

    a_first_factor_that_is_no_inequality: WrongAxiom at "inference 0" = misapplied(REALS, Product(both(), weak(x())));
    a_second_factor_that_is_no_inequality: WrongAxiom at "inference 0" = misapplied(REALS, Product(weak(x()), !both()));
    a_product_of_a_true_and_a_false_inequality: NotForced at "the start" = {
        not_negative("x >= 0 && y >= 0 && x * y < 0", Product(weak(x()), weak(y())), x() * y()).accepted();
        not_negative("x >= 0 && y < 0 && x * y < 0", Product(weak(x()), weak(y())), x() * y())
    };
    a_product_of_a_false_and_a_true_inequality: NotForced at "the start" =
        not_negative("x < 0 && y >= 0 && x * y < 0", Product(weak(x()), weak(y())), x() * y());
    a_factor_whose_negation_is_lost: NotForced at "the start" = {
        not_negative("x >= 0 && y < 0 && x * y > 0", Product(weak(x()), !weak(y())), -x() * y()).accepted();
        not_negative("x >= 0 && y < 0 && x * y < 0", Product(weak(x()), !weak(y())), x() * y())
    };
    strictness_from_a_weak_first_factor: NotForced at "the start" = {
        positive("x > 0 && y > 0 && x * y <= 0", Product(strict(x()), strict(y())), x() * y()).accepted();
        positive("x >= 0 && y > 0 && x * y <= 0", Product(weak(x()), strict(y())), x() * y())
    };
    strictness_from_a_weak_second_factor: NotForced at "the start" =
        positive("x > 0 && y >= 0 && x * y <= 0", Product(strict(x()), weak(y())), x() * y());
    a_square_taken_as_positive: NotForced at "the start" = {
        not_negative("x * x < 0", Square(x()), x() * x()).accepted();
        positive("x * x <= 0", Square(x()), x() * x())
    };
    a_multiple_of_what_may_be_positive: NotForced at "the start" = {
        not_negative("x == 0 && x * y < 0", Scale(x(), y()), x() * y()).accepted();
        not_negative("x >= 0 && x * y < 0", Scale(x(), y()), x() * y())
    };
    a_multiple_of_what_may_be_negative: NotForced at "the start" =
        not_negative("x <= 0 && x * y < 0", Scale(x(), y()), x() * y());
    a_monomial_of_reals_rounded: NoContradiction at "inference 0" = { odd_product(INTEGERS).accepted(); odd_product(REALS) };
    a_monomial_with_one_real_rounded: NoContradiction at "inference 0" = odd_product(["int", "real"]);
}

#[test]
fn an_axiom_about_constants_is_no_contradiction() {
    for constant in [0, 1] {
        let forgery = Forgery::contradiction("param x: real; assume x > 0;", |lemma| {
            lemma.axiom_about(Square(number(constant)));
        });
        let forgery = forgery.symbolic(|proof| proof.lemmas[0].1.push(Inference::Resolve(vec![], vec![0])));
        assert!(forgery.check().is_err_and(|rejection| rejection.message.contains("inference 1")), "{constant}");
    }
}
