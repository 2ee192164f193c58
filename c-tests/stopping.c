// Limits, cancellation and callbacks.

#include "check.h"

#include <math.h>
#include <signal.h>
#include <sys/time.h>

static void data_without_end_are_unknown(void) {
    hfl_context *context = hfl_context_new();
    OK(hfl_load(context, hfl_cstr("map TOP: Nat; eqn TOP = 2; act put: Nat;"), NULL));
    OK(hfl_load(context, hfl_cstr("%LTS p \"put(2)\" -> p"), NULL));
    OK(hfl_load(context, hfl_cstr("<put(TOP)>true"), NULL));
    REQUIRE(verdict(context, NULL) == HFL_SATISFIED);
    OK(hfl_clear_equations(context));
    OK(hfl_load(context, hfl_cstr("exists f: Nat -> Nat. val(f(0) == TOP)"), NULL));
    FAILS(HFL_STOPPED_UNKNOWN, stop_reason(context, NULL));
    hfl_context_free(context);
}

static void each_limit_gives_its_reason(void) {
    hfl_context *endless = counter(ENDLESS), *small = counter(4);
    for (int32_t engine = HFL_ENGINE_AUTO; engine <= HFL_ENGINE_EVALUATION; engine++) {
        hfl_options *options = with_engine(engine);
        OK(hfl_options_set_time_limit(options, 0.02));
        FAILS(HFL_STOPPED_TIME_LIMIT, stop_reason(endless, options));
        OK(hfl_options_set_time_limit(options, INFINITY));

        OK(hfl_options_set_memory_limit(options, 200000));
        FAILS(HFL_STOPPED_MEMORY_LIMIT, stop_reason(endless, options));
        OK(hfl_options_set_memory_limit(options, HFL_NO_LIMIT));

        OK(hfl_options_set_iteration_limit(options, 0));
        FAILS(HFL_STOPPED_ITERATION_LIMIT, stop_reason(endless, options));
        OK(hfl_options_set_iteration_limit(options, HFL_NO_LIMIT));

        REQUIRE(verdict(small, options) == HFL_SATISFIED);
        hfl_options_free(options);
    }
    hfl_context_free(endless);
    hfl_context_free(small);
}

static bool count_down(void *polls_left, const hfl_progress *progress) {
    (void)progress;
    return (*(long *)polls_left)-- == 0;
}

// Runs `attempt` cancelled at the first poll, at the second, and so on, until it ends by itself.
// It returns how it ended, and checks that nothing was lost.
static void cancel_at_every_poll(hfl_options *options, void *subject,
                                 hfl_status attempt(void *subject, const hfl_options *options)) {
    long polls_left, nth = 0;
    OK(hfl_options_set_progress(options, 0, count_down, &polls_left));
    for (;; nth++) {
        polls_left = nth;
        hfl_status status = attempt(subject, options);
        if (polls_left >= 0) {
            OK(status);
            break;
        }
        FAILS(HFL_STOPPED_CANCELLED, status);
    }
    REQUIRE(nth > 0);
    OK(hfl_options_set_progress(options, 0, NULL, NULL));
}

struct problem {
    hfl_context *context;
    hfl_verdict verdict;
    hfl_result *result;
    hfl_text *text, *certificate;
};

static hfl_status attempt_check(void *subject, const hfl_options *options) {
    struct problem *problem = subject;
    hfl_status reason = stop_reason(problem->context, options);
    REQUIRE(verdict(problem->context, NULL) == problem->verdict);
    return reason;
}

static hfl_status attempt_load(void *subject, const hfl_options *options) {
    struct problem *problem = subject;
    hfl_context *context = hfl_context_new();
    hfl_status status = hfl_load(context, hfl_text_str(problem->text), options);
    if (status != HFL_OK)
        OK(hfl_load(context, hfl_text_str(problem->text), NULL));
    REQUIRE(verdict(context, NULL) == problem->verdict);
    hfl_context_free(context);
    return status;
}

static hfl_status attempt_certificate(void *subject, const hfl_options *options) {
    struct problem *problem = subject;
    return hfl_result_certificate(problem->result, options, &problem->certificate);
}

static hfl_status attempt_verify(void *subject, const hfl_options *options) {
    struct problem *problem = subject;
    hfl_verdict proved = HFL_NO_VERDICT;
    hfl_status status =
        hfl_verify(problem->context, hfl_text_str(problem->certificate), options, &proved);
    REQUIRE(proved == (status == HFL_OK ? problem->verdict : HFL_NO_VERDICT));
    return status;
}

static hfl_status attempt_tree(void *subject, const hfl_options *options) {
    struct problem *problem = subject;
    hfl_explanation *explanations[2];
    hfl_text *texts[2];
    hfl_trace *trace = NULL;
    for (int i = 0; i < 2; i++)
        OK(hfl_result_explanation(problem->result, &explanations[i]));
    hfl_status status = hfl_explanation_tree(explanations[0], 20, options, &trace);
    hfl_trace_free(trace);
    for (int i = 0; i < 2; i++) {
        OK(hfl_explanation_tree(explanations[i], 20, NULL, &trace));
        OK(hfl_trace_to_text(trace, &texts[i]));
        hfl_trace_free(trace);
        hfl_explanation_free(explanations[i]);
    }
    REQUIRE(equal(hfl_text_str(texts[0]), hfl_text_str(texts[1]).data));
    hfl_text_free(texts[0]);
    hfl_text_free(texts[1]);
    return status;
}

