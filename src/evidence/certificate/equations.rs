//! How a certificate names an equation: by its owner, and a number unless it is the owner itself.

use rustc_hash::FxHashMap;

use super::scanner::Scanner;
use crate::control::error::Result;
use crate::control::{Budget, Charged};
use crate::lower::{EquationId, Names, Program};
use crate::text::{Name, clipped};

#[derive(Default)]
pub(super) struct EquationNames<'a>(FxHashMap<(&'a str, usize), EquationId>);

impl<'a> EquationNames<'a> {
    pub(super) fn new(program: &Program, names: &'a Names, budget: &Budget<'_>) -> Result<Self> {
        let mut equations = FxHashMap::default();
        equations.reserve(program.equations.len());
        for id in program.equations.ids() {
            budget.step(4)?;
            let owner = names.given(program.equations[id].owner);
            equations.insert((owner, names.ordinal(id) as usize), id);
        }
        Ok(Self(equations.charged(budget)?))
    }

    pub(super) fn read(&self, scanner: &mut Scanner<'_>) -> Result<EquationId> {
        let start = scanner.start;
        let owner = scanner.name("the name of an equation")?;
        let ordinal = if scanner.takes(".")? { scanner.number("a number")? } else { 0 };
        self.0.get(&(&*owner, ordinal)).copied().ok_or_else(|| {
            let message =
                format!("the problem has no equation `{}{}`", clipped(&owner), suffix(ordinal));
            scanner.error_since(start, message)
        })
    }
}

pub(super) fn name_of(equation: EquationId, program: &Program, names: &Names) -> String {
    let owner = Name::new(names.given(program.equations[equation].owner));
    format!("{owner}{}", suffix(names.ordinal(equation) as usize))
}

fn suffix(ordinal: usize) -> String {
    if ordinal > 0 { format!(".{ordinal}") } else { String::new() }
}
