//! Puts the instances in order, outermost first.
//!
//! Substitution keeps every finite play. What needs care is the rank of the instances. An infinite play
//! has one endless chain of calls, each written in the body of the one before, and the outermost
//! equation that recurs in that chain decides it. The play also passes calls that it leaves again
//! through a parameter. Where that parameter is fixed, their instances join the chain, and must not decide.
//!
//! The old chain ends up in one component of the call graph. A call within a component fixes only what
//! its caller has fixed and hands on, so the chain also ends up with one set of values, of some depth.
//! An instance that joins it has a value that mentions all of those, and so is deeper. Hence instances are ranked
//! by the depth of their values, the deepest innermost, and then as their equations are.

use super::origins::Fixed;
use crate::collections::ids::IdVec;
use crate::lower::{Equation, EquationId, Op, Origin, Program};

/// `rank` gives the depth of an instance's values, and its equation in the source.
pub(super) fn sort(fixed: &mut Fixed, rank: impl Fn(EquationId) -> (u32, EquationId)) {
    let Fixed { program, origins } = fixed;
    let mut order: Vec<EquationId> = program.equations.ids().collect();
    order.sort_by_cached_key(|&id| rank(id));
    let mut places = IdVec::filled(EquationId::PROPERTY, order.len());
    order.iter().zip(0..).for_each(|(&id, place)| places[id] = EquationId(place));
    for node in program.nodes.iter_mut() {
        if let Op::Call(callee) = &mut node.op {
            *callee = places[*callee];
        }
    }
    let moved = |&id: &EquationId| Equation { owner: places[id], ..program.equations[id] };
    program.equations = order.iter().map(moved).collect();
    origins.bodies = order.iter().map(|&id| origins.bodies[id]).collect();
}

/// For `X = Y; Y = Z` with `Y` inner to the fixpoint `X`, lets `X` call `Z`. `Y` could not decide a cycle
/// through `X`. Such chains are how many priorities are written, and a certificate would otherwise have to
/// go through a whole chain at each state.
pub(super) fn skip_aliases(Fixed { program, origins }: &mut Fixed) {
    let alias =
        |program: &Program, id| program.alias(id).filter(|_| program.equations[id].arity() == 0);
    for outer in program.equations.ids().rev() {
        // In a printed problem a shared term is a fixpoint, and one certificate must serve both. Every cycle
        // through it passes a fixpoint that is outer to it.
        let Equation { fixpoint, origin, .. } = program.equations[outer];
        let is_named = fixpoint.is_some() || matches!(origin, Origin::Shared(_));
        let inner = alias(program, outer).filter(|&inner| inner > outer && is_named);
        if let Some((inner, last)) = inner.and_then(|inner| Some((inner, alias(program, inner)?))) {
            let body = program.equations[outer].body();
            program.nodes[body].op = Op::Call(last);
            origins.skipped.insert(body, inner);
        }
    }
}
