//! The typing rules, applied bottom-up to one node: all its types, with what each assumes.
//!
//! Normalisation through subtyping: a typing is dropped if another has a subtype under no more
//! assumptions. Whatever the dropped one could derive, the other derives too.

use smallvec::{SmallVec, smallvec};

use super::assumptions::Assumptions;
use super::inflow::{Choices, Inflow, MOST_SETS, is_sorted_subset};
use crate::control::{Budget, StopReason};
use crate::engine::state_set::StateSet;
use crate::engine::tune;
use crate::engine::typability::{Application, IntersectionId, Slot, TupleId, Type, Types};
use crate::ids::IdVec;
use crate::lower::{EquationId, Graph, NodeId, Op, ParameterId, Program};
use crate::model::StateId;

#[derive(Clone, Debug)]
pub(super) struct Typing {
    pub(super) ty: Type,
    pub(super) assumes: Assumptions,
}

/// The ways to derive one judgement. None includes another.
type Ways = SmallVec<[Assumptions; 2]>;

/// The rules within the body of one equation.
pub(super) struct Rules<'a, 'b> {
    pub(super) program: &'a Program,
    pub(super) graph: &'a Graph,
    pub(super) equation: EquationId,
    pub(super) types: &'a mut Types<'b>,
    /// Each sorted by state.
    pub(super) environment: &'a IdVec<EquationId, Vec<Type>>,
    /// Each sorted by state. An argument that is a bare parameter has none: see `inflows`.
    pub(super) typings: &'a IdVec<NodeId, Vec<Typing>>,
    pub(super) inflows: &'a IdVec<ParameterId, Inflow>,
    pub(super) budget: &'a Budget<'a>,
}

