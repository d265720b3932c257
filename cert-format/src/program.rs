//! A source after parsing and the static checks: names are slots of one flat memory, and arrays are runs of cells.

use crate::number::{Numbers, Operator, Word};
use crate::strategies::{About, Prescription, Strategy};
use std::borrow::Cow;
use std::cmp::Ordering;

/// An index into [`Memory::words`].
pub type Slot = usize;

/// A range of bytes in the source.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.end as usize
    }

    /// From the start of this span to the end of `last`.
    pub fn through(self, last: Span) -> Span {
        Span { start: self.start, end: last.end }
    }
}

/// The cells of constants, variables, arguments and binders. A `def` cannot recurse, so each has a fixed slot.
#[derive(Clone, Debug, Default)]
pub struct Memory {
    pub words: Vec<Word>,
    pub numbers: Numbers,
    /// The steps of evaluation so far.
    pub work: usize,
}

impl Memory {
    /// Adds the accounts of the outcome variable that has the last `width` slots. They are 0 and 1 at each cut.
    pub fn add_accounts(&mut self, width: usize) {
        self.words.extend([Word::ZERO, Word::ONE].into_iter().flat_map(|word| std::iter::repeat_n(word, width)));
    }
}

/// The slots that say what an outcome cell has earned since the last cut, and by what later amounts are multiplied.
#[derive(Clone, Copy)]
pub struct Account {
    pub earned: Slot,
    pub factor: Slot,
}

#[derive(Clone, Debug, Default)]
pub struct Program {
    pub name: String,
    pub agents: usize,
    pub agent_names: Vec<String>,
    /// The names of each enum's values.
    pub enums: Vec<Vec<String>>,
    pub variables: Vec<Variable>,
    /// The cells of the variables, in the order of declaration. A certificate names a cell by its place here.
    pub cells: Vec<Cell>,
    /// The constants and parameters that `--set` gave a value. They have no cells.
    pub settings: Vec<Variable>,
    /// The slots at which the ghost parameters start, pinned or not, ascending.
    pub ghosts: Vec<Slot>,
    pub defs: Vec<Def>,
    pub assumptions: Vec<Expr>,
    pub preferences: Vec<Preference>,
    /// Whether it is the derived game of a claim about a strategy.
    pub is_derived: bool,
    /// So many of the first agents find the worst value as good as any outcome. Only a derived game has any.
    pub careless: usize,
    pub endless_worst: bool,
    /// Whether it has chance, `earn` or `discount`. Outcomes are then expected totals, and all play must end or fade.
    pub has_totals: bool,
    /// Each statement comes after its parts, so the last is the mechanism's block.
    pub statements: Vec<Statement>,
    pub post: Expr,
    pub strategies: Vec<Strategy>,
    /// Each is about [`Program::for_claim`].
    pub claims: Vec<Claim>,
    /// The number of its expressions and statements, roughly, as a measure of what a copy costs.
    pub size: usize,
    /// The memory that it takes, held for as long as it lives.
    pub room: std::sync::Arc<crate::budget::Reservation>,
    /// Whether it has a root, a power, a strategy, totals or an expected value.
    pub needs_format_3: bool,
    pub pitfalls: Vec<(Span, Pitfall)>,
    pub wording: std::sync::Arc<Wording>,
    /// The constants have their values; all other cells are unset.
    pub memory: Memory,
}

