//! The `.hes` reader and the decoder, and then all that is done with a problem that loads.

#![no_main]

use hflcheck_fuzz::{assert_proves, decide, loaded, options, within_limits};

fn run(bytes: &[u8]) -> Option<()> {
    let context = loaded(bytes)?;
    let (_, outcome) = decide(&context)?;
    within_limits(outcome.explanation().unwrap().tree(20, &options()))?.to_dot();
    assert_proves(&outcome, &context)
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    run(bytes);
});
