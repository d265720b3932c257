//! Compiles a derivation's predicates to the control flow between cuts.

use super::env::{Env, Run, Stop};
use super::expressions::{Code, Compiler, Offset, Test, check_type, outside_type, taken};
use mpl_cert_format::certificate::Predicate;
use mpl_cert_format::program::{Action, Domain, Expr, Program, Slot};

/// A loop without a choice that runs longer than this gets a table, where a repeated state shows.
const MOST_ROUNDS: usize = 1 << 16;

enum Step {
    Stop(Option<usize>),
    Run(Code<()>, usize),
    Split(Vec<(Test, usize)>, usize),
}

pub struct Flow {
    starts: Vec<Code<()>>,
    steps: Vec<Step>,
}

impl Flow {
    pub fn new(compiler: &Compiler, program: &Program, predicates: &[Predicate]) -> Flow {
        let step = |predicate: &Predicate| match predicate {
            Predicate::Post => Step::Stop(None),
            Predicate::Cut(cut) => Step::Stop(Some(*cut)),
            Predicate::After(statement, next) => Step::Run(compiler.statement(program, *statement, *statement), *next),
            Predicate::Split(statement, next) => {
                let conditions =
                    program.statements[*statement].action.conditions().iter().map(|condition| compiler.test(condition));
                Step::Split(conditions.zip(next.iter().copied()).collect(), next[next.len() - 1])
            }
        };
        let starts = program.variables.iter().filter_map(|variable| {
            Some(compiler.assignment(variable.slot, compiler.offset(&[]), variable.start.as_ref()?, variable.ty.domain))
        });
        Flow { starts: starts.collect(), steps: predicates.iter().map(step).collect() }
    }

    /// Gives each `var` that has a start value that value.
    pub fn start(&self, env: &mut Env) -> Run<()> {
        self.starts.iter().try_for_each(|start| start(env))
    }

    /// Runs from a predicate to the next cut, or to the end (`None`).
    #[inline]
    pub fn run(&self, env: &mut Env, mut predicate: usize) -> Run<Option<usize>> {
        loop {
            predicate = match &self.steps[predicate] {
                Step::Stop(cut) => return Ok(*cut),
                Step::Run(code, next) => {
                    env.rounds = 0;
                    code(env).map(|()| *next)?
                }
                Step::Split(branches, otherwise) => *taken(env, branches)?.unwrap_or(otherwise),
            };
        }
    }
}

impl Compiler<'_> {
    fn assignment(&self, slot: Slot, offset: Offset, value: &Expr, domain: Domain) -> Code<()> {
        let (span, width) = (value.span, value.width);
        if width == 1 {
            let value = self.value(value);
            return Box::new(move |env| {
                let (at, word) = (slot + offset.get(env)?, value.get(env)?);
                env.memory.words[at] = word;
                if domain.contains(word, env.numbers()) { Ok(()) } else { outside_type(env, &[word], &domain, span) }
            });
        }
        let cells = self.cells(value);
        Box::new(move |env| {
            let (at, top) = (slot + offset.get(env)?, env.stack.len());
            cells(env)?;
            check_type(env, top, &domain, span)?;
            env.memory.words[at..at + width].copy_from_slice(&env.stack[top..]);
            env.stack.truncate(top);
            Ok(())
        })
    }

    /// A statement without a choice, which is part of the statement `whole`.
    fn statement(&self, program: &Program, statement: usize, whole: usize) -> Code<()> {
        let part = |part: &usize| self.statement(program, *part, whole);
        match &program.statements[statement].action {
            Action::Skip | Action::Choose(_) => Box::new(|_| Ok(())),
            Action::Assign(place, value) => self.assignment(
                place.slot,
                self.offset(&place.indices),
                value,
                program.variables[place.variable].ty.domain,
            ),
            Action::Block(parts) => {
                let parts: Vec<_> = parts.iter().map(part).collect();
                Box::new(move |env| parts.iter().try_for_each(|part| part(env)))
            }
            Action::If { conditions, branches } => {
                let arms: Vec<_> =
                    conditions.iter().map(|condition| self.test(condition)).zip(branches.iter().map(part)).collect();
                let otherwise = part(&branches[conditions.len()]);
                Box::new(move |env| taken(env, &arms)?.unwrap_or(&otherwise)(env))
            }
            Action::While { condition, body, .. } => {
                let (condition, body) = (self.test(condition), part(body));
                Box::new(move |env| {
                    while condition(env)? {
                        env.rounds += 1;
                        if env.rounds > MOST_ROUNDS {
                            return Err(Box::new(Stop::LongRun(whole)));
                        }
                        env.spend(16)?;
                        body(env)?;
                    }
                    Ok(())
                })
            }
        }
    }
}
