//! Real certificates meet `docs/certificate.cddl`, and are deterministic CBOR.

use ciborium::Value;
use mpl_cert_format::formulas::{Axiom, Bound, Fading, Goal, Inference, Layer, Leaf, Probe, Reach, Side, Upper};
use mpl_tests::forge::Forgery;
use mpl_tests::forge::trees::{all, cell, played, reply, select, start};

const SCHEMA: &str = include_str!("../../../docs/certificate.cddl");

/// It has a setting, a finite proof, a refutation, a symbolic proof and, among its terms, one of each kind.
fn certificate() -> Value {
    let source = "const K = 1; agents 1; param v: nat; var x: nat; var n: 0..2 = 0; outcome o: int; prefer 1 by o;
        mechanism m { while n < K { if n == 0 { choose x by 1 where x <= v div 2; } else { skip; } n := n + 1; } }
        post o == x;
        claim finite: given v < 3 every o == v div 2;
        claim refutation: given v == 2 attains o == -1;
        claim symbolic: some 2 * o >= v - 1;";
    let (proof, report) = mpl_tests::programs::certify(source, &[("K", "2")]);
    assert_eq!(mpl_tests::programs::verdicts(&report), ["proved", "refuted", "proved"]);
    let each_kind = select(cell(0).at_least(start(0)), (played(0) * reply(0, 3).reciprocal()).floor(), cell(1));
    let each_kind = !all([each_kind.atom()]);
    let mut forgery = Forgery::from_bytes(&proof.certificate);
    forgery.certificate.claims.reverse();
    forgery = forgery.symbolic(|proof| assert!(each_kind.append_to(&mut proof.terms) > 0));
    let mut forgery = forgery.edit(|certificate| certificate.claims.reverse()).accepted();
    forgery.certificate.claims.reverse();
    ciborium::from_reader(&forgery.symbolic(add_each_other_shape).certificate.encode()[..]).expect("it is CBOR")
}

/// They make no valid proof, which the schema does not ask for.
fn add_each_other_shape(proof: &mut mpl_cert_format::formulas::SymbolicProof) {
    use {Axiom::*, Goal as G, Side::*};
    proof.terms.push(mpl_cert_format::formulas::Term::Root(0));
    let probes = vec![Probe { mover: None, moves: vec![0] }, Probe { mover: Some(0), moves: vec![0] }];
    let bounds = vec![Bound { stage: vec![0], probes, gaps: vec![0], ..Bound::default() }];
    let reach = vec![Reach { draws: vec![vec![0]], rank: vec![0], ..Reach::default() }];
    let fading = Some(Fading { loss: Some(0), sizes: vec![0], steps: vec![0] });
    proof.upper = Some(Upper { reach, layers: vec![Layer { steps: vec![0], bounds, shrink: Some(0) }], fading });
    proof.terms.extend([Leaf::Slack, Leaf::Size].map(mpl_cert_format::formulas::Term::Leaf));
    if let Some(lower) = &mut proof.lower {
        (lower.onward, lower.cuts[0].onward) = (vec![0], vec![vec![0]]);
    }
    (proof.counterexample, proof.rounds) = (proof.example.clone(), vec![(0, 1)]);
    let definitions = [Part(0, 0), Whole(0), Branch(0, 0, Low), Floor(0, High), Range(0, Low), Reciprocal(0, Low)];
    let axioms: Vec<_> = definitions
        .into_iter()
        .chain([Product(0, 0), Square(0), Scale(0, 0), Root(0, Low)])
        .map(Inference::Axiom)
        .collect();
    let lower = [G::Case, G::Inhabited, G::Start, G::Played(0), G::Deviation(0, 0), G::Profile(0)];
    let upper = [G::FirstReach, G::Reach(0), G::Bound(0, 0), G::Worst(0, 0), G::Excluded, G::WorstExcluded];
    proof.lemmas.extend(lower.into_iter().chain(upper).map(|goal| (goal, axioms.clone())));
}

fn bytes(value: &Value) -> Vec<u8> {
    let mut bytes = Vec::new();
    ciborium::into_writer(value, &mut bytes).expect("memory can be written");
    bytes
}

fn validate(value: &Value) -> cddl_cat::ValidateResult {
    cddl_cat::validate_cbor_bytes("certificate", SCHEMA, &bytes(value))
}

/// Visits each map, outermost first.
fn for_each_map(value: &mut Value, visit: &mut impl FnMut(&mut Vec<(Value, Value)>)) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(|item| for_each_map(item, visit)),
        Value::Map(entries) => {
            visit(entries);
            entries.iter_mut().for_each(|(_, item)| for_each_map(item, visit));
        }
        _ => {}
    }
}

#[test]
fn real_certificates_meet_the_schema() {
    let mut certificate = certificate();
    validate(&certificate).expect("it meets the schema");
    let mut keys = Vec::new();
    for_each_map(&mut certificate, &mut |entries| keys.extend(entries.iter().map(|(key, _)| key.clone())));
    for key in ["finite", "refutation", "symbolic", "after", "split", "cut", "farkas", "resolve"] {
        assert!(keys.contains(&key.into()), "there is no `{key}` to validate");
    }
}

#[test]
fn certificates_of_format_1_meet_their_own_schema_alone() {
    let schema = include_str!("../../../docs/certificate-1.cddl");
    for name in ["formulas_loop", "formulas_remainders", "finite_ties", "refutations_of_each_claim"] {
        let bytes = std::fs::read(mpl_tests::programs::root().join(format!("tests/frozen/v1/{name}.cbor"))).unwrap();
        cddl_cat::validate_cbor_bytes("certificate", schema, &bytes).expect(name);
        assert!(cddl_cat::validate_cbor_bytes("certificate", SCHEMA, &bytes).is_err(), "{name}");
    }
}

#[test]
fn broken_certificates_do_not() {
    let (honest, pair) = (certificate(), |a: Value, b: Value| Value::Array(vec![a, b]));
    for (key, wrong) in [
        ("version", 1.into()),
        ("source", Value::Bytes(vec![])),
        ("rule", "magic".into()),
        ("pre", (-1).into()),
        ("parts", Value::Array(vec!["text".into()])),
        ("case", Value::Array(vec![pair(0.into(), 1.into())])),
        ("example", Value::Array(vec![pair(0.into(), "one".into())])),
        ("resolve", Value::Null),
        ("axiom", "choice".into()),
        ("mover", "all".into()),
    ] {
        let mut broken = honest.clone();
        let mut replace = |entries: &mut Vec<(Value, Value)>| {
            entries.iter_mut().filter(|entry| entry.0 == key.into()).for_each(|entry| entry.1 = wrong.clone());
        };
        for_each_map(&mut broken, &mut replace);
        assert!(validate(&broken).is_err(), "`{key}` may be {wrong:?}");
    }
    let mut extended = honest;
    extended.as_map_mut().expect("it is a map").push(("signature".into(), Value::Null));
    assert!(validate(&extended).is_err());
}

#[test]
fn keys_ascend_by_their_encoded_bytes() {
    for_each_map(&mut certificate(), &mut |entries| {
        let keys: Vec<_> = entries.iter().map(|(key, _)| bytes(key)).collect();
        assert!(keys.is_sorted_by(|a, b| a < b), "{entries:?}");
    });
}
