//! `mpl-prove upgrade` adds a certificate of today's format, and never loses a file or a verdict.

use mpl_tests::forge::Forgery;
use mpl_tests::programs::{Output, mpl_check, mpl_prove, root, verdicts};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

fn frozen(name: &str) -> Vec<u8> {
    std::fs::read(root().join(format!("tests/frozen/v1/{name}.cbor"))).unwrap()
}

fn upgrade(path: &Path, flags: &[&str]) -> Output {
    mpl_prove(&[&["upgrade", path.to_str().unwrap()], flags].concat(), "")
}

fn contents(folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    mpl_check::archive::entries(folder).into_iter().map(|path| (path.clone(), std::fs::read(path).unwrap())).collect()
}

fn file_in(archive: &Path, bytes: &[u8]) -> PathBuf {
    let path = archive.join(mpl_check::archive::entry_name(&mpl_check::check(bytes, &Default::default()).unwrap()));
    std::fs::create_dir_all(path.parent().unwrap()).unwrap();
    std::fs::write(&path, bytes).unwrap();
    path
}

#[test]
fn an_archive_gains_one_entry_for_each_old_one_and_then_no_more() {
    let archive = tempfile::tempdir().unwrap();
    let names = ["finite_loop_with_settings", "formulas_loop", "refutations_of_each_claim"];
    let first = names.map(|name| file_in(archive.path(), &frozen(name)))[0].clone();
    let before = contents(archive.path());
    let upgraded = upgrade(archive.path(), &[]);
    assert_eq!((upgraded.code, upgraded.stderr.matches(": upgraded as ").count()), (0, 3), "{}", upgraded.stderr);
    let after = contents(archive.path());
    assert_eq!(after.len(), 6);
    for (path, bytes) in &before {
        assert_eq!(&after[path], bytes);
        let check = |bytes: &Vec<u8>| mpl_check::check(bytes, &Default::default()).unwrap();
        let mut added = after.iter().filter(|(path, _)| !before.contains_key(*path)).map(|(_, bytes)| bytes);
        let old = check(bytes);
        let new = Forgery::from_bytes(added.find(|bytes| check(bytes).source == old.source).unwrap());
        let report = new.check().unwrap();
        assert_eq!((new.certificate.version, &report.settings), (2, &old.settings));
        assert_eq!(verdicts(&report), verdicts(&old));
    }
    assert!(mpl_check(&[archive.path()], "").stdout.ends_with("0 open, 0 rejected\n"));
    for path in [archive.path(), &first] {
        let again = upgrade(path, &[]);
        assert!(again.code == 0 && again.stderr.contains("already upgraded as"), "{}", again.stderr);
        assert_eq!(contents(archive.path()), after);
    }
}

#[test]
fn a_lone_file_gets_a_neighbour_that_is_never_overwritten() {
    let folder = tempfile::tempdir().unwrap();
    let [old, new] = ["cert.cbor", "cert.v2.cbor"].map(|name| folder.path().join(name));
    std::fs::write(&old, frozen("finite_ties")).unwrap();
    for in_the_way in [b"notes".to_vec(), frozen("finite_ties")] {
        std::fs::write(&new, &in_the_way).unwrap();
        let refused = upgrade(&old, &[]);
        assert!(refused.code == 2 && refused.stderr.contains("is in the way"), "{}", refused.stderr);
        assert_eq!(std::fs::read(&new).unwrap(), in_the_way);
    }
    std::fs::remove_file(&new).unwrap();
    assert_eq!(upgrade(&old, &[]).code, 0);
    let after = contents(folder.path());
    assert_eq!((&after[&old], Forgery::from_bytes(&after[&new]).certificate.version), (&frozen("finite_ties"), 2));
    assert!(upgrade(&old, &[]).stderr.contains("already upgraded as"));
    assert!(upgrade(&new, &[]).stderr.contains("nothing to upgrade"));
    assert_eq!(contents(folder.path()), after);
}

#[test]
fn a_claim_that_is_no_longer_open_is_named() {
    let archive = tempfile::tempdir().unwrap();
    file_in(
        archive.path(),
        &Forgery::from_bytes(&frozen("finite_ties")).edit(|old| old.claims.clear()).certificate.encode(),
    );
    let upgraded = upgrade(archive.path(), &[]);
    assert!(upgraded.code == 0 && upgraded.stderr.contains("was open, and is now proved"), "{}", upgraded.stderr);
}

#[test]
fn nothing_is_filed_if_a_verdict_would_be_lost() {
    // The refutation needs one case, but the prover's search for it passes this limit.
    let source = "agents 1; param a: 0..99999; outcome o: int; prefer 1 by o; mechanism m {} post o == a * a;
        claim c: some o mod 99991 != 99990 * 99990 mod 99991 || a < 99990;";
    let archive = tempfile::tempdir().unwrap();
    file_in(archive.path(), &Forgery::honest(source).edit(|old| old.version = 1).certificate.encode());
    let refused = upgrade(archive.path(), &["--max-work", "10000"]);
    assert!(refused.stderr.contains("claim c was refuted, and would now be open"), "{}", refused.stderr);
    assert_eq!((refused.code, contents(archive.path()).len()), (3, 1));
}

#[test]
fn a_bad_entry_is_passed_over() {
    let archive = tempfile::tempdir().unwrap();
    assert!(upgrade(archive.path(), &[]).stderr.contains("holds no certificate"));
    file_in(archive.path(), &frozen("finite_ties"));
    std::fs::write(archive.path().join("a.cbor"), "broken").unwrap();
    let upgraded = upgrade(archive.path(), &[]);
    assert!(upgraded.stderr.contains("a.cbor: not upgraded: rejected"), "{}", upgraded.stderr);
    assert_eq!((upgraded.code, contents(archive.path()).len()), (2, 3));
    assert_eq!(upgrade(Path::new("-"), &[]).code, 2);
}
