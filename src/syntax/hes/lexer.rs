//! The tokens of `.hes`.

use std::borrow::Cow;

use crate::control::error::{Error, ErrorKind, Result};
use crate::model::{Fixpoint, Quantifier};
use crate::text::{IN_NAME, Lexicon, NameBytes, Scanner, Source, clipped, quoting};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Token {
    Name,
    Quoted,
    /// A name that begins with a digit, which only a state or an action may have.
    Number,
    Constant(bool),
    Or,
    And,
    Not,
    Implies,
    /// `<=>`, which only muapprox has.
    Equivalent,
    Lambda,
    Fix(Fixpoint),
    Quantifier(Quantifier),
    /// It begins data, which another lexer reads.
    OpenBrace,
    OpenParen,
    CloseParen,
    OpenDiamond,
    CloseDiamond,
    OpenBox,
    CloseBox,
    Star,
    Plus,
    Bang,
    Comma,
    Dot,
    Colon,
    Semicolon,
    Arrow,
    Equals,
    /// `=_`, which a fixpoint follows.
    EqualsSubscript,
    /// `%` and a word.
    Section,
    /// A backslash and a word that is no keyword.
    UnknownKeyword,
    /// A character that begins no token.
    Stray,
    End,
}

impl Token {
    /// Whether it can name a state or an action.
    #[inline]
    pub(super) fn is_label(self) -> bool {
        matches!(self, Self::Name | Self::Quoted | Self::Number)
    }
}

const KEYWORDS: [(&str, Token); 11] = [
    ("\\lambda", Token::Lambda),
    ("\\nu", Token::Fix(Fixpoint::Greatest)),
    ("\\mu", Token::Fix(Fixpoint::Least)),
    ("\\land", Token::And),
    ("\\lor", Token::Or),
    ("\\true", Token::Constant(true)),
    ("\\false", Token::Constant(false)),
    ("\\lnot", Token::Not),
    ("\\Rightarrow", Token::Implies),
    ("\\forall", Token::Quantifier(Quantifier::Forall)),
    ("\\exists", Token::Quantifier(Quantifier::Exists)),
];

static IN_HFLMC_NAME: NameBytes = NameBytes::with(b"_'#@$");

/// The token for a symbol as papers print it. Copying from a PDF gives any of these variants.
fn symbol(character: char) -> Option<Token> {
    Some(match character {
        'μ' | '\u{B5}' | '𝜇' => Token::Fix(Fixpoint::Least),
        'ν' | '𝜈' => Token::Fix(Fixpoint::Greatest),
        'λ' | '𝜆' => Token::Lambda,
        '∀' => Token::Quantifier(Quantifier::Forall),
        '∃' => Token::Quantifier(Quantifier::Exists),
        '∧' => Token::And,
        '∨' => Token::Or,
        '¬' => Token::Not,
        '⇒' | '⟹' => Token::Implies,
        '⊤' => Token::Constant(true),
        '⊥' => Token::Constant(false),
        '→' | '⟶' => Token::Arrow,
        '⟨' | '\u{2329}' | '\u{3008}' => Token::OpenDiamond,
        '⟩' | '\u{232A}' | '\u{3009}' => Token::CloseDiamond,
        _ => return None,
    })
}

pub(super) type Lexer<'a> = Scanner<'a, Dialect>;

/// How the equations of a `%HES` section are spelled.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Dialect {
    HomuSat,
    /// That of hflmc2 and muapprox.
    Hflmc,
}

impl Lexicon for Dialect {
    type Token = Token;

    const END: Token = Token::End;

    #[inline(always)]
    fn token(lexer: &Lexer<'_>, start: usize) -> Result<(Token, usize)> {
        if let Some(found) = lexer.is_hflmc().then(|| hflmc_token(lexer.text, start)).flatten() {
            return Ok(found);
        }
        let rest = &lexer.text.as_bytes()[start..];
        Ok(match rest {
            [b'a'..=b'z' | b'A'..=b'Z' | b'|' | b'&' | b'@' | b'$' | b'_', ..] => {
                (Token::Name, name_end(lexer.text, start + 1))
            }
            [b'0'..=b'9', ..] => (Token::Number, name_end(lexer.text, start + 1)),
            [b'\\', ..] => {
                match KEYWORDS.iter().find(|(word, _)| rest.starts_with(word.as_bytes())) {
                    Some(&(word, token)) => (token, start + word.len()),
                    None => (Token::UnknownKeyword, name_end(lexer.text, start + 1)),
                }
            }
            [b'(', ..] => (Token::OpenParen, start + 1),
            [b')', ..] => (Token::CloseParen, start + 1),
            [b'<', ..] => (Token::OpenDiamond, start + 1),
            [b'>', ..] => (Token::CloseDiamond, start + 1),
            [b'[', ..] => (Token::OpenBox, start + 1),
            [b']', ..] => (Token::CloseBox, start + 1),
            [b'{', ..] if !lexer.is_hflmc() => (Token::OpenBrace, start + 1),
            [b'*', ..] => (Token::Star, start + 1),
            [b'+', ..] => (Token::Plus, start + 1),
            [b'!', ..] => (Token::Bang, start + 1),
            [b',', ..] => (Token::Comma, start + 1),
            [b'.', ..] => (Token::Dot, start + 1),
            [b':', ..] => (Token::Colon, start + 1),
            [b';', ..] => (Token::Semicolon, start + 1),
            [b'-', b'>', ..] => (Token::Arrow, start + 2),
            [b'=', b'_', ..] => (Token::EqualsSubscript, start + 2),
            [b'=', ..] => (Token::Equals, start + 1),
            [b'%', ..] => (Token::Section, start + 1 + leading_letters(&rest[1..])),
            [b'"', ..] => (Token::Quoted, lexer.source.quoted_end(start)?),
            _ => rare_token(lexer.text, start),
        })
    }

