//! Action formulas, data, and the variables of quantifiers.

use rustc_hash::FxHashMap;

use super::declarations::{BOOL, Declarations, skip_parentheses};
use super::lexer::{Lexer, Token};
use super::outside::Feature;
use crate::control::error::{Error, ErrorKind, Result};
use crate::control::limits;
use crate::model::{
    DataVariable, DataVariableId, DerivedParts, Expression, INTERNAL_ACTION, Model, Quantifier,
    SortId,
};
use crate::syntax::meter::Meter;
use crate::syntax::modality::{self, Sign, Tokens, deeper};
use crate::text::clipped;

pub(super) struct ActionReader<'a> {
    pub(super) lexer: Lexer<'a>,
    pub(super) model: &'a mut Model,
    declarations: Declarations<'a>,
    meter: Meter<'a>,
    sorts: FxHashMap<&'a str, SortId>,
    /// The variables in scope of each name, innermost last.
    variables: FxHashMap<Box<str>, Vec<DataVariableId>>,
    /// Whether data are being read for `val`, where every name must have a known value.
    is_in_val: bool,
}

pub(super) fn quantifier(word: &str) -> Option<Quantifier> {
    match word {
        "forall" => Some(Quantifier::Forall),
        "exists" => Some(Quantifier::Exists),
        _ => None,
    }
}

impl<'a> ActionReader<'a> {
    pub(super) fn new(
        lexer: Lexer<'a>,
        model: &'a mut Model,
        declarations: Declarations<'a>,
        meter: Meter<'a>,
    ) -> Self {
        let (sorts, variables) = Default::default();
        Self { lexer, model, declarations, meter, sorts, variables, is_in_val: false }
    }

    /// For work that reads no text.
    pub(super) fn step(&self) -> Result<()> {
        Ok(self.meter.step()?)
    }

    /// Reads from a quantifier to its dot, and brings its variables into scope.
    pub(super) fn bind(&mut self) -> Result<Vec<DataVariableId>> {
        let (mut bound, mut names) = (Vec::new(), Vec::new());
        loop {
            self.advance()?;
            names.push(self.lexer.name("the name of a variable")?);
            if self.lexer.spelling() == "," {
                continue;
            }
            self.lexer.expect(":")?;
            let sort = self.sort()?;
            for name in names.drain(..) {
                let variables = &mut self.model.formula.derived.variables;
                let variable = variables.push(DataVariable { name: name.into(), sort });
                self.variables.entry(name.into()).or_default().push(variable);
                bound.push(variable);
            }
            if self.lexer.spelling() != "," {
                return self.lexer.expect(".").map(|()| bound);
            }
        }
    }

    pub(super) fn unbind(&mut self, variable: DataVariableId) {
        let name = &self.model.formula.derived.variables[variable].name;
        self.variables.get_mut(name).and_then(Vec::pop);
    }

    /// The data variable of this name that is in scope.
    pub(super) fn variable(&self, name: &str) -> Option<DataVariableId> {
        self.variables.get(name)?.last().copied()
    }

    /// A sort such as `List(Nat)` is only a name here.
    fn sort(&mut self) -> Result<SortId> {
        let start = self.lexer.start;
        self.lexer.name("the name of a sort")?;
        if self.lexer.spelling() == "(" {
            skip_parentheses(&mut self.lexer, |_| ())?;
        }
        if matches!(self.lexer.spelling(), "->" | "#") {
            return Err(Feature::Mappings.refuse(&self.lexer));
        }
        let name =
            self.declarations.resolve(&self.lexer.source.text()[start..self.lexer.previous_end]);
        let sorts = &mut self.model.formula.derived.sorts;
        Ok(*self
            .sorts
            .entry(name)
            .or_insert_with(|| sorts.push(self.declarations.sort_named(name))))
    }

    /// Reads `val(…)`.
    pub(super) fn val(&mut self, room: usize) -> Result<Expression> {
        self.advance()?;
        self.lexer.expect("(")?;
        let first = self.lexer;
        self.is_in_val = true;
        let condition = self.datum(deeper(self, room)?)?;
        self.is_in_val = false;
        self.require_condition(&condition, &first)?;
        self.lexer.expect(")")?;
        Ok(Expression::Val(Box::new(condition)))
    }

    fn multi_action(&mut self, room: usize) -> Result<Expression> {
        let mut actions = Vec::new();
        loop {
            let name = self.lexer.name("an action")?;
            let arguments = self.arguments(room)?;
            if name != INTERNAL_ACTION || !arguments.is_empty() {
                actions.push(Expression::Named(name.into(), arguments));
            }
            if actions.len() > limits::EXPRESSION_DEPTH {
                let what = "the number of actions in this label";
                return Err(self.here(limits::exceeded(what, limits::EXPRESSION_DEPTH)));
            }
            if !self.lexer.eat("|")? {
                return Ok(Expression::Pattern(actions));
            }
        }
    }

    /// Reads `(a, b)`, if it is there.
    fn arguments(&mut self, room: usize) -> Result<Vec<Expression>> {
        let mut arguments = Vec::new();
        let mut before = "(";
        while self.lexer.eat(std::mem::replace(&mut before, ","))? {
            arguments.push(self.datum(deeper(self, room)?)?);
        }
        if !arguments.is_empty() {
            self.lexer.expect(")")?;
        }
        Ok(arguments)
    }

    fn datum(&mut self, room: usize) -> Result<Expression> {
        let first = self.lexer;
        let datum = self.disjunction(room)?;
        if !self.lexer.eat("=>")? {
            return Ok(datum);
        }
        let sides = [datum, self.datum(deeper(self, room)?)?];
        sides.iter().try_for_each(|side| self.require_condition(side, &first))?;
        Ok(Expression::Implies(Box::new(sides)))
    }

