//! The flows and the derived types, as lines for the log.

use super::expansion::Expansion;
use crate::engine::state_set::StateSet;
use crate::engine::typability::{Slot, Type};
use crate::lower::{ClassId, NodeId, ParameterId};

/// Formulas and types are cut at about this many bytes.
const LONGEST: usize = 2000;

impl<S: StateSet> Expansion<'_, S> {
    pub(super) fn log(&self) {
        let Some(log) = self.problem.setting.log else { return };
        let (program, graph) = (self.problem.side.program, self.problem.setting.graph);
        log.heading(3, "flows", self.problem.side.is_dual);
        let equations = program.equations.ids();
        let owners: Vec<_> = equations
            .flat_map(|id| (0..program.equations[id].arity()).map(move |position| (id, position)))
            .collect();
        for equation in program.equations.ids().filter(|_| log.wants(3)) {
            for node in program.equations[equation].nodes.ids::<NodeId>() {
                for &target in self.flow.targets(node.0) {
                    let (owner, position) = owners[target as usize];
                    let parameter = log.names.parameter(program, owner, position);
                    let argument = log.names.formula((program, graph), equation, node, LONGEST);
                    log.line(format!(
                        "{parameter} of {} <- {argument}",
                        log.names.equation(program, owner)
                    ));
                }
            }
        }
        log.heading(4, "derived types", self.problem.side.is_dual);
        for equation in program.equations.ids().filter(|_| log.wants(4)) {
            let parameters = program.equations[equation].parameters.ids::<ParameterId>();
            let classes: Vec<ClassId> = parameters.map(|id| program.parameters[id].class).collect();
            for ty in self.environment[equation].iter().map(|binding| binding.ty) {
                let mut text = format!("{} : ", log.names.equation(program, equation));
                self.describe(ty, &classes, &|state| log.state(state), &mut text);
                log.line(text);
            }
        }
    }

    fn describe<'n>(
        &self,
        ty: Type,
        classes: &[ClassId],
        name: &dyn Fn(crate::model::StateId) -> &'n str,
        text: &mut String,
    ) {
        for (&class, slot) in classes.iter().zip((0..classes.len() as Slot).rev()) {
            text.push('{');
            for (index, &member) in
                self.types.members(self.types.argument(ty.arguments, slot)).iter().enumerate()
            {
                if text.len() > LONGEST {
                    return text.push_str("...");
                }
                text.push_str(if index > 0 { ", " } else { "" });
                self.describe(member, self.problem.side.program.arguments(class), name, text);
            }
            text.push_str("} -> ");
        }
        text.push_str(name(ty.state));
    }
}
