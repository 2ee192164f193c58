//! Writes the instances as an ordinary program.

use std::sync::Arc;

use smallvec::SmallVec;

use super::table::{Body, CaseId, Form, InstanceId, PartId, Request, Table};
use super::units::{UnitId, Units};
use crate::collections::digraph::Digraph;
use crate::collections::ids::{IdVec, Span};
use crate::control::{Budget, Charged, Footprint, Gauge, Stop, footprint};
use crate::data::evaluation::filled_in;
use crate::data::syntax::Quotation;
use crate::data::{DataVariableId, Value, Values};
use crate::expand::{Expansion, Site};
use crate::lower::{Equation, EquationId, NodeId, Op, Origin, Program};
use crate::model::{ActionId, ActionSet, ActionSetId, Label, Quantifier, Verdict};

/// A program of instances. It has those that the property depends on.
pub(crate) struct Emitted {
    pub(crate) program: Program,
    pub(crate) action_sets: IdVec<ActionSetId, ActionSet>,
    pub(crate) instances: IdVec<EquationId, InstanceId>,
}

footprint!(Emitted { program, action_sets, instances });

/// All instances of a check, for its evidence.
pub(crate) struct Instances {
    pub(super) units: Arc<Units>,
    pub(super) table: Table,
    pub(super) values: Values,
    pub(super) expansion: Arc<Expansion>,
}

impl Footprint for Instances {
    fn footprint(&self) -> usize {
        (&self.table, &self.values, &self.units.template).footprint()
    }
}

/// Where the values for the text of a node come from. It is kept in the upper half of the node's tags.
#[derive(Clone, Copy)]
enum Bindings {
    Instance(InstanceId),
    Case(CaseId),
}

impl Bindings {
    fn add_to(self, tag: i64) -> i64 {
        let upper = match self {
            Self::Instance(instance) => 2 * i64::from(instance.0),
            Self::Case(case) => 2 * i64::from(case.0) + 1,
        };
        upper << 32 | tag
    }

    fn of(tag: i64) -> Self {
        let id = (tag >> 33) as u32;
        if tag >> 32 & 1 == 0 { Self::Instance(InstanceId(id)) } else { Self::Case(CaseId(id)) }
    }
}

impl Instances {
    /// A program that holds only where the property does, or for `Unsatisfied` one that fails only where it
    /// does. That is so at every state, and for every instance.
    pub(crate) fn program_for(
        &self,
        verdict: Verdict,
        budget: &Budget<'_>,
    ) -> Result<Emitted, Stop> {
        emit((&self.units, &self.table), Some(verdict), None, budget)
    }

    /// The text of a node that has this tag, with the values of its variables.
    pub(crate) fn fill_in(&self, text: &Quotation, tag: i64) -> String {
        self.filled(text, Bindings::of(tag))
    }

    pub(crate) fn fill_in_name(&self, name: &Quotation, instance: InstanceId) -> String {
        self.filled(name, Bindings::Instance(instance))
    }

    fn filled(&self, text: &Quotation, bindings: Bindings) -> String {
        let (instance, case) = match bindings {
            Bindings::Instance(instance) => (self.table.instances[instance], None),
            Bindings::Case(id) => {
                (self.table.instances[self.table.cases[id].instance], Some(self.table.cases[id]))
            }
        };
        let unit = &self.units.units[instance.unit];
        let value_of = |variable: DataVariableId| -> Option<Value> {
            let of_case = case.and_then(|case| {
                let position = unit.clauses[case.clause as usize]
                    .variables
                    .iter()
                    .position(|one| one.0 == variable)?;
                Some(self.table.values(case.values)[position])
            });
            of_case.or_else(|| {
                Some(
                    self.table.values(instance.values)
                        [unit.variables.binary_search(&variable).ok()?],
                )
            })
        };
        filled_in(text, value_of, (&self.values, &self.expansion.setting.specification.syntax))
    }
}

