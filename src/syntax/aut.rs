//! The Aldebaran format: `des (initial, transitions, states)`, then one `(from, label, to)` a line.

use std::fmt::Write;
use std::ops::Range;

use super::Source;
use super::blanks::is_blank;
use super::meter::Meter;
use crate::control::Budget;
use crate::error::{Error, ErrorKind, Result};
use crate::ids::Id;
use crate::limits;
use crate::model::{Lts, Model, StateId, Transition};

/// How many more states than its transitions can mention a header may announce. States cost
/// memory, and this is the only place where a few bytes of text can ask for many.
const UNMENTIONED_STATES: usize = 1 << 22;

/// Whether the text, whose first token is at `start`, begins with `des (`.
pub(crate) fn begins_at(source: &Source<'_>, start: usize) -> bool {
    let word = source.text()[start..].split_at_checked(3);
    word.is_some_and(|(word, rest)| {
        word.eq_ignore_ascii_case("des") && rest.trim_start_matches(is_blank).starts_with('(')
    })
}

/// Adds the system to `model`, or changes nothing. Each state is named by its number.
pub(crate) fn load(
    source: &Source<'_>,
    start: usize,
    model: &mut Model,
    budget: &Budget<'_>,
) -> Result<()> {
    let mut reader = Reader { source, at: start + "des".len(), meter: Meter::new(budget) };
    let header = reader.header()?;
    model.transaction(|model| {
        reader
            .system(&header, model)
            .map_err(|error| source.locate(error, header.states.range.clone()))
    })
}

struct Number {
    value: usize,
    range: Range<usize>,
}

struct Header {
    initial: Number,
    transitions: Number,
    states: Number,
}

struct Reader<'a> {
    source: &'a Source<'a>,
    at: usize,
    meter: Meter<'a>,
}

