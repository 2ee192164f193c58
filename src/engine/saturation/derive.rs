//! The typing rules, applied bottom-up to one node: its types, with what each assumes.
//!
//! A rule is applied only if one of its premises is newer than the node's last derivation, since
//! the node already holds what follows from the others.

use smallvec::{SmallVec, smallvec};

use super::argument_types::{ArgumentTypes, Choices};
use super::assumptions::{Assumptions, AssumptionsRef};
use super::environment::Environment;
use super::parameters::Parameters;
use super::typings::{Binding, Time, Typing, Typings};
use crate::collections::ids::IdVec;
use crate::control::{Budget, Bytes, Footprint, Stop, require_room};
use crate::engine::state_set::StateSet;
use crate::engine::typability::{Application, Slot, Type, Types};
use crate::lower::{EquationId, Graph, NodeId, Op, Program};
use crate::model::StateId;

/// The sets of assumptions under which one type can be derived. None includes another.
type Ways = SmallVec<[Assumptions; 2]>;

/// The sets of assumptions under which one premise of a rule can be derived.
type Alternatives<'a> = SmallVec<[AssumptionsRef<'a>; 4]>;

/// Where the types of an operand of an application are kept.
#[derive(Clone, Copy)]
enum Operand<'a> {
    Node(&'a Typings),
    /// A bare parameter, one applied to nothing, has no typings of its own.
    Parameter(&'a ArgumentTypes),
}

impl<'a> Operand<'a> {
    fn changed(self) -> Time {
        match self {
            Self::Node(typings) => typings.changed,
            Self::Parameter(parameter) => parameter.changed(),
        }
    }

    /// Adds to `options` the ways to derive a subtype of `wanted`, and returns when the newest was born.
    #[inline]
    fn add_options(self, wanted: Type, types: &Types<'_>, options: &mut Alternatives<'a>) -> Time {
        let mut newest = 0;
        match self {
            Self::Node(typings) => {
                for typing in typings.at(wanted.state) {
                    if types.is_subtype(typing.ty, wanted) {
                        newest = newest.max(typing.born);
                        options.push(typing.assumes.borrowed());
                    }
                }
            }
            Self::Parameter(parameter) => {
                for member in parameter.members_at(wanted.state) {
                    if types.is_subtype(member.ty(), wanted) {
                        newest = newest.max(member.born);
                        options.push(member.assumed());
                    }
                }
            }
        }
        newest
    }
}

/// The rules for one node in the body of `equation`.
pub(super) struct Rules<'a, 'b> {
    pub(super) program: &'a Program,
    pub(super) graph: &'a Graph,
    pub(super) equation: EquationId,
    pub(super) types: &'a mut Types<'b>,
    pub(super) environment: &'a Environment<'b>,
    pub(super) typings: &'a IdVec<NodeId, Typings>,
    pub(super) parameters: &'a Parameters<'b>,
    pub(super) budget: &'a Budget<'a>,
    /// When the node was last derived, or 0 if every rule must be applied again.
    pub(super) since: Time,
    pub(super) now: Time,
    /// Whether a derivation was dropped because no one argument has all the types it assumes.
    pub(super) has_pruned: bool,
}

impl<'a> Rules<'a, '_> {
    /// The typings of `node` at the states in `demand` that are new since its last derivation, and
    /// perhaps some old ones.
    pub(super) fn derive(
        &mut self,
        node: NodeId,
        demand: &impl StateSet,
    ) -> Result<Vec<Typing>, Stop> {
        let (program, graph, since, now) = (self.program, self.graph, self.since, self.now);
        let operands = program.operands(node);
        let renewed = |state, typing: &Typing| {
            (typing.born > since).then(|| Typing {
                ty: Type::at(state),
                assumes: typing.assumes.clone(),
                born: now,
            })
        };
        let mut found = Vec::new();
        match program.nodes[node].op {
            Op::Or => {
                let changed = operands
                    .iter()
                    .map(|&operand| &self.typings[operand])
                    .filter(|typings| typings.changed > since);
                for typing in changed.flat_map(Typings::all) {
                    self.budget.step(1)?;
                    found.extend(renewed(typing.ty.state, typing));
                }
            }
            Op::And => {
                for state in demand.states() {
                    self.add_conjunction(
                        state,
                        operands.iter().map(|&operand| (operand, state)),
                        &mut found,
                    )?;
                }
            }
            Op::Diamond(_) if self.typings[operands[0]].changed <= since => {}
            Op::Diamond(label) => {
                for state in demand.states() {
                    self.budget.step(4)?;
                    let after = graph
                        .successors(state, label)
                        .flat_map(|edge| self.typings[operands[0]].at(edge.target));
                    found.extend(after.filter_map(|typing| renewed(state, typing)));
                }
            }
            Op::Box(label) => {
                for state in demand.states() {
                    let after =
                        graph.successors(state, label).map(|edge| (operands[0], edge.target));
                    self.add_conjunction(state, after, &mut found)?;
                }
            }
            Op::Call(callee) => {
                let is_doubtful = self.environment.is_doubtful(callee);
                let demanded =
                    self.environment.of(callee).iter().filter(|it| demand.contains(it.ty.state));
                let assumes = |ty| {
                    if is_doubtful { Assumptions::premise(callee, ty) } else { Assumptions::NONE }
                };
                self.add_applications(node, demanded.copied(), assumes, &mut found)?;
            }
            Op::Parameter(position) => {
                let slot = program.equations[self.equation].slot(position);
                let members = self.parameter(position).members().iter();
                let heads = members
                    .map(|member| Binding { ty: member.ty(), born: member.born })
                    .filter(|head| demand.contains(head.ty.state));
                self.add_applications(node, heads, |ty| Assumptions::one((slot, ty)), &mut found)?;
            }
        }
        Ok(found)
    }

    pub(super) fn argument_types(&self, slot: Slot) -> &'a ArgumentTypes {
        let equation = &self.program.equations[self.equation];
        self.parameters.types(equation.parameter(equation.slot(slot) as usize))
    }

    fn parameter(&self, position: u32) -> &'a ArgumentTypes {
        self.parameters.types(self.program.equations[self.equation].parameter(position as usize))
    }

    /// The rule for `∧` and `[a]`: the node holds at `state` if each of `conjuncts` holds at its own state.
    fn add_conjunction(
        &mut self,
        state: StateId,
        conjuncts: impl Iterator<Item = (NodeId, StateId)>,
        found: &mut Vec<Typing>,
    ) -> Result<(), Stop> {
        self.budget.step(4)?;
        let (mut factors, mut is_new) = (SmallVec::<[Alternatives<'a>; 4]>::new(), self.since == 0);
        for (node, state) in conjuncts {
            self.budget.count(4);
            let typings = self.typings[node].at(state);
            if typings.is_empty() {
                return Ok(());
            }
            is_new |= typings.iter().any(|typing| typing.born > self.since);
            factors.push(typings.iter().map(|typing| typing.assumes.borrowed()).collect());
        }
        if is_new {
            let ways = self.product(Assumptions::NONE, &mut factors)?;
            found.extend(ways.into_iter().map(|assumes| Typing {
                ty: Type::at(state),
                assumes,
                born: self.now,
            }));
        }
        Ok(())
    }

    /// The paper's rules T-App and T-Sub, for each type in `heads` of the function that `node`
    /// applies. `assumes` gives the assumptions that using such a type adds.
    fn add_applications(
        &mut self,
        node: NodeId,
        heads: impl Iterator<Item = Binding>,
        assumes: impl Fn(Type) -> Assumptions,
        found: &mut Vec<Typing>,
    ) -> Result<(), Stop> {
        let (program, since) = (self.program, self.since);
        let open = Application::new(program, self.equation, node).open;
        let source = |&operand| match program.bare_parameter(operand) {
            Some(position) => Operand::Parameter(self.parameter(position)),
            None => Operand::Node(&self.typings[operand]),
        };
        let by_slot: SmallVec<[Operand<'a>; 16]> =
            program.operands(node).iter().rev().map(source).collect();
        let has_new_operand = by_slot.iter().any(|operand| operand.changed() > since);
        let mut factors: SmallVec<[Alternatives<'a>; 8]> = SmallVec::new();
        'heads: for Binding { ty: head, born } in heads {
            self.budget.step(1)?;
            let mut is_new = born > since;
            if !is_new && !has_new_operand {
                continue;
            }
            let applied = self.types.split(head.arguments, open)[1];
            let operand = |slot: Slot| by_slot[(slot - open) as usize];
            if !is_new && applied.iter().all(|&(slot, _)| operand(slot).changed() <= since) {
                continue;
            }
            factors.clear();
            for &(slot, wanted) in applied {
                for &member in self.types.members(wanted) {
                    self.budget.count(3);
                    let mut options = Alternatives::new();
                    is_new |= operand(slot).add_options(member, self.types, &mut options) > since;
                    if options.is_empty() {
                        continue 'heads;
                    }
                    factors.push(options);
                }
            }
            if is_new {
                let (ways, ty) =
                    (self.product(assumes(head), &mut factors)?, self.types.residual(head, open));
                found.extend(ways.into_iter().map(|assumes| Typing {
                    ty,
                    assumes,
                    born: self.now,
                }));
                require_room(found, self.budget)?;
            }
        }
        Ok(())
    }

    /// The ways to derive all premises of a rule at once: each is `first` joined with one option from
    /// every factor. Only the minimal ways that [are realisable](Self::is_realisable) are kept.
    fn product(
        &mut self,
        first: Assumptions,
        factors: &mut [Alternatives<'_>],
    ) -> Result<Ways, Stop> {
        let mut forced = first;
        for factor in factors.iter().filter(|factor| factor.len() == 1) {
            forced.add(factor[0]);
        }
        self.budget.step(4 + factors.len() + forced.len())?;
        if !self.is_realisable(&forced) {
            self.has_pruned = true;
            return Ok(Ways::new());
        }
        factors.sort_unstable_by_key(|factor| factor.len());
        let mut ways: Ways = smallvec![forced];
        for factor in factors.iter().filter(|factor| factor.len() > 1) {
            let mut next = Ways::new();
            for way in ways {
                self.budget.step(8 * factor.len())?;
                if factor.iter().any(|other| other.is_subset(&way)) {
                    next.push(way);
                    continue;
                }
                for both in factor.iter().map(|&other| way.union(other)) {
                    if self.is_realisable(&both) { next.push(both) } else { self.has_pruned = true }
                }
                require_room(&(&next, Bytes(next.len() * way.footprint())), self.budget)?;
            }
            self.minimise(&mut next)?;
            ways = next;
        }
        Ok(ways)
    }

    /// Whether each parameter has a set that holds all the types assumed of it.
    fn is_realisable(&self, assumes: &Assumptions) -> bool {
        assumes.by_parameter().all(|run| {
            run.len() == 1
                || self.argument_types(run[0].0).sets().len() == 1
                || self.choices(run) != 0
        })
    }

    /// The sets of one parameter that hold all the types in `run`, which are assumptions on that parameter.
    pub(super) fn choices(&self, run: &[(Slot, Type)]) -> Choices {
        let argument_types = self.argument_types(run[0].0);
        run.iter().fold(Choices::MAX, |choices, &(_, ty)| choices & argument_types.choices(ty))
    }

    /// Drops each way that includes another.
    fn minimise(&self, ways: &mut Ways) -> Result<(), Stop> {
        if ways.len() > 1 {
            ways.sort_unstable_by_key(Assumptions::len);
            let mut kept = 0;
            for index in 0..ways.len() {
                self.budget.step(kept / 4)?;
                if !ways[..kept].iter().any(|smaller| smaller.is_subset(&ways[index])) {
                    ways.swap(kept, index);
                    kept += 1;
                }
            }
            ways.truncate(kept);
        }
        Ok(())
    }
}
