//! The `.aut` reader, adding to a context that already has states and a property.

#![no_main]

use hflcheck_fuzz::{assert_proves, decide, load, loaded};

fn run(bytes: &[u8]) -> Option<()> {
    let mut context = loaded(br"%HES S = <*>\true \land [!a]S %LTS 1 a -> x")?;
    load(&mut context, bytes)?;
    assert_proves(&decide(&context)?.1, &context)
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    run(bytes);
});
