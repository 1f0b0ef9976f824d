/* Preconditioned conjugate gradients and MINRES, for a block of independent right-hand sides. */
#ifndef SVE_LINALG_KRYLOV_H
#define SVE_LINALG_KRYLOV_H

#include "base/report.h"

enum { SVE_KRYLOV_LANES = 8, SVE_CG_VECTORS = 4, SVE_MINRES_VECTORS = 7 };

/* The least width, of 1, 2, 4 and 8, that holds `count` sides, or the greatest. */
static inline int sve_krylov_width(int64_t count)
{
  return count > 4 ? 8 : count > 2 ? 4 : (int)count;
}

typedef struct {
  int64_t n; /* Unknowns of one side. */
  int width;
  void *data;
  void (*apply)(void *data, int width, const double *x, double *y);
  void (*precondition)(void *data, int width, const double *residual, double *z); /* Positive definite. */
  /* A side is solved once sqrt(residual . z) has fallen by `tolerance`, or under its floor. */
  double tolerance, floor[SVE_KRYLOV_LANES];
} sve_krylov;

/* `vectors` holds SVE_CG_VECTORS or SVE_MINRES_VECTORS blocks of n * width numbers. The first is the
 * right-hand side, and then the solution. A side's solution does not depend on the other sides. */
sve_status sve_conjugate_gradients(sve_context *context, const sve_krylov *system, double *vectors);
sve_status sve_minres(sve_context *context, const sve_krylov *system, double *vectors);

/* SVE_ERR_CONVERGENCE, with the message. */
sve_status sve_fail_to_converge(sve_context *context, int iterations, double reached, double tolerance);

#endif
