//! The prover's evaluator. It compiles the language to closures once, and shares no code with the checker's.

pub mod case;
pub mod clues;
pub mod env;
pub mod expressions;
pub mod goals;
pub mod menus;
pub mod places;
pub mod search;
pub mod statements;
pub mod sums;

use env::{Env, Stop};
use expressions::Compiler;
use mpl_cert_format::number::Word;
use mpl_cert_format::program::{Def, Expr, Memory};
use mpl_cert_format::syntax::{self, Parsed};

pub fn evaluate_constant(defs: &[Def], memory: &mut Memory, expr: &Expr) -> Parsed<Vec<Word>> {
    let mut env = Env { memory: std::mem::take(memory), ..Env::default() };
    let result = Compiler::new(defs).cells(expr)(&mut env);
    *memory = env.memory;
    match result.map_err(|stop| *stop) {
        Ok(()) => Ok(env.stack),
        Err(Stop::Limit(limit)) => Err(syntax::past_limit(expr.span, limit, &memory.numbers.limits)),
        Err(Stop::Fault(span, message)) => syntax::error(span, message),
        Err(_) => syntax::error(expr.span, "this is not a constant"),
    }
}
