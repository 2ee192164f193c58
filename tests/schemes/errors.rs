//! Each error has its kind, its cause, and a caret in the user's text where `^` stands here.

use hflcheck::ErrorKind::{
    self, DefinedTwice, IllKinded, Incomplete, InvalidArgument, Syntax, TooLarge, Undefined,
    Unsupported,
};
use hflcheck::{Context, Options};

use crate::{FILE_USE, alternating, deterministic, holds, load, parity};

#[track_caller]
fn refused(marked: &str, kind: ErrorKind, cause: &str) {
    let before = &marked[..marked.find('^').unwrap()];
    let place = (before.split('\n').count(), before.rsplit('\n').next().unwrap().len() + 1);
    let mut context = Context::new();
    let error = context.load(marked.replace('^', "")).unwrap_err();
    assert!(error.message().contains(cause), "{error}");
    assert_eq!((error.kind(), error.line().zip(error.column())), (kind, Some(place)), "{error}");
    context.load(FILE_USE).unwrap();
    assert_eq!(context.to_hes().unwrap(), load(FILE_USE).to_hes().unwrap());
}

#[track_caller]
fn bad_rules(rules: &str, kind: ErrorKind, cause: &str) {
    refused(&deterministic(rules, "q a -> q. q c -> ."), kind, cause);
}

#[test]
fn slips_in_rules() {
    bad_rules("S -> F c^\nF x -> x.", Syntax, "expected `.`");
    bad_rules("S -> F c F x ^-> x.", Syntax, "is a `.` missing");
    bad_rules("S -> c^", Syntax, "expected `.`");
    bad_rules("S -> c^;", Syntax, "not `;`");
    bad_rules("S -> a ^(a c.", Syntax, "never closed");
    bad_rules("S -> a c^).", Syntax, "closes nothing");
    bad_rules("S -> ^.", Syntax, "expected a term");
    bad_rules("S -> c. ^f x -> x.", Syntax, "capital letter");
    bad_rules("S -> c. F ^X -> c.", Syntax, "cannot be a parameter");
    bad_rules("S -> c. ^S -> a c.", DefinedTwice, "has a rule already");
    bad_rules("S -> a ^Missing.", Undefined, "`Missing` has no rule");
    bad_rules("S -> ^_cas 2 0 c c.", Undefined, "no keyword");
    bad_rules("S -> ^_case 3 0 c c.", Syntax, "3 branches, but has 2");
    bad_rules("S -> a ^_case 1 0 c.", Syntax, "needs parentheses");
    bad_rules("S -> _case 2 ^99999999999 c c.", TooLarge, "this number");
    bad_rules("S -> c. ^/* a /* b */", Syntax, "never closed");
}

#[test]
fn pairs_and_constructors_are_refused_by_name() {
    bad_rules("S -> F (c^, c).", Unsupported, "pairs");
    bad_rules("S -> c. F ^(x, y) -> x.", Unsupported, "pairs");
    bad_rules("S -> ^_dcons 2 c.", Unsupported, "`_dcons`");
}

#[test]
fn kinds_that_do_not_fit() {
    let wrong = "argument 1 of the terminal `a` must have kind `tree`, but has kind `tree -> tree`";
    bad_rules("S -> a ^a.", IllKinded, wrong);
    bad_rules("S -> a c ^c.", IllKinded, "`a` takes 1 argument, but");
    bad_rules("S -> ^a.", IllKinded, "the right side of `S`");
    bad_rules("^S x -> x.", IllKinded, "start symbol");
    bad_rules("S -> c. F x -> ^x x.", IllKinded, "`x` would need a kind that contains itself");
    bad_rules("S -> c. F x -> ^F.", IllKinded, "contains itself");
    bad_rules("S -> c. F -> ^b b.", IllKinded, "contains itself");
    bad_rules("S -> ^k a.", IllKinded, "`k` is no parameter, so it is a terminal");
    bad_rules("S -> a ^0.", IllKinded, "has kind `number`");
    bad_rules("S -> _case 1 ^c c.", IllKinded, "inspects a number");
    bad_rules("S -> _case 2 0 c ^a.", IllKinded, "this branch");
    refused(&parity("S -> ^a c.", "q a -> (2,q).", "q -> 0."), IllKinded, "`tree -> _`");
}

