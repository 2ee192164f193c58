//! The verifier: does a strategy win the paper's typability game?
//!
//! It does if it begins with the property at the initial state, every type refines its equation's kind,
//! every body has its type under the listed premises, and the prover wins every cycle of premises. The
//! prover has a winning strategy exactly if the formula holds (Kobayashi, Lozes and Bruse, POPL 2017).
//!
//! Nothing here uses an engine or the game solver. The verifier also has its own copy of the transition
//! system and its own way to read the dual, so that it does not share their mistakes. Where a formula has
//! data or fixed arguments, it makes the instances itself, without a look at the states.

mod components;
mod diagnosis;
mod index;
mod junctions;
mod kinding;
mod parity;
mod proof;
mod system;
mod typing;

pub(super) use index::{Head, Index, Source as HeadSource};
pub(super) use proof::Proof;
pub(super) use system::System;
pub(super) use typing::{Judgement, Memo, Typing};

use super::certificate::{Certificate, Opened};
use crate::control::error::{ErrorKind, Result};
use crate::control::{Budget, Phase, Stop};
use crate::expand::Reading;
use crate::instances::{Emitted, Replay};
use crate::lower::{EquationId, NormalForm};
use crate::model::{Model, StateId, Verdict};
use crate::strategy::BindingId;
use crate::text::Source;
use kinding::Kinding;

type Checked<T> = Result<T, Stop>;

/// The verdict that a certificate proves.
pub(crate) fn verify(
    model: &Model,
    reading: Reading,
    source: &Source<'_>,
    budget: &Budget<'_>,
) -> Result<Verdict> {
    let initial = model.require_complete()?;
    let mut equations = NormalForm::new(model, reading, budget)?;
    budget.set_phase(Phase::Verifying);
    let mut opened = Opened::new(source)?;
    if let Some(expansion) = equations.as_template() {
        let follow = |replay: &mut Replay<'_>| opened.instances(replay, &model.lts);
        let Emitted { program, action_sets, .. } =
            Replay::run(model, (&equations.program, expansion), budget, follow)?;
        equations = equations.with_program(program, action_sets);
    }
    let (program, names, verdict) =
        (&equations.program, &equations.names(model, false, budget)?, opened.verdict);
    let fixed = opened.fixed((program, names), budget)?;
    let (program, names) =
        fixed.as_ref().map_or((program, names), |(program, names)| (program, names));
    let Certificate { strategy, places } = opened.bindings(program, names, budget)?;
    let (states, transitions) =
        (model.lts.state_count().max(1), model.lts.transitions().iter().copied());
    let system = System::new(states, transitions, &equations.action_sets, budget)?;
    let is_dual = verdict == Verdict::Unsatisfied;
    let proof = Proof { program, is_dual, system: &system, strategy: &strategy };
    let Some((binding, flaw)) = find_flaw(proof, initial, budget)? else { return Ok(verdict) };
    let place = places[binding]..source.line_end(places[binding]);
    let message = diagnosis::describe(proof, names, binding, flaw);
    Err(source.error(ErrorKind::CertificateRejected, place, message))
}

/// Why a binding keeps a strategy from winning.
enum Flaw {
    /// It comes first, but is not the property at this initial state.
    NotTheProperty(StateId),
    IllKinded,
    /// The body lacks the type, since this judgement cannot be derived.
    Untyped(Judgement),
    /// It is a least fixpoint on a cycle that has no outer greatest one.
    LosingCycle,
}

/// `None` if the strategy wins.
fn find_flaw(
    proof: Proof<'_>,
    initial: StateId,
    budget: &Budget<'_>,
) -> Checked<Option<(BindingId, Flaw)>> {
    let strategy = proof.strategy;
    let first = strategy.bindings[BindingId(0)];
    if first.equation != EquationId::PROPERTY || !strategy.states(BindingId(0)).contains(&initial) {
        return Ok(Some((BindingId(0), Flaw::NotTheProperty(initial))));
    }
    let mut kinding = Kinding::new(proof, budget)?;
    for binding in strategy.bindings.ids() {
        if !kinding.fits(strategy.bindings[binding])? {
            return Ok(Some((binding, Flaw::IllKinded)));
        }
    }
    let (index, mut memo) = (Index::new(proof, budget)?, Memo::default());
    let mut typing = Typing { proof, index: &index, memo: &mut memo, budget };
    for binding in strategy.bindings.ids() {
        let node = proof.program.equations[strategy.bindings[binding].equation].body();
        for &state in strategy.states(binding) {
            let body = Judgement::proposition(binding, node, state);
            if !typing.derives(body)? {
                return Ok(Some((binding, Flaw::Untyped(diagnosis::narrow(&mut typing, body)?))));
            }
        }
        typing.forget_judgements();
    }
    Ok(parity::losing_cycle(proof, budget)?.map(|binding| (binding, Flaw::LosingCycle)))
}
