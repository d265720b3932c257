//! Claims about named strategies against the oracle, on seeded random games.
//!
//! `MPL_PROGRAMS` sets how many games each test tries, and `MPL_FIRST_SEED` where it starts. With `--nocapture` each
//! prints its counts.

use mpl_check::{ClaimReport, Verdict};
use mpl_tests::oracle::strategies::{Judged, judge};
use mpl_tests::oracle::{Expected, Value};
use mpl_tests::random::ast::Endless;
use mpl_tests::random::strategies::{Property, StrategyClaim, StrategyProgram};
use serde_json::Value as Json;
use std::collections::BTreeMap;

const KINDS: [&str; 4] = ["equilibrium", "dominant", "obviously dominant", "playing"];

#[derive(Clone, Copy, PartialEq)]
enum Engine {
    /// Whatever the prover picks, which for these games is tables.
    Default,
    Formulas,
}

/// A kind of claim, and something that is true of one such claim.
type Fact = (&'static str, &'static str);

pub fn setting(name: &str, usual: u64) -> u64 {
    std::env::var(name).map_or(usual, |number| number.parse().expect("a number"))
}

/// `None` for an array with a cell that the case leaves out.
fn value(json: &Json) -> Option<Value> {
    match json {
        Json::Array(items) => items.iter().map(value).collect::<Option<_>>().map(Value::Array),
        _ => json.as_bool().map(Value::Bool).or(json.as_i64().map(Value::Int)),
    }
}

/// `None` if the prover reports a fault.
fn certificate(source: &str, engine: Engine) -> Result<Option<Vec<u8>>, String> {
    if engine == Engine::Formulas {
        return Ok(mpl_prove::testing::prove_by_formulas(source));
    }
    match mpl_prove::prove(source, &Default::default()) {
        Ok(proof) => Ok(Some(proof.certificate)),
        Err(error) if error.to_string().starts_with("error: fault") => Ok(None),
        Err(error) => Err(format!("the prover fails: {error}")),
    }
}

/// An error says how the product and the oracle disagree.
fn compare(program: &StrategyProgram, engine: Engine) -> Result<Vec<Fact>, String> {
    let judged: Vec<_> = program.claims.iter().map(|claim| judge(&program.game, claim)).collect();
    let Some(certificate) = certificate(&program.to_string(), engine)? else {
        let faulty = judged.iter().position(|judged| judged.claim.expected == Expected::Fault);
        return Ok(vec![(program.claims[faulty.ok_or("a fault that is none")?].property.keywords(), "fault")]);
    };
    let report = mpl_tests::recording::check(&certificate, &Default::default())
        .map_err(|rejection| format!("the checker rejects: {rejection}"))?;
    let mut facts = Vec::new();
    for ((claim, own), judged) in program.claims.iter().zip(&report.claims).zip(&judged) {
        let verdict = agreed_verdict(program, claim, own, judged, engine)
            .map_err(|problem| format!("{problem}: claim {} is {:?}", claim.name, own.verdict))?;
        let is_settled = ["proved", "refuted"].contains(&verdict);
        let notes = [
            (true, verdict),
            (is_settled && judged.by_definition, "settled, and confirmed by brute force"),
            (is_settled && judged.is_cyclic, "settled, in a game with a cycle"),
            (verdict == "proved" && judged.can_leave, "proved, and an agent in question has a choice"),
        ];
        facts.extend(notes.iter().filter(|(applies, _)| *applies).map(|(_, note)| (claim.property.keywords(), *note)));
    }
    Ok(facts)
}

