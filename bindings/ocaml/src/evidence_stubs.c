// Results, and the evidence in them. Unlike a context, none of these can be closed, so a GC root is
// enough to keep one alive during a call.

#include "stubs.h"

// Declares `out`, and has a C function that takes the object of `self` write it.
#define GET(type, function, ...)                                                                   \
    type out;                                                                                      \
    ml_hfl_require(function(ml_hfl_object(self), ##__VA_ARGS__, &out))

// As `GET`, but returns `None` if the function finds nothing, and else `Some` of `converted`.
#define RETURN_OPTION(type, converted, function, ...)                                              \
    CAMLparam1(self);                                                                              \
    type out;                                                                                      \
    hfl_status status = function(ml_hfl_object(self), ##__VA_ARGS__, &out);                        \
    if (status == HFL_ERROR_NOT_FOUND)                                                             \
        CAMLreturn(Val_none);                                                                      \
    ml_hfl_require(status);                                                                        \
    CAMLreturn(caml_alloc_some(converted))

// The stubs of getters, which take their object and perhaps an index into it.
#define GETTER(function, type, converted)                                                          \
    value ml_##function(value self) {                                                              \
        CAMLparam1(self);                                                                          \
        GET(type, function);                                                                       \
        CAMLreturn(converted);                                                                     \
    }

#define INDEXED_GETTER(function, type, converted)                                                  \
    value ml_##function(value self, value index) {                                                 \
        CAMLparam1(self);                                                                          \
        GET(type, function, (size_t)Long_val(index));                                              \
        CAMLreturn(converted);                                                                     \
    }

#define WAYPOINT_GETTER(function, type, converted)                                                 \
    value ml_##function(value self, value place, value index) {                                    \
        CAMLparam1(self);                                                                          \
        GET(type, function, (size_t)Long_val(place), (size_t)Long_val(index));                     \
        CAMLreturn(converted);                                                                     \
    }

#define OPTIONAL_GETTER(function, type, converted)                                                 \
    value ml_##function(value self) { RETURN_OPTION(type, converted, function); }

#define OPTIONAL_INDEX_GETTER(function)                                                            \
    value ml_##function(value self, value index) {                                                 \
        RETURN_OPTION(size_t, Val_long(out), function, (size_t)Long_val(index));                   \
    }

// The stub of a function that fills an array with indices, and gives their number.
#define LIST_GETTER(function)                                                                      \
    value ml_##function(value self, value index, value bytes) {                                    \
        GET(size_t, function, (size_t)Long_val(index), Array_val(size_t, bytes));                  \
        return Val_long(out);                                                                      \
    }

// The body of a stub that runs `call` without the runtime lock. `call` makes `found` from `result`,
// and the stub returns it as an option.
#define RETURN_FOUND(sort, type, call)                                                             \
    CAMLparam2(settings, self);                                                                    \
    CAMLlocal2(raised, owner);                                                                     \
    const hfl_result *result = ml_hfl_object(self);                                                \
    type *found = NULL;                                                                            \
    hfl_status status;                                                                             \
    UNLOCKED(status, settings, raised, call);                                                      \
    owner = ml_hfl_own(sort, found);                                                               \
    ml_hfl_finish(raised, status == HFL_ERROR_NOT_FOUND ? HFL_OK : status);                        \
    CAMLreturn(found ? caml_alloc_some(owner) : Val_none)

// A limit below 1 becomes 0, which the library refuses.
#define Limit_val(v) (Long_val(v) > 0 ? (size_t)Long_val(v) : 0)

// ---- Results ----

value ml_hfl_result_verdict(value self) { return Val_int(hfl_result_verdict(ml_hfl_object(self))); }

value ml_hfl_result_stop_reason(value self) {
    return Val_int(hfl_result_stop_reason(ml_hfl_object(self)));
}

OPTIONAL_GETTER(hfl_result_unknown_cause, hfl_str, ml_hfl_string(out))

value ml_hfl_result_states(value self, value bytes) {
    RETURN_OPTION(size_t, Val_long(out), hfl_result_states, Array_val(hfl_state, bytes));
}

value ml_hfl_result_statistic(value self, value which) {
    GET(uint64_t, hfl_result_statistic, Int_val(which));
    return Val_long(out);
}

value ml_hfl_result_engine(value self) {
    return ml_hfl_string(hfl_result_engine(ml_hfl_object(self)));
}

value ml_hfl_result_method(value self) {
    return ml_hfl_string(hfl_result_method(ml_hfl_object(self)));
}

