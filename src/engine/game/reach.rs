//! Which searches have come to each position. Each has a number, and looks for one parameter. They are
//! kept 64 to a word, so that many travel at once.

use smallvec::SmallVec;

use crate::control::{Budget, Charged};

/// Some of 64 consecutive numbers, all of which look for one parameter of the current equation.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Bundle {
    /// The first of the 64 numbers, plus the position of the parameter, which is less than 64.
    key: u32,
    bits: u64,
}

impl Bundle {
    pub(super) const fn of(number: u32, parameter: u32) -> Self {
        Self { key: number / 64 * 64 + parameter, bits: 1 << (number % 64) }
    }

    #[inline]
    pub(super) fn parameter(self) -> u32 {
        self.key % 64
    }

    #[inline]
    pub(super) fn looking_for(self, parameter: u32) -> Self {
        Self { key: self.key / 64 * 64 + parameter, ..self }
    }

    pub(super) fn numbers(self) -> impl Iterator<Item = u32> {
        let without_lowest = |&bits: &u64| Some(bits & bits.wrapping_sub(1));
        std::iter::successors(Some(self.bits), without_lowest)
            .take_while(|&bits| bits != 0)
            .map(move |bits| self.key / 64 * 64 + bits.trailing_zeros())
    }
}

#[derive(Clone, Copy)]
struct Word {
    key: u32,
    known: u64,
    /// The part of `known` that has not been passed on.
    news: u64,
}

/// A set of numbers, each with the parameters that it looks for.
#[derive(Default)]
pub(super) struct Reach {
    /// Sorted by key.
    words: SmallVec<[Word; 1]>,
    /// No word before this one has news. `None` if none has.
    first_news: Option<u32>,
}

impl Reach {
    /// Adds `bundles`. That is quickest if they are sorted. True if it had no news before, and has now.
    #[inline]
    pub(super) fn add(
        &mut self,
        bundles: impl Iterator<Item = Bundle>,
        budget: &Budget<'_>,
    ) -> bool {
        let (mut place, had_news) = (0, self.first_news.is_some());
        for Bundle { key, bits } in bundles {
            budget.count(1);
            if self.words.get(place).is_none_or(|word| word.key != key) {
                place = self.place_of(key, budget);
            }
            let word = &mut self.words[place];
            let news = bits & !word.known;
            if news != 0 {
                (word.known, word.news) = (word.known | news, word.news | news);
                self.first_news = Some(self.first_news.unwrap_or(u32::MAX).min(place as u32));
            }
            place += 1;
        }
        !had_news && self.first_news.is_some()
    }

    /// Where the word for `key` is. It is made if there is none.
    fn place_of(&mut self, key: u32, budget: &Budget<'_>) -> usize {
        budget.count(2);
        self.words.binary_search_by_key(&key, |word| word.key).unwrap_or_else(|place| {
            budget.count((self.words.len() - place) / 8);
            self.words
                .change_charged(budget, |all| all.insert(place, Word { key, known: 0, news: 0 }));
            place
        })
    }

    pub(super) fn known(&self) -> impl Iterator<Item = Bundle> {
        self.words.iter().map(|word| Bundle { key: word.key, bits: word.known })
    }

    /// Replaces `bundles` by what was added since the last call.
    #[inline]
    pub(super) fn take_news(&mut self, bundles: &mut Vec<Bundle>, budget: &Budget<'_>) {
        bundles.clear();
        let Some(first) = self.first_news.take() else { return };
        let words = &mut self.words[first as usize..];
        budget.count(1 + words.len() / 4);
        for word in words.iter_mut().filter(|word| word.news != 0) {
            bundles.push(Bundle { key: word.key, bits: std::mem::take(&mut word.news) });
        }
    }
}

/// A [`Reach`] for each of some positions or states. Those that nothing reaches take little room.
#[derive(Default)]
pub(super) struct Reaches {
    /// One more than an index into `sets`, or zero.
    slots: Vec<u32>,
    sets: Vec<Reach>,
}

impl Reaches {
    #[inline]
    pub(super) fn get(&self, index: u32) -> Option<&Reach> {
        let slot = self.slots.get(index as usize)?.checked_sub(1)?;
        Some(&self.sets[slot as usize])
    }

    #[inline]
    pub(super) fn get_mut(&mut self, index: u32, budget: &Budget<'_>) -> &mut Reach {
        let index = index as usize;
        if index >= self.slots.len() {
            self.slots.change_charged(budget, |slots| slots.resize(index + 1, 0));
        }
        if self.slots[index] == 0 {
            self.sets.push_charged(Reach::default(), budget);
            self.slots[index] = self.sets.len() as u32;
        }
        &mut self.sets[self.slots[index] as usize - 1]
    }
}
