//! Finds the few operands of a long `∨` or `∧` that a parameter selects, as in a wide `_case`.
//!
//! An operand of a `∨` may be a `∧` that begins with a *test*: a chain of modalities over a parameter,
//! which is demanded there at only one state, the *key*. The value of the test then depends only on
//! whether the parameter holds at the key. Suppose that the test is false at all its demanded states
//! when the parameter fails at the key. Then the operand can be skipped unless the parameter holds
//! there. Dually, an operand of a `∧` can be skipped unless the parameter fails at the key.

use rustc_hash::FxHashMap;

use super::given::Given;
use crate::collections::sorted::with_key;
use crate::control::Stop;
use crate::engine::state_set::StateSet;
use crate::lower::{NodeId, Op, Selection};
use crate::model::StateId;

/// A `∨` or `∧` in which most operands begin with a test of the same parameter.
pub(super) struct Switch<S> {
    /// An occurrence of the parameter that is tested.
    pub(super) parameter: NodeId,
    pub(super) keys: S,
    /// The operands that have a test, each after its key, sorted.
    keyed: Vec<(StateId, NodeId)>,
    /// The remaining operands, which are never skipped.
    others: Vec<NodeId>,
}

impl<S: StateSet> Switch<S> {
    /// The operands that cannot be skipped, in order: those whose key is in `passed`, and those without
    /// one.
    pub(super) fn select(&self, passed: &S) -> Selection {
        let mut selected = Selection::from_slice(&self.others);
        for key in passed.and(&self.keys).states() {
            selected.extend(
                with_key(&self.keyed, key, |&(key, _)| key).iter().map(|&(_, operand)| operand),
            );
        }
        selected.sort_unstable();
        selected
    }
}

/// The switches of the program, by the node of their `∨` or `∧`.
pub(super) fn find<S: StateSet>(
    given: &Given<'_, S>,
) -> Result<FxHashMap<NodeId, Switch<S>>, Stop> {
    let (program, mut switches) = (given.program, FxHashMap::default());
    for junction in given.bodies.guards.junctions() {
        let (mut parameter, mut keyed, mut others) = (None, Vec::new(), Vec::new());
        for &operand in program.operands(junction) {
            given.budget.step(4)?;
            let tested = key_of(given, junction, operand).filter(|&(node, _)| {
                program.nodes[*parameter.get_or_insert(node)].op == program.nodes[node].op
            });
            match tested {
                Some((_, key)) => keyed.push((key, operand)),
                None => others.push(operand),
            }
        }
        if let Some(parameter) = parameter.filter(|_| keyed.len() > others.len()) {
            given.budget.charge(&(&keyed, &others));
            keyed.sort_unstable();
            let keys = given.no_states().new_like(keyed.iter().map(|&(key, _)| key));
            switches.insert(junction, Switch { parameter, keys, keyed, others });
        }
    }
    Ok(switches)
}

/// The parameter and the key of a test that `operand` begins with.
fn key_of<S: StateSet>(
    given: &Given<'_, S>,
    junction: NodeId,
    operand: NodeId,
) -> Option<(NodeId, StateId)> {
    let program = given.program;
    let failing = match (program.nodes[junction].op, program.nodes[operand].op) {
        (Op::Or, Op::And) => given.no_states(),
        (Op::And, Op::Or) => given.no_states().complement(),
        _ => return None,
    };
    let test = *program.operands(operand).first()?;
    let (parameter, key, value) = test_value(given, test, &failing)?;
    let demand = given.demand.of_node(test)?;
    (value.and(demand) == failing.and(demand)).then_some((parameter, key))
}

/// The parameter of a test, its key, and the test's value if the parameter's is `assumed`.
fn test_value<S: StateSet>(
    given: &Given<'_, S>,
    node: NodeId,
    assumed: &S,
) -> Option<(NodeId, StateId, S)> {
    let (program, demand) = (given.program, given.demand.of_node(node)?);
    match program.nodes[node].op {
        Op::Parameter(_) if program.operands(node).is_empty() && demand.count() == 1 => {
            Some((node, demand.states().next()?, assumed.clone()))
        }
        op @ (Op::Diamond(label) | Op::Box(label)) => {
            let (parameter, key, value) = test_value(given, program.operands(node)[0], assumed)?;
            let flip = |set: S| if let Op::Box(_) = op { set.complement() } else { set };
            let sources =
                given.transitions.sources_among(label, demand, &flip(value), given.budget);
            Some((parameter, key, flip(sources)))
        }
        _ => None,
    }
}
