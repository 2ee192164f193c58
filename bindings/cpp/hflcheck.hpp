// hflcheck for C++17: a thin layer over hflcheck.h, where each function has its full story.
// MIT OR Apache-2.0.
//
//     #include <hflcheck.hpp>
//     #include <iostream>
//
//     int main() {
//         hflcheck::Context context;
//         auto q = context.state("q");
//         auto tick = context.action("tick");
//         context.add_transition(q, tick, q);
//         auto forever = context.declare("Forever");
//         context.define(forever, hflcheck::Fixpoint::Greatest, diamond(tick, forever));
//         std::cout << to_string(context.check().verdict().value()) << '\n';
//     }
//
// A call that fails throws `Error` and changes nothing. Owners can be moved but not copied, and
// destroyed in any order; using one that was moved from throws. Names keep any NUL that they hold.
// Use a `Context`, a `Scheme` or an `Explanation` from one thread at a time. Threads may share the
// rest.

#ifndef HFLCHECK_HPP
#define HFLCHECK_HPP

#include <hflcheck.h>

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <functional>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

namespace hflcheck {

// ---- Errors ----

/// Why a call failed. For an error in a text, `what()` shows the line and a caret.
class Error : public std::runtime_error {
public:
    /// An error that has only its status to tell.
    explicit Error(hfl_status status)
        : std::runtime_error(hfl_status_message(status)), status_(status), cause_(*this) {}
    /// The last error of `scheme`.
    Error(hfl_status status, const hfl_scheme *scheme)
        : std::runtime_error(hfl_scheme_error_message(scheme)), status_(status), cause_(*this) {}
    /// The last error of `context`.
    Error(hfl_status status, const hfl_context *context)
        : std::runtime_error(hfl_error_message(context)), status_(status),
          cause_(hfl_error_cause(context)), line_(hfl_error_line(context)),
          column_(hfl_error_column(context)) {}

