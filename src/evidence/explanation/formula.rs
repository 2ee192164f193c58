//! Prints a subformula as the user wrote it: not dualised, and with lifted terms back in their places.

use std::fmt::{Display, Write};

use crate::evidence::Problem;
use crate::expand::Wording;
use crate::lower::{EquationId, NodeId, Op, Origin};
use crate::model::{Fixpoint, Label, Verdict};
use crate::text::{Name, Tightness};

/// Past this many bytes, what is left becomes `...`.
const WIDTH: usize = 64;

/// Lifted terms can nest without writing anything, so their depth needs a bound of its own.
const DEEPEST: usize = 24;

/// The text of a node, given with the equation that holds it. `None` stands for the property.
pub(super) fn text(problem: &Problem, place: Option<(EquationId, NodeId)>) -> String {
    let mut printer = Printer { problem, text: String::new(), depth: 0 };
    match place {
        Some((equation, node)) => printer.node(equation, node, Tightness::Binder),
        None => match problem.names.wording.as_ref().and_then(Wording::property) {
            Some(text) => printer.push(text),
            None => printer.name(problem.names.given(EquationId::PROPERTY)),
        },
    }
    printer.text
}

/// The name of an equation with the values of its data, if it has any.
pub(super) fn instance(problem: &Problem, equation: EquationId) -> Option<String> {
    let (data, wording) = (problem.data.as_ref()?, problem.names.wording.as_ref()?);
    let Origin::User(variable) = problem.program.equations[equation].origin else { return None };
    Some(data.instances.fill_in_name(&wording.instance(variable)?, data.of_equation[equation]))
}

/// The actions of a modality, as they stand between its brackets.
pub(super) fn actions(problem: &Problem, label: Label) -> String {
    let (listed, mut text) = match &label {
        Label::One(action) => (std::slice::from_ref(action), String::new()),
        Label::Set(set) => {
            let set = problem.graph.action_set(*set);
            if set.listed.is_empty() {
                return if set.complemented { "*" } else { "!*" }.to_owned();
            }
            (&*set.listed, if set.complemented { "!" } else { "" }.to_owned())
        }
    };
    for (position, &action) in listed.iter().enumerate() {
        text.push_str(if position > 0 { ", " } else { "" });
        if text.len() >= WIDTH {
            return text + "...";
        }
        text.push_str(&spelled(problem.names.lts.action_name(action)));
    }
    text
}

/// A state or an action: quoted if it must be, and cut short if long.
pub(super) fn spelled(name: &str) -> String {
    Name::or_number(name).clipped()
}

struct Printer<'a> {
    problem: &'a Problem,
    text: String,
    depth: usize,
}

