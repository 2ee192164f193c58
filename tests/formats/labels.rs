//! The labels that mCRL2, CADP and LTSmin write.

use hflcheck::{Context, Options, WarningKind};

use crate::{holds, loaded};

fn on_label(label: &str, property: &str) -> Context {
    let mut context = loaded(format!("des (0, 1, 2)\n(0, \"{label}\", 1)"));
    context.load(property).unwrap_or_else(|error| panic!("{error}"));
    context
}

fn matches(label: &str, actions: &str) -> bool {
    holds(&on_label(label, &format!("<{actions}>true")))
}

fn matches_in_hes(label: &str, actions: &str) -> bool {
    holds(&on_label(label, &format!(r"%HES S = <{actions}>\true")))
}

#[test]
fn a_label_has_values() {
    let cases = [
        ("ring @ 2", "ring"),
        ("b(1)|a @ 1 / 2", "a|b(1)"),
        ("tau @ 3", "tau"),
        ("tau|tau", "tau"),
        ("GET !1", "GET(1)"),
        ("PUT !+1 !RED !TRUE", "PUT(1, RED, true)"),
        ("PUT !FALSE !PAIR (1, -2)", "PUT(FALSE, PAIR(1, -2))"),
        ("put([1, 2], {3, 1})", "put(1 |> [2], {1} + {3})"),
        ("set(!{1})", "set(!{1})"),
        ("big(123456789012345678901234567890)", "exists n: Nat. big(n)"),
        ("r(1 / 2)", "exists x: Real. r(x)"),
        ("f(lambda x, y: Nat. x, 2)", "f(_, 2)"),
        ("#C3A9#", "é"),
        ("say(#C3A9#)", "say(é)"),
    ];
    for (label, actions) in cases {
        assert!(matches(label, actions), "{label}");
        assert!(!matches("other(PAIR(0, 0))", actions), "{actions}");
    }
    for (label, actions) in [
        ("GET !1", "GET"),
        ("GET !1", "GET(2)"),
        ("r(1 / 2)", "exists n: Int. r(n)"),
        ("a(07)", "a(7)"),
    ] {
        assert!(!matches(label, actions), "{label}");
    }
}

#[test]
fn a_pattern_of_hes_matches_any_text_that_a_label_can_hold() {
    let labels = [
        r#"say("a, b")"#,
        "a({1})",
        "a({1, 2})",
        "a([x y])",
        "e(f[1 -> 3])",
        "b({1: 2})",
        "a(max(1, 2))",
        "r(1 / 2)",
    ];
    for label in labels {
        assert!(matches_in_hes(label, label), "{label}");
        assert!(!matches_in_hes("a(2)", label), "{label}");
    }
    assert!(matches_in_hes(r#"say(\"a\")"#, r#"say("a")"#));
    assert!(matches_in_hes("a(1)", "a({1})") && matches_in_hes("a(2)", "a({max(1, 2)})"));
}

#[test]
fn an_exact_name_matches_its_spelling_whatever_else_the_formula_has() {
    for more in ["", r"; Unused = \lnot \true"] {
        assert!(holds(&on_label("tau|tau", &format!(r"%HES S = <!tau>\true{more}"))));
        assert!(holds(&on_label("ring @ 2", &format!(r"%HES S = [ring]\false{more}"))));
    }
}

#[test]
fn a_gate_can_be_hidden_by_name_or_whole() {
    for (hidden, is_hidden) in
        [("GET", true), ("GET !1", true), ("GET(1)", true), ("GET !2", false), ("GE", false)]
    {
        let mut context = on_label("GET !1", "<tau>true");
        context.set_internal_actions([hidden]);
        let warnings = context.warnings(&Options::new()).unwrap();
        let is_idle = warnings.iter().any(|one| one.kind() == WarningKind::HidesNothing);
        assert_eq!((holds(&context), is_idle), (is_hidden, !is_hidden), "{hidden}");
    }
}

#[test]
fn in_mcf_an_action_that_no_label_has_gets_a_warning() {
    let kinds = |property| {
        let warnings = on_label("tick", property).warnings(&Options::new()).unwrap();
        warnings.iter().map(|one| one.kind()).collect::<Vec<_>>()
    };
    assert_eq!(kinds("[error]false"), [WarningKind::NoLabel]);
    assert_eq!(kinds("[tick]false"), []);
    assert_eq!(kinds(r"%HES S = [error(_)]\false"), []);
}
