//! Real certificates meet `docs/certificate.cddl`, and are deterministic CBOR.

use ciborium::Value;
use mpl_cert_format::number::Operator;
use mpl_tests::forge::Forgery;
use mpl_tests::forge::formulas::{all, cell, number, played, select, start};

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
    let each_kind = select(cell(0).at_least(start(0)), played(0).apply(Operator::Mod, number(2)).floor(), all([]));
    let mut forgery = Forgery::from_bytes(&proof.certificate);
    forgery.certificate.claims.reverse();
    forgery = forgery.symbolic(|proof| assert!(each_kind.negated().append_to(&mut proof.terms) > 0));
    forgery.certificate.claims.reverse();
    ciborium::from_reader(&forgery.accepted().certificate.encode()[..]).expect("it is CBOR")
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
fn broken_certificates_do_not() {
    let (honest, pair) = (certificate(), |a: Value, b: Value| Value::Array(vec![a, b]));
    for (key, wrong) in [
        ("version", 2.into()),
        ("source", Value::Bytes(vec![])),
        ("rule", "magic".into()),
        ("pre", (-1).into()),
        ("parts", Value::Array(vec!["text".into()])),
        ("case", Value::Array(vec![pair(0.into(), 1.into())])),
        ("example", Value::Array(vec![pair(0.into(), "one".into())])),
        ("resolve", Value::Null),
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
