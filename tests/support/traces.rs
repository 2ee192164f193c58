//! Follows the traces of an explanation through the transition system and the equations.

use hflcheck::evidence::{Entry, Sequel, Step, Trace};
use hflcheck::{Fixpoint, Options, Outcome, Verdict};

use super::cases::{Failure, require};
use super::problem::{Form, Problem, Term};
use super::replay::{Position, Replay};

const LIMIT: usize = 60;

/// The same problem, built in a way that a replay can follow.
pub fn replayable(problem: &Problem) -> Problem {
    let has_long_nest = problem.equations.iter().any(|one| has_long_nest(&one.body));
    Problem { shared: problem.shared && !has_long_nest, ..problem.clone() }
}

/// Replays the path and the tree of an outcome.
pub fn follow_all(
    problem: &Problem,
    tagged: &[Term],
    outcome: &Outcome,
    options: &Options,
) -> Result<(), Failure> {
    let replay =
        Replay { problem, tagged, is_witness: outcome.verdict() == Ok(Verdict::Satisfied) };
    let mut explanation = outcome.explanation()?;
    for trace in [explanation.path(LIMIT, options)?, explanation.tree(LIMIT, options)?] {
        follow(&replay, &trace).map_err(|failure| match failure {
            Failure::Violated(why) => Failure::Violated(format!("{options:?}\n{trace}{why}")),
            Failure::Undecided => Failure::Undecided,
        })?;
    }
    Ok(())
}

/// A large shared term counts as one operand of the nest around it, which the replay cannot tell.
fn has_long_nest(term: &Term) -> bool {
    fn has_binder(term: &Term) -> bool {
        matches!(term.form, Form::Lambda(..) | Form::Fix(..)) || term.parts.iter().any(has_binder)
    }
    let is_nested =
        |part: &Term| matches!(term.form, Form::Or | Form::And) && part.form == term.form;
    let is_large = |part: &Term| part.size() > 16 || has_binder(part);
    term.parts.iter().any(|part| is_nested(part) && is_large(part) || has_long_nest(part))
}

fn follow(replay: &Replay<'_>, trace: &Trace) -> Result<(), Failure> {
    let entries = trace.entries();
    require(entries.len() <= LIMIT, || "the trace is over its limit".to_owned())?;
    require(!trace.is_cut() || entries.len() == LIMIT, || "the trace is cut early".to_owned())?;
    let mut positions = vec![Some(Position::root(replay.problem)); entries.len()];
    for (index, entry) in entries.iter().enumerate() {
        let position = positions[index].take().unwrap();
        let mut moves = replay.moves(position.clone(), entry.node())?;
        let is_choice = matches!(entry.node().step(), Step::OneOperand | Step::OneTransition);
        let needed = if is_choice { 1 } else { moves.len() };
        let children = (0..entries.len()).filter(|&child| entries[child].parent() == Some(index));
        for child in children.clone() {
            let found = moves.iter().position(|one| one.leads_to(entries[child].node()));
            let complaint = || Failure::Violated(format!("no move leads to line {}", child + 1));
            positions[child] = Some(moves.swap_remove(found.ok_or_else(complaint)?).to);
        }
        let shown = children.count();
        let fits = match entry.sequel() {
            Sequel::Shown => shown == needed,
            Sequel::Cut => shown < needed,
            Sequel::Branches => shown == 1 && needed > 1,
            Sequel::Repeat(first) => {
                first < index && entries[first].node().id() == entry.node().id()
            }
            Sequel::Loop(first) => is_won(replay, &lap(entries, first, index), position)?,
            other => panic!("unknown {other:?}"),
        };
        require(fits, || format!("line {} is not rightly {:?}", index + 1, entry.sequel()))?;
    }
    Ok(())
}

/// The entries from `first` down to `last`.
fn lap(entries: &[Entry], first: usize, last: usize) -> Vec<&Entry> {
    let upwards =
        std::iter::successors(Some(last), |&at| entries[at].parent().filter(|_| at != first));
    let mut lap: Vec<_> = upwards.map(|at| &entries[at]).collect();
    lap.reverse();
    lap
}

/// Goes round a loop many times. Of the calls in the middle laps, only those count from which a
/// call of the last laps descends; the others have returned through an argument.
fn is_won(replay: &Replay<'_>, lap: &[&Entry], mut position: Position) -> Result<bool, Failure> {
    const LAPS: usize = 24;
    let (start, length) = (position.time, lap.len() - 1);
    let middle = start + LAPS / 6 * length..start + LAPS / 2 * length;
    let mut lasting = Vec::new();
    for pair in lap.windows(2).cycle().take(LAPS * length) {
        let moves = replay.moves(position, pair[0].node())?;
        let Some(taken) = moves.into_iter().find(|one| one.leads_to(pair[1].node())) else {
            return Ok(false);
        };
        position = taken.to;
        if position.time > start + LAPS * 5 / 6 * length {
            let chain = std::iter::successors(position.call(), |call| call.caller.as_deref());
            let inside = chain.filter(|call| middle.contains(&call.time));
            lasting.extend(inside.map(|call| (call.rank, call.fixpoint == Fixpoint::Greatest)));
        }
    }
    Ok(lasting.into_iter().min().is_some_and(|(_, is_greatest)| is_greatest == replay.is_witness))
}
