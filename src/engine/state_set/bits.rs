//! A set of numbers as words of bits. It stores one word, or only the words that are not zero, or all
//! words.
//!
//! An operation costs what its sparser operand does.

use std::sync::Arc;

use super::WORD_BITS;
use crate::control::Footprint;

/// The index of a word, and its bits.
type Chunk = (u32, u64);

#[derive(Clone, Debug)]
enum Words {
    /// All other words are zero. Most sets that a search passes around are like this.
    One(u32, u64),
    /// Sorted, and none is zero.
    Sparse(Vec<Chunk>),
    /// Shared until it is changed, so that a copy costs nothing.
    Dense(Arc<[u64]>),
}

#[derive(Clone, Debug)]
pub(super) struct Bits {
    words: Words,
    count: u32,
    /// All members are below this.
    bound: u32,
}

impl Footprint for Bits {
    #[inline]
    fn footprint(&self) -> usize {
        match &self.words {
            Words::One(..) => 0,
            Words::Sparse(chunks) => chunks.footprint(),
            Words::Dense(words) => words.footprint(),
        }
    }
}

impl Bits {
    #[inline]
    pub(super) fn new(bound: u32) -> Self {
        Self { words: Words::One(0, 0), count: 0, bound }
    }

    #[inline(always)]
    pub(super) fn one((index, word): Chunk, bound: u32) -> Self {
        Self { words: Words::One(index, word), count: count_word(word), bound }
    }

    #[inline(always)]
    pub(super) fn as_one(&self) -> Option<Chunk> {
        if let Words::One(index, word) = self.words { Some((index, word)) } else { None }
    }

    /// Replaces the word of a set that has only one.
    #[inline(always)]
    pub(super) fn set_one(&mut self, new: u64) {
        let Words::One(_, word) = &mut self.words else { unreachable!("the set has one word") };
        (*word, self.count) = (new, count_word(new));
    }

    #[inline]
    pub(super) fn count(&self) -> u32 {
        self.count
    }

    #[inline]
    pub(super) fn bound(&self) -> u32 {
        self.bound
    }

    #[inline]
    pub(super) fn stored_words(&self) -> usize {
        match &self.words {
            Words::One(..) => 1,
            Words::Sparse(chunks) => chunks.len(),
            Words::Dense(words) => words.len(),
        }
    }

    #[inline]
    pub(super) fn is_dense(&self) -> bool {
        matches!(self.words, Words::Dense(_))
    }

    /// Past so many words, a sorted list costs more than it saves.
    #[inline]
    pub(super) fn most_chunks(&self) -> usize {
        (self.bound as usize / (16 * WORD_BITS as usize)).max(2)
    }

    #[inline(always)]
    pub(super) fn word(&self, index: u32) -> u64 {
        match &self.words {
            &Words::One(own, word) => {
                if own == index {
                    word
                } else {
                    0
                }
            }
            Words::Sparse(chunks) => sparse_word(chunks, index),
            Words::Dense(words) => words[index as usize],
        }
    }

    /// The stored word number `place`, counting in order. With `inverted`, the word of the complement
    /// whose index is `place`. `None` past the end.
    #[inline]
    pub(super) fn chunk(&self, place: u32, inverted: bool) -> Option<Chunk> {
        if inverted {
            let members = self.bound.checked_sub(place * WORD_BITS).filter(|&left| left > 0)?;
            return Some((
                place,
                !self.word(place) & u64::MAX >> WORD_BITS.saturating_sub(members),
            ));
        }
        match &self.words {
            &Words::One(index, word) => (place == 0).then_some((index, word)),
            Words::Sparse(chunks) => chunks.get(place as usize).copied(),
            Words::Dense(words) => words.get(place as usize).map(|&word| (place, word)),
        }
    }

    /// The words that are not zero, in order. With `inverted`, those of the complement.
    #[inline]
    pub(super) fn chunks(&self, inverted: bool) -> impl Iterator<Item = Chunk> {
        (0..).map_while(move |place| self.chunk(place, inverted)).filter(|&(_, word)| word != 0)
    }

    pub(super) fn with_chunks(&self, chunks: impl Iterator<Item = Chunk>) -> Self {
        let mut bits = Self::new(self.bound);
        chunks.for_each(|chunk| bits.add_chunk(chunk));
        bits
    }

    fn to_words(&self) -> Vec<u64> {
        let mut words = vec![0; self.bound.div_ceil(WORD_BITS) as usize];
        self.chunks(false).for_each(|(index, word)| words[index as usize] = word);
        words
    }

    #[inline(always)]
    pub(super) fn add_chunk(&mut self, (index, word): Chunk) {
        match &mut self.words {
            Words::One(own, bits) if *own == index || *bits == 0 => {
                (*own, *bits) = (index, *bits | word);
                self.count = count_word(*bits);
            }
            _ => self.add_further_chunk((index, word)),
        }
    }

    fn add_further_chunk(&mut self, (index, word): Chunk) {
        let new = word & !self.word(index);
        self.count += count_word(new);
        match &mut self.words {
            _ if new == 0 => {}
            &mut Words::One(own, bits) => {
                let (own, added) = ((own, bits), (index, word));
                self.words = Words::Sparse(vec![own.min(added), own.max(added)]);
            }
            Words::Sparse(chunks) => match position(chunks, index) {
                Ok(found) => chunks[found].1 |= word,
                Err(place) => {
                    chunks.insert(place, (index, word));
                    self.choose_form();
                }
            },
            Words::Dense(words) => Arc::make_mut(words)[index as usize] |= word,
        }
    }

