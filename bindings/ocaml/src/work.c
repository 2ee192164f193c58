// Long calls: the runtime lock is released, and taken back now and then for signals and callbacks.

#include "stubs.h"

#include <caml/signals.h>
#include <math.h>
#include <time.h>

// The seconds of work between two looks at the pending signals.
#define SIGNAL_INTERVAL 0.01

// Taking the lock back can be slow, since a busy OCaml thread gives it up only at the end of its
// time slice. So after each wait the call works this many times as long before it asks again.
// Meanwhile that other thread handles the signals.
#define WORK_PER_WAIT 4

// The fields of `Options.t`.
enum {
    ENGINE,
    THREADS,
    TIME_LIMIT,
    MEMORY_LIMIT,
    ITERATION_LIMIT,
    ALL_STATES,
    EVIDENCE,
    CANCEL_HANDLE,
    PROGRESS,
    PROGRESS_INTERVAL,
    LOG,
    LOG_LEVEL,
    UNIQUE_NAMES,
    SHORTEST
};

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

// Returns the result of a callback. If `outcome` is an exception, it keeps that in `work` and
// returns unit.
static value keep_exception(struct work *work, value outcome) {
    if (!Is_exception_result(outcome))
        return outcome;
    *work->raised = Extract_exception(outcome);
    work->failed = true;
    return Val_unit;
}

// Calls the closure in `field` of the options with the address `argument`. The closure copies the
// data itself, so that an exception from allocating the copy is caught too.
static value call_back(struct work *work, int field, const void *argument) {
    value pointer = caml_copy_nativeint((intnat)argument);
    return keep_exception(work,
                          caml_callback_exn(Some_val(Field(*work->settings, field)), pointer));
}

static bool on_progress(void *data, const hfl_progress *progress) {
    struct work *work = data;
    double start = now();
    bool report = start >= work->next_progress, cancel = false;
    if (work->failed || (!report && start < work->next_signals))
        return work->failed;

    caml_leave_blocking_section();
    keep_exception(work, caml_process_pending_actions_exn());
    double waited = now() - start;
    if (report && !work->failed)
        cancel = Bool_val(call_back(work, PROGRESS, progress));
    // The ordinary way to release the lock runs signal handlers, whose exceptions would cross Rust.
    caml_enter_blocking_section_no_pending();

    double end = now();
    work->next_signals = end + WORK_PER_WAIT * waited;
    if (report)
        work->next_progress = end + work->progress_interval;
    return cancel || work->failed;
}

static void on_log(void *data, hfl_str line) {
    struct work *work = data;
    if (work->failed)
        return;
    caml_leave_blocking_section();
    call_back(work, LOG, &line);
    caml_enter_blocking_section_no_pending();
}

static uint64_t limit(value option) {
    return Is_some(option) ? (uint64_t)Long_val(Some_val(option)) : HFL_NO_LIMIT;
}

// `Options.make` has checked the values, so no setter fails.
void ml_hfl_begin(struct work *work, value *settings, value *raised) {
    value given = *settings, cancel = Field(given, CANCEL_HANDLE);
    hfl_options *options = hfl_options_new();
    double interval =
        Is_some(Field(given, PROGRESS)) ? Double_val(Field(given, PROGRESS_INTERVAL)) : INFINITY;
    *work = (struct work){options, settings, raised, false, interval, now() + interval, 0};

    hfl_options_set_engine(options, Int_val(Field(given, ENGINE)));
    hfl_options_set_threads(options, (size_t)Long_val(Field(given, THREADS)));
    hfl_options_set_time_limit(options, Double_val(Field(given, TIME_LIMIT)));
    hfl_options_set_memory_limit(options, limit(Field(given, MEMORY_LIMIT)));
    hfl_options_set_iteration_limit(options, limit(Field(given, ITERATION_LIMIT)));
    hfl_options_set_all_states(options, Bool_val(Field(given, ALL_STATES)));
    hfl_options_set_evidence(options, Bool_val(Field(given, EVIDENCE)));
    hfl_options_set_unique_names(options, Bool_val(Field(given, UNIQUE_NAMES)));
    hfl_options_set_shortest(options, Bool_val(Field(given, SHORTEST)));
    hfl_options_set_cancel(options, Is_some(cancel) ? ml_hfl_object(Some_val(cancel)) : NULL);
    hfl_options_set_progress(options, interval < SIGNAL_INTERVAL ? interval : SIGNAL_INTERVAL,
                             on_progress, work);
    if (Is_some(Field(given, LOG)))
        hfl_options_set_log(options, (uint32_t)Long_val(Field(given, LOG_LEVEL)), on_log, work);
    caml_enter_blocking_section_no_pending();
}

void ml_hfl_end(struct work *work) {
    hfl_options_free(work->options);
    caml_leave_blocking_section();
}

void ml_hfl_finish(value raised, hfl_status status) {
    if (raised != Val_unit)
        caml_raise(raised);
    ml_hfl_require(status);
}

void ml_hfl_finish_on(value context, value raised, hfl_status status) {
    CAMLparam1(raised);
    ml_hfl_leave(context, raised == Val_unit ? status : HFL_OK);
    ml_hfl_finish(raised, HFL_OK);
    CAMLreturn0;
}

value ml_hfl_copy_progress(value pointer) {
    const hfl_progress *progress = (const hfl_progress *)Nativeint_val(pointer);
    CAMLparam0();
    CAMLlocal2(elapsed, record);
    elapsed = caml_copy_double(hfl_progress_elapsed(progress));
    record = caml_alloc_tuple(4);
    Store_field(record, 0, Val_int(hfl_progress_phase(progress)));
    Store_field(record, 1, elapsed);
    Store_field(record, 2, Val_long(hfl_progress_steps(progress)));
    Store_field(record, 3, Val_long(hfl_progress_memory(progress)));
    CAMLreturn(record);
}

value ml_hfl_copy_line(value pointer) {
    return ml_hfl_string(*(const hfl_str *)Nativeint_val(pointer));
}

value ml_hfl_cancel_new(value unit) {
    (void)unit;
    return ml_hfl_own(CANCEL, hfl_cancel_new());
}

value ml_hfl_cancel_request(value cancel) {
    ml_hfl_require(hfl_cancel_request(ml_hfl_object(cancel)));
    return Val_unit;
}

value ml_hfl_cancel_reset(value cancel) {
    ml_hfl_require(hfl_cancel_reset(ml_hfl_object(cancel)));
    return Val_unit;
}

value ml_hfl_cancel_is_requested(value cancel) {
    return Val_bool(hfl_cancel_is_requested(ml_hfl_object(cancel)));
}
