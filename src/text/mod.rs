//! What all formats share: decoding, scanning, printing, quoted names, and errors that point into a text.

pub(crate) mod blanks;
pub(crate) mod boundary;
pub(crate) mod brackets;
mod encoding;
mod excerpt;
mod pen;
pub(crate) mod quoting;
mod scanner;
mod source;

pub(crate) use excerpt::{clipped, count_line_ends, is_unprintable, location, printable};
pub(crate) use pen::{Pen, Room, Tightness};
pub(crate) use quoting::{IN_NAME, Name};
pub(crate) use scanner::{Lexicon, NameBytes, Scanner};
pub(crate) use source::Source;

/// Whether `text` begins with the header of a section of `.hes`.
pub(crate) fn begins_with_header(text: &str) -> bool {
    ["%HES", "%LTS", "%DATA"].iter().any(|header| {
        text.split_at_checked(header.len()).is_some_and(|(first, rest)| {
            first.eq_ignore_ascii_case(header)
                && !rest.starts_with(|next: char| next.is_ascii_alphabetic())
        })
    })
}
