//! Compiles expressions.

use super::env::{Env, Run, Stop, fault};
use mpl_cert_format::number::{Operator, Word};
use mpl_cert_format::program::{Binder, Comparison, Def, Domain, Expr, Fold, Index, Items, Node, Slot, Span};
use std::cell::RefCell;
use std::sync::Arc;

pub type Code<T> = Box<dyn Fn(&mut Env) -> Run<T> + Send + Sync>;
pub type Test = Code<bool>;
/// Puts the cells of a value on the stack. Those that it merely copies may be unset.
pub type Cells = Code<()>;

/// A value of one cell. The commonest forms need no call.
pub enum Value {
    Constant(Word),
    Slot(Slot),
    Code(Code<Word>),
}

#[inline(always)]
pub fn set(word: Word) -> Run<Word> {
    #[cold]
    fn unset(slot: Slot) -> Run<Word> {
        Err(Box::new(Stop::Unset(slot)))
    }
    word.unset_slot().map_or(Ok(word), unset)
}

impl Value {
    #[inline(always)]
    pub fn get(&self, env: &mut Env) -> Run<Word> {
        match self {
            Value::Constant(word) => Ok(*word),
            Value::Slot(slot) => set(env.memory.words[*slot]),
            Value::Code(code) => code(env),
        }
    }
}

fn code(run: impl Fn(&mut Env) -> Run<Word> + Send + Sync + 'static) -> Value {
    Value::Code(Box::new(run))
}

/// The way from the start of an array to one of its parts.
pub struct Offset(Vec<(Value, usize, usize, Span)>);

impl Offset {
    #[inline(always)]
    pub fn get(&self, env: &mut Env) -> Run<usize> {
        let mut offset = 0;
        for (index, length, stride, span) in &self.0 {
            let index = index.get(env)?;
            let Some(position) = index.position(*length) else { return out_of_range(env, index, *length, *span) };
            offset += position * stride;
        }
        Ok(offset)
    }
}

#[cold]
fn out_of_range(env: &Env, index: Word, length: usize, span: Span) -> Run<usize> {
    fault(span, format!("the index {} is out of range: the array has 1..{length}", env.show(index)))
}

/// Compiled items: a list, or one item for each value of a binder.
pub enum Many<T> {
    List(Vec<T>),
    Each { slot: Slot, low: Value, high: Value, item: Box<T> },
}

impl<T> Many<T> {
    /// Whether `visit` says to go on at every item.
    #[inline(always)]
    pub fn all(&self, env: &mut Env, mut visit: impl FnMut(&mut Env, &T) -> Run<bool>) -> Run<bool> {
        match self {
            Many::List(items) => {
                for item in items {
                    if !visit(env, item)? {
                        return Ok(false);
                    }
                }
            }
            Many::Each { slot, low, high, item } => {
                let (mut at, last) = (low.get(env)?, high.get(env)?);
                while env.numbers().compare(at, last).is_le() {
                    env.spend(8)?;
                    env.memory.words[*slot] = at;
                    if !visit(env, item)? {
                        return Ok(false);
                    }
                    at = env.memory.numbers.apply(Operator::Add, at, Word::ONE)?;
                }
            }
        }
        Ok(true)
    }
}

/// Faults unless the cells on the stack from `first` on are set and within a domain.
pub fn check_type(env: &Env, first: usize, domain: &Domain, span: Span) -> Run<()> {
    let words = &env.stack[first..];
    words.iter().try_for_each(|&word| set(word).map(drop))?;
    if domain.admits(words, env.numbers()) { Ok(()) } else { outside_type(env, words, domain, span) }
}

#[cold]
pub fn outside_type<T>(env: &Env, words: &[Word], domain: &Domain, span: Span) -> Run<T> {
    let value = match words.iter().find(|&&word| !domain.contains(word, env.numbers())) {
        Some(&word) => format!("the value {}", env.show(word)),
        None => "an array that repeats a value".into(),
    };
    fault(span, format!("{value} is outside its type, {}", env.show_domain(domain)))
}

/// Moves the top of the stack into the slots of a `def`'s parameters.
pub fn pop_into(env: &mut Env, parameters: &[(Slot, usize)]) -> Run<()> {
    for &(slot, width) in parameters.iter().rev() {
        let first = env.stack.len() - width;
        env.memory.words[slot..slot + width].copy_from_slice(&env.stack[first..]);
        env.stack.truncate(first);
    }
    env.spend(8)
}

pub struct Compiler<'p> {
    pub(super) defs: &'p [Def],
    bodies: RefCell<foldhash::HashMap<usize, Arc<Cells>>>,
}

impl<'p> Compiler<'p> {
    pub fn new(defs: &'p [Def]) -> Self {
        Compiler { defs, bodies: Default::default() }
    }

