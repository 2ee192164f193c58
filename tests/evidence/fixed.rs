//! Fixed arguments: a library of operators costs what the property costs when it is written out.

use hflcheck::{Engine, ErrorKind, Options, Verdict};

use crate::functions::require_linear_growth;
use crate::{check, load};

const OFTEN: &str = r"%HES S =_\nu EF <tick>S; EF x =_\mu x \lor <step, tick>(EF x); %LTS";

#[test]
fn operators_and_their_certificates_grow_like_the_system() {
    let line = |length: usize, holds| {
        let ticks: String = (0..length).map(|at| format!("{at} tick -> {}.\n", at + 1)).collect();
        format!("{OFTEN} {ticks} {length} {} -> {length}.", if holds { "tick" } else { "step" })
    };
    require_linear_growth(line, "order 0");
}

#[test]
fn a_chain_of_aliases_is_one_step_of_a_certificate() {
    let alias = |at: usize| format!("X{at} k =_\\{} X{} k;\n", ["nu", "mu"][at % 2], at + 1);
    let aliases: String = (0..40).map(alias).collect();
    let context = load(&format!(
        r"%HES S = X0 \false; {aliases} X40 k =_\mu k \lor <a>(X0 k); %LTS p a -> p."
    ));
    let (outcome, options) = (check(&context, Engine::Auto), Options::new());
    let certificate = outcome.certificate(&options).unwrap();
    assert_eq!(certificate.matches(" : p").count(), 3, "{certificate}");
    assert_eq!(context.verify(&certificate, &options).unwrap(), Verdict::Satisfied);
    let path = outcome.explanation().unwrap().path(1000, &options).unwrap().to_string();
    assert!((0..=40).all(|at| path.contains(&format!("p: X{at} "))), "{path}");
}

/// A call that returns has no say on a cycle, even if its equation is outer to the caller's.
#[test]
fn an_instance_is_inner_to_its_caller() {
    for (operator, caller, verdict) in
        [("mu", "nu", Verdict::Satisfied), ("nu", "mu", Verdict::Unsatisfied)]
    {
        let equations = format!(r"S = T; F x =_\{operator} x \lor <b>(F x); T =_\{caller} F <a>T;");
        let outcome =
            check(&load(&format!("%HES {equations} %LTS p b -> q. q a -> p.")), Engine::Auto);
        assert_eq!((outcome.verdict(), outcome.statistics().fixed_parameters), (Ok(verdict), 1));
    }
}

#[test]
fn past_the_bound_fewer_parameters_are_fixed_or_none() {
    let doubled = format!("{}Next{}", "Twice (".repeat(30), ")".repeat(30));
    let tower = "Twice2 (Twice2 (Twice2 (Twice2 (Twice2 (Twice2 (Twice2 (Twice2 Twice))))))) Next";
    for (function, fixed) in [("Twice Next", 3), (&doubled, 1), (tower, 0)] {
        let helpers = r"Twice2 g f x = g (g f) x; Twice f x = f (f x); Next x = <a>x;";
        let text =
            format!(r"%HES S = {function} <b>\true; {helpers} %LTS p a -> q. q a -> p. p b -> p.");
        let outcome = check(&load(&text), Engine::Auto);
        assert_eq!(
            (outcome.verdict(), outcome.statistics().fixed_parameters),
            (Ok(Verdict::Satisfied), fixed)
        );
    }
}

#[test]
fn a_certificate_can_fix_only_what_keeps_the_meaning() {
    let verify = |problem: &str, statements: &str| {
        let certificate = format!("hflcheck certificate 3; satisfied; {statements}");
        load(problem).verify(certificate, &Options::new())
    };
    let often = format!("{OFTEN} p tick -> p.");
    let bindings = "1. S : p by 2; 2. EF.1 : p by 1;";
    assert_eq!(verify(&often, &format!("fixed EF : 1; {bindings}")).unwrap(), Verdict::Satisfied);
    // Were the call in `T` fixed, `F` would become inner to `T`, and the cycle would be won.
    let recursive = r"%HES S = T; F x =_\mu x \land <a>T; T =_\nu F \true; %LTS p a -> p.";
    for (problem, statements, complaint) in [
        (&*often, bindings.to_owned(), "no equation `EF.1`"),
        (&*often, format!("fixed EF : 2; {bindings}"), "no such parameter"),
        (&*often, format!("fixed EF : 0; {bindings}"), "no such parameter"),
        (&*often, format!("fixed EG : 1; {bindings}"), "no equation `EG`"),
        (
            recursive,
            "fixed F : 1; 1. S : p by 2; 2. T : p by 3; 3. F.1 : p by 2;".to_owned(),
            "no equation `F.1`",
        ),
    ] {
        let error = verify(problem, &statements).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::CertificateRejected);
        assert!(error.to_string().contains(complaint), "{error}");
    }
}
