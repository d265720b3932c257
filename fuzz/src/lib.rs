//! What the fuzz targets share.

use mpl_check::Limits;

/// Limits so small that any input which is slow or large under them shows a cost that the checker does not count.
pub fn small_limits() -> Limits {
    let mut limits = Limits::default();
    (limits.nesting, limits.cells, limits.digits, limits.states, limits.work) = (48, 1 << 18, 200, 1 << 10, 1 << 21);
    limits
}
