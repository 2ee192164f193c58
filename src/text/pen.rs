//! What every printer of formulas does: parentheses, lists, and cutting a long text short.

use std::fmt::{Display, Write};

/// How firmly a formula or an operator holds its parts, loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(crate) enum Tightness {
    /// Of a `(` that is still open: nothing but its `)` ends it.
    Parenthesis,
    Binder,
    Equivalent,
    Implies,
    Or,
    And,
    Application,
    Modality,
    Atom,
}

/// How much a printer may write before it leaves out the rest.
#[derive(Clone, Copy)]
pub(crate) struct Room {
    /// In bytes.
    width: usize,
    /// How many more parts may be begun. They can nest without writing anything, so the width does not
    /// bound that.
    levels: usize,
    /// Whether a part has been left out for lack of width.
    is_cut: bool,
}

impl Room {
    pub(crate) const UNLIMITED: Self = Self::new(usize::MAX, usize::MAX);

    pub(crate) const fn new(width: usize, levels: usize) -> Self {
        Self { width, levels, is_cut: false }
    }

    pub(crate) fn is_limited(self) -> bool {
        self.width < usize::MAX
    }

    /// The same width, for a text of its own that has one level of parts.
    pub(crate) fn afresh(self) -> Self {
        Self::new(self.width, 1)
    }
}

pub(crate) trait Pen: Sized {
    /// The text so far, and the room for it.
    fn page(&mut self) -> (&mut String, &mut Room);

    fn push(&mut self, text: impl Display) {
        write!(self.page().0, "{text}").expect("a string accepts all text");
    }

    fn is_full(&mut self) -> bool {
        let (text, room) = self.page();
        text.len() >= room.width
    }

    /// A subformula, or `...` if there is no room left.
    fn part(&mut self, in_parentheses: bool, inside: impl FnOnce(&mut Self)) {
        let is_full = self.is_full();
        let room = self.page().1;
        room.is_cut |= is_full;
        if room.is_cut || room.levels == 0 {
            return self.push("...");
        }
        room.levels -= 1;
        self.parenthesised(in_parentheses, inside);
        self.page().1.levels += 1;
    }

    fn parenthesised(&mut self, in_parentheses: bool, inside: impl FnOnce(&mut Self)) {
        if in_parentheses { self.enclosed(["(", ")"], inside) } else { inside(self) }
    }

    fn enclosed(&mut self, [open, close]: [&str; 2], inside: impl FnOnce(&mut Self)) {
        self.push(open);
        inside(self);
        self.push(close);
    }

    /// The items up to the first that is cut.
    fn list<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        separator: &str,
        print: impl Fn(&mut Self, T),
    ) {
        for (position, item) in items.into_iter().enumerate() {
            if position > 0 {
                if self.page().1.is_cut {
                    break;
                }
                self.push(separator);
            }
            print(self, item);
        }
    }

    /// A list with commas, of which each item is a part.
    fn commas<T>(&mut self, items: impl IntoIterator<Item = T>, print: impl Fn(&mut Self, T)) {
        self.list(items, ", ", |pen, item| pen.part(false, |pen| print(pen, item)));
    }

    /// These actions or all but these, as they stand in a modality of `.hes`.
    fn actions(&mut self, names: impl ExactSizeIterator<Item: Display>, complemented: bool) {
        if names.len() == 0 {
            return self.push(if complemented { "*" } else { "!*" });
        }
        self.push(if complemented { "!" } else { "" });
        self.commas(names, Self::push);
    }
}

impl Pen for (String, Room) {
    fn page(&mut self) -> (&mut String, &mut Room) {
        (&mut self.0, &mut self.1)
    }
}
