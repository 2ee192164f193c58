// Building, reading back and checking problems.

#include "check.h"

static void the_papers_examples_are_satisfied(void) {
    hfl_context *(*examples[])(void) = {counting, file_protocol, chunks};
    for (size_t i = 0; i < COUNT(examples); i++) {
        hfl_context *context = examples[i]();
        for (int32_t engine = HFL_ENGINE_AUTO; engine <= HFL_ENGINE_EVALUATION; engine++) {
            hfl_options *options = with_engine(engine);
            REQUIRE(verdict(context, options) == HFL_SATISFIED);
            hfl_options_free(options);
        }
        hfl_context_free(context);
    }
}

static void one_context_serves_many_checks(void) {
    hfl_context *context = file_protocol();
    hfl_result *first = result_of(context, NULL);
    OK(hfl_set_initial_state(context, state(context, "q1")));
    REQUIRE(verdict(context, NULL) == HFL_UNSATISFIED);
    transition(context, "q1", "read", "q0");
    transition(context, "q1", "close", "q1");
    REQUIRE(verdict(context, NULL) == HFL_SATISFIED);

    size_t before = hfl_context_memory(context);
    OK(hfl_clear_equations(context));
    REQUIRE(hfl_context_memory(context) < before);
    hfl_variable loop = declare(context, "Loop");
    OK(hfl_define(context, loop, HFL_LEAST, diamond(context, "read", var(context, loop))));
    REQUIRE(verdict(context, NULL) == HFL_UNSATISFIED);

    hfl_context_free(context);
    REQUIRE(hfl_result_verdict(first) == HFL_SATISFIED);
    hfl_result_free(first);
}

static void all_satisfying_states_are_listed(void) {
    hfl_context *context = loaded("%HES S = <a>\\true %LTS p a -> q. r a -> r.");
    hfl_options *options = hfl_options_new();
    hfl_result *plain = result_of(context, options);
    OK(hfl_options_set_all_states(options, true));
    hfl_result *full = result_of(context, options);

    hfl_state found[2] = {{0}, {0}};
    size_t count;
    FAILS(HFL_ERROR_NOT_FOUND, hfl_result_states(plain, found, 2, &count));
    OK(hfl_result_states(full, found, 1, &count));
    REQUIRE(count == 2 && found[0].id == state(context, "p").id && found[1].id == 0);
    OK(hfl_result_states(full, found, 2, &count));
    REQUIRE(found[1].id == state(context, "r").id);

    hfl_result_free(plain);
    hfl_result_free(full);
    hfl_options_free(options);
    hfl_context_free(context);
}

static void the_problem_can_be_read_back(void) {
    hfl_context *context = chunks();
    hfl_transition transitions[4];
    hfl_state states[3], found;
    hfl_action actions[3], label;
    hfl_variable equation;
    hfl_str name;
    size_t count;

    OK(hfl_states(context, states, COUNT(states), &count));
    OK(hfl_initial_state(context, &found));
    REQUIRE(count == 3 && found.id == states[0].id);
    OK(hfl_actions(context, actions, COUNT(actions), &count));
    OK(hfl_action_name(context, actions[2], &name));
    REQUIRE(count == 3 && equal(name, "c"));
    OK(hfl_transitions(context, transitions, COUNT(transitions), &count));
    OK(hfl_find_state(context, hfl_cstr("q2"), &found));
    OK(hfl_find_action(context, hfl_cstr("b"), &label));
    REQUIRE(count == 4 && transitions[1].source.id == states[1].id);
    REQUIRE(transitions[1].action.id == label.id && transitions[1].target.id == found.id);
    OK(hfl_find_equation(context, hfl_cstr("F"), &equation));
    OK(hfl_variable_name(context, equation, &name));
    REQUIRE(equal(name, "F"));
    FAILS(HFL_ERROR_NOT_FOUND, hfl_find_equation(context, hfl_cstr("X"), &equation));
    FAILS(HFL_ERROR_NOT_FOUND, hfl_find_state(context, hfl_cstr("q9"), &found));
    REQUIRE(says(context, "q9"));

    hfl_term term = constant(context, true);
    int64_t tag;
    FAILS(HFL_ERROR_NOT_FOUND, hfl_tag(context, term, &tag));
    OK(hfl_set_tag(context, term, INT64_MIN));
    OK(hfl_tag(context, term, &tag));
    REQUIRE(tag == INT64_MIN);
    hfl_context_free(context);
}

static void any_name_survives_the_round_trip(void) {
    const hfl_str names[] = {{NULL, 0},        {"a\0b", 3},        hfl_cstr("say \"hi\"\n"),
                             hfl_cstr("%LTS"), hfl_cstr("\\true"), hfl_cstr("/* \xce\xbc")};
    for (size_t i = 0; i < COUNT(names); i++) {
        hfl_context *context = hfl_context_new(), *copy = hfl_context_new();
        hfl_state q;
        hfl_action a;
        hfl_variable s;
        hfl_term body;
        OK(hfl_add_state(context, names[i], &q));
        OK(hfl_add_action(context, names[i], &a));
        OK(hfl_add_transition(context, q, a, q));
        OK(hfl_declare(context, names[i], NULL, &s));
        OK(hfl_diamond(context, a, var(context, s), &body));
        OK(hfl_define(context, s, HFL_GREATEST, body));

        hfl_text *text;
        hfl_str name;
        OK(hfl_to_hes(context, &text));
        REQUIRE(strlen(hfl_text_str(text).data) == hfl_text_str(text).length);
        OK(hfl_load(copy, hfl_text_str(text), NULL));
        OK(hfl_find_action(copy, names[i], &a));
        OK(hfl_find_equation(copy, names[i], &s));
        OK(hfl_find_state(copy, names[i], &q));
        OK(hfl_state_name(copy, q, &name));
        REQUIRE(name.length == names[i].length);
        REQUIRE(name.length == 0 || memcmp(name.data, names[i].data, name.length) == 0);
        REQUIRE(verdict(copy, NULL) == HFL_SATISFIED);
        hfl_text_free(text);
        hfl_context_free(context);
        hfl_context_free(copy);
    }
}

