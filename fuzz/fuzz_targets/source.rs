//! The parser, with the evaluation of constants. A NUL byte in the text starts a setting, such as `N=2`.

#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (source, settings) = text.split_once('\0').unwrap_or((text, ""));
    let setting = |text: &str| text.split_once('=').map(|(name, value)| (name.to_owned(), value.to_owned()));
    let settings: Vec<_> = settings.split('\0').filter_map(setting).collect();
    match mpl_check::parse(source, &settings, &mpl_fuzz::small_limits()) {
        Ok(program) => assert_eq!(program.preferences.len(), program.agents),
        Err(rejection) => assert!(!rejection.message.contains(['\n', '\r', '\u{1b}'])),
    }
});
