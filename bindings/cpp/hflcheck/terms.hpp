// Handles, and the operators that build formulas.

#ifndef HFLCHECK_TERMS_HPP
#define HFLCHECK_TERMS_HPP

#include "error.hpp"

#include <memory>
#include <utility>

namespace hflcheck {

/// A state of the transition system.
using State = detail::Handle<hfl_state>;
/// An action that labels transitions.
using Action = detail::Handle<hfl_action>;
/// A set of actions for a modality. It goes stale when the equations are cleared.
using ActionSet = detail::Handle<hfl_action_set>;
/// A set of paths for a modality. It goes stale when the equations are cleared.
using RegularFormula = detail::Handle<hfl_regular>;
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
    // There is no move constructor, so a handle that was moved from stays valid.
    Bound(const Bound &) = default;
    Bound &operator=(const Bound &) = default;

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

    /// The implication. This premise counts as negated; see `hfl_not`.
    Term implies(const Term &conclusion) const { return build(hfl_implies, raw, conclusion.raw); }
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

/// The negation; see `hfl_not`.
inline Term operator!(const Term &a) { return a.build(hfl_not, a.raw); }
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
/// One of these paths leads to a state where `body` holds.
inline Term diamond(RegularFormula paths, const Term &body) {
    return body.build(hfl_diamond_along, paths.raw, body.raw);
}
/// Every transition with this action leads to a state where `body` holds.
inline Term box(Action action, const Term &body) {
    return body.build(hfl_box, action.raw, body.raw);
}
/// Every transition with an action in the set leads to a state where `body` holds.
inline Term box(ActionSet actions, const Term &body) {
    return body.build(hfl_box_over, actions.raw, body.raw);
}
/// Each of these paths leads to a state where `body` holds.
inline Term box(RegularFormula paths, const Term &body) {
    return body.build(hfl_box_along, paths.raw, body.raw);
}
/// The function that takes `x` to `body`.
inline Term lambda(const Variable &x, const Term &body) {
    return body.build(hfl_lambda, x.raw, body.raw);
}
/// The least fixpoint of `body` in `x`, inner to the equation that holds it.
inline Term mu(const Variable &x, const Term &body) { return body.build(hfl_mu, x.raw, body.raw); }
/// The greatest fixpoint of `body` in `x`, inner to the equation that holds it.
inline Term nu(const Variable &x, const Term &body) { return body.build(hfl_nu, x.raw, body.raw); }

} // namespace hflcheck

#endif // HFLCHECK_TERMS_HPP
