// The problem, and the calls that decide it.

#ifndef HFLCHECK_CONTEXT_HPP
#define HFLCHECK_CONTEXT_HPP

#include "result.hpp"
#include "scheme.hpp"

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace hflcheck {

/// The version of the linked library, as `major.minor.patch`.
inline std::string_view version() noexcept { return hfl_version(); }

/// A sign that a formula does not say what was meant.
struct FormulaWarning {
    /// What a warning is about; see `hfl_warning_kind`.
    enum class Kind {
        SimilarLabel = HFL_WARNING_SIMILAR_LABEL,
        AnyAction = HFL_WARNING_ANY_ACTION,
        InternalAction = HFL_WARNING_INTERNAL_ACTION,
        NoValue = HFL_WARNING_NO_VALUE,
        SortValues = HFL_WARNING_SORT_VALUES,
        BinderScope = HFL_WARNING_BINDER_SCOPE,
        NoLabel = HFL_WARNING_NO_LABEL,
        HidesNothing = HFL_WARNING_HIDES_NOTHING,
        UndeclaredSort = HFL_WARNING_UNDECLARED_SORT,
    };

    Kind kind;           ///< What it is about.
    std::string subject; ///< The action, pattern, sort or constant of the formula.
    std::optional<std::string> suggestion; ///< The label that may have been meant.
    std::string message;                   ///< One line for a person to read.
};

/// A transition system and the equations to check on it.
class Context {
public:
    /// An empty context.
    Context() = default;
    Context(Context &&) noexcept = default;
    Context &operator=(Context &&) noexcept = default;

    /// A second context on the same system, with the same initial state, internal actions and
    /// model, and without equations. The system is not copied. Another thread can use the new one,
    /// which has handles of its own, and a change to either leaves the other as it was.
    Context share() const { return Context(detail::get<hfl_context *>(hfl_context_share, raw())); }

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
    /// Says which actions are internal, besides `tau`; see `hfl_set_internal_actions`.
    void set_internal_actions(const std::vector<std::string> &names) {
        call(hfl_set_internal_actions, detail::strs(names).data(), names.size());
    }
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
    /// Adds the equation `name parameters = body`.
    void define_function(const Variable &name, const std::vector<Variable> &parameters,
                         Fixpoint fixpoint, const Term &body) {
        std::vector<hfl_variable> plain;
        for (const Variable &parameter : parameters)
            plain.push_back(parameter.raw);
        call(hfl_define_function, name.raw, plain.data(), plain.size(),
             static_cast<std::int32_t>(fixpoint), body.raw);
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
    /// Reads what `.hes` has between the brackets of a modality, such as `\true* . put(_, red)`.
    RegularFormula regular(std::string_view text) {
        return paths(hfl_regular_parse, detail::str(text));
    }
    /// The paths of one transition, with any action in the set.
    RegularFormula regular_step(ActionSet actions) { return paths(hfl_regular_step, actions.raw); }
    /// A path of `first`, and then a path of `second`.
    RegularFormula regular_sequence(RegularFormula first, RegularFormula second) {
        return paths(hfl_regular_sequence, first.raw, second.raw);
    }
    /// A path of either.
    RegularFormula regular_choice(RegularFormula left, RegularFormula right) {
        return paths(hfl_regular_choice, left.raw, right.raw);
    }
    /// Any number of these paths in a row, or none.
    RegularFormula regular_star(RegularFormula one) { return paths(hfl_regular_star, one.raw); }
    /// One or more of these paths in a row.
    RegularFormula regular_plus(RegularFormula one) { return paths(hfl_regular_plus, one.raw); }
    /// Attaches a number to a term, in place of any earlier one, and returns the term.
    Term set_tag(const Term &term, std::int64_t number) {
        call(hfl_set_tag, term.raw, number);
        return term;
    }
    /// The number attached to a term, if any.
    std::optional<std::int64_t> tag(const Term &term) const {
        return detail::find<std::int64_t>(hfl_tag, raw(), term.raw);
    }

    /// Adds a `.hes` problem or one of its sections, an `.aut` transition system, an `.mcf`
    /// formula, an mCRL2 model's declarations, or a recursion scheme. A limit or a cancellation
    /// throws.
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

    /// Signs that the formula does not say what was meant on the system as it is now.
    std::vector<FormulaWarning> warnings(const Options &options = {}) const {
        using Owner = detail::Owner<hfl_warnings, hfl_warnings_free>;
        Owner owner = within<Owner, hfl_warnings *>(options, hfl_find_warnings);
        const hfl_warnings *found = owner.get();
        std::vector<FormulaWarning> all;
        for (std::size_t i = 0, n = detail::get<std::size_t>(hfl_warnings_count, found); i < n; i++)
            all.push_back(
                {FormulaWarning::Kind(detail::get<hfl_warning_kind>(hfl_warnings_kind, found, i)),
                 detail::string(detail::get<hfl_str>(hfl_warnings_subject, found, i)),
                 detail::string(detail::find<hfl_str>(hfl_warnings_suggestion, found, i)),
                 detail::string(detail::get<hfl_str>(hfl_warnings_message, found, i))});
        return all;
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
    explicit Context(hfl_context *owned) : context_(owned, hfl_context_free) {}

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
    template <class Function, class... Arguments>
    RegularFormula paths(Function function, Arguments... arguments) {
        return {detail::get<hfl_regular>(function, raw(), arguments...)};
    }
    ActionSet set(decltype(hfl_action_set_of) function, const std::vector<Action> &listed) {
        auto plain = detail::raws(listed);
        return {detail::get<hfl_action_set>(function, raw(), plain.data(), plain.size())};
    }

    // Terms and variables hold weak pointers to it, so that they throw and never dangle.
    std::shared_ptr<hfl_context> context_{hfl_context_new(), hfl_context_free};
};

} // namespace hflcheck

#endif // HFLCHECK_CONTEXT_HPP