impl<'a> Rules<'a, '_> {
    /// The typings of `node` whose state is in `demand`, from those of its operands.
    pub(super) fn derive(
        &mut self,
        node: NodeId,
        demand: &impl StateSet,
    ) -> Result<Vec<Typing>, StopReason> {
        let (program, graph) = (self.program, self.graph);
        let operands = program.operands(node);
        let mut found = Vec::new();
        match program.nodes[node].op {
            Op::Or => {
                found.extend(operands.iter().flat_map(|&operand| &self.typings[operand]).cloned())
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
            Op::Diamond(_) if self.typings[operands[0]].is_empty() => {}
            Op::Diamond(label) => {
                for state in demand.states() {
                    self.budget.step(4)?;
                    let after = graph
                        .successors(state, label)
                        .flat_map(|edge| self.typings_at(operands[0], edge.target));
                    found.extend(after.map(|typing| Typing {
                        ty: Type::at(state),
                        assumes: typing.assumes.clone(),
                    }));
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
                let application = Application::new(program, self.equation, node);
                for &head in
                    self.environment[callee].iter().filter(|head| demand.contains(head.state))
                {
                    self.add_application(application, head, Assumptions::default(), &mut found)?;
                }
            }
            Op::Parameter(position) => {
                let application = Application::new(program, self.equation, node);
                let slot = program.equations[self.equation].slot(position);
                for &(head, _) in self
                    .inflow(slot)
                    .members()
                    .iter()
                    .filter(|(head, _)| demand.contains(head.state))
                {
                    self.add_application(
                        application,
                        head,
                        Assumptions::one((slot, head)),
                        &mut found,
                    )?;
                }
            }
        }
        self.normalise(found)
    }

    fn inflow(&self, slot: Slot) -> &'a Inflow {
        let equation = &self.program.equations[self.equation];
        &self.inflows[equation.parameter(equation.slot(slot) as usize)]
    }

    fn typings_at(&self, node: NodeId, state: StateId) -> &'a [Typing] {
        Type::run_at(&self.typings[node], state, |typing| typing.ty)
    }

    fn add_conjunction(
        &self,
        state: StateId,
        conjuncts: impl Iterator<Item = (NodeId, StateId)>,
        found: &mut Vec<Typing>,
    ) -> Result<(), StopReason> {
        self.budget.step(4)?;
        let mut factors: SmallVec<[Ways; 4]> = SmallVec::new();
        for (node, state) in conjuncts {
            match self.typings_at(node, state) {
                [] => return Ok(()),
                typings => {
                    factors.push(typings.iter().map(|typing| typing.assumes.clone()).collect())
                }
            }
        }
        let ways = self.product(Assumptions::default(), &mut factors)?;
        found.extend(ways.into_iter().map(|assumes| Typing { ty: Type::at(state), assumes }));
        Ok(())
    }

    /// T-App, for one type of the head.
    fn add_application(
        &mut self,
        application: Application<'_>,
        head: Type,
        assumes: Assumptions,
        found: &mut Vec<Typing>,
    ) -> Result<(), StopReason> {
        self.budget.step(8)?;
        let mut factors: SmallVec<[Ways; 4]> = SmallVec::new();
        for &(slot, wanted) in self.types.split(head.arguments, application.open)[1] {
            let operand = application.operand(slot).expect("the slot is applied");
            for &member in self.types.members(wanted) {
                let ways = self.ways(operand, member);
                if ways.is_empty() {
                    return Ok(());
                }
                factors.push(ways);
            }
        }
        let ways = self.product(assumes, &mut factors)?;
        if !ways.is_empty() {
            let ty = self.types.residual(head, application.open);
            found.extend(ways.into_iter().map(|assumes| Typing { ty, assumes }));
            self.budget.require_room(size_of_val(found.as_slice()))?;
        }
        Ok(())
    }

    /// The ways to give an argument the type `wanted`, by T-Sub.
    fn ways(&self, argument: NodeId, wanted: Type) -> Ways {
        self.budget.count(6);
        if let Some(position) = self.program.bare_parameter(argument) {
            let slot = self.program.equations[self.equation].slot(position);
            let members =
                Type::run_at(self.inflow(slot).members(), wanted.state, |&(ty, _)| ty).iter();
            let fitting = members.filter(|&&(ty, _)| self.types.is_subtype(ty, wanted));
            return fitting.map(|&(ty, _)| Assumptions::one((slot, ty))).collect();
        }
        let mut ways = Ways::new();
        for typing in self.typings_at(argument, wanted.state) {
            if self.types.is_subtype(typing.ty, wanted) {
                ways.push(typing.assumes.clone());
            }
        }
        if wanted.arguments != TupleId::NONE {
            self.minimise(&mut ways);
        }
        ways
    }

    /// The ways to derive all factors at once.
    fn product(&self, first: Assumptions, factors: &mut [Ways]) -> Result<Ways, StopReason> {
        factors.sort_by_key(SmallVec::len);
        let mut ways: Ways = smallvec![first];
        for factor in &*factors {
            let mut next = Ways::new();
            for way in ways {
                self.budget.step(8 * factor.len())?;
                if factor.iter().any(|other| other.is_subset(&way)) {
                    next.push(way);
                    continue;
                }
                next.extend(
                    factor
                        .iter()
                        .map(|other| way.union(other))
                        .filter(|both| self.is_realisable(both)),
                );
                self.budget
                    .require_room(next.len() * (size_of::<Assumptions>() + way.heap_bytes()))?;
            }
            self.minimise(&mut next);
            ways = next;
        }
        Ok(ways)
    }

    /// Whether each parameter has a set that holds all the types assumed of it.
    fn is_realisable(&self, assumes: &Assumptions) -> bool {
        assumes.by_parameter().all(|run| run.len() == 1 || self.choices(run) != 0)
    }

    fn choices(&self, run: &[(Slot, Type)]) -> Choices {
        let inflow = self.inflow(run[0].0);
        run.iter().fold(Choices::MAX, |choices, &(_, ty)| choices & inflow.choices(ty))
    }

    fn minimise(&self, ways: &mut Ways) {
        if ways.len() > 1 {
            ways.sort_unstable_by_key(Assumptions::len);
            let mut kept = 0;
            for index in 0..ways.len() {
                self.budget.count(kept / 2);
                if !ways[..kept].iter().any(|smaller| smaller.is_subset(&ways[index])) {
                    ways.swap(kept, index);
                    kept += 1;
                }
            }
            ways.truncate(kept);
        }
    }

    fn normalise(&self, mut found: Vec<Typing>) -> Result<Vec<Typing>, StopReason> {
        if found.len() < 2 {
            return Ok(found);
        }
        found.sort_unstable_by_key(|typing| (typing.ty.state, typing.assumes.len()));
        let subsumes = |a: &Typing, b: &Typing| {
            a.assumes.is_subset(&b.assumes) && self.types.is_subtype(a.ty, b.ty)
        };
        let mut kept: Vec<Typing> = Vec::with_capacity(found.len());
        let (mut same_state, mut same_size) = (0, 0);
        for typing in found {
            match kept.last() {
                Some(last) if last.ty.state != typing.ty.state => {
                    (same_state, same_size) = (kept.len(), kept.len())
                }
                Some(last) if last.assumes.len() != typing.assumes.len() => same_size = kept.len(),
                _ => {}
            }
            self.budget.step(4 + (kept.len() - same_state) / 2)?;
            if kept[same_state..].iter().any(|other| subsumes(other, &typing)) {
                continue;
            }
            if self.is_function(&kept[same_size..]) {
                kept.extract_if(same_size.., |other| subsumes(&typing, other)).for_each(drop);
            }
            kept.push(typing);
        }
        Ok(kept)
    }

    fn is_function(&self, typings: &[Typing]) -> bool {
        typings.iter().any(|typing| typing.ty.arguments != TupleId::NONE)
    }

    /// The sets of types that an argument has, one for each choice of a set for each parameter.
    /// When that would make too many, a parameter's sets are not told apart.
    pub(super) fn type_sets(
        &mut self,
        typings: &[Typing],
    ) -> Result<SmallVec<[IntersectionId; 4]>, StopReason> {
        let mut constraints: Vec<(Slot, u32, Choices)> = Vec::new();
        for (typing, index) in typings.iter().zip(0..) {
            self.budget.step(2 + typing.assumes.len())?;
            let runs =
                typing.assumes.by_parameter().filter(|run| self.inflow(run[0].0).sets().len() > 1);
            constraints.extend(runs.map(|run| (run[0].0, index, self.choices(run))));
        }
        constraints.sort_unstable();
        let mut groups: Vec<Vec<u32>> = vec![(0..typings.len() as u32).collect()];
        let mut allowed = vec![Choices::MAX; typings.len()];
        for constraints in constraints.chunk_by(|a, b| a.0 == b.0) {
            constraints.iter().for_each(|&(_, index, choices)| allowed[index as usize] = choices);
            let mut finer: Vec<Vec<u32>> = Vec::new();
            for group in &groups {
                for choice in 0..self.inflow(constraints[0].0).sets().len() {
                    self.budget.step(8 + group.len() * (1 + finer.len() / 4))?;
                    let part: Vec<u32> = group
                        .iter()
                        .copied()
                        .filter(|&index| allowed[index as usize] >> choice & 1 == 1)
                        .collect();
                    if !finer.iter().any(|other| is_sorted_subset(&part, other)) {
                        finer.retain(|other| !is_sorted_subset(other, &part));
                        finer.push(part);
                    }
                }
                if finer.len() > tune("SETS", MOST_SETS) {
                    break;
                }
            }
            if finer.len() <= tune("SETS", MOST_SETS) {
                groups = finer;
            }
            constraints.iter().for_each(|&(_, index, _)| allowed[index as usize] = Choices::MAX);
        }
        let to_set = |group: Vec<u32>| {
            let mut members: Vec<Type> =
                group.into_iter().map(|index| typings[index as usize].ty).collect();
            members.sort_unstable();
            members.dedup();
            self.types.intersection(&members)
        };
        Ok(groups.into_iter().map(to_set).collect())
    }
}
