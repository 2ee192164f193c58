// Building a recursion scheme and its automaton.

#ifndef HFLCHECK_SCHEME_HPP
#define HFLCHECK_SCHEME_HPP

#include "error.hpp"

#include <cstdint>
#include <string_view>
#include <vector>

namespace hflcheck {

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
    /// A terminal, whatever its first letter.
    Term terminal(std::string_view text) { return term(hfl_scheme_terminal, detail::str(text)); }
    /// A parameter. Loading fails unless a rule or a function around each use binds it.
    Term parameter(std::string_view text) { return term(hfl_scheme_parameter, detail::str(text)); }
    /// A non-terminal, whatever its first letter. Loading fails unless it has a rule.
    Term non_terminal(std::string_view text) {
        return term(hfl_scheme_non_terminal, detail::str(text));
    }
    /// A new term that means `inner`, and shows `tag` on the routes that pass it.
    Term tagged(Term inner, std::int64_t tag) { return term(hfl_scheme_tagged, inner.raw, tag); }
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
        return term(hfl_scheme_function, detail::strs(parameters).data(), parameters.size(),
                    body.raw);
    }
    /// Adds the rule `head parameters -> body`. The first rule is that of the start symbol.
    void add_rule(std::string_view head, const Names &parameters, Term body) {
        call(hfl_scheme_add_rule, head, detail::strs(parameters).data(), parameters.size(),
             body.raw);
    }

    /// Adds `state terminal -> targets` to a deterministic automaton. The first state is initial.
    void add_transition(std::string_view state, std::string_view terminal, const Names &targets) {
        call(hfl_scheme_add_transition, state, detail::str(terminal), detail::strs(targets).data(),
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

    detail::Owner<hfl_scheme, hfl_scheme_free> scheme_{hfl_scheme_new()};
};

} // namespace hflcheck

#endif // HFLCHECK_SCHEME_HPP
