//! Kind inference by unification, with undo.
//!
//! Kinds are the nodes of a union-find structure, and every occurrence of `o` is a node of its own. Two
//! nodes end up in one class only if a value can pass between them, so the classes double as a linear-time
//! flow analysis for the engines.

use rustc_hash::FxHashSet;

use super::annotations::{AnnotationId, Annotations};
use crate::collections::ids::{Id, IdVec, define_id};
use crate::collections::roll_back::RollBack;
use crate::control::footprint;

define_id! {
    KindId;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    /// Not constrained yet. A kind that stays open is `o`.
    Open,
    /// A proposition, or in a recursion scheme a tree.
    Prop,
    /// Only in a recursion scheme: numbers, with the most branches of any `_case` that they reach.
    Number(u32),
    Arrow(KindId, KindId),
}

#[derive(Clone, Copy, Debug)]
struct KindNode {
    shape: Shape,
    parent: KindId,
    rank: u8,
    /// Whether some arrow mentions this class. If none does, it cannot lie on a cycle.
    nested: bool,
}

/// Why two kinds do not unify.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Clash {
    Shapes,
    Cycle,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Unifier {
    nodes: IdVec<KindId, KindNode>,
    /// The former contents of overwritten nodes, oldest first.
    trail: Vec<(KindId, KindNode)>,
    /// Nodes below this index predate the open transaction, so their entries in `trail` are kept for a
    /// rollback.
    protected: usize,
    waiting: Vec<(KindId, KindId)>,
    /// Set while a reader looks for cycles once, at its end, and not at each unification.
    pub(crate) cycles_deferred: bool,
}

footprint!(Unifier { nodes });

#[derive(Clone, Copy)]
pub(super) struct UnifierMark {
    nodes: usize,
    trail: usize,
}

impl Unifier {
    #[inline]
    pub(crate) fn fresh(&mut self, shape: Shape) -> KindId {
        if let Shape::Arrow(from, to) = shape {
            for part in [from, to] {
                let root = self.find(part);
                self.nodes[root].nested = true;
            }
        }
        self.nodes.push(KindNode { shape, parent: self.nodes.next_id(), rank: 0, nested: false })
    }

    /// A fresh copy of a written kind.
    pub(super) fn instantiate(&mut self, written: &Annotations, mut kind: AnnotationId) -> KindId {
        let mut arguments = Vec::new();
        while let Some((from, to)) = written.as_arrow(kind) {
            arguments.push(self.instantiate(written, from));
            kind = to;
        }
        let result = self.fresh(Shape::Prop);
        arguments.into_iter().rev().fold(result, |to, from| self.fresh(Shape::Arrow(from, to)))
    }

    /// The representative of a class. Union by rank keeps the path short without compression.
    #[inline]
    pub(crate) fn find(&self, mut kind: KindId) -> KindId {
        while self.nodes[kind].parent != kind {
            kind = self.nodes[kind].parent;
        }
        kind
    }

    #[inline]
    pub(crate) fn shape(&self, kind: KindId) -> Shape {
        self.nodes[self.find(kind)].shape
    }

    pub(crate) fn len(&self) -> usize {
        self.nodes.len()
    }

    /// Makes `kind` a proposition, unless it is a function.
    #[inline]
    pub(super) fn require_prop(&mut self, kind: KindId) -> Result<(), Clash> {
        let root = self.find(kind);
        match self.nodes[root].shape {
            Shape::Prop => {}
            Shape::Arrow(..) | Shape::Number(_) => return Err(Clash::Shapes),
            Shape::Open => {
                if root.index() < self.protected {
                    self.trail.push((root, self.nodes[root]));
                }
                self.nodes[root].shape = Shape::Prop;
            }
        }
        Ok(())
    }

    /// Unifies two kinds, or changes nothing.
    #[inline]
    pub(crate) fn unify(&mut self, left: KindId, right: KindId) -> Result<(), Clash> {
        let (left, right) = (self.find(left), self.find(right));
        if left == right {
            return Ok(());
        }
        let (a, b) = (self.nodes[left], self.nodes[right]);
        let is_safe = |open: KindNode, other: KindNode| {
            open.shape == Shape::Open
                && (self.cycles_deferred
                    || !open.nested
                    || !matches!(other.shape, Shape::Arrow(..)))
        };
        // Nearly always one kind is open and cannot close a cycle. That cannot fail, so unless a node
        // predates the transaction, nothing need go on the trail.
        if (is_safe(a, b) || is_safe(b, a)) && left.index().min(right.index()) >= self.protected {
            self.join(left, right, if a.shape == Shape::Open { b.shape } else { a.shape });
            return Ok(());
        }
        self.unify_or_undo(left, right)
    }

    #[inline]
    fn join(&mut self, left: KindId, right: KindId, shape: Shape) {
        let (a, b) = (self.nodes[left], self.nodes[right]);
        let (root, child) = if a.rank < b.rank { (right, left) } else { (left, right) };
        let rank = a.rank.max(b.rank) + u8::from(a.rank == b.rank);
        self.nodes[root] = KindNode { shape, parent: root, rank, nested: a.nested || b.nested };
        self.nodes[child].parent = root;
    }

    fn unify_or_undo(&mut self, left: KindId, right: KindId) -> Result<(), Clash> {
        let start = self.trail.len();
        let result = self.merge(left, right);
        if result.is_err() {
            self.undo(start);
        }
        let mut kept = start;
        for entry in start..self.trail.len() {
            if self.trail[entry].0.index() < self.protected {
                self.trail.swap(kept, entry);
                kept += 1;
            }
        }
        self.trail.truncate(kept);
        result
    }

