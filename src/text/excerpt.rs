//! Showing a piece of the user's text safely: short, on one line, and without control characters.

use std::borrow::Cow;
use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use super::boundary;
use crate::control::error::Location;

/// The most characters of a line that are shown before the caret, and from it on.
const WINDOW: usize = 60;

/// Whether a terminal might act on the character, or break or reorder the line at it, or XML forbids it.
pub(crate) fn is_unprintable(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{061C}' | '\u{200E}' | '\u{200F}' | '\u{FFFE}' | '\u{FFFF}')
        || matches!(character, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}

/// `text` with each unprintable character as an escape.
pub(crate) fn printable(text: &str) -> Cow<'_, str> {
    if !text.contains(is_unprintable) {
        return Cow::Borrowed(text);
    }
    let mut shown = String::new();
    for character in text.chars() {
        if is_unprintable(character) {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    Cow::Owned(shown)
}

/// A token or name for a message: printable, and cut short if long.
pub(crate) fn clipped(text: &str) -> Cow<'_, str> {
    clipped_to(WINDOW, text)
}

fn clipped_to(characters: usize, text: &str) -> Cow<'_, str> {
    match text.char_indices().nth(characters) {
        Some((end, _)) => Cow::Owned(format!("{}...", printable(&text[..end]))),
        None => printable(text),
    }
}

/// The report's first line is the place and the message; the excerpt follows.
pub(crate) fn location(text: &str, range: Range<usize>, message: &str) -> Location {
    const LONGEST_MESSAGE: usize = 1000;
    let (before, after) = text.split_at(boundary::floor(text, range.start));
    let line = 1 + count_line_ends(before.as_bytes());
    let before = before.rsplit(['\n', '\r']).next().unwrap_or_default();
    let after = after.split(['\n', '\r']).next().unwrap_or_default();
    let column = 1 + before.chars().count();

    let first = before.char_indices().rev().nth(WINDOW - 1).map_or(0, |(at, _)| at);
    let last = after.char_indices().nth(WINDOW).map_or(after.len(), |(at, _)| at);
    let (marked, rest) = after[..last].split_at(boundary::floor(after, range.len().min(last)));
    let show = |part: &str| printable(&part.replace('\t', " ")).into_owned();
    let mut shown = if first > 0 { "..." } else { "" }.to_owned() + &show(&before[first..]);
    let caret = shown.len();
    shown += &show(marked);
    let caret = caret..shown.len();
    shown += &show(rest);
    shown += if last < after.len() { "..." } else { " " };

    let snippet =
        Snippet::source(&shown).line_start(line).annotation(AnnotationKind::Primary.span(caret));
    let group = Group::with_level(Level::ERROR).element(snippet);
    let excerpt = Renderer::plain().term_width(usize::from(u16::MAX)).render(&[group]);
    let mut report =
        format!("line {line}, column {column}: {}", clipped_to(LONGEST_MESSAGE, message));
    for row in excerpt.lines() {
        report.extend(["\n", row.trim_end()]);
    }
    Location { line, column, report }
}

pub(crate) fn count_line_ends(bytes: &[u8]) -> usize {
    let ends = bytes.iter().filter(|&&byte| byte == b'\n' || byte == b'\r').count();
    ends - bytes.windows(2).filter(|pair| pair == b"\r\n").count()
}
