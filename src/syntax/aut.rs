//! The Aldebaran format: `des (initial, transitions, states)`, then one `(from, label, to)` a line.

use std::ops::Range;

use super::meter::Meter;
use crate::control::error::{Error, ErrorKind, Result};
use crate::control::{Budget, Bytes, Footprint, limits};
use crate::model::{Model, StateId, System, Transition};
use crate::text::blanks::is_blank;
use crate::text::{Lexicon, Scanner, Source, clipped};

/// How many more states a header may announce than a text of this length could mention. States
/// cost memory, and this is the only place where a few bytes of text can ask for many.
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
    let (scanner, meter) = (Scanner::begin(source, start + "des".len(), Line)?, Meter::new(budget));
    let mut reader = Reader { scanner, meter, formula: Bytes(model.formula.footprint()) };
    let header = reader.header()?;
    model.transaction(|model| {
        let initial = model.lts.edit().and_then(|system| reader.system(&header, system));
        let locate = |error| source.locate(error, header.states.range.clone());
        model.lts.declared_initial = Some(initial.map_err(locate)?);
        Ok(())
    })
}

/// Within a line, each character is a token. A line's end is one too.
#[derive(Clone, Copy)]
struct Line;

impl Lexicon for Line {
    type Token = Option<u8>;

    const END: Option<u8> = None;

    #[inline(always)]
    fn skip_gap(scanner: &Scanner<'_, Self>, mut at: usize) -> Result<usize> {
        let is_token =
            |at| matches!(scanner.text.as_bytes().get(at), Some(b'!'..=b'~' | b'\n' | b'\r'));
        if !is_token(at) {
            at += usize::from(scanner.text.as_bytes().get(at) == Some(&b' '));
            if !is_token(at) {
                return spaces_end(scanner.source, at);
            }
        }
        Ok(at)
    }

    #[inline(always)]
    fn token(scanner: &Scanner<'_, Self>, start: usize) -> Result<(Option<u8>, usize)> {
        Ok(scanner.character(start))
    }

    fn misfit(scanner: &Scanner<'_, Self>, what: &str) -> Option<Error> {
        let damage = scanner.source.require_intact(scanner.range()).err();
        damage.or_else(|| Some(scanner.error(ErrorKind::Syntax, format!("expected {what}"))))
    }
}

#[inline(never)]
fn spaces_end(source: &Source<'_>, at: usize) -> Result<usize> {
    let is_space = |character| is_blank(character) && !matches!(character, '\n' | '\r');
    source.search(at, |text| text.find(|character| !is_space(character)))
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
    scanner: Scanner<'a, Line>,
    meter: Meter<'a>,
    /// The memory of the model's formula.
    formula: Bytes,
}

impl Reader<'_> {
    fn header(&mut self) -> Result<Header> {
        self.scanner.expect(Some(b'('), "`(`")?;
        let initial = self.state(b',', "`,` after the initial state")?;
        let transitions = self.number("the number of transitions")?;
        self.scanner.expect(Some(b','), "`,` after the number of transitions")?;
        let states = self.number("the number of states")?;
        self.scanner.expect(Some(b')'), "`)` after the number of states")?;
        Ok(Header { initial, transitions, states })
    }

    /// Returns the initial state.
    fn system(&mut self, header: &Header, system: &mut System) -> Result<StateId> {
        let states = self.states(&header.states, system)?;
        let initial = self.resolve(&header.initial, &states)?;
        let mut found = 0;
        loop {
            self.scanner.skip_to(self.scanner.source.skip_blanks(self.scanner.start)?)?;
            self.poll(system, &states, self.scanner.start)?;
            if self.scanner.token.is_none() {
                break;
            }
            let transition = self.transition(&states, system)?;
            system.add_transition(transition)?;
            found += 1;
        }
        let Number { value, range } = &header.transitions;
        if *value != found {
            let count = clipped(&self.scanner.text[range.clone()]);
            let message =
                format!("the header announces {count} transitions, but there are {found}");
            return Err(self.scanner.source.error(ErrorKind::Syntax, range.clone(), message));
        }
        Ok(initial)
    }

    /// Makes the states, and lists them by their numbers.
    fn states(&mut self, count: &Number, system: &mut System) -> Result<States> {
        let mentionable = 2 * (self.scanner.text.len() / "(0,a,1)".len());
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
        self.scanner.expect(Some(b'('), "`(`, as in `(from, label, to)`")?;
        let source = self.state(b',', "`,` after the source state")?;
        let comma = self.last_comma_of_line()?;
        let label = self.label(self.scanner.start..comma)?;
        let action = system.actions.intern(&self.scanner.text[label])?;
        self.scanner.skip_to(comma + 1)?;
        let target = self.state(b')', "`)` after the target state")?;
        Ok(Transition {
            source: self.resolve(&source, states)?,
            action,
            target: self.resolve(&target, states)?,
        })
    }

    #[inline]
    fn last_comma_of_line(&mut self) -> Result<usize> {
        let (start, mut comma) = (self.scanner.start, None);
        for (&byte, at) in self.scanner.text.as_bytes()[start..].iter().zip(start..) {
            if byte == b'\n' || byte == b'\r' {
                break;
            }
            comma = if byte == b',' { Some(at) } else { comma };
        }
        if let Some(comma) = comma {
            return Ok(comma);
        }
        let line =
            self.scanner.text[..self.scanner.source.line_end(start)].trim_end_matches(is_blank);
        let (token, end) = self.scanner.character(line.len());
        let after = Scanner { token, start: line.len(), end, ..self.scanner };
        Err(after.expected("`,` and the target state after the label"))
    }

    /// The label that begins `range`, without the quotes around it and the blanks after it. It has no escapes.
    #[inline]
    fn label(&self, range: Range<usize>) -> Result<Range<usize>> {
        self.scanner.source.require_intact(range.clone())?;
        let (start, mut label) = (range.start, &self.scanner.text.as_bytes()[range.clone()]);
        if !label.last().is_some_and(u8::is_ascii_graphic) {
            label = self.scanner.text[range.clone()].trim_end_matches(is_blank).as_bytes();
        }
        let message = match label {
            [b'"', .., b'"'] => return Ok(start + 1..start + label.len() - 1),
            [b'"', ..] => "this label has no closing `\"` before the last comma of its line",
            [] => "the label is missing",
            _ => return Ok(start..start + label.len()),
        };
        Err(self.scanner.source.error(ErrorKind::Syntax, range, message))
    }

    /// Reads a state and the `delimiter` after it.
    #[inline(always)]
    fn state(&mut self, delimiter: u8, what: &str) -> Result<Number> {
        let state = self.number("the number of a state")?;
        self.scanner.expect(Some(delimiter), what).map_err(|error| {
            let after = self.scanner.rest().trim_start_matches(|c: char| c.is_ascii_digit());
            if !after.starts_with('/') {
                return error;
            }
            let message = "probabilistic transition systems are not supported: this is a \
                           distribution over states";
            let end = self.scanner.text.len() - after.len() + 1;
            self.scanner.source.error(ErrorKind::Unsupported, state.range.start..end, message)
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
        Err(self.scanner.source.error(ErrorKind::Syntax, state.range.clone(), message))
    }

    #[inline(always)]
    fn number(&mut self, what: &str) -> Result<Number> {
        let (start, value) = (self.scanner.start, self.scanner.number(what)?);
        Ok(Number { value, range: start..self.scanner.previous_end })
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
