// The functions that take a context.
//
// Most use their OCaml arguments only before anything allocates, and so need no roots.

#include "stubs.h"

#include <stdlib.h>
#include <string.h>

// Calls a C function with the context `self` and further arguments, and raises if it fails.
#define CALL(function, ...)                                                                        \
    do {                                                                                           \
        hfl_context *context = ml_hfl_enter(self);                                                 \
        ml_hfl_leave(self, function(context, ##__VA_ARGS__));                                      \
    } while (0)

// The bodies of stubs, by what they return: unit, a handle, an optional handle, a count, a name.
#define RETURN_UNIT(...)                                                                           \
    CALL(__VA_ARGS__);                                                                             \
    return Val_unit

#define RETURN_HANDLE(type, ...)                                                                   \
    hfl_##type out;                                                                                \
    CALL(__VA_ARGS__, &out);                                                                       \
    return Val_handle(out)

#define RETURN_FOUND(type, function, ...)                                                          \
    hfl_##type out = {0};                                                                          \
    hfl_context *context = ml_hfl_enter(self);                                                     \
    return leave_with_option(self, function(context, ##__VA_ARGS__, &out), &out.id)

#define RETURN_COUNT(...)                                                                          \
    size_t count;                                                                                  \
    CALL(__VA_ARGS__, &count);                                                                     \
    return Val_long(count)

#define RETURN_NAME(function, handle)                                                              \
    hfl_str name;                                                                                  \
    return leave_with_name(self, function(ml_hfl_enter(self), handle, &name), &name)

static value leave_with_option(value self, hfl_status status, const uint64_t *number) {
    ml_hfl_leave(self, status == HFL_ERROR_NOT_FOUND ? HFL_OK : status);
    return status == HFL_OK ? caml_alloc_some(Val_long(*number)) : Val_none;
}

static value leave_with_name(value self, hfl_status status, const hfl_str *name) {
    CAMLparam1(self);
    CAMLlocal1(copy);
    if (status == HFL_OK)
        copy = ml_hfl_string(*name);
    ml_hfl_leave(self, status);
    CAMLreturn(copy);
}

// Returns `memory`. If that is NULL, it releases the context `self`, which the caller has entered,
// and raises `Out_of_memory`.
static void *require_room(value self, void *memory) {
    if (!memory) {
        ml_hfl_leave(self, HFL_OK);
        caml_raise_out_of_memory();
    }
    return memory;
}

#define Kind_option_val(v) (Is_some(v) ? &Handle_val(kind, Some_val(v)) : NULL)

value ml_hfl_version(value unit) {
    (void)unit;
    return caml_copy_string(hfl_version());
}

value ml_hfl_create(value unit) {
    (void)unit;
    return ml_hfl_own(CONTEXT, hfl_context_new());
}

value ml_hfl_share(value self) {
    CAMLparam1(self);
    CAMLlocal1(second);
    hfl_context *shared;
    hfl_status status = hfl_context_share(ml_hfl_enter(self), &shared);
    if (status == HFL_OK)
        second = ml_hfl_own(CONTEXT, shared);
    ml_hfl_leave(self, status);
    CAMLreturn(second);
}

value ml_hfl_clear(value self) { RETURN_UNIT(hfl_clear); }
value ml_hfl_clear_equations(value self) { RETURN_UNIT(hfl_clear_equations); }

value ml_hfl_memory(value self) {
    size_t bytes = hfl_context_memory(ml_hfl_enter(self));
    ml_hfl_leave(self, HFL_OK);
    return Val_long(bytes);
}

// ---- The transition system ----

value ml_hfl_state(value self, value name) { RETURN_HANDLE(state, hfl_add_state, Str_val(name)); }
value ml_hfl_action(value self, value name) {
    RETURN_HANDLE(action, hfl_add_action, Str_val(name));
}

value ml_hfl_add_transition(value self, value source, value action, value target) {
    RETURN_UNIT(hfl_add_transition, Handle_val(state, source), Handle_val(action, action),
                Handle_val(state, target));
}

value ml_hfl_add_transitions(value self, value bytes) {
    RETURN_UNIT(hfl_add_transitions, Array_val(hfl_transition, bytes));
}

value ml_hfl_set_initial_state(value self, value state) {
    RETURN_UNIT(hfl_set_initial_state, Handle_val(state, state));
}

value ml_hfl_set_internal_actions(value self, value names) {
    hfl_context *context = ml_hfl_enter(self);
    hfl_str *views = require_room(self, ml_hfl_views(names));
    hfl_status status = hfl_set_internal_actions(context, views, Wosize_val(names));
    free(views);
    ml_hfl_leave(self, status);
    return Val_unit;
}

value ml_hfl_initial_state(value self) { RETURN_FOUND(state, hfl_initial_state); }
value ml_hfl_find_state(value self, value name) {
    RETURN_FOUND(state, hfl_find_state, Str_val(name));
}

value ml_hfl_find_action(value self, value name) {
    RETURN_FOUND(action, hfl_find_action, Str_val(name));
}

value ml_hfl_state_name(value self, value state) {
    RETURN_NAME(hfl_state_name, Handle_val(state, state));
}

value ml_hfl_action_name(value self, value action) {
    RETURN_NAME(hfl_action_name, Handle_val(action, action));
}

value ml_hfl_states(value self, value bytes) {
    RETURN_COUNT(hfl_states, Array_val(hfl_state, bytes));
}

value ml_hfl_actions(value self, value bytes) {
    RETURN_COUNT(hfl_actions, Array_val(hfl_action, bytes));
}

value ml_hfl_transitions(value self, value bytes) {
    RETURN_COUNT(hfl_transitions, Array_val(hfl_transition, bytes));
}

// ---- Equations ----

value ml_hfl_prop_kind(value self) { RETURN_HANDLE(kind, hfl_prop_kind); }

value ml_hfl_arrow_kind(value self, value argument, value result) {
    RETURN_HANDLE(kind, hfl_arrow_kind, Handle_val(kind, argument), Handle_val(kind, result));
}

value ml_hfl_declare(value kind, value self, value name) {
    RETURN_HANDLE(variable, hfl_declare, Str_val(name), Kind_option_val(kind));
}

value ml_hfl_variable(value kind, value self, value name) {
    RETURN_HANDLE(variable, hfl_add_variable, Str_val(name), Kind_option_val(kind));
}

value ml_hfl_define(value self, value name, value fixpoint, value body) {
    RETURN_UNIT(hfl_define, Handle_val(variable, name), Int_val(fixpoint), Handle_val(term, body));
}

value ml_hfl_define_function(value self, value name, value parameters, value fixpoint, value body) {
    RETURN_UNIT(hfl_define_function, Handle_val(variable, name),
                Array_val(hfl_variable, parameters), Int_val(fixpoint), Handle_val(term, body));
}

value ml_hfl_find_equation(value self, value name) {
    RETURN_FOUND(variable, hfl_find_equation, Str_val(name));
}

value ml_hfl_variable_name(value self, value variable) {
    RETURN_NAME(hfl_variable_name, Handle_val(variable, variable));
}

// ---- Terms ----

// The stub of a C function that makes a term from a handle of `type` and a term.
#define CONSTRUCTOR(function, type)                                                                \
    value ml_##function(value self, value first, value term) {                                     \
        RETURN_HANDLE(term, function, Handle_val(type, first), Handle_val(term, term));            \
    }

CONSTRUCTOR(hfl_or, term)
CONSTRUCTOR(hfl_and, term)
CONSTRUCTOR(hfl_implies, term)
CONSTRUCTOR(hfl_apply, term)
CONSTRUCTOR(hfl_diamond, action)
CONSTRUCTOR(hfl_box, action)
CONSTRUCTOR(hfl_diamond_over, action_set)
CONSTRUCTOR(hfl_box_over, action_set)
CONSTRUCTOR(hfl_diamond_along, regular)
CONSTRUCTOR(hfl_box_along, regular)
CONSTRUCTOR(hfl_lambda, variable)
CONSTRUCTOR(hfl_mu, variable)
CONSTRUCTOR(hfl_nu, variable)

value ml_hfl_constant(value self, value truth) {
    RETURN_HANDLE(term, hfl_constant, Bool_val(truth));
}

value ml_hfl_var(value self, value variable) {
    RETURN_HANDLE(term, hfl_var, Handle_val(variable, variable));
}

value ml_hfl_not(value self, value operand) {
    RETURN_HANDLE(term, hfl_not, Handle_val(term, operand));
}

value ml_hfl_action_set_of(value self, value bytes) {
    RETURN_HANDLE(action_set, hfl_action_set_of, Array_val(hfl_action, bytes));
}

value ml_hfl_action_set_except(value self, value bytes) {
    RETURN_HANDLE(action_set, hfl_action_set_except, Array_val(hfl_action, bytes));
}

value ml_hfl_set_tag(value self, value term, value tag) {
    RETURN_UNIT(hfl_set_tag, Handle_val(term, term), Long_val(tag));
}

value ml_hfl_tag(value self, value term) {
    int64_t tag = 0;
    hfl_status status = hfl_tag(ml_hfl_enter(self), Handle_val(term, term), &tag);
    return leave_with_option(self, status, (const uint64_t *)&tag);
}

// ---- Regular formulas ----

value ml_hfl_regular_parse(value self, value text) {
    RETURN_HANDLE(regular, hfl_regular_parse, Str_val(text));
}

value ml_hfl_regular_step(value self, value actions) {
    RETURN_HANDLE(regular, hfl_regular_step, Handle_val(action_set, actions));
}

value ml_hfl_regular_sequence(value self, value first, value second) {
    RETURN_HANDLE(regular, hfl_regular_sequence, Handle_val(regular, first),
                  Handle_val(regular, second));
}

value ml_hfl_regular_choice(value self, value left, value right) {
    RETURN_HANDLE(regular, hfl_regular_choice, Handle_val(regular, left),
                  Handle_val(regular, right));
}

value ml_hfl_regular_star(value self, value paths) {
    RETURN_HANDLE(regular, hfl_regular_star, Handle_val(regular, paths));
}

value ml_hfl_regular_plus(value self, value paths) {
    RETURN_HANDLE(regular, hfl_regular_plus, Handle_val(regular, paths));
}

// ---- Whole problems ----

value ml_hfl_to_hes(value self) {
    hfl_text *text;
    CALL(hfl_to_hes, &text);
    return ml_hfl_take_text(text);
}

// A copy of `text` that the GC cannot move, for the caller to free. The caller must have entered
// the context `self`.
static hfl_str pin(value self, value text) {
    size_t length = caml_string_length(text);
    char *copy = require_room(self, malloc(length + 1));
    return (hfl_str){memcpy(copy, String_val(text), length), length};
}

value ml_hfl_load(value settings, value self, value text) {
    CAMLparam3(settings, self, text);
    CAMLlocal1(raised);
    hfl_context *context = ml_hfl_enter(self);
    hfl_str copy = pin(self, text);
    hfl_status status;
    UNLOCKED(status, settings, raised, hfl_load(context, copy, work.options));
    free((char *)copy.data);
    ml_hfl_finish_on(self, raised, status);
    CAMLreturn(Val_unit);
}

value ml_hfl_verify(value settings, value self, value certificate) {
    CAMLparam3(settings, self, certificate);
    CAMLlocal1(raised);
    hfl_context *context = ml_hfl_enter(self);
    hfl_str copy = pin(self, certificate);
    hfl_verdict verdict = HFL_NO_VERDICT;
    hfl_status status;
    UNLOCKED(status, settings, raised, hfl_verify(context, copy, work.options, &verdict));
    free((char *)copy.data);
    ml_hfl_finish_on(self, raised, status);
    CAMLreturn(Val_verdict(verdict));
}

value ml_hfl_check(value settings, value self) {
    CAMLparam2(settings, self);
    CAMLlocal2(raised, outcome);
    hfl_context *context = ml_hfl_enter(self);
    hfl_result *result = NULL;
    hfl_status status;
    UNLOCKED(status, settings, raised, hfl_check(context, work.options, &result));
    outcome = ml_hfl_own(RESULT, result);
    ml_hfl_finish_on(self, raised, status);
    CAMLreturn(outcome);
}

// A `Formula_warning.Any.t`.
static value copy_warning(const hfl_warnings *warnings, size_t index) {
    CAMLparam0();
    CAMLlocal2(record, field);
    hfl_warning_kind kind;
    hfl_str text;
    record = caml_alloc_tuple(4);
    ml_hfl_require(hfl_warnings_kind(warnings, index, &kind));
    Store_field(record, 0, Val_int(kind));
    ml_hfl_require(hfl_warnings_subject(warnings, index, &text));
    field = ml_hfl_string(text);
    Store_field(record, 1, field);
    bool has_suggestion = hfl_warnings_suggestion(warnings, index, &text) == HFL_OK;
    field = has_suggestion ? caml_alloc_some(ml_hfl_string(text)) : Val_none;
    Store_field(record, 2, field);
    ml_hfl_require(hfl_warnings_message(warnings, index, &text));
    field = ml_hfl_string(text);
    Store_field(record, 3, field);
    CAMLreturn(record);
}

value ml_hfl_find_warnings(value settings, value self) {
    CAMLparam2(settings, self);
    CAMLlocal4(raised, owner, array, record);
    hfl_context *context = ml_hfl_enter(self);
    hfl_warnings *warnings = NULL;
    hfl_status status;
    UNLOCKED(status, settings, raised, hfl_find_warnings(context, work.options, &warnings));
    owner = ml_hfl_own(WARNINGS, warnings);
    ml_hfl_finish_on(self, raised, status);
    size_t count;
    ml_hfl_require(hfl_warnings_count(warnings, &count));
    array = caml_alloc(count, 0);
    for (size_t i = 0; i < count; i++) {
        record = copy_warning(warnings, i);
        Store_field(array, i, record);
    }
    CAMLreturn(array);
}
