// The blocks that own C objects, and the raising of errors.

#include "stubs.h"

#include <caml/custom.h>
#include <stdatomic.h>
#include <stdlib.h>

// An allowance for what an object holds beyond the size that it reports.
#define OVERHEAD 1024
// About the size of one entry of a trace, a counterexample, rules or types.
#define ENTRY_BYTES 128

struct owner {
    void *object; // NULL once it is closed.
    enum sort sort;
    atomic_bool taken;
    atomic_size_t accounted; // The most bytes that the GC has been told of.
};

// The GC moves blocks, so this pointer is valid only until the next allocation.
#define Owner_val(v) ((struct owner *)Data_custom_val(v))

static void finalize(value block) {
    struct owner *owner = Owner_val(block);
    switch (owner->sort) {
    case CONTEXT: hfl_context_free(owner->object); break;
    case RESULT: hfl_result_free(owner->object); break;
    case CANCEL: hfl_cancel_free(owner->object); break;
    case TEXT: hfl_text_free(owner->object); break;
    case EXPLANATION: hfl_explanation_free(owner->object); break;
    case NODE: hfl_node_free(owner->object); break;
    case TRACE: hfl_trace_free(owner->object); break;
    case SCHEME: hfl_scheme_free(owner->object); break;
    case COUNTEREXAMPLE: hfl_counterexample_free(owner->object); break;
    case ROUTES: hfl_routes_free(owner->object); break;
    case RULES: hfl_rules_free(owner->object); break;
    case TYPES: hfl_types_free(owner->object); break;
    case WARNINGS: hfl_warnings_free(owner->object); break;
    }
    owner->object = NULL;
}

static size_t memory(enum sort sort, const void *object) {
    size_t entries = 0;
    switch (sort) {
    case CONTEXT: return OVERHEAD + hfl_context_memory(object);
    case RESULT: return OVERHEAD + hfl_result_memory(object);
    case EXPLANATION: return OVERHEAD + hfl_explanation_memory(object);
    case TRACE: hfl_trace_length(object, &entries); break;
    case COUNTEREXAMPLE: hfl_counterexample_length(object, &entries); break;
    case RULES: hfl_rules_term_count(object, &entries); break;
    case TYPES: hfl_types_count(object, &entries); break;
    default: break;
    }
    return OVERHEAD + ENTRY_BYTES * entries;
}

static struct custom_operations owner_operations = {.identifier = "hflcheck.owner",
                                                    .finalize = finalize};
static struct custom_operations growth_operations = {.identifier = "hflcheck.growth"};

value ml_hfl_own(enum sort sort, void *object) {
    size_t bytes = memory(sort, object);
    value block = caml_alloc_custom_mem(&owner_operations, sizeof(struct owner), bytes);
    *Owner_val(block) = (struct owner){object, sort, false, bytes};
    return block;
}

void *ml_hfl_object(value owner) { return Owner_val(owner)->object; }

// Tells the GC that the object of `block` now holds `bytes`. A block's size is fixed when it is
// allocated, so the growth is claimed for a throwaway block, which speeds the GC up just as much.
// Claiming a quarter more keeps such blocks rare.
static void grow(value block, size_t bytes) {
    size_t accounted = Owner_val(block)->accounted;
    if (bytes <= accounted)
        return;
    Owner_val(block)->accounted = bytes += bytes / 4;
    caml_alloc_custom_mem(&growth_operations, sizeof(value), bytes - accounted);
}

void ml_hfl_account(value block) {
    grow(block, memory(Owner_val(block)->sort, Owner_val(block)->object));
}

value ml_hfl_string(hfl_str text) { return caml_alloc_initialized_string(text.length, text.data); }

hfl_str *ml_hfl_views(value strings) {
    hfl_str *views = calloc(Wosize_val(strings) + 1, sizeof *views);
    for (mlsize_t i = 0; views && i < Wosize_val(strings); i++)
        views[i] = Str_val(Field(strings, i));
    return views;
}

value ml_hfl_take_text(hfl_text *text) {
    CAMLparam0();
    CAMLlocal2(owner, string);
    owner = ml_hfl_own(TEXT, text); // The GC frees it if the copy raises.
    string = ml_hfl_string(hfl_text_str(text));
    finalize(owner);
    CAMLreturn(string);
}

// Releases `context`, which the caller has entered, and raises its last error. If `context` is
// unit, it raises an error with the message `bare`.
static void raise_error(hfl_status status, value context, const char *bare) {
    CAMLparam1(context);
    CAMLlocalN(details, 5);
    const hfl_context *source = Is_block(context) ? ml_hfl_object(context) : NULL;
    details[0] = Val_int(status);
    details[1] = caml_copy_string(source ? hfl_error_message(source) : bare);
    details[2] = caml_copy_string(source ? hfl_error_cause(source) : bare);
    details[3] = Val_long(hfl_error_line(source));
    details[4] = Val_long(hfl_error_column(source));
    if (source)
        Owner_val(context)->taken = false;
    caml_callbackN(*caml_named_value("hflcheck.fail"), 5, details);
    CAMLreturn0;
}

void ml_hfl_fail(hfl_status status, const char *message) { raise_error(status, Val_unit, message); }

void ml_hfl_require(hfl_status status) {
    if (status != HFL_OK)
        ml_hfl_fail(status, hfl_status_message(status));
}

static void take(value context) {
    if (atomic_exchange(&Owner_val(context)->taken, true))
        ml_hfl_require(HFL_ERROR_BUSY);
}

hfl_context *ml_hfl_enter(value context) {
    take(context);
    hfl_context *object = ml_hfl_object(context);
    if (!object) {
        Owner_val(context)->taken = false;
        ml_hfl_fail(HFL_ERROR_NULL, "the context is closed");
    }
    return object;
}

void ml_hfl_leave(value context, hfl_status status) {
    if (status != HFL_OK)
        raise_error(status, context, NULL);
    size_t bytes = memory(CONTEXT, ml_hfl_object(context));
    Owner_val(context)->taken = false;
    grow(context, bytes);
}

value ml_hfl_close(value context) {
    take(context);
    finalize(context);
    Owner_val(context)->taken = false;
    return Val_unit;
}
