//! What `--json` prints. Later releases may add keys, and keep all of these.

use std::io::{self, Write};
use std::time::Duration;

use hflcheck::evidence::{Entry, Sequel, Trace};
use hflcheck::hors::{self, Counterexample, Head, Label, Rules, Type, Types};
use hflcheck::{Statistics, Warning};
use serde_json::{Value, json};

use crate::failure::{Fault, warning_message};
use crate::transitions::{Transition, Transitions};

pub fn fault(Fault { file, place, message, .. }: &Fault) -> Value {
    let (line, column) = place.unzip();
    json!({ "file": file, "line": line, "column": column, "message": message })
}

/// The statistics under their keys, in the order in which `-v 1` prints them.
pub fn measures(
    statistics: &Statistics,
    reading: Duration,
    total: Duration,
) -> [(&'static str, Value); 17] {
    [
        ("states", statistics.states.into()),
        ("transitions", statistics.transitions.into()),
        ("equations", statistics.equations.into()),
        ("size", statistics.size.into()),
        ("order", statistics.order.into()),
        ("alternations", statistics.alternations.into()),
        ("fixed_parameters", statistics.fixed_parameters.into()),
        ("engine", Some(statistics.engine).filter(|name| !name.is_empty()).into()),
        ("method", Some(statistics.method).filter(|name| !name.is_empty()).into()),
        ("iterations", statistics.iterations.into()),
        ("facts", statistics.facts.into()),
        ("steps", statistics.steps.into()),
        ("peak_bytes", statistics.peak_memory.into()),
        ("reading_seconds", reading.as_secs_f64().into()),
        ("lowering_seconds", statistics.lowering_time.as_secs_f64().into()),
        ("solving_seconds", statistics.solving_time.as_secs_f64().into()),
        ("total_seconds", total.as_secs_f64().into()),
    ]
}

/// Writes an object member by member, so that a long list is never held in memory.
pub struct Object<'a> {
    out: &'a mut dyn Write,
    /// What stands before the next member.
    before: char,
}

impl<'a> Object<'a> {
    /// Writes the object to which `fill` adds at least one member.
    pub fn write(
        out: &'a mut dyn Write,
        fill: impl FnOnce(&mut Self) -> io::Result<()>,
    ) -> io::Result<()> {
        let mut object = Self { out, before: '{' };
        fill(&mut object)?;
        object.out.write_all(b"}")
    }

    /// Begins a member. The caller writes its value.
    pub fn key(&mut self, key: &'static str) -> io::Result<&mut dyn Write> {
        write!(self.out, "{}\"{key}\":", std::mem::replace(&mut self.before, ','))?;
        Ok(self.out)
    }

    pub fn value(&mut self, key: &'static str, value: impl Into<Value>) -> io::Result<()> {
        write!(self.key(key)?, "{}", value.into())
    }

    pub fn list(
        &mut self,
        key: &'static str,
        items: impl Iterator<Item: Into<Value>>,
    ) -> io::Result<()> {
        let out = self.key(key)?;
        out.write_all(b"[")?;
        for (index, item) in items.enumerate() {
            write!(out, "{}{}", if index == 0 { "" } else { "," }, item.into())?;
        }
        out.write_all(b"]")
    }
}

/// The tree is a flat list, because a deep one would overflow the stack of many a JSON reader.
pub fn trace(out: &mut dyn Write, trace: &Trace) -> io::Result<()> {
    Object::write(out, |object| {
        object.value("cut", trace.is_cut())?;
        object.value("shortest", trace.is_shortest())?;
        object.list("steps", trace.entries().iter().map(step))
    })
}

fn step(entry: &Entry) -> Value {
    let (sequel, same_as) = match entry.sequel() {
        Sequel::Shown => ("shown", None),
        Sequel::Loop(ancestor) => ("loop", Some(ancestor)),
        Sequel::Repeat(earlier) => ("repeat", Some(earlier)),
        _ => ("cut", None),
    };
    let node = entry.node();
    json!({
        "parent": entry.parent(),
        "action": node.action_name(),
        "position": node.position(),
        "state": node.state_name(),
        "formula": node.formula(),
        "equation": node.equation(),
        "step": node.step().to_string(),
        "unfolded": node.unfolded(),
        "sequel": sequel,
        "same_as": same_as,
    })
}

