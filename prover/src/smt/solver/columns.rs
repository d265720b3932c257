//! What the columns of the simplex stand for.

use crate::smt::terms::Id;
use mpl_cert_format::number::Rational;

/// What a column of the simplex stands for.
#[derive(Clone)]
pub struct Sum {
    pub parts: Vec<(Id, Rational)>,
    pub integer: bool,
    /// The variables of the atoms that bound it.
    pub atoms: Vec<u32>,
}
