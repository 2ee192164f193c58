//! The form of the output about one property: text or JSON, and with or without its file's name.

use std::fmt::Display;
use std::io::{self, Write};

use crate::arguments::Arguments;
use crate::escape;
use crate::json::Object;

#[derive(Clone, Default)]
pub struct Form {
    pub json: bool,
    /// The property's file, if the run has several.
    pub file: Option<String>,
}

impl Form {
    /// For what is said about the run as a whole, or its only property.
    pub fn of(arguments: &Arguments) -> Self {
        Self { json: arguments.json, file: None }
    }

    /// What stands before a line of text to tell which property it is about.
    pub fn prefix(&self) -> String {
        self.file.as_ref().map(|file| escape::one_line(file) + ": ").unwrap_or_default()
    }

    /// A line for standard error.
    pub fn remark(&self, label: &str, text: &str) -> String {
        format!("{label}: {}{text}", self.prefix())
    }

    /// An answer that is only a verdict, or the reason for none.
    pub fn result(&self, out: &mut dyn Write, result: &dyn Display) -> io::Result<()> {
        match self.json {
            true => self.object(out, |object| object.value("result", result.to_string())),
            false => writeln!(out, "{}result: {result}", self.prefix()),
        }
    }

    /// An answer as one line of JSON.
    pub fn object(
        &self,
        out: &mut dyn Write,
        fill: impl FnOnce(&mut Object<'_>) -> io::Result<()>,
    ) -> io::Result<()> {
        Object::write(out, |object| {
            self.file.as_deref().map(|file| object.value("file", file)).transpose()?;
            fill(object)
        })?;
        writeln!(out)
    }
}
