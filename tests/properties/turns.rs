//! An engine whose turn ends in the middle of an equation must lose nothing when it goes on.

use hflcheck::{Context, Verdict};

use crate::support::cases::engines;

/// `<a>x \land <b>x` needs `x` at two states, and only the recursive call supplies an argument that
/// holds at both. The disjuncts after that call never hold, but take several turns to derive.
fn late_argument(disjuncts: usize, states: usize) -> String {
    let padding = r" \lor <a>x \land <z>\true".repeat(disjuncts);
    let fan: String = (0..states).map(|state| format!("q0 d -> s{state}. ")).collect();
    format!(
        r"%HES
        S =_\mu <d>(F (<p>\true) \lor F (<r>\true)) \land N;
        F =_\mu \lambda x. <a>x \land <b>x \lor F (x \lor <c>x){padding};
        N =_\nu [l]N;
        %LTS
        q0 a -> q1. q0 b -> q2. q0 d -> q0. q0 l -> q0. q1 c -> q2. q1 p -> q1. q2 r -> q2. {fan}"
    )
}

#[test]
fn an_argument_found_just_before_a_turn_ends_still_counts() {
    for (disjuncts, states) in [(10, 500), (40, 200), (100, 100)] {
        let mut context = Context::new();
        context.load(late_argument(disjuncts, states)).unwrap();
        for options in engines() {
            let verdict = context.check(&options).unwrap().verdict();
            assert_eq!(verdict, Ok(Verdict::Satisfied), "{disjuncts} disjuncts, {options:?}");
        }
    }
}
