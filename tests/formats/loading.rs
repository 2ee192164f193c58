//! A load adds to a context, or changes nothing.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use hflcheck::{Context, ErrorKind, Options, StopReason};

use crate::{action_names, holds, loaded, reprinted};

const BASE: &str = r"%HES S = <a>(Id S); Id = \lambda x. x; Open = Open %LTS p a -> p";

#[test]
fn a_text_may_use_what_the_context_has() {
    let mut context = Context::new();
    let later = context.declare("Later", None).unwrap();
    context.load(r"%HES S = <a>(Later S)").unwrap();
    context.load("%LTS p a -> p").unwrap();
    context.load(r"%HES Later = \lambda x. S \land x").unwrap();
    assert_eq!(context.find_equation("Later"), Some(later));
    assert!(holds(&context));
}

#[test]
fn a_failed_load_leaves_no_trace() {
    let mut context = loaded(BASE);
    for text in [
        "%LTS initial state: new new b -> p. p",
        r"%HES T = <c, d>(Open S); U = Nowhere",
        r"%HES T = Open Open",
        "%LTS q b -> q %HES S = S",
        "des (1, 2, 2)\n(0, b, 1)",
        "%BEGING S -> a S. %ENDG %BEGINA q a -> q. %ENDA",
    ] {
        context.load(text).unwrap_err();
        assert_eq!(context.to_hes().unwrap(), reprinted(BASE), "{text}");
        assert_eq!(action_names(&context), ["a"]);
    }
    context.load("%HES T = <a>Open").unwrap();
    assert!(holds(&context));
}

#[test]
fn a_failed_load_leaves_no_kind_on_an_equation_that_was_defined() {
    let mut context = loaded(r"%HES S = F \true; F = \lambda x. x %LTS q a -> q");
    let before = context.to_hes().unwrap();
    for text in ["%HES S : o -", r"%HES F : o -> o = \lambda x. x"] {
        assert!(context.load(text).is_err());
        assert_eq!(context.to_hes().unwrap(), before, "{text}");
    }
}

/// Long texts in each format that stress one loop each.
fn long_texts() -> [Vec<u8>; 7] {
    let lines = |head: &str, line: fn(usize) -> String| {
        head.to_owned() + &(0..3000).map(line).collect::<String>()
    };
    [
        lines("%LTS\n", |n| format!("q{n} a -> q{}.\n", n + 1)).into(),
        lines("%HES\n", |n| format!("F{n} = <a>F{};\n", n / 2)).into(),
        lines("des (0, 3000, 3001)\n", |n| format!("({n}, a, {})\n", n + 1)).into(),
        b"des (0, 0, 10000)".into(),
        (lines("%HES T = <", |n| format!("a{n}, ")) + "b>\\true").into(),
        format!("%HES T = {}\\true{}", "(".repeat(9000), ")".repeat(9000)).into(),
        lines("%LTS ", |n| format!("q{n} a -> q."))
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect(),
    ]
}

fn assert_stopped(options: &Options, reason: StopReason, text: &[u8]) {
    let mut context = loaded(BASE);
    let error = context.load_within(text, options).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Stopped(reason));
    assert_eq!(context.to_hes().unwrap(), reprinted(BASE));
    context.load(text).unwrap();
}

#[test]
fn the_limits_hold_while_reading() {
    for text in long_texts() {
        assert_stopped(
            Options::new().set_time_limit(Some(Duration::ZERO)),
            StopReason::TimeLimit,
            &text,
        );
        assert_stopped(
            Options::new().set_memory_limit(Some(50_000)),
            StopReason::MemoryLimit,
            &text,
        );
    }
}

fn cancelled_after(allowed_polls: usize) -> Options {
    let (polls, mut options) = (AtomicUsize::new(0), Options::new());
    options.set_progress(Duration::ZERO, move |_| {
        match polls.fetch_add(1, Ordering::Relaxed) < allowed_polls {
            true => ControlFlow::Continue(()),
            false => ControlFlow::Break(()),
        }
    });
    options
}

#[test]
fn reading_can_be_cancelled_in_the_middle() {
    for text in long_texts() {
        assert_stopped(&cancelled_after(10), StopReason::Cancelled, &text);
    }
}

