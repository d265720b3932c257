//! `mpl-prove import`, and the claims of `solve --claims` that certify what it wrote.

use mpl_tests::programs::{certify, fault, mpl_prove, verdicts};

const ENTRY: &str = include_str!("../../games/entry.efg");
const VENUE: &str = include_str!("../../games/venue.nfg");
const ESCROW: &str = include_str!("../../games/escrow.json");

/// The standard output of a command that must succeed.
pub fn output(arguments: &[&str], input: impl AsRef<[u8]>) -> String {
    let output = mpl_prove(arguments, input);
    assert_eq!(output.code, 0, "{}", output.stderr);
    output.stdout
}

pub fn import(game: impl AsRef<[u8]>) -> String {
    output(&["import"], game)
}

/// The equilibrium payoffs of a source with one case, ascending, each as its numbers with spaces between them.
pub fn payoffs(source: &str) -> Vec<String> {
    let cases = mpl_prove::solve(source, &Default::default()).unwrap_or_else(|error| panic!("{error}"));
    assert_eq!(cases.len(), 1);
    cases[0].outcomes.iter().map(|outcome| spaced(&outcome["payoff"])).collect()
}

pub fn spaced(vector: &serde_json::Value) -> String {
    vector.to_string().replace(['[', ']', '"'], "").replace(',', " ")
}

/// Asserts that a command ends with exit 2, prints no result, and says all of these things.
pub fn assert_refused(arguments: &[&str], input: &str, said: &[&str]) {
    let output = mpl_prove(arguments, input);
    assert_eq!((output.code, &*output.stdout), (2, ""), "{input}");
    assert!(said.iter().all(|part| output.stderr.contains(part)), "{said:?} in {}", output.stderr);
}

/// The verdicts on a source, with the claims of `solve --claims` after its own.
pub fn pinned(source: &str) -> Vec<&'static str> {
    verdicts(&certify(&(source.to_owned() + &output(&["solve", "--claims"], source)), &[]).1)
}

/// A game of two players. `nodes` starts on line 2, and `;` ends a line.
fn efg(nodes: &str) -> String {
    format!("EFG 2 R '' {{ 'A' 'B' }}\n{}", nodes.replace("; ", "\n")).replace('\'', "\"")
}

#[test]
fn a_small_tree_keeps_its_names_and_adds_up_its_outcomes() {
    let source = import(ENTRY);
    for part in ["agents { Entrant, Cafe_Muller };", "enum Action { stay_out, enter, high, low }", "[-1.5, 0.001]"] {
        assert!(source.contains(part), "{part} in {source}");
    }
    assert_eq!(payoffs(&source), ["0 17/4", "2 2"]);
    assert_eq!(pinned(&source), ["proved"; 3]);
}

#[test]
fn both_strategic_forms_count_the_first_player_fastest() {
    let payoff_form = "NFG 1 D \"\" { \"\" \"\" } { 3 2 } 3 1.5 0 0 1 -1 0 0 3/2 3 1 -1";
    for game in [VENUE, payoff_form] {
        assert_eq!(payoffs(&import(game)), ["3/2 3", "3 3/2"]);
    }
    assert!(import(VENUE).contains("[[3, 1.5], [0, 0]],\n  [[0, 0], [1.5, 3]],\n  [[1, -1], [1, -1]]"));
}

#[test]
fn a_game_without_an_equilibrium_is_refuted() {
    let pennies = import("NFG 1 R \"\" { \"A\" \"B\" } { 2 2 } 1 -1 -1 1 -1 1 1 -1");
    assert_eq!(pinned(&pennies), ["refuted"; 2]);
}

#[test]
fn numbers_stay_exact() {
    for (written, value) in [
        ("1e-3", "1/1000"),
        ("-1.5E+2", "-150"),
        ("+.10", "1/10"),
        ("−7.", "-7"),
        ("-2/6", "-1/3"),
        ("-0.0000000001", "-1/10000000000"),
        ("10000000000000000000001", "10000000000000000000001"),
    ] {
        assert_eq!(payoffs(&import(efg(&format!("t '' 1 '' {{ {written} 0 }}")))), [format!("{value} 0")]);
    }
}

