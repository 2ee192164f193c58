//! The files that the options ask for: at the path given, or with several properties in that folder.

use std::collections::HashMap;
use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};

use crate::arguments::{Output, Request, STANDARD_STREAM, refuse};
use crate::failure::Failure;
use crate::input::Input;
use crate::output_file::OutputFile;

/// The output files of one property, in the order of [`Request::outputs`].
pub struct Outputs(Vec<Option<OutputFile>>);

impl Outputs {
    fn create(
        request: &Request,
        inputs: &[PathBuf],
        place: impl Fn(&Path, &str) -> PathBuf,
    ) -> Result<Self, Failure> {
        let create = |Output { extension, path, .. }| {
            path.map(|path| OutputFile::create(&place(path, extension), inputs)).transpose()
        };
        request.outputs().into_iter().map(create).collect::<Result<_, _>>().map(Self)
    }

    pub fn finish(self, contents: &[Option<String>; 3]) -> Result<(), Failure> {
        let mut pairs = self.0.into_iter().zip(contents);
        pairs.try_for_each(|(file, text)| match file.zip(text.as_ref()) {
            Some((file, text)) => file.finish(text),
            None => Ok(()),
        })
    }
}

pub fn at_paths(request: &Request, inputs: &[PathBuf]) -> Result<Outputs, Failure> {
    Outputs::create(request, inputs, |path, _| path.to_owned())
}

/// Ends the process if two options name one file.
pub fn require_distinct_paths(request: &Request) {
    let [a, b, c] = &request.outputs();
    for (one, other) in [(a, b), (a, c), (b, c)] {
        if one.path.is_some() && one.path == other.path {
            refuse(&format!("{} and {} name the same file", one.option, other.option));
        }
    }
}

/// Makes the folders that are missing. Ends the process if two properties would write one file.
pub fn in_folders(
    request: &Request,
    properties: &[Input],
    inputs: &[PathBuf],
) -> Result<Vec<Outputs>, Failure> {
    for Output { option, path, .. } in request.outputs() {
        let Some(folder) = path else { continue };
        if folder.as_os_str() == STANDARD_STREAM {
            refuse(&format!("with several properties, {option} takes a folder"));
        }
        require_distinct_names(properties, option);
        let attempt =
            format!("cannot use it as the folder that {option} takes with several properties");
        fs::create_dir_all(folder).map_err(|error| Failure::io(folder, &attempt, &error))?;
    }
    let create = |property: &Input| {
        Outputs::create(request, inputs, |folder, extension| {
            folder.join([name(property), extension.as_ref()].join(OsStr::new(".")))
        })
    };
    properties.iter().map(create).collect()
}

fn require_distinct_names(properties: &[Input], option: &str) {
    let mut seen = HashMap::new();
    for property in properties {
        if let Some(first) = seen.insert(name(property), &property.path) {
            let (first, second) = (first.display(), property.path.display());
            refuse(&format!(
                "`{first}` and `{second}` have one name, so {option} would write one file"
            ));
        }
    }
}

fn name(property: &Input) -> &OsStr {
    let path = &property.path;
    path.file_name().filter(|_| path.as_os_str() != STANDARD_STREAM).unwrap_or("stdin".as_ref())
}
