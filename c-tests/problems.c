// Problems that several suites use.

#include "check.h"

// Some path spells a^n b^n c: (mu F. lambda X. X or <a>(F <b>X)) <c>true.
hfl_context *counting(void) {
    hfl_context *c = hfl_context_new();
    const char *word[] = {"a", "a", "b", "b", "c"}, *states[] = {"0", "1", "2", "3", "4", "5"};
    for (size_t i = 0; i < COUNT(word); i++)
        transition(c, states[i], word[i], states[i + 1]);

    hfl_variable f = variable(c, "F"), x = variable(c, "X");
    hfl_term longer = diamond(c, "a", apply(c, var(c, f), diamond(c, "b", var(c, x)))), fixpoint;
    OK(hfl_mu(c, f, lambda(c, x, either(c, var(c, x), longer)), &fixpoint));
    hfl_term property = apply(c, fixpoint, diamond(c, "c", constant(c, true)));
    OK(hfl_define(c, declare(c, "S"), HFL_GREATEST, property));
    return c;
}

// (nu F. lambda k. <close>k and <read><read>(F k)) <end>true, with the kinds written out.
hfl_context *file_protocol(void) {
    hfl_context *c = hfl_context_new();
    hfl_state q0 = state(c, "q0"), q1 = state(c, "q1"), q2 = state(c, "q2");
    hfl_transition protocol[] = {
        {q0, action(c, "read"), q0}, {q0, action(c, "close"), q1}, {q1, action(c, "end"), q2}};
    OK(hfl_add_transitions(c, protocol, COUNT(protocol)));

    hfl_kind o, o_to_o;
    hfl_variable f, k;
    OK(hfl_prop_kind(c, &o));
    OK(hfl_arrow_kind(c, o, o, &o_to_o));
    OK(hfl_add_variable(c, hfl_cstr("F"), &o_to_o, &f));
    OK(hfl_add_variable(c, hfl_cstr("k"), &o, &k));
    hfl_term reads = diamond(c, "read", diamond(c, "read", apply(c, var(c, f), var(c, k)))),
             fixpoint;
    OK(hfl_nu(c, f, lambda(c, k, both(c, diamond(c, "close", var(c, k)), reads)), &fixpoint));
    hfl_term property = apply(c, fixpoint, diamond(c, "end", constant(c, true)));
    OK(hfl_define(c, declare(c, "S"), HFL_GREATEST, property));
    return c;
}

// S =nu <a>(F <b>S); F =mu lambda X. X or <c>S or <a>(F <b>X).
hfl_context *chunks(void) {
    hfl_context *c = hfl_context_new();
    transition(c, "q0", "a", "q1");
    transition(c, "q1", "b", "q2");
    transition(c, "q2", "a", "q0");
    transition(c, "q0", "c", "q0");

    hfl_variable s = declare(c, "S"), f = declare(c, "F"), x = variable(c, "X");
    OK(hfl_define(c, s, HFL_GREATEST,
                  diamond(c, "a", apply(c, var(c, f), diamond(c, "b", var(c, s))))));
    hfl_term longer = diamond(c, "a", apply(c, var(c, f), diamond(c, "b", var(c, x))));
    hfl_term body = either(c, either(c, var(c, x), diamond(c, "c", var(c, s))), longer);
    OK(hfl_define(c, f, HFL_LEAST, lambda(c, x, body)));
    return c;
}

// Each state is a bit. The arguments are the sets of bits that are on and off.
hfl_context *counter(int bits) {
    hfl_context *c = loaded("%HES S = Count \\false \\true;"
                            "Count =_\\mu \\lambda on. \\lambda off. [bit]on \\lor Count"
                            "  (on \\land <lower>off \\lor off \\land [lower]on)"
                            "  (off \\land <lower>off \\lor on \\land [lower]on)");
    for (int i = 0; i < bits; i++) {
        char name[16], lower[16];
        sprintf(name, "%d", i);
        transition(c, "0", "bit", name);
        for (int j = 0; j < i; j++) {
            sprintf(lower, "%d", j);
            transition(c, name, "lower", lower);
        }
    }
    return c;
}
