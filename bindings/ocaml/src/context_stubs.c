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

#define Kind_option_val(v) (Is_some(v) ? &Handle_val(kind, Some_val(v)) : NULL)

value ml_hfl_version(value unit) {
    (void)unit;
    return caml_copy_string(hfl_version());
}

value ml_hfl_create(value unit) {
    (void)unit;
    return ml_hfl_own(CONTEXT, hfl_context_new());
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
CONSTRUCTOR(hfl_apply, term)
CONSTRUCTOR(hfl_diamond, action)
CONSTRUCTOR(hfl_box, action)
CONSTRUCTOR(hfl_diamond_over, action_set)
CONSTRUCTOR(hfl_box_over, action_set)
CONSTRUCTOR(hfl_lambda, variable)
CONSTRUCTOR(hfl_mu, variable)
CONSTRUCTOR(hfl_nu, variable)

value ml_hfl_constant(value self, value truth) {
    RETURN_HANDLE(term, hfl_constant, Bool_val(truth));
}

value ml_hfl_var(value self, value variable) {
    RETURN_HANDLE(term, hfl_var, Handle_val(variable, variable));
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

// ---- Whole problems ----

value ml_hfl_to_hes(value self) {
    hfl_text *text;
    CALL(hfl_to_hes, &text);
    return ml_hfl_take_text(text);
}

// A copy of `text` that the GC cannot move, for a call on the context `self`, which is taken.
static hfl_str pin(value self, value text) {
    size_t length = caml_string_length(text);
    char *copy = malloc(length + 1);
    if (!copy) {
        ml_hfl_leave(self, HFL_OK);
        caml_raise_out_of_memory();
    }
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