impl Printer<'_> {
    fn node(&mut self, equation: EquationId, node: NodeId, needed: Tightness) {
        if self.is_full() || self.depth == DEEPEST {
            return self.push("...");
        }
        let wording = self.problem.names.wording.as_ref();
        if let Some(text) = wording.and_then(|wording| {
            let text = |tag| Some((wording.formula(tag)?, tag));
            let (text, tag) = self.problem.program.tags(node).find_map(text)?;
            Some(match &self.problem.data {
                Some(data) => data.instances.fill_in(&text, tag),
                None => text.text,
            })
        }) {
            let is_compound = needed > Tightness::Binder && text.contains(' ');
            return self.enclosed(is_compound, |printer| printer.push(text));
        }
        self.depth += 1;
        let (op, operands) =
            (self.problem.program.nodes[node].op, self.problem.program.operands(node));
        let is_existential = matches!(op, Op::Or | Op::Diamond(_)) != self.is_dual();
        match op {
            Op::Or | Op::And if operands.is_empty() => {
                self.push(if is_existential { "\\false" } else { "\\true" });
            }
            Op::Or | Op::And => {
                let (own, separator, inner) = match is_existential {
                    true => (Tightness::Or, " \\lor ", Tightness::And),
                    false => (Tightness::And, " \\land ", Tightness::Application),
                };
                self.enclosed(own < needed, |printer| {
                    printer.node(equation, operands[0], inner);
                    printer.operands(equation, &operands[1..], separator, inner);
                });
            }
            Op::Diamond(label) | Op::Box(label) => {
                let (open, close) = if is_existential { ('<', '>') } else { ('[', ']') };
                self.enclosed(Tightness::Modality < needed, |printer| {
                    printer.push(format_args!("{open}{}{close}", actions(printer.problem, label)));
                    printer.node(equation, operands[0], Tightness::Modality);
                });
            }
            Op::Call(callee) => {
                let captured = self.problem.program.equations[callee].captured as usize;
                self.application(equation, &operands[captured..], needed, |printer, needed| {
                    printer.callee(equation, callee, needed);
                });
            }
            Op::Parameter(position) => {
                self.application(equation, operands, needed, |printer, _| {
                    printer.parameter(equation, position as usize);
                })
            }
        }
        self.depth -= 1;
    }

    fn application(
        &mut self,
        equation: EquationId,
        mut operands: &[NodeId],
        needed: Tightness,
        head: impl FnOnce(&mut Self, Tightness),
    ) {
        while let [written @ .., last] = operands {
            match self.problem.program.nodes[*last].op {
                Op::Parameter(position) if !self.is_written(equation, position as usize) => {
                    operands = written
                }
                _ => break,
            }
        }
        if operands.is_empty() {
            return head(self, needed);
        }
        self.enclosed(Tightness::Application < needed, |printer| {
            head(printer, Tightness::Application);
            printer.operands(equation, operands, " ", Tightness::Atom);
        });
    }

    /// An equation's name, or else the term that was lifted from this place.
    fn callee(&mut self, caller: EquationId, callee: EquationId, needed: Tightness) {
        let (name, lifted) =
            (self.problem.names.given(callee), self.problem.program.equations[callee]);
        // The equation of an inline fixpoint comes after the one that it was lifted from. So a call from
        // an earlier equation is the binder, and any other call is the bound variable.
        match lifted.origin {
            Origin::User(_) => return self.name(name),
            Origin::Fixpoint(_) if callee <= caller => return self.name(name),
            _ => {}
        }
        let own = lifted.captured as usize..lifted.arity();
        let lambdas =
            own.start..own.start + own.take_while(|&at| self.is_written(callee, at)).count();
        if lifted.fixpoint.is_none() && lambdas.is_empty() {
            return self.node(callee, lifted.body(), needed);
        }
        self.enclosed(Tightness::Binder < needed, |printer| {
            if let Some(fixpoint) = lifted.fixpoint {
                let is_least = (fixpoint == Fixpoint::Least) != printer.is_dual();
                printer.push(if is_least { "\\mu " } else { "\\nu " });
                printer.name(name);
                printer.push(". ");
            }
            for position in lambdas {
                if !printer.is_full() {
                    printer.push("\\lambda ");
                    printer.parameter(callee, position);
                    printer.push(". ");
                }
            }
            printer.node(callee, lifted.body(), Tightness::Binder);
        });
    }

    fn operands(
        &mut self,
        equation: EquationId,
        nodes: &[NodeId],
        before: &str,
        needed: Tightness,
    ) {
        for &node in nodes {
            if self.is_full() && self.text.ends_with("...") {
                break;
            }
            self.push(before);
            self.node(equation, node, needed);
        }
    }

    fn enclosed(&mut self, in_parentheses: bool, inside: impl FnOnce(&mut Self)) {
        self.push(if in_parentheses { "(" } else { "" });
        inside(self);
        self.push(if in_parentheses { ")" } else { "" });
    }

    /// Whether a parameter is the user's, and not from eta expansion.
    fn is_written(&self, equation: EquationId, position: usize) -> bool {
        let program = &self.problem.program;
        program.parameters[program.equations[equation].parameter(position)].variable.is_some()
    }

    fn is_dual(&self) -> bool {
        self.problem.verdict == Verdict::Unsatisfied
    }

    fn is_full(&self) -> bool {
        self.text.len() >= WIDTH
    }

    fn parameter(&mut self, equation: EquationId, position: usize) {
        self.name(self.problem.names.parameter(&self.problem.program, equation, position));
    }

    fn name(&mut self, name: &str) {
        self.push(Name::new(name).clipped());
    }

    fn push(&mut self, text: impl Display) {
        write!(self.text, "{text}").expect("a string accepts all text");
    }
}
