//! The flows and the derived types, as lines for the log.

use super::expansion::Expansion;
use crate::collections::ids::Id;
use crate::engine::log::Log;
use crate::engine::problem::Side;
use crate::engine::state_set::StateSet;
use crate::engine::typability::{Slot, Type, Types};
use crate::lower::{ClassId, ParameterId, Program};

/// Formulas and types are cut at about this many bytes.
const LONGEST: usize = 2000;

pub(super) fn write<S: StateSet>(
    log: &Log<'_>,
    side: &Side<'_>,
    expansion: &Expansion<'_, S>,
    types: &Types<'_>,
) {
    let (program, names) = (side.program, log.names);
    log.heading(3, "flows", side.is_dual);
    let positions = |id| (0..program.equations[id].arity()).map(move |position| (id, position));
    let owners: Vec<_> = program.equations.ids().flat_map(positions).collect();
    for equation in program.equations.ids().filter(|_| log.wants(3)) {
        for node in program.equations[equation].nodes.ids() {
            for receiver in expansion.parameters().receivers(node) {
                let (owner, position) = owners[receiver.index()];
                let parameter = names.parameter(program, owner, position);
                let argument = names.formula(program, equation, node, LONGEST);
                log.line(format!(
                    "{parameter} of {} <- {argument}",
                    names.equation(program, owner)
                ));
            }
        }
    }
    log.heading(4, "derived types", side.is_dual);
    for equation in program.equations.ids().filter(|_| log.wants(4)) {
        let parameters = program.equations[equation].parameters.ids::<ParameterId>();
        let classes: Vec<ClassId> = parameters.map(|id| program.parameters[id].class).collect();
        for binding in expansion.environment().of(equation) {
            let mut text = format!("{} : ", names.equation(program, equation));
            describe((log, program, types), binding.ty, &classes, &mut text);
            log.line(text);
        }
    }
}

/// Appends `ty` to `text`. `classes` are those of its arguments.
fn describe(
    known @ (log, program, types): (&Log<'_>, &Program, &Types<'_>),
    ty: Type,
    classes: &[ClassId],
    text: &mut String,
) {
    for (&class, slot) in classes.iter().zip((0..classes.len() as Slot).rev()) {
        text.push('{');
        for (index, &member) in types.members(types.argument(ty.arguments, slot)).iter().enumerate()
        {
            if text.len() > LONGEST {
                return text.push_str("...");
            }
            text.push_str(if index > 0 { ", " } else { "" });
            describe(known, member, program.arguments(class), text);
        }
        text.push_str("} -> ");
    }
    text.push_str(log.state(ty.state));
}
