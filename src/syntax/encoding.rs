//! From bytes to text. Nothing but the encoding changes, so quoted names arrive as written.

use std::borrow::Cow;

use crate::control::{Budget, Stop};

/// Stands for each run of bytes that the encoding does not allow.
pub(super) const DAMAGE: char = char::REPLACEMENT_CHARACTER;

pub(super) struct Decoded<'a> {
    pub(super) text: Cow<'a, str>,
    /// Whether a [`DAMAGE`] in the text may stand for bad bytes, and not for itself.
    pub(super) damaged: bool,
}

#[derive(Clone, Copy)]
enum Encoding {
    Utf8,
    Utf16(fn([u8; 2]) -> u16),
    Utf32(fn([u8; 4]) -> u32),
}

/// Borrows clean UTF-8.
///
/// In Latin-1, Shift-JIS and EUC-JP no other character contains the byte of `/`, `*` or a line
/// end. So their comments end at the right place although we never learn which of them it is.
pub(super) fn decode<'a>(bytes: &'a [u8], budget: &Budget<'_>) -> Result<Decoded<'a>, Stop> {
    match detect(bytes) {
        (Encoding::Utf8, bytes) => {
            if let Ok(text) = str::from_utf8(bytes) {
                return Ok(Decoded { text: Cow::Borrowed(text), damaged: false });
            }
            let characters = bytes.utf8_chunks().flat_map(|chunk| {
                let damage = (!chunk.invalid().is_empty()).then_some(None);
                chunk.valid().chars().map(Some).chain(damage)
            });
            collect(characters, budget)
        }
        (Encoding::Utf16(unit), bytes) => {
            let (units, rest) = bytes.as_chunks();
            let characters = char::decode_utf16(units.iter().copied().map(unit)).map(Result::ok);
            collect(characters.chain(rest.first().map(|_| None)), budget)
        }
        (Encoding::Utf32(unit), bytes) => {
            let (units, rest) = bytes.as_chunks();
            let characters = units.iter().copied().map(unit).map(char::from_u32);
            collect(characters.chain(rest.first().map(|_| None)), budget)
        }
    }
}

/// The encoding, and the bytes after its mark. Every format begins with a character below U+0100, so
/// without a mark the zero bytes around that one tell.
fn detect(bytes: &[u8]) -> (Encoding, &[u8]) {
    match bytes {
        [0xEF, 0xBB, 0xBF, rest @ ..] => (Encoding::Utf8, rest),
        [0xFF, 0xFE, 0, 0, rest @ ..] | rest @ [1..=0xFF, 0, 0, 0, ..] => {
            (Encoding::Utf32(u32::from_le_bytes), rest)
        }
        [0, 0, 0xFE, 0xFF, rest @ ..] | rest @ [0, 0, 0, 1..=0xFF, ..] => {
            (Encoding::Utf32(u32::from_be_bytes), rest)
        }
        [0xFF, 0xFE, rest @ ..] | rest @ [1..=0xFF, 0, ..] => {
            (Encoding::Utf16(u16::from_le_bytes), rest)
        }
        [0xFE, 0xFF, rest @ ..] | rest @ [0, 1..=0xFF, ..] => {
            (Encoding::Utf16(u16::from_be_bytes), rest)
        }
        _ => (Encoding::Utf8, bytes),
    }
}

fn collect(
    characters: impl Iterator<Item = Option<char>>,
    budget: &Budget<'_>,
) -> Result<Decoded<'static>, Stop> {
    let (mut text, mut damaged) = (String::new(), false);
    for character in characters {
        damaged |= character.is_none();
        let character = character.unwrap_or(DAMAGE);
        text.push(character);
        budget.charge(character.len_utf8());
        budget.step(1)?;
    }
    Ok(Decoded { text: Cow::Owned(text), damaged })
}
