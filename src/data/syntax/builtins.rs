//! The operators and functions that mCRL2 has of its own.
//!
//! To add a function, give it a variant and a name here. The compiler then asks for its sort in
//! `specification/signatures.rs`, and for its value in `evaluation/builtins.rs`.

/// The sorts of numbers. Each lies within the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Numbers {
    Pos,
    Nat,
    Int,
    Real,
}

impl Numbers {
    pub(crate) fn named(name: &str) -> Option<Self> {
        Some(match name {
            "Pos" => Self::Pos,
            "Nat" => Self::Nat,
            "Int" => Self::Int,
            "Real" => Self::Real,
            _ => return None,
        })
    }

    pub(crate) fn least(self) -> Option<i64> {
        match self {
            Self::Pos => Some(1),
            Self::Nat => Some(0),
            Self::Int | Self::Real => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Builtin {
    Not,
    And,
    Or,
    Implies,
    If,
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Negate,
    /// On sets it is the union, `Subtract` the difference, and `Multiply` the intersection.
    Add,
    Subtract,
    Multiply,
    Divide,
    Div,
    Mod,
    Min,
    Max,
    Abs,
    Succ,
    Pred,
    Exp,
    Sqrt,
    /// `floor`, `ceil` and `round`, which leave an integer as it is.
    Round,
    /// Such as `Int2Nat`, with the sort of the result.
    Cast(Numbers),
    In,
    Size,
    Prepend,
    Append,
    Concatenate,
    Element,
    Head,
    Tail,
    RightHead,
    RightTail,
    Pick,
    /// `count`, `Set2Bag` and `Bag2Set`, with the number of operands.
    OnBags(u8),
}

/// How firmly an operator holds its operands. Higher is tighter.
pub(super) type Level = u8;

pub(super) const BINDER_LEVEL: Level = 1;
pub(super) const PREFIX_LEVEL: Level = 12;

/// A spelling comes before those that it begins with.
const INFIXES: [(&str, Builtin, Level); 20] = [
    ("=>", Builtin::Implies, 2),
    ("||", Builtin::Or, 3),
    ("&&", Builtin::And, 4),
    ("==", Builtin::Equal, 5),
    ("!=", Builtin::Unequal, 5),
    ("<|", Builtin::Append, 8),
    ("<=", Builtin::AtMost, 6),
    ("<", Builtin::Less, 6),
    (">=", Builtin::AtLeast, 6),
    (">", Builtin::Greater, 6),
    ("in", Builtin::In, 6),
    ("|>", Builtin::Prepend, 7),
    ("++", Builtin::Concatenate, 9),
    ("+", Builtin::Add, 10),
    ("-", Builtin::Subtract, 10),
    ("/", Builtin::Divide, 11),
    ("div", Builtin::Div, 11),
    ("mod", Builtin::Mod, 11),
    ("*", Builtin::Multiply, PREFIX_LEVEL),
    (".", Builtin::Element, PREFIX_LEVEL),
];

impl Builtin {
    pub(crate) fn named(name: &str) -> Option<Self> {
        Some(match name {
            "if" => Self::If,
            "min" => Self::Min,
            "max" => Self::Max,
            "abs" => Self::Abs,
            "succ" => Self::Succ,
            "pred" => Self::Pred,
            "exp" => Self::Exp,
            "sqrt" => Self::Sqrt,
            "floor" | "ceil" | "round" => Self::Round,
            "head" => Self::Head,
            "tail" => Self::Tail,
            "rhead" => Self::RightHead,
            "rtail" => Self::RightTail,
            "pick" => Self::Pick,
            "count" => Self::OnBags(2),
            "Set2Bag" | "Bag2Set" => Self::OnBags(1),
            _ => {
                let (from, to) = name.split_once('2')?;
                Self::Cast(Numbers::named(from).and(Numbers::named(to))?)
            }
        })
    }

    /// The number of operands of a function that has a name.
    pub(crate) fn arity(self) -> usize {
        match self {
            Self::If => 3,
            Self::Min | Self::Max | Self::Exp => 2,
            Self::OnBags(operands) => usize::from(operands),
            _ => 1,
        }
    }

    pub(super) fn prefix(token: &str) -> Option<Self> {
        match token {
            "!" => Some(Self::Not),
            "-" => Some(Self::Negate),
            "#" => Some(Self::Size),
            _ => None,
        }
    }

    /// The infix operator with which `rest` begins, whose first token is `token`.
    pub(super) fn infix(token: &str, rest: &str) -> Option<(&'static str, Self, Level)> {
        let is_there = |spelling: &str| match spelling.starts_with(char::is_alphabetic) {
            true => spelling == token,
            false => spelling.starts_with(token) && rest.starts_with(spelling),
        };
        INFIXES.into_iter().find(|(spelling, ..)| !token.is_empty() && is_there(spelling))
    }

    pub(super) fn groups_right(self) -> bool {
        matches!(self, Self::Implies | Self::Or | Self::And | Self::Prepend)
    }
}
