//! Evidence by formulas is shown as a person would have written it, and its refutations are drawn.

use super::present::{assert_holds, show};
use mpl_tests::programs::{corpus, fault, mpl_prove, root};
use std::collections::BTreeSet;

/// The comparisons in a text, together with those of the abbreviations that it uses, directly or through others.
fn count(text: &str, parts: &BTreeSet<(&str, &str)>) -> usize {
    let own: usize = ["==", "!=", "&lt;", "&gt;"].iter().map(|sign| text.matches(sign).count()).sum();
    let used = parts.iter().filter(|(name, _)| text.contains(name));
    own + used.map(|(_, definition)| count(definition, parts)).sum::<usize>()
}

/// The comparisons in each strategy and in each line of a bound on a page, together with those of its `where`.
fn comparisons(page: &str) -> Vec<(usize, &str)> {
    let cases = page.split("<div class=\"case\">").skip(1).map(|rest| rest.split_once("</dl>").unwrap().0);
    let parts = page.split("<p class=\"part\"><code>").skip(1).map(|rest| rest.split_once("</code>").unwrap().0);
    let parts: BTreeSet<_> = parts.map(|part| part.split_once(" = ").unwrap()).collect();
    let mut found = Vec::new();
    for (when, lines) in cases.map(|case| case.split_once("<dl>").unwrap()) {
        let own = |line: &str| count(when, &parts) + count(line, &parts);
        found.extend(lines.split("<dt>").map(|line| (own(line), line)));
    }
    found
}

/// For a certificate that has just been made of a file of the corpus.
pub fn assert_short(file: &str, certificate: &[u8]) {
    let page = mpl_prove(&["report"], certificate).stdout;
    let Some((most, line)) = comparisons(&page).into_iter().max() else {
        return assert!(page.contains("a game that the checker derives"), "{file} shows no formula");
    };
    // A round of a repeated game has a case for each profile.
    assert!(most <= if page.contains("slack") { 24 } else { 14 }, "{file}: {line}");
}

#[test]
fn bargaining_reads_as_one_offer_and_one_threshold_for_each_round() {
    let text = show(&corpus("bargaining_deadline"), &["explain", "--claim", "agree_at_once"]);
    let strategies: Vec<_> = text.lines().filter(|line| line.contains(" plays  ")).map(str::trim).collect();
    let expected = [
        "agent 1 plays  offer = 9 * pie / 100",
        "agent 2 plays  offer = 9 * pie / 10",
        "agent 1 plays  offer = 0",
        "agent 2 plays  agreed = (offer >= 9 * pie / 100)",
        "agent 1 plays  agreed = (offer >= 9 * pie / 10)",
        "agent 2 plays  agreed = true",
    ];
    assert_eq!(strategies, expected);
    assert_holds(&text, &["where round == 2 && 0 <= offer <= pie\n"]);
}

#[test]
fn an_invariant_is_split_by_its_small_variables_and_enums_have_names() {
    assert_holds(
        &show(&corpus("subtraction"), &["explain"]),
        &["where turn == 2 && 0 < pile <= stones\n", "pile mod 4 == 1 then 1", "decreases  pile\n", "a mod b"],
    );
    assert_holds(
        &show(&corpus("second_price"), &["explain"]),
        &["agent 1 plays  x1 = v1\n", "agent 2 plays  x2 = v2\n"],
    );
    assert_holds(&show(&corpus("atomic_swap"), &["explain"]), &["where stage == both_locked\n", "reached == swapped"]);
}

#[test]
fn a_strategy_reads_the_outcome_where_it_rests_on_a_promise() {
    let source = "agents 1; param v: real; var left: bool; outcome o: real; prefer 1 by 0; assume v > 0;
        mechanism m { choose left by 1; } post o == (if left then v else 0); claim both: attains o == v || o == 0;";
    let text = show(source, &["explain"]);
    let strategy = text.lines().find(|line| line.contains("plays  left = ")).unwrap();
    assert!(strategy.contains("(o"), "{text}");
}

#[test]
fn upper_bounds_are_shown_beside_the_strategies() {
    assert_holds(
        &show(&fault("ultimatum_unique.mpl"), &["explain"]),
        &[
            "proposer plays  offer = 0\n",
            "no outcome but  kept == pie\n",
            "or  kept == 0 && received == 0, if offer <= 0",
        ],
    );
}

#[test]
fn bounds_in_layers_are_folded_and_have_their_stages() {
    let certificate = mpl_prove(&["-"], corpus("rubinstein")).bytes;
    let [text, page] = ["explain", "report"].map(|command| mpl_prove(&[command], &certificate).stdout);
    let layers = ["Layer 1: bounds on endless play", "Layer 2: bounds on the outcomes", "Layer 3"];
    assert_holds(&text, &layers);
    assert_holds(&text, &["endless play  is no equilibrium", "provided that   #1 > 0", "stage           worth1 - #1"]);
    for layer in layers {
        assert_holds(&page, &[&format!("<details class=\"layer\"><summary>{layer}")]);
    }
    assert!(!text.contains("any outcome") && !page.contains("any outcome"), "{text}");
}

