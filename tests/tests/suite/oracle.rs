//! Tests the oracle against itself and against games solved on paper, and the mix of the random programs.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use mpl_tests::oracle::{self, Expected, Fault, Outcome, Unsolved, Valuation, Value};
use mpl_tests::random::ast::Expr::{Int, Name};
use mpl_tests::random::ast::*;
use quickcheck::{Arbitrary, Gen};

const PROGRAMS: u64 = 1000;

fn programs() -> impl Iterator<Item = &'static Program> {
    static DRAWN: LazyLock<Vec<Program>> = LazyLock::new(|| (0..PROGRAMS).map(Program::from_seed).collect());
    DRAWN.iter()
}

fn games(program: &Program) -> Vec<oracle::Game> {
    oracle::cases(program).iter().flat_map(|case| case.game(program)).collect()
}

#[test]
fn the_two_solvers_agree() {
    let mut compared = 0;
    for program in programs() {
        for game in games(program) {
            if let Some(outcomes) = oracle::by_definition(&game) {
                assert_eq!(outcomes, oracle::by_fixed_point(&game), "\n{program}");
                compared += 1;
            }
        }
    }
    assert!(compared > PROGRAMS, "only {compared} games were compared");
}

/// What a program exercises.
fn features(program: &Program) -> Vec<String> {
    let judgement = oracle::judge(program);
    let mut features = Vec::new();
    for (claim, judged) in program.claims.iter().zip(&judgement.claims) {
        features.push(match judged.expected {
            Expected::Proved { cases: 0 } => "no case".into(),
            Expected::Proved { .. } => format!("{:?} proved", claim.kind),
            Expected::Refuted => format!("{:?} refuted", claim.kind),
            Expected::Fault => "faulty claim".into(),
            Expected::Undecided => "undecided claim".into(),
        });
    }
    if let Err(Unsolved::Fault(fault)) = oracle::solve(program) {
        features.extend(["fault".into(), format!("{fault:?}")]);
    }
    let games = games(program);
    let sets: Vec<_> = games.iter().map(oracle::by_fixed_point).collect();
    let flags = [
        (judgement.by_definition, "by definition".into()),
        (games.iter().any(oracle::Game::is_cyclic), format!("cycle under {:?}", program.endless)),
        (sets.iter().any(|e| e.is_empty()), "no equilibrium".into()),
        (sets.iter().any(|e| e.len() > 1), "several outcomes".into()),
        (sets.iter().any(|e| e.contains(&Outcome::Worst)), "endless equilibrium".into()),
        (program.to_string().contains("final("), "final value".into()),
        (!program.int_outcomes().is_empty(), "int outcome".into()),
    ];
    features.extend(flags.into_iter().filter(|(present, _)| *present).map(|(_, feature)| feature));
    features.sort();
    features.dedup();
    features
}

#[test]
fn random_programs_are_varied() {
    let mut counts = BTreeMap::<String, u64>::new();
    for feature in programs().flat_map(features) {
        *counts.entry(feature).or_default() += 1;
    }
    let expect = |percent: std::ops::Range<f64>, features: &[&str]| {
        for feature in features {
            let share = counts.get(*feature).map_or(0.0, |count| (100 * count) as f64 / PROGRAMS as f64);
            assert!(percent.contains(&share), "{feature} in {share}% of programs: {counts:#?}");
        }
    };
    expect(12.0..45.0, &["Attains proved", "Attains refuted", "Some proved", "Some refuted"]);
    expect(12.0..45.0, &["Every proved", "Every refuted", "No proved", "No refuted", "final value"]);
    expect(35.0..80.0, &["by definition", "several outcomes"]);
    expect(5.0..30.0, &["cycle under Any", "cycle under Worst", "no equilibrium", "int outcome"]);
    expect(2.5..6.0, &["fault", "faulty claim"]);
    expect(0.1..10.0, &["undecided claim", "endless equilibrium", "no case"]);
    expect(0.1..2.0, &["OutsideType", "IndexOutOfRange", "DivisionByZero", "EmptyMenu"]);
    expect(0.1..2.0, &["UnknownAgent", "AgentTwice", "PlaceTwice"]);
}

#[test]
fn a_seed_fixes_the_program() {
    assert_eq!(Program::from_seed(7), Program::from_seed(7));
    assert_ne!(Program::from_seed(7), Program::from_seed(8));
}

