// Several threads, and small stacks.

#include "check.h"

#include <dirent.h>
#include <pthread.h>
#include <sched.h>

static pthread_t start(void *body(void *), void *data) {
    pthread_attr_t small_stack;
    pthread_t thread;
    REQUIRE(pthread_attr_init(&small_stack) == 0);
    REQUIRE(pthread_attr_setstacksize(&small_stack, 256 * 1024) == 0);
    REQUIRE(pthread_create(&thread, &small_stack, body, data) == 0);
    pthread_attr_destroy(&small_stack);
    return thread;
}

// Only Linux lists the threads of a process as files.
#ifdef __linux__
static int threads_in_process(void) {
    DIR *tasks = opendir("/proc/self/task");
    int count = 0;
    REQUIRE(tasks != NULL);
    for (struct dirent *task; (task = readdir(tasks));)
        count += task->d_name[0] != '.';
    closedir(tasks);
    return count;
}

struct watch {
    pthread_t caller;
    int most_threads, calls;
};

static bool watch_threads(void *data, const hfl_progress *progress) {
    struct watch *watch = data;
    REQUIRE(pthread_equal(pthread_self(), watch->caller));
    if (threads_in_process() > watch->most_threads)
        watch->most_threads = threads_in_process();
    // Steps, not time, so that a slow machine gets as far.
    return hfl_progress_steps(progress) > 3000000 && ++watch->calls > 3;
}

// Not on the main thread, whose thread-local data is never freed: racing puts a record there.
static void *threads_start_only_when_asked_for(void *unused) {
    (void)unused;
    hfl_context *context = counter(ENDLESS);
    hfl_options *options = hfl_options_new();
    for (int threads = 1; threads <= 2; threads++) {
        struct watch watch = {pthread_self(), 0, 0};
        OK(hfl_options_set_progress(options, 0.001, watch_threads, &watch));
        FAILS(HFL_STOPPED_CANCELLED, stop_reason(context, options));
        REQUIRE(watch.most_threads == 1 + threads);
        OK(hfl_options_set_threads(options, 2));
    }
    hfl_options_free(options);
    hfl_context_free(context);
    return NULL;
}
#endif

// A barrier for one use, since macOS has none. It counts the threads that are still to come.
static int awaited;

static void wait_for_all(void) {
    __atomic_sub_fetch(&awaited, 1, __ATOMIC_SEQ_CST);
    while (__atomic_load_n(&awaited, __ATOMIC_SEQ_CST) > 0)
        sched_yield();
}

// The first callback of each thread waits for the others, so the checks must overlap.
static __thread bool has_waited;

static bool meet(void *unused, const hfl_progress *progress) {
    (void)unused, (void)progress;
    if (!has_waited)
        wait_for_all();
    has_waited = true;
    return false;
}

static void *check_own_context(void *shared_options) {
    hfl_context *context = chunks();
    for (int round = 0; round < 10; round++)
        REQUIRE(verdict(context, shared_options) == HFL_SATISFIED);
    hfl_context_free(context);
    return NULL;
}

static void contexts_run_in_parallel(void) {
    pthread_t threads[4];
    hfl_options *options = hfl_options_new();
    OK(hfl_options_set_progress(options, 0, meet, NULL));
    awaited = COUNT(threads);
    for (size_t i = 0; i < COUNT(threads); i++)
        threads[i] = start(check_own_context, options);
    for (size_t i = 0; i < COUNT(threads); i++)
        pthread_join(threads[i], NULL);
    hfl_options_free(options);
}

struct question {
    hfl_context *context;
    const hfl_options *options;
    const char *property;
    hfl_verdict verdict;
};

static void *ask(void *data) {
    struct question *question = data;
    OK(hfl_load(question->context, hfl_cstr(question->property), NULL));
    REQUIRE(verdict(question->context, question->options) == question->verdict);
    // The system is copied for this, while other threads may still read it.
    transition(question->context, "q1", "new", "q9");
    hfl_context_free(question->context);
    return NULL;
}

