//! What to do about a parser's error. Most slips are habits from other languages.

use mpl_cert_format::syntax::SourceError;

const DECLARATIONS: &str =
    "agents const enum ghost param assume var outcome def prefer endless mechanism post strategy claim";
const FUNCTIONS: &str = "sum max min abs forall exists";
const OTHER_WORDS: &str = "bool nat int real perm true false choose while skip";
const KEYWORDS: &str = "if then else for in from by where while choose skip invariant decreases given attains some \
    every no and or";
/// What the grammar may expect after an expression.
const EXPRESSION_ENDS: [&str; 9] = ["`;`", "`)`", "`]`", "`{`", "`then`", "`else`", "`by`", "`..`", "`attains`"];
const WORDS_OF_CHANCE: &str = "nature chance random rand luck fate lottery coin flip dice uniform bernoulli normal \
    probability prob expected expectation";

const CONDITIONAL: &str = "a conditional value is `if c then a else b`";
const MOVE: &str = "a move is `choose x by agent where condition;`, and `choose x by 1, y by 2;` is simultaneous";
const RANGE: &str = "a range is `1..n`, and includes both ends";
const CHANCE: &str = "a draw is `choose x by chance with probability;`, and a claim may read `probability(x == 1)`";

/// For a part of the message.
const BY_MESSAGE: [(&str, &str); 18] = [
    ("the index of a rule", "write a rule for each element, as in `bid[i] = v[i] for i in 1..N;`"),
    ("a rule may not read the outcome", "a rule reads the parameters, the ghosts too, and the state before the choice"),
    ("which an agent chooses", "a strategy has a rule for each variable that is chosen, as in `accept = offer >= 1;`"),
    ("an agent in a claim", "name a constant or a parameter, such as a `ghost param me: 1..N`"),
    ("an index inside `final`", "write `final(a)[i]` for the start value of `i`, or `final(a)[final(i)]` for its last"),
    ("expected a type", "an array's type is `[int; 3]`, and a range is `1..n`"),
    (
        "may not read the ghost",
        "a ghost parameter is what the agents know and the designer does not; read it in `prefer`, `post` or a claim, or drop `ghost`",
    ),
    (
        "may not read the outcome",
        "outcomes exist only at the end; keep the value in a `var`, and tie the outcome to it in `post`",
    ),
    ("`prefer` may not read", "agents compare outcomes; tie an `outcome` variable to this one in `post`"),
    ("`assume` may not read", "to restrict a start value, use `given` in a claim"),
    (
        "may not read the parameter",
        "sizes and constants are the same in all cases; make it a `const`, which --set can change",
    ),
    (
        "expected an integer, found a real",
        "`/` and decimals give reals; use `div` for whole numbers, or declare the place `real`",
    ),
    ("expected a number, found a truth", "turn it into a number with `if c then 1 else 0`"),
    ("expected an integer, found a truth", "turn it into a number with `if c then 1 else 0`"),
    ("expected a number, found an array", "go through its elements, as in `max(a[k] for k in 1..N)`"),
    ("only one `post`", "join the conditions with `&&`"),
    (
        "the mechanism cannot write it",
        "the mechanism writes only what `var` declares, and `post` then gives the outcome",
    ),
    ("expected `by`", MOVE),
];

