//! Writes the terms of a symbolic proof as a source would write them.

use mpl_cert_format::Limits;
use mpl_cert_format::formulas::{Leaf, Term};
use mpl_cert_format::number::{Rational, parse_canonical};
use mpl_cert_format::program::{Kind, Program, Role};

/// A term longer than this that is used twice gets a name.
const LONGEST_REPEATED: usize = 48;
const LONGEST_SHOWN: usize = 1200;
const MOST_NAMES: usize = 24;

/// How tightly a text binds, loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    If,
    Or,
    And,
    Comparison,
    Sum,
    Product,
    Atom,
}

type Text = (String, Binding);
type Linear = (Rational, Vec<(Rational, usize)>);

pub struct Printer<'p> {
    program: &'p Program,
    terms: &'p [Term],
    /// For each term so far: its text, the text of its negation, and whether it is an integer.
    shown: Vec<(Text, Text, bool)>,
    /// The long terms that have a name, with their definitions.
    named: Vec<(String, String)>,
}

fn within((text, binding): &Text, least: Binding) -> String {
    if *binding < least { format!("({text})") } else { text.clone() }
}

fn number(text: &str) -> Rational {
    parse_canonical(text, &Limits::default()).ok().flatten().unwrap_or_default()
}

impl<'p> Printer<'p> {
    pub fn new(program: &'p Program, terms: &'p [Term]) -> Self {
        let mut uses = vec![0; terms.len()];
        terms.iter().flat_map(Term::cited).for_each(|part| uses.get_mut(part).into_iter().for_each(|uses| *uses += 1));
        let mut printer = Printer { program, terms, shown: Vec::new(), named: Vec::new() };
        for (position, term) in terms.iter().enumerate() {
            // The checker looks only at the terms that a proof uses, so the others may be anything.
            let sound = term.cited().iter().all(|&part| part < position)
                && !matches!(term, Term::Leaf(Leaf::Cell(cell)) | Term::Leaf(Leaf::Start(cell)) if *cell >= program.cells.len());
            let (mut text, mut negation, integer) =
                if sound { printer.show(term) } else { (("?".into(), Binding::Atom), None, false) };
            if text.0.len() > LONGEST_SHOWN {
                (text, negation) = ((format!("{:.LONGEST_SHOWN$} ...", text.0), Binding::If), None);
            }
            if text.0.len() > LONGEST_REPEATED
                && uses[position] > 1
                && !matches!(term, Term::Sum(..) | Term::NonNegative(_) | Term::Not(_))
            {
                // No name of a source has this form.
                let name = format!("#{}", printer.named.len() + 1);
                printer.named.push((name.clone(), text.0));
                (text, negation) = ((name, Binding::Atom), None);
            }
            let negation =
                negation.unwrap_or_else(|| (format!("!{}", within(&text, Binding::Atom)), Binding::Comparison));
            printer.shown.push((text, negation, integer));
        }
        printer
    }

    pub fn text(&self, term: usize) -> String {
        self.shown[term].0.0.clone()
    }

    pub fn is_constant(&self, term: usize) -> bool {
        self.linear(term).1.is_empty()
    }

    /// The definitions of the names that a text uses, directly or through others.
    pub fn names_in(&self, mut text: String) -> Vec<String> {
        let mut used = Vec::new();
        for (name, definition) in self.named.iter().rev() {
            if used.len() < MOST_NAMES
                && text
                    .match_indices(name)
                    .any(|(at, _)| !text[at + name.len()..].starts_with(|next: char| next.is_ascii_digit()))
            {
                text += &format!("{definition} ");
                used.push(format!("{name} = {definition}"));
            }
        }
        used
    }

