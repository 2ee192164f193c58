// What the stubs share.
//
// Handles are OCaml integers. Arrays of them cross as bytes, in C's layout. No OCaml exception ever
// passes through Rust: each is raised only after the C API has returned.

#ifndef HFLCHECK_STUBS_H
#define HFLCHECK_STUBS_H

#define CAML_NAME_SPACE
#include <caml/alloc.h>
#include <caml/callback.h>
#include <caml/fail.h>
#include <caml/memory.h>
#include <caml/mlvalues.h>

#include "hflcheck.h"

_Static_assert(sizeof(value) == 8, "a handle needs the integers of a 64-bit OCaml");

#define Handle_val(type, v) ((hfl_##type){(uint64_t)Long_val(v)})
#define Val_handle(handle) Val_long((handle).id)
#define Val_verdict(verdict) Val_int((verdict)-HFL_SATISFIED)
// Valid until the next allocation, and only while the runtime lock is held.
#define Str_val(v) ((hfl_str){String_val(v), caml_string_length(v)})
// Two arguments: the start of the bytes `v` as an array of `type`, and its length.
#define Array_val(type, v) (type *)Bytes_val(v), caml_string_length(v) / sizeof(type)

// ---- owners.c ----

enum sort {
    CONTEXT,
    RESULT,
    CANCEL,
    TEXT,
    EXPLANATION,
    NODE,
    TRACE,
    SCHEME,
    COUNTEREXAMPLE,
    ROUTES,
    RULES,
    TYPES,
    WARNINGS
};

// A block that frees `object` when it is collected. This never raises.
value ml_hfl_own(enum sort sort, void *object);
// The object of a block, which must stay rooted while that is in use. Not for a context.
void *ml_hfl_object(value owner);
// Tells the GC how much the object of a block has grown.
void ml_hfl_account(value owner);

// Takes a context for one call, or raises if it is closed or taken. So no other thread or domain
// can close it, or change what the call borrows from it.
hfl_context *ml_hfl_enter(value context);
// Gives the context back, and raises its error unless `status` is success.
void ml_hfl_leave(value context, hfl_status status);

// Raises `Hflcheck.Failed`.
void ml_hfl_fail(hfl_status status, const char *message);
// Raises unless `status` is success.
void ml_hfl_require(hfl_status status);
value ml_hfl_string(hfl_str text);
// Views of an array of strings, valid until the next allocation. The caller frees the result,
// which is NULL if there is no room.
hfl_str *ml_hfl_views(value strings);
// Copies `text` into an OCaml string, and frees it.
value ml_hfl_take_text(hfl_text *text);

// ---- work.c ----

// A call that runs without the runtime lock. Between `begin` and `end` no OCaml value may be used.
struct work {
    hfl_options *options;
    value *settings; // A root that holds the `Options.t`.
    value *raised;   // A root for the exception of a callback or a signal handler, or else unit.
    bool failed;     // Whether there is one; this can be read without the lock.
    double progress_interval, next_progress, next_signals;
};

void ml_hfl_begin(struct work *work, value *settings, value *raised);
void ml_hfl_end(struct work *work);

// Runs `call`, which finds its options in `work.options`, and sets `status`. Both values are roots.
#define UNLOCKED(status, settings, raised, call)                                                   \
    do {                                                                                           \
        struct work work;                                                                          \
        ml_hfl_begin(&work, &(settings), &(raised));                                               \
        (status) = (call);                                                                         \
        ml_hfl_end(&work);                                                                         \
    } while (0)

// As `ml_hfl_require` and `ml_hfl_leave`, but if `raised` holds an exception, they raise that.
void ml_hfl_finish(value raised, hfl_status status);
void ml_hfl_finish_on(value context, value raised, hfl_status status);

#endif
