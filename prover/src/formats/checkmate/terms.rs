//! Translates CheckMate's utilities and constraints. A term is split into its real and its infinitesimal part, and
//! terms compare by the first and then by the second.

use super::json::Json;
use crate::formats::file::{File, Imported};
use crate::formats::names::quoted;
use crate::formats::number;
use crate::formats::tree::Label;
use foldhash::HashMap;
use mpl_cert_format::limits::Limit;

/// For each declared symbol, its MPL name and whether it is an infinitesimal.
pub type Symbols<'t> = HashMap<Label<'t>, (String, bool)>;

/// How tightly MPL binds the outermost operator of a text.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Or,
    And,
    Comparison,
    Sum,
    Product,
    Atom,
}

#[derive(Clone)]
struct Text(String, Binding);

impl Text {
    fn within(self, binding: Binding) -> String {
        if self.1 < binding { format!("({})", self.0) } else { self.0 }
    }

    /// The left text grows in place, so a long chain takes linear time.
    fn join(self, operator: &str, right: Text) -> Text {
        let (binding, on_the_right) = match operator {
            "||" => (Binding::Or, Binding::Or),
            "&&" => (Binding::And, Binding::And),
            "+" => (Binding::Sum, Binding::Sum),
            "-" => (Binding::Sum, Binding::Product),
            "*" | "/" => (Binding::Product, Binding::Atom),
            _ => (Binding::Comparison, Binding::Sum),
        };
        Text(self.within(binding) + " " + operator + " " + &right.within(on_the_right), binding)
    }

    fn negated(self) -> Text {
        Text(format!("-{}", self.within(Binding::Atom)), Binding::Product)
    }
}

/// `None` is zero.
type Part = Option<Text>;

fn or_zero(part: Part) -> Text {
    part.unwrap_or_else(|| Text("0".into(), Binding::Atom))
}

enum Value {
    /// The real part, then the infinitesimal one.
    Term([Part; 2]),
    Truth(Text),
}

/// CheckMate's operators, loosest first. Its `&` binds more loosely than its `|`.
const LEVELS: [&[&str]; 5] = [&["&"], &["|"], &["=", "==", "!=", "<", "<=", ">", ">="], &["+", "-"], &["*", "/"]];

/// What a name may hold besides letters and digits.
const NAME_SIGNS: &str = "_@[]:;";

/// The real and the infinitesimal part of a utility, as MPL.
pub fn utility(file: File, symbols: &Symbols, value: Json) -> Imported<[String; 2]> {
    if let Some(digits) = value.number() {
        return Ok([number::written(&number::read(file, digits, value.place())?), "0".into()]);
    }
    match translate(file, symbols, value)? {
        Value::Term(parts) => Ok(parts.map(|part| or_zero(part).0)),
        Value::Truth(_) => value.refuse("a utility must be a term, and this is a constraint"),
    }
}

pub fn constraint(file: File, symbols: &Symbols, value: Json) -> Imported<String> {
    match translate(file, symbols, value)? {
        Value::Truth(text) => Ok(text.0),
        Value::Term(_) => value.refuse("a constraint must compare something, and this is a term"),
    }
}

fn translate(file: File, symbols: &Symbols, source: Json) -> Imported<Value> {
    let text = source.string()?;
    let mut parser = Parser { file, symbols, source, token: "", rest: &text };
    parser.advance();
    let value = parser.chain(0, 0)?;
    if parser.token.is_empty() { Ok(value) } else { parser.expected("an operator") }
}

struct Parser<'p> {
    file: File<'p>,
    symbols: &'p Symbols<'p>,
    source: Json<'p, 'p>,
    token: &'p str,
    rest: &'p str,
}

