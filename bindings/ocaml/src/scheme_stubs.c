// The builder of schemes. One lives only inside `load_scheme`, so no other thread can reach it.

#include "stubs.h"

#include <stdlib.h>

#define Number_val(v) ((uint32_t)Long_val(v))

static value check(value self, hfl_status status) {
    CAMLparam1(self);
    if (status != HFL_OK)
        ml_hfl_fail(status, hfl_scheme_error_message(ml_hfl_object(self)));
    CAMLreturn(Val_unit);
}

#define CALL(function, ...) check(self, function(ml_hfl_object(self), __VA_ARGS__))

#define RETURN_HANDLE(type, ...)                                                                   \
    hfl_##type out;                                                                                \
    CALL(__VA_ARGS__, &out);                                                                       \
    return Val_handle(out)

static hfl_str *views(value names) {
    hfl_str *strings = ml_hfl_views(names);
    if (!strings)
        caml_raise_out_of_memory();
    return strings;
}

static value check_and_free(value self, hfl_status status, hfl_str *strings) {
    free(strings);
    return check(self, status);
}

// As `CALL`, where `NAMES` among the arguments stands for the array `names` and its length.
#define NAMES strings, Wosize_val(names)
#define CALL_WITH_NAMES(function, ...)                                                             \
    hfl_str *strings = views(names);                                                               \
    check_and_free(self, function(ml_hfl_object(self), __VA_ARGS__), strings)

value ml_hfl_scheme_new(value unit) {
    (void)unit;
    return ml_hfl_own(SCHEME, hfl_scheme_new());
}

value ml_hfl_scheme_name(value self, value name) {
    RETURN_HANDLE(scheme_term, hfl_scheme_name, Str_val(name));
}

value ml_hfl_scheme_terminal(value self, value name) {
    RETURN_HANDLE(scheme_term, hfl_scheme_terminal, Str_val(name));
}

value ml_hfl_scheme_parameter(value self, value name) {
    RETURN_HANDLE(scheme_term, hfl_scheme_parameter, Str_val(name));
}

value ml_hfl_scheme_non_terminal(value self, value name) {
    RETURN_HANDLE(scheme_term, hfl_scheme_non_terminal, Str_val(name));
}

value ml_hfl_scheme_tagged(value self, value term, value tag) {
    RETURN_HANDLE(scheme_term, hfl_scheme_tagged, Handle_val(scheme_term, term), Long_val(tag));
}

value ml_hfl_scheme_numeral(value self, value number) {
    RETURN_HANDLE(scheme_term, hfl_scheme_numeral, Number_val(number));
}

value ml_hfl_scheme_apply(value self, value function, value bytes) {
    RETURN_HANDLE(scheme_term, hfl_scheme_apply, Handle_val(scheme_term, function),
                  Array_val(hfl_scheme_term, bytes));
}

value ml_hfl_scheme_case(value self, value number, value bytes) {
    RETURN_HANDLE(scheme_term, hfl_scheme_case, Handle_val(scheme_term, number),
                  Array_val(hfl_scheme_term, bytes));
}

value ml_hfl_scheme_function(value self, value names, value body) {
    hfl_scheme_term out;
    CALL_WITH_NAMES(hfl_scheme_function, NAMES, Handle_val(scheme_term, body), &out);
    return Val_handle(out);
}

value ml_hfl_scheme_add_rule(value self, value head, value names, value body) {
    CALL_WITH_NAMES(hfl_scheme_add_rule, Str_val(head), NAMES, Handle_val(scheme_term, body));
    return Val_unit;
}

value ml_hfl_scheme_add_transition(value self, value state, value terminal, value names) {
    CALL_WITH_NAMES(hfl_scheme_add_transition, Str_val(state), Str_val(terminal), NAMES);
    return Val_unit;
}

value ml_hfl_scheme_constant(value self, value truth) {
    RETURN_HANDLE(condition, hfl_scheme_constant, Bool_val(truth));
}

value ml_hfl_scheme_child(value self, value child, value state) {
    RETURN_HANDLE(condition, hfl_scheme_child, Number_val(child), Str_val(state));
}

value ml_hfl_scheme_and(value self, value a, value b) {
    RETURN_HANDLE(condition, hfl_scheme_and, Handle_val(condition, a), Handle_val(condition, b));
}

value ml_hfl_scheme_or(value self, value a, value b) {
    RETURN_HANDLE(condition, hfl_scheme_or, Handle_val(condition, a), Handle_val(condition, b));
}

value ml_hfl_scheme_add_alternating_transition(value self, value state, value terminal, value to) {
    return CALL(hfl_scheme_add_alternating_transition, Str_val(state), Str_val(terminal),
                Handle_val(condition, to));
}

value ml_hfl_scheme_set_arity(value self, value terminal, value arity) {
    return CALL(hfl_scheme_set_arity, Str_val(terminal), Number_val(arity));
}

value ml_hfl_scheme_set_priority(value self, value state, value priority) {
    return CALL(hfl_scheme_set_priority, Str_val(state), Number_val(priority));
}

value ml_hfl_load_scheme(value settings, value context, value self) {
    CAMLparam3(settings, context, self);
    CAMLlocal1(raised);
    const hfl_scheme *scheme = ml_hfl_object(self);
    hfl_context *target = ml_hfl_enter(context);
    hfl_status status;
    UNLOCKED(status, settings, raised, hfl_load_scheme(target, scheme, work.options));
    ml_hfl_finish_on(context, raised, status);
    CAMLreturn(Val_unit);
}
