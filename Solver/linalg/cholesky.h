/* The sparse Cholesky factor, on the pattern that CHOLMOD finds. */
#ifndef SVE_LINALG_CHOLESKY_H
#define SVE_LINALG_CHOLESKY_H

#include "base/sparse.h"
#include "linalg/dissection.h"
#include "linalg/substitution.h"

typedef struct {
  sve_pool pool;
  int64_t *slot; /* Each unknown's row in the blocks that sve_substitute() takes. */
  sve_substitution factor;
} sve_cholesky;

/* `matrix` holds both triangles, with rows in any order. With `order` NULL, CHOLMOD chooses one. */
sve_status sve_cholesky_create(sve_context *context, const sve_sparse *matrix, const int64_t *order,
                               sve_cholesky **cholesky);
/* For a matrix of dense blocks of this size, whose rows hold them whole. `order` is that of the blocks,
 * whose unknowns get slots side by side. */
sve_status sve_cholesky_create_blocked(sve_context *context, const sve_sparse *matrix, int block,
                                       const int64_t *order, sve_cholesky **cholesky);
/* L S L^T for a saddle point matrix, whose last n_negative unknowns have negative pivots. `order` must keep
 * every leading block regular. */
sve_status sve_cholesky_create_signed(sve_context *context, const sve_sparse *matrix, const int64_t *order,
                                      int64_t n_negative, sve_cholesky **cholesky);
void sve_cholesky_destroy(sve_cholesky *cholesky);
/* Solves for `count` <= SVE_MAX_WIDTH sides at b[unknown * stride + side], into x likewise, which may be b.
 * `work` has n_slots * sve_block_width(count) numbers. */
void sve_cholesky_solve(const sve_cholesky *cholesky, int count, int stride, const double *b, double *x,
                        double *work);

/* What a solver is expected to take. Only the ratios of times matter. */
typedef struct {
  double seconds, bytes;
} sve_cost;

/* What solvers are compared by, in seconds. The caches and other programs need memory too, and a solution to
 * rounding is worth a short wait, so that small problems are always factored. */
static inline double sve_price(double seconds, double bytes, bool iterative)
{
  return seconds + 1e-9 * bytes + (iterative ? 0.1 : 0);
}

/* To factor with `block` unknowns in the place of each dissected one, and to solve `n_sides` times. */
sve_cost sve_cholesky_cost(const sve_dissection *dissection, int block, double n_sides);
/* The flops of factoring that take that long. */
double sve_cholesky_budget(double seconds);

#endif
