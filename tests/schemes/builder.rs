//! Schemes that are built from values.

use hflcheck::hors::{Condition, Scheme, Term};
use hflcheck::{Context, ErrorKind, Options, Result};

use crate::parser::{self, parse};
use crate::{
    ANSWERED, EVEN_BRANCHES, FILE_USE, assert_verifies, counterexample, holds, load, with_evidence,
};

pub fn build(parsed: &parser::Scheme) -> Context {
    let mut scheme = Scheme::new();
    // The automaton comes first here and last in a text, which must make no difference.
    for (terminal, arity) in &parsed.arities {
        scheme.set_arity(terminal, *arity).unwrap();
    }
    for (state, terminal, targets) in &parsed.targets {
        scheme.add_transition(state, terminal, &names(targets)).unwrap();
    }
    for (state, terminal, right) in parsed.conditions.iter().filter(|_| parsed.targets.is_empty()) {
        let right = condition(&mut scheme, right).unwrap();
        scheme.add_alternating_transition(state, terminal, right).unwrap();
    }
    for (state, priority) in &parsed.priorities {
        scheme.set_priority(state, *priority).unwrap();
    }
    for (head, parameters, body) in &parsed.rules {
        let body = term(&mut scheme, body).unwrap();
        scheme.add_rule(head, &names(parameters), body).unwrap();
    }
    loaded(&scheme).unwrap()
}

fn loaded(scheme: &Scheme) -> Result<Context> {
    let mut context = Context::new();
    context.load_scheme(scheme, &Options::new()).map(|()| context)
}

fn names(names: &[String]) -> Vec<&str> {
    names.iter().map(String::as_str).collect()
}

fn term(scheme: &mut Scheme, parsed: &parser::Term) -> Result<Term> {
    match parsed {
        parser::Term::Name(name) => scheme.name(name),
        parser::Term::Numeral(value) => scheme.numeral(*value),
        parser::Term::Apply(function, argument) => {
            let (function, argument) = (term(scheme, function)?, term(scheme, argument)?);
            scheme.apply(function, &[argument])
        }
        parser::Term::Case(number, branches) => {
            let number = term(scheme, number)?;
            let branches: Result<Vec<_>> = branches.iter().map(|t| term(scheme, t)).collect();
            scheme.case(number, &branches?)
        }
        parser::Term::Function(parameters, body) => {
            let body = term(scheme, body)?;
            scheme.function(&names(parameters), body)
        }
    }
}

fn condition(scheme: &mut Scheme, parsed: &parser::Condition) -> Result<Condition> {
    use parser::Condition::{And, Child, Constant, Or};
    match parsed {
        Constant(value) => scheme.constant(*value),
        Child(child, state) => scheme.child(*child as u32, state),
        And(left, right) | Or(left, right) => {
            let (left, right) = (condition(scheme, left)?, condition(scheme, right)?);
            if let And(..) = parsed { scheme.and(left, right) } else { scheme.or(left, right) }
        }
    }
}

#[test]
fn values_and_text_give_the_same_problem() {
    for text in [FILE_USE, EVEN_BRANCHES, ANSWERED] {
        assert_eq!(build(&parse(text)).to_hes().unwrap(), load(text).to_hes().unwrap());
    }
}

#[test]
fn a_refused_call_changes_nothing() -> Result<()> {
    let (mut scheme, mut other) = (Scheme::new(), Scheme::new());
    let (leaf, foreign) = (scheme.name("leaf")?, other.name("leaf")?);
    scheme.add_transition("q", "leaf", &[])?;
    assert_eq!(scheme.add_rule("S", &[], foreign).unwrap_err().kind(), ErrorKind::ForeignHandle);
    let refusals = [
        scheme.name("").map(drop),
        scheme.add_rule("S#1", &[], leaf),
        scheme.case(leaf, &[]).map(drop),
        scheme.child(0, "q").map(drop),
        scheme.set_priority("q", 1),
    ];
    for refusal in refusals {
        assert_eq!(refusal.unwrap_err().kind(), ErrorKind::InvalidArgument);
    }
    assert_eq!(loaded(&scheme).unwrap_err().kind(), ErrorKind::Incomplete);
    scheme.add_rule("S", &[], leaf)?;
    assert!(holds(&loaded(&scheme)?));
    Ok(())
}

