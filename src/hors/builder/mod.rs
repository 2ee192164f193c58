//! Building a scheme and its automaton from values.

mod load;

use std::fmt;

use super::automaton::Mode;
use super::fault;
use super::grammar::{NameId, Role};
use crate::collections::ids::{IdVec, Span, define_id};
use crate::collections::names::NameTable;
use crate::control::error::{Error, ErrorKind, Result};
use crate::control::limits;
use crate::model::Stamp;

define_id! {
    PartId;
}

/// A term of a [`Scheme`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Term(pub(crate) u64);

/// The right side of an alternating transition of a [`Scheme`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Condition(pub(crate) u64);

/// A term or a condition. Spans lead into [`Scheme::listed`].
#[derive(Clone, Copy)]
enum Part {
    Name(NameId, Option<Role>),
    Tagged(PartId, i64),
    Numeral(u32),
    Apply(PartId, PartId),
    /// The number to inspect, and the branches.
    Case(Span),
    Function(Span, PartId),
    Constant(bool),
    Child(u32, NameId),
    And(PartId, PartId),
    Or(PartId, PartId),
}

#[derive(Clone, Copy)]
enum Statement {
    Rule { head: NameId, parameters: Span, body: PartId },
    Transition { state: NameId, terminal: NameId, targets: Span },
    Alternating { state: NameId, terminal: NameId, condition: PartId },
    Arity(NameId, u32),
    Priority(NameId, u32),
}

/// A recursion scheme and its automaton, for [`Context::load_scheme`](crate::Context::load_scheme).
///
/// A name is any text without `#`. [`terminal`](Self::terminal), [`parameter`](Self::parameter) and
/// [`non_terminal`](Self::non_terminal) say what it stands for. Once one of them is called, capitals mean
/// nothing in the heads and parameters of rules, or in transitions. [`name`](Self::name) reads a name as the
/// text formats do. Whether the names and kinds fit together is checked when the scheme is loaded.
///
/// A call that fails changes nothing. A term or condition may be used again, and is then copied.
///
/// ```
/// use hflcheck::{Context, hors::Scheme};
///
/// // S -> a S, and q a -> q.
/// let mut scheme = Scheme::new();
/// let (a, start) = (scheme.name("a")?, scheme.name("S")?);
/// let body = scheme.apply(a, &[start])?;
/// scheme.add_rule("S", &[], body)?;
/// scheme.add_transition("q", "a", &["q"])?;
///
/// let mut context = Context::new();
/// context.load_scheme(&scheme, &Default::default())?;
/// assert_eq!(context.states().len(), 1);
/// # Ok::<(), hflcheck::Error>(())
/// ```
pub struct Scheme {
    names: NameTable<NameId>,
    /// Each part, with its size once all the reused parts in it are copied.
    parts: IdVec<PartId, (Part, usize)>,
    /// Lists of names or of parts.
    listed: Vec<u32>,
    statements: Vec<Statement>,
    mode: Option<Mode>,
    /// Whether some name was given with its role.
    has_roles: bool,
    stamp: Stamp,
}

impl Scheme {
    /// A scheme with no rule and no transition.
    pub fn new() -> Self {
        Self {
            names: NameTable::default(),
            parts: IdVec::default(),
            listed: Vec::new(),
            statements: Vec::new(),
            mode: None,
            has_roles: false,
            stamp: Stamp::new(),
        }
    }

    /// A parameter where one is bound. Elsewhere a non-terminal if it is capitalised, and else a terminal.
    pub fn name(&mut self, name: &str) -> Result<Term> {
        self.occurrence(name, None)
    }

    /// A terminal, also where a parameter has this name. It cannot begin with `_`, or have a rule.
    pub fn terminal(&mut self, name: &str) -> Result<Term> {
        self.occurrence(name, Some(Role::Terminal))
    }

    /// A parameter. Loading fails unless a rule or a function around each use binds it.
    pub fn parameter(&mut self, name: &str) -> Result<Term> {
        self.occurrence(name, Some(Role::Parameter))
    }

    /// A non-terminal, also where a parameter has this name. Loading fails unless it has a rule.
    pub fn non_terminal(&mut self, name: &str) -> Result<Term> {
        self.occurrence(name, Some(Role::NonTerminal))
    }

