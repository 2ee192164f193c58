//! Evaluates the body of one call at its dirty states.
//!
//! A node is evaluated at a *scope*: the states at which its value matters just now. The result is
//! exact on the scope, and arbitrary elsewhere.

use std::rc::Rc;

use super::{Abort, Cursor, Interpreter};
use crate::engine::evaluation::values::{Meaning, Value};
use crate::engine::state_set::StateSet;
use crate::lower::{ClassId, EquationId, NodeId, Op, Selection};
use crate::model::Label;

impl<S: StateSet> Interpreter<'_, S> {
    #[inline]
    pub(super) fn evaluate_body(
        &mut self,
        cursor: Cursor,
        equation: EquationId,
    ) -> Result<(), Abort> {
        let (call, budget) = (&mut self.network.calls[cursor.call], self.given.budget);
        let mut scope = call.dirty.take(budget);
        scope.subtract(&call.moved);
        if scope.is_empty() {
            return Ok(());
        }
        budget.count(8);
        match self.proposition(cursor, self.given.program.equations[equation].body(), &scope) {
            Ok(result) => self.levels.update(&mut self.network, cursor.call, &scope, &result),
            Err(abort) => {
                self.network.calls[cursor.call].dirty.grow(&scope, budget);
                return Err(abort);
            }
        }
        Ok(self.network.announce_gains()?)
    }

    /// The states at which `node`, which has kind `o`, holds. The set is exact only on `scope`.
    fn proposition(&mut self, mut cursor: Cursor, mut node: NodeId, scope: &S) -> Result<S, Abort> {
        let program = self.given.program;
        cursor.stack_depth += 1;
        loop {
            self.given.budget.step(3)?;
            let head = match (program.nodes[node].op, cursor.inlined_at) {
                (Op::Or, _) => return self.junction(cursor, node, scope, true),
                (Op::And, _) => return self.junction(cursor, node, scope, false),
                (Op::Diamond(label), _) => {
                    return self.modality(cursor, node, scope, (label, true));
                }
                (Op::Box(label), _) => return self.modality(cursor, node, scope, (label, false)),
                (Op::Parameter(position), Some(application)) => {
                    (cursor.inlined_at, node) =
                        (None, program.operands(application)[position as usize]);
                    continue;
                }
                _ => self.head(cursor, node)?,
            };
            match head.meaning() {
                Meaning::Set(set) => return Ok(self.values.set(set).within(scope)),
                Meaning::Named(leaf) if self.given.bodies.inlines(program, leaf, node) => {
                    (cursor.inlined_at, node) = (Some(node), program.equations[leaf].body());
                }
                _ => return self.application(cursor, node, head, scope),
            }
        }
    }

    /// Evaluates a `∨` if `decisive` is true, and else a `∧`. An operand whose value at a state is
    /// `decisive` settles that state, and the later operands need not be asked there.
    fn junction(
        &mut self,
        cursor: Cursor,
        node: NodeId,
        scope: &S,
        decisive: bool,
    ) -> Result<S, Abort> {
        let selected = self.selected_operands(cursor, node, scope, decisive)?;
        // `open` has the states that are not settled. For a bulk it starts as the full set, since
        // removing a few states from the bulk itself would cost a copy of it.
        let is_bulk = self.modalities.is_bulk(node, scope);
        let mut open = if is_bulk { scope.cleared().complement() } else { scope.clone() };
        let mut is_blocked = false;
        for &operand in selected.as_deref().unwrap_or(self.given.program.operands(node)) {
            match self.proposition(cursor, operand, if is_bulk { scope } else { &open }) {
                Ok(value) if decisive => open.subtract(&value),
                Ok(value) => open.intersect(&value),
                // The other operands are still tried, so that one split covers all the unknown arguments.
                Err(Abort::Blocked) => is_blocked = true,
                Err(abort) => return Err(abort),
            }
            self.given.budget.count(open.cost());
            if open.is_empty() || is_bulk && scope.is_subset(&open.clone().complement()) {
                is_blocked = false;
                break;
            }
        }
        if is_blocked {
            Err(Abort::Blocked)
        } else {
            Ok(if decisive { open.complement() } else { open })
        }
    }

    /// The operands of a `∨` or `∧` that can matter on `scope`, or `None` to try them all.
    #[inline]
    fn selected_operands(
        &mut self,
        cursor: Cursor,
        node: NodeId,
        scope: &S,
        decisive: bool,
    ) -> Result<Option<Selection>, Abort> {
        let (program, guards) = (self.given.program, &self.given.bodies.guards);
        if !guards.is_indexed(program, node) {
            return Ok(None);
        }
        self.given.budget.count(8);
        if let Some(switch) = Rc::clone(&self.switches).get(&node) {
            let value = self.proposition(cursor, switch.parameter, &switch.keys)?;
            return Ok(Some(switch.select(&if decisive { value } else { value.complement() })));
        }
        Ok(guards.select((program, self.given.transitions.graph()), node, scope.states()))
    }

    /// Evaluates a `<label>` if `decisive` is true, and else a `[label]`.
    fn modality(
        &mut self,
        mut cursor: Cursor,
        node: NodeId,
        scope: &S,
        (label, decisive): (Label, bool),
    ) -> Result<S, Abort> {
        let (operand, given) = (self.given.program.operands(node)[0], &self.given);
        let (transitions, budget) = (given.transitions, given.budget);
        let signed = |set: S| if decisive { set } else { set.complement() };
        let Some(demand) = given.demand.of_node(operand) else {
            return Ok(signed(scope.cleared()));
        };
        cursor.depth = cursor.depth.saturating_add(1);
        if self.modalities.is_bulk(node, scope) {
            let targets = signed(self.proposition(cursor, operand, demand)?);
            return Ok(signed(self.modalities.bulk_sources(node, label, targets)));
        }
        let after = transitions.successors(label, scope, budget);
        if after.is_empty() {
            return Ok(signed(after));
        }
        let targets = signed(self.proposition(cursor, operand, &after)?).and(&after);
        if targets.is_empty() {
            return Ok(signed(targets));
        }
        Ok(signed(transitions.sources_among(label, scope, &targets, budget)))
    }

    /// The value that `node` applies: the name of an equation, or the argument of a parameter.
    #[inline]
    fn head(&mut self, cursor: Cursor, node: NodeId) -> Result<Value, Abort> {
        match self.given.program.nodes[node].op {
            Op::Call(callee) => Ok(Value::new(Meaning::Named(callee))),
            Op::Parameter(position) => self.own_argument(cursor.call, position),
            _ => unreachable!("a connective is not applied"),
        }
    }

    /// The value of an operand that is passed as an argument. A proposition is evaluated wherever its
    /// class is demanded.
    pub(super) fn operand(
        &mut self,
        mut cursor: Cursor,
        node: NodeId,
        class: ClassId,
    ) -> Result<Value, Abort> {
        cursor.stack_depth += 1;
        let program = self.given.program;
        let demand = self.given.demand.of_class(program, class);
        if program.classes[class].order == 0 {
            let states = if demand.is_empty() {
                demand.clone()
            } else {
                self.proposition(cursor, node, demand)?
            };
            let set = self.values.intern_set(states.canonical_on(demand), self.given.budget);
            return Ok(Value::new(Meaning::Set(set)));
        }
        // No function of this class is ever applied, so nothing in the argument has a demand.
        if demand.is_empty() {
            return Ok(Value::new(Meaning::Table(self.values.empty_table(
                class,
                0,
                self.given.budget,
            ))));
        }
        let head = self.head(cursor, node)?;
        match head.meaning() {
            Meaning::Named(leaf)
                if program.operands(node).is_empty() && self.given.bodies.is_leaf(leaf) =>
            {
                Ok(head)
            }
            _ => self.closure(cursor, node, head, class),
        }
    }
}
