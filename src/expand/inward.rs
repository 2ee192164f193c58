//! Moves each quantifier inwards as far as it goes, so that it meets the modality that gives it its values:
//! `forall d. [true* . req(d)]φ` becomes `[true*] forall d. [req(d)]φ`.
//!
//! For a variable whose sort has a value, these laws and their duals keep the meaning. `G` is a conjunction
//! of conditions on data, which hold at all states or at none, and `x` is not free in `ψ` or in `R`.
//!
//! ```text
//! ∀x. G ⇒ φ ∧ χ  =  (∀x. G ⇒ φ) ∧ (∀x. G ⇒ χ)        ∀x. G ⇒ [R]φ  =  [R] ∀x. G ⇒ φ
//! ∀x. G ⇒ ψ ∨ φ  =  ψ ∨ (∀x. G ⇒ φ)                  ∀x. G ⇒ ∀y. φ  =  ∀y. ∀x. G ⇒ φ
//! ∀x. G ⇒ ¬φ     =  ¬∃x. G ∧ φ                       ∀x. ψ          =  ψ
//! ```
//!
//! Certificates speak of the result.

use smallvec::SmallVec;

use crate::collections::ids::{Id, IdVec};
use crate::control::error::Result;
use crate::control::{Budget, Gauge};
use crate::data::{DataVariableId, Specification};
use crate::model::{Derived, Formula, Quantifier, Regular, RegularId, Term, TermId};

/// A quantifier passes at most this many operators, where a whole nest of `∧`, or of `∨`, counts as one.
const FARTHEST: usize = 32;

/// Sorted, without repeats.
type Variables = SmallVec<[DataVariableId; 4]>;

/// A term, and whether it is negated.
type Signed = (TermId, bool);

/// `None` if the formula has no quantifier.
pub(super) fn moved_inwards(
    written: &Formula,
    specification: &Specification,
    budget: &Budget<'_>,
) -> Result<Option<Formula>> {
    let ids = || (0..written.term_count()).map(TermId::new);
    if !ids().any(|id| matches!(written.term(id), Term::Derived(Derived::Quantified(..)))) {
        return Ok(None);
    }
    let (formula, gauge) = (written.clone(), Gauge::new(budget));
    let mut mover =
        Mover { formula, in_terms: IdVec::default(), in_regulars: IdVec::default(), budget, gauge };
    mover.catch_up()?;
    let mut new: IdVec<TermId, TermId> = IdVec::default();
    for id in ids() {
        let has_values =
            |variable| specification.sorts.entries[specification.ranges[variable]].size != Some(0);
        let moved = match written.term(id).map(|part| new[part]) {
            Term::Derived(Derived::Quantified(quantifier, variable, body))
                if has_values(variable) =>
            {
                mover.push(Moving { quantifier, variable, guards: &[], room: FARTHEST }, body)?
            }
            same if same == written.term(id) => id,
            changed => mover.add(changed)?,
        };
        new.push(moved);
    }
    mover.formula.replace_bodies(|body| new[body]);
    mover.gauge.keep(&mover.formula)?;
    Ok(Some(mover.formula))
}

/// A quantifier on its way, with the conditions `G` that go with it.
#[derive(Clone, Copy)]
struct Moving<'g> {
    quantifier: Quantifier,
    variable: DataVariableId,
    guards: &'g [Signed],
    room: usize,
}

struct Mover<'a> {
    formula: Formula,
    /// The data variables that occur in each term and each regular formula. Each has a binder of its own, so
    /// those of a quantifier that lies outside are free.
    in_terms: IdVec<TermId, Variables>,
    in_regulars: IdVec<RegularId, Variables>,
    budget: &'a Budget<'a>,
    gauge: Gauge<'a>,
}

