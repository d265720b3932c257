//! Certificates from released provers. They are never written again: every later checker must take them as they are.

use mpl_tests::programs::{mpl_check, root};
use serde_json::{Value, json};

/// `expected.jsonl` has what the released checker said. A later one may add keys and warnings, and change nothing.
fn assert_unchanged(format: u64) {
    let folder = root().join(format!("tests/frozen/v{format}"));
    let listed = std::fs::read_to_string(folder.join("expected.jsonl")).unwrap();
    assert_eq!(listed.lines().count(), mpl_check::archive::entries(&folder).len());
    for line in listed.lines() {
        let mut expected: Value = serde_json::from_str(line).unwrap();
        let [path, exit] = ["path", "exit"].map(|key| expected.as_object_mut().unwrap().shift_remove(key));
        let path = folder.join(path.unwrap().as_str().unwrap());
        let report = mpl_tests::recording::check(&std::fs::read(&path).unwrap(), &Default::default()).unwrap();
        let mut found = report.to_json();
        assert_eq!(found.as_object_mut().unwrap().shift_remove("format"), Some(json!(format)));
        for (claim, old) in
            found["claims"].as_array_mut().unwrap().iter_mut().zip(expected["claims"].as_array().unwrap())
        {
            match old["warnings"].as_array() {
                Some(warnings) => claim["warnings"].as_array_mut().unwrap().retain(|it| warnings.contains(it)),
                None => claim.as_object_mut().unwrap().retain(|key, _| key != "evidence" && key != "warnings"),
            }
        }
        assert_eq!(found, expected, "{}", path.display());
        let has =
            |verdict: &str| expected["claims"].as_array().unwrap().iter().any(|claim| claim["verdict"] == verdict);
        let documented = if has("refuted") { 1 } else { 3 * i32::from(has("open")) };
        assert_eq!(json!(mpl_check(&[&path], "").code), exit.unwrap_or(json!(documented)), "{}", path.display());
    }
}

#[test]
fn format_1_keeps_its_verdicts() {
    assert_unchanged(1);
}

#[test]
fn format_2_keeps_its_verdicts() {
    assert_unchanged(2);
}

#[test]
fn format_1_is_pointed_out_and_can_be_refused() {
    let [old, new] = ["v1/corpus/dutch", "v2/faults/only_pure"]
        .map(|name| std::fs::read(root().join(format!("tests/frozen/{name}.cbor"))).unwrap());
    assert!(mpl_check(&["--quiet"], &old).stdout.contains("\nnote: it has format 1, so older code"));
    assert!(!mpl_check(&["--quiet"], &new).stdout.contains("format"));
    let refused = mpl_check(&["--min-format", "2"], &old);
    assert_eq!((refused.code, refused.stdout.as_str()), (2, ""));
    assert!(refused.stderr.contains("it has format 1") && refused.stderr.contains("mpl-prove upgrade"));
    assert_eq!(["2", "3"].map(|least| mpl_check(&["--min-format", least], &new).code), [0, 2]);
}
