//! Regular modalities as fixpoints, with a few terms for each operator.
//!
//! For a box, with `K` and `X` as new equations:
//!
//! ```text
//! [R . S]φ = [R][S]φ            [R*]φ = X  where  X =ν φ ∧ [R]X
//! [R + S]φ = [R]K ∧ [S]K        [R+]φ = X  where  X =ν [R](φ ∧ X)
//!     where  K = φ
//! ```
//!
//! A diamond is the dual. Neither `φ` nor `R` is ever copied.

use super::builder::Builder;
use super::printer::Segment;
use super::scope::Meaning;
use crate::collections::ids::{IdVec, define_id};
use crate::control::error::Result;
use crate::data::syntax::Quotation;
use crate::model::{Fixpoint, Quantifier, Regular, RegularId, TermId};
use crate::text::{Pen, Tightness};

define_id! {
    RestId;
}

/// What is left of the regular formula after some point in it, as a linked list in `Translation::rests`.
/// It is `None` at the end.
type Rest = Option<RestId>;

/// A regular modality as it is written, and whether it is negated.
#[derive(Clone, Copy)]
pub(super) struct Modality {
    pub(super) paths: Quantifier,
    pub(super) regular: RegularId,
    pub(super) body: TermId,
    pub(super) negated: bool,
}

/// The expansion of `[rest]φ` or `<rest>φ` for some [`Rest`], where `φ` is the operand of the whole
/// modality.
#[derive(Clone, Copy)]
struct Piece {
    term: TermId,
    /// Whether it is just a constant, a variable or a mention of an equation, so that it may be used
    /// twice.
    is_mention: bool,
}

/// An operation on the stack of pieces.
enum Task {
    /// Replaces the last piece, which is for the rest, by one for the regular formula followed by the
    /// rest.
    Prefix(RegularId, Rest),
    Push(Piece),
    /// Joins the last two pieces by `∧` or `∨`. The result is shown as the modality over this rest.
    Join(Rest),
    /// As `Join`, but the result is shown as two modalities, one over each of these rests.
    JoinBoth(Rest, Rest),
    /// Makes the last piece the body of the equation, and replaces it by the given mention of that
    /// equation.
    Define(Meaning, Piece),
}

struct Translation<'t, 'a> {
    builder: &'t mut Builder<'a>,
    written: Modality,
    rests: IdVec<RestId, (Segment, Rest)>,
    pieces: Vec<Piece>,
    tasks: Vec<Task>,
}

/// The expansion of the modality `written`, given `body`, the expansion of its operand.
pub(super) fn translate(
    builder: &mut Builder<'_>,
    written: Modality,
    body: TermId,
) -> Result<TermId> {
    let is_mention = builder.equations.formula.term(body).parts().next().is_none();
    let mut translation = Translation {
        builder,
        written,
        rests: IdVec::default(),
        pieces: vec![Piece { term: body, is_mention }],
        tasks: vec![Task::Prefix(written.regular, None)],
    };
    while let Some(task) = translation.tasks.pop() {
        translation.run(task)?;
    }
    Ok(translation.take().term)
}

impl Translation<'_, '_> {
    fn run(&mut self, task: Task) -> Result<()> {
        match task {
            Task::Prefix(regular, rest) => self.prefix(regular, rest)?,
            Task::Push(piece) => self.pieces.push(piece),
            Task::Join(whole) => self.join(self.text(whole))?,
            Task::JoinBoth(first, second) => self.join(self.text_of_both(first, second))?,
            Task::Define(equation, mention) => {
                let body = self.take().term;
                self.builder.define_inner(equation, self.fixpoint(), body)?;
                self.pieces.push(mention);
            }
        }
        Ok(())
    }

