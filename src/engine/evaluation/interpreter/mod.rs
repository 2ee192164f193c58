//! Evaluates calls, each within the evaluation of the one that reads it.
//!
//! This file runs one call until it is clean. [`body`] has the rules for the connectives,
//! [`application`] those for functions, and [`closure`] finds the table of a partial application.
//! They call each other as the parts of a formula contain each other.

mod application;
mod body;
mod closure;

use std::rc::Rc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::agenda::Order;
use super::calls::{CallId, Work};
use super::given::Given;
use super::levels::Levels;
use super::modalities::Modalities;
use super::network::Network;
use super::probes::Probes;
use super::switches::{self, Switch};
use super::values::{Argument, Entry, Meaning, Value, Values};
use crate::control::Stop;
use crate::engine::state_set::StateSet;
use crate::lower::{EquationId, NodeId};

/// Why the evaluation of a node ended without a value.
#[derive(Clone, Copy)]
enum Abort {
    /// It needs arguments that its call does not know. Their positions are in `Interpreter::unknown`.
    Blocked,
    /// A closure needs arguments that the probe leaves out.
    Unprobed,
    /// The native stack is too deep. The calls on it are suspended, and resumed from the top.
    TooDeep,
    Stopped(Stop),
}

impl From<Stop> for Abort {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop)
    }
}

/// The context in which a node is evaluated.
#[derive(Clone, Copy)]
struct Cursor {
    call: CallId,
    /// The application in the call's body whose leaf is being inlined.
    inlined_at: Option<NodeId>,
    /// How many evaluations of nodes and calls enclose this one on the native stack.
    stack_depth: u32,
    /// How many modalities lie between the property and here.
    depth: u32,
}

/// What a closure has that its table lacks.
#[derive(Default)]
struct Surplus {
    entries: SmallVec<[Entry; 4]>,
    /// The positions of arguments that it wanted, but the table does not inspect.
    positions: SmallVec<[u32; 4]>,
}

pub(super) struct Interpreter<'a, S> {
    pub(super) given: Given<'a, S>,
    pub(super) values: Values<S>,
    pub(super) probes: Probes<S>,
    pub(super) network: Network<'a, S>,
    pub(super) levels: Levels<'a, S>,
    modalities: Modalities<'a, S>,
    switches: Rc<FxHashMap<NodeId, Switch<S>>>,
    /// A stack of the positions of the arguments that the running calls need but do not know.
    unknown: Vec<u32>,
    /// A stack of the arguments that the running applications have worked out.
    answers: Vec<Argument>,
    /// The surplus that each suspended closure had found, kept until it is resumed.
    surpluses: FxHashMap<CallId, Surplus>,
}

impl<'a, S: StateSet> Interpreter<'a, S> {
    pub(super) fn new(
        given: Given<'a, S>,
        order: Order,
        keeps_journal: bool,
    ) -> Result<Self, Stop> {
        Ok(Self {
            given,
            values: Values::new(given.no_states()),
            probes: Probes::new(),
            network: Network::new(given, order, keeps_journal),
            levels: Levels::new(given),
            modalities: Modalities::new(given),
            switches: Rc::new(switches::find(&given)?),
            unknown: Vec::new(),
            answers: Vec::new(),
            surpluses: FxHashMap::default(),
        })
    }

    /// Forgets all calls, and keeps the values and the probes.
    pub(super) fn start_over(&mut self) {
        self.network = Network::new(self.given, Order::DepthFirst, self.network.journal.is_some());
        self.levels = Levels::new(self.given);
        self.probes.forget_holders();
    }

    /// Evaluates a call that the agenda has handed out, with no other evaluation on the native stack.
    /// If the evaluations nest too deeply, they are suspended, and the agenda hands them out again.
    pub(super) fn run(&mut self, call: CallId) -> Result<(), Stop> {
        let earlier = self.network.agenda.suspended_count();
        let result = self.evaluate(call, 0);
        self.network.agenda.order_suspended(earlier);
        if let Err(Abort::Stopped(stop)) = result { Err(stop) } else { Ok(()) }
    }

