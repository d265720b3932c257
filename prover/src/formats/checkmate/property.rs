//! What CheckMate may be asked of an honest history.

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Property {
    /// It is the play of a subgame-perfect equilibrium
    Practicality,
    /// A player who follows it gets at least 0, whatever the others do
    WeakImmunity,
    /// The same, for the real part of the utility alone
    WeakerImmunity,
    /// No group, short of everyone, can raise the sum of its utilities
    CollusionResilience,
}
