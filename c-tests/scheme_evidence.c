// The counterexample of a scheme as rules, and the types of an accepted one.

#include "check.h"

static hfl_result *decided(const char *text) {
    hfl_context *context = loaded(text);
    hfl_options *options = hfl_options_new();
    OK(hfl_options_set_evidence(options, true));
    hfl_result *result = result_of(context, options);
    hfl_options_free(options);
    hfl_context_free(context);
    return result;
}

static void rules_are_data(void) {
    hfl_result *result =
        decided("%GRAMMAR S -> br c S. %TRANSITION q br -> (2,q). %PRIORITY q -> 1.");
    hfl_rules *rules;
    hfl_types *types;
    FAILS(HFL_ERROR_NOT_FOUND, hfl_result_types(result, NULL, &types));
    OK(hfl_result_counterexample_rules(result, NULL, &rules));
    hfl_result_free(result);

    size_t count, terms, parameters, body, children[2], index;
    hfl_str name;
    hfl_head head;
    OK(hfl_rules_count(rules, &count));
    OK(hfl_rules_term_count(rules, &terms));
    OK(hfl_rules_name(rules, 0, &name));
    OK(hfl_rules_parameters(rules, 0, &parameters));
    REQUIRE(count == 1 && terms == 3 && equal(name, "Start_0") && parameters == 0);
    FAILS(HFL_ERROR_INVALID_ARGUMENT, hfl_rules_body(rules, 1, &body));
    OK(hfl_rules_body(rules, 0, &body));
    OK(hfl_rules_terminal(rules, body, &name));
    OK(hfl_rules_arguments(rules, body, children, COUNT(children), &count));
    OK(hfl_rules_head(rules, children[0], &head));
    OK(hfl_rules_index(rules, children[1], &index));
    REQUIRE(equal(name, "br") && count == 2 && head == HFL_HEAD_IGNORED && index == 0);
    FAILS(HFL_ERROR_NOT_FOUND, hfl_rules_index(rules, body, &index));

    hfl_text *text;
    OK(hfl_rules_to_text(rules, &text));
    REQUIRE(equal(hfl_text_str(text), "Start_0 -> br _ Start_0.\n"));
    hfl_text_free(text);
    hfl_rules_free(rules);
}

static void types_are_data(void) {
    hfl_result *result =
        decided("%BEGING S -> F 1. F n -> _case 2 n fail c. %ENDG %BEGINA q c -> . %ENDA");
    hfl_rules *rules;
    hfl_types *types;
    FAILS(HFL_ERROR_NOT_FOUND, hfl_result_counterexample_rules(result, NULL, &rules));
    OK(hfl_result_types(result, NULL, &types));
    hfl_result_free(result);

    size_t non_terminals, all, count, arrow, argument, given;
    uint32_t numeral;
    hfl_str name, state_name;
    hfl_type_form form;
    OK(hfl_types_non_terminal_count(types, &non_terminals));
    OK(hfl_types_count(types, &all));
    OK(hfl_types_name(types, 1, &name));
    OK(hfl_types_of(types, 1, &arrow, 1, &count));
    OK(hfl_types_form(types, arrow, &form));
    REQUIRE(non_terminals == 2 && all == 3 && equal(name, "F") && form == HFL_TYPE_ARROW);
    OK(hfl_types_argument(types, arrow, &argument, 1, &count));
    OK(hfl_types_result(types, arrow, &given));
    OK(hfl_types_numeral(types, argument, &numeral));
    OK(hfl_types_state(types, given, &state_name));
    REQUIRE(count == 1 && numeral == 1 && equal(state_name, "q"));
    FAILS(HFL_ERROR_NOT_FOUND, hfl_types_argument(types, given, NULL, 0, &count));
    FAILS(HFL_ERROR_INVALID_ARGUMENT, hfl_types_form(types, all, &form));

    hfl_text *text;
    OK(hfl_types_to_text(types, &text));
    REQUIRE(equal(hfl_text_str(text), "S : q\nF : 1 -> q\n"));
    hfl_text_free(text);
    hfl_types_free(types);
}

void test_scheme_evidence(void) {
    rules_are_data();
    types_are_data();
}
