//! Prints programs as MPL source, with few brackets so that a parser's precedence is tested too.

use std::fmt::{Display, Formatter, Result};

use super::ast::*;

impl Display for Program {
    fn fmt(&self, f: &mut Formatter) -> Result {
        writeln!(f, "agents {};", self.agents())?;
        for Param { name, ty, ghost } in &self.params {
            writeln!(f, "{}param {name}: {ty};", if *ghost { "ghost " } else { "" })?;
        }
        if let Some(assume) = &self.assume {
            writeln!(f, "assume {assume};")?;
        }
        for Var { name, ty, start } in &self.vars {
            writeln!(f, "var {name}: {ty}{};", optional(" = ", start))?;
        }
        for (name, ty) in &self.outcomes {
            writeln!(f, "outcome {name}: {ty};")?;
        }
        for Def { name, args, body } in &self.defs {
            let args = commas(args.iter().map(|(name, ty)| format!("{name}: {ty}")));
            if args.is_empty() {
                writeln!(f, "def {name} = {body};")?;
            } else {
                writeln!(f, "def {name}({args}) = {body};")?;
            }
        }
        for (agent, order) in (1..).zip(&self.prefer) {
            writeln!(f, "prefer {agent} by {order};")?;
        }
        writeln!(f, "endless {};", if self.endless == Endless::Any { "any" } else { "worst" })?;
        write!(f, "mechanism random ")?;
        block(f, &self.mechanism, 0)?;
        writeln!(f, "\npost {};", self.post)?;
        self.claims.iter().try_for_each(|claim| writeln!(f, "{claim}"))
    }
}

impl Display for Claim {
    fn fmt(&self, f: &mut Formatter) -> Result {
        let kind = match self.kind {
            ClaimKind::Attains => "attains",
            ClaimKind::Some => "some",
            ClaimKind::Every => "every",
            ClaimKind::No => "no",
        };
        write!(f, "claim {}:{} {kind} {};", self.name, optional(" given ", &self.given), self.formula)
    }
}

impl Display for Type {
    fn fmt(&self, f: &mut Formatter) -> Result {
        match self {
            Self::Bool => write!(f, "bool"),
            Self::Int => write!(f, "int"),
            Self::Range(low, high) => write!(f, "{low}..{high}"),
            Self::Array(element, length) => write!(f, "[{element}; {length}]"),
        }
    }
}

impl Display for Order {
    fn fmt(&self, f: &mut Formatter) -> Result {
        match self {
            Self::Number(number) => write!(f, "{number}"),
            Self::Lex(orders) => write!(f, "lex({})", commas(orders)),
            Self::All(orders) => write!(f, "all({})", commas(orders)),
        }
    }
}

fn block(f: &mut Formatter, stmts: &[Stmt], depth: usize) -> Result {
    writeln!(f, "{{")?;
    for stmt in stmts {
        write!(f, "{}", "  ".repeat(depth + 1))?;
        statement(f, stmt, depth + 1)?;
        writeln!(f)?;
    }
    write!(f, "{}}}", "  ".repeat(depth))
}

fn statement(f: &mut Formatter, stmt: &Stmt, depth: usize) -> Result {
    match stmt {
        Stmt::Skip => write!(f, "skip;"),
        Stmt::Assign(place, value) => write!(f, "{} := {value};", place.read()),
        Stmt::Choose(moves) => write!(f, "choose {};", commas(moves)),
        Stmt::While(guard, body) => {
            write!(f, "while {guard} ")?;
            block(f, body, depth)
        }
        Stmt::If(guard, then, otherwise) => {
            write!(f, "if {guard} ")?;
            block(f, then, depth)?;
            if !otherwise.is_empty() {
                write!(f, " else ")?;
            }
            match &otherwise[..] {
                [] => Ok(()),
                [chained @ Stmt::If(..)] => statement(f, chained, depth),
                _ => block(f, otherwise, depth),
            }
        }
    }
}

impl Display for Move {
    fn fmt(&self, f: &mut Formatter) -> Result {
        let Self { place, agent, filter, binder } = self;
        write!(f, "{} by {agent}{}{}", place.read(), optional(" where ", filter), optional(" ", binder))
    }
}

impl Display for Binder {
    fn fmt(&self, f: &mut Formatter) -> Result {
        write!(f, "for {} in {}..{}", self.name, operand(&self.low, Level::Sum), operand(&self.high, Level::Sum))
    }
}

