//! Tree automata. A deterministic one is an alternating one whose conditions are conjunctions.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::grammar::{Grammar, TerminalId};
use super::{Locate, Place, fault, shown};
use crate::collections::ids::{Id, IdVec, Span};
use crate::collections::names::NameTable;
use crate::control::error::{Error, ErrorKind, Result};
use crate::control::{footprint, limits};
use crate::model::StateId;

/// In a deterministic automaton, the state that accepts every tree.
pub(super) const TOP: &str = "top";

/// One item of a transition's condition, which is stored in postfix order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Test {
    Constant(bool),
    /// This child, counted from 1, is accepted from this state. `None` is [`TOP`].
    Child(u32, Option<StateId>),
    And,
    Or,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Transition {
    pub(super) state: StateId,
    pub(super) terminal: TerminalId,
    condition: Span,
}

/// What the automaton says of the number of a terminal's children.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Arity {
    AtLeast(u32),
    Exactly(u32),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Mode {
    #[default]
    Deterministic,
    Alternating,
    Parity,
}

#[derive(Debug, Default)]
pub(super) struct Automaton {
    pub(super) mode: Mode,
    pub(super) states: NameTable<StateId>,
    /// The state of the first transition. `Some(None)` is [`TOP`].
    pub(super) initial: Option<Option<StateId>>,
    pub(super) transitions: Vec<Transition>,
    /// Where each state is first mentioned.
    places: IdVec<StateId, Place>,
    priorities: IdVec<StateId, Option<u32>>,
    tests: Vec<Test>,
    /// Where in `tests` the condition of the next transition begins.
    first_test: usize,
    conditions: FxHashMap<(StateId, TerminalId), Span>,
    arities: Vec<Arity>,
    /// The sum of all arities, as far as they are known.
    all_children: usize,
}

footprint!(Automaton { states, transitions, places, priorities, tests, conditions, arities });

impl Automaton {
    #[inline]
    pub(super) fn state(&mut self, name: &str, place: Place) -> Result<StateId> {
        let state = self.states.intern(name)?;
        if state == self.places.next_id() {
            self.places.push(place);
            self.priorities.push(None);
        }
        Ok(state)
    }

    /// A state of a deterministic automaton.
    #[inline]
    pub(super) fn state_or_top(&mut self, name: &str, place: Place) -> Result<Option<StateId>> {
        (name != TOP).then(|| self.state(name, place)).transpose()
    }

    /// Appends to the condition of the next transition.
    #[inline]
    pub(super) fn push(&mut self, test: Test) -> Result<()> {
        limits::room_for("conditions", self.tests.len())?;
        self.tests.push(test);
        Ok(())
    }

    /// Appends the test of a child, counted from 1, of a node labelled `terminal`.
    pub(super) fn push_child(
        &mut self,
        grammar: &Grammar,
        terminal: TerminalId,
        child: u32,
        state: StateId,
    ) -> Result<()> {
        self.require_child(grammar, terminal, child)?;
        self.push(Test::Child(child, Some(state)))
    }

    pub(super) fn require_child(
        &mut self,
        grammar: &Grammar,
        terminal: TerminalId,
        child: u32,
    ) -> Result<()> {
        if child == 0 {
            return Err(Error::new(ErrorKind::Syntax, "children are counted from 1"));
        }
        self.constrain(grammar, terminal, Arity::AtLeast(child))
    }

    /// Adds the transition whose condition was just pushed.
    pub(super) fn add(
        &mut self,
        grammar: &Grammar,
        state: StateId,
        terminal: TerminalId,
    ) -> Result<()> {
        let condition = Span::new(self.first_test, self.tests.len());
        self.first_test = self.tests.len();
        self.initial.get_or_insert(Some(state));
        match self.conditions.entry((state, terminal)) {
            Entry::Vacant(entry) => {
                entry.insert(condition);
                self.transitions.push(Transition { state, terminal, condition });
                Ok(())
            }
            Entry::Occupied(first)
                if self.mode == Mode::Deterministic
                    && self.tests[first.get().range()] == self.tests[condition.range()] =>
            {
                Ok(())
            }
            Entry::Occupied(_) => {
                let terminal = shown(grammar.terminal_name(terminal));
                let cause = format!(
                    "has a rule for {terminal} already; an alternating automaton can join the two \
                     with `/\\` or `\\/`"
                );
                Err(fault(ErrorKind::DefinedTwice, self.states.name(state), cause))
            }
        }
    }

