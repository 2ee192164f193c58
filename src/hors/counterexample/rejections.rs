//! The ways in which an automaton can reject a node from several states at once.

use crate::control::{Budget, Stop};
use crate::hors::automaton::{Automaton, Test};
use crate::hors::grammar::TerminalId;
use crate::model::StateId;

/// A condition can have exponentially many ways to fail. Only so many are listed.
const MOST_WAYS: usize = 1024;

/// One way for a node to be rejected: a sorted list of children, each with a state that must reject it.
pub(super) type Way = Vec<(u32, StateId)>;

#[derive(Default)]
pub(super) struct Ways {
    /// Sorted by their last children. Among equally short counterexamples the search takes the last way,
    /// and so prefers the later child.
    pub(super) all: Vec<Way>,
    /// Whether some ways were left out because of [`MOST_WAYS`].
    pub(super) is_partial: bool,
}

impl Ways {
    pub(super) fn new(
        automaton: &Automaton,
        terminal: TerminalId,
        states: &[StateId],
        budget: &Budget<'_>,
    ) -> Result<Self, Stop> {
        let mut ways = Self { all: vec![Way::new()], is_partial: false };
        for &state in states {
            let mut operands: Vec<Vec<Way>> = Vec::new();
            for &test in automaton.find_condition(state, terminal) {
                budget.step(8)?;
                let mut operand = || operands.pop().expect("a condition is in postfix order");
                let failures = match test {
                    Test::Constant(true) | Test::Child(_, None) => Vec::new(),
                    Test::Constant(false) => vec![Way::new()],
                    Test::Child(child, Some(state)) => vec![vec![(child, state)]],
                    Test::And => {
                        let (right, mut left) = (operand(), operand());
                        left.extend(right);
                        left
                    }
                    Test::Or => ways.both(&operand(), &operand(), budget)?,
                };
                operands.push(failures);
            }
            let so_far = std::mem::take(&mut ways.all);
            ways.all = ways.both(&so_far, &operands[0], budget)?;
        }
        ways.all.sort_by(|a, b| a.iter().rev().cmp(b.iter().rev()));
        ways.all.dedup();
        budget.charge(&ways.all);
        ways.all.iter().for_each(|way| budget.charge(way));
        Ok(ways)
    }

    /// The ways for two conditions to fail together: each of `left` joined with each of `right`.
    fn both(&mut self, left: &[Way], right: &[Way], budget: &Budget<'_>) -> Result<Vec<Way>, Stop> {
        self.is_partial |= left.len().saturating_mul(right.len()) > MOST_WAYS;
        let pairs =
            left.iter().flat_map(|left| right.iter().map(move |right| [&left[..], right].concat()));
        let joined = |mut way: Way| {
            way.sort_unstable();
            way.dedup();
            budget.step(8 + way.len()).map(|()| way)
        };
        pairs.take(MOST_WAYS).map(joined).collect()
    }
}
