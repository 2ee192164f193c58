//! Large evidence on a small stack, and evidence that is cancelled at any point.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use hflcheck::{
    CancelHandle, Context, Engine, ErrorKind, Fixpoint, Options, Result, StopReason, Verdict,
};

use crate::format::{CHUNKS, LIFTED};
use crate::stack::on_a_small_stack;
use crate::{check, load};

const SIZE: usize = 200_000;

fn joined(count: usize, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect()
}

/// A ladder in which every rung has a priority of its own. Each `μ` can only climb to the `ν`
/// above it, so taking off one priority at a time would need as many rounds as there are rungs.
#[test]
fn the_parity_condition_is_quick_with_200_000_priorities() {
    on_a_small_stack(|| {
        let callees = |at: usize| match at % 2 {
            0 => [at + 1, (at + 2).min(SIZE - 2), at.saturating_sub(2)],
            _ => [at - 1; 3],
        };
        let equations = joined(SIZE, |at| {
            let ([a, b, c], fixpoint) = (callees(at), ["nu", "mu"][at % 2]);
            format!("X{at} =_\\{fixpoint} X{a} \\land X{b} \\land X{c};\n")
        });
        let context = load(&format!("%HES {equations} %LTS initial state: q"));
        let bindings = joined(SIZE, |at| {
            let [a, b, c] = callees(at).map(|callee| callee + 1);
            format!("{}. X{at} : q by {a} {b} {c};\n", at + 1)
        });
        let certificate = format!("hflcheck certificate 1; satisfied; {bindings}");
        assert_eq!(context.verify(&certificate, &Options::new()).unwrap(), Verdict::Satisfied);

        let forged = certificate.replace("X77777 : q by", "X77777 : q by 77779");
        let forged = forged.replace("X77778 : q by", "X77778 : q by 77778");
        let error = context.verify(forged, &Options::new()).unwrap_err();
        assert!(error.message().starts_with("binding 77778 of `X77777`"), "{error}");
    });
}

#[test]
fn long_and_wide_problems_have_evidence() {
    let system = "%LTS q a -> q.";
    let star = joined(SIZE, |at| format!("hub a -> {at}.\n"));
    let calls = joined(SIZE, |at| format!("F{at} =_\\mu \\lambda x. F{} (<a>x);\n", at + 1));
    let parameters = joined(2000, |at| format!("\\lambda x{at}. "));
    let problems = [
        format!(r"%HES S =_\mu [a]S; %LTS {star}"),
        format!(r"%HES S = {}\true; {system}", "<a>".repeat(SIZE)),
        format!(r"%HES S = {}\true; {system}", r"<a>S \land ".repeat(SIZE)),
        format!(r"%HES S = F0 \true; {calls} F{SIZE} = \lambda x. x; {system}"),
        format!(r"%HES S = F {}; F = {parameters} x0 \land x1999; {system}", "S ".repeat(2000)),
    ];
    on_a_small_stack(move || {
        for problem in problems {
            let (context, options) = (load(&problem), Options::new());
            let outcome = check(&context, Engine::Auto);
            let certificate = outcome.certificate(&options).unwrap();
            assert_eq!(context.verify(certificate, &options).unwrap(), Verdict::Satisfied);
            let trace = outcome.explanation().unwrap().tree(5 * SIZE, &options).unwrap();
            assert!(!trace.is_cut());
            assert!(trace.to_string().len() < 150 * trace.entries().len());
            assert!(trace.to_dot().len() < 100_000);
        }
    });
}

/// A ring of `size` elements, each with a list of the next. `last` is what the last list may end with.
fn ring_of_elements(size: usize, element: &str, last: &str) -> String {
    let others = |at: usize| ((at + 1) % size, (at * at + 7) % size);
    let rules = joined(size, |at| {
        let (next, far) = others(at);
        format!("G{at} -> Wrap {} G{next} G{far}.\n", element.replace('#', &at.to_string()))
    });
    let transitions = joined(size, |at| {
        let ((next, far), end) = (others(at), if at + 1 == size { last } else { "nil" });
        format!(
            "q{at} e{at} -> l{next} q{far}. l{at} br -> l{at} l{at}. l{at} cons -> q{at} l{at}. \
             l{at} {end} -> .\n"
        )
    });
    format!(
        "%BEGING S -> G0. List x -> br nil (cons x (List x)). Wrap t x y -> t (List x) y. \
         Same t x y -> t x y. {rules} %ENDG %BEGINA {transitions} %ENDA"
    )
}