    /// A new term that means `term`, and shows `tag` on the [routes](super::Counterexample::routes) that
    /// pass it. Tags change neither the translation nor the work of a check.
    pub fn tagged(&mut self, term: Term, tag: i64) -> Result<Term> {
        let term = self.term_id(term)?;
        self.term(Part::Tagged(term, tag), [term])
    }

    /// A number, for [`case`](Self::case) to inspect.
    pub fn numeral(&mut self, value: u32) -> Result<Term> {
        self.term(Part::Numeral(value), [])
    }

    /// `function`, applied to each of the `arguments` in turn.
    pub fn apply(&mut self, function: Term, arguments: &[Term]) -> Result<Term> {
        let first = self.term_id(function)?;
        let applied = self
            .term_ids(arguments)?
            .into_iter()
            .try_fold(first, |left, right| self.part(Part::Apply(left, right), [left, right]))?;
        Ok(Term(self.stamp.seal(applied.0)))
    }

    /// `_case n number branches…`: the branch that `number` evaluates to, counted from 0.
    pub fn case(&mut self, number: Term, branches: &[Term]) -> Result<Term> {
        if branches.is_empty() {
            return Err(Error::new(ErrorKind::InvalidArgument, "a `_case` needs a branch"));
        }
        let operands = self.term_ids(&[&[number], branches].concat())?;
        let listed = self.list(operands.iter().map(|operand| operand.0).collect())?;
        self.term(Part::Case(listed), operands)
    }

    /// `_fun parameters… -> body`.
    pub fn function(&mut self, parameters: &[&str], body: Term) -> Result<Term> {
        let (body, parameters) = (self.term_id(body)?, self.list_names(parameters)?);
        self.term(Part::Function(parameters, body), [body])
    }

    /// Adds the rule `head parameters… -> body`. The first rule is that of the start symbol.
    pub fn add_rule(&mut self, head: &str, parameters: &[&str], body: Term) -> Result<()> {
        let (head, body) = (self.intern(head)?, self.term_id(body)?);
        let parameters = self.list_names(parameters)?;
        self.add(Statement::Rule { head, parameters, body }, None)
    }

    /// Adds `state terminal -> targets…` to a deterministic trivial automaton, in which the state
    /// `top` accepts every tree. The state of the first transition is initial.
    pub fn add_transition(&mut self, state: &str, terminal: &str, targets: &[&str]) -> Result<()> {
        let (state, terminal) = (self.intern(state)?, self.intern(terminal)?);
        let targets = self.list_names(targets)?;
        self.add(Statement::Transition { state, terminal, targets }, Some(Mode::Deterministic))
    }

    /// The condition `true` or `false`.
    pub fn constant(&mut self, value: bool) -> Result<Condition> {
        self.condition(Part::Constant(value), [])
    }

    /// The condition `(child, state)`: this child, counted from 1, is accepted from `state`.
    pub fn child(&mut self, child: u32, state: &str) -> Result<Condition> {
        if child == 0 {
            return Err(Error::new(ErrorKind::InvalidArgument, "children are counted from 1"));
        }
        let state = self.intern(state)?;
        self.condition(Part::Child(child, state), [])
    }

    /// The condition `left /\ right`.
    pub fn and(&mut self, left: Condition, right: Condition) -> Result<Condition> {
        let (left, right) = (self.condition_id(left)?, self.condition_id(right)?);
        self.condition(Part::And(left, right), [left, right])
    }

    /// The condition `left \/ right`.
    pub fn or(&mut self, left: Condition, right: Condition) -> Result<Condition> {
        let (left, right) = (self.condition_id(left)?, self.condition_id(right)?);
        self.condition(Part::Or(left, right), [left, right])
    }

    /// Adds `state terminal -> condition` to an alternating automaton. The state of the first
    /// transition is initial.
    pub fn add_alternating_transition(
        &mut self,
        state: &str,
        terminal: &str,
        condition: Condition,
    ) -> Result<()> {
        let (state, terminal) = (self.intern(state)?, self.intern(terminal)?);
        let condition = self.condition_id(condition)?;
        self.add(Statement::Alternating { state, terminal, condition }, Some(Mode::Alternating))
    }

