//! The instances that have been made, as plain data.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::units::UnitId;
use crate::collections::ids::{IdVec, Span, define_id};
use crate::control::{Bytes, footprint};
use crate::data::Value;
use crate::expand::Admission;
use crate::lower::NodeId;
use crate::model::{ActionId, ActionSet, ActionSetId, Label, Quantifier};

define_id! {
    /// The first is the property. An instance comes after the one that first called it.
    InstanceId;
    CaseId;
    PartId;
    AdmissionId;
}

impl InstanceId {
    pub(crate) const PROPERTY: Self = Self(0);
}

#[derive(Clone, Copy)]
pub(super) struct Instance {
    pub(super) unit: UnitId,
    /// Those of its unit's variables, in [`Table::values`].
    pub(super) values: Span,
    /// The case and the node of the template that first called it. That of the property means nothing.
    pub(super) origin: (CaseId, NodeId),
    pub(super) case_count: u32,
    /// Whether its clauses without a guard have their first cases. The others get theirs label by label.
    pub(super) is_open: bool,
}

/// A clause of an instance, for some values of its variables.
#[derive(Clone, Copy)]
pub(super) struct Case {
    pub(super) instance: InstanceId,
    /// Its position among the cases of its instance.
    pub(super) number: u32,
    pub(super) clause: u32,
    /// The label to which the guard is narrowed.
    pub(super) label: Option<ActionId>,
    pub(super) values: Span,
    pub(super) body: Body,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Body {
    NotMade,
    Made(PartId),
    /// It adds nothing: other cases have taken its place, or it is `true` in a conjunction or `false` in a
    /// disjunction.
    Void,
}

/// A node in the body of a case.
#[derive(Clone, Copy)]
pub(super) struct Part {
    pub(super) form: Form,
    /// Into [`Table::operands`].
    pub(super) operands: Span,
    pub(super) case: CaseId,
    pub(super) node: NodeId,
    /// Whether it has no call, parameter or doubt that matters, so that no walk needs to enter it.
    pub(super) is_settled: bool,
}

#[derive(Clone, Copy)]
pub(super) enum Form {
    Junction(Quantifier),
    Modality(Quantifier, Label),
    /// A modality for which it is in doubt whether it admits some labels.
    OpenModality(Quantifier, AdmissionId),
    Call(InstanceId),
    Parameter(u32),
    /// A condition that is in doubt.
    Open(Value),
}

/// What a maker can be asked to do with an instance.
#[derive(Clone, Debug)]
pub(crate) enum Request {
    /// Add the cases for this label.
    Try(ActionId),
    Split(Box<Split>),
}

/// Split the hole with this number in the case with this number.
#[derive(Clone, Debug)]
pub(crate) struct Split {
    pub(crate) case: u32,
    pub(crate) hole: u32,
    pub(crate) pivots: Vec<i64>,
}

#[derive(Default)]
pub(super) struct Table {
    pub(super) instances: IdVec<InstanceId, Instance>,
    index: HashTable<InstanceId>,
    pub(super) cases: IdVec<CaseId, Case>,
    pub(super) values: Vec<Value>,
    pub(super) parts: IdVec<PartId, Part>,
    pub(super) operands: Vec<PartId>,
    /// The template's come first.
    pub(super) action_sets: IdVec<ActionSetId, ActionSet>,
    pub(super) admissions: IdVec<AdmissionId, Admission>,
    /// What the sets and the admissions hold.
    pub(super) listed_bytes: Bytes,
    /// All that was asked, in order.
    pub(super) requests: Vec<(InstanceId, Request)>,
}

footprint!(Table {
    instances,
    index,
    cases,
    values,
    parts,
    operands,
    action_sets,
    admissions,
    listed_bytes,
    requests
});

impl Table {
    /// The instance of `unit` with these values, added if it is new.
    pub(super) fn instance(
        &mut self,
        unit: UnitId,
        values: &[Value],
        origin: (CaseId, NodeId),
    ) -> InstanceId {
        let Self { instances, index, values: pool, .. } = self;
        let key = |&id: &InstanceId| (instances[id].unit, &pool[instances[id].values.range()]);
        let hash = FxBuildHasher.hash_one((unit, values));
        if let Some(&known) = index.find(hash, |id| key(id) == (unit, values)) {
            return known;
        }
        index.insert_unique(hash, instances.next_id(), |id| FxBuildHasher.hash_one(key(id)));
        let values = Span::append(pool, values.iter().copied());
        instances.push(Instance { unit, values, origin, case_count: 0, is_open: false })
    }

    pub(super) fn add_case(
        &mut self,
        instance: InstanceId,
        (clause, label): (u32, Option<ActionId>),
        values: &[Value],
    ) -> CaseId {
        let number = self.instances[instance].case_count;
        self.instances[instance].case_count += 1;
        let values = Span::append(&mut self.values, values.iter().copied());
        self.cases.push(Case { instance, number, clause, label, values, body: Body::NotMade })
    }

    #[inline]
    pub(super) fn values(&self, values: Span) -> &[Value] {
        &self.values[values.range()]
    }

    #[inline]
    pub(super) fn operands(&self, part: PartId) -> &[PartId] {
        &self.operands[self.parts[part].operands.range()]
    }
}
