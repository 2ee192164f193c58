//! Decides how far the quantifiers are split, and keeps track of the cases that stand for each.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::maker::Maker;
use super::table::{Body, CaseId, InstanceId};
use crate::collections::ids::{Id, IdVec, Span, define_id};
use crate::control::{Charged, ChargedMap, Stop};
use crate::data::Value;
use crate::data::evaluation::holes;
use crate::data::values::Head;
use crate::model::{ActionId, Edge};

/// A case with at most this many values is split into them at once.
const FEW_VALUES: u64 = 64;

/// Splitting for the sake of a case's own conditions goes on until this many more cases matter, or this many
/// more were made, than the instance had before. A guard such as `n < 5` needs few, and `n mod 2 == 0` has no
/// end.
const MORE_CASES: (usize, usize) = (64, 1 << 12);

type Cases = SmallVec<[CaseId; 2]>;

define_id! {
    GroupId;
}

/// The cases that matter of an instance's clauses without a guard, or of its others for one label.
struct Group {
    label: Option<ActionId>,
    cases: Cases,
}

pub(super) struct Cover<'a> {
    pub(super) maker: Maker<'a>,
    groups: IdVec<GroupId, Group>,
    /// The groups that each instance got at the first state that gave it any, sorted by label. Most are asked
    /// at one state only, and so need no entry in `later`.
    first: IdVec<InstanceId, Span>,
    later: FxHashMap<(InstanceId, Option<ActionId>), GroupId>,
}

impl<'a> Cover<'a> {
    pub(super) fn new(maker: Maker<'a>) -> Self {
        let (groups, first, later) = Default::default();
        Self { maker, groups, first, later }
    }

    /// Lists the cases of an instance that matter at a state with these edges. They all have bodies.
    #[inline]
    pub(super) fn list(
        &mut self,
        instance: InstanceId,
        edges: &[Edge],
        cases: &mut Vec<CaseId>,
    ) -> Result<(), Stop> {
        let budget = self.maker.store().budget;
        while self.first.len() <= instance.index() {
            self.first.push_charged(Span::default(), budget);
        }
        let unit = &self.maker.units.units[self.maker.table.instances[instance].unit];
        let edges = if unit.has_clause(true) { edges } else { &[] };
        let runs = edges.chunk_by(|a, b| a.action == b.action).map(|run| Some(run[0].action));
        let labels = unit.has_clause(false).then_some(None).into_iter().chain(runs);
        let (is_first, start) = (self.first[instance].len == 0, self.groups.len());
        for label in labels {
            budget.step(6)?;
            let group = match (!is_first).then(|| self.find(instance, label)).flatten() {
                Some(known) => known,
                None => self.add(instance, label, is_first)?,
            };
            cases.extend_from_slice(&self.groups[group].cases);
        }
        if is_first {
            self.first[instance] = Span::new(start, self.groups.len());
        }
        Ok(())
    }

    #[inline]
    fn find(&self, instance: InstanceId, label: Option<ActionId>) -> Option<GroupId> {
        let first = self.first[instance].range();
        match self.groups.iter().as_slice()[first.clone()]
            .binary_search_by_key(&label, |group| group.label)
        {
            Ok(position) => Some(GroupId::new(first.start + position)),
            Err(_) => self.later.get(&(instance, label)).copied(),
        }
    }

    fn add(
        &mut self,
        instance: InstanceId,
        label: Option<ActionId>,
        is_first: bool,
    ) -> Result<GroupId, Stop> {
        let new = match label {
            Some(label) => self.maker.try_label(instance, label)?,
            None => self.maker.open(instance)?,
        };
        let (cases, budget) = (self.narrow(new)?, self.maker.store().budget);
        let group = self.groups.push_charged(Group { label, cases }, budget);
        if !is_first {
            self.later.insert_charged((instance, label), group, budget);
        }
        Ok(group)
    }

    /// Splits a hole, unless its case has been split already. Returns whether it did.
    pub(super) fn refine(&mut self, hole: Value, pivots: &[i64]) -> Result<bool, Stop> {
        let is_live = |&case: &CaseId| self.maker.table.cases[case].body != Body::Void;
        let Some(id) = self.maker.owner(hole).filter(is_live) else { return Ok(false) };
        let Some(pieces) = self.split(id, hole, pivots)? else { return Ok(false) };
        let (pieces, case) = (self.narrow(pieces)?, self.maker.table.cases[id]);
        let group =
            self.find(case.instance, case.label).ok_or(Stop::Fault(&"a case has no group"))?;
        let cases = &mut self.groups[group].cases;
        self.maker.store().budget.count(cases.len() / 8);
        cases.retain(|other| *other != id);
        cases.extend(pieces);
        Ok(true)
    }

    fn split(&mut self, case: CaseId, hole: Value, pivots: &[i64]) -> Result<Option<Span>, Stop> {
        let Head::Hole(hole) = self.maker.store().values.head(hole) else { return Ok(None) };
        self.maker.split(case, hole.serial, pivots)
    }

    /// Makes the bodies of new cases, and splits them where that pays without a look at the states.
    fn narrow(&mut self, new: Span) -> Result<Cases, Stop> {
        let table = &self.maker.table;
        let Some(first) = new.ids::<CaseId>().next() else { return Ok(Cases::new()) };
        let earlier =
            if table.cases[first].label.is_none() { table.cases[first].number as usize } else { 0 };
        let (most_kept, most_made) =
            (MORE_CASES.0 + earlier, first.index() + MORE_CASES.1 + earlier);
        let (mut kept, mut later, mut new) = (Cases::new(), VecDeque::new(), new.ids::<CaseId>());
        while let Some(id) = new.next().or_else(|| later.pop_front()) {
            let mut pieces =
                self.only_few(id).map(|hole| self.split(id, hole, &[])).transpose()?.flatten();
            if pieces.is_none() {
                let doubt = self.maker.make_body(id)?;
                let has_room = kept.len() < most_kept && self.maker.table.cases.len() < most_made;
                if let Some(doubt) = doubt.filter(|_| has_room) {
                    let (hole, pivot) = self.maker.store().cause(doubt);
                    pieces = self.split(id, hole, pivot.as_slice())?;
                }
            }
            later.extend(pieces.into_iter().flat_map(Span::ids::<CaseId>));
            kept.extend((self.maker.table.cases[id].body != Body::Void).then_some(id));
        }
        Ok(kept)
    }

    /// The first hole of a case that has few values.
    fn only_few(&self, case: CaseId) -> Option<Value> {
        let (table, store) = (&self.maker.table, self.maker.store());
        let all = holes::of(store, table.values(table.cases[case].values));
        let count =
            all.iter().try_fold(1_u64, |count, &hole| count.checked_mul(holes::size(store, hole)?));
        all.first().copied().filter(|_| count.is_some_and(|count| count <= FEW_VALUES))
    }
}
