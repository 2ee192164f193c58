//! Chooses among the derivations that a move allows.
//!
//! All of them are right, since they use only the move's premises. The one taken has the lowest
//! estimate of how many steps are left.

use rustc_hash::FxHashMap;

use crate::control::{Budget, Stop};
use crate::evidence::Proof;
use crate::evidence::verifier::{Head, Index, Judgement, Memo, Typing};
use crate::ids::IdVec;
use crate::lower::Op;
use crate::model::ActionId;
use crate::strategy::{BindingId, Strategy};

type Result<T> = std::result::Result<T, Stop>;

/// The length of what can run into a cycle.
const ENDLESS: u32 = u32::MAX;

/// What a parameter stands for is not known here, so a short way without it is the safer choice.
const PARAMETER_LENGTH: u32 = 16;

/// What is kept from one choice to the next.
pub(super) struct Tables {
    index: Index,
    memo: Memo,
    /// The longest chain of premises from each binding.
    heights: IdVec<BindingId, u32>,
    lengths: FxHashMap<Judgement, u32>,
}

impl Tables {
    pub(super) fn new(proof: &Proof, budget: &Budget<'_>) -> Result<Self> {
        let (index, heights) = (Index::new(proof, budget)?, heights(&proof.strategy, budget)?);
        Ok(Self { index, memo: Memo::default(), heights, lengths: FxHashMap::default() })
    }

    pub(super) fn chooser<'a>(
        &'a mut self,
        proof: &'a Proof,
        budget: &'a Budget<'a>,
    ) -> Chooser<'a> {
        let Self { index, memo, heights, lengths } = self;
        Chooser { typing: Typing { proof, index, memo, budget }, heights, lengths }
    }

    pub(super) fn bytes(&self) -> usize {
        let lengths = self.lengths.len() * size_of::<(Judgement, u32)>();
        self.index.bytes() + self.memo.bytes() + self.heights.bytes() + lengths
    }
}

/// A depth-first search, in which a binding counts as endless until it is finished.
fn heights(strategy: &Strategy, budget: &Budget<'_>) -> Result<IdVec<BindingId, u32>> {
    budget.reserve(strategy.bindings.len() * 4 * size_of::<u32>())?;
    let mut heights = IdVec::filled(0, strategy.bindings.len());
    let mut path = vec![(BindingId(0), 0_u32, 0_u32)];
    while let Some((binding, seen, highest)) = path.last_mut() {
        budget.step(2)?;
        heights[*binding] = ENDLESS;
        match strategy.premises[strategy.bindings[*binding].premises.range()].get(*seen as usize) {
            Some(&premise) if heights[premise] == 0 => path.push((premise, 0, 0)),
            Some(&premise) => (*seen, *highest) = (*seen + 1, heights[premise].max(*highest)),
            None => {
                heights[*binding] = highest.saturating_add(1);
                path.pop();
            }
        }
    }
    Ok(heights)
}

/// A choice is `None` only if the goal has no derivation.
pub(super) struct Chooser<'a> {
    pub(super) typing: Typing<'a>,
    heights: &'a IdVec<BindingId, u32>,
    lengths: &'a mut FxHashMap<Judgement, u32>,
}

/// An operand or a transition: its position among all, its goal, and any action.
pub(super) type Part = (usize, (Judgement, Option<ActionId>));

impl Chooser<'_> {
    /// The operand of a `∨` or the transition of a `⟨a⟩`.
    pub(super) fn part(&mut self, goal: Judgement) -> Result<Option<Part>> {
        self.shortest(
            self.typing.parts(goal).enumerate(),
            |typing, (_, (part, _))| typing.recalls(part),
            |chooser, (_, (part, _))| chooser.length(part),
        )
    }

    /// The type of the head of an application.
    pub(super) fn head(&mut self, goal: Judgement) -> Result<Option<Head>> {
        self.shortest(
            self.typing.heads(goal),
            |typing, head| typing.applies(head.ty, goal),
            |chooser, head| chooser.application_length(head, goal),
        )
    }

    /// The first of the shortest valid `options`. Nothing is measured where there is no choice.
    fn shortest<T: Copy>(
        &mut self,
        options: impl Iterator<Item = T>,
        is_valid: impl Fn(&mut Typing<'_>, T) -> Result<bool>,
        length: impl Fn(&mut Self, T) -> Result<u32>,
    ) -> Result<Option<T>> {
        let mut best = None;
        for option in options {
            if is_valid(&mut self.typing, option)? {
                best = match best {
                    Some(best) if length(self, best)? <= length(self, option)? => Some(best),
                    _ => Some(option),
                };
            }
        }
        Ok(best)
    }

    /// An estimate of the longest branch below a goal that has a derivation.
    pub(super) fn length(&mut self, goal: Judgement) -> Result<u32> {
        self.typing.budget.step(4)?;
        if let Some(&known) = self.lengths.get(&goal) {
            return Ok(known);
        }
        let below = match self.typing.proof.program.nodes[goal.node].op {
            Op::Or | Op::Diamond(_) => {
                self.part(goal)?.map_or(Ok(ENDLESS), |(_, (part, _))| self.length(part))?
            }
            Op::And | Op::Box(_) => self.longest(self.typing.parts(goal).map(|(part, _)| part))?,
            Op::Call(_) | Op::Parameter(_) => {
                self.head(goal)?.map_or(Ok(ENDLESS), |head| self.application_length(head, goal))?
            }
        };
        self.typing.budget.charge(size_of::<(Judgement, u32)>());
        Ok(*self.lengths.entry(goal).or_insert(below.saturating_add(1)))
    }

    fn application_length(&mut self, head: Head, goal: Judgement) -> Result<u32> {
        let proof = self.typing.proof;
        let types = &proof.strategy.types;
        let operands =
            proof.program.operands(goal.node).iter().zip(proof.arguments(types[head.ty]));
        let uses = operands.flat_map(|(&node, &set)| {
            proof.members(set).iter().map(move |&ty| Judgement::new(goal.binding, node, types[ty]))
        });
        let own = head.premise.map_or(PARAMETER_LENGTH, |premise| self.heights[premise]);
        Ok(self.longest(uses)?.saturating_add(own))
    }

    fn longest(&mut self, mut goals: impl Iterator<Item = Judgement>) -> Result<u32> {
        goals.try_fold(0, |longest, goal| Ok(self.length(goal)?.max(longest)))
    }
}
