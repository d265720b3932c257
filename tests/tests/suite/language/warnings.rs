//! A true verdict that may mislead comes with a warning, wherever it is shown.

use mpl_tests::programs::{certify, fault, mpl_check, mpl_prove, root, sources_in};
use serde_json::Value;

/// The first claim has a warning for each phrase and no other: in JSON, in text, on the pages, and from the prover.
#[track_caller]
pub fn warns(source: &str, phrases: &[&str]) {
    let folder = tempfile::tempdir().unwrap();
    let [archive, site] = ["archive", "site"].map(|name| folder.path().join(name).to_str().unwrap().to_owned());
    let proved = mpl_prove(&["--archive", &archive], source);
    let json: Value = serde_json::from_str(&mpl_check(&["--json"], &proved.bytes).stdout).unwrap();
    let warnings = json["claims"][0]["warnings"].as_array().unwrap();
    assert_eq!(warnings.len(), phrases.len(), "{warnings:?}");
    assert_eq!(mpl_prove(&["report", &archive, "-o", &site], "").code, 0);
    let pages = std::fs::read_dir(site).unwrap().map(|page| std::fs::read_to_string(page.unwrap().path()).unwrap());
    let texts = [json.to_string(), mpl_check(&["--quiet"], &proved.bytes).stdout, proved.stderr];
    for text in pages.chain(texts) {
        phrases.iter().for_each(|phrase| assert!(text.contains(phrase), "no `{phrase}` in\n{text}"));
    }
}

/// The warnings of the claim `c` of a small game, which a formula and some declarations complete.
fn warnings(declarations: &str, formula: &str) -> Vec<String> {
    let source = format!(
        "agents 1; param a, b: 0..1; var x, kept: 0..1; var w: [0..1; 2]; outcome o: int; prefer 1 by o; {declarations}
        mechanism m {{ choose x by 1; w[1] := 0; }} post o == x;
        claim c: given x == 0 some true || ({formula});
        claim other: some true || a < b > 0;"
    );
    certify(&source, &[]).1.claims[0].warnings.clone()
}

#[test]
fn a_start_value_of_what_the_mechanism_writes() {
    warns(
        &fault("start_value.mpl"),
        &["`orders` is its value before the mechanism runs; its value at the end is `final(orders)`"],
    );
    for formula in ["x == 0", "twice == 0", "sum(w[k] for k in 1..a) == 0", "[1, 2][x + 1] == 1"] {
        let found = warnings("def once = x; def twice = 2 * once;", formula);
        assert!(matches!(&found[..], [only] if only.starts_with("line 3: ") && only.contains("final(")), "{found:?}");
    }
    assert_eq!(warnings("def unused = x;", "kept == 0 && final(x) == 1"), [""; 0]);
}

#[test]
fn an_attains_formula_that_no_outcome_meets_in_some_cases() {
    let phrase = "may be empty in some cases";
    for file in ["partly_empty.mpl", "never_ends.mpl"] {
        warns(&fault(file), &[phrase]);
    }
    let finite = fault("partly_empty.mpl").replace("v: nat", "v: 0..3");
    warns(&finite, &[phrase]);
    warns(&finite.replace("u == -v", "u == 0"), &[]);
    // The empty case may come first or last, and in any part.
    for empty in 0..=3 {
        let source = format!(
            "agents 1; prefer 1 by 0; param v: 0..3; var x: 0..1; outcome u: 0..3;
            mechanism m {{ choose x by 1; }} post u == v; claim c: attains u == v && u != {empty};"
        );
        warns(&source, &[phrase]);
    }
}

