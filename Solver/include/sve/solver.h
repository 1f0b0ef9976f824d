/* The choice of linear solver. */
#ifndef SVE_SOLVER_H
#define SVE_SOLVER_H

#include <sve/context.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum { SVE_SOLVER_AUTOMATIC = 0, SVE_SOLVER_DIRECT, SVE_SOLVER_ITERATIVE } sve_solver_kind;

typedef struct {
  sve_solver_kind kind;
  int64_t expected_frames; /**< How many solves the set-up is likely to serve; 0 is 1. */
} sve_solver_options;

#ifdef __cplusplus
}
#endif
#endif