    /// A term as a value of a variable, with the names of its truth values or of its enum.
    pub fn value(&self, term: usize, variable: usize) -> String {
        let ty = &self.program.variables[variable].ty;
        let name = |term: usize| {
            let (constant, parts) = self.linear(term);
            let position = usize::try_from(constant.floor()).ok().filter(|_| parts.is_empty())?;
            match ty.enumeration {
                Some(names) => self.program.enums[names].get(position.checked_sub(1)?).cloned(),
                None => (ty.domain.kind == Kind::Bool).then(|| (position > 0).to_string()),
            }
        };
        let (mut text, mut term) = (String::new(), term);
        while let (&Term::If(condition, then, otherwise), true) = (&self.terms[term], text.len() < LONGEST_SHOWN) {
            let (condition, [then, otherwise]) = if matches!(self.terms[then], Term::If(..)) {
                (&self.shown[condition].1, [otherwise, then])
            } else {
                (&self.shown[condition].0, [then, otherwise])
            };
            text += &format!(
                "if {} then {} else ",
                condition.0,
                name(then).unwrap_or_else(|| within(&self.shown[then].0, Binding::Or))
            );
            term = otherwise;
        }
        text + &name(term).unwrap_or_else(|| self.shown[term].0.0.clone())
    }

    fn linear(&self, term: usize) -> Linear {
        match &self.terms[term] {
            Term::Sum(constant, parts) if parts.iter().all(|(_, part)| *part < term) => {
                (number(constant), parts.iter().map(|(multiple, part)| (number(multiple), *part)).collect())
            }
            _ => (Rational::ZERO, vec![(Rational::ONE, term)]),
        }
    }

    /// The parts of a sum as texts, with `x - 4 * floor(x / 4)` as `x mod 4`.
    fn summands(&self, (mut constant, mut parts): Linear) -> (Rational, Vec<(Rational, Text)>) {
        let mut texts = Vec::new();
        for (multiple, part) in parts.clone() {
            let Term::Floor(inner) = self.terms[part] else { continue };
            let (offset, inside) = self.linear(inner);
            let cancels = |(own, variable): &(Rational, usize)| parts.contains(&(-own * &multiple, *variable));
            let modulus = multiple.clone().max(-&multiple);
            if !inside.is_empty()
                && inside.iter().all(cancels)
                && modulus.is_int()
                && inside.iter().all(|(_, variable)| self.shown[*variable].2)
            {
                parts.retain(|(_, other)| *other != part && inside.iter().all(|(_, variable)| variable != other));
                constant += &offset * &multiple;
                let dividend = self.sum(
                    &offset * &modulus,
                    inside.iter().map(|(own, variable)| (own * &modulus, self.shown[*variable].0.clone())).collect(),
                );
                texts.push((
                    -multiple.signum(),
                    (format!("{} mod {modulus}", within(&dividend, Binding::Atom)), Binding::Product),
                ));
            }
        }
        texts.extend(parts.into_iter().map(|(multiple, part)| (multiple, self.shown[part].0.clone())));
        (constant, texts)
    }

    fn sum(&self, constant: Rational, mut parts: Vec<(Rational, Text)>) -> Text {
        if let ([(multiple, only)], true) = (&parts[..], constant.is_zero())
            && multiple.is_one()
        {
            return only.clone();
        }
        parts.extend((!constant.is_zero() || parts.is_empty()).then(|| (constant, (String::new(), Binding::Atom))));
        parts.sort_by_key(|(multiple, _)| *multiple < Rational::ZERO);
        let mut text = String::new();
        for (multiple, part) in &parts {
            let (negative, size) = (*multiple < Rational::ZERO, multiple.clone().max(-multiple));
            text += [["", "-"], [" + ", " - "]][usize::from(!text.is_empty())][usize::from(negative)];
            text += &match (part.0.is_empty(), size.is_one()) {
                (true, _) => size.to_string(),
                (_, true) => within(part, Binding::Product),
                _ => format!("{size} * {}", within(part, Binding::Atom)),
            };
        }
        let binding = if text.bytes().all(|byte| byte.is_ascii_digit()) { Binding::Atom } else { Binding::Sum };
        (text, binding)
    }

