//! Counts the cases of a proof for the report, and puts them in words. No verdict depends on the count.

use crate::concrete::{Machine, Query};
use crate::failure::{Checked, Problem};
use crate::given_case::has_arbitrary_start;
use crate::reads::{Effect, Watch};
use mpl_cert_format::limits::Limit;
use mpl_cert_format::program::{Cell, Claim, Program, Role};

/// The cases are counted only if all values of the parameters' types fill at most this many cells.
const MOST_COUNTED: i64 = 1 << 24;

pub(crate) fn count_cases(machine: &mut Machine, claim: &Claim) -> Checked<Option<u64>> {
    let parameters = machine.program.cells_of(Role::Param);
    let values = |cell: &Cell| (cell.domain.high?.small()? - cell.domain.low?.small()?).checked_add(1);
    let cells = parameters.iter().try_fold(parameters.len() as i64, |cells, cell| cells.checked_mul(values(cell)?));
    if !claim.given_at_start.is_empty() || cells.is_none_or(|cells| cells > MOST_COUNTED) {
        return Ok(None);
    }
    let (conditions, mut values, mark) = (machine.program.conditions(claim), machine.list(), machine.mark());
    let counted = machine.solutions(&Query::strict(&conditions, &parameters), &mut values);
    machine.undo(mark);
    match counted {
        Err(failure) if matches!(failure.problem, Problem::Limit(Limit::Irrational)) => Ok(None),
        counted => Ok(Some(counted?.count as u64)),
    }
}

/// The count that the checker reports for a proof of this claim by formulas.
pub fn reported_cases(program: &Program, claim: &Claim) -> Option<u64> {
    count_cases(&mut Machine::new(program).ok()?, claim).ok().flatten()
}

/// A count is of the parameters' values, but a case has start values too. So the words name those that may be read.
pub struct Extents<'p> {
    program: &'p Program,
    has_parameters: bool,
    starts: Watch,
    of_game: Effect,
}

impl<'p> Extents<'p> {
    pub fn new(program: &'p Program) -> Self {
        let starts = Watch::new(program, |cell| has_arbitrary_start(program, cell));
        let of_post = Effect { reads: starts.read_by([&program.post]), writes: 0 };
        let has_parameters = program.cells.iter().any(|cell| cell.role == Role::Param);
        Extents { program, has_parameters, of_game: starts.of_mechanism(program).then(of_post), starts }
    }

    /// What stands after "proved for".
    pub fn in_words(&self, claim: &Claim, parameter_values: Option<u64>) -> String {
        let mut read = self.of_game.reads | self.starts.read_by(claim.given_at_start.iter().chain([&claim.formula]));
        read |= self.starts.read_by(claim.finals.iter().map(|value| &value.value)) & !self.of_game.writes;
        if let Some(about) = &claim.about {
            read |= self.starts.read_by(self.program.strategies[about.strategy].rules.iter().map(|rule| &rule.value));
        }
        let mut variables: Vec<_> = self.starts.members(read).map(|cell| cell.variable).collect();
        variables.dedup();
        let names: Vec<_> = variables.iter().map(|&at| format!("{:.40}", self.program.variables[at].name)).collect();
        let allowed = if claim.given_at_start.is_empty() { "" } else { " that `given` allows" };
        let starts = format!("each start value of {}{allowed}", names.join(", "));
        match parameter_values {
            Some(1) if names.is_empty() => "1 case".into(),
            Some(count) if names.is_empty() || count == 0 => format!("{count} cases"),
            None if names.is_empty() || allowed.is_empty() && self.has_parameters => "all cases".into(),
            _ if !self.has_parameters => starts,
            Some(1) => format!("1 value of the parameters, with {starts}"),
            Some(count) => format!("{count} values of the parameters, with {starts}"),
            None => format!("the parameters' values, with {starts}"),
        }
    }
}
