//! Every threshold of the engines.
//!
//! No value here can change a verdict: each only chooses between ways that give the same result. Work is
//! given in the steps of a [`Budget`](super::Budget).
//!
//! Each line has a standard value. The property tests draw from the range after `tests`, so that small
//! problems reach the code that is meant for large ones. A value after `off` shuts out one of the ways,
//! and `make bench-switches` measures what that costs.

use super::thresholds::thresholds;

thresholds! {
    /// How many nodes and arguments the instances for fixed arguments may have.
    instances: InstanceTuning {
        /// This many are always allowed.
        least_size: usize = 512, tests 0..200, off 0;
        /// On a system with many states, so are this many for each node of the program, and for each state
        /// and transition. The latter come to at most `most_further_size`.
        growth: usize = 8, tests 0..3, off 0;
        most_further_size: usize = 1 << 16, tests 0..100, off usize::MAX;
    }

    /// Thresholds for sets of states, and for finding the operands and transitions that matter at them.
    sets: SetTuning {
        /// On a system of up to this many states, a set is one machine word. At most 64.
        most_narrow_states: usize = 64, tests 0..3, off 0;
        /// A `∨` or `∧` of at least this many operands gets an index by action. With fewer, trying them
        /// all is as quick.
        fewest_indexed_operands: usize = 6, tests 1..4, off 1, usize::MAX;
        /// The fewest states in a bulk, a set that is worth treating as all the states where a node is
        /// demanded.
        fewest_bulk_states: usize = 256, tests 0..6, off 0, 1 << 40;
        /// Looking up the transitions of one state costs about as much as reading this many transitions
        /// in a row.
        transitions_per_lookup: usize = 8, tests 0..3, off 0, 1 << 20;
    }

    evaluation: EvaluationTuning {
        /// Past this many nested nodes on the native stack, a call waits on the heap instead. Raising it
        /// needs more stack than the library promises.
        most_stack_depth: u32 = 48, tests 1..12, off 4;
        /// A call that can use at most this many arguments is split on all of them at once, without first
        /// finding out which it looks at. Sharing calls could save little there.
        most_eager_arguments: usize = 8, tests 0..3, off 0, usize::MAX;
        /// The table of a closure with at most this many arguments likewise looks at all of them from the
        /// start. Finding out which it needs would cost a round of evaluation for each.
        most_eager_table_arguments: usize = 4, tests 0..3, off 0, usize::MAX;
        /// After this many splits a call takes all the arguments that it can use, and so do all further
        /// calls of its equation.
        most_splits: u8 = 3, tests 0..4, off 0, u8::MAX;
        /// A leaf is inlined only if it has at most `inlined_nodes * (arity + 2)` nodes.
        inlined_nodes: usize = 8, tests 0..9, off 0;
        /// Where the demand is large, a call that is asked at one in this many of the demanded states is
        /// asked at them all.
        widening_share: usize = 8, tests 0..4, off 0, 1 << 20;
        /// A modality works on whole words if it is asked at one in this many of its demanded states.
        bulk_share: usize = 16, tests 0..4, off 0, 1 << 20;
        /// A call is evaluated again as a whole if following a change backwards takes more transitions
        /// than one for this many of its asked states.
        impact_share: usize = 16, tests 1..4, off 1, 1 << 30;
        /// A reader is listed by state if it reads fewer than one in this many of all states.
        watching_share: usize = 64, tests 0..3, off 0, 1 << 30;
        /// A list of up to this many links is searched from end to end. Further links are hashed.
        most_scanned_links: u8 = 8, tests 0..3, off 0, u8::MAX;
        /// On a system of at least this many states, a call moves on to larger arguments only when all
        /// other work is done.
        fewest_deferring_states: usize = 256, tests 0..3, off 0, usize::MAX;
        /// The horizon when evaluation goes shallow first: calls that lie more modalities than this below
        /// the property wait for the shallower ones.
        first_horizon: u32 = 1, tests 0..3, off 0;
        /// A round of calls beyond the horizon may take about the steps done so far, divided by this.
        deepening_share: u64 = 32, tests 1..100, off 1, u64::MAX;
        /// The live calls are marked anew after this many evaluations, and one more for every
        /// `marks_per_evaluation` calls and links that were marked last time.
        collection_interval: usize = 16, tests 0..3, off 0, 1 << 40;
        marks_per_evaluation: usize = 8, tests 1..100, off 1;
    }

    saturation: SaturationTuning {
        /// A parameter keeps up to this many sets of types apart, and merges them once it has more. At most 64.
        most_type_sets: usize = 12, tests 1..4, off 1, 64;
        /// How many new bindings of one equation and state come into force at once. The others go to the
        /// backlog. The number grows each time that the backlog is drawn on.
        most_new_bindings: usize = 2, tests 1..3, off 1 << 20;
        /// From this level on, saturation at once takes turns with saturation in stages, since the number
        /// of stages tends to cost more than keeping all bindings does.
        deep_nesting: u32 = 3, tests 1..3, off 0, u32::MAX;
    }

    game: GameTuning {
        /// This many nodes get an array of their positions, indexed by state. Further ones share a hash table.
        most_position_arrays: u8 = 32, tests 0..3, off 0;
        /// There are no such arrays until the game has one position for so many states.
        states_per_hashed_position: usize = 32, tests 1..8, off 1 << 20;
        /// Zielonka's algorithm works alone for this many steps for each position and move.
        zielonka_head_start_per_item: u64 = 64, tests 0..3, off 0, 1 << 30;
        /// The game works alone for this many steps for each state, transition and node.
        head_start_per_item: u64 = 256, tests 0..8, off 0;
        /// The same if it has functions and one state to decide, where evaluation may stop far earlier.
        summary_head_start_per_item: u64 = 48, tests 0..8, off 0, 256;
        /// On a system of at least this many states, the game first takes a glance at one position for every
        /// `glance_share` states. That may take `glance_steps_per_item` for each state, transition and node.
        fewest_glanced_states: usize = 4096, tests 0..4, off 0, usize::MAX;
        glance_share: usize = 64, tests 1..3;
        glance_steps_per_item: u64 = 8, tests 0..1000;
        /// Rounds that a subgame gets before it is split into components. Most games need no more, but
        /// a chain of small components would need a round for each.
        rounds_before_split: u32 = 3, tests 1..3, off 1, u32::MAX;
        /// From this depth of the recursion on, every subgame is split into components at once. Rounds
        /// multiply with depth, and each would solve independent components again.
        depth_before_split: usize = 4, tests 1..4, off 1, usize::MAX;
        /// Attracting a position through its predecessors costs about as much as scanning it this many times.
        scans_per_gain: usize = 5, tests 0..4, off 0;
        /// Listing all predecessors costs about as much as this many scans of the whole game.
        scans_per_reversal: usize = 3, tests 0..3, off 0;
        /// Chains of positions with one move are contracted if some priority is at least this high, and there
        /// are `links_per_fork` such positions for each other one. With few priorities, solving makes
        /// hardly more passes than contracting.
        least_contracted_priority: u32 = 8, tests 0..6, off 0, u32::MAX;
        links_per_fork: usize = 8, tests 0..3, off 0;
    }

    /// How the engines share the time.
    turns: TurnTuning {
        shortest_turn: u64 = 20_000, tests 1..200;
        /// A turn is at least a method's steps so far divided by this, so that little work is repeated
        /// when turns end.
        turn_share: u64 = 6, tests 1..8;
        /// The most promising engine works alone for `head_start` steps, plus `head_start_per_item` for each
        /// node and state. That decides most problems, and is a small multiple of what reading the input costs.
        head_start: u64 = 20_000, tests 0..100;
        head_start_per_item: u64 = 240, tests 0..3, off 0;
        /// With more states than this, evaluation goes first.
        most_few_states: usize = 64, tests 0..4;
        /// From this order on, a problem can count as a tower, or as having continuations of many arguments.
        high_order: u32 = 3, tests 0..3;
        /// A class above order 1 that takes more arguments than this counts as a continuation of many
        /// arguments.
        most_narrow_arity: usize = 7, tests 0..4;
        /// A less promising engine takes one step for this many of the first.
        lesser_slowness: u64 = 3, tests 1..3;
        /// The least promising methods wait `last_resort_waits` steps beyond the head start. The slowest
        /// then take one step for `last_resort_slowness` of the first.
        last_resort_waits: u64 = 1_000_000, tests 0..100;
        last_resort_slowness: u64 = 12, tests 1..3;
        /// Starting a thread costs more than most problems do, so none is started before this many steps.
        steps_before_thread: u64 = 100_000, tests 0..100;
    }

    evidence: EvidenceTuning {
        /// A list of up to this many changes to a set is searched from end to end. A longer one gets an index.
        most_scanned_changes: usize = 8, tests 0..3;
        /// If at most this many states have an `a`, an operand `[a]φ` is proved only at those. It needs
        /// no proof at the others.
        most_watched_states: usize = 32, tests 0..3;
        /// A holder is crowded if it has at least this many members and this many suppliers.
        least_crowd: usize = 8, tests 0..2;
        /// For each obligation of a crowded holder, the proof that shares nothing takes this many steps.
        separate_steps: u32 = 2, tests 1..2000;
        /// An explanation follows a whole strategy if one can be made in this many steps.
        strategy_allowance: u64 = 1 << 20, tests 0..2;
        /// The search for the shortest evidence may take this percentage of the steps of the check.
        search_percent: u64 = 40, tests 0..2;
        /// The steps that the search gets on top of that: for an explanation, and for the counterexample
        /// of a scheme.
        explanation_floor: u64 = 1 << 19, tests 0..2;
        counterexample_floor: u64 = 1 << 22, tests 0..2;
        /// The search for a short lasso gets this many steps, and half of that percentage.
        lasso_floor: u64 = 1 << 21, tests 0..2000;
        /// The most moves in a row that cost nothing which the search follows, at its first attempt and
        /// at its second.
        first_free_moves: u32 = 64, tests 0..4;
        most_free_moves: u32 = 1024, tests 512..1024;
        /// If the search cannot follow all positions, it first follows this many of each group that look alike.
        first_quota: u32 = 4, tests 1..3;
    }
}