    fn merge(&mut self, left: KindId, right: KindId) -> Result<(), Clash> {
        let mut may_cycle = false;
        self.waiting.clear();
        self.waiting.push((left, right));
        while let Some((left, right)) = self.waiting.pop() {
            let (left, right) = (self.find(left), self.find(right));
            if left == right {
                continue;
            }
            let (a, b) = (self.nodes[left], self.nodes[right]);
            let shape = match (a.shape, b.shape) {
                (Shape::Open, shape) | (shape, Shape::Open) => {
                    let open = if a.shape == Shape::Open { a } else { b };
                    may_cycle |= open.nested && matches!(shape, Shape::Arrow(..));
                    shape
                }
                (Shape::Prop, Shape::Prop) => Shape::Prop,
                (Shape::Number(one), Shape::Number(other)) => Shape::Number(one.max(other)),
                (Shape::Arrow(from, to), Shape::Arrow(other_from, other_to)) => {
                    self.waiting.extend([(to, other_to), (from, other_from)]);
                    a.shape
                }
                _ => return Err(Clash::Shapes),
            };
            self.trail.extend([(left, a), (right, b)]);
            self.join(left, right, shape);
        }
        // Every class that was merged is reachable from `left`, and so is any new cycle.
        if may_cycle && !self.cycles_deferred && !self.find_cycle([left]).is_empty() {
            return Err(Clash::Cycle);
        }
        Ok(())
    }

    /// The representatives along one cycle that `starts` reach, or none if all are finite.
    pub(crate) fn find_cycle(&self, starts: impl IntoIterator<Item = KindId>) -> Vec<KindId> {
        let (mut entered, mut left) = (FxHashSet::default(), FxHashSet::default());
        let mut stack: Vec<_> = starts.into_iter().map(|kind| (self.find(kind), false)).collect();
        stack.reverse();
        while let Some((kind, leaving)) = stack.pop() {
            let Shape::Arrow(from, to) = self.nodes[kind].shape else { continue };
            if leaving {
                left.insert(kind);
            } else if entered.insert(kind) {
                stack.extend([(kind, true), (self.find(to), false), (self.find(from), false)]);
            } else if !left.contains(&kind) {
                let path = stack.into_iter().filter_map(|(kind, leaving)| leaving.then_some(kind));
                return path.skip_while(|&other| other != kind).collect();
            }
        }
        Vec::new()
    }

    /// The number of arrows in a finite kind, and the result after them.
    pub(crate) fn spine(&self, mut kind: KindId) -> (usize, KindId) {
        let mut arrows = 0;
        while let Shape::Arrow(_, result) = self.shape(kind) {
            (arrows, kind) = (arrows + 1, result);
        }
        (arrows, kind)
    }

    /// Whether any kind contains itself. It repeatedly removes the arrows that no remaining arrow
    /// mentions, and any that are left lie on or below a cycle.
    pub(crate) fn has_cycle(&self) -> bool {
        let parts = |kind: KindId| match self.nodes[kind] {
            KindNode { shape: Shape::Arrow(from, to), parent, .. } if parent == kind => {
                Some([self.find(from), self.find(to)])
            }
            _ => None,
        };
        let mut mentions: IdVec<KindId, u32> = IdVec::filled(0, self.len());
        for part in self.nodes.ids().filter_map(parts).flatten() {
            mentions[part] += 1;
        }
        let mut free: Vec<[KindId; 2]> =
            self.nodes.ids().filter(|&kind| mentions[kind] == 0).filter_map(parts).collect();
        while let Some(pair) = free.pop() {
            for part in pair {
                mentions[part] -= 1;
                if mentions[part] == 0 {
                    free.extend(parts(part));
                }
            }
        }
        mentions.iter().any(|&count| count > 0)
    }

    fn undo(&mut self, trail: usize) {
        for (kind, node) in self.trail.drain(trail..).rev() {
            self.nodes[kind] = node;
        }
    }

    pub(super) fn begin(&mut self) -> UnifierMark {
        self.protected = self.nodes.len();
        UnifierMark { nodes: self.nodes.len(), trail: self.trail.len() }
    }

    pub(super) fn roll_back(&mut self, mark: UnifierMark) {
        self.undo(mark.trail);
        self.nodes.roll_back(mark.nodes);
    }

    pub(super) fn end(&mut self) {
        self.trail.roll_back(0);
        self.protected = 0;
        self.cycles_deferred = false;
    }

    /// A kind as text for a message, cut short if long. `_` stands for a part that is still open.
    pub(crate) fn describe(&self, kind: KindId) -> String {
        self.describe_with(kind, "o")
    }

    /// The same, with another name for propositions.
    pub(crate) fn describe_with(&self, kind: KindId, prop: &str) -> String {
        let mut text = String::new();
        self.describe_into(kind, prop, &mut text);
        text
    }

    fn describe_into(&self, mut kind: KindId, prop: &str, text: &mut String) {
        const LONGEST: usize = 100;
        while text.len() < LONGEST {
            let (from, to) = match self.shape(kind) {
                Shape::Open => return text.push('_'),
                Shape::Prop => return text.push_str(prop),
                Shape::Number(_) => return text.push_str("number"),
                Shape::Arrow(from, to) => (from, to),
            };
            let grouped = matches!(self.shape(from), Shape::Arrow(..));
            text.push_str(if grouped { "(" } else { "" });
            self.describe_into(from, prop, text);
            text.push_str(if grouped { ") -> " } else { " -> " });
            kind = to;
        }
        text.push_str("...");
    }
}
