// Assertions, shorthands and the problems that the C tests share.

#ifndef CHECK_H
#define CHECK_H

#include <hflcheck.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define REQUIRE(condition) ((condition) ? (void)0 : fail(__FILE__, __LINE__, #condition, ""))
#define FAILS(status, call) expect(status, call, __FILE__, __LINE__, #call)
#define OK(call) FAILS(HFL_OK, call)
#define COUNT(array) (sizeof(array) / sizeof *(array))

// main.c
__attribute__((noreturn)) void fail(const char *file, int line, const char *what, const char *why);
void expect(hfl_status wanted, hfl_status status, const char *file, int line, const char *call);

// shorthands.c: each aborts the tests if its call fails.
bool equal(hfl_str text, const char *expected);
bool says(const hfl_context *context, const char *part_of_message);
hfl_state state(hfl_context *context, const char *name);
hfl_action action(hfl_context *context, const char *name);
void transition(hfl_context *context, const char *source, const char *label, const char *target);
hfl_variable declare(hfl_context *context, const char *name);
hfl_variable variable(hfl_context *context, const char *name);
hfl_term constant(hfl_context *context, bool truth);
hfl_term var(hfl_context *context, hfl_variable name);
hfl_term either(hfl_context *context, hfl_term left, hfl_term right);
hfl_term both(hfl_context *context, hfl_term left, hfl_term right);
hfl_term diamond(hfl_context *context, const char *label, hfl_term body);
hfl_term apply(hfl_context *context, hfl_term function, hfl_term argument);
hfl_term lambda(hfl_context *context, hfl_variable parameter, hfl_term body);
hfl_context *loaded(const char *text);
hfl_options *with_engine(int32_t engine);
hfl_result *result_of(const hfl_context *context, const hfl_options *options);
hfl_verdict verdict(const hfl_context *context, const hfl_options *options);
hfl_status stop_reason(const hfl_context *context, const hfl_options *options);

// problems.c: the paper's three examples, which are satisfied, and two problems of any size.
hfl_context *counting(void);
hfl_context *file_protocol(void);
hfl_context *chunks(void);
// Satisfied, but only after 2^bits steps of a binary counter.
hfl_context *counter(int bits);
#define ENDLESS 48

// The suites.
void test_building(void);
void test_properties(void);
void test_misuse(void);
void test_stopping(void);
void test_threads(void);
void test_evidence(void);
void test_schemes(void);
void test_scheme_evidence(void);
void test_random_calls(void);

#endif
