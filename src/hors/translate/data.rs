//! Numerals and `_case`.
//!
//! The *width* of a number's kind is the most branches of any `_case` on that kind. Up to
//! [`WIDEST_SELECTOR`], a number is a function that selects one of so many propositions. All the
//! selectors of one width have quadratic size, so above it a number is a proposition that singles
//! out one of some extra states, by failing there alone. That needs a diverging number to hold
//! everywhere, so it is done only if divergence is accepted.
//!
//! Either way, a `_case` on a number that diverges or that it has no branch for behaves as a term
//! that diverges.
//!
//! A third encoding is used only to infer the types of a scheme, and never in a certificate. There a
//! number is a proposition that holds only at the state for its value, or everywhere if it diverges.

use rustc_hash::FxHashMap;

use super::number_states::NumberStates;
use super::output::Output;
use super::ranks::Ranks;
use crate::collections::ids::{Id, Span};
use crate::control::error::Result;
use crate::hors::kinds::Kinds;
use crate::model::{Fixpoint, KindId, Shape, Term, TermId, VariableId};

const WIDEST_SELECTOR: u32 = 32;

/// How numbers are translated.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::hors) enum Numbers {
    /// As selectors or as states, by width. This is the translation that certificates refer to.
    Compact,
    /// So that the type of a number is its value. Only for a trivial automaton.
    Exact,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Encoding {
    /// A function that selects one of this many arguments.
    Selector(u32),
    /// A proposition that fails only at the state for the number.
    States,
    Exact,
}

/// A closed equation that is shared by all its uses.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Helper {
    Numeral(u32, Encoding),
    /// A `_case` with this many branches. Their kind is given unless it translates to `o`.
    Case(u32, Encoding, Option<KindId>),
}

pub(super) struct Data<'a> {
    kinds: &'a Kinds,
    ranks: &'a Ranks,
    numbers: Numbers,
    /// The kinds of the numerals and `_case` terms that are still to come.
    rest: std::slice::Iter<'a, (KindId, KindId)>,
    helpers: Vec<(Helper, VariableId)>,
    variables: FxHashMap<Helper, VariableId>,
    cases: usize,
    /// Each number below this gets a state of its own.
    extra_states: u32,
}

impl<'a> Data<'a> {
    pub(super) fn new(kinds: &'a Kinds, ranks: &'a Ranks, numbers: Numbers) -> Self {
        let (rest, helpers, variables) = (kinds.data.iter(), Vec::new(), FxHashMap::default());
        Self { kinds, ranks, numbers, rest, helpers, variables, cases: 0, extra_states: 0 }
    }

    /// The term for the next numeral.
    pub(super) fn numeral(&mut self, value: u32, output: &mut Output<'_>) -> Result<TermId> {
        match self.next().0 {
            Encoding::Selector(0) => output.constant(true),
            encoding => self.helper(Helper::Numeral(value, encoding), output),
        }
    }

    /// The helper that the next `_case` applies to its number and branches. `None` if the number, a
    /// selector, can be applied to the branches directly.
    pub(super) fn chooser(
        &mut self,
        branches: u32,
        out: &mut Output<'_>,
    ) -> Result<Option<TermId>> {
        let (encoding, result) = self.next();
        let is_function = match self.kinds.unifier.shape(result) {
            Shape::Arrow(..) => true,
            _ => self.selector_width(result) > 0,
        };
        if encoding == Encoding::Selector(branches) && !is_function {
            return Ok(None);
        }
        let result = is_function.then(|| self.kinds.unifier.find(result));
        self.helper(Helper::Case(branches, encoding, result), out).map(Some)
    }

    /// For the next numeral or `_case`: the encoding of its number, and the kind of the whole term.
    fn next(&mut self) -> (Encoding, KindId) {
        let &(number, result) = self.rest.next().expect("inference met the same terms");
        match self.kinds.unifier.shape(number) {
            // One more state lies past the last branch. A diverging number holds there too, so a `_case`
            // takes it for a number that has no branch.
            Shape::Number(width @ 1..) if self.numbers == Numbers::Exact => {
                self.extra_states = self.extra_states.max(width + 1);
                (Encoding::Exact, result)
            }
            Shape::Number(width) if !self.has_selectors(width) => {
                self.extra_states = self.extra_states.max(width);
                (Encoding::States, result)
            }
            _ => (Encoding::Selector(self.selector_width(number)), result),
        }
    }

    fn has_selectors(&self, width: u32) -> bool {
        match self.numbers {
            Numbers::Compact => width <= WIDEST_SELECTOR || !self.ranks.accepts_divergence(),
            Numbers::Exact => width == 0,
        }
    }

