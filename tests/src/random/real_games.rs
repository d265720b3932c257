//! Random loop-free games with real menus, each written twice: as a source, and as questions for an SMT solver.
//!
//! The questions spell out the definition of an equilibrium outcome with quantifiers, and share nothing with the product.

use super::Dice;
use quickcheck::Gen;

/// An expression in both languages.
#[derive(Clone)]
struct Text {
    mpl: String,
    smt: String,
}

fn name(text: &str) -> Text {
    Text { mpl: text.into(), smt: text.into() }
}

fn number(value: i32) -> Text {
    Text { mpl: format!("({value})"), smt: if value < 0 { format!("(- {}.0)", -value) } else { format!("{value}.0") } }
}

fn apply(left: &Text, operator: &str, right: &Text) -> Text {
    let in_smt = [("&&", "and"), ("||", "or"), ("==", "=")].into_iter().find(|(own, _)| *own == operator);
    let mpl = format!("({} {operator} {})", left.mpl, right.mpl);
    Text { mpl, smt: format!("({} {} {})", in_smt.map_or(operator, |(_, word)| word), left.smt, right.smt) }
}

fn linear(g: &mut Gen, names: &[String]) -> Text {
    let mut sum = number(g.pick(&[-1, 0, 0, 1, 2]));
    for _ in 0..g.pick(&[1, 1, 2]) {
        let part = apply(&number(g.pick(&[-2, -1, -1, 1, 1, 2])), "*", &name(&g.pick(names)));
        sum = apply(&sum, "+", &part);
    }
    sum
}

fn comparison(g: &mut Gen, left: &Text, names: &[String]) -> Text {
    let right = if g.percent(50) { number(g.pick(&[0, 1, 2])) } else { linear(g, names) };
    apply(left, g.pick(&["<", "<=", "<=", ">=", ">=", ">", "=="]), &right)
}

fn payoff(g: &mut Gen, names: &[String], branches: bool) -> Text {
    if !branches {
        return if g.percent(20) { number(g.pick(&[0, 1])) } else { linear(g, names) };
    }
    let tested = name(&g.pick(&names[1..]));
    let [test, then, otherwise] = [comparison(g, &tested, names), payoff(g, names, false), payoff(g, names, false)];
    let mpl = format!("(if {} then {} else {})", test.mpl, then.mpl, otherwise.mpl);
    Text { mpl, smt: format!("(ite {} {} {})", test.smt, then.smt, otherwise.smt) }
}

struct Mover {
    variable: String,
    agent: usize,
    menu: Text,
}

/// Closed, open, unbounded or with two values, and never empty.
fn menu(g: &mut Gen, variable: &str, earlier: &[String]) -> Text {
    let (own, low) = (name(variable), if g.percent(25) { name(&g.pick(earlier)) } else { number(0) });
    let high = apply(&low, "+", &number(g.pick(&[1, 2, 3])));
    match g.pick(&["closed", "closed", "closed", "open", "unbounded", "two", "two"]) {
        "closed" => apply(&apply(&low, "<=", &own), "&&", &apply(&own, "<=", &high)),
        "open" => apply(&apply(&low, "<=", &own), "&&", &apply(&own, "<", &high)),
        "unbounded" => apply(&low, "<=", &own),
        _ => apply(&apply(&own, "==", &low), "||", &apply(&own, "==", &high)),
    }
}

#[derive(Clone, Copy)]
enum Order {
    Number,
    Lex,
    All,
}

impl Order {
    fn source(self, own: &str, other: &str) -> String {
        match self {
            Order::Number => own.into(),
            Order::Lex => format!("lex({own}, {other})"),
            Order::All => format!("all({own}, {other})"),
        }
    }

    /// That `(u1, u2)` is at least as good as `(w1, w2)`.
    fn at_least(self, own: usize) -> String {
        let other = 3 - own;
        match self {
            Order::Number => format!("(>= u{own} w{own})"),
            Order::Lex => format!("(or (> u{own} w{own}) (and (= u{own} w{own}) (>= u{other} w{other})))"),
            Order::All => format!("(and (>= u{own} w{own}) (>= u{other} w{other}))"),
        }
    }
}

pub struct RealGame {
    pub source: String,
    /// For each claim, a script that is satisfiable just if the claim is false.
    pub questions: Vec<String>,
}

fn declared(names: &[String]) -> String {
    names.iter().map(|name| format!("({name} Real)")).collect()
}

