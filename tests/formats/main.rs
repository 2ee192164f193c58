//! Text in and out of the library: the `.hes` and `.aut` readers, the writer, and hard inputs.

#[path = "../support/mod.rs"]
pub mod support;

mod aut;
mod encodings;
mod errors;
mod loading;
mod size;
#[path = "../support/stack.rs"]
mod stack;
mod syntax;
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