impl Mover<'_> {
    fn push(&mut self, moving: Moving<'_>, body: TermId) -> Result<TermId> {
        let Moving { quantifier, variable, guards, room } = moving;
        let (is_mentioned, further) =
            (self.mentions(body, variable), Moving { room: room.saturating_sub(1), ..moving });
        if !is_mentioned && guards.is_empty() {
            return Ok(body);
        }
        let term = match self.formula.term(body) {
            _ if !is_mentioned || room == 0 => return self.stop(moving, body),
            Term::Derived(Derived::Not(operand)) => {
                let dual = Moving { quantifier: quantifier.dual_if(true), ..further };
                Term::Derived(Derived::Not(self.push(dual, operand)?))
            }
            Term::And(..) => return self.junction(further, Quantifier::Forall, body),
            Term::Or(..) | Term::Derived(Derived::Implies(..)) => {
                return self.junction(further, Quantifier::Exists, body);
            }
            Term::Box(label, operand) if quantifier == Quantifier::Forall => {
                Term::Box(label, self.push(further, operand)?)
            }
            Term::Diamond(label, operand) if quantifier == Quantifier::Exists => {
                Term::Diamond(label, self.push(further, operand)?)
            }
            Term::Derived(Derived::Along(paths, regular, operand)) if paths == quantifier => {
                return self.along(further, regular, operand);
            }
            Term::Derived(Derived::Quantified(same, inner, operand)) if same == quantifier => {
                Term::Derived(Derived::Quantified(same, inner, self.push(further, operand)?))
            }
            _ => return self.stop(moving, body),
        };
        self.add(term)
    }

    /// Puts the quantifier down before `body`.
    fn stop(&mut self, moving: Moving<'_>, mut body: TermId) -> Result<TermId> {
        for &guard in moving.guards.iter().rev() {
            let guard = self.unsigned(guard)?;
            body = self.add(match moving.quantifier {
                Quantifier::Forall => Term::Derived(Derived::Implies(guard, body)),
                Quantifier::Exists => Term::And(guard, body),
            })?;
        }
        self.add(Term::Derived(Derived::Quantified(moving.quantifier, moving.variable, body)))
    }

    fn junction(
        &mut self,
        moving: Moving<'_>,
        junction: Quantifier,
        whole: TermId,
    ) -> Result<TermId> {
        let mut operands = self.operands(junction, whole)?;
        if junction == moving.quantifier {
            for operand in &mut operands {
                *operand = self.push_signed(moving, *operand)?;
            }
            return self.join(junction, &operands);
        }
        let (mut guards, mut outside, mut inside) =
            (moving.guards.to_vec(), Vec::new(), Vec::new());
        for (operand, is_negated) in operands {
            match self.formula.term(operand) {
                _ if !self.mentions(operand, moving.variable) => {
                    outside.push((operand, is_negated))
                }
                Term::Derived(Derived::Val(_)) => {
                    guards.push((operand, is_negated != (junction == Quantifier::Exists)))
                }
                _ => inside.push((operand, is_negated)),
            }
        }
        if inside.is_empty() {
            inside.extend(
                guards.pop().map(|(last, sign)| (last, sign != (junction == Quantifier::Exists))),
            );
        }
        let moving = Moving { guards: &guards, ..moving };
        outside.push(match inside[..] {
            [only] => self.push_signed(moving, only)?,
            _ => (self.join(junction, &inside).and_then(|body| self.stop(moving, body))?, false),
        });
        self.join(junction, &outside)
    }

    fn push_signed(&mut self, moving: Moving<'_>, (body, is_negated): Signed) -> Result<Signed> {
        let quantifier = moving.quantifier.dual_if(is_negated);
        Ok((self.push(Moving { quantifier, ..moving }, body)?, is_negated))
    }

    /// The operands of a whole nest of `∧`, or of `∨` and `⇒`.
    fn operands(&self, junction: Quantifier, whole: TermId) -> Result<Vec<Signed>> {
        let (mut operands, mut waiting) = (Vec::new(), vec![(whole, false)]);
        while let Some((term, is_negated)) = waiting.pop() {
            self.budget.step(2)?;
            match (junction, self.formula.term(term)) {
                (_, Term::Derived(Derived::Not(operand))) if !is_negated => {
                    operands.push((operand, true))
                }
                _ if is_negated => operands.push((term, true)),
                (Quantifier::Forall, Term::And(left, right))
                | (Quantifier::Exists, Term::Or(left, right)) => {
                    waiting.extend([(right, false), (left, false)]);
                }
                (Quantifier::Exists, Term::Derived(Derived::Implies(left, right))) => {
                    waiting.extend([(right, false), (left, true)])
                }
                _ => operands.push((term, false)),
            }
        }
        Ok(operands)
    }

    /// There is at least one operand.
    fn join(&mut self, junction: Quantifier, operands: &[Signed]) -> Result<TermId> {
        let mut whole = self.unsigned(operands[operands.len() - 1])?;
        for &(operand, is_negated) in operands.iter().rev().skip(1) {
            let term = match is_negated && junction == Quantifier::Exists {
                true => Term::Derived(Derived::Implies(operand, whole)),
                false => junction.junction(self.unsigned((operand, is_negated))?, whole),
            };
            whole = self.add(term)?;
        }
        Ok(whole)
    }

    fn unsigned(&mut self, (term, is_negated): Signed) -> Result<TermId> {
        if is_negated { self.add(Term::Derived(Derived::Not(term))) } else { Ok(term) }
    }

    /// Passes the part of a sequence that comes before the first mention of the variable.
    fn along(&mut self, moving: Moving<'_>, regular: RegularId, operand: TermId) -> Result<TermId> {
        let (mut items, mut waiting) = (Vec::new(), vec![regular]);
        while let Some(item) = waiting.pop() {
            self.budget.step(2)?;
            match self.formula.derived.regulars()[item] {
                Regular::Sequence(first, second) => waiting.extend([second, first]),
                _ => items.push(item),
            }
        }
        let is_free = |item: &&RegularId| !self.in_regulars[**item].contains(&moving.variable);
        let (before, after) = items.split_at(items.iter().take_while(is_free).count());
        let inner = match after {
            [] => self.push(moving, operand)?,
            _ => self
                .modality(moving.quantifier, after, operand)
                .and_then(|body| self.stop(moving, body))?,
        };
        self.modality(moving.quantifier, before, inner)
    }

    fn modality(
        &mut self,
        paths: Quantifier,
        items: &[RegularId],
        operand: TermId,
    ) -> Result<TermId> {
        let Some((&first, others)) = items.split_first() else { return Ok(operand) };
        let longer =
            |whole, &next| self.formula.derived.add_regular(Regular::Sequence(whole, next));
        let regular = others.iter().try_fold(first, longer)?;
        self.add(Term::Derived(Derived::Along(paths, regular, operand)))
    }

    fn mentions(&self, term: TermId, variable: DataVariableId) -> bool {
        self.in_terms[term].binary_search(&variable).is_ok()
    }

    fn add(&mut self, term: Term) -> Result<TermId> {
        let id = self.formula.add(term)?;
        self.catch_up().map(|()| id)
    }

    /// Finds the variables of the regular formulas and terms that are new.
    fn catch_up(&mut self) -> Result<()> {
        let parts = &self.formula.derived;
        for &regular in parts.regulars().iter().skip(self.in_regulars.len()) {
            let variables = match regular {
                Regular::Step(step) => parts.actions()[step].free_variables(&parts.data).into(),
                Regular::Star(one) | Regular::Plus(one) => self.in_regulars[one].clone(),
                Regular::Sequence(one, other) | Regular::Choice(one, other) => {
                    [&self.in_regulars[one][..], &self.in_regulars[other]].concat().into()
                }
            };
            self.in_regulars.push(sorted(variables, self.budget)?);
        }
        for id in (self.in_terms.len()..self.formula.term_count()).map(TermId::new) {
            let term = self.formula.term(id);
            let mut variables: Variables =
                term.parts().flat_map(|part| self.in_terms[part].iter().copied()).collect();
            match term {
                Term::Derived(Derived::Val(condition)) => {
                    variables.extend(parts.data.free_variables(condition))
                }
                Term::Derived(Derived::Along(_, regular, _)) => {
                    variables.extend_from_slice(&self.in_regulars[regular])
                }
                Term::Derived(Derived::Quantified(_, bound, _)) => {
                    variables.retain(|one| *one != bound)
                }
                Term::Derived(Derived::Given(list, _)) => {
                    variables.extend(
                        parts.lists[list]
                            .values
                            .iter()
                            .flat_map(|&value| parts.data.free_variables(value)),
                    );
                }
                Term::Fix(_, fixpoint, _) => variables
                    .retain(|one| !parts.parameters_of(fixpoint).range().contains(&one.index())),
                _ => {}
            }
            self.in_terms.push(sorted(variables, self.budget)?);
            self.gauge.step(4, &(&self.formula, &self.in_terms, &self.in_regulars))?;
        }
        Ok(())
    }
}

fn sorted(mut variables: Variables, budget: &Budget<'_>) -> Result<Variables> {
    budget.step(2 * variables.len())?;
    variables.sort_unstable();
    variables.dedup();
    budget.charge(&variables);
    Ok(variables)
}