    /// `sum ⋈ 0` with positive multiples on both sides. `signs` holds the relation and its mirror image.
    fn comparison(&self, linear: Linear, signs: [&str; 2]) -> Text {
        let (constant, parts) = self.summands(linear);
        let (left, right): (Vec<_>, Vec<_>) = parts.into_iter().partition(|(multiple, _)| *multiple > Rational::ZERO);
        let right: Vec<_> = right.into_iter().map(|(multiple, part)| (-multiple, part)).collect();
        let (left, sign, right) = if left.is_empty() {
            (self.sum(Rational::ZERO, right), signs[1], self.sum(constant, left))
        } else {
            (self.sum(Rational::ZERO, left), signs[0], self.sum(-constant, right))
        };
        (format!("{} {sign} {}", within(&left, Binding::Sum), within(&right, Binding::Sum)), Binding::Comparison)
    }

    /// The sum that an inequality says is not negative. Over integers, a negated one is such a sum too.
    fn inequality(&self, term: usize) -> Option<Linear> {
        match self.terms[term] {
            Term::NonNegative(sum) => Some(self.linear(sum)),
            Term::Not(inner) => match self.terms[inner] {
                Term::NonNegative(sum) if self.shown[sum].2 => Some(negated(&self.linear(sum), Rational::ONE)),
                _ => None,
            },
            _ => None,
        }
    }

    fn conjunction(&self, parts: &[usize]) -> (Text, Option<Text>) {
        let (mut texts, mut left) = (Vec::new(), parts.to_vec());
        while !left.is_empty() && texts.len() < LONGEST_SHOWN {
            let first = left.remove(0);
            let opposite = self.inequality(first).map(|sum| negated(&sum, Rational::ZERO));
            texts.push(
                match opposite.as_ref().and_then(|opposite| {
                    left.iter().position(|&other| self.inequality(other).as_ref() == Some(opposite))
                }) {
                    Some(other) => {
                        let sum = self.inequality(left.remove(other)).unwrap_or_default();
                        ["==", "!="].map(|sign| self.equation(&sum, sign))
                    }
                    None => [self.shown[first].0.clone(), self.shown[first].1.clone()],
                },
            );
        }
        let join = |side: usize, symbol: &str, binding, empty: &str| match &texts[..] {
            [] => (empty.to_owned(), Binding::Atom),
            [only] => only[side].clone(),
            _ => (texts.iter().map(|text| within(&text[side], binding)).collect::<Vec<_>>().join(symbol), binding),
        };
        (join(0, " && ", Binding::And, "true"), Some(join(1, " || ", Binding::Or, "false")))
    }

    /// An outcome's cell stands alone on the left, where there is one.
    fn equation(&self, sum: &Linear, sign: &str) -> Text {
        let is_outcome = |(_, part): &(Rational, usize)| matches!(self.terms[*part], Term::Leaf(Leaf::Cell(cell)) if self.program.cells[cell].role == Role::Outcome);
        let Some(at) = sum.1.iter().position(is_outcome) else { return self.comparison(sum.clone(), [sign, sign]) };
        let (mut rest, (multiple, cell)) = (sum.1.clone(), &sum.1[at]);
        rest.remove(at);
        let (constant, parts) =
            self.summands((-&sum.0 / multiple, rest.into_iter().map(|(own, part)| (-own / multiple, part)).collect()));
        (
            format!("{} {sign} {}", self.shown[*cell].0.0, within(&self.sum(constant, parts), Binding::Sum)),
            Binding::Comparison,
        )
    }

