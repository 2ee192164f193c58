//! Seeded sequences of C calls. They build random problems on one context, with mistakes and
//! stopped checks in between, and the verdicts must be those of the reference evaluator.

use fastrand::Rng;
use hflcheck::Fixpoint;

use crate::c::*;
use crate::support::problem::{Actions, Form, Kind, Name, Problem, Term};
use crate::support::{cases, reference, shapes};

struct Caller<'a> {
    c: Context<'a>,
    random: Rng,
    scope: Vec<(Name, Handle)>,
    /// The terms of the current equations, and some that have been cleared.
    terms: Vec<Handle>,
    stale: Vec<Handle>,
    foreign: Handle,
    mistakes: usize,
}

fn made(call: impl FnOnce(Option<&mut Handle>) -> Status) -> Handle {
    let mut handle = Handle::default();
    assert_eq!(call(Some(&mut handle)), 0);
    handle
}

impl Caller<'_> {
    /// Makes a call that must fail with its own status and write nothing.
    fn make_mistake(&mut self) {
        let c = self.c;
        let truth = made(|out| hfl_constant(c, true, out));
        let term = self.random.choice(&self.terms).map_or(truth, |&term| term);
        let mut untouched = Handle::default();
        let out = Some(&mut untouched);
        let (expected, status) = match self.random.u8(..10) {
            0 => (1, hfl_or(c, term, term, None)),
            1 => (1, hfl_or(Context::default(), term, term, out)),
            2 => (2, hfl_define(c, Handle::default(), self.random.i32(2..), term)),
            3 => (3, hfl_apply(c, term, self.foreign, out)),
            4 => (3, hfl_and(c, term, Handle { id: self.random.u64(1 << 62..) }, out)),
            5 => (4, hfl_apply(c, term, *self.random.choice(&self.stale).unwrap(), out)),
            6 => (5, hfl_add_state(c, str(b"q\xff"), out)),
            7 => (8, hfl_apply(c, truth, term, out)),
            // Kind inference gets some way before it finds that a term cannot take itself.
            8 => (8, hfl_apply(c, term, term, out)),
            _ => (6, hfl_load(c, str("%LTS q0 a0 -> q0. q0 a1 -> new. q1 a0"), Options::default())),
        };
        assert_eq!((status, untouched), (expected, Handle::default()));
        self.mistakes += 1;
    }

    fn state(&self, number: usize) -> Handle {
        made(|out| hfl_add_state(self.c, str(&format!("q{number}")), out))
    }

    fn action(&self, number: usize) -> Handle {
        made(|out| hfl_add_action(self.c, str(&format!("a{number}")), out))
    }

    fn kind(&self, kind: &Kind) -> Handle {
        kind.0.iter().rfold(made(|out| hfl_prop_kind(self.c, out)), |result, argument| {
            made(|out| hfl_arrow_kind(self.c, self.kind(argument), result, out))
        })
    }

    fn annotation(&mut self, kind: &Kind) -> Option<Handle> {
        self.random.bool().then(|| self.kind(kind))
    }

    fn term(&mut self, term: &Term) -> Handle {
        let c = self.c;
        let built = match &term.form {
            Form::Constant(truth) => made(|out| hfl_constant(c, *truth, out)),
            Form::Variable(name) => {
                let (_, variable) = self.scope.iter().rfind(|(bound, _)| bound == name).unwrap();
                made(|out| hfl_var(c, *variable, out))
            }
            _ => {
                let outer = self.scope.len();
                let (constructor, first) = self.head(term);
                let last = self.term(term.parts.last().unwrap());
                self.scope.truncate(outer);
                made(|out| constructor(c, first, last, out))
            }
        };
        self.terms.push(built);
        while self.random.u8(..3) == 0 {
            self.make_mistake();
        }
        built
    }

    /// The function that builds `term`, and its first argument. A binder's name comes into scope.
    fn head(&mut self, term: &Term) -> (Constructor, Handle) {
        match &term.form {
            Form::Or => (hfl_or, self.term(&term.parts[0])),
            Form::And => (hfl_and, self.term(&term.parts[0])),
            Form::Apply => (hfl_apply, self.term(&term.parts[0])),
            Form::Diamond(actions) => self.modality(actions, hfl_diamond, hfl_diamond_over),
            Form::Box(actions) => self.modality(actions, hfl_box, hfl_box_over),
            Form::Lambda(name, kind) => (hfl_lambda, self.bind(name, kind)),
            Form::Fix(Fixpoint::Least, name, kind) => (hfl_mu, self.bind(name, kind)),
            Form::Fix(Fixpoint::Greatest, name, kind) => (hfl_nu, self.bind(name, kind)),
            Form::Constant(_) | Form::Variable(_) => unreachable!("a leaf has no head"),
        }
    }

    fn modality(
        &self,
        over: &Actions,
        one: Constructor,
        set: Constructor,
    ) -> (Constructor, Handle) {
        match over {
            Actions::One(action) => (one, self.action(*action)),
            Actions::AnyOf(listed) | Actions::AllBut(listed) => {
                let listed: Vec<_> = listed.iter().map(|&action| self.action(action)).collect();
                let complemented = matches!(over, Actions::AllBut(_));
                (set, made(|out| action_set(self.c, &listed, complemented, out)))
            }
        }
    }

    fn bind(&mut self, name: &Name, kind: &Kind) -> Handle {
        let kind = self.annotation(kind);
        let variable = made(|out| hfl_add_variable(self.c, str(&**name), kind.as_ref(), out));
        self.scope.push((name.clone(), variable));
        variable
    }

    fn replace_equations(&mut self, problem: &Problem) {
        let c = self.c;
        self.stale.push(made(|out| hfl_constant(c, false, out)));
        self.terms.clear();
        self.scope.clear();
        assert_eq!(hfl_clear_equations(c), 0);
        for equation in &problem.equations {
            let kind = self.annotation(&equation.kind);
            let name = made(|out| hfl_declare(c, str(&*equation.name), kind.as_ref(), out));
            self.scope.push((equation.name.clone(), name));
        }
        for (position, equation) in problem.equations.iter().enumerate() {
            let (name, body) = (self.scope[position].1, self.term(&equation.body));
            assert_eq!(hfl_check(c, Options::default(), &mut OwnedOutcome::default()), 9);
            let fixpoint = i32::from(equation.fixpoint == Fixpoint::Greatest);
            assert_eq!(hfl_define(c, name, fixpoint, body), 0);
            assert_eq!(hfl_define(c, name, 1 - fixpoint, body), 10);
        }
    }

    fn add_transition(&self, (source, action, target): (usize, usize, usize)) {
        let (source, target) = (self.state(source), self.state(target));
        assert_eq!(hfl_add_transition(self.c, source, self.action(action), target), 0);
    }

    /// Whether there was a verdict to compare.
    fn agrees_on(&mut self, problem: &Problem) -> bool {
        let Some(holds) = reference::holds(problem) else { return false };
        assert_eq!(hfl_set_initial_state(self.c, self.state(problem.initial)), 0);
        let options = hfl_options_new();
        assert_eq!(hfl_options_set_engine(options.get(), self.random.i32(0..3)), 0);
        let mut verdict = 0;
        for bytes in [self.random.u64(..20_000), 1 << 27] {
            let mut outcome = OwnedOutcome::default();
            assert_eq!(hfl_options_set_memory_limit(options.get(), bytes), 0);
            assert_eq!(hfl_check(self.c, options.get(), &mut outcome), 0);
            verdict = hfl_result_verdict(outcome.get());
            assert_ne!(verdict, if holds { 2 } else { 1 }, "a wrong verdict on\n{problem}");
        }
        verdict != 0
    }
}

