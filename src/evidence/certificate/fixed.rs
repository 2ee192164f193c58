//! The statements that name fixed parameters. After them, a certificate speaks of the instances.

use std::fmt::Write;

use super::equations::{EquationNames, name_of};
use super::scanner::Scanner;
use crate::control::error::Result;
use crate::control::{Budget, Charged, limits};
use crate::instances;
use crate::lower::{Names, Nesting, ParameterId, Program};

/// The parameters of a program that are fixed, in order.
#[derive(Clone, Copy)]
pub(crate) struct Chosen<'a> {
    pub(crate) fixed: &'a [ParameterId],
    pub(crate) program: &'a Program,
    pub(crate) names: &'a Names,
}

pub(super) fn write(Chosen { fixed, program, names }: Chosen<'_>, text: &mut String) {
    for equation in program.equations.ids() {
        let numbered = program.equations[equation].parameters.ids().zip(1..);
        let own = numbered.filter(|(parameter, _)| fixed.binary_search(parameter).is_ok());
        let numbers: Vec<String> = own.map(|(_, number)| format!("{number}")).collect();
        if !numbers.is_empty() {
            let name = name_of(equation, program, names);
            writeln!(text, "fixed {name} : {};", numbers.join(" "))
                .expect("a string accepts all text");
        }
    }
}

/// Reads the statements, if there are any, and makes the instances. Any choice of parameters is sound.
pub(super) fn read(
    scanner: &mut Scanner<'_>,
    (program, names): (&Program, &Names),
    budget: &Budget<'_>,
) -> Result<Option<(Program, Names)>> {
    if !scanner.sees("fixed") {
        return Ok(None);
    }
    let (start, mut chosen) = (scanner.start, Vec::new());
    let equations = EquationNames::new(program, names, budget)?;
    while scanner.takes("fixed")? {
        let equation = program.equations[equations.read(scanner)?];
        scanner.require(":")?;
        while !scanner.takes(";")? {
            let start = scanner.start;
            let number = scanner.number("the number of a parameter, or `;`")?;
            if !(1..=equation.arity()).contains(&number) {
                return Err(scanner.error_since(start, "the equation has no such parameter"));
            }
            chosen.push_charged(equation.parameter(number - 1), budget);
            budget.step(1)?;
        }
        budget.step(1)?;
    }
    let (nesting, most) = (Nesting::new(program, budget)?, limits::LIFTED_ITEMS);
    let Some(fixed) = instances::fix(program, &nesting, &chosen, most, budget)? else {
        let message = format!("the instances have over {most} nodes and arguments");
        return Err(scanner.error_since(start, message));
    };
    let names = fixed.names(program, names)?.charged(budget)?;
    Ok(Some((fixed.program, names)))
}
