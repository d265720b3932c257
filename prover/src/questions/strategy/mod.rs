//! `solve --strategy`: one whole equilibrium, as rules that read the parameters and the state.

pub mod answer;
mod by_formulas;
mod by_tables;
mod rules;