/// How tightly an expression binds, loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    If,
    Implies,
    Or,
    And,
    Not,
    Compare,
    Sum,
    Product,
    Neg,
    Atom,
}

fn level(expr: &Expr) -> Level {
    match expr {
        Expr::If(..) => Level::If,
        Expr::Logic(Logic::Implies, ..) => Level::Implies,
        Expr::Logic(Logic::Or, ..) => Level::Or,
        Expr::Logic(Logic::And, ..) => Level::And,
        Expr::Not(_) => Level::Not,
        Expr::Compare(..) => Level::Compare,
        Expr::Arith(Arith::Add | Arith::Sub, ..) => Level::Sum,
        Expr::Arith(..) => Level::Product,
        Expr::Neg(_) | Expr::Int(..0) => Level::Neg,
        _ => Level::Atom,
    }
}

fn operand(expr: &Expr, at_least: Level) -> String {
    if level(expr) < at_least { format!("({expr})") } else { expr.to_string() }
}

impl Display for Expr {
    fn fmt(&self, f: &mut Formatter) -> Result {
        let infix = |a, left, symbol, b, right| format!("{} {symbol} {}", operand(a, left), operand(b, right));
        f.write_str(&match self {
            Self::Int(value) => value.to_string(),
            Self::Bool(value) => value.to_string(),
            Self::Name(name) => name.to_string(),
            Self::Neg(a) => format!("-{}", operand(a, Level::Atom)),
            Self::Abs(a) => format!("abs({a})"),
            Self::Not(a) => format!("!{}", operand(a, Level::Compare)),
            Self::Arith(Arith::Add, a, b) => infix(a, Level::Sum, "+", b, Level::Product),
            Self::Arith(Arith::Sub, a, b) => infix(a, Level::Sum, "-", b, Level::Product),
            Self::Arith(Arith::Mul, a, b) => infix(a, Level::Product, "*", b, Level::Neg),
            Self::Arith(Arith::Div, a, b) => infix(a, Level::Product, "div", b, Level::Neg),
            Self::Arith(Arith::Mod, a, b) => infix(a, Level::Product, "mod", b, Level::Neg),
            Self::Logic(Logic::And, a, b) => infix(a, Level::And, "&&", b, Level::Not),
            Self::Logic(Logic::Or, a, b) => infix(a, Level::Or, "||", b, Level::And),
            Self::Logic(Logic::Implies, a, b) => infix(a, Level::Or, "->", b, Level::Implies),
            Self::Compare(first, rest) => rest.iter().fold(operand(first, Level::Sum), |chain, (relation, next)| {
                format!("{chain} {relation} {}", operand(next, Level::Sum))
            }),
            Self::If(guard, then, otherwise) => {
                let (guard, then) = (operand(guard, Level::Implies), operand(then, Level::Implies));
                format!("if {guard} then {then} else {otherwise}")
            }
            Self::Array(items) => format!("[{}]", commas(items)),
            Self::Index(array, index) => format!("{}[{index}]", operand(array, Level::Atom)),
            Self::Call(name, args) if args.is_empty() => name.to_string(),
            Self::Call(name, args) => format!("{name}({})", commas(args)),
            Self::FoldList(fold, items) => format!("{fold}({})", commas(items)),
            Self::FoldRange(fold, body, binder) => format!("{fold}({body} {binder})"),
        })
    }
}

impl Display for Relation {
    fn fmt(&self, f: &mut Formatter) -> Result {
        f.write_str(match self {
            Self::Eq => "==",
            Self::Ne => "!=",
            Self::Lt => "<",
            Self::Le => "<=",
            Self::Gt => ">",
            Self::Ge => ">=",
        })
    }
}

impl Display for Fold {
    fn fmt(&self, f: &mut Formatter) -> Result {
        f.write_str(match self {
            Self::Sum => "sum",
            Self::Max => "max",
            Self::Min => "min",
            Self::Forall => "forall",
            Self::Exists => "exists",
        })
    }
}

pub fn commas(items: impl IntoIterator<Item = impl Display>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}

pub fn optional(prefix: &str, item: &Option<impl Display>) -> String {
    item.as_ref().map_or_else(String::new, |item| format!("{prefix}{item}"))
}