    /// What went wrong, for a program to branch on.
    hfl_status status() const noexcept { return status_; }
    /// The message without the excerpt of the text.
    const char *cause() const noexcept { return cause_.what(); }
    /// The line, counted from 1, or zero if the error does not lie in a text.
    std::size_t line() const noexcept { return line_; }
    /// The column in characters, counted as the line is.
    std::size_t column() const noexcept { return column_; }

private:
    hfl_status status_;
    std::runtime_error cause_; // Unlike a string, it is copied without throwing.
    std::size_t line_ = 0, column_ = 0;
};

namespace detail {

/// Throws unless `status` is success, with the details that `object` has if it keeps any.
template <class Object = void> void require(hfl_status status, const Object *object = nullptr) {
    if (status == HFL_OK)
        return;
    if constexpr (std::is_constructible_v<Error, hfl_status, const Object *>) {
        if (status != HFL_ERROR_BUSY)
            throw Error(status, object);
    }
    throw Error(status);
}

/// The output of a C function.
template <class Out, class Function, class Object, class... Arguments>
Out get(Function function, Object *object, Arguments... arguments) {
    Out out{};
    require(function(object, arguments..., &out), object);
    return out;
}

/// The output of a C function that may answer `HFL_ERROR_NOT_FOUND`, as a `T`.
template <class T, class Out = T, class Function, class Object, class... Arguments>
std::optional<T> find(Function function, Object *object, Arguments... arguments) {
    Out out{};
    hfl_status status = function(object, arguments..., &out);
    if (status == HFL_ERROR_NOT_FOUND)
        return std::nullopt;
    require(status, object);
    return T{out};
}

/// The items of a C function that fills an array, each as a `T`.
template <class T, class Item = T, class Function, class Object, class... Arguments>
std::vector<T> list(Function function, Object *object, Arguments... arguments) {
    std::vector<Item> items(get<std::size_t>(function, object, arguments..., nullptr, 0u));
    get<std::size_t>(function, object, arguments..., items.data(), items.size());
    std::vector<T> converted;
    for (Item item : items)
        converted.push_back(T{item});
    return converted;
}

template <auto free> struct Deleter {
    template <class T> void operator()(T *object) const noexcept { free(object); }
};
template <class T, auto free> using Owner = std::unique_ptr<T, Deleter<free>>;

inline hfl_str str(std::string_view text) { return {text.data(), text.size()}; }
inline std::string string(hfl_str text) { return {text.data, text.length}; }
inline std::string string(hfl_text *text) {
    return string(hfl_text_str(Owner<hfl_text, hfl_text_free>(text).get()));
}
inline std::optional<std::string> string(std::optional<hfl_str> text) {
    return text ? std::optional(string(*text)) : std::nullopt;
}

/// A C handle that can be compared, and used as a key.
template <class Raw> struct Handle {
    Raw raw{};
    friend bool operator==(Handle a, Handle b) { return a.raw.id == b.raw.id; }
    friend bool operator!=(Handle a, Handle b) { return a.raw.id != b.raw.id; }
    friend bool operator<(Handle a, Handle b) { return a.raw.id < b.raw.id; }
};

template <class Raw> std::vector<Raw> raws(const std::vector<Handle<Raw>> &handles) {
    std::vector<Raw> plain;
    for (Handle<Raw> handle : handles)
        plain.push_back(handle.raw);
    return plain;
}

} // namespace detail

/// The version of the linked library, as `major.minor.patch`.
inline std::string_view version() noexcept { return hfl_version(); }

// ---- Options ----

/// A length of time. Every `std::chrono::duration` converts to it.
using Seconds = std::chrono::duration<double>;

/// The method that decides a problem; see `hfl_engine`.
enum class Engine {
    Auto = HFL_ENGINE_AUTO,
    Saturation = HFL_ENGINE_SATURATION,
    Evaluation = HFL_ENGINE_EVALUATION,
};

/// A stage of the work; see `hfl_phase`.
enum class Phase {
    Reading = HFL_PHASE_READING,
    Lowering = HFL_PHASE_LOWERING,
    Solving = HFL_PHASE_SOLVING,
    Certifying = HFL_PHASE_CERTIFYING,
    Verifying = HFL_PHASE_VERIFYING,
    Explaining = HFL_PHASE_EXPLAINING,
};

/// A snapshot of work that is under way.
struct Progress {
    Phase phase;         ///< The current stage.
    Seconds elapsed;     ///< The time since the call began.
    std::uint64_t steps; ///< The work so far, in units of a few nanoseconds each.
    std::size_t memory;  ///< The bytes that count against the memory limit now.
};

/// A flag that stops every call whose options point to it. Any thread or signal handler may use it.
class CancelHandle {
public:
    /// Raises the flag until `reset`.
    void cancel() noexcept { hfl_cancel_request(raw()); }
    /// Lowers the flag.
    void reset() noexcept { hfl_cancel_reset(raw()); }
    /// Whether the flag is raised.
    bool is_cancelled() const noexcept { return hfl_cancel_is_requested(raw()); }
    /// The C object, which this one still owns.
    hfl_cancel *raw() const noexcept { return flag_.get(); }

private:
    detail::Owner<hfl_cancel, hfl_cancel_free> flag_{hfl_cancel_new()};
};

/// The settings of a call, which copies them as it begins.
///
/// Callbacks run on the calling thread. An exception from one stops the work, and is thrown again
/// from the call.
struct Options {
    Engine engine = Engine::Auto;                   ///< All give the same verdict.
    std::size_t threads = 1;                        ///< The most to use, the caller's included.
    std::optional<Seconds> time_limit{};            ///< Wall-clock time.
    std::optional<std::uint64_t> memory_limit{};    ///< Bytes, the context's own included.
    std::optional<std::uint64_t> iteration_limit{}; ///< Rounds of each engine's main loop.
    bool all_states = false;                        ///< Asks for `Result::satisfying_states`.
    bool evidence = false;                          ///< Asks for a certificate and an explanation.
    const CancelHandle *cancel = nullptr;           ///< A flag that stops the work.
    std::function<bool(const Progress &)> progress{}; ///< Returns true to cancel.
    Seconds progress_interval{0.1};                   ///< Zero calls `progress` at every step.
    std::function<void(std::string_view)> log{};      ///< Receives lines of diagnostics.
    std::uint32_t log_level = 2;                      ///< See `hfl_options_set_log`.
    bool unique_names = false;                        ///< Numbers the parameters in the log.
};

namespace detail {

/// The C options of one call, and the exception that one of its callbacks threw.
class Call {
public:
    explicit Call(const Options &options) : progress_(options.progress), log_(options.log) {
        hfl_options *raw = options_.get();
        require(hfl_options_set_engine(raw, static_cast<std::int32_t>(options.engine)));
        require(hfl_options_set_threads(raw, options.threads));
        if (options.time_limit)
            require(hfl_options_set_time_limit(raw, options.time_limit->count()));
        require(hfl_options_set_memory_limit(raw, options.memory_limit.value_or(HFL_NO_LIMIT)));
        require(
            hfl_options_set_iteration_limit(raw, options.iteration_limit.value_or(HFL_NO_LIMIT)));
        require(hfl_options_set_all_states(raw, options.all_states));
        require(hfl_options_set_evidence(raw, options.evidence));
        require(hfl_options_set_unique_names(raw, options.unique_names));
        require(hfl_options_set_cancel(raw, options.cancel ? options.cancel->raw() : nullptr));
        // Only the progress callback can stop the work, so a log that may throw needs one too.
        double interval = progress_ ? options.progress_interval.count() : 0.01;
        if (progress_ || log_)
            require(hfl_options_set_progress(raw, interval, on_progress, this));
        if (log_)
            require(hfl_options_set_log(raw, options.log_level, on_log, this));
    }
    Call(const Call &) = delete;
    Call &operator=(const Call &) = delete;

    /// What `body` makes of the C options. A callback's exception goes before any other.
    template <class Body> auto run(Body body) {
        std::optional<decltype(body(options_.get()))> made;
        catching([&] { made.emplace(body(options_.get())); });
        if (thrown_)
            std::rethrow_exception(thrown_);
        return std::move(*made);
    }

private:
    template <class Body> void catching(Body body) noexcept {
        try {
            if (!thrown_)
                body();
        } catch (...) {
            if (!thrown_)
                thrown_ = std::current_exception();
        }
    }

