// Each mistake has its status and a message, writes no output, and leaves the context as it was.
//
// Statuses are written as numbers here, because those must never change.

#include "check.h"

#include <math.h>

static void mistakes_change_nothing(void) {
    hfl_context *c = chunks(), *other = chunks();
    hfl_term truth = constant(c, true), f = var(c, declare(c, "F")), term = {77};
    hfl_state q0 = state(c, "q0"), q = {77};
    hfl_action a = action(c, "a");
    hfl_variable x = {77};
    hfl_kind o;
    OK(hfl_prop_kind(c, &o));
    hfl_text *before, *after;
    OK(hfl_to_hes(c, &before));
    REQUIRE(strcmp(hfl_error_message(c), "") == 0);

    FAILS(1, hfl_add_state(c, hfl_cstr(NULL), &q));
    FAILS(1, hfl_add_state(c, hfl_cstr("new"), NULL));
    REQUIRE(says(c, "output pointer is NULL"));
    FAILS(1, hfl_add_transitions(c, NULL, 1));
    FAILS(1, hfl_states(c, NULL, 1, &(size_t){0}));
    FAILS(1, hfl_check(c, NULL, NULL));

    FAILS(2, hfl_define(c, declare(c, "S"), 9, truth));
    REQUIRE(says(c, "9 is no `hfl_fixpoint`"));
    FAILS(2, hfl_lambda(c, declare(c, "S"), truth, &term));
    FAILS(2, hfl_add_state(c, (hfl_str){"x", SIZE_MAX}, &q));

    FAILS(3, hfl_or(c, truth, constant(other, true), &term));
    REQUIRE(says(c, "not from this context"));
    FAILS(3, hfl_set_initial_state(c, (hfl_state){0}));
    FAILS(3, hfl_var(c, (hfl_variable){UINT64_MAX}, &term));
    hfl_transition half_good[] = {{q0, a, q0}, {q0, a, state(other, "q0")}};
    FAILS(3, hfl_add_transitions(c, half_good, COUNT(half_good)));

    FAILS(5, hfl_add_state(c, hfl_cstr("caf\xe9"), &q));
    REQUIRE(says(c, "not UTF-8 at byte 3"));

    FAILS(6, hfl_load(c, hfl_cstr("%LTS\nnew a -> q0.\nq0 a q1"), NULL));
    REQUIRE(hfl_error_line(c) == 3 && hfl_error_column(c) == 6);
    REQUIRE(says(c, "^") && says(c, hfl_error_cause(c)) && !strchr(hfl_error_cause(c), '^'));

    FAILS(8, hfl_apply(c, truth, truth, &term));
    REQUIRE(hfl_error_line(c) == 0);
    FAILS(8, hfl_box(c, a, f, &term));
    REQUIRE(says(c, "o -> o"));
    FAILS(8, hfl_declare(c, hfl_cstr("F"), &o, &x));

    FAILS(10, hfl_define(c, declare(c, "S"), HFL_LEAST, truth));
    REQUIRE(says(c, "`S` is defined twice"));

    REQUIRE(term.id == 77 && q.id == 77 && x.id == 77);
    FAILS(14, hfl_find_state(c, hfl_cstr("new"), &q));
    OK(hfl_to_hes(c, &after));
    REQUIRE(equal(hfl_text_str(before), hfl_text_str(after).data));
    REQUIRE(verdict(c, NULL) == HFL_SATISFIED);
    hfl_text_free(before);
    hfl_text_free(after);
    hfl_context_free(c);
    hfl_context_free(other);
}

static void cleared_handles_are_stale(void) {
    hfl_context *c = chunks();
    hfl_state q0 = state(c, "q0");
    hfl_term old = constant(c, true), term;
    OK(hfl_clear_equations(c));
    FAILS(4, hfl_and(c, old, constant(c, true), &term));
    OK(hfl_set_initial_state(c, q0));
    OK(hfl_clear(c));
    state(c, "q0");
    FAILS(4, hfl_set_initial_state(c, q0));
    REQUIRE(says(c, "cleared"));
    hfl_context_free(c);
}

