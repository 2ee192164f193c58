//! No property holds in silence because of a mistyped action.

use hflcheck::{Options, Warning, WarningKind};

use crate::{holds, on_the_doorbell};

fn warnings(property: &str) -> Vec<Warning> {
    on_the_doorbell(property).warnings(&Options::new()).unwrap()
}

#[test]
fn a_near_match_is_named() {
    let cases = [
        ("%HES X = [true]X", WarningKind::AnyAction, "true", None),
        (r"%HES X = [tau]\false", WarningKind::InternalAction, "tau", Some("i")),
        ("[tau]false", WarningKind::InternalAction, "tau", Some("i")),
        (
            r#"%HES X = ["open(2)|ring"]\false"#,
            WarningKind::SimilarLabel,
            "open(2)|ring",
            Some("ring|open(2)"),
        ),
        (r"%HES X = [ring]\false", WarningKind::SimilarLabel, "ring", Some("ring|open(2)")),
        ("[true*.ring]false", WarningKind::SimilarLabel, "ring", Some("ring|open(2)")),
        ("[put(7)]false", WarningKind::SimilarLabel, "put(7)", Some("put(7, red)")),
        ("[Stop]false", WarningKind::SimilarLabel, "Stop", Some("stop")),
        (
            r"%HES X = [put(_, blue)]X",
            WarningKind::SimilarLabel,
            "put(_, blue)",
            Some("put(7, red)"),
        ),
    ];
    for (property, kind, subject, suggestion) in cases {
        let found = warnings(property);
        let found: Vec<_> = found.iter().map(|w| (w.kind(), w.subject(), w.suggestion())).collect();
        assert_eq!(found, [(kind, subject, suggestion)], "{property}");
    }
    assert!(warnings("%HES X = [true]X")[0].message().contains(r"`\true`"));
}

#[test]
fn what_matches_or_resembles_nothing_gets_no_warning() {
    for property in
        [r"%HES X = [error]\false", "<open(2)|ring>true", r"%HES X = [put(_, _), stop#1]X"]
    {
        assert_eq!(warnings(property), [], "{property}");
    }
}

#[test]
fn the_values_of_a_sort_are_noted_and_their_lack_is_warned_of() {
    let kinds = |property| warnings(property).iter().map(Warning::kind).collect::<Vec<_>>();
    assert_eq!(kinds("forall n: Id. [put(n, red)]true"), [WarningKind::SortValues]);
    assert_eq!(kinds("forall n: Id. [take(n)]true"), [WarningKind::NoLabel, WarningKind::NoValue]);
    assert_eq!(
        kinds("exists c: Colour. val(c == blue) && <put(7, c)>true"),
        [WarningKind::SortValues, WarningKind::NoValue]
    );
}

#[test]
fn an_action_that_is_made_internal_is_tau() {
    for property in ["<true.tau>true", r"%HES X = <*><tau>\true"] {
        let mut context = on_the_doorbell(property);
        assert!(!holds(&context));
        context.set_internal_actions(["i"]);
        assert!(holds(&context) && context.warnings(&Options::new()).unwrap().is_empty());
    }
    let mut context = on_the_doorbell("<true.true.ring>true");
    context.set_internal_actions(["open"]);
    assert!(holds(&context));
}
