//! Every engine's certificates verify, and no certificate proves a false verdict.

use fastrand::Rng;
use hflcheck::{Context, Engine, ErrorKind, Fixpoint, Options, Verdict};

use crate::support::cases::{Failure, for_all, outcomes_with_evidence, require};
use crate::support::problem::{Equation, Form, Kind, Name, Problem, Term, flipped};
use crate::support::{reference, shapes};

#[test]
fn certificates_verify() {
    for_all(shapes::small, 1, verifies);
    for_all(shapes::tangled, 1, verifies);
    for_all(shapes::large, 20, verifies);
    for_all(shapes::wide, 20, verifies);
}

fn verifies(problem: &Problem) -> Result<(), Failure> {
    let context = problem.context();
    for (options, outcome) in outcomes_with_evidence(problem, &context)? {
        let certificate = outcome.certificate(&bounded())?;
        let proved = context.verify(&certificate, &Options::new());
        require(proved.as_ref().ok() == outcome.verdict().as_ref().ok(), || {
            let reason = proved.map_or_else(|error| error.to_string(), |one| one.to_string());
            format!("{options:?} gives\n{certificate}{reason}")
        })?;
    }
    Ok(())
}

/// So a verifier that builds its problems in memory can have them checked by the command.
#[test]
fn certificates_verify_against_the_problem_as_text() {
    for family in [shapes::small, shapes::large] {
        for_all(family, 30, |problem| {
            let mut read = Context::new();
            read.load(problem.context().to_hes()?)?;
            for text in certificates(problem)? {
                read.verify(text, &Options::new())?;
            }
            Ok(())
        });
    }
}

#[test]
fn a_certificate_is_rejected_for_a_changed_problem_whose_verdict_differs() {
    for family in [shapes::small, shapes::tangled] {
        for_all(family, 5, |problem| {
            let certificates = certificates(problem)?;
            for changed in changes(problem) {
                let Some(holds) = reference::holds(&changed) else { continue };
                let context = changed.context();
                certificates
                    .iter()
                    .try_for_each(|text| is_sound(&context, holds, text.as_bytes()))?;
            }
            Ok(())
        });
    }
}

#[test]
fn a_damaged_certificate_never_proves_a_false_verdict() {
    for family in [shapes::small, shapes::tangled] {
        for_all(family, 5, |problem| {
            let mut rng = Rng::with_seed(problem.to_string().len() as u64);
            let holds = reference::holds(problem).ok_or(Failure::Undecided)?;
            let context = problem.context();
            // Those of similar problems come closest to proving the wrong verdict.
            let mut texts = certificates(problem)?;
            for changed in rng.choose_multiple(changes(problem), 3) {
                texts.extend(certificates(&changed)?);
            }
            for text in texts.iter().cycle().take(100) {
                is_sound(&context, holds, &damaged(text, &mut rng))?;
            }
            Ok(())
        });
    }
}

/// The distinct certificates of all engines.
fn certificates(problem: &Problem) -> Result<Vec<String>, Failure> {
    let mut texts = Vec::new();
    for (_, outcome) in outcomes_with_evidence(problem, &problem.context())? {
        texts.push(outcome.certificate(&bounded())?);
    }
    texts.sort_unstable();
    texts.dedup();
    Ok(texts)
}

fn is_sound(context: &Context, holds: bool, text: &[u8]) -> Result<(), Failure> {
    let result = context.verify(text, &Options::new());
    let is_sound = match &result {
        Ok(verdict) => (*verdict == Verdict::Satisfied) == holds,
        Err(error) => error.kind() == ErrorKind::CertificateRejected && error.line().is_some(),
    };
    require(is_sound, || {
        let (problem, text) = (context.to_hes().unwrap(), String::from_utf8_lossy(text));
        format!("for\n{problem}the verifier gives {result:?} on\n{text}")
    })
}

/// The problem with one fixpoint flipped, one transition dropped, or another initial state.
fn changes(problem: &Problem) -> Vec<Problem> {
    let mut changes = Vec::new();
    let mut add = |edit: &dyn Fn(&mut Problem)| {
        changes.push(problem.clone());
        edit(changes.last_mut().unwrap());
    };
    for (position, equation) in problem.equations.iter().enumerate() {
        add(&|copy| copy.equations[position].fixpoint = flipped(equation.fixpoint));
        for body in with_a_flipped_fixpoint(&equation.body) {
            add(&|copy| copy.equations[position].body = body.clone());
        }
    }
    (0..problem.transitions.len()).for_each(|gone| add(&|copy| _ = copy.transitions.remove(gone)));
    (0..problem.states).for_each(|state| add(&|copy| copy.initial = state));
    changes
}

fn with_a_flipped_fixpoint(term: &Term) -> Vec<Term> {
    term.edits(&|inner| match &inner.form {
        Form::Fix(fixpoint, name, kind) => {
            let form = Form::Fix(flipped(*fixpoint), name.clone(), kind.clone());
            vec![Term { form, ..inner.clone() }]
        }
        _ => Vec::new(),
    })
}

