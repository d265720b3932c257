//! A decided claim keeps its verdict when its mechanism is rewritten in ways that change nothing.

use mpl_tests::programs::{certify, verdicts};

/// A game of two with a real parameter `p`.
struct Game {
    declarations: &'static str,
    /// The same guard in several wordings. `$stop` is the flag, or its copy.
    guards: &'static [&'static str],
    body: &'static str,
    payoffs: [&'static str; 2],
    /// Agent 1's payoff in every equilibrium.
    value: &'static str,
}

const COUNTDOWN: &[&str] = &["left > 0 && !$stop", "!($stop || left == 0)", "$stop == false && 1 <= left"];

const GAMES: [Game; 4] = [
    Game {
        declarations: "param n: nat; var left: nat = n; var cash: real = 0;",
        guards: COUNTDOWN,
        body: "choose stop by 1; if !stop { cash := cash + p; } left := left - 1;",
        payoffs: ["cash", "-cash"],
        value: "n * p",
    },
    Game {
        declarations: "param n: nat; var left: nat = n; var offer, fees: real = 0;",
        guards: COUNTDOWN,
        body: "choose offer by 1; choose stop by 2; if !stop { fees := fees + p; left := left - 1; }",
        payoffs: ["(if stop then offer else 0) - fees", "(if stop then -offer else 0) - fees"],
        value: "n * p",
    },
    Game {
        declarations: "var spent: real = 0;",
        guards: &["!$stop", "$stop == false"],
        body: "choose stop by 1; if !stop { spent := spent + p; }",
        payoffs: ["p - spent", "spent"],
        value: "p",
    },
    Game {
        declarations: "var x, y: real = 0;",
        guards: &[],
        body: "choose x by 1 where x >= 0, y by 2 where y >= 0;",
        payoffs: ["x * (p - x - y)", "y * (p - x - y)"],
        value: "p * p / 9",
    },
];

/// The source with a true and a false claim, and its settings. Each digit of the seed picks one rewrite.
fn rewritten(game: &Game, mut seed: usize) -> (String, Vec<(&'static str, &'static str)>) {
    let mut pick = |options: &[&'static str]| {
        let picked = options.get(seed % options.len().max(1)).copied().unwrap_or_default();
        seed /= options.len().max(1);
        picked
    };
    let (scale, shift) = (pick(&["1", "3000000", "1 / 7", "scale"]), pick(&["0", "-5", "shift"]));
    let idle = pick(&["", "choose idle by 2;", "count := count + 1;"]);
    let (flag, pin, guard) = (pick(&["stop", "copy"]), pick(&["", "", "5 / 2"]), pick(game.guards));
    let body = format!("{idle} {} copy := stop;", game.body);
    let body = if guard.is_empty() { body } else { format!("while {} {{ {body} }}", guard.replace("$stop", flag)) };
    let [first, second, value] =
        [game.payoffs[0], game.payoffs[1], game.value].map(|it| format!("{scale} * ({it}) + {shift}"));
    let source = format!(
        "agents 2; param p, scale, shift: real; assume p > 0 && scale > 0; {} var stop, copy, idle: bool = false;
        var count: nat = 0; outcome u1, u2: real; prefer 1 by u1; prefer 2 by u2; endless worst; mechanism m {{ {body} }}
        post u1 == {first} && u2 == {second}; claim right: every u1 == {value}; claim wrong: some u1 > {value};",
        game.declarations
    );
    (source, Vec::from_iter((!pin.is_empty()).then_some(("p", pin))))
}

#[test]
fn rewrites_keep_the_verdicts() {
    let count = std::env::var("MPL_REWRITES").map_or(16, |count| count.parse().unwrap());
    let mut lost = Vec::new();
    for round in 0..count {
        let (source, settings) = rewritten(&GAMES[round % GAMES.len()], round * 7919 / GAMES.len());
        if verdicts(&certify(&source, &settings).1) != ["proved", "refuted"] {
            lost.push(format!("{source} {settings:?}"));
        }
    }
    assert!(lost.is_empty(), "{}", lost.join("\n\n"));
}
