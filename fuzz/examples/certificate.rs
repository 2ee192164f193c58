//! The certificate reader: no text proves a wrong verdict of the examples or of their near copies.

#![no_main]

use std::sync::LazyLock;

use hflcheck::{Context, Options, Verdict};
use hflcheck_fuzz::proved;

/// Each example, and a change that gives it the other verdict.
const EXAMPLES: [(&str, &str, &str); 4] = [
    (include_str!("../../examples/anbnc.hes"), "two b -> three", "two b -> two"),
    (include_str!("../../examples/endless_chunks.hes"), r"S =_\nu", r"S =_\mu"),
    (include_str!("../../examples/fairness.hes"), "drop -> idle", "drop -> busy"),
    (include_str!("../seeds/forms.hes"), r"Loop : o =_\nu", r"Loop : o =_\mu"),
];

static PROBLEMS: LazyLock<Vec<(Context, Verdict)>> = LazyLock::new(|| {
    let pairs = EXAMPLES.map(|(text, from, to)| [decided(text), decided(&text.replace(from, to))]);
    assert!(pairs.iter().all(|[(_, one), (_, other)]| one != other));
    pairs.into_iter().flatten().collect()
});

fn decided(text: &str) -> (Context, Verdict) {
    let mut context = Context::new();
    context.load(text).unwrap();
    let verdict = context.check(&Options::new()).unwrap().verdict().unwrap();
    (context, verdict)
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for (context, verdict) in PROBLEMS.iter() {
        assert!(proved(context, bytes).is_none_or(|proved| proved == *verdict));
    }
});
