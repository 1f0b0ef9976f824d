/* One cycle of algebraic multigrid: a symmetric positive definite approximate inverse of a scalar Laplacian.
 */
#ifndef SVE_LINALG_MULTIGRID_H
#define SVE_LINALG_MULTIGRID_H

#include "base/sparse.h"
#include "linalg/memory.h"

typedef struct sve_multigrid sve_multigrid;

/* `matrix` holds both triangles, with rows in any order, and may be released afterwards. */
sve_status sve_multigrid_create(sve_context *context, const sve_sparse *matrix, sve_multigrid **multigrid);
void sve_multigrid_destroy(sve_multigrid *multigrid);
/* The rows of the block that a cycle needs as its `work`. */
int64_t sve_multigrid_work_rows(const sve_multigrid *multigrid);
/* x = cycle(b), for a block whose width sve_block_width() has given. */
void sve_multigrid_cycle(const sve_multigrid *multigrid, int width, const double *b, double *x, double *work);
/* Conjugate gradients with that cycle, for `count` <= SVE_KRYLOV_LANES sides at x[unknown * stride + side].
 */
sve_status sve_multigrid_solve(sve_context *context, const sve_multigrid *multigrid, const sve_sparse *matrix,
                               double tolerance, sve_workspace *workspace, int count, int stride, double *x);

#endif
