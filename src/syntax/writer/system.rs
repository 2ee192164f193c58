//! The `%LTS` section.

use std::io::{self, Write};

use crate::collections::ids::Id;
use crate::model::{Lts, StateId};
use crate::text::Name;

const STATES_PER_LINE: usize = 10;

/// `internal` are the actions to declare as such.
pub(super) fn write(lts: &Lts, internal: &[String], out: &mut impl Write) -> io::Result<()> {
    let state = |id| Name::or_number(lts.state_name(id));
    writeln!(out, "%LTS")?;
    if !internal.is_empty() {
        let names: Vec<String> =
            internal.iter().map(|name| Name::or_number(name).to_string()).collect();
        writeln!(out, "internal: {}", names.join(", "))?;
    }
    if lts.is_lone_state() {
        return Ok(());
    }
    let listed = states_to_list(lts);
    for index in 0..listed {
        let separator = match index {
            0 => "states: ",
            _ if index % STATES_PER_LINE == 0 => ",\n        ",
            _ => ", ",
        };
        write!(out, "{separator}{}", state(StateId::new(index)))?;
    }
    if listed > 0 {
        writeln!(out)?;
    }
    if let Some(initial) = lts.initial() {
        writeln!(out, "initial state: {}", state(initial))?;
    }
    writeln!(out, "transitions:")?;
    for transition in lts.transitions() {
        let action = Name::or_number(lts.action_name(transition.action));
        writeln!(out, "{} {action} -> {}.", state(transition.source), state(transition.target))?;
    }
    Ok(())
}

/// A reader numbers states by first mention. This is the fewest that `states:` must list, so that
/// the rest of the text mentions all the others, and in their order.
fn states_to_list(lts: &Lts) -> usize {
    let ends =
        lts.transitions().iter().flat_map(|transition| [transition.source, transition.target]);
    let (mut listed, mut known) = (0, 0);
    for index in lts.initial().into_iter().chain(ends).map(Id::index) {
        if index > known {
            listed = index;
        }
        known = known.max(index + 1);
    }
    if known < lts.state_count() { lts.state_count() } else { listed }
}
