//! Regular modalities, patterns and negation in `.hes` and in the builder.

use hflcheck::{Context, ErrorKind, Fixpoint, Options, Verdict};

use crate::errors::assert_refused;
use crate::stack::on_a_small_stack;
use crate::{holds, loaded, on_the_doorbell, reprinted};

#[test]
fn the_additions_mean_what_the_manual_says() {
    let cases = [
        (r"S = <put(7, red)>\true", true),
        (r"S = <put( _ ,red)>\true", true),
        (r"S = <put(_)>\true", false),
        (r#"S = <"put(7,red)">\true"#, false),
        (r"S = <\true* . open(_) | ring>\true", true),
        (r"S = [(!stop)*]<\true>\true", true),
        (r"S = ¬<stop>⊤ ⇒ ⊥", true),
        (r"S = \lnot Ends; Ends =_\mu [*]Ends", true),
        (r"S = Second \false \true; Second x (y : o) =_\mu y", true),
        (r"S = After <i>\true; After x = <(!i)+>(Same x); Same = \lambda x. x", true),
        (r"S = Unless \true; Unless x = <stop>\true \Rightarrow x", true),
    ];
    for (equations, expected) in cases {
        assert_eq!(holds(&on_the_doorbell(&format!("%HES {equations}"))), expected, "{equations}");
    }
}

#[test]
fn a_negation_that_breaks_monotonicity_is_pointed_at() {
    assert_refused(
        ErrorKind::IllKinded,
        &[
            (r"%HES S = T; T = ^\lnot S", "depends on itself"),
            (r"%HES S = F \true; F x = ^¬x", "`x`"),
            (r"%HES S = S ^\Rightarrow \false", "not monotone"),
        ],
    );
}

#[test]
fn a_choice_copies_nothing() {
    let size =
        |count| reprinted(format!(r"%HES S = {}\false", "[(a + b . c)+]".repeat(count))).len();
    assert!(size(200) < 250 * size(1));
}

#[test]
fn long_and_deep_formulas_need_little_stack() {
    const N: usize = 50_000;
    let (open, close) = ("(".repeat(N), ")".repeat(N));
    let formulas = [
        format!("<{}a>true", "a . ".repeat(N)),
        format!("<{}a>true", "b + ".repeat(N)),
        format!("<{open}a{}>true", ")*".repeat(N)),
        format!("{}true", "!!".repeat(N)),
        format!("{open}true{close}"),
        format!("{}true", "true => ".repeat(N)),
        format!("{}X", "nu X. [a]".repeat(N)),
        format!(r"%HES S = {}<{open}a . a{close}>\true", r"\lnot \lnot ".repeat(N)),
    ];
    on_a_small_stack(move || {
        for formula in formulas {
            let mut context = loaded(formula);
            context.load("%LTS p a -> p").unwrap();
            let options = Options::new().set_evidence(true).clone();
            let outcome = context.check(&options).unwrap();
            assert_eq!(outcome.verdict(), Ok(Verdict::Satisfied));
            outcome.explanation().unwrap().tree(10, &options).unwrap();
        }
        let error = Context::new().load(format!("<{}a>true", "!".repeat(N))).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::TooLarge);
    });
}

#[test]
fn a_term_that_is_shared_under_negations_is_expanded_twice_at_most() -> hflcheck::Result<()> {
    let mut context = loaded("%LTS p a -> p");
    let (paths, mut term) = (context.regular("a+")?, context.constant(true)?);
    for _ in 0..60 {
        let later = context.boxed_along(paths, term)?;
        term = context.implies(later, term)?;
    }
    let name = context.declare("S", None)?;
    context.define(name, Fixpoint::Least, term)?;
    assert!(holds(&context) && context.to_hes()?.len() < 20_000);
    Ok(())
}

#[test]
fn a_tag_on_a_derived_form_comes_back() -> hflcheck::Result<()> {
    let mut context = loaded("%LTS p a -> q. q b -> q");
    let (paths, truth) = (context.regular("a . b")?, context.constant(true)?);
    let possible = context.diamond_along(paths, truth)?;
    let never = context.negation(possible)?;
    context.set_tag(possible, 1)?;
    context.set_tag(never, 2)?;
    let name = context.declare("S", None)?;
    context.define(name, Fixpoint::Least, never)?;
    let options = Options::new().set_evidence(true).clone();
    let trace = context.check(&options)?.explanation()?.path(10, &options)?;
    let tags: Vec<i64> = trace.entries().iter().flat_map(|entry| entry.node().tags()).collect();
    assert_eq!(tags, [1, 2]);
    Ok(())
}
