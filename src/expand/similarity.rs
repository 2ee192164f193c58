//! Whether a label that the system lacks looks like a slip for one that it has.

use crate::text::brackets::{canonical, split, take_apart};

/// A label or a pattern, prepared for comparison.
pub(super) struct Spelling<'a> {
    pub(super) text: &'a str,
    /// The text in lower case, without blanks, `_` and `-`, all of which people vary freely.
    folded: String,
    /// The name of each of its actions.
    names: Vec<String>,
}

impl<'a> Spelling<'a> {
    pub(super) fn of(text: &'a str) -> Self {
        // CADP writes `PUT !7` for `PUT(7)`.
        let name = |action| take_apart(action).0.split('!').next().unwrap_or_default().to_owned();
        Self {
            text,
            folded: folded(text),
            names: split(&canonical(text), b'|').map(name).collect(),
        }
    }

    /// A score for how likely this is a misspelling of `meant`. It is 0 for not at all, and higher is
    /// likelier.
    pub(super) fn likeness(&self, meant: &Self) -> usize {
        let is_found = |name: &String| !name.is_empty() && meant.names.contains(name);
        let is_nearly_found = |name: &String| {
            meant
                .names
                .iter()
                .any(|other| is_one_slip(name, other) || folded(name) == folded(other))
        };
        if self.folded == meant.folded {
            usize::MAX
        } else if self.names.iter().all(is_found) {
            let (own, other) = (self.folded.bytes(), meant.folded.bytes());
            let before = own.clone().zip(other.clone()).take_while(|(a, b)| a == b).count();
            let after = own.rev().zip(other.rev()).take_while(|(a, b)| a == b).count();
            2 + before + after
        } else {
            usize::from(
                is_one_slip(self.text, meant.text) || self.names.iter().all(is_nearly_found),
            )
        }
    }
}

fn folded(name: &str) -> String {
    name.chars().filter(|c| !matches!(c, ' ' | '_' | '-')).map(|c| c.to_ascii_lowercase()).collect()
}

/// Whether the two differ by one inserted, deleted or changed character, or by two swapped neighbours.
/// Short names and digits do not count, because `a` and `b`, or `send1` and `send2`, differ on purpose.
fn is_one_slip(typed: &str, meant: &str) -> bool {
    let (a, b) = (typed.as_bytes(), meant.as_bytes());
    let prefix = a.iter().zip(b).take_while(|(x, y)| x == y).count();
    let (a, b) = (&a[prefix..], &b[prefix..]);
    let suffix = a.iter().rev().zip(b.iter().rev()).take_while(|(x, y)| x == y).count();
    let (a, b) = (&a[..a.len() - suffix], &b[..b.len() - suffix]);
    let is_slip = match (a, b) {
        ([w, x], [y, z]) => w == z && x == y,
        _ => a.len() <= 1 && b.len() <= 1,
    };
    is_slip
        && !a.iter().chain(b).all(u8::is_ascii_digit)
        && meant.bytes().filter(u8::is_ascii_alphabetic).count() >= 3
}
