//! Makes the program in which some parameters are fixed. Certificates speak of it, so it must not change.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::origins::{CopyId, Fixed, Origins};
use super::ranks;
use super::values::{Arguments, Head, Part, Value, ValueId, Values};
use crate::collections::digraph::ComponentFinder;
use crate::collections::ids::{Id, IdVec, Span};
use crate::control::{Budget, Charged, ChargedMap, Gauge, Stop};
use crate::lower::{
    BODY_DEPTH, Equation, EquationId, Nesting, NodeId, Op, Origin, ParameterId, Program,
};

/// A proposition is written out in place of its parameter if that adds at most this many nodes, with
/// those that are written out within it. Otherwise it becomes an equation without a polarity.
const MOST_WRITTEN_OUT: usize = 24;

/// Fixes the `chosen` parameters wherever they are given a closed formula. `None` if the result would
/// have over `most_size` nodes and arguments.
pub(crate) fn fix(
    source: &Program,
    nesting: &Nesting,
    chosen: &[ParameterId],
    most_size: usize,
    budget: &Budget<'_>,
) -> Result<Option<Fixed>, Stop> {
    let mut copier = Copier {
        source,
        budget,
        components: ComponentFinder::number_all(&nesting.calls, budget)?.charged(budget)?,
        choices: IdVec::filled(Choice::Kept, source.parameters.len()).charged(budget)?,
        values: Values::default(),
        parts: IdVec::default(),
        ids: FxHashMap::default(),
        size: 0,
        room: 0,
        fixed: Fixed { program: source.with_classes_only(), origins: Origins::default() },
    };
    chosen.iter().for_each(|&parameter| copier.choices[parameter] = Choice::Chosen);
    copier.instance(EquationId::PROPERTY, &[]);
    let mut gauge = Gauge::new(budget);
    while copier.fixed.program.equations.len() < copier.parts.len() {
        copier.copy_next()?;
        gauge.step(4, &copier.fixed)?;
        if copier.size > most_size {
            return Ok(None);
        }
    }
    let Copier { mut fixed, parts, values, choices, size, .. } = copier;
    budget.step(4 * size)?;
    ranks::sort(&mut fixed, |id| (values.depth(parts[id].arguments), parts[id].equation));
    ranks::skip_aliases(&mut fixed);
    fixed.origins.fixed = choices.ids().filter(|&id| choices[id] == Choice::Fixed).collect();
    gauge.keep(&fixed)?;
    Ok(Some(fixed))
}

#[derive(Clone, Copy, PartialEq)]
enum Choice {
    Kept,
    Chosen,
    /// It is chosen, and some call has given it a value.
    Fixed,
}

/// The copy that is being made.
struct Scope {
    id: CopyId,
    equation: EquationId,
    arguments: Arguments,
    /// For each parameter that has no value, its position in the copy.
    positions: SmallVec<[u32; 8]>,
    is_written_out: bool,
}

/// Its methods recurse over one body.
struct Copier<'a> {
    source: &'a Program,
    budget: &'a Budget<'a>,
    components: Vec<u32>,
    choices: IdVec<ParameterId, Choice>,
    values: Values,
    /// What each equation of the result copies: a body, or a proposition that is a value.
    parts: IdVec<EquationId, Part>,
    ids: FxHashMap<Part, EquationId>,
    size: usize,
    /// How many nodes may still be written out in place of the current parameter.
    room: usize,
    fixed: Fixed,
}

