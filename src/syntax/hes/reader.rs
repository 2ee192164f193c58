//! Reads the sections of a text straight into the model, in one pass.

use std::ops::Range;

use super::data;
use super::hflmc::looks_like_hflmc;
use super::lexer::{Dialect, Lexer, Token};
use super::operators::Waiting;
use super::scope::Scope;
use super::slips;
use crate::control::error::{Error, ErrorKind, Result};
use crate::control::{Budget, Bytes};
use crate::data::syntax::{ModelText, Scope as DataScope};
use crate::expand::require_fit;
use crate::model::Model;
use crate::syntax::meter::Meter;
use crate::syntax::negations::Negations;
use crate::syntax::{FORMATS, OrderLimit, parameters};
use crate::text::{Source, begins_with_header};

pub(super) struct Reader<'a> {
    pub(super) lexer: Lexer<'a>,
    pub(super) model: &'a mut Model,
    pub(super) scope: Scope,
    pub(super) data_scope: DataScope,
    pub(super) waiting: Vec<Waiting>,
    /// The actions that the text declares internal. The model gets them once nothing can fail.
    pub(super) internal: Vec<String>,
    pub(super) meter: Meter<'a>,
    pub(super) negations: Negations,
    pub(super) unifications: Unifications,
}

/// Counts the unifications that could make a kind contain itself.
pub(super) struct Unifications {
    made: usize,
    /// After this many, the next is reported as the one that does.
    allowed: usize,
}

impl Unifications {
    #[inline]
    pub(super) fn count(&mut self, cause: impl FnOnce() -> String) -> Result<()> {
        if self.made < self.allowed {
            self.made += 1;
            return Ok(());
        }
        let message = format!("{}, so a kind would have to contain itself", cause());
        Err(Error::new(ErrorKind::IllKinded, message))
    }
}

enum Failure {
    Error(Error),
    /// One of the first so many unifications made a kind contain itself.
    CyclicKind(usize),
}

/// Whether the text, whose first token is at `start`, begins with a section header.
pub(crate) fn begins_at(source: &Source<'_>, start: usize) -> bool {
    begins_with_header(&source.text()[start..])
}

/// Whether the text has equations, and whether it has a system.
pub(crate) fn sections(source: &Source<'_>) -> Result<(bool, bool)> {
    let (mut lexer, mut has_equations, mut has_system) = (Lexer::new(source)?, false, false);
    // A system can be huge, and one without another `%` need not be read to its end.
    while !(has_equations && has_system) && lexer.token != Token::End {
        if lexer.token == Token::Section {
            has_equations |= lexer.is_word("%HES");
            has_system |= lexer.is_word("%LTS");
            if !source.text()[lexer.start + 1..].contains('%') {
                break;
            }
        }
        lexer.advance()?;
    }
    Ok((has_equations, has_system))
}

/// Adds the text to `model`, or changes nothing.
///
/// No text is correct in both dialects, since only hflmc2's ends an equation with a full stop.
pub(crate) fn load(source: &Source<'_>, model: &mut Model, budget: &Budget<'_>) -> Result<()> {
    let first = Lexer::new(source)?;
    if first.is_word("%DATA") && sections(source)? == (false, false) {
        let text = ModelText { text: source.text().into(), start: first.end, is_hes: true };
        return parameters::add_model(text, model, budget);
    }
    match load_as(Dialect::HomuSat, source, model, budget) {
        Err(error) if !error.is_stop() && looks_like_hflmc(source, budget)? => {
            load_as(Dialect::Hflmc, source, model, budget)
        }
        result => result,
    }
}

/// Looking for a cyclic kind at each unification takes quadratic time, so we look once, at the
/// end. A cycle never goes away again, so bisection then finds the unification that made it.
fn load_as(
    dialect: Dialect,
    source: &Source<'_>,
    model: &mut Model,
    budget: &Budget<'_>,
) -> Result<()> {
    let mut cyclic = match attempt(dialect, source, model, budget, usize::MAX) {
        Ok(()) => return Ok(()),
        Err(Failure::Error(error)) => return Err(error),
        Err(Failure::CyclicKind(unifications)) => unifications,
    };
    let mut acyclic = 0;
    loop {
        let allowed = usize::midpoint(acyclic, cyclic);
        match attempt(dialect, source, model, budget, allowed) {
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
    dialect: Dialect,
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
            data_scope: DataScope::default(),
            waiting: Vec::new(),
            internal: Vec::new(),
            meter: Meter::new(budget),
            negations: Negations::default(),
            unifications: Unifications { made: 0, allowed: allowed_unifications },
        };
        let result = reader.sections(dialect);
        let may_hide_cycle = match &result {
            Ok(()) => true,
            Err(error) => error.kind() == ErrorKind::IllKinded,
        };
        if may_hide_cycle && reader.unifications.made > 0 && reader.model.formula.has_cyclic_kind()
        {
            return Err(Failure::CyclicKind(reader.unifications.made));
        }
        result
            .and_then(|()| reader.require_low_orders(budget))
            .and_then(|()| reader.negations.check(&reader.model.formula, source, budget))
            .map(|()| reader.model.lts.internal.append(&mut reader.internal))
            .map_err(Failure::Error)
    })
}

impl Reader<'_> {
    fn sections(&mut self, dialect: Dialect) -> Result<()> {
        let (mut has_equations, mut has_system, mut has_data) = (false, false, false);
        while self.lexer.token != Token::End {
            let header = self.lexer;
            if header.is_word("%DATA") && dialect == Dialect::HomuSat {
                data::section(&mut self.lexer, &mut self.model.formula.derived.data)?;
                has_data = true;
                continue;
            }
            if dialect == Dialect::Hflmc && has_equations && header.is_word("%ENV") {
                self.skip_environment()?;
                continue;
            }
            let is_equations = header.is_word("%HES");
            if !is_equations && !header.is_word("%LTS") {
                return Err(header.expected(if has_equations || has_system || has_data {
                    "the section header `%HES`, `%LTS` or `%DATA`"
                } else {
                    FORMATS
                }));
            }
            let seen = if is_equations { &mut has_equations } else { &mut has_system };
            if std::mem::replace(seen, true) {
                let message = format!("a second `{}` section", header.spelling());
                return Err(header.error(ErrorKind::Syntax, message));
            }
            self.lexer.lexicon = if is_equations { dialect } else { Dialect::HomuSat };
            self.lexer.advance()?;
            if is_equations {
                let (first, before) = (self.lexer, data::Before::of(&self.model.formula));
                self.equations().map_err(|error| slips::deeper_cause(error, first, &self.meter))?;
                has_data |= before.finish(
                    (first, self.lexer),
                    &mut self.model.formula,
                    &self.data_scope,
                )?;
            } else {
                self.system()?;
            }
        }
        if has_data {
            require_fit(&self.model.formula, &self.model.data_models, self.meter.budget())?;
        }
        self.model.lts.is_given |= dialect == Dialect::Hflmc;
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
        let own = (Bytes(held), &self.scope, &self.waiting);
        Ok(self.meter.settle(self.lexer.start, &(&*self.model, own))?)
    }

    #[cold]
    pub(super) fn locate(&self, error: Error, range: Range<usize>) -> Error {
        self.lexer.source.locate(error, range)
    }
}
