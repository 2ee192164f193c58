// The settings of a call: the engine, limits, cancellation and callbacks.

#ifndef HFLCHECK_OPTIONS_HPP
#define HFLCHECK_OPTIONS_HPP

#include "error.hpp"

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <functional>
#include <memory>
#include <optional>
#include <string_view>
#include <utility>

namespace hflcheck {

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
///
/// After a move both handles hold the same flag, since options may still point to the old one.
class CancelHandle {
public:
    /// A flag that is not raised.
    CancelHandle() = default;
    CancelHandle(CancelHandle &&other) noexcept : flag_(other.flag_) {}
    CancelHandle &operator=(CancelHandle &&other) noexcept {
        flag_ = other.flag_;
        return *this;
    }

    /// Raises the flag until `reset`.
    void cancel() noexcept { hfl_cancel_request(raw()); }
    /// Lowers the flag.
    void reset() noexcept { hfl_cancel_reset(raw()); }
    /// Whether the flag is raised.
    bool is_cancelled() const noexcept { return hfl_cancel_is_requested(raw()); }
    /// The C object, which this one still owns.
    hfl_cancel *raw() const noexcept { return flag_.get(); }

private:
    std::shared_ptr<hfl_cancel> flag_{hfl_cancel_new(), hfl_cancel_free};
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
    bool shortest = true;                             ///< See `hfl_options_set_shortest`.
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
        require(hfl_options_set_shortest(raw, options.shortest));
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

    /// Runs `body` with the C options. If a callback threw, its exception is thrown in place of any
    /// error of the call.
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

/// As `get`, for a C function whose last input is the options. It wraps the output in an `Owned`.
template <class Owned, class Out, class Function, class... Arguments>
Owned get_within(const Options &options, Function function, Arguments... arguments) {
    return Call(options).run(
        [&](const hfl_options *raw) { return Owned(get<Out>(function, arguments..., raw)); });
}

} // namespace detail

} // namespace hflcheck

#endif // HFLCHECK_OPTIONS_HPP
