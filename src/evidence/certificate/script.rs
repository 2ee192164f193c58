//! The statements of a certificate that make its instances, such as `%i2 = %i1 0 5 try "req(1)";`.

use std::fmt::Write;

use super::scanner::Scanner;
use crate::control::error::Result;
use crate::control::{Budget, Gauge, Stop};
use crate::instances::{Derivation, InstanceId, Replay, Request, Script, Split};
use crate::model::Lts;
use crate::text::{Name, clipped};

pub(super) fn write(
    script: &Script<'_>,
    lts: &Lts,
    text: &mut String,
    budget: &Budget<'_>,
) -> Result<(), Stop> {
    const ACCEPTS: &str = "a string accepts all text";
    let mut gauge = Gauge::new(budget);
    for (position, (derivation, requests)) in script.entries().enumerate() {
        write!(text, "%i{position}").expect(ACCEPTS);
        if let Some(Derivation { caller, case, node }) = derivation {
            write!(text, " = %i{caller} {case} {node}").expect(ACCEPTS);
        }
        for request in requests {
            gauge.step(16, text)?;
            match request {
                Request::Try(label) => {
                    write!(text, " try {}", Name::or_number(lts.action_name(*label)))
                        .expect(ACCEPTS)
                }
                Request::Split(split) => {
                    let Split { case, hole, pivots } = &**split;
                    write!(text, " split {case} {hole}").expect(ACCEPTS);
                    pivots.iter().for_each(|pivot| write!(text, " at {pivot}").expect(ACCEPTS));
                }
            }
        }
        text.push_str(";\n");
        gauge.step(16, text)?;
    }
    Ok(())
}

/// Has `replay` follow the statements, and returns their instances.
pub(super) fn read(
    scanner: &mut Scanner<'_>,
    replay: &mut Replay<'_>,
    lts: &Lts,
) -> Result<Vec<InstanceId>> {
    for position in 0.. {
        let start = scanner.start;
        if position > 0 && !scanner.sees("%i") {
            break;
        }
        if instance(scanner)? != position {
            return Err(
                scanner.error_since(start, format!("the next instance must be `%i{position}`"))
            );
        }
        if position > 0 {
            scanner.require("=")?;
            let (caller, case, node) =
                (instance(scanner)?, scanner.number("a case")?, scanner.number("a node")?);
            if !replay.derive(Derivation { caller, case, node })? {
                return Err(scanner.error_since(start, "this is no call of a new instance"));
            }
        }
        while !scanner.takes(";")? {
            let start = scanner.start;
            if !replay.follow(&request(scanner, lts)?)? {
                return Err(
                    scanner.error_since(start, "the instance has no such hole that can be split")
                );
            }
        }
    }
    Ok(replay.instances().collect())
}

fn instance(scanner: &mut Scanner<'_>) -> Result<usize> {
    scanner.require("%i")?;
    scanner.number("a number")
}

fn request(scanner: &mut Scanner<'_>, lts: &Lts) -> Result<Request> {
    if scanner.takes("try")? {
        let (start, name) = (scanner.start, scanner.name("a label")?);
        let unknown =
            || scanner.error_since(start, format!("the problem has no label `{}`", clipped(&name)));
        return lts.find_action(&name).map(Request::Try).ok_or_else(unknown);
    }
    if !scanner.takes("split")? {
        return Err(scanner.expected("`try`, `split` or `;`"));
    }
    let small = |number: usize| u32::try_from(number).unwrap_or(u32::MAX);
    let (case, hole) = (small(scanner.number("a case")?), small(scanner.number("a hole")?));
    let mut pivots = Vec::new();
    while scanner.takes("at")? {
        let sign = if scanner.takes("-")? { -1 } else { 1 };
        // Any pivots give a sound split, so one that is too large may become another.
        pivots.push((sign * scanner.number("a number")? as i128) as i64);
    }
    Ok(Request::Split(Box::new(Split { case, hole, pivots })))
}
