//! State formulas, by operator precedence on an explicit stack.

use rustc_hash::FxHashMap;

use super::actions::{ActionReader, quantifier};
use super::lexer::{Lexer, Token};
use super::outside::Feature;
use crate::collections::stack::pop_if;
use crate::control::error::{Error, ErrorKind, Result};
use crate::control::{Budget, limits};
use crate::model::{
    DataVariableId, Definition, Derived, Fixpoint, Formula, Notation, Quantifier, RegularId, Term,
    TermId, VariableId,
};
use crate::syntax::modality::{self, Tokens};
use crate::syntax::negations::Negations;
use crate::text::{Tightness, clipped};

/// The name of the equation that the formula becomes.
const PROPERTY: &str = "Property";

/// An operator that waits for its last operand. Those that an error may point at keep their position.
#[derive(Clone, Copy)]
enum Operator<'a> {
    Parenthesis(usize),
    Fixpoint(Fixpoint, VariableId, &'a str),
    Quantified(Quantifier, DataVariableId),
    Implies(TermId, usize),
    Junction(Quantifier, TermId),
    Not(usize),
    Modality(Quantifier, RegularId),
}

impl Operator<'_> {
    fn tightness(self) -> Tightness {
        match self {
            Self::Parenthesis(_) => Tightness::Parenthesis,
            Self::Fixpoint(..) | Self::Quantified(..) => Tightness::Binder,
            Self::Implies(..) => Tightness::Implies,
            Self::Junction(Quantifier::Exists, _) => Tightness::Or,
            Self::Junction(Quantifier::Forall, _) => Tightness::And,
            Self::Not(_) | Self::Modality(..) => Tightness::Modality,
        }
    }
}

/// Whether a formula with no free variable can begin at this token.
pub(super) fn begins_at(lexer: &Lexer<'_>) -> bool {
    const WORDS: [&str; 12] = [
        "true", "false", "val", "mu", "nu", "forall", "exists", "delay", "yaled", "inf", "sup",
        "sum",
    ];
    WORDS.contains(&lexer.spelling()) || matches!(lexer.spelling(), "(" | "[" | "<" | "!" | "-")
}

pub(super) struct FormulaReader<'a> {
    tokens: ActionReader<'a>,
    waiting: Vec<Operator<'a>>,
    /// The fixpoint variables in scope of each name, innermost last.
    variables: FxHashMap<&'a str, Vec<VariableId>>,
    negations: Negations,
}

impl<'a> FormulaReader<'a> {
    pub(super) fn new(tokens: ActionReader<'a>) -> Self {
        let (waiting, variables, negations) = Default::default();
        Self { tokens, waiting, variables, negations }
    }

    /// Reads up to the token `end`, and makes that the property.
    pub(super) fn define_property(mut self, end: Token, budget: &Budget<'_>) -> Result<()> {
        let (body, variable) = (self.read(end)?, self.formula().global(PROPERTY)?);
        self.formula().define(Definition { variable, fixpoint: Fixpoint::Greatest, body })?;
        self.negations.check(&self.tokens.model.formula, self.tokens.lexer.source, budget)?;
        self.formula().notation = Notation::Mcf;
        Ok(())
    }

    fn read(&mut self, end: Token) -> Result<TermId> {
        loop {
            let mut operand = self.atom()?;
            while self.tokens.lexer.spelling() == ")" {
                operand = self.reduce(operand, Tightness::Binder)?;
                if self.waiting.pop().is_none() {
                    return Err(self
                        .tokens
                        .lexer
                        .error(ErrorKind::Syntax, "this `)` closes no `(`"));
                }
                self.tokens.advance()?;
            }
            let lexer = self.tokens.lexer;
            let operator = match lexer.spelling() {
                "&&" => {
                    Operator::Junction(Quantifier::Forall, self.reduce(operand, Tightness::And)?)
                }
                "||" => {
                    Operator::Junction(Quantifier::Exists, self.reduce(operand, Tightness::Or)?)
                }
                "=>" => Operator::Implies(self.reduce(operand, Tightness::Or)?, lexer.start),
                "+" | "*" => return Err(Feature::Quantities.refuse(&lexer)),
                _ if lexer.token == end => return self.finish(operand),
                _ => {
                    return Err(self.tokens.expected("`&&`, `||`, `=>` or the end of the formula"));
                }
            };
            self.tokens.lexer.budget.push(&mut self.waiting, operator);
            self.tokens.advance()?;
        }
    }

    fn formula(&mut self) -> &mut Formula {
        &mut self.tokens.model.formula
    }

    /// Stacks up prefixes until a constant, a variable or `val`.
    fn atom(&mut self) -> Result<TermId> {
        loop {
            let lexer = self.tokens.lexer;
            if let Some(quantifier) = quantifier(lexer.spelling()) {
                let variables = self.tokens.bind()?.into_iter();
                self.waiting.extend(variables.map(|one| Operator::Quantified(quantifier, one)));
                continue;
            }
            let operator = match lexer.spelling() {
                "(" => self.tokens.advance().map(|()| Operator::Parenthesis(lexer.start))?,
                "!" => self.tokens.advance().map(|()| Operator::Not(lexer.start))?,
                "<" => self.modality(Quantifier::Exists, ">")?,
                "[" => self.modality(Quantifier::Forall, "]")?,
                "mu" => self.fixpoint(Fixpoint::Least)?,
                "nu" => self.fixpoint(Fixpoint::Greatest)?,
                _ => {
                    let leaf = self.leaf()?;
                    return self.formula().add(leaf).map_err(|error| self.tokens.here(error));
                }
            };
            self.tokens.lexer.budget.push(&mut self.waiting, operator);
        }
    }

