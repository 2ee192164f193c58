//! The patterns of `.hes`, such as `put(_, red) | ring`. They can hold any text that a label can, so they are
//! taken apart at their brackets and commas, and not into tokens.

use std::ops::Range;

use super::slips;
use crate::control::error::Result;
use crate::control::{Budget, limits};
use crate::data::syntax::{Form, Host, Lexer, Reader, Scope};
use crate::data::{ExpressionId, Syntax};
use crate::model::INTERNAL_ACTION;
use crate::syntax::parameters::read_condition;
use crate::text::Source;
use crate::text::brackets::{canonical, outer_bytes, split, take_apart};

/// The actions of the pattern in `range`, which may nest `room` levels deep.
pub(super) fn read<'a>(
    source: &'a Source<'a>,
    range: Range<usize>,
    (syntax, scope): (&mut Syntax, &mut Scope),
    room: usize,
    budget: &'a Budget<'a>,
) -> Result<Vec<ExpressionId>> {
    let (mut reader, mut actions) = (PatternReader { source, syntax, scope, budget }, Vec::new());
    for action in split(&source.text()[range], b'|')
        .map(str::trim)
        .filter(|&action| action != INTERNAL_ACTION)
    {
        if action.is_empty() {
            return Err(slips::syntax("a `|` joins two actions; a choice is written `+` or `,`"));
        }
        if actions.len() == limits::EXPRESSION_DEPTH {
            return Err(limits::exceeded("the number of actions in this label", actions.len()));
        }
        actions.push(reader.call(action, room)?);
    }
    Ok(actions)
}

/// Each text that its methods take is a part of the source.
struct PatternReader<'r, 'a> {
    source: &'a Source<'a>,
    syntax: &'r mut Syntax,
    scope: &'r mut Scope,
    budget: &'a Budget<'a>,
}

impl PatternReader<'_, '_> {
    fn call(&mut self, text: &str, room: usize) -> Result<ExpressionId> {
        let (name, arguments) = take_apart(text);
        let word = Form::Word(self.syntax.names.intern(&canonical(name))?);
        let mut operands = vec![self.add(word, &[], name.trim_end())?];
        for argument in arguments {
            let too_deep = || limits::exceeded("the depth of this label", limits::EXPRESSION_DEPTH);
            operands.push(self.datum(argument.trim(), room.checked_sub(1).ok_or_else(too_deep)?)?);
        }
        if let [only] = operands[..] { Ok(only) } else { self.add(Form::Apply, &operands, text) }
    }

    fn datum(&mut self, text: &str, room: usize) -> Result<ExpressionId> {
        self.budget.step(4 + text.len())?;
        let is_name =
            |text: &str| text.starts_with(char::is_alphabetic) && text.chars().all(is_in_name);
        let form = match (text, self.scope.find(text)) {
            ("_", _) => Form::Wildcard,
            (_, Some(variable)) => Form::Variable(variable),
            ("true" | "false", _) => Form::Truth(text == "true"),
            _ if text.starts_with('{')
                && outer_bytes(text).nth(1) == Some((text.len() - 1, b'}')) =>
            {
                return self.braces(text);
            }
            _ if self.mentions_variable(take_apart(text).0) => {
                let error = slips::syntax("to compute with a variable, put this in braces");
                return Err(self.source.locate(error, self.range(text)));
            }
            _ if is_name(text) || take_apart(text).0 != text => return self.call(text, room),
            _ => Form::Verbatim,
        };
        self.add(form, &[], text)
    }

    /// Braces hold an expression. But labels have sets too, so braces around constants also match that set.
    fn braces(&mut self, text: &str) -> Result<ExpressionId> {
        let (start, mark, inside) =
            (self.range(text).start, self.syntax.mark(), &text[1..text.len() - 1]);
        let has_variable = self.mentions_variable(inside);
        let lexer = &mut Lexer::begin(self.source, start + 1, Host::Hes)?;
        let is_plain = !has_variable
            && inside.chars().all(|next| is_in_name(next) || "-()[], ".contains(next));
        match read_condition(&mut Reader { lexer, syntax: self.syntax, scope: self.scope }, "}") {
            Ok(value) if is_plain => {
                let set = self.add(Form::Verbatim, &[], text)?;
                self.add(Form::Either, &[value, set], text)
            }
            Err(error) if !error.is_stop() && !has_variable && !inside.contains("lambda") => {
                self.syntax.roll_back(mark);
                self.add(Form::Verbatim, &[], text)
            }
            result => result,
        }
    }

    fn mentions_variable(&self, text: &str) -> bool {
        !text.starts_with('"')
            && text.split(|next| !is_in_name(next)).any(|word| self.scope.find(word).is_some())
    }

    fn add(&mut self, form: Form, operands: &[ExpressionId], text: &str) -> Result<ExpressionId> {
        self.syntax.add(form, operands, self.range(text))
    }

    fn range(&self, text: &str) -> Range<usize> {
        let start = text.as_ptr().addr() - self.source.text().as_ptr().addr();
        start..start + text.len()
    }
}

fn is_in_name(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '\'')
}
