//! Finding and printing warnings, which `--strict` makes errors.

use std::collections::HashSet;
use std::path::Path;

use hflcheck::{Context, Warning, WarningKind};

use crate::failure::{Failure, Fault, warning_message};
use crate::form::Form;
use crate::invocation::Invocation;
use crate::report;

pub fn find(
    context: &Context,
    problem: &Path,
    invocation: &Invocation,
) -> Result<Vec<Warning>, Failure> {
    context.warnings(&invocation.options(0)).map_err(|error| Failure::of(problem, &error))
}

pub fn refuse_if(is_strict: bool, warnings: &[Warning], problem: &Path) -> Result<(), Failure> {
    match warnings.iter().find(|warning| is_strict && !is_note(warning)) {
        Some(first) => {
            Err(Failure::Warned(Fault::new(problem, warning_message(first)), warnings.to_vec()))
        }
        None => Ok(()),
    }
}

fn is_note(warning: &Warning) -> bool {
    warning.kind() == WarningKind::SortValues
}

pub struct Warner {
    is_strict: bool,
    /// Where properties share a system: what has been said of `--tau`, which is the same for all.
    said_of_system: Option<HashSet<String>>,
}

impl Warner {
    pub fn new(is_strict: bool, shares_system: bool) -> Self {
        Self { is_strict, said_of_system: shares_system.then(HashSet::new) }
    }

    pub fn print(&mut self, warnings: &[Warning], form: &Form) {
        for warning in warnings {
            let label = match (is_note(warning), self.is_strict) {
                (true, _) => "note",
                (false, false) => "warning",
                (false, true) => "error",
            };
            match (warning.kind(), &mut self.said_of_system) {
                (WarningKind::HidesNothing, Some(said)) => {
                    if said.insert(warning.subject().to_owned()) {
                        report::diagnostic(
                            &Form::default().remark(label, &warning_message(warning)),
                        );
                    }
                }
                _ => report::diagnostic(&form.remark(label, &warning_message(warning))),
            }
        }
    }
}