    static bool on_progress(void *self, const hfl_progress *now) noexcept {
        Call &call = *static_cast<Call *>(self);
        Progress progress{Phase(hfl_progress_phase(now)), Seconds(hfl_progress_elapsed(now)),
                          hfl_progress_steps(now), hfl_progress_memory(now)};
        bool cancel = false;
        call.catching([&] { cancel = call.progress_ && call.progress_(progress); });
        return cancel || call.thrown_;
    }

    static void on_log(void *self, hfl_str line) noexcept {
        Call &call = *static_cast<Call *>(self);
        call.catching([&] { call.log_({line.data, line.length}); });
    }

    Owner<hfl_options, hfl_options_free> options_{hfl_options_new()};
    std::function<bool(const Progress &)> progress_;
    std::function<void(std::string_view)> log_;
    std::exception_ptr thrown_;
};

/// As `get`, for a C function whose last input is the options. An `Owned` takes its output over.
template <class Owned, class Out, class Function, class... Arguments>
Owned get_within(const Options &options, Function function, Arguments... arguments) {
    return Call(options).run(
        [&](const hfl_options *raw) { return Owned(get<Out>(function, arguments..., raw)); });
}

} // namespace detail

// ---- Handles and formulas ----

/// A state of the transition system.
using State = detail::Handle<hfl_state>;
/// An action that labels transitions.
using Action = detail::Handle<hfl_action>;
/// A set of actions for a modality. It goes stale when the equations are cleared.
using ActionSet = detail::Handle<hfl_action_set>;
/// A simple type: `o`, or an arrow between kinds.
using Kind = detail::Handle<hfl_kind>;

/// A step of the transition system.
struct Transition {
    State source;  ///< Where it starts.
    Action action; ///< Its label.
    State target;  ///< Where it leads.
};

/// Which solution an equation denotes: mu or nu.
enum class Fixpoint { Least = HFL_LEAST, Greatest = HFL_GREATEST };

class Term;

namespace detail {

/// A handle that knows its context, so that operators can build on it.
template <class Raw> class Bound : public Handle<Raw> {
public:
    Bound() = default;
    Bound(std::weak_ptr<hfl_context> context, Raw handle)
        : Handle<Raw>{handle}, context_(std::move(context)) {}

    /// The term that a C function builds in the context of this handle.
    template <class Function, class... Arguments>
    Term build(Function function, Arguments... arguments) const;

private:
    std::weak_ptr<hfl_context> context_;
};

} // namespace detail

/// A formula, which may be used any number of times. It goes stale when the equations are cleared,
/// or its context is destroyed. Building an ill-kinded one throws.
class Term : public detail::Bound<hfl_term> {
public:
    using Bound::Bound;

    /// The application of this function to one argument after another.
    template <class... More> Term operator()(const Term &argument, const More &...more) const {
        Term applied = build(hfl_apply, raw, argument.raw);
        if constexpr (sizeof...(more) == 0)
            return applied;
        else
            return applied(more...);
    }
};

template <class Raw>
template <class Function, class... Arguments>
Term detail::Bound<Raw>::build(Function function, Arguments... arguments) const {
    std::shared_ptr<hfl_context> context = context_.lock();
    if (!context)
        throw Error(this->raw.id ? HFL_ERROR_STALE_HANDLE : HFL_ERROR_FOREIGN_HANDLE);
    return {context, get<hfl_term>(function, context.get(), arguments...)};
}

/// An equation's name, or a variable to bind. It goes stale as a `Term` does.
class Variable : public detail::Bound<hfl_variable> {
public:
    using Bound::Bound;

    /// A new occurrence.
    operator Term() const { return build(hfl_var, raw); }
    /// The application of a new occurrence.
    template <class... Arguments> Term operator()(const Arguments &...arguments) const {
        return build(hfl_var, raw)(arguments...);
    }
};

/// The disjunction.
inline Term operator||(const Term &a, const Term &b) { return a.build(hfl_or, a.raw, b.raw); }
/// The conjunction.
inline Term operator&&(const Term &a, const Term &b) { return a.build(hfl_and, a.raw, b.raw); }
/// Some transition with this action leads to a state where `body` holds.
inline Term diamond(Action action, const Term &body) {
    return body.build(hfl_diamond, action.raw, body.raw);
}
/// Some transition with an action in the set leads to a state where `body` holds.
inline Term diamond(ActionSet actions, const Term &body) {
    return body.build(hfl_diamond_over, actions.raw, body.raw);
}
/// Every transition with this action leads to a state where `body` holds.
inline Term box(Action action, const Term &body) {
    return body.build(hfl_box, action.raw, body.raw);
}
/// Every transition with an action in the set leads to a state where `body` holds.
inline Term box(ActionSet actions, const Term &body) {
    return body.build(hfl_box_over, actions.raw, body.raw);
}
/// The function that takes `x` to `body`.
inline Term lambda(const Variable &x, const Term &body) {
    return body.build(hfl_lambda, x.raw, body.raw);
}
/// The least fixpoint of `body` in `x`, inner to the equation that holds it.
inline Term mu(const Variable &x, const Term &body) { return body.build(hfl_mu, x.raw, body.raw); }
/// The greatest fixpoint of `body` in `x`, inner to the equation that holds it.
inline Term nu(const Variable &x, const Term &body) { return body.build(hfl_nu, x.raw, body.raw); }

// ---- Verdicts and explanations ----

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
};

