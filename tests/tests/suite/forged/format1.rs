//! The frozen checker of format 1 goes on rejecting the forgeries that the released one rejected.

use mpl_check::failure::Condition;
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
