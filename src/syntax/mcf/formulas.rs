//! State formulas, by operator precedence on an explicit stack.

use rustc_hash::FxHashMap;

use super::actions::ActionReader;
use super::outside::Feature;
use crate::collections::ids::Span;
use crate::collections::stack::pop_if;
use crate::control::error::{Error, ErrorKind, Result};
use crate::control::{Budget, Charged};
use crate::data::syntax::{Lexer, Token};
use crate::model::{
    DataListId, Definition, Derived, Fixpoint, Formula, Quantifier, RegularId, Term, TermId,
    VariableId,
};
use crate::syntax::modality::{self, Quantified, Tokens};
use crate::syntax::negations::Negations;
use crate::syntax::parameters;
use crate::text::{Tightness, clipped};

/// The name of the equation that the formula becomes.
const PROPERTY: &str = "Property";

/// An operator that waits for its last operand. Those that an error may point at keep their position.
#[derive(Clone, Copy)]
enum Operator<'a> {
    Parenthesis(usize),
    /// With the tightness that it has from the operator on its left.
    Binder(Binder<'a>, Tightness),
    Implies(TermId, usize),
    Junction(Quantifier, TermId),
    Not(usize),
    Modality(Quantifier, RegularId),
}

#[derive(Clone, Copy)]
enum Binder<'a> {
    /// With the first values of its data parameters.
    Fixpoint {
        fixpoint: Fixpoint,
        variable: VariableId,
        name: &'a str,
        list: Option<DataListId>,
        start: usize,
    },
    Quantifier(Quantified),
}

