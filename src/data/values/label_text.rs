//! Reads the labels of mCRL2, CADP and LTSmin as values. Any text has a value: what has no structure is a
//! constant of that name.

use std::borrow::Cow;

use smallvec::SmallVec;

use super::arena::{Head, Value, Values};
use crate::control::Budget;
use crate::control::error::Result;
use crate::text::brackets::{canonical, item_length, outer_bytes, split};

/// Which spellings count.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum LabelStyle {
    All,
    /// Only mCRL2's, without time. Certificates of formats 1 and 2 may rest on that.
    Plain,
}

/// The actions of a label, each a [`Head::Construct`]. `tau` is one of them like any other.
pub(crate) fn read_label(
    label: &str,
    style: LabelStyle,
    values: &mut Values,
    budget: &Budget<'_>,
) -> Result<SmallVec<[Value; 2]>> {
    budget.step(4 + label.len())?;
    let mut reader = Reader { values, budget, is_cadp: false };
    let is_terse = !label.contains(|next: char| !next.is_ascii_graphic() || "\\#".contains(next));
    if is_terse {
        return split(label, b'|').map(|action| reader.action(action)).collect();
    }
    let label = if style == LabelStyle::All { unescaped(label) } else { label.into() };
    let mut label = &*label;
    if style == LabelStyle::All {
        let time = after_blanks(label, b'@').find(|&at| is_blank(label, at + 1));
        label = &label[..time.unwrap_or(label.len())];
        let offers: Vec<usize> = after_blanks(label, b'!').chain([label.len()]).collect();
        if offers.len() > 1 {
            reader.is_cadp = true;
            let offer = |ends: &[usize]| reader.datum(&canonical(&label[ends[0] + 1..ends[1]]));
            let arguments: Vec<Value> = offers.windows(2).map(offer).collect::<Result<_>>()?;
            let gate = reader.construct(&canonical(&label[..offers[0]]), &arguments)?;
            return Ok([gate].into_iter().collect());
        }
    }
    split(&canonical(label), b'|').map(|action| reader.action(action)).collect()
}

/// The value that `text` has as an argument in a label.
pub(crate) fn read_datum(text: &str, values: &mut Values, budget: &Budget<'_>) -> Result<Value> {
    Reader { values, budget, is_cadp: false }.datum(&canonical(&unescaped(text)))
}

/// Where `sign` follows a blank, outside all brackets.
fn after_blanks(text: &str, sign: u8) -> impl Iterator<Item = usize> {
    let is_it = move |&(at, byte): &(usize, u8)| byte == sign && at > 0 && is_blank(text, at - 1);
    outer_bytes(text).filter(is_it).map(|(at, _)| at)
}

fn is_blank(text: &str, at: usize) -> bool {
    text.as_bytes().get(at).is_some_and(u8::is_ascii_whitespace)
}

/// LTSmin puts a backslash before `"` and `\`, and writes a text with other bytes in hexadecimal.
fn unescaped(text: &str) -> Cow<'_, str> {
    if let Some(decoded) = from_hexadecimal(text) {
        return decoded.into();
    }
    if !text.contains('\\') {
        return text.into();
    }
    let (mut plain, mut rest) = (String::new(), text.chars().peekable());
    while let Some(next) = rest.next() {
        plain.push(rest.next_if(|&after| next == '\\' && "\"\\".contains(after)).unwrap_or(next));
    }
    plain.into()
}

fn from_hexadecimal(text: &str) -> Option<String> {
    let digits = text.strip_prefix('#')?.strip_suffix('#')?;
    let digit = |byte: u8| char::from(byte).to_digit(16);
    let byte = |pair: &[u8]| Some((digit(pair[0])? * 16 + digit(*pair.get(1)?)?) as u8);
    let bytes = digits.as_bytes().chunks(2).map(byte).collect::<Option<Vec<u8>>>()?;
    String::from_utf8(bytes).ok().filter(|decoded| !decoded.is_empty())
}

struct Reader<'r> {
    values: &'r mut Values,
    budget: &'r Budget<'r>,
    is_cadp: bool,
}

/// A bracket whose end is still to come.
#[derive(Clone, Copy)]
struct Open {
    /// Where its datum begins, and where the bracket stands. A name or `!` lies between.
    start: usize,
    bracket: usize,
    /// How many finished data there were before it.
    base: usize,
}

