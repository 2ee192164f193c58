//! The parts of mCRL2's logic that hflcheck does not decide. Each is refused by its name.

use crate::control::error::{Error, ErrorKind};
use crate::data::syntax::Lexer;

#[derive(Clone, Copy)]
pub(super) enum Feature {
    Time,
    Quantities,
    Nil,
}

impl Feature {
    /// The refusal of the token on which `lexer` stands.
    #[cold]
    pub(super) fn refuse(self, lexer: &Lexer<'_>) -> Error {
        let message = match self {
            Self::Time => "time is not supported: the time on a label is ignored",
            Self::Quantities => {
                "quantities are not supported: a formula holds or fails, and has no numeric value"
            }
            Self::Nil => {
                "`nil` is not supported, as in today's mCRL2: for the empty path write `false*`, \
                 and declare an action of that name with `act nil;`"
            }
        };
        lexer.error(ErrorKind::Unsupported, message)
    }
}
