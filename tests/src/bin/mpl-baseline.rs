//! Solvers written for one game each, with a hash table and no certificate. The benchmark takes them as the limit.

use foldhash::HashMap;
use std::ops::Range;

type Payoffs = [i32; 2];

fn tic_tac_toe(own: u32, other: u32, known: &mut HashMap<u32, i8>) -> i8 {
    const LINES: [u32; 8] = [0o007, 0o070, 0o700, 0o111, 0o222, 0o444, 0o421, 0o124];
    if LINES.iter().any(|line| line & !other == 0) {
        return -1;
    }
    if let Some(&value) = known.get(&(own << 9 | other)) {
        return value;
    }
    let free = (0..9).map(|cell| 1 << cell).filter(|cell| (own | other) & cell == 0);
    let value = free.map(|cell| -tic_tac_toe(other, own | cell, known)).max().unwrap_or(0);
    known.insert(own << 9 | other, value);
    value
}

/// Ties make several outcomes equilibria, so each position has a set: a run of `outcomes`.
struct Picking {
    worth: [Vec<i32>; 2],
    known: HashMap<u32, Range<u32>>,
    outcomes: Vec<Payoffs>,
    pending: Vec<Payoffs>,
}

impl Picking {
    fn solve(&mut self, held: [u32; 2], turn: usize, payoffs: Payoffs) -> Range<u32> {
        let key = held[0] << 16 | held[1];
        if let Some(set) = self.known.get(&key) {
            return set.clone();
        }
        let (first, mut bar) = (self.pending.len(), i32::MIN);
        for item in (0..self.worth[0].len()).filter(|item| (held[0] | held[1]) >> item & 1 == 0) {
            let (mut held, mut payoffs) = (held, payoffs);
            held[turn] |= 1 << item;
            payoffs[turn] += self.worth[turn][item];
            let set = self.solve(held, 1 - turn, payoffs);
            let set = &self.outcomes[set.start as usize..set.end as usize];
            bar = bar.max(set.iter().map(|outcome| outcome[turn]).min().unwrap_or(bar));
            self.pending.extend(set.iter().filter(|outcome| outcome[turn] >= bar));
        }
        if self.pending.len() == first {
            self.pending.push(payoffs);
        }
        let start = self.outcomes.len();
        for outcome in self.pending.drain(first..).filter(|outcome| outcome[turn] >= bar) {
            if !self.outcomes[start..].contains(&outcome) {
                self.outcomes.push(outcome);
            }
        }
        self.known.entry(key).or_insert(start as u32..self.outcomes.len() as u32).clone()
    }
}

fn picking(items: i32) -> bool {
    let worth = [(1..=items).collect(), (1..=items).map(|item| (7 * item * item + 3 * item) % 31).collect()];
    let mut game = Picking { worth, known: HashMap::default(), outcomes: Vec::new(), pending: Vec::new() };
    let set = game.solve([0, 0], 0, [0, 0]);
    game.outcomes[set.start as usize..].iter().any(|outcome| 4 * outcome[0] >= items * (items + 1))
}

/// The equilibrium outcomes at a price, given those at the next lower one.
fn dutch_round([v1, v2]: Payoffs, price: i32, later: &[Payoffs]) -> Vec<Payoffs> {
    let (first_calls, second_calls) = ([v1 - price, 0], [0, v2 - price]);
    let mut outcomes: Vec<_> =
        later.iter().copied().filter(|outcome| outcome[0] >= v1 - price && outcome[1] >= v2 - price).collect();
    if v1 >= price || later.iter().any(|outcome| outcome[0] <= v1 - price) {
        outcomes.push(first_calls);
    }
    if v1 <= price && later.iter().any(|outcome| outcome[1] <= v2 - price) && !outcomes.contains(&second_calls) {
        outcomes.push(second_calls);
    }
    outcomes
}

fn dutch(most: i32) -> bool {
    let (mut known, mut all_hold) = (HashMap::<i32, Vec<Payoffs>>::default(), true);
    for values @ [v1, v2] in (1..=most).flat_map(|v1| (1..=most).map(move |v2| [v1, v2])) {
        known.clear();
        known.insert(0, vec![[0, 0]]);
        for price in 1..=most {
            let outcomes = dutch_round(values, price, &known[&(price - 1)]);
            all_hold &= price < v1.min(v2) || outcomes.contains(&[(v1 - v2).max(0), (v2 - v1).max(0)]);
            known.insert(price, outcomes);
        }
    }
    all_hold
}

fn main() -> std::process::ExitCode {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let holds = match (arguments.first().map(String::as_str), arguments.get(1).and_then(|size| size.parse().ok())) {
        (Some("tic_tac_toe"), None) => tic_tac_toe(0, 0, &mut HashMap::default()) == 0,
        (Some("picking"), Some(items @ 1..=16)) => picking(items),
        (Some("dutch"), Some(most)) => dutch(most),
        _ => {
            eprintln!("usage: mpl-baseline tic_tac_toe | picking ITEMS | dutch MAX");
            return 2.into();
        }
    };
    u8::from(!holds).into()
}
