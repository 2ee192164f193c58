//! Higher-order recursion schemes.

/// What is needed to read an explanation in the terms of the scheme.
#[derive(Debug)]
pub(crate) struct Translation {}