/// All that is open counts against `prover`. Without one, the program is right only at the positions of a
/// walk that has finished and met no doubt. With `tagged`, the nodes get the tags of the template.
pub(super) fn emit(
    (units, table): (&Units, &Table),
    prover: Option<Verdict>,
    tagged: Option<&Expansion>,
    budget: &Budget<'_>,
) -> Result<Emitted, Stop> {
    let count = table.instances.len();
    let cases = || {
        table
            .cases
            .ids()
            .filter(|&id| table.cases[id].body != Body::Void)
            .map(|id| (table.cases[id].instance.0, id))
    };
    let tried = || {
        let requests = table.requests.iter().filter(|_| prover.is_some());
        requests.filter_map(|(instance, request)| {
            if let Request::Try(label) = request { Some((instance.0, *label)) } else { None }
        })
    };
    let mut emitter = Emitter {
        units,
        table,
        cases: Digraph::from_edges(count, cases, budget)?,
        tried: Digraph::from_edges(count, tried, budget)?,
        equations: IdVec::filled(EquationId::PROPERTY, count).charged(budget)?,
        emitted: Emitted {
            program: units.template.with_classes_only(),
            action_sets: table.action_sets.clone(),
            instances: IdVec::default(),
        },
        callers: IdVec::filled(0, count).charged(budget)?,
        in_doubt: prover == Some(Verdict::Unsatisfied),
        has_rests: prover.is_some(),
        is_terse: prover.is_none() && tagged.is_none(),
        tagged,
        gauge: Gauge::new(budget),
    };
    let reached = emitter.reach(budget)?;
    // An instance has the rank of its equation. Those of one rank have one polarity, so their order is free.
    let mut ranked: Vec<UnitId> = units.units.ids().collect();
    ranked.sort_unstable_by_key(|&unit| (units.units[unit].equation, unit));
    let own = reached.iter().filter(|&&(instance, _)| emitter.inlined(instance).is_none());
    let with_units = || own.clone().map(|&pair| (table.instances[pair.0].unit.0, pair));
    let by_unit = Digraph::from_edges(ranked.len(), with_units, budget)?;
    let mut in_order = ranked.iter().flat_map(|unit| by_unit.targets(unit.0));
    for &(instance, _) in in_order.clone() {
        emitter.equations[instance] = emitter.emitted.instances.push(instance);
    }
    in_order.try_for_each(|&(instance, owner)| emitter.equation(instance, owner))?;
    emitter.gauge.keep(&(&emitter.emitted, table.listed_bytes))?;
    Ok(emitter.emitted)
}

struct Emitter<'a> {
    units: &'a Units,
    table: &'a Table,
    cases: Digraph<CaseId>,
    tried: Digraph<ActionId>,
    equations: IdVec<InstanceId, EquationId>,
    emitted: Emitted,
    /// How many calls each instance has, up to 2.
    callers: IdVec<InstanceId, u8>,
    /// The value of what is open.
    in_doubt: bool,
    has_rests: bool,
    /// Whether no evidence will speak of the program. Then nests of `∧` or of `∨` become one node, and a quantifier
    /// with one caller stands in its place, as it does in the template. Neither changes any value.
    is_terse: bool,
    tagged: Option<&'a Expansion>,
    gauge: Gauge<'a>,
}

