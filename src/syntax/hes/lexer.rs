//! The tokens of `.hes`. A lexer always stands on one, and allocates nothing.

use std::borrow::Cow;
use std::ops::Range;

use crate::control::error::{Error, ErrorKind, Result};
use crate::model::{Fixpoint, Quantifier};
use crate::text::{Source, clipped, quoting};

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

static CONTINUES_NAME: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = 0;
    while byte < 128 {
        table[byte] = quoting::continues_name(byte as u8);
        byte += 1;
    }
    table
};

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

#[derive(Clone, Copy)]
pub(super) struct Lexer<'a> {
    pub(super) source: &'a Source<'a>,
    text: &'a str,
    pub(super) token: Token,
    pub(super) start: usize,
    pub(super) end: usize,
    /// Where the token before this one ended.
    pub(super) previous_end: usize,
    dialect: Dialect,
}

/// How the equations of a `%HES` section are spelled.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Dialect {
    HomuSat,
    /// That of hflmc2 and muapprox.
    Hflmc,
}

impl<'a> Lexer<'a> {
    /// A lexer on the first token.
    pub(super) fn new(source: &'a Source<'a>) -> Result<Self> {
        let text = source.text();
        let (token, dialect) = (Token::End, Dialect::HomuSat);
        let mut lexer = Self { source, text, token, start: 0, end: 0, previous_end: 0, dialect };
        lexer.advance()?;
        Ok(lexer)
    }

    /// The dialect of the tokens after this one.
    pub(super) fn set_dialect(&mut self, dialect: Dialect) {
        self.dialect = dialect;
    }

    #[inline]
    pub(super) fn is_hflmc(&self) -> bool {
        self.dialect == Dialect::Hflmc
    }

    /// Goes to the first token from `position` on.
    pub(super) fn skip_to(&mut self, position: usize) -> Result<()> {
        self.end = position;
        self.advance()
    }

    pub(super) fn advance(&mut self) -> Result<()> {
        let start = self.source.skip_blanks(self.end)?;
        let rest = &self.text.as_bytes()[start..];
        let (token, end) = match rest {
            _ if self.is_hflmc() && self.advance_in_hflmc(start) => return Ok(()),
            [b'a'..=b'z' | b'A'..=b'Z' | b'|' | b'&' | b'@' | b'$' | b'_', ..] => {
                (Token::Name, self.name_end(start + 1))
            }
            [b'0'..=b'9', ..] => (Token::Number, self.name_end(start + 1)),
            [b'\\', ..] => {
                match KEYWORDS.iter().find(|(word, _)| rest.starts_with(word.as_bytes())) {
                    Some(&(word, token)) => (token, start + word.len()),
                    None => (Token::UnknownKeyword, self.name_end(start + 1)),
                }
            }
            [b'(', ..] => (Token::OpenParen, start + 1),
            [b')', ..] => (Token::CloseParen, start + 1),
            [b'<', ..] => (Token::OpenDiamond, start + 1),
            [b'>', ..] => (Token::CloseDiamond, start + 1),
            [b'[', ..] => (Token::OpenBox, start + 1),
            [b']', ..] => (Token::CloseBox, start + 1),
            [b'{', ..] if !self.is_hflmc() => (Token::OpenBrace, start + 1),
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
            [b'"', ..] => (Token::Quoted, self.source.quoted_end(start)?),
            _ => self.other(start),
        };
        (self.previous_end, self.token, self.start, self.end) = (self.end, token, start, end);
        Ok(())
    }

    /// Goes to the token at `start`, if it is one that hflmc2 spells otherwise.
    #[inline(never)]
    fn advance_in_hflmc(&mut self, start: usize) -> bool {
        let rest = &self.text[start..];
        let word_length = |text: &str| {
            let in_word = |c: char| c.is_ascii_alphanumeric() || "_'#@$".contains(c);
            text.len() - text.trim_start_matches(in_word).len()
        };
        let (token, length) = match rest.as_bytes() {
            [b'/', b'\\', ..] | [b'&', b'&', ..] => (Token::And, 2),
            [b'\\', b'/', ..] | [b'|', b'|', ..] => (Token::Or, 2),
            [b'=', b'>', ..] => (Token::Implies, 2),
            [b'<', b'=', b'>', ..] => (Token::Equivalent, 3),
            [b'\\', ..] => {
                let word = &rest[..1 + word_length(&rest[1..])];
                let keyword = KEYWORDS.iter().find(|&&(keyword, _)| keyword == word);
                keyword.map_or((Token::Lambda, 1), |&(_, token)| (token, word.len()))
            }
            [b'a'..=b'z' | b'A'..=b'Z' | b'@' | b'$' | b'_', ..] => {
                match &rest[..word_length(rest)] {
                    word @ ("true" | "false") => (Token::Constant(word == "true"), word.len()),
                    word => (Token::Name, word.len()),
                }
            }
            _ => return false,
        };
        (self.previous_end, self.token, self.start, self.end) =
            (self.end, token, start, start + length);
        true
    }

