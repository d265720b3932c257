//! The syntax of the part of MPL that random programs use.

pub type Name = &'static str;

/// The name of each `var`, and that of its value when play ends.
pub const FINALS: [(Name, Name); 4] = [("x", "final(x)"), ("y", "final(y)"), ("z", "final(z)"), ("a", "final(a)")];

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Program {
    pub params: Vec<Param>,
    pub assume: Option<Expr>,
    pub vars: Vec<Var>,
    pub outcomes: Vec<(Name, Type)>,
    pub defs: Vec<Def>,
    /// One order for each agent, so this also says how many agents there are.
    pub prefer: Vec<Order>,
    pub endless: Endless,
    pub mechanism: Vec<Stmt>,
    pub post: Expr,
    pub claims: Vec<Claim>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Param {
    pub name: Name,
    pub ty: Type,
    pub ghost: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Var {
    pub name: Name,
    pub ty: Type,
    pub start: Option<Expr>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Def {
    pub name: Name,
    pub args: Vec<(Name, Type)>,
    pub body: Expr,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Type {
    Bool,
    /// For outcomes only.
    Int,
    Range(i64, i64),
    Array(Box<Type>, i64),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Order {
    Number(Expr),
    Lex(Vec<Order>),
    All(Vec<Order>),
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Endless {
    #[default]
    Any,
    Worst,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Claim {
    pub name: Name,
    pub given: Option<Expr>,
    pub kind: ClaimKind,
    pub formula: Expr,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ClaimKind {
    Attains,
    Some,
    Every,
    No,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Stmt {
    Skip,
    Assign(Place, Expr),
    If(Expr, Vec<Stmt>, Vec<Stmt>),
    While(Expr, Vec<Stmt>),
    Choose(Vec<Move>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Place {
    pub var: Name,
    pub index: Option<Expr>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Move {
    pub place: Place,
    pub agent: Expr,
    /// The `where`.
    pub filter: Option<Expr>,
    pub binder: Option<Binder>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Binder {
    pub name: Name,
    pub low: Expr,
    pub high: Expr,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Expr {
    Int(i64),
    Bool(bool),
    Name(Name),
    Neg(Box<Expr>),
    Abs(Box<Expr>),
    Not(Box<Expr>),
    Arith(Arith, Box<Expr>, Box<Expr>),
    Logic(Logic, Box<Expr>, Box<Expr>),
    /// A chain such as `a >= b > 0`.
    Compare(Box<Expr>, Vec<(Relation, Expr)>),
    If(Box<Expr>, Box<Expr>, Box<Expr>),
    Array(Vec<Expr>),
    Index(Box<Expr>, Box<Expr>),
    Call(Name, Vec<Expr>),
    FoldList(Fold, Vec<Expr>),
    FoldRange(Fold, Box<Expr>, Box<Binder>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Arith {
    Add,
    Sub,
    Mul,
    Div,
    Mod,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Logic {
    And,
    Or,
    Implies,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Relation {
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fold {
    Sum,
    Max,
    Min,
    Forall,
    Exists,
}

impl Program {
    pub fn agents(&self) -> i64 {
        self.prefer.len() as i64
    }

    /// The same program with some final values as outcome variables, which `post` ties to their `var`s.
    pub fn with_finals(&self, is_wanted: impl Fn(Name) -> bool) -> Self {
        let mut program = self.clone();
        for (name, last) in FINALS.into_iter().filter(|(_, last)| is_wanted(last)) {
            let Some(var) = self.vars.iter().find(|var| var.name == name) else { continue };
            program.outcomes.push((last, var.ty.clone()));
            program.post = program.post.and(Expr::Name(last).equals(Expr::Name(name)));
        }
        program
    }

    /// The outcome variables that equations must pin.
    pub fn int_outcomes(&self) -> Vec<Name> {
        self.outcomes.iter().filter(|(_, ty)| *ty == Type::Int).map(|(name, _)| *name).collect()
    }
}

impl ClaimKind {
    pub const ALL: [Self; 4] = [Self::Attains, Self::Some, Self::Every, Self::No];
}

impl Relation {
    pub const ALL: [Self; 6] = [Self::Eq, Self::Ne, Self::Lt, Self::Le, Self::Gt, Self::Ge];
}

impl Place {
    pub fn whole(var: Name) -> Self {
        Self { var, index: None }
    }

    pub fn read(&self) -> Expr {
        match &self.index {
            Some(index) => Expr::Name(self.var).at(index.clone()),
            None => Expr::Name(self.var),
        }
    }
}

impl Default for Expr {
    fn default() -> Self {
        Self::Bool(true)
    }
}

impl Expr {
    pub fn arith(self, op: Arith, right: Self) -> Self {
        Self::Arith(op, self.into(), right.into())
    }

    pub fn logic(self, op: Logic, right: Self) -> Self {
        Self::Logic(op, self.into(), right.into())
    }

    pub fn compare(self, relation: Relation, right: Self) -> Self {
        Self::Compare(self.into(), vec![(relation, right)])
    }

    pub fn and(self, right: Self) -> Self {
        self.logic(Logic::And, right)
    }

    pub fn or(self, right: Self) -> Self {
        self.logic(Logic::Or, right)
    }

    pub fn equals(self, right: Self) -> Self {
        self.compare(Relation::Eq, right)
    }

    pub fn negated(self) -> Self {
        Self::Not(self.into())
    }

    pub fn at(self, index: Self) -> Self {
        Self::Index(self.into(), index.into())
    }

    pub fn then_else(self, then: Self, otherwise: Self) -> Self {
        Self::If(self.into(), then.into(), otherwise.into())
    }

    pub fn plus(self, offset: i64) -> Self {
        match offset {
            0 => self,
            1.. => self.arith(Arith::Add, Self::Int(offset)),
            _ => self.arith(Arith::Sub, Self::Int(-offset)),
        }
    }

    /// Whether one of the names occurs here, without looking inside a `def`.
    pub fn mentions(&self, names: &[Name]) -> bool {
        let any = |parts: &[&Self]| parts.iter().any(|part| part.mentions(names));
        match self {
            Self::Int(_) | Self::Bool(_) => false,
            Self::Name(name) => names.contains(name),
            Self::Neg(a) | Self::Abs(a) | Self::Not(a) => any(&[a]),
            Self::Arith(_, a, b) | Self::Logic(_, a, b) | Self::Index(a, b) => any(&[a, b]),
            Self::Compare(first, rest) => any(&[first]) || rest.iter().any(|(_, next)| next.mentions(names)),
            Self::If(a, b, c) => any(&[a, b, c]),
            Self::Array(items) | Self::Call(_, items) | Self::FoldList(_, items) => {
                items.iter().any(|item| item.mentions(names))
            }
            Self::FoldRange(_, body, binder) => any(&[body, &binder.low, &binder.high]),
        }
    }
}