    /// Asks a call at `states`, and brings it up to date unless that is under way or has to wait.
    #[inline]
    fn refresh(&mut self, call: CallId, states: &S, reader: Cursor) -> Result<(), Abort> {
        self.network.ask(call, states);
        if self.network.prepare_read(call, reader.depth) {
            self.evaluate(call, reader.stack_depth)?;
        }
        Ok(())
    }

    /// Evaluates an active call until it is clean. If that is cut short, the call is suspended.
    fn evaluate(&mut self, call: CallId, stack_depth: u32) -> Result<(), Abort> {
        let mut result = if stack_depth < self.given.tuning.most_stack_depth {
            Ok(())
        } else {
            Err(Abort::TooDeep)
        };
        while result.is_ok() && self.network.agenda.take_dirty(call) {
            let (depth, first_unknown) = (self.network.agenda.depth(call), self.unknown.len());
            let cursor = Cursor { call, inlined_at: None, stack_depth: stack_depth + 1, depth };
            result = match self.network.calls[call].work {
                _ if self.network.calls[call].split.is_some() => Ok(()),
                Work::Body(equation) => self.evaluate_body(cursor, equation),
                Work::Closure(closure) => self.evaluate_closure(cursor, closure),
            };
            if let Err(Abort::Blocked) = result {
                self.split(call, first_unknown);
                result = Ok(());
            }
            self.unknown.truncate(first_unknown);
        }
        match result {
            Ok(()) => self.network.agenda.end(call),
            Err(_) => self.network.agenda.suspend(call),
        }
        result
    }

    /// The call of an equation that knows no argument.
    #[inline]
    pub(super) fn body_root(&mut self, equation: EquationId) -> CallId {
        self.network.calls.body_root(equation).unwrap_or_else(|| {
            let arity = self.given.program.equations[equation].arity();
            let root = self.network.calls.add_body_root(equation, arity, self.given.budget);
            self.admit_root(root)
        })
    }

    /// Admits the root of a decision tree. If it can use only a few arguments, it is split on all of
    /// them at once, since finding out which it needs would mean evaluating it again after each split.
    fn admit_root(&mut self, root: CallId) -> CallId {
        self.network.admit(root);
        let wanted: SmallVec<[u32; 8]> = self.wanted_arguments(root).collect();
        if (1..=self.given.tuning.most_eager_arguments).contains(&wanted.len()) {
            self.network.split(root, self.values.positions.intern(&wanted, self.given.budget));
        }
        root
    }

    /// Splits a call on the arguments whose positions are in `unknown[first..]`.
    fn split(&mut self, call: CallId, first: usize) {
        let mut positions: SmallVec<[u32; 16]> = self.unknown.drain(first..).collect();
        // Each split means evaluating the body again, so after several the call takes all that it can use.
        if self.network.calls.shares_little(call, self.given.tuning.most_splits) {
            positions.extend(self.wanted_arguments(call));
        }
        positions.sort_unstable();
        positions.dedup();
        self.network.split(call, self.values.positions.intern(&positions, self.given.budget));
        if let level @ 1.. = self.network.level(call) {
            self.levels.abandon(call, level);
        }
    }

    /// The positions of the arguments that a call does not know and could ever need.
    fn wanted_arguments(&self, call: CallId) -> impl Iterator<Item = u32> {
        let (calls, Given { program, used, .. }) = (&self.network.calls, self.given);
        let head = match calls[call].work {
            Work::Body(equation) => Meaning::Named(equation),
            Work::Closure(closure) => calls[closure].head.meaning(),
        };
        let is_used = move |position: &u32| match head {
            Meaning::Named(equation) => {
                used[program.equations[equation].parameter(*position as usize)]
            }
            Meaning::Table(table) => {
                let inspected = self.values.positions.get(self.values.table(table).inspected);
                inspected.binary_search(position).is_ok()
            }
            Meaning::Set(_) => false,
        };
        let arguments = calls.arguments(call).iter().zip(0..);
        let unknown = arguments.filter(|&(&value, _)| value == Value::UNKNOWN);
        unknown.map(|(_, position)| position).filter(is_used)
    }
}
