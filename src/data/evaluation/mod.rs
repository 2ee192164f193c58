//! Computes with values that may be known only in part.
//!
//! A *hole* stands for any one of many values, and a *fault* for the value that an expression lacks. A
//! result is right for every way to fill the holes. Where it would depend on one, or on a fault, it is a
//! *doubt*: an unknown value that names its cause. A truth value is `true`, `false` or a doubt.

mod builtins;
mod comparison;
mod evaluator;
mod faults;
pub(crate) mod holes;
mod lists;
mod mappings;
mod narrowing;
mod numbers;
mod patterns;
mod sets;
mod store;

pub(crate) use comparison::{equal, is_of_sort};
pub(crate) use evaluator::Evaluator;
pub(crate) use faults::{describe_fault, endless_quantifier, filled_in, introduction};
pub(crate) use narrowing::Narrowing;
pub(crate) use store::Store;
