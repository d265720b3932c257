//! Small files that would take vast time or memory if some cost were not counted. Each is scaled down, with its limit.

use super::{open, stops};
use mpl_cert_format::certificate::{Predicate, Rule, Step};
use mpl_cert_format::formulas::{Leaf, Term};
use mpl_cert_format::program::Action;
use mpl_tests::forge::Forgery;
use mpl_tests::forge::formulas::Sketch;
use mpl_tests::forge::trees::{always, cell, number};

/// It passes the limits, but not a lower one.
#[track_caller]
fn costs_work(forgery: Forgery, work: usize) {
    stops(&forgery.accepted(), "work", |limits| limits.work = work);
}

#[track_caller]
fn costs_cells(forgery: Forgery, cells: usize) {
    stops(&forgery.accepted(), "cells", |limits| limits.cells = cells);
}

fn honest(declarations: &str, statements: &str, post: &str) -> Forgery {
    Forgery::honest(&format!(
        "agents 1; prefer 1 by 0; {declarations} mechanism m {{ {statements} }} post {post}; claim c: some true;"
    ))
}

fn huge() -> String {
    format!("const HUGE = {};", "7".repeat(5000))
}

#[test]
fn empty_upper_bounds_read_after_each_profile() {
    let game = honest("var x: 0..99;", "choose x by 1; choose x by 1 where x == 0;", "x < 0");
    let forgery = game.table(0, |records| records[0].bounds = (1..=1000).map(|stage| (stage, vec![])).collect());
    costs_cells(forgery.clone(), 50_000);
    costs_work(forgery, 100_000);
}

#[test]
fn hints_from_a_long_fold() {
    costs_cells(honest("outcome o: int;", "", "forall(o >= -k for k in 1..20000) && o == 0"), 10_000);
}

#[test]
fn a_wide_permutation_in_a_row_or_a_case() {
    let game = honest("var x: 0..0; outcome o: perm(1000);", "choose x by 1;", "o == [k for k in 1..1000]");
    costs_work(game, 3_000_000);
    costs_work(honest("param p: perm(1000); assume p == [k for k in 1..1000];", "", "false"), 500_000);
}

#[test]
fn a_wide_outcome_looked_up_after_each_profile() {
    let declarations = "var x: 0..9999; outcome o: [0..0; 1000];";
    let game = honest(declarations, "choose x by 1; choose x by 1 where x == 0;", "false");
    let forgery = game
        .table(0, |records| records[0].bounds = vec![(1, vec![])])
        .table(1, |records| records[0].bounds = vec![(1, vec![Some(vec![0; 1000])]), (2, vec![])]);
    costs_work(forgery, 8_000_000);
}

#[test]
fn tables_that_are_empty_in_each_of_many_parts() {
    let game = honest("param a: 0..999; param b: 0..1;", "", "true");
    let forgery = game.finite(|proof| {
        (proof.fixed, proof.parts, proof.columns) = (vec![0], vec![], vec![vec![]; 500]);
        let conclusion = proof.derivation.steps[0].clone();
        for cut in 0..500 {
            proof.derivation.predicates.push(Predicate::Cut(cut));
            let step = Step { pre: cut + 1, rule: Rule::Consequence, premises: vec![0], ..conclusion.clone() };
            proof.derivation.steps.push(step);
        }
        proof.derivation.steps.push(conclusion);
    });
    costs_work(forgery, 200_000);
}

#[test]
fn comparisons_of_wide_arrays() {
    costs_work(open(&format!("const W = [0 for k in 1..5000]; const T = {}true;", "W == W && ".repeat(100))), 100_000);
}

#[test]
fn arithmetic_on_large_numbers() {
    costs_work(open(&format!("{} const A = HUGE{};", huge(), " + HUGE - HUGE".repeat(50))), 1_000_000);
    costs_work(open(&format!("{} const A = abs(0){};", huge(), " + HUGE - HUGE".repeat(50))), 1_000_000);
    costs_work(open(&format!("{} const A = max(0{});", huge(), ", HUGE".repeat(100))), 1_000_000);
}

#[test]
fn copies_of_a_shape_with_many_dimensions() {
    let deep = format!("{}bool{}", "[".repeat(800), "; 1]".repeat(800));
    costs_cells(open(&format!("var w: {deep}; def f = [{}w];", "w,".repeat(2000))), 10_000);
    let names: String = (0..2000).map(|k| format!("w{k},")).collect();
    costs_cells(open(&format!("var {names}w: {deep};")), 40_000);
}