#[test]
fn slips_in_automata() {
    let plain = |transitions| deterministic("S -> c.", transitions);
    refused(&plain("q a -> q^\nq c -> ."), Syntax, "expected `.`");
    refused(&plain("q a -> q. ^r a -> q q."), IllKinded, "arity 2 here, but arity 1 before");
    refused(&plain("q a -> q. q a -> q. ^q a -> r."), DefinedTwice, "a rule for `a` already");
    refused(&plain(r"q a -> (1,q) ^\/ (1,r)."), Syntax, "`%BEGINATA`");
    refused(&plain("q a -> q ^(1,q)."), Syntax, "either states or tests");
    refused(&plain("q a -> (^0,q)."), Syntax, "counted from 1");
    refused(&plain("q ^A -> q."), Syntax, "cannot be a terminal");

    let either = |transitions| alternating("S -> c.", "a -> 1.", transitions);
    refused(&either("q c -> ^True."), Syntax, "`true`, `false`");
    refused(&either("q c -> true. ^q c -> true."), DefinedTwice, "already");
    refused(&either("q a -> (^2,q)."), IllKinded, "no child 2");
    refused(&either("q a -> (^0,q)."), Syntax, "counted from 1");
    refused(&either("q a -> (1,q) ^(1,r)."), Syntax, r"`/\`");
    refused(&either("q a -> (1,q)^\nq c -> true."), Syntax, "expected `.`");
    refused(&alternating("S -> c.", "^a -> 4000000000.", "q c -> tt."), TooLarge, "arities");

    refused(&parity("S -> c.", "^q c -> true.", "r -> 0."), Undefined, "`q` has no priority");
    refused(&parity("S -> c.", "q c -> tt.", "q -> 0. ^q -> 1."), DefinedTwice, "priority 0");
}

#[test]
fn sections_that_are_missing_or_misplaced() {
    refused("%BEGING S -> c. %ENDG^", Incomplete, "the automaton is missing");
    refused("%BEGINA q c -> . %ENDA^", Incomplete, "`%BEGING` is missing");
    refused("%BEGING S -> c. %ENDG %BEGINATA q c -> tt. %ENDATA^", Incomplete, "`%BEGINR`");
    refused("%GRAMMAR S -> c. %TRANSITION q c -> tt.^", Incomplete, "`%PRIORITY` is missing");
    refused("^%BEGING %ENDG", Incomplete, "no rule");
    refused("%BEGING S -> c. ^%BEGINA q c -> . %ENDA", Syntax, "expected `%ENDG`");
    refused("%BEGING S -> c. %ENDG %BEGINA q c -> .^\n", Syntax, "expected `%ENDA`");
    refused("%BEGING S -> c. %ENDG ^%TRANSITION", Syntax, "cannot follow `%BEGING`");
    refused("%BEGING S -> c. %ENDG ^%BEGINML", Syntax, "never closed");
    refused(&format!("{FILE_USE}^%BEGINATA"), Syntax, "cannot follow `%BEGINA`");
    refused(&format!("{FILE_USE}^more"), Syntax, "expected a section");
}

#[test]
fn a_scheme_needs_an_empty_context() {
    let mut context = load(FILE_USE);
    assert_eq!(context.load(FILE_USE).unwrap_err().kind(), InvalidArgument);
    assert!(!holds(&context));
    context.clear();
    context.load(FILE_USE).unwrap();
}

#[test]
fn a_load_that_meets_the_memory_limit_leaves_the_context_empty() {
    let rules: String = (0..2000).map(|i| format!("F{i} -> a F{}.\n", (i + 1) % 2000)).collect();
    let (text, mut context) = (deterministic(&rules, "q a -> q."), Context::new());
    let mut limit = 10_000;
    while let Err(error) = context.load_within(&text, Options::new().set_memory_limit(Some(limit)))
    {
        assert!(matches!(error.kind(), ErrorKind::Stopped(_)), "{error}");
        limit += limit / 4;
    }
    assert!(limit > 100_000 && holds(&context));
}