impl Reader<'_> {
    fn header(&mut self) -> Result<Header> {
        self.expect(b'(', "`(`")?;
        let initial = self.state(b',', "`,` after the initial state")?;
        let transitions = self.number("the number of transitions")?;
        self.expect(b',', "`,` after the number of transitions")?;
        let states = self.number("the number of states")?;
        self.expect(b')', "`)` after the number of states")?;
        let header = Header { initial, transitions, states };
        self.require_in_range(&header.initial, &header)?;
        Ok(header)
    }

    fn system(&mut self, header: &Header, model: &mut Model) -> Result<()> {
        // The states are made last, when the text has shown that the header is true.
        let mut numbered = Vec::new();
        loop {
            self.at = self.source.skip_blanks(self.at)?;
            if self.meter.is_due(self.at) {
                self.meter.settle(self.at, model.bytes() + size_of_val(numbered.as_slice()))?;
            }
            if self.at == self.source.text().len() {
                break;
            }
            numbered.push(self.transition(header, &mut model.lts)?);
        }
        let (announced, found) = (&header.transitions, numbered.len());
        if announced.value != found {
            let count = &self.source.text()[announced.range.clone()];
            let message =
                format!("the header announces {count} transitions, but there are {found}");
            return Err(self.source.error(ErrorKind::Syntax, announced.range.clone(), message));
        }
        if header.states.value.saturating_sub(2 * found) > UNMENTIONED_STATES {
            let what = "the number of states that occur in no transition";
            return Err(limits::exceeded(what, UNMENTIONED_STATES));
        }
        self.add(header, &numbered, model)
    }

    /// In `numbered`, a state's id is its number in the file.
    fn add(&mut self, header: &Header, numbered: &[Transition], model: &mut Model) -> Result<()> {
        let (mut states, mut name) = (Vec::new(), String::new());
        // The transitions count twice, since they are about to be copied.
        let held = 2 * size_of_val(numbered);
        for number in 0..header.states.value {
            name.clear();
            write!(name, "{number}").expect("a string accepts all text");
            states.push(model.lts.states.intern(&name)?);
            self.at += name.len();
            if number == 0 || self.meter.is_due(self.at) {
                self.meter
                    .settle(self.at, model.bytes() + held + size_of_val(states.as_slice()))?;
            }
        }
        model.lts.declared_initial = Some(states[header.initial.value]);
        for &Transition { source, action, target } in numbered {
            self.meter.step()?;
            let (source, target) = (states[source.index()], states[target.index()]);
            model.lts.add_transition(Transition { source, action, target })?;
        }
        Ok(())
    }

    fn transition(&mut self, header: &Header, lts: &mut Lts) -> Result<Transition> {
        self.expect(b'(', "`(`, as in `(from, label, to)`")?;
        let source = self.state(b',', "`,` after the source state")?;
        let line = &self.source.text()[self.at..self.source.line_end(self.at)];
        let Some(length) = line.bytes().rposition(|byte| byte == b',') else {
            self.at += line.trim_end_matches(is_blank).len();
            return Err(self.expected("`,` and the target state after the label"));
        };
        let label = self.label(self.at..self.at + length)?;
        let action = lts.actions.intern(&self.source.text()[label])?;
        self.at += length + 1;
        let target = self.state(b')', "`)` after the target state")?;
        Ok(Transition {
            source: self.require_in_range(&source, header)?,
            action,
            target: self.require_in_range(&target, header)?,
        })
    }

    /// The label in `range`, without the blanks and the quotes around it. It has no escapes.
    fn label(&self, range: Range<usize>) -> Result<Range<usize>> {
        self.source.require_intact(range.clone())?;
        let from_start = self.source.text()[range.clone()].trim_start_matches(is_blank);
        let label = from_start.trim_end_matches(is_blank);
        let start = range.end - from_start.len();
        let message = match label.as_bytes() {
            [b'"', .., b'"'] => return Ok(start + 1..start + label.len() - 1),
            [b'"', ..] => "this label has no closing `\"` before the last comma of its line",
            [] => "the label is missing",
            _ => return Ok(start..start + label.len()),
        };
        Err(self.source.error(ErrorKind::Syntax, start..range.end, message))
    }

    /// Reads a state and the `delimiter` after it.
    #[inline]
    fn state(&mut self, delimiter: u8, what: &str) -> Result<Number> {
        let state = self.number("the number of a state")?;
        self.expect(delimiter, what).map_err(|error| {
            let after =
                self.source.text()[self.at..].trim_start_matches(|c: char| c.is_ascii_digit());
            if !after.starts_with('/') {
                return error;
            }
            let message = "probabilistic transition systems are not supported: this is a \
                           distribution over states";
            let end = self.source.text().len() - after.len() + 1;
            self.source.error(ErrorKind::Unsupported, state.range.start..end, message)
        })?;
        Ok(state)
    }

    #[inline]
    fn require_in_range(&self, state: &Number, header: &Header) -> Result<StateId> {
        if state.value < header.states.value.min(limits::ITEMS) {
            return Ok(StateId::new(state.value));
        }
        let error = if state.value < header.states.value {
            limits::exceeded("the number of states", limits::ITEMS)
        } else {
            let count = header.states.value;
            let message = format!(
                "this state is out of range: the header announces {count} states, numbered from 0"
            );
            Error::new(ErrorKind::Syntax, message)
        };
        Err(self.source.locate(error, state.range.clone()))
    }

    /// A number too large for the machine is read as the largest that is not.
    #[inline]
    fn number(&mut self, what: &str) -> Result<Number> {
        self.skip_spaces();
        let (start, mut value) = (self.at, 0_usize);
        while let Some(digit @ b'0'..=b'9') = self.source.text().as_bytes().get(self.at) {
            value = value.saturating_mul(10).saturating_add(usize::from(digit - b'0'));
            self.at += 1;
        }
        if self.at == start {
            return Err(self.expected(what));
        }
        Ok(Number { value, range: start..self.at })
    }

    #[inline]
    fn expect(&mut self, byte: u8, what: &str) -> Result<()> {
        self.skip_spaces();
        if self.source.text().as_bytes().get(self.at) != Some(&byte) {
            return Err(self.expected(what));
        }
        self.at += 1;
        Ok(())
    }

    /// Skips blanks within the line.
    #[inline]
    fn skip_spaces(&mut self) {
        let text = self.source.text();
        if !text.as_bytes().get(self.at).is_some_and(u8::is_ascii_graphic) {
            let is_space = |character| is_blank(character) && !matches!(character, '\n' | '\r');
            self.at = text.len() - text[self.at..].trim_start_matches(is_space).len();
        }
    }

    #[cold]
    fn expected(&self, what: &str) -> Error {
        let range = self.at..self.source.text().ceil_char_boundary(self.at + 1);
        let error = self.source.error(ErrorKind::Syntax, range.clone(), format!("expected {what}"));
        self.source.require_intact(range).err().unwrap_or(error)
    }
}