    fn show(&self, term: &Term) -> (Text, Option<Text>, bool) {
        let text = |term: &usize| &self.shown[*term].0;
        let integer = |term: &usize| self.shown[*term].2;
        match term {
            Term::Leaf(Leaf::Cell(cell)) | Term::Leaf(Leaf::Start(cell)) => {
                let (cell, is_start) = (&self.program.cells[*cell], matches!(term, Term::Leaf(Leaf::Start(_))));
                let name = self.program.cell_name(cell);
                let name = if is_start {
                    format!("{}({name})", if cell.role == Role::Outcome { "claimed" } else { "start" })
                } else {
                    name
                };
                ((name, Binding::Atom), None, cell.domain.kind != Kind::Real)
            }
            Term::Leaf(Leaf::Reply(probe, _)) => {
                ((format!("reply({})", probe.saturating_add(1)), Binding::Atom), None, false)
            }
            Term::Leaf(Leaf::Move(cell, _)) => {
                ((format!("move({})", cell.saturating_add(1)), Binding::Atom), None, false)
            }
            Term::Sum(constant, parts) => {
                let linear: Linear =
                    (number(constant), parts.iter().map(|(multiple, part)| (number(multiple), *part)).collect());
                let whole =
                    linear.0.is_int() && linear.1.iter().all(|(multiple, part)| multiple.is_int() && integer(part));
                let (constant, parts) = self.summands(linear);
                (self.sum(constant, parts), None, whole)
            }
            Term::Product(factors) => {
                let texts: Vec<_> = factors.iter().map(|factor| within(text(factor), Binding::Atom)).collect();
                ((texts.join(" * "), Binding::Product), None, factors.iter().all(integer))
            }
            Term::Reciprocal(divisor) => {
                ((format!("1 / {}", within(text(divisor), Binding::Atom)), Binding::Product), None, false)
            }
            Term::Floor(inner) => ((format!("floor({})", text(inner).0), Binding::Atom), None, true),
            Term::If(condition, then, otherwise) => {
                let (condition, first, second) = if text(then).1 == Binding::If {
                    (&self.shown[*condition].1, otherwise, then)
                } else {
                    (text(condition), then, otherwise)
                };
                (
                    (
                        format!("if {} then {} else {}", condition.0, within(text(first), Binding::Or), text(second).0),
                        Binding::If,
                    ),
                    None,
                    integer(then) && integer(otherwise),
                )
            }
            Term::NonNegative(sum) | Term::Atom(sum) => {
                let (holds, fails) = self.relation(*sum);
                (holds, Some(fails), true)
            }
            Term::Not(inner) => (self.shown[*inner].1.clone(), Some(text(inner).clone()), true),
            Term::All(parts) => {
                let (holds, fails) = self.conjunction(parts);
                (holds, fails, true)
            }
        }
    }

    /// That a sum is not negative, and that it is.
    fn relation(&self, sum: usize) -> (Text, Text) {
        let (constant, parts) = self.linear(sum);
        if let ([(multiple, part)], true) = (&parts[..], constant == Rational::NEG_ONE)
            && let (Term::Leaf(Leaf::Cell(cell)), true) = (&self.terms[*part], multiple.is_one())
            && self.program.cells[*cell].domain.kind == Kind::Bool
        {
            return (self.shown[*part].0.clone(), self.shown[*part].1.clone());
        }
        // `w < 1` reads better as `w == 0` where 0 is the least value.
        if let [(multiple, part)] = &parts[..]
            && let (Term::Leaf(Leaf::Cell(cell)), true) = (&self.terms[*part], multiple.is_one())
            && let Some(low) = self.program.cells[*cell].domain.low.map(|low| self.program.memory.numbers.value(low))
            && &low + &constant == Rational::NEG_ONE
        {
            return [">", "=="].map(|sign| (format!("{} {sign} {low}", self.text(*part)), Binding::Comparison)).into();
        }
        // Over integers, `a >= b + 1` reads better as `a > b`.
        let strict = self.shown[sum].2 && constant == Rational::NEG_ONE;
        let signs = if strict { [[">", "<"], ["<=", ">="]] } else { [[">=", "<="], ["<", ">"]] };
        signs
            .map(|signs| {
                self.comparison((if strict { Rational::ZERO } else { constant.clone() }, parts.clone()), signs)
            })
            .into()
    }
}

fn negated((constant, parts): &Linear, less: Rational) -> Linear {
    (-constant - less, parts.iter().map(|(multiple, part)| (-multiple, *part)).collect())
}