pub fn advice(source: &str, SourceError { span, message, known_names, .. }: &SourceError) -> Option<String> {
    let (before, found, after) =
        (source[..span.range().start].trim_end(), &source[span.range()], &source[span.range().end..]);
    if message.ends_with("is not a function") && known_names.iter().any(|known| known == found) {
        return Some(format!("to multiply, write `{found:.40} * (...)`"));
    }
    if ["is not declared", "is not a function", "is not a constant or a parameter"]
        .iter()
        .any(|part| message.contains(part))
    {
        let (name, known) = (message.rsplit('`').nth(1)?, known_names.iter().map(String::as_str));
        if message.starts_with("--set") {
            return nearest(name, known);
        }
        let known = known.chain(FUNCTIONS.split(' ')).chain(OTHER_WORDS.split(' '));
        let otherwise = match before.ends_with("agents") {
            true => "give a number, as in `agents 2;`, or names, as in `agents { buyer, seller };`".into(),
            false if message.contains("function") => {
                format!("the functions are {}; define others with `def`", FUNCTIONS.replace(' ', ", "))
            }
            false => "declare it before this place, with `const`, `param`, `var`, `outcome` or `def`".into(),
        };
        return foreign_word(name).map(String::from).or_else(|| nearest(name, known)).or(Some(otherwise));
    }
    if message.starts_with("there is no strategy") {
        let declare = "declare it first, as in `strategy truthful { bid = v; }`";
        return nearest(found, known_names.iter().map(String::as_str)).or(Some(declare.into()));
    }
    if let Some((_, advice)) = BY_MESSAGE.iter().find(|(part, _)| message.contains(part)) {
        return Some((*advice).into());
    }
    if !message.starts_with("expected") {
        return None;
    }
    if found == "if" && is_python_conditional(after) {
        return Some(format!("the condition comes first: {CONDITIONAL}"));
    }
    if let Some(advice) = two_operands(message, &source[..span.range().start], found, after) {
        return Some(advice);
    }
    stray_token(message, before, found, after).map(String::from).or_else(|| {
        let listed = format!("a declaration starts with one of: {}", DECLARATIONS.replace(' ', ", "));
        message.contains("a declaration").then(|| nearest(found, DECLARATIONS.split(' ')).unwrap_or(listed))
    })
}

/// Whether the text after an `if` goes on as that in `x if c else y` does.
fn is_python_conditional(after: &str) -> bool {
    let expression = after.split([';', '{']).next().unwrap_or_default();
    let mut words = expression.split(|character: char| !character.is_ascii_alphanumeric() && character != '_');
    words.find(|word| ["then", "else"].contains(word)) == Some("else")
}

/// The grammar stopped at `found`. Says what is wrong if that is for the operand just before it, such as `2` or `not`.
fn two_operands(message: &str, before: &str, found: &str, after: &str) -> Option<String> {
    let is_in_word = |character: char| character.is_ascii_alphanumeric() || "_.".contains(character);
    let trimmed = before.trim_end_matches([' ', '\t']);
    if found == ")"
        && let Some(callee) = trimmed.strip_suffix('(')
    {
        return foreign_word(&callee[callee.trim_end_matches(is_in_word).len()..]).map(String::from);
    }
    let previous = trimmed[trimmed.trim_end_matches(is_in_word).len()..].rsplit("..").next()?;
    let is_grammar_error = message.ends_with(&format!("found `{found:.40}`"));
    let starts_operand = found == "(" || found.starts_with(|first: char| first != '.' && is_in_word(first));
    if !is_grammar_error {
        return None;
    }
    if let Some(advice) = foreign_word(previous).filter(|_| starts_operand || message.starts_with("expected `:=`")) {
        return Some(advice.into());
    }
    // Before a keyword or an assignment, something else is missing, such as a `;`.
    let is_keyword = after.trim_start().starts_with(":=")
        || [DECLARATIONS, KEYWORDS].iter().any(|words| words.split(' ').any(|word| word == found));
    if !starts_operand
        || is_keyword
        || !EXPRESSION_ENDS.iter().any(|end| message.starts_with(&format!("expected {end}")))
    {
        return None;
    }
    let is_number = previous.starts_with(|first: char| first.is_ascii_digit());
    let exponent = found.strip_prefix(['e', 'E']).filter(|digits| digits.bytes().all(|byte| byte.is_ascii_digit()));
    if is_number && trimmed == before && exponent.is_some_and(|digits| !digits.is_empty()) {
        return Some("a number has no exponent; write all its digits".into());
    }
    if is_number && trimmed == before && found.bytes().all(|byte| byte == b'_' || byte.is_ascii_digit()) {
        return Some(format!("a number has no `_`; write `{previous:.40}{:.40}`", found.replace('_', "")));
    }
    let left = if trimmed.ends_with(')') { "(...)" } else { previous };
    let right = if found == "(" { "(...)" } else { found };
    (!left.is_empty()).then(|| format!("to multiply, write `{left:.40} * {right:.40}`"))
}

fn nearest<'c>(word: &str, candidates: impl IntoIterator<Item = &'c str>) -> Option<String> {
    let distance = |candidate: &str| strsim::osa_distance(&word.to_lowercase(), &candidate.to_lowercase());
    let near = candidates
        .into_iter()
        .filter(|candidate| *candidate != word && candidate.len().abs_diff(word.len()) < 4 && word.len() < 200);
    let (distance, best) = near.map(|candidate| (distance(candidate), candidate)).min()?;
    (distance <= (word.len() / 3).max(1)).then(|| format!("did you mean `{best}`?"))
}

