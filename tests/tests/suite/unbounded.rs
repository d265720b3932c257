//! Claims over all naturals and reals: hints, counterexamples, and what is said when a claim stays open.

use mpl_cert_format::certificate::{Certificate, Evidence};
use mpl_check::Verdict;
use mpl_tests::programs::{certify, corpus, verdicts};
use quickcheck::Gen;

/// A file of the corpus with other claims.
fn claiming(file: &str, claims: &str) -> String {
    let source = corpus(file);
    format!("{}{claims}", &source[..source.find("\nclaim").unwrap()])
}

fn assert_says(source: &str, verdict: &str, phrases: &[&str]) {
    let (proof, report) = certify(source, &[]);
    assert_eq!(verdicts(&report), [verdict], "{}", proof.messages);
    phrases.iter().for_each(|phrase| assert!(proof.messages.contains(phrase), "no `{phrase}` in\n{}", proof.messages));
}

#[test]
fn a_right_hint_gets_no_warning() {
    assert_eq!(certify(&corpus("dutch_hinted"), &[]).0.messages, "claim second_price: proved for all cases\n");
}

#[test]
fn the_published_invariant_fails_when_both_decline_at_the_rivals_value() {
    let phrases = [
        "warning: this hint does not work",
        "v2 = 2, init = 2, p = 2, w = 0",
        "agent 1 chooses x1 = 0 and agent 2 chooses x2 = 0",
        "no outcome",
    ];
    assert_says(&corpus("dutch_published_invariant"), "proved", &phrases);
}

#[test]
fn each_kind_of_wrong_hint_is_explained() {
    let with = |old, new| corpus("dutch_hinted").replacen(old, new, 1);
    assert_says(&with("min(p, v2))", "p)"), "proved", &["it pays to deviate, so that agent 1 chooses x1 = 0"]);
    assert_says(&with("decreases p", "decreases v1"), "proved", &["does not lower it"]);
    assert_says(
        &with("invariant v1 >= v2 > 0", "invariant v1 > v2 > 0"),
        "proved",
        &["when the loop is first reached"],
    );
}

#[test]
fn a_claim_that_fails_only_at_large_values_is_refuted() {
    let claim = "claim c: given v1 >= v2 > 0 && init >= v2 attains o1 == v1 - v2 + (if v1 + v2 > 70001 then 1 else 0) && o2 == 0;";
    assert_says(&claiming("dutch", claim).replace("x1, x2: nat", "x1, x2: 0..1"), "refuted", &["v1 = 70001, v2 = 1"]);
    assert_says(
        &claiming("subtraction", "claim c: given stones > 5000 every winner == 1;"),
        "refuted",
        &["stones = 5004"],
    );
}

#[test]
fn a_false_claim_about_an_infinite_game_is_refuted() {
    let source = claiming("dutch", "claim c: given v1 >= v2 attains o1 == v1 - v2 && o2 == 0;");
    assert_says(&source, "refuted", &["refuted for v1 = "]);
    assert_says(
        &claiming("ultimatum", "claim c: some o2 > outside;"),
        "refuted",
        &["no equilibrium outcome meets this"],
    );
}

#[test]
fn uniqueness_products_and_free_outcomes_are_in_reach() {
    assert_says(&claiming("subtraction", "claim c: every winner <= 2;"), "proved", &[]);
    let duopoly = "agents 2; param a: real; assume a > 0; var p, q: real; outcome u, v: real; prefer 1 by u; prefer 2 by v;
        mechanism m { choose p by 1; choose q by 2; } post u == p * (a - p - q) && v == q * (a - p - q); claim c: some u == a * a / 8;";
    assert_says(duopoly, "proved", &[]);
    let forgetful =
        "agents 1; outcome o, forgotten: int; prefer 1 by o; mechanism m {} post o == 0; claim c: every o == 0;";
    assert_says(forgetful, "proved", &[]);
}

#[test]
fn many_bidders_are_told_to_bid_their_values() {
    let (_, report) = certify(&corpus("vickrey"), &[("N", "16")]);
    assert_eq!(verdicts(&report), ["proved"]);
}

