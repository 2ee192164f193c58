//! Actions, conditions, and the variables of quantifiers.

use super::outside::Feature;
use crate::collections::ids::Span;
use crate::control::error::{Error, Result};
use crate::control::limits;
use crate::data::syntax::{Declaration, Form, Lexer, Reach, Reader, Scope};
use crate::data::{ExpressionId, Syntax};
use crate::model::{ActionFormula, DerivedParts, INTERNAL_ACTION, Model, Quantifier};
use crate::syntax::meter::Meter;
use crate::syntax::modality::{Quantified, Sign, Tokens};
use crate::syntax::parameters;

pub(super) struct ActionReader<'a> {
    pub(super) lexer: Lexer<'a>,
    pub(super) model: &'a mut Model,
    pub(super) scope: Scope,
    meter: Meter<'a>,
}

impl<'a> ActionReader<'a> {
    pub(super) fn new(lexer: Lexer<'a>, model: &'a mut Model, reach: Reach) -> Self {
        Self { lexer, model, scope: Scope::new(reach), meter: Meter::new(lexer.budget()) }
    }

    /// For work that reads no text.
    pub(super) fn step(&self) -> Result<()> {
        Ok(self.meter.step()?)
    }

    pub(super) fn data(&mut self) -> Reader<'_, 'a> {
        Reader {
            lexer: &mut self.lexer,
            syntax: &mut self.model.formula.derived.data,
            scope: &mut self.scope,
        }
    }

    /// Reads `val(…)`.
    pub(super) fn val(&mut self) -> Result<ExpressionId> {
        self.advance()?;
        self.lexer.expect_text("(")?;
        parameters::read_condition(&mut self.data(), ")")
    }

    /// Ends the scope of a binder's data variables. If it is cut short, `cut` is where it began.
    pub(super) fn end_scope(
        &mut self,
        variables: Span,
        fixpoint: Option<&str>,
        cut: Option<usize>,
    ) {
        let syntax = &self.model.formula.derived.data;
        self.scope.unbind(variables, syntax);
        if let Some(start) = cut {
            let names = variables.ids().map(|variable| syntax.variable_name(variable));
            self.scope.cut(start..self.lexer.previous_end, names.chain(fixpoint));
        }
    }

    /// The text's own declarations, and those of the models that are loaded.
    pub(super) fn all_declarations(&self) -> Result<Syntax> {
        let mut syntax = self.model.formula.derived.data.clone();
        self.model
            .data_models
            .iter()
            .try_for_each(|model| model.read_into(&mut syntax, self.lexer.budget()))?;
        Ok(syntax)
    }

    fn multi_action(&mut self) -> Result<ActionFormula> {
        let mut actions = Vec::new();
        loop {
            actions.extend(self.action()?);
            if actions.len() > limits::EXPRESSION_DEPTH {
                let what = "the number of actions in this label";
                return Err(self.here(limits::exceeded(what, limits::EXPRESSION_DEPTH)));
            }
            if !self.lexer.eat_text("|")? {
                return Ok(ActionFormula::Pattern(actions));
            }
        }
    }

    /// `None` for `tau`.
    fn action(&mut self) -> Result<Option<ExpressionId>> {
        let (first, name) = (self.lexer, self.lexer.name("an action")?);
        let has_arguments = self.lexer.eat_text("(")?;
        match name {
            INTERNAL_ACTION if !has_arguments => return Ok(None),
            "nil" if !has_arguments && !self.declares_action(name)? => {
                return Err(Feature::Nil.refuse(&first));
            }
            _ => {}
        }
        let syntax = &mut self.model.formula.derived.data;
        let name = Form::Name(syntax.names.intern(name)?);
        let mut operands = vec![syntax.add(name, &[], first.range())?];
        if !has_arguments {
            return Ok(operands.pop());
        }
        operands.extend(parameters::read_values(&mut self.data(), ")")?);
        let range = first.start..self.lexer.previous_end;
        self.model.formula.derived.data.add(Form::Apply, &operands, range).map(Some)
    }

    fn declares_action(&self, name: &str) -> Result<bool> {
        let syntax = self.all_declarations()?;
        let is_it = |one: &Declaration| matches!(*one, Declaration::Action(action, _) if syntax.names.name(action) == name);
        Ok(syntax.declarations.iter().any(is_it))
    }
}

fn sign_of(lexer: &Lexer<'_>) -> Option<Sign> {
    Some(match lexer.spelling() {
        "(" => Sign::Open,
        ")" => Sign::Close,
        ">" | "]" => Sign::End,
        "*" => Sign::Star,
        "+" => Sign::Plus,
        "." => Sign::Dot,
        "!" => Sign::Not,
        "&&" => Sign::And,
        "||" => Sign::Or,
        "=>" => Sign::Implies,
        _ => return None,
    })
}

impl Tokens for ActionReader<'_> {
    fn sign(&self) -> Option<Sign> {
        sign_of(&self.lexer)
    }

    fn next_sign(&self) -> Result<Option<Sign>> {
        Ok(sign_of(&self.lexer.peek()?))
    }

    fn advance(&mut self) -> Result<()> {
        self.meter.poll(self.lexer.start, self.model)?;
        self.lexer.advance()
    }

    fn basic_action(&mut self, _: usize) -> Result<ActionFormula> {
        match self.lexer.spelling() {
            word @ ("true" | "false") => {
                self.advance().map(|()| ActionFormula::Constant(word == "true"))
            }
            "val" => self.val().map(ActionFormula::Val),
            _ => self.multi_action(),
        }
    }

    fn quantifier(&mut self) -> Result<Option<Quantified>> {
        let (start, quantifier) = match self.lexer.spelling() {
            "forall" => (self.lexer.start, Quantifier::Forall),
            "exists" => (self.lexer.start, Quantifier::Exists),
            _ => return Ok(None),
        };
        self.advance()?;
        let variables = parameters::read_quantified(&mut self.data())?;
        Ok(Some(Quantified { quantifier, variables, start }))
    }

    fn inherits(&self) -> bool {
        self.scope.reach == Reach::Inherited
    }

    fn leave(&mut self, quantified: Quantified, is_cut: bool) {
        self.end_scope(quantified.variables, None, is_cut.then_some(quantified.start));
    }

    fn parts(&mut self) -> &mut DerivedParts {
        &mut self.model.formula.derived
    }

    fn expected(&self, what: &str) -> Error {
        match self.lexer.spelling() {
            "@" => Feature::Time.refuse(&self.lexer),
            _ => self.lexer.expected(what),
        }
    }

    fn here(&self, error: Error) -> Error {
        self.lexer.here(error)
    }
}
