// Does a program that reads in pairs and then closes keep to the file protocol?
#include <hflcheck.h>
#include <stdio.h>

int main(void) {
    hfl_context *c = hfl_context_new();
    hfl_result *result = NULL;
    hfl_state q0, q1, q2;
    hfl_action read, close, end;
    hfl_variable S, F, k;
    hfl_term f, x, t, u;
    bool failed = // Every call returns 0 on success, so the first failure ends the chain.
        hfl_add_state(c, hfl_cstr("q0"), &q0) || hfl_add_action(c, hfl_cstr("read"), &read) ||
        hfl_add_state(c, hfl_cstr("q1"), &q1) || hfl_add_action(c, hfl_cstr("close"), &close) ||
        hfl_add_state(c, hfl_cstr("q2"), &q2) || hfl_add_action(c, hfl_cstr("end"), &end) ||
        hfl_add_transition(c, q0, read, q0) || hfl_add_transition(c, q0, close, q1) ||
        hfl_add_transition(c, q1, end, q2) ||
        hfl_declare(c, hfl_cstr("S"), NULL, &S) || hfl_declare(c, hfl_cstr("F"), NULL, &F) ||
        hfl_add_variable(c, hfl_cstr("k"), NULL, &k) || hfl_var(c, F, &f) || hfl_var(c, k, &x) ||
        // S = F <end>true
        hfl_constant(c, true, &t) || hfl_diamond(c, end, t, &t) || hfl_apply(c, f, t, &t) ||
        hfl_define(c, S, HFL_GREATEST, t) ||
        // F = lambda k. <close>k and <read><read>(F k)
        hfl_apply(c, f, x, &t) || hfl_diamond(c, read, t, &t) || hfl_diamond(c, read, t, &t) ||
        hfl_diamond(c, close, x, &u) || hfl_and(c, u, t, &t) || hfl_lambda(c, k, t, &t) ||
        hfl_define(c, F, HFL_GREATEST, t) ||
        hfl_check(c, NULL, &result);

    if (failed)
        fprintf(stderr, "%s\n", hfl_error_message(c));
    else if (hfl_result_verdict(result) == HFL_NO_VERDICT)
        puts(hfl_status_message(hfl_result_stop_reason(result)));
    else
        puts(hfl_result_verdict(result) == HFL_SATISFIED ? "satisfied" : "unsatisfied");
    hfl_result_free(result);
    hfl_context_free(c);
    return failed;
}
