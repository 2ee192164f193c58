//! What the library really allocates beside what it counts, and how often it looks at its limits.

#![allow(missing_docs, reason = "`large` is public only because this binary uses a part of it")]

mod allocator;
#[path = "../support/large.rs"]
pub mod large;

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use hflcheck::{Context, Engine, Options, Verdict};

use self::large::{chain_scheme, counter, ladder, product};

/// What may go uncounted in any call.
const SLACK: isize = 1 << 20;

/// About a millisecond of work.
const LONGEST_GAP: u64 = 1 << 18;

const STATES: usize = 100_000;

#[derive(Debug, Default)]
struct Polls {
    steps: u64,
    longest_gap: u64,
    most_counted: isize,
}

/// Runs one call, and compares its own figures with the allocator's. `base` is what was held before
/// any of the objects that the call works on.
fn watched<T>(
    what: &str,
    base: isize,
    engine: Engine,
    call: impl FnOnce(&Options) -> hflcheck::Result<T>,
) -> T {
    let polls = Arc::new(Mutex::new(Polls::default()));
    let (seen, mut options) = (Arc::clone(&polls), Options::new());
    options.set_engine(engine).set_evidence(true);
    options.set_progress(Duration::from_nanos(1), move |now| {
        let polls = &mut *seen.lock().unwrap();
        polls.longest_gap = polls.longest_gap.max(now.steps() - polls.steps);
        polls.most_counted = polls.most_counted.max(now.memory() as isize);
        polls.steps = now.steps();
        ControlFlow::Continue(())
    });
    allocator::take_peak();
    let result = call(&options).unwrap();
    let (peak, polls) = (allocator::take_peak() - base, polls.lock().unwrap());
    let figures = format!("{what} with {engine:?}: a peak of {peak} bytes, and {polls:?}");
    println!("{figures}");
    assert!(peak <= polls.most_counted * 3 / 2 + SLACK, "too little is counted in {figures}");
    assert!(polls.most_counted <= 5 * peak + SLACK, "too much is counted in {figures}");
    assert!(polls.longest_gap <= LONGEST_GAP, "a long gap in {figures}");
    result
}

/// Takes a problem through every phase, with each of the engines.
fn assert_accounted(texts: &[&str], engines: &[Engine]) {
    for &engine in engines {
        let (base, mut context) = (allocator::held(), Context::new());
        for text in texts {
            watched("reading", base, engine, |options| context.load_within(text, options));
        }
        let of_context = allocator::held() - base;
        let outcome = watched("checking", base, engine, |options| context.check(options));
        // The evidence is worked out from the outcome alone, and verified from the context alone.
        let of_outcome = allocator::held() - base - of_context;
        let base = || allocator::held() - of_outcome;
        let certificate =
            watched("certifying", base(), engine, |options| outcome.certificate(options));
        watched("explaining", base(), engine, |options| {
            outcome.explanation()?.tree(20_000, options)
        });
        match (texts[0].starts_with("%BEGING"), outcome.verdict().unwrap()) {
            (false, _) => {}
            (true, Verdict::Satisfied) => {
                _ = watched("typing", allocator::held(), engine, |options| outcome.types(options))
            }
            (true, Verdict::Unsatisfied) => {
                watched("refuting", base(), engine, |options| {
                    outcome.counterexample(20_000, options)
                });
                watched("making rules", base(), engine, |options| {
                    outcome.counterexample_rules(options)
                });
            }
        }
        let base = allocator::held() - of_context;
        watched("verifying", base, engine, |options| context.verify(&certificate, options));
    }
}

const ALL: [Engine; 3] = [Engine::Auto, Engine::Evaluation, Engine::Saturation];

#[test]
fn a_large_system_at_order_0() {
    let system = ladder(STATES);
    assert_accounted(&["[true*]<true*.b>true", &system], &ALL[..2]);
    assert_accounted(&["nu X. mu Y. [c]X && [!c]Y", &system], &ALL[..1]);
}

#[test]
fn a_large_system_at_order_1() {
    let property = r"%HES S = F <b>\true; F k =_\mu k \lor <a>(F k)";
    assert_accounted(&[property, &ladder(STATES)], &ALL[1..2]);
    assert_accounted(&[property, &ladder(2000)], &ALL[2..]);
}

#[test]
fn many_equations() {
    assert_accounted(&[&product(4, 30_000)], &ALL[..2]);
    assert_accounted(&[&product(4, 10_000)], &ALL[2..]);
}

#[test]
fn many_calls() {
    assert_accounted(&[&counter(13)], &ALL[1..2]);
    assert_accounted(&[&counter(9)], &ALL[2..]);
}

#[test]
fn a_long_scheme() {
    for last in ["c", "fail"] {
        assert_accounted(&[&chain_scheme(30_000, last)], &ALL[1..]);
    }
}

#[test]
fn a_load_that_fails_gives_its_memory_back() {
    let equations: String =
        (0..20_000).map(|n| format!("F{n} x = <a{n}*>x \\land F{} x;", n + 1)).collect();
    let texts = [
        format!("%HES {equations}"),
        ladder(50_000) + "(",
        format!("%LTS q a -> q. %HES {equations}?"),
    ];
    let (base, mut context) = (allocator::held(), Context::new());
    context.load(r"%HES S = <a>\true").unwrap();
    for text in texts.iter().cycle().take(30) {
        context.load(text).unwrap_err();
        assert!(allocator::held() - base < 1 << 16, "{} bytes are left", allocator::held() - base);
    }
    context.load(ladder(2)).unwrap();
    assert!(context.check(&Options::new()).unwrap().verdict().is_ok());
}
