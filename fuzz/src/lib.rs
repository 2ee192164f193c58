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
    let printed = |context: &Context| context.to_hes().map_err(|error| error.to_string());
    let before = printed(context);
    let Err(error) = context.load_within(bytes, &options()) else { return Some(()) };
    assert_presentable(&error);
    assert!(error.line().is_some() || is_limit(&error), "{error}");
    assert_eq!(printed(context), before);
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

/// The value of a call that may fail only at a limit, or for data that do not fit or have no value.
pub fn within_limits<T>(result: Result<T, Error>) -> Option<T> {
    use ErrorKind::{IllKinded, Syntax, Undefined, Unsupported};
    let is_about_data = |error: &Error| {
        let is_found_late = matches!(error.kind(), IllKinded | Syntax | Undefined | Unsupported);
        (is_found_late || error.kind() == ErrorKind::DefinedTwice) && error.line().is_some()
    };
    let result = result.inspect_err(assert_presentable);
    result.inspect_err(|error| assert!(is_limit(error) || is_about_data(error), "{error}")).ok()
}

/// Loads each text, and asks for all that a property can give on a system with all sorts of label.
pub fn exercise<'a>(texts: impl IntoIterator<Item = &'a [u8]>) -> Option<()> {
    const SYSTEM: &str = r#"%LTS
    0 "put(1, red)" -> 1.  1 "put(2, f(green))" -> 2.  2 "b|a(1)" -> 0.  1 i -> 0.  0 a -> 3.  2 tau -> 2.
    3 "all([1, 2], {3}) @ 1" -> 0.  3 "GET !-1 !TRUE" -> 3."#;
    let mut context = Context::new();
    context.load(SYSTEM).unwrap();
    context.set_internal_actions(["i"]);
    let texts: Vec<&[u8]> = texts.into_iter().collect();
    texts.iter().try_for_each(|text| load(&mut context, text))?;
    within_limits(context.warnings(&options()))?;
    let (verdict, outcome) = decide(&context)?;
    within_limits(outcome.explanation().unwrap().tree(20, &options()))?.to_string();
    assert_proves(&outcome, &context)?;

    let mut written = Context::new();
    if let Err(error) = written.load(within_limits(context.to_hes())?) {
        assert_eq!(error.kind(), ErrorKind::TooLarge, "{error}");
        return None;
    }
    assert_eq!(decide(&written)?.0, verdict);
    // A name that a model uses but does not declare has no value, yet in `%DATA` it is a constructor. The
    // instances of the two can then differ.
    if texts.len() > 1 { Some(()) } else { assert_proves(&outcome, &written) }
}

fn is_limit(error: &Error) -> bool {
    matches!(error.kind(), ErrorKind::Stopped(_) | ErrorKind::TooLarge)
}

fn assert_presentable(error: &Error) {
    let report = error.to_string();
    let is_safe = !report.contains(|character: char| character.is_control() && character != '\n');
    assert!(is_safe && report.lines().count() <= 5, "{report:?}");
}