/// Each gap ends in a fault, which a reader meets only if it skips the gap without a poll.
#[test]
fn a_long_gap_between_tokens_can_be_cancelled() {
    let long = |filler: &str| filler.repeat(1 << 23);
    let context = loaded(BASE);
    let assert_cancelled = |error: hflcheck::Error| {
        assert_eq!(error.kind(), ErrorKind::Stopped(StopReason::Cancelled), "{error}");
    };
    let options = || cancelled_after(500);
    for gap in [long(" "), long("\u{A0}"), long("/"), long("/*"), "/*".to_owned() + &long("x")] {
        for head in ["", "%HES S", "%LTS p", "des (0, 0, 1)", "%BEGING S"] {
            let text = format!("{head} {gap}\n?");
            assert_cancelled(Context::new().load_within(text, &options()).unwrap_err());
        }
        assert_cancelled(context.verify(gap + "\n?", &options()).unwrap_err());
    }
    let text = "%BEGINML ".to_owned() + &long("x");
    assert_cancelled(Context::new().load_within(text, &options()).unwrap_err());
}

#[test]
fn numbered_names_are_told_apart_in_any_order() {
    let names = ["q1", "q900", "q01", "q", "q1x", "r1", "q0", "q00", "q4294967297", "q+1", "q17"];
    let mut context = Context::new();
    let states = names.map(|name| context.state(name).unwrap());
    assert!(context.load("%LTS q2 a -> q3. q5 a ->").is_err());
    assert_eq!(context.find_state("q2"), None);
    for number in 0..1000 {
        context.state(&format!("q{number}")).unwrap();
    }
    assert_eq!(context.states().len(), 1000 + names.len() - 4);
    assert_eq!(names.map(|name| context.find_state(name).unwrap()), states);
    assert_eq!(states.map(|state| context.state_name(state).unwrap()), names);
}

#[test]
fn states_come_in_the_order_of_their_first_mention() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut name = || format!("{}{}", ["q", "q", "q", "r"][rng.usize(..4)], rng.u32(..3000));
    let mentions: Vec<String> = std::iter::repeat_with(&mut name).take(6002).collect();
    let lines = mentions.chunks(2).map(|ends| format!("{} a -> {}.\n", ends[0], ends[1]));
    let text = format!("%LTS {}", lines.collect::<String>());
    let mut context = loaded(&text);
    assert!(context.load(text.replace("q1", "q31") + "broken").is_err());

    let mut seen = std::collections::HashSet::new();
    let expected: Vec<&str> =
        mentions.iter().map(String::as_str).filter(|&n| seen.insert(n)).collect();
    let names: Vec<&str> =
        context.states().map(|state| context.state_name(state).unwrap()).collect();
    assert_eq!(names, expected);
    assert!(
        context.states().zip(names).all(|(state, name)| context.find_state(name) == Some(state))
    );
}

#[test]
fn a_state_with_a_large_number_fits_a_small_memory_limit() {
    let text = format!("%LTS q400000 a -> q0. /*{}*/", " ".repeat(8 << 20));
    let mut context = Context::new();
    context.load_within(text, Options::new().set_memory_limit(Some(1 << 18))).unwrap();
    assert!(context.memory() < 1 << 18);
}

#[test]
fn an_empty_system_is_one_state_until_it_gets_any() {
    let options = hflcheck::Options::new().set_evidence(true).set_all_states(true).clone();
    for section in ["%LTS", "%LTS ."] {
        let mut context = Context::new();
        context.load(format!(r"%HES S = [a]\false; {section}")).unwrap();
        let outcome = context.check(&options).unwrap();
        let proved = context.verify(outcome.certificate(&options).unwrap(), &options);
        assert_eq!(proved.unwrap(), hflcheck::Verdict::Satisfied);
        assert!(
            outcome.satisfying_states().unwrap().is_empty()
                && context.to_hes().unwrap().ends_with("%LTS\n")
        );
        context.load("des (0, 1, 1)\n(0, a, 0)").unwrap();
        assert_eq!(
            (context.states().len(), context.check(&options).unwrap().verdict()),
            (1, Ok(hflcheck::Verdict::Unsatisfied))
        );
    }
}
