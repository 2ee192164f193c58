//! Building the forms beyond plain HFL: negation and regular modalities.

use super::{ActionSet, Context, Regular, Term};
use crate::control::error::Result;
use crate::control::{Options, Phase, Run};
use crate::model::{self, ActionFormula, Derived, Quantifier, RegularId};
use crate::syntax::hes;
use crate::text::Source;

impl Context {
    /// `¬operand`, for a proposition.
    ///
    /// A check fails unless each bound variable stands under an even number of negations below its
    /// binder, and each cycle of equations passes an even number.
    pub fn negation(&mut self, operand: Term) -> Result<Term> {
        self.add(model::Term::Derived(Derived::Not(self.term_id(operand)?)))
    }

    /// `premise ⇒ conclusion`. The premise counts as [negated](Self::negation).
    pub fn implies(&mut self, premise: Term, conclusion: Term) -> Result<Term> {
        let implication = Derived::Implies(self.term_id(premise)?, self.term_id(conclusion)?);
        self.add(model::Term::Derived(implication))
    }

    /// Reads what `.hes` has between the brackets of a modality, such as `put(_, red)` or
    /// `\true* . send . (!ack)*`. Patterns are matched against the labels at each check.
    ///
    /// ```
    /// # use hflcheck::{Context, Fixpoint, Options, Verdict};
    /// let mut context = Context::new();
    /// context.load("des (0, 2, 3)\n(0, start, 1)\n(1, put(7, red), 2)")?;
    /// let (paths, never) = (context.regular(r"\true* . put(_, red)")?, context.constant(false)?);
    /// let (name, body) = (context.declare("NoRed", None)?, context.boxed_along(paths, never)?);
    /// context.define(name, Fixpoint::Greatest, body)?;
    /// assert_eq!(context.check(&Options::new())?.verdict(), Ok(Verdict::Unsatisfied));
    /// # Ok::<(), hflcheck::Error>(())
    /// ```
    pub fn regular(&mut self, text: &str) -> Result<Regular> {
        let options = Options::new();
        let run = Run::new(&options);
        let budget = run.budget(Phase::Reading);
        let regular = hes::load_regular(
            &Source::decode(text.as_bytes(), &budget)?,
            &mut self.model,
            &budget,
        )?;
        Ok(self.regular_handle(regular))
    }

    /// The paths of one transition, with any action in the set.
    pub fn regular_step(&mut self, actions: ActionSet) -> Result<Regular> {
        let step = ActionFormula::Exact(self.label(actions)?);
        self.model.formula.derived.add_step(step).map(|id| self.regular_handle(id))
    }

    /// `first . second`: a path of the one, and then a path of the other.
    pub fn regular_sequence(&mut self, first: Regular, second: Regular) -> Result<Regular> {
        self.add_regular(model::Regular::Sequence(
            self.regular_id(first)?,
            self.regular_id(second)?,
        ))
    }

    /// `left + right`: a path of either.
    pub fn regular_choice(&mut self, left: Regular, right: Regular) -> Result<Regular> {
        self.add_regular(model::Regular::Choice(self.regular_id(left)?, self.regular_id(right)?))
    }

    /// `paths*`: any number of them in a row, or none.
    pub fn regular_star(&mut self, paths: Regular) -> Result<Regular> {
        self.add_regular(model::Regular::Star(self.regular_id(paths)?))
    }

    /// `paths+`: one or more of them in a row.
    pub fn regular_plus(&mut self, paths: Regular) -> Result<Regular> {
        self.add_regular(model::Regular::Plus(self.regular_id(paths)?))
    }

    /// `⟨paths⟩body`: one of these paths leads to a state where `body` holds.
    pub fn diamond_along(&mut self, paths: Regular, body: Term) -> Result<Term> {
        self.along(Quantifier::Exists, paths, body)
    }

    /// `[paths]body`: each of these paths leads to a state where `body` holds.
    pub fn boxed_along(&mut self, paths: Regular, body: Term) -> Result<Term> {
        self.along(Quantifier::Forall, paths, body)
    }

    fn along(&mut self, quantifier: Quantifier, paths: Regular, body: Term) -> Result<Term> {
        let along = Derived::Along(quantifier, self.regular_id(paths)?, self.term_id(body)?);
        self.add(model::Term::Derived(along))
    }

    fn add_regular(&mut self, regular: model::Regular) -> Result<Regular> {
        self.model.formula.derived.add_regular(regular).map(|id| self.regular_handle(id))
    }

    fn regular_handle(&self, id: RegularId) -> Regular {
        Regular(self.formula_stamp.seal(id.0))
    }

    fn regular_id(&self, regular: Regular) -> Result<RegularId> {
        let count = self.model.formula.derived.regulars().len();
        self.formula_stamp.open(regular.0, count, "regular formula").map(RegularId)
    }
}
