//! Past a limit, the checker stops with a message that names the flag. Long input within the limits works.

mod command_line;
mod costs;
mod depth;
mod memory;

use mpl_cert_format::certificate::{Certificate, VERSION};
use mpl_check::Limits;
use mpl_tests::forge::Forgery;
use mpl_tests::programs::verdicts;

/// A certificate that says nothing, so that the checker only reads its source.
fn open(declarations: &str) -> Forgery {
    let source = format!("agents 1; prefer 1 by 0; {declarations} mechanism m {{}} post true; claim c: some true;");
    Forgery {
        certificate: Certificate {
            stops: vec![],
            claims: vec![],
            exists: vec![],
            source,
            version: VERSION,
            settings: vec![],
        },
    }
}

#[track_caller]
fn stops(forgery: &Forgery, flag: &str, lower: impl FnOnce(&mut Limits)) {
    let Err(rejection) = forgery.check_under(lower) else { panic!("it is within --max-{flag}") };
    let message = rejection.to_string();
    assert!(rejection.at_limit && message.ends_with(&format!("raise it with --max-{flag}")), "{message:.300}");
}

#[test]
fn bytes() {
    let (forgery, length) = (open(""), open("").certificate.encode().len());
    assert!(forgery.check_under(|limits| limits.bytes = length).is_ok());
    stops(&forgery, "bytes", |limits| limits.bytes = length - 1);
}

#[test]
fn digits() {
    open(&format!("const A = {};", "9".repeat(10_000))).accepted();
    stops(&open(&format!("const A = {};", "9".repeat(10_001))), "digits", |_| {});
    let squares: String = (0..30).map(|k| format!("const A{} = A{k} * A{k};", k + 1)).collect();
    stops(&open(&format!("const A0 = 1.5; {squares}")), "digits", |_| {});

    let game = "agents 1; prefer 1 by 0; param a: int; var x: int = a; mechanism m { x := x * x * x; } post x < 0;";
    let refutation = Forgery::honest(&format!("{game} claim c: given a == 10000000000 some true;"));
    stops(&refutation, "digits", |limits| limits.digits = 20);
    stops(&refutation.refutation(|refutation| refutation.case[0].1 = "7".repeat(1 << 20)), "digits", |_| {});
}

#[test]
fn cells() {
    for declaration in [
        "var w: [bool; 1000000000];",
        "var w: [[bool; 100000]; 100000];",
        "var w: perm(100000000000000000000);",
        "var w: [bool; 60000000];",
        "const W = [0 for k in 1..1000000000];",
        "def f(w: [bool; 60000000], v: [bool; 60000000]) = 0;",
    ] {
        stops(&open(declaration), "cells", |limits| limits.cells = 1 << 20);
    }
    let many = open("").edit(|certificate| certificate.settings = vec![Default::default(); 1000]);
    stops(&many, "cells", |limits| limits.cells = 2000);
}

#[test]
fn states() {
    let profiles = Forgery::honest(
        "agents 2; var x, y: 0..9; prefer k by 0 for k in 1..2; mechanism m { choose x by 1, y by 2; } post true;
        claim c: some true;",
    );
    assert!(profiles.check_under(|limits| limits.states = 100).is_ok());
    stops(&profiles, "states", |limits| limits.states = 99);
    let records = Forgery::honest(
        "agents 1; var x, y: 0..9; prefer 1 by 0; mechanism m { choose y by 1 where y == x; } post true;
        claim c: some true;",
    );
    assert!(records.check_under(|limits| limits.states = 10).is_ok());
    stops(&records, "states", |limits| limits.states = 9);
}

#[test]
fn work() {
    let lower = |limits: &mut Limits| limits.work = 100_000;
    stops(&open("const A = sum(k for k in 1..1000000000000);"), "work", lower);
    let doubling: String = (0..60).map(|k| format!("def f{}(x: int) = f{k}(x) + f{k}(x);", k + 1)).collect();
    stops(&open(&format!("def f0(x: int) = x; {doubling} const A = f60(0);")), "work", lower);
    let game = "agents 1; param a: 0..1; var x: 0..1 = 1; prefer 1 by 0; mechanism m { while x == 0 { skip; } }
        post true; claim c: some true;";
    stops(&Forgery::honest(game).source("= 1;", "= 0;"), "work", lower);
    stops(&Forgery::honest(game).source("a: 0..1;", "a: 0..1000000000000; assume a * a < 2;"), "work", lower);
}

#[test]
fn a_large_certificate_earns_more_work() {
    let (sum, lower) = ("const A = sum(k for k in 1..40000);", |limits: &mut Limits| limits.work = 50_000);
    stops(&open(sum), "work", lower);
    assert!(open(&format!("/* {} */ {sum}", " ".repeat(2 << 20))).check_under(lower).is_ok());
}

#[test]
fn wherever_a_limit_falls_a_sound_certificate_is_stopped_and_not_rejected() {
    let forgery = Forgery::honest(
        "agents 1; param v: nat; var x: nat; outcome o: int; prefer 1 by o;
        mechanism m { choose x by 1 where x <= v div 2; }
        post o == x + 0 * sum(k for k in 0..(if x > 0 then 1 else 0));
        claim finite: given v < 4 every o <= 1; claim refuted: given v == 2 attains o == 7;
        claim symbolic: some 2 * o >= v - 1;",
    );
    assert_eq!(verdicts(&forgery.check().expect("it is sound")), ["proved", "refuted", "proved"]);
    let setters: [fn(&mut Limits, usize); 2] =
        [|limits, step| limits.work = 499 * step, |limits, step| limits.cells = 29 * step];
    for set in setters {
        let results = (1..2000).map(|step| forgery.check_under(|limits| set(limits, step)));
        let rejections: Vec<_> = results.map_while(Result::err).collect();
        assert!((20..1999).contains(&rejections.len()), "it is accepted after {} steps", rejections.len());
        rejections.iter().for_each(|rejection| assert!(rejection.at_limit, "{rejection}"));
    }
}