impl Program {
    /// The program that the claim with this number is about. Its claims keep their numbers.
    pub fn for_claim(&self, number: usize) -> Cow<'_, Program> {
        let claim = &self.claims[number];
        if claim.finals.is_empty() && claim.about.is_none() {
            return Cow::Borrowed(self);
        }
        let mut program = self.clone();
        program.add_finals(number);
        program.derive_game(number);
        Cow::Owned(program)
    }

    /// The program in which `some true` shows that a proved `no` does not hold for want of equilibria.
    pub fn for_existence(&self, number: usize) -> Cow<'_, Program> {
        let mut program = Cow::Borrowed(self);
        if self.claims[number].about.is_some() {
            program.to_mut().make_careless();
        }
        program
    }

    /// Gives the next number to a statement whose parts have theirs.
    pub fn add_statement(&mut self, action: Action, span: Span) -> usize {
        let chooses = match &action {
            Action::Skip | Action::Assign(..) | Action::Accrue(..) => false,
            Action::Block(parts) | Action::If { branches: parts, .. } => {
                parts.iter().any(|&part| self.statements[part].chooses)
            }
            Action::While { body, .. } => self.statements[*body].chooses,
            Action::Choose(_) => true,
        };
        self.statements.push(Statement { action, span, chooses });
        self.statements.len() - 1
    }

    pub fn cells_of(&self, role: Role) -> Vec<Cell> {
        self.cells.iter().filter(|cell| cell.role == role).copied().collect()
    }

    pub fn cell_at(&self, slot: Slot) -> Option<&Cell> {
        self.cells.binary_search_by_key(&slot, |cell| cell.slot).ok().map(|number| &self.cells[number])
    }

    /// A cell as the source would name it, such as `x[2][1]`.
    pub fn cell_name(&self, cell: &Cell) -> String {
        let variable = &self.variables[cell.variable];
        let (mut name, mut stride) = (variable.name.clone(), variable.ty.width());
        for length in &variable.ty.lengths {
            stride /= length;
            name += &format!("[{}]", (cell.slot - variable.slot) / stride % length + 1);
        }
        name
    }

    /// The account of the cell at a slot, which belongs to this outcome variable of a game with totals.
    pub fn account(&self, variable: usize, slot: Slot) -> Account {
        let width = self.variables[variable].ty.width();
        Account { earned: slot + width, factor: slot + 2 * width }
    }

    /// Whether no verdict can rest on what an endless play is given, though play is not shown to end.
    pub fn values_endless_play(&self) -> bool {
        self.endless_worst || self.has_totals
    }

    pub fn has_loops(&self) -> bool {
        self.statements.iter().any(|statement| matches!(statement.action, Action::While { .. }))
    }

    /// What the parameters of a case must meet.
    pub fn conditions<'p>(&'p self, claim: &'p Claim) -> Vec<&'p Expr> {
        self.assumptions.iter().chain(&claim.given).collect()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Const,
    Param,
    Var,
    Outcome,
}

#[derive(Clone, Debug)]
pub struct Variable {
    pub name: String,
    pub span: Span,
    pub role: Role,
    pub ty: Type,
    pub slot: Slot,
    pub start: Option<Expr>,
}

impl Variable {
    /// Its cells, if it is the variable with this number.
    pub fn cells(&self, number: usize) -> impl Iterator<Item = Cell> {
        let slots = self.slot..self.slot + self.ty.width();
        slots.map(move |slot| Cell { slot, variable: number, role: self.role, domain: self.ty.domain })
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Cell {
    pub slot: Slot,
    pub variable: usize,
    pub role: Role,
    pub domain: Domain,
}

/// Truth values are held as 0 and 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Bool,
    Int,
    Real,
}

/// The values of one cell.
#[derive(Clone, Copy, Debug)]
pub struct Domain {
    pub kind: Kind,
    pub low: Option<Word>,
    pub high: Option<Word>,
    /// For a cell of a `perm(K)`, K; otherwise 0.
    pub perm: usize,
}

impl Domain {
    pub const REAL: Domain = Domain { kind: Kind::Real, low: None, high: None, perm: 0 };

    /// Every type with a high end is one of integers, and has a low end too.
    #[inline(always)]
    pub fn is_finite(&self) -> bool {
        self.high.is_some()
    }

    #[inline(always)]
    pub fn contains(&self, word: Word, numbers: &Numbers) -> bool {
        (self.kind == Kind::Real || word.small().is_some() || numbers.value(word).is_int())
            && self.low.is_none_or(|low| numbers.compare(low, word).is_le())
            && self.high.is_none_or(|high| numbers.compare(word, high).is_le())
    }

    /// Whether these cells, all set, are a value of an array over this domain.
    #[inline]
    pub fn admits(&self, words: &[Word], numbers: &Numbers) -> bool {
        let distinct = |perm: &[Word]| {
            let mut seen = vec![false; perm.len()];
            perm.iter().all(|word| word.position(perm.len()).is_some_and(|at| !std::mem::replace(&mut seen[at], true)))
        };
        words.iter().all(|&word| self.contains(word, numbers))
            && (self.perm == 0 || words.chunks(self.perm).all(distinct))
    }
}

#[derive(Clone, Debug)]
pub struct Type {
    /// The lengths of the nested arrays, outermost first.
    pub lengths: Vec<usize>,
    pub domain: Domain,
    pub enumeration: Option<usize>,
}

impl Type {
    pub fn width(&self) -> usize {
        self.lengths.iter().product()
    }
}

/// An expression whose value is `width` cells.
#[derive(Clone, Debug)]
pub struct Expr {
    pub node: Node,
    pub width: usize,
    pub span: Span,
}

impl Default for Expr {
    fn default() -> Self {
        Expr::new(Node::Number(Word::ZERO), 1, Span::default())
    }
}

#[derive(Clone, Debug)]
#[repr(u8)]
pub enum Node {
    Number(Word),
    /// The cells at a slot, moved on by the indices.
    Load(Slot, Vec<Index>),
    /// A part of an array that has no slot.
    Element(Box<Expr>, Vec<Index>),
    Array(Items<Expr>),
    Not(Box<Expr>),
    Abs(Box<Expr>),
    /// The square root.
    Root(Box<Expr>),
    /// A chain, worked out from the left.
    Arithmetic(Box<Expr>, Vec<(Operator, Expr)>),
    Compare(Comparison, Box<Expr>, Box<Expr>),
    /// The value of the first arm whose condition holds, or else the last value.
    If(Vec<(Expr, Expr)>, Box<Expr>),
    /// `&&`, `||` and `->` are folds too.
    Fold(Fold, Items<Expr>),
    Call(usize, Vec<Expr>),
}

impl Expr {
    pub fn new(node: Node, width: usize, span: Span) -> Expr {
        Expr { node, width, span }
    }

