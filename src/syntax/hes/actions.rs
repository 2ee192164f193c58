//! The inside of a modality: names, lists, patterns, and regular formulas over those.

use super::data::{Before, with_data};
use super::lexer::{Lexer, Token};
use super::{patterns, slips};
use crate::control::Budget;
use crate::control::error::{Error, Result};
use crate::data::syntax::{Reader, Scope};
use crate::model::{ActionFormula, ActionId, DerivedParts, Label, Model, Quantifier, RegularId};
use crate::syntax::meter::Meter;
use crate::syntax::modality::{self, Quantified, Sign, Tokens};
use crate::syntax::parameters;
use crate::text::Source;
use crate::text::brackets::outer_bytes;

/// The actions of a modality.
#[derive(Clone, Copy)]
pub(super) enum Paths {
    /// One step, with an action of exactly these names.
    Plain(Label),
    Regular(RegularId),
}

pub(super) struct ActionReader<'r, 'a> {
    pub(super) lexer: &'r mut Lexer<'a>,
    pub(super) model: &'r mut Model,
    pub(super) meter: &'r mut Meter<'a>,
    pub(super) scope: &'r mut Scope,
}

/// Adds a regular formula that is all of the text to `model`, or changes nothing.
pub(crate) fn load_regular(
    source: &Source<'_>,
    model: &mut Model,
    budget: &Budget<'_>,
) -> Result<RegularId> {
    let (lexer, meter) = (&mut Lexer::new(source)?, &mut Meter::new(budget));
    model.transaction(|model| {
        let (first, before, scope) = (*lexer, Before::of(&model.formula), &mut Scope::default());
        let paths =
            ActionReader { lexer, model, meter, scope }.up_to(Token::End, "the end of the text")?;
        before.finish((first, *lexer), &mut model.formula, scope)?;
        match paths {
            Paths::Plain(label) => model.formula.derived.add_step(ActionFormula::Exact(label)),
            Paths::Regular(regular) => Ok(regular),
        }
    })
}

impl ActionReader<'_, '_> {
    /// Reads up to the token `close`, and past it.
    #[inline]
    pub(super) fn up_to(&mut self, close: Token, spelled: &str) -> Result<Paths> {
        let first = *self.lexer;
        if first.token.is_label() {
            self.lexer.advance()?;
            if self.lexer.eat(close)? {
                let action = self.model.lts.action(&first.name());
                let locate = |error| first.here(error);
                return Ok(Paths::Plain(Label::One(action.map_err(locate)?)));
            }
            *self.lexer = first;
        }
        let paths = self.compound(close)?;
        self.lexer.expect(close, spelled)?;
        Ok(paths)
    }

    fn compound(&mut self, close: Token) -> Result<Paths> {
        if self.lexer.token == close {
            return Err(self.lexer.expected("an action, or `*` for any action"));
        }
        let mut ahead = *self.lexer;
        let is_negated = ahead.eat(Token::Bang)?;
        if ahead.eat(Token::Star)? {
            if ahead.token != close {
                return Err(self
                    .lexer
                    .here(slips::syntax("in a regular formula, any action is `\\true`")));
            }
            *self.lexer = ahead;
            return self.set(Vec::new(), !is_negated).map(Paths::Plain);
        }
        if self.lexer.is_hflmc() {
            // `x < y /\ z > w` is arithmetic there, and must not pass for a modality.
            return Err(self.lexer.expected("one action"));
        }
        let regular = modality::regular(self)?;
        Ok(self
            .model
            .formula
            .derived
            .plain_step(regular)
            .map_or(Paths::Regular(regular), Paths::Plain))
    }

    /// Reads `a, b, c(_)`. With `is_negated`, it stands for all other actions.
    fn list(&mut self, is_negated: bool, room: usize) -> Result<ActionFormula> {
        let (mut names, mut alternatives) = (Vec::new(), Vec::new());
        loop {
            if !self.lexer.token.is_label() {
                return Err(self.lexer.expected("an action"));
            }
            match self.pattern(room)? {
                Some(pattern) => alternatives.push(pattern),
                None => {
                    let action = self.model.lts.action(&self.lexer.name());
                    names.push(action.map_err(|error| self.lexer.here(error))?);
                    self.advance()?;
                }
            }
            if !self.lexer.eat(Token::Comma)? {
                break;
            }
        }
        match names[..] {
            [] => {}
            [only] if !is_negated => alternatives.push(ActionFormula::Exact(Label::One(only))),
            _ if alternatives.is_empty() => {
                return self.set(names, is_negated).map(ActionFormula::Exact);
            }
            _ => alternatives.push(ActionFormula::Exact(self.set(names, false)?)),
        }
        let any = modality::junction(Quantifier::Exists, alternatives);
        Ok(if is_negated { ActionFormula::Not(Box::new(any)) } else { any })
    }