/// Most damage keeps the syntax, so that it reaches the checks behind the reader.
fn damaged(text: &str, rng: &mut Rng) -> Vec<u8> {
    let mut bytes = text.as_bytes().to_vec();
    let digits: Vec<usize> = (24..bytes.len()).filter(|&at| bytes[at].is_ascii_digit()).collect();
    for _ in 0..rng.usize(..3) {
        bytes[digits[rng.usize(..digits.len())]] = rng.u8(b'0'..=b'4');
    }
    let text = String::from_utf8(bytes.clone()).unwrap();
    let (start, end) = (rng.usize(..bytes.len()), rng.usize(..bytes.len()));
    let swaps = [
        ("\nsatisfied", "\nunsatisfied"),
        ("unsatisfied", "satisfied"),
        ("{}", "{q0}"),
        ("{q0}", "{}"),
        ("{q0}", "{{} -> q0}"),
        ("{} -> ", ""),
        (": ", ": {} -> "),
        (" by ", " by 1 "),
        (" by ", "; //"),
        ("%t", "%s"),
    ];
    match rng.u8(..12) {
        0 => bytes.truncate(end),
        1 => bytes[start] = rng.u8(..),
        2 => drop(bytes.drain(start..end.max(start).min(start + 12))),
        3 => drop(bytes.splice(end..end, text.bytes().skip(start).take(12))),
        4 | 5 => {}
        _ => {
            let (old, new) = swaps[rng.usize(..swaps.len())];
            let places: Vec<_> = text.match_indices(old).collect();
            if let Some((at, _)) = rng.choice(places) {
                bytes.splice(at..at + old.len(), new.bytes());
            }
        }
    }
    bytes
}

/// Each equation is a conjunction of names, so the only strategy is the call graph itself, and
/// only its cycles decide whether it wins.
#[test]
fn the_parity_condition_is_checked_exactly() {
    for_all(call_graph, 1, |problem| {
        let holds = reference::holds(problem).ok_or(Failure::Undecided)?;
        let (mut order, mut next) = (vec![problem.equations[0].name.clone()], 0);
        let mut text = "hflcheck certificate 1; satisfied;".to_owned();
        while let Some(name) = order.get(next).cloned() {
            next += 1;
            text += &format!("\n{next}. {name} : q0 by");
            let equation = problem.equations.iter().find(|one| one.name == name).unwrap();
            for callee in names_in(&equation.body) {
                let known = order.iter().position(|one| *one == callee).unwrap_or(order.len());
                order.extend((known == order.len()).then_some(callee));
                text += &format!(" {}", known + 1);
            }
            text += ";";
        }
        let result = problem.context().verify(&text, &Options::new());
        require(result.is_ok() == holds, || format!("{text}\ngives {result:?}"))
    });
}

fn names_in(term: &Term) -> Vec<Name> {
    match &term.form {
        Form::Variable(name) => vec![name.clone()],
        _ => term.parts.iter().flat_map(names_in).collect(),
    }
}

/// Least fixpoints mostly call outwards, where a greatest one has the say, or few graphs would win.
fn call_graph(seed: u64) -> Problem {
    let mut rng = Rng::with_seed(seed);
    let names: Vec<Name> = (0..rng.usize(2..=14)).map(|at| format!("X{at}").into()).collect();
    let equation = |(position, name): (usize, &Name)| {
        let is_least = rng.u8(..10) < if position == 0 { 1 } else { 4 };
        let reach = if is_least && rng.u8(..4) > 0 { position.max(1) } else { names.len() };
        let callees = (0..rng.usize(1..=2)).map(|_| Term::variable(&names[rng.usize(..reach)]));
        let body = callees.reduce(|left, right| Term::new(Form::And, [left, right])).unwrap();
        let fixpoint = if is_least { Fixpoint::Least } else { Fixpoint::Greatest };
        Equation { name: name.clone(), kind: Kind::PROP, fixpoint, body }
    };
    let equations = names.iter().enumerate().map(equation).collect();
    Problem {
        states: 1,
        initial: 0,
        transitions: vec![],
        equations,
        annotated: false,
        shared: false,
    }
}

/// A certificate that needs this much fails its test, with the seed, before it can exhaust the machine.
fn bounded() -> Options {
    Options::new().set_memory_limit(Some(2 << 30)).clone()
}

/// Saturation decides this problem at once, but would need tens of gigabytes for the side that holds.
#[test]
fn a_certificate_does_not_wait_for_the_hard_side_of_saturation() {
    let context = shapes::large(2123).context();
    let mut options = Options::new();
    let outcome = context.check(options.set_engine(Engine::Saturation).set_evidence(true)).unwrap();
    let certificate = outcome.certificate(options.set_memory_limit(Some(200 << 20))).unwrap();
    assert_eq!(context.verify(certificate, &options).ok(), outcome.verdict().ok());
}
