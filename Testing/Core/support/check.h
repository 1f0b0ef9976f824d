/* Assertions for the core's tests: the first failure prints its place and ends the program. */
#ifndef SVE_TEST_CHECK_H
#define SVE_TEST_CHECK_H

#include <sve/context.h>

#include <stdbool.h>

/* A bound is at most three times the error that was measured, unless the result is exact but for rounding, or
 * for the tolerance of a linear solver. Those errors change with the BLAS's kernels and the number of
 * threads, so they get headroom: these two bounds, for values of order 1. */
#define ROUNDING 1e-9
#define SOLVED 1e-6

#define CHECK(condition) check_true(condition, #condition, __FILE__, __LINE__)
#define CHECK_NEAR(value, expected, tolerance)                                                               \
  check_near(value, expected, tolerance, #value, __FILE__, __LINE__)
#define CHECK_BELOW(value, limit) check_near(value, 0.0, limit, #value, __FILE__, __LINE__)
/* These two read the message of a variable named `context`. */
#define CHECK_OK(call) check_status(context, call, SVE_OK, "", __FILE__, __LINE__)
#define CHECK_FAILS(call, status, words) check_status(context, call, status, words, __FILE__, __LINE__)

void check_true(bool condition, const char *text, const char *file, int line);
void check_near(double value, double expected, double tolerance, const char *text, const char *file,
                int line);
void check_status(const sve_context *context, sve_status status, sve_status expected, const char *words,
                  const char *file, int line);

/* Runs `job` again and again, failing its first allocation, then its second, and so on, SuiteSparse's
 * included. Each run must succeed or return SVE_ERR_MEMORY; ASan finds what it leaks. */
void check_every_allocation(sve_context *context, sve_status (*job)(sve_context *, void *), void *data);

#endif
