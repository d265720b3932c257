//! Finds a branch of `post` that says nothing of an outcome, going by its form. When in doubt, it finds none.

use crate::reads::{Cells, SHARED, Watch};
use mpl_cert_format::program::{Cell, Expr, Fold, Items, Node, Program};

pub fn left_free(program: &Program, cell: &Cell) -> String {
    let name = program.cell_name(cell);
    format!("`post` leaves `{name:.40}` free: a branch says nothing of it, so there it may have any value")
}

/// The first such cell that an order reads. `outcomes` watches the outcome cells.
pub fn forgotten_cell<'w>(program: &Program, outcomes: &'w Watch) -> Option<&'w Cell> {
    let cared_for = outcomes.read_by(program.preferences.iter().flat_map(|preference| &preference.keys)) & !SHARED;
    let mut reader = Reader { outcomes, cared_for, by_def: Vec::new() };
    for def in &program.defs {
        reader.by_def.push(reader.mentions(&def.body));
    }
    let has_choice = |cell: &&Cell| cell.domain.high.is_none() || cell.domain.low != cell.domain.high;
    outcomes.members(cared_for & !reader.mentions(&program.post).always).find(has_choice)
}

/// The cells that a condition speaks of in some branch, and in each.
#[derive(Clone, Copy)]
struct Mentions {
    ever: Cells,
    always: Cells,
}

/// `false` allows no outcome, so it leaves none free.
const NO_BRANCH: Mentions = Mentions { ever: 0, always: Cells::MAX };

struct Reader<'w> {
    outcomes: &'w Watch,
    cared_for: Cells,
    by_def: Vec<Mentions>,
}

impl Reader<'_> {
    fn mentions(&self, condition: &Expr) -> Mentions {
        let (branches, read_anyway): (Vec<&Expr>, Vec<&Expr>) = match &condition.node {
            Node::Number(word) if word.small() == Some(0) => return NO_BRANCH,
            Node::Fold(Fold::Forall, Items::List(conjuncts)) => return self.of_conjuncts(conjuncts),
            Node::Call(def, arguments) => return self.with(self.by_def[*def], arguments),
            Node::Fold(Fold::Exists, Items::List(disjuncts)) => (disjuncts.iter().collect(), Vec::new()),
            Node::If(arms, otherwise) => (
                arms.iter().map(|(_, arm)| arm).chain([&**otherwise]).collect(),
                arms.iter().map(|(test, _)| test).collect(),
            ),
            _ => return self.with(Mentions { ever: 0, always: 0 }, [condition]),
        };
        let either = |a: Mentions, b: Mentions| Mentions { ever: a.ever | b.ever, always: a.always & b.always };
        self.with(branches.into_iter().map(|branch| self.mentions(branch)).fold(NO_BRANCH, either), read_anyway)
    }

    fn with<'e>(&self, mentions: Mentions, read_anyway: impl IntoIterator<Item = &'e Expr>) -> Mentions {
        let read = self.outcomes.read_by(read_anyway) & self.cared_for;
        Mentions { ever: mentions.ever | read, always: mentions.always | read }
    }

    /// Conjuncts such as `c -> u == 1` and `!c -> u == 0` are taken for the branches of one `if`. A cell is missing
    /// from a branch if only one speaks of it, or if another cell is in all of its branches and in one more.
    fn of_conjuncts(&self, conjuncts: &[Expr]) -> Mentions {
        let parts: Vec<_> = conjuncts.iter().map(|conjunct| self.mentions(conjunct)).collect();
        let ever = parts.iter().fold(0, |set, part| set | part.ever);
        let mut always = parts.iter().fold(0, |set, part| set | part.always);
        let in_branches = ever & !always;
        for cell in (0..Cells::BITS).map(|bit| 1 << bit & in_branches).filter(|&cell| cell != 0) {
            let (own, others): (Vec<&Mentions>, _) = parts.iter().partition(|part| part.ever & cell != 0);
            let companions = own.iter().fold(in_branches, |set, part| set & part.ever);
            if own.len() > 1 && others.iter().all(|part| part.ever & companions == 0) {
                always |= cell;
            }
        }
        Mentions { ever, always }
    }
}
