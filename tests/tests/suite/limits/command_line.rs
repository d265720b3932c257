//! The flags of the limits, and `--source`, reach the checker.

use mpl_tests::programs::{certify, mpl_check};

const SOURCE: &str = "const K = 9; agents 1; var x: 0..K; outcome o: nat; prefer 1 by o;
    mechanism m { choose x by 1; } post o == ((x + 1000000)); claim c: some true;";

#[test]
fn each_limit_has_a_flag_and_exits_with_3() {
    let certificate = certify(SOURCE, &[]).0.certificate;
    assert_eq!(mpl_check(&["--quiet"], &certificate).code, 0);
    for limit in ["bytes", "nesting", "cells", "digits", "states", "work", "memory"] {
        let flag = &*format!("--max-{limit}");
        let output = mpl_check(&[flag, "2"], &certificate);
        assert!(output.stderr.contains(&format!("(2); raise it with {flag}")), "{flag}: {}", output.stderr);
        assert_eq!((output.code, output.stdout.as_str()), (3, ""), "{flag}");
    }
}

#[test]
fn source_is_compared_whatever_its_encoding() {
    let (certificate, folder) = (certify(SOURCE, &[("K", "3")]).0.certificate, tempfile::tempdir().expect("a folder"));
    let path = folder.path().join("m.mpl");
    let check = |text: &str, setting: &str| {
        let utf16: Vec<_> = text.replace('\n', "\r\n").encode_utf16().flat_map(u16::to_le_bytes).collect();
        std::fs::write(&path, utf16).expect("the file is written");
        mpl_check(&["--source", &path.to_string_lossy(), "--set", setting], &certificate).code
    };
    assert_eq!([check(SOURCE, "K=3"), check(SOURCE, "K=4"), check(&SOURCE.replace("some", "every"), "K=3")], [0, 2, 2]);
}
