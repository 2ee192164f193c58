//! The demand on each equation and the calls that were evaluated, as lines for the log.

use super::network::Network;
use super::values::{Meaning, Value, Values};
use crate::engine::problem::Problem;
use crate::engine::state_set::StateSet;
use crate::lower::ClassId;

pub(super) fn write<S: StateSet>(
    problem: Problem<'_, S>,
    values: &Values<S>,
    network: &Network<'_, S>,
) {
    let (program, demand) = (problem.side.program, &problem.setting.demand);
    let Some(log) = problem.setting.log.filter(|log| log.wants(3)) else { return };
    let name = |equation| log.names.equation(program, equation);
    let describe = |value: Value, class: ClassId| match value.known().map(Value::meaning) {
        None => "_".to_owned(),
        Some(Meaning::Set(set)) => {
            log.states(&values.set(set).and(demand.of_class(program, class)))
        }
        Some(Meaning::Table(table)) => format!("table{}", table.0),
        Some(Meaning::Named(equation)) => name(equation),
    };
    log.heading(3, "states that flow to each equation", false);
    for equation in program.equations.ids() {
        log.line(format!("{} <- {}", name(equation), log.states(demand.of_equation(equation))));
    }
    if !log.wants(4) {
        return;
    }
    log.heading(4, "derived values", problem.side.is_dual);
    let calls = &network.calls;
    for call in calls.ids().filter(|&call| calls[call].split.is_none()) {
        let (Some(equation), asked) = (calls.equation(call), &calls[call].asked) else { continue };
        let argument = |(position, &value)| {
            describe(value, program.parameter_class(equation, position)) + " -> "
        };
        let arguments: String = calls.arguments(call).iter().enumerate().map(argument).collect();
        let states = log.states(&network.result(call, asked).and(asked));
        log.line(format!("{} : {arguments}{states}", name(equation)));
    }
    for table in values.table_ids() {
        let classes = program.arguments(values.table(table).class);
        for &(tuple, result) in values.entries(table) {
            let argument = |&(position, value): &(u32, Value)| {
                format!("{}={} -> ", position + 1, describe(value, classes[position as usize]))
            };
            let arguments: String = values.tuples.get(tuple).iter().map(argument).collect();
            log.line(format!("table{} : {arguments}{}", table.0, log.states(values.set(result))));
        }
    }
}
