//! Lemmas that the arithmetic kernel must refuse. Each says that no parameters meet an `assume`.

use mpl_cert_format::formulas::{Axiom, Inference, Leaf, Side, Term};
use mpl_check::failure::Condition;
use mpl_tests::forge::trees::{Tree, cell, never};
use mpl_tests::forge::{Forgery, Lemma};

/// Adds multiples of `x >= low` and of `x <= high` or, if `strict`, of `x < high`.
fn between(ty: &str, low: i64, high: i64, strict: bool, multipliers: [&str; 2]) -> Forgery {
    let assume = format!("param x: {ty}; assume {low} <= x {} {high};", if strict { "<" } else { "<=" });
    Forgery::contradiction(&assume, |lemma| {
        let above = lemma.atom(&[1], -low);
        let below = if strict { !lemma.atom(&[1], -high) } else { lemma.atom(&[-1], high) };
        lemma.farkas(&[(multipliers[0], above), (multipliers[1], below)]);
        lemma.resolve(&[]);
    })
}

/// There is no integer between 0 and 1.
fn gap(ty: &str) -> Forgery {
    Forgery::contradiction(&format!("param x, y: {ty}; assume 0 < y <= x < 1;"), |lemma| {
        let inequalities = [!lemma.atom(&[0, -1], 0), lemma.atom(&[1, -1], 0), !lemma.atom(&[1], -1)];
        lemma.farkas(&inequalities.map(|literal| ("1", literal)));
        lemma.resolve(&[]);
    })
}

/// `x == y` and `x + y == 1` meet only at one half, which takes a branch on `x >= 1` to see.
fn half(ty: &str, branches: &[bool]) -> Forgery {
    Forgery::contradiction(&format!("param x, y: {ty}; assume x == y && x + y == 1;"), |lemma| {
        let branch = lemma.atom(&[1], -1);
        for &high in branches {
            let (side, sign) = if high { (branch, -1) } else { (!branch, 1) };
            let (equal, total) = (lemma.atom(&[sign, -sign], 0), lemma.atom(&[sign, sign], -sign));
            lemma.farkas(&[("2", side), ("1", equal), ("1", total)]);
        }
        lemma.resolve(&[]);
    })
}

/// Edits the honest refutation of `2 <= x <= 1`, which ends in a resolution.
fn edited(edit: impl Fn(&mut Lemma)) -> Forgery {
    let write = |edit: &dyn Fn(&mut Lemma)| {
        Forgery::contradiction("param x: real; assume 2 <= x <= 1;", |lemma| {
            let (above, below) = (lemma.atom(&[1], -2), lemma.atom(&[-1], 1));
            lemma.farkas(&[("1", above), ("1", below)]);
            lemma.resolve(&[]);
            edit(lemma);
        })
    };
    write(&|_| {}).accepted();
    write(&edit)
}

fn with_cited(edit: impl Fn(&mut Vec<usize>, usize)) -> Forgery {
    edited(|lemma| {
        let own = lemma.inferences.len() - 1;
        let Some(Inference::Resolve(_, cited)) = lemma.inferences.last_mut() else { panic!("no resolution") };
        edit(cited, own);
    })
}

/// The honest lemma, with a term that nothing cites. Term 0 is a number, and term 2 is a formula.
fn with_term(term: Term) -> Forgery {
    edited(|lemma| {
        assert!(matches!(lemma.terms[..3], [Term::Leaf(_), Term::Sum(..), Term::Atom(_)]));
        lemma.terms.push(term.clone());
    })
}

fn only(inference: Inference) -> Forgery {
    edited(|lemma| lemma.inferences = vec![inference.clone()])
}

fn given(fact: Tree) -> Forgery {
    Forgery::contradiction("param x: real; assume x >= 2;", |lemma| {
        let fact = lemma.formula(fact);
        lemma.given(fact);
    })
}

/// Takes the first side of a disjunction for forced, and refutes just that.
fn guessed() -> Forgery {
    Forgery::contradiction("param x: real; assume x <= 1 || x >= 5; assume x >= 2;", |lemma| {
        let (above, below) = (lemma.atom(&[1], -2), lemma.atom(&[-1], 1));
        lemma.farkas(&[("1", above), ("1", below)]);
        lemma.resolve_guessing(below);
    })
}

const ONES: [&str; 2] = ["1", "1"];

