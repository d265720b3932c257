//! The corpus and the traps are proved afresh, and get the verdicts that their `expected.tsv` lists.

use mpl_tests::programs::{mpl_check, mpl_prove, root};
use serde_json::Value;
use std::collections::BTreeMap;

/// For each file of a folder, its rows: the claim, the verdict and the cases.
fn expected(folder: &str) -> BTreeMap<String, Vec<Vec<String>>> {
    let mut files = BTreeMap::<_, Vec<_>>::new();
    for line in std::fs::read_to_string(root().join(folder).join("expected.tsv")).unwrap().lines().skip(1) {
        let mut cells: Vec<_> = line.split('\t').map(String::from).collect();
        files.entry(cells.remove(0)).or_default().push(cells);
    }
    let names = root().join(folder).read_dir().unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let mut names: Vec<_> = names.filter(|name| name.ends_with(".mpl")).collect();
    names.sort();
    assert_eq!(names, files.keys().cloned().collect::<Vec<_>>());
    files
}

fn rows(line: &str) -> Vec<Vec<String>> {
    let row = |claim: &Value| {
        let cases = claim
            .get("cases")
            .map_or("-".into(), |cases| cases.as_u64().map_or("unbounded".into(), |cases| cases.to_string()));
        vec![claim["name"].as_str().unwrap().into(), claim["verdict"].as_str().unwrap().into(), cases]
    };
    serde_json::from_str::<Value>(line).unwrap()["claims"].as_array().unwrap().iter().map(row).collect()
}

fn prove_all(folder: &str) {
    let mut roads = String::new();
    for (file, expected) in expected(folder) {
        let path = root().join(folder).join(&file);
        let path = path.to_str().unwrap();
        let proved = mpl_prove(&[path, "--trace", "--jobs", "1"], "");
        roads += &super::traces::road(&file, &proved.stderr);
        if expected[0][1] == "fault" {
            assert_eq!((proved.code, proved.bytes.len()), (2, 0), "{file}");
            continue;
        }
        let checked = mpl_check(&["--json", "--source", path], &proved.bytes);
        assert!(expected.iter().all(|row| row[1] != "open"), "{file}");
        let code = i32::from(expected.iter().any(|row| row[1] == "refuted"));
        assert_eq!((proved.code, checked.code), (code, code), "{file}: {}{}", proved.stderr, checked.stdout);
        assert_eq!(rows(&checked.stdout), expected, "{file}");
        if checked.stdout.contains("\"evidence\":\"formulas\"") {
            super::readable::assert_short(&file, &proved.bytes);
        }
        let may_go_on = file == "endless_any.mpl" || std::fs::read_to_string(path).unwrap().contains(" discount ");
        assert!(may_go_on || !checked.stdout.contains("\"ends\":false"), "{file}");
    }
    insta::assert_snapshot!(folder.replace('/', "_"), roads);
}

#[test]
fn the_corpus_is_proved_afresh() {
    prove_all("corpus");
}

#[test]
fn the_traps_get_their_verdicts() {
    prove_all("tests/traps");
}

#[test]
fn the_archive_certifies_each_file_of_the_corpus_as_it_stands() {
    let entries = mpl_check::archive::entries(&root().join("corpus/archive"));
    let reports: Vec<_> = entries
        .iter()
        .map(|entry| mpl_check::archive::check_file(entry, true, &Default::default()).unwrap().0)
        .collect();
    for (file, expected) in expected("corpus") {
        let source = std::fs::read_to_string(root().join("corpus").join(&file)).unwrap();
        let report =
            reports.iter().find(|report| report.source == source).unwrap_or_else(|| panic!("archive {file} again"));
        assert_eq!(rows(&report.to_json().to_string()), expected, "{file}");
        assert!(report.claims.iter().all(|claim| claim.warnings.is_empty()), "{report:#}");
    }
}