    #[inline]
    pub(super) fn unite(&mut self, other: &Self) {
        match &other.words {
            &Words::One(index, word) => self.add_chunk((index, word)),
            _ if self.count == 0 => self.clone_from(other),
            Words::Sparse(added) => added.iter().for_each(|&chunk| self.add_chunk(chunk)),
            Words::Dense(_) if self.count <= other.count && self.is_subset(other) => {
                self.clone_from(other)
            }
            Words::Dense(added) if self.is_dense() => {
                self.combine_dense(added, |own, added| own | added)
            }
            Words::Dense(_) => {
                let own = std::mem::replace(self, other.clone());
                own.chunks(false).for_each(|chunk| self.add_chunk(chunk));
            }
        }
    }

    #[inline]
    pub(super) fn intersect(&mut self, other: &Self) {
        match (&mut self.words, &other.words) {
            (Words::One(index, word), _) => {
                *word &= other.word(*index);
                self.count = word.count_ones();
            }
            (Words::Dense(_), Words::Dense(kept)) => {
                self.combine_dense(kept, |own, kept| own & kept)
            }
            (Words::Sparse(chunks), _)
                if other.is_dense() || chunks.len() <= other.stored_words() =>
            {
                self.keep_bits(|index| other.word(index));
            }
            _ => {
                *self = self.with_chunks(
                    other.chunks(false).map(|(index, word)| (index, word & self.word(index))),
                )
            }
        }
    }

    #[inline]
    pub(super) fn subtract(&mut self, other: &Self) {
        match (&mut self.words, &other.words) {
            (Words::One(index, word), _) => {
                *word &= !other.word(*index);
                self.count = word.count_ones();
            }
            (Words::Dense(_), Words::Dense(removed)) => {
                self.combine_dense(removed, |own, removed| own & !removed)
            }
            (Words::Sparse(_), _) => self.keep_bits(|index| !other.word(index)),
            (Words::Dense(words), _) => {
                for (index, word) in other.chunks(false) {
                    let removed = word & words[index as usize];
                    if removed != 0 {
                        self.count -= removed.count_ones();
                        Arc::make_mut(words)[index as usize] &= !removed;
                    }
                }
                self.choose_form();
            }
        }
    }

    #[inline]
    pub(super) fn is_subset(&self, other: &Self) -> bool {
        match (&self.words, &other.words) {
            (&Words::One(index, word), _) => word & !other.word(index) == 0,
            (Words::Dense(own), Words::Dense(others)) => {
                Arc::ptr_eq(own, others) || own.iter().zip(&**others).all(|(a, b)| a & !b == 0)
            }
            _ => self.chunks(false).all(|(index, word)| word & !other.word(index) == 0),
        }
    }

    #[inline]
    pub(super) fn is_disjoint(&self, other: &Self) -> bool {
        let (few, many) =
            if self.stored_words() <= other.stored_words() { (self, other) } else { (other, self) };
        few.chunks(false).all(|(index, word)| word & many.word(index) == 0)
    }

    fn keep_bits(&mut self, mask_at: impl Fn(u32) -> u64) {
        let Words::Sparse(chunks) = &mut self.words else { unreachable!("the set is sparse") };
        self.count = 0;
        chunks.retain_mut(|(index, word)| {
            *word &= mask_at(*index);
            self.count += word.count_ones();
            *word != 0
        });
        self.choose_form();
    }

    fn combine_dense(&mut self, others: &[u64], operation: impl Fn(u64, u64) -> u64) {
        let Words::Dense(words) = &mut self.words else { unreachable!("both sets are dense") };
        let words = Arc::make_mut(words);
        for (word, &other) in words.iter_mut().zip(others) {
            *word = operation(*word, other);
        }
        self.count = count_bits(words);
        self.choose_form();
    }

    /// Changes to the form that suits the contents. The thresholds for becoming dense and sparse lie
    /// apart, so that a set near one of them does not change its form at every operation.
    fn choose_form(&mut self) {
        match &self.words {
            Words::Sparse(chunks) if chunks.len() > self.most_chunks() => {
                self.words = Words::Dense(self.to_words().into())
            }
            Words::Sparse(chunks) if chunks.len() <= 1 => {
                *self = self.with_chunks(self.chunks(false))
            }
            Words::Dense(_) if self.count as usize <= self.most_chunks() / 2 => {
                *self = self.with_chunks(self.chunks(false))
            }
            _ => {}
        }
    }
}

/// Counts the bits of a word. Most words have at most one, and testing for that is quicker than
/// counting on a target without a population-count instruction.
#[inline(always)]
fn count_word(word: u64) -> u32 {
    if word & word.wrapping_sub(1) == 0 { u32::from(word != 0) } else { word.count_ones() }
}

/// Most words of a large set are empty or full, and those are quicker to recognise than to count.
fn count_bits(words: &[u64]) -> u32 {
    let count = |block: &[u64]| match block
        .iter()
        .fold((0, u64::MAX), |(any, all), word| (any | word, all & word))
    {
        (0, _) => 0,
        (_, u64::MAX) => block.len() as u32 * WORD_BITS,
        _ => block.iter().map(|word| word.count_ones()).sum(),
    };
    words.chunks(16).map(count).sum()
}

#[inline(never)]
fn sparse_word(chunks: &[Chunk], index: u32) -> u64 {
    position(chunks, index).map_or(0, |found| chunks[found].1)
}

#[inline]
fn position(chunks: &[Chunk], index: u32) -> Result<usize, usize> {
    chunks.binary_search_by_key(&index, |&(own, _)| own)
}
