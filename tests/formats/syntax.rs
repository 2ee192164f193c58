//! What each form of `.hes` means.

use crate::{action_names, holds, loaded, reprinted, state_names};

/// The formula as the writer prints it, with the parentheses that show how it was read.
fn parsed(formula: &str) -> String {
    let text =
        reprinted(format!(r"%HES S = {formula}; F = \lambda x. x; G = \lambda x. \lambda y. x"));
    let first = text.lines().nth(1).unwrap();
    first.strip_prefix(r"S =_\nu ").unwrap().strip_suffix(';').unwrap().to_owned()
}

#[test]
fn operators_bind_in_the_documented_order() {
    for (written, read) in [
        (r"S \lor (S \land S)", r"S \lor S \land S"),
        (r"(S \lor S) \land S", r"(S \lor S) \land S"),
        (r"F S \land F S", r"F S \land F S"),
        (r"F <a>S", r"F (<a>S)"),
        (r"G <a>S [b]<c>S", r"G (<a>S) ([b]<c>S)"),
        (r"<a>S \land S", r"<a>S \land S"),
        (r"((G S)) (S)", r"G S S"),
        (r"S \land \mu X. X \lor S", r"S \land (\mu X. X \lor S)"),
        (r"<a>\nu X. X \land S", r"<a>(\nu X. X \land S)"),
        (r"F \mu X. X \lor S", r"F (\mu X. X \lor S)"),
        (r"(\muX.X)\lorS", r"(\mu X. X) \lor S"),
        (r"(\lambda f:((o)->(o)). f S) F", r"(\lambda f : o -> o. f S) F"),
        (r"μX. ⟨a⟩X ∨ ⊤ ∧ ⊥", r"\mu X. <a>X \lor \true \land \false"),
        (r"(λf : o → o. νφ. f φ) F", r#"(\lambda f : o -> o. \nu "φ". f "φ") F"#),
        (r#"<1>[_x]<"a b">"S""#, r#"<1>["_x"]<"a b">S"#),
        (r"<b,a,b>[*]<!a>[!*]S", r"<a, b>[*]<!a>[!*]S"),
        ("S/* a /* nested */ comment **/ // and a line\n", "S"),
    ] {
        assert_eq!(parsed(written), read, "{written}");
    }
}

#[test]
fn every_spelling_of_a_fixpoint_is_read() {
    for (equals, expected) in [
        ("=", true),
        (r"=_\nu", true),
        ("=_ν", true),
        ("=ν", true),
        (r"=_\mu", false),
        (r"=_ \mu", false),
        ("=_μ", false),
        ("=μ", false),
        ("=\u{B5}", false),
        // A binder, so the equation is still a greatest fixpoint.
        ("=μX.", true),
        (r"=\mu X : o.", true),
    ] {
        assert_eq!(
            holds(&loaded(format!("%HES S {equals} S %LTS p a -> p"))),
            expected,
            "{equals}"
        );
    }
}

#[test]
fn a_binder_shadows_until_its_body_ends() {
    assert!(!holds(&loaded(r"%HES S = \mu S. S %LTS p a -> p")));
    assert!(holds(&loaded(r"%HES S = (\mu T. T) \lor T; T = T %LTS p a -> p")));
    assert!(holds(&loaded(r"%HES S = (\lambda x. \lambda x. x) \false \true %LTS p a -> p")));
    assert!(!holds(&loaded(r"%HES S = true; true = \false %LTS p a -> p")));
}

#[test]
fn modalities_range_over_their_sets() {
    for (formula, expected) in [
        (r"<*>\true", true),
        (r"[*]<c>\true", false),
        (r"<a, c><c>\true", true),
        (r"<b, c><c>\true", false),
        (r"[!b]<c>\true", true),
        (r"<!a, b>\true", false),
        (r"<!*>\true", false),
        (r"[!*]\false", true),
    ] {
        let context = loaded(format!("%HES S = {formula} %LTS p a -> q. p b -> r. q c -> q"));
        assert_eq!(holds(&context), expected, "{formula}");
    }
}

#[test]
fn all_parts_of_the_system_are_optional() {
    for (text, states, initial) in [
        ("p a -> q", &["p", "q"][..], Some("p")),
        ("transitions: p a -> q. q a -> r.", &["p", "q", "r"], Some("p")),
        ("initial state: i transitions: .", &["i"], Some("i")),
        ("Initial State : q. Transitions: p a → q", &["q", "p"], Some("q")),
        ("states: x, p, y initial state: p", &["x", "p", "y"], Some("p")),
        ("initial state -> transitions", &["initial", "transitions"], Some("initial")),
        ("0 1 -> 2.2 1 -> _", &["0", "2", "_"], Some("0")),
        ("$1@q&|'#/ a -> a//b", &["$1@q&|'#/", "a//b"], Some("$1@q&|'#/")),
        ("", &[], None),
    ] {
        let context = loaded(format!("%LTS {text}"));
        assert_eq!(state_names(&context), states, "{text}");
        assert_eq!(
            context.initial_state().map(|state| context.state_name(state).unwrap()),
            initial
        );
    }
}

#[test]
fn the_sections_come_in_either_order() {
    let (equations, system) = (r"%HES S = <a>\true;", "%LTS p a -> q.");
    assert_eq!(
        reprinted(format!("{system}{equations}")),
        reprinted(format!("{equations}{system}"))
    );
}

#[test]
fn a_quoted_name_holds_any_text() {
    let context =
        loaded(r#"%LTS p "/* \"\\\n\u{1F600}" -> p. p "a \/ b \u{D800} \u{" -> p. p "" -> p"#);
    assert_eq!(action_names(&context), ["/* \"\\\n😀", r"a \/ b \u{D800} \u{", ""]);
}