pub fn counterexample(out: &mut dyn Write, tree: &Counterexample) -> io::Result<()> {
    Object::write(out, |object| {
        object.value("form", if tree.is_path() { "path" } else { "tree" })?;
        object.value("cut", tree.is_cut())?;
        object.value("shortest", tree.is_shortest())?;
        object.value("text", tree.to_string())?;
        object.list("nodes", tree.nodes().map(node))
    })
}

fn node(node: hors::Node<'_>) -> Value {
    let mut object = match node.label {
        Label::Terminal { name, arity, .. } => {
            json!({ "label": "terminal", "terminal": name, "arity": arity })
        }
        Label::Loop(ancestor) => json!({ "label": "loop", "same_as": ancestor }),
        Label::Diverges => json!({ "label": "diverges" }),
        _ => json!({ "label": "cut" }),
    };
    object["parent"] = node.parent.into();
    object["child"] = node.child.into();
    object["state"] = node.state.into();
    object
}

pub fn rules(out: &mut dyn Write, rules: &Rules) -> io::Result<()> {
    let term = |term: hors::RuleTerm<'_>| {
        let mut object = match term.head {
            Head::Terminal(name) => json!({ "head": "terminal", "terminal": name }),
            Head::NonTerminal(rule) => json!({ "head": "non-terminal", "rule": rule }),
            Head::Parameter(position) => json!({ "head": "parameter", "position": position }),
            _ => json!({ "head": "ignored" }),
        };
        object["arguments"] = term.arguments.into();
        object
    };
    let rule = |rule: hors::Rule<'_>| json!({ "name": rule.name, "parameters": rule.parameters, "body": rule.body });
    Object::write(out, |object| {
        object.value("text", rules.to_string())?;
        object.list("rules", rules.rules().map(rule))?;
        object.list("terms", (0..).map_while(|index| rules.term(index)).map(term))
    })
}

pub fn types(out: &mut dyn Write, types: &Types) -> io::Result<()> {
    let entry = |ty: Type<'_>| match ty {
        Type::State(name) => json!({ "form": "state", "state": name }),
        Type::Numeral(value) => json!({ "form": "numeral", "numeral": value }),
        Type::Arrow { argument, result, .. } => {
            json!({ "form": "arrow", "argument": argument, "result": result })
        }
        _ => Value::Null,
    };
    let non_terminal = |one: hors::NonTerminal<'_>| json!({ "name": one.name, "types": one.types });
    Object::write(out, |object| {
        object.value("text", types.abbreviated().to_string())?;
        object.list("non_terminals", types.non_terminals().map(non_terminal))?;
        object.list("table", (0..).map_while(|index| types.get(index)).map(entry))
    })
}

/// Adds the member `warnings`, unless there are none.
pub fn warnings(object: &mut Object<'_>, all: &[Warning]) -> io::Result<()> {
    if all.is_empty() { Ok(()) } else { object.list("warnings", all.iter().map(warning)) }
}

fn warning(warning: &Warning) -> Value {
    json!({
        "kind": warning.kind().to_string(),
        "subject": warning.subject(),
        "suggestion": warning.suggestion(),
        "message": warning_message(warning),
    })
}

pub fn transitions(out: &mut dyn Write, transitions: &Transitions) -> io::Result<()> {
    let transition = |Transition { source, action, target, starts_loop, depth }: &Transition| {
        json!({
            "source": source,
            "action": action,
            "target": target,
            "starts_loop": starts_loop,
            "depth": depth,
        })
    };
    Object::write(out, |object| {
        object.value("cut", transitions.is_cut)?;
        object.list("transitions", transitions.all.iter().map(transition))
    })
}