/// The oracle panics on an ill-typed program, an unpinned outcome, or a fault outside the mechanism.
#[test]
fn mutants_and_shrunk_programs_can_be_judged() {
    let g = &mut Gen::from_size_and_seed(10, 0);
    let names = |program: &Program| program.claims.iter().map(|claim| claim.name).collect::<Vec<_>>();
    let verdicts = |program: &Program| oracle::judge(program).claims.iter().map(|c| c.expected).collect::<Vec<_>>();
    let mut changed = 0;
    for program in programs() {
        let mutant = program.mutated(g);
        assert_ne!(&mutant, program);
        assert_eq!(names(&mutant), names(program));
        changed += u64::from(verdicts(&mutant) != verdicts(program));
        if let Some(smaller) = mutant.shrink().last() {
            oracle::judge(&smaller);
        }
    }
    assert!(changed > PROGRAMS / 10, "only {changed} mutants have another verdict");
}

/// Agent `n` wants a high `on`. The variables are in 0..1 and start at 0.
fn game(agents: usize, mechanism: Vec<Stmt>, post: Expr) -> Program {
    let outcomes = &["o1", "o2"][..agents];
    Program {
        vars: ["x", "y", "z", "w"].map(|name| Var { name, ty: Type::Range(0, 1), start: Some(Int(0)) }).into(),
        outcomes: outcomes.iter().map(|name| (*name, Type::Range(0, 4))).collect(),
        prefer: outcomes.iter().map(|name| Order::Number(Name(name))).collect(),
        mechanism,
        post,
        ..Program::default()
    }
}