static void threads_check_one_shared_system(void) {
    hfl_context *system = chunks(), *last;
    hfl_options *options = hfl_options_new();
    OK(hfl_options_set_progress(options, 0, meet, NULL));
    struct question questions[] = {{NULL, options, "<a.b.a.c>true", HFL_SATISFIED},
                                   {NULL, options, "<true*.new>true", HFL_UNSATISFIED},
                                   {NULL, options, "[true*]<true>true", HFL_SATISFIED},
                                   {NULL, options, "%HES S = <a><a>S", HFL_UNSATISFIED}};
    pthread_t threads[COUNT(questions)];
    awaited = COUNT(threads);
    for (size_t i = 0; i < COUNT(threads); i++) {
        OK(hfl_context_share(system, &questions[i].context));
        threads[i] = start(ask, &questions[i]);
    }
    OK(hfl_context_share(system, &last));
    FAILS(HFL_ERROR_FOREIGN_HANDLE, hfl_set_initial_state(last, state(system, "q1")));
    FAILS(HFL_ERROR_NULL, hfl_context_share(system, NULL));
    FAILS(HFL_ERROR_NULL, hfl_context_share(NULL, &last));
    hfl_context_free(system);
    for (size_t i = 0; i < COUNT(threads); i++)
        pthread_join(threads[i], NULL);
    OK(hfl_load(last, hfl_cstr("<a.b>true && [a.new]false"), NULL));
    REQUIRE(verdict(last, NULL) == HFL_SATISFIED);
    hfl_options_free(options);
    hfl_context_free(last);
}

struct intruder {
    hfl_context *context;
    hfl_cancel *cancel, *freed;
};

static void *intrude(void *data) {
    struct intruder *intruder = data;
    wait_for_all();
    FAILS(HFL_ERROR_BUSY, hfl_clear(intruder->context));
    while (!hfl_cancel_is_requested(intruder->freed)) {
        OK(hfl_cancel_request(intruder->cancel));
        sched_yield();
    }
    return NULL;
}

static void another_thread_is_refused_but_can_cancel_throughout(void) {
    struct intruder intruder = {counter(ENDLESS), hfl_cancel_new(), hfl_cancel_new()};
    hfl_options *options = hfl_options_new();
    OK(hfl_options_set_cancel(options, intruder.cancel));
    OK(hfl_options_set_progress(options, 0.001, meet, NULL));
    awaited = 2;
    pthread_t thread = start(intrude, &intruder);
    FAILS(HFL_STOPPED_CANCELLED, stop_reason(intruder.context, options));
    hfl_options_free(options);
    hfl_context_free(intruder.context);
    OK(hfl_cancel_request(intruder.freed));
    pthread_join(thread, NULL);
    hfl_cancel_free(intruder.cancel);
    hfl_cancel_free(intruder.freed);
}

// At 64 bytes a frame, any recursion over this depth would overflow the stack.
#define DEPTH 5000

static void *use_a_deep_problem(void *options) {
    hfl_context *c = hfl_context_new();
    transition(c, "q", "a", "q");
    hfl_variable property = declare(c, "S"), step = declare(c, "Step"), x = variable(c, "x");
    hfl_term deep = constant(c, true);
    for (int i = 0; i < DEPTH; i++)
        deep = apply(c, var(c, step), both(c, constant(c, true), deep));
    OK(hfl_define(c, property, HFL_GREATEST, deep));
    OK(hfl_define(c, step, HFL_LEAST, lambda(c, x, diamond(c, "a", var(c, x)))));

    hfl_text *text, *certificate;
    hfl_explanation *explanation;
    hfl_trace *path;
    hfl_verdict proved;
    OK(hfl_to_hes(c, &text));
    OK(hfl_clear(c));
    OK(hfl_load(c, hfl_text_str(text), NULL));
    hfl_result *result = result_of(c, options);
    OK(hfl_result_certificate(result, NULL, &certificate));
    OK(hfl_verify(c, hfl_text_str(certificate), NULL, &proved));
    REQUIRE(proved == HFL_SATISFIED);
    OK(hfl_result_explanation(result, &explanation));
    OK(hfl_explanation_tree(explanation, 10 * DEPTH, NULL, &path));

    hfl_trace_free(path);
    hfl_explanation_free(explanation);
    hfl_text_free(certificate);
    hfl_text_free(text);
    hfl_result_free(result);
    hfl_context_free(c);
    return NULL;
}

static void deep_input_fits_a_small_stack(void) {
    for (int32_t engine = HFL_ENGINE_SATURATION; engine <= HFL_ENGINE_EVALUATION; engine++) {
        hfl_options *options = with_engine(engine);
        OK(hfl_options_set_evidence(options, true));
        pthread_join(start(use_a_deep_problem, options), NULL);
        hfl_options_free(options);
    }
}

void test_threads(void) {
#ifdef __linux__
    pthread_join(start(threads_start_only_when_asked_for, NULL), NULL);
#endif
    contexts_run_in_parallel();
    threads_check_one_shared_system();
    another_thread_is_refused_but_can_cancel_throughout();
    deep_input_fits_a_small_stack();
}
