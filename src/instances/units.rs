//! The parts of a template of which instances are made, and the variables that each depends on.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::collections::ids::{Id, IdVec, Span, define_id};
use crate::control::{Budget, Charged, Stop};
use crate::data::syntax::Form;
use crate::data::{DataVariableId, Specification};
use crate::expand::{Expansion, Site, without_value};
use crate::lower::{EquationId, NodeId, Op, Program};
use crate::model::{ActionFormula, ActionFormulaId, DerivedParts, Quantifier};

define_id! {
    /// The template's equations come first, with their own numbers.
    UnitId;
}

/// An equation of the template, or a subformula that is divided into cases: a quantifier, or a modality whose
/// actions would take a look at many labels.
pub(super) struct Unit {
    /// The equation that it is or lies in. It has the same parameters.
    pub(super) equation: EquationId,
    pub(super) root: NodeId,
    /// What joins the cases. An equation has just one.
    pub(super) junction: Option<Quantifier>,
    /// Its data parameters and free variables, sorted. An instance has a value for each.
    pub(super) variables: Vec<DataVariableId>,
    pub(super) clauses: Vec<Clause>,
}

impl Unit {
    /// Whether it has a clause with a guard, or for `false` one without.
    pub(super) fn has_clause(&self, is_guarded: bool) -> bool {
        self.clauses.iter().any(|clause| clause.guard.is_some() == is_guarded)
    }
}

/// `∀ variables. body`, or the dual.
///
/// A *guard* is a box that the body is, or has as a disjunct. Then the clause is the conjunction, over all
/// labels `l` and the values for which the box admits `l`, of the body with a box over `l` alone. At a state,
/// only its own labels matter, and each has few values if the guard pins the variables.
#[derive(Clone)]
pub(super) struct Clause {
    /// Each with whether the guard pins it.
    pub(super) variables: Vec<(DataVariableId, bool)>,
    pub(super) body: NodeId,
    pub(super) guard: Option<(NodeId, ActionFormulaId)>,
    /// The inner quantifiers whose variables it has taken over.
    merged: Vec<NodeId>,
}

pub(super) struct Units {
    pub(super) template: Program,
    pub(super) units: IdVec<UnitId, Unit>,
    pub(super) sites: IdVec<NodeId, Option<Site>>,
    /// The unit that begins at a node, other than an equation.
    pub(super) begins: IdVec<NodeId, Option<UnitId>>,
}

impl Units {
    pub(super) fn new(
        template: &Program,
        expansion: &Expansion,
        parts: &DerivedParts,
        budget: &Budget<'_>,
    ) -> Result<Self, Stop> {
        let site =
            |node| template.tags(node).find_map(|tag| expansion.plain.sites.get(&tag).copied());
        let sites = template.nodes.ids().map(site).collect();
        let whole = |equation: EquationId| {
            let root = template.equations[equation].body();
            Unit {
                equation,
                root,
                junction: None,
                variables: Vec::new(),
                clauses: vec![Clause::new(Vec::new(), root)],
            }
        };
        let (units, begins) = (
            template.equations.ids().map(whole).collect(),
            IdVec::filled(None, template.nodes.len()),
        );
        let mut all = Self { template: template.clone().charged(budget)?, units, sites, begins };
        budget.reserve(&(&all.units, &all.sites, &all.begins))?;
        all.divide(parts, &expansion.setting.specification, budget)?;
        all.find_variables(parts, budget)?;
        Ok(all)
    }

    /// The unit of which a node calls an instance.
    pub(super) fn callee(&self, node: NodeId) -> Option<UnitId> {
        match self.template.nodes[node].op {
            Op::Call(equation) => Some(UnitId(equation.0)),
            _ => self.begins[node],
        }
    }

    fn divide(
        &mut self,
        parts: &DerivedParts,
        specification: &Specification,
        budget: &Budget<'_>,
    ) -> Result<(), Stop> {
        let finder = ClauseFinder {
            template: &self.template,
            sites: &self.sites,
            parts,
            specification,
            budget,
        };
        let mut taken = FxHashSet::default();
        for equation in self.template.equations.ids() {
            // Outer nodes come first.
            for root in self.template.equations[equation].nodes.ids::<NodeId>().rev() {
                budget.step(2)?;
                let Some(junction) = finder.modality(root).filter(|_| !taken.contains(&root))
                else {
                    continue;
                };
                let clauses = match self.sites[root] {
                    Some(Site::Quantifier(_)) => finder.clauses(root, junction),
                    Some(Site::Step(step)) if finder.is_costly(step) => {
                        vec![Clause { guard: Some((root, step)), ..Clause::new(Vec::new(), root) }]
                    }
                    _ => continue,
                };
                for clause in &clauses {
                    taken.extend(
                        clause.merged.iter().copied().chain(clause.guard.map(|(node, _)| node)),
                    );
                }
                let unit = Unit {
                    equation,
                    root,
                    junction: Some(junction),
                    variables: Vec::new(),
                    clauses,
                };
                self.begins[root] = Some(self.units.push_charged(unit, budget));
            }
        }
        Ok(())
    }

