//! mCRL2's modal formulas.

use hflcheck::{Context, ErrorKind, Options};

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
fn a_formula_is_matched_against_the_system_at_the_check() {
    let mut context = loaded("forall n: Nat. <a(n)>true");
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
            ("forall n: Nat. val(n ^< 3)", "arithmetic"),
            ("nu ^X(n: Nat = 0). [a]X(n + 1)", "with a function"),
            ("<a(^[])>true", "containers"),
            ("<a^@3>true", "time"),
            ("^delay", "time"),
            ("^sup n: Nat. true", "quantities"),
            ("forall n: Nat. val(^even(n))", "mappings"),
        ],
    );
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
fn quantifiers_expand_only_up_to_the_limit() {
    let variables: Vec<_> = (0..30).map(|n| format!("b{n}")).collect();
    let formula = format!("forall {}: Bool. <a>true", variables.join(", "));
    let error = on_the_doorbell(&formula).check(&Options::new()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::TooLarge, "{error}");
}

#[test]
fn data_is_written_out_only_for_a_system() {
    let mut context = Context::new();
    context.load("forall n: Nat. <a(n)>true").unwrap();
    assert_eq!(context.to_hes().unwrap_err().kind(), ErrorKind::Incomplete);
    assert_eq!(loaded("[a(1)*]<true>true").to_hes().unwrap().matches("a(1)").count(), 1);
}
