// Calls that are expected to succeed, as expressions.

#include "check.h"

#define RETURN(type, function, ...)                                                                \
    type out;                                                                                      \
    if (function(context, __VA_ARGS__, &out) != HFL_OK)                                            \
        fail(__FILE__, __LINE__, #function, hfl_error_message(context));                           \
    return out

bool equal(hfl_str text, const char *expected) {
    return text.length == strlen(expected) && memcmp(text.data, expected, text.length) == 0;
}

bool says(const hfl_context *context, const char *part_of_message) {
    return strstr(hfl_error_message(context), part_of_message) != NULL;
}

hfl_state state(hfl_context *context, const char *name) {
    RETURN(hfl_state, hfl_add_state, hfl_cstr(name));
}

hfl_action action(hfl_context *context, const char *name) {
    RETURN(hfl_action, hfl_add_action, hfl_cstr(name));
}

void transition(hfl_context *context, const char *source, const char *label, const char *target) {
    hfl_state from = state(context, source);
    OK(hfl_add_transition(context, from, action(context, label), state(context, target)));
}

hfl_variable declare(hfl_context *context, const char *name) {
    RETURN(hfl_variable, hfl_declare, hfl_cstr(name), NULL);
}

hfl_variable variable(hfl_context *context, const char *name) {
    RETURN(hfl_variable, hfl_add_variable, hfl_cstr(name), NULL);
}

hfl_term constant(hfl_context *context, bool truth) { RETURN(hfl_term, hfl_constant, truth); }

hfl_term var(hfl_context *context, hfl_variable name) { RETURN(hfl_term, hfl_var, name); }

hfl_term either(hfl_context *context, hfl_term left, hfl_term right) {
    RETURN(hfl_term, hfl_or, left, right);
}

hfl_term both(hfl_context *context, hfl_term left, hfl_term right) {
    RETURN(hfl_term, hfl_and, left, right);
}

hfl_term diamond(hfl_context *context, const char *label, hfl_term body) {
    RETURN(hfl_term, hfl_diamond, action(context, label), body);
}

hfl_term apply(hfl_context *context, hfl_term function, hfl_term argument) {
    RETURN(hfl_term, hfl_apply, function, argument);
}

hfl_term lambda(hfl_context *context, hfl_variable parameter, hfl_term body) {
    RETURN(hfl_term, hfl_lambda, parameter, body);
}

hfl_context *loaded(const char *text) {
    hfl_context *context = hfl_context_new();
    if (hfl_load(context, hfl_cstr(text), NULL) != HFL_OK)
        fail(__FILE__, __LINE__, "hfl_load", hfl_error_message(context));
    return context;
}

hfl_options *with_engine(int32_t engine) {
    hfl_options *options = hfl_options_new();
    OK(hfl_options_set_engine(options, engine));
    return options;
}

hfl_result *result_of(const hfl_context *context, const hfl_options *options) {
    RETURN(hfl_result *, hfl_check, options);
}

hfl_verdict verdict(const hfl_context *context, const hfl_options *options) {
    hfl_result *result = result_of(context, options);
    hfl_verdict found = hfl_result_verdict(result);
    hfl_result_free(result);
    return found;
}

hfl_status stop_reason(const hfl_context *context, const hfl_options *options) {
    hfl_result *result = result_of(context, options);
    hfl_status reason = hfl_result_stop_reason(result);
    REQUIRE((reason == HFL_OK) == (hfl_result_verdict(result) != HFL_NO_VERDICT));
    FAILS(reason == HFL_STOPPED_UNKNOWN ? HFL_OK : HFL_ERROR_NOT_FOUND,
          hfl_result_unknown_cause(result, &(hfl_str){0}));
    hfl_result_free(result);
    return reason;
}
