// Certificates and explanations.

#include "check.h"

static hfl_result *with_evidence(const hfl_context *context) {
    hfl_options *options = hfl_options_new();
    OK(hfl_options_set_evidence(options, true));
    hfl_result *result = result_of(context, options);
    hfl_options_free(options);
    return result;
}

// Frees the context, which the explanation must outlive.
static hfl_explanation *explain(hfl_context *context) {
    hfl_result *result = with_evidence(context);
    hfl_explanation *explanation;
    OK(hfl_result_explanation(result, &explanation));
    hfl_result_free(result);
    hfl_context_free(context);
    return explanation;
}

static void a_certificate_proves_its_problem_alone(void) {
    hfl_context *context = file_protocol();
    hfl_result *plain = result_of(context, NULL), *full = with_evidence(context);
    hfl_text *certificate;
    hfl_verdict proved;
    FAILS(HFL_ERROR_NO_EVIDENCE, hfl_result_certificate(plain, NULL, &certificate));
    FAILS(HFL_ERROR_NO_EVIDENCE, hfl_result_explanation(plain, &(hfl_explanation *){NULL}));
    REQUIRE(hfl_result_memory(full) > hfl_result_memory(plain));

    OK(hfl_result_certificate(full, NULL, &certificate));
    OK(hfl_verify(context, hfl_text_str(certificate), NULL, &proved));
    REQUIRE(proved == HFL_SATISFIED);
    FAILS(HFL_ERROR_CERTIFICATE_REJECTED, hfl_verify(context, hfl_cstr("trust me"), NULL, &proved));
    REQUIRE(hfl_error_line(context) == 1);
    OK(hfl_set_initial_state(context, state(context, "q1")));
    FAILS(HFL_ERROR_CERTIFICATE_REJECTED,
          hfl_verify(context, hfl_text_str(certificate), NULL, &proved));

    hfl_text_free(certificate);
    hfl_result_free(plain);
    hfl_result_free(full);
    hfl_context_free(context);
}

static void the_witness_of_counting_spells_the_word(void) {
    hfl_explanation *explanation = explain(counting());
    hfl_trace *path, *start;
    size_t length, parent;
    bool cut;
    char word[8] = "";
    FAILS(HFL_ERROR_INVALID_ARGUMENT, hfl_explanation_path(explanation, 0, NULL, &path));
    OK(hfl_explanation_path(explanation, 2, NULL, &start));
    OK(hfl_trace_is_cut(start, &cut));
    REQUIRE(cut && hfl_explanation_memory(explanation) > 0);
    OK(hfl_explanation_path(explanation, 100, NULL, &path));
    hfl_explanation_free(explanation);

    bool shortest;
    OK(hfl_trace_is_shortest(path, &shortest));
    REQUIRE(shortest);
    OK(hfl_trace_is_cut(path, &cut));
    OK(hfl_trace_length(path, &length));
    FAILS(HFL_ERROR_NOT_FOUND, hfl_trace_parent(path, 0, &parent));
    FAILS(HFL_ERROR_INVALID_ARGUMENT, hfl_trace_parent(path, length, &parent));
    for (size_t entry = 1; entry < length; entry++) {
        hfl_node *node;
        hfl_str name;
        OK(hfl_trace_parent(path, entry, &parent));
        OK(hfl_trace_node(path, entry, &node));
        REQUIRE(parent == entry - 1 && strlen(word) + 1 < sizeof word);
        if (hfl_node_action_name(node, &name) == HFL_OK)
            strncat(word, name.data, 1);
        hfl_node_free(node);
    }
    REQUIRE(!cut && strcmp(word, "aabbc") == 0);
    hfl_trace_free(start);
    hfl_trace_free(path);
}

// Replaces `node` by its only child, after checking its step.
static void descend(hfl_explanation *explanation, hfl_node **node, hfl_step expected) {
    hfl_step step;
    size_t id, count;
    OK(hfl_node_step(*node, &step));
    OK(hfl_node_id(*node, &id));
    hfl_node_free(*node);
    OK(hfl_explanation_children(explanation, id, NULL, &id, 1, &count));
    REQUIRE(step == expected && count == 1);
    OK(hfl_explanation_node(explanation, id, node));
}

