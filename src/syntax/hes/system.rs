//! The `%LTS` section: optional headings, then `source action -> target` separated by `.`.

use std::borrow::Cow;
use std::ops::Range;

use super::lexer::{Lexer, Token};
use super::reader::Reader;
use crate::collections::names::Slot;
use crate::collections::prefetch::AHEAD;
use crate::control::error::Result;
use crate::model::{ActionId, StateId, Transition};

/// A cautious guess. The room that it makes for numbered states is a quarter of the text's size, or of
/// the memory limit if that is less.
const MOST_BYTES_PER_STATE: usize = 256;

/// The name of a state or an action, and where it stands.
struct Mention<'a> {
    name: Cow<'a, str>,
    range: Range<usize>,
}

/// A transition whose states have not been looked up. In a large system a lookup misses the cache,
/// so it is only begun, and finished after more has been read.
struct Queued<'a> {
    ends: [Mention<'a>; 2],
    slots: [Slot; 2],
    action: ActionId,
}

impl<'a> Reader<'a> {
    pub(super) fn system(&mut self) -> Result<()> {
        self.model.lts.is_given = true;
        let unread = self.lexer.source.text().len() - self.lexer.start;
        let expected = unread.min(self.meter.memory_limit()) / MOST_BYTES_PER_STATE;
        self.model.lts.edit()?.states.expect(expected);
        if self.heading(&["internal"])? {
            loop {
                self.poll()?;
                self.internal.push(mention(&mut self.lexer, "an action")?.name.into_owned());
                if !self.lexer.eat(Token::Comma)? {
                    break;
                }
            }
            self.lexer.eat(Token::Dot)?;
        }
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
        let mut queued = Vec::new();
        while !self.lexer.at_section_end() {
            self.poll()?;
            if !self.lexer.eat(Token::Dot)? {
                queued.push(self.transition()?);
            }
            if queued.len() == 2 * AHEAD {
                self.add_transitions(&mut queued)?;
            }
        }
        self.add_transitions(&mut queued)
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

    #[inline]
    fn transition(&mut self) -> Result<Queued<'a>> {
        let source = mention(&mut self.lexer, "a state")?;
        if self.lexer.token == Token::Colon {
            return Err(self.lexer.expected(HEADINGS));
        }
        let action = self.action()?;
        if !self.lexer.eat(Token::Arrow)? {
            let is_heading = self.lexer.token == Token::Colon
                || matches!(&*source.name, "initial" | "transitions");
            return Err(self.lexer.expected(if is_heading { HEADINGS } else { ARROW }));
        }
        let target = mention(&mut self.lexer, "a state")?;
        if self.lexer.token.is_label() {
            return Err(self.lexer.missing("missing `.` between two transitions"));
        }
        if !self.lexer.at_section_end() {
            self.lexer.expect(Token::Dot, "`.` at the end of a transition")?;
        }
        let states = &self.model.lts.system().states;
        let slots = [states.announce(&source.name), states.announce(&target.name)];
        Ok(Queued { ends: [source, target], slots, action })
    }

    /// States are numbered in the order they are mentioned, as if there were no batches.
    fn add_transitions(&mut self, queued: &mut Vec<Queued<'_>>) -> Result<()> {
        let (text, system) = (self.lexer.source, self.model.lts.edit()?);
        for Queued { ends, slots, action } in &*queued {
            let mut state = |end: usize| {
                let id = system.states.intern_at(slots[end], &ends[end].name);
                id.map_err(|error| text.locate(error, ends[end].range.clone()))
            };
            let transition = Transition { source: state(0)?, action: *action, target: state(1)? };
            let added = system.add_transition(transition);
            added.map_err(|error| text.locate(error, ends[0].range.clone()))?;
        }
        queued.clear();
        Ok(())
    }

    fn state(&mut self) -> Result<StateId> {
        let state = mention(&mut self.lexer, "a state")?;
        self.model.lts.state(&state.name).map_err(|error| self.locate(error, state.range))
    }

    #[inline]
    fn action(&mut self) -> Result<ActionId> {
        let action = mention(&mut self.lexer, "an action")?;
        let id = self.model.lts.action(&action.name);
        id.map_err(|error| self.locate(error, action.range))
    }
}

const ARROW: &str = "`->`, as in `source action -> target`";
const HEADINGS: &str = "a transition (the headings are `internal:`, `states:`, `initial state:` \
                        and `transitions:`, in this order)";

#[inline(always)]
fn mention<'a>(lexer: &mut Lexer<'a>, what: &str) -> Result<Mention<'a>> {
    if !lexer.token.is_label() {
        return Err(lexer.expected(what));
    }
    let mention = Mention { name: lexer.name(), range: lexer.range() };
    lexer.advance()?;
    Ok(mention)
}
