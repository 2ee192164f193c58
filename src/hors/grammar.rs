//! The rewriting rules of a scheme, with every name resolved.

use super::{Locate, Place, fault};
use crate::collections::ids::{IdVec, Span, define_id};
use crate::collections::names::NameTable;
use crate::control::error::{Error, ErrorKind, Result};
use crate::control::{footprint, limits};

define_id! {
    NameId;
    NonTerminalId;
    TerminalId;
    /// Numbered in the order they are bound, so an outer one is smaller.
    ParameterId;
    FunctionId;
}

/// One item of a term, which is stored in postfix order so that walking it needs no recursion.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Op {
    NonTerminal(NonTerminalId),
    Terminal(TerminalId),
    Parameter(ParameterId),
    Numeral(u32),
    /// Follows a function and its argument.
    Apply,
    /// Follows the number to inspect and this many branches.
    Case(u32),
    /// Follows the body of a `_fun`.
    Function(FunctionId),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Symbol {
    name: NameId,
    /// Where it is first mentioned.
    pub(super) place: Place,
    /// Whether a non-terminal has a rule, or a terminal occurs in one.
    pub(super) in_rules: bool,
}

#[derive(Clone, Copy, Debug)]
struct Parameter {
    name: NameId,
    /// The parameter that this name meant before this one was bound.
    shadows: Option<ParameterId>,
}

/// The start of a rule or a `_fun`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Binder {
    pub(super) parameters: Span,
    /// Where the body begins in [`Grammar::ops`].
    pub(super) first_op: usize,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Rule {
    pub(super) head: NonTerminalId,
    pub(super) parameters: Span,
    pub(super) body: Span,
    pub(super) place: Place,
}

/// What a name stands for at the current point. A parameter hides a symbol.
#[derive(Clone, Copy, Debug, Default)]
struct Meaning {
    parameter: Option<ParameterId>,
    terminal: Option<TerminalId>,
    /// A name is never both this and a terminal, since each becomes an equation of that name.
    non_terminal: Option<NonTerminalId>,
}

/// What an occurrence of a name is declared to be.
#[derive(Clone, Copy, Debug)]
pub(super) enum Role {
    NonTerminal,
    Terminal,
    Parameter,
}

#[derive(Debug, Default)]
pub(super) struct Grammar {
    /// The first is the rule of the start symbol.
    pub(super) rules: Vec<Rule>,
    pub(super) non_terminals: IdVec<NonTerminalId, Symbol>,
    pub(super) terminals: IdVec<TerminalId, Symbol>,
    pub(super) functions: IdVec<FunctionId, Binder>,
    pub(super) ops: Vec<Op>,
    /// The place of each op. For an application, it is where the argument begins.
    pub(super) places: Vec<Place>,
    /// The tags, each with the position of the last op of its term. Sorted by that, and then innermost first.
    tags: Vec<(u32, i64)>,
    /// Whether the heads of rules, the parameters and an automaton's terminals may begin with any letter.
    pub(super) ignores_capitals: bool,
    /// Whether there is a numeral or a `_case`.
    pub(super) has_data: bool,
    parameters: IdVec<ParameterId, Parameter>,
    names: NameTable<NameId>,
    meanings: IdVec<NameId, Meaning>,
}

footprint!(Grammar {
    rules,
    non_terminals,
    terminals,
    functions,
    ops,
    places,
    tags,
    parameters,
    names,
    meanings
});

#[inline]
pub(super) fn is_capitalised(name: &str) -> bool {
    name.starts_with(char::is_uppercase)
}

impl Grammar {
    /// Declares the head of a rule. Its parameters and its body follow, then [`Self::end_rule`].
    pub(super) fn begin_rule(&mut self, head: &str, place: Place) -> Result<NonTerminalId> {
        if !is_capitalised(head) && !self.ignores_capitals {
            let cause = "cannot have a rule: a non-terminal begins with a capital letter";
            return Err(fault(ErrorKind::Syntax, head, cause));
        }
        let name = self.intern(head)?;
        let id = self.non_terminal(name, place)?;
        if std::mem::replace(&mut self.non_terminals[id].in_rules, true) {
            return Err(fault(ErrorKind::DefinedTwice, head, "has a rule already"));
        }
        Ok(id)
    }

    pub(super) fn end_rule(&mut self, head: NonTerminalId, binder: Binder, place: Place) {
        self.unbind(binder);
        let body = Span::new(binder.first_op, self.ops.len());
        self.rules.push(Rule { head, parameters: binder.parameters, body, place });
    }

    /// A binder with no parameter yet, whose body is the next term.
    pub(super) fn binder(&self) -> Binder {
        let next = self.parameters.len();
        Binder { parameters: Span::new(next, next), first_op: self.ops.len() }
    }

    #[inline]
    pub(super) fn bind(&mut self, binder: &mut Binder, text: &str) -> Result<()> {
        if is_capitalised(text) && !self.ignores_capitals {
            let cause = "cannot be a parameter: only a non-terminal begins with a capital letter";
            return Err(fault(ErrorKind::Syntax, text, cause));
        }
        limits::room_for("parameters", self.parameters.len())?;
        let name = self.intern(text)?;
        let shadows = self.meanings[name].parameter;
        let id = self.parameters.push(Parameter { name, shadows });
        // Of two parameters with one name the first is meant, as in HorSat2.
        if shadows.is_none_or(|other| other.0 < binder.parameters.start) {
            self.meanings[name].parameter = (text != "_").then_some(id);
        }
        binder.parameters.len += 1;
        Ok(())
    }

