//! The forms that people write beyond plain HFL: negation, regular modalities and data.
//!
//! A formula keeps them as written. They become plain HFL only at a check, because a pattern or a
//! quantifier means something only on a given system.

use super::labels::Label;
use crate::collections::ids::{IdVec, define_id};
use crate::collections::roll_back::RollBack;
use crate::control::error::Result;
use crate::control::{Bytes, footprint, limits};

define_id! {
    ExpressionId;
    RegularId;
    DataVariableId;
    SortId;
}

/// "Some" or "all": of the values of a sort, of the paths of a modality, or of two operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Quantifier {
    Exists,
    Forall,
}

impl Quantifier {
    pub(crate) fn dual_if(self, negated: bool) -> Self {
        if (self == Self::Exists) == negated { Self::Forall } else { Self::Exists }
    }

    /// The truth value with which one operand decides the whole: `true` for "some", and `false` for "all".
    pub(crate) fn decisive(self) -> bool {
        self == Self::Exists
    }
}

/// A set of paths.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Regular {
    /// One transition whose label satisfies the expression.
    Step(ExpressionId),
    Sequence(RegularId, RegularId),
    Choice(RegularId, RegularId),
    Star(RegularId),
    Plus(RegularId),
}

/// A condition on a label, a condition on data, or a datum.
///
/// Its depth is at most a few times [`limits::EXPRESSION_DEPTH`], so code may recurse over it.
#[derive(Clone, Debug)]
pub(crate) enum Expression {
    Constant(bool),
    Not(Box<Self>),
    /// The disjunction or the conjunction of two or more.
    Junction(Quantifier, Vec<Self>),
    Implies(Box<[Self; 2]>),
    Quantified(Quantifier, DataVariableId, Box<Self>),
    /// The labels of exactly these names.
    Exact(Label),
    /// The labels that consist of these actions, in any order. With none, the internal labels.
    Pattern(Vec<Self>),
    /// A condition on data, where one on a label is expected.
    Val(Box<Self>),
    /// Whether two data are the same, or with `false` whether they differ.
    Equal(bool, Box<[Self; 2]>),
    /// An action or a datum: a name in [canonical](super::label_text::canonical) form, and its arguments.
    Named(Box<str>, Vec<Self>),
    Variable(DataVariableId),
    /// `_`, which matches any one argument.
    Wildcard,
}

impl Expression {
    pub(crate) fn parts(&self) -> &[Self] {
        match self {
            Self::Constant(_) | Self::Exact(_) | Self::Variable(_) | Self::Wildcard => &[],
            Self::Not(part) | Self::Quantified(_, _, part) | Self::Val(part) => {
                std::slice::from_ref(part)
            }
            Self::Junction(_, parts) | Self::Pattern(parts) | Self::Named(_, parts) => parts,
            Self::Implies(parts) | Self::Equal(_, parts) => &**parts,
        }
    }

    /// Calls `visit` on this expression and on all within it, outer ones first.
    pub(crate) fn for_each<'a>(&'a self, visit: &mut impl FnMut(&'a Self)) {
        visit(self);
        self.parts().iter().for_each(|part| part.for_each(visit));
    }

    pub(crate) fn any(&self, is_sought: &impl Fn(&Self) -> bool) -> bool {
        is_sought(self) || self.parts().iter().any(|part| part.any(is_sought))
    }

    pub(crate) fn depth(&self) -> usize {
        1 + self.parts().iter().map(Self::depth).max().unwrap_or(0)
    }

    /// The bytes that it takes, with all its parts.
    fn size(&self) -> usize {
        let name = if let Self::Named(name, _) = self { name.len() } else { 0 };
        size_of::<Self>() + name + self.parts().iter().map(Self::size).sum::<usize>()
    }
}

/// The variable of one quantifier.
#[derive(Clone, Debug)]
pub(crate) struct DataVariable {
    pub(crate) name: Box<str>,
    pub(crate) sort: SortId,
}

#[derive(Clone, Debug)]
pub(crate) struct Sort {
    pub(crate) name: Box<str>,
    /// `None` if the labels of the system give the values.
    pub(crate) values: Option<Vec<Box<str>>>,
}

/// The expressions, regular formulas and sorts that [`Derived`](super::Derived) terms refer to.
#[derive(Default)]
pub(crate) struct DerivedParts {
    expressions: IdVec<ExpressionId, Expression>,
    regulars: IdVec<RegularId, Regular>,
    expression_bytes: Bytes,
    /// Only an `.mcf` text has data, and a formula holds at most one such text.
    pub(crate) variables: IdVec<DataVariableId, DataVariable>,
    pub(crate) sorts: IdVec<SortId, Sort>,
}

footprint!(DerivedParts { expression_bytes, regulars, variables, sorts });

/// The sizes of [`DerivedParts`] at the start of a transaction, to roll back to.
#[derive(Clone, Copy)]
pub(super) struct DerivedMark {
    expressions: usize,
    regulars: usize,
    expression_bytes: Bytes,
    variables: usize,
    sorts: usize,
}

impl DerivedParts {
    pub(crate) fn add_expression(&mut self, expression: Expression) -> Result<ExpressionId> {
        limits::room_for("action formulas", self.expressions.len())?;
        self.expression_bytes.0 += expression.size();
        Ok(self.expressions.push(expression))
    }

    pub(crate) fn add_regular(&mut self, regular: Regular) -> Result<RegularId> {
        limits::room_for("regular formulas", self.regulars.len())?;
        Ok(self.regulars.push(regular))
    }

    pub(crate) fn add_step(&mut self, expression: Expression) -> Result<RegularId> {
        let expression = self.add_expression(expression)?;
        self.add_regular(Regular::Step(expression))
    }

    pub(crate) fn expressions(&self) -> &IdVec<ExpressionId, Expression> {
        &self.expressions
    }

    pub(crate) fn regulars(&self) -> &IdVec<RegularId, Regular> {
        &self.regulars
    }

    /// The actions of `regular`, if a plain modality can stand for it.
    pub(crate) fn plain_step(&self, regular: RegularId) -> Option<Label> {
        let Regular::Step(step) = self.regulars[regular] else { return None };
        if let Expression::Exact(label) = self.expressions[step] { Some(label) } else { None }
    }

    pub(super) fn mark(&self) -> DerivedMark {
        DerivedMark {
            expressions: self.expressions.len(),
            regulars: self.regulars.len(),
            expression_bytes: self.expression_bytes,
            variables: self.variables.len(),
            sorts: self.sorts.len(),
        }
    }

    pub(super) fn roll_back(&mut self, mark: DerivedMark) {
        self.expressions.roll_back(mark.expressions);
        self.regulars.roll_back(mark.regulars);
        self.expression_bytes = mark.expression_bytes;
        self.variables.roll_back(mark.variables);
        self.sorts.roll_back(mark.sorts);
    }
}
