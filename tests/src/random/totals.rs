//! Small stochastic games of two agents, as data and as sources.

use super::dice::Dice;
use mpl_cert_format::number::Rational;
use quickcheck::Gen;

/// Play starts in the first state.
pub struct StochasticGame {
    pub states: Vec<State>,
    /// For each state, a move of each agent.
    pub strategy: Vec<[usize; 2]>,
}

#[derive(Clone)]
pub struct State {
    /// The number of each agent's moves. An agent with one does not move.
    pub moves: [usize; 2],
    /// If chance moves instead, the probability of each edge.
    pub odds: Vec<Rational>,
    /// With the first agent's move as the higher digit.
    pub edges: Vec<Edge>,
}

#[derive(Clone)]
pub struct Edge {
    pub earned: [Rational; 2],
    pub factors: [Rational; 2],
    /// `None` at the end.
    pub next: Option<usize>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Shape {
    Ending,
    /// Each choice discounts, the agents move in turn, and one loses what the other earns.
    ZeroSum,
    /// Each choice discounts.
    Fading,
}

fn fraction(top: i64, bottom: i64) -> Rational {
    Rational::from(top) / Rational::from(bottom)
}

impl StochasticGame {
    pub fn generate(seed: u64, shape: Shape) -> StochasticGame {
        let g = &mut Gen::from_size_and_seed(10, seed);
        let count = 2 + g.below(3);
        let states: Vec<_> = (0..count).map(|number| State::generate(g, number, count, shape)).collect();
        let strategy = states.iter().map(|state| state.moves.map(|moves| g.below(moves))).collect();
        StochasticGame { states, strategy }
    }

    pub fn may_cycle(&self) -> bool {
        let goes_back = |(number, state): (usize, &State)| {
            state.edges.iter().any(|edge| edge.next.is_some_and(|next| next <= number))
        };
        self.states.iter().enumerate().any(goes_back)
    }

    /// All but the claims. The outcomes are `u` and `v`, and the strategy is `s`.
    pub fn source(&self) -> String {
        let states =
            self.states.iter().zip(1..).map(|(state, number)| format!("if at == {number} {{\n{}}}", state.source()));
        let rules = ["a", "b"]
            .into_iter()
            .enumerate()
            .filter(|&(agent, _)| self.states.iter().any(|state| state.moves[agent] > 1));
        let rules = rules.map(|(agent, name)| {
            format!("{name} = {:?}[at];", Vec::from_iter(self.strategy.iter().map(|moves| moves[agent])))
        });
        format!(
            "agents 2; var at: 0..{} = 1; var a, b, c: 0..2 = 0; outcome u, v: real; prefer 1 by u; prefer 2 by v;\n\
             mechanism m {{ while at > 0 {{ {} }} }}\nstrategy s {{ {} }}\n",
            self.states.len(),
            states.collect::<Vec<_>>().join(" else "),
            rules.collect::<String>(),
        )
    }
}

impl State {
    fn generate(g: &mut Gen, number: usize, count: usize, shape: Shape) -> State {
        let kinds = [[1, 1], [1, 1], [2, 1], [1, 2], [3, 1], [2, 2]];
        // The last state has a mover, so that there is a strategy.
        let moves =
            g.pick(&kinds[if number + 1 == count { 2 } else { 0 }..if shape == Shape::ZeroSum { 5 } else { 6 }]);
        let is_draw = moves == [1, 1];
        let odds = g.pick(&[&[1, 1][..], &[1, 2], &[0, 1], &[2, 0, 1]]);
        let odds: Vec<_> = odds.iter().filter(|_| is_draw).map(|&own| fraction(own, odds.iter().sum())).collect();
        let edge = |_| {
            let first = if shape == Shape::Ending || is_draw { number + 1 } else { 0 };
            let next = Some(first + g.below(count + 1 - first)).filter(|&next| next < count);
            let tops = if shape == Shape::Ending || is_draw { &[6, 6, 3][..] } else { &[3, 4, 5] };
            let (mut earned, mut factors) =
                ([(); 2].map(|()| Rational::from(g.between(-1, 1))), [(); 2].map(|()| fraction(g.pick(tops), 6)));
            if shape == Shape::ZeroSum {
                (earned[1], factors[1]) = (-earned[0].clone(), factors[0].clone());
            }
            Edge { earned, factors, next }
        };
        State { edges: (0..odds.len().max(moves[0] * moves[1])).map(edge).collect(), moves, odds }
    }

    fn source(&self) -> String {
        let ([first, second], odds) = (self.moves, Vec::from_iter(self.odds.iter().map(Rational::to_string)));
        let (choice, taken) = match self.moves {
            [1, 1] => (format!("c by chance where c < {} with [{}][c + 1]", odds.len(), odds.join(", ")), "c".into()),
            [_, 1] => (format!("a by 1 where a < {first}"), "a".into()),
            [1, _] => (format!("b by 2 where b < {second}"), "b".into()),
            _ => (format!("a by 1 where a < {first}, b by 2 where b < {second}"), format!("{second} * a + b")),
        };
        let edges = self.edges.iter().enumerate().map(|(number, Edge { earned: [u, v], factors: [d, e], next })| {
            let next = next.map_or(0, |next| next + 1);
            format!(
                "if {taken} == {number} {{ earn u += {u}, v += {v}; discount u by {d}, v by {e}; at := {next}; }}\n"
            )
        });
        format!("choose {choice};\n{}", edges.collect::<Vec<_>>().join("else "))
    }
}
