//! The verifier: an input is a problem, a zero byte, and edits. Whether the edits go to the true
//! certificate or to the problem, what is proved must be what the engines find.

#![no_main]

use hflcheck_fuzz::{decide, loaded, options, proved, within_limits};

/// An edit is a position of two bytes and a new byte. Outside ASCII it deletes that many words.
fn edited(text: &[u8], edits: &[u8]) -> Vec<u8> {
    let mut text = text.to_vec();
    for &[low, high, byte] in edits.as_chunks().0 {
        let at = usize::from(u16::from_le_bytes([low, high])) % (text.len() + 1);
        let (removed, new) = match byte.checked_sub(0x80) {
            None => (usize::from(at < text.len()), Some(byte)),
            Some(count) => {
                let words = text[at..].split_inclusive(u8::is_ascii_whitespace);
                (words.take(count.into()).map(<[u8]>::len).sum(), None)
            }
        };
        text.splice(at..at + removed, new);
    }
    text
}

fn run(bytes: &[u8]) -> Option<()> {
    let mut parts = bytes.splitn(2, |&byte| byte == 0);
    let (problem, edits) = (parts.next()?, parts.next()?);
    let context = loaded(problem)?;
    let (verdict, outcome) = decide(&context)?;
    let certificate = within_limits(outcome.certificate(&options()))?.into_bytes();
    assert!(proved(&context, &edited(&certificate, edits)).is_none_or(|proved| proved == verdict));

    let other = loaded(&edited(problem, edits))?;
    assert_eq!(proved(&other, &certificate)?, decide(&other)?.0);
    Some(())
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    run(bytes);
});
