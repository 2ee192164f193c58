//! The rules become equations, after Kobayashi, Lozes and Bruse (POPL 2017).
//!
//! A *rank* is a renumbered priority; see [`Ranks`]. Every term has one copy per rank. Copy `i` is the one
//! to evaluate if `i` is the highest rank that the automaton met since the rule that holds the term was
//! applied. A function takes all the copies of each argument, and `F#i` is `F#0` under the fixpoint of
//! rank `i`. So a run unfolds rank `i` for ever exactly if it meets rank `i` for ever. With one rank,
//! nothing is copied.

use super::data::Data;
use super::output::{Output, copy_name};
use super::ranks::Ranks;
use super::terminals::Terminals;
use crate::collections::ids::{Id, Span};
use crate::control::error::{Error, ErrorKind, Result};
use crate::hors::Locate;
use crate::hors::grammar::{FunctionId, Grammar, Op, ParameterId};
use crate::model::{Term, TermId, VariableId};
use crate::syntax::OrderLimit;

pub(super) fn define<'a>(
    grammar: &Grammar,
    ranks: &Ranks,
    terminals: &Terminals<'_>,
    data: Option<&mut Data<'a>>,
    locate: Locate<'_>,
    output: &mut Output<'_>,
) -> Result<()> {
    let non_terminals = Copies::next(ranks, output);
    for id in grammar.non_terminals.ids() {
        declare(grammar.non_terminal_name(id), ranks, output)?;
    }
    let (functions, lifts) = (Copies::next(ranks, output), ranks.count() > 1);
    let lifted = 0..if lifts { grammar.functions.len() } else { 0 };
    for number in lifted.clone() {
        declare(&format!("Fun#f{}", number + 1), ranks, output)?;
    }
    let parameters = Copies::next(ranks, output);
    for id in (0..grammar.parameter_count()).map(ParameterId::new) {
        for rank in 0..ranks.count() {
            output.local(&copy_name(grammar.parameter_name(id), ranks, rank))?;
        }
    }

    for rank in (1..ranks.count()).rev() {
        let heads = grammar.rules.iter().map(|rule| (non_terminals, rule.head.index()));
        for (copies, item) in heads.chain(lifted.clone().map(|item| (functions, item))) {
            let lowest = output.occurrence(copies.get(item, 0))?;
            output.define(copies.get(item, rank), ranks.fixpoint(rank), lowest)?;
        }
    }
    let mut bodies = Bodies {
        grammar,
        ranks,
        terminals,
        data,
        output,
        non_terminals,
        functions,
        parameters,
        stack: Vec::new(),
        mentions: Vec::new(),
    };
    for rule in &grammar.rules {
        bodies.mentions.clear();
        rule.body.range().try_for_each(|position| bodies.op(position))?;
        bodies.define(non_terminals.get(rule.head.index(), 0), &[], rule.parameters)?;
    }
    bodies.require_sound_kinds(locate)
}

fn declare(name: &str, ranks: &Ranks, output: &mut Output<'_>) -> Result<()> {
    (0..ranks.count()).try_for_each(|rank| output.global(&copy_name(name, ranks, rank)).map(drop))
}

/// Consecutive variables: all the copies of one item, then those of the next.
#[derive(Clone, Copy)]
struct Copies {
    first: usize,
    ranks: usize,
}

impl Copies {
    fn next(ranks: &Ranks, output: &Output<'_>) -> Self {
        Self { first: output.next_variable(), ranks: ranks.count() }
    }

    #[inline]
    fn get(self, item: usize, rank: usize) -> VariableId {
        VariableId::new(self.first + item * self.ranks + rank)
    }

    #[inline]
    fn all(self, items: Span) -> Span {
        let [start, end] = [items.range().start, items.range().end];
        Span::new(self.first + start * self.ranks, self.first + end * self.ranks)
    }
}

struct Bodies<'a, 'd, 'o> {
    grammar: &'a Grammar,
    ranks: &'a Ranks,
    terminals: &'a Terminals<'a>,
    data: Option<&'a mut Data<'d>>,
    output: &'a mut Output<'o>,
    non_terminals: Copies,
    functions: Copies,
    parameters: Copies,
    /// All the copies of each operand.
    stack: Vec<TermId>,
    /// Each mention of a parameter in the current rule, with its position among the ops. It is kept only
    /// with several ranks, where a `_fun` is lifted and its free parameters are needed.
    mentions: Vec<(usize, ParameterId)>,
}

