//! Deep and long problems are read, decided, printed and freed on a small stack.
//!
//! At this size quadratic work takes hours, so the generous time limit tells it from linear work.

use std::time::Duration;

use hflcheck::{Context, Engine, ErrorKind, Fixpoint, Options, Result, Verdict};

use crate::stack::on_a_small_stack;
use crate::{assert_error, loaded, refusal};

const N: usize = 200_000;
const SYSTEM: &str = "%LTS p a -> q. q a -> p. p even -> p";

fn numbered(count: usize, piece: impl Fn(usize) -> String) -> String {
    (0..count).map(piece).collect()
}

/// Every engine finds the problem satisfied, and a certificate shows the same of its printed text.
fn assert_satisfied(context: &Context) {
    let mut options = Options::new();
    options.set_time_limit(Some(Duration::from_secs(300)));
    for engine in [Engine::Saturation, Engine::Evaluation] {
        let outcome = context.check(options.set_engine(engine)).unwrap();
        assert_eq!(outcome.verdict(), Ok(Verdict::Satisfied), "{engine:?}");
    }
    let outcome = context.check(options.set_engine(Engine::Auto).set_evidence(true)).unwrap();
    let (certificate, text) = (outcome.certificate(&options).unwrap(), context.to_hes().unwrap());
    assert_eq!(loaded(text).verify(certificate, &options).unwrap(), Verdict::Satisfied);
    assert!(!outcome.explanation().unwrap().tree(100, &options).unwrap().entries().is_empty());
}

fn assert_text_satisfied(equations: String) {
    on_a_small_stack(move || assert_satisfied(&loaded(format!("%HES {equations} {SYSTEM}"))));
}

#[test]
fn nested_modalities() {
    assert_text_satisfied(format!(r"S = {}<even>\true", "<a>[a]".repeat(N / 2)));
}

#[test]
fn nested_parentheses() {
    let (open, close) = ("(".repeat(N), ")".repeat(N));
    assert_text_satisfied(format!(r"S : {open}o{close} = {open}\true{close}"));
}

#[test]
fn nested_arguments() {
    let (open, close) = ("F (".repeat(N), ")".repeat(N));
    assert_text_satisfied(format!(r"S = {open}<even>\true{close}; F = \lambda x. <a>x"));
}

#[test]
fn many_arguments() {
    let parameters = numbered(N, |n| format!(r"\lambda x{n}. "));
    let arguments = r"\false ".repeat(N - 1);
    assert_text_satisfied(format!(r"S = F {arguments} \true; F = {parameters} x{}", N - 1));
}

#[test]
fn nested_binders() {
    assert_text_satisfied(format!(r"S = {}X", r"\nu X. <a>".repeat(N)));
}

#[test]
fn nested_alternating_connectives() {
    let (open, close) = (r"\false \lor (\true \land (".repeat(N / 2), ")".repeat(N));
    assert_text_satisfied(format!(r"S = {open}<even>\true{close}"));
}

#[test]
fn a_long_conjunction() {
    assert_text_satisfied(format!(r"S = {}\true", r"<a><a>S \land ".repeat(N)));
}

#[test]
fn a_long_call_chain() {
    let chain = numbered(N, |n| format!(r"F{n} = \lambda x. <a>(F{} x);", n + 1));
    assert_text_satisfied(format!(r"S = F0 (<even>\true); {chain} F{N} = \lambda x. x"));
}

#[test]
fn nested_comments() {
    assert_text_satisfied(format!(r"S = {}{}\true", "/*".repeat(N), " */".repeat(N)));
}

