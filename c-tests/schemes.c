// Recursion schemes from text and from values, and their counterexamples.

#include "check.h"

// Frees the context. NULL if there is no counterexample.
static hfl_counterexample *refute(hfl_context *context, size_t limit) {
    hfl_options *options = hfl_options_new();
    OK(hfl_options_set_evidence(options, true));
    hfl_result *result = result_of(context, options);
    hfl_counterexample *found = NULL;
    FAILS(HFL_ERROR_INVALID_ARGUMENT, hfl_result_counterexample(result, 0, NULL, &found));
    hfl_status status = hfl_result_counterexample(result, limit, NULL, &found);
    FAILS(hfl_result_verdict(result) == HFL_SATISFIED ? HFL_ERROR_NOT_FOUND : HFL_OK, status);
    hfl_result_free(result);
    hfl_options_free(options);
    hfl_context_free(context);
    return found;
}

// Frees the counterexample.
static bool is_written(hfl_counterexample *found, const char *expected) {
    hfl_text *text;
    OK(hfl_counterexample_to_text(found, &text));
    bool same = equal(hfl_text_str(text), expected);
    hfl_text_free(text);
    hfl_counterexample_free(found);
    return same;
}

static hfl_context *from(const hfl_scheme *scheme) {
    hfl_context *context = hfl_context_new();
    OK(hfl_load_scheme(context, scheme, NULL));
    return context;
}

static hfl_scheme_term named(hfl_scheme *scheme, const char *name) {
    hfl_scheme_term term;
    OK(hfl_scheme_name(scheme, hfl_cstr(name), &term));
    return term;
}

static void a_path_is_data(void) {
    const char *text = "%BEGING S -> br end (a fail). %ENDG"
                       "%BEGINA q br -> q r. q end -> . r a -> r. %ENDA";
    hfl_counterexample *found = refute(loaded(text), HFL_COUNTEREXAMPLE_LIMIT);
    const char *terminals[] = {"br", "a", "fail"}, *states[] = {"q", "r", "r"};
    const size_t arities[] = {2, 1, 0}, children[] = {0, 2, 1};
    size_t length, arity, child, parent;
    bool path, cut;
    hfl_label label;
    OK(hfl_counterexample_length(found, &length));
    OK(hfl_counterexample_is_path(found, &path));
    OK(hfl_counterexample_is_cut(found, &cut));
    REQUIRE(length == 3 && path && !cut);
    bool shortest;
    OK(hfl_counterexample_is_shortest(found, &shortest));
    REQUIRE(shortest);
    for (size_t i = 0; i < length; i++) {
        hfl_str terminal, from_state;
        OK(hfl_counterexample_label(found, i, &label));
        OK(hfl_counterexample_terminal(found, i, &terminal));
        OK(hfl_counterexample_state(found, i, &from_state));
        OK(hfl_counterexample_arity(found, i, &arity));
        OK(hfl_counterexample_child(found, i, &child));
        FAILS(i ? HFL_OK : HFL_ERROR_NOT_FOUND, hfl_counterexample_parent(found, i, &parent));
        REQUIRE(label == HFL_LABEL_TERMINAL && equal(terminal, terminals[i]));
        REQUIRE(equal(from_state, states[i]) && arity == arities[i] && child == children[i]);
        REQUIRE(i == 0 || parent == i - 1);
    }
    FAILS(HFL_ERROR_INVALID_ARGUMENT, hfl_counterexample_label(found, length, &label));
    REQUIRE(is_written(found, "(br,2)(a,1)(fail,0)"));

    found = refute(loaded(text), 1);
    OK(hfl_counterexample_is_cut(found, &cut));
    OK(hfl_counterexample_label(found, 1, &label));
    FAILS(HFL_ERROR_NOT_FOUND, hfl_counterexample_arity(found, 1, &arity));
    REQUIRE(cut && label == HFL_LABEL_CUT);
    hfl_counterexample_free(found);
}

// S -> (_fun n -> _case 2 n end (a end)) 1, which is the tree a(end).
static void a_scheme_is_built_from_values(void) {
    hfl_scheme *scheme = hfl_scheme_new();
    hfl_scheme_term branches[] = {named(scheme, "end"), {0}}, one, term;
    hfl_str n = hfl_cstr("n"), q = hfl_cstr("q");
    OK(hfl_scheme_apply(scheme, named(scheme, "a"), branches, 1, &branches[1]));
    OK(hfl_scheme_case(scheme, named(scheme, "n"), branches, 2, &term));
    OK(hfl_scheme_function(scheme, &n, 1, term, &term));
    OK(hfl_scheme_numeral(scheme, 1, &one));
    OK(hfl_scheme_apply(scheme, term, &one, 1, &term));
    OK(hfl_scheme_add_rule(scheme, hfl_cstr("S"), NULL, 0, term));
    OK(hfl_scheme_add_transition(scheme, q, hfl_cstr("a"), &q, 1));
    REQUIRE(is_written(refute(from(scheme), 10), "(a,1)(end,0)"));

    FAILS(HFL_ERROR_FOREIGN_HANDLE, hfl_scheme_add_rule(scheme, n, NULL, 0, (hfl_scheme_term){0}));
    REQUIRE(strstr(hfl_scheme_error_message(scheme), "not from this scheme"));
    FAILS(HFL_ERROR_ENCODING, hfl_scheme_add_transition(scheme, q, n, &(hfl_str){"\xff", 1}, 1));
    OK(hfl_scheme_add_transition(scheme, q, hfl_cstr("end"), NULL, 0));
    REQUIRE(refute(from(scheme), 10) == NULL);

    hfl_context *context = hfl_context_new();
    OK(hfl_scheme_add_rule(scheme, hfl_cstr("T"), NULL, 0, named(scheme, "Missing")));
    FAILS(HFL_ERROR_UNDEFINED, hfl_load_scheme(context, scheme, NULL));
    REQUIRE(says(context, "Missing"));
    FAILS(HFL_ERROR_NULL, hfl_load_scheme(context, NULL, NULL));
    hfl_context_free(context);
    hfl_scheme_free(scheme);
}