#[test]
fn what_gambit_reads_is_read_alike() {
    let (wrapped, counts) = (fault("wrapped.gbt"), fault("float_counts.nfg"));
    assert_eq!(payoffs(&import(fault("no_space.efg"))), ["3 -4"]);
    assert_eq!(payoffs(&import(efg("p '' +1 1.0 '' {'a''b'}0t '' 1. '' {1e-1+2}t '' 2 '' {3.-4e+1}"))), ["3 -40"]);
    for game in [
        wrapped.replace("\"a\"", "&quot;&#233;\\&quot;&#x22;").replace("\"b\"", "\"R&D < 1\""),
        wrapped.replace("<efgfile>", "<!-- é <nfgfile> --><efgfile><![CDATA[").replace("</efg", "]]></efg"),
        format!("<gambit:document><game><nfgfile>{counts}</nfgfile></game></gambit:document>"),
        wrapped.clone(),
        counts.clone(),
    ] {
        assert_eq!(payoffs(&import(&game)), ["3 4"], "{game}");
    }
    assert_refused(&["import"], &wrapped.replace("{ 3 4 }", "{ 3 }"), &["line 9: too few payoffs"]);
    assert_refused(&["import"], &wrapped.replace("</efgfile>", ""), &["line 4: this <efgfile> is never closed"]);
    assert_refused(&["import"], "<html></html>", &["no Gambit game"]);
    assert_refused(&["import"], "#AGG 2", &["action graph game"]);
    assert_refused(&["import"], &counts.replace("2.0", "2.5"), &["line 1:", "found `2.5`"]);
}

#[test]
fn text_after_a_game_is_ignored_unless_it_looks_like_more_of_it() {
    let (tree, table) = (fault("trailing_text.efg"), fault("float_counts.nfg") + "draft 2\n");
    for (game, line, more) in [(tree, 6, "t \"\" 0"), (table, 3, "5 6")] {
        let imported = mpl_prove(&["import"], &game);
        assert_eq!(payoffs(&imported.stdout), ["3 4"]);
        assert!(imported.stderr.starts_with(&format!("warning: line {line}: the text after")), "{}", imported.stderr);
        assert_refused(&["import"], &(game + more), &[&format!("line {}: expected the end of the file", line + 1)]);
    }
}

#[test]
fn what_checkmate_reads_is_read_alike() {
    let model = fault("bracket_name.json");
    let listed_twice = model.replace("[\"fee[1]\"]", "[\"fee[1]\", \"fee[1]\"]");
    for model in [model.replace("fee[1]", "fee@A:1;2"), listed_twice, model] {
        assert_eq!(verdicts(&certify(&import(model), &[]).1), ["proved"]);
    }
    assert_refused(&["import"], &fault("conditional.json"), &["conditional actions"]);
}

#[test]
fn labels_stay_text() {
    let game = "EFG 2 R \"*/\nclaim evil: some false;\" { \"if\" \"if\" \"payoff\" } \"\u{1B}[2J\u{202E}\rpost false;\"
        p \"\" 1 1 \"\" { \"\" \"\" \"if\" \"x\nvar y;\" \"\\\"\\\\\" \"U+\" \"U-\" } 0
        t \"\" 0 t \"\" 0 t \"\" 0 t \"\" 0 t \"\" 0 t \"\" 0 t \"\" 1 \"\" { 1 2 3 }";
    let source = import(game);
    assert!(!source.contains(['\u{1B}', '\u{202E}']) && source.contains("U_plus, U_minus"), "{source}");
    assert_eq!(payoffs(&source), ["1 2 3"]);
    assert_eq!(verdicts(&certify(&source, &[]).1), ["proved"]);
}

#[test]
fn the_way_a_file_is_saved_does_not_matter() {
    for game in [ENTRY, VENUE, ESCROW] {
        let utf16 = format!("\u{FEFF}{game}").encode_utf16().flat_map(u16::to_le_bytes).collect();
        let latin = game.chars().map(|character| character as u8).collect();
        let texts = [
            game.replace('\n', "\r\n"),
            game.replace('\n', "\r"),
            game.replace(" {", "\u{A0}\t{").replace("t h", "t\u{A0}h"),
        ];
        for bytes in [utf16, latin, game.trim_end().into()].into_iter().chain(texts.map(String::into_bytes)) {
            assert_eq!(import(bytes), import(game));
        }
    }
}

