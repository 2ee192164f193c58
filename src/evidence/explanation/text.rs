//! A trace as indented text, one numbered line for each entry.

use std::fmt::{Display, Formatter, Result};

use super::formula::spelled;
use super::{Entry, Node, Sequel, Step, Trace};
use crate::model::Verdict;

/// Deeper branches are indented no further, and give the line number of their parent instead.
const DEEPEST_INDENT: usize = 16;

const MOST_TAGS: usize = 8;

/// Only a node with several children indents them, so a chain stays flat however long it is.
impl Display for Trace {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        let (entries, is_witness) = (self.entries(), self.verdict() == Verdict::Satisfied);
        let (title, verb) =
            if is_witness { ("witness", "holds") } else { ("counterexample", "fails") };
        writeln!(f, "{title} (each formula {verb} at its state):")?;
        let mut children = vec![0_usize; entries.len()];
        for parent in entries.iter().filter_map(Entry::parent) {
            children[parent] += 1;
        }
        let (mut levels, width) = (Vec::new(), entries.len().to_string().len());
        for (index, entry) in entries.iter().enumerate() {
            let fork = entry.parent().filter(|&parent| children[parent] > 1);
            let level = entry.parent().map_or(0, |up| levels[up] + usize::from(fork.is_some()));
            levels.push(level);
            let indent = 2 * level.min(DEEPEST_INDENT);
            write!(f, "{:width$}  {:>indent$}", index + 1, if fork.is_some() { "- " } else { "" })?;
            if let Some(parent) = fork.filter(|_| level > DEEPEST_INDENT) {
                write!(f, "(from line {}) ", parent + 1)?;
            }
            let node = entry.node();
            if let Some(action) = node.action_name() {
                write!(f, "--{}--> ", spelled(action))?;
            }
            write!(f, "{}: {}", spelled(node.state_name()), node.formula())?;
            let mut remarks = Vec::new();
            remarks.extend(
                entry.parent().and_then(|up| operand(entries[up].node(), node, is_witness)),
            );
            remarks.extend(tags(node));
            remarks.extend(ending(entry));
            if !remarks.is_empty() {
                write!(f, "   // {}", remarks.join("; "))?;
            }
            writeln!(f)?;
        }
        if self.is_cut() { writeln!(f, "cut after {} steps", entries.len()) } else { Ok(()) }
    }
}

fn operand(parent: &Node, node: &Node, is_witness: bool) -> Option<String> {
    let is_disjunct = (parent.step() == Step::OneOperand) == is_witness;
    Some(format!("{} {}", if is_disjunct { "disjunct" } else { "conjunct" }, node.position()? + 1))
}

fn tags(node: &Node) -> Option<String> {
    let mut tags: Vec<_> = node.tags().take(MOST_TAGS + 1).map(|tag| tag.to_string()).collect();
    if let Some(beyond) = tags.get_mut(MOST_TAGS) {
        "...".clone_into(beyond);
    }
    match tags.as_slice() {
        [] => None,
        [only] => Some(format!("tag {only}")),
        _ => Some(format!("tags {}", tags.join(", "))),
    }
}

fn ending(entry: &Entry) -> Option<String> {
    let node = entry.node();
    Some(match entry.sequel() {
        Sequel::Shown if node.step() == Step::NoTransition => "no such transition".to_owned(),
        Sequel::Shown => return None,
        Sequel::Loop(first) => format!("loops back to line {}", first + 1),
        Sequel::Repeat(first) => format!("as on line {}", first + 1),
        Sequel::Cut => "cut here".to_owned(),
        Sequel::Branches => "one of its branches follows".to_owned(),
    })
}
