//! Every threshold of the engines.
//!
//! No value here can change a verdict: each only chooses between ways that give the same result.
//! The property tests draw them at random and small, so that small problems reach the code that is
//! meant for large ones. Work is given in the steps of a [`Budget`](super::Budget).

#[derive(Clone, Debug)]
pub(crate) struct Tuning {
    pub(crate) sets: SetTuning,
    pub(crate) evaluation: EvaluationTuning,
    pub(crate) saturation: SaturationTuning,
    pub(crate) game: GameTuning,
    pub(crate) turns: TurnTuning,
    pub(crate) evidence: EvidenceTuning,
}

/// How sets of states meet the formula and the transitions.
#[derive(Clone, Debug)]
pub(crate) struct SetTuning {
    /// Up to so many states, a set is one machine word. At most 64.
    pub(crate) most_narrow_states: usize,
    /// A `∨` or `∧` of so many operands gets an index. With fewer, trying them all is as quick.
    pub(crate) fewest_indexed_operands: usize,
    /// A set of so many states can be worth treating as all the states where a node is demanded.
    pub(crate) fewest_bulk_states: usize,
    /// Looking up the transitions of one state costs about as much as scanning so many.
    pub(crate) transitions_per_lookup: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct EvaluationTuning {
    /// Past so many nested nodes on the native stack, a call waits on the heap instead. Raising it
    /// needs more stack than the library promises.
    pub(crate) most_nesting: u32,
    /// A function of so few arguments takes them all at once. Sharing could save little there.
    pub(crate) most_eager_arguments: usize,
    /// Likewise for a table, where finding out which it needs costs a round of evaluation for each.
    pub(crate) most_eager_table_arguments: usize,
    /// After so many splits a call takes all the arguments that it can use, and so do all further
    /// calls of its equation.
    pub(crate) most_splits: u8,
    /// An equation is inlined if it has at most so many nodes for itself and for each parameter.
    pub(crate) inlined_nodes: usize,
    /// A call that is asked at one in so many of a bulk of demanded states is asked at them all.
    pub(crate) widening_share: usize,
    /// A list of so many links is searched from end to end. Further links are hashed.
    pub(crate) most_scanned_links: u8,
    /// On a system of so many states, a call moves on to larger arguments only when all else is done.
    pub(crate) fewest_deferring_states: usize,
    /// A state with so many transitions is evaluated again only when all else is done.
    pub(crate) fewest_hub_transitions: usize,
    /// The calls that lie more modalities than this below the property wait for the shallower ones.
    pub(crate) first_horizon: u32,
    /// A round of deeper calls may add one in so many to the work done so far.
    pub(crate) deepening_share: u64,
    /// The calls in use are found anew after so many evaluations, and one more for each such call.
    pub(crate) collection_interval: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct SaturationTuning {
    /// A parameter keeps so many sets of types apart. More are merged.
    pub(crate) most_type_sets: usize,
    /// So many bindings of one state come into force at once, until more have proved necessary.
    pub(crate) most_new_bindings: usize,
    /// From this level on, the number of stages tends to cost more than keeping all bindings does.
    pub(crate) deep_nesting: u32,
}

#[derive(Clone, Debug)]
pub(crate) struct GameTuning {
    /// So many subformulas get an array of positions by state. Further ones share a hash table.
    pub(crate) most_position_arrays: usize,
    /// Zielonka's algorithm works alone for so many steps for each position and move.
    pub(crate) zielonka_head_start_per_item: u64,
    /// At order 0 the game works alone for so many steps for each state and subformula.
    pub(crate) game_head_start_per_item: u64,
    /// Rounds that a subgame gets before it is split into components. Most games need no more, but
    /// a chain of small components would need a round for each.
    pub(crate) rounds_before_split: u32,
    /// Below so many priorities, every subgame is split at once. Rounds multiply with depth, and
    /// each would solve independent components again.
    pub(crate) depth_before_split: usize,
    /// Attracting a position through its predecessors costs about as much as so many scans of it.
    pub(crate) scans_per_gain: usize,
    /// Listing all predecessors costs about as much as so many scans of the whole game.
    pub(crate) scans_per_reversal: usize,
}

/// How the engines share the time.
#[derive(Clone, Debug)]
pub(crate) struct TurnTuning {
    pub(crate) shortest_turn: u64,
    /// A turn adds one in so many to an engine's work, so that its end makes it repeat little.
    pub(crate) turn_share: u64,
    /// The most promising engine works alone for so many steps, and so many more for each item of
    /// the problem. That decides most problems, and is a small multiple of what reading costs.
    pub(crate) head_start: u64,
    pub(crate) head_start_per_item: u64,
    /// More states than this are many.
    pub(crate) most_few_states: usize,
    pub(crate) high_order: u32,
    /// A parameter that takes more arguments than this is wide.
    pub(crate) most_narrow_arity: usize,
    /// A less promising engine takes one step for so many of the first.
    pub(crate) lesser_slowness: u64,
    /// A last resort waits so much longer, and goes so slowly.
    pub(crate) last_resort_waits: u64,
    pub(crate) last_resort_slowness: u64,
    /// Starting a thread costs more than most problems do, so that waits for so many steps.
    pub(crate) steps_before_thread: u64,
}

#[derive(Clone, Debug)]
pub(crate) struct EvidenceTuning {
    /// A list of so many changes to a set is searched from end to end. A longer one gets an index.
    pub(crate) most_scanned_changes: usize,
    /// A proof looks at an argument `[a]φ` only where there is an `a`, if so few states have one.
    pub(crate) most_watched_states: usize,
    /// An explanation follows a whole strategy if one can be made in so many steps.
    pub(crate) strategy_allowance: u64,
    /// The search for the shortest evidence may take so many steps for each hundred of the check.
    pub(crate) search_percent: u64,
    /// It may also take so many for an explanation, or for the counterexample of a scheme.
    pub(crate) explanation_floor: u64,
    pub(crate) counterexample_floor: u64,
    /// It follows so many moves in a row that cost nothing, at its first attempt and at its second.
    pub(crate) most_free_moves: [u32; 2],
    /// Where it cannot follow all positions, it first tries so many of those that look alike.
    pub(crate) first_quota: u32,
}

impl Default for Tuning {
    fn default() -> Self {
        Self {
            sets: SetTuning {
                most_narrow_states: 64,
                fewest_indexed_operands: 6,
                fewest_bulk_states: 256,
                transitions_per_lookup: 8,
            },
            evaluation: EvaluationTuning {
                most_nesting: 48,
                most_eager_arguments: 8,
                most_eager_table_arguments: 4,
                most_splits: 3,
                inlined_nodes: 8,
                widening_share: 8,
                most_scanned_links: 8,
                fewest_deferring_states: 256,
                fewest_hub_transitions: 256,
                first_horizon: 1,
                deepening_share: 32,
                collection_interval: 16,
            },
            saturation: SaturationTuning {
                most_type_sets: 12,
                most_new_bindings: 6,
                deep_nesting: 3,
            },
            game: GameTuning {
                most_position_arrays: 32,
                zielonka_head_start_per_item: 64,
                game_head_start_per_item: 256,
                rounds_before_split: 3,
                depth_before_split: 4,
                scans_per_gain: 5,
                scans_per_reversal: 3,
            },
            turns: TurnTuning {
                shortest_turn: 20_000,
                turn_share: 6,
                head_start: 20_000,
                head_start_per_item: 224,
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
        let Self { sets, evaluation, saturation, game, turns, evidence } = &mut tuning;
        macro_rules! draw {
            ($($threshold:expr => $range:expr;)+) => {$(
                if rng.u8(..4) > 0 {
                    $threshold = rng.u16($range).try_into().unwrap();
                }
            )+};
        }
        draw! {
            sets.most_narrow_states => 0..3;
            sets.fewest_indexed_operands => 1..4;
            sets.fewest_bulk_states => 0..6;
            sets.transitions_per_lookup => 0..3;
            evaluation.most_nesting => 1..12;
            evaluation.most_eager_arguments => 0..3;
            evaluation.most_eager_table_arguments => 0..3;
            evaluation.most_splits => 0..4;
            evaluation.inlined_nodes => 0..9;
            evaluation.widening_share => 0..4;
            evaluation.most_scanned_links => 0..3;
            evaluation.fewest_deferring_states => 0..3;
            evaluation.fewest_hub_transitions => 1..5;
            evaluation.first_horizon => 0..3;
            evaluation.deepening_share => 1..100;
            evaluation.collection_interval => 0..3;
            saturation.most_type_sets => 1..4;
            saturation.most_new_bindings => 1..3;
            saturation.deep_nesting => 1..3;
            turns.most_few_states => 0..4;
            turns.high_order => 0..3;
            turns.most_narrow_arity => 0..4;
            game.most_position_arrays => 0..3;
            game.zielonka_head_start_per_item => 0..3;
            game.game_head_start_per_item => 0..8;
            game.rounds_before_split => 1..3;
            game.depth_before_split => 1..4;
            game.scans_per_gain => 0..4;
            game.scans_per_reversal => 0..3;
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
            evidence.most_free_moves[0] => 0..4;
            evidence.first_quota => 1..3;
        }
        tuning
    }
}
