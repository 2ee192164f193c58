//! Kinds that the user wrote out. They are immutable and interned, unlike inferred kinds.

use rustc_hash::FxHashMap;

use crate::collections::ids::{IdVec, define_id};
use crate::control::error::Result;
use crate::control::{footprint, limits};

define_id! {
    AnnotationId;
}

impl AnnotationId {
    /// The kind `o` of propositions.
    pub(crate) const PROP: Self = Self(0);
}

#[derive(Clone, Copy, Debug)]
struct Annotation {
    arrow: Option<(AnnotationId, AnnotationId)>,
    order: u32,
    arrows: u32,
}

#[derive(Debug)]
pub(crate) struct Annotations {
    kinds: IdVec<AnnotationId, Annotation>,
    index: FxHashMap<(AnnotationId, AnnotationId), AnnotationId>,
}

footprint!(Annotations { kinds, index });

impl Default for Annotations {
    fn default() -> Self {
        let prop = Annotation { arrow: None, order: 0, arrows: 0 };
        Self { kinds: [prop].into_iter().collect(), index: FxHashMap::default() }
    }
}

impl Annotations {
    pub(crate) fn arrow(&mut self, from: AnnotationId, to: AnnotationId) -> Result<AnnotationId> {
        if let Some(&known) = self.index.get(&(from, to)) {
            return Ok(known);
        }
        let order = (self.kinds[from].order + 1).max(self.kinds[to].order);
        let arrows = self.kinds[from].arrows + self.kinds[to].arrows + 1;
        if order > limits::KIND_ORDER {
            return Err(limits::exceeded("the order of this kind", limits::KIND_ORDER));
        }
        if arrows > limits::KIND_ARROWS {
            return Err(limits::exceeded("the number of arrows in this kind", limits::KIND_ARROWS));
        }
        limits::room_for("kinds", self.kinds.len())?;
        let id = self.kinds.push(Annotation { arrow: Some((from, to)), order, arrows });
        self.index.insert((from, to), id);
        Ok(id)
    }

    /// The argument and result of an arrow, or `None` for `o`.
    pub(crate) fn as_arrow(&self, kind: AnnotationId) -> Option<(AnnotationId, AnnotationId)> {
        self.kinds[kind].arrow
    }

    pub(crate) fn len(&self) -> usize {
        self.kinds.len()
    }
}
