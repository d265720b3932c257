//! The proof of `some true` beside a `no` is checked like any other, and is about that claim's cases.

use mpl_cert_format::certificate::Certificate;
use mpl_tests::forge::Forgery;

/// Matching pennies has no equilibrium, and where `v == 0` it is a game of coordination.
const PENNIES: &str = "agents 2; param v: 0..1; var a, b: bool; outcome u, w: bool;
    prefer 1 by if u then 1 else 0; prefer 2 by if w then 1 else 0;
    mechanism m { choose a by 1, b by 2; } post u == (a == b) && w == (u == (v == 0));";

fn honest(claims: &str) -> Forgery {
    Forgery::honest(&format!("{PENNIES} {claims}"))
}

fn with_claim_1_as_existence(certificate: &mut Certificate) {
    let (_, evidence) = certificate.claims.remove(1);
    (certificate.exists, certificate.version) = (vec![(0, evidence)], 3);
}

#[test]
fn it_covers_every_case_of_the_claim() {
    let forgery =
        honest("claim c: no u != w && v == 0; claim d: given v == 0 some true;").edit(with_claim_1_as_existence);
    let rejection = forgery.check().unwrap_err().message;
    assert!(rejection.starts_with("the equilibria of claim c: ") && rejection.contains("v = 1"), "{rejection}");
}

#[test]
fn it_is_no_refutation() {
    honest("claim c: no u != w && v == 0; claim d: some true;")
        .edit(with_claim_1_as_existence)
        .assert_rejected("the equilibria of claim c", "no row shows that there is an equilibrium");
}

#[test]
fn it_stands_once_beside_a_proved_no() {
    let forgery = honest("claim c: given v == 0 no u != w;").accepted();
    assert_eq!((forgery.certificate.exists.len(), forgery.certificate.version), (1, 3));
    let dangling = forgery.clone().edit(|it| it.exists[0].0 = 1).check().unwrap_err().message;
    forgery.clone().edit(|it| it.claims.clear()).assert_rejected("", &dangling);
    let exists = forgery.certificate.exists.clone();
    for claim in ["given v == 0 some u", "given v == 0 no u"] {
        let other = honest(&format!("claim c: {claim};")).edit(|it| (it.exists, it.version) = (exists.clone(), 3));
        other.assert_rejected("", &dangling);
    }
    assert!(forgery.edit(|it| it.exists.extend(exists)).check().is_err());
}

#[test]
fn format_2_does_not_have_it() {
    honest("claim c: given v == 0 no u != w;")
        .edit(|it| it.version = 2)
        .assert_rejected("", "no key `exists` or `stops`");
}

#[test]
fn a_play_that_may_not_end_leaves_the_warning() {
    let forgery = Forgery::honest(
        "agents 1; var x: bool = true; outcome o: 0..2; prefer 1 by o;
        mechanism m { while x { choose x by 1 where x; } } post o == 0;
        claim c: no o == 3; claim d: some true;",
    );
    let warnings = forgery.edit(with_claim_1_as_existence).check().unwrap().claims.remove(0).warnings;
    assert!(warnings.iter().any(|warning| warning.contains("there is no equilibrium")), "{warnings:?}");
}
