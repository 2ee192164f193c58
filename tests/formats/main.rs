//! Text in and out of the library: the readers, the writer, and hard inputs.

#[path = "../support/mod.rs"]
pub mod support;

mod aut;
mod data;
mod encodings;
mod errors;
mod hflmc;
mod labels;
mod loading;
mod mcf;
mod regular;
mod sharing;
mod size;
#[path = "../support/stack.rs"]
mod stack;
mod syntax;
mod warnings;
mod writing;

use hflcheck::{Context, Error, Options, Verdict};

#[track_caller]
fn loaded(text: impl AsRef<[u8]>) -> Context {
    let mut context = Context::new();
    if let Err(error) = context.load(text) {
        panic!("{error}");
    }
    context
}

#[track_caller]
fn refusal(text: impl AsRef<[u8]>) -> Error {
    Context::new().load(text).expect_err("the text is refused")
}

#[track_caller]
fn reprinted(text: impl AsRef<[u8]>) -> String {
    loaded(text).to_hes().unwrap()
}

#[track_caller]
fn holds(context: &Context) -> bool {
    context.check(&Options::new()).unwrap().verdict().unwrap() == Verdict::Satisfied
}

/// `property` on a system with arguments, a multi-action and CADP's internal action.
#[track_caller]
fn on_the_doorbell(property: &str) -> Context {
    let mut context = loaded(property);
    let system =
        "des (0, 4, 4)\n(0, \"put(7, red)\", 1)\n(1, i, 2)\n(2, ring|open(2), 0)\n(0, stop, 3)";
    context.load(system).unwrap();
    context
}

fn state_names(context: &Context) -> Vec<&str> {
    context.states().map(|state| context.state_name(state).unwrap()).collect()
}

fn action_names(context: &Context) -> Vec<&str> {
    context.actions().map(|action| context.action_name(action).unwrap()).collect()
}

/// Asserts the error's line, column, and a part of its message.
#[track_caller]
fn assert_error(error: &Error, line: usize, column: usize, cause: &str) {
    assert!(error.message().contains(cause), "`{cause}` is not in\n{error}");
    assert_eq!((error.line(), error.column()), (Some(line), Some(column)), "{error}");
}
