//! Writes a certificate. A type or an intersection that is used twice gets a name.

use std::fmt::Write;

use super::fixed::{self, Chosen};
use super::{HEADER, VERSION_WITH_INSTANCES, VERSION_WITH_STATES, script};
use crate::collections::ids::{Id, IdVec, Span};
use crate::control::{Budget, Gauge, Stop};
use crate::instances::{InstanceId, Script};
use crate::lower::{EquationId, Names, Program};
use crate::model::Verdict;
use crate::strategy::{BindingId, IntersectionId, Strategy, TypeId};
use crate::text::Name;

type Result<T = ()> = std::result::Result<T, Stop>;

/// How the equation of a binding is written.
#[derive(Clone, Copy)]
pub(crate) enum Naming<'a> {
    /// By its name. With fixed parameters, the program is that of the instances for them.
    Equations(&'a Program, Option<Chosen<'a>>),
    /// By the position in the script of the instance that each equation is.
    Instances(&'a Script<'a>, &'a IdVec<EquationId, InstanceId>),
}

pub(crate) fn write(
    verdict: Verdict,
    strategy: &Strategy,
    (naming, names): (Naming<'_>, &Names),
    budget: &Budget<'_>,
) -> Result<String> {
    // The oldest version that will do, so that older releases can check it too.
    let version = match naming {
        Naming::Instances(..) | Naming::Equations(_, Some(_)) => VERSION_WITH_INSTANCES,
        _ if strategy.states.len() > strategy.bindings.len() => VERSION_WITH_STATES,
        _ => 1,
    };
    let mut writer = Writer {
        strategy,
        naming,
        names,
        budget,
        text: format!("{HEADER} {version};\n{verdict};\n"),
        gauge: Gauge::new(budget),
        types: IdVec::filled(Use::Never, strategy.types.len()),
        sets: IdVec::filled(Use::Never, strategy.intersections.len()),
        named_types: 0,
        named_sets: 0,
    };
    match naming {
        Naming::Instances(script, _) => {
            script::write(script, &names.lts, &mut writer.text, budget)?
        }
        Naming::Equations(_, Some(chosen)) => fixed::write(chosen, &mut writer.text),
        Naming::Equations(_, None) => {}
    }
    strategy.bindings.iter().try_for_each(|binding| writer.count_arguments(binding.arguments))?;
    strategy.bindings.iter().try_for_each(|binding| writer.define_arguments(binding.arguments))?;
    strategy.bindings.ids().try_for_each(|binding| writer.binding(binding))?;
    Ok(writer.text)
}

/// How often a type or an intersection is used. `Often` becomes `Named` when its definition is written.
#[derive(Clone, Copy, PartialEq)]
enum Use {
    Never,
    Once,
    Often,
    Named(usize),
}

/// Its methods recurse over types, to a depth that is bounded by their order.
struct Writer<'a> {
    strategy: &'a Strategy,
    naming: Naming<'a>,
    names: &'a Names,
    budget: &'a Budget<'a>,
    text: String,
    gauge: Gauge<'a>,
    /// A type `q`, or an intersection that is [too short to name](Self::is_short), stays at `Never`.
    types: IdVec<TypeId, Use>,
    sets: IdVec<IntersectionId, Use>,
    named_types: usize,
    named_sets: usize,
}

