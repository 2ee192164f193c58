//! The user's own words for data, on one line, with room for the values of variables.

use std::fmt::{self, Write};
use std::ops::Range;

use super::tree::{Binder, DataVariableId, ExpressionId, Extent, Form, Syntax};
use crate::text::is_unprintable;

/// A text that knows where its data variables stand.
#[derive(Clone, Debug, Default)]
pub(crate) struct Quotation {
    pub(crate) text: String,
    /// In the order of the text.
    pub(crate) variables: Vec<(Range<usize>, DataVariableId)>,
}

impl From<&str> for Quotation {
    fn from(text: &str) -> Self {
        Self { text: text.to_owned(), variables: Vec::new() }
    }
}

impl Write for Quotation {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.text.write_str(text)
    }
}

enum Insertion {
    Variable(DataVariableId, usize),
    Parenthesis(char),
}

impl Quotation {
    pub(crate) fn push_variable(&mut self, syntax: &Syntax, variable: DataVariableId) {
        let start = self.text.len();
        self.text.push_str(syntax.variable_name(variable));
        self.variables.push((start..self.text.len(), variable));
    }

    /// Cuts what begins at `start` down to about `width` bytes, and makes it safe to show.
    pub(crate) fn clip(&mut self, start: usize, width: usize) {
        let is_past = |&(at, next): &(usize, char)| at >= width || is_unprintable(next);
        if let Some((length, _)) = self.text[start..].char_indices().find(is_past) {
            self.text.replace_range(start + length.., "...");
            self.variables.retain(|(range, _)| range.end <= start + length);
        }
    }

    /// `x: S`, as a binder has it.
    pub(crate) fn push_typed(&mut self, syntax: &Syntax, variable: DataVariableId) {
        self.text.push_str(syntax.variable_name(variable));
        if let Some(sort) = syntax.variables[variable].sort {
            self.text.push_str(": ");
            self.push_extent(syntax, syntax.sorts[sort].1);
        }
    }

    /// An inner binder gets parentheses, so that the text means the same however far binders reach.
    pub(crate) fn push_expression(&mut self, syntax: &Syntax, expression: ExpressionId) {
        let (mut rest, mut insertions) = (syntax.expressions[expression].extent, Vec::new());
        if matches!(syntax.form(expression), Form::Verbatim | Form::Word(_)) {
            return self.text.push_str(syntax.text(rest));
        }
        let whole = (rest, syntax.text(rest));
        for part in syntax.within(expression) {
            let Extent { start, end, .. } = syntax.expressions[part].extent;
            match syntax.form(part) {
                Form::Variable(one) => insertions.push((start, Insertion::Variable(one, end))),
                Form::Binder(Binder::Forall | Binder::Exists | Binder::Lambda, _)
                    if part != expression && !is_enclosed(whole, start..end) =>
                {
                    let ends = [(start, '('), (end, ')')];
                    insertions.extend(ends.map(|(at, sign)| (at, Insertion::Parenthesis(sign))));
                }
                _ => {}
            }
        }
        insertions.sort_by_key(|&(position, _)| position);
        for (position, insertion) in insertions {
            self.push_extent(syntax, Extent { end: position, ..rest });
            rest.start = position;
            match insertion {
                Insertion::Variable(variable, end) => {
                    self.push_variable(syntax, variable);
                    rest.start = end;
                }
                Insertion::Parenthesis(sign) => self.text.push(sign),
            }
        }
        self.push_extent(syntax, rest);
    }

    /// Each run of blanks and comments becomes one blank.
    pub(crate) fn push_extent(&mut self, syntax: &Syntax, extent: Extent) {
        let (mut rest, is_hes) = (syntax.text(extent), syntax.passages[extent.passage].is_hes);
        let mut open_comments = 0_usize;
        while let Some(first) = rest.chars().next() {
            let (length, is_kept) = match rest.as_bytes() {
                [b'/', b'*', ..] if is_hes => {
                    open_comments += 1;
                    (2, false)
                }
                [b'*', b'/', ..] if open_comments > 0 => {
                    open_comments -= 1;
                    (2, false)
                }
                _ if open_comments > 0 => (first.len_utf8(), false),
                [b'%', ..] | [b'/', b'/', ..] => {
                    (rest.find(['\n', '\r']).unwrap_or(rest.len()), false)
                }
                _ => (first.len_utf8(), !first.is_whitespace()),
            };
            if is_kept || !self.text.ends_with(' ') {
                self.text.push(if is_kept { first } else { ' ' });
            }
            rest = &rest[length..];
        }
    }
}

/// Whether a parenthesis stands on each side of `range`, which lies within the given extent and its text.
fn is_enclosed((extent, text): (Extent, &str), range: Range<usize>) -> bool {
    text[..range.start - extent.start].trim_end().ends_with('(')
        && text[range.end - extent.start..].trim_start().starts_with(')')
}
