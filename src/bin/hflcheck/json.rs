//! What `--json` prints. Later releases may add keys, and keep all of these.

use std::fmt::Display;
use std::time::Duration;

use hflcheck::Statistics;
use hflcheck::evidence::{Entry, Sequel, Trace};
use hflcheck::hors::{self, Counterexample, Label};
use serde_json::{Value, json};

use crate::failure::Fault;

pub fn result(result: &dyn Display) -> Value {
    json!({ "result": result.to_string() })
}

pub fn fault(Fault { file, place, message, .. }: &Fault) -> Value {
    let (line, column) = place.unzip();
    json!({ "error": { "file": file, "line": line, "column": column, "message": message } })
}

/// The statistics under their keys, in the order in which `-v 1` prints them.
pub fn measures(
    statistics: &Statistics,
    reading: Duration,
    total: Duration,
) -> [(&'static str, Value); 15] {
    [
        ("states", statistics.states.into()),
        ("transitions", statistics.transitions.into()),
        ("equations", statistics.equations.into()),
        ("size", statistics.size.into()),
        ("order", statistics.order.into()),
        ("alternations", statistics.alternations.into()),
        ("engine", Some(statistics.engine).filter(|name| !name.is_empty()).into()),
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

/// The tree is a flat list, because a deep one would overflow the stack of many a JSON reader.
pub fn trace(trace: &Trace) -> Value {
    let steps: Vec<Value> = trace.entries().iter().map(step).collect();
    json!({ "cut": trace.is_cut(), "steps": steps })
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
        "operand": node.position(),
        "state": node.state_name(),
        "formula": node.formula(),
        "equation": node.equation(),
        "step": node.step().to_string(),
        "unfolded": node.unfolded(),
        "sequel": sequel,
        "same_as": same_as,
    })
}

pub fn counterexample(tree: &Counterexample) -> Value {
    json!({
        "form": if tree.is_path() { "path" } else { "tree" },
        "cut": tree.is_cut(),
        "text": tree.to_string(),
        "nodes": tree.nodes().map(node).collect::<Value>(),
    })
}

fn node(node: hors::Node<'_>) -> Value {
    let mut object = match node.label {
        Label::Terminal { name, arity, .. } => {
            json!({ "kind": "terminal", "terminal": name, "arity": arity })
        }
        Label::Loop(ancestor) => json!({ "kind": "loop", "ancestor": ancestor }),
        Label::Diverges => json!({ "kind": "diverges" }),
        _ => json!({ "kind": "cut" }),
    };
    object["parent"] = node.parent.into();
    object["child"] = node.child.into();
    object["state"] = node.state.into();
    object
}