impl<'p> Parser<'p> {
    fn advance(&mut self) -> &'p str {
        let rest = self.rest.trim_start();
        let is_number = rest.starts_with(starts_number);
        let goes_on = |&(at, character): &(usize, char)| match character {
            '+' | '-' => is_number && rest[..at].ends_with(['e', 'E']),
            _ => character.is_alphanumeric() || character == '.' || NAME_SIGNS.contains(character),
        };
        let length = match rest.char_indices().find(|next| !goes_on(next)) {
            Some((0, '=' | '!' | '<' | '>')) if rest[1..].starts_with('=') => 2,
            Some((0, mark)) => mark.len_utf8(),
            Some((end, _)) => end,
            None => rest.len(),
        };
        self.rest = &rest[length..];
        std::mem::replace(&mut self.token, &rest[..length])
    }

    fn expected<T>(&self, what: &str) -> Imported<T> {
        match self.token {
            "" => self.source.refuse(format!("expected {what}, but the expression ends")),
            found => self.source.refuse(format!("expected {what} in this expression, found `{found:.40}`")),
        }
    }

    fn chain(&mut self, level: usize, depth: usize) -> Imported<Value> {
        let Some(operators) = LEVELS.get(level) else { return self.atom(depth) };
        let mut value = self.chain(level + 1, depth)?;
        while operators.contains(&self.token) {
            let (operator, right) = (self.advance(), self.chain(level + 1, depth)?);
            value = apply(operator, value, right).or_else(|cause| self.source.refuse(cause))?;
        }
        Ok(value)
    }

    fn atom(&mut self, depth: usize) -> Imported<Value> {
        if depth > self.file.limits.nesting {
            return Err(self.file.past(self.source.place(), Limit::Nesting));
        }
        let value = match self.token {
            "-" => {
                self.advance();
                let zero = Value::Term([None, None]);
                return apply("-", zero, self.atom(depth + 1)?).or_else(|cause| self.source.refuse(cause));
            }
            "(" => {
                self.advance();
                let inner = self.chain(0, depth + 1)?;
                if self.token == ")" { inner } else { self.expected("`)`")? }
            }
            digits if digits.starts_with(starts_number) => {
                let written = number::written(&number::read(self.file, digits, self.source.place())?);
                let binding = if written.contains('/') { Binding::Product } else { Binding::Atom };
                Value::Term([(written != "0").then_some(Text(written, binding)), None])
            }
            name if name.starts_with(|first: char| first.is_alphabetic() || NAME_SIGNS.contains(first)) => {
                self.symbol(name)?
            }
            _ => self.expected("a number, a name or `(`")?,
        };
        self.advance();
        Ok(value)
    }

    fn symbol(&self, label: &str) -> Imported<Value> {
        let Some((name, is_infinitesimal)) = self.symbols.get(label) else {
            return self.source.refuse(format!("{} is not among `constants` or `infinitesimals`", quoted(label)));
        };
        let part = Some(Text(name.clone(), Binding::Atom));
        Ok(Value::Term(if *is_infinitesimal { [None, part] } else { [part, None] }))
    }
}

fn starts_number(first: char) -> bool {
    first.is_ascii_digit() || first == '.'
}

fn apply(operator: &str, left: Value, right: Value) -> Result<Value, String> {
    let (left, right) = match (operator, left, right) {
        ("&" | "|", Value::Truth(left), Value::Truth(right)) => {
            return Ok(Value::Truth(left.join(&operator.repeat(2), right)));
        }
        ("&" | "|", ..) => return Err(format!("`{operator}` joins constraints, not terms")),
        (_, Value::Term(left), Value::Term(right)) => (left, right),
        _ => return Err(format!("`{operator}` takes terms, not constraints")),
    };
    let ([real, small], [other_real, other_small]) = (left, right);
    let sum = |left: Part, right: Part| match (left, right) {
        (Some(left), Some(right)) => Some(left.join(operator, right)),
        (None, right) if operator == "-" => right.map(Text::negated),
        (left, right) => left.or(right),
    };
    let product = |left: Part, right: Part| left.zip(right).map(|(left, right)| left.join(operator, right));
    Ok(Value::Term(match operator {
        "+" | "-" => [sum(real, other_real), sum(small, other_small)],
        "*" if small.is_some() && other_small.is_some() => {
            return Err("a product of infinitesimals is neither a real nor an infinitesimal part".into());
        }
        "/" if other_small.is_some() => return Err("a division by an infinitesimal cannot be expressed".into()),
        "/" if other_real.is_none() => return Err("this divides by zero".into()),
        "*" if other_small.is_some() => [product(real.clone(), other_real), product(real, other_small)],
        "*" | "/" => [product(real, other_real.clone()), product(small, other_real)],
        _ => return Ok(Value::Truth(compare(operator, [real, other_real], [small, other_small]))),
    }))
}

fn compare(operator: &str, reals: [Part; 2], smalls: [Part; 2]) -> Text {
    let operator = if operator == "=" { "==" } else { operator };
    let relate = |operator: &str, [left, right]: [Part; 2]| or_zero(left).join(operator, or_zero(right));
    match (operator, &reals, &smalls) {
        (_, _, [None, None]) => relate(operator, reals),
        (_, [None, None], _) => relate(operator, smalls),
        ("==", ..) => relate("==", reals).join("&&", relate("==", smalls)),
        ("!=", ..) => relate("!=", reals).join("||", relate("!=", smalls)),
        _ => {
            let strictly = relate(&operator[..1], reals.clone());
            strictly.join("||", relate("==", reals).join("&&", relate(operator, smalls)))
        }
    }
}