    fn disjunction(&mut self, room: usize) -> Result<Expression> {
        let conjunction = |reader: &mut Self| {
            reader.chain("&&", Quantifier::Forall, |reader| reader.comparison(room))
        };
        self.chain("||", Quantifier::Exists, conjunction)
    }

    fn chain(
        &mut self,
        sign: &str,
        junction: Quantifier,
        operand: impl Fn(&mut Self) -> Result<Expression>,
    ) -> Result<Expression> {
        let mut operands = Vec::new();
        loop {
            let (first, next) = (self.lexer, operand(self)?);
            let goes_on = self.lexer.eat(sign)?;
            if goes_on || !operands.is_empty() {
                self.require_condition(&next, &first)?;
            }
            operands.push(next);
            if !goes_on {
                return Ok(modality::junction(junction, operands));
            }
        }
    }

    fn comparison(&mut self, mut room: usize) -> Result<Expression> {
        let mut left = self.unit(room)?;
        while let sign @ ("==" | "!=") = self.lexer.spelling() {
            self.advance()?;
            room = deeper(self, room)?;
            if left.depth() > limits::EXPRESSION_DEPTH {
                deeper(self, 0)?;
            }
            left = Expression::Equal(sign == "==", Box::new([left, self.unit(room)?]));
        }
        Ok(left)
    }

    /// Reads a datum that holds no infix operator.
    fn unit(&mut self, room: usize) -> Result<Expression> {
        let (first, next) = (self.lexer, self.lexer.peek()?);
        let is_negative_number = first.spelling() == "-" && next.token == Token::Number;
        if let Some(feature) = Feature::of_data_operator(&first).filter(|_| !is_negative_number) {
            return Err(feature.refuse(&first));
        }
        self.advance()?;
        let unit = match first.spelling() {
            "true" | "false" => Expression::Constant(first.spelling() == "true"),
            "-" => self.advance().map(|()| number(&next, "-"))?,
            "!" => {
                let operand = self.unit(deeper(self, room)?)?;
                self.require_condition(&operand, &next)?;
                Expression::Not(Box::new(operand))
            }
            "(" => {
                let inner = self.datum(deeper(self, room)?)?;
                self.lexer.expect(")").map(|()| inner)?
            }
            _ if first.token == Token::Number => number(&first, ""),
            _ if first.token == Token::Word => self.named(&first, room)?,
            _ => return Err(first.expected("a variable or a constant")),
        };
        Feature::of_data_operator(&self.lexer)
            .map_or(Ok(unit), |feature| Err(feature.refuse(&self.lexer)))
    }

    /// A variable, a constant, or a constructor with its arguments. `at_name` stands on its name.
    fn named(&mut self, at_name: &Lexer<'_>, room: usize) -> Result<Expression> {
        let (name, is_applied) = (at_name.spelling(), self.lexer.spelling() == "(");
        let is_constructor = self.declarations.is_constructor(name);
        let refused = match self.variable(name) {
            Some(variable) if !is_applied => return Ok(Expression::Variable(variable)),
            Some(_) => Some(Feature::Mappings),
            None if is_constructor => None,
            None if self.declarations.is_mapping(name) => Some(Feature::Mappings),
            None if !is_applied => None,
            // Only the specification could tell a constructor from a mapping. In an action, a mapping
            // matches no label, which draws a warning; in `val` it would pass unnoticed.
            None => Feature::of_function(name).or(self.is_in_val.then_some(Feature::Mappings)),
        };
        match refused {
            Some(feature) => Err(feature.refuse(at_name)),
            None if name == "_" && !is_applied && !self.is_in_val => Ok(Expression::Wildcard),
            None => Ok(Expression::Named(name.into(), self.arguments(room)?)),
        }
    }

    /// Fails unless `datum`, which begins at `first`, is true or false.
    fn require_condition(&self, datum: &Expression, first: &Lexer<'_>) -> Result<()> {
        let parts = &self.model.formula.derived;
        match datum {
            Expression::Named(..) if first.token != Token::Word => {
                Err(Feature::Quantities.refuse(first))
            }
            Expression::Named(..) | Expression::Wildcard => Err(Feature::Mappings.refuse(first)),
            Expression::Variable(variable) => match &*parts.sorts[parts.variables[*variable].sort]
                .name
            {
                BOOL => Ok(()),
                "Pos" | "Nat" | "Int" | "Real" => Err(Feature::Quantities.refuse(first)),
                sort => {
                    let message =
                        format!("expected a condition, but this has the sort {}", clipped(sort));
                    Err(first.error(ErrorKind::IllKinded, message))
                }
            },
            _ => Ok(()),
        }
    }
}

fn number(at_digits: &Lexer<'_>, sign: &str) -> Expression {
    Expression::Named(format!("{sign}{}", at_digits.spelling()).into(), Vec::new())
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

    fn basic_action(&mut self, mut room: usize) -> Result<Expression> {
        let word = self.lexer.spelling();
        let Some(quantifier) = quantifier(word) else {
            return match word {
                "true" | "false" => self.advance().map(|()| Expression::Constant(word == "true")),
                "val" => self.val(room),
                _ => self.multi_action(room),
            };
        };
        let variables = self.bind()?;
        for _ in &variables {
            room = deeper(self, room)?;
        }
        let body = modality::formula(self, room)?;
        Ok(variables.into_iter().rev().fold(body, |body, variable| {
            self.unbind(variable);
            Expression::Quantified(quantifier, variable, Box::new(body))
        }))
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
        self.lexer.source.locate(error, self.lexer.range())
    }
}