static void cancelling_at_any_poll_loses_nothing(hfl_context *context, hfl_verdict expected) {
    struct problem problem = {context, expected, NULL, NULL, NULL};
    OK(hfl_to_hes(context, &problem.text));
    for (int32_t engine = HFL_ENGINE_AUTO; engine <= HFL_ENGINE_EVALUATION; engine++) {
        hfl_options *options = with_engine(engine);
        cancel_at_every_poll(options, &problem, attempt_check);
        OK(hfl_options_set_evidence(options, true));
        OK(hfl_options_set_all_states(options, true));
        cancel_at_every_poll(options, &problem, attempt_check);
        if (engine == HFL_ENGINE_AUTO) {
            problem.result = result_of(context, options);
            cancel_at_every_poll(options, &problem, attempt_load);
            cancel_at_every_poll(options, &problem, attempt_certificate);
            cancel_at_every_poll(options, &problem, attempt_verify);
            cancel_at_every_poll(options, &problem, attempt_tree);
        }
        hfl_options_free(options);
    }
    hfl_result_free(problem.result);
    hfl_text_free(problem.text);
    hfl_text_free(problem.certificate);
    hfl_context_free(context);
}

static hfl_cancel *volatile on_alarm;

static void cancel_on_alarm(int number) {
    (void)number;
    hfl_cancel_request(on_alarm);
}

static void a_signal_handler_can_cancel(void) {
    hfl_context *endless = counter(ENDLESS), *small = chunks();
    hfl_options *options = hfl_options_new();
    on_alarm = hfl_cancel_new();
    OK(hfl_options_set_cancel(options, on_alarm));
    struct sigaction handler = {.sa_handler = cancel_on_alarm}, previous;
    sigaction(SIGALRM, &handler, &previous);
    setitimer(ITIMER_REAL, &(struct itimerval){.it_value.tv_usec = 20000}, NULL);
    FAILS(HFL_STOPPED_CANCELLED, stop_reason(endless, options));
    sigaction(SIGALRM, &previous, NULL);

    REQUIRE(hfl_cancel_is_requested(on_alarm));
    FAILS(HFL_STOPPED_CANCELLED, stop_reason(small, options));
    OK(hfl_cancel_reset(on_alarm));
    hfl_cancel_free(on_alarm);
    REQUIRE(verdict(small, options) == HFL_SATISFIED);
    hfl_options_free(options);
    hfl_context_free(endless);
    hfl_context_free(small);
}

struct caller {
    hfl_context *context, *other;
    hfl_options *options;
    unsigned phases;
    uint64_t steps;
};

static bool call_back_in(void *data, const hfl_progress *progress) {
    struct caller *caller = data;
    FAILS(HFL_ERROR_BUSY, hfl_clear(caller->context));
    FAILS(HFL_ERROR_BUSY, hfl_check(caller->context, NULL, &(hfl_result *){NULL}));
    REQUIRE(says(caller->context, "another call"));
    if (caller->phases == 0)
        REQUIRE(verdict(caller->other, NULL) == HFL_SATISFIED);
    REQUIRE(hfl_progress_steps(progress) >= caller->steps && hfl_progress_elapsed(progress) >= 0);
    caller->steps = hfl_progress_steps(progress);
    if (hfl_progress_phase(progress) == HFL_PHASE_SOLVING)
        REQUIRE(hfl_progress_memory(progress) > 0);
    caller->phases |= 1u << hfl_progress_phase(progress);
    return false;
}

static bool free_everything(void *data, const hfl_progress *progress) {
    (void)progress;
    struct caller *caller = data;
    hfl_context_free(caller->context);
    hfl_options_free(caller->options);
    caller->context = NULL;
    caller->options = NULL;
    return false;
}

static void a_callback_cannot_harm_its_call(void) {
    struct caller caller = {chunks(), counting(), hfl_options_new(), 0, 0};
    OK(hfl_options_set_progress(caller.options, 0, call_back_in, &caller));
    REQUIRE(verdict(caller.context, caller.options) == HFL_SATISFIED);
    REQUIRE(caller.phases == (1u << HFL_PHASE_LOWERING | 1u << HFL_PHASE_SOLVING));

    OK(hfl_options_set_progress(caller.options, 0, free_everything, &caller));
    REQUIRE(verdict(caller.context, caller.options) == HFL_SATISFIED && caller.context == NULL);
    hfl_context_free(caller.other);
}

void test_stopping(void) {
    data_without_end_are_unknown();
    each_limit_gives_its_reason();
    cancelling_at_any_poll_loses_nothing(chunks(), HFL_SATISFIED);
    cancelling_at_any_poll_loses_nothing(file_protocol(), HFL_SATISFIED);
    cancelling_at_any_poll_loses_nothing(
        loaded("%HES S =_\\nu T; T =_\\mu [a]T \\land [b]S %LTS p b -> q. q a -> q."),
        HFL_UNSATISFIED);
    a_signal_handler_can_cancel();
    a_callback_cannot_harm_its_call();
}