static void an_unfinished_problem_can_be_finished(void) {
    hfl_context *c = hfl_context_new();
    hfl_result *result = NULL;
    hfl_variable later;
    FAILS(11, hfl_check(c, NULL, &result));
    hfl_variable property = declare(c, "S");
    OK(hfl_declare(c, (hfl_str){"A\0Z", 3}, NULL, &later));
    OK(hfl_define(c, property, HFL_GREATEST, var(c, later)));
    FAILS(9, hfl_check(c, NULL, &result));
    REQUIRE(says(c, "Z` is not defined"));
    OK(hfl_define(c, later, HFL_GREATEST, constant(c, false)));
    FAILS(11, hfl_check(c, NULL, &result));
    REQUIRE(says(c, "no initial state") && result == NULL);
    OK(hfl_set_initial_state(c, state(c, "q")));
    REQUIRE(verdict(c, NULL) == HFL_UNSATISFIED);
    hfl_context_free(c);
}

static void input_beyond_the_library_is_refused(void) {
    hfl_context *c = hfl_context_new();
    FAILS(7, hfl_load(c, hfl_cstr("des (0 1/2 1, 1, 2)\n(0, a, 1)"), NULL));
    hfl_kind kind;
    hfl_status status = hfl_prop_kind(c, &kind);
    for (int doublings = 0; doublings < 80 && status == HFL_OK; doublings++)
        status = hfl_arrow_kind(c, kind, kind, &kind);
    FAILS(12, status);
    REQUIRE(says(c, "limit"));
    hfl_context_free(c);
}

static void options_refuse_what_has_no_meaning(void) {
    hfl_options *options = hfl_options_new();
    FAILS(2, hfl_options_set_engine(options, -1));
    FAILS(2, hfl_options_set_time_limit(options, -1));
    FAILS(2, hfl_options_set_time_limit(options, NAN));
    OK(hfl_options_set_time_limit(options, 1e18));
    hfl_context *c = chunks();
    hfl_result *result = result_of(c, options);
    REQUIRE(hfl_result_verdict(result) == HFL_SATISFIED);
    FAILS(2, hfl_result_statistic(result, 1000, &(uint64_t){0}));
    hfl_result_free(result);
    hfl_context_free(c);
    hfl_options_free(options);
}

static void null_objects_are_harmless(void) {
    FAILS(1, hfl_clear(NULL));
    FAILS(1, hfl_constant(NULL, true, &(hfl_term){0}));
    FAILS(1, hfl_options_set_threads(NULL, 2));
    FAILS(1, hfl_cancel_request(NULL));
    FAILS(1, hfl_result_stop_reason(NULL));
    FAILS(1, hfl_node_id(NULL, &(size_t){0}));
    REQUIRE(says(NULL, "NULL") && hfl_error_line(NULL) == 0 && hfl_context_memory(NULL) == 0);
    REQUIRE(hfl_result_verdict(NULL) == HFL_NO_VERDICT && equal(hfl_result_engine(NULL), ""));
    REQUIRE(!hfl_cancel_is_requested(NULL) && equal(hfl_text_str(NULL), ""));
    REQUIRE(hfl_progress_steps(NULL) == 0);
    hfl_context_free(NULL);
    hfl_result_free(NULL);
}

static void every_status_has_a_message(void) {
    const char *unknown = hfl_status_message(-1);
    for (int32_t status = 0; status < 200; status++) {
        bool known = status <= HFL_ERROR_NO_EVIDENCE || (status >= 100 && status <= 104);
        REQUIRE(known == (strcmp(hfl_status_message(status), unknown) != 0));
    }
    REQUIRE(HFL_ERROR_CERTIFICATE_REJECTED == 13 && HFL_ERROR_BUSY == 15);
    REQUIRE(HFL_ERROR_INTERNAL == 16 && HFL_ERROR_NO_EVIDENCE == 17);
    REQUIRE(HFL_STOPPED_TIME_LIMIT == 100 && HFL_STOPPED_MEMORY_LIMIT == 101);
    REQUIRE(HFL_STOPPED_ITERATION_LIMIT == 102 && HFL_STOPPED_CANCELLED == 103);
    REQUIRE(HFL_STOPPED_UNKNOWN == 104);
}

void test_misuse(void) {
    mistakes_change_nothing();
    cleared_handles_are_stale();
    an_unfinished_problem_can_be_finished();
    input_beyond_the_library_is_refused();
    options_refuse_what_has_no_meaning();
    null_objects_are_harmless();
    every_status_has_a_message();
}