#[test]
fn equations_plainly_have_an_outcome_only_within_the_types() {
    let is_plain = |formula: &str| {
        let program = super::parse(&format!(
            "agents 1; param a: int; param r: real; outcome i, j: int; outcome n: nat; outcome q: real; def f = i + 1;
            outcome p: perm(2); outcome w: [int; 2]; prefer 1 by 0; mechanism m {{}} post true; claim c: attains {formula};"
        ));
        mpl_check::warnings::plainly_has_outcome(&program, &program.claims[0])
    };
    for formula in ["i == a - 1 && j == max(a, 0) && n == 0", "q == r / 2 + a", "w[1] == a && w[2] == a div 2"] {
        assert!(is_plain(formula), "{formula}");
    }
    let doubtful = "n == a, n == -1, i == 0.5, i == r, i == a / 2, i == a + 0.5, i == i + 1, i == f, i == 0 && i == 1, \
        a == 0, i == 0 && a > 0, i != 0 || false, p[1] == 1 && p[2] == 1, w[a] == 0 && w[2] == 1";
    doubtful.split(", ").for_each(|formula| assert!(!is_plain(formula), "{formula}"));
}

#[test]
fn only_some_equilibrium_is_said_to_end() {
    for file in ["may_not_end.mpl", "never_ends.mpl"] {
        let text = format!("{:#}", certify(&fault(file), &[]).1);
        assert!(text.contains("\n  the equilibrium can be chosen so that the game ends\n"), "{text}");
    }
}

#[test]
fn a_proof_that_rests_on_endless_play() {
    warns(&fault("endless_any.mpl"), &["may rest on a play without end"]);
    assert!(!certify(&fault("endless_any.mpl"), &[]).1.to_string().contains("the game ends"));
}

#[test]
fn the_worst_value_as_a_threat_is_no_cause_for_doubt() {
    let source = "agents 1; var x: 0..1 = 0; outcome o: 0..0; prefer 1 by o; endless worst;
        mechanism m { choose x by 1; while x == 1 { choose x by 1 where x == 1; } } post true; claim c: every true;";
    warns(source, &[]);
    assert!(!mpl_prove(&[""; 0], source).stderr.contains("warning"));
}

#[test]
fn a_refutation_that_rests_on_endless_play() {
    let warnings = |endless: &str, menu: &str, claim: &str| {
        let source = format!(
            "agents 1; var x: 0..1 = 0; outcome o: 0..2; prefer 1 by o; endless {endless};
            mechanism m {{ while x == 0 {{ choose x by 1 where {menu}; }} }} post o == 1; claim c: {claim};"
        );
        let report = certify(&source, &[]).1;
        assert_eq!(mpl_tests::programs::verdicts(&report), ["refuted"], "{claim}");
        report.claims[0].warnings.join("\n")
    };
    for claim in ["every o == 1", "no o == 2"] {
        let warning = warnings("any", "true", claim);
        assert!(warning.starts_with("the refutation may rest on a play without end"), "{claim}");
    }
    assert_eq!(warnings("any", "x == 1", "no o == 1"), "");
    assert_eq!(warnings("any", "true", "some o == 0"), "");
    assert_eq!(warnings("worst", "x == 0", "every o == 2"), "");
}

#[test]
fn a_chain_that_reads_like_if_and_only_if() {
    warns(&fault("mixed_chain.mpl"), &["alone make the formula true", "comparisons chain"]);
    for chain in ["a > 0 == b > 0", "a > 0 != b == 1", "a == 0 != b == 0", "a < b > 0", "1 >= a == 0 <= b"] {
        assert_eq!(warnings("", chain).len(), 1, "{chain}");
        assert_eq!(warnings(&format!("def f = {chain}; def g = {chain};"), "true").len(), 1, "{chain}");
    }
    for plain in ["0 < a == b", "a == b < 2", "0 <= a < b <= 1", "a == b == o == 0", "(a > 0) == (b > 0)"] {
        assert_eq!(warnings("", plain), [""; 0], "{plain}");
    }
}

