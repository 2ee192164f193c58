//! The demand on each equation and the calls that were evaluated, as lines for the log.

use super::Evaluation;
use super::values::{Meaning, Value};
use crate::engine::log::Log;
use crate::engine::state_set::StateSet;

impl<S: StateSet> Evaluation<'_, S> {
    pub(super) fn log(&self) {
        let Some(log) = self.problem.setting.log else { return };
        let name = |equation| log.names.equation(self.program, equation);
        log.heading(3, "states that flow to each equation", false);
        for equation in self.program.equations.ids().filter(|_| log.wants(3)) {
            log.line(format!(
                "{} <- {}",
                name(equation),
                log.states(self.problem.setting.demand.of_equation(equation))
            ));
        }
        log.heading(4, "derived values", self.problem.side.is_dual);
        for id in
            self.calls.all.ids().filter(|&id| log.wants(4) && self.calls.all[id].split.is_none())
        {
            if let Some((equation, states)) = self.calls.all[id].body() {
                let arguments = self.calls.arguments(id).iter();
                let arguments: String =
                    arguments.map(|&value| self.describe(value, log) + " -> ").collect();
                log.line(format!("{} : {arguments}{}", name(equation), log.states(states)));
            }
        }
        for id in self.values.tables.ids().filter(|_| log.wants(4)) {
            for &(tuple, result) in self.values.entries.get(self.values.tables[id].entries) {
                let arguments = self.values.tuples.get(tuple).iter();
                let arguments: String = arguments
                    .map(|&(position, value)| {
                        format!("{}={} -> ", position + 1, self.describe(value, log))
                    })
                    .collect();
                log.line(format!(
                    "table{} : {arguments}{}",
                    id.0,
                    log.states(&self.values.set(result))
                ));
            }
        }
    }

    fn describe(&self, value: Value, log: &Log<'_>) -> String {
        match (value != Value::UNKNOWN).then(|| value.meaning()) {
            None => "_".to_owned(),
            Some(Meaning::Set(set)) => log.states(&self.values.set(set)),
            Some(Meaning::Table(table)) => format!("table{}", table.0),
            Some(Meaning::Named(equation)) => log.names.equation(self.program, equation),
        }
    }
}