// Is there a deadlock on the paths that avoid `fail`, and on all paths?
static void modalities_range_over_sets_on_an_aut_file(void) {
    hfl_context *context =
        loaded("des (0, 3, 3)\n(0, \"send(1, 2)\", 1)\n(1, ack, 0)\n(1, fail, 2)");
    hfl_action listed[] = {action(context, "fail"), action(context, "ack"),
                           action(context, "send(1, 2)")};
    for (int round = 0; round < 3; round++) {
        hfl_action_set any, followed;
        OK(hfl_clear_equations(context));
        OK(hfl_action_set_except(context, NULL, 0, &any));
        OK(round == 0
               ? hfl_action_set_except(context, listed, 1, &followed)
               : hfl_action_set_of(context, listed + 2 - round, (size_t)round + 1, &followed));
        hfl_variable live = declare(context, "Live");
        hfl_term moves, stays;
        OK(hfl_diamond_over(context, any, constant(context, true), &moves));
        OK(hfl_box_over(context, followed, var(context, live), &stays));
        OK(hfl_define(context, live, HFL_GREATEST, both(context, moves, stays)));
        REQUIRE(verdict(context, NULL) == (round < 2 ? HFL_SATISFIED : HFL_UNSATISFIED));
    }
    hfl_context_free(context);
}

static void count_line(void *lines, hfl_str line) { *(size_t *)lines += line.length > 0; }

static void a_check_tells_what_it_did(void) {
    hfl_context *context = chunks();
    hfl_options *options = with_engine(HFL_ENGINE_SATURATION);
    size_t lines = 0;
    OK(hfl_options_set_log(options, 2, count_line, &lines));
    OK(hfl_options_set_unique_names(options, true));
    hfl_result *result = result_of(context, options);
    REQUIRE(lines > 0 && equal(hfl_result_engine(result), "saturation"));
    REQUIRE(equal(hfl_result_method(result), "in stages") && equal(hfl_result_method(NULL), ""));

    uint64_t figures[HFL_STATISTIC_TOTAL_TIME + 1];
    for (int32_t which = 0; which <= HFL_STATISTIC_TOTAL_TIME; which++)
        OK(hfl_result_statistic(result, which, &figures[which]));
    REQUIRE(figures[HFL_STATISTIC_STATES] == 3 && figures[HFL_STATISTIC_TRANSITIONS] == 4);
    REQUIRE(figures[HFL_STATISTIC_ORDER] == 1 && figures[HFL_STATISTIC_FACTS] > 0);
    REQUIRE(figures[HFL_STATISTIC_TOTAL_TIME] >= figures[HFL_STATISTIC_SOLVING_TIME]);

    lines = 0;
    OK(hfl_options_set_log(options, 2, NULL, NULL));
    REQUIRE(verdict(context, options) == HFL_SATISFIED && lines == 0);
    hfl_result_free(result);
    hfl_options_free(options);
    hfl_context_free(context);
}

static void the_header_has_the_librarys_version(void) {
    char version[64];
    sprintf(version, "%d.%d.%d", HFL_VERSION_MAJOR, HFL_VERSION_MINOR, HFL_VERSION_PATCH);
    REQUIRE(strcmp(version, hfl_version()) == 0);
}

// Each call stores a name that lies in the table that it makes grow.
static void a_lent_name_can_be_passed_back(void) {
    hfl_context *c = hfl_context_new();
    char text[200] = {0};
    memset(text, 'n', sizeof text - 1);
    hfl_state q = state(c, text);
    hfl_action a = action(c, text);
    hfl_variable x = variable(c, text), equation;
    hfl_str name;
    for (size_t skipped = 1; skipped < 100; skipped++) {
        OK(hfl_state_name(c, q, &name));
        OK(hfl_add_state(c, (hfl_str){name.data, name.length - 1}, &q));
        OK(hfl_action_name(c, a, &name));
        OK(hfl_add_action(c, (hfl_str){name.data, name.length - 1}, &a));
        OK(hfl_variable_name(c, x, &name));
        OK(hfl_declare(c, (hfl_str){name.data, name.length - 1}, NULL, &equation));
        OK(hfl_variable_name(c, equation, &name));
        OK(hfl_add_variable(c, name, NULL, &x));
        REQUIRE(q.id == state(c, text + skipped).id && a.id == action(c, text + skipped).id);
        OK(hfl_variable_name(c, x, &name));
        REQUIRE(equal(name, text + skipped));
    }
    hfl_context_free(c);
}

void test_building(void) {
    a_lent_name_can_be_passed_back();
    the_papers_examples_are_satisfied();
    one_context_serves_many_checks();
    all_satisfying_states_are_listed();
    the_problem_can_be_read_back();
    any_name_survives_the_round_trip();
    modalities_range_over_sets_on_an_aut_file();
    a_check_tells_what_it_did();
    the_header_has_the_librarys_version();
}
