//! How a certificate tells its verifier which instances to make. Nothing in a script needs to be trusted.

use super::emission::{Emitted, Instances, emit};
use super::maker::Maker;
use super::table::{Body, CaseId, InstanceId, Request};
use super::units::Units;
use crate::collections::digraph::Digraph;
use crate::collections::ids::{Id, IdVec, Span};
use crate::control::{Budget, Charged, Stop};
use crate::expand::Expansion;
use crate::lower::{NodeId, Program};
use crate::model::{Model, Verdict};

/// The call that makes an instance.
#[derive(Clone, Copy)]
pub(crate) struct Derivation {
    /// The position of the caller in the script.
    pub(crate) caller: usize,
    pub(crate) case: usize,
    /// The position of the call among the nodes of the caller's equation.
    pub(crate) node: usize,
}

/// Some instances, and all that they derive from. The property comes first, and callers before callees.
pub(crate) struct Script<'a> {
    instances: &'a Instances,
    listed: Vec<InstanceId>,
    positions: IdVec<InstanceId, u32>,
    /// For each instance, its positions in the table's requests.
    requests: Digraph,
}

impl<'a> Script<'a> {
    pub(crate) fn new(
        instances: &'a Instances,
        used: impl Iterator<Item = InstanceId>,
        budget: &Budget<'_>,
    ) -> Result<Self, Stop> {
        let table = &instances.table;
        let mut is_listed: IdVec<InstanceId, bool> =
            IdVec::filled(false, table.instances.len()).charged(budget)?;
        is_listed[InstanceId::PROPERTY] = true;
        for mut instance in used {
            budget.step(2)?;
            while !std::mem::replace(&mut is_listed[instance], true) {
                instance = table.cases[table.instances[instance].origin.0].instance;
            }
        }
        let listed: Vec<InstanceId> =
            is_listed.ids().filter(|&id| is_listed[id]).collect::<Vec<_>>().charged(budget)?;
        let mut positions = IdVec::filled(0, is_listed.len()).charged(budget)?;
        listed.iter().zip(0..).for_each(|(&instance, position)| positions[instance] = position);
        let requests = || {
            table.requests.iter().zip(0..).map(|((instance, _), position)| (instance.0, position))
        };
        Ok(Self {
            instances,
            listed,
            positions,
            requests: Digraph::from_edges(is_listed.len(), requests, budget)?,
        })
    }

    /// The position of an instance that is listed.
    pub(crate) fn position(&self, instance: InstanceId) -> usize {
        self.positions[instance] as usize
    }

    /// How each instance comes about, unless it is the property, and what is then asked of it.
    pub(crate) fn entries(
        &self,
    ) -> impl Iterator<Item = (Option<Derivation>, impl Iterator<Item = &Request>)> {
        let Instances { units, table, .. } = self.instances;
        self.listed.iter().map(move |&id| {
            let derivation = (id != InstanceId::PROPERTY).then(|| {
                let (case, node) =
                    (table.cases[table.instances[id].origin.0], table.instances[id].origin.1);
                let nodes = units.template.equations
                    [units.units[table.instances[case.instance].unit].equation]
                    .nodes;
                Derivation {
                    caller: self.position(case.instance),
                    case: case.number as usize,
                    node: node.index() - nodes.range().start,
                }
            });
            (
                derivation,
                self.requests.targets(id.0).iter().map(|&at| &table.requests[at as usize].1),
            )
        })
    }
}

/// Follows a script. Each method returns `false` for an entry that cannot be followed.
pub(crate) struct Replay<'a> {
    maker: Maker<'a>,
    /// Each instance so far, with the ids of its cases.
    listed: Vec<(InstanceId, Span)>,
}

impl Replay<'_> {
    /// Hands `work` a replay whose only instance is the property.
    pub(crate) fn run<T, E: From<Stop>>(
        model: &Model,
        (template, expansion): (&Program, &Expansion),
        budget: &Budget<'_>,
        work: impl FnOnce(&mut Replay<'_>) -> Result<T, E>,
    ) -> Result<T, E> {
        let units = &Units::new(template, expansion, &model.formula.derived, budget)?;
        let mut replay =
            Replay { maker: Maker::new(model, expansion, units, budget), listed: Vec::new() };
        replay.list(InstanceId::PROPERTY)?;
        work(&mut replay)
    }

    /// The instances so far, in order.
    pub(crate) fn instances(&self) -> impl ExactSizeIterator<Item = InstanceId> {
        self.listed.iter().map(|&(instance, _)| instance)
    }

    /// Adds an instance, to which the next requests then go.
    pub(crate) fn derive(
        &mut self,
        Derivation { caller, case, node }: Derivation,
    ) -> Result<bool, Stop> {
        let Some(&(caller, cases)) = self.listed.get(caller) else { return Ok(false) };
        let Maker { units, table, .. } = &self.maker;
        let nodes =
            units.template.equations[units.units[table.instances[caller].unit].equation].nodes;
        if case >= cases.len() || node >= nodes.len() {
            return Ok(false);
        }
        let callee = self.maker.callee_in(
            CaseId::new(cases.range().start + case),
            NodeId::new(nodes.range().start + node),
        )?;
        let is_new = |&callee: &InstanceId| self.maker.table.instances[callee].case_count == 0;
        Ok(callee.filter(is_new).map(|callee| self.list(callee)).transpose()?.is_some())
    }

    fn list(&mut self, instance: InstanceId) -> Result<(), Stop> {
        let cases = self.maker.open(instance)?;
        self.listed.push_charged((instance, cases), self.maker.store().budget);
        Ok(())
    }

    pub(crate) fn follow(&mut self, request: &Request) -> Result<bool, Stop> {
        let last = self.listed.len() - 1;
        let (instance, cases) = self.listed[last];
        let new = match request {
            Request::Try(label) => Some(self.maker.try_label(instance, *label)?),
            Request::Split(split) if split.case >= cases.len => None,
            Request::Split(split) => {
                self.maker.split(CaseId(cases.start + split.case), split.hole, &split.pivots)?
            }
        };
        Ok(new.inspect(|new| self.listed[last].1.len += new.len).is_some())
    }

    /// The program in which all that the script leaves open counts against `verdict`.
    pub(crate) fn program_for(&mut self, verdict: Verdict) -> Result<Emitted, Stop> {
        for case in self.maker.table.cases.ids() {
            if self.maker.table.cases[case].body == Body::NotMade {
                self.maker.make_body(case)?;
            }
        }
        emit((self.maker.units, &self.maker.table), Some(verdict), None, self.maker.store().budget)
    }
}
