//! The C API. The doc comments of its public items become `include/hflcheck.h`, and the opening
//! of that header is in `cbindgen.toml`.
//!
//! The types in `pointers` hold the `unsafe`, and `guard` turns failures and panics into status
//! codes. The other modules are entry points, listed in the order of the header.

#![allow(non_camel_case_types, reason = "the types have the names that C sees")]

/// cbindgen:ignore
mod guard;
/// cbindgen:ignore
mod pointers;

mod status;

mod handles;
mod strings;

mod context;

mod system;

mod equations;
mod terms;

mod regular;

mod options;

mod callbacks;
mod cancel;
mod result;
mod text;
mod warnings;

mod explanation;
mod node;
mod trace;

mod scheme;

mod counterexample;
mod routes;
mod rules;
mod types;