    /// The expressions directly inside this one.
    pub fn parts(&self) -> Vec<&Expr> {
        match &self.node {
            Node::Number(_) => Vec::new(),
            Node::Load(_, indices) => indices.iter().map(|index| &index.value).collect(),
            Node::Element(array, indices) => indices.iter().map(|index| &index.value).chain([&**array]).collect(),
            Node::Array(items) | Node::Fold(_, items) => match items {
                Items::List(list) => list.iter().collect(),
                Items::Each(binder, item) => vec![item, &binder.low, &binder.high],
            },
            Node::Not(inner) | Node::Abs(inner) | Node::Root(inner) => vec![inner],
            Node::Arithmetic(first, rest) => rest.iter().map(|(_, operand)| operand).chain([&**first]).collect(),
            Node::Compare(_, left, right) => vec![left, right],
            Node::If(arms, otherwise) => {
                arms.iter().flat_map(|(condition, value)| [condition, value]).chain([&**otherwise]).collect()
            }
            Node::Call(_, arguments) => arguments.iter().collect(),
        }
    }

    /// The number of its nodes.
    pub fn size(&self) -> usize {
        1 + self.parts().into_iter().map(Expr::size).sum::<usize>()
    }

    /// The items of a conjunction, or else this formula alone.
    pub fn into_conjuncts(self) -> Vec<Expr> {
        match self.node {
            Node::Fold(Fold::Forall, Items::List(conjuncts)) => conjuncts,
            _ => vec![self],
        }
    }
}

#[derive(Clone, Debug)]
pub struct Index {
    pub value: Expr,
    pub length: usize,
    pub stride: usize,
}

#[derive(Clone, Debug)]
#[repr(u8)]
pub enum Items<T> {
    List(Vec<T>),
    Each(Box<Binder>, Box<T>),
}

impl<T> Items<T> {
    pub fn as_written_mut(&mut self) -> &mut [T] {
        match self {
            Items::List(list) => list,
            Items::Each(_, item) => std::slice::from_mut(item),
        }
    }

