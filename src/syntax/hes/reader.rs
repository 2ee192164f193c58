//! Reads the sections of a text straight into the model, in one pass.

use std::ops::Range;

use super::formulas::Frame;
use super::lexer::{Lexer, Token};
use super::scope::Scope;
use super::slips;
use crate::control::Budget;
use crate::error::{Error, ErrorKind, Result};
use crate::model::{KindId, Model};
use crate::syntax::meter::Meter;
use crate::syntax::{FORMATS, OrderLimit, Source};

pub(super) struct Reader<'a> {
    pub(super) lexer: Lexer<'a>,
    pub(super) model: &'a mut Model,
    pub(super) scope: Scope,
    pub(super) frames: Vec<Frame>,
    pub(super) meter: Meter<'a>,
    /// The unifications so far that could make a kind contain itself.
    unifications: usize,
    /// After this many, the next is reported as the one that does.
    allowed_unifications: usize,
}

enum Failure {
    Error(Error),
    /// One of the first so many unifications made a kind contain itself.
    CyclicKind(usize),
}

/// Adds the text to `model`, or changes nothing.
///
/// Looking for a cyclic kind at each unification takes quadratic time, so we look once, at the
/// end. A cycle never goes away again, so bisection then finds the unification that made it.
pub(crate) fn load(source: &Source<'_>, model: &mut Model, budget: &Budget<'_>) -> Result<()> {
    let mut cyclic = match attempt(source, model, budget, usize::MAX) {
        Ok(()) => return Ok(()),
        Err(Failure::Error(error)) => return Err(error),
        Err(Failure::CyclicKind(unifications)) => unifications,
    };
    let mut acyclic = 0;
    loop {
        let allowed = usize::midpoint(acyclic, cyclic);
        match attempt(source, model, budget, allowed) {
            Err(Failure::CyclicKind(_)) if allowed > acyclic => cyclic = allowed,
            Err(Failure::Error(error)) if allowed == acyclic || error.is_stop() => {
                return Err(error);
            }
            Err(Failure::Error(_)) => acyclic = allowed,
            _ => unreachable!("an attempt repeats the first, up to where it is told to fail"),
        }
    }
}

fn attempt(
    source: &Source<'_>,
    model: &mut Model,
    budget: &Budget<'_>,
    allowed_unifications: usize,
) -> Result<(), Failure> {
    let lexer = Lexer::new(source).map_err(Failure::Error)?;
    model.transaction(|model| {
        model.formula.defer_cycle_checks();
        let mut reader = Reader {
            lexer,
            model,
            scope: Scope::default(),
            frames: Vec::new(),
            meter: Meter::new(budget),
            unifications: 0,
            allowed_unifications,
        };
        let result = reader.sections();
        let may_hide_cycle = match &result {
            Ok(()) => true,
            Err(error) => error.kind() == ErrorKind::IllKinded,
        };
        if may_hide_cycle && reader.unifications > 0 && reader.model.formula.has_cyclic_kind() {
            return Err(Failure::CyclicKind(reader.unifications));
        }
        result.and_then(|()| reader.require_low_orders(budget)).map_err(Failure::Error)
    })
}

impl Reader<'_> {
    fn sections(&mut self) -> Result<()> {
        let (mut has_equations, mut has_system) = (false, false);
        while self.lexer.token != Token::End {
            let header = self.lexer;
            let is_equations = header.is_word("%HES");
            if !is_equations && !header.is_word("%LTS") {
                return Err(header.expected(if has_equations || has_system {
                    "the section header `%HES` or `%LTS`"
                } else {
                    FORMATS
                }));
            }
            let seen = if is_equations { &mut has_equations } else { &mut has_system };
            if std::mem::replace(seen, true) {
                let message = format!("a second `{}` section", header.spelling());
                return Err(header.source.error(ErrorKind::Syntax, header.range(), message));
            }
            self.lexer.advance()?;
            if is_equations {
                let first = self.lexer;
                self.equations().map_err(|error| slips::deeper_cause(error, first, &self.meter))?;
            } else {
                self.system()?;
            }
        }
        self.settle(0)
    }

    fn require_low_orders(&self, budget: &Budget<'_>) -> Result<()> {
        let formula = &self.model.formula;
        let mut limit = OrderLimit::new(formula, budget);
        self.scope.declared.iter().try_for_each(|(variable, range)| {
            let checked = limit.require(*variable, formula.name(*variable));
            checked.map_err(|error| self.locate(error, range.clone()))
        })
    }

    /// Every loop over tokens calls this.
    #[inline]
    pub(super) fn poll(&mut self) -> Result<()> {
        self.poll_holding(0)
    }

    /// As [`poll`](Self::poll), for a loop with `held` bytes of its own.
    #[inline]
    pub(super) fn poll_holding(&mut self, held: usize) -> Result<()> {
        if self.meter.is_due(self.lexer.start) { self.settle(held) } else { Ok(()) }
    }

    fn settle(&mut self, held: usize) -> Result<()> {
        let own = held + self.scope.bytes() + size_of_val(self.frames.as_slice());
        Ok(self.meter.settle(self.lexer.start, self.model.bytes() + own)?)
    }

    /// Announces a unification. `kinds` gives the function's and the argument's, or the name's and
    /// the body's, and `roles` says which.
    #[inline]
    pub(super) fn unifying(
        &mut self,
        roles: [&str; 2],
        kinds: impl FnOnce(&Model) -> [KindId; 2],
    ) -> Result<()> {
        if self.unifications < self.allowed_unifications {
            self.unifications += 1;
            return Ok(());
        }
        let [a, b] = kinds(self.model).map(|kind| self.model.formula.kinds().describe(kind));
        let [one, other] = roles;
        let message = format!(
            "{one} has kind `{a}` and {other} has kind `{b}`, so a kind would have to contain itself"
        );
        Err(Error::new(ErrorKind::IllKinded, message))
    }

    #[cold]
    pub(super) fn locate(&self, error: Error, range: Range<usize>) -> Error {
        self.lexer.source.locate(error, range)
    }

    /// Points `error` at the current token.
    #[cold]
    pub(super) fn here(&self, error: Error) -> Error {
        self.locate(error, self.lexer.range())
    }
}
