//! Ways in which a true verdict may say less than a reader thinks. No verdict depends on anything here.

use crate::report::{ClaimReport, Emptiness, Verdict};
use mpl_cert_format::number::Operator;
use mpl_cert_format::program::*;
use mpl_cert_format::text::line_ends;

#[derive(Clone)]
pub struct Warning {
    pub text: String,
    /// The part of the source that may be misread.
    pub span: Option<Span>,
}

/// Gives each claim of a report all the warnings that bear on it.
pub(crate) fn add_to(claims: &mut [ClaimReport], program: &Program, source: &str) {
    let line_ends: Vec<_> = line_ends(source).collect();
    let with_line = |Warning { text, span }: &Warning| match span {
        Some(span) => format!("line {}: {text}", 1 + line_ends.partition_point(|&end| end < span.range().start)),
        None => text.clone(),
    };
    let in_source = SourceWarnings::new(program);
    for (number, claim) in claims.iter_mut().enumerate() {
        let doubts = match claim.verdict {
            Verdict::Proved { ends, empty, outcome_in_each_case, .. } => {
                about_proof(claim.kind, ends || program.endless_worst, empty, outcome_in_each_case)
            }
            Verdict::Refuted { ends: false, .. } if !program.endless_worst => {
                vec![Warning { text: about_endless_play("refutation"), span: None }]
            }
            Verdict::Refuted { .. } | Verdict::Open => Vec::new(),
        };
        let own = in_source.about_claim(number);
        claim.warnings = doubts.iter().chain(&in_source.about_game).chain(&own).map(with_line).collect();
    }
}

/// What a proof leaves in doubt. `ends_or_is_worst` says that play ends in the equilibria that it shows, or that the
/// setting is `endless worst`. The other arguments are those of [`Verdict::Proved`].
pub fn about_proof(
    kind: ClaimKind,
    ends_or_is_worst: bool,
    empty: Option<Emptiness>,
    outcome_in_each_case: bool,
) -> Vec<Warning> {
    let mut texts = Vec::new();
    if let Some(empty) = empty {
        texts.push(empty.to_string());
    } else if kind == ClaimKind::Attains && !outcome_in_each_case {
        texts.push(
            "the claim may be empty in some cases: not each is shown to have an outcome that meets its formula".into(),
        );
    }
    if !ends_or_is_worst && kind != ClaimKind::No {
        texts.push(about_endless_play("proof"));
    }
    texts.into_iter().map(|text| Warning { text, span: None }).collect()
}

fn about_endless_play(evidence: &str) -> String {
    format!("the {evidence} may rest on a play without end, which `endless any` lets have any outcome")
}

/// Whether the form of a claim's formula shows that an outcome meets it in each case. It does if it only sets outcome
/// cells, each once, to values that read no outcome and that are plainly within their types.
pub fn plainly_has_outcome(program: &Program, claim: &Claim) -> bool {
    let equations = match &claim.formula.node {
        Node::Fold(Fold::Forall, Items::List(conjuncts)) => conjuncts,
        _ => std::slice::from_ref(&claim.formula),
    };
    let mut set_slots = foldhash::HashSet::default();
    equations.iter().all(|equation| cell_set_by(program, equation).is_some_and(|slot| set_slots.insert(slot)))
}

fn cell_set_by(program: &Program, equation: &Expr) -> Option<Slot> {
    let Node::Compare(Comparison { less: false, equal: true, greater: false }, left, value) = &equation.node else {
        return None;
    };
    let Node::Load(slot, indices) = &left.node else { return None };
    let Cell { role, domain, .. } = program.cell_at(*slot)?;
    let is_within_type = match value.node {
        Node::Number(word) => domain.contains(word, &program.memory.numbers),
        _ => domain.low.is_none() && domain.high.is_none() && is_fixed_by_case(program, value, domain.kind),
    };
    let is_one_cell = *role == Role::Outcome && indices.is_empty() && left.width == 1 && domain.perm == 0;
    (is_one_cell && is_within_type).then_some(*slot)
}

