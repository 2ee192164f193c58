//! Prints a subformula as the user wrote it: not dualised, and with lifted terms back in their places.

use crate::evidence::Problem;
use crate::expand::Wording;
use crate::lower::{EquationId, NodeId, Origin, View};
use crate::model::{Label, Verdict};
use crate::text::{Name, Room};

const ROOM: Room = Room::new(64, 24);

/// The text of a node, given with the equation that holds it. `None` stands for the property.
pub(super) fn text(problem: &Problem, place: Option<(EquationId, NodeId)>) -> String {
    let (names, wording) = (&problem.names, problem.names.wording.as_ref());
    let Some(place) = place else {
        let name = || Name::new(names.given(EquationId::PROPERTY)).clipped();
        return wording.and_then(Wording::property).map_or_else(name, |text| text.to_string());
    };
    let wording = &|node| {
        let (text, tag) =
            problem.program.tags(node).find_map(|tag| Some((wording?.formula(tag)?, tag)))?;
        Some(match &problem.data {
            Some(data) => data.instances.fill_in(&text, tag),
            None => text.text,
        })
    };
    let view = View::Written { is_dual: problem.verdict == Verdict::Unsatisfied, wording };
    names.print(&problem.program, place, view, ROOM)
}

/// The name of an equation with the values of its data, if it has any.
pub(super) fn instance(problem: &Problem, equation: EquationId) -> Option<String> {
    let (data, wording) = (problem.data.as_ref()?, problem.names.wording.as_ref()?);
    let Origin::User(variable) = problem.program.equations[equation].origin else { return None };
    Some(data.instances.fill_in_name(&wording.instance(variable)?, data.of_equation[equation]))
}

/// The actions of a modality, as they stand between its brackets.
pub(super) fn actions(problem: &Problem, label: Label) -> String {
    problem.names.actions(label, ROOM, spelled)
}

/// A state or an action: quoted if it must be, and cut short if long.
pub(super) fn spelled(name: &str) -> String {
    Name::or_number(name).clipped()
}