#[test]
fn verdicts_agree_with_the_reference_despite_mistakes() {
    let (context, other) = (hfl_context_new(), hfl_context_new());
    let (mut attempts, mut compared, mut mistakes) = (0, 0, 0);
    for seed in cases::seeds(5) {
        println!("HFLCHECK_SEED={seed}");
        assert_eq!(hfl_clear(context.get()), 0);
        let mut caller = Caller {
            c: context.get(),
            random: Rng::with_seed(seed),
            scope: Vec::new(),
            terms: Vec::new(),
            stale: Vec::new(),
            foreign: made(|out| hfl_constant(other.get(), true, out)),
            mistakes: 0,
        };
        let mut problem = if seed % 2 == 0 { shapes::small(seed) } else { shapes::tangled(seed) };
        problem.transitions.iter().for_each(|&step| caller.add_transition(step));
        caller.replace_equations(&problem);
        for _ in 0..4 {
            attempts += 1;
            compared += usize::from(caller.agrees_on(&problem));
            let [source, target] = [(); 2].map(|()| caller.random.usize(..problem.states));
            match caller.random.u8(..3) {
                0 => problem.initial = source,
                1 => {
                    problem.transitions.push((source, 0, target));
                    caller.add_transition((source, 0, target));
                }
                _ => {
                    problem = problem.dual();
                    caller.replace_equations(&problem);
                }
            }
        }
        mistakes += caller.mistakes;
    }
    println!("{compared} verdicts agreed, around {mistakes} mistakes");
    assert!(2 * compared > attempts && mistakes > 0);
}
