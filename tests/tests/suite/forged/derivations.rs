//! Derivations that misuse a Hoare rule.

use mpl_cert_format::certificate::Predicate::{self, After, Cut, Post, Split};
use mpl_cert_format::certificate::Rule::{self, *};
use mpl_cert_format::certificate::{Derivation, Step};
use mpl_tests::forge::Forgery;

const EVERY_RULE: &str = "agents 1; var x, n: 0..2; outcome o: 0..2; prefer 1 by o;
    mechanism m {
        n := 0;
        while n < 2 { if n == 0 { choose x by 1; } else { skip; } n := n + 1; }
        while x > 2 { skip; }
    }
    post o == x; claim c: some o == 2;";

const FAR: usize = 999;

fn honest() -> Forgery {
    Forgery::honest(EVERY_RULE)
}

fn first(derivation: &Derivation, rule: Rule) -> usize {
    derivation.steps.iter().position(|step| step.rule == rule).expect("the rule is used")
}

fn step_of(rule: Rule) -> Step {
    let mut found = None;
    honest().derivation(|derivation| found = Some(derivation.steps[first(derivation, rule)].clone()));
    found.expect("there is a derivation")
}

fn in_place(rule: Rule, edit: impl FnOnce(&mut Step)) -> Forgery {
    honest().derivation(|derivation| {
        let number = first(derivation, rule);
        edit(&mut derivation.steps[number]);
    })
}

/// Adds an edited copy of a step. No other step cites it, so nothing but its own rule can object.
fn copy(rule: Rule, edit: impl FnOnce(&mut Step, &mut Derivation)) -> Forgery {
    let mut step = step_of(rule);
    let mut base = honest();
    if matches!(rule, Choice | Consequence) {
        let mut cut = 0;
        base = base.tables(|tables| {
            cut = tables.columns.len();
            tables.columns.push(Vec::new());
            tables.parts[0].tables.push(Vec::new());
        });
        base = base.derivation(|derivation| step.pre = add(derivation, Cut(cut)));
    }
    let insert = |derivation: &mut Derivation, step| derivation.steps.insert(derivation.steps.len() - 1, step);
    base.clone().derivation(|derivation| insert(derivation, step.clone())).accepted();
    base.derivation(|derivation| {
        edit(&mut step, derivation);
        insert(derivation, step);
    })
}

fn add(derivation: &mut Derivation, predicate: Predicate) -> usize {
    derivation.predicates.push(predicate);
    derivation.predicates.len() - 1
}

/// Adds a predicate that no step uses, made from its own number.
fn spare(predicate: impl FnOnce(usize) -> Predicate) -> Forgery {
    honest().derivation(|derivation| {
        derivation.predicates.extend([predicate(derivation.predicates.len()), Post]);
    })
}

/// Gives a step a new postcondition, and a precondition to match, while its premises keep the old one.
fn with_other_post(step: &mut Step, derivation: &mut Derivation) {
    let Split(statement, next) = derivation.predicates[step.pre].clone() else { panic!("no split") };
    step.pre = add(derivation, Split(statement, vec![next[0], 0]));
    step.post = 0;
}

/// Cites the one statement of a block, which has the same predicates, in place of the block.
fn cite_twin_of_premise(step: &mut Step, derivation: &mut Derivation) {
    let cited = derivation.steps[step.premises[0]].clone();
    let is_twin =
        |other: &Step| (other.pre, other.post) == (cited.pre, cited.post) && other.statement != cited.statement;
    step.premises[0] = derivation.steps.iter().position(is_twin).expect("a block of one statement");
}

