//! Makes instances, their cases and their bodies, by substitution and evaluation. It never sees a state.
//!
//! A certificate names an instance by the case and the node that call it. So how cases are numbered is part
//! of the certificate format.

use smallvec::SmallVec;

use super::table::{Body, CaseId, Form, InstanceId, Part, PartId, Request, Split, Table};
use super::units::{Clause, Unit, UnitId, Units};
use crate::collections::ids::{Id, Span};
use crate::control::{Budget, Bytes, Footprint, Gauge, Stop, limits, require_room};
use crate::data::evaluation::{Store, holes};
use crate::data::{Value, Values};
use crate::expand::{Admission, Expansion, Matcher, Site};
use crate::lower::{NodeId, Op};
use crate::model::{ActionFormulaId, ActionId, ActionSet, DerivedParts, Label, Model, Quantifier};

type Result<T> = std::result::Result<T, Stop>;

/// A part, with what is known of it at once.
#[derive(Clone, Copy)]
struct Made {
    part: PartId,
    /// Its value, if that is the same at all states.
    truth: Option<bool>,
    /// The first doubt of a condition within it that rests on a hole of its own case.
    doubt: Option<Value>,
}

pub(super) struct Maker<'a> {
    pub(super) units: &'a Units,
    pub(super) table: Table,
    matcher: Matcher<'a>,
    parts: &'a DerivedParts,
    no_action: Label,
    gauge: Gauge<'a>,
}

impl<'a> Maker<'a> {
    /// It starts with the instance of the property.
    pub(super) fn new(
        model: &'a Model,
        expansion: &'a Expansion,
        units: &'a Units,
        budget: &'a Budget<'a>,
    ) -> Self {
        let mut table = Table::default();
        table.action_sets = expansion.plain.formula.action_sets().clone();
        table.instance(UnitId(0), &[], Default::default());
        let no_action = Label::Set(
            table.action_sets.push(ActionSet { listed: Box::default(), complemented: false }),
        );
        let matcher = Matcher::new(model, &expansion.setting, budget);
        Self {
            units,
            table,
            matcher,
            parts: &model.formula.derived,
            no_action,
            gauge: Gauge::new(budget),
        }
    }