#[test]
fn a_source_whose_tokens_outnumber_the_cells() {
    costs_cells(open(&format!("param a: nat; assume {}a > 0;", "a+".repeat(600_000))), 10_000);
}

#[test]
fn comparisons_that_read_their_middle_twice_at_each_level() {
    let formula = format!("{}true{}", "0 < (if ".repeat(40), " then 1 else 0) < 2".repeat(40));
    stops(&open(&format!("assume {formula};")), "cells", |limits| limits.cells = 1 << 20);
}

#[test]
fn comments_that_are_never_closed() {
    // Looking ahead past each of them would search the whole text each time, and here meet the limit on nesting.
    let forgery = open(&format!("assume forall(forall(1 {}", "/* (".repeat(3000)));
    forgery.assert_rejected("line 1", "this comment is never closed; end it with `*/`");
}

#[test]
fn a_vast_value_is_not_printed() {
    let setting = ("W".to_owned(), "[HUGE for k in 1..100]".to_owned());
    costs_cells(
        open(&format!("{} const W = 0;", huge())).edit(|certificate| certificate.settings.push(setting)),
        100_000,
    );

    let name = "n".repeat(5000);
    let declarations = format!("enum E {{ {name} }} param w: [E; 100];");
    costs_cells(honest(&declarations, "", "false"), 100_000);
    let forgery = honest(&declarations, "", "true").source("post true", "post false");
    let rejection = forgery.check_under(|limits| limits.cells = 100_000).expect_err("there is no outcome");
    assert_eq!(rejection.message, "claim c: the case {...}: no row has an outcome that meets the formula");
}

fn by_formulas(declarations: &str, statements: &str) -> Forgery {
    let game = format!("agents 1; prefer 1 by 0; {declarations} mechanism m {{ {statements} }} post true;");
    Forgery::skeleton(&game, "some true").lower(&[], Some(&[])).rounds(1000).with_best_lemmas()
}

#[test]
fn large_ranges_of_terms() {
    costs_cells(by_formulas(&format!("{} var w: [0..HUGE; 50];", huge()), ""), 14_000);
}

#[test]
fn copies_of_a_state_of_terms() {
    let rounds = "x := 0; while x < 300 { x := x + 1; }";
    costs_cells(by_formulas("var x: nat; var w: [real; 500];", rounds), 100_000);
}

#[test]
fn terms_with_too_many_digits() {
    let squares = by_formulas("var x: int;", &"x := 1000000000 * x;".repeat(20));
    stops(&squares.accepted(), "digits", |limits| limits.digits = 100);
}

#[test]
fn a_term_that_doubles_at_each_step_is_shared() {
    let game = "agents 1; prefer 1 by 0; param v: nat; outcome o: nat; mechanism m {} post true;";
    let forgery = Forgery::by_formulas(game, "some true", &[], &[cell(0)]).symbolic(|proof| {
        proof.terms.truncate(1);
        proof
            .terms
            .extend((0..400).step_by(2).flat_map(|term| [Term::NonNegative(term), Term::If(term + 1, term, term)]));
    });
    let forgery = forgery.lower_bounds(|lower| lower.outcome = Some(vec![400]));
    assert!(forgery.with_best_lemmas().check_under(|limits| limits.work = 1_000_000).is_ok());
}

#[test]
fn a_long_number_in_a_formula_takes_room() {
    let proof = |digits: usize| {
        let number = "9".repeat(digits);
        Forgery::honest_by_formulas(&format!(
            "agents 1; param v: int; prefer 1 by 0; mechanism m {{}} post v + {number} > v; claim c: some true;"
        ))
    };
    let within = |digits| proof(digits).check_under(|limits| limits.cells = 600);
    assert!(within(1).is_ok() && within(5000).is_err_and(|rejection| rejection.at_limit));
}

#[test]
fn the_states_after_all_profiles_take_room() {
    let within = |width: usize| {
        let source = format!(
            "agents 2; var x, y: 1..60; var w: [int; {width}] = [0 for k in 1..{width}]; prefer i by 0 for i in 1..2;
            mechanism m {{ choose x by 1, y by 2; choose x by 1; }} post w[x mod {width} + 1] == 0; claim c: some true;"
        );
        Forgery::honest(&source).check_under(|limits| limits.cells = 20_000)
    };
    assert!(within(2).is_ok());
    assert!(within(100).is_err_and(|rejection| rejection.at_limit && rejection.message.contains("--max-cells")));
}

