//! What explanations say, and how much they unfold.

use hflcheck::evidence::{Sequel, Step, Trace};
use hflcheck::{Context, Engine, ErrorKind, Fixpoint, Options, Result, StopReason, Verdict};

use crate::format::CHUNKS;
use crate::{ENGINES, check, load};

fn path(problem: &str, engine: Engine, limit: usize) -> Trace {
    check(&load(problem), engine).explanation().unwrap().path(limit, &Options::new()).unwrap()
}

fn word(trace: &Trace) -> String {
    trace.entries().iter().filter_map(|entry| entry.node().action_name()).collect()
}

#[test]
fn the_witness_for_a_n_b_n_c_is_such_a_path() {
    // Only n = 3, 9, 15, … leads through the a-cycle of 3 and the b-cycle of 2 to the c.
    let problem = r"%HES S = F (<c>\true); F =_\mu \lambda x. x \lor <a>(F (<b>x));
        %LTS 0 a -> 1. 1 a -> 2. 2 a -> 0. 0 b -> odd. odd b -> even. even b -> odd. odd c -> end.";
    for engine in ENGINES {
        let trace = path(problem, engine, 1000);
        assert_eq!(word(&trace), "aaabbbc", "{engine:?}");
        assert!(trace.entries().iter().all(|entry| entry.sequel() == Sequel::Shown));
        let last = trace.entries().last().unwrap().node();
        assert_eq!((last.step(), last.state_name()), (Step::Constant, "end"));
    }
}

/// The property needs an odd number of `a`s, a tower of twos high, to lead back to the start.
fn tower(levels: usize) -> String {
    let head = r"\lambda f. \lambda g. \lambda h. \lambda x.";
    let level = |n| format!("L{n} = {head} L{0} (L{0} f) g h x;", n + 1);
    format!(
        r"%HES S = L0 Twice3 Twice2 A (<a><end>\true); {} L{levels} = {head} f (f g) h x;
        Twice3 = \lambda g. \lambda h. \lambda x. g (g h) x; Twice2 = \lambda h. \lambda x. h (h x);
        A = \lambda x. <a>x; %LTS even a -> odd. odd a -> even. even end -> done.",
        (0..levels).map(level).collect::<String>()
    )
}

#[test]
fn the_start_of_a_tower_comes_without_the_rest() -> Result<()> {
    for engine in ENGINES {
        let mut explanation = check(&load(&tower(3)), engine).explanation()?;
        assert_eq!(explanation.verdict(), Verdict::Unsatisfied);
        let trace = explanation.path(100, &Options::new())?;
        assert!(trace.is_cut() && trace.entries().len() == 100);
        assert_eq!(explanation.node(99)?.id(), 99);
        assert_eq!(explanation.node(100).unwrap_err().kind(), ErrorKind::InvalidArgument);
    }
    Ok(())
}

#[test]
fn a_tower_of_nameless_functions_still_comes_one_node_at_a_time() {
    let twice = r"(\lambda f. \lambda x. f (f x))";
    let problem = format!(r"%HES S = {} (\lambda y. y) \true; %LTS p a -> p.", twice.repeat(5));
    let trace = path(&problem, Engine::Auto, 20);
    assert!(trace.is_cut());
    assert!(trace.entries()[1..].iter().all(|entry| entry.node().step() == Step::Reduce));
}

#[test]
fn a_loop_is_shown_as_one() {
    let closed_argument =
        r"%HES S = F \true; F = \lambda x. x \land <a>(F (<a>\true)); %LTS p a -> p.";
    let unused_argument = r"%HES S = F \true; F =_\mu \lambda x. [a](F (<a>x)); %LTS p a -> p.";
    for engine in ENGINES {
        for problem in [CHUNKS.0, closed_argument, unused_argument] {
            let trace = path(problem, engine, 1000);
            let last = trace.entries().last().unwrap();
            let Sequel::Loop(first) = last.sequel() else { panic!("{engine:?}: {trace}") };
            assert_eq!(trace.entries()[first].node().id(), last.node().id());
        }
    }
}

