//! Printing a context, and reading the text back.

use hflcheck::{Context, ErrorKind, Fixpoint, Options, Result, Term};

use crate::support::cases::{Failure, for_all, require};
use crate::support::shapes;
use crate::{action_names, holds, loaded, reprinted, state_names};

fn define(context: &mut Context, name: &str, body: Term) -> Result<()> {
    let name = context.declare(name, None)?;
    context.define(name, Fixpoint::Greatest, body)
}

/// The text prints as itself, and it accepts the certificate of the context.
fn round_trip(context: &Context) -> Result<(), Failure> {
    let text = context.to_hes()?;
    let mut reread = Context::new();
    reread.load(&text)?;
    require(reread.to_hes()? == text, || format!("this prints differently:\n{text}"))?;
    let mut options = Options::new();
    let outcome = context.check(options.set_evidence(true).set_memory_limit(Some(1 << 26)))?;
    let verdict = outcome.verdict().map_err(|_| Failure::Undecided)?;
    let proved = reread.verify(outcome.certificate(&Options::new())?, &Options::new())?;
    require(proved == verdict, || format!("the verdict changes in\n{text}"))
}

#[track_caller]
fn assert_round_trip(context: &Context) {
    match round_trip(context) {
        Ok(()) => {}
        Err(Failure::Violated(complaint)) => panic!("{complaint}"),
        Err(Failure::Undecided) => panic!("no verdict"),
    }
}

#[test]
fn the_certificate_of_a_random_context_holds_for_its_text() {
    for_all(shapes::small, 2, |problem| round_trip(&problem.context()));
    for_all(shapes::large, 20, |problem| round_trip(&problem.context()));
}

#[test]
fn any_name_survives() -> Result<()> {
    let names = [
        "",
        " ",
        "7",
        "007",
        "7up",
        "_",
        "o",
        "true",
        "\\true",
        "%HES",
        "initial",
        "transitions",
        "states",
        "a.b",
        "a/",
        "a//b",
        "/*",
        "*",
        "!",
        "\"",
        "\\",
        "\\n",
        "\\u{41}",
        "\n",
        "\r\n",
        "\0",
        "\u{1B}[2J",
        "μ",
        "é",
        "\u{A0}",
        "\u{FEFF}",
        "\u{FFFD}",
        "\u{2028}",
        "Shared#1",
    ];
    for name in names {
        let mut context = Context::new();
        let (state, action) = (context.state(name)?, context.action(name)?);
        context.add_transition(state, action, state)?;
        let variable = context.variable(name, None)?;
        let body = context.var(variable)?;
        let body = context.diamond(action, body)?;
        let body = context.nu(variable, body)?;
        define(&mut context, name, body)?;

        let text = context.to_hes()?;
        assert!(!text.contains(|c: char| c.is_control() && c != '\n'), "{text}");
        let reread = loaded(&text);
        assert_eq!([state_names(&reread), action_names(&reread)], [[name]; 2]);
        assert!(reread.find_equation(name).is_some(), "{text}");
        assert_round_trip(&context);
    }
    Ok(())
}

#[test]
fn only_a_binder_that_would_capture_is_renamed() -> Result<()> {
    let shadowing = "%HES\nS =_\\nu \\mu S. (\\lambda x. \\lambda x. x) S S;\n";
    assert_eq!(reprinted(shadowing), shadowing);

    let mut context = loaded("%LTS p a -> p");
    let equation = context.declare("x", None)?;
    let [outer, inner] = [context.variable("x", None)?, context.variable("x", None)?];
    let taken = context.variable("x#1", None)?;
    let [first, second] = [context.var(equation)?, context.var(outer)?];
    let body = context.mu(inner, second)?;
    let body = context.mu(taken, body)?;
    let body = context.and(body, first)?;
    let body = context.nu(outer, body)?;
    define(&mut context, "x", body)?;
    assert!(context.to_hes()?.contains(r"x =_\nu \nu x#2. (\mu x#1. \mu x#3. x#2) \land x;"));
    assert!(holds(&loaded(context.to_hes()?)));
    Ok(())
}

#[test]
fn a_shared_term_lifts_alike_at_every_depth() -> Result<()> {
    for depth in 0..150 {
        let mut context = loaded("%LTS p a -> p");
        let (action, variable) = (context.action("a")?, context.variable("Shared#1", None)?);
        let leaf = if depth % 2 == 0 { context.constant(true)? } else { context.var(variable)? };
        let shared = (0..20).try_fold(leaf, |term, _| context.diamond(action, term))?;
        let deep = (0..depth / 2).try_fold(shared, |term, _| context.boxed(action, term))?;
        let inner = context.variable("Y", None)?;
        let last = context.nu(inner, shared)?;
        let body = context.and(deep, last)?;
        let body = context.nu(variable, body)?;
        define(&mut context, "S", body)?;
        assert!(context.to_hes()?.contains("\nShared#1 =_\\nu "));
        assert_round_trip(&context);
    }
    Ok(())
}

#[test]
fn kinds_are_printed_where_written_or_where_the_text_would_lose_them() -> Result<()> {
    let written =
        "%HES\nS =_\\nu S;\nF : ((o -> o) -> o) -> o -> o =_\\mu \\lambda f. \\lambda x : o. x;\n";
    assert_eq!(reprinted(written), written);

    let mut context = loaded(r"%HES S = S; Id = \lambda x. x; Not = \lambda y. <a>y");
    let [id, not] = ["Id", "Not"].map(|name| context.find_equation(name).unwrap());
    let [id, not] = [context.var(id)?, context.var(not)?];
    context.apply(id, not)?;
    let text = context.to_hes()?;
    assert!(text.contains("\nId : (o -> o) -> o -> o =_\\nu \\lambda x. x;\nNot =_"), "{text}");
    Ok(())
}

#[test]
fn states_are_listed_only_where_the_transitions_do_not_tell_their_order() {
    for (system, listed) in [
        ("initial state: q p a -> q. r a -> p", None),
        ("states: p, q, r p a -> q. q a -> r", None),
        ("states: p, q, r, s initial state: q p a -> r. r a -> s", Some("states: p")),
        ("states: p, q, r p a -> r. r a -> q", Some("states: p, q")),
        ("states: p, q, alone p a -> q", Some("states: p, q, alone")),
        ("states: p", Some("states: p")),
    ] {
        let context = loaded(format!("%LTS {system}"));
        let text = context.to_hes().unwrap();
        assert_eq!(text.lines().find(|line| line.starts_with("states:")), listed);
        assert_eq!(state_names(&loaded(&text)), state_names(&context));
        assert_eq!(reprinted(&text), text);
    }
}

#[test]
fn a_name_without_a_meaning_is_not_printed() -> Result<()> {
    for is_equation in [false, true] {
        let mut context = Context::new();
        let open =
            if is_equation { context.declare("x", None) } else { context.variable("x", None) };
        let body = context.var(open?)?;
        define(&mut context, "S", body)?;
        assert_eq!(context.to_hes().unwrap_err().kind(), ErrorKind::Undefined);
        let mut written = Vec::new();
        let error = context.write_hes(&mut written).unwrap_err().downcast::<hflcheck::Error>();
        assert_eq!((error.unwrap().kind(), written.len()), (ErrorKind::Undefined, 0));
    }
    Ok(())
}
