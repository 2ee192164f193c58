//! Certificates, their verifier, and explanations.
//!
//! A check that is [asked for evidence](crate::Options::set_evidence) keeps the winner's strategy.
//! [`Outcome::certificate`] writes it down for [`Context::verify`](crate::Context::verify), and
//! [`Outcome::explanation`] plays it out as a witness or a counterexample.
//!
//! ```
//! use hflcheck::{Context, Options, Verdict};
//!
//! let mut context = Context::new();
//! context.load("%HES S = <read><close>S; %LTS open read -> open.")?;
//! let mut options = Options::new();
//! let outcome = context.check(options.set_evidence(true))?;
//!
//! let certificate = outcome.certificate(&options)?;
//! assert_eq!(context.verify(&certificate, &options)?, Verdict::Unsatisfied);
//!
//! let path = outcome.explanation()?.path(100, &options)?;
//! let actions = path.entries().iter().filter_map(|entry| entry.node().action_name());
//! assert!(actions.eq(["read"]));
//! # Ok::<(), hflcheck::Error>(())
//! ```

mod certificate;
mod explanation;
mod verifier;

pub use explanation::{Entry, Explanation, Node, Sequel, Step, Trace};

use std::fmt;
use std::sync::Arc;

use crate::context::{Outcome, Stamp, Verdict};
use crate::control::{Options, Phase, Run};
use crate::error::{Error, ErrorKind, Result};
use crate::lower::{Graph, Lowered, Names, Program};
use crate::model::StateId;
use crate::strategy::{IntersectionId, Strategy, Type, TypeId};

/// All that a certificate and an explanation are made from.
#[derive(Clone)]
pub(crate) struct Evidence {
    proof: Arc<Proof>,
    stamp: Stamp,
    bytes: usize,
}

impl Evidence {
    /// `lowered` is never the dual. `stamp` makes the handles of states and actions.
    pub(crate) fn new(
        lowered: Lowered,
        names: Names,
        strategy: Strategy,
        verdict: Verdict,
        stamp: Stamp,
    ) -> Self {
        let proof = Proof::new(lowered, names, strategy, verdict);
        Self { bytes: proof.bytes(), proof: Arc::new(proof), stamp }
    }

    pub(crate) fn bytes(&self) -> usize {
        self.bytes
    }
}

impl fmt::Debug for Evidence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Evidence").field("bytes", &self.bytes).finish_non_exhaustive()
    }
}

impl Outcome {
    /// A proof of the verdict, as text that [`Context::verify`](crate::Context::verify) checks.
    ///
    /// Fails if the check gave no verdict or was not [asked for evidence](Options::set_evidence).
    pub fn certificate(&self, options: &Options) -> Result<String> {
        let (evidence, run) = (self.required_evidence()?, Run::new(options));
        let budget = run.budget(Phase::Certifying);
        budget.reserve(evidence.bytes)?;
        Ok(certificate::write(&evidence.proof, &budget)?)
    }

    /// A witness for "satisfied" or a counterexample for "unsatisfied", with nothing unfolded yet.
    ///
    /// Fails if the check gave no verdict or was not [asked for evidence](Options::set_evidence).
    pub fn explanation(&self) -> Result<Explanation> {
        Ok(Explanation::new(self.required_evidence()?.clone()))
    }

    fn required_evidence(&self) -> Result<&Evidence> {
        self.evidence.as_ref().ok_or_else(|| {
            let message = match self.verdict() {
                Ok(_) => "the check was not asked for evidence".to_owned(),
                Err(reason) => format!("there is no evidence, since the check ended with {reason}"),
            };
            Error::new(ErrorKind::NoEvidence, message)
        })
    }
}

/// A strategy, and the game that it is meant to win.
pub(crate) struct Proof {
    verdict: Verdict,
    /// The dual of the user's if the verdict is "unsatisfied", so it is always meant to hold.
    program: Program,
    graph: Graph,
    initial: StateId,
    names: Names,
    strategy: Strategy,
}

impl Proof {
    fn new(lowered: Lowered, names: Names, strategy: Strategy, verdict: Verdict) -> Self {
        let Lowered { mut program, graph, initial, .. } = lowered;
        if verdict == Verdict::Unsatisfied {
            program.dualize();
        }
        Self { verdict, program, graph, initial, names, strategy }
    }

    #[inline]
    fn arguments(&self, ty: Type) -> &[IntersectionId] {
        &self.strategy.arguments[ty.arguments.range()]
    }

    #[inline]
    fn members(&self, set: IntersectionId) -> &[TypeId] {
        &self.strategy.members[self.strategy.intersections[set].range()]
    }

    fn bytes(&self) -> usize {
        let Strategy { types, intersections, bindings, arguments, members, premises } =
            &self.strategy;
        let pools = (arguments.len() + members.len() + premises.len()) * size_of::<u32>();
        let strategy = types.bytes() + intersections.bytes() + bindings.bytes() + pools;
        let names = self.names.states.bytes() + self.names.actions.bytes();
        self.program.bytes() + self.graph.bytes() + names + strategy
    }
}
