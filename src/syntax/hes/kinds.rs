//! Kinds as the user writes them: `o`, arrows to the right, and parentheses.

use smallvec::SmallVec;

use super::lexer::Token;
use super::reader::Reader;
use crate::control::error::Result;
use crate::model::{AnnotationId, Model, VariableId};

impl Reader<'_> {
    /// Reads `: kind`, if it is there, and gives that kind to `variable`.
    #[inline]
    pub(super) fn annotation(&mut self, variable: VariableId) -> Result<()> {
        if !self.lexer.eat(Token::Colon)? {
            return Ok(());
        }
        let start = self.lexer.start;
        let annotated = self.kind().and_then(|kind| {
            let Model { formula, annotations, .. } = self.model;
            formula.annotate(variable, annotations, kind)
        });
        annotated.map_err(|error| self.locate(error, start..self.lexer.previous_end))
    }

    fn kind(&mut self) -> Result<AnnotationId> {
        // The arguments that wait for their result, and `None` for each open parenthesis.
        let mut waiting: SmallVec<[Option<AnnotationId>; 16]> = SmallVec::new();
        loop {
            self.poll_holding(size_of_val(waiting.as_slice()))?;
            if self.lexer.eat(Token::OpenParen)? {
                waiting.push(None);
                continue;
            }
            if self.lexer.spelling() != "o" {
                return Err(self.lexer.expected("a kind, such as `o` or `o -> o`"));
            }
            self.lexer.advance()?;
            let mut kind = AnnotationId::PROP;
            while self.lexer.token != Token::Arrow {
                self.meter.step()?;
                match waiting.pop() {
                    Some(Some(argument)) => kind = self.model.annotations.arrow(argument, kind)?,
                    Some(None) => self.lexer.expect(Token::CloseParen, "`->` or `)`")?,
                    None => return Ok(kind),
                }
            }
            self.lexer.advance()?;
            waiting.push(Some(kind));
        }
    }
}