fn agreed_verdict(
    program: &StrategyProgram,
    claim: &StrategyClaim,
    own: &ClaimReport,
    judged: &Judged,
    engine: Engine,
) -> Result<&'static str, &'static str> {
    let is_dominance = matches!(claim.property, Property::Dominant | Property::ObviouslyDominant);
    let warns = own.warnings.iter().any(|warning| warning.contains("allows no outcome at the end of some play"));
    let has_infinitely_many_endings =
        judged.is_cyclic && program.game.endless == Endless::Any && !program.game.int_outcomes().is_empty();
    match (&own.verdict, judged.claim.expected) {
        (Verdict::Proved { .. }, _) if is_dominance && judged.has_dead_end && !warns => Err("no warning of a dead end"),
        (Verdict::Proved { cases, .. }, Expected::Proved { cases: expected }) => {
            if cases.is_none_or(|cases| cases == expected as u64) {
                Ok("proved")
            } else {
                Err("a wrong count of cases")
            }
        }
        (Verdict::Proved { .. }, Expected::Undecided) => Ok("proved, where the oracle cannot tell"),
        (Verdict::Proved { .. }, _) => Err("a wrong proof"),
        (Verdict::Refuted { case, .. }, expected) => {
            let case = case.iter().filter_map(|(name, json)| Some((name.clone(), value(json)?))).collect();
            match (judged.claim.fails_at(&case), expected) {
                (Some(true), Expected::Refuted) => Ok("refuted"),
                (Some(true), Expected::Fault) if engine == Engine::Formulas => {
                    Ok("refuted, with a fault in another case")
                }
                (Some(false), _) => Err("a wrong refutation"),
                (_, Expected::Fault) => Err("a refutation in spite of a fault"),
                _ => Ok("refuted, where the oracle cannot tell"),
            }
        }
        (Verdict::Open, _) if engine == Engine::Formulas => Ok("open"),
        (Verdict::Open, Expected::Fault) => Err("a fault is missed"),
        (Verdict::Open, _) if has_infinitely_many_endings => Ok("open: `endless any`, a cycle and an `int` outcome"),
        (Verdict::Open, _) => Err("no verdict"),
    }
}

fn compare_without_panic(program: &StrategyProgram, engine: Engine) -> Result<Vec<Fact>, String> {
    std::panic::catch_unwind(|| compare(program, engine)).unwrap_or_else(|_| Err("a panic".into()))
}

/// A program that fails in the same way, and has no smaller one that does.
fn shrunk(program: StrategyProgram, problem: String, engine: Engine) -> String {
    let heading = |problem: &str| problem.split(':').next().map(str::to_owned);
    for smaller in program.smaller() {
        match compare_without_panic(&smaller, engine) {
            Err(own) if heading(&own) == heading(&problem) => return shrunk(smaller, own, engine),
            _ => {}
        }
    }
    format!("{problem}\n{program}")
}

/// Panics after the last game if any disagrees. It asserts that each kind of claim has these verdicts in this percentage of games.
fn run(engine: Engine, usual: u64, least: &[(&'static str, u64)]) {
    let (first, games) = (setting("MPL_FIRST_SEED", 0), setting("MPL_PROGRAMS", usual));
    let (mut counts, mut failed) = (BTreeMap::<Fact, u64>::new(), Vec::new());
    for seed in first..first + games {
        let program = StrategyProgram::from_seed(seed);
        match compare_without_panic(&program, engine) {
            Ok(facts) => facts.into_iter().for_each(|fact| *counts.entry(fact).or_default() += 1),
            Err(problem) => {
                println!("seed {seed}: {}", shrunk(program, problem, engine));
                failed.push(seed);
            }
        }
    }
    counts.iter().for_each(|((kind, fact), count)| println!("{count:6}  {kind}: {fact}"));
    assert!(failed.is_empty(), "the oracle disagrees on the seeds {failed:?}");
    for (kind, (fact, percentage)) in KINDS.iter().flat_map(|kind| least.iter().map(move |own| (*kind, *own))) {
        let count = counts.get(&(kind, fact)).copied().unwrap_or(0);
        assert!(100 * count >= percentage * games, "only {count} of {games} for {kind}: {fact}");
    }
}

#[test]
fn every_verdict_on_a_strategy_is_the_oracles() {
    let least = [
        ("proved, and an agent in question has a choice", 20),
        ("refuted", 20),
        ("settled, and confirmed by brute force", 20),
        ("settled, in a game with a cycle", 10),
    ];
    run(Engine::Default, 200, &least);
}

#[test]
fn formulas_agree_with_the_oracle_on_strategies() {
    run(Engine::Formulas, 10, &[("proved", 10)]);
}