    /// Declares how many children a terminal has. Otherwise that is inferred.
    pub fn set_arity(&mut self, terminal: &str, arity: u32) -> Result<()> {
        let terminal = self.intern(terminal)?;
        self.add(Statement::Arity(terminal, arity), None)
    }

    /// Makes an alternating automaton a parity automaton, in which every state with a transition
    /// needs a priority. A branch is accepted if the highest that recurs for ever is even.
    pub fn set_priority(&mut self, state: &str, priority: u32) -> Result<()> {
        let state = self.intern(state)?;
        self.add(Statement::Priority(state, priority), Some(Mode::Parity))
    }

    fn add(&mut self, statement: Statement, mode: Option<Mode>) -> Result<()> {
        limits::room_for("rules", self.statements.len())?;
        let mixes = |(old, new)| (old == Mode::Deterministic) != (new == Mode::Deterministic);
        if self.mode.zip(mode).is_some_and(mixes) {
            let message =
                "deterministic transitions do not mix with alternating ones or priorities";
            return Err(Error::new(ErrorKind::InvalidArgument, message));
        }
        self.mode = self.mode.max(mode);
        self.statements.push(statement);
        Ok(())
    }

    fn occurrence(&mut self, name: &str, role: Option<Role>) -> Result<Term> {
        let name = self.intern(name)?;
        let term = self.term(Part::Name(name, role), [])?;
        self.has_roles |= role.is_some();
        Ok(term)
    }

    fn part(&mut self, part: Part, inner: impl IntoIterator<Item = PartId>) -> Result<PartId> {
        limits::room_for("terms", self.parts.len())?;
        let own = 1 + if let Part::Function(parameters, _) = part { parameters.len() } else { 0 };
        let size = inner.into_iter().fold(own, |size, id| size.saturating_add(self.parts[id].1));
        Ok(self.parts.push((part, size)))
    }

    fn term(&mut self, part: Part, inner: impl IntoIterator<Item = PartId>) -> Result<Term> {
        self.part(part, inner).map(|id| Term(self.stamp.seal(id.0)))
    }

    fn condition<const N: usize>(&mut self, part: Part, inner: [PartId; N]) -> Result<Condition> {
        self.part(part, inner).map(|id| Condition(self.stamp.seal(id.0)))
    }

    fn term_id(&self, term: Term) -> Result<PartId> {
        self.open(term.0, false)
    }

    fn term_ids(&self, terms: &[Term]) -> Result<Vec<PartId>> {
        terms.iter().map(|&term| self.term_id(term)).collect()
    }

    fn condition_id(&self, condition: Condition) -> Result<PartId> {
        self.open(condition.0, true)
    }

    fn open(&self, handle: u64, is_condition: bool) -> Result<PartId> {
        let what = if is_condition { "condition" } else { "term" };
        let id = self.stamp.open(handle, self.parts.len(), what).ok().map(PartId);
        let fits = |&id: &PartId| {
            let part = self.parts[id].0;
            is_condition
                == matches!(
                    part,
                    Part::Constant(_) | Part::Child(..) | Part::And(..) | Part::Or(..)
                )
        };
        id.filter(fits).ok_or_else(|| {
            Error::new(ErrorKind::ForeignHandle, format!("this {what} is not from this scheme"))
        })
    }

    /// Refuses a name with `#`, which is reserved for the names that the translation makes.
    fn intern(&mut self, name: &str) -> Result<NameId> {
        if name.is_empty() || name.contains('#') {
            let cause = "cannot be a name in a scheme, which must be some text without `#`";
            return Err(fault(ErrorKind::InvalidArgument, name, cause));
        }
        self.names.intern(name)
    }

    fn list_names(&mut self, names: &[&str]) -> Result<Span> {
        let ids = names.iter().map(|name| self.intern(name).map(|id| id.0));
        let ids = ids.collect::<Result<_>>()?;
        self.list(ids)
    }

    fn list(&mut self, ids: Vec<u32>) -> Result<Span> {
        limits::room_for("parameters and branches", self.listed.len() + ids.len())?;
        Ok(Span::append(&mut self.listed, ids))
    }
}

impl Default for Scheme {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Scheme {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Scheme").field("statements", &self.statements.len()).finish_non_exhaustive()
    }
}
