//! What stands between the brackets of a modality. `.hes` and `.mcf` spell it differently, but have
//! one grammar for it.

use crate::collections::ids::Span;
use crate::control::error::{Error, Result};
use crate::control::limits;
use crate::model::{ActionFormula, DerivedParts, Quantifier, Regular, RegularId};
use crate::text::Tightness;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Sign {
    Open,
    Close,
    /// The closing bracket of a modality.
    End,
    Star,
    Plus,
    Dot,
    Not,
    And,
    Or,
    Implies,
}

/// A quantifier, its variables, and where it begins in the text.
#[derive(Clone, Copy)]
pub(super) struct Quantified {
    pub(super) quantifier: Quantifier,
    pub(super) variables: Span,
    pub(super) start: usize,
}

/// The reader of one notation.
pub(super) trait Tokens {
    /// What the current token means, if it is an operator or a bracket.
    fn sign(&self) -> Option<Sign>;
    fn next_sign(&self) -> Result<Option<Sign>>;
    fn advance(&mut self) -> Result<()>;
    /// Reads an action formula that begins with no [`Sign`]. It may nest `room` levels deep.
    fn basic_action(&mut self, room: usize) -> Result<ActionFormula>;
    /// Reads from a quantifier to its dot, if one is there, and brings its variables into scope.
    fn quantifier(&mut self) -> Result<Option<Quantified>>;
    /// Whether a quantifier's body keeps the precedence of the operator on its left.
    fn inherits(&self) -> bool;
    /// Ends the scope of a quantifier. With `is_cut`, a connective follows that it does not take.
    fn leave(&mut self, quantified: Quantified, is_cut: bool);
    fn parts(&mut self) -> &mut DerivedParts;
    fn expected(&self, what: &str) -> Error;
    /// Points an error at the current token.
    fn here(&self, error: Error) -> Error;
}

/// An action formula becomes a step only when it is clear that no connective follows.
enum Operand {
    Action(ActionFormula),
    Regular(RegularId),
}

/// An operator that waits for its right operand.
enum Waiting {
    Parenthesis,
    Choice(RegularId),
    Sequence(RegularId),
}

/// Reads a regular formula, up to the bracket that ends it.
pub(super) fn regular(tokens: &mut impl Tokens) -> Result<RegularId> {
    let mut waiting = Vec::new();
    loop {
        while eat(tokens, Sign::Open)? {
            waiting.push(Waiting::Parenthesis);
        }
        let first = formula(tokens, limits::EXPRESSION_DEPTH, Tightness::Binder)?;
        let mut operand = Operand::Action(first);
        let sign = loop {
            match tokens.sign() {
                Some(Sign::Star) => operand = repeated(tokens, operand, Regular::Star)?,
                Some(Sign::Plus) if !begins_operand(tokens.next_sign()?) => {
                    operand = repeated(tokens, operand, Regular::Plus)?;
                }
                Some(Sign::Close) => operand = close_parenthesis(tokens, &mut waiting, operand)?,
                sign => break sign,
            }
        };
        let mut left = finished(tokens, operand)?;
        if sign == Some(Sign::Dot) {
            waiting.push(Waiting::Sequence(left));
        } else {
            left = reduce(tokens, &mut waiting, left, sign != Some(Sign::Plus))?;
            match sign {
                Some(Sign::Plus) => waiting.push(Waiting::Choice(left)),
                _ if waiting.is_empty() => return Ok(left),
                _ => return Err(tokens.expected("`)`")),
            }
        }
        tokens.advance()?;
    }
}

fn begins_operand(sign: Option<Sign>) -> bool {
    matches!(sign, None | Some(Sign::Open | Sign::Not))
}

fn repeated(
    tokens: &mut impl Tokens,
    operand: Operand,
    repetition: fn(RegularId) -> Regular,
) -> Result<Operand> {
    let operand = finished(tokens, operand)?;
    let whole = add(tokens, repetition(operand))?;
    tokens.advance()?;
    Ok(Operand::Regular(whole))
}

fn close_parenthesis(
    tokens: &mut impl Tokens,
    waiting: &mut Vec<Waiting>,
    mut operand: Operand,
) -> Result<Operand> {
    if !matches!(waiting.last(), Some(Waiting::Parenthesis)) {
        let last = finished(tokens, operand)?;
        operand = Operand::Regular(reduce(tokens, waiting, last, true)?);
    }
    if waiting.pop().is_none() {
        return Err(tokens.expected("the end of the modality"));
    }
    tokens.advance()?;
    match operand {
        Operand::Action(left) if connective(tokens).is_some() => {
            if left.depth() > limits::EXPRESSION_DEPTH {
                return Err(too_deep(tokens));
            }
            connectives(tokens, limits::EXPRESSION_DEPTH, Tightness::Binder, left)
                .map(Operand::Action)
        }
        _ => Ok(operand),
    }
}