    fn unbind(&mut self, binder: Binder) {
        for id in binder.parameters.ids::<ParameterId>().rev() {
            let Parameter { name, shadows } = self.parameters[id];
            self.meanings[name].parameter = shadows;
        }
    }

    pub(super) fn end_function(&mut self, binder: Binder, place: Place) -> Result<()> {
        self.unbind(binder);
        let id = self.functions.push(binder);
        self.push(Op::Function(id), place)
    }

    /// Appends an occurrence of a name. Without a `role`, the scope and the first letter tell what it is.
    #[inline]
    pub(super) fn push_name(&mut self, text: &str, role: Option<Role>, place: Place) -> Result<()> {
        let name = self.intern(text)?;
        let by_spelling = || if is_capitalised(text) { Role::NonTerminal } else { Role::Terminal };
        let op = match (role, self.meanings[name].parameter) {
            (None | Some(Role::Parameter), Some(parameter)) => Op::Parameter(parameter),
            _ => match role.unwrap_or_else(by_spelling) {
                Role::Parameter => {
                    return Err(fault(ErrorKind::Undefined, text, "is no parameter here"));
                }
                Role::NonTerminal => Op::NonTerminal(self.non_terminal(name, place)?),
                Role::Terminal => {
                    let terminal = self.terminal_named(name, text, place)?;
                    self.terminals[terminal].in_rules = true;
                    Op::Terminal(terminal)
                }
            },
        };
        self.push(op, place)
    }

    /// Tags the term that was appended last.
    pub(super) fn tag_last(&mut self, tag: i64) {
        self.tags.push((self.ops.len() as u32 - 1, tag));
    }

    /// The tags of the term that ends at `position`, outermost first.
    pub(super) fn tags(&self, position: u32) -> impl Iterator<Item = i64> {
        let end = self.tags.partition_point(|&(at, _)| at <= position);
        self.tags[..end]
            .iter()
            .rev()
            .take_while(move |&&(at, _)| at == position)
            .map(|&(_, tag)| tag)
    }

    #[inline]
    pub(super) fn push(&mut self, op: Op, place: Place) -> Result<()> {
        limits::room_for("terms", self.ops.len())?;
        self.has_data |= matches!(op, Op::Numeral(_) | Op::Case(_));
        self.ops.push(op);
        self.places.push(place);
        Ok(())
    }

    /// The terminal that an automaton mentions.
    pub(super) fn terminal(&mut self, text: &str, place: Place) -> Result<TerminalId> {
        if is_capitalised(text) && !self.ignores_capitals {
            let cause = "cannot be a terminal: only a non-terminal begins with a capital letter";
            return Err(fault(ErrorKind::Syntax, text, cause));
        }
        let name = self.intern(text)?;
        self.terminal_named(name, text, place)
    }

    #[inline]
    fn terminal_named(&mut self, name: NameId, text: &str, place: Place) -> Result<TerminalId> {
        if text.starts_with('_') {
            let cause = "is no keyword and no parameter, and a terminal cannot begin with `_`";
            return Err(fault(ErrorKind::Undefined, text, cause));
        }
        if self.meanings[name].non_terminal.is_some() {
            return Err(self.in_both_roles(name));
        }
        let new = || self.terminals.push(Symbol { name, place, in_rules: false });
        Ok(*self.meanings[name].terminal.get_or_insert_with(new))
    }

    #[inline]
    fn non_terminal(&mut self, name: NameId, place: Place) -> Result<NonTerminalId> {
        if self.meanings[name].terminal.is_some() {
            return Err(self.in_both_roles(name));
        }
        let new = || self.non_terminals.push(Symbol { name, place, in_rules: false });
        Ok(*self.meanings[name].non_terminal.get_or_insert_with(new))
    }

    fn in_both_roles(&self, name: NameId) -> Error {
        fault(
            ErrorKind::DefinedTwice,
            self.names.name(name),
            "is both a terminal and a non-terminal",
        )
    }

    #[inline]
    fn intern(&mut self, text: &str) -> Result<NameId> {
        let name = self.names.intern(text)?;
        if name == self.meanings.next_id() {
            self.meanings.push(Meaning::default());
        }
        Ok(name)
    }

    /// Fails unless there is a start symbol, and a rule for every non-terminal.
    pub(super) fn require_complete(&self, locate: Locate<'_>) -> Result<()> {
        if self.rules.is_empty() {
            return Err(Error::new(ErrorKind::Incomplete, "the scheme has no rule"));
        }
        let Some(symbol) = self.non_terminals.iter().find(|symbol| !symbol.in_rules) else {
            return Ok(());
        };
        let name = self.names.name(symbol.name);
        Err(locate(fault(ErrorKind::Undefined, name, "has no rule"), symbol.place))
    }

    /// The terminals that occur in the rules. No other can label a node.
    pub(super) fn used_terminals(&self) -> impl Iterator<Item = TerminalId> {
        self.terminals.ids().filter(|&id| self.terminals[id].in_rules)
    }

    pub(super) fn find_terminal(&self, text: &str) -> Option<TerminalId> {
        self.meanings[self.names.find(text)?].terminal
    }

    pub(super) fn non_terminal_name(&self, id: NonTerminalId) -> &str {
        self.names.name(self.non_terminals[id].name)
    }

    pub(super) fn terminal_name(&self, id: TerminalId) -> &str {
        self.names.name(self.terminals[id].name)
    }

    pub(super) fn parameter_name(&self, id: ParameterId) -> &str {
        self.names.name(self.parameters[id].name)
    }

    pub(super) fn parameter_count(&self) -> usize {
        self.parameters.len()
    }
}