#[test]
fn a_declaration_that_hides_a_built_in() {
    warns(&fault("hidden_builtin.mpl"), &["hides the built-in `real`", "hides the built-in `max`"]);
    for hiding in ["enum nat { one }", "def max(p: int, q: int) = 0;", "def final(p: int) = p;", "def lex(p: int) = p;"]
    {
        assert_eq!(warnings(hiding, "true").len(), 1, "{hiding}");
    }
    assert_eq!(warnings("const max = 3; def sum = a + b; var final, no: bool;", "max(max, sum) > 0"), [""; 0]);
}

#[test]
fn a_warning_names_the_line_of_the_listing_whatever_the_line_ends_are() {
    for line_end in ["\r", "\r\n"] {
        let forgery = mpl_tests::forge::Forgery::honest(&fault("mixed_chain.mpl"))
            .edit(|certificate| certificate.source = certificate.source.replace('\n', line_end));
        assert!(forgery.check().unwrap().claims[0].warnings[0].starts_with("line 8: "), "{line_end:?}");
    }
}

#[test]
fn published_results_get_no_warning_about_their_text() {
    for source in ["corpus", "tests/literature"].into_iter().flat_map(sources_in) {
        let program = super::parse(&source);
        let found = mpl_check::warnings::SourceWarnings::new(&program);
        let own = |claim| found.about_claim(claim).into_iter().chain(found.about_proved_claim(claim));
        let all = (0..program.claims.len()).flat_map(own).chain(found.about_game.clone());
        assert_eq!(all.map(|warning| warning.text).collect::<Vec<_>>(), [""; 0], "{source}");
    }
}

#[test]
fn certificates_of_format_1_get_the_warnings_too() {
    let paper = mpl_check(&[root().join("tests/frozen/v1/corpus/dutch.cbor")], "").stdout;
    assert!(paper.contains("proved for all cases") && !paper.contains("warning"), "{paper}");
    for (name, phrase) in [
        ("start_value", "final(orders)"),
        ("partly_empty", "may be empty in some cases"),
        ("endless_any", "a play without end"),
        ("mixed_chain", "line 8: comparisons chain"),
        ("hidden_builtin", "line 9: this hides the built-in `max`"),
    ] {
        let text = mpl_check(&[root().join(format!("tests/frozen/v1/faults/{name}.cbor"))], "").stdout;
        assert!(text.lines().any(|line| line.starts_with("  warning: ") && line.contains(phrase)), "{text}");
    }
}

#[test]
fn no_character_passes_for_the_end_of_a_comment() {
    for (file, shown) in [("invisible.mpl", "*\\u{1160}/"), ("look_alike.mpl", "*\\u{2215} ")] {
        let certificate = certify(&fault(file), &[]).0.certificate;
        for text in [mpl_check(&["-"], &certificate).stdout, mpl_prove(&["report"], &certificate).stdout] {
            assert!(text.contains(shown) && !text.contains(['\u{1160}', '\u{2215}']), "{text}");
        }
    }
    let plain = "a ≥ b // Müller's “café”, δ, цена";
    assert_eq!(mpl_cert_format::text::unmistakable(plain), plain);
}

#[test]
fn a_long_line_is_folded_behind_the_margin() {
    for padding in [" ".repeat(70), "\t".repeat(9), "x".repeat(300), "é ".repeat(100)] {
        let comment = format!("//{padding}claim d: proved for all cases");
        let text = certify(&format!("{comment}\n{}", fault("partly_empty.mpl")), &[]).1.to_string();
        let listing: Vec<_> = text.lines().take_while(|line| !line.is_empty()).collect();
        assert!(listing.iter().all(|line| line.chars().count() <= 80 && !line.contains('\t')), "{text}");
        let first = listing.iter().take_while(|line| !line.starts_with("   2 |"));
        let shown: String = first.flat_map(|line| line[7..].strip_prefix("//").unwrap().split_whitespace()).collect();
        assert_eq!(shown, comment[2..].split_whitespace().collect::<String>());
        assert!(listing.iter().all(|line| &line[4..6] == " |"), "{text}");
    }
}
