//! The forms that people write beyond plain HFL: negation, regular modalities and data.
//!
//! A formula keeps them as written. They become plain HFL only at a check, because a pattern or a
//! quantifier means something only on a given system.

use rustc_hash::FxHashMap;

use super::labels::Label;
use crate::collections::ids::{IdVec, Span, define_id};
use crate::collections::roll_back::RollBack;
use crate::control::error::Result;
use crate::control::{Bytes, footprint, limits};
use crate::data::syntax::{Extent, Reach, SyntaxMark};
use crate::data::{DataVariableId, ExpressionId, Syntax};

define_id! {
    ActionFormulaId;
    RegularId;
    DataListId;
    VariableId;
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
    /// One transition whose label satisfies the formula.
    Step(ActionFormulaId),
    Sequence(RegularId, RegularId),
    Choice(RegularId, RegularId),
    Star(RegularId),
    Plus(RegularId),
}

/// A condition on a label.
///
/// Its depth is at most a few times [`limits::EXPRESSION_DEPTH`], so code may recurse over it.
#[derive(Clone, Debug)]
pub(crate) enum ActionFormula {
    Constant(bool),
    Not(Box<Self>),
    /// The disjunction or the conjunction of two or more.
    Junction(Quantifier, Vec<Self>),
    Implies(Box<[Self; 2]>),
    Quantified(Quantifier, DataVariableId, Box<Self>),
    /// The labels of exactly these names.
    Exact(Label),
    /// The labels that consist of these actions, in any order. With none, the internal labels. Each action
    /// is a name, or the application of one.
    Pattern(Vec<ExpressionId>),
    /// A condition on data.
    Val(ExpressionId),
}

impl ActionFormula {
    pub(crate) fn parts(&self) -> &[Self] {
        match self {
            Self::Constant(_) | Self::Exact(_) | Self::Pattern(_) | Self::Val(_) => &[],
            Self::Not(part) | Self::Quantified(_, _, part) => std::slice::from_ref(part),
            Self::Junction(_, parts) => parts,
            Self::Implies(parts) => &**parts,
        }
    }

    /// Its own actions or its own condition, without those of its parts.
    pub(crate) fn data(&self) -> &[ExpressionId] {
        match self {
            Self::Pattern(actions) => actions,
            Self::Val(condition) => std::slice::from_ref(condition),
            _ => &[],
        }
    }

    /// Calls `visit` on this formula and on all within it, outer ones first.
    pub(crate) fn for_each<'a>(&'a self, visit: &mut impl FnMut(&'a Self)) {
        visit(self);
        self.parts().iter().for_each(|part| part.for_each(visit));
    }

    pub(crate) fn any(&self, is_sought: &impl Fn(&Self) -> bool) -> bool {
        is_sought(self) || self.parts().iter().any(|part| part.any(is_sought))
    }

    /// The data variables that are bound outside it, with repeats.
    pub(crate) fn free_variables(&self, syntax: &Syntax) -> Vec<DataVariableId> {
        let own = self.data().iter().flat_map(|&datum| syntax.free_variables(datum));
        let inner = self.parts().iter().flat_map(|part| part.free_variables(syntax));
        let is_bound = |one| matches!(*self, Self::Quantified(_, bound, _) if bound == one);
        own.chain(inner).filter(|&one| !is_bound(one)).collect()
    }

    pub(crate) fn depth(&self) -> usize {
        1 + self.parts().iter().map(Self::depth).max().unwrap_or(0)
    }

    /// The bytes that it takes, with all its parts.
    fn size(&self) -> usize {
        size_of::<Self>()
            + size_of_val(self.data())
            + self.parts().iter().map(Self::size).sum::<usize>()
    }
}

/// The values that a mention or a binder gives to the data parameters of a fixpoint.
#[derive(Clone, Debug)]
pub(crate) struct DataList {
    pub(crate) values: Vec<ExpressionId>,
    /// The fixpoint that gets them.
    pub(crate) of: VariableId,
    pub(crate) extent: Extent,
}

/// How an `.mcf` text was read, where a binder ends before an operator in today's mCRL2.
#[derive(Clone, Debug, Default)]
pub(crate) struct Cuts {
    /// Each such binder with its body, as far as today's mCRL2 takes it.
    pub(crate) binders: Vec<Extent>,
    pub(crate) reach: Reach,
}

/// The action formulas, regular formulas and data that [`Derived`](super::Derived) terms refer to.
#[derive(Clone, Default)]
pub(crate) struct DerivedParts {
    actions: IdVec<ActionFormulaId, ActionFormula>,
    regulars: IdVec<RegularId, Regular>,
    action_bytes: Bytes,
    pub(crate) data: Syntax,
    pub(crate) lists: IdVec<DataListId, DataList>,
    /// The data parameters of each equation and inline fixpoint that has any.
    pub(crate) parameters: FxHashMap<VariableId, Span>,
    /// A formula holds at most one `.mcf` text, and this is set once that has been read.
    pub(crate) cuts: Cuts,
}

footprint!(DerivedParts { action_bytes, regulars, data, lists, parameters });

/// The sizes of [`DerivedParts`] at the start of a transaction, to roll back to.
#[derive(Clone, Copy)]
pub(super) struct DerivedMark {
    actions: usize,
    regulars: usize,
    action_bytes: Bytes,
    data: SyntaxMark,
    lists: usize,
}

impl DerivedParts {
    pub(crate) fn add_regular(&mut self, regular: Regular) -> Result<RegularId> {
        limits::room_for("regular formulas", self.regulars.len())?;
        Ok(self.regulars.push(regular))
    }

    pub(crate) fn add_step(&mut self, formula: ActionFormula) -> Result<RegularId> {
        limits::room_for("action formulas", self.actions.len())?;
        self.action_bytes.0 += formula.size();
        let formula = self.actions.push(formula);
        self.add_regular(Regular::Step(formula))
    }

    pub(crate) fn actions(&self) -> &IdVec<ActionFormulaId, ActionFormula> {
        &self.actions
    }

    pub(crate) fn regulars(&self) -> &IdVec<RegularId, Regular> {
        &self.regulars
    }

    /// The actions of `regular`, if a plain modality can stand for it.
    pub(crate) fn plain_step(&self, regular: RegularId) -> Option<Label> {
        let Regular::Step(step) = self.regulars[regular] else { return None };
        if let ActionFormula::Exact(label) = self.actions[step] { Some(label) } else { None }
    }

    pub(crate) fn parameters_of(&self, fixpoint: VariableId) -> Span {
        self.parameters.get(&fixpoint).copied().unwrap_or_default()
    }

    pub(super) fn mark(&self) -> DerivedMark {
        DerivedMark {
            actions: self.actions.len(),
            regulars: self.regulars.len(),
            action_bytes: self.action_bytes,
            data: self.data.mark(),
            lists: self.lists.len(),
        }
    }

    pub(super) fn roll_back(&mut self, mark: DerivedMark) {
        self.actions.roll_back(mark.actions);
        self.regulars.roll_back(mark.regulars);
        self.action_bytes = mark.action_bytes;
        self.data.roll_back(mark.data);
        self.lists.roll_back(mark.lists);
        let variables = self.data.variables.len();
        self.parameters.retain(|_, parameters| parameters.range().end <= variables);
    }
}
