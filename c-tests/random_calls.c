// Seeded calls with no plan, on two contexts whose handles get mixed up. None may crash or report
// a bug, and each verdict must have a certificate. tests/embedding compares planned sequences with
// the reference evaluator.

#include "check.h"

#define POOL 6

// The latest handles that a context gave out, of any age.
struct player {
    hfl_context *context;
    hfl_state states[POOL];
    hfl_action actions[POOL];
    hfl_action_set sets[POOL];
    hfl_kind kinds[POOL];
    hfl_variable equations[POOL], variables[POOL];
    hfl_term terms[POOL];
};

static uint64_t seed;
static struct player players[2];
static int verdicts, refusals;

static size_t below(size_t bound) {
    seed = seed * 6364136223846793005u + 1442695040888963407u;
    return (size_t)(seed >> 33) % bound;
}

// A place for a new handle, and a handle to use: now and then the other player's.
#define NEW(pool) (&me->pool[below(POOL)])
#define ANY(pool) ((below(30) ? me : &players[below(2)])->pool[below(POOL)])

static hfl_str any_name(void) {
    const char *names[] = {"p", "q", "F", "", "p", "q", "F", "\xff", NULL};
    return hfl_cstr(names[below(COUNT(names))]);
}

static hfl_status decide(struct player *me) {
    hfl_options *options = with_engine((int32_t)below(3));
    OK(hfl_options_set_evidence(options, true));
    OK(hfl_options_set_all_states(options, below(2)));
    OK(hfl_options_set_iteration_limit(options, below(8) ? HFL_NO_LIMIT : below(3)));
    OK(hfl_options_set_memory_limit(options, below(8) ? HFL_NO_LIMIT : below(20000)));
    hfl_result *result = NULL;
    hfl_status status = hfl_check(me->context, options, &result);
    if (hfl_result_verdict(result) != HFL_NO_VERDICT) {
        hfl_text *certificate;
        hfl_verdict proved;
        OK(hfl_result_certificate(result, NULL, &certificate));
        OK(hfl_verify(me->context, hfl_text_str(certificate), NULL, &proved));
        REQUIRE(proved == hfl_result_verdict(result));
        hfl_text_free(certificate);
        verdicts++;
    }
    hfl_result_free(result);
    hfl_options_free(options);
    return status;
}

// Defines the equation that is named by a random name, and checks.
static hfl_status conclude(struct player *me) {
    hfl_variable *name = NEW(equations);
    hfl_status status = hfl_declare(me->context, any_name(), NULL, name);
    if (status == HFL_OK)
        status = hfl_define(me->context, *name, (int32_t)below(21) / 10, ANY(terms));
    return status == HFL_OK ? decide(me) : status;
}

static hfl_status reload(struct player *me) {
    hfl_text *text;
    hfl_status status = hfl_to_hes(players[below(2)].context, &text);
    if (status != HFL_OK)
        return status;
    hfl_str start = hfl_text_str(text);
    start.length = below(start.length + 1);
    status = hfl_load(me->context, start, NULL);
    hfl_text_free(text);
    return status;
}

static hfl_status any_call(struct player *me) {
    hfl_context *c = below(100) ? me->context : NULL;
    hfl_kind kind = ANY(kinds);
    hfl_term *out = below(100) ? NEW(terms) : NULL;
    switch (below(26)) {
    case 0: return hfl_add_state(c, any_name(), NEW(states));
    case 1: return hfl_add_action(c, any_name(), NEW(actions));
    case 2:
    case 3: return hfl_add_transition(c, ANY(states), ANY(actions), ANY(states));
    case 4: return hfl_set_initial_state(c, ANY(states));
    case 5: return hfl_prop_kind(c, NEW(kinds));
    case 6: return hfl_arrow_kind(c, kind, ANY(kinds), NEW(kinds));
    case 7: return hfl_add_variable(c, any_name(), below(3) ? NULL : &kind, NEW(variables));
    case 8: return hfl_action_set_except(c, me->actions, below(2), NEW(sets));
    case 9:
    case 10:
    case 11: return hfl_constant(c, below(2), out);
    case 12: return hfl_var(c, below(2) ? ANY(equations) : ANY(variables), out);
    case 13: return hfl_or(c, ANY(terms), ANY(terms), out);
    case 14: return hfl_and(c, ANY(terms), ANY(terms), out);
    case 15: return hfl_diamond(c, ANY(actions), ANY(terms), out);
    case 16: return hfl_box_over(c, ANY(sets), ANY(terms), out);
    case 17: return hfl_apply(c, ANY(terms), ANY(terms), out);
    case 18: return hfl_lambda(c, ANY(variables), ANY(terms), out);
    case 19: return (below(2) ? hfl_mu : hfl_nu)(c, ANY(variables), ANY(terms), out);
    case 20: return hfl_set_tag(c, ANY(terms), (int64_t)seed);
    case 21: return hfl_state_name(c, ANY(states), &(hfl_str){NULL, 0});
    case 22: return reload(me);
    case 23: return conclude(me);
    case 24: return decide(me);
    default: return below(4) ? HFL_OK : below(8) ? hfl_clear_equations(c) : hfl_clear(c);
    }
}

void test_random_calls(void) {
    for (uint64_t round = 0; round < 40; round++) {
        seed = round;
        for (int i = 0; i < 2; i++)
            players[i] = (struct player){.context = hfl_context_new()};
        for (int call = 0; call < 1500; call++) {
            hfl_status status = any_call(&players[below(2)]);
            REQUIRE(status != HFL_ERROR_INTERNAL && status != HFL_ERROR_BUSY);
            refusals += status != HFL_OK;
        }
        for (int i = 0; i < 2; i++)
            hfl_context_free(players[i].context);
    }
    REQUIRE(verdicts > 100 && refusals > 1000);
}