    pub(super) fn store(&self) -> &Store<'a> {
        &self.matcher.evaluator.store
    }

    pub(super) fn finish(self) -> (Table, Values) {
        (self.table, self.matcher.evaluator.store.values)
    }

    /// Gives each clause without a guard its first cases, in which a variable is mostly a hole. Like the next two,
    /// it returns the ids of the new cases.
    pub(super) fn open(&mut self, instance: InstanceId) -> Result<Span> {
        let was_open = std::mem::replace(&mut self.table.instances[instance].is_open, true);
        if was_open {
            Ok(Span::new(self.table.cases.len(), self.table.cases.len()))
        } else {
            self.add_cases(instance, None)
        }
    }

    /// Gives each clause with a guard its cases for one label.
    pub(super) fn try_label(&mut self, instance: InstanceId, label: ActionId) -> Result<Span> {
        self.table.requests.push((instance, Request::Try(label)));
        self.add_cases(instance, Some(label))
    }

    fn add_cases(&mut self, instance: InstanceId, label: Option<ActionId>) -> Result<Span> {
        let (first, unit) = (self.table.cases.len(), self.bind(instance));
        for (clause, number) in
            unit.clauses.iter().zip(0..).filter(|one| one.0.guard.is_some() == label.is_some())
        {
            self.step()?;
            for values in self.first_values(clause, label)? {
                self.add_case(instance, (number, label), &values, None);
            }
        }
        Ok(Span::new(first, self.table.cases.len()))
    }

    fn first_values(
        &mut self,
        clause: &Clause,
        label: Option<ActionId>,
    ) -> Result<SmallVec<[holes::Case; 1]>> {
        let mut cases: SmallVec<[holes::Case; 1]> = SmallVec::from_buf([holes::Case::new()]);
        for &(variable, is_pinned) in &clause.variables {
            let own = match clause.guard.zip(label).filter(|_| is_pinned) {
                Some(((_, guard), label)) => {
                    self.matcher.values_at_places(&self.parts.actions()[guard], variable, label)?
                }
                None => self.matcher.evaluator.first_values(variable)?.into(),
            };
            let count = cases.len().saturating_mul(own.len());
            if let [only] = own[..] {
                cases.iter_mut().for_each(|case| case.push(only));
                continue;
            }
            self.store().step(count)?;
            require_room(&Bytes::of::<holes::Case>(count), self.store().budget)?;
            let longer =
                |case: &holes::Case, value: Value| case.iter().copied().chain([value]).collect();
            cases = cases
                .iter()
                .flat_map(|case| own.iter().map(move |&value| longer(case, value)))
                .collect();
        }
        Ok(cases)
    }

    /// Replaces a case by those that fill one of its holes in each way. `None` if that cannot be done.
    pub(super) fn split(&mut self, id: CaseId, hole: u32, pivots: &[i64]) -> Result<Option<Span>> {
        let (case, first) = (self.table.cases[id], self.table.cases.len());
        let (values, store) = (
            holes::Case::from_slice(self.table.values(case.values)),
            &mut self.matcher.evaluator.store,
        );
        let Some(&filled) = holes::of(store, &values).get(hole as usize) else { return Ok(None) };
        let Some(pieces) = holes::split(store, filled, pivots)? else { return Ok(None) };
        for piece in pieces {
            self.step()?;
            self.add_case(case.instance, (case.clause, case.label), &values, Some((filled, piece)));
        }
        self.table.cases[id].body = Body::Void;
        let split = Split { case: case.number, hole, pivots: pivots.into() };
        self.table.requests.push((case.instance, Request::Split(Box::new(split))));
        Ok(Some(Span::new(first, self.table.cases.len())))
    }

    /// The holes of the new case get its id as their owner.
    fn add_case(
        &mut self,
        instance: InstanceId,
        clause: (u32, Option<ActionId>),
        values: &[Value],
        filling: Option<(Value, Value)>,
    ) {
        let store = &mut self.matcher.evaluator.store;
        let owner = store.number(self.table.cases.len() as i64);
        self.table.add_case(instance, clause, &holes::numbered(store, values, filling, owner));
    }

    /// The case that has this cause as a hole, if it is one.
    pub(super) fn owner(&self, cause: Value) -> Option<CaseId> {
        let owner = self.store().values.as_number(holes::owner(self.store(), cause)?)?;
        Some(CaseId(owner as u32))
    }

    /// Makes the body of a case. Returns a doubt that splitting the case may remove.
    pub(super) fn make_body(&mut self, case: CaseId) -> Result<Option<Value>> {
        let (parts, operands) = (self.table.parts.len(), self.table.operands.len());
        let (clause, junction) = self.enter(case);
        let made = self.part(case, clause, clause.body)?;
        self.table.cases[case].body = Body::Made(made.part);
        if junction.is_some_and(|junction| made.truth == Some(!junction.decisive())) {
            self.table.parts.truncate(parts);
            self.table.operands.truncate(operands);
            self.table.cases[case].body = Body::Void;
        }
        Ok(made.doubt.filter(|_| made.truth.is_none()))
    }

    /// The instance that `node` calls in a case. `None` if it is no call there.
    pub(super) fn callee_in(&mut self, case: CaseId, node: NodeId) -> Result<Option<InstanceId>> {
        self.enter(case);
        self.units
            .callee(node)
            .map(|unit| self.callee(case, node, unit))
            .transpose()
            .map(Option::flatten)
    }

    /// Binds the variables of an instance, and no others.
    fn bind(&mut self, instance: InstanceId) -> &'a Unit {
        let instance = self.table.instances[instance];
        let (unit, bindings) =
            (&self.units.units[instance.unit], &mut self.matcher.evaluator.bindings);
        bindings.clear();
        bindings.extend(
            unit.variables.iter().copied().zip(self.table.values(instance.values).iter().copied()),
        );
        unit
    }

    /// Binds the variables of a case.
    fn enter(&mut self, case: CaseId) -> (&'a Clause, Option<Quantifier>) {
        let case = self.table.cases[case];
        let (unit, values) = (self.bind(case.instance), self.table.values(case.values));
        let clause = &unit.clauses[case.clause as usize];
        self.matcher
            .evaluator
            .bindings
            .extend(clause.variables.iter().map(|one| one.0).zip(values.iter().copied()));
        (clause, unit.junction)
    }

    /// `None` if a variable is not bound, which means that the node is not in this case's body.
    fn callee(&mut self, case: CaseId, node: NodeId, unit: UnitId) -> Result<Option<InstanceId>> {
        let list = match self.units.sites[node] {
            Some(Site::Call { list, .. }) => Some(&self.parts.lists[list]),
            _ => None,
        };
        let (parameters, evaluator) =
            (list.map(|list| self.parts.parameters_of(list.of)), &mut self.matcher.evaluator);
        let mut values = SmallVec::<[Value; 8]>::new();
        for &variable in &self.units.units[unit].variables {
            let position =
                parameters.and_then(|own| variable.index().checked_sub(own.range().start));
            let Some(value) = (match list.zip(position).and_then(|(list, at)| list.values.get(at)) {
                Some(&argument) => Some(evaluator.value(argument)?),
                None => evaluator.bound(variable),
            }) else {
                return Ok(None);
            };
            values.push(value);
        }
        evaluator.store.budget.count(16);
        Ok(Some(self.table.instance(unit, &values, (case, node))))
    }

    /// It recurses over a body, whose depth is bounded.
    fn part(&mut self, case: CaseId, clause: &Clause, node: NodeId) -> Result<Made> {
        self.step()?;
        let (template, guard) =
            (&self.units.template, clause.guard.filter(|guard| guard.0 == node));
        let (op, operands) = (template.nodes[node].op, template.operands(node));
        let kind = if matches!(op, Op::Or | Op::Diamond(_)) {
            Quantifier::Exists
        } else {
            Quantifier::Forall
        };
        let form =
            match (op, self.units.callee(node).filter(|_| guard.is_none()), self.units.sites[node])
            {
                (_, Some(unit), _) => {
                    let callee = self.callee(case, node, unit)?;
                    Form::Call(
                        callee.ok_or(Stop::Fault(&"an instance lacks the value of a variable"))?,
                    )
                }
                (Op::Parameter(position), ..) => Form::Parameter(position),
                (_, _, Some(Site::Condition(condition, is_negated))) => {
                    let truth = self.matcher.evaluator.truth(condition)?.negated_if(is_negated);
                    return Ok(self.condition(case, node, truth));
                }
                // The clause has taken its variable over.
                (_, _, Some(Site::Quantifier(_))) => return self.part(case, clause, operands[0]),
                (Op::Diamond(label) | Op::Box(label), _, site) => {
                    let form = match site {
                        Some(Site::Step(step)) => {
                            self.actions(kind, step, guard.and(self.table.cases[case].label))?
                        }
                        _ => Form::Modality(kind, label),
                    };
                    return self.modality((case, clause), node, (kind, form));
                }
                _ => return self.junction((case, clause), node, kind),
            };
        let mut arguments = SmallVec::<[PartId; 4]>::new();
        match self.units.begins[node] {
            Some(unit) => {
                let arity = template.equations[self.units.units[unit].equation].arity() as u32;
                arguments.extend(
                    (0..arity).map(|position| {
                        self.add(case, node, Form::Parameter(position), &[], false)
                    }),
                );
            }
            None => {
                for &operand in operands {
                    arguments.push(self.part(case, clause, operand)?.part);
                }
            }
        }
        Ok(Made { part: self.add(case, node, form, &arguments, false), truth: None, doubt: None })
    }

    fn condition(&mut self, case: CaseId, node: NodeId, truth: Value) -> Made {
        let form = truth
            .truth()
            .map_or(Form::Open(truth), |holds| Form::Junction(Quantifier::Exists.dual_if(holds)));
        let is_own = |&doubt: &Value| {
            doubt.truth().is_none() && self.owner(self.store().cause(doubt).0) == Some(case)
        };
        let doubt = Some(truth).filter(is_own);
        Made {
            part: self.add(case, node, form, &[], truth.truth().is_some()),
            truth: truth.truth(),
            doubt,
        }
    }

    /// With `only`, the modality is narrowed to that label.
    fn actions(
        &mut self,
        kind: Quantifier,
        step: ActionFormulaId,
        only: Option<ActionId>,
    ) -> Result<Form> {
        let formula = &self.parts.actions()[step];
        let admission = match only {
            None => self.matcher.admission(formula)?,
            Some(label) => match self.matcher.truth(formula, Some(label))? {
                Value::TRUE => return Ok(Form::Modality(kind, Label::One(label))),
                Value::FALSE => return Ok(Form::Modality(kind, self.no_action)),
                doubt => Admission { exceptions: vec![(label, doubt)], otherwise: Value::FALSE },
            },
        };
        self.table.listed_bytes.0 += admission.exceptions.footprint();
        if !admission.is_certain() {
            return Ok(Form::OpenModality(kind, self.table.admissions.push(admission)));
        }
        Ok(Form::Modality(
            kind,
            match admission.listed(false) {
                (listed, false) if listed.len() <= 1 => {
                    listed.first().map_or(self.no_action, |&only| Label::One(only))
                }
                (listed, complemented) => Label::Set(
                    self.table.action_sets.push(ActionSet { listed: listed.into(), complemented }),
                ),
            },
        ))
    }

    fn modality(
        &mut self,
        (case, clause): (CaseId, &Clause),
        node: NodeId,
        (kind, form): (Quantifier, Form),
    ) -> Result<Made> {
        let (operand, neutral) = (self.units.template.operands(node)[0], !kind.decisive());
        let after = match form {
            Form::Modality(_, label) if label == self.no_action => {
                self.condition(case, operand, Value::of(neutral))
            }
            _ => self.part(case, clause, operand)?,
        };
        let truth = after.truth.filter(|&truth| truth == neutral);
        let is_settled = truth.is_some()
            || matches!(form, Form::Modality(..)) && self.table.parts[after.part].is_settled;
        Ok(Made { part: self.add(case, node, form, &[after.part], is_settled), truth, ..after })
    }

    /// An operand that decides it stays as the only one, so that an explanation can show it. Conditions come
    /// first, since what they rule out may be costly or have no value.
    fn junction(
        &mut self,
        (case, clause): (CaseId, &Clause),
        node: NodeId,
        kind: Quantifier,
    ) -> Result<Made> {
        let (operands, sites) = (self.units.template.operands(node), &self.units.sites);
        let mut all: SmallVec<[Option<Made>; 4]> = SmallVec::from_elem(None, operands.len());
        for wants_conditions in [true, false] {
            for (made, &operand) in all.iter_mut().zip(operands) {
                if matches!(sites[operand], Some(Site::Condition(..))) == wants_conditions {
                    let own = *made.insert(self.part(case, clause, operand)?);
                    if own.truth == Some(kind.decisive()) {
                        return Ok(Made {
                            part: self.add(case, node, Form::Junction(kind), &[own.part], true),
                            doubt: None,
                            ..own
                        });
                    }
                }
            }
        }
        let parts: SmallVec<[PartId; 4]> = all.iter().flatten().map(|made| made.part).collect();
        let is_settled = parts.iter().all(|&part| self.table.parts[part].is_settled);
        Ok(Made {
            part: self.add(case, node, Form::Junction(kind), &parts, is_settled),
            truth: all
                .iter()
                .flatten()
                .all(|made| made.truth.is_some())
                .then_some(!kind.decisive()),
            doubt: all
                .iter()
                .flatten()
                .find_map(|made| made.doubt.filter(|_| made.truth.is_none())),
        })
    }

    fn add(
        &mut self,
        case: CaseId,
        node: NodeId,
        form: Form,
        operands: &[PartId],
        is_settled: bool,
    ) -> PartId {
        let operands = Span::append(&mut self.table.operands, operands.iter().copied());
        self.table.parts.push(Part { form, operands, case, node, is_settled })
    }

    /// Counts work, and fails before the ids run out.
    fn step(&mut self) -> Result<()> {
        if self.table.parts.len() + self.table.cases.len() + self.table.values.len() > limits::ITEMS
        {
            return Err(Stop::OUT_OF_MEMORY);
        }
        self.gauge.step(8, &self.table)
    }
}
