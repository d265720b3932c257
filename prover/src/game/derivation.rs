//! Builds the Hoare derivation of a mechanism. Its shape follows the program; only the cuts need a search.

use mpl_cert_format::certificate::{Derivation, Predicate, Rule, Step};
use mpl_cert_format::program::{Action, Program};

/// A place at which the proof spells a predicate out: before a `choose`, or at the top of a loop's body.
#[derive(Clone, Copy)]
pub struct CutPoint {
    /// The `choose` or the `while`.
    pub statement: usize,
    /// The predicate that must hold after the moves.
    pub next: usize,
}

pub struct Skeleton {
    pub derivation: Derivation,
    pub cuts: Vec<CutPoint>,
    pub root: usize,
}

/// How to treat the statements for which the calculus leaves a choice.
pub struct Style<'s> {
    /// Whether a loop gets a cut although it could do without.
    pub cuts_loop: &'s dyn Fn(usize) -> bool,
    /// Whether an `if` with no cut inside is one step, which spares formulas a split into paths.
    pub runs_branches: bool,
}

pub fn derive(program: &Program, style: &Style) -> Skeleton {
    let (mut has_cut, mut always_cut) = (Vec::<bool>::new(), Vec::<bool>::new());
    for (number, statement) in program.statements.iter().enumerate() {
        let (has, always) = match &statement.action {
            Action::Block(parts) => {
                (parts.iter().any(|&part| has_cut[part]), parts.iter().any(|&part| always_cut[part]))
            }
            Action::If { branches, .. } => {
                (branches.iter().any(|&part| has_cut[part]), branches.iter().all(|&part| always_cut[part]))
            }
            Action::While { body, .. } => (has_cut[*body] || (style.cuts_loop)(number), false),
            _ => (statement.chooses, statement.chooses),
        };
        has_cut.push(has);
        always_cut.push(always);
    }
    let mut builder =
        Builder { program, style, has_cut, always_cut, derivation: Derivation::default(), cuts: Vec::new() };
    let post = builder.predicate(Predicate::Post);
    let mechanism = program.statements.len() - 1;
    let (whole, root) = builder.prove(mechanism, post);
    // With a cut at the start, the outcomes of a case are always those of its first cut, with nothing to add.
    if accrues_before_a_cut(program, &builder.derivation.predicates, root) {
        let pre = builder.cut(mechanism, root);
        builder.step(Step { pre, post, rule: Rule::Consequence, premises: vec![whole], statement: mechanism });
    }
    in_order(builder.derivation, builder.cuts)
}

fn accrues_before_a_cut(program: &Program, predicates: &[Predicate], root: usize) -> bool {
    let (mut seen, mut pending) = (vec![false; predicates.len()], vec![root]);
    while let Some(predicate) = pending.pop() {
        if matches!(predicates[predicate], Predicate::After(statement, _) if accrues(program, statement)) {
            return true;
        }
        pending.extend(cited(&predicates[predicate]).iter().filter(|&&next| !std::mem::replace(&mut seen[next], true)));
    }
    false
}

fn accrues(program: &Program, statement: usize) -> bool {
    match &program.statements[statement].action {
        Action::Block(parts) | Action::If { branches: parts, .. } => parts.iter().any(|&part| accrues(program, part)),
        Action::While { body, .. } => accrues(program, *body),
        action => matches!(action, Action::Accrue(..)),
    }
}

/// The cuts of a derivation that the checker has accepted.
pub fn skeleton_of(program: &Program, derivation: &Derivation) -> Skeleton {
    let loop_of = |body| {
        program
            .statements
            .iter()
            .position(|statement| matches!(statement.action, Action::While { body: own, .. } if own == body))
    };
    let mut cuts = std::collections::BTreeMap::new();
    for step in &derivation.steps {
        match (step.rule, &derivation.predicates[step.pre]) {
            (Rule::Choice, &Predicate::Cut(cut)) => {
                cuts.insert(cut, CutPoint { statement: step.statement, next: step.post })
            }
            (Rule::Consequence, &Predicate::Cut(cut)) => {
                let statement = loop_of(step.statement).unwrap_or(program.statements.len() - 1);
                cuts.insert(cut, CutPoint { statement, next: derivation.steps[step.premises[0]].pre })
            }
            _ => None,
        };
    }
    let root = derivation.steps.last().map_or(0, |step| step.pre);
    Skeleton { derivation: derivation.clone(), cuts: cuts.into_values().collect(), root }
}

