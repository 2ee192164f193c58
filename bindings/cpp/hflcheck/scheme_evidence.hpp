// Why a scheme is rejected or accepted: counterexamples, rules and types.

#ifndef HFLCHECK_SCHEME_EVIDENCE_HPP
#define HFLCHECK_SCHEME_EVIDENCE_HPP

#include "error.hpp"
#include "options.hpp"

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace hflcheck {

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

/// Something that the rewriting passes on its way to a place; see `hfl_waypoint`.
struct Waypoint {
    std::optional<std::string> rule;     ///< The non-terminal, if a rule is applied.
    std::optional<std::uint32_t> branch; ///< Counted from 0, if a `_case` takes a branch.
    std::optional<std::int64_t> tag;     ///< If a tagged term is the next to be rewritten.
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
    /// For each place, what the rewriting passes after its parent, if known; see `hfl_routes`.
    std::vector<std::optional<std::vector<Waypoint>>> routes(const Options &options = {}) const {
        using Routes = detail::Owner<hfl_routes, hfl_routes_free>;
        Routes owner =
            detail::get_within<Routes, hfl_routes *>(options, hfl_counterexample_routes, raw());
        const hfl_routes *found = owner.get();
        std::vector<std::optional<std::vector<Waypoint>>> all(
            detail::get<std::size_t>(hfl_counterexample_length, raw()));
        for (std::size_t place = 0; place < all.size(); place++) {
            auto length = detail::find<std::size_t>(hfl_routes_length, found, place);
            if (length)
                all[place].emplace();
            for (std::size_t i = 0; i < length.value_or(0); i++)
                all[place]->push_back(waypoint(found, place, i));
        }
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
    static Waypoint waypoint(const hfl_routes *found, std::size_t place, std::size_t i) {
        Waypoint one;
        switch (detail::get<hfl_waypoint>(hfl_routes_waypoint, found, place, i)) {
        case HFL_WAYPOINT_RULE:
            one.rule = detail::string(detail::get<hfl_str>(hfl_routes_rule, found, place, i));
            break;
        case HFL_WAYPOINT_BRANCH:
            one.branch = detail::get<std::uint32_t>(hfl_routes_branch, found, place, i);
            break;
        case HFL_WAYPOINT_TAG:
            one.tag = detail::get<std::int64_t>(hfl_routes_tag, found, place, i);
            break;
        }
        return one;
    }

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

} // namespace hflcheck

#endif // HFLCHECK_SCHEME_EVIDENCE_HPP
