//! Each static error: both programs give the message, and the prover adds its advice.

use mpl_tests::programs::fault;

const HEAD: &str = "agents 1; prefer 1 by 0; param a: 0..1; ghost param value: nat; var x: nat; outcome o: int;";

#[track_caller]
fn refused_under(source: &str, settings: &[(&str, &str)], message: &str, advice: &str) {
    let mut options = mpl_prove::Options::default();
    options.settings = settings.iter().map(|&(name, value)| (name.into(), value.into())).collect();
    let error = mpl_prove::prove(source, &options).expect_err(source).to_string();
    assert!(error.contains(message) && error.contains(advice), "{source}\n{error}");
    let rejection = mpl_tests::recording::parse(source, &options.settings).expect_err(source);
    assert!(rejection.message.contains(message) && !rejection.at_limit, "{source}\n{rejection}");
}

/// Each row has a text for the `%` of the template, a part of the message and a part of the advice.
#[track_caller]
fn refused(template: &str, rows: &[(&str, &str, &str)]) {
    for (text, message, advice) in rows {
        refused_under(&format!("{HEAD} {}", template.replace('%', text)), &[], message, advice);
    }
}

const DECLARATION: &str = "% mechanism m {} post true; claim c: some true;";
const STATEMENT: &str = "mechanism m { % } post true; claim c: some true;";
const FORMULA: &str = "mechanism m {} post %; claim c: some true;";

#[test]
fn habits_from_other_languages() {
    refused(
        STATEMENT,
        &[
            ("x += 1;", "found `+`", "`x := x + 1;`"),
            ("x := a > 0 ? 1 : 0;", "found `?`", "`if c then a else b`"),
            ("x := 1 if a > 0 else 0;", "found `if`", "`if c then a else b`"),
            ("x := 1 if a > 0 {}", "found `if`", "with `;`"),
            ("x := a // 2;\n", "found `}`", "write `div`"),
            ("x := a ** 2;", "found `*`", "`^` for a power"),
            ("x := floor(a);", "not a function", "`a div b`"),
            ("x := root(a);", "not a function", "define others with `def`"),
            ("x := sum(k for k in 1..=3);", "found `=`", "includes both ends"),
            ("x := sum(k for k in 1..3 if k > a);", "found `if`", "put the test inside"),
            ("x := sum(0 for j in 1..3 for k in 1..3);", "found `for`", "nest them"),
            ("var z: nat;", "found `z`", "before the mechanism"),
            ("while true { break; }", "expected `:=`", "no jumps"),
            ("if a in 1..2 {}", "found `in`", "`1 <= x <= n`"),
            ("if a > 0 then x := 1;", "found `then`", "takes braces"),
            ("choose x in 0..2 by 1;", "expected `by`", "where condition"),
        ],
    );
    refused(
        DECLARATION,
        &[
            ("var z: nat := 0;", "found `:=`", "a declaration takes `=`"),
            ("var z: int[3];", "expected a type", "`[int; 3]`"),
            ("var z: float;", "`float` is not declared", "write `real`"),
            ("const K: int = 3;", "found `:`", "takes no type"),
        ],
    );
    refused(
        FORMULA,
        &[
            ("o == if a > 0 then 1 else 0 && x == 1", "expected a truth value", "put the whole `if` in brackets"),
            ("forall k in 1..2: o > k", "found `k`", "it takes brackets"),
        ],
    );
}

#[test]
fn a_product_without_its_sign() {
    refused_under(&fault("implicit_product.mpl"), &[], "found `f`", "write `2 * f`");
    refused(
        FORMULA,
        &[
            ("o == 0.5a", "found `a`", "write `0.5 * a`"),
            ("o == 2 a", "found `a`", "write `2 * a`"),
            ("o == a value", "found `value`", "write `a * value`"),
            ("o == 2(a + 1)", "found `(`", "write `2 * (...)`"),
            ("o == (a + 1)(a - 1)", "found `(`", "write `(...) * (...)`"),
            ("o == a(a - 1)", "`a` is not a function", "write `a * (...)`"),
            ("max(o, 3a) > 0", "found `a`", "write `3 * a`"),
            ("o == 1e6", "found `e6`", "no exponent"),
            ("o == 2\n o == 3", "found `o`", "end what comes before"),
        ],
    );
    refused(STATEMENT, &[("if x > 2a {}", "found `a`", "write `2 * a`"), ("x := 2 x := 3;", "found `x`", "with `;`")]);
}

