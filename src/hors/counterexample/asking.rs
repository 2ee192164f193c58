//! Finds a counterexample for a trivial automaton by further checks of the same scheme.
//!
//! Each check asks about one node of the tree: which terminal it has, or whether a state rejects it. The
//! engines do not rewrite the scheme step by step, so a check does not get dearer with the amount of
//! rewriting that comes before the node.

use super::growth::{NodeSource, Rejection, ancestors};
use super::questions::{Depth, Path, Question, Questions};
use super::{Content, Entry};
use crate::control::Budget;
use crate::control::error::Result;
use crate::hors::Translation;
use crate::hors::automaton::Test;
use crate::hors::grammar::TerminalId;
use crate::model::StateId;

pub(super) struct Asker<'a> {
    scheme: &'a Translation,
    pub(super) questions: Questions<'a>,
    terminals: Vec<TerminalId>,
    budget: &'a Budget<'a>,
}

impl<'a> Asker<'a> {
    pub(super) fn new(scheme: &'a Translation, budget: &'a Budget<'a>) -> Self {
        let terminals = scheme.grammar.used_terminals().collect();
        Self { scheme, questions: Questions::new(scheme, budget), terminals, budget }
    }

    /// The least depth, up to `most`, within which `state` rejects the tree, and whether it is certain to
    /// be the least. If the work runs out, it is the least that has been found by then.
    pub(super) fn least_depth(&mut self, state: StateId, most: usize) -> Result<(Depth, bool)> {
        let (mut too_small, mut enough) = (0, None);
        while too_small + 1 < enough.unwrap_or(most.saturating_add(1)) {
            let depth = enough.map_or((2 * too_small).clamp(1, most), |e| too_small.midpoint(e));
            match self.is_rejected_within(state, depth)? {
                Some(true) => enough = Some(depth),
                Some(false) => too_small = depth,
                None => break,
            }
        }
        Ok((enough, enough == Some(too_small + 1)))
    }

    /// `None` if the work runs out.
    pub(super) fn is_rejected_within(
        &mut self,
        state: StateId,
        depth: usize,
    ) -> Result<Option<bool>> {
        self.questions.ask(&[], Question::IsRejected(state, Some(depth)))
    }

    /// Finds the terminal at the end of `path` by binary search, unless the work runs out. The node is
    /// known to be rejected, so it does not diverge, and has some terminal.
    fn terminal(&mut self, path: &Path) -> Result<Option<TerminalId>> {
        let (mut start, mut end) = (0, self.terminals.len());
        while end - start > 1 {
            let middle = start.midpoint(end);
            match self
                .questions
                .ask(path, Question::IsOneOf(self.terminals[start..middle].into()))?
            {
                Some(true) => end = middle,
                Some(false) => start = middle,
                None => return Ok(None),
            }
        }
        Ok(Some(self.terminals[start]))
    }

    /// A minimal set of tests of children that fail and together make `condition` fail, unless the work
    /// runs out.
    ///
    /// The condition is known to fail. So if it would hold with all the other suspects failing, the one
    /// test left must fail, and no check is needed for it.
    fn failing_tests(
        &mut self,
        path: &Path,
        terminal: TerminalId,
        condition: &[Test],
        depth: Depth,
    ) -> Result<Option<Vec<(u32, StateId)>>> {
        let tests = condition.iter().filter_map(|&test| match test {
            Test::Child(child, state) => Some((child, state?)),
            _ => None,
        });
        let mut suspects: Vec<_> = tests.collect();
        suspects.sort_unstable();
        suspects.dedup();
        // The first `known` suspects fail, and the others may.
        let mut known = 0;
        while self.holds(condition, &suspects[..known])? {
            let (child, state) = suspects.remove(known);
            let fails = self.holds(condition, &suspects)? || {
                let path = [path, &[(terminal, child)]].concat();
                match self.questions.ask(&path, Question::IsRejected(state, depth))? {
                    Some(fails) => fails,
                    None => return Ok(None),
                }
            };
            if fails {
                suspects.insert(known, (child, state));
                known += 1;
            }
        }
        suspects.truncate(known);
        for position in (0..known).rev() {
            let test = suspects.remove(position);
            if self.holds(condition, &suspects)? {
                suspects.insert(position, test);
            }
        }
        Ok(Some(suspects))
    }

    /// Whether `condition` holds if exactly the `failing` tests fail, which are sorted.
    fn holds(&self, condition: &[Test], failing: &[(u32, StateId)]) -> Result<bool> {
        self.budget.step(condition.len())?;
        let mut values = Vec::new();
        for &test in condition {
            let value = match test {
                Test::Constant(value) => value,
                Test::Child(child, state) => {
                    state.is_none_or(|state| failing.binary_search(&(child, state)).is_err())
                }
                Test::And => (values.pop() == Some(true)) & (values.pop() == Some(true)),
                Test::Or => (values.pop() == Some(true)) | (values.pop() == Some(true)),
            };
            values.push(value);
        }
        Ok(values[0])
    }
}

impl NodeSource for Asker<'_> {
    type Clue = Depth;

    fn expand(
        &mut self,
        entries: &[Entry],
        at: usize,
        Rejection { state, clue, .. }: Rejection<Depth>,
        children: &mut Vec<Rejection<Depth>>,
    ) -> Result<Content> {
        let mut path = Vec::new();
        for (above, below) in
            ancestors(entries, at).zip([at].into_iter().chain(ancestors(entries, at)))
        {
            if let Content::Terminal(terminal) = entries[above].content {
                path.push((terminal, entries[below].child));
            }
        }
        path.reverse();
        if !self.questions.has_work_left() {
            return Ok(Content::Cut);
        }
        self.budget.step(path.len())?;
        let Some(terminal) = self.terminal(&path)? else { return Ok(Content::Cut) };
        let condition = self.scheme.automaton.find_condition(state, terminal);
        let clue = clue.map(|depth| depth - 1);
        let Some(tests) = self.failing_tests(&path, terminal, condition, clue)? else {
            return Ok(Content::Cut);
        };
        children.extend(tests.into_iter().map(|(child, state)| Rejection { child, state, clue }));
        Ok(Content::Terminal(terminal))
    }
}
