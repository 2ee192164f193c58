//! Deep alternation at order 1, where iterating the nested fixpoints takes exponential time.

use hflcheck::{Context, Engine, Options, Verdict};

/// A parity game with `depth` priorities. With `carries`, each equation hands on an argument and
/// never needs it, so the verdict is that of the game at order 0.
fn game(seed: u64, depth: usize, carries: bool) -> Context {
    let mut rng = fastrand::Rng::with_seed(seed);
    let (binder, argument) = if carries { (r"\lambda k.", "k") } else { ("", "") };
    let mut text = format!(r"%HES S = X0 {};", if carries { r"(<end>\true)" } else { "" });
    for own in 0..depth {
        let fixpoint = [r"\nu", r"\mu"][own % 2];
        let join = [r"\lor", r"\land"][rng.usize(..2)];
        let moves = [(own + 1) % depth, rng.usize(..depth), rng.usize(..depth)]
            .map(|next| format!("<{}>(X{next} {argument})", rng.choice(["a", "b"]).unwrap()));
        let exit = if carries { r"\lor k" } else { "" };
        text += &format!(" X{own} =_{fixpoint} {binder} ({}) {exit};", moves.join(join));
    }
    text += " %LTS";
    for (state, action) in (0..4).flat_map(|state| [(state, "a"), (state, "b")]) {
        text += &format!(" q{state} {action} -> q{}.", rng.usize(..4));
    }
    let mut context = Context::new();
    context.load(text).unwrap();
    context
}

#[test]
fn sixty_alternations_take_little_work_and_have_a_certificate() {
    let mut verdicts = Vec::new();
    for seed in 0..12 {
        let expected = game(seed, 60, false).check(&Options::new()).unwrap().verdict().unwrap();
        let context = game(seed, 60, true);
        for (engine, threads) in [(Engine::Auto, 1), (Engine::Auto, 2), (Engine::Saturation, 1)] {
            let mut options = Options::new();
            options.set_engine(engine).set_threads(threads).set_evidence(true);
            let outcome = context.check(options.set_iteration_limit(Some(2000))).unwrap();
            assert_eq!(outcome.verdict(), Ok(expected), "seed {seed}, {options:?}");
            let certificate = outcome.certificate(&options).unwrap();
            assert_eq!(context.verify(certificate, &options).unwrap(), expected);
        }
        verdicts.push(expected);
    }
    assert!(verdicts.contains(&Verdict::Satisfied) && verdicts.contains(&Verdict::Unsatisfied));
}
