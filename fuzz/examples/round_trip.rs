//! Print, then parse: the text prints as itself, and accepts the certificate of the original.

#![no_main]

use hflcheck::{Context, ErrorKind};
use hflcheck_fuzz::{assert_proves, decide, loaded, within_limits};

fn run(bytes: &[u8]) -> Option<()> {
    let context = loaded(bytes)?;
    let text = match context.to_hes() {
        // A formula with data needs a system.
        Err(error) if error.kind() == ErrorKind::Incomplete => return None,
        result => within_limits(result)?,
    };
    let mut reread = Context::new();
    reread.load(&text).unwrap_or_else(|error| panic!("{error}\n{text}"));
    assert_eq!(reread.to_hes().unwrap(), text);
    assert_proves(&decide(&context)?.1, &reread)
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    run(bytes);
});
