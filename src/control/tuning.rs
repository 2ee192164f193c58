//! Every threshold of the engines.
//!
//! No value here can change a verdict: each only chooses between ways that give the same result.
//! The property tests draw them at random and small, so that small problems reach the code that is
//! meant for large ones. Work is given in the steps of a [`Budget`](super::Budget).

#[derive(Clone, Debug)]
pub(crate) struct Tuning {
    pub(crate) instances: InstanceTuning,
    pub(crate) sets: SetTuning,
    pub(crate) evaluation: EvaluationTuning,
    pub(crate) saturation: SaturationTuning,
    pub(crate) game: GameTuning,
    pub(crate) turns: TurnTuning,
    pub(crate) evidence: EvidenceTuning,
}

/// How many nodes and arguments the instances for fixed arguments may have.
#[derive(Clone, Debug)]
pub(crate) struct InstanceTuning {
    /// This many are always allowed.
    pub(crate) least_size: usize,
    /// On a system with many states, so are this many for each node of the program, and for each state
    /// and transition. The latter come to at most `most_further_size`.
    pub(crate) growth: usize,
    pub(crate) most_further_size: usize,
}

/// Thresholds for sets of states, and for finding the operands and transitions that matter at them.
#[derive(Clone, Debug)]
pub(crate) struct SetTuning {
    /// On a system of up to this many states, a set is one machine word. At most 64.
    pub(crate) most_narrow_states: usize,
    /// A `∨` or `∧` of at least this many operands gets an index by action. With fewer, trying them
    /// all is as quick.
    pub(crate) fewest_indexed_operands: usize,
    /// The fewest states in a bulk, a set that is worth treating as all the states where a node is
    /// demanded.
    pub(crate) fewest_bulk_states: usize,
    /// Looking up the transitions of one state costs about as much as reading this many transitions
    /// in a row.
    pub(crate) transitions_per_lookup: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct EvaluationTuning {
    /// Past this many nested nodes on the native stack, a call waits on the heap instead. Raising it
    /// needs more stack than the library promises.
    pub(crate) most_stack_depth: u32,
    /// A call that can use at most this many arguments is split on all of them at once, without first
    /// finding out which it looks at. Sharing calls could save little there.
    pub(crate) most_eager_arguments: usize,
    /// The table of a closure with at most this many arguments likewise looks at all of them from the
    /// start. Finding out which it needs would cost a round of evaluation for each.
    pub(crate) most_eager_table_arguments: usize,
    /// After this many splits a call takes all the arguments that it can use, and so do all further
    /// calls of its equation.
    pub(crate) most_splits: u8,
    /// A leaf is inlined only if it has at most `inlined_nodes * (arity + 2)` nodes.
    pub(crate) inlined_nodes: usize,
    /// Where the demand is large, a call that is asked at one in this many of the demanded states is
    /// asked at them all.
    pub(crate) widening_share: usize,
    /// A modality works on whole words if it is asked at one in this many of its demanded states.
    pub(crate) bulk_share: usize,
    /// A call is evaluated again as a whole if following a change backwards takes more transitions
    /// than one for this many of its asked states.
    pub(crate) impact_share: usize,
    /// A reader is listed by state if it reads fewer than one in this many of all states.
    pub(crate) watching_share: usize,
    /// A list of up to this many links is searched from end to end. Further links are hashed.
    pub(crate) most_scanned_links: u8,
    /// On a system of at least this many states, a call moves on to larger arguments only when all
    /// other work is done.
    pub(crate) fewest_deferring_states: usize,
    /// The horizon when evaluation goes shallow first: calls that lie more modalities than this below
    /// the property wait for the shallower ones.
    pub(crate) first_horizon: u32,
    /// A round of calls beyond the horizon may take about the steps done so far, divided by this.
    pub(crate) deepening_share: u64,
    /// The live calls are marked anew after this many evaluations, and one more for every
    /// `marks_per_evaluation` calls and links that were marked last time.
    pub(crate) collection_interval: usize,
    pub(crate) marks_per_evaluation: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct SaturationTuning {
    /// A parameter keeps up to this many sets of types apart, and merges them once it has more. At most 64.
    pub(crate) most_type_sets: usize,
    /// How many new bindings of one equation and state come into force at once. The others go to the
    /// backlog. The number grows each time that the backlog is drawn on.
    pub(crate) most_new_bindings: usize,
    /// From this level on, saturation at once takes turns with saturation in stages, since the number
    /// of stages tends to cost more than keeping all bindings does.
    pub(crate) deep_nesting: u32,
}

#[derive(Clone, Debug)]
pub(crate) struct GameTuning {
    /// This many nodes get an array of their positions, indexed by state. Further ones share a hash table.
    pub(crate) most_position_arrays: u8,
    /// There are no such arrays until the game has one position for so many states.
    pub(crate) states_per_hashed_position: usize,
    /// Zielonka's algorithm works alone for this many steps for each position and move.
    pub(crate) zielonka_head_start_per_item: u64,
    /// The game works alone for this many steps for each state, transition and node.
    pub(crate) head_start_per_item: u64,
    /// The same if it has functions and one state to decide, where evaluation may stop far earlier.
    pub(crate) summary_head_start_per_item: u64,
    /// On a system of at least this many states, the game first takes a glance at one position for every
    /// `glance_share` states. That may take `glance_steps_per_item` for each state, transition and node.
    pub(crate) fewest_glanced_states: usize,
    pub(crate) glance_share: usize,
    pub(crate) glance_steps_per_item: u64,
    /// Rounds that a subgame gets before it is split into components. Most games need no more, but
    /// a chain of small components would need a round for each.
    pub(crate) rounds_before_split: u32,
    /// From this depth of the recursion on, every subgame is split into components at once. Rounds
    /// multiply with depth, and each would solve independent components again.
    pub(crate) depth_before_split: usize,
    /// Attracting a position through its predecessors costs about as much as scanning it this many times.
    pub(crate) scans_per_gain: usize,
    /// Listing all predecessors costs about as much as this many scans of the whole game.
    pub(crate) scans_per_reversal: usize,
    /// Chains of positions with one move are contracted if some priority is at least this high, and there
    /// are `links_per_fork` such positions for each other one. With few priorities, solving makes
    /// hardly more passes than contracting.
    pub(crate) least_contracted_priority: u32,
    pub(crate) links_per_fork: usize,
}

/// How the engines share the time.
#[derive(Clone, Debug)]
pub(crate) struct TurnTuning {
    pub(crate) shortest_turn: u64,
    /// A turn is at least a method's steps so far divided by this, so that little work is repeated
    /// when turns end.
    pub(crate) turn_share: u64,
    /// The most promising engine works alone for `head_start` steps, plus `head_start_per_item` for each
    /// node and state. That decides most problems, and is a small multiple of what reading the input costs.
    pub(crate) head_start: u64,
    pub(crate) head_start_per_item: u64,
    /// With more states than this, evaluation goes first.
    pub(crate) most_few_states: usize,
    /// From this order on, a problem can count as a tower, or as having continuations of many arguments.
    pub(crate) high_order: u32,
    /// A class above order 1 that takes more arguments than this counts as a continuation of many
    /// arguments.
    pub(crate) most_narrow_arity: usize,
    /// A less promising engine takes one step for this many of the first.
    pub(crate) lesser_slowness: u64,
    /// The least promising methods wait `last_resort_waits` steps beyond the head start. The slowest
    /// then take one step for `last_resort_slowness` of the first.
    pub(crate) last_resort_waits: u64,
    pub(crate) last_resort_slowness: u64,
    /// Starting a thread costs more than most problems do, so none is started before this many steps.
    pub(crate) steps_before_thread: u64,
}

#[derive(Clone, Debug)]
pub(crate) struct EvidenceTuning {
    /// A list of up to this many changes to a set is searched from end to end. A longer one gets an index.
    pub(crate) most_scanned_changes: usize,
    /// If at most this many states have an `a`, an operand `[a]φ` is proved only at those. It needs
    /// no proof at the others.
    pub(crate) most_watched_states: usize,
    /// An explanation follows a whole strategy if one can be made in this many steps.
    pub(crate) strategy_allowance: u64,
    /// The search for the shortest evidence may take this percentage of the steps of the check.
    pub(crate) search_percent: u64,
    /// The steps that the search gets on top of that: for an explanation, and for the counterexample
    /// of a scheme.
    pub(crate) explanation_floor: u64,
    pub(crate) counterexample_floor: u64,
    /// The search for a short lasso gets this many steps, and half of that percentage.
    pub(crate) lasso_floor: u64,
    /// The most moves in a row that cost nothing which the search follows, at its first attempt and
    /// at its second.
    pub(crate) most_free_moves: [u32; 2],
    /// If the search cannot follow all positions, it first follows this many of each group that look alike.
    pub(crate) first_quota: u32,
}

impl Default for Tuning {
    fn default() -> Self {
        Self {
            instances: InstanceTuning { least_size: 512, growth: 8, most_further_size: 1 << 16 },
            sets: SetTuning {
                most_narrow_states: 64,
                fewest_indexed_operands: 6,
                fewest_bulk_states: 256,
                transitions_per_lookup: 8,
            },
            evaluation: EvaluationTuning {
                most_stack_depth: 48,
                most_eager_arguments: 8,
                most_eager_table_arguments: 4,
                most_splits: 3,
                inlined_nodes: 8,
                widening_share: 8,
                bulk_share: 16,
                impact_share: 16,
                watching_share: 64,
                most_scanned_links: 8,
                fewest_deferring_states: 256,
                first_horizon: 1,
                deepening_share: 32,
                collection_interval: 16,
                marks_per_evaluation: 8,
            },
            saturation: SaturationTuning {
                most_type_sets: 12,
                most_new_bindings: 2,
                deep_nesting: 3,
            },
            game: GameTuning {
                most_position_arrays: 32,
                states_per_hashed_position: 32,
                zielonka_head_start_per_item: 64,
                head_start_per_item: 256,
                summary_head_start_per_item: 48,
                fewest_glanced_states: 4096,
                glance_share: 64,
                glance_steps_per_item: 8,
                rounds_before_split: 3,
                depth_before_split: 4,
                scans_per_gain: 5,
                scans_per_reversal: 3,
                least_contracted_priority: 8,
                links_per_fork: 8,
            },
            turns: TurnTuning {
                shortest_turn: 20_000,
                turn_share: 6,
                head_start: 20_000,
                head_start_per_item: 240,
                most_few_states: 64,
                high_order: 3,
                most_narrow_arity: 7,
                lesser_slowness: 3,
                last_resort_waits: 1_000_000,
                last_resort_slowness: 12,
                steps_before_thread: 100_000,
            },
            evidence: EvidenceTuning {
                most_scanned_changes: 8,
                most_watched_states: 32,
                strategy_allowance: 1 << 20,
                search_percent: 40,
                explanation_floor: 1 << 19,
                counterexample_floor: 1 << 22,
                lasso_floor: 1 << 21,
                most_free_moves: [64, 1024],
                first_quota: 4,
            },
        }
    }
}

#[cfg(test)]
impl Tuning {
    /// Each threshold is small, or now and then its standard value.
    pub(crate) fn random(rng: &mut fastrand::Rng) -> Self {
        let mut tuning = Self::default();
        let Self { instances, sets, evaluation, saturation, game, turns, evidence } = &mut tuning;
        macro_rules! draw {
            ($($threshold:expr => $range:expr;)+) => {$(
                if rng.u8(..4) > 0 {
                    $threshold = rng.u16($range).try_into().unwrap();
                }
            )+};
        }
        draw! {
            instances.least_size => 0..200;
            instances.growth => 0..3;
            instances.most_further_size => 0..100;
            sets.most_narrow_states => 0..3;
            sets.fewest_indexed_operands => 1..4;
            sets.fewest_bulk_states => 0..6;
            sets.transitions_per_lookup => 0..3;
            evaluation.most_stack_depth => 1..12;
            evaluation.most_eager_arguments => 0..3;
            evaluation.most_eager_table_arguments => 0..3;
            evaluation.most_splits => 0..4;
            evaluation.inlined_nodes => 0..9;
            evaluation.widening_share => 0..4;
            evaluation.bulk_share => 0..4;
            evaluation.impact_share => 1..4;
            evaluation.watching_share => 0..3;
            evaluation.most_scanned_links => 0..3;
            evaluation.fewest_deferring_states => 0..3;
            evaluation.first_horizon => 0..3;
            evaluation.deepening_share => 1..100;
            evaluation.collection_interval => 0..3;
            evaluation.marks_per_evaluation => 1..100;
            saturation.most_type_sets => 1..4;
            saturation.most_new_bindings => 1..3;
            saturation.deep_nesting => 1..3;
            turns.most_few_states => 0..4;
            turns.high_order => 0..3;
            turns.most_narrow_arity => 0..4;
            game.most_position_arrays => 0..3;
            game.states_per_hashed_position => 1..8;
            game.zielonka_head_start_per_item => 0..3;
            game.head_start_per_item => 0..8;
            game.summary_head_start_per_item => 0..8;
            game.fewest_glanced_states => 0..4;
            game.glance_share => 1..3;
            game.glance_steps_per_item => 0..1000;
            game.rounds_before_split => 1..3;
            game.depth_before_split => 1..4;
            game.scans_per_gain => 0..4;
            game.scans_per_reversal => 0..3;
            game.least_contracted_priority => 0..6;
            game.links_per_fork => 0..3;
            turns.shortest_turn => 1..200;
            turns.turn_share => 1..8;
            turns.head_start => 0..100;
            turns.head_start_per_item => 0..3;
            turns.lesser_slowness => 1..3;
            turns.last_resort_waits => 0..100;
            turns.last_resort_slowness => 1..3;
            turns.steps_before_thread => 0..100;
            evidence.most_scanned_changes => 0..3;
            evidence.most_watched_states => 0..3;
            evidence.strategy_allowance => 0..2;
            evidence.search_percent => 0..2;
            evidence.explanation_floor => 0..2;
            evidence.counterexample_floor => 0..2;
            evidence.lasso_floor => 0..2000;
            evidence.most_free_moves[0] => 0..4;
            evidence.first_quota => 1..3;
        }
        tuning
    }
}
