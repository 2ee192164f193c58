// Verdicts, and the explanations of them.

#ifndef HFLCHECK_EXPLANATION_HPP
#define HFLCHECK_EXPLANATION_HPP

#include "options.hpp"
#include "terms.hpp"

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace hflcheck {

/// Whether the initial state satisfies the property.
enum class Verdict { Satisfied = HFL_SATISFIED, Unsatisfied = HFL_UNSATISFIED };

/// `satisfied` or `unsatisfied`.
inline const char *to_string(Verdict verdict) noexcept {
    return verdict == Verdict::Satisfied ? "satisfied" : "unsatisfied";
}

/// Why a check ended without a verdict.
enum class StopReason {
    TimeLimit = HFL_STOPPED_TIME_LIMIT,
    MemoryLimit = HFL_STOPPED_MEMORY_LIMIT,
    IterationLimit = HFL_STOPPED_ITERATION_LIMIT,
    Cancelled = HFL_STOPPED_CANCELLED,
    Unknown = HFL_STOPPED_UNKNOWN,
};

/// `time-out`, `memory-limit`, `over-loop`, `cancelled` or `unknown`.
inline const char *to_string(StopReason reason) noexcept {
    return hfl_status_message(static_cast<std::int32_t>(reason));
}

/// Why the claim of a node is true; see `hfl_step`.
enum class Step {
    Unfold = HFL_STEP_UNFOLD,
    Reduce = HFL_STEP_REDUCE,
    OneOperand = HFL_STEP_ONE_OPERAND,
    AllOperands = HFL_STEP_ALL_OPERANDS,
    OneTransition = HFL_STEP_ONE_TRANSITION,
    AllTransitions = HFL_STEP_ALL_TRANSITIONS,
    NoTransition = HFL_STEP_NO_TRANSITION,
    Constant = HFL_STEP_CONSTANT,
};

/// A claim of an explanation: a formula holds (in a witness) or fails (in a counterexample) at a
/// state, for the reason that its step and its children give.
class Node {
public:
    /// Takes over a C object.
    explicit Node(hfl_node *node) noexcept : node_(node) {}

    /// The id in its explanation. An id that is met again below itself is a loop.
    std::size_t id() const { return detail::get<std::size_t>(hfl_node_id, raw()); }
    /// Why the claim is true.
    Step step() const { return Step(detail::get<hfl_step>(hfl_node_step, raw())); }
    /// The state of the claim.
    State state() const { return {detail::get<hfl_state>(hfl_node_state, raw())}; }
    /// The name of that state.
    std::string state_name() const { return name(hfl_node_state_name).value(); }
    /// The action of the transition that led here from the parent's state.
    std::optional<Action> action() const {
        return detail::find<Action, hfl_action>(hfl_node_action, raw());
    }
    /// The name of that action.
    std::optional<std::string> action_name() const { return name(hfl_node_action_name); }
    /// Which operand of its parent the formula is, counted from 0.
    std::optional<std::size_t> position() const {
        return detail::find<std::size_t>(hfl_node_position, raw());
    }
    /// The name of what `Step::Unfold` unfolds.
    std::optional<std::string> unfolded() const { return name(hfl_node_unfolded); }
    /// The name of the equation in which the formula is written.
    std::optional<std::string> equation() const { return name(hfl_node_equation); }
    /// The formula, for a person to read.
    std::string formula() const {
        return detail::string(detail::get<hfl_text *>(hfl_node_formula, raw()));
    }
    /// The tags of the terms that this step passes, innermost first.
    std::vector<std::int64_t> tags() const {
        return detail::list<std::int64_t>(hfl_node_tags, raw());
    }
    /// The C object, which this one still owns.
    const hfl_node *raw() const noexcept { return node_.get(); }

private:
    std::optional<std::string> name(hfl_status (*function)(const hfl_node *, hfl_str *)) const {
        return detail::string(detail::find<hfl_str>(function, raw()));
    }

    detail::Owner<hfl_node, hfl_node_free> node_;
};

/// How a trace goes on below an entry; see `hfl_sequel`.
enum class Sequel {
    Shown = HFL_SEQUEL_SHOWN,
    Loop = HFL_SEQUEL_LOOP,
    Repeat = HFL_SEQUEL_REPEAT,
    Cut = HFL_SEQUEL_CUT,
    Branches = HFL_SEQUEL_BRANCHES,
};

/// A node in its place in a trace.
struct Entry {
    Node node;                          ///< The claim.
    std::optional<std::size_t> parent;  ///< The entry above it, unless it is the root.
    Sequel sequel;                      ///< How the trace goes on below it.
    std::optional<std::size_t> same_as; ///< The entry that a loop or a repeat leads back to.
};

/// A finite path or tree of an explanation.
class Trace {
public:
    /// Takes over a C object.
    explicit Trace(hfl_trace *trace) noexcept : trace_(trace) {}

    /// The verdict that is explained.
    Verdict verdict() const { return Verdict(detail::get<hfl_verdict>(hfl_trace_verdict, raw())); }
    /// The entries, each before its children.
    std::vector<Entry> entries() const {
        std::vector<Entry> all;
        for (std::size_t i = 0, n = detail::get<std::size_t>(hfl_trace_length, raw()); i < n; i++)
            all.push_back({Node(detail::get<hfl_node *>(hfl_trace_node, raw(), i)),
                           detail::find<std::size_t>(hfl_trace_parent, raw(), i),
                           Sequel(detail::get<hfl_sequel>(hfl_trace_sequel, raw(), i)),
                           detail::find<std::size_t>(hfl_trace_same_as, raw(), i)});
        return all;
    }
    /// Whether the limit left anything out.
    bool is_cut() const { return detail::get<bool>(hfl_trace_is_cut, raw()); }
    /// Whether the explanation is known to be finite, with the fewest transitions.
    bool is_shortest() const { return detail::get<bool>(hfl_trace_is_shortest, raw()); }
    /// Indented lines, for a person to read.
    std::string to_text() const {
        return detail::string(detail::get<hfl_text *>(hfl_trace_to_text, raw()));
    }
    /// The transition system with the trace marked, in the DOT language of Graphviz.
    std::string to_dot() const {
        return detail::string(detail::get<hfl_text *>(hfl_trace_to_dot, raw()));
    }
    /// The C object, which this one still owns.
    const hfl_trace *raw() const noexcept { return trace_.get(); }

private:
    detail::Owner<hfl_trace, hfl_trace_free> trace_;
};

/// A witness or a counterexample, which unfolds on demand because it can be infinite. A limit or a
/// cancellation throws, and the call can be made again.
class Explanation {
public:
    /// Takes over a C object.
    explicit Explanation(hfl_explanation *explanation) noexcept : explanation_(explanation) {}

    /// The verdict that is explained.
    Verdict verdict() const {
        return Verdict(detail::get<hfl_verdict>(hfl_explanation_verdict, raw()));
    }
    /// The claim about the property at the initial state.
    Node root() const { return node(0); }
    /// The node of an id that was seen before.
    Node node(std::size_t id) const {
        return Node(detail::get<hfl_node *>(hfl_explanation_node, raw(), id));
    }
    /// Unfolds the node of this id.
    std::vector<Node> children(std::size_t id, const Options &options = {}) {
        detail::Call(options).run([&](const hfl_options *within) {
            return detail::get<std::size_t>(hfl_explanation_children, raw(), id, within, nullptr,
                                            0u);
        });
        // The node is unfolded now, so there is nothing left to limit.
        std::vector<Node> nodes;
        for (auto child : detail::list<std::size_t>(hfl_explanation_children, raw(), id, nullptr))
            nodes.push_back(node(child));
        return nodes;
    }
    /// One branch from the root, of at most `limit` entries.
    Trace path(std::size_t limit, const Options &options = {}) {
        return detail::get_within<Trace, hfl_trace *>(options, hfl_explanation_path, raw(), limit);
    }
    /// The tree from the root, up to `limit` entries.
    Trace tree(std::size_t limit, const Options &options = {}) {
        return detail::get_within<Trace, hfl_trace *>(options, hfl_explanation_tree, raw(), limit);
    }
    /// The bytes that it holds.
    std::size_t memory() const noexcept { return hfl_explanation_memory(raw()); }
    /// The C object, which this one still owns.
    hfl_explanation *raw() const noexcept { return explanation_.get(); }

private:
    detail::Owner<hfl_explanation, hfl_explanation_free> explanation_;
};

} // namespace hflcheck

#endif // HFLCHECK_EXPLANATION_HPP
