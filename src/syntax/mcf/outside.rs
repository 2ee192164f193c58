//! The parts of mCRL2's logic that hflcheck does not decide. Each is refused by its name.

use super::lexer::Lexer;
use crate::control::error::{Error, ErrorKind};
use crate::text::clipped;

#[derive(Clone, Copy)]
pub(super) enum Feature {
    Arithmetic,
    Containers,
    DataParameters,
    Mappings,
    DataBinders,
    Time,
    Quantities,
}

const ARITHMETIC_FUNCTIONS: [&str; 21] = [
    "min", "max", "abs", "succ", "pred", "exp", "sqrt", "floor", "ceil", "round", "Pos2Nat",
    "Pos2Int", "Pos2Real", "Nat2Pos", "Nat2Int", "Nat2Real", "Int2Pos", "Int2Nat", "Int2Real",
    "Real2Nat", "Real2Int",
];

const CONTAINER_FUNCTIONS: [&str; 7] =
    ["head", "tail", "rhead", "rtail", "count", "Set2Bag", "Bag2Set"];

impl Feature {
    /// Of an operator or a bracket that `lexer` stands on, in a datum.
    pub(super) fn of_data_operator(lexer: &Lexer<'_>) -> Option<Self> {
        match lexer.spelling() {
            _ if ["|>", "<|", "++"].iter().any(|one| lexer.rest().starts_with(one)) => {
                Some(Self::Containers)
            }
            "[" | "{" | "#" | "." | "in" => Some(Self::Containers),
            "<" | ">" | "+" | "-" | "*" | "/" | "div" | "mod" => Some(Self::Arithmetic),
            "forall" | "exists" | "lambda" | "whr" => Some(Self::DataBinders),
            _ => None,
        }
    }

    /// Of one of mCRL2's own functions.
    pub(super) fn of_function(name: &str) -> Option<Self> {
        match name {
            "if" => Some(Self::Mappings),
            _ if ARITHMETIC_FUNCTIONS.contains(&name) => Some(Self::Arithmetic),
            _ => CONTAINER_FUNCTIONS.contains(&name).then_some(Self::Containers),
        }
    }

    /// The refusal of the token on which `lexer` stands.
    #[cold]
    pub(super) fn refuse(self, lexer: &Lexer<'_>) -> Error {
        let token = clipped(lexer.spelling());
        let message = match self {
            Self::Arithmetic => "arithmetic is not supported: data can only be compared with `==` \
                                 and `!=`"
                .to_owned(),
            Self::Containers => "containers (lists, sets and bags) are not supported".to_owned(),
            Self::DataParameters => format!(
                "data parameters of fixpoints are not supported, and `{token}` has some; to count, \
                 write the property in .hes with a function, as in `F x = [put](F [get]x)`"
            ),
            Self::Mappings => format!(
                "functions on data (mappings) are not supported: the value of `{token}` would have \
                 to be computed"
            ),
            Self::DataBinders => {
                format!("binders inside data are not supported, such as `{token}`")
            }
            Self::Time => "time is not supported: a transition system has none".to_owned(),
            Self::Quantities => "quantities are not supported: a formula holds or fails, and has \
                                 no numeric value"
                .to_owned(),
        };
        lexer.error(ErrorKind::Unsupported, message)
    }
}