    pub fn many<T, U>(&self, items: &Items<T>, compile: impl Fn(&T) -> U) -> Many<U> {
        match items {
            Items::List(items) => Many::List(items.iter().map(compile).collect()),
            Items::Each(binder, item) => {
                let Binder { slot, low, high } = &**binder;
                Many::Each { slot: *slot, low: self.value(low), high: self.value(high), item: Box::new(compile(item)) }
            }
        }
    }

    pub fn offset(&self, indices: &[Index]) -> Offset {
        Offset(
            indices
                .iter()
                .map(|index| (self.value(&index.value), index.length, index.stride, index.value.span))
                .collect(),
        )
    }

    pub fn test(&self, expr: &Expr) -> Test {
        match &expr.node {
            Node::Not(inner) => {
                let inner = self.test(inner);
                Box::new(move |env| Ok(!inner(env)?))
            }
            Node::Compare(comparison, left, right) if left.width == 1 => self.comparison(*comparison, left, right),
            Node::Compare(comparison, left, right) => {
                let (equal, width, left, right) = (comparison.equal, left.width, self.cells(left), self.cells(right));
                Box::new(move |env| {
                    let first = env.stack.len();
                    left(env)?;
                    right(env)?;
                    env.stack[first..].iter().try_for_each(|&word| set(word).map(drop))?;
                    let same = env.stack[first..first + width] == env.stack[first + width..];
                    env.stack.truncate(first);
                    Ok(same == equal)
                })
            }
            Node::Fold(Fold::Forall, items) => {
                let items = self.many(items, |item| self.test(item));
                Box::new(move |env| items.all(env, |env, item| item(env)))
            }
            Node::Fold(Fold::Exists, items) => {
                let items = self.many(items, |item| self.test(item));
                Box::new(move |env| Ok(!items.all(env, |env, item| Ok(!item(env)?))?))
            }
            _ => {
                let value = self.value(expr);
                Box::new(move |env| Ok(value.get(env)? != Word::ZERO))
            }
        }
    }

    fn comparison(&self, comparison: Comparison, left: &Expr, right: &Expr) -> Test {
        let equal = comparison.equal;
        match (comparison.less == comparison.greater, self.value(left), self.value(right)) {
            (true, Value::Slot(slot), Value::Constant(word)) => {
                Box::new(move |env| Ok((set(env.memory.words[slot])? == word) == equal))
            }
            (true, left, right) => Box::new(move |env| Ok((left.get(env)? == right.get(env)?) == equal)),
            (false, left, right) => Box::new(move |env| {
                let (left, right) = (left.get(env)?, right.get(env)?);
                Ok(comparison.holds(env.numbers().compare(left, right)))
            }),
        }
    }

    pub fn value(&self, expr: &Expr) -> Value {
        match &expr.node {
            Node::Number(word) => Value::Constant(*word),
            &Node::Load(slot, ref indices) if indices.is_empty() => Value::Slot(slot),
            &Node::Load(slot, ref indices) => {
                let offset = self.offset(indices);
                code(move |env| {
                    let at = slot + offset.get(env)?;
                    set(env.memory.words[at])
                })
            }
            Node::Arithmetic(first, rest) => self.arithmetic(first, rest),
            Node::Root(inner) => {
                let (span, inner) = (inner.span, self.value(inner));
                code(move |env| match inner.get(env)? {
                    value if env.numbers().compare(value, Word::ZERO).is_lt() => {
                        fault(span, "the square root of a negative number")
                    }
                    value => Ok(env.memory.numbers.root(value)?),
                })
            }
            Node::Abs(inner) => {
                let inner = self.value(inner);
                code(move |env| {
                    let value = inner.get(env)?;
                    let negated = env.memory.numbers.apply(Operator::Subtract, Word::ZERO, value)?;
                    Ok(if env.numbers().compare(value, negated).is_ge() { value } else { negated })
                })
            }
            Node::If(arms, otherwise) => {
                let arms: Vec<_> =
                    arms.iter().map(|(condition, arm)| (self.test(condition), self.value(arm))).collect();
                let otherwise = self.value(otherwise);
                code(move |env| taken(env, &arms)?.unwrap_or(&otherwise).get(env))
            }
            Node::Fold(fold @ (Fold::Sum | Fold::Max | Fold::Min), items) => self.fold(*fold, items, expr.span),
            Node::Not(_) | Node::Compare(..) | Node::Fold(..) => {
                let test = self.test(expr);
                code(move |env| test(env).map(Word::from_truth))
            }
            Node::Element(..) | Node::Array(_) | Node::Call(..) => {
                let cells = self.cells(expr);
                code(move |env| cells(env).and_then(|()| set(env.stack.pop().expect("one cell was pushed"))))
            }
        }
    }

