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
    /// It is never dropped, since the exit of the process frees a large problem much faster.
    pub context: ManuallyDrop<Context>,
    pub warnings: Vec<Warning>,
    pub invocation: Invocation,
}

impl Problem {
    /// Loads the problem and prints its warnings. The property is loaded before the system, which may
    /// be large, so that an error in it is reported at once.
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
