//! From bytes to text. Nothing but the encoding changes, so quoted names arrive as written.

use std::borrow::Cow;

use crate::control::{Budget, Charged, Stop};

/// Stands for each run of bytes that the encoding does not allow.
pub(crate) const DAMAGE: char = char::REPLACEMENT_CHARACTER;

pub(crate) struct Decoded<'a> {
    pub(crate) text: Cow<'a, str>,
    /// Whether a [`DAMAGE`] in the text may stand for bad bytes, and not for itself.
    pub(crate) damaged: bool,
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
pub(crate) fn decode<'a>(bytes: &'a [u8], budget: &Budget<'_>) -> Result<Decoded<'a>, Stop> {
    match detect(bytes) {
        (Encoding::Utf8, bytes) => {
            if let Some(text) = as_utf8(bytes, budget)? {
                return Ok(Decoded { text: Cow::Borrowed(text), damaged: false });
            }
            let characters = bytes.utf8_chunks().flat_map(|chunk| {
                let damage = (!chunk.invalid().is_empty()).then_some(None);
                chunk.valid().chars().map(Some).chain(damage)
            });
            collect(characters, budget)
        }
        (Encoding::Utf16(unit), bytes) => {
            let (units, rest) = units(bytes);
            let characters = char::decode_utf16(units.map(unit)).map(Result::ok);
            collect(characters.chain(rest.first().map(|_| None)), budget)
        }
        (Encoding::Utf32(unit), bytes) => {
            let (units, rest) = units(bytes);
            let characters = units.map(unit).map(char::from_u32);
            collect(characters.chain(rest.first().map(|_| None)), budget)
        }
    }
}

/// The code units of `N` bytes each, and what is left over.
fn units<const N: usize>(bytes: &[u8]) -> (impl Iterator<Item = [u8; N]>, &[u8]) {
    let units = bytes.chunks_exact(N);
    (units.clone().map(|unit| unit.try_into().expect("it has N bytes")), units.remainder())
}

/// As `str::from_utf8`, a stretch at a time, so that the limits hold.
fn as_utf8<'a>(bytes: &'a [u8], budget: &Budget<'_>) -> Result<Option<&'a str>, Stop> {
    const STRETCH: usize = 1 << 18;
    let mut rest = bytes;
    while !rest.is_empty() {
        let stretch = &rest[..rest.len().min(STRETCH)];
        budget.step(stretch.len() / 64)?;
        rest = match std::str::from_utf8(stretch) {
            Ok(_) => &rest[stretch.len()..],
            // The stretch ends within a character, with which the next one begins.
            Err(cut) if cut.error_len().is_none() && stretch.len() < rest.len() => {
                &rest[cut.valid_up_to()..]
            }
            Err(_) => return Ok(None),
        };
    }
    // SAFETY: the bytes are a row of pieces that are each valid UTF-8.
    Ok(Some(unsafe { std::str::from_utf8_unchecked(bytes) }))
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
        text.change_charged(budget, |text| text.push(character));
        budget.step(1)?;
    }
    Ok(Decoded { text: Cow::Owned(text), damaged })
}