forgeries! {
    a_cut_that_is_not_there: Dangling at "predicate" = spare(|_| Cut(2));
    running_no_statement: Dangling at "predicate" = spare(|_| After(FAR, 0));
    running_past_a_choice: Dangling at "predicate" = spare(|_| After(step_of(Choice).statement, 0));
    running_past_a_choice_in_a_branch: Dangling at "predicate" = spare(|_| After(step_of(If).statement, 0));
    running_past_a_choice_in_a_loop: Dangling at "predicate" = spare(|_| After(step_of(While).statement, 0));
    a_split_on_no_statement: Dangling at "predicate" = spare(|_| Split(FAR, vec![0]));
    a_split_with_a_branch_missing: Dangling at "predicate" = spare(|_| Split(step_of(If).statement, vec![0]));
    a_predicate_that_cites_itself: NotEarlier at "predicate" = spare(|own| After(0, own));
    a_predicate_that_cites_a_later_one: NotEarlier at "predicate" =
        spare(|own| Split(step_of(If).statement, vec![0, own + 1]));

    a_step_that_cites_itself: NotEarlier at "(consequence)" =
        copy(Consequence, |step, derivation| step.premises = vec![derivation.steps.len() - 1]);
    a_step_that_cites_a_later_one: NotEarlier at "(composition)" = copy(Skip, |skip, derivation| {
        let (own, block) = (derivation.steps.len() - 1, skip.statement + 1);
        let early = Step { rule: Composition, premises: vec![own + 1], statement: block, ..skip.clone() };
        derivation.steps.insert(own, early);
    });
    a_step_about_no_statement: Dangling at "(skip)" = copy(Skip, |step, _| step.statement = FAR);
    no_precondition: Dangling at "(skip)" = copy(Skip, |step, _| (step.pre, step.post) = (FAR, FAR));
    no_postcondition: Dangling at "(choice)" =
        copy(Choice, |step, derivation| step.post = derivation.predicates.len());

    skipping_an_assignment: WrongRule at "(skip)" = copy(Skip, |step, _| step.statement = step_of(Assignment).statement);
    skipping_a_choice: WrongRule at "(skip)" = copy(Skip, |step, _| step.statement = step_of(Choice).statement);
    the_assignment_rule_for_a_loop: WrongRule at "(assignment)" = in_place(Run, |step| step.rule = Assignment);
    the_choice_rule_for_an_assignment: WrongRule at "(choice)" =
        copy(Choice, |step, _| step.statement = step_of(Assignment).statement);
    the_composition_rule_for_a_skip: WrongRule at "(composition)" = in_place(Skip, |step| step.rule = Composition);
    the_if_rule_for_a_loop: WrongRule at "(if)" = in_place(While, |step| step.rule = If);
    the_while_rule_for_an_if: WrongRule at "(while)" = in_place(If, |step| step.rule = While);

    a_skip_with_a_premise: WrongPremises at "(skip)" = copy(Skip, |step, _| step.premises.push(0));
    an_assignment_with_a_premise: WrongPremises at "(assignment)" = copy(Assignment, |step, _| step.premises.push(0));
    a_choice_with_a_premise: WrongPremises at "(choice)" = copy(Choice, |step, _| step.premises.push(0));
    a_block_without_its_statement: WrongPremises at "(composition)" =
        copy(Composition, |step, _| (step.pre, step.premises) = (step.post, Vec::new()));
    a_branch_proved_by_another_statement: WrongPremises at "(if)" = copy(If, cite_twin_of_premise);
    a_loop_without_its_body: WrongPremises at "(while)" = copy(While, |step, _| step.premises.clear());
    a_consequence_of_another_statement: WrongPremises at "(consequence)" =
        copy(Consequence, |step, _| step.statement = 0);

    a_skip_that_changes_the_predicate: WrongPredicates at "(skip)" = copy(Skip, |step, _| step.post = 0);
    an_assignment_without_substitution: WrongPredicates at "(assignment)" =
        copy(Assignment, |step, _| step.pre = step.post);
    the_substitution_of_another_assignment: WrongPredicates at "(assignment)" =
        copy(Assignment, |step, derivation| step.pre = add(derivation, After(0, step.post)));
    a_run_to_another_predicate: WrongPredicates at "(run)" = copy(Run, |step, _| step.post = step.pre);
    a_choice_without_a_table: WrongPredicates at "(choice)" = honest().derivation(|derivation| {
        derivation.steps.insert(derivation.steps.len() - 1, Step { pre: 0, ..step_of(Choice) });
    });
    a_block_with_another_precondition: WrongPredicates at "(composition)" = copy(Composition, |step, _| step.pre = 0);
    a_block_with_another_postcondition: WrongPredicates at "(composition)" = copy(Composition, |step, _| step.post = 0);
    branches_the_wrong_way_round: WrongPredicates at "(if)" = copy(If, |step, derivation| {
        let Split(statement, next) = derivation.predicates[step.pre].clone() else { panic!("no split") };
        step.pre = add(derivation, Split(statement, vec![next[1], next[0]]));
    });
    branches_with_another_postcondition: WrongPredicates at "(if)" = copy(If, |step, _| step.post = 0);
    a_loop_that_leaves_to_another_predicate: WrongPredicates at "(while)" = copy(While, |step, _| step.post = 0);
    a_body_that_does_not_restore_the_invariant: WrongPredicates at "(while)" = copy(While, with_other_post);
    a_consequence_without_a_table: WrongPredicates at "(consequence)" = honest().derivation(|derivation| {
        derivation.steps.insert(derivation.steps.len() - 1, Step { pre: 0, ..step_of(Consequence) });
    });
    a_consequence_with_another_postcondition: WrongPredicates at "(consequence)" =
        copy(Consequence, |step, _| step.post = 0);

    a_table_that_no_step_justifies: CutUnjustified at "claim c" = honest().tables(|tables| {
        tables.columns.push(Vec::new());
        tables.parts[0].tables.push(Vec::new());
    });
    a_table_justified_twice_and_another_never: CutUnjustified at "claim c" =
        copy(Choice, |step, _| step.pre = step_of(Choice).pre);
    no_step_at_all: WrongConclusion at "claim c" =
        Forgery::honest("agents 1; prefer 1 by 0; mechanism m {} post true; claim c: some true;")
            .derivation(|derivation| derivation.steps.clear());
    a_conclusion_about_a_part: WrongConclusion at "claim c" =
        Forgery::honest("agents 1; prefer 1 by 0; mechanism m { skip; } post true; claim c: some true;")
            .derivation(|derivation| derivation.steps.truncate(1));
    a_conclusion_about_another_postcondition: WrongConclusion at "claim c" =
        Forgery::honest("agents 1; prefer 1 by 0; mechanism m {} post true; claim c: some true;")
            .derivation(|derivation| {
                let other = add(derivation, After(0, 0));
                (derivation.steps[0].pre, derivation.steps[0].post) = (other, other);
            });
}

#[test]
fn a_sound_spare_predicate_does_no_harm() {
    spare(|own| After(0, own - 1)).accepted();
    spare(|own| Split(step_of(If).statement, vec![0, own - 1])).accepted();
}