#[test]
fn a_term_shared_two_to_the_sixty_times() -> Result<()> {
    on_a_small_stack(|| {
        let mut context = loaded(SYSTEM);
        let (action, variable) = (context.action("a")?, context.variable("X", None)?);
        let mut term = context.var(variable)?;
        for _ in 0..60 {
            let (left, right) = (context.diamond(action, term)?, context.boxed(action, term)?);
            term = context.and(left, right)?;
        }
        let (name, body) = (context.declare("S", None)?, context.nu(variable, term)?);
        context.define(name, Fixpoint::Greatest, body)?;
        assert!(context.to_hes()?.len() < 10_000);
        assert_satisfied(&context);
        Ok(())
    })
}

#[test]
fn binders_that_all_capture_are_renamed() -> Result<()> {
    on_a_small_stack(|| {
        let mut context = Context::new();
        let name = context.declare("X", None)?;
        let mention = context.var(name)?;
        let mut body = (0..N).try_fold(mention, |term, _| context.or(term, mention))?;
        for _ in 0..N {
            let variable = context.variable("X", None)?;
            body = context.mu(variable, body)?;
        }
        context.define(name, Fixpoint::Greatest, body)?;
        assert_eq!(loaded(context.to_hes()?).to_hes()?.matches(r"\mu X#").count(), N);
        Ok(())
    })
}

#[test]
fn kinds_that_double_are_refused_by_the_name_of_the_limit() {
    on_a_small_stack(|| {
        let doubling = numbered(80, |n| format!("F{} = \\lambda f. f F{n} F{n};\n", n + 1));
        let error = refusal(format!("%HES S = S; F0 = S;\n{doubling}"));
        assert_error(&error, 18, 1, "the order of the kind of `F17` is past the limit of 32");
        assert_eq!(error.kind(), ErrorKind::TooLarge);
    });
}

#[test]
fn the_limit_on_orders_holds_for_a_bound_variable() {
    let raised = |times| format!(r"{}S{}", r"(\lambda f. f ".repeat(times), ")".repeat(times));
    let problem = |times| format!("%HES S =\n(\\lambda x. S) {} {SYSTEM}", raised(times));
    assert!(crate::holds(&loaded(problem(15))));
    assert_error(&refusal(problem(17)), 2, 10, "the order of the kind of `x`");
}

#[test]
fn kinds_that_double_through_the_api_are_refused_by_the_check() -> Result<()> {
    let mut context = loaded(SYSTEM);
    let truth = context.constant(true)?;
    let mut term = truth;
    for _ in 0..80 {
        let variable = context.variable("f", None)?;
        let head = context.var(variable)?;
        let body = [term; 2].into_iter().try_fold(head, |head, part| context.apply(head, part))?;
        term = context.lambda(variable, body)?;
    }
    let (property, unused) = (context.declare("S", None)?, context.declare("F", None)?);
    context.define(property, Fixpoint::Greatest, truth)?;
    context.define(unused, Fixpoint::Greatest, term)?;
    for error in [context.check(&Options::new()).unwrap_err(), context.to_hes().unwrap_err()] {
        assert_eq!((error.kind(), error.line()), (ErrorKind::TooLarge, None));
        assert!(error.message().contains("order") && error.message().contains("32"), "{error}");
    }
    Ok(())
}

#[test]
fn a_written_kind_past_a_limit_is_refused() {
    on_a_small_stack(|| {
        let deep = format!("{}o{}", "(".repeat(N), " -> o)".repeat(N));
        for (kind, limit) in [(deep, "32"), ("o -> ".repeat((1 << 20) + 1) + "o", "1048576")] {
            let error = refusal(format!("%HES S = S; F : {kind} = F"));
            assert_error(&error, 1, 17, limit);
            assert_eq!(error.kind(), ErrorKind::TooLarge);
        }
    });
}

#[test]
fn a_cyclic_kind_after_many_large_ones_is_found() {
    on_a_small_stack(|| {
        let count = N / 4;
        let growing = numbered(count, |n| format!("F{} = \\lambda f. f F{n};\n", n + 1));
        let error = refusal(format!("%HES S = S; F0 = S;\n{growing}G = \\lambda x. x x"));
        assert_error(&error, count + 2, 16, "contain itself");
    });
}