/// Hands `right` to the waiting sequences, and if asked to the choices, up to a parenthesis.
fn reduce(
    tokens: &mut impl Tokens,
    waiting: &mut Vec<Waiting>,
    mut right: RegularId,
    with_choices: bool,
) -> Result<RegularId> {
    loop {
        right = match waiting.last() {
            Some(&Waiting::Sequence(left)) => add(tokens, Regular::Sequence(left, right))?,
            Some(&Waiting::Choice(left)) if with_choices => {
                add(tokens, Regular::Choice(left, right))?
            }
            _ => return Ok(right),
        };
        waiting.pop();
    }
}

fn finished(tokens: &mut impl Tokens, operand: Operand) -> Result<RegularId> {
    match operand {
        Operand::Regular(regular) => Ok(regular),
        Operand::Action(formula) => tokens.parts().add_step(formula).map_err(|e| tokens.here(e)),
    }
}

fn add(tokens: &mut impl Tokens, regular: Regular) -> Result<RegularId> {
    tokens.parts().add_regular(regular).map_err(|error| tokens.here(error))
}

/// Reads an action formula, with the connectives that are at least as tight as `loosest`.
fn formula(tokens: &mut impl Tokens, room: usize, loosest: Tightness) -> Result<ActionFormula> {
    let first = operand(tokens, room, loosest)?;
    connectives(tokens, room, loosest, first)
}

fn connective(tokens: &impl Tokens) -> Option<Tightness> {
    match tokens.sign()? {
        Sign::And => Some(Tightness::And),
        Sign::Or => Some(Tightness::Or),
        Sign::Implies => Some(Tightness::Implies),
        _ => None,
    }
}

/// Reads the rest of a formula, after its `first` operand.
fn connectives(
    tokens: &mut impl Tokens,
    room: usize,
    loosest: Tightness,
    first: ActionFormula,
) -> Result<ActionFormula> {
    let (mut disjuncts, mut conjuncts) = (Vec::new(), vec![first]);
    while let Some(next) =
        connective(tokens).filter(|&next| next >= loosest && next >= Tightness::Or)
    {
        if next == Tightness::Or {
            disjuncts.push(junction(Quantifier::Forall, std::mem::take(&mut conjuncts)));
        }
        tokens.advance()?;
        conjuncts.push(operand(tokens, room, next)?);
    }
    disjuncts.push(junction(Quantifier::Forall, conjuncts));
    let left = junction(Quantifier::Exists, disjuncts);
    if loosest > Tightness::Implies || !eat(tokens, Sign::Implies)? {
        return Ok(left);
    }
    let right = formula(tokens, deeper(tokens, room)?, Tightness::Implies)?;
    Ok(ActionFormula::Implies(Box::new([left, right])))
}

/// `left` is the tightness of the operator before it.
fn operand(tokens: &mut impl Tokens, mut room: usize, left: Tightness) -> Result<ActionFormula> {
    if eat(tokens, Sign::Not)? {
        let negated = operand(tokens, deeper(tokens, room)?, Tightness::Modality)?;
        return Ok(ActionFormula::Not(Box::new(negated)));
    }
    if eat(tokens, Sign::Open)? {
        let inner = formula(tokens, deeper(tokens, room)?, Tightness::Binder)?;
        return if eat(tokens, Sign::Close)? { Ok(inner) } else { Err(tokens.expected("`)`")) };
    }
    let Some(quantified) = tokens.quantifier()? else { return tokens.basic_action(room) };
    for _ in quantified.variables.range() {
        room = deeper(tokens, room)?;
    }
    let body = formula(tokens, room, if tokens.inherits() { left } else { Tightness::Binder })?;
    tokens.leave(quantified, connective(tokens).is_some());
    let around =
        |body, variable| ActionFormula::Quantified(quantified.quantifier, variable, Box::new(body));
    Ok(quantified.variables.ids().rev().fold(body, around))
}

/// The disjunction or the conjunction of one or more.
pub(super) fn junction(junction: Quantifier, mut operands: Vec<ActionFormula>) -> ActionFormula {
    match operands.as_mut_slice() {
        [_] => operands.swap_remove(0),
        [ActionFormula::Junction(same, first), ..] if *same == junction => {
            let mut all = std::mem::take(first);
            all.extend(operands.drain(1..));
            ActionFormula::Junction(junction, all)
        }
        _ => ActionFormula::Junction(junction, operands),
    }
}

/// The room that is left one level further in.
pub(super) fn deeper(tokens: &impl Tokens, room: usize) -> Result<usize> {
    room.checked_sub(1).ok_or_else(|| too_deep(tokens))
}

fn too_deep(tokens: &impl Tokens) -> Error {
    tokens.here(limits::exceeded("the depth of this action formula", limits::EXPRESSION_DEPTH))
}

fn eat(tokens: &mut impl Tokens, sign: Sign) -> Result<bool> {
    let is_there = tokens.sign() == Some(sign);
    if is_there {
        tokens.advance()?;
    }
    Ok(is_there)
}