/// `time-out`, `memory-limit`, `over-loop` or `cancelled`.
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

// ---- Recursion schemes ----

/// A higher-order recursion scheme and its automaton, for `Context::load`; see `hfl_scheme`.
class Scheme {
public:
    /// A term of one scheme. One that is used again is copied.
    using Term = detail::Handle<hfl_scheme_term>;
    /// The right side of an alternating transition of one scheme.
    using Condition = detail::Handle<hfl_condition>;
    /// Parameters or states.
    using Names = std::vector<std::string>;

    /// A non-terminal if it is capitalised, else a parameter where one is bound, else a terminal.
    Term name(std::string_view text) { return term(hfl_scheme_name, detail::str(text)); }
    /// A number, for `case_of` to inspect.
    Term numeral(std::uint32_t number) { return term(hfl_scheme_numeral, number); }
    /// `head`, applied to each of the arguments in turn.
    Term apply(Term head, const std::vector<Term> &arguments) {
        return term(hfl_scheme_apply, head.raw, detail::raws(arguments).data(), arguments.size());
    }
    /// The branch that `number` evaluates to, counted from 0.
    Term case_of(Term number, const std::vector<Term> &branches) {
        return term(hfl_scheme_case, number.raw, detail::raws(branches).data(), branches.size());
    }
    /// An anonymous function.
    Term function(const Names &parameters, Term body) {
        return term(hfl_scheme_function, strs(parameters).data(), parameters.size(), body.raw);
    }
    /// Adds the rule `head parameters -> body`. The first rule is that of the start symbol.
    void add_rule(std::string_view head, const Names &parameters, Term body) {
        call(hfl_scheme_add_rule, head, strs(parameters).data(), parameters.size(), body.raw);
    }

    /// Adds `state terminal -> targets` to a deterministic automaton. The first state is initial.
    void add_transition(std::string_view state, std::string_view terminal, const Names &targets) {
        call(hfl_scheme_add_transition, state, detail::str(terminal), strs(targets).data(),
             targets.size());
    }
    /// The condition `true` or `false`.
    Condition constant(bool truth) { return condition(hfl_scheme_constant, truth); }
    /// The condition that this child, counted from 1, is accepted from `state`.
    Condition child(std::uint32_t number, std::string_view state) {
        return condition(hfl_scheme_child, number, detail::str(state));
    }
    /// The conjunction.
    Condition both(Condition a, Condition b) { return condition(hfl_scheme_and, a.raw, b.raw); }
    /// The disjunction.
    Condition either(Condition a, Condition b) { return condition(hfl_scheme_or, a.raw, b.raw); }
    /// Adds `state terminal -> accepted` to an alternating automaton. The first state is initial.
    void add_alternating_transition(std::string_view state, std::string_view terminal,
                                    Condition accepted) {
        call(hfl_scheme_add_alternating_transition, state, detail::str(terminal), accepted.raw);
    }
    /// Declares how many children a terminal has. Otherwise that is inferred.
    void set_arity(std::string_view terminal, std::uint32_t arity) {
        call(hfl_scheme_set_arity, terminal, arity);
    }
    /// Makes an alternating automaton a parity automaton; see `hfl_scheme_set_priority`.
    void set_priority(std::string_view state, std::uint32_t priority) {
        call(hfl_scheme_set_priority, state, priority);
    }
    /// The C object, which this one still owns.
    hfl_scheme *raw() const noexcept { return scheme_.get(); }

private:
    template <class Function, class... Arguments> Term term(Function make, Arguments... arguments) {
        return {detail::get<hfl_scheme_term>(make, raw(), arguments...)};
    }
    template <class Function, class... Arguments>
    Condition condition(Function make, Arguments... arguments) {
        return {detail::get<hfl_condition>(make, raw(), arguments...)};
    }
    template <class Function, class... Arguments>
    void call(Function add, std::string_view subject, Arguments... arguments) {
        detail::require(add(raw(), detail::str(subject), arguments...), raw());
    }
    static std::vector<hfl_str> strs(const Names &names) {
        std::vector<hfl_str> plain;
        for (const std::string &one : names)
            plain.push_back(detail::str(one));
        return plain;
    }

    detail::Owner<hfl_scheme, hfl_scheme_free> scheme_{hfl_scheme_new()};
};

/// What stands at a place in a counterexample; see `hfl_label`.
enum class Label {
    Terminal = HFL_LABEL_TERMINAL,
    Cut = HFL_LABEL_CUT,
    Loop = HFL_LABEL_LOOP,
    Diverges = HFL_LABEL_DIVERGES,
};

