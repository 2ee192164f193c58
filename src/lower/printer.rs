//! A node of a program as text.

use super::names::Names;
use super::program::{EquationId, NodeId, Op, Origin, Program};
use crate::model::{Fixpoint, Label, Notation, Quantifier};
use crate::text::{Name, Pen, Room, Tightness};

#[derive(Clone, Copy)]
pub(crate) enum View<'a> {
    /// As the engines see it, with names as they are.
    Lifted,
    /// As the user wrote it: with lifted terms back in their places, and names quoted and cut short.
    Written {
        /// Whether the program is the dual of the user's.
        is_dual: bool,
        /// The text of a node that came from a derived form.
        wording: &'a dyn Fn(NodeId) -> Option<String>,
    },
}

impl Names {
    /// A node of `equation` as the engines see it, cut at about `longest` bytes.
    pub(crate) fn formula(
        &self,
        program: &Program,
        equation: EquationId,
        node: NodeId,
        longest: usize,
    ) -> String {
        self.print(program, (equation, node), View::Lifted, Room::new(longest, usize::MAX))
    }

    /// In the view [`View::Written`], `room` must bound the levels, since lifted terms can nest to any depth.
    pub(crate) fn print(
        &self,
        program: &Program,
        (equation, node): (EquationId, NodeId),
        view: View<'_>,
        room: Room,
    ) -> String {
        let mut printer = Printer { names: self, program, view, room, text: String::new() };
        printer.node(equation, node, Tightness::Binder);
        printer.text
    }

    /// The actions of a modality as they stand between its brackets, each spelled by `spell`.
    pub(crate) fn actions(
        &self,
        label: Label,
        room: Room,
        spell: impl Fn(&str) -> String,
    ) -> String {
        let ((listed, complemented), mut pen) =
            (label.listed(&self.action_sets), (String::new(), room));
        pen.actions(listed.iter().map(|&action| spell(self.lts.action_name(action))), complemented);
        pen.0
    }
}

struct Printer<'a> {
    names: &'a Names,
    program: &'a Program,
    view: View<'a>,
    room: Room,
    text: String,
}

impl Pen for Printer<'_> {
    fn page(&mut self) -> (&mut String, &mut Room) {
        (&mut self.text, &mut self.room)
    }
}

impl Printer<'_> {
    fn node(&mut self, equation: EquationId, node: NodeId, needed: Tightness) {
        self.part(false, |printer| {
            let text = match printer.view {
                View::Written { wording, .. } => wording(node),
                View::Lifted => None,
            };
            match text {
                Some(text) => {
                    let is_compound = needed > Tightness::Binder && text.contains(' ');
                    printer.parenthesised(is_compound, |printer| printer.push(text));
                }
                None => printer.operator(equation, node, needed),
            }
        });
    }

    fn operator(&mut self, equation: EquationId, node: NodeId, needed: Tightness) {
        let (op, operands) = (self.program.nodes[node].op, self.program.operands(node));
        let (chooser, junction, inner) =
            match matches!(op, Op::Or | Op::Diamond(_)) != self.is_dual() {
                true => (Quantifier::Exists, Tightness::Or, Tightness::And),
                false => (Quantifier::Forall, Tightness::And, Tightness::Application),
            };
        match op {
            Op::Or | Op::And if operands.is_empty() => {
                self.push(Notation::Hes.constant(chooser == Quantifier::Forall));
            }
            Op::Or | Op::And => self.parenthesised(junction < needed, |printer| {
                printer.node(equation, operands[0], inner);
                printer.operands(
                    equation,
                    &operands[1..],
                    Notation::Hes.connective(chooser),
                    inner,
                );
            }),
            Op::Diamond(label) | Op::Box(label) => {
                let is_lifted = self.is_lifted();
                let spell = |name: &str| {
                    if is_lifted { name.to_owned() } else { Name::or_number(name).clipped() }
                };
                let actions = self.names.actions(label, self.room.afresh(), spell);
                self.parenthesised(!is_lifted && Tightness::Modality < needed, |printer| {
                    printer.enclosed(chooser.brackets(), |printer| printer.push(actions));
                    printer.node(equation, operands[0], Tightness::Modality);
                });
            }
            Op::Call(callee) if self.is_lifted() => {
                let name = self.names.equation(self.program, callee);
                self.application(equation, operands, needed, |printer, _| printer.push(name));
            }
            Op::Call(callee) => {
                let captured = self.program.equations[callee].captured as usize;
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
    }

    fn application(
        &mut self,
        equation: EquationId,
        mut operands: &[NodeId],
        needed: Tightness,
        head: impl FnOnce(&mut Self, Tightness),
    ) {
        while let [written @ .., last] = operands {
            match self.program.nodes[*last].op {
                Op::Parameter(position)
                    if !self.is_lifted() && !self.is_written(equation, position as usize) =>
                {
                    operands = written
                }
                _ => break,
            }
        }
        if operands.is_empty() {
            return head(self, needed);
        }
        self.parenthesised(Tightness::Application < needed, |printer| {
            head(printer, Tightness::Application);
            printer.operands(equation, operands, " ", Tightness::Atom);
        });
    }

    /// An equation's name, or else the term that was lifted from this place.
    fn callee(&mut self, caller: EquationId, callee: EquationId, needed: Tightness) {
        let (name, lifted) = (self.names.given(callee), self.program.equations[callee]);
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
        self.parenthesised(Tightness::Binder < needed, |printer| {
            if let Some(fixpoint) = lifted.fixpoint {
                let is_least = (fixpoint == Fixpoint::Least) != printer.is_dual();
                let written = if is_least { Fixpoint::Least } else { Fixpoint::Greatest };
                printer.push(Notation::Hes.binder(Some(written)));
                printer.name(name);
                printer.push(". ");
            }
            for position in lambdas {
                if !printer.is_full() {
                    printer.push(Notation::Hes.binder(None));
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

    /// Whether a parameter is the user's, and not from eta expansion.
    fn is_written(&self, equation: EquationId, position: usize) -> bool {
        let program = self.program;
        program.parameters[program.equations[equation].parameter(position)].variable.is_some()
    }

    fn is_lifted(&self) -> bool {
        matches!(self.view, View::Lifted)
    }

    fn is_dual(&self) -> bool {
        matches!(self.view, View::Written { is_dual: true, .. })
    }

    fn parameter(&mut self, equation: EquationId, position: usize) {
        self.name(self.names.parameter(self.program, equation, position));
    }

    fn name(&mut self, name: &str) {
        if self.is_lifted() { self.push(name) } else { self.push(Name::new(name).clipped()) }
    }
}
