// Regular modalities, negation, internal actions and warnings.

#include "check.h"

static hfl_context *system_with_i(void) {
    return loaded("des (0, 3, 3)\n(0, a, 1)\n(1, i, 2)\n(2, \"put(7, red)\", 0)");
}

static hfl_regular step(hfl_context *context, const char *label) {
    hfl_action one = action(context, label);
    hfl_action_set set;
    hfl_regular paths;
    OK(hfl_action_set_of(context, &one, 1, &set));
    OK(hfl_regular_step(context, set, &paths));
    return paths;
}

static void paths_are_built_and_read(void) {
    hfl_context *context = system_with_i();
    hfl_regular some, put, never;
    OK(hfl_regular_choice(context, step(context, "a"), step(context, "i"), &some));
    OK(hfl_regular_plus(context, some, &some));
    OK(hfl_regular_parse(context, hfl_cstr("put(_, red)"), &put));
    OK(hfl_regular_sequence(context, some, put, &some));
    OK(hfl_regular_star(context, put, &never));
    FAILS(HFL_ERROR_SYNTAX, hfl_regular_parse(context, hfl_cstr("a . . b"), &put));
    REQUIRE(hfl_error_column(context) == 5);

    // S = Second false (<(a + i)+ . put(_, red)>true => not [put(_, red)*]false)
    hfl_variable second = declare(context, "Second");
    hfl_variable parameters[] = {variable(context, "x"), variable(context, "y")};
    hfl_term no = constant(context, false), premise, conclusion, term;
    OK(hfl_diamond_along(context, some, constant(context, true), &premise));
    OK(hfl_box_along(context, never, no, &conclusion));
    OK(hfl_not(context, conclusion, &conclusion));
    OK(hfl_implies(context, premise, conclusion, &term));
    term = apply(context, apply(context, var(context, second), no), both(context, premise, term));
    OK(hfl_define(context, declare(context, "S"), HFL_GREATEST, term));
    OK(hfl_define_function(context, second, parameters, 2, HFL_LEAST, var(context, parameters[1])));
    REQUIRE(verdict(context, NULL) == HFL_SATISFIED);

    OK(hfl_clear_equations(context));
    FAILS(HFL_ERROR_STALE_HANDLE, hfl_regular_star(context, some, &some));
    hfl_context_free(context);
}

static void warnings_are_data(void) {
    hfl_context *context = system_with_i();
    OK(hfl_load(context, hfl_cstr("[a . tau]false"), NULL));
    REQUIRE(verdict(context, NULL) == HFL_SATISFIED);
    hfl_warnings *warnings;
    hfl_warning_kind kind;
    hfl_str text;
    size_t count;
    OK(hfl_find_warnings(context, NULL, &warnings));
    OK(hfl_warnings_count(warnings, &count));
    OK(hfl_warnings_kind(warnings, 0, &kind));
    REQUIRE(count == 1 && kind == HFL_WARNING_INTERNAL_ACTION);
    OK(hfl_warnings_subject(warnings, 0, &text));
    REQUIRE(equal(text, "tau"));
    OK(hfl_warnings_suggestion(warnings, 0, &text));
    REQUIRE(equal(text, "i"));
    OK(hfl_warnings_message(warnings, 0, &text));
    REQUIRE(text.length > 0);
    FAILS(HFL_ERROR_INVALID_ARGUMENT, hfl_warnings_message(warnings, 1, &text));
    hfl_warnings_free(warnings);

    hfl_str internal = hfl_cstr("i");
    OK(hfl_set_internal_actions(context, &internal, 1));
    REQUIRE(verdict(context, NULL) == HFL_UNSATISFIED);
    hfl_context_free(context);
}

void test_properties(void) {
    paths_are_built_and_read();
    warnings_are_data();
}