#[test]
fn moves_of_chance() {
    let advice = "a draw is `choose x by chance with probability;`";
    refused_under(&fault("nature.mpl"), &[], "`nature` is not declared", advice);
    refused(
        STATEMENT,
        &[
            ("choose x by Nature;", "is not declared", advice),
            ("x := uniform(0, 1);", "is not a function", advice),
            ("x := random();", "expected an expression", advice),
            ("random x;", "expected `:=`", advice),
        ],
    );
}

#[test]
fn final_takes_a_var_in_a_claim() {
    refused(
        DECLARATION,
        &[
            ("def f = final(x);", "`final` may stand only in a claim's formula, not in a `def`", ""),
            ("claim d: given final(x) > 0 some true;", "not in `given`", ""),
            ("claim d: some final(a) > 0;", "`final` takes a `var`", ""),
            ("claim d: some final(x + 1) > 0;", "`final` takes a `var`", ""),
            ("claim d: some final(x, x) > 0;", "this takes 1 argument, not 2", ""),
            (
                "var w: [nat; 2]; claim d: some final(w[x]) > 0;",
                "inside `final` may not read the variable `x`",
                "final(a)[i]",
            ),
        ],
    );
    refused(FORMULA, &[("final(x) > 0", "not in `post`", "")]);
}

#[test]
fn slips_of_syntax() {
    refused(
        FORMULA,
        &[
            ("o = 1", "found `=`", "write `==` to compare"),
            ("true && o := 1", "found `:=`", "write `==` to compare"),
            ("o > 0 => o > 1", "found `=`", "write `->`"),
            ("o > 0 and o > 1", "found `and`", "write `&&`"),
            ("o > 0 | o > 1", "found `|`", "write `||`"),
            ("not o > 0", "found `o`", "write `!`"),
            ("o % 2 == 0", "found `%`", "write `mod`"),
            ("true # note", "found `#`", "a comment starts with `//`"),
            ("true == !true", "expected an expression, found `!`", "needs parentheses"),
            ("o × 2 == 0", "found `×`", "only ASCII"),
            ("if true then true", "expected `else`", "needs both `then` and `else`"),
            ("true claim", "expected `;`", "end what comes before"),
            ("(true", "expected `)`", ""),
            ("o == 1.", "found `.`", ""),
            ("true /* open", "never closed", "end it with `*/`"),
            ("forall(true true for k in 1..2)", "expected `)`", ""),
            ("forall()", "expected an expression", ""),
        ],
    );
    refused(
        STATEMENT,
        &[
            ("if x = 1 {}", "found `=`", "write `==` to compare"),
            ("x = 1;", "expected `:=`", "write `:=` to assign"),
            ("for k in 1..2 {}", "`for` is reserved", "write a `while` loop"),
            ("1;", "expected a statement or `}`", ""),
            ("choose x;", "expected `by`", ""),
            ("if true skip;", "expected `{`", ""),
        ],
    );
    refused(
        DECLARATION,
        &[
            ("const K := 1;", "expected `=`", "a declaration takes `=`"),
            ("parm b: nat;", "expected a declaration", "did you mean `param`?"),
            ("function f;", "expected a declaration", "a declaration starts with one of"),
            ("ghost var g: nat;", "expected `param`", ""),
            ("param b: nat = 1;", "expected `;`", ""),
            ("var if: nat;", "expected a name", ""),
            ("endless best;", "expected `any` or `worst`", ""),
            ("claim 1: some true;", "expected a name", ""),
            ("claim d: true;", "expected `attains`, `some`, `every`, `no`, `equilibrium`, `dominant` or `playing`", ""),
        ],
    );
    refused("%", &[("post", "expected an expression, but the text ends", "")]);
}

