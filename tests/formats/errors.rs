//! Bad text gets its cause and its place.

use hflcheck::{ErrorKind, Options};

use crate::{assert_error, loaded, refusal};

/// In each text, `^` marks the place.
#[track_caller]
pub fn assert_refused(kind: ErrorKind, cases: &[(&str, &str)]) {
    for (marked, cause) in cases {
        let (before, after) = marked.split_once('^').unwrap();
        let error = refusal(format!("{before}{after}"));
        let column = before.rsplit('\n').next().unwrap().chars().count() + 1;
        assert_error(&error, before.split('\n').count(), column, cause);
        assert_eq!(error.kind(), kind, "{error}");
    }
}

#[test]
fn common_slips_are_named() {
    assert_refused(
        ErrorKind::Syntax,
        &[
            ("%HES\nS = <a>T^\nT =_\\mu S", "missing `;`"),
            ("%HES\nS = \\true^\nT : o = S", "missing `;`"),
            ("%HES S = T^. T = S.", "`;`"),
            ("%LTS\np a -> q^\nq a -> p.", "missing `.`"),
            ("%LTS p a -> q^; q a -> p", "`.`"),
            ("%LTS p a ^q.", "`->`"),
            ("%LTS initial state ^p", "`initial state:`"),
            ("%LTS p ^-> q.", "an action"),
            ("%LTS transitions: initial state^: p", "in this order"),
            ("%HES S = \\mu X ^<a>X", "`.` after the variable"),
            ("%HES S = ^(S \\lor (S)", "never closed"),
            ("%HES S = S^)", "closes no"),
            ("%HES S = S \\lor^", "the text ends"),
            ("%HES S = <^>S", "`*` for any action"),
            ("%HES S = <a ^S", "`>`"),
            ("%HES S = ^\\top", "not a keyword"),
            ("%HES S =_^mu S", "after `=_`"),
            ("%HES S : ^bool = S", "a kind"),
            ("%HES S = S; F : o ^o -> o = F", "expected `=`"),
            ("%HES S = (S ^, S);\nT =v; v = S", "expected `\\land`"),
            ("%HES S = S ^?", "unexpected character `?`"),
            ("%HES S = <^\"a>S;\nT = S", "no closing"),
            ("%HES S = S ^/* a /* b */ c", "never closed"),
            ("%HES S = <a>S ^&& S", "`\\land`"),
            ("%HES S = S ^\\/ S", "`\\lor`"),
            ("%HES S = ^!S", "`\\lnot`"),
            ("%HES S =^v S; T = S", "`=_\\nu`"),
            ("%HES S =v S^", "`.` at the end of a rule"),
            ("%HES S = <a . ^*>S", "an action"),
            ("%HES S = <put^(1>S", "never closed"),
            ("%HES S = <(a + b^>S", "`)`"),
            ("^S = S;\n%LTS p a -> p", "`%HES`"),
            ("%HES S = S;\n^initial state: p", "missing `%LTS`"),
            ("%HES S = S\n^0 a -> 1.", "missing `%LTS`"),
            ("%HES S = S ^%HES T = T", "a second"),
            ("%HES S = S ^%LST", "section header"),
        ],
    );
}

#[test]
fn a_kind_error_shows_both_kinds() {
    assert_refused(
        ErrorKind::IllKinded,
        &[
            (r"%HES S = ^<a>F S; F = \lambda x. x", "write `<a>(F x)`"),
            (r"%HES S = F S; T = <a>^F S; F = \lambda x. x", "write `<a>(F x)`"),
            (r"%HES ^F = \lambda x. <a>x", "must have kind `o`, but has kind `o -> o`"),
            (r"%HES S = F S; T = F ^F", "kind `o -> o`, but the function expects kind `o`"),
            (
                r"%HES S = F S; ^F = \true",
                "kind `o`, but it is declared or used with kind `o -> o`",
            ),
            (r"%HES S = <a>F; F : ^o -> o = F", "kind `o -> o`, but it is used with kind `o`"),
            (r"%HES S = S \land ^\lambda x. S", "must have kind `o`"),
        ],
    );
}

#[test]
fn a_kind_that_contains_itself_is_found_where_it_arises() {
    assert_refused(
        ErrorKind::IllKinded,
        &[
            (r"%HES S = G S; F = \lambda x. ^x x; G = \lambda y. y", "contain itself"),
            (r"%HES S = S; ^F = \lambda x. F; G = F S S", "contain itself"),
            (r"%HES X = ^F F; F = \lambda g. g g;", "this is a self application, so"),
            (r"%HES S = S; F = ^\mu X. \lambda x. X", "contain itself"),
            // The cycle comes first, and is what makes the later error.
            (r"%HES S = S; ^F = \lambda x. F; G = <a>(F S)", "contain itself"),
        ],
    );
}

#[test]
fn a_name_is_defined_exactly_once() {
    assert_refused(ErrorKind::DefinedTwice, &[("%HES S = S;\n^S = S", "`S` is defined twice")]);
    assert_refused(
        ErrorKind::Undefined,
        &[
            (r"%HES S = (\mu X. X) \lor ^X \lor X", "`X` is neither defined nor bound"),
            ("%HES S = ^true", r"`\true`"),
            ("%HES S = ^S//\n", "blank before a comment"),
        ],
    );
}

#[test]
fn integer_arithmetic_is_refused_by_name() {
    let texts = [
        "%HES\nMain =v Sum ^10 (\\r. r >= 10).\nSum n k =v (n > 0 \\/ k 0).",
        "%HES\nMain =v ^∀n. F n.",
        "%HES S =_\\nu F S; F =_\\mu \\lambda x. x < ^0 \\lor F x",
        "%HES S = F S; F = \\lambda x. F (x ^+ x)",
        "%HES S = S; F = \\lambda x : ^int. S",
    ];
    assert_refused(ErrorKind::Unsupported, &texts.map(|text| (text, "integers are not supported")));
    assert_refused(ErrorKind::Undefined, &[("%HES S = <1>[!2, 3]^T %LTS 0 1 -> 0", "`T`")]);
}

#[test]
fn a_missing_section_is_named() {
    for (text, section) in [("%HES S = S", "`%LTS`"), ("%LTS p a -> p", "`%HES`")] {
        let error = loaded(text).check(&Options::new()).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Incomplete);
        assert!(error.message().contains(section), "{error}");
    }
    assert_refused(ErrorKind::Incomplete, &[("^", "empty"), ("// nothing\n^", "empty")]);
}

#[test]
fn the_report_has_the_line_and_a_caret() {
    let report = "line 2, column 9: `Tock` is neither defined nor bound\n  \
                  |\n\
                  2 |  S = <a>Tock;\n  \
                  |         ^^^^";
    assert_eq!(refusal("%HES\r\n\tS = <a>Tock;\r\n").to_string(), report);
}

#[test]
fn a_report_is_short_and_cannot_steer_a_terminal() {
    let (padding, name) = ("<a>".repeat(100_000), "\u{1B}[2J\u{202E}".repeat(10_000));
    let error = refusal(format!("%HES \"{name}\" = {padding}\\true; \"{name}\" = {padding}\\true"));
    let report = error.to_string();
    assert_eq!((error.kind(), report.lines().count()), (ErrorKind::DefinedTwice, 4));
    assert!(report.len() < 4000 && !report.contains(['\u{1B}', '\u{202E}']), "{report}");
}
