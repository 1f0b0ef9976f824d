/* The choice of linear solver, and what else decides the speed. */
#ifndef SVE_SOLVER_H
#define SVE_SOLVER_H

#include <sve/context.h>

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum { SVE_SOLVER_AUTOMATIC = 0, SVE_SOLVER_DIRECT, SVE_SOLVER_ITERATIVE } sve_solver_kind;

typedef struct {
  sve_solver_kind kind;
  int64_t expected_frames; /**< How many solves the set-up is likely to serve; 0 is 1. */
} sve_solver_options;

/** Readies a large array of the caller's that is about to be filled for the first time. Where the system has
 * large pages, that takes a fraction of the time of its page faults. Optional; no value changes. */
void sve_prepare_array(void *data, size_t bytes);

#ifdef __cplusplus
}
#endif
#endif
