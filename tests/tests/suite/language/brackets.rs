//! Layout, comments and needless brackets never touch a proof.

use mpl_cert_format::program::{Action, Claim, Expr, Items, Node, Program, Span};
use mpl_cert_format::strategies::Property;
use mpl_cert_format::syntax::parse_as_written;
use mpl_tests::forge::Forgery;
use mpl_tests::programs::{fault, sources_in};
use mpl_tests::random::Dice;
use quickcheck::Gen;

fn roots(program: &Program) -> Vec<&Expr> {
    let mut roots = vec![&program.post];
    roots.extend(program.defs.iter().map(|def| &def.body).chain(&program.assumptions));
    roots.extend(program.variables.iter().flat_map(|variable| &variable.start));
    roots.extend(program.preferences.iter().flat_map(|preference| &preference.keys));
    let has_formula = |claim: &&Claim| claim.about.as_ref().is_none_or(|about| about.property == Property::Yields);
    roots.extend(program.claims.iter().filter(has_formula).map(|claim| &claim.formula));
    for statement in &program.statements {
        roots.extend(statement.action.conditions());
        match &statement.action {
            Action::Assign(place, value) => roots.extend(place.indices.iter().map(|index| &index.value).chain([value])),
            Action::Choose(moves) => {
                let moves = moves.iter().flat_map(Items::as_written);
                roots.extend(moves.flat_map(|one| one.condition.iter().chain([&one.agent])));
            }
            _ => {}
        }
    }
    roots
}

/// The stretches of a source that may stand in brackets. No two of them cross.
struct Stretches<'s> {
    source: &'s str,
    found: Vec<Span>,
}

impl Stretches<'_> {
    fn add(&mut self, expr: &Expr) {
        self.found.push(expr.span);
        self.add_parts(expr);
    }

    fn add_parts(&mut self, expr: &Expr) {
        match &expr.node {
            Node::Fold(_, Items::List(items)) => return self.add_list(&items.iter().collect::<Vec<_>>()),
            // `(a + b) + c`
            Node::Arithmetic(first, rest) if rest.len() > 1 && self.is_bare(first.span, rest[0].1.span) => {
                self.found.push(first.span.through(rest[0].1.span));
            }
            _ => {}
        }
        expr.parts().into_iter().for_each(|part| self.add(part));
    }

    fn add_list(&mut self, items: &[&Expr]) {
        // The links of `a < b < c` overlap, so neither can stand in brackets.
        let overlaps = |at: usize| at > 0 && at < items.len() && items[at].span.start < items[at - 1].span.end;
        let is_link = |at: usize| overlaps(at) || overlaps(at + 1);
        for (at, item) in items.iter().enumerate() {
            if is_link(at) { self.add_parts(item) } else { self.add(item) }
        }
        // `a && (b && c)` and `a -> (b -> c)`
        if let [.., before, last] = items
            && !is_link(items.len() - 2)
            && !is_link(items.len() - 1)
            && ["&&", "||", "->"].contains(&self.between(before.span, last.span).trim())
        {
            self.found.push(before.span.through(last.span));
        }
    }

    fn between(&self, first: Span, second: Span) -> &str {
        &self.source[first.range().end..second.range().start]
    }

    fn is_bare(&self, first: Span, second: Span) -> bool {
        !self.between(first, second).contains(['(', ')'])
    }
}

fn stretches(source: &str) -> Vec<Span> {
    let program = parse_as_written(source, &[], &Default::default(), mpl_check::evaluate_constant).unwrap();
    let mut stretches = Stretches { source, found: Vec::new() };
    // A game that earns may leave its `post` to be filled in.
    let is_written = |root: &&Expr| !std::ptr::eq(*root, &program.post) || source.contains("post ");
    roots(&program).into_iter().filter(is_written).for_each(|root| stretches.add(root));
    for claim in &program.claims {
        stretches.add_list(&claim.given.iter().chain(&claim.given_at_start).collect::<Vec<_>>());
    }
    stretches.found
}

fn bracketed(source: &str, spans: &[Span], open: &str, close: &str) -> String {
    let mut marks: Vec<_> = spans.iter().flat_map(|span| [(span.end, 0, close), (span.start, 1, open)]).collect();
    marks.sort();
    let mut text = source.to_owned();
    marks.iter().rev().for_each(|&(offset, _, mark)| text.insert_str(offset as usize, mark));
    text
}

#[test]
fn brackets_and_comments_leave_each_certificate_valid() {
    let mut dice = Gen::from_size_and_seed(10, 1);
    for source in sources_in("corpus").into_iter().chain([fault("brackets.mpl")]) {
        let (honest, all) = (Forgery::honest(&source), stretches(&source));
        let some: Vec<_> = all.iter().copied().filter(|_| dice.percent(30)).collect();
        let expected = honest.check().unwrap().to_json()["claims"].take();
        assert!(all.len() > 10, "{source}");
        for text in [bracketed(&source, &all, "(", ")"), bracketed(&source, &some, " /* ( */ ((", ") // )\n)")] {
            let report = honest.clone().edit(|certificate| certificate.source = text.clone()).check();
            let mut report = report.unwrap_or_else(|rejection| panic!("{rejection}\n{text}")).to_json();
            assert_eq!(report["claims"].take(), expected, "{text}");
        }
    }
}
