//! The whole checker, from the bytes of a certificate to the printed report.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut options = mpl_check::Options::default();
    (options.limits, options.jobs) = (mpl_fuzz::small_limits(), 1);
    let text = match mpl_check::check(bytes, &options) {
        Ok(report) => format!("{report}{}", report.to_json()),
        Err(rejection) => rejection.to_string(),
    };
    assert!(!text.contains(|character: char| character.is_control() && !matches!(character, '\n' | '\t')));
});