    /// Takes the backslash of this keyword as a `λ`, so that its letters are the next token.
    pub(super) fn split_keyword(&mut self) {
        (self.token, self.end) = (Token::Lambda, self.start + 1);
    }

    #[cold]
    fn other(&self, start: usize) -> (Token, usize) {
        let Some(character) = self.text[start..].chars().next() else { return (Token::End, start) };
        let end = start + character.len_utf8();
        match symbol(character) {
            Some(token) => (token, end),
            None if character.is_alphabetic() => (Token::Name, self.name_end(end)),
            None => (Token::Stray, end),
        }
    }

    #[inline(always)]
    fn name_end(&self, mut end: usize) -> usize {
        let bytes = self.text.as_bytes();
        while let Some(&byte) = bytes.get(end) {
            if !CONTINUES_NAME[usize::from(byte)] {
                let is_plain = byte != b'*' && byte.is_ascii();
                return if is_plain { end } else { self.unusual_name_end(end) };
            }
            end += 1;
        }
        end
    }

    /// Goes on through letters outside ASCII, and leaves a comment its `/`.
    #[cold]
    fn unusual_name_end(&self, from: usize) -> usize {
        let rest = self.text[from..].trim_start_matches(|character: char| {
            if character.is_ascii() {
                quoting::continues_name(character as u8)
            } else {
                character.is_alphanumeric() && symbol(character).is_none()
            }
        });
        let end = self.text.len() - rest.len();
        end - usize::from(self.text.as_bytes()[end - 1..].starts_with(b"/*"))
    }

    /// A copy that stands on the next token.
    pub(super) fn peek(&self) -> Result<Self> {
        let mut next = *self;
        next.advance()?;
        Ok(next)
    }

    #[inline]
    pub(super) fn range(&self) -> Range<usize> {
        self.start..self.end
    }

    /// The token as it is written.
    #[inline]
    pub(super) fn spelling(&self) -> &'a str {
        &self.text[self.range()]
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

    /// Whether the token is this bare word or section header, in any letter case.
    pub(super) fn is_word(&self, word: &str) -> bool {
        self.spelling().eq_ignore_ascii_case(word)
    }

    /// Whether no blank stands before the token.
    pub(super) fn touches_previous(&self) -> bool {
        self.start == self.previous_end
    }

    #[inline]
    pub(super) fn at_section_end(&self) -> bool {
        matches!(self.token, Token::Section | Token::End)
    }

    /// Steps over `token` if it is there.
    #[inline]
    pub(super) fn eat(&mut self, token: Token) -> Result<bool> {
        if self.token != token {
            return Ok(false);
        }
        self.advance().map(|()| true)
    }

    #[inline]
    pub(super) fn expect(&mut self, token: Token, what: &str) -> Result<()> {
        if self.eat(token)? { Ok(()) } else { Err(self.expected(what)) }
    }

    #[cold]
    pub(super) fn expected(&self, what: &str) -> Error {
        let spelling = clipped(self.spelling());
        let message = match self.token {
            Token::Stray => return self.source.stray_character(self.start),
            Token::End => return self.missing(&format!("expected {what}, but the text ends here")),
            Token::UnknownKeyword => format!("`{spelling}` is not a keyword"),
            _ => format!("expected {what}, but found `{spelling}`"),
        };
        self.source.error(ErrorKind::Syntax, self.range(), message)
    }

    /// An error that points just behind the previous token.
    #[cold]
    pub(super) fn missing(&self, message: &str) -> Error {
        self.source.error(ErrorKind::Syntax, self.previous_end..self.previous_end, message)
    }
}

fn leading_letters(bytes: &[u8]) -> usize {
    bytes.iter().take_while(|byte| byte.is_ascii_alphabetic()).count()
}
