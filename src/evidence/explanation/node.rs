//! One step of an explanation, in the user's terms.

use std::fmt;

use smallvec::SmallVec;

use super::closures::ClosureId;
use super::formula;
use crate::collections::ids::{Id, Span, define_id};
use crate::evidence::{Evidence, Problem};
use crate::lower::{EquationId, NodeId, Origin};
use crate::model::{Action, ActionId, State, StateId};

define_id! {
    ClaimId;
}

impl ClaimId {
    pub(super) const ROOT: Self = Self(0);
}

/// Why a node's formula holds in a witness, or fails in a counterexample.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Step {
    /// An equation or an inline fixpoint is replaced by its body, the one child.
    Unfold,
    /// A `λ` is replaced by its body, the one child. This is shown only now and then in a long run
    /// of such steps, to bound the work for each node.
    Reduce,
    /// The one child is a disjunct that holds, or a conjunct that fails.
    OneOperand,
    /// The children are the conjuncts, which all hold, or the disjuncts, which all fail.
    AllOperands,
    /// One transition leads to the child: `⟨a⟩φ` holds, or `[a]φ` fails.
    OneTransition,
    /// Each transition leads to a child, and there is at least one: `[a]φ` holds, or `⟨a⟩φ` fails.
    AllTransitions,
    /// The state has no such transition: `[a]φ` holds, or `⟨a⟩φ` fails.
    NoTransition,
    /// `true` holds, or `false` fails.
    Constant,
}

impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Unfold => "unfold",
            Self::Reduce => "reduce",
            Self::OneOperand => "one-operand",
            Self::AllOperands => "all-operands",
            Self::OneTransition => "one-transition",
            Self::AllTransitions => "all-transitions",
            Self::NoTransition => "no-transition",
            Self::Constant => "constant",
        })
    }
}

/// How a claim is reached from its parent.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Arrival {
    Body,
    Operand(u32),
    Transition(ActionId),
}

/// What an explanation stores for a node.
#[derive(Clone)]
pub(super) struct Claim {
    pub(super) step: Step,
    pub(super) state: StateId,
    pub(super) arrival: Arrival,
    /// The formula before parameters and nameless equations were rewritten away. Two claims are the same
    /// if this, `state` and `arrival` are.
    pub(super) start: ClosureId,
    /// The subformula to show, with the equation that holds it. `None` for the root, which is in no body.
    pub(super) place: Option<(EquationId, NodeId)>,
    /// For `Unfold`, what is unfolded.
    pub(super) callee: Option<EquationId>,
    /// The program's nodes that have tags and were passed from `start` to `place`, both included.
    pub(super) tagged: SmallVec<[NodeId; 2]>,
    /// What the children are made from: the body for `Unfold` and `Reduce`, and otherwise the formula
    /// itself.
    pub(super) closure: ClosureId,
    pub(super) children: Option<Span>,
}

/// The claim that a formula holds at a state, or in a counterexample that it fails there.
///
/// A parameter gets no node of its own: the node shows the argument that it stands for.
#[derive(Clone)]
pub struct Node {
    pub(super) evidence: Evidence,
    pub(super) id: ClaimId,
    pub(super) claim: Claim,
    /// The name of what is unfolded, if that has data.
    instance: Option<String>,
}

impl Node {
    pub(super) fn new(evidence: Evidence, id: ClaimId, claim: Claim) -> Self {
        let instance = claim.callee.and_then(|callee| formula::instance(&evidence.problem, callee));
        Self { evidence, id, claim, instance }
    }

    /// Its number in its explanation. Nodes are numbered from 0 as they are first reached.
    pub fn id(&self) -> usize {
        self.id.index()
    }

    /// Why the claim is true.
    pub fn step(&self) -> Step {
        self.claim.step
    }

    /// The state, as a handle of the context that was checked.
    pub fn state(&self) -> State {
        State(self.evidence.stamp.seal(self.claim.state.0))
    }

    /// The name of the state.
    pub fn state_name(&self) -> &str {
        self.evidence.problem.names.lts.state_name(self.claim.state)
    }

    /// The action of the transition from its parent's state to its own, if one was taken.
    pub fn action(&self) -> Option<Action> {
        self.action_id().map(|action| Action(self.evidence.stamp.seal(action.0)))
    }

    /// The name of that action.
    pub fn action_name(&self) -> Option<&str> {
        self.action_id().map(|action| self.evidence.problem.names.lts.action_name(action))
    }

    /// Which operand of its parent it is, counted from 0 through a whole nest of `∨`, or of `∧`. Where
    /// data settle an operand or a quantifier is moved, it counts among what is left.
    pub fn position(&self) -> Option<usize> {
        if let Arrival::Operand(position) = self.claim.arrival {
            Some(position as usize)
        } else {
            None
        }
    }

    /// For [`Step::Unfold`], the name of the equation or the variable of the inline fixpoint. For a
    /// regular modality, the part of it that is left, with its operand. Data come with their values, as in
    /// `X(2, [d1])`.
    pub fn unfolded(&self) -> Option<&str> {
        self.instance.as_deref().or_else(|| self.claim.callee.map(|callee| self.naming(callee).0))
    }

    /// The equation in which the formula is written. The root has none, nor has a large term that
    /// the API put in several places, nor a formula from an `.mcf` text.
    pub fn equation(&self) -> Option<&str> {
        self.naming(self.evidence.problem.program.equations[self.claim.place?.0].owner).1
    }

    /// The formula as the user wrote it, on one line for a person to read, and cut short if long.
    pub fn formula(&self) -> String {
        formula::text(&self.evidence.problem, self.claim.place)
    }

    /// The [tags](crate::Context::set_tag) of the terms that this step passes, innermost first.
    ///
    /// These are the formula, the partial applications and `λ`s that it is made of, and any inner
    /// `∨` or `∧` of its parent's nest that holds it. The tag of a `λ`, `μ` or `ν` comes with its
    /// body. A parameter that is only handed on to another call is not passed.
    pub fn tags(&self) -> impl Iterator<Item = i64> {
        let Problem { program, names, .. } = &*self.evidence.problem;
        let own = self.claim.tagged.iter().rev().flat_map(|&node| program.tags(node));
        own.flat_map(|tag| match &names.wording {
            Some(wording) => SmallVec::<[i64; 1]>::from_slice(wording.tags(tag)),
            None => SmallVec::from_buf([tag]),
        })
    }

    /// What the user calls an equation of the program, and the name of the user's equation that it is or
    /// lies in, where that is known.
    fn naming(&self, equation: EquationId) -> (&str, Option<&str>) {
        let Problem { program, names, .. } = &*self.evidence.problem;
        match (program.equations[equation].origin, &names.wording) {
            (Origin::User(variable), Some(wording)) => wording.equation(variable),
            (Origin::User(_), None) => (names.given(equation), Some(names.given(equation))),
            _ => (names.given(equation), None),
        }
    }

    pub(crate) fn action_id(&self) -> Option<ActionId> {
        if let Arrival::Transition(action) = self.claim.arrival { Some(action) } else { None }
    }
}

impl fmt::Debug for Node {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Node")
            .field("id", &self.id())
            .field("step", &self.step())
            .field("state", &self.state_name())
            .field("formula", &self.formula())
            .finish_non_exhaustive()
    }
}
