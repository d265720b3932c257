//! For each check of the checker, a certificate that only this check rejects.

use mpl_check::failure::Condition;

/// `name: Condition at "place" = forgery;` is a test that the forgery is rejected there, for breaking that condition.
macro_rules! forgeries {
    ($($name:ident: $condition:ident at $place:literal = $forgery:expr;)*) => {
        pub const FORGED: &[mpl_check::failure::Condition] = &[$(mpl_check::failure::Condition::$condition),*];
        $(
            #[test]
            fn $name() {
                $forgery.assert_rejected($place, mpl_check::failure::Condition::$condition.message());
            }
        )*
    };
}

mod axioms;
mod bounds;
mod cases;
mod derivations;
mod existence;
mod format1;
mod kernel;
mod obligations;
mod packing;
mod random;
mod rows;
mod strategies;
mod totals;
mod upper;
mod verdicts;

#[test]
fn every_condition_has_a_forgery() {
    let forged = [
        axioms::FORGED,
        bounds::FORGED,
        cases::FORGED,
        derivations::FORGED,
        kernel::FORGED,
        obligations::FORGED,
        packing::FORGED,
        rows::FORGED,
        strategies::FORGED,
        totals::FORGED,
        upper::FORGED,
        verdicts::FORGED,
    ];
    let missing: Vec<_> = Condition::ALL.iter().filter(|condition| !forged.concat().contains(condition)).collect();
    assert!(missing.is_empty(), "nothing forges {missing:?}");
}
