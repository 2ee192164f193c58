//! Computes the demand: the states at which the goal can ever need the value of each node.
//!
//! Invariant: a node's value at its demanded states depends only on the values of other nodes at their
//! demanded states. So an engine may ignore all other states. An operand of an application is demanded
//! wherever any value of its class is. The demand of a function is that of the proposition which it
//! gives when it has all its arguments.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use crate::collections::ids::{Id, IdVec, define_id};
use crate::control::{Budget, Charged, ChargedMap, Stop};
use crate::lower::{ClassId, EquationId, Graph, Guarded, Guards, NodeId, Op, ParameterId, Program};
use crate::model::{ActionId, Label};

use super::state_set::StateSet;
use super::transitions::Transitions;

define_id! {
    /// A *sink*: one set of demanded states that several nodes share. It belongs to an equation, a
    /// class, or the operand of a modality.
    SinkId;
    RegionId;
}

/// The sink of a node that is demanded nowhere.
const DEAD: SinkId = SinkId(u32::MAX);

pub(super) struct Demand<S> {
    /// Equations first, then classes, then the operands of modalities as they are reached.
    sinks: IdVec<SinkId, S>,
    sink_of: IdVec<NodeId, SinkId>,
    /// The index in `sinks` of the first class.
    first_class: usize,
}

