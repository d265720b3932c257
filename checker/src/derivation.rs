//! The Hoare rules. Their premises are compared by number; only a cut leaves an obligation to evaluate.

use crate::failure::{Checked, Condition, require};
use mpl_cert_format::certificate::{Derivation, Predicate, Rule, Step};
use mpl_cert_format::program::{Action, Items, Move, Program};

/// What remains to be shown of a cut: that it lies within `wpre(choose moves, next)`. With no moves, that is `next`.
pub struct Obligation<'p> {
    pub place: String,
    pub moves: &'p [Items<Move>],
    pub next: usize,
}

/// A derivation whose rules fit together.
pub struct Plan<'p> {
    pub predicates: &'p [Predicate],
    /// One for each cut.
    pub obligations: Vec<Obligation<'p>>,
    /// The precondition of the whole mechanism.
    pub root: usize,
    /// Whether the while rule is used, so that play may pass a cut again.
    pub has_loops: bool,
}

pub fn replay<'p>(program: &'p Program, derivation: &'p Derivation, cuts: usize) -> Checked<Plan<'p>> {
    let Derivation { steps, predicates } = derivation;
    for (number, predicate) in predicates.iter().enumerate() {
        well_formed(program, predicate, number, cuts).map_err(|failure| failure.at(format!("predicate {number}")))?;
    }
    let mut obligations = Vec::new();
    for (number, step) in steps.iter().enumerate() {
        let place = format!("step {number} ({:?})", step.rule).to_lowercase();
        let left = apply_rule(program, predicates, &steps[..number], step).map_err(|failure| failure.at(&place))?;
        obligations.extend(left.map(|(cut, moves, next)| (cut, Obligation { place, moves, next })));
    }
    obligations.sort_by_key(|(cut, _)| *cut);
    require(obligations.iter().map(|(cut, _)| *cut).eq(0..cuts), Condition::CutUnjustified)?;
    let whole =
        |step: &&Step| step.statement + 1 == program.statements.len() && predicates[step.post] == Predicate::Post;
    let root = steps.last().filter(whole).ok_or(Condition::WrongConclusion)?.pre;
    let obligations = obligations.into_iter().map(|(_, obligation)| obligation).collect();
    Ok(Plan { predicates, obligations, root, has_loops: steps.iter().any(|step| step.rule == Rule::While) })
}

fn well_formed(program: &Program, predicate: &Predicate, number: usize, cuts: usize) -> Checked<()> {
    let statement = |number: &usize| program.statements.get(*number);
    let (exists, cited) = match predicate {
        Predicate::Post => (true, &[][..]),
        Predicate::Cut(cut) => (*cut < cuts, &[][..]),
        Predicate::After(run, next) => (statement(run).is_some_and(|run| !run.chooses), std::slice::from_ref(next)),
        Predicate::Split(split, next) => {
            (statement(split).is_some_and(|split| split.action.conditions().len() + 1 == next.len()), &next[..])
        }
    };
    require(exists, Condition::Dangling)?;
    require(cited.iter().all(|&cited| cited < number), Condition::NotEarlier)
}

/// The cut that a step leaves to be checked, with its moves and the predicate after them.
type Left<'p> = Option<(usize, &'p [Items<Move>], usize)>;

fn apply_rule<'p>(program: &'p Program, predicates: &[Predicate], earlier: &[Step], step: &Step) -> Checked<Left<'p>> {
    let premises = step.premises.iter().map(|&premise| earlier.get(premise).ok_or(Condition::NotEarlier));
    let premises = premises.collect::<Result<Vec<_>, _>>()?;
    let action = &program.statements.get(step.statement).ok_or(Condition::Dangling)?.action;
    let pre = predicates.get(step.pre).filter(|_| step.post < predicates.len()).ok_or(Condition::Dangling)?;
    let cut = if let Predicate::Cut(cut) = pre { Some(*cut) } else { None };
    let about = |parts: &[usize]| {
        require(premises.iter().map(|premise| &premise.statement).eq(parts), Condition::WrongPremises)
    };
    let mut left = None;
    let fits = match (step.rule, action) {
        // {Q} skip {Q}
        (Rule::Skip, Action::Skip) => about(&[]).map(|()| step.pre == step.post)?,
        // {Q[x/t]} x := t {Q}, and the same for any statement without a choice: run it, then look up Q.
        (Rule::Assignment, Action::Assign(..)) | (Rule::Run, _) => {
            about(&[]).map(|()| *pre == Predicate::After(step.statement, step.post))?
        }
        // {P} choose {Q}, if P lies within wpre(choose, Q)
        (Rule::Choice, Action::Choose(moves)) => {
            left = cut.map(|cut| (cut, &moves[..], step.post));
            about(&[]).map(|()| cut.is_some())?
        }
        // {P0} s1 {P1} ... {Pn-1} sn {Pn}  gives  {P0} s1; ...; sn {Pn}
        (Rule::Composition, Action::Block(parts)) => {
            let posts = [step.pre].into_iter().chain(premises.iter().map(|premise| premise.post));
            about(parts).map(|()| posts.eq(premises.iter().map(|premise| premise.pre).chain([step.post])))?
        }
        // {P1} s1 {Q} and {P2} s2 {Q}  give  {if B then P1 else P2} if B s1 else s2 {Q}
        (Rule::If, Action::If { branches, .. }) => {
            about(branches)?;
            *pre == Predicate::Split(step.statement, premises.iter().map(|premise| premise.pre).collect())
                && premises.iter().all(|premise| premise.post == step.post)
        }
        // {P} s {I}  gives  {I} while B s {Q}, where I is: if B then P else Q
        (Rule::While, Action::While { body, .. }) => {
            about(&[*body])?;
            *pre == Predicate::Split(step.statement, vec![premises[0].pre, step.post]) && premises[0].post == step.pre
        }
        // {P'} s {Q}  gives  {P} s {Q}, if P lies within P'
        (Rule::Consequence, _) => {
            about(&[step.statement])?;
            left = cut.map(|cut| (cut, &[][..], premises[0].pre));
            cut.is_some() && premises[0].post == step.post
        }
        _ => return Err(Condition::WrongRule.into()),
    };
    require(fits, Condition::WrongPredicates).map(|()| left)
}
