//! mCRL2's modal formulas.

use hflcheck::{ErrorKind, Options, WarningKind};

use crate::errors::assert_refused;
use crate::{holds, loaded, on_the_doorbell};

#[test]
fn operators_bind_as_in_mcrl2() {
    let cases = [
        ("true || true && false", true),
        ("!true && false", false),
        ("false => false => false", true),
        ("true || true => false", false),
        ("<stop>true && <stop>true", true),
        ("mu X. false || <true>X || <i>true", true),
        ("<!stop* . i>true", true),
        ("<stop + put(7,red) . i><ring|open(2)>true", true),
        ("[stop + put(7,red) . i]<ring|open(2)>true", false),
        ("<true+ . stop>true", true),
        ("<stop+ + i>true", true),
        ("<stop => i>[i]false", false),
        ("<exists c: Colour. put(7, c) && val(c != red)>true", false),
        ("forall b, c: Bool. val(b == c || b != c)", true),
        ("% a comment\n[true*]<true>true", false),
        ("sort C = struct red | green; form forall c: C. <put(7, c)>true;", false),
        ("sort C = struct red | green; form exists c: C. <put(7, c)>true;", true),
    ];
    for (formula, expected) in cases {
        assert_eq!(holds(&on_the_doorbell(formula)), expected, "{formula}");
    }
}

#[test]
fn a_binder_keeps_the_precedence_of_the_operator_on_its_left() {
    let cases = [
        ("[i] nu X. true && [stop]false", false),
        ("[i] (nu X. true && [stop]false)", true),
        ("nu X. <i>true || <stop>true && false || true", true),
        ("false && mu X. true && true || true", true),
        ("true || nu X. true || true => false", false),
        ("false => nu X. true => false", true),
        ("!exists b: Bool. val(b) && false", false),
        ("[i] forall b: Bool. nu X. true && false", false),
        ("[false && exists b: Bool. true || stop]false", false),
        ("<!exists b: Bool. true || stop>true", true),
        ("val(false && forall b: Bool. true || true)", true),
    ];
    for (formula, expected) in cases {
        assert_eq!(holds(&on_the_doorbell(formula)), expected, "{formula}");
    }
}

fn scope_warnings(formula: &str) -> Vec<String> {
    let warnings = on_the_doorbell(formula).warnings(&Options::new()).unwrap();
    let about_scope = warnings.iter().filter(|one| one.kind() == WarningKind::BinderScope);
    about_scope.map(ToString::to_string).collect()
}

#[test]
fn only_a_binder_that_ends_early_gets_a_warning() {
    assert!(scope_warnings("[i] nu X. true && [stop]false")[0].contains("`(nu X. true)`"));
    for same in [
        "nu X. true && [i]X",
        "true && nu X. true && [i]X",
        "[i] (nu X. true) && true",
        "[i] nu X. [i]X",
    ] {
        assert_eq!(scope_warnings(same), [""; 0], "{same}");
    }
}

#[test]
fn a_binder_reaches_further_if_nothing_else_binds_its_name() {
    let cases = [
        ("[i] nu X. false && [i]X", true),
        ("<stop> exists b: Bool. val(b) && val(!b) || val(b)", true),
        ("<!exists c: Colour. false || put(7, c)><i>true", false),
    ];
    for (formula, expected) in cases {
        assert_eq!(holds(&on_the_doorbell(formula)), expected, "{formula}");
        assert!(scope_warnings(formula)[0].contains("refuses"), "{formula}");
    }
    let declared = "map b: Bool; eqn b = false; form [i] exists b: Bool. true && val(b);";
    assert!(!holds(&on_the_doorbell(declared)));
}

#[test]
fn a_formula_is_matched_against_the_system_at_the_check() {
    let mut context = loaded("forall n: Id. <a(n)>true");
    context.load("%LTS p \"a(1)\" -> q").unwrap();
    assert!(holds(&context));
    context.load("%LTS q \"a(2)\" -> p").unwrap();
    assert!(!holds(&context));
}

#[test]
fn what_lies_outside_is_refused_by_name() {
    assert_refused(
        ErrorKind::Unsupported,
        &[
            ("<a^@3>true", "time"),
            ("^delay", "time"),
            ("^sup n: Nat. true", "quantities"),
            ("[(^nil + idle).fault]false", "`nil`"),
        ],
    );
    assert!(holds(&on_the_doorbell("act nil; form [nil]false;")));
}

#[test]
fn bad_text_gets_its_place() {
    assert_refused(
        ErrorKind::Syntax,
        &[("<a ^b>true", "`>`"), ("[a]true &&^", "the text ends"), ("nu X ^[a]X", "`.`")],
    );
    assert_refused(ErrorKind::Undefined, &[("nu X. [a]^Y", "`Y`")]);
    assert_refused(
        ErrorKind::IllKinded,
        &[("nu X. [a]^!X", "not monotone"), ("nu X. X ^=> false", "not monotone")],
    );
}

#[test]
fn a_second_formula_is_refused_and_changes_nothing() {
    let mut context = on_the_doorbell("<stop>true");
    assert_eq!(context.load("false").unwrap_err().kind(), ErrorKind::DefinedTwice);
    assert!(holds(&context));
    context.clear_equations();
    context.load("false").unwrap();
    assert!(!holds(&context));
}

#[test]
fn an_explanation_shows_the_users_subformulas() {
    let options = Options::new().set_evidence(true).clone();
    let outcome = on_the_doorbell("[true*.(i + stop)]<true>true").check(&options).unwrap();
    let text = outcome.explanation().unwrap().tree(100, &options).unwrap().to_string();
    assert!(text.contains("0: [true* . (i + stop)]<true>true"), "{text}");
    assert!(["Path", "Then", "Property", "\\"].iter().all(|made| !text.contains(made)), "{text}");
}

#[test]
fn without_a_system_patterns_are_printed_as_they_are() {
    assert_eq!(loaded("[a(1)*]<true>true").to_hes().unwrap().matches("a(1)").count(), 1);
    let text = loaded("[a||b] mu Z. [a]false").to_hes().unwrap();
    assert!(text.contains(r"[a \lor b]Z"), "{text}");
}