#[test]
fn names() {
    refused(
        FORMULA,
        &[
            ("valeu > 0", "`valeu` is not declared", "did you mean `value`?"),
            ("nothing > 0", "`nothing` is not declared", "declare it before this place"),
            ("mxa(1, 2) > 0", "`mxa` is not a function", "did you mean `max`?"),
            ("forall(true for a in 1..2)", "`a` is declared already", "never shadowed"),
            ("forall(true for k in 1..2) && k > 0", "`k` is not declared", ""),
        ],
    );
    refused(
        DECLARATION,
        &[
            ("var a: nat;", "`a` is declared already", "pick another"),
            ("def f(n: nat) = f(n);", "`f` is not a function", ""),
            ("def f(n: nat) = n; const K = n;", "`n` is not declared", ""),
            ("def f(n: nat) = n; const K = f(1, 2);", "this takes 1 arguments, not 2", ""),
            ("def f(n: nat) = n; const K = f;", "this takes 1 arguments, not 0", ""),
            ("enum E { e } const K = E;", "`E` is a type, not a value", ""),
            ("claim c: some true;", "there is a claim `c` already", "pick another name"),
        ],
    );
}

#[test]
fn who_may_read_what() {
    let (ghost, outcome, constant) = ("or drop `ghost`", "outcomes exist only at the end", "make it a `const`");
    refused(
        STATEMENT,
        &[
            ("x := value;", "the mechanism may not read the ghost parameter `value`", ghost),
            ("choose x by 1 where x < value;", "may not read the ghost", ghost),
            ("if o > 0 {}", "the mechanism may not read the outcome variable `o`", outcome),
            ("while true invariant o > value { x := value; }", "may not read the ghost", ghost),
            ("a := 1;", "`a` is not a `var`", ""),
            ("choose o by 1;", "`o` is not a `var`", ""),
        ],
    );
    refused(
        DECLARATION,
        &[
            ("var y: 0..a;", "a type or a constant may not read the parameter `a`", constant),
            ("const K = a;", "a constant may not read the parameter `a`", constant),
            ("var y: nat = value;", "a start value may not read the ghost", ghost),
            ("var y: nat = x;", "a start value may not read the variable `x`", ""),
            ("assume x > 0;", "`assume` may not read the variable `x`", "use `given`"),
            ("assume o > 0;", "`assume` may not read the outcome", outcome),
            ("prefer 1 by x;", "`prefer` may not read the variable `x`", "agents compare outcomes"),
            ("prefer a by 0;", "the agent of a `prefer` must be a constant", ""),
            ("claim d: given o > 0 some true;", "`given` may not read the outcome", outcome),
            (
                "def f = value; def g = f; var y: nat = g;",
                "a start value may not read the ghost parameter `value`",
                ghost,
            ),
            ("def f(n: nat) = [0 for k in 1..n];", "may not read `n`, which varies", ""),
            ("def f(n: nat, m: 0..n) = 0;", "may not read `n`, which varies", ""),
        ],
    );
}