#[test]
fn moves_with_one_action_hide_nothing() {
    let game = efg("p '' 1 1 '' { 'a' } 0; p '' 1 2 '' { 'a' 'b' } 0; p '' 2 1 '' { 'c' } 0; t '' 1 '' { 1 0 }; \
         p '' 2 1 0; p '' 1 3 '' { 'd' 'e' } 0; t '' 2 '' { 2 5 }; t '' 0");
    assert_eq!(payoffs(&import(game)), ["2 5"]);
}

#[test]
fn hidden_moves_are_refused() {
    let (set, leaves) = ("p '' 2 1 '' { 'x' 'y' } 0", "t '' 0; t '' 0");
    let partly = format!("p '' 1 1 '' {{ 'a' 'b' 'c' }} 0; {set}; {leaves}; {set}; {leaves}");
    for (nodes, line, cause) in [
        (format!("{partly}; t '' 0"), "line 3:", "information set 1 of player 2"),
        (
            format!("c '' 1 '' {{ 'a' 1/2 'b' 1/2 }} 0; {set}; {leaves}; {set}; {leaves}"),
            "line 3:",
            "information set 1",
        ),
        (format!("p '' 2 2 '' {{ 'a' 'b' }} 0; {set}; {leaves}; {set}; {leaves}"), "line 3:", "information set 1"),
        (format!("{set}; {set}; {leaves}; t '' 0"), "line 2:", "information set 1"),
    ] {
        assert_refused(&["import"], &efg(&nodes), &[line, cause]);
    }
}

#[test]
fn broken_gambit_files_are_refused_with_their_line() {
    for (game, old, new, said) in [
        (ENTRY, "{ 0, 4.25 }", "{ 0 }", "line 5: too few payoffs"),
        (ENTRY, "{ 0, 4.25 }", "{ 0, 4,25 }", "line 5: too many payoffs"),
        (ENTRY, "4.25", "1/0", "line 5: `1/0` divides by zero"),
        (ENTRY, "4.25", "NaN", "line 5: `NaN` is not a number"),
        (ENTRY, "4.25", "1e999999999999999999999", "line 5: past the limit on the digits"),
        (ENTRY, "p \"\" 2 1 0", "p \"\" 3 1 0", "line 10: there is no player 3"),
        (ENTRY, "p \"\" 2 1 0", "p \"\" 2 2 0", "line 10: information set 2 of player 2 occurs for the first time"),
        (ENTRY, "2 1 0", "2 1 \"\" { \"low\" \"high\" } 0", "line 10: information set 1 of player 2 has other actions"),
        (ENTRY, "t \"\" 0", "t \"\" 9", "line 11: outcome 9 occurs for the first time"),
        (ENTRY, "5 \"war\"", "4 \"war\"", "line 12: outcome 4 has other payoffs"),
        (ENTRY, "t \"\" 0\n", "", "line 11: the file ends before the tree does"),
        (ENTRY, "1/3 }\n", "1/3 }\nt \"\" 0", "line 13: expected the end of the file"),
        (ENTRY, "\"war\"", "\"war", "line 12: this label is never closed"),
        (VENUE, "0 2 3", "0 2", "line 13: too few outcome numbers"),
        (VENUE, "0 2 3", "0 2 4", "line 13: there is no outcome 4"),
        ("NFG 1 R \"\" { \"A\" } { 2 }\n1 2", "1 2", "1 2\n3", "line 3: too many payoffs"),
        ("NFG 1 R \"\" { \"A\" } { 2 }\n1 2", "{ 2 }", "{ 99999999999999 }", "line 2: too few payoffs"),
        ("agents 2;", "", "", "line 1: this is neither a Gambit nor a CheckMate game"),
    ] {
        assert_refused(&["import"], &game.replacen(old, new, 1), &[said]);
    }
}