    fn arithmetic(&self, first: &Expr, rest: &[(Operator, Expr)]) -> Value {
        let first = self.value(first);
        let mut rest: Vec<_> =
            rest.iter().map(|(operator, operand)| (*operator, self.value(operand), operand.span)).collect();
        match rest.pop() {
            Some((Operator::Add, second, _)) if rest.is_empty() => code(move |env| {
                let (left, right) = (first.get(env)?, second.get(env)?);
                Ok(env.memory.numbers.apply(Operator::Add, left, right)?)
            }),
            Some((Operator::Subtract, second, _)) if rest.is_empty() => code(move |env| {
                let (left, right) = (first.get(env)?, second.get(env)?);
                Ok(env.memory.numbers.apply(Operator::Subtract, left, right)?)
            }),
            last => {
                rest.extend(last);
                code(move |env| {
                    let mut result = first.get(env)?;
                    env.memory.work += rest.len();
                    for (operator, operand, span) in &rest {
                        let operand = operand.get(env)?;
                        if operator.divides() && operand == Word::ZERO {
                            return fault(*span, "division by zero");
                        }
                        result = env.memory.numbers.apply(*operator, result, operand)?;
                    }
                    Ok(result)
                })
            }
        }
    }

    fn fold(&self, fold: Fold, items: &Items<Expr>, span: Span) -> Value {
        let items = self.many(items, |item| self.value(item));
        if fold == Fold::Sum {
            return code(move |env| {
                let mut total = Word::ZERO;
                items.all(env, |env, item| {
                    let value = item.get(env)?;
                    total = env.memory.numbers.apply(Operator::Add, total, value)?;
                    Ok(true)
                })?;
                Ok(total)
            });
        }
        let (name, better) =
            if fold == Fold::Max { ("max", std::cmp::Ordering::Greater) } else { ("min", std::cmp::Ordering::Less) };
        code(move |env| {
            let mut best = None;
            items.all(env, |env, item| {
                let value = item.get(env)?;
                if best.is_none_or(|best| env.numbers().compare(value, best) == better) {
                    best = Some(value);
                }
                Ok(true)
            })?;
            best.map_or_else(|| fault(span, format!("`{name}` of nothing: its range is empty")), Ok)
        })
    }

    pub fn cells(&self, expr: &Expr) -> Cells {
        let width = expr.width;
        match &expr.node {
            &Node::Load(slot, ref indices) => {
                let offset = self.offset(indices);
                Box::new(move |env| {
                    let first = slot + offset.get(env)?;
                    env.stack.extend_from_slice(&env.memory.words[first..first + width]);
                    env.spend(width)
                })
            }
            Node::Element(array, indices) => {
                let (array, offset) = (self.cells(array), self.offset(indices));
                Box::new(move |env| {
                    let first = env.stack.len();
                    array(env)?;
                    let part = first + offset.get(env)?;
                    env.stack.truncate(part + width);
                    env.stack.drain(first..part);
                    Ok(())
                })
            }
            Node::Array(items) => {
                let items = self.many(items, |item| self.cells(item));
                Box::new(move |env| items.all(env, |env, item| item(env).map(|()| true)).map(drop))
            }
            Node::If(arms, otherwise) => {
                let arms: Vec<_> =
                    arms.iter().map(|(condition, arm)| (self.test(condition), self.cells(arm))).collect();
                let otherwise = self.cells(otherwise);
                Box::new(move |env| taken(env, &arms)?.unwrap_or(&otherwise)(env))
            }
            Node::Call(def, arguments) => self.call(*def, arguments),
            _ => {
                let value = self.value(expr);
                Box::new(move |env| value.get(env).map(|word| env.stack.push(word)))
            }
        }
    }

    pub(super) fn parameters(&self, def: usize) -> Vec<(Slot, usize)> {
        self.defs[def].parameters.iter().map(|(slot, ty)| (*slot, ty.width())).collect()
    }

    fn call(&self, def: usize, arguments: &[Expr]) -> Cells {
        let known = self.bodies.borrow().get(&def).cloned();
        let body = known.unwrap_or_else(|| Arc::new(self.cells(&self.defs[def].body)));
        self.bodies.borrow_mut().insert(def, body.clone());
        let typed = arguments.iter().zip(&self.defs[def].parameters);
        let arguments: Vec<_> =
            typed.map(|(argument, (_, ty))| (self.cells(argument), ty.domain, argument.span)).collect();
        let parameters = self.parameters(def);
        Box::new(move |env| {
            for (argument, domain, span) in &arguments {
                let first = env.stack.len();
                argument(env)?;
                check_type(env, first, domain, *span)?;
            }
            pop_into(env, &parameters)?;
            body(env)
        })
    }
}

/// The arm of the first condition that holds.
#[inline(always)]
pub fn taken<'a, T>(env: &mut Env, arms: &'a [(Test, T)]) -> Run<Option<&'a T>> {
    for (condition, arm) in arms {
        if condition(env)? {
            return Ok(Some(arm));
        }
    }
    Ok(None)
}
