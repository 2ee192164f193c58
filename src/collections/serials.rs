//! Finds names such as `q0`, `q1`, … by their number.
//!
//! Large systems number their states. An array by number is a fraction of the size of a hash table,
//! so far more of it stays in cache.

use crate::collections::prefetch::prefetch;
use crate::collections::roll_back::RollBack;
use crate::control::footprint;

/// The array has at most so many slots for each name, so that one large number cannot blow it up.
const SLOTS_PER_NAME: usize = 16;

/// Where a name would be in the array. Past its end for a name that has no number.
#[derive(Clone, Copy)]
pub(crate) struct Slot(usize);

/// Holds names that consist of one common prefix and a decimal number without leading zeros. It refuses a
/// name whose number is too large for the count of names.
#[derive(Clone, Debug, Default)]
pub(super) struct Serials {
    /// The common prefix, taken from the first name that ended in a digit.
    prefix: Option<Box<str>>,
    /// For each number, the index of its name plus one, or zero if there is no such name.
    slots: Vec<u32>,
    /// Room is made as if there were at least so many names.
    expected: usize,
}

footprint!(Serials { slots });

impl Serials {
    #[inline]
    fn number(&self, name: &str) -> Option<usize> {
        let prefix = self.prefix.as_deref()?.as_bytes();
        let (start, digits) = name.as_bytes().split_at_checked(prefix.len())?;
        // A prefix is a byte or two, for which `==` on slices would call `memcmp`.
        if !start.iter().eq(prefix) || matches!(digits, [] | [b'0', _, ..]) || digits.len() > 9 {
            return None;
        }
        digits.iter().try_fold(0, |number, digit| {
            digit.is_ascii_digit().then(|| 10 * number + usize::from(digit - b'0'))
        })
    }

    #[inline]
    pub(super) fn slot(&self, name: &str) -> Slot {
        Slot(self.number(name).unwrap_or(usize::MAX))
    }

    #[inline]
    pub(super) fn get(&self, slot: Slot) -> Option<usize> {
        (*self.slots.get(slot.0)? as usize).checked_sub(1)
    }

    #[inline]
    pub(super) fn prefetch(&self, slot: Slot) {
        prefetch(&self.slots, slot.0);
    }

    pub(super) fn expect(&mut self, names: usize) {
        self.expected = names;
    }

    /// Records a new name with its `index`, and returns whether it could.
    pub(super) fn insert(&mut self, name: &str, index: usize) -> bool {
        if self.prefix.is_none() && name.ends_with(|last: char| last.is_ascii_digit()) {
            self.prefix = Some(name.trim_end_matches(|last: char| last.is_ascii_digit()).into());
        }
        let fits = |number: &usize| number / SLOTS_PER_NAME <= index.max(self.expected);
        let Some(number) = self.number(name).filter(fits) else {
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
        self.slots
            .roll_back(self.slots.iter().rposition(|&slot| slot != 0).map_or(0, |last| last + 1));
        self.expected = 0;
    }
}