    fn selector_width(&self, kind: KindId) -> u32 {
        match self.kinds.unifier.shape(kind) {
            Shape::Number(width) if self.has_selectors(width) => width,
            _ => 0,
        }
    }

    fn helper(&mut self, helper: Helper, output: &mut Output<'_>) -> Result<TermId> {
        if let Some(&known) = self.variables.get(&helper) {
            return output.occurrence(known);
        }
        let variable = output.global(&match helper {
            Helper::Numeral(value, Encoding::Selector(width)) => format!("Num#{value}of{width}"),
            Helper::Numeral(value, _) => format!("Num#{value}wide"),
            Helper::Case(..) => {
                self.cases += 1;
                format!("Case#c{}", self.cases)
            }
        })?;
        self.variables.insert(helper, variable);
        self.helpers.push((helper, variable));
        output.occurrence(variable)
    }

    /// Defines the helpers, once the transition system has all the automaton's states. Returns the index
    /// of the first state that stands for a number, and the numbers that have states, in order.
    pub(super) fn define(&self, output: &mut Output<'_>) -> Result<(usize, Vec<u32>)> {
        let states = NumberStates::add(self.values(), output)?;
        for &(helper, variable) in &self.helpers {
            let body = match helper {
                Helper::Numeral(value, Encoding::Selector(width)) => {
                    let options = output.numbered_locals('x', width as usize)?;
                    let chosen = match value < width {
                        true => output.occurrence(VariableId(options.start + value))?,
                        false => output.constant(self.ranks.accepts_divergence())?,
                    };
                    output.lambdas(options, chosen)?
                }
                Helper::Numeral(value, Encoding::States) if value >= self.extra_states => {
                    output.constant(true)?
                }
                Helper::Numeral(value, encoding) => {
                    let constant = output.constant(encoding == Encoding::Exact)?;
                    let modality =
                        if encoding == Encoding::Exact { Term::Diamond } else { Term::Box };
                    output.add(modality(states.digit(value), constant))?
                }
                Helper::Case(branches, encoding, result) => {
                    self.case(branches, encoding, result, &states, output)?
                }
            };
            output.define(variable, Fixpoint::Greatest, body)?;
        }
        Ok((states.first, states.values))
    }

    /// The numbers that get a state, in order.
    fn values(&self) -> Vec<u32> {
        let beyond = self.helpers.iter().filter_map(|&(helper, _)| match helper {
            Helper::Numeral(value, Encoding::Exact) => {
                Some(value).filter(|&value| value >= self.extra_states)
            }
            _ => None,
        });
        let mut values: Vec<u32> = (0..self.extra_states).chain(beyond).collect();
        values.sort_unstable();
        values
    }

    /// The body of a helper for `_case`: `λn. λx0 x1 …. λy0 y1 …. φ`, where `φ` uses `n` to choose among
    /// `x0 y0 y1 …`, `x1 y0 y1 …` and so on.
    fn case(
        &self,
        branches: u32,
        encoding: Encoding,
        result: Option<KindId>,
        states: &NumberStates,
        output: &mut Output<'_>,
    ) -> Result<TermId> {
        let arity = result.map_or(0, |kind| {
            let (arrows, last) = self.kinds.unifier.spine(kind);
            arrows * self.ranks.count() + self.selector_width(last) as usize
        });
        let inspected = output.local("n")?;
        let options = output.numbered_locals('x', branches as usize)?;
        let arguments = output.numbered_locals('y', arity)?;
        let number = output.occurrence(inspected)?;
        let mut body = number;
        for (value, option) in (0..).zip(options.ids()) {
            let option = output.occurrence(option)?;
            let option = output.apply(option, arguments)?;
            if let Encoding::Selector(_) = encoding {
                body = output.add(Term::Apply(body, option))?;
                continue;
            }
            let test = states.test(states.digit(value), number, output)?;
            let [inner, outer] = if encoding == Encoding::Exact {
                [Term::And, Term::Or]
            } else {
                [Term::Or, Term::And]
            };
            let option = output.add(inner(test, option))?;
            body = if value == 0 { option } else { output.add(outer(body, option))? };
        }
        if encoding == Encoding::Exact {
            let stuck = states.digits_from(branches, output)?;
            let stuck = states.test(stuck, number, output)?;
            body = output.add(Term::Or(body, stuck))?;
        }
        if let Encoding::Selector(width) = encoding {
            for _ in branches..width {
                let stuck = output.constant(self.ranks.accepts_divergence())?;
                body = output.add(Term::Apply(body, stuck))?;
            }
        }
        output.lambdas(Span::new(inspected.index(), arguments.range().end), body)
    }
}
