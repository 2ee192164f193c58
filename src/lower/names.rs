//! The names of a program's equations and parameters.

use std::sync::Arc;

use super::NormalForm;
use super::program::{EquationId, Origin, ParameterId, Program};
use crate::collections::ids::{Id, IdVec};
use crate::collections::names::NameList;
use crate::control::footprint;
use crate::expand::Wording;
use crate::model::{ActionSet, ActionSetId, Lts, Model};

/// Every name that evidence and logs need. They outlive the context, with which they share the system.
pub(crate) struct Names {
    pub(crate) lts: Lts,
    pub(super) action_sets: Arc<IdVec<ActionSetId, ActionSet>>,
    /// The [given](Self::given) name of each equation.
    equations: NameList,
    parameters: NameList,
    /// Counted from 1 among the equations lifted from one owner; 0 for an owner.
    ordinals: IdVec<EquationId, u32>,
    /// The text of the subformulas as the user wrote them. It is kept only for a formula with derived
    /// forms, and only if an explanation may be asked for.
    pub(crate) wording: Option<Wording>,
}

footprint!(Names { lts, equations, parameters, ordinals, wording });

impl Names {
    /// With `unique`, each parameter's name ends in a number of its own.
    pub(crate) fn new(
        model: &Model,
        normal_form: &NormalForm,
        unique: bool,
    ) -> crate::control::error::Result<Self> {
        let NormalForm { program, action_sets, sharing, expansion } = normal_form;
        let formula = normal_form.formula(model);
        let wording = expansion.as_ref().and_then(|expansion| expansion.plain.wording.clone());
        let (mut equations, mut parameters) = (NameList::default(), NameList::default());
        let mut lifted: IdVec<EquationId, u32> = IdVec::filled(0, program.equations.len());
        let mut ordinals = IdVec::default();
        for equation in program.equations.iter() {
            equations.push(match equation.origin {
                Origin::User(variable) | Origin::Fixpoint(variable) => formula.name(variable),
                Origin::Shared(position) => &sharing.terms[position as usize].name,
                Origin::Lambda | Origin::Deep => "",
            })?;
            ordinals.push(lifted[equation.owner]);
            lifted[equation.owner] += 1;
        }
        for (index, parameter) in program.parameters.iter().enumerate() {
            match parameter.variable.map(|variable| formula.name(variable)) {
                Some(name) if !unique => parameters.push(name)?,
                name => parameters.push(&format!("{}_{index}", name.unwrap_or("")))?,
            };
        }
        let (lts, action_sets) = (model.lts.clone(), Arc::clone(action_sets));
        Ok(Self { lts, action_sets, equations, parameters, ordinals, wording })
    }

    /// The names for a program whose equations are their own owners, and copy those of `source`. A whole
    /// copy keeps its name. The others are numbered on from the terms that were lifted from that owner.
    pub(crate) fn of_copies(
        &self,
        source: &Program,
        copied_equations: impl Iterator<Item = (EquationId, bool)>,
        copied_parameters: impl Iterator<Item = ParameterId>,
    ) -> crate::control::error::Result<Self> {
        let (mut equations, mut parameters) = (NameList::default(), NameList::default());
        let (mut last, mut ordinals) = (self.ordinals.clone(), IdVec::default());
        source.equations.ids().for_each(|id| last[source.equations[id].owner] = self.ordinals[id]);
        for (equation, is_whole) in copied_equations {
            let owner = source.equations[equation].owner;
            equations.push(self.given(owner))?;
            last[owner] += u32::from(!is_whole);
            ordinals.push(if is_whole { self.ordinals[equation] } else { last[owner] });
        }
        for parameter in copied_parameters {
            parameters.push(self.parameters.get(parameter.index()))?;
        }
        let (lts, action_sets) = (self.lts.clone(), self.action_sets.clone());
        Ok(Self { lts, action_sets, equations, parameters, ordinals, wording: None })
    }

    /// The name that the user gave to an equation or an inline fixpoint; empty for a subterm.
    pub(crate) fn given(&self, equation: EquationId) -> &str {
        self.equations.get(equation.index())
    }

    /// The number of an equation among those lifted from its owner, or 0 for the owner itself. With
    /// the owner's name, it tells the equation from all others.
    pub(crate) fn ordinal(&self, equation: EquationId) -> u32 {
        self.ordinals[equation]
    }

    /// `F`, or `F.2` for the second equation lifted from `F`.
    pub(crate) fn equation(&self, program: &Program, equation: EquationId) -> String {
        let owner = self.given(program.equations[equation].owner);
        match self.ordinal(equation) {
            0 => owner.to_owned(),
            ordinal => format!("{owner}.{ordinal}"),
        }
    }

    pub(crate) fn parameter(
        &self,
        program: &Program,
        equation: EquationId,
        position: usize,
    ) -> &str {
        self.parameters.get(program.equations[equation].parameter(position).index())
    }
}
