//! Problems of any size, whose verdicts are known from the way they are made.

use std::fmt::Write;

pub struct Generator {
    pub name: &'static str,
    pub description: &'static str,
    /// The size of the larger of the two problems that are measured.
    pub size: usize,
    /// The equations and the transitions. The property is satisfied exactly if the flag is set.
    pub make: fn(usize, bool) -> (String, String),
}

pub const GENERATORS: [Generator; 8] = [
    Generator {
        name: "deadlock",
        description: "order 0: no state of a grid is stuck",
        size: 1_000_000,
        make: deadlock,
    },
    Generator {
        name: "corridor",
        description: "order 1: a goal can be reached, written as a function",
        size: 1_000_000,
        make: corridor,
    },
    Generator {
        name: "lockstep",
        description: "order 1: all runs reach a goal after one number of steps",
        size: 1_000_000,
        make: lockstep,
    },
    Generator {
        name: "procedures",
        description: "order 1: no run whose returns match its calls fails",
        size: 400_000,
        make: procedures,
    },
    Generator {
        name: "library",
        description: "order 1, alternating: some run serves two clients for ever, with CTL's operators as functions",
        size: 400_000,
        make: library,
    },
    Generator {
        name: "progress",
        description: "order 1, alternating: every endless run whose returns match its calls reports progress for ever",
        size: 400_000,
        make: progress,
    },
    Generator {
        name: "nesting",
        description: "order 1, alternating: some run commits for ever, each time with no transaction open",
        size: 400_000,
        make: nesting,
    },
    Generator {
        name: "doubling",
        description: "order 3: a function is composed with itself in each equation",
        size: 100_000,
        make: doubling,
    },
];

fn system(transitions: impl Iterator<Item = (usize, String, usize)>) -> String {
    transitions.fold(String::new(), |mut text, (source, action, target)| {
        writeln!(text, "s{source} {action} -> s{target}.").expect("a string accepts all text");
        text
    })
}

fn deadlock(states: usize, holds: bool) -> (String, String) {
    let moving = 0..states - usize::from(!holds);
    let moves = moving.flat_map(|state| {
        [("east", 1), ("south", states.isqrt())]
            .map(|(way, step)| (state, way.to_owned(), (state + step) % states))
    });
    (r"Alive =_\nu <*>\true \land [*]Alive;".to_owned(), system(moves))
}

fn corridor(states: usize, holds: bool) -> (String, String) {
    let onwards = (1..states).map(|state| (state - 1, "walk".to_owned(), state));
    let back = (0..states).step_by(5).map(|state| (state, "walk".to_owned(), state / 3));
    let last = (states - 1, if holds { "leave" } else { "wait" }.to_owned(), states - 1);
    let equations =
        r"Escape = Reach (<leave>\true); Reach =_\mu \lambda goal. goal \lor <walk>(Reach goal);";
    (equations.to_owned(), system(onwards.chain(back).chain([last])))
}

/// Two lanes side by side, between which a run may change. A short cut spoils the count.
fn lockstep(states: usize, holds: bool) -> (String, String) {
    let lanes = (0..states).flat_map(|state| {
        [0, 1].map(|lane| (state, "tick".to_owned(), (state / 2 * 2 + 2 + lane).min(states)))
    });
    let goals = [1, 2].map(|back| (states - back, "goal".to_owned(), states));
    let short_cut = (!holds).then(|| (states / 2, "tick".to_owned(), states / 2 + 4));
    let rest = (states, "tick".to_owned(), states);
    let equations = r"Meet = After (<goal>\true); After =_\mu \lambda x. x \lor After ([tick]x);";
    (equations.to_owned(), system(lanes.chain(goals).chain(short_cut).chain([rest])))
}

/// Each procedure has 16 states and calls two others. One more site calls the last procedure and
/// then fails, so a run fails only if it can come to that site.
fn procedures(states: usize, holds: bool) -> (String, String) {
    let (count, mut transitions) = (states / 16, Vec::new());
    let mut equations =
        r"Main = Safe \true; Safe = \lambda k. [fail]\false \land [step](Safe k) \land [exit]k"
            .to_owned();
    let mut call = |site: usize, callee: usize, transitions: &mut Vec<_>| {
        transitions.push((site, format!("call{site}"), 16 * callee));
        transitions.push((16 * callee + 15, format!("back{site}"), site + 1));
        equations += &format!("\n  \\land [call{site}](Safe ([back{site}](Safe k)))");
    };
    for state in 0..states {
        match (state % 16, state / 16) {
            (4, own) if own + 1 < count => call(state, own + 1, &mut transitions),
            (9, own) if own + 1 < count => call(state, (own * 7 + 3) % count, &mut transitions),
            (15, _) => transitions.push((state, "exit".to_owned(), state)),
            _ => transitions.push((state, "step".to_owned(), state + 1)),
        }
    }
    call(states, count - 1, &mut transitions);
    transitions.push((states + 1, "fail".to_owned(), states + 1));
    transitions.extend((!holds).then(|| (states - 8, "step".to_owned(), states)));
    (equations + ";", system(transitions.into_iter()))
}