value ml_hfl_result_memory(value self) { return Val_long(hfl_result_memory(ml_hfl_object(self))); }

value ml_hfl_result_certificate(value settings, value self) {
    CAMLparam2(settings, self);
    CAMLlocal1(raised);
    const hfl_result *result = ml_hfl_object(self);
    hfl_text *text = NULL;
    hfl_status status;
    UNLOCKED(status, settings, raised, hfl_result_certificate(result, work.options, &text));
    if (raised != Val_unit)
        hfl_text_free(text);
    ml_hfl_finish(raised, status);
    CAMLreturn(ml_hfl_take_text(text));
}

GETTER(hfl_result_explanation, hfl_explanation *, ml_hfl_own(EXPLANATION, out))

// ---- Explanations ----

GETTER(hfl_explanation_verdict, hfl_verdict, Val_verdict(out))
INDEXED_GETTER(hfl_explanation_node, hfl_node *, ml_hfl_own(NODE, out))

value ml_hfl_explanation_memory(value self) {
    return Val_long(hfl_explanation_memory(ml_hfl_object(self)));
}

value ml_hfl_explanation_unfold(value settings, value self, value node) {
    CAMLparam2(settings, self);
    CAMLlocal1(raised);
    hfl_explanation *explanation = ml_hfl_object(self);
    size_t id = (size_t)Long_val(node), count;
    hfl_status status;
    UNLOCKED(status, settings, raised,
             hfl_explanation_children(explanation, id, work.options, NULL, 0, &count));
    ml_hfl_account(self);
    ml_hfl_finish(raised, status);
    CAMLreturn(Val_unit);
}

// This keeps the runtime lock, so the node should be unfolded already.
value ml_hfl_explanation_children(value self, value id, value bytes) {
    GET(size_t, hfl_explanation_children, (size_t)Long_val(id), NULL, Array_val(size_t, bytes));
    return Val_long(out);
}

static value trace_by(value settings, value self, value most,
                      hfl_status helper(hfl_explanation *, size_t, const hfl_options *,
                                        hfl_trace **)) {
    CAMLparam2(settings, self);
    CAMLlocal2(raised, owner);
    hfl_explanation *explanation = ml_hfl_object(self);
    size_t limit = Limit_val(most);
    hfl_trace *trace = NULL;
    hfl_status status;
    UNLOCKED(status, settings, raised, helper(explanation, limit, work.options, &trace));
    owner = ml_hfl_own(TRACE, trace);
    ml_hfl_account(self);
    ml_hfl_finish(raised, status);
    CAMLreturn(owner);
}

value ml_hfl_explanation_path(value settings, value self, value limit) {
    return trace_by(settings, self, limit, hfl_explanation_path);
}

value ml_hfl_explanation_tree(value settings, value self, value limit) {
    return trace_by(settings, self, limit, hfl_explanation_tree);
}

// ---- Nodes ----

GETTER(hfl_node_id, size_t, Val_long(out))
GETTER(hfl_node_step, hfl_step, Val_int(out))
GETTER(hfl_node_state, hfl_state, Val_handle(out))
GETTER(hfl_node_state_name, hfl_str, ml_hfl_string(out))
GETTER(hfl_node_formula, hfl_text *, ml_hfl_take_text(out))
OPTIONAL_GETTER(hfl_node_action, hfl_action, Val_handle(out))
OPTIONAL_GETTER(hfl_node_action_name, hfl_str, ml_hfl_string(out))
OPTIONAL_GETTER(hfl_node_position, size_t, Val_long(out))
OPTIONAL_GETTER(hfl_node_unfolded, hfl_str, ml_hfl_string(out))
OPTIONAL_GETTER(hfl_node_equation, hfl_str, ml_hfl_string(out))

value ml_hfl_node_tags(value self, value bytes) {
    GET(size_t, hfl_node_tags, Array_val(int64_t, bytes));
    return Val_long(out);
}

// ---- Traces ----

GETTER(hfl_trace_verdict, hfl_verdict, Val_verdict(out))
GETTER(hfl_trace_length, size_t, Val_long(out))
GETTER(hfl_trace_is_cut, bool, Val_bool(out))
GETTER(hfl_trace_is_shortest, bool, Val_bool(out))
GETTER(hfl_trace_to_text, hfl_text *, ml_hfl_take_text(out))
GETTER(hfl_trace_to_dot, hfl_text *, ml_hfl_take_text(out))
INDEXED_GETTER(hfl_trace_node, hfl_node *, ml_hfl_own(NODE, out))
INDEXED_GETTER(hfl_trace_sequel, hfl_sequel, Val_int(out))
INDEXED_GETTER(hfl_trace_same_as, size_t, Val_long(out))
OPTIONAL_INDEX_GETTER(hfl_trace_parent)

