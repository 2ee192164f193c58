//! Reads data expressions, by operator precedence on an explicit stack.

use smallvec::SmallVec;

use super::builtins::{BINDER_LEVEL, Builtin, Level, PREFIX_LEVEL};
use super::lexer::Token;
use super::reader::{Introduced, Reader};
use super::scope::Reach;
use super::tree::{Binder, ExpressionId, Form};
use crate::collections::ids::Span;
use crate::collections::stack::pop_if;
use crate::control::Gauge;
use crate::control::error::Result;

/// Reads up to the first token that cannot go on with the expression.
pub(crate) fn read_expression(reader: &mut Reader<'_, '_>) -> Result<ExpressionId> {
    let gauge = Gauge::new(reader.lexer.budget());
    let mut parser = Parser { reader, waiting: Vec::new(), operands: Vec::new(), gauge };
    loop {
        parser.operand()?;
        if let Some(whole) = parser.operators()? {
            return Ok(whole);
        }
    }
}

/// What waits for the operand that is being read.
enum Operator {
    Builtin(Builtin),
    Binder(Binder, Span),
    Parenthesis,
    /// Brackets around operands, which become this form.
    Brackets(Form),
    Where(Vec<Introduced>),
}

struct Waiting {
    operator: Operator,
    /// Of a bracket it is 0, so that only its end takes it off the stack.
    level: Level,
    /// Where its expression begins in the text, and its operands in [`Parser::operands`].
    start: usize,
    base: usize,
}

struct Parser<'p, 'r, 'a> {
    reader: &'p mut Reader<'r, 'a>,
    waiting: Vec<Waiting>,
    /// Each with where it begins, parentheses included.
    operands: Vec<(ExpressionId, usize)>,
    gauge: Gauge<'a>,
}