    /// A unit depends on the variables that it uses, and on those of its callees that they do not get as
    /// parameters, except for those that it binds itself.
    fn find_variables(&mut self, parts: &DerivedParts, budget: &Budget<'_>) -> Result<(), Stop> {
        let (mut callers, mut parameters) =
            (IdVec::filled(Vec::new(), self.units.len()), FxHashMap::<UnitId, Span>::default());
        let mut waiting: Vec<(UnitId, DataVariableId)> = Vec::new();
        for id in self.units.ids() {
            let Unit { root, junction, .. } = self.units[id];
            let mut nodes = vec![root];
            while let Some(node) = nodes.pop() {
                budget.step(8)?;
                let is_inner_unit =
                    self.begins[node].is_some() && (node != root || junction.is_none());
                let callee =
                    self.callee(node).filter(|_| is_inner_unit || self.begins[node].is_none());
                callee.inspect(|&callee| callers[callee].push_charged(id, budget));
                if is_inner_unit {
                    continue;
                }
                nodes.extend(self.template.operands(node));
                let used: Vec<DataVariableId> = match (self.sites[node], callee) {
                    (Some(Site::Condition(condition, _)), _) => {
                        parts.data.free_variables(condition).collect()
                    }
                    (Some(Site::Step(step)), _) => {
                        parts.actions()[step].free_variables(&parts.data)
                    }
                    (Some(Site::Call { list, .. }), Some(callee)) => {
                        parameters.insert(callee, parts.parameters_of(parts.lists[list].of));
                        parts.lists[list]
                            .values
                            .iter()
                            .flat_map(|&value| parts.data.free_variables(value))
                            .collect()
                    }
                    _ => Vec::new(),
                };
                waiting.extend(used.into_iter().map(|variable| (id, variable)));
            }
        }
        waiting.extend(
            parameters.iter().flat_map(|(&unit, own)| own.ids().map(move |one| (unit, one))),
        );
        let mut seen = FxHashSet::default();
        while let Some((id, variable)) = waiting.pop() {
            budget.step(8)?;
            let mut bound = self.units[id].clauses.iter().flat_map(|clause| &clause.variables);
            if bound.any(|own| own.0 == variable)
                || !seen.change_charged(budget, |seen| seen.insert((id, variable)))
            {
                continue;
            }
            self.units[id].variables.push(variable);
            if !parameters.get(&id).is_some_and(|own| own.range().contains(&variable.index())) {
                waiting.extend(callers[id].iter().map(|&caller| (caller, variable)));
            }
        }
        self.units.iter_mut().for_each(|unit| unit.variables.sort_unstable());
        Ok(())
    }
}

/// The variables of a template's quantifiers that do not get all their values from labels.
pub(crate) fn unpinned_variables(
    template: &Program,
    expansion: &Expansion,
    parts: &DerivedParts,
    budget: &Budget<'_>,
) -> Result<Vec<DataVariableId>, Stop> {
    let units = Units::new(template, expansion, parts, budget)?.units;
    let variables =
        units.iter().flat_map(|unit| &unit.clauses).flat_map(|clause| &clause.variables);
    let mut unpinned: Vec<_> = variables.filter(|one| !one.1).map(|one| one.0).collect();
    let mut note = |part: &ActionFormula| {
        if let ActionFormula::Quantified(kind, variable, body) = part {
            let is_pinned = without_value(body, *variable, &expansion.setting.specification)
                == Some(!kind.decisive());
            unpinned.extend((!is_pinned).then_some(*variable));
        }
    };
    parts.actions().iter().for_each(|formula| formula.for_each(&mut note));
    for expression in parts.data.expressions.iter() {
        if let Form::Binder(_, variables) = expression.form {
            unpinned.extend(variables.ids::<DataVariableId>());
        }
    }
    Ok(unpinned)
}

impl Clause {
    fn new(variables: Vec<(DataVariableId, bool)>, body: NodeId) -> Self {
        Self { variables, body, guard: None, merged: Vec::new() }
    }