struct Builder<'b> {
    program: &'b Program,
    style: &'b Style<'b>,
    has_cut: Vec<bool>,
    /// Whether every path through a statement meets a `choose`.
    always_cut: Vec<bool>,
    derivation: Derivation,
    cuts: Vec<CutPoint>,
}

impl Builder<'_> {
    fn predicate(&mut self, predicate: Predicate) -> usize {
        self.derivation.predicates.push(predicate);
        self.derivation.predicates.len() - 1
    }

    fn cut(&mut self, statement: usize, next: usize) -> usize {
        self.cuts.push(CutPoint { statement, next });
        self.predicate(Predicate::Cut(self.cuts.len() - 1))
    }

    fn step(&mut self, step: Step) -> (usize, usize) {
        let pre = step.pre;
        self.derivation.steps.push(step);
        (self.derivation.steps.len() - 1, pre)
    }

    /// Works backwards from `post`, and returns the step and its precondition.
    fn prove(&mut self, statement: usize, post: usize) -> (usize, usize) {
        let mut premises = Vec::new();
        let run = |builder: &mut Self| builder.predicate(Predicate::After(statement, post));
        let (rule, pre) = match &self.program.statements[statement].action {
            Action::Skip => (Rule::Skip, post),
            Action::Assign(..) => (Rule::Assignment, run(self)),
            Action::Choose(_) => (Rule::Choice, self.cut(statement, post)),
            Action::Accrue(..) => (Rule::Run, run(self)),
            Action::While { .. } if !self.has_cut[statement] => (Rule::Run, run(self)),
            Action::If { .. } if !self.has_cut[statement] && self.style.runs_branches => (Rule::Run, run(self)),
            Action::Block(parts) => {
                let mut pre = post;
                for &part in parts.iter().rev() {
                    let proved = self.prove(part, pre);
                    premises.push(proved.0);
                    pre = proved.1;
                }
                premises.reverse();
                (Rule::Composition, pre)
            }
            Action::If { branches, .. } => {
                let pres;
                (premises, pres) = branches.iter().map(|&branch| self.prove(branch, post)).unzip();
                (Rule::If, self.predicate(Predicate::Split(statement, pres)))
            }
            &Action::While { body, .. } => {
                let invariant = self.predicate(Predicate::Post);
                let (mut premise, mut pre) = self.prove(body, invariant);
                // Every way round the loop must meet a cut, or the invariant would be defined by itself.
                if !self.always_cut[body] || (self.style.cuts_loop)(statement) {
                    let cut = self.cut(statement, pre);
                    (premise, pre) = self.step(Step {
                        pre: cut,
                        post: invariant,
                        rule: Rule::Consequence,
                        premises: vec![premise],
                        statement: body,
                    });
                }
                self.derivation.predicates[invariant] = Predicate::Split(statement, vec![pre, post]);
                premises.push(premise);
                (Rule::While, invariant)
            }
        };
        self.step(Step { pre, post, rule, premises, statement })
    }
}

pub fn cited(predicate: &Predicate) -> &[usize] {
    match predicate {
        Predicate::Post | Predicate::Cut(_) => &[],
        Predicate::After(_, next) => std::slice::from_ref(next),
        Predicate::Split(_, next) => next,
    }
}

/// Renumbers the predicates so that each cites only earlier ones.
fn in_order(Derivation { mut steps, predicates }: Derivation, mut cuts: Vec<CutPoint>) -> Skeleton {
    let (mut numbers, mut ordered) = (vec![None; predicates.len()], Vec::new());
    let mut pending: Vec<_> = (0..predicates.len()).rev().map(|old| (old, false)).collect();
    while let Some((old, parts_done)) = pending.pop() {
        if numbers[old].is_some() {
            continue;
        }
        if !parts_done {
            pending.push((old, true));
            pending.extend(cited(&predicates[old]).iter().map(|&part| (part, false)));
            continue;
        }
        let renumber = |part: &usize| numbers[*part].expect("its parts come first");
        ordered.push(match &predicates[old] {
            Predicate::After(statement, next) => Predicate::After(*statement, renumber(next)),
            Predicate::Split(statement, next) => Predicate::Split(*statement, next.iter().map(renumber).collect()),
            leaf => leaf.clone(),
        });
        numbers[old] = Some(ordered.len() - 1);
    }
    let numbers: Vec<usize> = numbers.into_iter().flatten().collect();
    steps.iter_mut().for_each(|step| (step.pre, step.post) = (numbers[step.pre], numbers[step.post]));
    cuts.iter_mut().for_each(|cut| cut.next = numbers[cut.next]);
    let root = steps[steps.len() - 1].pre;
    Skeleton { derivation: Derivation { steps, predicates: ordered }, cuts, root }
}