// Safe = <ok>true and [go]Safe, which fails after one step.
static void a_counterexample_unfolds_in_the_callers_terms(void) {
    hfl_context *c = loaded("%LTS p ok -> p. p go -> q.");
    hfl_action go = action(c, "go"), taken;
    hfl_state q = state(c, "q"), reached;
    hfl_variable safe = declare(c, "Safe");
    hfl_term fine = diamond(c, "ok", constant(c, true)), onwards;
    OK(hfl_set_tag(c, fine, -42));
    OK(hfl_box(c, go, var(c, safe), &onwards));
    OK(hfl_define(c, safe, HFL_GREATEST, both(c, fine, onwards)));
    hfl_explanation *explanation = explain(c);

    hfl_node *node;
    hfl_verdict explained;
    hfl_str name;
    size_t number;
    OK(hfl_explanation_verdict(explanation, &explained));
    FAILS(HFL_ERROR_INVALID_ARGUMENT, hfl_explanation_node(explanation, 1000, &node));
    OK(hfl_explanation_node(explanation, 0, &node));
    OK(hfl_node_unfolded(node, &name));
    REQUIRE(explained == HFL_UNSATISFIED && equal(name, "Safe"));
    FAILS(HFL_ERROR_NOT_FOUND, hfl_node_action(node, &taken));

    descend(explanation, &node, HFL_STEP_UNFOLD);
    descend(explanation, &node, HFL_STEP_ONE_OPERAND);
    OK(hfl_node_position(node, &number));
    REQUIRE(number == 1);
    descend(explanation, &node, HFL_STEP_ONE_TRANSITION);
    OK(hfl_node_action(node, &taken));
    OK(hfl_node_state(node, &reached));
    OK(hfl_node_state_name(node, &name));
    REQUIRE(taken.id == go.id && reached.id == q.id && equal(name, "q"));
    descend(explanation, &node, HFL_STEP_UNFOLD);
    descend(explanation, &node, HFL_STEP_ONE_OPERAND);
    hfl_explanation_free(explanation);

    hfl_step step;
    hfl_text *formula;
    int64_t tag;
    OK(hfl_node_step(node, &step));
    OK(hfl_node_tags(node, &tag, 1, &number));
    OK(hfl_node_equation(node, &name));
    OK(hfl_node_formula(node, &formula));
    REQUIRE(step == HFL_STEP_NO_TRANSITION && number == 1 && tag == -42 && equal(name, "Safe"));
    REQUIRE(strstr(hfl_text_str(formula).data, "<ok>"));
    hfl_text_free(formula);
    hfl_node_free(node);
}

static void a_loop_is_shown_as_one(void) {
    hfl_explanation *explanation = explain(loaded("%HES Ends =_\\mu [spin]Ends %LTS p spin -> p."));
    hfl_trace *tree;
    hfl_text *text, *dot;
    hfl_sequel sequel;
    hfl_verdict explained;
    size_t length, earlier;
    OK(hfl_explanation_tree(explanation, 100, NULL, &tree));
    OK(hfl_trace_verdict(tree, &explained));
    OK(hfl_trace_length(tree, &length));
    OK(hfl_trace_sequel(tree, length - 1, &sequel));
    OK(hfl_trace_same_as(tree, length - 1, &earlier));
    REQUIRE(explained == HFL_UNSATISFIED && sequel == HFL_SEQUEL_LOOP && earlier < length - 1);
    FAILS(HFL_ERROR_NOT_FOUND, hfl_trace_same_as(tree, 0, &earlier));
    OK(hfl_trace_to_text(tree, &text));
    OK(hfl_trace_to_dot(tree, &dot));
    REQUIRE(strstr(hfl_text_str(text).data, "spin") && strstr(hfl_text_str(dot).data, "digraph"));
    hfl_text_free(text);
    hfl_text_free(dot);
    hfl_trace_free(tree);
    hfl_explanation_free(explanation);
}

void test_evidence(void) {
    a_certificate_proves_its_problem_alone();
    the_witness_of_counting_spells_the_word();
    a_counterexample_unfolds_in_the_callers_terms();
    a_loop_is_shown_as_one();
}
