//! Certificates, their verifier, and explanations.
//!
//! A check that is [asked for evidence](crate::Options::set_evidence) keeps what is needed to work out a
//! winning strategy. [`Outcome::certificate`](crate::Outcome::certificate) writes that strategy down for
//! [`Context::verify`](crate::Context::verify), and [`Outcome::explanation`](crate::Outcome::explanation)
//! plays it out as a witness or a counterexample.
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
pub(crate) mod shortest;
mod verifier;

pub(crate) use certificate::is_earlier_format;
pub use explanation::{Entry, Explanation, Node, Sequel, Step, Trace};
pub(crate) use verifier::verify;

use std::fmt;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use self::certificate::{Chosen, Naming};
use crate::collections::ids::IdVec;
use crate::control::error::Result;
use crate::control::{Budget, Footprint, Options, Phase, Run, Stop, scratch};
use crate::instances::{Emitted, Fixed, InstanceId, Instances, Origins, Script};
use crate::lower::{EquationId, Graph, Lowered, Names, Program};
use crate::model::{Stamp, StateId, Verdict};
use crate::strategy::{Arena, Grounds, Guide, Strategy};

/// All that a certificate and an explanation are made from.
#[derive(Clone)]
pub(crate) struct Evidence {
    problem: Arc<Problem>,
    /// What `grounds` speak of: `problem` itself, or its instances for fixed arguments, with their `origins`.
    solved: Arc<Problem>,
    origins: Option<Arc<Origins>>,
    grounds: Arc<Grounds>,
    stamp: Stamp,
    /// The number of steps that the check took.
    pub(crate) steps: u64,
}

// What a guide remembers is only ever added to, so a panic leaves nothing half changed.
impl UnwindSafe for Evidence {}
impl RefUnwindSafe for Evidence {}

impl Evidence {
    /// `lowered` is never the dual. `stamp` makes the handles of states and actions.
    pub(crate) fn new(
        (lowered, data, names): (Lowered, Option<Data>, Names),
        fixed: Option<(Fixed, Names)>,
        grounds: Grounds,
        verdict: Verdict,
        (stamp, steps): (Stamp, u64),
    ) -> Self {
        let Lowered { equations, graph, initial } = lowered;
        let problem = |mut program: Program, names, data| {
            if verdict == Verdict::Unsatisfied {
                program.dualize();
            }
            Arc::new(Problem { verdict, program, graph: graph.clone(), initial, names, data })
        };
        let (solved, origins) = fixed
            .map(|(fixed, names)| (problem(fixed.program, names, None), Arc::new(fixed.origins)))
            .unzip();
        let problem = problem(equations.program, names, data);
        let solved = solved.unwrap_or_else(|| Arc::clone(&problem));
        Self { problem, solved, origins, grounds: Arc::new(grounds), stamp, steps }
    }

    /// The steps that a search for the shortest evidence may take on top of its fixed allowance: a share
    /// of those of the check.
    pub(crate) fn search_steps(&self, budget: &Budget<'_>) -> u64 {
        self.steps / 100 * budget.tuning().evidence.search_percent
    }

    /// The winner's game, and the names in it.
    pub(crate) fn problem<'a>(&'a self, budget: &'a Budget<'a>) -> (Arena<'a>, &'a Names) {
        (self.problem.arena(budget), &self.problem.names)
    }

    pub(crate) fn certificate(&self, options: &Options) -> Result<String> {
        self.certificate_within(&Run::new(options))
    }

    pub(crate) fn certificate_within(&self, run: &Run<'_>) -> Result<String> {
        let budget = run.budget(Phase::Certifying);
        budget.reserve(self)?;
        let Problem { verdict, ref program, ref names, ref data, initial, .. } = *self.problem;
        let Some(Data { instances, afresh, .. }) = data else {
            let (strategy, solved) = (self.strategy(&budget)?, &*self.solved);
            let fixed = self.origins.as_ref().map(|origins| Chosen {
                fixed: &origins.fixed,
                program,
                names,
            });
            let naming = Naming::Equations(&solved.program, fixed);
            return Ok(certificate::write(verdict, &strategy, (naming, &solved.names), &budget)?);
        };
        // The program that was solved may be right only where it was asked, but a strategy can claim more.
        let Emitted { mut program, action_sets, instances: of_equation } =
            instances.program_for(verdict, &budget)?;
        if verdict == Verdict::Unsatisfied {
            program.dualize();
        }
        let graph = &Graph::new(&names.lts, Arc::new(action_sets), &budget)?;
        let strategy =
            (afresh.prove)(Arena { program: &program, graph, initial, budget: &budget })?;
        let used = strategy.bindings.iter().map(|binding| of_equation[binding.equation]);
        let script = Script::new(instances, used, &budget)?;
        let naming = Naming::Instances(&script, &of_equation);
        Ok(certificate::write(verdict, &strategy, (naming, names), &budget)?)
    }

    /// An explanation that is the shortest, where that can be found quickly.
    pub(crate) fn explanation(&self) -> Explanation {
        Explanation::new(self.clone(), true)
    }

    /// An explanation that goes straight to the engine's grounds, and looks for no shorter one.
    pub(crate) fn explanation_from_grounds(&self) -> Explanation {
        Explanation::new(self.clone(), false)
    }

    /// A guide that follows a whole strategy. It has finitely many different frame ids and handovers, so a
    /// caller can explore them all.
    pub(crate) fn whole_guide(&self, budget: &Budget<'_>) -> Result<impl Guide + use<>, Stop> {
        explanation::StrategyGuide::new(Arc::clone(&self.solved), self.strategy(budget)?, budget)
    }

    fn strategy(&self, budget: &Budget<'_>) -> Result<Arc<Strategy>, Stop> {
        let strategy = scratch(budget, || (self.grounds.prove)(self.solved.arena(budget)))?;
        // A strategy that the grounds also hold has been charged to the budget with them.
        if Arc::strong_count(&strategy) == 1 {
            budget.reserve(&*strategy)?;
        }
        Ok(strategy)
    }
}

impl Footprint for Evidence {
    fn footprint(&self) -> usize {
        let Problem { program, graph, names, data, .. } = &*self.problem;
        let instances = data.as_ref().map(|data| &data.instances);
        let fixed =
            self.origins.as_deref().map(|all| (all, &self.solved.program, &self.solved.names));
        ((program, graph, names), (instances, fixed), self.grounds.bytes).footprint()
    }
}

impl fmt::Debug for Evidence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Evidence").field("bytes", &self.footprint()).finish_non_exhaustive()
    }
}

/// What the equations of a program stand for, if they are instances.
pub(crate) struct Data {
    pub(crate) instances: Instances,
    pub(crate) of_equation: IdVec<EquationId, InstanceId>,
    /// They solve whatever program they are given.
    pub(crate) afresh: Grounds,
}

/// A problem with its verdict.
pub(crate) struct Problem {
    verdict: Verdict,
    /// The dual of the user's if the verdict is "unsatisfied", so it is always meant to hold.
    program: Program,
    graph: Graph,
    initial: StateId,
    names: Names,
    data: Option<Data>,
}

impl Problem {
    fn arena<'a>(&'a self, budget: &'a Budget<'a>) -> Arena<'a> {
        Arena { program: &self.program, graph: &self.graph, initial: self.initial, budget }
    }
}
