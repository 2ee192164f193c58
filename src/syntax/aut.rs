//! The Aldebaran format: `des (initial, transitions, states)`, then one `(from, label, to)` a line.

use std::ops::Range;

use super::meter::Meter;
use crate::control::error::{Error, ErrorKind, Result};
use crate::control::{Budget, Bytes, Footprint, limits};
use crate::model::{Model, StateId, System, Transition};
use crate::text::blanks::is_blank;
use crate::text::{Source, boundary, clipped};

/// How many more states a header may announce than a text of this length could mention. States
/// cost memory, and this is the only place where a few bytes of text can ask for many.
const UNMENTIONED_STATES: usize = 1 << 22;

/// More than any count can be, and with room for another digit.
const TOO_LARGE: usize = usize::MAX / 16;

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
    let (text, at, meter) = (source.text(), start + "des".len(), Meter::new(budget));
    let mut reader = Reader { source, text, at, meter, formula: Bytes(model.formula.footprint()) };
    let header = reader.header()?;
    model.transaction(|model| {
        let initial = model.lts.edit().and_then(|system| reader.system(&header, system));
        let locate = |error| source.locate(error, header.states.range.clone());
        model.lts.declared_initial = Some(initial.map_err(locate)?);
        Ok(())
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

/// The states that the header announces.
struct States {
    count: usize,
    /// By number. Empty if the context had no states, since numbers are then ids. That saves a cache
    /// miss for each transition.
    ids: Vec<StateId>,
}

struct Reader<'a> {
    source: &'a Source<'a>,
    text: &'a str,
    at: usize,
    meter: Meter<'a>,
    /// The memory of the model's formula.
    formula: Bytes,
}

impl Reader<'_> {
    fn header(&mut self) -> Result<Header> {
        self.expect(b'(', "`(`")?;
        let initial = self.state(b',', "`,` after the initial state")?;
        let transitions = self.number("the number of transitions")?;
        self.expect(b',', "`,` after the number of transitions")?;
        let states = self.number("the number of states")?;
        self.expect(b')', "`)` after the number of states")?;
        Ok(Header { initial, transitions, states })
    }

    /// Returns the initial state.
    fn system(&mut self, header: &Header, system: &mut System) -> Result<StateId> {
        let states = self.states(&header.states, system)?;
        let initial = self.resolve(&header.initial, &states)?;
        let mut found = 0;
        loop {
            self.at = self.source.skip_blanks(self.at)?;
            self.poll(system, &states, self.at)?;
            if self.at == self.text.len() {
                break;
            }
            let transition = self.transition(&states, system)?;
            system.add_transition(transition)?;
            found += 1;
        }
        let Number { value, range } = &header.transitions;
        if *value != found {
            let count = clipped(&self.text[range.clone()]);
            let message =
                format!("the header announces {count} transitions, but there are {found}");
            return Err(self.source.error(ErrorKind::Syntax, range.clone(), message));
        }
        Ok(initial)
    }

    /// Makes the states, and lists them by their numbers.
    fn states(&mut self, count: &Number, system: &mut System) -> Result<States> {
        let mentionable = 2 * (self.text.len() / "(0,a,1)".len());
        if count.value.saturating_sub(mentionable) > UNMENTIONED_STATES {
            let what = "the number of states that occur in no transition";
            return Err(limits::exceeded(what, UNMENTIONED_STATES));
        }
        let (mut states, mut name) =
            (States { count: count.value, ids: Vec::new() }, String::from("0"));
        let had_states = system.states.len() > 0;
        for number in 0..count.value {
            // Making a state is about as much work as reading eight bytes.
            self.poll(system, &states, 8 * number)?;
            let id = system.states.intern(&name)?;
            states.ids.extend(had_states.then_some(id));
            increment(&mut name);
        }
        self.meter.rewind();
        Ok(states)
    }

    #[inline]
    fn poll(&mut self, system: &System, states: &States, position: usize) -> Result<()> {
        if self.meter.is_due(position) {
            self.meter.settle(position, &(system, &states.ids, self.formula))?;
        }
        Ok(())
    }

    fn transition(&mut self, states: &States, system: &mut System) -> Result<Transition> {
        self.expect(b'(', "`(`, as in `(from, label, to)`")?;
        let source = self.state(b',', "`,` after the source state")?;
        let comma = self.last_comma_of_line()?;
        let label = self.label(self.at..comma)?;
        let action = system.actions.intern(&self.text[label])?;
        self.at = comma + 1;
        let target = self.state(b')', "`)` after the target state")?;
        Ok(Transition {
            source: self.resolve(&source, states)?,
            action,
            target: self.resolve(&target, states)?,
        })
    }

    #[inline]
    fn last_comma_of_line(&mut self) -> Result<usize> {
        let mut comma = None;
        for (&byte, at) in self.text.as_bytes()[self.at..].iter().zip(self.at..) {
            if byte == b'\n' || byte == b'\r' {
                break;
            }
            comma = if byte == b',' { Some(at) } else { comma };
        }
        comma.ok_or_else(|| {
            let line = &self.text[self.at..self.source.line_end(self.at)];
            self.at += line.trim_end_matches(is_blank).len();
            self.expected("`,` and the target state after the label")
        })
    }

    /// The label in `range`, without the blanks and the quotes around it. It has no escapes.
    #[inline]
    fn label(&self, range: Range<usize>) -> Result<Range<usize>> {
        self.source.require_intact(range.clone())?;
        if let [b'"', .., b'"'] | [b' ', b'"', .., b'"'] = self.text.as_bytes()[range.clone()] {
            let opening = range.start + usize::from(self.text.as_bytes()[range.start] == b' ');
            return Ok(opening + 1..range.end - 1);
        }
        let from_start = self.text[range.clone()].trim_start_matches(is_blank);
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
    #[inline(always)]
    fn state(&mut self, delimiter: u8, what: &str) -> Result<Number> {
        let state = self.number("the number of a state")?;
        self.expect(delimiter, what).map_err(|error| {
            let after = self.text[self.at..].trim_start_matches(|c: char| c.is_ascii_digit());
            if !after.starts_with('/') {
                return error;
            }
            let message = "probabilistic transition systems are not supported: this is a \
                           distribution over states";
            let end = self.text.len() - after.len() + 1;
            self.source.error(ErrorKind::Unsupported, state.range.start..end, message)
        })?;
        Ok(state)
    }

    #[inline]
    fn resolve(&self, state: &Number, states: &States) -> Result<StateId> {
        let count = states.count;
        if state.value < count {
            return Ok(states.ids.get(state.value).copied().unwrap_or(StateId(state.value as u32)));
        }
        let message = format!(
            "this state is out of range: the header announces {count} states, numbered from 0"
        );
        Err(self.source.error(ErrorKind::Syntax, state.range.clone(), message))
    }

    /// A number past `TOO_LARGE` is read as some other such number.
    #[inline(always)]
    fn number(&mut self, what: &str) -> Result<Number> {
        self.skip_spaces();
        let (start, mut end, mut value) = (self.at, self.at, 0_usize);
        while let Some(digit @ b'0'..=b'9') = self.text.as_bytes().get(end) {
            value = value.min(TOO_LARGE) * 10 + usize::from(digit - b'0');
            end += 1;
        }
        self.at = end;
        if self.at == start {
            return Err(self.expected(what));
        }
        Ok(Number { value, range: start..self.at })
    }

    #[inline(always)]
    fn expect(&mut self, byte: u8, what: &str) -> Result<()> {
        self.skip_spaces();
        if self.text.as_bytes().get(self.at) != Some(&byte) {
            return Err(self.expected(what));
        }
        self.at += 1;
        Ok(())
    }

    /// Skips blanks within the line.
    #[inline(always)]
    fn skip_spaces(&mut self) {
        let bytes = self.text.as_bytes();
        self.at += usize::from(bytes.get(self.at) == Some(&b' '));
        if !bytes.get(self.at).is_some_and(u8::is_ascii_graphic) {
            let is_space = |character| is_blank(character) && !matches!(character, '\n' | '\r');
            self.at = bytes.len() - self.text[self.at..].trim_start_matches(is_space).len();
        }
    }

    #[cold]
    fn expected(&self, what: &str) -> Error {
        let range = self.at..boundary::ceiling(self.text, self.at + 1);
        let error = self.source.error(ErrorKind::Syntax, range.clone(), format!("expected {what}"));
        self.source.require_intact(range).err().unwrap_or(error)
    }
}

/// Adds one to a decimal number, which is much cheaper than printing the next.
fn increment(decimal: &mut String) {
    let nines = decimal.bytes().rev().take_while(|&digit| digit == b'9').count();
    decimal.truncate(decimal.len() - nines);
    let digit = decimal.pop().map_or(b'1', |digit| digit as u8 + 1);
    decimal.push(char::from(digit));
    decimal.extend(std::iter::repeat_n('0', nines));
}
