//! The Hoare rules. Their premises are compared by number, so nothing is evaluated here. What remains to be shown is one
//! fact about each cut, and that is left to the tables (`finite`) or to the formulas (`symbolic`).

use crate::failure::{Checked, Condition, Failure, require};
use mpl_cert_format::certificate::{Derivation, Predicate, Rule, Step};
use mpl_cert_format::program::{Action, Items, Move, Program};

/// What remains to be shown of a cut: that it lies within `wpre(choose moves, next)`. With no moves, that is `next`.
pub struct CutPoint<'p> {
    /// The step that justifies it, for messages.
    pub place: String,
    pub moves: &'p [Items<Move>],
    /// The predicate after the moves.
    pub next: usize,
}

/// A derivation whose rules fit together.
pub struct Plan<'p> {
    pub predicates: &'p [Predicate],
    pub cuts: Vec<CutPoint<'p>>,
    /// The precondition of the whole mechanism.
    pub root: usize,
    /// Whether the while rule is used, so that play may pass a cut again.
    pub has_loops: bool,
}

/// Checks a derivation for evidence that has this many cuts.
pub fn plan_of<'p>(program: &'p Program, derivation: &'p Derivation, cuts: usize) -> Checked<Plan<'p>> {
    let Derivation { steps, predicates } = derivation;
    for (number, predicate) in predicates.iter().enumerate() {
        well_formed(program, predicate, number, cuts).map_err(|failure| failure.at(format!("predicate {number}")))?;
    }
    let mut justified = Vec::new();
    for (number, step) in steps.iter().enumerate() {
        let place = format!("step {number} ({:?})", step.rule).to_lowercase();
        check_step(program, predicates, &steps[..number], step).map_err(|failure| failure.at(&place))?;
        let (moves, next) = match (step.rule, &program.statements[step.statement].action) {
            (Rule::Choice, Action::Choose(moves)) => (&moves[..], step.post),
            (Rule::Consequence, _) => (&[][..], steps[step.premises[0]].pre),
            _ => continue,
        };
        let Predicate::Cut(cut) = predicates[step.pre] else {
            return Err(Box::<Failure>::from(Condition::WrongPredicates).at(place));
        };
        justified.push((cut, CutPoint { place, moves, next }));
    }
    justified.sort_by_key(|(cut, _)| *cut);
    require(justified.iter().map(|(cut, _)| *cut).eq(0..cuts), Condition::CutUnjustified)?;

    let last = steps.last().ok_or(Condition::WrongConclusion)?;
    let is_about_the_mechanism = last.statement + 1 == program.statements.len();
    require(is_about_the_mechanism && predicates[last.post] == Predicate::Post, Condition::WrongConclusion)?;
    Ok(Plan {
        predicates,
        cuts: justified.into_iter().map(|(_, point)| point).collect(),
        root: last.pre,
        has_loops: steps.iter().any(|step| step.rule == Rule::While),
    })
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

/// Checks all of a step, except that a choice or a consequence starts at a cut.
fn check_step(program: &Program, predicates: &[Predicate], earlier: &[Step], step: &Step) -> Checked<()> {
    let premises = step.premises.iter().map(|&premise| earlier.get(premise).ok_or(Condition::NotEarlier));
    let premises = premises.collect::<Result<Vec<_>, _>>()?;
    let action = &program.statements.get(step.statement).ok_or(Condition::Dangling)?.action;
    require(step.pre < predicates.len() && step.post < predicates.len(), Condition::Dangling)?;
    let parts = statements_of_premises(step, action)?;
    require(premises.iter().map(|premise| &premise.statement).eq(parts), Condition::WrongPremises)?;
    require(predicates_fit(step, &predicates[step.pre], &premises), Condition::WrongPredicates)
}

/// The statements that a step's premises must be about, if its rule applies to its statement.
fn statements_of_premises<'a>(step: &'a Step, action: &'a Action) -> Checked<&'a [usize]> {
    match (step.rule, action) {
        (Rule::Skip, Action::Skip)
        | (Rule::Assignment, Action::Assign(..))
        | (Rule::Run, _)
        | (Rule::Choice, Action::Choose(_)) => Ok(&[]),
        (Rule::Composition, Action::Block(parts)) => Ok(parts),
        (Rule::If, Action::If { branches, .. }) => Ok(branches),
        (Rule::While, Action::While { body, .. }) => Ok(std::slice::from_ref(body)),
        (Rule::Consequence, _) => Ok(std::slice::from_ref(&step.statement)),
        _ => Err(Condition::WrongRule.into()),
    }
}

fn predicates_fit(step: &Step, pre: &Predicate, premises: &[&Step]) -> bool {
    let pres = premises.iter().map(|premise| premise.pre);
    let mut posts = premises.iter().map(|premise| premise.post);
    match step.rule {
        // {Q} skip {Q}
        Rule::Skip => step.pre == step.post,
        // {Q[x/t]} x := t {Q}, and the same for any statement without a choice: run it, then look up Q.
        Rule::Assignment | Rule::Run => *pre == Predicate::After(step.statement, step.post),
        // {P} choose {Q}, if the cut P lies within wpre(choose, Q)
        Rule::Choice => true,
        // {P0} s1 {P1} ... {Pn-1} sn {Pn}  gives  {P0} s1; ...; sn {Pn}
        Rule::Composition => [step.pre].into_iter().chain(posts).eq(pres.chain([step.post])),
        // {P1} s1 {Q} and {P2} s2 {Q}  give  {if B then P1 else P2} if B s1 else s2 {Q}
        Rule::If => *pre == Predicate::Split(step.statement, pres.collect()) && posts.all(|post| post == step.post),
        // {P} s {I}  gives  {I} while B s {Q}, where I is: if B then P else Q
        Rule::While => {
            *pre == Predicate::Split(step.statement, vec![premises[0].pre, step.post]) && premises[0].post == step.pre
        }
        // {R} s {Q}  gives  {P} s {Q}, if the cut P lies within R
        Rule::Consequence => premises[0].post == step.post,
    }
}