// S -> a S, with q a -> false or (true and (1, q)). An odd priority rejects the endless branch.
static void a_parity_counterexample_loops(void) {
    hfl_scheme *scheme = hfl_scheme_new();
    hfl_scheme_term term = named(scheme, "S");
    hfl_condition yes, no, condition;
    hfl_str a = hfl_cstr("a"), q = hfl_cstr("q");
    OK(hfl_scheme_apply(scheme, named(scheme, "a"), &term, 1, &term));
    OK(hfl_scheme_add_rule(scheme, hfl_cstr("S"), NULL, 0, term));
    OK(hfl_scheme_constant(scheme, true, &yes));
    OK(hfl_scheme_constant(scheme, false, &no));
    OK(hfl_scheme_child(scheme, 1, q, &condition));
    OK(hfl_scheme_and(scheme, yes, condition, &condition));
    OK(hfl_scheme_or(scheme, no, condition, &condition));
    OK(hfl_scheme_add_alternating_transition(scheme, q, a, condition));
    OK(hfl_scheme_set_arity(scheme, a, 1));
    REQUIRE(refute(from(scheme), 10) == NULL);

    OK(hfl_scheme_set_priority(scheme, q, 1));
    hfl_counterexample *found = refute(from(scheme), 10);
    size_t length, ancestor;
    hfl_label label;
    OK(hfl_counterexample_length(found, &length));
    OK(hfl_counterexample_label(found, length - 1, &label));
    OK(hfl_counterexample_same_as(found, length - 1, &ancestor));
    REQUIRE(label == HFL_LABEL_LOOP && ancestor < length - 1);
    hfl_counterexample_free(found);
    hfl_scheme_free(scheme);
}

// main -> pick 1, and pick N -> _case 2 N End (Fail End) with a tag on the last branch.
static void routes_show_rules_branches_and_tags(void) {
    hfl_scheme *scheme = hfl_scheme_new();
    hfl_scheme_term pick, one, number, branches[2], body;
    hfl_str parameter = hfl_cstr("N");
    OK(hfl_scheme_non_terminal(scheme, hfl_cstr("pick"), &pick));
    OK(hfl_scheme_numeral(scheme, 1, &one));
    OK(hfl_scheme_apply(scheme, pick, &one, 1, &body));
    OK(hfl_scheme_add_rule(scheme, hfl_cstr("main"), NULL, 0, body));
    OK(hfl_scheme_parameter(scheme, parameter, &number));
    OK(hfl_scheme_terminal(scheme, hfl_cstr("End"), &branches[0]));
    OK(hfl_scheme_terminal(scheme, hfl_cstr("Fail"), &body));
    OK(hfl_scheme_apply(scheme, body, branches, 1, &body));
    OK(hfl_scheme_tagged(scheme, body, INT64_MIN, &branches[1]));
    OK(hfl_scheme_case(scheme, number, branches, 2, &body));
    OK(hfl_scheme_add_rule(scheme, hfl_cstr("pick"), &parameter, 1, body));
    OK(hfl_scheme_add_transition(scheme, hfl_cstr("q"), hfl_cstr("Fail"), &parameter, 1));
    hfl_counterexample *found = refute(from(scheme), 1);
    hfl_scheme_free(scheme);

    hfl_options *options = hfl_options_new();
    hfl_routes *routes;
    OK(hfl_options_set_shortest(options, false));
    OK(hfl_counterexample_routes(found, options, &routes));
    OK(hfl_options_set_memory_limit(options, 1));
    FAILS(HFL_STOPPED_MEMORY_LIMIT, hfl_counterexample_routes(found, options, &routes));
    hfl_options_free(options);
    REQUIRE(is_written(found, "(Fail,1)..."));

    size_t length;
    hfl_waypoint waypoint;
    hfl_str rule;
    uint32_t branch;
    int64_t tag;
    OK(hfl_routes_length(routes, 0, &length));
    OK(hfl_routes_rule(routes, 0, 1, &rule));
    OK(hfl_routes_branch(routes, 0, 2, &branch));
    OK(hfl_routes_tag(routes, 0, 3, &tag));
    OK(hfl_routes_waypoint(routes, 0, 3, &waypoint));
    REQUIRE(length == 4 && equal(rule, "pick") && branch == 1);
    REQUIRE(tag == INT64_MIN && waypoint == HFL_WAYPOINT_TAG);
    FAILS(HFL_ERROR_NOT_FOUND, hfl_routes_tag(routes, 0, 0, &tag));
    FAILS(HFL_ERROR_INVALID_ARGUMENT, hfl_routes_tag(routes, 0, 4, &tag));
    FAILS(HFL_ERROR_NOT_FOUND, hfl_routes_length(routes, 1, &length));
    FAILS(HFL_ERROR_INVALID_ARGUMENT, hfl_routes_length(routes, 2, &length));
    hfl_routes_free(routes);
}

void test_schemes(void) {
    routes_show_rules_branches_and_tags();
    a_path_is_data();
    a_scheme_is_built_from_values();
    a_parity_counterexample_loops();
}