#[test]
fn a_short_counterexample_is_preferred() {
    let chain: String = (0..30).map(|state| format!("{state} a -> {}.", state + 1)).collect();
    let system = format!("%LTS {chain} 30 fail -> 30. 2 b -> 30.");
    let by_system = r"%HES S = [fail]\false \land [a]S \land [b]S;";
    let with_argument =
        r"%HES S = F ([fail]\false); F = \lambda x. [a](F x) \land [b](F x) \land x;";
    let by_formula = r"%HES S = [a][a][a][a]\false \land [a]\false \land [a][a]\false;";
    for engine in ENGINES {
        for (formula, shortest) in
            [(by_system, "aabfail"), (with_argument, "aabfail"), (by_formula, "a")]
        {
            let trace = path(&format!("{formula} {system}"), engine, 1000);
            assert_eq!(word(&trace), shortest, "{engine:?}: {formula}");
        }
    }
}

#[test]
fn formulas_read_as_they_were_written() {
    let formulas = [
        r"(\lambda x. <a>x) (\mu X. [a]X) \land \true",
        r"F (\lambda y. \lambda z. y \lor z) \land [a, b]\false",
        r#"(\nu X. <*>X \land [!a]\false) \land <"c d">\true"#,
        r"(\lambda x. \mu Y. (\lambda z. x \lor Y) x) \false \lor <!*>S",
    ];
    for formula in formulas {
        let problem =
            format!(r"%HES S = {formula}; F = \lambda f. f S S; %LTS p a -> p. p b -> p.");
        assert_eq!(path(&problem, Engine::Auto, 2).entries()[1].node().formula(), formula);
    }
}

#[test]
fn nodes_give_handles_names_and_tags_and_outlive_the_context() -> Result<()> {
    let mut context = Context::new();
    let (p, q, a) = (context.state("p")?, context.state("q")?, context.action("a")?);
    context.add_transition(p, a, q)?;
    let (property, falsity) = (context.declare("Safe", None)?, context.constant(false)?);
    let (truth, never) = (context.constant(true)?, context.boxed(a, falsity)?);
    let inner = context.and(truth, never)?;
    let body = context.and(truth, inner)?;
    context.set_tag(never, i64::MIN)?;
    context.set_tag(inner, 7)?;
    context.define(property, Fixpoint::Greatest, body)?;
    let mut explanation = check(&context, Engine::Auto).explanation()?;
    drop(context);

    let mut nodes = vec![explanation.root()];
    while let Some(child) = explanation.children(nodes.len() - 1, &Options::new())?.pop() {
        nodes.push(child);
    }
    let steps = [Step::Unfold, Step::OneOperand, Step::OneTransition, Step::Constant];
    assert!(nodes.iter().map(|node| node.step()).eq(steps));
    assert_eq!((nodes[0].unfolded(), nodes[0].equation()), (Some("Safe"), None));
    assert_eq!((nodes[2].position(), nodes[2].equation()), (Some(2), Some("Safe")));
    assert!(nodes[2].tags().eq([i64::MIN, 7]));
    assert_eq!((nodes[2].state(), nodes[3].action(), nodes[3].state()), (p, Some(a), q));
    Ok(())
}

#[test]
fn there_is_no_evidence_unless_it_was_asked_for_and_found() -> Result<()> {
    let context = load(CHUNKS.0);
    let mut stopped = Options::new();
    stopped.set_evidence(true).set_memory_limit(Some(0));
    for (options, reason) in [(Options::new(), "not asked"), (stopped, "memory-limit")] {
        let outcome = context.check(&options)?;
        for error in [outcome.certificate(&options).err(), outcome.explanation().err()] {
            assert!(error.is_some_and(|error| error.message().contains(reason)));
        }
    }
    Ok(())
}

#[test]
fn an_endless_path_meets_the_memory_limit_and_can_be_read_afterwards() -> Result<()> {
    const LIMIT: usize = 8 << 20;
    let mut explanation = check(&load(&tower(3)), Engine::Auto).explanation()?;
    let error = explanation.path(usize::MAX, Options::new().set_memory_limit(Some(LIMIT)));
    assert_eq!(error.unwrap_err().kind(), ErrorKind::Stopped(StopReason::MemoryLimit));
    assert!((LIMIT / 16..LIMIT).contains(&explanation.memory()));
    assert_eq!(explanation.path(10, &Options::new())?.entries().len(), 10);
    assert_eq!(
        explanation.path(0, &Options::new()).unwrap_err().kind(),
        ErrorKind::InvalidArgument
    );
    Ok(())
}