#[test]
fn a_file_cut_short_is_refused() {
    for game in [ENTRY, VENUE, ESCROW] {
        for (end, _) in game.trim_end().char_indices().step_by(23) {
            assert_refused(&["import"], &game[..end], &["error: "]);
        }
    }
}

#[test]
fn a_game_given_to_the_prover_says_how_to_import_it() {
    for game in [ENTRY, VENUE, ESCROW] {
        assert_refused(&[], game, &["mpl-prove import"]);
    }
}

#[test]
fn a_tree_of_100_000_levels_is_solved() {
    let level = |level: usize| format!("p '' {} {level} '' {{ 'stop' 'go' }} 1 '' {{ 1 2 }}; t '' 0; ", level % 2 + 1);
    let source = import(efg(&((1..=100_000).map(level).collect::<String>() + "t '' 2 '' { 1 1 }")));
    assert_eq!(payoffs(&source), ["100001 200001"]);
}

#[test]
fn tables_keep_simultaneous_moves() {
    // In each round both must pass for the game to go on; all else pays what has been gathered so far.
    let round = |round: usize| {
        let second = format!("p '' 1 {round} '' {{ 'stop' 'wait' 'pass' }} 0; t '' 0; t '' 0");
        format!("p '' 2 {round} '' {{ 'stop' 'pass' }} 1 '' {{ 1 2 }}; {second}; t '' 0; {second}; ")
    };
    let source = import(efg(&((1..=300).map(round).collect::<String>() + "t '' 1")));
    assert!(source.contains("while node > 0"));
    assert_eq!(payoffs(&source), (1..=301).map(|rounds| format!("{rounds} {}", 2 * rounds)).collect::<Vec<_>>());
    assert_eq!(pinned(&source), ["proved"; 3]);
}

#[test]
fn a_wide_node_with_many_equilibria_is_certified() {
    let leaves: String = (1..=5000).map(|leaf| format!("; t '' {leaf} '' {{ 0 {leaf}/3 }}")).collect();
    let source = import(efg(&format!("p '' 1 1 '' {{ {} }} 0{leaves}", "'a' ".repeat(5000))));
    assert_eq!(payoffs(&source).len(), 5000);
    assert_eq!(pinned(&source), ["proved"; 3]);
}

#[test]
fn claims_pin_each_case_whatever_its_types() {
    let source = "agents 2; enum Colour { red, green } param liked: Colour; ghost param r: real;
        assume r == 1/3 || r == -5/2; var x: Colour; var b: bool; var n: 1..90;
        outcome heads: bool; outcome colour: Colour; outcome q: [real; 2]; prefer 1 by 0; prefer 2 by q[1];
        mechanism m { choose x by 1, b by 2; choose n by 1; }
        post colour == x && heads == b && q == [if x == liked then r else 0, -n / 7];
        claim no_others_1: some true; // and no line end";
    assert_eq!(pinned(source), ["proved"; 9]);
    let claims = output(&["solve", "--claims", "--set", "liked=red", "--set", "r=1/3"], source);
    assert!(claims.contains("claim no_others: given liked == red && r == 1/3 every (if !heads then"), "{claims}");
}

/// The verdicts on the honest histories of the escrow, at one price and with these other values.
fn escrow_verdicts(game: &str, eps: &str) -> Vec<&'static str> {
    verdicts(&certify(&import(game), &[("price", "2"), ("worth", "3"), ("deposit", "2"), ("eps", eps)]).1)
}

#[test]
fn each_honest_history_is_a_claim() {
    assert_eq!(verdicts(&certify(&import(ESCROW), &[]).1), ["proved", "refuted", "refuted"]);
}

#[test]
fn an_infinitesimal_breaks_ties_and_outweighs_nothing() {
    assert_eq!(escrow_verdicts(ESCROW, "1000"), ["proved", "refuted", "refuted"]);
    assert_eq!(
        escrow_verdicts(&ESCROW.replace("\"value\": \"eps\"", "\"value\": \"-eps\""), "1"),
        ["refuted", "proved", "refuted"]
    );
}

