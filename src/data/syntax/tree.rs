//! Expressions, sorts and declarations, each with its place in a text.

use std::ops::Range;
use std::sync::Arc;

use smallvec::SmallVec;

use super::builtins::Builtin;
use crate::collections::ids::{Id, IdVec, Span, define_id};
use crate::collections::names::NameTable;
use crate::collections::roll_back::RollBack;
use crate::control::error::{Error, ErrorKind, Result};
use crate::control::{Budget, Bytes, footprint, limits};
use crate::text::{Source, count_line_ends, location};

define_id! {
    NameId;
    /// All that is within an expression comes just before it, so a loop can stand in for recursion.
    ExpressionId;
    WrittenSortId;
    /// Each binder has variables of its own.
    DataVariableId;
    PassageId;
}

/// A stretch of a text.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Extent {
    pub(crate) passage: PassageId,
    pub(crate) start: usize,
    pub(crate) end: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Binder {
    Forall,
    Exists,
    Lambda,
    /// `{x: S | φ}`
    Comprehension,
    /// `e whr x = a, y = b end`. The operands are `e`, `a` and `b`.
    Where,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    Truth(bool),
    Number(i64),
    Variable(DataVariableId),
    Name(NameId),
    /// A name in a pattern of `.hes`. Unless it is declared it stands for itself, also if it is `max`.
    Word(NameId),
    /// The value that a label means by this text.
    Verbatim,
    /// `_`, which matches any one argument of an action.
    Wildcard,
    /// `{1}` in a pattern of `.hes`. It matches the value of each operand: the number, and the set.
    Either,
    /// The function, and then its arguments.
    Apply,
    Operator(Builtin),
    List,
    Set,
    Bag,
    /// `f[a -> b]`
    Update,
    Binder(Binder, Span),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Expression {
    pub(crate) form: Form,
    pub(crate) extent: Extent,
    operands: Span,
    /// The first of the expressions within it, or else itself.
    first: ExpressionId,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct DataVariable {
    pub(crate) name: NameId,
    /// A variable of `whr` has none.
    pub(crate) sort: Option<WrittenSortId>,
    pub(crate) extent: Extent,
}

/// Sorts nest at most [`limits::EXPRESSION_DEPTH`] deep.
#[derive(Clone, Debug)]
pub(crate) enum WrittenSort {
    Named(NameId),
    List(WrittenSortId),
    Set(WrittenSortId),
    Bag(WrittenSortId),
    Function(Vec<WrittenSortId>, WrittenSortId),
    Structure(Vec<Alternative>),
}

/// `name(projection: Sort, Sort)?recogniser`
#[derive(Clone, Debug)]
pub(crate) struct Alternative {
    pub(crate) name: NameId,
    pub(crate) fields: Vec<(Option<NameId>, WrittenSortId)>,
    pub(crate) recogniser: Option<NameId>,
}

#[derive(Clone, Debug)]
pub(crate) enum Declaration {
    Sort(NameId, Option<WrittenSortId>, Extent),
    Constructor(NameId, WrittenSortId),
    Mapping(NameId, WrittenSortId),
    Action(NameId, Vec<WrittenSortId>),
    Rule { condition: Option<ExpressionId>, left: ExpressionId, right: ExpressionId },
}

/// The part of a text that holds data. It is kept for messages, since faults show only at a check.
#[derive(Clone, Debug)]
pub(crate) struct Passage {
    pub(crate) text: Arc<str>,
    /// Where it begins in its text, which is at the start of a line.
    offset: usize,
    lines_before: usize,
    pub(crate) is_model: bool,
    pub(crate) is_hes: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Syntax {
    pub(crate) names: NameTable<NameId>,
    pub(crate) expressions: IdVec<ExpressionId, Expression>,
    operands: Vec<ExpressionId>,
    pub(crate) sorts: IdVec<WrittenSortId, (WrittenSort, Extent)>,
    pub(crate) variables: IdVec<DataVariableId, DataVariable>,
    pub(crate) declarations: Vec<Declaration>,
    /// The stretches of text that hold the declarations.
    pub(crate) sections: Vec<Extent>,
    /// While a text is being read, its passage is the next to come.
    pub(crate) passages: IdVec<PassageId, Passage>,
    passage_bytes: Bytes,
}

footprint!(Syntax { names, expressions, operands, sorts, variables, declarations, passage_bytes });

/// The sizes of a [`Syntax`], to roll back to.
#[derive(Clone, Copy)]
pub(crate) struct SyntaxMark([usize; 8], Bytes);

impl Syntax {
    /// `range` is in the text that is being read.
    pub(crate) fn extent(&self, range: Range<usize>) -> Extent {
        Extent { passage: self.passages.next_id(), start: range.start, end: range.end }
    }

    /// The operands must be the expressions that were added last, in order.
    pub(crate) fn add(
        &mut self,
        form: Form,
        operands: &[ExpressionId],
        range: Range<usize>,
    ) -> Result<ExpressionId> {
        limits::room_for("data expressions", self.expressions.len())?;
        let own = self.expressions.next_id();
        let first = operands.first().map_or(own, |&operand| self.expressions[operand].first);
        let operands = Span::append(&mut self.operands, operands.iter().copied());
        Ok(self.expressions.push(Expression { form, extent: self.extent(range), operands, first }))
    }

    /// Ends the reading of a text, of which `range` holds the data.
    pub(crate) fn keep_passage(
        &mut self,
        source: &Source<'_>,
        range: Range<usize>,
        (is_model, is_hes): (bool, bool),
    ) {
        let before = &source.text()[..range.start];
        let offset = before.rfind(['\n', '\r']).map_or(0, |end| end + 1);
        let text: Arc<str> = source.text()[offset..source.line_end(range.end)].into();
        let lines_before = count_line_ends(before.as_bytes());
        self.passage_bytes.0 += text.len();
        self.passages.push(Passage { text, offset, lines_before, is_model, is_hes });
    }

    #[inline]
    pub(crate) fn form(&self, id: ExpressionId) -> Form {
        self.expressions[id].form
    }

    #[inline]
    pub(crate) fn operands(&self, id: ExpressionId) -> &[ExpressionId] {
        &self.operands[self.expressions[id].operands.range()]
    }

    /// The name and the arguments, if the expression is a name or the application of one.
    #[inline]
    pub(crate) fn as_call(&self, id: ExpressionId) -> Option<(NameId, &[ExpressionId])> {
        let (head, arguments) = match (self.form(id), self.operands(id)) {
            (Form::Apply, [function, arguments @ ..]) => (self.form(*function), arguments),
            (form, _) => (form, &[][..]),
        };
        if let Form::Name(name) | Form::Word(name) = head { Some((name, arguments)) } else { None }
    }

    /// All that is within the expression, parts first, and last the expression itself.
    pub(crate) fn within(
        &self,
        id: ExpressionId,
    ) -> impl DoubleEndedIterator<Item = ExpressionId> + ExactSizeIterator + use<> {
        (self.expressions[id].first.index()..id.index() + 1).map(ExpressionId::new)
    }

    /// The variables that occur in the expression and are bound outside it, with repeats.
    pub(crate) fn free_variables(&self, id: ExpressionId) -> impl Iterator<Item = DataVariableId> {
        let Extent { start, end, .. } = self.expressions[id].extent;
        self.within(id).filter_map(move |part| {
            let Form::Variable(variable) = self.form(part) else { return None };
            (!(start..end).contains(&self.variables[variable].extent.start)).then_some(variable)
        })
    }

    /// The free variables, sorted. A closure has their values in this order.
    pub(crate) fn captured(
        &self,
        id: ExpressionId,
        budget: &Budget<'_>,
    ) -> SmallVec<[DataVariableId; 4]> {
        budget.count(self.within(id).len());
        let mut variables: SmallVec<_> = self.free_variables(id).collect();
        variables.sort_unstable();
        variables.dedup();
        variables
    }

    pub(crate) fn variable_name(&self, variable: DataVariableId) -> &str {
        self.names.name(self.variables[variable].name)
    }

    /// Whether a constructor or a mapping has this name.
    pub(crate) fn declares_datum(&self, name: &str) -> bool {
        let is_it = |declared: NameId| self.names.name(declared) == name;
        let in_structure = |(sort, _): &(WrittenSort, Extent)| matches!(sort, WrittenSort::Structure(all) if all.iter().any(|one| is_it(one.name)));
        let by_itself = |one: &Declaration| matches!(*one, Declaration::Constructor(name, _) | Declaration::Mapping(name, _) if is_it(name));
        self.sorts.iter().any(in_structure) || self.declarations.iter().any(by_itself)
    }

    pub(crate) fn text(&self, extent: Extent) -> &str {
        let Passage { text, offset, .. } = &self.passages[extent.passage];
        &text[extent.start - offset..extent.end - offset]
    }

    /// Counted from 1.
    pub(crate) fn line(&self, extent: Extent) -> usize {
        let Passage { text, offset, lines_before, .. } = &self.passages[extent.passage];
        1 + lines_before + count_line_ends(&text.as_bytes()[..extent.start - offset])
    }

    /// An error with a caret under `extent`.
    #[cold]
    pub(crate) fn error(&self, kind: ErrorKind, extent: Extent, message: String) -> Error {
        let Passage { text, offset, lines_before, .. } = &self.passages[extent.passage];
        let (text, start) =
            ("\n".repeat(*lines_before) + text, extent.start - offset + lines_before);
        let location = location(&text, start..start + extent.end - extent.start, &message);
        Error::new(kind, message).at(location)
    }

    pub(crate) fn mark(&self) -> SyntaxMark {
        let sizes = [
            self.names.len(),
            self.expressions.len(),
            self.operands.len(),
            self.sorts.len(),
            self.variables.len(),
            self.declarations.len(),
            self.sections.len(),
            self.passages.len(),
        ];
        SyntaxMark(sizes, self.passage_bytes)
    }

    pub(crate) fn roll_back(&mut self, SyntaxMark(sizes, passage_bytes): SyntaxMark) {
        let [names, expressions, operands, sorts, variables, declarations, sections, passages] =
            sizes;
        self.names.truncate(names);
        self.expressions.roll_back(expressions);
        self.operands.roll_back(operands);
        self.sorts.roll_back(sorts);
        self.variables.roll_back(variables);
        self.declarations.roll_back(declarations);
        self.sections.roll_back(sections);
        self.passages.roll_back(passages);
        self.passage_bytes = passage_bytes;
    }
}
