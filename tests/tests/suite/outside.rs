//! The games of the Gambit and CheckMate projects, against their known answers.
//!
//! They are read from the folder that `MPL_OUTSIDE_GAMES` names.

use crate::import::{assert_refused, import, output, payoffs, pinned, spaced};
use mpl_tests::programs::{certify, run, verdicts};
use serde_json::{Map, Value};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;

/// Each game that an index lists, with its answer. The index names files in the folder `within`.
fn games(index: &str, within: &str) -> Vec<(PathBuf, Value)> {
    let folder =
        PathBuf::from(std::env::var_os("MPL_OUTSIDE_GAMES").expect("MPL_OUTSIDE_GAMES names the games' folder"));
    let index = folder.join(format!("{index}.json"));
    let text = std::fs::read(&index).unwrap_or_else(|error| panic!("cannot read {}: {error}", index.display()));
    let answers: Map<String, Value> = serde_json::from_slice(&text).unwrap();
    assert!(!answers.is_empty());
    answers.into_iter().map(|(name, answer)| (folder.join(within).join(name), answer)).collect()
}

/// The text of a model, which may be compressed.
fn model(path: &Path) -> Vec<u8> {
    if path.extension().is_some_and(|extension| extension == "xz") {
        let unpacked = run(Command::new("xz").arg("-dc").arg(path), &[]);
        assert_eq!(unpacked.code, 0, "{}", unpacked.stderr);
        return unpacked.bytes;
    }
    std::fs::read(path).unwrap()
}

fn sorted(mut vectors: Vec<String>) -> Vec<String> {
    vectors.sort();
    vectors
}

#[test]
#[ignore = "needs Gambit's games, which are not part of this repository"]
fn gambit_games_have_their_known_equilibria() {
    let with_chance: BTreeMap<_, _> = games("gambit-chance", "gambit").into_iter().collect();
    for (path, answer) in games("gambit", "gambit") {
        let (answer, path) = (with_chance.get(&path).cloned().unwrap_or(answer), path.to_str().unwrap());
        let Value::Array(vectors) = answer else {
            assert_refused(&["import", path], "", &["line ", "information set"]);
            continue;
        };
        let (source, expected) = (output(&["import", path], ""), sorted(vectors.iter().map(spaced).collect()));
        assert_eq!(sorted(payoffs(&source)), expected, "{path}");
        assert_eq!(sorted(payoffs(&import(output(&["export"], &source)))), expected, "{path}, exported");
        assert_eq!(pinned(&source), if expected.is_empty() { vec!["refuted"; 2] } else { vec!["proved"; 3] }, "{path}");
    }
}

#[test]
#[ignore = "needs CheckMate's models, which are not part of this repository"]
fn checkmate_verdicts_are_certified() {
    for (path, answer) in games("checkmate", "checkmate") {
        let (_, report) = certify(&import(std::fs::read(&path).unwrap()), &[]);
        assert_eq!(Value::from(verdicts(&report)), answer, "{}", path.display());
    }
}

#[test]
#[ignore = "needs CheckMate's models, which are not part of this repository"]
fn all_four_of_checkmates_properties_are_certified() {
    for (path, answers) in games("checkmate-properties", "") {
        let (model, answers) = (model(&path), answers.as_object().unwrap());
        assert_eq!(answers.len(), 4);
        for (property, answer) in answers {
            let (_, report) = certify(&output(&["import", "--property", property], &model), &[]);
            assert_eq!(Value::from(verdicts(&report)), *answer, "{property} of {}", path.display());
        }
    }
}