#[test]
fn a_claim_names_the_play_and_not_its_payoffs() {
    let same_as_walking = ESCROW.replace("\"value\": \"eps\"", "\"value\": -1").replace("-2 * eps", "0");
    let with_waiting = same_as_walking.replace("[\"pay\", \"ship\"]", "[\"pay\", \"keep\", \"wait\"]");
    let game = with_waiting.replace("\"-price\"", "-1e-30").replace("\"value\": \"price\"", "\"value\": 0");
    assert_eq!(escrow_verdicts(&game, "1"), ["refuted", "proved", "proved"]);
    let off_path = same_as_walking.replace("\"value\": -1", "\"value\": 1").replace("worth - price", "0");
    assert_eq!(escrow_verdicts(&off_path, "1"), ["proved", "proved", "refuted"]);
}

#[test]
fn terms_are_split_into_their_two_parts() {
    for (constraint, assumption) in [
        ("price - (worth - 1e-1) / 2 != -(deposit + 1)", "price - (worth - 0.1) / 2 != -(deposit + 1)"),
        ("price * (2 - eps) >= 3 * eps", "price * 2 > 0 || price * 2 == 0 && price * (-eps) >= 3 * eps"),
        ("price + eps = worth", "price == worth && eps == 0"),
        ("price > 0 | worth < 0 & eps <= 0", "(price > 0 || worth < 0) && eps <= 0"),
    ] {
        let source = import(ESCROW.replace("worth > price", constraint));
        assert!(source.contains(&format!("assume {assumption};")), "{source}");
    }
}

#[test]
fn a_deep_checkmate_tree_needs_no_stack() {
    let leaf = |value: usize| format!(r#"{{"utility": [{{"player": "A", "value": "{value} * x"}}]}}"#);
    let level = |level: usize| {
        format!(
            r#"{{"player": "A", "children": [{{"action": "stop", "child": {}}}, {{"action": "go", "child": "#,
            leaf(level % 700)
        )
    };
    let tree = (0..3000).map(level).collect::<String>() + &leaf(0) + &"}]}".repeat(3000);
    let best = "\"go\", ".repeat(699);
    let game = format!(
        r#"{{"players": ["A"], "constants": ["x"], "honest_histories": [["stop"], [{best}"stop"]], "tree": {tree}}}"#
    );
    assert_eq!(verdicts(&certify(&import(game), &[("x", "1")]).1), ["refuted", "proved"]);
    assert_refused(&["import"], &format!("{{\"tree\": {}", "[".repeat(1_000_000)), &["the file ends"]);
}

#[test]
fn what_checkmate_files_cannot_mean_here_is_refused() {
    let brackets = "(".repeat(100_000);
    for (old, new, said) in [
        ("-2 * eps", "eps * eps", "line 18: a product of infinitesimals"),
        ("-2 * eps", "price / eps", "line 18: a division by an infinitesimal"),
        ("-2 * eps", "fee", "line 18: \"fee\" is not among `constants`"),
        ("-2 * eps", "price ^ 2", "line 18: expected an operator"),
        ("-2 * eps", &brackets, "line 18: past the limit on nesting"),
        ("\"action\": \"ship\"", "\"condition\": \"price > 1\"", "line 12: conditional actions"),
        ("{\"utility\"", "{\"subtree\"", "line 10: a `subtree`"),
        (", {\"player\": \"Seller\", \"value\": 0}", "", "line 10: too few payoffs"),
        ("\"Seller\", \"value\": 0", "\"Buyer\", \"value\": 0", "line 10: too many payoffs"),
        ("[\"walk\"],", "[\"pay\"],", "line 8: this honest history stops before"),
        ("[\"walk\"],", "[\"ship\"],", "line 8: at this point of the honest history, \"Buyer\" has no action \"ship\""),
        ("\"action\": \"keep\"", "\"action\": \"ship\"", "line 14: the action \"ship\" is listed twice"),
        ("initial_constraints", "initial_constraint", "did you mean `initial_constraints`?"),
        ("\"eps\"],", "\"eps\",],", "line 4: this is not valid JSON"),
    ] {
        assert_refused(&["import"], &ESCROW.replacen(old, new, 1), &[said]);
    }
}
