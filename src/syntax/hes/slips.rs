//! Messages for the mistakes that people commonly make. Nothing here runs on a correct text.

use super::hflmc::hflmc_fixpoint;
use super::lexer::{Lexer, Token};
use crate::control::error::{Error, ErrorKind, Result};
use crate::syntax::meter::Meter;
use crate::text::clipped;

pub(super) const MODALITY_BINDS_TIGHTER: &str =
    "a modality binds tighter than application, so for `<a>F x` write `<a>(F x)`";

pub(super) const NOT_BINDS_TIGHTER: &str =
    "a negation binds tighter than application, so for `\\lnot F x` write `\\lnot (F x)`";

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
        _ if lexer.is_hflmc() => {
            lexer.expected("`/\\`, `\\/`, an argument, or `.` at the end of a rule")
        }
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
    if has_data(first, meter)? {
        return Ok(None);
    }
    let (mut lexer, mut previous, mut foreign) = (first, first, None);
    while !lexer.at_section_end() {
        meter.step()?;
        let next = lexer.peek()?;
        let fail = |kind, message| Ok(Some(lexer.error(kind, message)));
        if begins_system(previous.token, lexer, next)? {
            return fail(ErrorKind::Syntax, "missing `%LTS` before the transitions");
        }
        if let Some(after) = modality_end(lexer, meter)? {
            (previous, lexer) = (lexer, after);
            continue;
        }
        if is_arithmetic(previous, lexer)? {
            let message = "integers are not supported: this is HFL(Z), and hflcheck has numbers \
                           only as data, in braces";
            return fail(ErrorKind::Unsupported, message);
        }
        foreign = foreign.or_else(|| foreign_operator(previous, lexer).map(|text| (lexer, text)));
        (previous, lexer) = (lexer, next);
    }
    // Some of these operators are also legal names, so one cannot explain an error above it.
    let advised = foreign.map(|(at, advice)| at.error(ErrorKind::Syntax, advice));
    Ok(advised.filter(|advised| advised.line() <= error.line()))
}

/// Whether the section has braces, or a quantifier with a sort. Numbers and their operators are then no slips.
fn has_data(mut lexer: Lexer<'_>, meter: &Meter<'_>) -> Result<bool> {
    while !lexer.at_section_end() && !lexer.is_hflmc() {
        meter.step()?;
        let (token, next) = (lexer.token, lexer.peek()?);
        let has_sort = || {
            next.peek().is_ok_and(|colon| {
                matches!(colon.token, Token::Colon | Token::Comma)
                    && !colon.peek().is_ok_and(|sort| sort.spelling() == "int")
            })
        };
        if token == Token::OpenBrace || matches!(token, Token::Quantifier(_)) && has_sort() {
            return Ok(true);
        }
        lexer = next;
    }
    Ok(false)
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

/// If a modality begins at `open`, a lexer on the token after it.
fn modality_end<'a>(open: Lexer<'a>, meter: &Meter<'_>) -> Result<Option<Lexer<'a>>> {
    if !matches!(open.token, Token::OpenDiamond | Token::OpenBox) {
        return Ok(None);
    }
    let mut lexer = open.peek()?;
    loop {
        meter.step()?;
        match lexer.token {
            Token::CloseDiamond | Token::CloseBox => return lexer.peek().map(Some),
            Token::And | Token::Or if open.token == Token::OpenDiamond => return Ok(None),
            Token::OpenDiamond | Token::OpenBox | Token::Equals | Token::EqualsSubscript => {
                return Ok(None);
            }
            Token::Semicolon | Token::Section | Token::End => return Ok(None),
            _ => lexer.advance()?,
        }
    }
}

/// For a token that is in no modality.
fn is_arithmetic(previous: Lexer<'_>, lexer: Lexer<'_>) -> Result<bool> {
    let rest = lexer.rest();
    Ok(match lexer.token {
        Token::Number => lexer.spelling().bytes().all(|byte| byte.is_ascii_digit()),
        Token::Name if lexer.is_word("int") => previous.token == Token::Colon,
        Token::Name => lexer.is_hflmc() && matches!(lexer.spelling(), "forall" | "exists"),
        Token::Equals if lexer.is_hflmc() => hflmc_fixpoint(lexer)?.is_none() && is_in_body(lexer),
        Token::Equivalent => false,
        Token::OpenDiamond | Token::CloseDiamond | Token::Star | Token::Stray
            if lexer.is_hflmc() =>
        {
            rest.starts_with(['<', '>', '*', '-', '/', '≤', '≥', '≠', '∀', '∃'])
        }
        _ => ["+", "<=", ">=", "!=", "≤", "≥", "≠", "∀", "∃", "\\forall", "\\exists"]
            .iter()
            .any(|operator| rest.starts_with(operator)),
    })
}

/// Whether an `=` compares two values. The other kind is that of a rule which lacks its `v` or `u`, and
/// is the first on a line that begins with a capital.
fn is_in_body(equals: Lexer<'_>) -> bool {
    let line = equals.source.text()[..equals.start].rsplit(['\n', '\r']).next().unwrap_or_default();
    line.contains('=') || !line.starts_with(char::is_uppercase)
}

/// Advice on an operator as other tools spell it.
fn foreign_operator(previous: Lexer<'_>, lexer: Lexer<'_>) -> Option<&'static str> {
    let rest = lexer.rest();
    let touches_equals = previous.token == Token::Equals && lexer.touches_previous();
    match lexer.spelling() {
        "~" if lexer.is_hflmc() => Some("a negation is written `not`"),
        _ if lexer.is_hflmc() => None,
        "!" | "~" | "\\neg" | "\\not" => Some("a negation is written `\\lnot`"),
        "=" if rest.starts_with("=>") => Some("an implication is written `\\Rightarrow`"),
        "/" if rest.starts_with("/\\") => Some("a conjunction is written `\\land`"),
        "&&" | "\\wedge" => Some("a conjunction is written `\\land`"),
        "||" | "\\vee" | "\\/" => Some("a disjunction is written `\\lor`"),
        "u" | "v" | "mu" | "nu" if touches_equals => {
            Some("a fixpoint equation is written with `=_\\mu` or `=_\\nu`")
        }
        _ => None,
    }
}