fn foreign_word(word: &str) -> Option<&'static str> {
    Some(match word {
        "not" => "write `!` for \"not\"",
        "elif" | "elsif" | "match" | "switch" => "write `if ... { } else if ... { } else { }`",
        "var" | "let" | "const" | "param" | "def" => "declarations stand before the mechanism, as in `var x: nat = 0;`",
        "break" | "continue" | "return" => "there are no jumps; set a `var`, and test it in the condition",
        "assert" | "require" => "restrict a move with `where`, and the parameters with `assume`",
        "float" | "double" | "f64" | "rational" => "write `real`, which is exact",
        "range" => RANGE,
        "floor" | "ceil" | "round" => "`a div b` divides integers and rounds down",
        _ if WORDS_OF_CHANCE.split(' ').any(|chance| chance.eq_ignore_ascii_case(word)) => CHANCE,
        _ if FUNCTIONS.split(' ').any(|function| function == word) => {
            "it takes brackets, as in `max(a, b)` or `forall(a[k] > 0 for k in 1..N)`"
        }
        _ => return None,
    })
}

fn is_in_a_strategy(before: &str) -> bool {
    let head = before.rsplit_once('{').filter(|(_, rules)| !rules.contains('}')).map_or("", |(head, _)| head);
    head.split_whitespace().nth_back(1) == Some("strategy")
}

fn stray_token(message: &str, before: &str, found: &str, after: &str) -> Option<&'static str> {
    let line = before.rsplit('\n').next().unwrap_or_default();
    let expected = |what: &str| message.starts_with(&format!("expected {what}"));
    Some(match found {
        _ if expected("a truth value") && before.ends_with("else") => {
            "an `else` takes in all that follows; put the whole `if` in brackets"
        }
        _ if expected("a truth value") => "compare it with something, as in `x > 0`",
        "=" | "==" if expected("`:=`") => "write `:=` to assign",
        "+" | "-" | "*" | "/" if expected("`:=`") => "write it out, as in `x := x + 1;`",
        ":=" if expected("`=`") && is_in_a_strategy(before) => {
            "a rule takes `=`, as in `bid = v;`; `:=` assigns in the mechanism"
        }
        ":=" if expected("`=`") || expected("`;`") => "a declaration takes `=`; `:=` assigns in the mechanism",
        ":" if expected("`=`") => "a constant takes no type, as in `const N = 3;`",
        "=" if before.ends_with("..") => RANGE,
        "=" if after.starts_with('>') => "write `->` for \"implies\"",
        "=" | ":=" => "write `==` to compare",
        "->" if before.ends_with('<') => "write `==` for \"if and only if\"",
        "and" | "&" => "write `&&` for \"and\"",
        "," if expected("`attains`") => "write `&&` for \"and\"",
        "or" | "|" => "write `||` for \"or\"",
        "%" => "write `mod` for the remainder",
        "*" if before.ends_with('*') => "write `^` for a power",
        "#" => "a comment starts with `//`",
        "!" | "¬" => "`!` binds loosely, so here it needs parentheses: `(!x)`",
        "if" if expected("`)`") => "put the test inside, as in `sum(if c then e else 0 for k in 1..N)`",
        "for" if expected("`)`") || expected("`]`") => "nest them, as in `sum(sum(e for j in 1..N) for k in 1..N)`",
        "?" => CONDITIONAL,
        _ if expected("`then`") => CONDITIONAL,
        _ if expected("`else`") => "an `if` inside an expression needs both `then` and `else`",
        "then" | ":" if expected("`{`") => "a statement takes braces, as in `if c { ... }`",
        "from" | "in" if expected("`;`") && line.contains("choose") => MOVE,
        "in" => "write `1 <= x <= n`",
        _ if found.starts_with(|first: char| !first.is_ascii()) => {
            "outside comments, only ASCII and the symbols ≥ ≤ ≠ ∧ ∨ ¬ → − may stand"
        }
        _ if expected("`;`") && line.contains("//") && line.ends_with(';') => {
            "`//` starts a comment, which hides the `;` before this; to divide, write `div`"
        }
        _ if expected("`;`") => "end what comes before this with `;`",
        _ => return None,
    })
}
