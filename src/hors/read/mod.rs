//! The readers: HorSat2's and TRecS's format with either automaton, and HorSatP's.

mod lexer;
mod rules;
mod transitions;

use lexer::{Lexer, Schemes, Token};

use super::automaton::{Automaton, Mode};
use super::grammar::Grammar;
use super::{Place, Translation, shown};
use crate::control::error::{Error, ErrorKind, Result};
use crate::control::{Budget, Bytes, Footprint, Gauge, limits};
use crate::model::Model;
use crate::text::Source;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Content {
    Rules,
    Arities,
    Transitions(Mode),
    Priorities,
    /// The source program that the scheme was made from, which is skipped.
    Program,
}

struct Section {
    header: &'static str,
    /// The marker that closes the section. HorSatP's sections have none, and HorSat2's all do.
    end: Option<&'static str>,
    content: Content,
    /// Another section that must be there if this one is.
    needs: Option<&'static str>,
}

const SECTIONS: [Section; 8] = {
    use Content::{Arities, Priorities, Program, Rules, Transitions};
    use Mode::{Alternating, Deterministic, Parity};
    const fn section(
        header: &'static str,
        end: Option<&'static str>,
        content: Content,
        needs: Option<&'static str>,
    ) -> Section {
        Section { header, end, content, needs }
    }
    [
        section("%BEGING", Some("%ENDG"), Rules, None),
        section("%BEGINA", Some("%ENDA"), Transitions(Deterministic), Some("%BEGING")),
        section("%BEGINR", Some("%ENDR"), Arities, Some("%BEGING")),
        section("%BEGINATA", Some("%ENDATA"), Transitions(Alternating), Some("%BEGINR")),
        section("%BEGINML", Some("%ENDML"), Program, Some("%BEGING")),
        section("%GRAMMAR", None, Rules, Some("%TRANSITION")),
        section("%TRANSITION", None, Transitions(Parity), Some("%PRIORITY")),
        section("%PRIORITY", None, Priorities, Some("%GRAMMAR")),
    ]
};

fn section_named(header: &str) -> Option<&'static Section> {
    SECTIONS.iter().find(|section| section.header.eq_ignore_ascii_case(header))
}

/// Whether the text, whose first token is at `start`, begins with a section of a scheme.
pub(crate) fn is_scheme(source: &Source<'_>, start: usize) -> bool {
    let Some(rest) = source.text()[start..].strip_prefix('%') else { return false };
    let length = rest.bytes().take_while(u8::is_ascii_alphabetic).count();
    section_named(&source.text()[start..=start + length]).is_some()
}

/// Reads a scheme, and fills an empty model with its translation, or changes nothing.
pub(crate) fn load(
    source: &Source<'_>,
    model: &mut Model,
    budget: &Budget<'_>,
) -> Result<Translation> {
    if Place::try_from(source.text().len()).is_err() {
        return Err(limits::exceeded("the number of bytes in a scheme", Place::MAX));
    }
    let mut reader = Reader {
        lexer: Lexer::begin(source, 0, Schemes)?,
        grammar: Grammar::default(),
        automaton: Automaton::default(),
        has_tests: false,
        gauge: Gauge::new(budget),
    };
    reader.sections()?;
    let Reader { lexer, grammar, automaton, gauge, .. } = reader;
    gauge.keep(&(&grammar, &automaton))?;
    Translation::new(grammar, automaton, model, &|error, place| lexer.at(error, place), budget)
}

struct Reader<'a> {
    lexer: Lexer<'a>,
    grammar: Grammar,
    automaton: Automaton,
    /// Whether the section `%BEGINA` has a rule with tests such as `(1,q)`.
    has_tests: bool,
    gauge: Gauge<'a>,
}

impl Reader<'_> {
    /// Moves past a token, and counts the work and the memory of what it added to the scheme.
    #[inline]
    fn consume(&mut self) -> Result<()> {
        self.consume_onto(&Bytes(0))
    }

    /// As [`Self::consume`], and also counts the memory of `stack`.
    #[inline]
    fn consume_onto(&mut self, stack: &impl Footprint) -> Result<()> {
        self.gauge.step(2, &(&self.grammar, &self.automaton, stack))?;
        self.lexer.advance()
    }

    fn sections(&mut self) -> Result<()> {
        let mut seen: Vec<&Section> = Vec::new();
        while self.lexer.token != Token::End {
            let Some(section) = section_named(self.lexer.spelling()) else {
                return Err(self.lexer.expected("a section, such as `%BEGING` or `%BEGINA`"));
            };
            if let Some(other) = seen.iter().find(|other| other.excludes(section)) {
                let (header, other) = (shown(self.lexer.spelling()), other.header);
                return Err(self
                    .lexer
                    .error(ErrorKind::Syntax, format!("{header} cannot follow `{other}`")));
            }
            self.section(section)?;
            if section.content != Content::Program || seen.is_empty() {
                seen.push(section);
            }
        }
        let is_absent = |&header: &&str| seen.iter().all(|section| section.header != header);
        let message = match seen.iter().filter_map(|section| section.needs).find(is_absent) {
            Some(header) => format!("the section `{header}` is missing"),
            None if seen.iter().any(|section| section.is_automaton()) => return Ok(()),
            None => "the automaton is missing: add a section `%BEGINA` or `%BEGINATA`".to_owned(),
        };
        Err(self.lexer.error(ErrorKind::Incomplete, message))
    }

    fn section(&mut self, section: &Section) -> Result<()> {
        let header = self.lexer.place();
        if section.content == Content::Program {
            if !self.lexer.skip_past("%ENDML")? {
                return Err(self
                    .lexer
                    .error(ErrorKind::Syntax, "this section is never closed by `%ENDML`"));
            }
            return Ok(());
        }
        self.lexer.advance()?;
        let is_over = |lexer: &Lexer<'_>| matches!(lexer.token, Token::Header | Token::End);
        if is_over(&self.lexer) && (section.content == Content::Rules || section.is_automaton()) {
            let error = Error::new(ErrorKind::Incomplete, "this section has no rule");
            return Err(self.lexer.at(error, header));
        }
        if let Content::Transitions(mode) = section.content {
            self.automaton.mode = mode;
            self.has_tests = mode == Mode::Deterministic && self.lexer.section_has_parenthesis()?;
        }
        let (mut groups, mut targets, mut operators) = (Vec::new(), Vec::new(), Vec::new());
        while !is_over(&self.lexer) {
            let start = self.lexer.place();
            match section.content {
                Content::Rules => self.rule(&mut groups),
                Content::Transitions(Mode::Deterministic) => self.deterministic(&mut targets),
                Content::Transitions(_) => self.alternating(&mut operators),
                Content::Arities => self.arity(),
                _ => self.priority(),
            }?;
            self.lexer.end_rule(start)?;
        }
        match section.end {
            Some(end) if self.lexer.is_word(end) => self.lexer.advance(),
            Some(end) => Err(self.lexer.expected(&format!("`{end}`"))),
            None => Ok(()),
        }
    }
}

impl Section {
    fn is_automaton(&self) -> bool {
        matches!(self.content, Content::Transitions(_))
    }

    /// Whether one text cannot have both sections.
    fn excludes(&self, other: &Self) -> bool {
        self.end.is_some() != other.end.is_some()
            || self.is_automaton() && other.is_automaton()
            || self.content == other.content && self.content != Content::Program
    }
}
