//! A program with fixed arguments, and where each of its parts comes from.

use rustc_hash::FxHashMap;

use crate::collections::ids::{IdVec, define_id};
use crate::control::error::Result;
use crate::control::footprint;
use crate::lower::{EquationId, Names, NodeId, ParameterId, Program};

define_id! {
    /// One copy of a body, or of a proposition that a parameter is fixed to.
    CopyId;
}

pub(crate) struct Fixed {
    pub(crate) program: Program,
    pub(crate) origins: Origins,
}

/// A copy has the shape of its source, except that a call lacks the operands that are fixed, and that a
/// fixed parameter gives way to a call or to a further copy.
#[derive(Default)]
pub(crate) struct Origins {
    /// The chosen parameters of the source that some call has given a value, in order.
    pub(crate) fixed: Vec<ParameterId>,
    /// The copy that is the body of each equation, and whether that is the source's whole equation.
    pub(crate) bodies: IdVec<EquationId, (CopyId, bool)>,
    /// The equation of the source in which each copy is written.
    pub(crate) equations: IdVec<CopyId, EquationId>,
    /// The parameter of the source that each parameter stands for.
    pub(crate) parameters: IdVec<ParameterId, ParameterId>,
    /// What a node of the source has become in a copy. For a parameter whose value is written out in its
    /// place, that comes with the copy of the value.
    pub(crate) nodes: FxHashMap<(CopyId, NodeId), (NodeId, Option<CopyId>)>,
    /// For a call that skips aliases, the first of them.
    pub(crate) skipped: FxHashMap<NodeId, EquationId>,
}

footprint!(Fixed { program, origins });
footprint!(Origins { fixed, bodies, equations, parameters, nodes, skipped });

impl Fixed {
    /// The names of the instances, from the `names` of their `source`.
    pub(crate) fn names(&self, source: &Program, names: &Names) -> Result<Names> {
        let Origins { bodies, equations, parameters, .. } = &self.origins;
        let equations = bodies.iter().map(|&(copy, is_whole)| (equations[copy], is_whole));
        names.of_copies(source, equations, parameters.iter().copied())
    }
}
