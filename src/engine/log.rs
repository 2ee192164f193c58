//! Lines of diagnostics, kept until the calling thread can hand them to the callback.

use parking_lot::Mutex;

use super::game::{Cause, Obstacle};
use super::state_set::StateSet;
use crate::collections::ids::IdVec;
use crate::control::Options;
use crate::lower::{EquationId, Level, Names, Program};
use crate::model::{Fixpoint, StateId};

/// Bodies are cut at about this many bytes.
const LONGEST_BODY: usize = 10_000;

/// A formula within a sentence is cut at about this many.
const LONGEST_QUOTE: usize = 60;

pub(super) struct Log<'a> {
    options: &'a Options,
    pub(super) names: &'a Names,
    lines: Mutex<Vec<String>>,
}

impl<'a> Log<'a> {
    pub(super) fn new(options: &'a Options, names: &'a Names) -> Self {
        Self { options, names, lines: Mutex::default() }
    }

    pub(super) fn wants(&self, verbosity: u32) -> bool {
        self.options.log_level() >= verbosity
    }

    pub(super) fn heading(&self, verbosity: u32, title: &str, of_dual: bool) {
        if self.wants(verbosity) {
            self.lines
                .lock()
                .push(format!("{title}{}:", if of_dual { " of the dual" } else { "" }));
        }
    }

    pub(super) fn line(&self, text: String) {
        self.lines.lock().push(format!("  {text}"));
    }

    pub(super) fn state(&self, state: StateId) -> &'a str {
        self.names.lts.state_name(state)
    }

    pub(super) fn states(&self, states: &impl StateSet) -> String {
        let names: Vec<&str> = states.states().map(|state| self.state(state)).collect();
        format!("{{{}}}", names.join(", "))
    }

    pub(super) fn normal_form(&self, program: &Program, levels: &IdVec<EquationId, Level>) {
        self.heading(2, "normal form", false);
        for (id, level) in program.equations.ids().zip(levels.iter()) {
            let equation = &program.equations[id];
            let mut text = self.names.equation(program, id);
            for position in 0..equation.arity() {
                text.extend([" ", self.names.parameter(program, id, position)]);
            }
            let sign = match equation.fixpoint {
                Some(Fixpoint::Least) => "=_\\mu",
                Some(Fixpoint::Greatest) => "=_\\nu",
                None => "=",
            };
            let body = self.names.formula(program, id, equation.body(), LONGEST_BODY);
            self.line(format!("{text} {sign} {body};  // level {level}"));
        }
    }

    /// Says where `program` leaves the class that the game decides.
    pub(super) fn obstacle(&self, program: &Program, Obstacle { equation, node, cause }: Obstacle) {
        let names = self.names;
        let formula = |node| names.formula(program, equation, node, LONGEST_QUOTE);
        let reason = match cause {
            Cause::HigherOrder(position) => {
                format!(
                    "the parameter `{}` is a function",
                    names.parameter(program, equation, position)
                )
            }
            Cause::ManyParameters(most) => format!("there are over {most} parameters"),
            Cause::TwoOpenOperands => {
                format!("two operands of `{}` have a parameter", formula(node))
            }
            Cause::RecursiveCondition(condition) => format!(
                "`{}` stands beside a parameter in `{}`, and can lead back to this equation",
                formula(condition),
                formula(node)
            ),
            Cause::Branching(state) => format!(
                "`{}` has a parameter, and two transitions to follow from the state {}",
                formula(node),
                self.state(state)
            ),
        };
        let equation = names.given(program.equations[equation].owner);
        self.lines.lock().push(format!("not linear: in `{equation}`, {reason}"));
    }

    /// Hands the lines so far to the user's callback. Must run on the thread that called the library.
    pub(super) fn flush(&self) {
        if let Some((_, callback)) = &self.options.log {
            std::mem::take(&mut *self.lines.lock()).iter().for_each(|line| callback(line));
        }
    }
}
