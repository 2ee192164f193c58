//! Questions about one node of a scheme's tree, each put as an automaton that rejects for "yes".

use rustc_hash::FxHashMap;

use super::meter::Meter;
use crate::control::{Budget, Phase};
use crate::error::Result;
use crate::hors::Translation;
use crate::hors::automaton::{Arity, Automaton, Class, ITEM_BYTES, Test};
use crate::hors::grammar::TerminalId;
use crate::hors::translate::translate;
use crate::model::{Model, StateId};

/// The terminal of each node from the root on, and the child that is taken there.
pub(super) type Path = [(TerminalId, u32)];

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Question {
    IsOneOf(Vec<TerminalId>),
    /// From this state, and if a depth is given, for a reason within so many levels of the tree.
    IsRejected(StateId, Option<usize>),
}

pub(super) struct Questions<'a> {
    scheme: &'a Translation,
    answers: FxHashMap<(Box<Path>, Question), bool>,
    /// The count of the run's steps at which the work is over.
    deadline: u64,
    meter: &'a Meter,
    budget: &'a Budget<'a>,
}

impl<'a> Questions<'a> {
    pub(super) fn new(scheme: &'a Translation, meter: &'a Meter, budget: &'a Budget<'a>) -> Self {
        Self { scheme, answers: FxHashMap::default(), deadline: 0, meter, budget }
    }

    /// Allows so many steps from now on.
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
        let run = self.budget.run();
        let mut model = Model::default();
        let budget = run.budget(Phase::Explaining);
        let Some(automaton) = self.automaton(path, &key.1, &budget)? else { return Ok(None) };
        let grammar = &self.scheme.grammar;
        model.transaction(|model| {
            translate(grammar, &automaton, model, &|error, _| error, &budget)
        })?;
        drop((automaton, budget));
        let Some(is_accepted) = self.meter.holds(&model, run, self.deadline)? else {
            return Ok(None);
        };
        self.budget.reserve(size_of_val(&key) + size_of_val(path))?;
        self.answers.insert(key, !is_accepted);
        Ok(Some(!is_accepted))
    }

    /// It walks down `path` and looks at nothing beside it.
    fn automaton(
        &self,
        path: &Path,
        question: &Question,
        budget: &Budget<'_>,
    ) -> Result<Option<Automaton>> {
        let Translation { grammar, automaton: original, layout } = self.scheme;
        let mut automaton = Automaton::default();
        automaton.class = Class::Alternating;
        for terminal in grammar.used_terminals() {
            let arity = Arity::Exactly(layout.arities[terminal] as u32);
            automaton.constrain(grammar, terminal, arity)?;
        }
        let new_state = |automaton: &mut Automaton| {
            budget.reserve(ITEM_BYTES)?;
            automaton.state(&automaton.states.len().to_string(), 0)
        };
        let mut last = new_state(&mut automaton)?;
        automaton.initial = Some(Some(last));
        for &(terminal, child) in path {
            let next = new_state(&mut automaton)?;
            automaton.push(Test::Child(child, Some(next)))?;
            automaton.add(grammar, last, terminal)?;
            last = next;
        }

        // Each state that is still to get transitions, with the original state and depth it stands for.
        let mut waiting = Vec::new();
        match question {
            &Question::IsRejected(state, depth) => waiting.push((last, state, depth)),
            Question::IsOneOf(these) => {
                for other in grammar.used_terminals().filter(|t| these.binary_search(t).is_err()) {
                    budget.reserve(ITEM_BYTES)?;
                    automaton.push(Test::Constant(true))?;
                    automaton.add(grammar, last, other)?;
                }
            }
        }
        let mut copies: FxHashMap<_, _> = waiting.iter().map(|&(c, s, d)| ((s, d), c)).collect();
        while let Some((copy, state, depth)) = waiting.pop() {
            let below = depth.map(|depth| depth - 1);
            for terminal in grammar.used_terminals() {
                if !self.has_work_left() {
                    return Ok(None);
                }
                for &test in original.find_condition(state, terminal) {
                    budget.reserve(ITEM_BYTES)?;
                    let test = match test {
                        Test::Child(child, Some(target)) if below != Some(0) => {
                            let target = match copies.get(&(target, below)) {
                                Some(&known) => known,
                                None => {
                                    let new = new_state(&mut automaton)?;
                                    copies.insert((target, below), new);
                                    waiting.push((new, target, below));
                                    new
                                }
                            };
                            Test::Child(child, Some(target))
                        }
                        Test::Child(child, _) => Test::Child(child, None),
                        other => other,
                    };
                    automaton.push(test)?;
                }
                automaton.add(grammar, copy, terminal)?;
            }
        }
        Ok(Some(automaton))
    }
}
