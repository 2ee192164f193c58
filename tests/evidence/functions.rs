//! Linear functions: the work and the evidence grow like the system, and the log says what is not linear.

use std::sync::{Arc, Mutex};

use hflcheck::{Engine, Options, Verdict};

use crate::stack::on_a_small_stack;
use crate::{check, load};

/// Some run commits for ever, each time with no transaction open.
const COMMITS: &str = r"S =_\nu <begin>(Open Closed);
    Closed =_\mu <commit>S \lor <begin>(Open Closed);
    Open k =_\mu <end>k \lor <begin>(Open (Open k));";

/// One transaction, nested as deep as the system is long. The commit comes after it, or within it.
fn transactions(depth: usize, holds: bool) -> String {
    let action = |state| if state < depth { "begin" } else { "end" };
    let ring =
        (0..2 * depth).map(|at| format!("{at} {} -> {}.\n", action(at), (at + 1) % (2 * depth)));
    let place = usize::from(!holds);
    format!("%HES {COMMITS} %LTS {} {place} commit -> {place}.", ring.collect::<String>())
}

/// Requires that `method` decides the problems of `make`, and that ten times the size takes at most 15
/// times the steps, and a certificate at most 15 times as long.
pub fn require_linear_growth(make: impl Fn(usize, bool) -> String, method: &str) {
    for (holds, verdict) in [(true, Verdict::Satisfied), (false, Verdict::Unsatisfied)] {
        let [small, large] = [2000, 20_000].map(|size| {
            let (context, options) = (load(&make(size, holds)), Options::new());
            let outcome = check(&context, Engine::Auto);
            assert_eq!((outcome.verdict(), outcome.statistics().method), (Ok(verdict), method));
            let certificate = outcome.certificate(&options).unwrap();
            assert_eq!(context.verify(&certificate, &options).unwrap(), verdict);
            (outcome.statistics().steps, certificate.len())
        });
        assert!(large.0 < 15 * small.0 && large.1 < 15 * small.1, "{small:?} and {large:?}");
    }
}

#[test]
fn summaries_and_their_certificates_grow_like_the_system() {
    on_a_small_stack(|| require_linear_growth(transactions, "summaries"));
}

#[test]
fn a_summary_unfolds_into_its_path() {
    let outcome = check(&load(&transactions(100, true)), Engine::Auto);
    assert_eq!(outcome.statistics().method, "summaries");
    let path = outcome.explanation().unwrap().path(5000, &Options::new()).unwrap();
    let actions = path.entries().iter().filter_map(|entry| entry.node().action_name());
    let round = ["begin"; 100].into_iter().chain(["end"; 100]).chain(["commit"]);
    assert!(actions.take(201).eq(round), "{path}");
}

#[test]
fn a_reason_near_the_initial_state_is_found_without_the_rest() {
    let line: String =
        (0..50_000).map(|at| format!("{at} put -> {0}. {0} get -> {at}.\n", at + 1)).collect();
    let safe =
        r"%HES S = Safe \false; Safe k = [get]k \land [put](Safe (Safe k)); %LTS initial state: 0";
    let [whole, near] = ["", "0 get -> 0."].map(|slip| {
        let outcome = check(&load(&format!("{safe} transitions: {line} {slip}")), Engine::Auto);
        (outcome.verdict().unwrap(), outcome.statistics().facts)
    });
    assert_eq!((whole.0, near.0), (Verdict::Satisfied, Verdict::Unsatisfied));
    assert!(20 * near.1 < whole.1, "{near:?} and {whole:?}");
}

#[test]
fn the_log_names_the_place_that_is_not_linear() {
    for (body, expected) in [
        (
            r"k \lor (<a>k \land <b>(F <a>k))",
            r"two operands of `<a>k \land <b>(F <a>k)` have a parameter",
        ),
        (
            r"k \lor (S \land <a>(F <a>k))",
            r"`S` stands beside a parameter in `S \land <a>(F <a>k)`",
        ),
        (
            r"k \lor [b](F <a>k)",
            "`[b](F <a>k)` has a parameter, and two transitions to follow from the state p",
        ),
        (r"k \lor [a](F <a>k)", ""),
    ] {
        let lines = Arc::new(Mutex::new(String::new()));
        let (log, mut options) = (Arc::clone(&lines), Options::new());
        options.set_log(1, move |line| log.lock().unwrap().push_str(line));
        // With so many choices of the prover's, the prover is taken to be the chooser.
        let text = format!(
            r"%HES S = F \true; F k = <b>k \lor <b>k \lor {body}; %LTS p a -> q. p b -> p. p b -> q."
        );
        load(&text).check(&options).unwrap();
        let lines = lines.lock().unwrap();
        let expected = if expected.is_empty() {
            String::new()
        } else {
            format!("not linear: in `F`, {expected}")
        };
        assert!(lines.starts_with(&expected) && lines.is_empty() == expected.is_empty(), "{lines}");
    }
}
