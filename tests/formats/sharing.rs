//! Telling what a text is, and several contexts on one system.

use hflcheck::{Content, Context, ErrorKind, Options};

use crate::{action_names, holds, loaded, refusal, state_names};

const SYSTEM: &str = "des (0, 2, 3)\n(0, a, 1)\n(1, i, 2)";

#[test]
fn the_content_tells_what_a_text_is() {
    for (text, content) in [
        (SYSTEM, Content::System),
        ("%LTS p a -> q. // %HES", Content::System),
        ("%HES S = <\"%LTS\">S;", Content::Property),
        ("%LTS p a -> q. %HES S = S;", Content::Problem),
        ("%BEGING S -> c. %ENDG", Content::Problem),
        ("%LTS of the server\n[a]false", Content::Property),
        ("sort D = struct d; form true;", Content::Property),
        ("act form; init form;", Content::Declarations),
        ("no format at all", Content::Property),
    ] {
        assert_eq!(Content::of(text), content, "{text}");
    }
}

#[test]
fn a_comment_may_begin_like_a_section() {
    for word in ["%Transition systems", "%TRANSITION", "%Grammar of", "%priority: high", "%HES too"]
    {
        let mut context = loaded(format!("{word}\n% more\n<a>true"));
        context.load(SYSTEM).unwrap();
        assert!(holds(&context), "{word}");
    }
    let error = refusal("%Transition systems\n<a>Y");
    assert!(error.message().contains("no `mu` or `nu` binds"), "{error}");
}

#[test]
fn a_second_context_has_the_system_and_nothing_else() {
    let mut first = loaded(SYSTEM);
    first.set_internal_actions(["i"]);
    first.load("false").unwrap();
    let mut second = first.share();
    second.load("<a . tau>true").unwrap();
    assert!(holds(&second) && !holds(&first));
    let foreign = second.state_name(first.initial_state().unwrap());
    assert_eq!(foreign.unwrap_err().kind(), ErrorKind::ForeignHandle);
}

#[test]
fn a_change_to_one_context_leaves_the_other_and_its_evidence_as_they_were() {
    let (mut first, options) = (loaded(SYSTEM), Options::new().set_evidence(true).clone());
    let mut second = first.share();
    for context in [&mut first, &mut second] {
        context.load("%HES S = <a><b>\\true;").unwrap();
        assert!(!holds(context));
    }
    let outcome = second.check(&options).unwrap();
    second.load("%LTS 1 c -> new. 1 b -> new. broken").unwrap_err();
    assert!(!holds(&second));
    second.load("%LTS 1 c -> new. 1 b -> new.").unwrap();
    assert!(holds(&second) && !holds(&first));
    assert_eq!(action_names(&second), ["a", "i", "b", "c"]);
    assert_eq!(state_names(&first), ["0", "1", "2"]);
    assert!(first.verify(outcome.certificate(&options).unwrap(), &options).is_ok());
}

#[test]
fn a_second_check_builds_no_graph() {
    let edges: String = (0..50_000).map(|state| format!("({state}, a, {})\n", state + 1)).collect();
    let system = loaded(format!("des (0, 50000, 50001)\n{edges}"));
    let steps = |mut context: Context| {
        context.load("%HES S = <a>[unheard]\\false;").unwrap();
        context.check(&Options::new()).unwrap().statistics().steps
    };
    let (first, second) = (steps(system.share()), steps(system.share()));
    assert!(second * 5 < first, "{second} against {first}");
}
