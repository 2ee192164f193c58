//! What the game knows of the body of each equation, and how it skips *aliases*: bodies that only
//! jump to another.

use super::folding::jump;
use super::numbering::Position;
use crate::collections::ids::IdVec;
use crate::control::{Budget, Charged, Stop};
use crate::lower::{EquationId, Nesting, NodeId, Program, priority};

#[derive(Clone, Copy)]
pub(super) struct Body {
    pub(super) equation: EquationId,
    pub(super) priority: u32,
    /// The node whose moves the body takes: the body itself, or a later alias.
    pub(super) meaning: NodeId,
}

pub(super) struct Bodies(IdVec<NodeId, Option<Body>>);

impl Bodies {
    pub(super) fn new(
        program: &Program,
        nesting: &Nesting,
        budget: &Budget<'_>,
    ) -> Result<Self, Stop> {
        let mut bodies = IdVec::filled(None, program.nodes.len()).charged(budget)?;
        let levels = nesting.levels(false);
        for equation in program.equations.ids() {
            let (meaning, priority) =
                (program.equations[equation].body(), priority(levels[equation]));
            bodies[meaning] = Some(Body { equation, priority, meaning });
        }
        Ok(Self(bodies))
    }

    /// `None` if `node` is no body.
    #[inline]
    pub(super) fn get(&self, node: NodeId) -> Option<Body> {
        self.0[node]
    }

    /// For `X = Y; Y = Z`, moves from `X` straight to `Z` with the highest priority on the way.
    pub(super) fn skip_aliases(&mut self, program: &Program) {
        for equation in program.equations.iter().rev() {
            let Some(next) = jump(program, equation.body()).and_then(|body| self.0[body]) else {
                continue;
            };
            if let (Some(_), Some(body)) =
                (jump(program, next.meaning), &mut self.0[equation.body()])
            {
                (body.priority, body.meaning) = (body.priority.max(next.priority), next.meaning);
            }
        }
    }

    /// If all `moves` lead to one equation `X = Z`, makes them lead to `Z`, and returns the priority of
    /// `X`. Every play through their position would have met that priority next.
    #[inline]
    pub(super) fn skip_common_alias(&self, program: &Program, moves: &mut [Position]) -> u32 {
        let [(first, _), rest @ ..] = moves else { return 0 };
        let Some(alias) = self.0[*first] else { return 0 };
        match jump(program, alias.meaning) {
            Some(body) if rest.iter().all(|(node, _)| node == first) => {
                moves.iter_mut().for_each(|(node, _)| *node = body);
                alias.priority
            }
            _ => 0,
        }
    }
}