impl Emitter<'_> {
    /// The instances that the property depends on, each with that of the user's equation in which it lies.
    fn reach(&mut self, budget: &Budget<'_>) -> Result<Vec<(InstanceId, InstanceId)>, Stop> {
        let Self { units, table, .. } = *self;
        let (mut reached, mut parts, mut next) =
            (vec![(InstanceId::PROPERTY, InstanceId::PROPERTY)], Vec::new(), 0);
        self.callers[InstanceId::PROPERTY] = 1;
        while let Some(&(instance, owner)) = reached.get(next) {
            next += 1;
            let body = |&case: &CaseId| {
                if let Body::Made(body) = table.cases[case].body { Some(body) } else { None }
            };
            parts.extend(self.cases.targets(instance.0).iter().filter_map(body));
            while let Some(part) = parts.pop() {
                budget.step(3)?;
                parts.extend(table.operands(part));
                let Form::Call(callee) = table.parts[part].form else { continue };
                self.callers[callee] = (self.callers[callee] + 1).min(2);
                if self.callers[callee] == 1 {
                    let unit = &units.units[table.instances[callee].unit];
                    let is_users = unit.junction.is_none()
                        && units.template.equations[unit.equation].owner == unit.equation;
                    reached.push_charged((callee, if is_users { callee } else { owner }), budget);
                }
            }
        }
        Ok(reached)
    }

    fn equation(&mut self, id: InstanceId, owner: InstanceId) -> Result<(), Stop> {
        let (instance, template) = (self.table.instances[id], &self.units.template);
        let (unit, first_node) =
            (&self.units.units[instance.unit], self.emitted.program.nodes.len());
        let mut operands = SmallVec::<[NodeId; 4]>::new();
        for position in 0..self.cases.targets(id.0).len() {
            operands.push(match self.table.cases[self.cases.targets(id.0)[position]].body {
                Body::Made(body) => self.part(body)?,
                Body::NotMade | Body::Void => self.constant(self.in_doubt),
            });
        }
        if unit.has_clause(false) && !instance.is_open {
            operands.push(self.constant(self.in_doubt));
        }
        let mut equation = template.equations[unit.equation];
        if let Some(junction) = unit.junction {
            if unit.has_clause(true) && self.has_rests && self.in_doubt == junction.decisive() {
                operands.push(self.rest(id, junction));
            }
            let whole = self.emitted.program.add_node(junction_op(junction), &operands);
            self.tag(whole, unit.root, |_| Bindings::Instance(id));
            equation = Equation {
                origin: Origin::Deep,
                fixpoint: None,
                captured: equation.parameters.len,
                ..equation
            };
        }
        let program = &mut self.emitted.program;
        let first_parameter = program.parameters.len();
        equation
            .parameters
            .ids()
            .for_each(|parameter| _ = program.parameters.push(template.parameters[parameter]));
        let (parameters, nodes) = (
            Span::new(first_parameter, program.parameters.len()),
            Span::new(first_node, program.nodes.len()),
        );
        program.equations.push(Equation {
            owner: self.equations[owner],
            parameters,
            nodes,
            ..equation
        });
        self.gauge.step(4, &self.emitted)
    }

    /// What stands for the labels that were not tried: a box to `false`, or a diamond to `true`.
    fn rest(&mut self, instance: InstanceId, kind: Quantifier) -> NodeId {
        let mut listed = self.tried.targets(instance.0).to_vec();
        listed.sort_unstable();
        listed.dedup();
        let (after, label) = (self.constant(self.in_doubt), self.set((listed, true)));
        let rest = self.emitted.program.add_node(modality_op(kind, label), &[after]);
        self.tag(rest, self.units.units[self.table.instances[instance].unit].root, |_| {
            Bindings::Instance(instance)
        });
        rest
    }

    /// It recurses over a body, whose depth is bounded.
    fn part(&mut self, id: PartId) -> Result<NodeId, Stop> {
        self.gauge.step(4, &self.emitted)?;
        let (part, mut operands) = (self.table.parts[id], SmallVec::<[NodeId; 4]>::new());
        if let Some(kind) = self.terse_junction(id) {
            self.gather(id, kind, &mut operands)?;
            return Ok(if let [only] = operands[..] {
                only
            } else {
                self.emitted.program.add_node(junction_op(kind), &operands)
            });
        }
        for &operand in self.table.operands(id) {
            operands.push(self.part(operand)?);
        }
        let op = match part.form {
            Form::Junction(kind) => junction_op(kind),
            Form::Modality(kind, label) => modality_op(kind, label),
            Form::OpenModality(kind, admission) => {
                let listed =
                    self.table.admissions[admission].listed(self.in_doubt == kind.decisive());
                modality_op(kind, self.set(listed))
            }
            Form::Call(callee) => Op::Call(self.equations[callee]),
            Form::Parameter(position) => Op::Parameter(position),
            Form::Open(_) => junction_op(Quantifier::Exists.dual_if(self.in_doubt)),
        };
        let node = self.emitted.program.add_node(op, &operands);
        // The parameters that a quantifier is handed have no text of their own.
        if !matches!(op, Op::Parameter(_)) || self.units.begins[part.node].is_none() {
            self.tag(node, part.node, |site| match (site, part.form) {
                (Some(Site::Call { is_mention: true, .. }), Form::Call(callee)) => {
                    Bindings::Instance(callee)
                }
                _ => Bindings::Case(part.case),
            });
        }
        Ok(node)
    }

    /// What joins the cases of an instance, if it stands in the place of its call.
    fn inlined(&self, instance: InstanceId) -> Option<Quantifier> {
        let junction = self.units.units[self.table.instances[instance].unit].junction;
        junction.filter(|_| self.is_terse && self.callers[instance] == 1)
    }

    fn terse_junction(&self, part: PartId) -> Option<Quantifier> {
        match self.table.parts[part].form {
            Form::Junction(kind) => self.is_terse.then_some(kind),
            Form::Call(callee) => self.inlined(callee),
            _ => None,
        }
    }

    /// Adds the nodes that a part gives to a junction of this kind.
    fn gather(
        &mut self,
        id: PartId,
        kind: Quantifier,
        nodes: &mut SmallVec<[NodeId; 4]>,
    ) -> Result<(), Stop> {
        let table = self.table;
        match table.parts[id].form {
            _ if self.terse_junction(id) != Some(kind) => nodes.push(self.part(id)?),
            Form::Call(callee) => {
                for position in 0..self.cases.targets(callee.0).len() {
                    if let Body::Made(body) =
                        table.cases[self.cases.targets(callee.0)[position]].body
                    {
                        self.gather(body, kind, nodes)?;
                    }
                }
            }
            _ => table
                .operands(id)
                .iter()
                .try_for_each(|&operand| self.gather(operand, kind, nodes))?,
        }
        Ok(())
    }

    fn constant(&mut self, truth: bool) -> NodeId {
        self.emitted.program.add_node(junction_op(Quantifier::Exists.dual_if(truth)), &[])
    }

    fn set(&mut self, (listed, complemented): (Vec<ActionId>, bool)) -> Label {
        Label::Set(self.emitted.action_sets.push(ActionSet { listed: listed.into(), complemented }))
    }

    fn tag(&mut self, node: NodeId, source: NodeId, bindings: impl Fn(Option<Site>) -> Bindings) {
        let Some(expansion) = self.tagged else { return };
        let with_values = |tag: i64| bindings(expansion.plain.sites.get(&tag).copied()).add_to(tag);
        let tags: SmallVec<[i64; 2]> = self.units.template.tags(source).map(with_values).collect();
        self.emitted.program.add_tags(node, &tags);
    }
}

fn junction_op(kind: Quantifier) -> Op {
    if kind == Quantifier::Exists { Op::Or } else { Op::And }
}

fn modality_op(kind: Quantifier, label: Label) -> Op {
    if kind == Quantifier::Exists { Op::Diamond(label) } else { Op::Box(label) }
}
