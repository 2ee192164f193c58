//! Questions about one node of a scheme's tree, each put as an automaton that rejects for "yes".

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use crate::control::error::Result;
use crate::control::{Budget, Charged, ChargedMap, Phase, within_steps};
use crate::engine;
use crate::hors::Translation;
use crate::hors::automaton::{Arity, Automaton, Mode, Test};
use crate::hors::grammar::TerminalId;
use crate::hors::translate::{Numbers, translate};
use crate::lower::{Lowered, Nesting};
use crate::model::{Model, StateId};

/// The terminal of each node from the root on, and the child that is taken there.
pub(super) type Path = [(TerminalId, u32)];

/// The depth below a node within which the reason for its rejection must lie, or `None` for any depth.
///
/// A child may be rejected only because a deeper copy of itself is, so following any rejected child might
/// never end. Following only those that are rejected within a shrinking depth must end.
pub(super) type Depth = Option<usize>;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Question {
    /// Does the node have one of these terminals? They are sorted.
    IsOneOf(Vec<TerminalId>),
    /// Is the node rejected from this state, within this depth?
    IsRejected(StateId, Depth),
}

pub(super) struct Questions<'a> {
    scheme: &'a Translation,
    answers: FxHashMap<(Box<Path>, Question), bool>,
    /// No more work is done once the run has taken this many steps in all.
    deadline: u64,
    budget: &'a Budget<'a>,
}

impl<'a> Questions<'a> {
    pub(super) fn new(scheme: &'a Translation, budget: &'a Budget<'a>) -> Self {
        Self { scheme, answers: FxHashMap::default(), deadline: 0, budget }
    }

    /// Sets the deadline to `steps` from now.
    pub(super) fn allow(&mut self, steps: u64) {
        self.deadline = self.budget.run().steps().saturating_add(steps);
    }

    pub(super) fn has_work_left(&self) -> bool {
        self.budget.run().steps() < self.deadline
    }

    /// The answer about the node at the end of `path`, unless the work runs out.
    pub(super) fn ask(&mut self, path: &Path, question: Question) -> Result<Option<bool>> {
        if matches!(question, Question::IsRejected(_, Some(0))) {
            return Ok(Some(false));
        }
        let key = (path.into(), question);
        if let Some(&known) = self.answers.get(&key) {
            return Ok(Some(known));
        }
        let mut model = Model::default();
        let budget = self.budget.run().budget(Phase::Explaining);
        let Some(automaton) = self.automaton(path, &key.1, &budget)? else { return Ok(None) };
        let grammar = &self.scheme.grammar;
        model.transaction(|model| {
            translate((grammar, &automaton), Numbers::Compact, model, &|error, _| error, &budget)
        })?;
        drop((automaton, budget));
        let Some(is_accepted) = self.holds(&model)? else {
            return Ok(None);
        };
        self.budget.reserve(path)?;
        self.answers.insert_charged(key, !is_accepted, self.budget);
        Ok(Some(!is_accepted))
    }

    /// The verdict, unless the work runs out.
    fn holds(&self, model: &Model) -> Result<Option<bool>> {
        let run = self.budget.run();
        let budget = run.budget(Phase::Explaining);
        let lowered = Lowered::new(model, &budget)?;
        let nesting = Nesting::new(lowered.program(), &budget)?;
        let steps = self.deadline.saturating_sub(run.steps());
        let answer = within_steps(steps, &budget, || {
            engine::solve(
                (lowered.program(), &lowered.graph, lowered.initial),
                &nesting,
                None,
                &budget,
            )
        })?;
        Ok(answer.map(|answer| answer.holds))
    }

    /// The automaton for a question, unless the work runs out. It walks down `path`, ignores all other
    /// children, and rejects the node at the end if the answer is "yes".
    fn automaton(
        &self,
        path: &Path,
        question: &Question,
        budget: &Budget<'_>,
    ) -> Result<Option<Automaton>> {
        let Translation { grammar, layout, .. } = self.scheme;
        let mut automaton = Automaton::default();
        automaton.mode = Mode::Alternating;
        for terminal in grammar.used_terminals() {
            let arity = Arity::Exactly(layout.arities[terminal] as u32);
            automaton.constrain(grammar, terminal, arity)?;
        }
        let mut last = new_state(&mut automaton, budget)?;
        automaton.initial = Some(Some(last));
        for &(terminal, child) in path {
            let next = new_state(&mut automaton, budget)?;
            automaton.push(Test::Child(child, Some(next)))?;
            automaton.add(grammar, last, terminal)?;
            last = next;
        }

        match *question {
            Question::IsOneOf(ref these) => {
                for other in grammar.used_terminals().filter(|t| these.binary_search(t).is_err()) {
                    budget.step(3)?;
                    automaton.change_charged(budget, |automaton| {
                        automaton.push(Test::Constant(true))?;
                        automaton.add(grammar, last, other)
                    })?;
                }
                Ok(Some(automaton))
            }
            Question::IsRejected(state, depth) => {
                self.unroll(automaton, last, (state, depth), budget)
            }
        }
    }

    /// Makes `first` behave as the state `original` of the scheme's automaton, looking only to the given
    /// depth. This takes a copy of each state for each remaining depth. A test beyond the depth holds.
    fn unroll(
        &self,
        mut automaton: Automaton,
        first: StateId,
        original: (StateId, Depth),
        budget: &Budget<'_>,
    ) -> Result<Option<Automaton>> {
        let grammar = &self.scheme.grammar;
        let mut copies = FxHashMap::from_iter([(original, first)]);
        let mut waiting = vec![(original, first)];
        while let Some(((state, depth), copy)) = waiting.pop() {
            if !self.has_work_left() {
                return Ok(None);
            }
            let below = depth.map(|depth| depth - 1);
            for terminal in grammar.used_terminals() {
                for &(mut test) in self.scheme.automaton.find_condition(state, terminal) {
                    budget.step(3)?;
                    if let Test::Child(_, target) = &mut test {
                        let wanted = target.filter(|_| below != Some(0)).map(|next| (next, below));
                        *target = match wanted.map(|wanted| copies.entry(wanted)) {
                            None => None,
                            Some(Entry::Occupied(known)) => Some(*known.get()),
                            Some(Entry::Vacant(entry)) => {
                                let new = new_state(&mut automaton, budget)?;
                                waiting.push((*entry.key(), new));
                                Some(*entry.insert(new))
                            }
                        };
                    }
                    automaton.change_charged(budget, |automaton| automaton.push(test))?;
                }
                automaton.add(grammar, copy, terminal)?;
            }
        }
        Ok(Some(automaton))
    }
}

fn new_state(automaton: &mut Automaton, budget: &Budget<'_>) -> Result<StateId> {
    budget.step(3)?;
    automaton
        .change_charged(budget, |automaton| automaton.state(&automaton.states.len().to_string(), 0))
}