    fn set(&mut self, listed: Vec<ActionId>, complemented: bool) -> Result<Label> {
        let set = self.model.formula.action_set(listed, complemented);
        set.map(Label::Set).map_err(|error| self.lexer.here(error))
    }

    /// Reads a label that has arguments, or a blank beside a `|`. A name alone is no pattern.
    fn pattern(&mut self, room: usize) -> Result<Option<ActionFormula>> {
        let (first, text) = (*self.lexer, self.lexer.source.text());
        if first.token == Token::Quoted {
            return Ok(None);
        }
        let mut after = first.peek()?;
        loop {
            self.meter.step()?;
            let is_word = matches!(after.token, Token::Name | Token::Number);
            let has_bar =
                text[..after.previous_end].ends_with('|') || after.spelling().starts_with('|');
            if after.token == Token::OpenParen {
                after.skip_to(arguments_end(&after)?)?;
            } else if is_word && has_bar {
                after.advance()?;
            } else {
                break;
            }
        }
        let range = first.start..after.previous_end;
        if range == first.range() {
            return Ok(None);
        }
        first.source.require_intact(range.clone())?;
        let data = (&mut self.model.formula.derived.data, &mut *self.scope);
        let actions = patterns::read(first.source, range.clone(), data, room, self.meter.budget());
        *self.lexer = after;
        Ok(Some(ActionFormula::Pattern(
            actions.map_err(|error| first.source.locate(error, range))?,
        )))
    }

    /// Has `read` take the data that follow this token.
    fn data<T>(&mut self, read: impl FnOnce(&mut Reader<'_, '_>) -> Result<T>) -> Result<T> {
        with_data(self.lexer, (&mut self.model.formula.derived.data, self.scope), read)
    }
}

/// The position after the `)` that closes the `(` on which `lexer` stands.
fn arguments_end(lexer: &Lexer<'_>) -> Result<usize> {
    match outer_bytes(lexer.rest()).nth(1) {
        Some((length, b')')) => Ok(lexer.start + length + 1),
        _ => Err(lexer.source.locate(slips::syntax("this `(` is never closed"), lexer.range())),
    }
}

fn sign_of(lexer: &Lexer<'_>) -> Result<Option<Sign>> {
    Ok(Some(match lexer.token {
        Token::OpenParen => Sign::Open,
        Token::CloseParen => Sign::Close,
        Token::CloseDiamond | Token::CloseBox | Token::End => Sign::End,
        Token::Star => Sign::Star,
        Token::Plus => Sign::Plus,
        Token::Dot => Sign::Dot,
        // Before a name, `!` belongs to the whole list.
        Token::Bang if lexer.peek()?.token.is_label() => return Ok(None),
        Token::Bang | Token::Not => Sign::Not,
        Token::And => Sign::And,
        Token::Or => Sign::Or,
        Token::Implies => Sign::Implies,
        _ => return Ok(None),
    }))
}

impl Tokens for ActionReader<'_, '_> {
    fn sign(&self) -> Option<Sign> {
        // A fault in the next token is reported when the reader comes to it.
        sign_of(self.lexer).unwrap_or(None)
    }

    fn next_sign(&self) -> Result<Option<Sign>> {
        let next = self.lexer.peek()?;
        if next.token == Token::Star && !next.touches_previous() {
            return Err(self
                .lexer
                .here(slips::syntax("in a regular formula, any action is `\\true`")));
        }
        sign_of(&next)
    }

    fn advance(&mut self) -> Result<()> {
        self.meter.poll(self.lexer.start, self.model)?;
        self.lexer.advance()
    }

    fn basic_action(&mut self, room: usize) -> Result<ActionFormula> {
        if let Token::Constant(admits_all) = self.lexer.token {
            let label = self.set(Vec::new(), admits_all)?;
            return self.advance().map(|()| ActionFormula::Exact(label));
        }
        if self.lexer.token == Token::OpenBrace {
            return self.data(|data| parameters::read_condition(data, "}")).map(ActionFormula::Val);
        }
        let is_negated = self.lexer.eat(Token::Bang)?;
        self.list(is_negated, room)
    }

    fn quantifier(&mut self) -> Result<Option<Quantified>> {
        let (Token::Quantifier(quantifier), start) = (self.lexer.token, self.lexer.start) else {
            return Ok(None);
        };
        Ok(Some(Quantified {
            quantifier,
            variables: self.data(parameters::read_quantified)?,
            start,
        }))
    }

    fn inherits(&self) -> bool {
        false
    }

    fn leave(&mut self, quantified: Quantified, _: bool) {
        self.scope.unbind(quantified.variables, &self.model.formula.derived.data);
    }

    fn parts(&mut self) -> &mut DerivedParts {
        &mut self.model.formula.derived
    }

    fn expected(&self, what: &str) -> Error {
        self.lexer.expected(what)
    }

    fn here(&self, error: Error) -> Error {
        self.lexer.here(error)
    }
}
