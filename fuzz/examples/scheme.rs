//! The readers of the three scheme formats, the translation, and counterexamples.

#![no_main]

use hflcheck_fuzz::{assert_proves, decide, loaded, options, within_limits};

fn run(bytes: &[u8]) -> Option<()> {
    let context = loaded(bytes)?;
    let (_, outcome) = decide(&context)?;
    assert_proves(&outcome, &context)?;
    let counterexample = within_limits(outcome.counterexample(50, &options()))??;
    assert!(!counterexample.to_string().contains(char::is_control));
    Some(())
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    run(bytes);
});