/// Defines `e{number}`, the equilibrium outcomes before a choice, by those after it.
fn definition(number: usize, earlier: &[String], movers: &[Mover], orders: [Order; 2]) -> String {
    let own: Vec<_> = movers.iter().map(|mover| mover.variable.clone()).collect();
    let after = |outcome: &str| format!("(e{} {} {} {outcome})", number + 1, earlier.join(" "), own.join(" "));
    let menus = format!("(and true {})", movers.iter().map(|mover| mover.menu.smt.as_str()).collect::<String>());
    let answered = |variables: &[String], menu: &str, condition: &str| {
        format!(
            "(forall ({}) (=> {menu} (exists ((w1 Real) (w2 Real)) (and {} {condition}))))",
            declared(variables),
            after("w1 w2")
        )
    };
    let deterred = |mover: &Mover| {
        answered(std::slice::from_ref(&mover.variable), &mover.menu.smt, &orders[mover.agent - 1].at_least(mover.agent))
    };
    let every_profile = if movers.len() > 1 { answered(&own, &menus, "true") } else { String::new() };
    let stable =
        format!("(and {menus} {} {} {every_profile})", after("u1 u2"), movers.iter().map(deterred).collect::<String>());
    format!(
        "(define-fun e{number} ({} (u1 Real) (u2 Real)) Bool (exists ({}) {stable}))\n",
        declared(earlier),
        declared(&own)
    )
}

impl RealGame {
    pub fn from_seed(seed: u64) -> Self {
        let g = &mut Gen::from_size_and_seed(10, seed);
        let shapes: [&[&[usize]]; 7] =
            [&[&[1]], &[&[1], &[2]], &[&[1], &[2]], &[&[2], &[1]], &[&[1, 2]], &[&[1], &[2], &[1]], &[&[1], &[1, 2]]];
        let orders = [(); 2].map(|()| if g.percent(80) { Order::Number } else { g.pick(&[Order::Lex, Order::All]) });
        let (mut names, mut body, mut definitions) = (vec!["p".to_owned()], String::new(), Vec::new());
        for agents in g.pick(&shapes) {
            let mover = |(&agent, number)| {
                let variable = format!("x{number}");
                Mover { agent, menu: menu(g, &variable, &names), variable }
            };
            let movers: Vec<_> = agents.iter().zip(names.len()..).map(mover).collect();
            let moves =
                movers.iter().map(|mover| format!("{} by {} where {}", mover.variable, mover.agent, mover.menu.mpl));
            body += &format!("  choose {};\n", moves.collect::<Vec<_>>().join(", "));
            definitions.push(definition(definitions.len(), &names, &movers, orders));
            names.extend(movers.into_iter().map(|mover| mover.variable));
        }
        let [first, second] = ["u1", "u2"].map(|cell| {
            let (branches, is_loose) = (g.percent(60), g.percent(8));
            let (cell, value) = (name(cell), payoff(g, &names, branches));
            let within_one =
                apply(&apply(&value, "<=", &cell), "&&", &apply(&cell, "<=", &apply(&value, "+", &number(1))));
            if is_loose { within_one } else { apply(&cell, "==", &value) }
        });
        let post = apply(&first, "&&", &second);
        definitions.push(format!(
            "(define-fun e{} ({} (u1 Real) (u2 Real)) Bool {})\n",
            definitions.len(),
            declared(&names),
            post.smt
        ));
        let preamble: String = definitions.into_iter().rev().collect();
        let mut game = RealGame {
            source: format!(
                "agents 2;\nparam p: real;\nassume 0 <= p <= 3;\nvar {}: real = 0;\noutcome u1, u2: real;\n\
                 prefer 1 by {};\nprefer 2 by {};\nmechanism random {{\n{body}}}\npost {};\n",
                names[1..].join(", "),
                orders[0].source("u1", "u2"),
                orders[1].source("u2", "u1"),
                post.mpl
            ),
            questions: Vec::new(),
        };
        ["some", "every", "no", "attains"].into_iter().for_each(|kind| game.add_claim(g, kind, &preamble));
        game
    }

    fn add_claim(&mut self, g: &mut Gen, kind: &str, preamble: &str) {
        let (p, cell) = (["p".to_owned()], name(g.pick(&["u1", "u2"])));
        let given = comparison(g, &name("p"), &p);
        let formula = match kind {
            "attains" => apply(
                &apply(&name("u1"), "==", &payoff(g, &p, false)),
                "&&",
                &apply(&name("u2"), "==", &payoff(g, &p, false)),
            ),
            _ => comparison(g, &cell, &p),
        };
        self.source += &format!("claim {kind}_claim: given {} {kind} {};\n", given.mpl, formula.mpl);
        let (meets, breaks, is_one) = (&formula.smt, format!("(not {})", formula.smt), "(e0 p u1 u2)");
        let exists = |first: &str, second: &str| format!("(exists ((u1 Real) (u2 Real)) (and {first} {second}))");
        let fails = match kind {
            "some" => format!("(not {})", exists(is_one, meets)),
            "every" => format!("(or (not {}) {})", exists(is_one, "true"), exists(is_one, &breaks)),
            "no" => exists(is_one, meets),
            _ => exists(meets, &format!("(not {is_one})")),
        };
        let question = format!("(declare-const p Real)\n(assert (and (<= 0.0 p 3.0) {} {fails}))", given.smt);
        self.questions.push(format!("{preamble}{question}\n(check-sat-using (then qe smt))\n"));
    }
}