/// A row of rooms, each a loop in which one of two clients is served. Only the last can serve both.
fn library(states: usize, holds: bool) -> (String, String) {
    let onwards = (0..states).map(|state| (state, "move", state + 1));
    let loops =
        (1..states).step_by(2).map(|state| (state, ["left", "right"][state / 2 % 2], state - 1));
    let last =
        ["left", if holds { "right" } else { "move" }].map(|action| (states, action, states));
    let equations = r"Both =_\nu EF (<left>(EF (<right>Both)));
        EF goal =_\mu EU \true goal;
        EU stay goal =_\mu goal \lor (stay \land <*>(EU stay goal));";
    let transitions = onwards.chain(loops).chain(last);
    (
        equations.to_owned(),
        system(transitions.map(|(from, action, to)| (from, action.to_owned(), to))),
    )
}

/// Each procedure has 8 states. It reports progress, calls the next procedure, and may call any one.
/// A loop in the last procedure reports nothing.
fn progress(states: usize, holds: bool) -> (String, String) {
    let (count, mut transitions) = (states / 8, Vec::new());
    let mut equations = r"Main =_\nu Run \true \true;
        Reported quiet reported =_\nu Run quiet reported;
        Run quiet reported =_\mu [exit]quiet \land [step](Run quiet reported)
          \land [report](Reported reported reported)"
        .to_owned();
    for state in 0..states {
        let callee = match (state % 8, state / 8) {
            (2, own) if own + 1 < count => Some(own + 1),
            (5, own) => Some((own * 5 + 1) % count),
            _ => None,
        };
        if let Some(callee) = callee {
            transitions.push((state, format!("call{state}"), 8 * callee));
            transitions.push((8 * callee + 7, format!("back{state}"), state + 1));
            equations += &format!(
                "\n  \\land [call{state}](Run ([back{state}](Run quiet reported)) \
                 ([back{state}](Reported reported reported)))"
            );
        }
        match (state % 8, callee) {
            (0, _) => transitions.push((state, "report".to_owned(), state + 1)),
            (7, _) => transitions.push((state, "exit".to_owned(), state)),
            (2, Some(_)) => {}
            _ => transitions.push((state, "step".to_owned(), state + 1)),
        }
    }
    transitions.extend((!holds).then(|| (states - 4, "step".to_owned(), states - 5)));
    (equations + ";", system(transitions.into_iter()))
}

/// A ring of transactions that nest three deep. The one commit lies between two of them, or within one.
fn nesting(states: usize, holds: bool) -> (String, String) {
    let states = states / 6 * 6;
    let action = |state: usize| if state % 6 < 3 { "begin" } else { "end" }.to_owned();
    let ring = (0..states).map(|state| (state, action(state), (state + 1) % states));
    let place = states - if holds { 6 } else { 5 };
    let equations = r"Commits =_\nu Closed;
        Closed =_\mu <commit>Commits \lor <begin>(Open Closed);
        Open after =_\mu <end>after \lor <begin>(Open (Open after));";
    (equations.to_owned(), system(ring.chain([(place, "commit".to_owned(), place)])))
}

/// A switch is flipped an even number of times.
fn doubling(equations: usize, holds: bool) -> (String, String) {
    let mut text =
        format!("Main = D0 Twice Flip (<{}>\\true);\n", if holds { "off" } else { "on" });
    for level in 0..equations {
        text += &format!(
            "D{level} = \\lambda t. \\lambda f. \\lambda x. D{0} (D{0} t) f x;\n",
            level + 1
        );
    }
    text += &format!("D{equations} = \\lambda t. \\lambda f. \\lambda x. t (t f) x;\n");
    text += r"Twice = \lambda f. \lambda x. f (f x); Flip = \lambda x. <flip>x;";
    (text, "s0 flip -> s1. s1 flip -> s0. s0 off -> s0. s1 on -> s1.\n".to_owned())
}
