//! Reads a certificate, which is untrusted input.
//!
//! In the strategy that it returns, every id is in range and no type contains itself. The verifier's
//! soundness rests on no other property of this reader.

use rustc_hash::FxHashMap;

use super::equations::EquationNames;
use super::scanner::{Certificates, Scanner};
use super::{HEADER, LATEST_VERSION, VERSION_WITH_INSTANCES, VERSION_WITH_STATES, fixed, script};
use crate::collections::ids::{Id, IdVec, Span};
use crate::control::error::Result;
use crate::control::{Budget, Gauge, limits};
use crate::instances::{Emitted, InstanceId, Replay};
use crate::lower::{EquationId, Names, Program};
use crate::model::{Lts, StateId, Verdict};
use crate::strategy::{Binding, BindingId, IntersectionId, Strategy, Type, TypeId};
use crate::text::{Source, clipped};

pub(crate) struct Certificate {
    pub(crate) strategy: Strategy,
    /// Where each binding begins in the text.
    pub(crate) places: IdVec<BindingId, usize>,
}

/// Every item of a strategy takes at least a byte of text, so with this limit all ids fit in 32 bits.
const LONGEST_TEXT: usize = u32::MAX as usize;

/// Whether the text begins as a certificate does that was written before there were instances.
pub(crate) fn is_earlier_format(source: &Source<'_>) -> bool {
    Opened::new(source).is_ok_and(|opened| opened.version < VERSION_WITH_INSTANCES)
}

/// A certificate of which the heading has been read.
pub(crate) struct Opened<'a> {
    scanner: Scanner<'a>,
    version: usize,
    pub(crate) verdict: Verdict,
    /// The equation of each instance of its script, if the program has one for it.
    instances: Option<Vec<Option<EquationId>>>,
}

impl<'a> Opened<'a> {
    pub(crate) fn new(source: &'a Source<'a>) -> Result<Self> {
        if source.text().len() > LONGEST_TEXT {
            return Err(limits::exceeded("the number of bytes in a certificate", LONGEST_TEXT));
        }
        let mut scanner = Scanner::begin(source, 0, Certificates)?;
        for word in HEADER.split(' ') {
            if !scanner.takes(word)? {
                return Err(scanner.expected(&format!("the heading `{HEADER} 1;`")));
            }
        }
        let start = scanner.start;
        let version = scanner.number("the version of the format")?;
        if !(1..=LATEST_VERSION).contains(&version) {
            let message =
                format!("this release reads only versions 1 to {LATEST_VERSION} of the format");
            return Err(scanner.error_since(start, message));
        }
        scanner.require(";")?;
        for verdict in [Verdict::Satisfied, Verdict::Unsatisfied] {
            if scanner.takes(&verdict.to_string())? {
                return scanner.require(";").map(|()| Self {
                    scanner,
                    version,
                    verdict,
                    instances: None,
                });
            }
        }
        Err(scanner.expected("`satisfied` or `unsatisfied`"))
    }

    /// Has `replay` follow the script, and returns the program that the bindings are about.
    pub(crate) fn instances(&mut self, replay: &mut Replay<'_>, lts: &Lts) -> Result<Emitted> {
        if self.version < VERSION_WITH_INSTANCES {
            return Err(self.scanner.expected(&format!(
                "version {VERSION_WITH_INSTANCES} and its instances, since the formula has data"
            )));
        }
        let listed = script::read(&mut self.scanner, replay, lts)?;
        let emitted = replay.program_for(self.verdict)?;
        let equations: FxHashMap<InstanceId, EquationId> =
            emitted.instances.ids().map(|id| (emitted.instances[id], id)).collect();
        self.instances =
            Some(listed.iter().map(|instance| equations.get(instance).copied()).collect());
        Ok(emitted)
    }

    /// Reads which parameters of a program without data are fixed. If any is, it returns the program that
    /// the bindings are about.
    pub(crate) fn fixed(
        &mut self,
        source: (&Program, &Names),
        budget: &Budget<'_>,
    ) -> Result<Option<(Program, Names)>> {
        if self.version < VERSION_WITH_INSTANCES || self.instances.is_some() {
            return Ok(None);
        }
        fixed::read(&mut self.scanner, source, budget)
    }

