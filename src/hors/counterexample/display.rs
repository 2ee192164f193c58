//! A counterexample as one line of text.

use std::fmt::{self, Formatter, Write};

use super::{Content, Counterexample, Label, Node};
use crate::collections::stack::pop_if;
use crate::hors::Written;

impl fmt::Display for Counterexample {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if self.is_path() { self.write_path(f) } else { self.write_tree(f) }
    }
}

/// A node whose children are being written.
struct Open {
    index: usize,
    arity: usize,
    /// The last child that was written, counted from 1.
    written: usize,
    /// Whether that child occurs more than once, and so stands in braces.
    in_braces: bool,
}

impl Counterexample {
    fn write_path(&self, f: &mut Formatter<'_>) -> fmt::Result {
        for (index, node) in self.nodes().enumerate() {
            let Label::Terminal { name, .. } = node.label else { return f.write_str("...") };
            let child = self.node(index + 1).map_or(0, |next| next.child);
            write!(f, "({},{child})", Written(name))?;
        }
        Ok(())
    }

    fn write_tree(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let (loop_numbers, has_twin) = (self.loop_numbers(), self.twins());
        let mut open: Vec<Open> = Vec::new();
        for (index, Node { label, parent, child, .. }) in self.nodes().enumerate() {
            while let Some(done) = pop_if(&mut open, |top| Some(top.index) != parent) {
                done.close(f)?;
            }
            if let Some(top) = open.last_mut() {
                top.move_to(child, has_twin[index], f)?;
            }
            if loop_numbers[index] > 0 {
                write!(f, "#{}=", loop_numbers[index])?;
            }
            match label {
                Label::Terminal { name, arity: 0 } => write!(f, "{}", Written(name))?,
                Label::Terminal { name, arity } => {
                    write!(f, "({}", Written(name))?;
                    open.push(Open { index, arity, written: 0, in_braces: false });
                }
                Label::Cut => f.write_str("...")?,
                Label::Loop(ancestor) => write!(f, "#{}", loop_numbers[ancestor])?,
                Label::Diverges => f.write_str("<diverges>")?,
            }
        }
        open.into_iter().rev().try_for_each(|done| done.close(f))
    }

    /// For each node that a loop leads back to, a number from 1. For any other, 0.
    fn loop_numbers(&self) -> Vec<usize> {
        let mut numbers = vec![0; self.entries.len()];
        for entry in &self.entries {
            if let Content::Loop(ancestor) = entry.content {
                numbers[ancestor] = 1;
            }
        }
        for (number, next) in numbers.iter_mut().filter(|number| **number > 0).zip(1..) {
            *number = next;
        }
        numbers
    }

    /// For each node, whether its next sibling is the same child of the tree, rejected from another state.
    fn twins(&self) -> Vec<bool> {
        let mut has_twin = vec![false; self.entries.len()];
        let mut next_child = vec![0; self.entries.len()];
        for (index, entry) in self.entries.iter().enumerate().rev() {
            if let Some(parent) = entry.parent {
                has_twin[index] = next_child[parent] == entry.child;
                next_child[parent] = entry.child;
            }
        }
        has_twin
    }
}

impl Open {
    /// Writes all that precedes `child`, with `_` for each child that is passed over.
    fn move_to(&mut self, child: usize, has_twin: bool, f: &mut Formatter<'_>) -> fmt::Result {
        if child == self.written {
            return f.write_str(" | ");
        }
        self.pass_over(child - 1, f)?;
        (self.written, self.in_braces) = (child, has_twin);
        f.write_str(if has_twin { " {" } else { " " })
    }

    fn close(self, f: &mut Formatter<'_>) -> fmt::Result {
        self.pass_over(self.arity, f)?;
        f.write_char(')')
    }

    fn pass_over(&self, last: usize, f: &mut Formatter<'_>) -> fmt::Result {
        if self.in_braces {
            f.write_char('}')?;
        }
        (self.written..last).try_for_each(|_| f.write_str(" _"))
    }
}