impl<S: StateSet> Demand<S> {
    pub(super) fn new(
        (program, transitions): (&Program, &Transitions<'_>),
        used: &IdVec<ParameterId, bool>,
        goal: &S,
        budget: &Budget<'_>,
    ) -> Result<Self, Stop> {
        let sinks = program.equations.len() + program.classes.len();
        let mut analysis = Analysis {
            demand: Self {
                sinks: IdVec::filled(goal.cleared(), sinks),
                sink_of: IdVec::filled(DEAD, program.nodes.len()),
                first_class: program.equations.len(),
            },
            program,
            graph: transitions.graph(),
            transitions,
            used,
            budget,
            unspread: IdVec::filled(goal.cleared(), sinks),
            guards: Guards::new(program, Guarded::Modalities, budget)?,
            grown_equations: VecDeque::new(),
            grown_classes: VecDeque::new(),
            guarded_regions: FxHashMap::default(),
            of_class: IdVec::filled(ClassRegions::default(), program.classes.len()),
            regions: IdVec::default(),
            new_regions: Vec::new(),
        };
        let Analysis { demand, unspread, of_class, .. } = &analysis;
        budget.reserve(&((&demand.sinks, &demand.sink_of), unspread, of_class))?;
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

    /// `None` if the node is demanded nowhere.
    #[inline]
    pub(super) fn of_node(&self, node: NodeId) -> Option<&S> {
        (self.sink_of[node] != DEAD).then(|| &self.sinks[self.sink_of[node]])
    }

    #[inline]
    fn class_sink(&self, program: &Program, class: ClassId) -> SinkId {
        SinkId::new(self.first_class + program.classes[class].result.index())
    }
}

/// An operand of a demanded application. It is a cell in a list of operands that share a class's sink.
#[derive(Clone, Copy)]
struct Region {
    equation: EquationId,
    root: NodeId,
    next: Option<RegionId>,
}

/// The regions whose final result has one class, so that they share the sink of that class.
#[derive(Clone, Copy, Default)]
struct ClassRegions {
    /// The head of the list of the regions that are not in `guarded_regions`.
    first: Option<RegionId>,
    count: usize,
    /// Whether any of them is in `guarded_regions`.
    has_guarded: bool,
}

struct Analysis<'a, S> {
    demand: Demand<S>,
    program: &'a Program,
    graph: &'a Graph,
    transitions: &'a Transitions<'a>,
    used: &'a IdVec<ParameterId, bool>,
    budget: &'a Budget<'a>,
    guards: Guards,
    /// The states that each grown sink has gained since it was last spread.
    unspread: IdVec<SinkId, S>,
    grown_equations: VecDeque<SinkId>,
    /// Grown classes are spread only when no grown equation is left, since a class can have very many
    /// regions.
    grown_classes: VecDeque<SinkId>,
    of_class: IdVec<ClassId, ClassRegions>,
    /// In a class with many regions, those that begin with a modality are listed here by its action. A
    /// new state then visits only the regions whose action it has.
    guarded_regions: FxHashMap<(ClassId, ActionId), RegionId>,
    regions: IdVec<RegionId, Region>,
    /// New regions, into which the states that their sink already has must still be spread.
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
            let grown = self.grown_equations.pop_front();
            let Some(sink) = grown.or_else(|| self.grown_classes.pop_front()) else {
                return Ok(());
            };
            let states = self.unspread[sink].take(self.budget);
            if let Some(class) = sink.index().checked_sub(self.demand.first_class) {
                self.spread_class(ClassId::new(class), sink, &states)?;
            } else {
                let equation = EquationId(sink.0);
                self.spread(equation, self.program.equations[equation].body(), sink, &states)?;
            }
        }
    }

    fn spread_class(&mut self, class: ClassId, sink: SinkId, states: &S) -> Result<(), Stop> {
        self.spread_regions(self.of_class[class].first, sink, states)?;
        if !self.of_class[class].has_guarded {
            return Ok(());
        }
        for state in states.states() {
            let only = states.new_like([state]);
            for run in self.graph.edges(state).chunk_by(|a, b| a.action == b.action) {
                self.budget.step(4)?;
                let first = self.guarded_regions.get(&(class, run[0].action)).copied();
                self.spread_regions(first, sink, &only)?;
            }
        }
        Ok(())
    }

    fn spread_regions(
        &mut self,
        mut next: Option<RegionId>,
        sink: SinkId,
        states: &S,
    ) -> Result<(), Stop> {
        while let Some(region) = next.map(|region| self.regions[region]) {
            self.spread(region.equation, region.root, sink, states)?;
            next = region.next;
        }
        Ok(())
    }

    /// Adds `states` to the sink of an equation or a class, and queues the new ones to be spread.
    #[inline]
    fn ask(&mut self, sink: SinkId, states: &S) {
        if states.is_subset(&self.demand.sinks[sink]) {
            return;
        }
        if self.unspread[sink].is_empty() {
            let is_class = sink.index() >= self.demand.first_class;
            if is_class { &mut self.grown_classes } else { &mut self.grown_equations }
                .push_back(sink);
        }
        let new = states.without(&self.demand.sinks[sink]);
        self.budget.count(2 * states.cost());
        self.unspread[sink].grow(&new, self.budget);
        self.demand.sinks[sink].grow(&new, self.budget);
    }

    /// Passes newly demanded `states` from `node`, whose sink is `sink`, down to its operands and callees.
    fn spread(
        &mut self,
        equation: EquationId,
        node: NodeId,
        sink: SinkId,
        states: &S,
    ) -> Result<(), Stop> {
        self.budget.step(3)?;
        if states.is_empty() {
            return Ok(());
        }
        let program = self.program;
        let first_visit = std::mem::replace(&mut self.demand.sink_of[node], sink) == DEAD;
        let operands = program.operands(node);
        match program.nodes[node].op {
            Op::Or | Op::And => {
                // The first visit goes to all operands, even one whose action these states lack. It
                // would otherwise be left without a sink, as if it were demanded nowhere.
                let selected = if first_visit {
                    None
                } else {
                    self.guards.select((program, self.graph), node, states.states())
                };
                for &operand in selected.as_deref().unwrap_or(operands) {
                    self.spread(equation, operand, sink, states)?;
                }
            }
            Op::Diamond(label) | Op::Box(label) => {
                let mut after = self.transitions.successors(label, states, self.budget);
                let mut below = self.demand.sink_of[operands[0]];
                if below == DEAD && !after.is_empty() {
                    below = self.demand.sinks.push_charged(after.cleared(), self.budget);
                }
                if below != DEAD {
                    after.subtract(&self.demand.sinks[below]);
                    self.demand.sinks[below].grow(&after, self.budget);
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
        // An operand that is just a parameter has the class of the parameter that receives it, so it
        // demands nothing new.
        if self.program.bare_parameter(root).is_some() {
            self.demand.sink_of[root] = sink;
            return;
        }

        let (result, region) = (self.program.classes[class].result, self.regions.next_id());
        let (regions, tuning) = (&mut self.of_class[result], &self.budget.tuning().sets);
        regions.count += 1;
        let next = match self.program.nodes[root].op {
            Op::Diamond(Label::One(action)) | Op::Box(Label::One(action))
                if regions.count > tuning.fewest_indexed_operands
                    && self.graph.state_count() >= tuning.fewest_bulk_states =>
            {
                regions.has_guarded = true;
                self.demand.sink_of[root] = sink;
                self.guarded_regions.insert_charged((result, action), region, self.budget)
            }
            _ => regions.first.replace(region),
        };
        self.regions.push_charged(Region { equation, root, next }, self.budget);
        self.new_regions.push((region, sink));
    }
}