/// If the ring is rejected, all its elements have one value. Each is needed at one state only.
#[test]
fn many_operands_with_one_value_have_a_certificate_of_linear_size() {
    const ELEMENTS: usize = 300;
    for (last, verdict) in [("nil", Verdict::Satisfied), ("other", Verdict::Unsatisfied)] {
        for element in ["e#", "(Same e#)"] {
            let (context, options) =
                (load(&ring_of_elements(ELEMENTS, element, last)), Options::new());
            let certificate = check(&context, Engine::Evaluation).certificate(&options).unwrap();
            assert!(certificate.len() < 600 * ELEMENTS, "{element} {last}: {}", certificate.len());
            assert_eq!(context.verify(certificate, &options).unwrap(), verdict);
        }
    }
}

#[test]
fn a_term_that_is_shared_2_to_the_60_times_has_small_evidence() -> Result<()> {
    let (mut context, options) = (load("%LTS q a -> q."), Options::new());
    let (action, property) = (context.action("a")?, context.declare("S", None)?);
    let mut term = context.var(property)?;
    for _ in 0..60 {
        let later = context.diamond(action, term)?;
        term = context.and(term, later)?;
    }
    context.define(property, Fixpoint::Greatest, term)?;
    let outcome = check(&context, Engine::Auto);
    assert_eq!(context.verify(outcome.certificate(&options)?, &options)?, Verdict::Satisfied);
    let trace = outcome.explanation()?.tree(1000, &options)?;
    assert!(!trace.is_cut() && !trace.to_string().contains("Shared"));
    Ok(())
}

/// Runs `work` with cancellation at the first poll, then the second, until it finishes.
fn after_every_cancellation<T>(mut work: impl FnMut(&Options) -> Result<T>) -> T {
    for polls in 0.. {
        let (mut options, seen) = (Options::new(), AtomicUsize::new(0));
        options.set_progress(Duration::ZERO, move |_| match seen.fetch_add(1, Ordering::Relaxed) {
            earlier if earlier < polls => ControlFlow::Continue(()),
            _ => ControlFlow::Break(()),
        });
        match work(&options) {
            Ok(result) if polls > 5 => return result,
            Ok(_) => panic!("the work polls only {polls} times"),
            Err(error) => assert_eq!(error.kind(), ErrorKind::Stopped(StopReason::Cancelled)),
        }
    }
    unreachable!("the work ends")
}

#[test]
fn cancelling_at_any_poll_loses_nothing() {
    for (problem, _) in [CHUNKS, LIFTED] {
        let context = load(problem);
        let outcome = check(&context, Engine::Saturation);
        let certificate = after_every_cancellation(|options| outcome.certificate(options));
        let verdict = after_every_cancellation(|options| context.verify(&certificate, options));
        assert_eq!(Ok(verdict), outcome.verdict());

        let whole = outcome.explanation().unwrap().tree(50, &Options::new()).unwrap().to_string();
        after_every_cancellation(|options| {
            let mut explanation = outcome.explanation()?;
            let first = explanation.tree(50, options);
            assert_eq!(explanation.tree(50, &Options::new())?.to_string(), whole);
            first
        });
    }
}

/// Nested saturation makes its strategy during the check, so a stop can come after the verdict.
#[test]
fn a_stop_after_the_verdict_takes_away_neither_it_nor_its_evidence() {
    let mut context = Context::new();
    context.load(r"%HES X = Y; Y =_\mu <a>X \lor <b>Y; %LTS p b -> q. q a -> p.").unwrap();
    let mut late_stops = 0;
    for polls in 0.. {
        let (mut options, seen, handle) =
            (Options::new(), AtomicUsize::new(0), CancelHandle::new());
        let stopper = handle.clone();
        options.set_engine(Engine::Saturation).set_evidence(true);
        options.set_cancel_handle(Some(handle.clone())).set_progress(Duration::ZERO, move |_| {
            if seen.fetch_add(1, Ordering::Relaxed) == polls {
                stopper.cancel();
            }
            ControlFlow::Continue(())
        });
        let outcome = context.check(&options).unwrap();
        if !handle.is_cancelled() {
            break;
        } else if outcome.verdict().is_ok() {
            let certificate = outcome.certificate(&Options::new()).unwrap();
            assert_eq!(context.verify(certificate, &Options::new()).unwrap(), Verdict::Satisfied);
            late_stops += 1;
        }
    }
    assert!(late_stops > 0);
}
