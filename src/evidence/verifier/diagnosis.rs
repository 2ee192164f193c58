//! Says why a certificate was rejected. Nothing here bears on whether it is.

use super::{Checked, Flaw, Judgement, Typing};
use crate::context::Verdict;
use crate::evidence::{Problem, Proof};
use crate::ids::Id;
use crate::lower::{EquationId, Op};
use crate::strategy::BindingId;
use crate::syntax::clipped;

/// Follows a goal that has no derivation down to where its failure has no single cause.
pub(super) fn narrow(typing: &mut Typing<'_>, goal: Judgement) -> Checked<Judgement> {
    let is_choice = match typing.proof.problem.program.nodes[goal.node].op {
        Op::Call(_) | Op::Parameter(_) => return Ok(goal),
        Op::Or | Op::Diamond(_) => typing.parts(goal).nth(1).is_some(),
        Op::And | Op::Box(_) => false,
    };
    for part in typing.parts(goal) {
        if !is_choice && !typing.recalls(part)? {
            return narrow(typing, part);
        }
    }
    Ok(goal)
}

pub(super) fn describe(proof: Proof<'_>, binding: BindingId, flaw: Flaw) -> String {
    let Problem { program, graph, names, verdict, initial } = proof.problem;
    let equation = proof.strategy.bindings[binding].equation;
    let name = |equation| clipped(&names.equation(program, equation)).into_owned();
    let side = if *verdict == Verdict::Satisfied { "" } else { "in the dual, " };
    let reason = match flaw {
        Flaw::NotTheProperty => format!(
            "the first binding must be the property at the initial state, `{} : {}`",
            name(EquationId::PROPERTY),
            clipped(names.states.name(*initial)),
        ),
        Flaw::IllKinded => "its type does not refine the kind of the equation".to_owned(),
        Flaw::Untyped(goal) => format!(
            "{side}its premises and argument types do not give `{}` the type `{}`",
            clipped(&names.formula((program, graph), equation, goal.node, 200)),
            clipped(names.states.name(goal.state)),
        ),
        Flaw::LosingCycle => {
            format!(
                "{side}it is a least fixpoint on a cycle of premises with no outer greatest one"
            )
        }
    };
    format!("binding {} of `{}` is rejected: {reason}", binding.index() + 1, name(equation))
}