    /// The clause with the variable of the quantifier at `node` too.
    fn merging(mut self, node: NodeId, variable: DataVariableId) -> Self {
        self.variables.push((variable, false));
        self.merged.push(node);
        self
    }
}

/// Its methods recurse over a body, whose depth is bounded.
struct ClauseFinder<'a> {
    template: &'a Program,
    sites: &'a IdVec<NodeId, Option<Site>>,
    parts: &'a DerivedParts,
    specification: &'a Specification,
    budget: &'a Budget<'a>,
}

impl ClauseFinder<'_> {
    fn modality(&self, node: NodeId) -> Option<Quantifier> {
        match self.template.nodes[node].op {
            Op::Diamond(_) => Some(Quantifier::Exists),
            Op::Box(_) => Some(Quantifier::Forall),
            _ => None,
        }
    }

    /// The operands, if the node is a junction of this kind that has any.
    fn operands(&self, node: NodeId, kind: Quantifier) -> Option<&[NodeId]> {
        let wanted = if kind == Quantifier::Exists { Op::Or } else { Op::And };
        Some(self.template.operands(node))
            .filter(|all| self.template.nodes[node].op == wanted && !all.is_empty())
    }

    /// The variable and the body, if the node is a quantifier of this kind.
    fn quantifier(&self, node: NodeId, kind: Quantifier) -> Option<(DataVariableId, NodeId)> {
        let Some(Site::Quantifier(variable)) = self.sites[node] else { return None };
        (self.modality(node) == Some(kind)).then(|| (variable, self.template.operands(node)[0]))
    }

    /// Whether each instance of the step would have to try all labels of some name.
    fn is_costly(&self, step: ActionFormulaId) -> bool {
        let (formula, syntax) = (&self.parts.actions()[step], &self.parts.data);
        let is_vague = |part| matches!(syntax.form(part), Form::Wildcard | Form::Either);
        let searches = |part: &ActionFormula| {
            matches!(part, ActionFormula::Quantified(..))
                || part.data().iter().any(|&datum| syntax.within(datum).any(is_vague))
        };
        formula.any(&searches) && !formula.free_variables(syntax).is_empty()
    }

    fn clauses(&self, root: NodeId, kind: Quantifier) -> Vec<Clause> {
        let mut clause = Clause::new(Vec::new(), root);
        if let Some(guarded) = self.guarded(clause.clone(), kind) {
            return guarded;
        }
        // Quantifiers in a row are split together, unless an inner one can take its values from labels.
        while let Some((variable, body)) = self.quantifier(clause.body, kind) {
            if clause.body != root
                && self.guarded(Clause::new(Vec::new(), clause.body), kind).is_some()
            {
                break;
            }
            clause = Clause { body, ..clause.clone().merging(clause.body, variable) };
        }
        vec![clause]
    }

    /// Clauses that together say the same as `clause`, if some have a guard that pins the first variable.
    fn guarded(&self, clause: Clause, kind: Quantifier) -> Option<Vec<Clause>> {
        let node = clause.body;
        if let Some((variable, body)) = self.quantifier(node, kind) {
            return self.guarded(Clause { body, ..clause.merging(node, variable) }, kind);
        }
        let Some(operands) = self.operands(node, kind) else {
            return Some(vec![self.with_guard(clause, node, kind)?]);
        };
        let each = operands.iter().map(|&body| Clause { body, ..clause.clone() });
        let all: Vec<Clause> = each
            .flat_map(|one| self.guarded(one.clone(), kind).unwrap_or_else(|| vec![one]))
            .collect();
        all.iter().any(|one| one.guard.is_some()).then_some(all)
    }

    /// The clause with the guard within `node` that pins the most variables.
    fn with_guard(&self, mut clause: Clause, node: NodeId, kind: Quantifier) -> Option<Clause> {
        self.budget.count(8);
        if let Some((variable, body)) = self.quantifier(node, kind) {
            return self.with_guard(clause.merging(node, variable), body, kind);
        }
        if let Some(operands) = self.operands(node, kind.dual_if(true)) {
            let each = operands
                .iter()
                .rev()
                .filter_map(|&operand| self.with_guard(clause.clone(), operand, kind));
            return each.max_by_key(|clause| clause.variables.iter().filter(|one| one.1).count());
        }
        let (Some(Site::Step(step)), true) = (self.sites[node], self.modality(node) == Some(kind))
        else {
            return None;
        };
        for (variable, is_pinned) in &mut clause.variables {
            *is_pinned = without_value(&self.parts.actions()[step], *variable, self.specification)
                == Some(false);
        }
        clause.variables[0].1.then_some(Clause { guard: Some((node, step)), ..clause })
    }
}