    /// Reads the rest.
    pub(crate) fn bindings(
        self,
        program: &Program,
        names: &'a Names,
        budget: &'a Budget<'a>,
    ) -> Result<Certificate> {
        let Self { scanner, version, instances, .. } = self;
        let mut reader = Reader {
            scanner,
            names,
            gauge: Gauge::new(budget),
            equations: if instances.is_none() {
                EquationNames::new(program, names, budget)?
            } else {
                EquationNames::default()
            },
            instances,
            strategy: Strategy::default(),
            places: IdVec::default(),
            named_types: Vec::new(),
            named_sets: Vec::new(),
            state_types: IdVec::filled(None, names.lts.state_count().max(1)),
            state_sets: IdVec::filled(None, names.lts.state_count().max(1)),
            arguments: Vec::new(),
            members: Vec::new(),
            highest_premise: (1, 0),
            version,
        };
        budget.reserve(&(&reader.instances, &reader.state_types, &reader.state_sets))?;
        reader.strategy.intersections.push(Span::default());
        reader.statements()?;
        reader.gauge.keep(&(&reader.strategy, &reader.places))?;
        Ok(Certificate { strategy: reader.strategy, places: reader.places })
    }
}

struct Reader<'a> {
    scanner: Scanner<'a>,
    names: &'a Names,
    gauge: Gauge<'a>,
    equations: EquationNames<'a>,
    instances: Option<Vec<Option<EquationId>>>,
    strategy: Strategy,
    places: IdVec<BindingId, usize>,
    named_types: Vec<TypeId>,
    named_sets: Vec<IntersectionId>,
    /// The ids of `q` and of `{q}` for each state. The text repeats these without naming them, and all the
    /// repeats share one id.
    state_types: IdVec<StateId, Option<TypeId>>,
    state_sets: IdVec<StateId, Option<IntersectionId>>,
    /// Stacks of the parts read so far, for the types and intersections whose end is still to come.
    arguments: Vec<IntersectionId>,
    members: Vec<TypeId>,
    /// The highest premise number so far, and its offset in the text. Premises may point forwards, so this
    /// is checked at the end.
    highest_premise: (usize, usize),
    version: usize,
}