    /// Adds `state terminal -> targets`. A rule for [`TOP`] gives an arity and nothing else.
    pub(super) fn add_deterministic(
        &mut self,
        grammar: &Grammar,
        state: Option<StateId>,
        terminal: TerminalId,
        targets: &[Option<StateId>],
    ) -> Result<()> {
        let children = u32::try_from(targets.len()).unwrap_or(u32::MAX);
        self.constrain(grammar, terminal, Arity::Exactly(children))?;
        self.add_conjunction(grammar, state, terminal, (1..).zip(targets.iter().copied()))
    }

    /// Adds a transition that holds if each child is accepted from its state.
    pub(super) fn add_conjunction(
        &mut self,
        grammar: &Grammar,
        state: Option<StateId>,
        terminal: TerminalId,
        tests: impl IntoIterator<Item = (u32, Option<StateId>)>,
    ) -> Result<()> {
        self.initial.get_or_insert(state);
        let Some(state) = state else { return Ok(()) };
        for (index, (child, target)) in tests.into_iter().enumerate() {
            self.push(Test::Child(child, target))?;
            if index > 0 {
                self.push(Test::And)?;
            }
        }
        if self.tests.len() == self.first_test {
            self.push(Test::Constant(true))?;
        }
        self.add(grammar, state, terminal)
    }

    /// Adds `new` to what is known of a terminal's arity, or fails if the two conflict.
    pub(super) fn constrain(
        &mut self,
        grammar: &Grammar,
        terminal: TerminalId,
        new: Arity,
    ) -> Result<()> {
        use Arity::{AtLeast, Exactly};
        let old = self.arity(terminal);
        let clash = |cause| fault(ErrorKind::IllKinded, grammar.terminal_name(terminal), cause);
        let joined = match (old, new) {
            (AtLeast(a), AtLeast(b)) => AtLeast(a.max(b)),
            (Exactly(a), Exactly(b)) if a != b => {
                return Err(clash(format!("has arity {b} here, but arity {a} before")));
            }
            (Exactly(arity), AtLeast(child)) | (AtLeast(child), Exactly(arity)) => {
                if child > arity {
                    return Err(clash(format!("has arity {arity}, so it has no child {child}")));
                }
                Exactly(arity)
            }
            (Exactly(_), Exactly(_)) => old,
        };
        self.all_children += (joined.least() - old.least()) as usize;
        if self.all_children > limits::KIND_ARROWS as usize {
            return Err(limits::exceeded("the sum of the arities", limits::KIND_ARROWS));
        }
        if self.arities.len() <= terminal.index() {
            self.arities.resize(terminal.index() + 1, AtLeast(0));
        }
        self.arities[terminal.index()] = joined;
        Ok(())
    }

    pub(super) fn arity(&self, terminal: TerminalId) -> Arity {
        self.arities.get(terminal.index()).copied().unwrap_or(Arity::AtLeast(0))
    }

    pub(super) fn set_priority(&mut self, state: StateId, priority: u32) -> Result<()> {
        match self.priorities[state].replace(priority) {
            Some(old) if old != priority => {
                let cause = format!("has priority {old} already");
                Err(fault(ErrorKind::DefinedTwice, self.states.name(state), cause))
            }
            _ => Ok(()),
        }
    }

    /// The priority of each state, in order. A trivial automaton has none.
    pub(super) fn priorities(&self) -> impl Iterator<Item = Option<u32>> {
        self.priorities.iter().copied()
    }

    pub(super) fn condition(&self, transition: &Transition) -> &[Test] {
        &self.tests[transition.condition.range()]
    }

    /// The condition for a state and a terminal. It is `false` if they have no transition.
    pub(super) fn find_condition(&self, state: StateId, terminal: TerminalId) -> &[Test] {
        let found = self.conditions.get(&(state, terminal));
        found.map_or(&[Test::Constant(false)], |condition| &self.tests[condition.range()])
    }

    pub(super) fn size(&self) -> usize {
        self.tests.len() + self.all_children
    }

    /// Fails unless there is an initial state, and every state that needs a priority has one.
    pub(super) fn require_complete(&self, locate: Locate<'_>) -> Result<()> {
        if self.initial.is_none() {
            let message = "the automaton has no rule, so it has no initial state";
            return Err(Error::new(ErrorKind::Incomplete, message));
        }
        // A state with no transition ends every run, so its priority cannot matter.
        let mut sources = self.transitions.iter().map(|transition| transition.state);
        match sources.find(|&state| self.priorities[state].is_none()) {
            Some(state) if self.mode == Mode::Parity => {
                let error = fault(ErrorKind::Undefined, self.states.name(state), "has no priority");
                Err(locate(error, self.places[state]))
            }
            _ => Ok(()),
        }
    }
}

impl Arity {
    pub(super) fn least(self) -> u32 {
        let (Self::AtLeast(children) | Self::Exactly(children)) = self;
        children
    }
}