#[test]
fn an_error_names_the_rule() -> Result<()> {
    let mut scheme = Scheme::new();
    let leaf = scheme.name("leaf")?;
    let body = scheme.apply(leaf, &[leaf])?;
    scheme.add_rule("S", &[], body)?;
    scheme.add_transition("q", "leaf", &[])?;
    let expected = "in the rule for `S`: the terminal `leaf` takes 0 arguments, but is given more";
    assert_eq!(loaded(&scheme).unwrap_err().to_string(), expected);
    Ok(())
}

#[test]
fn a_reused_term_is_copied_up_to_a_limit() -> Result<()> {
    let doubled = |times| {
        let mut scheme = Scheme::new();
        let (br, mut tree) = (scheme.name("br")?, scheme.name("S")?);
        for _ in 0..times {
            tree = scheme.apply(br, &[tree, tree])?;
        }
        scheme.add_rule("S", &[], tree)?;
        scheme.add_transition("q", "br", &["q", "q"])?;
        loaded(&scheme)
    };
    assert!(holds(&doubled(8)?));
    assert_eq!(doubled(80).unwrap_err().kind(), ErrorKind::TooLarge);
    Ok(())
}

#[test]
fn any_name_stays_text() -> Result<()> {
    let (mut scheme, name) = (Scheme::new(), "x,0)\n\"");
    let body = scheme.name(name)?;
    scheme.add_rule("The start", &[], body)?;
    scheme.add_transition("q 0", "other", &[])?;
    let context = loaded(&scheme)?;
    let found = counterexample(&with_evidence(&context), 10).unwrap();
    assert_eq!(found.to_string(), r#"("x,0)\n\"",0)"#);
    assert!(!holds(&load(context.to_hes()?)));
    Ok(())
}

/// `main -> f End`, and `f Node -> Node x` with the terminal `Node`, where the caller makes `x`.
fn explicit(make: impl FnOnce(&mut Scheme) -> Result<Term>, is_parity: bool) -> Result<Context> {
    let mut scheme = Scheme::new();
    let (f, node, leaf) =
        (scheme.non_terminal("f")?, scheme.terminal("Node")?, scheme.terminal("End")?);
    let inner = make(&mut scheme)?;
    let (start, body) = (scheme.apply(f, &[leaf])?, scheme.apply(node, &[inner])?);
    scheme.add_rule("main", &[], start)?;
    scheme.add_rule("f", &["Node"], body)?;
    for (state, next, priority) in [("q", "r", 1), ("r", "q", 2)] {
        let child = scheme.child(1, next)?;
        scheme.add_alternating_transition(state, "Node", child)?;
        if is_parity {
            scheme.set_priority(state, priority)?;
        }
    }
    loaded(&scheme)
}

#[test]
fn explicit_names_ignore_capitals_and_hiding() -> Result<()> {
    for is_parity in [false, true] {
        let context = explicit(|scheme| scheme.parameter("Node"), is_parity)?;
        let outcome = with_evidence(&context);
        assert_eq!(counterexample(&outcome, 10).unwrap().to_string(), "(Node End)");
        let rules = outcome.counterexample_rules(&Options::new())?.unwrap().to_string();
        assert!(rules.contains(r#""Node""#), "{rules}");
        assert_verifies(&outcome, &context);
        assert_verifies(&outcome, &load(context.to_hes()?));
        assert!(holds(&explicit(|scheme| scheme.non_terminal("main"), is_parity)?));
    }
    Ok(())
}

#[test]
fn an_explicit_name_must_be_what_it_says() {
    let says = |make: fn(&mut Scheme) -> Result<Term>, cause: &str| {
        assert_eq!(
            explicit(make, false).unwrap_err().to_string(),
            format!("in the rule for `f`: {cause}")
        );
    };
    says(|scheme| scheme.parameter("node"), "`node` is no parameter here");
    says(|scheme| scheme.non_terminal("g"), "`g` has no rule");
    says(|scheme| scheme.terminal("main"), "`main` is both a terminal and a non-terminal");
    says(|scheme| scheme.non_terminal("End"), "`End` is both a terminal and a non-terminal");
}

#[test]
fn without_explicit_names_a_rule_needs_its_capital() -> Result<()> {
    let mut scheme = Scheme::new();
    let body = scheme.name("main")?;
    scheme.add_rule("main", &[], body)?;
    assert_eq!(loaded(&scheme).unwrap_err().kind(), ErrorKind::Syntax);
    Ok(())
}
