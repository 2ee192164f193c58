//! The C API against the reference evaluator, and the files that must keep up with it. The tests in
//! C, C++ and OCaml are under `c-tests` and `bindings/ocaml/test`.

#[path = "../support/mod.rs"]
pub mod support;

mod c;
mod calls;
mod files;
mod layers;
mod signals;