    fn leaf(&mut self) -> Result<Term> {
        let (lexer, word) = (self.tokens.lexer, self.tokens.lexer.spelling());
        let leaf = match (word, self.variables.get(word).and_then(|bound| bound.last())) {
            ("true", _) => Term::True,
            ("false", _) => Term::False,
            ("val", _) => {
                let condition = self.tokens.val(limits::EXPRESSION_DEPTH)?;
                return Ok(Term::Derived(Derived::Val(
                    self.tokens.parts().add_expression(condition)?,
                )));
            }
            (_, Some(_)) if lexer.peek()?.spelling() == "(" => {
                return Err(Feature::DataParameters.refuse(&lexer));
            }
            (_, Some(&variable)) => Term::Variable(variable),
            ("delay" | "yaled", _) => return Err(Feature::Time.refuse(&lexer)),
            ("inf" | "sup" | "sum" | "-", _) => return Err(Feature::Quantities.refuse(&lexer)),
            _ if lexer.token == Token::Number => return Err(Feature::Quantities.refuse(&lexer)),
            _ if lexer.token == Token::Word => return Err(self.unbound(&lexer)),
            _ => return Err(lexer.expected("a formula")),
        };
        self.tokens.advance().map(|()| leaf)
    }

    #[cold]
    fn unbound(&self, lexer: &Lexer<'_>) -> Error {
        let name = clipped(lexer.spelling());
        let message = match self.tokens.variable(lexer.spelling()) {
            Some(_) => {
                format!("`{name}` is a datum, so it can stand only in an action or in `val(…)`")
            }
            None => format!("no `mu` or `nu` binds `{name}`"),
        };
        lexer.error(ErrorKind::Undefined, message)
    }

    fn modality(&mut self, paths: Quantifier, close: &str) -> Result<Operator<'a>> {
        self.tokens.advance()?;
        let regular = modality::regular(&mut self.tokens)?;
        if !self.tokens.lexer.eat(close)? {
            return Err(self.tokens.expected(&format!("`{close}`")));
        }
        Ok(Operator::Modality(paths, regular))
    }

    fn fixpoint(&mut self, fixpoint: Fixpoint) -> Result<Operator<'a>> {
        self.tokens.advance()?;
        let at_name = self.tokens.lexer;
        let name = self.tokens.lexer.name("the name of a variable")?;
        if self.tokens.lexer.spelling() == "(" {
            return Err(Feature::DataParameters.refuse(&at_name));
        }
        self.tokens.lexer.expect(".")?;
        let variable = self.formula().local(name).map_err(|error| self.tokens.here(error))?;
        self.variables.entry(name).or_default().push(variable);
        Ok(Operator::Fixpoint(fixpoint, variable, name))
    }

    fn finish(&mut self, last: TermId) -> Result<TermId> {
        let whole = self.reduce(last, Tightness::Binder)?;
        if let Some(&Operator::Parenthesis(start)) = self.waiting.last() {
            let source = self.tokens.lexer.source;
            return Err(source.error(
                ErrorKind::Syntax,
                start..start + 1,
                "this `(` is never closed",
            ));
        }
        Ok(whole)
    }

    /// Hands `operand` to the waiting operators that are at least this tight.
    fn reduce(&mut self, mut operand: TermId, tightness: Tightness) -> Result<TermId> {
        while let Some(operator) = pop_if(&mut self.waiting, |one| one.tightness() >= tightness) {
            self.tokens.step()?;
            operand = self.complete(operator, operand).map_err(|error| self.tokens.here(error))?;
        }
        Ok(operand)
    }

    fn complete(&mut self, operator: Operator<'a>, last: TermId) -> Result<TermId> {
        let formula = &mut self.tokens.model.formula;
        let term = match operator {
            Operator::Parenthesis(_) => return Ok(last),
            Operator::Not(sign) => return self.negations.add(formula, Derived::Not(last), sign),
            Operator::Implies(premise, sign) => {
                return self.negations.add(formula, Derived::Implies(premise, last), sign);
            }
            Operator::Junction(junction, left) => junction.junction(left, last),
            Operator::Modality(paths, regular) => {
                Term::Derived(Derived::Along(paths, regular, last))
            }
            Operator::Fixpoint(fixpoint, variable, name) => {
                self.variables.get_mut(name).and_then(Vec::pop);
                Term::Fix(fixpoint, variable, last)
            }
            Operator::Quantified(quantifier, variable) => {
                self.tokens.unbind(variable);
                Term::Derived(Derived::Quantified(quantifier, variable, last))
            }
        };
        self.formula().add(term)
    }
}
