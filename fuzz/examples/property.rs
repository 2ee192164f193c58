//! The readers of `.mcf` and of the regular modalities of `.hes`, on a system with all sorts of label.

#![no_main]

use hflcheck::{Context, ErrorKind};
use hflcheck_fuzz::{assert_proves, decide, load, options, within_limits};

const SYSTEM: &str = r#"%LTS
0 "put(1, red)" -> 1.  1 "put(2, f(green))" -> 2.  2 "b|a(1)" -> 0.  1 i -> 0.  0 a -> 3.  2 tau -> 2.
"#;

fn run(bytes: &[u8]) -> Option<()> {
    let mut context = Context::new();
    context.load(SYSTEM).unwrap();
    context.set_internal_actions(["i"]);
    load(&mut context, bytes)?;
    within_limits(context.warnings(&options()))?;
    let (_, outcome) = decide(&context)?;
    within_limits(outcome.explanation().unwrap().tree(20, &options()))?;
    assert_proves(&outcome, &context)?;

    let mut written = Context::new();
    if let Err(error) = written.load(within_limits(context.to_hes())?) {
        assert_eq!(error.kind(), ErrorKind::TooLarge, "{error}");
        return None;
    }
    assert_proves(&outcome, &written)
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    run(bytes);
});