    fn prefix(&mut self, regular: RegularId, rest: Rest) -> Result<()> {
        let whole = self.then((regular, false), rest);
        match self.builder.written.derived.regulars()[regular] {
            Regular::Step(step) => {
                let (paths, after) = (self.paths(), self.take().term);
                let term = self.builder.step(paths, step, after)?;
                self.push(term, self.text(whole))?;
            }
            Regular::Sequence(first, second) => {
                let between = self.then((second, false), rest);
                self.schedule([Task::Prefix(second, rest), Task::Prefix(first, between)]);
            }
            Regular::Choice(left, right) => {
                let after = self.reusable(rest)?;
                let (left, right) = (Task::Prefix(left, rest), Task::Prefix(right, rest));
                self.schedule([
                    Task::Push(after),
                    left,
                    Task::Push(after),
                    right,
                    Task::Join(whole),
                ]);
            }
            Regular::Star(operand) => {
                let (equation, again) = self.declare("Path", whole)?;
                let once_more = self.then((operand, false), whole);
                self.schedule([
                    Task::Push(again),
                    Task::Prefix(operand, whole),
                    Task::JoinBoth(rest, once_more),
                    Task::Define(equation, again),
                ]);
            }
            Regular::Plus(operand) => {
                let (equation, again) = self.declare("Path", whole)?;
                let any_more = self.then((operand, true), rest);
                self.schedule([
                    Task::Push(again),
                    Task::JoinBoth(rest, whole),
                    Task::Prefix(operand, any_more),
                    Task::Define(equation, again),
                ]);
            }
        }
        Ok(())
    }

    /// Takes the last piece, and returns an equivalent one that may be used twice. If need be, that is the
    /// mention of a new equation.
    ///
    /// The polarity of that equation cannot matter: any cycle through it passes an outer one.
    fn reusable(&mut self, rest: Rest) -> Result<Piece> {
        let piece = self.take();
        if piece.is_mention {
            return Ok(piece);
        }
        let (equation, mention) = self.declare("Then", rest)?;
        self.builder.define_inner(equation, self.fixpoint(), piece.term)?;
        Ok(mention)
    }

    /// A new equation for `rest`, and its mention.
    fn declare(&mut self, stem: &str, rest: Rest) -> Result<(Meaning, Piece)> {
        let text = self.text(rest);
        let equation = self.builder.declare_inner(stem, text.as_ref())?;
        let term = self.builder.mention(equation)?;
        self.builder.set_text(term, text.as_ref())?;
        Ok((equation, Piece { term, is_mention: true }))
    }

    fn join(&mut self, text: Option<Quotation>) -> Result<()> {
        let (right, left) = (self.take().term, self.take().term);
        let term = self.builder.equations.add(self.paths().junction(left, right))?;
        self.push(term, text)
    }

    fn push(&mut self, term: TermId, text: Option<Quotation>) -> Result<()> {
        self.pieces.push(Piece { term, is_mention: false });
        self.builder.set_text(term, text.as_ref())
    }

    fn take(&mut self) -> Piece {
        self.pieces.pop().expect("a task finds the pieces that the one before it left")
    }

    fn schedule<const N: usize>(&mut self, tasks: [Task; N]) {
        self.tasks.extend(tasks.into_iter().rev());
    }

    fn then(&mut self, segment: Segment, rest: Rest) -> Rest {
        Some(self.rests.push((segment, rest)))
    }

    fn paths(&self) -> Quantifier {
        self.written.paths.dual_if(self.written.negated)
    }

    fn fixpoint(&self) -> Fixpoint {
        if self.paths() == Quantifier::Forall { Fixpoint::Greatest } else { Fixpoint::Least }
    }

    fn segments(&self, rest: Rest) -> impl Iterator<Item = Segment> {
        std::iter::successors(rest, |&id| self.rests[id].1).map(|id| self.rests[id].0)
    }

    fn text(&self, rest: Rest) -> Option<Quotation> {
        let Modality { paths, body, negated, .. } = self.written;
        self.builder.text(negated, |printer, needed| {
            printer.along(paths, self.segments(rest), (body, needed));
        })
    }

    fn text_of_both(&self, first: Rest, second: Rest) -> Option<Quotation> {
        let Modality { paths, body, negated, .. } = self.written;
        self.builder.text(negated, |printer, _| {
            printer.part(negated, |printer| {
                printer.along(paths, self.segments(first), (body, Tightness::And));
                printer.connective(paths);
                printer.along(paths, self.segments(second), (body, Tightness::And));
            });
        })
    }
}