// ---- Counterexamples of schemes ----

value ml_hfl_result_counterexample(value settings, value most, value self) {
    size_t limit = Is_some(most) ? Limit_val(Some_val(most)) : HFL_COUNTEREXAMPLE_LIMIT;
    RETURN_FOUND(COUNTEREXAMPLE, hfl_counterexample,
                 hfl_result_counterexample(result, limit, work.options, &found));
}

GETTER(hfl_counterexample_length, size_t, Val_long(out))
GETTER(hfl_counterexample_is_path, bool, Val_bool(out))
GETTER(hfl_counterexample_is_cut, bool, Val_bool(out))
GETTER(hfl_counterexample_is_shortest, bool, Val_bool(out))
GETTER(hfl_counterexample_to_text, hfl_text *, ml_hfl_take_text(out))
INDEXED_GETTER(hfl_counterexample_label, hfl_label, Val_int(out))
INDEXED_GETTER(hfl_counterexample_terminal, hfl_str, ml_hfl_string(out))
INDEXED_GETTER(hfl_counterexample_arity, size_t, Val_long(out))
INDEXED_GETTER(hfl_counterexample_same_as, size_t, Val_long(out))
INDEXED_GETTER(hfl_counterexample_child, size_t, Val_long(out))
INDEXED_GETTER(hfl_counterexample_state, hfl_str, ml_hfl_string(out))
OPTIONAL_INDEX_GETTER(hfl_counterexample_parent)

value ml_hfl_counterexample_routes(value settings, value self) {
    CAMLparam2(settings, self);
    CAMLlocal2(raised, owner);
    const hfl_counterexample *found = ml_hfl_object(self);
    hfl_routes *routes = NULL;
    hfl_status status;
    UNLOCKED(status, settings, raised, hfl_counterexample_routes(found, work.options, &routes));
    owner = ml_hfl_own(ROUTES, routes);
    ml_hfl_finish(raised, status);
    CAMLreturn(owner);
}

OPTIONAL_INDEX_GETTER(hfl_routes_length)
WAYPOINT_GETTER(hfl_routes_waypoint, hfl_waypoint, Val_int(out))
WAYPOINT_GETTER(hfl_routes_rule, hfl_str, ml_hfl_string(out))
WAYPOINT_GETTER(hfl_routes_branch, uint32_t, Val_long(out))
WAYPOINT_GETTER(hfl_routes_tag, int64_t, Val_long(out))

value ml_hfl_result_counterexample_rules(value settings, value self) {
    RETURN_FOUND(RULES, hfl_rules, hfl_result_counterexample_rules(result, work.options, &found));
}

GETTER(hfl_rules_count, size_t, Val_long(out))
GETTER(hfl_rules_term_count, size_t, Val_long(out))
GETTER(hfl_rules_to_text, hfl_text *, ml_hfl_take_text(out))
INDEXED_GETTER(hfl_rules_name, hfl_str, ml_hfl_string(out))
INDEXED_GETTER(hfl_rules_parameters, size_t, Val_long(out))
INDEXED_GETTER(hfl_rules_body, size_t, Val_long(out))
INDEXED_GETTER(hfl_rules_head, hfl_head, Val_int(out))
INDEXED_GETTER(hfl_rules_terminal, hfl_str, ml_hfl_string(out))
INDEXED_GETTER(hfl_rules_index, size_t, Val_long(out))
LIST_GETTER(hfl_rules_arguments)

// ---- Types of schemes ----

value ml_hfl_result_types(value settings, value self) {
    RETURN_FOUND(TYPES, hfl_types, hfl_result_types(result, work.options, &found));
}

GETTER(hfl_types_non_terminal_count, size_t, Val_long(out))
GETTER(hfl_types_count, size_t, Val_long(out))
GETTER(hfl_types_to_text, hfl_text *, ml_hfl_take_text(out))
INDEXED_GETTER(hfl_types_name, hfl_str, ml_hfl_string(out))
INDEXED_GETTER(hfl_types_form, hfl_type_form, Val_int(out))
INDEXED_GETTER(hfl_types_state, hfl_str, ml_hfl_string(out))
INDEXED_GETTER(hfl_types_numeral, uint32_t, Val_long(out))
INDEXED_GETTER(hfl_types_result, size_t, Val_long(out))
LIST_GETTER(hfl_types_of)
LIST_GETTER(hfl_types_argument)
