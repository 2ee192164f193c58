//! The readers of `.mcf` and of the regular modalities of `.hes`.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    hflcheck_fuzz::exercise([bytes]);
});
