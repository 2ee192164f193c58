//! A value for a person to read.

use std::fmt::{Display, Write};

use super::arena::{Head, Value, Values};
use crate::data::syntax::{Quotation, Syntax};
use crate::text::clipped;

/// Past this many bytes, what is left becomes `...`. Each level writes a byte, so it bounds the depth too.
const WIDTH: usize = 60;

/// What is not known is shown as `_`, or as a range of numbers.
pub(crate) fn shown(value: Value, values: &Values, syntax: &Syntax) -> String {
    let mut printer = Printer { values, syntax, text: String::new() };
    printer.value(value);
    printer.text
}

struct Printer<'a> {
    values: &'a Values,
    syntax: &'a Syntax,
    text: String,
}

impl Printer<'_> {
    fn value(&mut self, value: Value) {
        let (values, syntax) = (self.values, self.syntax);
        if self.text.len() >= WIDTH {
            return self.push("...");
        }
        let parts = values.parts(value);
        match values.head(value) {
            Head::Truth(truth) => self.push(truth),
            Head::Number(number) => self.push(number),
            Head::Construct(name) | Head::Foreign(name) => self.applied(values.name(name), parts),
            Head::Function(name) => self.applied(syntax.names.name(name), parts),
            Head::Nil | Head::Cons => self.list(value),
            Head::Set => self.set(parts[0], &parts[1..]),
            Head::Closure(expression) => {
                let mut quotation = Quotation::default();
                quotation.push_expression(syntax, expression);
                self.push(clipped(&quotation.text));
            }
            Head::Update => {
                self.enclosed("(", &parts[..1], ")");
                for pair in parts[1..].chunks(2).take(WIDTH / 8) {
                    self.enclosed("[", &pair[..1], " -> ");
                    self.enclosed("", &pair[1..], "]");
                }
            }
            Head::Hole(_) | Head::Open => {
                let bound = |from_end: usize| values.as_number(parts[parts.len() - from_end]);
                match (bound(2), bound(1)) {
                    (None, None) => self.push('_'),
                    (Some(low), None) => self.push(format_args!("{low}..")),
                    (None, Some(high)) => self.push(format_args!("..{high}")),
                    (Some(low), Some(high)) => self.push(format_args!("{low}..{high}")),
                }
            }
            Head::Combined(_) => self.push("{...}"),
            Head::Fault(..) => self.push('_'),
        }
    }

    fn applied(&mut self, name: &str, arguments: &[Value]) {
        self.push(clipped(name));
        if !arguments.is_empty() {
            self.enclosed("(", arguments, ")");
        }
    }

    /// A rest that is not known stands as one last element.
    fn list(&mut self, mut list: Value) {
        let mut elements = Vec::new();
        while list != Value::NIL && elements.len() < WIDTH {
            let (element, rest) = match (self.values.head(list), self.values.parts(list)) {
                (Head::Cons, &[first, rest]) => (first, rest),
                _ => (list, Value::NIL),
            };
            elements.push(element);
            list = rest;
        }
        self.enclosed("[", &elements, "]");
    }

    fn set(&mut self, predicate: Value, exceptions: &[Value]) {
        match predicate.truth() {
            Some(is_complement) => {
                self.enclosed(if is_complement { "!{" } else { "{" }, exceptions, "}");
            }
            None if exceptions.is_empty() => self.value(predicate),
            None => {
                self.value(predicate);
                self.enclosed(" but for {", exceptions, "}");
            }
        }
    }

    fn enclosed(&mut self, open: &str, items: &[Value], close: &str) {
        self.push(open);
        for (position, &item) in items.iter().enumerate() {
            if position > 0 && self.text.ends_with("...") {
                break;
            }
            self.push(if position > 0 { ", " } else { "" });
            self.value(item);
        }
        self.push(close);
    }

    fn push(&mut self, text: impl Display) {
        write!(self.text, "{text}").expect("a string accepts all text");
    }
}