impl Copier<'_> {
    fn equation_of(&mut self, part: Part) -> EquationId {
        *self.ids.entry_charged(part, self.budget, || self.parts.push_charged(part, self.budget))
    }

    /// The copy of `equation` with values for some of its first parameters.
    fn instance(&mut self, equation: EquationId, given: &[Option<ValueId>]) -> EquationId {
        let end = given.iter().rposition(Option::is_some).map_or(0, |last| last + 1);
        let arguments = self.values.list(&given[..end], self.budget);
        self.equation_of(Part { equation, node: self.source.equations[equation].body(), arguments })
    }

    /// Begins a copy of `part`.
    fn scope(&mut self, part: Part, is_written_out: bool) -> Scope {
        let (equation, mut arguments) =
            (part.equation, Arguments::from(self.values.arguments(part.arguments)));
        arguments.resize(self.source.equations[equation].arity(), None);
        self.size += arguments.len();
        let count_kept = |kept: &mut u32, value: &Option<ValueId>| {
            Some(std::mem::replace(kept, *kept + u32::from(value.is_none())))
        };
        let positions = arguments.iter().scan(0, count_kept).collect();
        let id = self.fixed.origins.equations.push(equation);
        Scope { id, equation, arguments, positions, is_written_out }
    }

    fn copy_next(&mut self) -> Result<(), Stop> {
        let id = self.fixed.program.equations.next_id();
        let (part, scope) = (self.parts[id], self.scope(self.parts[id], false));
        let (source, Fixed { program, origins }) =
            (self.source.equations[part.equation], &mut self.fixed);
        let (first_parameter, first_node) = (program.parameters.len(), program.nodes.len());
        let is_body = part.node == source.body();
        for (parameter, value) in source.parameters.ids::<ParameterId>().zip(&scope.arguments) {
            if is_body && value.is_none() {
                program.parameters.push(self.source.parameters[parameter]);
                origins.parameters.push(parameter);
            }
        }
        origins.bodies.push((scope.id, is_body && scope.arguments.iter().all(Option::is_none)));
        self.copy(&scope, part.node, 1)?;
        let program = &mut self.fixed.program;
        program.equations.push(Equation {
            origin: if is_body { source.origin } else { Origin::Deep },
            fixpoint: source.fixpoint.filter(|_| is_body),
            owner: id,
            parameters: Span::new(first_parameter, program.parameters.len()),
            captured: 0,
            nodes: Span::new(first_node, program.nodes.len()),
        });
        Ok(())
    }

    /// The copy will lie at `depth` in its body.
    fn copy(&mut self, scope: &Scope, node: NodeId, depth: usize) -> Result<NodeId, Stop> {
        self.budget.step(8)?;
        self.size += 1;
        let mut kept = SmallVec::<[NodeId; 8]>::from_slice(self.source.operands(node));
        let op = match (self.head(scope, node), self.source.nodes[node].op) {
            (Some(Value::Proposition(part)), _) if self.takes_room(scope, part, depth) => {
                let inner = self.scope(part, true);
                let copy = self.copy(&inner, part.node, depth)?;
                self.fixed.origins.nodes.insert((scope.id, node), (copy, Some(inner.id)));
                return Ok(copy);
            }
            (Some(Value::Proposition(part)), _) => Op::Call(self.equation_of(part)),
            (Some(Value::Function(head)), _) => {
                let given = self.arguments(scope, (node, head), false)?;
                let mut values = given[given.len() - kept.len()..].iter();
                kept.retain(|_| values.next() == Some(&None));
                Op::Call(self.instance(head.equation, &given))
            }
            (None, Op::Parameter(position)) => Op::Parameter(scope.positions[position as usize]),
            (None, op) => op,
        };
        for operand in &mut kept {
            *operand = self.copy(scope, *operand, depth + 1)?;
        }
        let copy = self.fixed.program.add_node(op, &kept);
        self.fixed.origins.nodes.insert((scope.id, node), (copy, None));
        Ok(copy)
    }

    /// Whether `part` is written out at `depth`. If so, that leaves less room.
    fn takes_room(&mut self, scope: &Scope, part: Part, depth: usize) -> bool {
        let room = if scope.is_written_out { self.room } else { MOST_WRITTEN_OUT };
        let room = room.min(BODY_DEPTH.saturating_sub(depth));
        room_after(self.source, part.node, room).inspect(|&left| self.room = left).is_some()
    }

    /// What `node` applies, if it is an application of an equation or of a fixed parameter.
    fn head(&mut self, scope: &Scope, node: NodeId) -> Option<Value> {
        match self.source.nodes[node].op {
            Op::Call(equation) => Some(Value::Function(Head {
                equation,
                given: self.values.list(&[], self.budget),
                is_recursive: self.components[equation.index()]
                    == self.components[scope.equation.index()],
            })),
            Op::Parameter(position) => Some(self.values.get(scope.arguments[position as usize]?)),
            _ => None,
        }
    }

    /// The values that `head` has, and then one for each operand of `node` that is fixed. Only a chosen
    /// parameter is, unless the application `is_value` itself.
    fn arguments(
        &mut self,
        scope: &Scope,
        (node, head): (NodeId, Head),
        is_value: bool,
    ) -> Result<Arguments, Stop> {
        let (source, mut given) = (self.source, Arguments::from(self.values.arguments(head.given)));
        let is_written_here = matches!(source.nodes[node].op, Op::Call(_));
        for &operand in source.operands(node) {
            let parameter = source.equations[head.equation].parameter(given.len());
            let is_handed_on = is_written_here && source.bare_parameter(operand).is_some();
            let may_fix = (is_value || self.choices[parameter] != Choice::Kept)
                && (is_handed_on || !head.is_recursive);
            let value = if may_fix { self.value(scope, operand, parameter)? } else { None };
            if value.is_some() && !is_value {
                self.choices[parameter] = Choice::Fixed;
            }
            given.push(value);
        }
        self.size += given.len();
        self.budget.step(given.len()).map(|()| given)
    }

    /// The value of `operand`, which is given for `parameter`, if it has one.
    fn value(
        &mut self,
        scope: &Scope,
        operand: NodeId,
        parameter: ParameterId,
    ) -> Result<Option<ValueId>, Stop> {
        if let Some(position) = self.source.bare_parameter(operand) {
            return Ok(scope.arguments[position as usize]);
        }
        let value = if self.source.classes[self.source.parameters[parameter].class].order == 0 {
            let mut mentioned = Arguments::new();
            if !self.is_closed(scope, operand, &mut mentioned)? {
                return Ok(None);
            }
            self.size += mentioned.len();
            let arguments = self.values.list(&mentioned, self.budget);
            Value::Proposition(Part { equation: scope.equation, node: operand, arguments })
        } else {
            let Some(Value::Function(head)) = self.head(scope, operand) else { return Ok(None) };
            let given = self.arguments(scope, (operand, head), true)?;
            if given.contains(&None) {
                return Ok(None);
            }
            Value::Function(Head { given: self.values.list(&given, self.budget), ..head })
        };
        Ok(Some(self.values.intern(value, self.budget)))
    }

    /// Whether each parameter in `node` has a value. If so, `mentioned` gets those values.
    fn is_closed(
        &self,
        scope: &Scope,
        node: NodeId,
        mentioned: &mut Arguments,
    ) -> Result<bool, Stop> {
        self.budget.step(1)?;
        if let Op::Parameter(position) = self.source.nodes[node].op {
            let position = position as usize;
            let Some(value) = scope.arguments[position] else { return Ok(false) };
            mentioned.resize(mentioned.len().max(position + 1), None);
            mentioned[position] = Some(value);
        }
        for &operand in self.source.operands(node) {
            if !self.is_closed(scope, operand, mentioned)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// What the nodes of a subformula leave of `room`, if they fit.
fn room_after(program: &Program, node: NodeId, room: usize) -> Option<usize> {
    let mut operands = program.operands(node).iter();
    operands.try_fold(room.checked_sub(1)?, |room, &operand| room_after(program, operand, room))
}