impl Operator<'_> {
    /// Whether its operand ends before a connective of this tightness, or before the end of a formula, whose
    /// tightness is that of a binder. An implication groups to the right.
    fn ends_before(self, next: Tightness) -> bool {
        match self {
            Self::Binder(_, inherited) => inherited > next || next == Tightness::Binder,
            Self::Implies(..) => next == Tightness::Binder,
            _ => self.tightness() >= next,
        }
    }

    fn tightness(self) -> Tightness {
        match self {
            Self::Parenthesis(_) => Tightness::Parenthesis,
            Self::Binder(_, inherited) => inherited,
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

pub(super) struct FormulaReader<'r, 'a> {
    tokens: &'r mut ActionReader<'a>,
    waiting: Vec<Operator<'a>>,
    /// The fixpoint variables in scope of each name, innermost last.
    variables: FxHashMap<&'a str, Vec<VariableId>>,
    negations: Negations,
}

impl<'r, 'a> FormulaReader<'r, 'a> {
    pub(super) fn new(tokens: &'r mut ActionReader<'a>) -> Self {
        let (waiting, variables, negations) = Default::default();
        Self { tokens, waiting, variables, negations }
    }

    /// Reads up to the token `end`, and makes that the property.
    pub(super) fn define_property(mut self, end: Token, budget: &Budget<'_>) -> Result<()> {
        let (body, variable) = (self.read(end)?, self.formula().global(PROPERTY)?);
        self.formula().define(Definition { variable, fixpoint: Fixpoint::Greatest, body })?;
        self.negations.check(&self.tokens.model.formula, self.tokens.lexer.source, budget)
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
                "=>" => Operator::Implies(self.reduce(operand, Tightness::Implies)?, lexer.start),
                "+" | "*" => return Err(Feature::Quantities.refuse(&lexer)),
                _ if lexer.token == end => return self.finish(operand),
                _ => {
                    return Err(self.tokens.expected("`&&`, `||`, `=>` or the end of the formula"));
                }
            };
            self.waiting.push_charged(operator, self.tokens.lexer.budget());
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
            let operator = match lexer.spelling() {
                "(" => self.tokens.advance().map(|()| Operator::Parenthesis(lexer.start))?,
                "!" => self.tokens.advance().map(|()| Operator::Not(lexer.start))?,
                "<" => self.modality(Quantifier::Exists, ">")?,
                "[" => self.modality(Quantifier::Forall, "]")?,
                "mu" => self.fixpoint(Fixpoint::Least)?,
                "nu" => self.fixpoint(Fixpoint::Greatest)?,
                _ => match self.tokens.quantifier()? {
                    Some(quantified) => self.binder(Binder::Quantifier(quantified)),
                    None => return self.leaf().and_then(|leaf| self.add(leaf)),
                },
            };
            self.waiting.push_charged(operator, self.tokens.lexer.budget());
        }
    }

    fn leaf(&mut self) -> Result<Term> {
        let (lexer, word) = (self.tokens.lexer, self.tokens.lexer.spelling());
        let leaf = match (word, self.variables.get(word).and_then(|bound| bound.last())) {
            ("true", _) => Term::True,
            ("false", _) => Term::False,
            ("val", _) => return Ok(Term::Derived(Derived::Val(self.tokens.val()?))),
            (_, Some(&variable)) => return self.mention(variable),
            ("delay" | "yaled", _) => return Err(Feature::Time.refuse(&lexer)),
            ("inf" | "sup" | "sum" | "-", _) => return Err(Feature::Quantities.refuse(&lexer)),
            _ if lexer.token == Token::Number => return Err(Feature::Quantities.refuse(&lexer)),
            _ if lexer.token == Token::Word => return Err(self.unbound(&lexer)),
            _ => return Err(lexer.expected("a formula")),
        };
        self.tokens.advance().map(|()| leaf)
    }

    fn mention(&mut self, variable: VariableId) -> Result<Term> {
        let start = self.tokens.lexer.start;
        self.tokens.advance()?;
        let values = match self.tokens.lexer.eat_text("(")? {
            true => parameters::read_values(&mut self.tokens.data(), ")")?,
            false => Vec::new(),
        };
        let (source, range) = (self.tokens.lexer.source, start..self.tokens.lexer.previous_end);
        let fit = parameters::require_count(self.formula(), variable, values.len());
        fit.map_err(|error| source.locate(error, range.clone()))?;
        if values.is_empty() {
            return Ok(Term::Variable(variable));
        }
        let list = parameters::add_list(self.tokens.parts(), values, variable, range);
        Ok(Term::Derived(Derived::Given(list, self.add(Term::Variable(variable))?)))
    }

    fn add(&mut self, term: Term) -> Result<TermId> {
        self.formula().add(term).map_err(|error| self.tokens.here(error))
    }

    #[cold]
    fn unbound(&mut self, lexer: &Lexer<'_>) -> Error {
        let name = clipped(lexer.spelling());
        self.tokens.scope.miss(lexer.spelling(), lexer.range());
        let message = match self.tokens.scope.find(lexer.spelling()) {
            Some(_) => {
                format!("`{name}` is a datum, so it can stand only in an action or in `val(…)`")
            }
            None => format!("no `mu` or `nu` binds `{name}`"),
        };
        lexer.error(ErrorKind::Undefined, message)
    }

    fn modality(&mut self, paths: Quantifier, close: &str) -> Result<Operator<'a>> {
        self.tokens.advance()?;
        let regular = modality::regular(self.tokens)?;
        if !self.tokens.lexer.eat_text(close)? {
            return Err(self.tokens.expected(&format!("`{close}`")));
        }
        Ok(Operator::Modality(paths, regular))
    }

    fn fixpoint(&mut self, fixpoint: Fixpoint) -> Result<Operator<'a>> {
        let start = self.tokens.lexer.start;
        self.tokens.advance()?;
        let name = self.tokens.lexer.name("the name of a variable")?;
        let variable = self.formula().local(name).map_err(|error| self.tokens.here(error))?;
        let mut list = None;
        if self.tokens.lexer.eat_text("(")? {
            let (own, values) = parameters::read_with_values(&mut self.tokens.data(), ")")?;
            let range = start..self.tokens.lexer.previous_end;
            self.tokens.parts().parameters.insert(variable, own);
            list = Some(parameters::add_list(self.tokens.parts(), values, variable, range));
        }
        self.tokens.lexer.expect_text(".")?;
        self.variables.entry(name).or_default().push(variable);
        Ok(self.binder(Binder::Fixpoint { fixpoint, variable, name, list, start }))
    }

    fn binder(&self, binder: Binder<'a>) -> Operator<'a> {
        let left =
            self.waiting.last().filter(|_| self.tokens.inherits()).map(|left| left.tightness());
        Operator::Binder(
            binder,
            left.filter(|&left| left > Tightness::Binder).unwrap_or(Tightness::Binder),
        )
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

    /// Hands `operand` to the waiting operators that [end before](Operator::ends_before) `next`.
    fn reduce(&mut self, mut operand: TermId, next: Tightness) -> Result<TermId> {
        while let Some(operator) = pop_if(&mut self.waiting, |one| one.ends_before(next)) {
            self.tokens.step()?;
            let whole = self.complete(operator, operand, next > Tightness::Binder);
            operand = whole.map_err(|error| self.tokens.here(error))?;
        }
        Ok(operand)
    }

    fn complete(&mut self, operator: Operator<'a>, last: TermId, is_cut: bool) -> Result<TermId> {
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
            Operator::Binder(Binder::Fixpoint { fixpoint, variable, name, list, start }, _) => {
                let own: Span = formula.derived.parameters_of(variable);
                self.variables.get_mut(name).and_then(Vec::pop);
                self.tokens.end_scope(own, Some(name), is_cut.then_some(start));
                let binder = Term::Fix(fixpoint, variable, last);
                match list {
                    Some(list) => Term::Derived(Derived::Given(list, self.formula().add(binder)?)),
                    None => binder,
                }
            }
            Operator::Binder(Binder::Quantifier(quantified), _) => {
                self.tokens.leave(quantified, is_cut);
                return parameters::quantify(self.formula(), quantified, last);
            }
        };
        self.formula().add(term)
    }
}
