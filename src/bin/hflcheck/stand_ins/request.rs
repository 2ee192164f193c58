//! The command line of a stand-in.

use std::ffi::OsString;
use std::path::PathBuf;

use crate::arguments::STANDARD_STREAM;

/// The spellings of some options, separated by blanks, and what they do.
pub type Flag = (&'static str, Effect);

#[derive(Clone, Copy)]
pub enum Effect {
    /// It only tunes the real checker, and so many numbers follow it. A spelling that ends in `=` has its
    /// number attached.
    Tunes(usize),
    NoCounterexample,
    Certificate,
    Output,
}

pub struct Request {
    pub file: PathBuf,
    pub output: Option<PathBuf>,
    pub counterexample: bool,
    pub certificate: bool,
}

pub enum Parsed {
    Check(Request),
    Help,
    Version,
}

impl Request {
    pub fn parse(
        mut arguments: impl Iterator<Item = OsString>,
        flags: &[Flag],
    ) -> Result<Parsed, String> {
        let (mut file, mut output, mut counterexample, mut certificate) = (None, None, true, false);
        while let Some(argument) = arguments.next() {
            let text = &*argument.to_string_lossy();
            let name = text.split_inclusive('=').next().unwrap_or_default();
            let flag =
                flags.iter().find(|(spellings, _)| spellings.split(' ').any(|one| one == name));
            match (text, flag.map(|&(_, effect)| effect)) {
                (_, Some(Effect::Tunes(count))) => {
                    let attached = name.ends_with('=').then(|| OsString::from(&text[name.len()..]));
                    let is_number = |word: &OsString| word.to_string_lossy().parse::<i64>().is_ok();
                    if attached
                        .into_iter()
                        .chain(&mut arguments)
                        .take(count)
                        .filter(is_number)
                        .count()
                        < count
                    {
                        return Err(format!(
                            "`{name}` needs {}",
                            if count == 1 { "a number" } else { "two numbers" }
                        ));
                    }
                }
                (_, Some(Effect::NoCounterexample)) => counterexample = false,
                (_, Some(Effect::Certificate)) => certificate = true,
                (_, Some(Effect::Output)) => {
                    output = Some(arguments.next().ok_or("`-o` needs a file")?.into())
                }
                ("-h" | "-help" | "--help", _) => return Ok(Parsed::Help),
                ("-version" | "--version", _) => return Ok(Parsed::Version),
                _ if text.starts_with('-') && text != STANDARD_STREAM => {
                    return Err(format!("there is no option `{text}`"));
                }
                _ if file.is_some() => return Err(format!("`{text}` is a second input file")),
                _ => file = Some(PathBuf::from(&argument)),
            }
        }
        let file = file.unwrap_or_else(|| STANDARD_STREAM.into());
        Ok(Parsed::Check(Self { file, output, counterexample, certificate }))
    }
}
