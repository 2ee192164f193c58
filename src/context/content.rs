//! Telling what a text is.

use crate::control::error::{ErrorKind, Result};
use crate::control::{Budget, Options, Phase, Run, scratch};
use crate::hors;
use crate::model::Model;
use crate::syntax::{FORMATS, aut, hes, mcf};
use crate::text::Source;

/// Which part of a problem a text gives to [`Context::load`](crate::Context::load).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Content {
    /// Equations or a modal formula, without a system.
    Property,
    /// A transition system alone.
    System,
    /// Both, or a recursion scheme.
    Problem,
    /// The declarations of an mCRL2 model.
    Declarations,
}

impl Content {
    /// What `text` holds, by a look at its outline. One that is in no known format counts as a property,
    /// and loading it says what is wrong.
    pub fn of(text: impl AsRef<[u8]>) -> Self {
        let options = Options::new();
        Self::find(text.as_ref(), &Run::new(&options).budget(Phase::Reading))
            .unwrap_or(Self::Property)
    }

    fn find(bytes: &[u8], budget: &Budget<'_>) -> Result<Self> {
        let source = &Source::decode(bytes, budget)?;
        Ok(match Format::of(source, budget)? {
            Format::Scheme => Self::Problem,
            Format::Aut(_) => Self::System,
            Format::Hes => match hes::sections(source)? {
                (true, true) => Self::Problem,
                (true, false) => Self::Property,
                (false, true) => Self::System,
                (false, false) => Self::Declarations,
            },
            Format::Mcf if mcf::is_model(source)? => Self::Declarations,
            Format::Mcf => Self::Property,
        })
    }
}

pub(super) enum Format {
    Scheme,
    /// With the position of its header.
    Aut(usize),
    Hes,
    /// A formula or a model of mCRL2.
    Mcf,
}

impl Format {
    pub(super) fn of(source: &Source<'_>, budget: &Budget<'_>) -> Result<Self> {
        let start = source.skip_blanks(0)?;
        if start == source.text().len() {
            let message = format!("the text is empty: expected {FORMATS}");
            return Err(source.error(ErrorKind::Incomplete, start..start, message));
        }
        let by_header = if hors::is_scheme(source, start) {
            Self::Scheme
        } else if hes::begins_at(source, start) {
            Self::Hes
        } else {
            return Ok(if aut::begins_at(source, start) { Self::Aut(start) } else { Self::Mcf });
        };
        Ok(if is_comment(source, start, budget)? { Self::Mcf } else { by_header })
    }
}

/// Whether what looks like a section header at `start` is a comment of mCRL2's, as `%Transition systems` is.
/// It is if the rest reads as mCRL2's. If it does not, the message should be about the format that was
/// meant, and people write headers in capitals.
fn is_comment(source: &Source<'_>, start: usize, budget: &Budget<'_>) -> Result<bool> {
    if !mcf::begins(source)? {
        return Ok(false);
    }
    let line = &source.text()[start..source.line_end(start)];
    let mut words = line.split_whitespace();
    let is_prose = words.next().is_some_and(|first| first.contains(char::is_lowercase))
        && words.next().is_some()
        && !line.contains(['=', '>']);
    match scratch(budget, || mcf::load(source, &mut Model::default(), budget)) {
        // The declarations of a `%DATA` section read as a model, and so do equations called `proc` or `init`.
        Ok(()) if mcf::is_model(source)? => {
            let has_sections = ["%HES", "%LTS"].iter().any(|header| source.text().contains(header));
            Ok(is_prose || !has_sections && line.trim_end().contains(' ') && !line.contains(';'))
        }
        Ok(()) => Ok(true),
        Err(error) if error.is_stop() => Err(error),
        Err(_) => Ok(is_prose),
    }
}