#[test]
fn a_real_measure_may_fall_by_a_fraction() {
    let clock = |measure: &str| {
        format!("agents 1; param start, v: real; assume start >= 0; var p: real = start; var buy: bool = false;
    outcome u: real; prefer 1 by u; post u == v - p; claim c: attains u == v;
    mechanism m {{ while p > 0 && !buy decreases {measure} {{ choose buy by 1; if !buy {{ p := max(0, p - 1 / 2); }} }} }}")
    };
    assert_eq!(certify(&clock("p"), &[]).0.messages, "claim c: proved for all cases\n");
    assert_says(&clock("p * v"), "proved", &["it is 0, and the next round does not lower it"]);
}

#[test]
fn a_fault_in_an_infinite_menu_is_an_error() {
    let source = "agents 1; var x: nat; var y: real; outcome o: 0..0; prefer 1 by o;
        mechanism m { choose x by 1; y := 1 / (x - 700); } post true; claim c: some true;";
    let error = mpl_prove::prove(source, &Default::default()).unwrap_err().to_string();
    assert!(error.contains("division by zero") && error.contains("x = 700"), "{error}");
}

#[test]
fn a_finite_claim_too_large_to_list_is_proved_by_formulas() {
    for file in ["dutch_finite", "second_price_finite"] {
        let (_, report) = certify(&corpus(file), &[("MAX", "1000000")]);
        assert!(
            report.claims.iter().all(|claim| matches!(claim.verdict, Verdict::Proved { cases: None, ends: true, .. }))
        );
    }
}

#[test]
fn loops_in_sequence_nested_and_without_choices_get_invariants() {
    let game = |body: &str, value: &str| {
        format!(
            "agents 2; param n, m: nat; var i, j: nat = 0; var s: int = 0; var x: bool; outcome o: int; prefer 1 by o; prefer 2 by -o;
             endless worst; mechanism g {{ {body} }} post o == s; claim c: attains o == {value};"
        )
    };
    let first = "while i < n { choose x by 1; if x { s := s + 2; } i := i + 1; }";
    assert_says(
        &game(&format!("{first} while j < m {{ choose x by 2; if x {{ s := s - 1; }} j := j + 1; }}"), "2 * n - m"),
        "proved",
        &[],
    );
    assert_says(
        &game(
            "while i < n { j := 1; while j <= 2 { choose x by j; if x { s := s + 5 - 3 * j; } j := j + 1; } i := i + 1; }",
            "n",
        ),
        "proved",
        &[],
    );
    assert_says(&game("while i < n { s := s + 3; i := i + 1; }", "3 * n"), "proved", &[]);
}

#[test]
fn a_clock_that_jumps_over_values_stops_at_the_nearest_tick() {
    let clock = |step: &str, claim| {
        claiming("dutch", claim).replace("p - 1", &format!("p - {step}")).replace("x2: nat", "x2: 0..1")
    };
    let coarse =
        clock("25", "claim c: given v1 >= v2 >= 25 && init >= v2 attains o1 == v1 - v2 + v2 mod 25 && o2 == 0;");
    assert_says(&coarse.replace("p := init", "p := 25 * init"), "proved", &[]);
    let fine = clock("0.5", "claim c: given v1 >= v2 >= 1 && init >= v2 some o1 >= v1 - v2 && o2 == 0;");
    let real = ["v2: nat", "p: nat", "o2: int"]
        .iter()
        .fold(fine, |source, old| source.replace(old, &format!("{}real", &old[..old.len() - 3])));
    assert_says(&real, "proved", &[]);
}

#[test]
fn a_move_that_stalls_is_no_witness_where_play_must_end() {
    for (start, condition) in [("false", "!x"), ("true", "x")] {
        let source = format!(
            "agents 1; param v: nat; var x: bool = {start}; outcome o: int; prefer 1 by o; endless worst;
             mechanism m {{ while {condition} {{ choose x by 1; }} }} post o == v; claim c: attains o == v;"
        );
        assert_eq!(certify(&source, &[]).0.messages, "claim c: proved for all cases\n");
    }
}

/// A menu is cut down to values that hold the witnesses, which keeps an equilibrium one.
#[test]
fn a_proved_claim_holds_by_tables_wherever_its_parameters_are_pinned() {
    let bounded = [
        ("x1, x2: nat", "x1, x2: 0..9"),
        ("x1, x2: real", "x1, x2: 0..1"),
        ("var offer: real", "var offer: 0..9"),
        ("x: [real; N]", "x: [0..9; N]"),
    ];
    let files = [
        ("dutch", "v1 v2 init"),
        ("dutch_by_twos", "v1 v2 start"),
        ("dutch_reserve", "v1 v2 start reserve"),
        ("dutch_three", "v3 start"),
        ("english", "v1 v2 cap"),
        ("english_three", "v3 cap"),
        ("prisoners_dilemma", "rounds"),
        ("race", "target"),
        ("second_price", "v1 v2"),
        ("shrinking_pie", "size"),
        ("solomon", "low high fine small"),
        ("subtraction", "stones"),
        ("ultimatum", "pie outside"),
        ("vickrey", "v4"),
    ];
    let mut dice = Gen::from_size_and_seed(10, 7);
    let mut digit = || dice.choose(&["0", "1", "2", "3", "4", "5", "6", "7", "8", "9"]).unwrap().to_string();
    for (file, parameters) in files {
        let source = bounded.iter().fold(corpus(file), |source, (old, new)| source.replace(old, new));
        // With whole numbers for reals, an equilibrium need not stay the only one.
        let source = source.split("// False").next().unwrap().split("claim unique").next().unwrap();
        let mut covered = 0;
        for _ in 0..if file == "vickrey" { 4 } else { 24 } {
            let value = |name| match name {
                "v3" | "v4" => (
                    "v",
                    format!(
                        "[{}]",
                        (0..if name == "v3" { 3 } else { 4 }).map(|_| digit()).collect::<Vec<_>>().join(", ")
                    ),
                ),
                _ => (name, digit()),
            };
            let values: Vec<_> = parameters.split(' ').map(value).collect();
            let (proof, report) =
                certify(source, &values.iter().map(|(name, value)| (*name, value.as_str())).collect::<Vec<_>>());
            let evidence = <Certificate>::decode(&proof.certificate).unwrap().claims;
            assert!(
                evidence.len() == report.claims.len()
                    && evidence.iter().all(|(_, own)| matches!(own, Evidence::Finite(_))),
                "{file} {values:?}: {}",
                proof.messages
            );
            covered += report
                .claims
                .iter()
                .filter(|claim| matches!(claim.verdict, Verdict::Proved { empty: None, .. }))
                .count();
        }
        assert!(covered > 0, "{file}");
    }
}
