//! The methods of the search by formulas. Each is one file here, and one line in the list below.

use crate::schedule::method::Method;

pub struct Listed {
    pub name: &'static str,
    pub method: &'static dyn Method,
    pub shares: usize,
}

macro_rules! methods {
    ($($file:ident::$method:ident, $shares:literal;)*) => {
        $(mod $file;)*
        pub const METHODS: &[Listed] =
            &[$(Listed { name: stringify!($file), method: &$file::$method, shares: $shares }),*];
    };
}

// In the order in which they are tried, each with its shares of work.
methods! {
    small_cases::SmallCases, 16;
    one_play::OnePlay, 8;
    all_plays::AllPlaysHold, 32;
    large_tree::LargeTree, 16;
    backward_induction::BackwardInduction, 20;
    whole_game::WholeGame, 32;
    merged_locations::MergedLocations, 8;
    extremes::Extremes, 16;
    short_horizons::ShortHorizons, 2;
    uniqueness::Uniqueness, 8;
    hints::Hints, 8;
    extrapolation::Extrapolation, 8;
    constant_moves::ConstantMoves, 4;
    learning::Learning, 10;
    ticks::Ticks, 8;
    horizons::Horizons, 1;
    unrolling::Unrolling, 2;
    self_generation::SelfGeneration, 12;
    squeezing::Squeezing, 32;
    contraction::Contraction, 10;
    narrowing::Narrowing, 4;
}
