//! The kinds of a scheme, as classes that unification merges.
//!
//! Unlike HFL's kinds they tell numbers from trees. They may contain themselves until
//! [`Unifier::infinite`] is asked, which keeps inference linear.

use crate::control::Budget;
use crate::error::Result;
use crate::ids::{IdVec, define_id};

define_id! {
    KindId;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::hors) enum Shape {
    /// Not constrained yet. A kind that stays open is that of trees.
    Open,
    Tree,
    /// Numbers, with the most branches of any `_case` that they may reach.
    Number(u32),
    Arrow(KindId, KindId),
}

#[derive(Clone, Copy)]
struct Node {
    shape: Shape,
    parent: KindId,
    size: u32,
}

pub(in crate::hors) struct Unifier<'a> {
    nodes: IdVec<KindId, Node>,
    pending: Vec<(KindId, KindId)>,
    /// What the current unification overwrote, so that a message shows the kinds as they were.
    trail: Vec<(KindId, Node)>,
    budget: &'a Budget<'a>,
}

impl<'a> Unifier<'a> {
    pub(super) fn new(budget: &'a Budget<'a>) -> Self {
        Self { nodes: IdVec::default(), pending: Vec::new(), trail: Vec::new(), budget }
    }

    pub(super) fn fresh(&mut self, shape: Shape) -> KindId {
        self.budget.charge(size_of::<Node>());
        self.nodes.push(Node { shape, parent: self.nodes.next_id(), size: 1 })
    }

    pub(in crate::hors) fn find(&self, mut kind: KindId) -> KindId {
        while self.nodes[kind].parent != kind {
            kind = self.nodes[kind].parent;
        }
        kind
    }

    pub(in crate::hors) fn shape(&self, kind: KindId) -> Shape {
        self.nodes[self.find(kind)].shape
    }

    /// The number of arrows in a finite kind, and the result after them.
    pub(in crate::hors) fn spine(&self, mut kind: KindId) -> (usize, KindId) {
        let mut arrows = 0;
        while let Shape::Arrow(_, result) = self.shape(kind) {
            (arrows, kind) = (arrows + 1, result);
        }
        self.budget.count(arrows);
        (arrows, kind)
    }

    /// Whether the kinds could be made one. If not, nothing has changed.
    pub(super) fn unify(&mut self, left: KindId, right: KindId) -> bool {
        self.trail.clear();
        self.pending.clear();
        self.pending.push((left, right));
        while let Some((left, right)) = self.pending.pop() {
            self.budget.count(1);
            let (left, right) = (self.find(left), self.find(right));
            if left == right {
                continue;
            }
            let (a, b) = (self.nodes[left], self.nodes[right]);
            let shape = match (a.shape, b.shape) {
                (Shape::Open, shape) | (shape, Shape::Open) => shape,
                (Shape::Tree, Shape::Tree) => Shape::Tree,
                (Shape::Number(one), Shape::Number(other)) => Shape::Number(one.max(other)),
                (Shape::Arrow(from, to), Shape::Arrow(other_from, other_to)) => {
                    self.pending.extend([(to, other_to), (from, other_from)]);
                    a.shape
                }
                _ => {
                    for (kind, node) in self.trail.drain(..).rev() {
                        self.nodes[kind] = node;
                    }
                    return false;
                }
            };
            self.trail.extend([(left, a), (right, b)]);
            let (root, child) = if a.size < b.size { (right, left) } else { (left, right) };
            self.nodes[root] = Node { shape, parent: root, size: a.size + b.size };
            self.nodes[child].parent = root;
        }
        true
    }

    /// The classes along one cycle of kinds that contain each other, or none if all are finite.
    pub(super) fn infinite(&self) -> Result<Vec<KindId>> {
        #[derive(Clone, Copy, PartialEq)]
        enum Visit {
            Never,
            OnPath,
            Done,
        }
        let mut visits: IdVec<KindId, Visit> = IdVec::filled(Visit::Never, self.nodes.len());
        let mut path = Vec::new();
        for start in self.nodes.ids().filter(|&kind| self.nodes[kind].parent == kind) {
            path.push(start);
            while let Some(&kind) = path.last() {
                self.budget.step(1)?;
                visits[kind] = Visit::OnPath;
                let parts = match self.nodes[kind].shape {
                    Shape::Arrow(from, to) => &[self.find(from), self.find(to)][..],
                    _ => &[],
                };
                match parts.iter().find(|&&part| visits[part] != Visit::Done) {
                    Some(&part) if visits[part] == Visit::OnPath => {
                        return Ok(path.into_iter().skip_while(|&kind| kind != part).collect());
                    }
                    Some(&part) => path.push(part),
                    None => {
                        visits[kind] = Visit::Done;
                        path.pop();
                    }
                }
            }
        }
        Ok(Vec::new())
    }

    /// A kind as text for a message, cut short if long.
    pub(super) fn describe(&self, kind: KindId) -> String {
        const LONGEST: usize = 100;
        let mut text = String::from("`");
        let mut parts = vec![Ok(kind)];
        while let Some(part) = parts.pop() {
            if text.len() > LONGEST {
                return text + "...`";
            }
            match part.map(|kind| self.shape(kind)) {
                Err(punctuation) => text.push_str(punctuation),
                Ok(Shape::Open) => text.push('_'),
                Ok(Shape::Tree) => text.push_str("tree"),
                Ok(Shape::Number(_)) => text.push_str("number"),
                Ok(Shape::Arrow(from, to)) if matches!(self.shape(from), Shape::Arrow(..)) => {
                    parts.extend([Ok(to), Err(") -> "), Ok(from), Err("(")]);
                }
                Ok(Shape::Arrow(from, to)) => parts.extend([Ok(to), Err(" -> "), Ok(from)]),
            }
        }
        text + "`"
    }
}