forgeries! {
    multipliers_of_the_wrong_sign: MultiplierNotPositive at "inference 0" = between("real", 1, 2, false, ["-1", "-1"]);
    a_strict_inequality_times_zero: MultiplierNotPositive at "inference 0" = between("real", 1, 2, true, ["0", "0"]);
    a_multiplier_that_is_no_number: Malformed at "inference 0" = between("real", 2, 1, false, ["1", "1.0"]);
    a_sum_that_is_true: NoContradiction at "inference 0" = between("real", 1, 2, false, ONES);
    a_sum_with_a_variable_left: NoContradiction at "inference 0" = between("real", 2, 3, false, ["2", "1"]);
    a_sum_of_nothing: NoContradiction at "inference 0" = Forgery::contradiction("", |lemma| lemma.farkas(&[]));
    a_weak_inequality_taken_as_strict: NoContradiction at "inference 0" = between("real", 1, 1, false, ONES);
    a_negation_over_integers_taken_as_strict_twice: NoContradiction at "inference 0" = between("int", 1, 2, true, ONES);
    a_strict_inequality_rounded_over_reals: NoContradiction at "inference 0" = gap("real");
    a_branch_rounded_over_reals: NoContradiction at "inference 1" = half("real", &[true, false]);
    an_atom_with_one_real_rounded: NoContradiction at "inference 0" =
        Forgery::contradiction("param x: int; param y: real; assume 1 <= 2 * x + 2 * y <= 1;", |lemma| {
            let (above, below) = (lemma.atom(&[2, 2], -1), lemma.atom(&[-2, -2], 1));
            lemma.farkas(&[("1", above), ("1", below)]);
            lemma.resolve(&[]);
        });
    a_multiple_of_a_number: WrongSort at "inference 0" = only(Inference::Farkas(vec![("1".into(), 0)]));
    a_multiple_of_no_term: Dangling at "inference 0" = only(Inference::Farkas(vec![("1".into(), 999)]));

    an_atom_about_a_later_term: NotEarlier at "claim c" = with_term(Term::Atom(999));
    a_leaf_of_no_cell: Dangling at "term" = with_term(Term::Leaf(Leaf::Reply(0, 1)));
    a_start_of_no_cell: Dangling at "term" = with_term(Term::Leaf(Leaf::Start(1)));
    a_padded_multiple: Malformed at "term" = with_term(Term::Sum("0".into(), vec![("2/4".into(), 0)]));
    an_atom_about_a_formula: WrongSort at "term" = with_term(Term::Atom(2));
    a_sum_with_a_padded_constant: Malformed at "term" = with_term(Term::Sum("01".into(), vec![]));

    a_missing_upper_branch: NotForced at "the start" = half("int", &[false]);
    a_missing_lower_branch: NotForced at "the start" = half("int", &[true]);
    one_side_of_a_disjunction: NotForced at "the start" =
        Forgery::contradiction("param x: real; assume x >= 2 && (x <= 1 || x >= 5);", |lemma| {
            let (above, below) = (lemma.atom(&[1], -2), lemma.atom(&[-1], 1));
            lemma.farkas(&[("1", above), ("1", below)]);
            lemma.resolve(&[]);
        });
    a_guess_that_leads_to_a_conflict: NotForced at "the start" = guessed();
    a_resolution_that_cites_nothing: NotForced at "the start" = with_cited(|cited, _| cited.clear());
    a_resolution_that_stops_early: NotForced at "the start" = with_cited(|cited, _| cited.truncate(cited.len() - 1));
    a_clause_with_two_open_literals: NotForced at "the start" = with_cited(|cited, _| cited.insert(0, 0));
    a_resolution_that_goes_on_after_failing: NotForced at "the start" = with_cited(|cited, _| cited.push(0));
    a_resolution_that_cites_itself: NotEarlier at "the start" = with_cited(|cited, own| *cited = vec![own]);
    a_lemma_without_its_last_step: LemmaUnfinished at "the start" = edited(|lemma| drop(lemma.inferences.pop()));
    a_fact_that_is_not_given: NotGiven at "inference 0" = given(cell(0).atom());
    the_conclusion_given: NotGiven at "inference 0" = given(never());
    a_negated_hypothesis_given: NotGiven at "inference 0" = given(!cell(0).plus(-2).atom());
    a_conjunction_added_up: WrongSort at "inference 0" = Forgery::contradiction("param x: real;", |lemma| {
        let both = lemma.formula(cell(0).is(0));
        lemma.farkas(&[("1", both)]);
    });
    a_lemma_that_ends_in_another_clause: LemmaUnfinished at "the start" = edited(|lemma| {
        let atom = lemma.atom(&[1], -2);
        lemma.resolve(&[atom]);
    });
    an_empty_lemma: LemmaUnfinished at "the start" = Forgery::contradiction("", |_| {});
}

#[test]
fn the_honest_twins_are_accepted() {
    between("real", 2, 1, false, ["1/2", "1/2"]).accepted();
    between("int", 2, 1, false, ONES).accepted();
    gap("int").accepted();
    half("int", &[true, false]).accepted();
    Forgery::contradiction("param x, y: real; assume x <= y <= 0 < x;", |lemma| {
        let inequalities = [lemma.atom(&[-1, 1], 0), lemma.atom(&[0, -1], 0), !lemma.atom(&[-1], 0)];
        lemma.farkas(&inequalities.map(|literal| ("1", literal)));
        lemma.resolve(&[]);
    })
    .accepted();
}

#[test]
fn no_number_stands_for_a_formula_and_no_formula_for_a_number() {
    let (n, f, wrong) = (0, 2, Condition::WrongSort.message());
    with_term(Term::If(f, n, n)).accepted();
    let of_formulas = [Term::Reciprocal, Term::Root, Term::Floor, Term::NonNegative, Term::Atom].map(|term| term(f));
    let lists = [Term::Sum("0".into(), vec![("1".into(), f)]), Term::Product(vec![n, f]), Term::All(vec![f, n])];
    let others = [Term::Not(n), Term::If(n, n, n), Term::If(f, f, n), Term::If(f, n, f)];
    for term in of_formulas.into_iter().chain(lists).chain(others) {
        with_term(term).assert_rejected("term", wrong);
    }
    use Axiom::*;
    let sided = [Floor, Range, Reciprocal, Root].map(|axiom| axiom(f, Side::Low));
    let of_numbers = [Part(n, f), Part(f, n), Whole(n), Branch(n, n, Side::Low), Product(n, f), Product(f, n)];
    let of_formulas = [Branch(f, f, Side::Low), Square(f), Scale(f, n), Scale(n, f)];
    let axioms = sided.into_iter().chain(of_numbers).chain(of_formulas).map(Inference::Axiom);
    for inference in axioms.chain([Inference::Given(n), Inference::Resolve(vec![n], vec![])]) {
        only(inference).assert_rejected("inference 0", wrong);
    }
}
