/* Solves with a sparse symmetric positive definite matrix, set up once. */
#ifndef SVE_LINALG_SPD_SOLVER_H
#define SVE_LINALG_SPD_SOLVER_H

#include "base/sparse.h"
#include "mesh/mesh.h"

#include <sve/solver.h>

typedef struct sve_spd_solver sve_spd_solver;

/* `matrix` holds both triangles and may be released afterwards. `positions` (d for each unknown, or NULL)
 * guide the ordering. SVE_SOLVER_DIRECT serves any such matrix; the other kinds expect a scalar Laplacian. */
sve_status sve_spd_solver_create(sve_context *context, const sve_sparse *matrix, int dimension,
                                 const double *positions, const sve_solver_options *options,
                                 sve_spd_solver **solver);
/* The same for a Laplacian on the cells of a grid, which outlives the solver. Its multigrid is much cheaper.
 */
sve_status sve_spd_solver_create_on_grid(sve_context *context, const sve_sparse *matrix, const sve_mesh *grid,
                                         const sve_solver_options *options, sve_spd_solver **solver);
void sve_spd_solver_destroy(sve_spd_solver *solver);
/* Whether it had better be destroyed after a solve and made again: see sve_is_transient(). */
bool sve_spd_solver_is_transient(const sve_spd_solver *solver);
/* Overwrites `width` right-hand sides, stored as x[unknown * width + side], with the solutions. */
sve_status sve_spd_solver_solve(sve_context *context, sve_spd_solver *solver, int width, double *x);

#endif