/// One place in a counterexample.
struct Place {
    Label label;                         ///< What stands here.
    std::optional<std::string> terminal; ///< For `Label::Terminal`.
    std::optional<std::size_t> arity;    ///< How many children that has in the tree.
    std::optional<std::size_t> same_as;  ///< For `Label::Loop`, the ancestor that it leads back to.
    std::optional<std::size_t> parent;   ///< The place above, unless this is the root.
    std::size_t child; ///< Which child of the parent, from 1. It is 0 at the root.
    std::string state; ///< A state from which the subtree here is rejected.
};

/// The part of a scheme's tree that makes the automaton reject it.
class Counterexample {
public:
    /// Takes over a C object.
    explicit Counterexample(hfl_counterexample *found) noexcept : found_(found) {}

    /// The places, each before its children, and siblings from left to right.
    std::vector<Place> places() const {
        std::vector<Place> all;
        std::size_t count = detail::get<std::size_t>(hfl_counterexample_length, raw());
        for (std::size_t i = 0; i < count; i++)
            all.push_back(
                {Label(detail::get<hfl_label>(hfl_counterexample_label, raw(), i)),
                 detail::string(detail::find<hfl_str>(hfl_counterexample_terminal, raw(), i)),
                 detail::find<std::size_t>(hfl_counterexample_arity, raw(), i),
                 detail::find<std::size_t>(hfl_counterexample_same_as, raw(), i),
                 detail::find<std::size_t>(hfl_counterexample_parent, raw(), i),
                 detail::get<std::size_t>(hfl_counterexample_child, raw(), i),
                 detail::string(detail::get<hfl_str>(hfl_counterexample_state, raw(), i))});
        return all;
    }
    /// Whether the automaton is deterministic. Each place is then the parent of the next.
    bool is_path() const { return detail::get<bool>(hfl_counterexample_is_path, raw()); }
    /// Whether some place has `Label::Cut`.
    bool is_cut() const { return detail::get<bool>(hfl_counterexample_is_cut, raw()); }
    /// Whether it is known that no counterexample has fewer terminals.
    bool is_shortest() const { return detail::get<bool>(hfl_counterexample_is_shortest, raw()); }
    /// One line in HorSat2's notation.
    std::string to_text() const {
        return detail::string(detail::get<hfl_text *>(hfl_counterexample_to_text, raw()));
    }
    /// The C object, which this one still owns.
    const hfl_counterexample *raw() const noexcept { return found_.get(); }

private:
    detail::Owner<hfl_counterexample, hfl_counterexample_free> found_;
};

/// A scheme that generates the rejected part of another's tree. It is never cut.
class CounterexampleRules {
public:
    /// What an `Application` applies; see `hfl_head`.
    enum class Head {
        Terminal = HFL_HEAD_TERMINAL,
        NonTerminal = HFL_HEAD_NON_TERMINAL,
        Parameter = HFL_HEAD_PARAMETER,
        Ignored = HFL_HEAD_IGNORED,
    };

    /// A head applied to arguments.
    struct Application {
        Head head;                           ///< What is applied.
        std::optional<std::string> terminal; ///< For `Head::Terminal`.
        std::optional<std::size_t> index;    ///< The rule or the parameter, counted from 0.
        std::vector<std::size_t> arguments;  ///< Earlier terms.
    };

    /// One rule.
    struct Rule {
        std::string name;       ///< Its non-terminal.
        std::size_t parameters; ///< How many it has.
        std::size_t body;       ///< The term that is its right side.
    };

    /// Takes over a C object.
    explicit CounterexampleRules(hfl_rules *rules) noexcept : rules_(rules) {}

    /// The first is that of the start symbol.
    std::vector<Rule> rules() const {
        std::vector<Rule> all;
        for (std::size_t i = 0, n = detail::get<std::size_t>(hfl_rules_count, raw()); i < n; i++)
            all.push_back({detail::string(detail::get<hfl_str>(hfl_rules_name, raw(), i)),
                           detail::get<std::size_t>(hfl_rules_parameters, raw(), i),
                           detail::get<std::size_t>(hfl_rules_body, raw(), i)});
        return all;
    }
    /// The terms of all rules, each after its arguments.
    std::vector<Application> terms() const {
        std::vector<Application> all;
        std::size_t count = detail::get<std::size_t>(hfl_rules_term_count, raw());
        for (std::size_t i = 0; i < count; i++)
            all.push_back({Head(detail::get<hfl_head>(hfl_rules_head, raw(), i)),
                           detail::string(detail::find<hfl_str>(hfl_rules_terminal, raw(), i)),
                           detail::find<std::size_t>(hfl_rules_index, raw(), i),
                           detail::list<std::size_t>(hfl_rules_arguments, raw(), i)});
        return all;
    }
    /// One rule a line, with `_` for a child that does not matter.
    std::string to_text() const {
        return detail::string(detail::get<hfl_text *>(hfl_rules_to_text, raw()));
    }
    /// The C object, which this one still owns.
    const hfl_rules *raw() const noexcept { return rules_.get(); }

private:
    detail::Owner<hfl_rules, hfl_rules_free> rules_;
};

