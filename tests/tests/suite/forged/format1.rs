//! The frozen checker of format 1 goes on rejecting the forgeries that the released one rejected.

use mpl_cert_format::certificate::{Certificate, Evidence};
use mpl_check::failure::Condition;
use mpl_check::format1::evidence::SymbolicProof;
use mpl_tests::programs::root;

#[test]
fn each_frozen_forgery_is_rejected_at_the_same_place_for_the_same_condition() {
    let folder = root().join("tests/frozen/v1-forged");
    let listed = std::fs::read_to_string(folder.join("expected.tsv")).unwrap();
    assert_eq!(listed.lines().skip(1).count(), mpl_check::archive::entries(&folder).len());
    for line in listed.lines().skip(1) {
        let [file, place, condition] = line.split('\t').collect::<Vec<_>>()[..] else { panic!("{line}") };
        let condition = Condition::ALL.iter().find(|known| format!("{known:?}") == condition).expect(condition);
        let checked = mpl_tests::recording::check(&std::fs::read(folder.join(file)).unwrap(), &Default::default());
        assert_eq!(checked.expect_err(file).message, format!("{place}: {}", condition.message()), "{file}");
    }
}

#[track_caller]
fn assert_rejected(name: &str, condition: Condition, edit: impl FnOnce(&mut String, &mut SymbolicProof)) {
    let bytes = std::fs::read(root().join(format!("tests/frozen/v1/forms/{name}.cbor"))).unwrap();
    let mut certificate = Certificate::<SymbolicProof>::decode(&bytes).unwrap();
    let Evidence::Symbolic(proof) = &mut certificate.claims[0].1 else { panic!("{name} has tables") };
    edit(&mut certificate.source, proof);
    let rejection = mpl_tests::recording::check(&certificate.encode(), &Default::default()).unwrap_err();
    assert!(rejection.message.ends_with(condition.message()), "{rejection}");
}

#[test]
fn a_list_that_is_too_short_or_too_long() {
    assert_rejected("clock", Condition::WrongArity, |_, proof| proof.cuts[1].ranks.clear());
    assert_rejected("clock", Condition::WrongArity, |_, proof| proof.outcome.clear());
    assert_rejected("clock", Condition::WrongArity, |_, proof| proof.outcome.push(0));
}

#[test]
fn a_mover_who_may_be_absent() {
    assert_rejected("movers", Condition::OutOfReach, |source, _| *source = source.replace("in 1..2", "in 1..last"));
}
