/* The Stokes problem K y + B^T p = load, B y = source, with y = 0 on the boundary. K is one scalar Laplacian
 * for all components. The cheapest of three methods solves it:
 *
 * - coupled.c factors the whole matrix, which pays in 2D and on small meshes.
 * - iteration.c factors K, and runs conjugate gradients on B K^-1 B^T.
 * - Where that factor is too large, it runs MINRES on the whole matrix, with a multigrid cycle for K^-1.
 *
 * Both iterations precondition the pressure by M^-1 + (k grad psi, grad psi)^-1: the mass matrix serves short
 * waves, and Darcy's law with the permeability k = K^-1 1 those that are longer than the vessel is wide. */
#ifndef SVE_TAYLOR_HOOD_STOKES_H
#define SVE_TAYLOR_HOOD_STOKES_H

#include "estimators/taylor_hood/operators.h"
#include "linalg/cholesky.h"
#include "linalg/multigrid.h"

#include <sve/solver.h>

typedef struct {
  sve_th_space space;
  sve_cholesky *coupled;
  sve_cholesky *factor, *mass, *darcy; /* The space numbers its free velocities as `factor` does. */
  sve_multigrid *multigrid;
  sve_pool pool;                              /* Of the matrices. */
  sve_sparse laplacian, gradient, divergence; /* K, if there is a multigrid; B^T; B. */
  double *region_sums;
  sve_workspace workspace;
} sve_stokes;

/* `stokes` must be all zero, and be released after a failure too, which leaves its space in `pool`.
 * `options` may be NULL. */
sve_status sve_stokes_create(sve_context *context, sve_pool *pool, const sve_mesh *mesh,
                             const sve_solver_options *options, sve_stokes *stokes);
void sve_stokes_release(sve_stokes *stokes);

/* A zeroed block for the load at the free unknowns and after it the source, which must sum to zero in each
 * region. sve_krylov_width() gives `width`. */
sve_status sve_stokes_begin(sve_context *context, sve_stokes *stokes, int width, double **block);
/* Turns that block into p, up to a constant in each region, and into y if that is wanted. */
sve_status sve_stokes_solve(sve_context *context, sve_stokes *stokes, int width, bool with_velocity);

/* The methods. `faces` is an order of elimination. SVE_ERR_SINGULAR if the coupled factor loses digits. */
sve_status sve_stokes_factor_coupled(sve_context *context, sve_pool *scratch, const int64_t *faces,
                                     sve_stokes *stokes);
sve_status sve_stokes_prepare_iteration(sve_context *context, sve_pool *scratch, const int64_t *faces,
                                        bool multigrid, sve_stokes *stokes);
/* The rows that an iteration needs in the workspace, with the block's. */
int64_t sve_stokes_iteration_rows(const sve_stokes *stokes);
sve_status sve_stokes_iterate(sve_context *context, sve_stokes *stokes, int width, bool with_velocity);

static inline int64_t sve_stokes_unknowns(const sve_th_space *space)
{
  return space->mesh->dimension * space->n_free + space->pressure.count;
}

#endif
