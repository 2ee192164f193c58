//! The verifier: does a strategy win the paper's typability game?
//!
//! It does if it begins with the property at the initial state, every type refines its equation's
//! kind, every body has its type under the listed premises, and every cycle of premises is won.
//! The game is winning exactly if the formula holds (Kobayashi, Lozes and Bruse, POPL 2017).
//!
//! Nothing here uses an engine or the game solver.

mod components;
mod diagnosis;
mod index;
mod junctions;
mod kinding;
mod parity;
mod typing;

pub(super) use index::{Head, Index, Source as HeadSource};
pub(super) use typing::{Judgement, Memo, Typing};

use super::certificate::{self, Certificate};
use super::{Problem, Proof};
use crate::context::{Context, Verdict};
use crate::control::{Budget, Options, Phase, Run, Stop};
use crate::error::{ErrorKind, Result};
use crate::lower::{EquationId, Lowered};
use crate::strategy::BindingId;
use crate::syntax::Source;
use kinding::Kinding;

type Checked<T> = Result<T, Stop>;

impl Context {
    /// The verdict that `certificate` proves for this problem.
    ///
    /// The text need not be trusted, and no engine runs. Whatever is wrong with it gives
    /// [`ErrorKind::CertificateRejected`], with the place and the reason.
    pub fn verify(&self, certificate: impl AsRef<[u8]>, options: &Options) -> Result<Verdict> {
        self.verify_bytes(certificate.as_ref(), &Run::new(options).budget(Phase::Lowering))
    }

    fn verify_bytes(&self, bytes: &[u8], budget: &Budget<'_>) -> Result<Verdict> {
        let lowered = Lowered::new(&self.model, budget)?;
        let names = lowered.names(&self.model, false, budget)?;
        budget.set_phase(Phase::Verifying);
        let source = Source::decode(bytes, budget)?;
        let Certificate { verdict, strategy, places } =
            certificate::read(&source, &lowered.program, &names, budget)?;
        let proof = Proof { problem: &Problem::new(lowered, names, verdict), strategy: &strategy };
        let Some((binding, flaw)) = find_flaw(proof, budget)? else { return Ok(verdict) };
        let place = places[binding]..source.line_end(places[binding]);
        let message = diagnosis::describe(proof, binding, flaw);
        Err(source.error(ErrorKind::CertificateRejected, place, message))
    }
}

/// Why a binding keeps a strategy from winning.
enum Flaw {
    NotTheProperty,
    IllKinded,
    /// The body lacks the type, since this judgement cannot be derived.
    Untyped(Judgement),
    /// It is a least fixpoint on a cycle that has no outer greatest one.
    LosingCycle,
}

/// `None` if the strategy wins.
fn find_flaw(proof: Proof<'_>, budget: &Budget<'_>) -> Checked<Option<(BindingId, Flaw)>> {
    let strategy = proof.strategy;
    let first = strategy.bindings[BindingId(0)];
    if first.equation != EquationId::PROPERTY
        || !strategy.states(BindingId(0)).contains(&proof.problem.initial)
    {
        return Ok(Some((BindingId(0), Flaw::NotTheProperty)));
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
        let node = proof.problem.program.equations[strategy.bindings[binding].equation].body();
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
