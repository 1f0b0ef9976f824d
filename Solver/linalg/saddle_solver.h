/* Solves with a sparse quasi-definite matrix [A B^T; B -C], A and C positive definite, factored once. */
#ifndef SVE_LINALG_SADDLE_SOLVER_H
#define SVE_LINALG_SADDLE_SOLVER_H

#include "base/sparse.h"

typedef struct sve_saddle_solver sve_saddle_solver;

/* Such a matrix has a factor for every order of diagonal pivots, so the order serves sparsity alone and
 * dense rows of B come last. The price is a loss of digits as C gets small: the caller refines.
 * `matrix` holds both triangles and may be released afterwards. */
sve_status sve_saddle_solver_create(sve_context *context, const sve_sparse *matrix,
                                    sve_saddle_solver **solver);
void sve_saddle_solver_destroy(sve_saddle_solver *solver);
/* Overwrites `width` right-hand sides, stored as x[unknown * width + side], with the solutions. */
sve_status sve_saddle_solver_solve(sve_context *context, sve_saddle_solver *solver, int width, double *x);

#endif