    fn misfit(lexer: &Lexer<'_>, _: &str) -> Option<Error> {
        match lexer.token {
            Token::Stray => Some(lexer.source.stray_character(lexer.start)),
            Token::UnknownKeyword => {
                let message = format!("`{}` is not a keyword", clipped(lexer.spelling()));
                Some(lexer.error(ErrorKind::Syntax, message))
            }
            _ => None,
        }
    }
}

/// The token at `start`, if it is one that hflmc2 spells otherwise.
#[inline(never)]
fn hflmc_token(text: &str, start: usize) -> Option<(Token, usize)> {
    let word = |from| &text[start..IN_HFLMC_NAME.run_end(text, from).0];
    let (token, length) = match text.as_bytes()[start..] {
        [b'/', b'\\', ..] | [b'&', b'&', ..] => (Token::And, 2),
        [b'\\', b'/', ..] | [b'|', b'|', ..] => (Token::Or, 2),
        [b'=', b'>', ..] => (Token::Implies, 2),
        [b'<', b'=', b'>', ..] => (Token::Equivalent, 3),
        [b'\\', ..] => {
            let word = word(start + 1);
            let keyword = KEYWORDS.iter().find(|&&(keyword, _)| keyword == word);
            keyword.map_or((Token::Lambda, 1), |&(_, token)| (token, word.len()))
        }
        [b'a'..=b'z' | b'A'..=b'Z' | b'@' | b'$' | b'_', ..] => match word(start) {
            word @ ("true" | "false") => (Token::Constant(word == "true"), word.len()),
            word => (Token::Name, word.len()),
        },
        _ => return None,
    };
    Some((token, start + length))
}

#[cold]
fn rare_token(text: &str, start: usize) -> (Token, usize) {
    let Some(character) = text[start..].chars().next() else { return (Token::End, start) };
    let end = start + character.len_utf8();
    match symbol(character) {
        Some(token) => (token, end),
        None if character.is_alphabetic() => (Token::Name, name_end(text, end)),
        None => (Token::Stray, end),
    }
}

#[inline(always)]
fn name_end(text: &str, from: usize) -> usize {
    match IN_NAME.run_end(text, from) {
        (end, Some(b'*' | 0x80..)) => unusual_name_end(text, end),
        (end, _) => end,
    }
}

/// Goes on through letters outside ASCII, but stops before the `/*` of a comment.
#[cold]
fn unusual_name_end(text: &str, from: usize) -> usize {
    let rest = text[from..].trim_start_matches(|character: char| {
        if character.is_ascii() {
            IN_NAME.contains(character as u8)
        } else {
            character.is_alphanumeric() && symbol(character).is_none()
        }
    });
    let end = text.len() - rest.len();
    end - usize::from(text.as_bytes()[end - 1..].starts_with(b"/*"))
}

fn leading_letters(bytes: &[u8]) -> usize {
    bytes.iter().take_while(|byte| byte.is_ascii_alphabetic()).count()
}

impl<'a> Lexer<'a> {
    /// A lexer on the first token.
    pub(super) fn new(source: &'a Source<'a>) -> Result<Self> {
        Self::begin(source, 0, Dialect::HomuSat)
    }

    #[inline]
    pub(super) fn is_hflmc(&self) -> bool {
        self.lexicon == Dialect::Hflmc
    }

    /// Takes the backslash of this keyword as a `λ`, so that its letters are the next token.
    pub(super) fn split_keyword(&mut self) {
        (self.token, self.end) = (Token::Lambda, self.start + 1);
    }

    /// The name that the token spells.
    #[inline(always)]
    pub(super) fn name(&self) -> Cow<'a, str> {
        if self.token == Token::Quoted {
            quoting::unescape(&self.text[self.start + 1..self.end - 1])
        } else {
            Cow::Borrowed(self.spelling())
        }
    }

    #[inline]
    pub(super) fn at_section_end(&self) -> bool {
        matches!(self.token, Token::Section | Token::End)
    }
}