/// Intersection types that show why a scheme is accepted; see `hfl_types`.
class SchemeTypes {
public:
    /// What a `Type` describes; see `hfl_type_form`.
    enum class Form { Tree = HFL_TYPE_STATE, Number = HFL_TYPE_NUMERAL, Arrow = HFL_TYPE_ARROW };

    /// One type. An index leads to an earlier one.
    struct Type {
        Form form;                            ///< What it describes.
        std::optional<std::string> state;     ///< For `Form::Tree`.
        std::optional<std::uint32_t> numeral; ///< For `Form::Number`.
        std::vector<std::size_t> argument;    ///< All that an arrow asks of its argument.
        std::optional<std::size_t> result;    ///< What an arrow gives.
    };

    /// A non-terminal with all its types.
    struct NonTerminal {
        std::string name;               ///< As in the scheme.
        std::vector<std::size_t> types; ///< Indices into `table`.
    };

    /// Takes over a C object.
    explicit SchemeTypes(hfl_types *types) noexcept : types_(types) {}

    /// In the order of the rules.
    std::vector<NonTerminal> non_terminals() const {
        std::vector<NonTerminal> all;
        std::size_t count = detail::get<std::size_t>(hfl_types_non_terminal_count, raw());
        for (std::size_t i = 0; i < count; i++)
            all.push_back({detail::string(detail::get<hfl_str>(hfl_types_name, raw(), i)),
                           detail::list<std::size_t>(hfl_types_of, raw(), i)});
        return all;
    }
    /// All types, each after its parts.
    std::vector<Type> table() const {
        std::vector<Type> all;
        for (std::size_t i = 0, n = detail::get<std::size_t>(hfl_types_count, raw()); i < n; i++) {
            auto result = detail::find<std::size_t>(hfl_types_result, raw(), i);
            all.push_back({Form(detail::get<hfl_type_form>(hfl_types_form, raw(), i)),
                           detail::string(detail::find<hfl_str>(hfl_types_state, raw(), i)),
                           detail::find<std::uint32_t>(hfl_types_numeral, raw(), i),
                           result ? detail::list<std::size_t>(hfl_types_argument, raw(), i)
                                  : std::vector<std::size_t>(),
                           result});
        }
        return all;
    }
    /// As TRecS writes them.
    std::string to_text() const {
        return detail::string(detail::get<hfl_text *>(hfl_types_to_text, raw()));
    }
    /// The C object, which this one still owns.
    const hfl_types *raw() const noexcept { return types_.get(); }

private:
    detail::Owner<hfl_types, hfl_types_free> types_;
};

// ---- Checking ----

/// Sizes and times of a check; see `hfl_statistic`.
struct Statistics {
    std::uint64_t states, transitions, equations, size, order, alternations;
    std::uint64_t iterations, facts, steps, peak_memory;
    std::chrono::nanoseconds lowering_time, solving_time, total_time;
    std::string engine; ///< See `hfl_result_engine`.
};

/// The result of a check. It outlives changes to its context.
class Result {
public:
    /// Takes over a C object.
    explicit Result(hfl_result *result) noexcept : result_(result) {}

    /// The verdict at the initial state, unless the check was stopped.
    std::optional<Verdict> verdict() const {
        return stop_reason() ? std::nullopt : std::optional(Verdict(hfl_result_verdict(raw())));
    }
    /// Why there is no verdict, if there is none.
    std::optional<StopReason> stop_reason() const {
        hfl_status reason = hfl_result_stop_reason(raw());
        if (reason == HFL_ERROR_NULL)
            throw Error(reason);
        return reason == HFL_OK ? std::nullopt : std::optional(StopReason(reason));
    }
    /// Every state that satisfies the property, if asked for and there is a verdict.
    std::optional<std::vector<State>> satisfying_states() const {
        if (!detail::find<std::size_t>(hfl_result_states, raw(), nullptr, 0u))
            return std::nullopt;
        return detail::list<State, hfl_state>(hfl_result_states, raw());
    }
    /// Sizes and times. Those of a phase that was not reached are zero.
    Statistics statistics() const {
        auto count = [&](hfl_statistic which) {
            return detail::get<std::uint64_t>(hfl_result_statistic, raw(), which);
        };
        auto time = [&](hfl_statistic which) { return std::chrono::nanoseconds(count(which)); };
        return {count(HFL_STATISTIC_STATES),       count(HFL_STATISTIC_TRANSITIONS),
                count(HFL_STATISTIC_EQUATIONS),    count(HFL_STATISTIC_SIZE),
                count(HFL_STATISTIC_ORDER),        count(HFL_STATISTIC_ALTERNATIONS),
                count(HFL_STATISTIC_ITERATIONS),   count(HFL_STATISTIC_FACTS),
                count(HFL_STATISTIC_STEPS),        count(HFL_STATISTIC_PEAK_MEMORY),
                time(HFL_STATISTIC_LOWERING_TIME), time(HFL_STATISTIC_SOLVING_TIME),
                time(HFL_STATISTIC_TOTAL_TIME),    detail::string(hfl_result_engine(raw()))};
    }
    /// A certificate of the verdict. It needs `Options::evidence` at the check.
    std::string certificate(const Options &options = {}) const {
        return detail::Call(options).run([self = raw()](const hfl_options *within) {
            return detail::string(detail::get<hfl_text *>(hfl_result_certificate, self, within));
        });
    }
    /// The witness or the counterexample. It needs `Options::evidence` at the check.
    Explanation explanation() const {
        return Explanation(detail::get<hfl_explanation *>(hfl_result_explanation, raw()));
    }
    /// The counterexample with at most `limit` terminals, if the problem is a recursion scheme and
    /// is not satisfied. It needs `Options::evidence` at the check.
    std::optional<Counterexample> counterexample(std::size_t limit = HFL_COUNTEREXAMPLE_LIMIT,
                                                 const Options &options = {}) const {
        return detail::Call(options).run([&](const hfl_options *within) {
            return detail::find<Counterexample, hfl_counterexample *>(hfl_result_counterexample,
                                                                      raw(), limit, within);
        });
    }
    /// The counterexample as rules, on the same conditions.
    std::optional<CounterexampleRules> counterexample_rules(const Options &options = {}) const {
        return detail::Call(options).run([&](const hfl_options *within) {
            return detail::find<CounterexampleRules, hfl_rules *>(hfl_result_counterexample_rules,
                                                                  raw(), within);
        });
    }
    /// The types, if the problem is a recursion scheme with a trivial automaton and is satisfied.
    std::optional<SchemeTypes> types(const Options &options = {}) const {
        return detail::Call(options).run([&](const hfl_options *within) {
            return detail::find<SchemeTypes, hfl_types *>(hfl_result_types, raw(), within);
        });
    }
    /// The bytes that it holds.
    std::size_t memory() const noexcept { return hfl_result_memory(raw()); }
    /// The C object, which this one still owns.
    const hfl_result *raw() const noexcept { return result_.get(); }

private:
    detail::Owner<hfl_result, hfl_result_free> result_;
};

