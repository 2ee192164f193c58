//! What a caller learns of a sign that a formula does not say what its author meant.

use std::fmt;

/// What a [`Warning`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum WarningKind {
    /// An action or a pattern matches no label, but the system has a similar one.
    SimilarLabel,
    /// `true` was taken as the name of an action, which the system lacks.
    AnyAction,
    /// The formula and the system name the internal action differently.
    InternalAction,
    /// A sort has no value, or a constant is compared with a variable that never has that value.
    NoValue,
    /// Only a note: the values that a sort got from the labels.
    SortValues,
    /// A binder of an `.mcf` formula ends earlier than it may seem, or only an older mCRL2 reads it.
    BinderScope,
    /// No label has an action of an `.mcf` formula.
    NoLabel,
    /// A name that was declared internal hides nothing.
    HidesNothing,
    /// One more value of a sort that is not declared would change the verdict.
    UndeclaredSort,
}

impl fmt::Display for WarningKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::SimilarLabel => "similar-label",
            Self::AnyAction => "any-action",
            Self::InternalAction => "internal-action",
            Self::NoValue => "no-value",
            Self::SortValues => "sort-values",
            Self::BinderScope => "binder-scope",
            Self::NoLabel => "no-label",
            Self::HidesNothing => "hides-nothing",
            Self::UndeclaredSort => "undeclared-sort",
        })
    }
}

/// Something that the author of a formula should know about how it reads on this system.
/// `Display` writes it as a sentence.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    kind: WarningKind,
    subject: String,
    suggestion: Option<String>,
    message: String,
}

impl Warning {
    pub(crate) fn new(
        kind: WarningKind,
        subject: &str,
        suggestion: Option<&str>,
        message: String,
    ) -> Self {
        Self {
            kind,
            subject: subject.to_owned(),
            suggestion: suggestion.map(str::to_owned),
            message,
        }
    }

    /// What it is about.
    pub fn kind(&self) -> WarningKind {
        self.kind
    }

    /// The action, pattern, sort or constant of the formula.
    pub fn subject(&self) -> &str {
        &self.subject
    }

    /// The label of the system that may have been meant.
    pub fn suggestion(&self) -> Option<&str> {
        self.suggestion.as_deref()
    }

    /// One line for a person to read. The wording may change in any release.
    pub fn message(&self) -> &str {
        &self.message
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}
