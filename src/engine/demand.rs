//! State-aware flow analysis: at which states each subformula can be asked, from the goal down.
//!
//! Invariant: a node's value at its demanded states depends only on the values of other nodes at
//! theirs. So an engine may ignore all other states. An argument is asked wherever any value of its
//! class is, and a function's demand is that on its final result.

use crate::control::{Budget, Stop};
use crate::ids::{Id, IdVec, define_id};
use crate::lower::{ClassId, EquationId, Graph, NodeId, Op, ParameterId, Program};

use super::state_set::StateSet;

define_id! {
    /// A demand that several nodes share: that of an equation, a class, or a modality's operand.
    SinkId;
    RegionId;
}

const DEAD: SinkId = SinkId(u32::MAX);

pub(super) struct Demand<S> {
    /// Equations first, then classes, then the operands of modalities as they are reached.
    sinks: IdVec<SinkId, S>,
    sink_of: IdVec<NodeId, SinkId>,
    first_class: usize,
}

impl<S: StateSet> Demand<S> {
    pub(super) fn new(
        (program, graph): (&Program, &Graph),
        used: &IdVec<ParameterId, bool>,
        goal: &S,
        budget: &Budget<'_>,
    ) -> Result<Self, Stop> {
        let sinks = program.equations.len() + program.classes.len();
        budget
            .reserve(sinks * (2 * goal.bytes() + 8) + program.nodes.len() * size_of::<SinkId>())?;
        let mut analysis = Analysis {
            demand: Self {
                sinks: IdVec::filled(goal.cleared(), sinks),
                sink_of: IdVec::filled(DEAD, program.nodes.len()),
                first_class: program.equations.len(),
            },
            program,
            graph,
            used,
            budget,
            unspread: IdVec::filled(goal.cleared(), sinks),
            grown: Default::default(),
            first_region: IdVec::filled(None, program.classes.len()),
            regions: IdVec::default(),
            new_regions: Vec::new(),
        };
        analysis.ask(SinkId(EquationId::PROPERTY.0), goal);
        analysis.run()?;
        Ok(analysis.demand)
    }

    #[inline]
    pub(super) fn of_equation(&self, equation: EquationId) -> &S {
        &self.sinks[SinkId(equation.0)]
    }

    #[inline]
    pub(super) fn of_class(&self, program: &Program, class: ClassId) -> &S {
        &self.sinks[self.class_sink(program, class)]
    }

    /// `None` if the node is asked nowhere.
    #[inline]
    pub(super) fn of_node(&self, node: NodeId) -> Option<&S> {
        (self.sink_of[node] != DEAD).then(|| &self.sinks[self.sink_of[node]])
    }

    #[inline]
    fn class_sink(&self, program: &Program, class: ClassId) -> SinkId {
        SinkId::new(self.first_class + program.classes[class].result.index())
    }
}

/// An argument of a live call, in the list of those that share a demand.
#[derive(Clone, Copy)]
struct Region {
    equation: EquationId,
    root: NodeId,
    next: Option<RegionId>,
}

struct Analysis<'a, S> {
    demand: Demand<S>,
    program: &'a Program,
    graph: &'a Graph,
    used: &'a IdVec<ParameterId, bool>,
    budget: &'a Budget<'a>,
    /// The states that each sink in `grown` has gained since it was last spread.
    unspread: IdVec<SinkId, S>,
    grown: std::collections::VecDeque<SinkId>,
    first_region: IdVec<ClassId, Option<RegionId>>,
    regions: IdVec<RegionId, Region>,
    /// Regions that have yet to catch up with their sink.
    new_regions: Vec<(RegionId, SinkId)>,
}

impl<S: StateSet> Analysis<'_, S> {
    fn run(&mut self) -> Result<(), Stop> {
        loop {
            if let Some((region, sink)) = self.new_regions.pop() {
                let Region { equation, root, .. } = self.regions[region];
                self.spread(equation, root, sink, &self.demand.sinks[sink].clone())?;
                continue;
            }
            let Some(sink) = self.grown.pop_front() else { return Ok(()) };
            let nothing = self.unspread[sink].cleared();
            let states = std::mem::replace(&mut self.unspread[sink], nothing);
            if let Some(class) = sink.index().checked_sub(self.demand.first_class) {
                let mut next = self.first_region[ClassId::new(class)];
                while let Some(region) = next.map(|region| self.regions[region]) {
                    self.spread(region.equation, region.root, sink, &states)?;
                    next = region.next;
                }
            } else {
                let equation = EquationId(sink.0);
                self.spread(equation, self.program.equations[equation].body(), sink, &states)?;
            }
        }
    }

    #[inline]
    fn ask(&mut self, sink: SinkId, states: &S) {
        if states.is_subset(&self.demand.sinks[sink]) {
            return;
        }
        if self.unspread[sink].is_empty() {
            self.grown.push_back(sink);
        }
        let mut new = states.clone();
        new.subtract(&self.demand.sinks[sink]);
        self.unspread[sink].unite(&new);
        self.demand.sinks[sink].unite(&new);
    }

    fn spread(
        &mut self,
        equation: EquationId,
        node: NodeId,
        sink: SinkId,
        states: &S,
    ) -> Result<(), Stop> {
        self.budget.step(2 * states.cost())?;
        if states.is_empty() {
            return Ok(());
        }
        let program = self.program;
        let first_visit = std::mem::replace(&mut self.demand.sink_of[node], sink) == DEAD;
        let operands = program.operands(node);
        match program.nodes[node].op {
            Op::Or | Op::And => {
                for &operand in operands {
                    self.spread(equation, operand, sink, states)?;
                }
            }
            Op::Diamond(label) | Op::Box(label) => {
                let mut after = states.cleared();
                for edge in states.states().flat_map(|state| self.graph.successors(state, label)) {
                    self.budget.step(2)?;
                    after.insert(edge.target);
                }
                let mut below = self.demand.sink_of[operands[0]];
                if below == DEAD && !after.is_empty() {
                    self.budget.charge(after.bytes());
                    below = self.demand.sinks.push(after.cleared());
                }
                if below != DEAD {
                    after.subtract(&self.demand.sinks[below]);
                    self.demand.sinks[below].unite(&after);
                    self.spread(equation, operands[0], below, &after)?;
                }
            }
            Op::Call(callee) => {
                self.ask(SinkId(callee.0), states);
                if first_visit {
                    for (parameter, &argument) in
                        program.equations[callee].parameters.ids().zip(operands)
                    {
                        if self.used[parameter] {
                            self.add_region(
                                equation,
                                argument,
                                program.parameters[parameter].class,
                            );
                        }
                    }
                }
            }
            Op::Parameter(position) => {
                let class = program.parameter_class(equation, position as usize);
                self.ask(self.demand.class_sink(program, class), states);
                if first_visit {
                    for (&class, &argument) in program.arguments(class).iter().zip(operands) {
                        self.add_region(equation, argument, class);
                    }
                }
            }
        }
        Ok(())
    }

    #[inline]
    fn add_region(&mut self, equation: EquationId, root: NodeId, class: ClassId) {
        let sink = self.demand.class_sink(self.program, class);
        // A parameter that is handed on has the class it is given for, so it asks nothing new.
        if self.program.bare_parameter(root).is_some() {
            self.demand.sink_of[root] = sink;
            return;
        }
        self.budget.charge(size_of::<Region>());
        let first = &mut self.first_region[self.program.classes[class].result];
        let region = self.regions.push(Region { equation, root, next: *first });
        *first = Some(region);
        self.new_regions.push((region, sink));
    }
}