/// A transition system and the equations to check on it.
class Context {
public:
    /// An empty context.
    Context() = default;
    Context(Context &&) noexcept = default;
    Context &operator=(Context &&) noexcept = default;

    /// The state of this name, added if it is new. Any UTF-8 text is a name.
    State state(std::string_view name) {
        return {detail::get<hfl_state>(hfl_add_state, raw(), detail::str(name))};
    }
    /// The action of this name, added if it is new.
    Action action(std::string_view name) {
        return {detail::get<hfl_action>(hfl_add_action, raw(), detail::str(name))};
    }
    /// Adds a transition.
    void add_transition(State source, Action action, State target) {
        call(hfl_add_transition, source.raw, action.raw, target.raw);
    }
    /// Adds all of the transitions, or none.
    void add_transitions(const std::vector<Transition> &transitions) {
        std::vector<hfl_transition> plain;
        for (const Transition &step : transitions)
            plain.push_back({step.source.raw, step.action.raw, step.target.raw});
        call(hfl_add_transitions, plain.data(), plain.size());
    }
    /// Sets the state at which the property is checked.
    void set_initial_state(State state) { call(hfl_set_initial_state, state.raw); }
    /// The state that was set as initial, or else the source of the first transition.
    std::optional<State> initial_state() const {
        return detail::find<State, hfl_state>(hfl_initial_state, raw());
    }
    /// All states, in the order they were added.
    std::vector<State> states() const { return detail::list<State, hfl_state>(hfl_states, raw()); }
    /// All actions, in the order they were added.
    std::vector<Action> actions() const {
        return detail::list<Action, hfl_action>(hfl_actions, raw());
    }
    /// All transitions, in the order they were added.
    std::vector<Transition> transitions() const {
        std::vector<Transition> all;
        for (hfl_transition step : detail::list<hfl_transition>(hfl_transitions, raw()))
            all.push_back({{step.source}, {step.action}, {step.target}});
        return all;
    }

    /// The state of this name, if there is one.
    std::optional<State> find_state(std::string_view name) const {
        return detail::find<State, hfl_state>(hfl_find_state, raw(), detail::str(name));
    }
    /// The action of this name, if there is one.
    std::optional<Action> find_action(std::string_view name) const {
        return detail::find<Action, hfl_action>(hfl_find_action, raw(), detail::str(name));
    }
    /// The equation of this name, if one is declared.
    std::optional<Variable> find_equation(std::string_view name) const {
        auto found = detail::find<hfl_variable>(hfl_find_equation, raw(), detail::str(name));
        return found ? std::optional(Variable(context_, *found)) : std::nullopt;
    }
    /// The name of a state.
    std::string name(State state) const {
        return detail::string(detail::get<hfl_str>(hfl_state_name, raw(), state.raw));
    }
    /// The name of an action.
    std::string name(Action action) const {
        return detail::string(detail::get<hfl_str>(hfl_action_name, raw(), action.raw));
    }
    /// The name of an equation or a variable.
    std::string name(const Variable &variable) const {
        return detail::string(detail::get<hfl_str>(hfl_variable_name, raw(), variable.raw));
    }

