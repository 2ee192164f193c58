//! Picks the parameters that are worth fixing.

use super::copies::fix;
use super::origins::Fixed;
use crate::collections::digraph::{ComponentFinder, Digraph};
use crate::collections::ids::{Id, IdVec};
use crate::control::{Budget, Charged, Stop, optional, scratch};
use crate::lower::{EquationId, Graph, Nesting, NodeId, Op, ParameterId, Program};

/// Tries each choice in turn, until one takes few enough instances. `None` if nothing is fixed.
pub(crate) fn choose_and_fix(
    (program, graph): (&Program, &Graph),
    nesting: &Nesting,
    budget: &Budget<'_>,
) -> Result<Option<Fixed>, Stop> {
    let has_many_states = graph.state_count() > budget.tuning().turns.most_few_states;
    let most_size = most_size((program, graph), has_many_states, budget);
    if nesting.order == 0 || program.nodes.len() > most_size {
        return Ok(None);
    }
    optional(budget, || {
        for chosen in scratch(budget, || choices(program, nesting, has_many_states, budget))? {
            if let Some(fixed) =
                optional(budget, || fix(program, nesting, &chosen, most_size, budget))?
            {
                // On few states, only the game gains from instances.
                let Fixed { program, origins } = &fixed;
                let helps =
                    has_many_states || program.equations.ids().all(|id| program.order(id) < 2);
                return Ok((helps && !origins.fixed.is_empty()).then_some(fixed));
            }
        }
        Ok(None)
    })
}

/// The sets of parameters to try, the most promising first.
fn choices(
    program: &Program,
    nesting: &Nesting,
    has_many_states: bool,
    budget: &Budget<'_>,
) -> Result<Vec<Vec<ParameterId>>, Stop> {
    let Recursion { is_recursive, is_steady } = Recursion::new(program, nesting, budget)?;
    let is_function = |id: &ParameterId| program.classes[program.parameters[*id].class].order > 0;
    let parameters = |equation: &EquationId| program.equations[*equation].parameters.ids();
    let all = || nesting.reachable.iter().flat_map(parameters);
    let mut choices: Vec<Vec<ParameterId>> = Vec::new();
    if all().filter(is_function).all(|id| is_steady[id]) {
        // No function need be left, so the game may take the result. Propositions that are given to
        // helpers matter least for that.
        let steady = || all().filter(|&id| is_steady[id]);
        choices.push(steady().collect());
        choices.push(steady().filter(|id| is_recursive[*id] || is_function(id)).collect());
    } else if has_many_states {
        // Evaluation will take it, and gains only where an argument no longer restarts a recursion.
        let callers =
            nesting.reachable.iter().filter(|one| !nesting.calls.targets(one.0).is_empty());
        choices.push(
            callers.flat_map(parameters).filter(|id| is_steady[*id] && !is_function(id)).collect(),
        );
    }
    choices.dedup();
    choices.retain(|chosen| !chosen.is_empty());
    Ok(choices)
}

/// Each instance can meet each state, so they must be few. And on a small system they may not take
/// longer to make than the check does without them.
fn most_size(
    (program, graph): (&Program, &Graph),
    has_many_states: bool,
    budget: &Budget<'_>,
) -> usize {
    let (tuning, items) = (&budget.tuning().instances, graph.state_count() + graph.edge_count());
    let further = (tuning.growth * items).min(tuning.most_further_size);
    tuning.least_size
        + if has_many_states { tuning.growth * program.nodes.len() + further } else { 0 }
}

/// What the calls from an equation's own component give to each of its parameters.
struct Recursion {
    /// Whether there is such a call.
    is_recursive: IdVec<ParameterId, bool>,
    /// A parameter is *steady* if each of them hands a steady parameter on. Fixing any other would only
    /// unroll the first round of a recursion.
    is_steady: IdVec<ParameterId, bool>,
}

impl Recursion {
    fn new(program: &Program, nesting: &Nesting, budget: &Budget<'_>) -> Result<Self, Stop> {
        let components = ComponentFinder::number_all(&nesting.calls, budget)?;
        let mut is_recursive = IdVec::filled(false, program.parameters.len()).charged(budget)?;
        let (mut handovers, mut unsteady) = (Vec::new(), Vec::new());
        for &caller in &nesting.reachable {
            for node in program.equations[caller].nodes.ids::<NodeId>() {
                budget.step(1)?;
                let Op::Call(callee) = program.nodes[node].op else { continue };
                if components[callee.index()] != components[caller.index()] {
                    continue;
                }
                let mut operands = program.operands(node).iter();
                for given in program.equations[callee].parameters.ids::<ParameterId>() {
                    is_recursive[given] = true;
                    match operands.next().and_then(|&operand| program.bare_parameter(operand)) {
                        Some(own) => {
                            let own = program.equations[caller].parameter(own as usize);
                            handovers.push_charged((own.0, given.0), budget);
                        }
                        None => unsteady.push_charged(given.0, budget),
                    }
                }
            }
        }
        let handed_to =
            Digraph::from_edges(is_recursive.len(), || handovers.iter().copied(), budget)?;
        let mut is_steady = IdVec::filled(true, is_recursive.len()).charged(budget)?;
        while let Some(parameter) = unsteady.pop() {
            budget.step(1)?;
            if std::mem::take(&mut is_steady[ParameterId(parameter)]) {
                unsteady.extend(handed_to.targets(parameter));
            }
        }
        Ok(Self { is_recursive, is_steady })
    }
}
