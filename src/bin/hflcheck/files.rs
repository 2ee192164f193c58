//! Sorts the input files into models, a system and properties, by their options or else by their
//! content.

use std::path::Path;

use hflcheck::{Content, Context};

use crate::arguments::{Arguments, refuse};
use crate::ending;
use crate::failure::Failure;
use crate::foreign::Foreign;
use crate::input::Input;
use crate::invocation::Invocation;

pub struct Files {
    pub models: Vec<Input>,
    pub system: Option<Input>,
    /// There is at least one. If `system` is `None`, each must hold a system of its own.
    pub properties: Vec<Input>,
}

impl Files {
    /// Ends the process if there are two systems.
    pub fn sort(arguments: &Arguments, invocation: &Invocation) -> Self {
        let mut files = Self {
            models: arguments.models.iter().map(|path| Input::at(path)).collect(),
            system: arguments.lts.as_deref().map(Input::at),
            properties: Vec::new(),
        };
        if let [only] = &arguments.files[..] {
            files.properties.push(Input::at(only));
            return files;
        }
        let mut room = invocation.clone();
        for path in &arguments.files {
            let (mut input, reading) = (Input::at(path), room.afresh());
            ending::set_alarm(reading.time_left());
            let content = match input.read_ahead(&reading) {
                Ok(text) if Foreign::of(&text.bytes).is_some() => Content::System,
                Ok(text) => Content::of(&text.bytes),
                Err(_) => by_name(path),
            };
            if !matches!(content, Content::System | Content::Declarations) {
                input.put_back();
            }
            room.memory_limit = room.memory_limit.saturating_sub(input.kept_bytes());
            files.add(input, content);
        }
        if files.properties.is_empty() {
            files.properties.extend(files.system.take().or_else(|| files.models.pop()));
        }
        files
    }

    fn add(&mut self, input: Input, content: Content) {
        match (content, &self.system) {
            (Content::System, Some(first)) => {
                let (first, second) = (first.path.display(), input.path.display());
                refuse(&format!("`{first}` and `{second}` are both transition systems"));
            }
            (Content::System, None) => self.system = Some(input),
            (Content::Declarations, _) => self.models.push(input),
            _ => self.properties.push(input),
        }
    }
}

/// Guesses the content of an unreadable file from its name. An unreadable system or model must end the
/// run, where an unreadable property fails alone.
fn by_name(path: &Path) -> Content {
    let name = path.to_string_lossy();
    match name.trim_end_matches(".gz").rsplit_once('.') {
        Some((_, "aut" | "lts" | "fsm")) => Content::System,
        Some((_, "mcrl2")) => Content::Declarations,
        _ => Content::Property,
    }
}

/// A context with the internal actions and the models, which must be loaded before any property.
pub fn first_context(
    models: Vec<Input>,
    arguments: &Arguments,
    invocation: &Invocation,
) -> Result<Context, Failure> {
    let mut context = Context::new();
    context.set_internal_actions(&arguments.internal_actions);
    for model in models {
        let content = model.hand_to(invocation, |text, options| {
            context.load_within(text, options).map(|()| Content::of(text))
        })?;
        if content != Content::Declarations {
            let cause = "--data takes a model's declarations, but this has a property or a system";
            return Err(Failure::about(&model.path, cause));
        }
    }
    Ok(context)
}

pub fn second_system(problem: &Path) -> Failure {
    Failure::about(
        problem,
        "it has a transition system of its own, so it cannot be used with --lts or another system",
    )
}
