// The result of a check.

#ifndef HFLCHECK_RESULT_HPP
#define HFLCHECK_RESULT_HPP

#include "explanation.hpp"
#include "scheme_evidence.hpp"

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace hflcheck {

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
    /// Which parameter or quantifier has no end, if the reason is `StopReason::Unknown`.
    std::optional<std::string> unknown_cause() const {
        return detail::string(detail::find<hfl_str>(hfl_result_unknown_cause, raw()));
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
    /// How the engine worked. See `hfl_result_method`.
    std::string method() const { return detail::string(hfl_result_method(raw())); }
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
    /// The counterexample as rules, if `counterexample` would give one.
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

} // namespace hflcheck

#endif // HFLCHECK_RESULT_HPP
