//! Finds names such as `q0`, `q1`, … by their number.
//!
//! Large systems number their states. An array by number is a fraction of the size of a hash table,
//! so far more of it stays in cache.

/// The array has at most so many slots for each name, so that one large number cannot blow it up.
const SLOTS_PER_NAME: usize = 16;

/// Holds only names that are one prefix and a decimal without leading zeros, and not all of those.
#[derive(Clone, Debug, Default)]
pub(super) struct Serials {
    /// That of the first name that ended in a digit.
    prefix: Option<Box<str>>,
    /// A name's index plus one, or zero.
    slots: Vec<u32>,
}

impl Serials {
    #[inline]
    fn number(&self, name: &str) -> Option<usize> {
        match name.strip_prefix(self.prefix.as_deref()?)?.as_bytes() {
            [] | [b'0', _, ..] => None,
            digits if digits.len() > 9 => None,
            digits => digits.iter().try_fold(0, |number, digit| {
                digit.is_ascii_digit().then(|| 10 * number + usize::from(digit - b'0'))
            }),
        }
    }

    #[inline]
    pub(super) fn find(&self, name: &str) -> Option<usize> {
        (*self.slots.get(self.number(name)?)? as usize).checked_sub(1)
    }

    /// Takes the new name at `index`, if it can.
    pub(super) fn insert(&mut self, name: &str, index: usize) -> bool {
        if self.prefix.is_none() && name.ends_with(|last: char| last.is_ascii_digit()) {
            self.prefix = Some(name.trim_end_matches(|last: char| last.is_ascii_digit()).into());
        }
        let Some(number) = self.number(name).filter(|number| number / SLOTS_PER_NAME <= index)
        else {
            return false;
        };
        if number >= self.slots.len() {
            self.slots.resize(number + 1, 0);
        }
        self.slots[number] = index as u32 + 1;
        true
    }

    /// Forgets the names from index `len` on.
    pub(super) fn truncate(&mut self, len: usize) {
        self.slots.iter_mut().filter(|slot| **slot as usize > len).for_each(|slot| *slot = 0);
        self.slots.truncate(len * SLOTS_PER_NAME);
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(self.slots.as_slice())
    }
}
