//! Only the transitions of an explanation, for `--trace` and `--trace-aut`.

use std::collections::{HashMap, HashSet};
use std::fmt::Write as _;
use std::io::{self, Write};

use hflcheck::evidence::{Explanation, Trace};
use hflcheck::{Options, Result};

use crate::branches::Branches;
use crate::escape;

/// An explanation can go on for ever without a transition, so only so many steps are taken for each.
const MOST_STEPS_PER_TRANSITION: usize = 256;

pub struct Transition {
    pub source: String,
    pub action: String,
    pub target: String,
    /// Whether the explanation comes back to where this transition begins, again and again.
    pub starts_loop: bool,
    /// 0 on the main path, and one more for each side branch that it lies in.
    pub depth: usize,
}

/// The transitions of each branch form a path. A side branch stands before the transition by which its
/// parent branch leaves the same state.
pub struct Transitions {
    pub all: Vec<Transition>,
    pub is_cut: bool,
    initial: String,
}

impl Transitions {
    /// At most `limit` transitions.
    pub fn of(explanation: &mut Explanation, limit: usize, options: &Options) -> Result<Self> {
        let mut steps_per_transition = 4;
        loop {
            let mut found = Self::in_trace(
                &explanation.tree(limit.saturating_mul(steps_per_transition), options)?,
            );
            if !found.is_cut
                || found.all.len() > limit
                || steps_per_transition >= MOST_STEPS_PER_TRANSITION
            {
                found.keep_outermost(limit);
                return Ok(found);
            }
            steps_per_transition *= 4;
        }
    }

    /// Leaves out the deepest side branches first, and then the end of the main path.
    fn keep_outermost(&mut self, limit: usize) {
        let mut order: Vec<_> = self.all.iter().map(|one| one.depth).zip(0_usize..).collect();
        order.sort_unstable();
        let Some(&first_dropped) = order.get(limit) else { return };
        let mut indices = 0..;
        self.all.retain(|one| indices.next().is_some_and(|at| (one.depth, at) < first_dropped));
        self.is_cut = true;
    }

    fn in_trace(trace: &Trace) -> Self {
        let (entries, branches) = (trace.entries(), Branches::of(trace));
        // The stack holds an entry, its depth, and the depth of its side branches. A side branch is
        // nested one deeper only after its first transition: until then, its own side branches leave
        // from the same state as it does.
        let (mut all, mut waiting) = (Vec::new(), vec![(0, 0, 1)]);
        let starts_loop = branches.loop_starts();
        while let Some((index, depth, mut side_depth)) = waiting.pop() {
            let node = entries[index].node();
            if let Some((action, parent)) = node.action_name().zip(entries[index].parent()) {
                all.push(Transition {
                    source: entries[parent].node().state_name().to_owned(),
                    action: action.to_owned(),
                    target: node.state_name().to_owned(),
                    starts_loop: starts_loop[index],
                    depth,
                });
                side_depth = depth + 1;
            }
            waiting.extend(branches.sequel(index).map(|next| (next, depth, side_depth)));
            waiting.extend(branches.sides(index).rev().map(|side| (side, side_depth, side_depth)));
        }
        Self { all, is_cut: trace.is_cut(), initial: entries[0].node().state_name().to_owned() }
    }

    pub fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        for Transition { source, action, target, starts_loop, depth } in &self.all {
            let indent = "  ".repeat(*depth);
            if *starts_loop {
                writeln!(out, "{indent}loop:")?;
            }
            let is_clear =
                !action.is_empty() && !action.contains("--") && !action.contains(['"', '\\']);
            let action =
                if is_clear { escape::one_line(action).into() } else { escape::name(action) };
            writeln!(
                out,
                "{indent}{} --{action}--> {}",
                escape::name(source),
                escape::name(target)
            )?;
        }
        if self.is_cut {
            writeln!(
                out,
                "cut after {} transitions; --explain-limit lifts the limit",
                self.all.len()
            )?;
        }
        Ok(())
    }

    /// States are numbered as they are met, and no transition is listed twice.
    pub fn to_aut(&self) -> String {
        let mut numbers = HashMap::from([(&self.initial, 0)]);
        let (mut seen, mut lines) = (HashSet::new(), String::new());
        for Transition { source, action, target, .. } in &self.all {
            let [source, target] = [source, target].map(|state| {
                let next = numbers.len();
                *numbers.entry(state).or_insert(next)
            });
            if seen.insert((source, action, target)) {
                // The format has no escapes, and a label must stay on its line.
                let label = action.replace('\n', "\\n").replace('\r', "\\r");
                writeln!(lines, "({source}, \"{label}\", {target})")
                    .expect("a string accepts all text");
            }
        }
        format!("des (0, {}, {})\n{lines}", seen.len(), numbers.len())
    }
}
