//! The transition system in Graphviz's DOT language, with a trace marked on it.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::{Display, Formatter, Result};

use super::{Step, Trace, formula};
use crate::evidence::Problem;
use crate::lower::{Edge, Op};
use crate::model::{StateId, Verdict};
use crate::text::clipped;

/// A larger drawing is slow to lay out and hard to read. The trace is drawn first, and its surroundings
/// get the room that is left.
const MOST_STATES: usize = 100;
const MOST_TRANSITIONS: usize = 300;

/// How many transitions away from the trace the drawing of a large system reaches.
const SURROUNDINGS: usize = 2;

/// A transition is labelled with its positions in the trace, up to this many.
const MOST_TIMES: usize = 4;

impl Trace {
    /// A Graphviz drawing of the transition system, with this trace in colour.
    ///
    /// Each transition of the trace is labelled with its positions in the trace, counted from 1. A dashed
    /// one is a transition that the trace needs to be absent. For a large system the drawing has the start
    /// of the trace and what lies nearest, with `...` where transitions are left out.
    pub fn to_dot(&self) -> String {
        Drawing::of(self).to_string()
    }
}

struct Drawing<'a> {
    problem: &'a Problem,
    all_transitions: usize,
    is_cut: bool,
    /// The states to draw, each with whether the trace visits it.
    states: BTreeMap<StateId, bool>,
    /// The transitions to draw, each with its positions in the trace. The list is empty if the trace does
    /// not take it.
    transitions: BTreeMap<(StateId, Edge), Vec<usize>>,
    /// Each state and set of actions for which the trace needs there to be no transition.
    absent: BTreeSet<(StateId, String)>,
}

impl<'a> Drawing<'a> {
    fn of(trace: &'a Trace) -> Self {
        let problem = &*trace.entries()[0].node().evidence.problem;
        let states = (0..problem.graph.state_count() as u32).map(StateId);
        let mut drawing = Self {
            problem,
            all_transitions: states.map(|state| problem.graph.edges(state).len()).sum(),
            is_cut: trace.is_cut(),
            states: BTreeMap::from([(problem.initial, true)]),
            transitions: BTreeMap::new(),
            absent: BTreeSet::new(),
        };
        drawing.is_cut |= drawing.mark(trace).is_none();
        drawing.surround();
        drawing
    }

    /// Adds the states and transitions of the trace. Returns `None` if they do not all fit.
    fn mark(&mut self, trace: &Trace) -> Option<()> {
        let (entries, mut time) = (trace.entries(), 0);
        for entry in entries {
            let (node, target) = (entry.node(), entry.node().claim.state);
            if let (Some(parent), Some(action)) = (entry.parent(), node.action_id()) {
                time += 1;
                self.add(entries[parent].node().claim.state, Edge { action, target })?.push(time);
                self.states.insert(target, true);
            }
            let op = node.claim.place.map(|(_, formula)| self.problem.program.nodes[formula].op);
            if let (Step::NoTransition, Some(Op::Box(label))) = (node.step(), op) {
                self.absent.insert((target, formula::actions(self.problem, label)));
                (self.absent.len() < MOST_STATES).then_some(())?;
            }
        }
        Some(())
    }

    /// Adds the rest of a small system, or what lies near the trace in a large one.
    fn surround(&mut self) {
        let graph = &self.problem.graph;
        if graph.state_count() <= MOST_STATES && self.all_transitions <= MOST_TRANSITIONS {
            for state in (0..graph.state_count() as u32).map(StateId) {
                self.states.entry(state).or_insert(false);
            }
        }
        for _ in 0..SURROUNDINGS {
            for source in self.states.keys().copied().collect::<Vec<_>>() {
                for &edge in graph.edges(source).iter().take(MOST_TRANSITIONS) {
                    self.add(source, edge);
                }
            }
        }
    }

    fn lacks_transitions(&self, state: StateId) -> bool {
        let mut edges = self.problem.graph.edges(state).iter();
        edges.any(|&edge| !self.transitions.contains_key(&(state, edge)))
    }

    /// Adds a transition and its target if there is room, and returns its list of positions in the trace.
    fn add(&mut self, source: StateId, edge: Edge) -> Option<&mut Vec<usize>> {
        let has_room = self.transitions.len() < MOST_TRANSITIONS
            && (self.states.len() < MOST_STATES || self.states.contains_key(&edge.target));
        if !has_room {
            return self.transitions.get_mut(&(source, edge));
        }
        self.states.entry(edge.target).or_insert(false);
        Some(self.transitions.entry((source, edge)).or_default())
    }

    fn caption(&self) -> String {
        let is_witness = self.problem.verdict == Verdict::Satisfied;
        let mut caption = if is_witness { "witness" } else { "counterexample" }.to_owned();
        if self.is_cut {
            caption += " (only its start)";
        }
        let (shown, states) = (self.states.len(), self.problem.graph.state_count());
        let (drawn, all) = (self.transitions.len(), self.all_transitions);
        if shown < states || drawn < all {
            caption += &format!(", on {shown} of {states} states and {drawn} of {all} transitions");
        }
        caption
    }
}

impl Display for Drawing<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        let Problem { names, initial, verdict, .. } = self.problem;
        let (ink, fill) = match verdict {
            Verdict::Satisfied => ("#1a7f37", "#dafbe1"),
            Verdict::Unsatisfied => ("#cf222e", "#ffebe9"),
        };
        let marked = format!("color=\"{ink}\", fontcolor=\"{ink}\", penwidth=2");
        let plain = "fontname=Helvetica, color=\"#8c959f\", fontcolor=\"#57606a\"";
        writeln!(f, "digraph lts {{")?;
        writeln!(f, "  graph [rankdir=LR, fontname=Helvetica, label=\"{}\"];", self.caption())?;
        writeln!(f, "  node [{plain}];\n  edge [{plain}];")?;
        writeln!(f, "  start [shape=point];\n  start -> s{};", initial.0)?;
        for (&state, &is_visited) in &self.states {
            write!(f, "  s{} [label=\"{}\"", state.0, escaped(names.lts.state_name(state)))?;
            if is_visited {
                write!(f, ", {marked}, style=filled, fillcolor=\"{fill}\"")?;
            }
            let more = if self.lacks_transitions(state) { ", xlabel=\"...\"" } else { "" };
            writeln!(f, "{more}];")?;
        }
        for (&(source, edge), times) in &self.transitions {
            let action = escaped(names.lts.action_name(edge.action));
            write!(f, "  s{} -> s{} [label=\"{action}", source.0, edge.target.0)?;
            let listed: Vec<_> = times.iter().take(MOST_TIMES).map(usize::to_string).collect();
            let more = if times.len() > MOST_TIMES { ", ..." } else { "" };
            match times.is_empty() {
                true => writeln!(f, "\"];")?,
                false => writeln!(f, " ({}{more})\", {marked}];", listed.join(", "))?,
            }
        }
        for (number, (state, actions)) in self.absent.iter().enumerate() {
            writeln!(
                f,
                "  absent{number} [shape=plaintext, label=\"none\", fontcolor=\"{ink}\"];"
            )?;
            let label = escaped(actions);
            writeln!(
                f,
                "  s{} -> absent{number} [label=\"{label}\", {marked}, style=dashed];",
                state.0
            )?;
        }
        writeln!(f, "}}")
    }
}

/// Within quotes, Graphviz gives a meaning to backslashes and to HTML entities.
fn escaped(name: &str) -> String {
    clipped(name).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}