fn choose(moves: &[(&'static str, i64)]) -> Stmt {
    let free = |&(var, agent)| Move { place: Place::whole(var), agent: Int(agent), filter: None, binder: None };
    Stmt::Choose(moves.iter().map(free).collect())
}

fn is(name: &'static str, value: i64) -> Expr {
    Name(name).equals(Int(value))
}

fn pays(first: i64, second: i64) -> Expr {
    is("o1", first).and(is("o2", second))
}

/// E of a program with one case, such as `"1,4 3,2 endless"`.
fn e(program: &Program) -> String {
    let [solution] = &oracle::solve(program).unwrap()[..] else { panic!("more than one case") };
    let text = |outcome: &Valuation| outcome.values().map(Value::to_string).collect::<Vec<_>>().join(",");
    solution.outcomes.iter().map(text).chain(solution.endless.then(|| "endless".into())).collect::<Vec<_>>().join(" ")
}

#[test]
fn a_tie_keeps_both_continuations() {
    let mechanism = vec![choose(&[("x", 1)]), Stmt::If(is("x", 1), vec![choose(&[("y", 2)])], vec![])];
    let post = is("x", 0).then_else(pays(1, 4), is("y", 1).then_else(pays(0, 2), pays(3, 2)));
    assert_eq!(e(&game(2, mechanism, post)), "1,4 3,2");
}

#[test]
fn pennies_off_the_path_leave_no_equilibrium() {
    let both = is("x", 1).and(is("y", 1));
    let pennies = Stmt::If(both.clone(), vec![choose(&[("z", 1), ("w", 2)])], vec![]);
    let matched = Name("z").equals(Name("w")).then_else(pays(1, 0), pays(0, 1));
    let post = both.then_else(matched, is("x", 0).and(is("y", 0)).then_else(pays(4, 4), pays(0, 0)));
    assert_eq!(e(&game(2, vec![choose(&[("x", 1), ("y", 2)]), pennies], post)), "");
}

#[test]
fn a_loose_post_rewards_and_punishes() {
    let post = is("x", 1).then_else(is("o1", 1).or(is("o1", 4)), is("o1", 0).or(is("o1", 2)));
    assert_eq!(e(&game(1, vec![choose(&[("x", 1)])], post)), "1 2 4");
}

#[test]
fn incomparable_outcomes_are_not_equilibria() {
    let program = game(2, vec![choose(&[("x", 1)])], is("x", 1).then_else(pays(1, 0), pays(0, 1)));
    let parts = program.prefer.clone();
    let with = |order: Order| e(&Program { prefer: vec![order], ..program.clone() });
    assert_eq!(with(Order::All(parts.clone())), "");
    assert_eq!(with(Order::Lex(parts.clone())), "1,0");
    assert_eq!(with(Order::Lex(vec![Order::All(parts.clone()), parts[0].clone()])), "");
}

#[test]
fn stalling_is_worth_anything_or_nothing() {
    let stall = game(1, vec![Stmt::While(is("x", 0), vec![choose(&[("x", 1)])])], is("o1", 3));
    assert_eq!(e(&stall), "3 4");
    assert_eq!(e(&Program { endless: Endless::Worst, ..stall.clone() }), "3");
    assert_eq!(oracle::solve(&Program { outcomes: vec![("o1", Type::Int)], ..stall }), Err(Unsolved::Undecided));
}

#[test]
fn a_loop_without_a_choice_may_never_end() {
    let spin = game(1, vec![Stmt::While(is("x", 0), vec![Stmt::Skip])], is("o1", 3));
    assert_eq!(e(&spin), "0 1 2 3 4");
    assert_eq!(e(&Program { endless: Endless::Worst, ..spin }), "endless");
}

#[test]
fn endless_play_is_an_equilibrium_when_nobody_can_stop_it_alone() {
    let mechanism = vec![Stmt::While(is("x", 0).or(is("y", 0)), vec![choose(&[("x", 1), ("y", 2)])])];
    assert_eq!(e(&Program { endless: Endless::Worst, ..game(2, mechanism, pays(1, 1)) }), "1,1 endless");
}

/// Each agent in turn may stop the play, and would rather that the other did.
#[test]
fn either_agent_may_give_way_in_a_war_of_attrition() {
    let second = Stmt::If(is("x", 0), vec![choose(&[("y", 2)])], vec![]);
    let mechanism = vec![Stmt::While(is("x", 0).and(is("y", 0)), vec![choose(&[("x", 1)]), second])];
    let post = is("x", 1).then_else(pays(1, 2), pays(2, 1));
    assert_eq!(e(&Program { endless: Endless::Worst, ..game(2, mechanism, post) }), "1,2 2,1");
}

/// Agent 2 would never pay the prize. A single greatest fixed point would let agent 1 wait for it forever.
#[test]
fn equilibrium_play_must_reach_its_outcome() {
    let mechanism = vec![Stmt::While(is("x", 0), vec![choose(&[("x", 1)])]), choose(&[("y", 2)])];
    let post = is("y", 1).then_else(pays(4, 0), pays(1, 1));
    assert_eq!(e(&Program { endless: Endless::Worst, ..game(2, mechanism, post) }), "1,1");
}

#[test]
fn a_where_sees_the_old_values_of_others() {
    let Stmt::Choose(mut moves) = choose(&[("x", 1), ("y", 2)]) else { unreachable!() };
    moves[1].filter = Some(Name("y").equals(Name("x")));
    let post = Name("o1").equals(Name("x")).and(Name("o2").equals(Name("y")));
    assert_eq!(e(&game(2, vec![Stmt::Choose(moves)], post)), "1,0");
}

#[test]
fn claims_are_judged_on_the_cases_they_cover() {
    let share = Stmt::Assign(Place::whole("y"), Int(1).arith(Arith::Div, Name("p")));
    let mut program = game(1, vec![share], Name("o1").equals(Name("x").arith(Arith::Add, Name("y"))));
    program.params = vec![Param { name: "p", ty: Type::Range(0, 2), ghost: false }];
    program.vars[0].start = None;
    let claim = |name, given, formula| Claim { name, given, kind: ClaimKind::Every, formula };
    let positive = Some(is("p", 0).negated());
    program.claims = vec![
        claim("everywhere", None, Expr::Bool(true)),
        claim("at_least_x", positive.clone(), Name("o1").compare(Relation::Ge, Name("x"))),
        claim("never_two", positive, is("o1", 2).negated()),
    ];

    let claims = oracle::judge(&program).claims;
    let expected: Vec<_> = claims.iter().map(|claim| claim.expected).collect();
    assert_eq!(expected, [Expected::Fault, Expected::Proved { cases: 2 }, Expected::Refuted]);
    let fails_at = |values: &[(&str, i64)]| {
        claims[2].fails_at(&values.iter().map(|(name, value)| (name.to_string(), Value::Int(*value))).collect())
    };
    assert_eq!(fails_at(&[("p", 1)]), Some(true));
    assert_eq!(fails_at(&[("p", 1), ("x", 0)]), Some(false));
    assert_eq!(fails_at(&[("p", 2)]), Some(false));
    assert_eq!(oracle::solve(&program), Err(Unsolved::Fault(Fault::DivisionByZero)));
}

#[test]
fn brackets_follow_precedence() {
    let difference = Name("x").arith(Arith::Sub, Int(-1));
    assert_eq!(difference.clone().arith(Arith::Sub, difference).to_string(), "x - -1 - (x - -1)");
    let implication = is("x", 0).negated().logic(Logic::Implies, Name("b"));
    let nested = implication.clone().logic(Logic::Implies, implication);
    assert_eq!(nested.to_string(), "(!x == 0 -> b) -> !x == 0 -> b");
    assert_eq!(Name("b").then_else(Int(1), Int(0)).plus(1).to_string(), "(if b then 1 else 0) + 1");
}
