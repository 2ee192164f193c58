//! Writes a certificate. A type or an intersection that is used twice gets a name.

use std::fmt::Write;

use super::{HEADER, VERSION_WITH_STATES};
use crate::control::{Budget, Stop};
use crate::evidence::{Problem, Proof};
use crate::ids::{Id, IdVec, Span};
use crate::strategy::{BindingId, IntersectionId, TypeId};
use crate::syntax::Name;

type Result<T = ()> = std::result::Result<T, Stop>;

pub(crate) fn write(proof: Proof<'_>, budget: &Budget<'_>) -> Result<String> {
    let strategy = proof.strategy;
    // The oldest version that will do, so that older releases can check it too.
    let version =
        if strategy.states.len() > strategy.bindings.len() { VERSION_WITH_STATES } else { 1 };
    budget.reserve((strategy.types.len() + strategy.intersections.len()) * size_of::<Use>())?;
    let mut writer = Writer {
        proof,
        budget,
        text: format!("{HEADER} {version};\n{};\n", proof.problem.verdict),
        charged: 0,
        types: IdVec::filled(Use::Never, strategy.types.len()),
        sets: IdVec::filled(Use::Never, strategy.intersections.len()),
        named_types: 0,
        named_sets: 0,
    };
    strategy.bindings.iter().try_for_each(|binding| writer.count_arguments(binding.arguments))?;
    strategy.bindings.iter().try_for_each(|binding| writer.define_arguments(binding.arguments))?;
    strategy.bindings.ids().try_for_each(|binding| writer.binding(binding))?;
    Ok(writer.text)
}

#[derive(Clone, Copy, PartialEq)]
enum Use {
    Never,
    Once,
    Often,
    Named(usize),
}

/// It recurses once per order of a type.
struct Writer<'a> {
    proof: Proof<'a>,
    budget: &'a Budget<'a>,
    text: String,
    /// How much of `text` the budget knows of.
    charged: usize,
    /// What is [too short to name](Self::is_short) stays at `Never`.
    types: IdVec<TypeId, Use>,
    sets: IdVec<IntersectionId, Use>,
    named_types: usize,
    named_sets: usize,
}

impl Writer<'_> {
    fn is_state(&self, ty: TypeId) -> bool {
        self.proof.strategy.types[ty].arguments.len == 0
    }

    /// `{}` and `{q}` read better than a name would.
    fn is_short(&self, set: IntersectionId) -> bool {
        match *self.proof.strategy.members(set) {
            [] => true,
            [only] => self.is_state(only),
            _ => false,
        }
    }

    fn count_type(&mut self, ty: TypeId) -> Result {
        if self.is_state(ty) || !is_first_use(&mut self.types[ty]) {
            return self.budget.step(1);
        }
        self.count_arguments(self.proof.strategy.types[ty].arguments)
    }

    fn count_arguments(&mut self, arguments: Span) -> Result {
        let proof = self.proof;
        for &set in proof.strategy.arguments(arguments) {
            self.budget.step(1)?;
            if !self.is_short(set) && is_first_use(&mut self.sets[set]) {
                proof
                    .strategy
                    .members(set)
                    .iter()
                    .try_for_each(|&member| self.count_type(member))?;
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
        self.define_arguments(self.proof.strategy.types[ty].arguments)?;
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
        self.proof.strategy.arguments(arguments).iter().try_for_each(|&set| self.define_set(set))
    }

    fn define_set(&mut self, set: IntersectionId) -> Result {
        if matches!(self.sets[set], Use::Never | Use::Named(_)) {
            return Ok(());
        }
        let proof = self.proof;
        proof.strategy.members(set).iter().try_for_each(|&member| self.define_type(member))?;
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
        let Proof { problem: Problem { program, names, .. }, strategy } = self.proof;
        let binding = strategy.bindings[id];
        self.number("", id.index() + 1);
        self.text.push_str(". ");
        self.name(Name::new(names.given(program.equations[binding.equation].owner)));
        if let ordinal @ 1.. = names.ordinal(binding.equation) {
            self.number(".", ordinal as usize);
        }
        self.text.push_str(" : ");
        self.arguments(binding.arguments)?;
        for (position, &state) in strategy.states(id).iter().enumerate() {
            self.text.push_str(if position == 0 { "" } else { ", " });
            self.name(Name::or_number(names.states.name(state)));
            self.charge()?;
        }
        for (position, premise) in strategy.premises[binding.premises.range()].iter().enumerate() {
            self.number(if position == 0 { " by " } else { " " }, premise.index() + 1);
            self.charge()?;
        }
        self.text.push_str(";\n");
        Ok(())
    }

    fn ty(&mut self, id: TypeId) -> Result {
        let (proof, ty) = (self.proof, self.proof.strategy.types[id]);
        if let Use::Named(number) = self.types[id] {
            self.number("%t", number);
        } else {
            self.arguments(ty.arguments)?;
            self.name(Name::or_number(proof.problem.names.states.name(ty.state)));
        }
        self.charge()
    }

    fn arguments(&mut self, arguments: Span) -> Result {
        for &set in self.proof.strategy.arguments(arguments) {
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
        for (position, &member) in self.proof.strategy.members(id).iter().enumerate() {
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
    fn charge(&mut self) -> Result {
        self.budget.charge(self.text.len() - self.charged);
        self.charged = self.text.len();
        self.budget.step(2)
    }
}

/// Counts one more use.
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
