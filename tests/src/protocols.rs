//! Random protocols in CheckMate's format, of any size.

use serde_json::{Value, json};
use std::fmt::Write;

/// A balanced binary tree in which two players take turns. A utility is `a + b * x` for a random `a` below `spread` and
/// `b` below 3, with `0 < x < 4`, so the smaller the spread, the more choices hang on `x`. The one honest history goes
/// left throughout and pays both players most. It is thus practical, if each subgame off it has an equilibrium.
pub fn symbolic_tree(leaves: usize, spread: u64, seed: u64) -> String {
    let mut grower = Grower { spread, seed, draws: 0, honest: Vec::new(), text: String::new() };
    grower.grow(leaves, 0, true);
    let head = json!({
        "players": ["A", "B"],
        "constants": ["x"],
        "initial_constraints": ["x > 0", "x < 4"],
        "honest_histories": [Value::from(grower.honest)],
    });
    let head = head.to_string();
    format!("{},\"tree\":{}}}", &head[..head.len() - 1], grower.text)
}

struct Grower {
    spread: u64,
    seed: u64,
    draws: u64,
    honest: Vec<&'static str>,
    text: String,
}

impl Grower {
    fn below(&mut self, count: u64) -> u64 {
        self.draws += 1;
        let hash = blake3::hash([self.seed, self.draws].map(u64::to_le_bytes).as_flattened());
        u64::from_le_bytes(*hash.as_bytes().first_chunk().expect("a hash is long enough")) % count
    }

    fn grow(&mut self, leaves: usize, depth: usize, is_honest: bool) {
        if leaves <= 1 {
            let utility = ["A", "B"].map(|player| {
                let (a, b) = if is_honest { (self.spread, 3) } else { (self.below(self.spread), self.below(3)) };
                json!({"player": player, "value": format!("{a} + {b} * x")})
            });
            self.text += &json!({"utility": utility}).to_string();
            return;
        }
        self.honest.extend(is_honest.then_some("left"));
        let player = ["A", "B"][depth % 2];
        write!(self.text, r#"{{"player":"{player}","children":[{{"action":"left","child":"#).expect("it is in memory");
        self.grow(leaves / 2, depth + 1, is_honest);
        self.text += r#"},{"action":"right","child":"#;
        self.grow(leaves - leaves / 2, depth + 1, false);
        self.text += "}]}";
    }
}