impl Reader<'_> {
    fn action(&mut self, text: &str) -> Result<Value> {
        let value = self.datum(text)?;
        match self.values.head(value) {
            Head::Construct(_) => Ok(value),
            _ => self.construct(text, &[]),
        }
    }

    /// `text` is canonical.
    fn datum(&mut self, text: &str) -> Result<Value> {
        let (bytes, mut at) = (text.as_bytes(), 0);
        let (mut open, mut data) = (SmallVec::<[Open; 4]>::new(), SmallVec::<[Value; 8]>::new());
        loop {
            let start = at;
            at += bytes[at..].iter().take_while(|byte| !b"()[]{},\"".contains(byte)).count();
            self.values.step(2 + at - start, self.budget)?;
            let is_closed = matches!(bytes.get(at + 1), Some(b']' | b'}'));
            let has_parts = match (&bytes[start..at], bytes.get(at)) {
                ([_, ..], Some(b'(')) => !text[start..].starts_with("lambda "),
                ([], Some(b'[' | b'{')) | (b"!", Some(b'{')) => !is_closed,
                _ => false,
            };
            if has_parts {
                open.push(Open { start, bracket: at, base: data.len() });
                at += 1;
                continue;
            }
            at = self.atom_end(text, start, open.is_empty())?;
            data.push(self.atom(&text[start..at])?);
            while let Some(last) = open.last().copied().filter(|_| bytes.get(at) != Some(&b',')) {
                open.pop();
                let is_whole = match bytes.get(at + 1) {
                    None => true,
                    Some(next) => !open.is_empty() && b",)]}".contains(next),
                };
                let whole = (text.get(last.start..=at).filter(|_| is_whole))
                    .map(|own| self.compound(own, last.bracket - last.start, &data[last.base..]));
                data.truncate(last.base);
                match whole.transpose()?.flatten() {
                    Some(value) => {
                        at += 1;
                        data.push(value);
                    }
                    None => {
                        at = self.atom_end(text, last.start, open.is_empty())?;
                        data.push(self.atom(&text[last.start..at])?);
                    }
                }
            }
            if open.is_empty() {
                return Ok(data[0]);
            }
            at += 1;
        }
    }

    /// Where the datum at `start` ends, if it is taken as one piece.
    fn atom_end(&self, text: &str, mut start: usize, is_outermost: bool) -> Result<usize> {
        if is_outermost {
            return Ok(text.len());
        }
        if text[start..].starts_with("lambda ") {
            start += text[start..].find('.').unwrap_or(0);
        }
        let length = item_length(&text[start..]);
        self.budget.step(length)?;
        Ok(start + length)
    }

    /// The value of `text`, which has a bracket at `bracket`. `None` if it is none of the known forms.
    fn compound(&mut self, text: &str, bracket: usize, parts: &[Value]) -> Result<Option<Value>> {
        let values = &*self.values;
        let has_colon = |&part: &Value| match values.head(part) {
            Head::Construct(name) | Head::Foreign(name) => values.name(name).contains(':'),
            _ => false,
        };
        Ok(Some(match (text.as_bytes()[bracket], text.as_bytes()[text.len() - 1]) {
            (b'(', b')') => self.construct(&text[..bracket], parts)?,
            (b'[', b']') => self.values.list(parts, Value::NIL, self.budget)?,
            (b'{', b'}') if !parts.iter().any(has_colon) => {
                self.values.set(Value::of(bracket > 0), parts.to_vec(), self.budget)
            }
            _ => return Ok(None),
        }))
    }

    fn atom(&mut self, text: &str) -> Result<Value> {
        let digits = text.strip_prefix(|sign| sign == '-' || sign == '+' && self.is_cadp);
        let is_number =
            text == "0" || digits.unwrap_or(text).starts_with(|c| matches!(c, '1'..='9'));
        if let Some(number) = text.parse().ok().filter(|_| is_number) {
            return Ok(self.values.number(number, self.budget));
        }
        Ok(match text {
            "true" | "false" => Value::of(text == "true"),
            "TRUE" | "FALSE" if self.is_cadp => Value::of(text == "TRUE"),
            "+0" if self.is_cadp => self.values.number(0, self.budget),
            "[]" => Value::NIL,
            "{}" | "!{}" => self.values.set(Value::of(text != "{}"), Vec::new(), self.budget),
            _ if is_formula(text) => {
                let symbol = self.values.symbol(text, self.budget)?;
                self.values.make(Head::Foreign(symbol), &[], self.budget)
            }
            _ => self.construct(from_hexadecimal(text).as_deref().unwrap_or(text), &[])?,
        })
    }

    fn construct(&mut self, name: &str, arguments: &[Value]) -> Result<Value> {
        let symbol = self.values.symbol(name, self.budget)?;
        Ok(self.values.make(Head::Construct(symbol), arguments, self.budget))
    }
}

/// Whether mCRL2 would write a function or a set so.
fn is_formula(text: &str) -> bool {
    text.trim_start_matches('(').starts_with("lambda ")
        || text.ends_with(']') && text.contains("->")
        || text.starts_with(['{', '!']) && text.contains('|')
}