fn ultimatum(claim: &str) -> String {
    format!("{}claim c: {claim};", fault("ultimatum_unique.mpl").split_once("claim uniq").unwrap().0)
}

#[test]
fn a_refutation_by_formulas_draws_the_deviation_or_the_equilibrium() {
    let unfair = fault("ultimatum_fair.mpl");
    assert_holds(
        &show(&unfair, &["explain"]),
        &[
            "Where the claim fails for pie = 1",
            "offer = 1/4 instead: (kept = 3/4, received = 1/4)   <- this deviation pays",
        ],
    );
    assert_holds(
        &show(&unfair, &["report"]),
        &["<path class=\"breaks\"", "<li class=\"breaks\">", "Key to the notation"],
    );
    for claim in ["every received > 0", "no kept == pie"] {
        assert_holds(
            &show(&ultimatum(claim), &["explain"]),
            &["refuted", "     responder chooses accepts = true\n", "The outcome is (kept = 1, received = 0)."],
        );
    }
    assert_holds(&show(&ultimatum("some kept > pie"), &["explain"]), &["none ends with an outcome that meets"]);
}

#[test]
fn a_no_claim_by_formulas_shows_why_in_the_case_that_is_asked_for() {
    assert_holds(
        &show(&ultimatum("no received > 0"), &["explain", "--case", "pie=8"]),
        &["Why no equilibrium meets the formula for pie = 8", "<- this deviation pays"],
    );
}

#[test]
fn a_subgame_without_equilibrium_is_marked() {
    let source =
        "agents 2; var stake: real = 0; var a, b: bool = false; outcome u: real; prefer 1 by u; prefer 2 by -u;
        mechanism m { choose stake by 1 where 0 <= stake <= 1; choose a by 1, b by 2; }
        post u == (if a == b then stake else -stake); claim c: some u == 0;";
    assert_holds(&show(source, &["explain"]), &["instead: no outcome   <- no pure equilibrium follows"]);
}

#[test]
fn a_case_is_refused_unless_it_is_the_one_of_the_refutation() {
    for (file, name) in [("entry.mpl", "f"), ("ultimatum_fair.mpl", "pie")] {
        let certificate = mpl_prove(&["-"], fault(file)).bytes;
        let [same, other] =
            [1, 7].map(|value| mpl_prove(&["explain", "--case", &format!("{name}={value}")], &certificate));
        assert_eq!((same.code, other.code), (0, 2));
        assert_holds(&other.stderr, &[&format!("is only about {name} = 1")]);
    }
}

#[test]
fn each_equilibrium_of_a_payoff_table_is_marked() {
    let game = |first: &str| {
        format!(
            "agents 2; var x: real = 0; var a, b: 1..3 = 1; outcome u: real; prefer i by u for i in 1..2;
            mechanism m {{ {first} choose a by 1, b by 2; }} post u == x + (if a == b then a else 0);
            claim holds: some u >= 3; claim fails: every u >= 3;"
        )
    };
    for source in [game(""), game("choose x by 1 where 0 <= x <= 1;")] {
        for claim in ["holds", "fails"] {
            let page = show(&source, &["report", "--claim", claim]);
            let marked = ["played", "stable"].map(|class| page.matches(&format!("<td class=\"{class}\">")).count());
            assert_eq!(marked, [1, 2], "{claim} {source}");
        }
    }
}

#[test]
fn a_long_formula_is_folded_and_loses_nothing() {
    let names: Vec<_> = (1..=300).map(|number| format!("weight_{number}")).collect();
    let source = format!(
        "agents 1; param {}: real; var x: real = 0; outcome o: real; prefer 1 by o;
        mechanism m {{ choose x by 1 where x <= {}; }} post o == x; claim c: some true;",
        names.join(", "),
        names.join(" + ")
    );
    let text = show(&source, &["explain"]);
    let evidence = text.split_once("The evidence").unwrap().1.split_once("The derivation").unwrap().0;
    assert!(evidence.lines().all(|line| line.len() <= 120), "{evidence}");
    assert!(names.iter().all(|name| evidence.split_whitespace().any(|word| word == name)), "{evidence}");
}

#[test]
fn the_formulas_of_format_1_are_shown_too() {
    let mut shown = 0;
    for entry in mpl_check::archive::entries(&root().join("tests/frozen/v1")).into_iter().step_by(7) {
        let text = mpl_prove(&["explain".as_ref(), entry.as_os_str()], "");
        assert!(text.code == 0 && !text.stdout.contains("cannot be written out"), "{}", entry.display());
        shown += usize::from(text.stdout.contains("\n  F1, "));
    }
    assert!(shown > 0);
}