    /// The kind `o` of propositions.
    Kind prop_kind() const { return {detail::get<hfl_kind>(hfl_prop_kind, raw())}; }
    /// The kind `argument -> result`.
    Kind arrow_kind(Kind argument, Kind result) {
        return {detail::get<hfl_kind>(hfl_arrow_kind, raw(), argument.raw, result.raw)};
    }
    /// The equation of this name, declared if it is new. Terms can use it at once, and it must be
    /// defined before a check. Without a `kind`, its kind is inferred.
    Variable declare(std::string_view name, std::optional<Kind> kind = {}) {
        return named(hfl_declare, name, kind);
    }
    /// A new variable for `lambda`, `mu` or `nu` to bind. Its name is only for display.
    Variable variable(std::string_view name, std::optional<Kind> kind = {}) {
        return named(hfl_add_variable, name, kind);
    }
    /// Adds the equation `name = body`. Earlier equations are outer. The first is the property.
    void define(const Variable &name, Fixpoint fixpoint, const Term &body) {
        call(hfl_define, name.raw, static_cast<std::int32_t>(fixpoint), body.raw);
    }
    /// The formula `true` or `false`.
    Term constant(bool truth) {
        return {context_, detail::get<hfl_term>(hfl_constant, raw(), truth)};
    }
    /// The set of exactly these actions.
    ActionSet action_set(const std::vector<Action> &actions) {
        return set(hfl_action_set_of, actions);
    }
    /// The set of all actions but these, including any added later. With none, it is every action.
    ActionSet action_set_except(const std::vector<Action> &actions = {}) {
        return set(hfl_action_set_except, actions);
    }
    /// Attaches a number to a term, in place of any earlier one, and returns the term.
    Term set_tag(const Term &term, std::int64_t number) {
        call(hfl_set_tag, term.raw, number);
        return term;
    }
    /// The number attached to a term, if any.
    std::optional<std::int64_t> tag(const Term &term) const {
        return detail::find<std::int64_t>(hfl_tag, raw(), term.raw);
    }

    /// Adds a `.hes` problem or one of its sections, an `.aut` transition system, or a recursion
    /// scheme. A limit or a cancellation throws.
    void load(std::string_view text, const Options &options = {}) {
        load_with(hfl_load, detail::str(text), options);
    }
    /// Fills an empty context with the question whether the automaton accepts the scheme's tree.
    void load(const Scheme &scheme, const Options &options = {}) {
        load_with(hfl_load_scheme, scheme.raw(), options);
    }
    /// The problem as `.hes` text.
    std::string to_hes() const {
        return detail::string(detail::get<hfl_text *>(hfl_to_hes, raw()));
    }

    /// Decides the problem. A limit or a cancellation gives a result without a verdict.
    Result check(const Options &options = {}) const {
        return within<Result, hfl_result *>(options, hfl_check);
    }
    /// The verdict that a certificate proves. A faulty one throws, and so does a limit.
    Verdict verify(std::string_view certificate, const Options &options = {}) const {
        return within<Verdict, hfl_verdict>(options, hfl_verify, detail::str(certificate));
    }

    /// Frees all equations, variables, terms and action sets. The rest stays.
    void clear_equations() { call(hfl_clear_equations); }
    /// Frees all that the context holds. All handles go stale.
    void clear() { call(hfl_clear); }
    /// The bytes that it holds.
    std::size_t memory() const noexcept { return hfl_context_memory(raw()); }
    /// The C object, which this one still owns.
    hfl_context *raw() const noexcept { return context_.get(); }

private:
    template <class Function, class... Arguments>
    void call(Function function, Arguments... arguments) {
        detail::require(function(raw(), arguments...), raw());
    }
    template <class Owned, class Out, class Function, class... Arguments>
    Owned within(const Options &options, Function function, Arguments... arguments) const {
        auto self = context_; // A callback may destroy `this`, and an error is read afterwards.
        return detail::get_within<Owned, Out>(options, function, self.get(), arguments...);
    }
    template <class Function, class Source>
    void load_with(Function function, Source source, const Options &options) {
        detail::Call(options).run([&, self = context_](const hfl_options *raw_options) {
            detail::require(function(self.get(), source, raw_options), self.get());
            return true;
        });
    }
    Variable named(decltype(hfl_declare) function, std::string_view text,
                   std::optional<Kind> kind) {
        const hfl_kind *given = kind ? &kind->raw : nullptr;
        return {context_, detail::get<hfl_variable>(function, raw(), detail::str(text), given)};
    }
    ActionSet set(decltype(hfl_action_set_of) function, const std::vector<Action> &listed) {
        auto plain = detail::raws(listed);
        return {detail::get<hfl_action_set>(function, raw(), plain.data(), plain.size())};
    }

    // The only lasting owner. Terms and variables watch it, so that they never dangle.
    std::shared_ptr<hfl_context> context_{hfl_context_new(), hfl_context_free};
};

} // namespace hflcheck

/// Lets states, actions, action sets and kinds be keys of unordered containers.
template <class Raw> struct std::hash<hflcheck::detail::Handle<Raw>> {
    std::size_t operator()(hflcheck::detail::Handle<Raw> handle) const noexcept {
        return std::hash<std::uint64_t>()(handle.raw.id);
    }
};

#endif // HFLCHECK_HPP
