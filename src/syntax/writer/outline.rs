//! The equations as the sequence of items in which they are printed, with names left open. It needs no
//! recursion, however deep a term is.

use crate::expand::{Layout, Piece};
use crate::model::{Fixpoint, Formula, Notation, Sharing, TermId, VariableId};
use crate::text::Tightness;

/// Something that has a name in the text.
#[derive(Clone, Copy)]
pub(super) enum Named {
    Variable(VariableId),
    /// The extra equation for the shared term at this position.
    Shared(usize),
}

#[derive(Clone, Copy)]
pub(super) enum Item {
    /// The left side of an equation.
    Define(Named, Fixpoint),
    /// A mention of the equation for the shared term at this position.
    Shared(usize),
    /// It is no term or regular formula: the outline takes those apart.
    Piece(Piece),
}

/// The user's equations, and then one for each shared term.
pub(super) struct Outline<'a> {
    formula: &'a Formula,
    sharing: &'a Sharing,
    next_equation: usize,
    /// The next is last.
    pending: Vec<Piece>,
    /// How many terms have been spelled out.
    pub(super) terms: usize,
}

impl<'a> Outline<'a> {
    pub(super) fn new(formula: &'a Formula, sharing: &'a Sharing) -> Self {
        Self { formula, sharing, next_equation: 0, pending: Vec::new(), terms: 0 }
    }

    fn begin_equation(&mut self) -> Option<Item> {
        let (definitions, index) = (self.formula.definitions(), self.next_equation);
        let end = Piece::Text(";\n");
        self.next_equation += 1;
        if let Some(definition) = definitions.get(index) {
            self.schedule(&[Piece::Term(definition.body, Tightness::Binder), end]);
            return Some(Item::Define(Named::Variable(definition.variable), definition.fixpoint));
        }
        let position = index - definitions.len();
        let shared = self.sharing.terms.get(position)?;
        self.pending.push(end);
        self.pending.extend(shared.parameters.iter().map(|&one| Piece::Unbind(one)));
        self.spell_out(shared.term, Tightness::Binder);
        for &parameter in shared.parameters.iter().rev() {
            let lambda = Piece::Text(Notation::Hes.binder(None));
            self.schedule(&[lambda, Piece::Bind(parameter, None), Piece::Text(". ")]);
        }
        Some(Item::Define(Named::Shared(position), Fixpoint::Greatest))
    }

    fn schedule(&mut self, pieces: &[Piece]) {
        self.pending.extend(pieces.iter().rev());
    }

    fn lay_out(&mut self, Layout { tightness, pieces }: &Layout, needed: Tightness) {
        let is_loose = *tightness < needed;
        self.pending.extend(is_loose.then_some(Piece::Text(")")));
        self.schedule(pieces);
        self.pending.extend(is_loose.then_some(Piece::Text("(")));
    }

    fn spell_out(&mut self, id: TermId, needed: Tightness) {
        let layout = Layout::of_term(self.formula, Notation::Hes, id);
        // A fixpoint with first values is two terms.
        self.terms +=
            1 + usize::from(matches!(layout.pieces[..], [_, Piece::Bind(_, Some(_)), ..]));
        self.lay_out(&layout, needed);
    }

    /// The next item for the term `id`, which is the shared one at `position`.
    fn call(&mut self, id: TermId, position: usize, needed: Tightness) -> Item {
        let parameters = &self.sharing.terms[position].parameters;
        if !parameters.is_empty() && Tightness::Application < needed {
            self.schedule(&[Piece::Term(id, Tightness::Application), Piece::Text(")")]);
            return Item::Piece(Piece::Text("("));
        }
        for &parameter in parameters.iter().rev() {
            self.schedule(&[Piece::Text(" "), Piece::Mention(parameter)]);
        }
        Item::Shared(position)
    }
}

impl Iterator for Outline<'_> {
    type Item = Item;

    fn next(&mut self) -> Option<Item> {
        loop {
            match self.pending.pop() {
                None => return self.begin_equation(),
                Some(Piece::Term(id, needed)) => match self.sharing.position(id) {
                    Some(position) => return Some(self.call(id, position, needed)),
                    None => self.spell_out(id, needed),
                },
                Some(Piece::Regular(id, needed)) => {
                    self.lay_out(&Layout::of_regular(self.formula, id, needed), needed)
                }
                Some(piece) => return Some(Item::Piece(piece)),
            }
        }
    }
}
