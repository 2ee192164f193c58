//! Messages for the mistakes that people commonly make. Nothing here runs on a correct text.

use super::lexer::{Lexer, Token};
use crate::error::{Error, ErrorKind, Result};
use crate::syntax::clipped;
use crate::syntax::meter::Meter;

pub(super) const MODALITY_BINDS_TIGHTER: &str =
    "a modality binds tighter than application, so for `<a>F x` write `<a>(F x)`";

pub(super) fn syntax(message: &str) -> Error {
    Error::new(ErrorKind::Syntax, message)
}

pub(super) fn hinted(error: Error, hint: Option<&str>) -> Error {
    match hint {
        Some(hint) if error.kind() == ErrorKind::IllKinded => {
            Error::new(error.kind(), format!("{}; {hint}", error.message()))
        }
        _ => error,
    }
}

pub(super) fn undefined(name: &str) -> Error {
    let hint = match name {
        "true" | "True" | "tt" => "; the constant is written `\\true`",
        "false" | "False" | "ff" => "; the constant is written `\\false`",
        _ if name.contains("//") => "; a name may hold `/`, so put a blank before a comment",
        _ => "",
    };
    let message = format!("`{}` is neither defined nor bound{hint}", clipped(name));
    Error::new(ErrorKind::Undefined, message)
}

/// The error for a token that cannot follow an operand. If the operand is a name, `gap` is where
/// the token before it ended.
pub(super) fn after_operand(lexer: &Lexer<'_>, gap: Option<usize>) -> Error {
    match (lexer.token, gap) {
        (Token::Equals | Token::EqualsSubscript | Token::Colon, Some(gap)) => {
            lexer.source.error(ErrorKind::Syntax, gap..gap, "missing `;` between two equations")
        }
        (Token::Dot, _) => lexer.expected("`;` at the end of an equation"),
        _ => lexer.expected("`\\land`, `\\lor`, an argument or `;`"),
    }
}

/// A text in another dialect fails early and obscurely. So when the equations that begin at
/// `first` fail, this looks through all of them for a better cause than `error`.
pub(super) fn deeper_cause(error: Error, first: Lexer<'_>, meter: &Meter<'_>) -> Error {
    if !matches!(error.kind(), ErrorKind::Syntax | ErrorKind::IllKinded | ErrorKind::Undefined) {
        return error;
    }
    match search(first, &error, meter) {
        Ok(found) => found.unwrap_or(error),
        Err(stop) if stop.is_stop() => stop,
        Err(_) => error,
    }
}

fn search(first: Lexer<'_>, error: &Error, meter: &Meter<'_>) -> Result<Option<Error>> {
    let (mut lexer, mut previous, mut foreign) = (first, first, None);
    while !lexer.at_section_end() {
        meter.step()?;
        let next = lexer.peek()?;
        let fail = |kind, message| Ok(Some(lexer.source.error(kind, lexer.range(), message)));
        if begins_system(previous.token, lexer, next)? {
            return fail(ErrorKind::Syntax, "missing `%LTS` before the transitions");
        }
        if is_arithmetic(previous.token, lexer, next.token) {
            let message = "integers are not supported: this is HFL(Z), and hflcheck decides HFL \
                           without arithmetic or quantifiers";
            return fail(ErrorKind::Unsupported, message);
        }
        foreign = foreign.or_else(|| foreign_operator(previous, lexer).map(|text| (lexer, text)));
        (previous, lexer) = (lexer, next);
    }
    // Some of these operators are also legal names, so one cannot explain an error above it.
    let advised =
        foreign.map(|(at, advice)| at.source.error(ErrorKind::Syntax, at.range(), advice));
    Ok(advised.filter(|advised| advised.line() <= error.line()))
}

/// Whether the text from `lexer` on is that of an `%LTS` section.
fn begins_system(previous: Token, lexer: Lexer<'_>, next: Lexer<'_>) -> Result<bool> {
    let third = next.peek()?;
    Ok(match third.token {
        Token::Colon => lexer.is_word("initial") && next.is_word("state"),
        Token::Arrow => {
            let in_kind_or_binder =
                matches!(previous, Token::Colon | Token::Arrow | Token::OpenParen | Token::Lambda);
            let target = third.peek()?;
            let end = target.peek()?;
            !in_kind_or_binder
                && [lexer, next, target].iter().all(|part| part.token.is_label())
                && (end.token == Token::Dot || end.at_section_end())
        }
        _ => lexer.is_word("transitions") && next.token == Token::Colon && !third.is_word("o"),
    })
}

fn is_arithmetic(previous: Token, lexer: Lexer<'_>, next: Token) -> bool {
    let rest = &lexer.source.text()[lexer.start..];
    match lexer.token {
        Token::Number => {
            let opens = matches!(previous, Token::OpenDiamond | Token::OpenBox | Token::Bang);
            let is_action = matches!(next, Token::CloseDiamond | Token::CloseBox | Token::Comma)
                && (opens || previous == Token::Comma);
            !is_action && lexer.spelling().bytes().all(|byte| byte.is_ascii_digit())
        }
        Token::Name => previous == Token::Colon && lexer.is_word("int"),
        _ => ["+", "<=", ">=", "!=", "≤", "≥", "≠", "∀", "∃", "\\forall", "\\exists"]
            .iter()
            .any(|operator| rest.starts_with(operator)),
    }
}

/// Advice on an operator as other tools spell it.
fn foreign_operator(previous: Lexer<'_>, lexer: Lexer<'_>) -> Option<&'static str> {
    let rest = &lexer.source.text()[lexer.start..];
    let in_label = matches!(previous.token, Token::OpenDiamond | Token::OpenBox | Token::Comma);
    let touches_equals = previous.token == Token::Equals && lexer.previous_end == lexer.start;
    match lexer.spelling() {
        "/" if rest.starts_with("/\\") => Some("a conjunction is written `\\land`"),
        "&&" | "\\wedge" if !in_label => Some("a conjunction is written `\\land`"),
        "||" | "\\vee" | "\\/" if !in_label => Some("a disjunction is written `\\lor`"),
        "!" | "~" | "¬" | "\\neg" | "\\lnot" | "\\not" if !in_label => {
            Some("HFL has no negation; write the dual formula")
        }
        "u" | "v" | "mu" | "nu" if touches_equals => {
            Some("a fixpoint equation is written with `=_\\mu` or `=_\\nu`")
        }
        _ => None,
    }
}