    /// The items of a list, or the one item under a binder.
    pub fn as_written(&self) -> &[T] {
        match self {
            Items::List(list) => list,
            Items::Each(_, item) => std::slice::from_ref(item),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Binder {
    pub slot: Slot,
    pub low: Expr,
    pub high: Expr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fold {
    Sum,
    Max,
    Min,
    Forall,
    Exists,
}

/// The orderings of two numbers for which a comparison holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Comparison {
    pub less: bool,
    pub equal: bool,
    pub greater: bool,
}

impl Comparison {
    #[inline]
    pub fn holds(self, ordering: Ordering) -> bool {
        ordering.is_lt() & self.less | ordering.is_eq() & self.equal | ordering.is_gt() & self.greater
    }

    /// This comparison if `wanted`, and otherwise its negation.
    pub fn when(self, wanted: bool) -> Comparison {
        Comparison { less: self.less == wanted, equal: self.equal == wanted, greater: self.greater == wanted }
    }
}

#[derive(Clone, Debug)]
pub struct Def {
    pub parameters: Vec<(Slot, Type)>,
    pub body: Expr,
}

/// One agent's order, over the values that `keys` take at an outcome.
#[derive(Clone, Debug)]
pub struct Preference {
    pub keys: Vec<Expr>,
    pub order: Order,
}

#[derive(Clone, Debug)]
pub enum Order {
    Key(usize),
    Lex(Vec<Order>),
    All(Vec<Order>),
}

#[derive(Clone, Debug)]
pub struct Statement {
    pub action: Action,
    pub span: Span,
    /// Whether a `choose` occurs in it.
    pub chooses: bool,
}

#[derive(Clone, Debug)]
#[repr(u8)]
pub enum Action {
    Skip,
    Assign(Place, Expr),
    Block(Vec<usize>),
    /// One more branch than conditions; a missing `else` is an empty block.
    If {
        conditions: Vec<Expr>,
        branches: Vec<usize>,
    },
    While {
        condition: Expr,
        body: usize,
        invariants: Vec<Expr>,
        measures: Vec<Expr>,
    },
    Choose(Vec<Items<Move>>),
    Accrue(Accrual, Vec<Items<Clause>>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Accrual {
    Earn,
    Discount,
}

/// What a part of an outcome variable earns, cell by cell, or the one factor by which all its cells are discounted.
#[derive(Clone, Debug)]
pub struct Clause {
    pub place: Place,
    pub value: Expr,
}

impl Action {
    /// The expressions of an `earn` or a `discount`.
    pub fn amounts(&self) -> Vec<&Expr> {
        let Action::Accrue(_, clauses) = self else { return Vec::new() };
        let mut found = Vec::new();
        for items in clauses {
            if let Items::Each(binder, _) = items {
                found.extend([&binder.low, &binder.high]);
            }
            for Clause { place, value } in items.as_written() {
                found.extend(place.indices.iter().map(|index| &index.value).chain([value]));
            }
        }
        found
    }

    /// The conditions of an `if` or a `while`.
    pub fn conditions(&self) -> &[Expr] {
        match self {
            Action::If { conditions, .. } => conditions,
            Action::While { condition, .. } => std::slice::from_ref(condition),
            _ => &[],
        }
    }
}

/// The part of a variable that a statement writes.
#[derive(Clone, Debug)]
pub struct Place {
    pub variable: usize,
    pub slot: Slot,
    pub indices: Vec<Index>,
    pub width: usize,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Move {
    pub place: Place,
    pub agent: Expr,
    pub condition: Option<Expr>,
    /// Whether its indices, its agent or the range of its binder read a `var`.
    pub varies: bool,
    /// Only a derived game has any.
    pub prescription: Option<Box<Prescription>>,
    /// If chance makes this move. It is then the only one of its `choose`, and its agent is 1 in name only.
    pub odds: Option<Odds>,
}

#[derive(Clone, Debug)]
pub enum Odds {
    Equal,
    With(Box<Expr>),
}

impl Move {
    /// Its `with`.
    pub fn probability(&self) -> Option<&Expr> {
        if let Some(Odds::With(probability)) = &self.odds { Some(probability) } else { None }
    }
}

/// The move of a `choose` by chance.
pub fn draw_of(moves: &[Items<Move>]) -> Option<&Move> {
    moves.first()?.as_written().first().filter(|one| one.odds.is_some())
}

#[derive(Clone, Debug)]
pub struct Claim {
    pub name: String,
    /// For a claim about a strategy, the kind is that of the claim about its derived game.
    pub kind: ClaimKind,
    pub about: Option<About>,
    /// The conjuncts of `given` that need only the parameters, and those that need the start state.
    pub given: Vec<Expr>,
    pub given_at_start: Vec<Expr>,
    pub formula: Expr,
    /// In the order in which the formula first names them.
    pub finals: Vec<Final>,
    pub span: Span,
}

impl Claim {
    /// `some true`, in the same cases.
    pub fn existence(&self) -> Claim {
        let formula = Expr::new(Node::Number(Word::from_truth(true)), 1, self.formula.span);
        Claim { kind: ClaimKind::Some, about: None, formula, finals: Vec::new(), ..self.clone() }
    }
}

/// The source's own words for what its claims say, each on one line.
#[derive(Debug, Default)]
pub struct Wording {
    /// As in `N = 3`. What `--set` names is left out, here and from the parameters.
    pub constants: Vec<String>,
    /// As in `v1, v2: 0..N`.
    pub parameters: Vec<String>,
    pub assumptions: Vec<String>,
    /// Those that the assumptions, the strategies and the claims use.
    pub defs: Vec<String>,
    /// As in `truthful { bid = v; }`.
    pub strategies: Vec<String>,
    pub claims: Vec<ClaimWording>,
}

#[derive(Debug)]
pub struct ClaimWording {
    pub given: Option<String>,
    /// What stands after `by` or `except`.
    pub agents: Option<String>,
    /// Empty if it has none.
    pub formula: String,
}

/// A `final`, `expected` or `probability` in a claim's formula.
#[derive(Clone, Debug)]
pub struct Final {
    pub name: String,
    pub ty: Type,
    /// What it is in the final state.
    pub value: Expr,
    /// Where the formula reads it. These cells belong to a variable only in [`Program::for_claim`].
    pub slot: Slot,
    pub span: Span,
}

/// Something well formed that a reader may well misread. It has no bearing on what the source means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pitfall {
    /// A chain of comparisons such as `x > 0 == y > 0`.
    MixedChain,
    /// The name of an `enum` or a `def` that is also a built-in type or function.
    HiddenBuiltIn(&'static str),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ClaimKind {
    Attains,
    Some,
    Every,
    No,
}