impl Reader<'_> {
    fn statements(&mut self) -> Result<()> {
        while self.scanner.token.is_some() || self.places.len() == 0 {
            if self.scanner.takes("%t")? {
                self.label("type", self.named_types.len(), "=")?;
                let ty = self.ty(0)?;
                self.named_types.push(ty);
            } else if self.scanner.takes("%s")? {
                self.label("intersection", self.named_sets.len(), "=")?;
                let set = self.set(0)?;
                self.named_sets.push(set);
            } else {
                self.binding()?;
            }
            self.scanner.require(";")?;
            self.step()?;
        }
        let ((highest, place), last) = (self.highest_premise, self.places.len());
        if highest > last {
            let message = format!("there is no such binding: the last is {last}");
            return Err(self.scanner.error_since(place, message));
        }
        Ok(())
    }

    /// Reads the number of a statement, and then `separator`. The number must be `earlier + 1`, where
    /// `earlier` counts the statements of this sort so far.
    fn label(&mut self, sort: &str, earlier: usize, separator: &str) -> Result<()> {
        let start = self.scanner.start;
        if self.scanner.number("the number of a binding or a definition")? != earlier + 1 {
            let message = format!("the next {sort} must have the number {}", earlier + 1);
            return Err(self.scanner.error_since(start, message));
        }
        self.scanner.require(separator)
    }

    fn binding(&mut self) -> Result<()> {
        let place = self.scanner.start;
        self.label("binding", self.places.len(), ".")?;
        let equation = self.equation()?;
        self.scanner.require(":")?;
        let ty = self.ty(0)?;
        let (Type { arguments, state }, first) =
            (self.strategy.types[ty], self.strategy.states.len());
        self.strategy.states.push(state);
        while self.version >= VERSION_WITH_STATES && self.scanner.takes(",")? {
            let state = self.state()?;
            self.strategy.states.push(state);
            self.step()?;
        }
        let states = Span::new(first, self.strategy.states.len());
        let first = self.strategy.premises.len();
        if self.scanner.takes("by")? {
            while !self.scanner.sees(";") {
                self.premise()?;
            }
        }
        let premises = Span::new(first, self.strategy.premises.len());
        self.strategy.states[states.range()].sort_unstable();
        self.strategy.premises[premises.range()].sort_unstable();
        self.strategy.bindings.push(Binding { equation, arguments, states, premises });
        self.places.push(place);
        Ok(())
    }

    fn premise(&mut self) -> Result<()> {
        let start = self.scanner.start;
        let number = self.scanner.number("the number of a binding, or `;`")?;
        if !(1..=LONGEST_TEXT).contains(&number) {
            return Err(self.scanner.error_since(start, "there is no such binding"));
        }
        self.highest_premise = self.highest_premise.max((number, start));
        self.strategy.premises.push(BindingId::new(number - 1));
        self.step()
    }

    fn equation(&mut self) -> Result<EquationId> {
        let start = self.scanner.start;
        if let Some(instances) = &self.instances {
            self.scanner.require("%i")?;
            let found = instances.get(self.scanner.number("a number")?).copied().flatten();
            return found.ok_or_else(|| {
                self.scanner.error_since(start, "the property does not depend on such an instance")
            });
        }
        self.equations.read(&mut self.scanner)
    }

    /// Reads a type. `depth` is the number of braces around it.
    fn ty(&mut self, depth: u32) -> Result<TypeId> {
        if self.scanner.sees("%t") {
            return reference(&mut self.scanner, "%t", &self.named_types);
        }
        let base = self.arguments.len();
        while self.scanner.sees("{") || self.scanner.sees("%s") {
            let argument = self.set(depth)?;
            self.arguments.push(argument);
            self.scanner.require("->")?;
            self.step()?;
        }
        let state = self.state()?;
        let types = &mut self.strategy.types;
        if self.arguments.len() == base {
            let ty = Type { arguments: Span::default(), state };
            return Ok(*self.state_types[state].get_or_insert_with(|| types.push(ty)));
        }
        let arguments = Span::append(&mut self.strategy.arguments, self.arguments.drain(base..));
        let ty = types.push(Type { arguments, state });
        self.step().map(|()| ty)
    }

    fn state(&mut self) -> Result<StateId> {
        let start = self.scanner.start;
        let name = self.scanner.name("a type")?;
        self.names.lts.find_state(&name).ok_or_else(|| {
            self.scanner
                .error_since(start, format!("the problem has no state `{}`", clipped(&name)))
        })
    }

    fn set(&mut self, depth: u32) -> Result<IntersectionId> {
        if self.scanner.sees("%s") {
            return reference(&mut self.scanner, "%s", &self.named_sets);
        }
        let start = self.scanner.start;
        self.scanner.require("{")?;
        if self.scanner.takes("}")? {
            return Ok(IntersectionId::EMPTY);
        }
        if depth >= limits::KIND_ORDER {
            let message = format!("the order of a type is past the limit of {depth}");
            return Err(self.scanner.error_since(start, message));
        }
        let base = self.members.len();
        loop {
            let member = self.ty(depth + 1)?;
            self.members.push(member);
            self.step()?;
            if !self.scanner.takes(",")? {
                self.scanner.require("}")?;
                return Ok(self.close_set(base));
            }
        }
    }

    /// Makes an intersection of the entries of `self.members` from `base` on, and removes them there.
    fn close_set(&mut self, base: usize) -> IntersectionId {
        let Strategy { types, intersections, members, .. } = &mut self.strategy;
        let first = types[self.members[base]];
        let is_one_state = self.members.len() == base + 1 && first.arguments.len == 0;
        let listed = self.members.drain(base..);
        let add = || intersections.push(Span::append(members, listed));

        if is_one_state { *self.state_sets[first.state].get_or_insert_with(add) } else { add() }
    }

    #[inline]
    fn step(&mut self) -> Result<()> {
        let open = (&self.arguments, &self.members);
        let named = (&self.named_types, &self.named_sets);
        Ok(self.gauge.step(3, &((&self.strategy, &self.places), open, named))?)
    }
}

/// Reads a name such as `%t3`, and returns what its earlier definition stands for.
#[inline]
fn reference<T: Copy>(scanner: &mut Scanner<'_>, prefix: &str, defined: &[T]) -> Result<T> {
    let start = scanner.start;
    scanner.require(prefix)?;
    let found = defined.get(scanner.number("a number")?.wrapping_sub(1));
    found.copied().ok_or_else(|| scanner.error_since(start, "this name is not defined above"))
}
