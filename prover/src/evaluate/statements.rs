//! Compiles a derivation's predicates to the control flow between cuts.

use super::env::{Env, Run, Stop, fault};
use super::expressions::{Code, Compiler, Offset, Test, check_type, outside_type, set, taken};
use mpl_cert_format::certificate::Predicate;
use mpl_cert_format::number::{Operator, Word};
use mpl_cert_format::program::{Account, Accrual, Action, Clause, Domain, Expr, Program, Role, Slot};

/// A loop without a choice that runs longer than this gets a table, where a repeated state shows.
const MOST_ROUNDS: usize = 1 << 16;
/// Each discount makes the numbers longer.
const MOST_ROUNDS_WITH_TOTALS: usize = 1 << 8;

enum Step {
    Stop(Option<usize>),
    Run(Code<()>, usize),
    Split(Vec<(Test, usize)>, usize),
}

pub struct Flow {
    starts: Vec<Code<()>>,
    steps: Vec<Step>,
    /// One for each outcome cell, if the game has totals.
    pub accounts: Vec<Account>,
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
        let totals = program.cells.iter().filter(|cell| program.has_totals && cell.role == Role::Outcome);
        let accounts = totals.map(|cell| program.account(cell.variable, cell.slot)).collect();
        Flow { starts: starts.collect(), steps: predicates.iter().map(step).collect(), accounts }
    }

    /// Gives each `var` that has a start value that value.
    pub fn start(&self, env: &mut Env) -> Run<()> {
        self.starts.iter().try_for_each(|start| start(env))
    }

    /// Runs from a predicate to the next cut, or to the end (`None`). The accounts then say what that has added.
    #[inline]
    pub fn run(&self, env: &mut Env, mut predicate: usize) -> Run<Option<usize>> {
        for &Account { earned, factor } in &self.accounts {
            (env.memory.words[earned], env.memory.words[factor]) = (Word::ZERO, Word::ONE);
        }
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

    fn clause(&self, program: &Program, accrual: Accrual, Clause { place, value }: &Clause) -> Code<()> {
        let (offset, amounts, span) = (self.offset(&place.indices), self.cells(value), value.span);
        let (first, width) = (program.account(place.variable, place.slot), place.width);
        Box::new(move |env| {
            let (offset, top) = (offset.get(env)?, env.stack.len());
            amounts(env)?;
            for cell in 0..width {
                let amount = set(env.stack[top + cell % (env.stack.len() - top)])?;
                let (earned, factor) = (first.earned + offset + cell, first.factor + offset + cell);
                let (words, numbers) = (&mut env.memory.words, &mut env.memory.numbers);
                let scaled = numbers.apply(Operator::Multiply, words[factor], amount)?;
                if accrual == Accrual::Earn {
                    words[earned] = numbers.apply(Operator::Add, words[earned], scaled)?;
                } else if numbers.compare(amount, Word::ZERO).is_gt() && numbers.compare(amount, Word::ONE).is_le() {
                    words[factor] = scaled;
                } else {
                    return fault(
                        span,
                        format!("the factor is {}, and must be above 0 and at most 1", env.show(amount)),
                    );
                }
            }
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
            Action::Accrue(accrual, clauses) => {
                let compiled = |items| self.many(items, |clause| self.clause(program, *accrual, clause));
                let clauses: Vec<_> = clauses.iter().map(compiled).collect();
                Box::new(move |env| {
                    clauses.iter().try_for_each(|items| items.all(env, |env, code| code(env).map(|()| true)).map(drop))
                })
            }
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
                let most_rounds = if program.has_totals { MOST_ROUNDS_WITH_TOTALS } else { MOST_ROUNDS };
                Box::new(move |env| {
                    while condition(env)? {
                        env.rounds += 1;
                        if env.rounds > most_rounds {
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
