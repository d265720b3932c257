//! What an MPL certificate says: the language, exact numbers and the CBOR types.
//!
//! To audit it, follow the reading order in `docs/soundness.md`.
//!
//! This crate is shared by `mpl-check` and `mpl-prove` and is released in step with them. Only [`Limits`] is a
//! stable interface; the hidden modules may change in any release.

#![forbid(unsafe_code)]
#![deny(clippy::float_arithmetic)]

#[doc(hidden)]
pub mod budget;
#[doc(hidden)]
pub mod certificate;
mod finals;
#[doc(hidden)]
pub mod formulas;
#[doc(hidden)]
pub mod limits;
#[doc(hidden)]
pub mod number;
#[doc(hidden)]
pub mod packing;
#[doc(hidden)]
pub mod program;
#[doc(hidden)]
pub mod strategies;
#[doc(hidden)]
pub mod syntax;
#[doc(hidden)]
pub mod text;

pub use limits::Limits;
