//! The problem of a run with one property.

use std::mem::ManuallyDrop;
use std::path::PathBuf;

use hflcheck::{Context, Error, Warning};

use crate::arguments::{Arguments, refuse};
use crate::ending;
use crate::failure::Failure;
use crate::files::{self, Files};
use crate::form::Form;
use crate::invocation::Invocation;
use crate::warnings::{self, Warner};

pub struct Problem {
    path: PathBuf,
    /// The process is about to end, and that frees a large problem much faster than dropping it.
    pub context: ManuallyDrop<Context>,
    pub warnings: Vec<Warning>,
    pub invocation: Invocation,
}

impl Problem {
    /// Also prints the warnings. The property comes before the system, so that a slip in it is told at once.
    pub fn load(
        arguments: &Arguments,
        Files { models, system, properties }: Files,
        mut invocation: Invocation,
    ) -> Result<Self, Failure> {
        let Ok([property]) = <[_; 1]>::try_from(properties) else {
            refuse("`verify` and `convert` take one property");
        };
        ending::set_alarm(invocation.time_left());
        let mut context = ManuallyDrop::new(files::first_context(models, arguments, &invocation)?);
        let path = invocation.problem.insert(property.path.clone()).clone();
        property.load_into(&mut context, &invocation)?;
        drop(property);
        if let Some(system) = system {
            if context.states().len() > 0 {
                return Err(files::second_system(&path));
            }
            system.load_into(&mut context, &invocation)?;
        }
        let warnings = warnings::find(&context, &path, &invocation)?;
        Warner::new(arguments.strict, false).print(&warnings, &Form::of(arguments));
        warnings::refuse_if(arguments.strict, &warnings, &path)?;
        Ok(Self { path, context, warnings, invocation })
    }

    pub fn failure(&self, error: &Error) -> Failure {
        Failure::of(&self.path, error)
    }
}
