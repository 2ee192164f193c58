//! What the fuzz targets ask of every input.

use std::time::Duration;

use hflcheck::{Context, Error, ErrorKind, Options, Outcome, Verdict};

/// Limits that keep one run short.
pub fn options() -> Options {
    let mut options = Options::new();
    options.set_time_limit(Some(Duration::from_millis(50))).set_memory_limit(Some(16 << 20));
    options
}

/// Adds `bytes` to `context`. A refusal must name a place, and change nothing.
pub fn load(context: &mut Context, bytes: &[u8]) -> Option<()> {
    let before = context.to_hes().unwrap();
    let Err(error) = context.load_within(bytes, &options()) else { return Some(()) };
    assert_presentable(&error);
    assert!(error.line().is_some() || is_limit(&error), "{error}");
    assert_eq!(context.to_hes().unwrap(), before);
    None
}

/// A new context with `bytes`, if they load.
pub fn loaded(bytes: &[u8]) -> Option<Context> {
    let mut context = Context::new();
    load(&mut context, bytes).map(|()| context)
}

/// The verdict and the outcome that holds its evidence, if they come within the limits.
pub fn decide(context: &Context) -> Option<(Verdict, Outcome)> {
    let outcome = match context.check(options().set_evidence(true)) {
        Err(error) if error.kind() == ErrorKind::Incomplete => return None,
        result => within_limits(result)?,
    };
    Some((outcome.verdict().ok()?, outcome))
}

/// Asserts that the certificate of `outcome` proves its verdict of `context`.
pub fn assert_proves(outcome: &Outcome, context: &Context) -> Option<()> {
    let certificate = within_limits(outcome.certificate(&options()))?;
    assert_eq!(Ok(within_limits(context.verify(certificate, &options()))?), outcome.verdict());
    Some(())
}

/// What `certificate` proves, if anything. A rejection must be presentable.
pub fn proved(context: &Context, certificate: &[u8]) -> Option<Verdict> {
    context.verify(certificate, &options()).inspect_err(assert_presentable).ok()
}

/// The value of a call that may fail only at a limit.
pub fn within_limits<T>(result: Result<T, Error>) -> Option<T> {
    result.inspect_err(|error| assert!(is_limit(error), "{error}")).ok()
}

fn is_limit(error: &Error) -> bool {
    matches!(error.kind(), ErrorKind::Stopped(_) | ErrorKind::TooLarge)
}

fn assert_presentable(error: &Error) {
    let report = error.to_string();
    let is_safe = !report.contains(|character: char| character.is_control() && character != '\n');
    assert!(is_safe && report.lines().count() <= 5, "{report:?}");
}