/// Whether an expression plainly reads no outcome, and has a value of no wider kind than this.
fn is_fixed_by_case(program: &Program, expr: &Expr, kind: Kind) -> bool {
    let own_node_is = match &expr.node {
        Node::Number(word) => kind == Kind::Real || word.small().is_some(),
        Node::Load(slot, _) => {
            program.cell_at(*slot).is_some_and(|cell| cell.role != Role::Outcome && cell.domain.kind <= kind)
        }
        Node::Arithmetic(_, rest) => kind == Kind::Real || rest.iter().all(|(sign, _)| *sign != Operator::Divide),
        Node::Call(..) => false,
        _ => true,
    };
    own_node_is && expr.parts().into_iter().all(|part| is_fixed_by_case(program, part, kind))
}

/// What may be misread in a source. A warning is given at its first place outside the claims, and at its first in each.
pub struct SourceWarnings<'p> {
    reads: WrittenReads<'p>,
    pub about_game: Vec<Warning>,
    pitfalls_by_claim: foldhash::HashMap<usize, Vec<Warning>>,
}

impl<'p> SourceWarnings<'p> {
    pub fn new(program: &'p Program) -> Self {
        let (mut about_game, mut pitfalls_by_claim) = (Vec::new(), foldhash::HashMap::default());
        for &(span, pitfall) in &program.pitfalls {
            let claim = program.claims.partition_point(|claim| claim.span.end <= span.start);
            let is_in_claim = program.claims.get(claim).is_some_and(|claim| claim.span.start <= span.start);
            let list: &mut Vec<Warning> =
                if is_in_claim { pitfalls_by_claim.entry(claim).or_default() } else { &mut about_game };
            let text = in_words(pitfall);
            if list.iter().all(|warning| warning.text != text) {
                list.push(Warning { text, span: Some(span) });
            }
        }
        SourceWarnings { reads: WrittenReads::new(program), about_game, pitfalls_by_claim }
    }

    pub fn about_claim(&self, number: usize) -> Vec<Warning> {
        let program = self.reads.program;
        let mut warnings = self.pitfalls_by_claim.get(&number).cloned().unwrap_or_default();
        if let Some((span, variable)) = self.reads.first_in(&program.claims[number].formula) {
            let name = format!("{:.40}", program.variables[variable].name);
            let text =
                format!("`{name}` is its value before the mechanism runs; its value at the end is `final({name})`");
            warnings.push(Warning { text, span: Some(span) });
        }
        warnings
    }
}

fn in_words(pitfall: Pitfall) -> String {
    match pitfall {
        Pitfall::MixedChain => {
            "comparisons chain, so `a > b == c > d` is `a > b && b == c && c > d`; write brackets or `&&` to be plain"
                .into()
        }
        Pitfall::HiddenBuiltIn(name) => format!("this hides the built-in `{name}`, which means something else below"),
    }
}

/// Finds where an expression reads a variable that the mechanism writes.
struct WrittenReads<'p> {
    program: &'p Program,
    is_written: Vec<bool>,
    /// For each `def`, such a variable that its body reads.
    by_def: Vec<Option<usize>>,
}

impl<'p> WrittenReads<'p> {
    fn new(program: &'p Program) -> Self {
        let mut is_written = vec![false; program.variables.len()];
        for statement in &program.statements {
            match &statement.action {
                Action::Assign(place, _) => is_written[place.variable] = true,
                Action::Choose(moves) => {
                    moves.iter().flat_map(Items::as_written).for_each(|one| is_written[one.place.variable] = true);
                }
                _ => {}
            }
        }
        let mut reads = WrittenReads { program, is_written, by_def: Vec::new() };
        for def in &program.defs {
            reads.by_def.push(reads.first_in(&def.body).map(|(_, variable)| variable));
        }
        reads
    }

    fn first_in(&self, expr: &Expr) -> Option<(Span, usize)> {
        let own = match expr.node {
            Node::Load(slot, _) => {
                self.program.cell_at(slot).map(|cell| cell.variable).filter(|&variable| self.is_written[variable])
            }
            Node::Call(def, _) => self.by_def[def],
            _ => None,
        };
        own.map(|variable| (expr.span, variable))
            .or_else(|| expr.parts().into_iter().find_map(|part| self.first_in(part)))
    }
}