impl Parser<'_, '_, '_> {
    /// Stacks up prefixes, and then reads a name, a constant or empty brackets.
    fn operand(&mut self) -> Result<()> {
        loop {
            self.step()?;
            let (first, next) = (*self.reader.lexer, self.reader.lexer.peek()?);
            *self.reader.lexer = next;
            let (operator, level) = match (first.spelling(), next.spelling()) {
                ("[", "]") => return self.empty(Form::List, first.start),
                ("{", "}") => return self.empty(Form::Set, first.start),
                ("{", ":") => {
                    self.reader.lexer.advance()?;
                    return self.empty(Form::Bag, first.start);
                }
                ("(", _) => (Operator::Parenthesis, 0),
                ("[", _) => (Operator::Brackets(Form::List), 0),
                ("{", _) => (Operator::Brackets(self.braces()?), 0),
                ("forall", _) => self.binder(Binder::Forall)?,
                ("exists", _) => self.binder(Binder::Exists)?,
                ("lambda", _) => self.binder(Binder::Lambda)?,
                (token, _) => match (Builtin::prefix(token), first.token) {
                    (Some(prefix), _) => (Operator::Builtin(prefix), PREFIX_LEVEL),
                    (None, Token::Word | Token::Number) => return self.atom(token, first.start),
                    _ => return Err(first.expected("a datum")),
                },
            };
            let (start, base) = (first.start, self.operands.len());
            self.waiting.push(Waiting { operator, level, start, base });
        }
    }

    fn empty(&mut self, form: Form, start: usize) -> Result<()> {
        self.reader.lexer.expect_text(if form == Form::List { "]" } else { "}" })?;
        self.finish(form, start, self.operands.len())
    }

    fn atom(&mut self, token: &str, start: usize) -> Result<()> {
        let Reader { syntax, scope, .. } = self.reader;
        let form = match (token, scope.find(token)) {
            ("true" | "false", _) => Form::Truth(token == "true"),
            (_, Some(variable)) => Form::Variable(variable),
            ("_", _) => Form::Wildcard,
            _ if token.starts_with(|first: char| first.is_ascii_digit()) => {
                let is_usual = token == "0" || !token.starts_with('0');
                token.parse().ok().filter(|_| is_usual).map_or(Form::Verbatim, Form::Number)
            }
            _ => {
                scope.miss(token, start..start + token.len());
                Form::Name(syntax.names.intern(token)?)
            }
        };
        self.finish(form, start, self.operands.len())
    }

    fn binder(&mut self, binder: Binder) -> Result<(Operator, Level)> {
        let variables = self.reader.bind()?;
        self.reader.lexer.expect_text(".")?;
        let left = self.waiting.last().filter(|_| self.reader.scope.reach == Reach::Inherited);
        let level = left.map_or(0, |left| left.level).max(BINDER_LEVEL);
        Ok((Operator::Binder(binder, variables), level))
    }

    /// After a `{`, reads `x: S |` if that is there. `{x: 2}` is a bag.
    fn braces(&mut self) -> Result<Form> {
        let (before, mark) = (*self.reader.lexer, self.reader.syntax.mark());
        if before.token != Token::Word || before.peek()?.spelling() != ":" {
            return Ok(Form::Set);
        }
        match self.reader.of_one_sort() {
            Ok(variable) if self.reader.lexer.eat_text("|")? => {
                Ok(Form::Binder(Binder::Comprehension, self.reader.introduce(variable)))
            }
            Err(error) if error.is_stop() => Err(error),
            _ => {
                *self.reader.lexer = before;
                self.reader.syntax.roll_back(mark);
                Ok(Form::Set)
            }
        }
    }

    /// Reads on from an operand until another must follow. At the end it returns the whole expression.
    fn operators(&mut self) -> Result<Option<ExpressionId>> {
        loop {
            self.step()?;
            let (token, rest) = (self.reader.lexer.spelling(), self.reader.lexer.rest());
            let (operator, level, length) = match (token, Builtin::infix(token, rest)) {
                ("(", _) => (Operator::Brackets(Form::Apply), 0, 1),
                ("[", _) => (Operator::Brackets(Form::Update), 0, 1),
                (_, Some((spelling, infix, level))) => {
                    self.reduce(level + Level::from(infix.groups_right()))?;
                    (Operator::Builtin(infix), level, spelling.len())
                }
                _ => {
                    self.reduce(BINDER_LEVEL)?;
                    if token == "whr" {
                        self.wait_with_last(Operator::Where(Vec::new()), 0);
                    }
                    match self.waiting.pop() {
                        None => return Ok(self.operands.pop().map(|(whole, _)| whole)),
                        Some(bracket) => match self.separator(bracket)? {
                            Some(open) => self.waiting.push(open),
                            None => continue,
                        },
                    }
                    return Ok(None);
                }
            };
            self.wait_with_last(operator, level);
            return self.reader.lexer.skip_to(self.reader.lexer.start + length).map(|()| None);
        }
    }

    /// Stacks an operator whose first operand is the last that was read.
    fn wait_with_last(&mut self, operator: Operator, level: Level) {
        let base = self.operands.len() - 1;
        self.waiting.push(Waiting { operator, level, start: self.operands[base].1, base });
    }

    /// Reads what follows an operand in a bracket. Returns the bracket, unless that was its end.
    fn separator(&mut self, mut bracket: Waiting) -> Result<Option<Waiting>> {
        let (token, count) = (self.reader.lexer.spelling(), self.operands.len() - bracket.base);
        if let (Operator::Brackets(form @ Form::Set), ":", 1) =
            (&mut bracket.operator, token, count)
        {
            *form = Form::Bag;
        }
        let (separator, end) = match bracket.operator {
            Operator::Brackets(Form::Apply) => (Some(","), Some(")")),
            Operator::Brackets(Form::List) => (Some(","), Some("]")),
            Operator::Brackets(Form::Update) if count == 2 => (Some("->"), None),
            Operator::Brackets(Form::Update) => (None, Some("]")),
            Operator::Brackets(Form::Bag) if count % 2 == 1 => (Some(":"), None),
            Operator::Brackets(Form::Set | Form::Bag) => (Some(","), Some("}")),
            Operator::Brackets(_) => (None, Some("}")),
            Operator::Where(_) if count == 1 => (Some("whr"), None),
            Operator::Where(_) => (Some(","), Some("end")),
            _ => (None, Some(")")),
        };
        if separator == Some(token) {
            self.reader.lexer.advance()?;
            if let Operator::Where(introduced) = &mut bracket.operator {
                let range = self.reader.lexer.range();
                introduced.push((self.reader.name("the name of a variable")?, None, range));
                self.reader.lexer.expect_text("=")?;
            }
            return Ok(Some(bracket));
        }
        self.reader.lexer.expect_text(end.or(separator).unwrap_or_default())?;
        self.complete(bracket).map(|()| None)
    }

    /// Completes the waiting operators that are at least this tight.
    fn reduce(&mut self, level: Level) -> Result<()> {
        while let Some(waiting) = pop_if(&mut self.waiting, |waiting| waiting.level >= level) {
            self.step()?;
            let Reader { lexer, syntax, scope } = self.reader;
            if let (Operator::Binder(_, variables), true) =
                (&waiting.operator, level > BINDER_LEVEL)
            {
                let names = variables.ids().map(|variable| syntax.variable_name(variable));
                scope.cut(waiting.start..lexer.previous_end, names);
            }
            self.complete(waiting)?;
        }
        Ok(())
    }

    fn complete(&mut self, Waiting { operator, start, base, .. }: Waiting) -> Result<()> {
        let form = match operator {
            Operator::Parenthesis => {
                self.operands[base].1 = start;
                return Ok(());
            }
            Operator::Builtin(builtin) => Form::Operator(builtin),
            Operator::Binder(binder, variables) => Form::Binder(binder, variables),
            Operator::Brackets(form) => form,
            Operator::Where(introduced) => {
                let variables = self.reader.introduce(introduced);
                self.bind_afterwards(self.operands[base].0, variables)?;
                Form::Binder(Binder::Where, variables)
            }
        };
        if let Form::Binder(_, variables) = form {
            self.reader.scope.unbind(variables, self.reader.syntax);
        }
        self.finish(form, start, base)
    }

    /// `whr` comes after its body, so the names in the body were read without its `variables`.
    fn bind_afterwards(&mut self, body: ExpressionId, variables: Span) -> Result<()> {
        let Reader { lexer, syntax, scope } = self.reader;
        let start = syntax.expressions[body].extent.start;
        for part in syntax.within(body) {
            lexer.budget().step(2)?;
            let name = match syntax.form(part) {
                Form::Name(name) => syntax.names.name(name),
                Form::Variable(outer) if syntax.variables[outer].extent.start < start => {
                    syntax.variable_name(outer)
                }
                _ => continue,
            };
            if let Some(own) = scope.find(name).filter(|found| found.0 >= variables.start) {
                syntax.expressions[part].form = Form::Variable(own);
            }
        }
        Ok(())
    }

    /// Replaces the operands from `base` on by the expression that ends at the previous token.
    fn finish(&mut self, form: Form, start: usize, base: usize) -> Result<()> {
        let operands: SmallVec<[ExpressionId; 4]> =
            self.operands.drain(base..).map(|(operand, _)| operand).collect();
        let Reader { lexer, syntax, .. } = self.reader;
        let whole = syntax.add(form, &operands, start..lexer.previous_end)?;
        self.operands.push((whole, start));
        Ok(())
    }

    fn step(&mut self) -> Result<()> {
        Ok(self.gauge.step(4, &(&*self.reader.syntax, &self.waiting, &self.operands))?)
    }
}
