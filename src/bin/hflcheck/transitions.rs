//! Only the transitions of an explanation, for `--trace` and `--trace-aut`.

use std::collections::{HashMap, HashSet};
use std::fmt::Write as _;
use std::io::{self, Write};

use hflcheck::evidence::{Explanation, Sequel, Trace};
use hflcheck::{Options, Result};

use crate::escape;

/// An explanation can go on for ever without a transition, so only so many steps are taken for each.
const MOST_STEPS_PER_TRANSITION: usize = 256;

pub struct Transition {
    pub source: String,
    pub action: String,
    pub target: String,
    /// Whether the explanation comes back to where this transition begins, again and again.
    pub starts_loop: bool,
}

/// Each branch comes whole before the next.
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
                found.is_cut |= found.all.len() > limit;
                found.all.truncate(limit);
                return Ok(found);
            }
            steps_per_transition *= 4;
        }
    }

    fn in_trace(trace: &Trace) -> Self {
        let (entries, mut all) = (trace.entries(), Vec::new());
        // The transitions from the root to the current entry: the index of each one's entry, and its own.
        let mut path: Vec<(usize, usize)> = Vec::new();
        for (index, entry) in entries.iter().enumerate() {
            let (node, Some(parent)) = (entry.node(), entry.parent()) else { continue };
            path.truncate(path.partition_point(|&(earlier, _)| earlier <= parent));
            if let Some(action) = node.action_name() {
                path.push((index, all.len()));
                all.push(Transition {
                    source: entries[parent].node().state_name().to_owned(),
                    action: action.to_owned(),
                    target: node.state_name().to_owned(),
                    starts_loop: false,
                });
            }
            let Sequel::Loop(ancestor) = entry.sequel() else { continue };
            if let Some(&(_, first)) = path.get(path.partition_point(|&(one, _)| one <= ancestor)) {
                all[first].starts_loop = true;
            }
        }
        Self { all, is_cut: trace.is_cut(), initial: entries[0].node().state_name().to_owned() }
    }

    pub fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        for Transition { source, action, target, starts_loop } in &self.all {
            if *starts_loop {
                writeln!(out, "loop:")?;
            }
            let is_clear =
                !action.is_empty() && !action.contains("--") && !action.contains(['"', '\\']);
            let action =
                if is_clear { escape::one_line(action).into() } else { escape::name(action) };
            writeln!(out, "{} --{action}--> {}", escape::name(source), escape::name(target))?;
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
