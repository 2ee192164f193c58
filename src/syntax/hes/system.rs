//! The `%LTS` section: optional headings, then `source action -> target` separated by `.`.

use super::lexer::{Lexer, Token};
use super::reader::Reader;
use crate::error::Result;
use crate::ids::Id;
use crate::model::{ActionId, NameTable, StateId, Transition};

impl Reader<'_> {
    pub(super) fn system(&mut self) -> Result<()> {
        if self.heading(&["states"])? {
            loop {
                self.poll()?;
                self.state()?;
                if !self.lexer.eat(Token::Comma)? {
                    break;
                }
            }
            self.lexer.eat(Token::Dot)?;
        }
        if self.heading(&["initial", "state"])? {
            self.model.lts.declared_initial = Some(self.state()?);
            self.lexer.eat(Token::Dot)?;
        }
        self.heading(&["transitions"])?;
        while !self.lexer.at_section_end() {
            self.poll()?;
            if !self.lexer.eat(Token::Dot)? {
                self.transition()?;
            }
        }
        Ok(())
    }

    /// Steps over these words and a colon, if all are there. Without the colon they are names.
    fn heading(&mut self, words: &[&str]) -> Result<bool> {
        let mut ahead = self.lexer;
        for word in words {
            if !ahead.is_word(word) {
                return Ok(false);
            }
            ahead.advance()?;
        }
        let found = ahead.eat(Token::Colon)?;
        if found {
            self.lexer = ahead;
        }
        Ok(found)
    }

    fn transition(&mut self) -> Result<()> {
        let source = self.state()?;
        if self.lexer.token == Token::Colon {
            return Err(self.lexer.expected(HEADINGS));
        }
        let action = self.action()?;
        if !self.lexer.eat(Token::Arrow)? {
            let first_word = self.model.lts.states.name(source);
            let is_heading =
                self.lexer.token == Token::Colon || matches!(first_word, "initial" | "transitions");
            return Err(self.lexer.expected(if is_heading { HEADINGS } else { ARROW }));
        }
        let target = self.state()?;
        if self.lexer.token.is_label() {
            return Err(self.lexer.missing("missing `.` between two transitions"));
        }
        if !self.lexer.at_section_end() {
            self.lexer.expect(Token::Dot, "`.` at the end of a transition")?;
        }
        let added = self.model.lts.add_transition(Transition { source, action, target });
        added.map_err(|error| self.here(error))
    }

    #[inline]
    fn state(&mut self) -> Result<StateId> {
        label(&mut self.lexer, &mut self.model.lts.states, "a state")
    }

    #[inline]
    pub(super) fn action(&mut self) -> Result<ActionId> {
        label(&mut self.lexer, &mut self.model.lts.actions, "an action")
    }
}

const ARROW: &str = "`->`, as in `source action -> target`";
const HEADINGS: &str = "a transition (the headings are `states:`, `initial state:` and \
                        `transitions:`, in this order)";

#[inline]
fn label<I: Id>(lexer: &mut Lexer<'_>, names: &mut NameTable<I>, what: &str) -> Result<I> {
    if !lexer.token.is_label() {
        return Err(lexer.expected(what));
    }
    let id = names.intern(&lexer.name()).map_err(|e| lexer.source.locate(e, lexer.range()))?;
    lexer.advance()?;
    Ok(id)
}
