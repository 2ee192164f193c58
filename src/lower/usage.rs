//! Which parameters a body can ever look at.
//!
//! A parameter that is only handed on to unused parameters cannot affect any value, so the engines
//! neither evaluate nor type the arguments for it.

use super::program::{EquationId, NodeId, Op, ParameterId, Program};
use crate::collections::ids::{IdVec, define_id};
use crate::control::{Budget, Gauge, Stop};

define_id! {
    WaiterId;
}

/// An operand that matters only if the parameter it is given for turns out to be used. The waiters of
/// one parameter form a linked list.
struct Waiter {
    equation: EquationId,
    argument: NodeId,
    next: Option<WaiterId>,
}

pub(crate) fn used_parameters(
    program: &Program,
    reachable: &[EquationId],
    budget: &Budget<'_>,
) -> Result<IdVec<ParameterId, bool>, Stop> {
    let mut gauge = Gauge::new(budget);
    let mut used = IdVec::filled(false, program.parameters.len());
    let mut first_waiter: IdVec<ParameterId, Option<WaiterId>> = IdVec::filled(None, used.len());
    let mut waiters: IdVec<WaiterId, Waiter> = IdVec::default();
    // Callees tend to come later in `reachable`, so they are done first and few arguments wait.
    let mut waiting: Vec<(EquationId, NodeId)> =
        reachable.iter().map(|&equation| (equation, program.equations[equation].body())).collect();
    while let Some((equation, node)) = waiting.pop() {
        let operands = program.operands(node);
        gauge.step(2 + operands.len(), &(&first_waiter, &waiters, &waiting))?;
        match program.nodes[node].op {
            Op::Call(callee) => {
                for (parameter, &argument) in
                    program.equations[callee].parameters.ids().zip(operands)
                {
                    if used[parameter] {
                        waiting.push((equation, argument));
                    } else {
                        let next = first_waiter[parameter];
                        first_waiter[parameter] =
                            Some(waiters.push(Waiter { equation, argument, next }));
                    }
                }
                continue;
            }
            Op::Parameter(position) => {
                let parameter = program.equations[equation].parameter(position as usize);
                used[parameter] = true;
                while let Some(waiter) = first_waiter[parameter] {
                    waiting.push((waiters[waiter].equation, waiters[waiter].argument));
                    first_waiter[parameter] = waiters[waiter].next;
                }
            }
            _ => {}
        }
        waiting.extend(operands.iter().map(|&operand| (equation, operand)));
    }
    gauge.keep(&used)?;
    Ok(used)
}
