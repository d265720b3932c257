//! The limits that keep any input from exhausting the stack, the memory or the user's patience.

/// Limits on an input and on the effort spent on it. Each is a flag of both programs.
#[derive(Clone, Copy, Debug, clap::Args)]
#[command(next_help_heading = "Limits", about = None, long_about = None)]
#[non_exhaustive]
pub struct Limits {
    /// Bytes in a file
    #[arg(long = "max-bytes", value_name = "N", global = true, default_value_t = Limits::default().bytes)]
    pub bytes: usize,
    /// Depth of brackets, blocks and calls
    #[arg(long = "max-nesting", value_name = "N", global = true, default_value_t = Limits::default().nesting)]
    pub nesting: usize,
    /// Cells in all arrays of a source, and in a list of cases, moves or outcomes
    #[arg(long = "max-cells", value_name = "N", global = true, default_value_t = Limits::default().cells)]
    pub cells: usize,
    /// Digits of a number
    #[arg(long = "max-digits", value_name = "N", global = true, default_value_t = Limits::default().digits)]
    pub digits: usize,
    /// Factors of a product of unknowns
    #[arg(long = "max-degree", value_name = "N", global = true, default_value_t = Limits::default().degree)]
    pub degree: usize,
    /// States of one game, and profiles of one choice
    #[arg(long = "max-states", value_name = "N", global = true, default_value_t = Limits::default().states)]
    pub states: usize,
    /// Steps of evaluation, for each MiB of the certificate
    #[arg(long = "max-work", value_name = "N", global = true, default_value_t = Limits::default().work)]
    pub work: usize,
    /// Bytes of memory for a check, over all its threads; K, M or G may follow the number
    #[arg(long = "max-memory", value_name = "N", global = true, default_value_t = Limits::default().memory)]
    #[arg(value_parser = parse_bytes)]
    pub memory: usize,
}

fn parse_bytes(text: &str) -> Result<usize, &'static str> {
    let units = [('K', 1 << 10), ('M', 1 << 20), ('G', 1 << 30)];
    let with_unit = units.into_iter().find_map(|(letter, unit)| Some((text.strip_suffix(letter)?, unit)));
    let (digits, unit) = with_unit.unwrap_or((text, 1));
    let bytes = digits.parse().ok().and_then(|count: usize| count.checked_mul(unit));
    bytes.ok_or("expected a whole number of bytes, such as 500000000, 500M or 8G")
}

impl Default for Limits {
    fn default() -> Self {
        Limits {
            bytes: 1 << 30,
            nesting: 2000,
            cells: 1 << 26,
            digits: 10_000,
            degree: 256,
            states: 1 << 24,
            work: 1 << 32,
            memory: 1 << 31,
        }
    }
}

impl Limits {
    /// A large certificate earns more work, so that a small one can be held to a few seconds.
    #[doc(hidden)]
    pub fn for_certificate(self, bytes: usize) -> Limits {
        Limits { work: self.work.saturating_mul(1 + (bytes >> 20)), ..self }
    }

    /// A stack on which the deepest permitted source can be parsed and evaluated.
    #[doc(hidden)]
    pub fn stack_bytes(&self) -> usize {
        self.nesting.saturating_add(256).saturating_mul(32 << 10)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    Bytes,
    Nesting,
    Cells,
    Digits,
    Degree,
    States,
    Work,
    Memory,
    /// No flag raises this one.
    Irrational,
}

impl Limit {
    pub fn describe(self, limits: &Limits) -> String {
        let (what, flag, value) = match self {
            Limit::Bytes => ("file size", "bytes", limits.bytes),
            Limit::Nesting => ("nesting", "nesting", limits.nesting),
            Limit::Cells => ("cells", "cells", limits.cells),
            Limit::Digits => ("the digits of a number", "digits", limits.digits),
            Limit::Degree => ("the degree of a product", "degree", limits.degree),
            Limit::States => ("states", "states", limits.states),
            Limit::Work => ("work", "work", limits.work),
            Limit::Memory => ("memory", "memory", limits.memory),
            Limit::Irrational => return "a square root is irrational, and only formulas can hold that".into(),
        };
        format!("past the limit on {what} ({value}); raise it with --max-{flag}")
    }
}