impl Writer<'_> {
    fn is_state(&self, ty: TypeId) -> bool {
        self.strategy.types[ty].arguments.len == 0
    }

    /// `{}` and `{q}` read better than a name would.
    fn is_short(&self, set: IntersectionId) -> bool {
        match *self.strategy.members(set) {
            [] => true,
            [only] => self.is_state(only),
            _ => false,
        }
    }

    fn count_type(&mut self, ty: TypeId) -> Result {
        if self.is_state(ty) || !is_first_use(&mut self.types[ty]) {
            return self.budget.step(1);
        }
        self.count_arguments(self.strategy.types[ty].arguments)
    }

    fn count_arguments(&mut self, arguments: Span) -> Result {
        let strategy = self.strategy;
        for &set in strategy.arguments(arguments) {
            self.budget.step(1)?;
            if !self.is_short(set) && is_first_use(&mut self.sets[set]) {
                strategy.members(set).iter().try_for_each(|&member| self.count_type(member))?;
            }
        }
        Ok(())
    }

    /// Writes the definitions that `ty` needs and that are still missing, parts first.
    fn define_type(&mut self, ty: TypeId) -> Result {
        self.budget.step(1)?;
        if matches!(self.types[ty], Use::Never | Use::Named(_)) {
            return Ok(());
        }
        self.define_arguments(self.strategy.types[ty].arguments)?;
        if self.types[ty] == Use::Often {
            self.named_types += 1;
            self.number("%t", self.named_types);
            self.text.push_str(" = ");
            self.ty(ty)?;
            self.text.push_str(";\n");
            self.types[ty] = Use::Named(self.named_types);
        }
        Ok(())
    }

    fn define_arguments(&mut self, arguments: Span) -> Result {
        self.budget.step(arguments.len())?;
        self.strategy.arguments(arguments).iter().try_for_each(|&set| self.define_set(set))
    }

    fn define_set(&mut self, set: IntersectionId) -> Result {
        if matches!(self.sets[set], Use::Never | Use::Named(_)) {
            return Ok(());
        }
        let strategy = self.strategy;
        strategy.members(set).iter().try_for_each(|&member| self.define_type(member))?;
        if self.sets[set] == Use::Often {
            self.named_sets += 1;
            self.number("%s", self.named_sets);
            self.text.push_str(" = ");
            self.set(set)?;
            self.text.push_str(";\n");
            self.sets[set] = Use::Named(self.named_sets);
        }
        Ok(())
    }

    fn binding(&mut self, id: BindingId) -> Result {
        let Self { strategy, naming, names, .. } = *self;
        let binding = strategy.bindings[id];
        self.number("", id.index() + 1);
        self.text.push_str(". ");
        match naming {
            Naming::Instances(script, instances) => {
                self.number("%i", script.position(instances[binding.equation]))
            }
            Naming::Equations(program, _) => {
                self.name(Name::new(names.given(program.equations[binding.equation].owner)));
                if let ordinal @ 1.. = names.ordinal(binding.equation) {
                    self.number(".", ordinal as usize);
                }
            }
        }
        self.text.push_str(" : ");
        self.arguments(binding.arguments)?;
        for (position, &state) in strategy.states(id).iter().enumerate() {
            self.text.push_str(if position == 0 { "" } else { ", " });
            self.name(Name::or_number(names.lts.state_name(state)));
            self.step()?;
        }
        for (position, premise) in strategy.premises[binding.premises.range()].iter().enumerate() {
            self.number(if position == 0 { " by " } else { " " }, premise.index() + 1);
            self.step()?;
        }
        self.text.push_str(";\n");
        Ok(())
    }

    fn ty(&mut self, id: TypeId) -> Result {
        let (names, ty) = (self.names, self.strategy.types[id]);
        if let Use::Named(number) = self.types[id] {
            self.number("%t", number);
        } else {
            self.arguments(ty.arguments)?;
            self.name(Name::or_number(names.lts.state_name(ty.state)));
        }
        self.step()
    }

    fn arguments(&mut self, arguments: Span) -> Result {
        for &set in self.strategy.arguments(arguments) {
            self.set(set)?;
            self.text.push_str(" -> ");
        }
        Ok(())
    }

    fn set(&mut self, id: IntersectionId) -> Result {
        if let Use::Named(number) = self.sets[id] {
            self.number("%s", number);
            return Ok(());
        }
        self.text.push('{');
        for (position, &member) in self.strategy.members(id).iter().enumerate() {
            if position > 0 {
                self.text.push_str(", ");
            }
            self.ty(member)?;
        }
        self.text.push('}');
        Ok(())
    }

    fn name(&mut self, name: Name<'_>) {
        write!(self.text, "{name}").expect("a string accepts all text");
    }

    /// Most of a certificate is numbers, and `write!` takes several times as long over each.
    #[inline]
    fn number(&mut self, prefix: &str, number: usize) {
        self.text.push_str(prefix);
        push_digits(&mut self.text, number);
    }

    #[inline]
    fn step(&mut self) -> Result {
        self.gauge.step(2, &(&self.text, &self.types, &self.sets))
    }
}

/// Counts one more use, and returns whether it is the first.
fn is_first_use(uses: &mut Use) -> bool {
    *uses = if *uses == Use::Never { Use::Once } else { Use::Often };
    *uses == Use::Once
}

fn push_digits(text: &mut String, number: usize) {
    if number >= 10 {
        push_digits(text, number / 10);
    }
    text.push(char::from(b'0' + (number % 10) as u8));
}
