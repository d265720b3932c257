//! Input as other tools and languages write it is taken, or is answered with advice that fits.

use mpl_cert_format::text::parse_setting;
use mpl_tests::programs::{fault, mpl_check, mpl_prove, root};

const GAME: &str = "agents 1; param t: real; outcome o: real; prefer 1 by o; mechanism m {} post o == t;";

#[test]
fn a_setting_may_be_written_as_python_prints_it() {
    for (written, literal) in [
        ("1e-05", "0.00001"),
        (".5", "0.5"),
        ("-2.5E+3", "-2500"),
        ("1.25e1", "12.5"),
        ("[5., -.5, 1e0/3]", "[5, -0.5, 1/3]"),
        ("[k for k in 1..3]", "[k for k in 1..3]"),
        ("e1 + 1e + . + 1e99999", "e1 + 1e + . + 1e99999"),
    ] {
        assert_eq!(parse_setting(&format!("t={written}")), Ok(("t".into(), literal.into())));
    }
    let certificate = mpl_prove(&["--set", "t=1e-05"], format!("{GAME} claim c: every o == 1 / 100000;")).bytes;
    let checked = mpl_check(&["--quiet"], certificate);
    assert!(checked.code == 0 && checked.stdout.contains("t = 1/100000"), "{}", checked.stdout);
}

#[test]
fn pythons_numbers_and_conditionals_get_advice() {
    for (value, advice) in [
        ("1_000", "write `1000`"),
        ("1_000_000", "write `1000000`"),
        ("t if t > 0 else 0", "`if c then a else b`"),
        ("(t if t > 0 else 0)", "`if c then a else b`"),
        ("max(t if t > 0\n else 0, 1)", "`if c then a else b`"),
        ("[t if t > 0 else 0][1]", "`if c then a else b`"),
        ("sum(k for k in 1..2 if k > 1)", "put the test inside"),
    ] {
        let message = mpl_prove(&[""; 0], GAME.replace("== t", &format!("== {value}"))).stderr;
        assert!(message.contains(advice), "{message}");
    }
}

#[test]
fn import_writes_a_file_and_names_the_mechanism_after_its_input() {
    let folder = tempfile::tempdir().unwrap();
    let [input, output] = ["2 Firms.json", "out.mpl"].map(|name| folder.path().join(name).to_str().unwrap().to_owned());
    std::fs::write(&input, fault("known_constants.json")).unwrap();
    let imported = mpl_prove(&["import", &input, "--property", "weak-immunity", "-o", &output], "");
    assert_eq!((imported.code, imported.stdout.as_str()), (0, ""));
    assert!(std::fs::read_to_string(&output).unwrap().contains("\nmechanism game_2_firms_weak_immunity {"));
    assert!(mpl_prove(&["import", &input, "-o", &input], "").stderr.contains("it is the input"));
    let gambit = root().join("tests/faults/negative_ids.efg");
    assert!(mpl_prove(&["import", gambit.to_str().unwrap()], "").stdout.contains("\nmechanism negative_ids {"));
}

#[test]
fn checkmates_known_symbols_are_read_and_unknown_ones_refused() {
    let model = fault("known_constants.json");
    let as_lists = model.replace(r#"{"known": ["a"], "unknown": []}"#, r#"["a"]"#);
    let imported = mpl_prove(&["import"], &model);
    assert_eq!((imported.code, imported.stdout), (0, mpl_prove(&["import"], as_lists).stdout));
    let refused = mpl_prove(&["import"], model.replacen(r#""unknown": []"#, r#""unknown": ["secret"]"#, 1));
    assert!(refused.code == 2 && refused.stderr.contains(r#""secret" is `unknown`"#), "{}", refused.stderr);
}

#[test]
fn gambits_numbers_of_sets_and_outcomes_may_be_negative() {
    let source = mpl_prove(&["import"], fault("negative_ids.efg")).stdout;
    assert_eq!(mpl_prove(&[""; 0], source + "claim c: every payoff == [3, 4];").code, 0);
}
