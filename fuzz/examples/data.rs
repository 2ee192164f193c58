//! The reader of data, and what is computed from it. A `~` ends a model, which the property follows.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    hflcheck_fuzz::exercise(bytes.splitn(2, |&byte| byte == b'~'));
});