impl Bodies<'_, '_, '_> {
    /// Fails if a kind contains itself, or is past the limit on orders.
    fn require_sound_kinds(&self, locate: Locate<'_>) -> Result<()> {
        let (grammar, formula) = (self.grammar, &self.output.model.formula);
        if formula.has_cyclic_kind() {
            return Err(Error::new(ErrorKind::IllKinded, "a kind contains itself"));
        }
        let mut limit = OrderLimit::new(formula, self.output.budget);
        for rule in &grammar.rules {
            let head = self.non_terminals.get(rule.head.index(), 0);
            let checked = limit.require(head, grammar.non_terminal_name(rule.head));
            checked.map_err(|error| locate(error, rule.place))?;
        }
        for (&op, &place) in grammar.ops.iter().zip(&grammar.places) {
            let Op::Function(id) = op else { continue };
            for id in grammar.functions[id].parameters.ids::<ParameterId>() {
                let parameter = self.parameters.get(id.index(), 0);
                let checked = limit.require(parameter, grammar.parameter_name(id));
                checked.map_err(|error| locate(error, place))?;
            }
        }
        Ok(())
    }

    #[inline]
    fn op(&mut self, position: usize) -> Result<()> {
        let ranks = self.ranks.count();
        match self.grammar.ops[position] {
            Op::Apply => self.apply(),
            Op::NonTerminal(id) => self.push_copies(self.non_terminals, id.index()),
            Op::Parameter(id) => self.push_parameter(id, position),
            Op::Terminal(id) => {
                let term = self.output.occurrence(self.terminals.variable(id))?;
                self.stack.resize(self.stack.len() + ranks, term);
                Ok(())
            }
            Op::Numeral(value) => {
                let data = self.data.as_mut().expect("the kinds of data are inferred");
                let term = data.numeral(value, self.output)?;
                self.stack.resize(self.stack.len() + ranks, term);
                Ok(())
            }
            Op::Case(branches) => self.case(branches),
            Op::Function(id) if ranks > 1 => self.lift(id, position),
            Op::Function(id) => {
                let variables = self.parameters.all(self.grammar.functions[id].parameters);
                let body = self.stack.last_mut().expect("a `_fun` follows its body");
                *body = self.output.lambdas(variables, *body)?;
                Ok(())
            }
        }
    }

    #[inline]
    fn push_copies(&mut self, copies: Copies, item: usize) -> Result<()> {
        for rank in 0..copies.ranks {
            self.stack.push(self.output.occurrence(copies.get(item, rank))?);
        }
        Ok(())
    }

    #[inline]
    fn push_parameter(&mut self, id: ParameterId, position: usize) -> Result<()> {
        if self.ranks.count() > 1 {
            self.mentions.push((position, id));
        }
        self.push_copies(self.parameters, id.index())
    }

    /// Copy `i` of an application passes copy `max(i, j)` of the argument in place `j`.
    #[inline]
    fn apply(&mut self) -> Result<()> {
        let ranks = self.ranks.count();
        let argument = self.stack.len() - ranks;
        let (rest, arguments) = self.stack.split_at_mut(argument);
        for (rank, function) in rest[argument - ranks..].iter_mut().enumerate() {
            for place in 0..ranks {
                *function = self.output.add(Term::Apply(*function, arguments[rank.max(place)]))?;
            }
        }
        self.stack.truncate(argument);
        Ok(())
    }

    /// Choosing a branch produces no node, so each copy needs only the same copy of its operands.
    fn case(&mut self, branches: u32) -> Result<()> {
        let ranks = self.ranks.count();
        let data = self.data.as_mut().expect("the kinds of data are inferred");
        let chooser = data.chooser(branches, self.output)?;
        let first = self.stack.len() - (branches as usize + 1) * ranks;
        for rank in 0..ranks {
            let mut operands = self.stack[first + rank..].iter().step_by(ranks).copied();
            let head = chooser.or_else(|| operands.next()).expect("a `_case` inspects a number");
            self.stack[first + rank] = operands
                .try_fold(head, |head, operand| self.output.add(Term::Apply(head, operand)))?;
        }
        self.stack.truncate(first + ranks);
        Ok(())
    }

    /// Turns a `_fun` into a rule that first takes the outer parameters that it mentions. It cannot stay a
    /// `λ`: for its own parameters the highest rank counts from when it is applied, and for the outer ones
    /// from earlier.
    fn lift(&mut self, id: FunctionId, position: usize) -> Result<()> {
        let binder = self.grammar.functions[id];
        let inside = self.mentions.partition_point(|&(at, _)| at < binder.first_op);
        let mut free: Vec<ParameterId> = self.mentions.drain(inside..).map(|(_, id)| id).collect();
        free.retain(|parameter| parameter.0 < binder.parameters.start);
        free.sort_unstable();
        free.dedup();
        self.define(self.functions.get(id.index(), 0), &free, binder.parameters)?;
        self.push_copies(self.functions, id.index())?;
        free.into_iter().try_for_each(|parameter| {
            self.push_parameter(parameter, position)?;
            self.apply()
        })
    }

    /// Pops the last operand, and defines `head` as its lowest copy, with the parameters `free` and then
    /// `own`.
    #[inline]
    fn define(&mut self, head: VariableId, free: &[ParameterId], own: Span) -> Result<()> {
        let last = self.stack.len() - self.ranks.count();
        let mut body = self.output.lambdas(self.parameters.all(own), self.stack[last])?;
        self.stack.truncate(last);
        for parameter in free.iter().rev() {
            let variables = self.parameters.all(Span { start: parameter.0, len: 1 });
            body = self.output.lambdas(variables, body)?;
        }
        self.output.define(head, self.ranks.fixpoint(0), body)
    }
}
