//! Run with `cargo test -p mpl-check --no-default-features`.

#![cfg(not(feature = "format1"))]

fn check(name: &str) -> Result<mpl_check::Report, mpl_check::Rejection> {
    let bytes = std::fs::read(format!("{}/../tests/frozen/{name}.cbor", env!("CARGO_MANIFEST_DIR"))).unwrap();
    mpl_check::check(&bytes, &Default::default())
}

#[test]
fn format_1_is_refused_with_a_pointer_to_upgrade() {
    for name in ["v1/finite_ties", "v1/formulas_loop"] {
        let rejection = check(name).unwrap_err();
        assert!(!rejection.at_limit && rejection.message.contains("mpl-prove upgrade"), "{rejection}");
    }
    assert_eq!(check("v2/faults/only_pure").unwrap().format, 2);
}