#[test]
fn types() {
    let (real, truth) = ("expected an integer, found a real", "expected a number, found a truth value");
    refused(
        STATEMENT,
        &[
            ("x := 4 / 2;", real, "use `div`"),
            ("x := 1.0;", real, "use `div`"),
            ("x := max(1, 0.5);", real, "use `div`"),
            ("x := if true then 0.5 else 1;", real, "use `div`"),
            ("x := [1, 2][1.0];", real, "use `div`"),
            ("choose x by 1.0;", real, "use `div`"),
            ("x := sum(1 for k in 1..2.5);", real, "use `div`"),
            ("x := 1.5 div 2;", "`div` and `mod` take integers", "use `/`"),
            ("x := 3 mod (4 / 2);", "`div` and `mod` take integers", "use `/`"),
            ("if x {}", "expected a truth value, found an integer", "as in `x > 0`"),
            ("x := true + 1;", truth, "if c then 1 else 0"),
        ],
    );
    refused(
        FORMULA,
        &[
            ("true < false", truth, ""),
            ("abs(true) > 0", truth, ""),
            ("sum(true, true) > 0", truth, ""),
            ("forall(1, 2)", "expected a truth value", ""),
            ("o == true", "found a truth value", ""),
            ("[1, 2] < [1, 3]", "expected a number, found an array of 2", ""),
            ("[1, 2] == [1, 2, 3]", "expected an array of 2, each an integer, found an array of 3", ""),
            ("[1, true] == [1, 1]", "found a truth value", ""),
            ("o[1] > 0", "this is not an array", ""),
            ("[k for k in 1..0] == [1]", "there must be at least one", ""),
        ],
    );
    refused(
        DECLARATION,
        &[
            ("var y: 2..1;", "this range is empty", ""),
            ("var y: [nat; 0];", "there must be at least one", ""),
            ("var y: perm(-1);", "there must be at least one", ""),
            ("const K = [1][2];", "index", ""),
            ("const K = 1 div 0;", "by zero", ""),
        ],
    );
    refused("var p: perm(2); mechanism m { % }", &[("p[1] := 1;", "a `perm` is written whole", "")]);
}

#[test]
fn declarations_that_are_missing_or_doubled() {
    refused(
        DECLARATION,
        &[
            ("agents 2;", "a file has only one `agents`", ""),
            ("post true;", "a file has only one `post`", ""),
            ("mechanism n {}", "a file has only one `mechanism`", ""),
            ("endless any; endless any;", "a file has only one `endless`", ""),
            ("prefer 1 by o;", "agent 1 has a `prefer` already", "keep exactly one"),
            ("prefer 2 by o;", "there is no such agent", "the agents are 1..1"),
            ("prefer k by o for k in 2..10000000000000000000;", "there are not so many agents", ""),
        ],
    );
    for (source, message, advice) in [
        ("mechanism m {} post true;", "the file has no `agents`", "agents 2;"),
        ("agents 1; post true;", "the file has no `mechanism`", "add one"),
        ("agents 1; mechanism m {}", "the file has no `post`", "add one"),
        ("agents 2; prefer 2 by 0; mechanism m {} post true;", "agent 1 has no `prefer`", "add `prefer 1 by"),
        ("agents { ann, bob }; prefer ann by 0; mechanism m {} post true;", "agent bob has no", "add `prefer bob by"),
    ] {
        refused_under(source, &[], message, advice);
    }
}

#[test]
fn settings() {
    let source = format!("{HEAD} param p: perm(2); {}", DECLARATION.replace('%', ""));
    for (settings, message, advice) in [
        (&[("valeu", "1")][..], "`valeu` is not a constant or a parameter", "did you mean `value`?"),
        (&[("x", "1")], "`x` is not a constant or a parameter", ""),
        (&[("a", "2")], "--set a=2: the value is outside the parameter's type", ""),
        (&[("p", "[1, 1]")], "the value is outside the parameter's type", ""),
        (&[("a", "0.5")], "expected an integer, found a real", ""),
        (&[("a", "1; assume false")], "expected the end of the value", ""),
        (&[("value", "a")], "a setting may not read the parameter `a`", ""),
        (&[("a", "0"), ("a", "1")], "--set names something twice", "keep one value"),
    ] {
        refused_under(&source, settings, message, advice);
    }
}

#[test]
fn an_error_names_its_line() {
    let rejection = mpl_tests::recording::parse("agents 1;\n\npost nope;\n", &[]).expect_err("it is unknown");
    assert_eq!(rejection.to_string(), "rejected: line 3 of the source: `nope` is not declared");
}

#[test]
fn only_a_name_or_a_perm_of_one_length_is_a_type() {
    refused(
        DECLARATION,
        &[
            ("var y: (nat);", "expected a type", ""),
            ("var y: order(2);", "expected a type", ""),
            ("var y: perm(2, 3);", "expected a type", ""),
            ("const perm = 1; var y: perm(2);", "not a type here", ""),
            ("prefer k by missing for k in 2..1;", "`missing`", ""),
        ],
    );
}
