//! Says why a certificate was rejected. Nothing here affects whether it is accepted.

use super::{Checked, Flaw, Judgement, Proof, Typing};
use crate::collections::ids::Id;
use crate::lower::{EquationId, Names, Op};
use crate::strategy::BindingId;
use crate::text::clipped;

/// Narrows a judgement that has no derivation down to a failing operand, for a more precise message. It
/// stops at an application, and at a choice whose several options all fail.
pub(super) fn narrow(typing: &mut Typing<'_>, subgoal: Judgement) -> Checked<Judgement> {
    let is_choice = match typing.proof.op(subgoal.node) {
        Op::Call(_) | Op::Parameter(_) => return Ok(subgoal),
        Op::Or | Op::Diamond(_) => typing.parts(subgoal).nth(1).is_some(),
        Op::And | Op::Box(_) => false,
    };
    for part in typing.parts(subgoal) {
        if !is_choice && !typing.recalls(part)? {
            return narrow(typing, part);
        }
    }
    Ok(subgoal)
}

pub(super) fn describe(proof: Proof<'_>, names: &Names, binding: BindingId, flaw: Flaw) -> String {
    let program = &if proof.is_dual { proof.program.dual() } else { proof.program.clone() };
    let equation = proof.strategy.bindings[binding].equation;
    let name = |equation| clipped(&names.equation(program, equation)).into_owned();
    let side = if proof.is_dual { "in the dual, " } else { "" };
    let reason = match flaw {
        Flaw::NotTheProperty(initial) => format!(
            "the first binding must be the property at the initial state, `{} : {}`",
            name(EquationId::PROPERTY),
            clipped(names.lts.state_name(initial)),
        ),
        Flaw::IllKinded => "its type does not refine the kind of the equation".to_owned(),
        Flaw::Untyped(subgoal) => format!(
            "{side}its premises and argument types do not give `{}` the type `{}`",
            clipped(&names.formula(program, equation, subgoal.node, 200)),
            clipped(names.lts.state_name(subgoal.state)),
        ),
        Flaw::LosingCycle => {
            format!(
                "{side}it is a least fixpoint on a cycle of premises with no outer greatest one"
            )
        }
    };
    format!("binding {} of `{}` is rejected: {reason}", binding.index() + 1, name(equation))
}