/// No term of the list is cited by a lemma, but each is read.
fn with_terms(more: impl IntoIterator<Item = Term>) -> Forgery {
    let leaves = (0..8).map(|cell| Term::Leaf(Leaf::Cell(cell)));
    let sum = Term::Sum("1".into(), (0..8).map(|leaf| ("1".into(), leaf)).collect());
    by_formulas("param p: [real; 8];", "").symbolic(|proof| proof.terms = leaves.chain([sum]).chain(more).collect())
}

#[test]
fn a_product_of_too_many_factors() {
    let power = |degree| with_terms([Term::Product(vec![0; degree])]);
    power(256).accepted();
    stops(&power(257), "degree", |_| {});
    stops(&with_terms((8..60).map(|term| Term::Product(vec![if term == 8 { 0 } else { term }; 2]))), "degree", |_| {});
}

#[test]
fn a_power_of_a_sum() {
    let power = with_terms([Term::Product(vec![8; 6])]);
    costs_cells(power.clone(), 50_000);
    costs_work(power, 1_000_000);
}

#[test]
fn conjunctions_that_grow_by_one_part_each() {
    let step =
        |at: usize| [Term::Sum(at.to_string(), vec![("1".into(), 0)]), Term::Atom(at), Term::All(vec![at - 1, at + 1])];
    let chain = with_terms([Term::All(vec![])].into_iter().chain((10..6000).step_by(3).flat_map(step)));
    costs_cells(chain.clone(), 400_000);
    costs_work(chain, 12_000_000);
}

#[test]
fn rounds_without_end() {
    stops(&by_formulas("", "while true { skip; }").rounds(usize::MAX), "cells", |limits| limits.cells = 100_000);
}

#[test]
fn paths_that_double_at_each_branching() {
    let game = format!(
        "agents 1; prefer 1 by 0; param p: [bool; 40]; var x: 0..0; mechanism m {{ {} }} post true;",
        (1..=40).map(|k| format!("if p[{k}] {{ skip; }}")).collect::<String>()
    );
    let forgery = Forgery::skeleton(&game, "some true").lower(&[], Some(&[]));
    let statements = forgery.program().statements;
    let forgery = forgery.derivation(|derivation| {
        let step = |statement, rule, pre, post, premises| Step { pre, post, rule, premises, statement };
        let Action::Block(parts) = &statements.last().expect("there is a mechanism").action else { panic!("no block") };
        let (mut steps, mut predicates, mut premises) = (Vec::new(), vec![Predicate::Post], Vec::new());
        for &part in parts.iter().rev() {
            let Action::If { branches, .. } = &statements[part].action else { panic!("no `if`") };
            let post = predicates.len() - 1;
            for &branch in branches {
                steps.push(step(branch, Rule::Run, predicates.len(), post, vec![]));
                predicates.push(Predicate::After(branch, post));
            }
            steps.push(step(part, Rule::If, post + 3, post, vec![steps.len() - 2, steps.len() - 1]));
            predicates.push(Predicate::Split(part, vec![post + 1, post + 2]));
            premises.insert(0, steps.len() - 1);
        }
        steps.push(step(statements.len() - 1, Rule::Composition, predicates.len() - 1, 0, premises));
        (derivation.steps, derivation.predicates) = (steps, predicates);
    });
    stops(&forgery, "work", |limits| limits.work = 10_000_000);
}

/// The least limit on work that a certificate passes, to within a tenth.
fn work_of(forgery: &Forgery) -> usize {
    let limits = std::iter::successors(Some(100_000), |work| Some(work + work / 10));
    limits.take(200).find(|&work| forgery.check_under(|limits| limits.work = work).is_ok()).expect("it is sound")
}

#[test]
fn an_obligation_does_not_pay_for_the_whole_case() {
    let work = |choices: usize, parameters: usize| {
        let game = format!(
            "agents 1; prefer 1 by 0; param p: [real; {parameters}]; assume forall(p[k] >= k for k in 1..{parameters});
            var x: 0..0; mechanism m {{ {} }} post true;",
            "choose x by 1;".repeat(choices)
        );
        let cut = Sketch { formula: always(), moves: vec![number(0)], outcomes: vec![vec![]; 2], ranks: vec![] };
        work_of(&Forgery::by_formulas(&game, "some true", &vec![cut; choices], &[]))
    };
    let (both, apart) = (work(300, 300), work(300, 1) + work(1, 300));
    assert!(4 * both < 5 * apart, "{both} against {apart}");
}
